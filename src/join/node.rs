//! Wall ends that meet, and the walls that pass them.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::agreement::agree;
use super::contact::{Cause, Contact, priorities};
use super::graph::JoinGraph;
use super::member::{Member, outward};
use super::seam::{Arm, seam_end};
use super::thresholds::MOST_ENDS;
use super::trim::JoinedEnd;
use crate::geometry::{Vec2, left_of};
use crate::layout::Station;

/// The cosine of 120°, between the directions into two walls. Ends that have no seam meet in line if they are flatter.
const IN_LINE: f64 = -0.5;
/// Bends are compared by their cosines, in this many steps to the unit.
const BEND_STEPS: f64 = 1e4;

/// A wall's slot, and its start (0) or its end (1).
pub(super) type End = (usize, usize);

/// The walls that pass through a node are its hosts. If none does, two of its ends make a corner and are the hosts.
/// The other ends are its stems, and run into the hosts as tees.
pub(super) struct Node<'a> {
    /// In the order of their walls.
    pub ends: SmallVec<[End; 4]>,
    /// Each as one of the ends sees it. A body counts as passing, since nothing can be taken from it.
    pub passing: SmallVec<[&'a Contact; 2]>,
}

impl<'a> Node<'a> {
    /// The ends that meet `start`, and those that meet them, among the walls that take part.
    /// It stops once it has more than [`MOST_ENDS`].
    #[inline]
    pub fn at(graph: &'a JoinGraph, start: End, takes_part: impl Fn(usize) -> bool) -> Self {
        let (mut node, mut visited) = (
            Self {
                ends: SmallVec::new(),
                passing: SmallVec::new(),
            },
            0,
        );
        node.ends.push(start);
        while let Some(&end) = node
            .ends
            .get(visited)
            .filter(|_| node.ends.len() <= MOST_ENDS)
        {
            visited += 1;
            for contact in graph
                .contacts_at(end)
                .filter(|contact| takes_part(contact.other))
            {
                match contact.at[1].end().map(|theirs| (contact.other, theirs)) {
                    Some(theirs) if node.ends.contains(&theirs) => {}
                    Some(theirs) if graph.member(contact.other).body().is_none() => {
                        node.ends.push(theirs)
                    }
                    _ => node.passing.push(contact),
                }
            }
        }
        node.ends.sort_unstable();
        // Whichever end the search began at, the same contact with each host is kept.
        node.passing
            .sort_by(|a, b| a.other.cmp(&b.other).then(width(b).total_cmp(&width(a))));
        node.passing.dedup_by_key(|contact| contact.other);
        node
    }

    /// The two ends that make the corner.
    #[inline]
    pub fn corner(&self, graph: &JoinGraph) -> Option<[End; 2]> {
        match self.ends[..] {
            _ if !self.passing.is_empty() => None,
            [first, second] => Some([first, second]),
            _ => self
                .ends
                .iter()
                .flat_map(|&first| graph.contacts_at(first).map(move |it| (first, it)))
                .filter_map(|(first, contact)| {
                    let second = (contact.other, contact.at[1].end()?);
                    let is_candidate = first < second && self.ends.binary_search(&second).is_ok();
                    is_candidate.then(|| CornerRank::new(graph, [first, second], contact))
                })
                .max()
                .map(|best| best.pair.0),
        }
    }
}

/// How good a corner two of three or more ends would make. The fields decide in their order.
///
/// ```text
///          #####
///          #####                 A garden wall in line with a façade is the straightest pair with it.
///   ############=======          But the two walls of one build-up make the corner,
///   ############                 and so the insulation goes round it.
/// ```
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CornerRank {
    is_corner_of_a_path: bool,
    is_named_by_a_join: bool,
    meets_by_axes: bool,
    /// If both have one build-up.
    twin_strength: Option<(u8, u64)>,
    /// Rounded, so that strength decides between two pairs that are as straight as drawn.
    bend: Reverse<u32>,
    /// Of the weaker wall, and then of the stronger.
    strengths: [(u8, u64); 2],
    pair: Reverse<[End; 2]>,
}

