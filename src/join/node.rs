//! Wall ends that meet, and the walls that pass them.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::agreement::agree;
use super::contact::{Contact, ContactCause, priorities};
use super::graph::JoinGraph;
use super::member::{Member, Strength, outward};
use super::seam::{Arm, seam_end};
use super::thresholds::MOST_ENDS;
use super::trim::JoinedEnd;
use crate::geometry::{Vec2, left_of};
use crate::layout::Station;

/// The cosine of 120°, between the directions into two walls. Ends that have no seam meet in line if they are flatter.
const IN_LINE: f64 = -0.5;
/// Bends are compared by their cosines, in this many steps to the unit.
const BEND_STEPS: f64 = 1e4;

/// One end of one wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct End {
    pub slot: usize,
    /// The start (0) or the end (1).
    pub end: usize,
}

impl End {
    #[inline]
    pub fn new(slot: usize, end: usize) -> Self {
        Self { slot, end }
    }
}

/// The walls that pass through a node are its hosts. If none does, two of its ends make a corner and are the hosts.
/// The other ends are its stems, and run into the hosts as tees.
///
/// ```text
///          │ stem                   │ stem
///   ═══════o═══════ host     ═══════o═══════
///          │ stem              arm     arm
/// ```
pub(super) struct WallNode<'a> {
    /// In the order of their walls.
    pub ends: SmallVec<[End; 4]>,
    /// Each as one of the ends sees it. A body counts as passing, since nothing can be taken from it.
    pub passing: SmallVec<[&'a Contact; 2]>,
}

impl<'a> WallNode<'a> {
    /// The ends that meet `start`, and those that meet them, among the walls that take part.
    /// It stops once it has more than [`MOST_ENDS`].
    #[inline]
    pub fn at(graph: &'a JoinGraph, start: End, takes_part: impl Fn(usize) -> bool) -> Self {
        Self::up_to(MOST_ENDS, graph, start, takes_part)
    }

    /// The whole node, if it has at `most` so many ends.
    #[inline]
    pub fn small(graph: &'a JoinGraph, start: End, most: usize) -> Option<Self> {
        Some(Self::up_to(most, graph, start, |_| true)).filter(|node| node.ends.len() <= most)
    }

    #[inline]
    fn up_to(
        most: usize,
        graph: &'a JoinGraph,
        start: End,
        takes_part: impl Fn(usize) -> bool,
    ) -> Self {
        let mut node = Self {
            ends: SmallVec::new(),
            passing: SmallVec::new(),
        };
        node.ends.push(start);

        // A breadth-first search, whose queue is the list itself.
        let mut visited = 0;
        while let Some(&end) = node.ends.get(visited)
            && node.ends.len() <= most
        {
            visited += 1;
            for contact in graph.contacts_at(end).filter(|it| takes_part(it.other)) {
                match contact.other_end() {
                    Some(theirs) if node.ends.contains(&theirs) => {}
                    Some(theirs) if graph.member(theirs.slot).body().is_none() => {
                        node.ends.push(theirs)
                    }
                    _ => node.passing.push(contact),
                }
            }
        }

        // Whichever end the search began at, the order is the same, and the same contact with each host is kept.
        node.ends.sort_unstable();
        node.passing
            .sort_by(|a, b| a.other.cmp(&b.other).then(width(b).total_cmp(&width(a))));
        node.passing.dedup_by_key(|contact| contact.other);
        node
    }

    /// Whether a wall ends in the node or passes through it.
    #[inline]
    pub fn has_wall(&self, slot: usize) -> bool {
        self.ends.iter().any(|end| end.slot == slot)
            || self.passing.iter().any(|it| it.other == slot)
    }

