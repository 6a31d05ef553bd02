//! The closed form for a curve that was drawn as many short walls of one build-up.
//!
//! ```text
//!        __.--+--.__
//!     .-'\    |    /`-.      Each wall is the trapezoid between its two mitres.
//!      \  \_.-+-._/  /       While the chain turns gently, these tile it, and enclose nothing.
//! ```

use smallvec::SmallVec;

use super::graph::JoinGraph;
use super::node::{self, End, WallNode};
use super::proximity::{WallPortion, near_parts};
use super::stage::LocalJunction;
use super::thresholds::{JUNCTION_GAP, POCKET_RANGE, SNAP};
use super::trim::{JoinedEnd, Trim};
use crate::geometry::interval::{range_of, union};
use crate::geometry::tolerance::NOISE;

/// In radians. While all its headings lie within less than a half turn, a chain cannot meet itself.
const MOST_TURN: f64 = 3.0;

/// Settles the ends that a wall has at a junction, if all that comes near it there belongs to such a chain.
pub(super) fn share(graph: &JoinGraph, junction: &LocalJunction, trim: &mut Trim) -> Option<()> {
    // Most short walls are no part of one, and that shows at their own ends.
    let slot = junction.slot;
    let mut mitres = [None, None];
    for end in (0..2).filter(|&end| junction.has_end[end]) {
        mitres[end] = Some(TwinMitre::new(graph, End::new(slot, end))?);
    }

    // The wall is a trapezoid only if its joins leave it some length.
    let along = match &mitres {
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

    // Every wall that is near must turn up along the chain, before that has turned too far.
    let mut near = neighbours(graph, slot, along);
    let mut headings = [0.0; 2];
    for mitre in mitres.iter().flatten() {
        walk(graph, mitre.clone(), &mut near, &mut headings);
    }
    (near.is_empty() && headings[1] - headings[0] <= MOST_TURN).then_some(())?;

    for mitre in mitres.into_iter().flatten() {
        let [own_seam, _] = mitre.seams;
        trim.ends[mitre.from.end] = Some(own_seam);
    }
    trim.is_far_sighted = true;
    Some(())
}

/// A mitre between two twins.
#[derive(Clone)]
struct TwinMitre {
    from: End,
    to: End,
    /// As `from` has it, and as `to` has.
    seams: [JoinedEnd; 2],
    /// By how many radians the chain turns to the right, on the way from `from` to `to`.
    turn: f64,
}

impl TwinMitre {
    /// `None` unless the end meets one twin alone, by the rules, and the two agree on their seam.
    fn new(graph: &JoinGraph, from: End) -> Option<Self> {
        let pair = WallNode::small(graph, from, 2)?.corner(graph)?;
        let side = usize::from(pair[1] == from);
        let to = pair[1 - side];

        let is_unmodified = |end: End| {
            graph.member(end.slot).is_plain()
                && graph.links(end.slot).off.is_empty()
                && graph.contacts_at(end).all(|it| it.request.is_none())
        };
        (are_twins(graph, from, to) && is_unmodified(from) && is_unmodified(to)).then_some(())?;

        let mut seams =
            node::agreed_seams(graph, pair).or_else(|| node::agreed_cuts(graph, pair))?;
        seams.swap(0, side);

        let [back, onward] = [from, to].map(|it| graph.member(it.slot).inward(it.end));
        let turn = back.perp(&onward).atan2(-back.dot(&onward));
        Some(Self {
            from,
            to,
            seams,
            turn,
        })
    }
}

/// Whether two walls of one build-up meet tip to tip, with their faces at the same distances from their axes.
fn are_twins(graph: &JoinGraph, from: End, to: End) -> bool {
    let own = graph.member(from.slot);
    let next = graph.member(to.slot);

    // Drawn end to start, the two have their layers the same way round. Else one is the other's mirror image.
    let right_face = match from.end == to.end {
        true => -next.faces()[1],
        false => next.faces()[0],
    };
    own.has_build_up_of(next)
        && (own.faces()[0] - right_face).abs() <= NOISE * graph.tolerance.length
        && (own.tips[from.end] - next.tips[to.end]).norm() <= SNAP
}

/// Follows the chain, and strikes its walls off `near`. It widens the range of `headings`, which are measured from
/// that of the first wall.
fn walk(
    graph: &JoinGraph,
    mut mitre: TwinMitre,
    near: &mut SmallVec<[usize; 16]>,
    headings: &mut [f64; 2],
) {
    let mut turned = 0.0;
    let mut passed = *headings;
    // Round a bend, a wall may be near although the one before it is not.
    let mut gap = 0.0;
    while !near.is_empty() && gap <= POCKET_RANGE {
        let End { slot, end: entry } = mitre.to;
        turned += mitre.turn;
        passed = union(passed, [turned; 2]);

        let onward = TwinMitre::new(graph, End::new(slot, 1 - entry));
        let has_length = match &onward {
            Some(onward) => are_apart(&mitre.seams[1], &onward.seams[0], entry),
            None => is_clear_of_other_end(graph, mitre.to, &mitre.seams[1]),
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
        mitre = onward;
    }
}

/// Whether the seam at one end of a wall stops short of all places where the other may lie. The chain may end there.
fn is_clear_of_other_end(graph: &JoinGraph, End { slot, end }: End, seam: &JoinedEnd) -> bool {
    let [least, most] = range_of(seam.stations().iter().map(|station| station.along));
    let [from, to] = graph.links(slot).between_ends();
    match end {
        0 => most + SNAP < to,
        _ => least - SNAP > from,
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
    let whole = |slot: usize| WallPortion {
        wall: graph.member(slot),
        along: range_of(graph.links(slot).extent()),
    };
    let own = WallPortion {
        along,
        ..whole(slot)
    };

    let mut near = graph.near(&own.wall.bounds(own.along), JUNCTION_GAP);
    near.retain(|&mut other| {
        graph.are_rivals(slot, other) && !near_parts(own, whole(other), JUNCTION_GAP).is_empty()
    });
    near.sort_unstable();
    near
}
