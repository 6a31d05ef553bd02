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
use super::thresholds::{JUNCTION_GAP, SNAP};
use super::trim::{JoinedEnd, Trim};
use crate::geometry::interval::range_of;
use crate::geometry::tolerance::NOISE;

/// In radians, to either side of the wall that asks. With less than a half turn in all, a chain cannot meet itself.
const MOST_TURN: f64 = 1.5;

/// Settles both ends of a wall, if all that comes near it belongs to such a chain.
pub(super) fn share(graph: &JoinGraph, slot: usize, trim: &mut Trim) -> Option<()> {
    // Most short walls are no part of one, and that shows at their own ends.
    let start = Link::new(graph, (slot, 0))?;
    let end = Link::new(graph, (slot, 1))?;

    let mut near = neighbours(graph, slot);
    for (link, other_seam) in [(&start, &end.seams[0]), (&end, &start.seams[0])] {
        are_apart(&link.seams[0], other_seam, link.from.1).then_some(())?;
        walk(graph, link.clone(), &mut near)?;
    }
    near.is_empty().then_some(())?;

    trim.ends = [start, end].map(|link| Some(link.seams[0].clone()));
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

        let mut seams = node::agreed_seams(graph, pair)?;
        seams.swap(0, side);
        let turn = inward.perp(&onward).atan2(-inward.dot(&onward)).abs();
        Some(Self {
            from,
            to,
            seams,
            turn,
        })
    }
}

/// Follows the chain while its walls are among `near`, and strikes them off.
fn walk(graph: &JoinGraph, mut link: Link, near: &mut SmallVec<[usize; 16]>) -> Option<()> {
    let mut turned = 0.0;
    while let Ok(place) = near.binary_search(&link.to.0) {
        near.remove(place);
        turned += link.turn;
        (turned <= MOST_TURN).then_some(())?;

        let (slot, entry) = link.to;
        let onward = Link::new(graph, (slot, 1 - entry))?;
        are_apart(&link.seams[1], &onward.seams[0], entry).then_some(())?;
        link = onward;
    }
    Some(())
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

/// In order, the walls that are near enough to overlap this one or to enclose a pocket with it.
fn neighbours(graph: &JoinGraph, slot: usize) -> SmallVec<[usize; 16]> {
    let stretch = |slot: usize| Stretch {
        wall: graph.member(slot),
        along: range_of(graph.links(slot).extent()),
    };
    let own = stretch(slot);

    let mut near = graph.near(&own.wall.bounds(own.along), JUNCTION_GAP);
    near.retain(|&mut other| {
        graph.are_rivals(slot, other) && !near_parts(own, stretch(other), JUNCTION_GAP).is_empty()
    });
    near.sort_unstable();
    near
}
