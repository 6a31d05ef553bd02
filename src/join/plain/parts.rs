//! A junction that falls into parts, between which nothing touches the wall and no pocket lies beside it.
//!
//! ```text
//!     ┌───────────┐
//!     │ ┌───────┐ │      The host has two tees, and each wall of the casing has two ends.
//!     │ │ duct  │ │      They are near each other, but none has any bearing on the next.
//!   ──┴─┴───────┴─┴──
//! ```

use smallvec::SmallVec;

use super::recess::Surroundings;
use super::share_alone;
use crate::geometry::interval::meet;
use crate::join::graph::JoinGraph;
use crate::join::stage::{LocalJunction, next_run, share_in_general};
use crate::join::thresholds::SNAP;
use crate::join::trim::Trim;

/// The general method looks two snaps past each side of a part, and must not see the next there.
const LEAST_GAP: f64 = 4.0 * SNAP;

/// Settles each part by itself. One may take the general method; two might each fill the same pocket.
pub(super) fn share(graph: &JoinGraph, junction: &LocalJunction, trim: &mut Trim) -> Option<()> {
    let parts = split(graph, junction);
    (parts.len() > 1 && graph.member(junction.slot).is_plain()).then_some(())?;

    let surroundings = Surroundings::gather(graph, junction)?;
    let mut gaps = parts.windows(2).map(|it| [it[0].along[1], it[1].along[0]]);
    gaps.all(|gap| surroundings.has_no_pocket(gap))
        .then_some(())?;

    let mut settled = Trim::default();
    let mut unsettled = parts
        .iter()
        .filter(|part| share_alone(graph, part, &mut settled).is_none());
    let (last, None) = (unsettled.next(), unsettled.next()) else {
        return None;
    };

    for (known, end) in trim.ends.iter_mut().zip(settled.ends) {
        *known = end.or(known.take());
    }
    trim.notches.append(&mut settled.notches);
    trim.is_far_sighted = true;
    if let Some(part) = last {
        share_in_general(graph, part, trim);
    }
    Some(())
}

fn split<'a>(graph: &JoinGraph, junction: &LocalJunction<'a>) -> SmallVec<[LocalJunction<'a>; 4]> {
    let end_ranges = graph.links(junction.slot).end_ranges;
    let mut parts = SmallVec::new();
    let mut rest = junction.touches;
    while let Some((along, count)) = next_run(rest, LEAST_GAP) {
        parts.push(LocalJunction {
            slot: junction.slot,
            along,
            touches: &rest[..count],
            has_end: [0, 1].map(|end| junction.has_end[end] && meet(end_ranges[end], along)),
        });
        rest = &rest[count..];
    }
    parts
}