impl CornerRank {
    #[inline]
    fn new(graph: &JoinGraph, pair: [End; 2], contact: &Contact) -> Self {
        let [first, second] = pair.map(|(slot, _)| graph.member(slot));
        let cosine = first.end(pair[0].1).1.dot(&second.end(pair[1].1).1);
        let weaker = first.strength.min(second.strength);
        let legs = first.leg.as_ref().zip(second.leg.as_ref());
        Self {
            is_corner_of_a_path: legs.is_some_and(|(own, theirs)| own.is_next_to(theirs)),
            is_named_by_a_join: contact.request.is_some(),
            meets_by_axes: contact.cause == Cause::Axes,
            twin_strength: first.has_build_up_of(second).then_some(weaker),
            bend: Reverse(((cosine + 1.0) * BEND_STEPS + 0.5) as u32),
            strengths: [weaker, first.strength.max(second.strength)],
            pair: Reverse(pair),
        }
    }
}

fn width(contact: &Contact) -> f64 {
    contact.spans[1][1] - contact.spans[1][0]
}

/// How one end of a corner meets the other.
pub(super) enum Meeting {
    /// Along a seam that is traced through their layers.
    Seam(JoinedEnd),
    /// On the line through a point, in a direction, that halves their angle.
    InLine(Vec2, Vec2),
    /// Their faces never meet, as those of a tight arc may not. The first stays as drawn, and the second is a stem.
    Butt,
}

/// `walls` are the members of the two ends, in any one frame.
#[inline]
pub(super) fn arms<'a>(graph: &JoinGraph, pair: [End; 2], walls: [&'a Member; 2]) -> [Arm<'a>; 2] {
    let contact = graph
        .contacts_at(pair[0])
        .find(|contact| contact.other == pair[1].0);
    let [first, second] = priorities(walls, contact);
    [
        Arm {
            wall: walls[0],
            end: pair[0].1,
            priorities: first,
        },
        Arm {
            wall: walls[1],
            end: pair[1].1,
            priorities: second,
        },
    ]
}

#[inline]
pub(super) fn meeting(arms: &[Arm; 2], side: usize, tolerance: f64) -> Meeting {
    if let Some(line) = seam_end(arms, side, tolerance) {
        return Meeting::Seam(line);
    }
    let [(a, u), (b, v)] = [0, 1].map(|index| arms[index].wall.end(arms[index].end));
    if u.dot(&v) < IN_LINE {
        Meeting::InLine((a + b) / 2.0, left_of((u - v).normalize()))
    } else {
        Meeting::Butt
    }
}

/// The seam as each arm has it, if the two meet in one and [agree](super::agreement) on it.
/// Such a corner is the same at all heights: neither arm runs on where the other is clipped.
pub(super) fn agreed_seams(graph: &JoinGraph, pair: [End; 2]) -> Option<[JoinedEnd; 2]> {
    let arms = arms(graph, pair, pair.map(|(slot, _)| graph.member(slot)));
    let first = seam_end(&arms, 0, graph.tolerance.length)?;
    let second = seam_end(&arms, 1, graph.tolerance.length)?;
    agree(&arms, [&first, &second]).then_some([first, second])
}

/// As [`agreed_seams`], for two straight walls of one build-up that are in line. They are cut straight across.
pub(super) fn agreed_cuts(graph: &JoinGraph, pair: [End; 2]) -> Option<[JoinedEnd; 2]> {
    let arms = arms(graph, pair, pair.map(|(slot, _)| graph.member(slot)));
    let Meeting::InLine(point, direction) = meeting(&arms, 0, graph.tolerance.length) else {
        return None;
    };
    let [first, second] = [0, 1].map(|side| cut(arms[side].wall, point, direction));
    agree(&arms, [&first, &second]).then_some([first, second])
}

/// The end of a straight wall on the line through `point`.
#[inline]
pub(super) fn cut(wall: &Member, point: Vec2, direction: Vec2) -> JoinedEnd {
    let (point, direction) = (wall.to_local(point), wall.turn_back(direction));
    let slope = direction.x / direction.y;
    JoinedEnd::new(wall.bands.len(), |band, out| {
        for left in [wall.bands[band].low, wall.bands[band].high] {
            out.push(Station {
                along: point.x + (left - point.y) * slope,
                left,
            });
        }
    })
}

/// From where to where along its axis an end may lie, with the side towards the wall first.
pub(super) fn approach(graph: &JoinGraph, (slot, end): End) -> [f64; 2] {
    let [from, to] = graph.links(slot).end_ranges[end];
    if outward(end) > 0.0 {
        [from, to]
    } else {
        [to, from]
    }
}
