//! The closed form for a curve that was drawn as many short walls of one build-up.
//!
//! ```text
//!        __.--+--.__
//!     .-'\    |    /`-.      Each wall is the trapezoid between its two mitres.
//!      \  \_.-+-._/  /       While the chain turns gently, these tile it, and enclose nothing.
//! ```

use smallvec::SmallVec;

use super::graph::JoinGraph;
use super::node::{self, End, Node};
use super::proximity::{Stretch, near_parts};
use super::stage::Junction;
use super::thresholds::{JUNCTION_GAP, POCKET_RANGE, SNAP};
use super::trim::{JoinedEnd, Trim};
use crate::geometry::interval::{range_of, union};
use crate::geometry::tolerance::NOISE;

/// In radians. While all its headings lie within less than a half turn, a chain cannot meet itself.
const MOST_TURN: f64 = 3.0;

/// Settles the ends that a wall has at a junction, if all that comes near it there belongs to such a chain.
pub(super) fn share(graph: &JoinGraph, junction: &Junction, trim: &mut Trim) -> Option<()> {
    // Most short walls are no part of one, and that shows at their own ends.
    let slot = junction.slot;
    let mut links = [None, None];
    for end in (0..2).filter(|&end| junction.has_end[end]) {
        links[end] = Some(Link::new(graph, (slot, end))?);
    }

    let along = match &links {
        [Some(start), Some(end)] => {
            are_apart(&start.seams[0], &end.seams[0], 0).then_some(())?;
            range_of(graph.links(slot).extent())
        }
        [Some(only), None] | [None, Some(only)] => {
            is_clear_of_other_end(graph, only.from, &only.seams[0]).then_some(())?;
            junction.along
        }
        [None, None] => return None,
    };

    let mut near = neighbours(graph, slot, along);
    let mut headings = [0.0; 2];
    for link in links.iter().flatten() {
        walk(graph, link.clone(), &mut near, &mut headings);
    }
    (near.is_empty() && headings[1] - headings[0] <= MOST_TURN).then_some(())?;

    for link in links.into_iter().flatten() {
        let [own_seam, _] = link.seams;
        trim.ends[link.from.1] = Some(own_seam);
    }
    trim.is_far_sighted = true;
    Some(())
}

/// A mitre between two twins.
#[derive(Clone)]
struct Link {
    from: End,
    to: End,
    /// As `from` has it, and as `to` has.
    seams: [JoinedEnd; 2],
    turn: f64,
}

impl Link {
    fn new(graph: &JoinGraph, from: End) -> Option<Self> {
        let node = Node::at(graph, from, |_| true);
        let pair = node.corner(graph).filter(|_| node.ends.len() == 2)?;
        let side = usize::from(pair[1] == from);
        let to = pair[1 - side];

        let [own, next] = [from, to].map(|end| graph.member(end.0));
        let is_unmodified = |end: End| {
            graph.member(end.0).is_plain()
                && graph.links(end.0).off.is_empty()
                && graph.contacts_at(end).all(|it| it.request.is_none())
        };
        let (tip, inward) = own.end(from.1);
        let (next_tip, onward) = next.end(to.1);
        // Drawn end to end, the two have their layers the same way round. Else one is the other's mirror image.
        let faces = match from.1 == to.1 {
            true => [-next.faces()[1], -next.faces()[0]],
            false => next.faces(),
        };
        let noise = NOISE * graph.tolerance.length;
        let is_twin = own.has_build_up_of(next)
            && (own.faces()[0] - faces[0]).abs() <= noise
            && (tip - next_tip).norm() <= SNAP;
        (is_twin && is_unmodified(from) && is_unmodified(to)).then_some(())?;

        let mut seams =
            node::agreed_seams(graph, pair).or_else(|| node::agreed_cuts(graph, pair))?;
        seams.swap(0, side);
        let turn = inward.perp(&onward).atan2(-inward.dot(&onward));
        Some(Self {
            from,
            to,
            seams,
            turn,
        })
    }
}

/// Follows the chain, and strikes its walls off `near`. It widens the range of `headings`, which are measured from
/// that of the first wall.
fn walk(
    graph: &JoinGraph,
    mut link: Link,
    near: &mut SmallVec<[usize; 16]>,
    headings: &mut [f64; 2],
) {
    let mut turned = 0.0;
    let mut passed = *headings;
    // Round a bend, a wall may be near although the one before it is not.
    let mut gap = 0.0;
    while !near.is_empty() && gap <= POCKET_RANGE {
        let (slot, entry) = link.to;
        turned += link.turn;
        passed = union(passed, [turned; 2]);

        let onward = Link::new(graph, (slot, 1 - entry));
        let has_length = match &onward {
            Some(onward) => are_apart(&link.seams[1], &onward.seams[0], entry),
            None => is_clear_of_other_end(graph, link.to, &link.seams[1]),
        };
        if !has_length {
            return;
        }

        if let Ok(place) = near.binary_search(&slot) {
            near.remove(place);
            *headings = passed;
            gap = 0.0;
        } else {
            gap += graph.member(slot).alignment.length;
        }
        let Some(onward) = onward else {
            return;
        };
        link = onward;
    }
}

/// Whether the seam at one end of a wall stops short of all places where the other may lie. The chain may end there.
fn is_clear_of_other_end(graph: &JoinGraph, (slot, end): End, seam: &JoinedEnd) -> bool {
    let [least, most] = range_of(seam.stations().iter().map(|station| station.along));
    let [start, finish] = graph.links(slot).end_ranges;
    match end {
        0 => most + SNAP < finish[0],
        _ => least - SNAP > start[1],
    }
}

/// Whether a wall has some length left between two seams, at both its faces. `end` is where the first is.
fn are_apart(first: &JoinedEnd, second: &JoinedEnd, end: usize) -> bool {
    let [start, finish] = if end == 0 {
        [first, second]
    } else {
        [second, first]
    };
    let mut pairs = start.stations().iter().zip(finish.stations());
    start.stations().len() == finish.stations().len()
        && pairs.all(|(from, to)| from.left == to.left && to.along - from.along > SNAP)
}

/// In order, the walls that are near enough to overlap a part of this one or to enclose a pocket with it.
fn neighbours(graph: &JoinGraph, slot: usize, along: [f64; 2]) -> SmallVec<[usize; 16]> {
    let stretch = |slot: usize| Stretch {
        wall: graph.member(slot),
        along: range_of(graph.links(slot).extent()),
    };
    let own = Stretch {
        along,
        ..stretch(slot)
    };

    let mut near = graph.near(&own.wall.bounds(own.along), JUNCTION_GAP);
    near.retain(|&mut other| {
        graph.are_rivals(slot, other) && !near_parts(own, stretch(other), JUNCTION_GAP).is_empty()
    });
    near.sort_unstable();
    near
}