    /// The two ends that make the corner.
    #[inline]
    pub fn corner(&self, graph: &JoinGraph) -> Option<[End; 2]> {
        if !self.passing.is_empty() {
            return None;
        }
        if let [first, second] = self.ends[..] {
            return Some([first, second]);
        }

        // Each two ends that have a contact are ranked once, from the side of the first.
        let ranks_from = |&first: &End| {
            graph.contacts_at(first).filter_map(move |contact| {
                let second = contact.other_end()?;
                let is_candidate = first < second && self.ends.binary_search(&second).is_ok();
                is_candidate.then(|| CornerRank::new(graph, [first, second], contact))
            })
        };
        let Reverse(best) = self.ends.iter().flat_map(ranks_from).max()?.pair;
        Some(best)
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
    twin_strength: Option<Strength>,
    /// Rounded, so that strength decides between two pairs that are as straight as drawn.
    bend: Reverse<u32>,
    /// Of the weaker wall, and then of the stronger.
    strengths: [Strength; 2],
    pair: Reverse<[End; 2]>,
}

impl CornerRank {
    #[inline]
    fn new(graph: &JoinGraph, pair: [End; 2], contact: &Contact) -> Self {
        let [first, second] = pair.map(|end| graph.member(end.slot));
        let cosine = first.inward(pair[0].end).dot(&second.inward(pair[1].end));
        let weaker = first.strength.min(second.strength);
        let legs = first.leg.as_ref().zip(second.leg.as_ref());
        Self {
            is_corner_of_a_path: legs.is_some_and(|(own, theirs)| own.is_next_to(theirs)),
            is_named_by_a_join: contact.request.is_some(),
            meets_by_axes: contact.cause == ContactCause::Axes,
            twin_strength: first.has_build_up_of(second).then_some(weaker),
            bend: Reverse(((cosine + 1.0) * BEND_STEPS + 0.5) as u32),
            strengths: [weaker, first.strength.max(second.strength)],
            pair: Reverse(pair),
        }
    }
}

/// How much of the other wall's axis a contact covers.
fn width(contact: &Contact) -> f64 {
    contact.spans[1][1] - contact.spans[1][0]
}

/// How one end of a corner meets the other.
pub(super) enum ArmMeeting {
    /// Along a seam that is traced through their layers.
    Seam(JoinedEnd),
    /// On the line through a point, in a direction, that halves their angle.
    InLine { point: Vec2, direction: Vec2 },
    /// Their faces never meet, as those of a tight arc may not. The first stays as drawn, and the second is a stem.
    NoSeam,
}

/// `walls` are the members of the two ends, in any one frame.
#[inline]
pub(super) fn arms<'a>(graph: &JoinGraph, pair: [End; 2], walls: [&'a Member; 2]) -> [Arm<'a>; 2] {
    let contact = graph
        .contacts_at(pair[0])
        .find(|contact| contact.other == pair[1].slot);
    let [first, second] = priorities(walls, contact);
    [
        Arm {
            wall: walls[0],
            end: pair[0].end,
            priorities: first,
        },
        Arm {
            wall: walls[1],
            end: pair[1].end,
            priorities: second,
        },
    ]
}

/// How `arms[side]` meets the other.
///
/// ```text
///   ───────┐      ──────┬──────      ──────┐
///         ╱│            │                  │
///   ────┐  │      ──────┴──────      ──┬───┤
///       │  │                           │   │
///     seam           in line          no seam
/// ```
#[inline]
pub(super) fn meeting(arms: &[Arm; 2], side: usize, tolerance: f64) -> ArmMeeting {
    if let Some(line) = seam_end(arms, side, tolerance) {
        return ArmMeeting::Seam(line);
    }

    let [first, second] = arms;
    if first.inward().dot(&second.inward()) < IN_LINE {
        ArmMeeting::InLine {
            point: (first.tip() + second.tip()) / 2.0,
            direction: left_of((first.inward() - second.inward()).normalize()),
        }
    } else {
        ArmMeeting::NoSeam
    }
}

/// The seam as each arm has it, if the two meet in one and [agree](super::agreement) on it.
/// Such a corner is the same at all heights: neither arm runs on where the other is clipped.
pub(super) fn agreed_seams(graph: &JoinGraph, pair: [End; 2]) -> Option<[JoinedEnd; 2]> {
    let arms = arms(graph, pair, pair.map(|end| graph.member(end.slot)));
    let first = seam_end(&arms, 0, graph.tolerance.length)?;
    let second = seam_end(&arms, 1, graph.tolerance.length)?;
    agree(&arms, [&first, &second]).then_some([first, second])
}

/// As [`agreed_seams`], for two straight walls of one build-up that are in line. They are cut straight across.
pub(super) fn agreed_cuts(graph: &JoinGraph, pair: [End; 2]) -> Option<[JoinedEnd; 2]> {
    let arms = arms(graph, pair, pair.map(|end| graph.member(end.slot)));
    let ArmMeeting::InLine { point, direction } = meeting(&arms, 0, graph.tolerance.length) else {
        return None;
    };
    let [first, second] = [0, 1].map(|side| cut(arms[side].wall, point, direction));
    agree(&arms, [&first, &second]).then_some([first, second])
}

/// The end of a straight wall on the line through `point`.
#[inline]
pub(super) fn cut(wall: &Member, point: Vec2, direction: Vec2) -> JoinedEnd {
    let point = wall.to_local(point);
    let direction = wall.turn_back(direction);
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
pub(super) fn approach(graph: &JoinGraph, End { slot, end }: End) -> [f64; 2] {
    let [from, to] = graph.links(slot).end_ranges[end];
    if outward(end) > 0.0 {
        [from, to]
    } else {
        [to, from]
    }
}
