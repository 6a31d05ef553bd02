//! The stage itself: a wall's junctions, one after another.

use smallvec::SmallVec;

use super::ending::Touching;
use super::graph::JoinGraph;
use super::proximity::{Stretch, near_parts};
use super::scene::Scene;
use super::thresholds::{JUNCTION_GAP, SNAP};
use super::trim::Trim;
use super::{plain, projections, share};
use crate::geometry::interval::{meet, range_of, union};

/// A part of a wall's axis, and a wall that may touch it there. A joined end names its own wall.
#[derive(Clone, Copy, Debug)]
pub(super) struct Touch {
    pub along: [f64; 2],
    pub slot: usize,
}

/// A part of one wall along which others touch it. Junctions that run into each other are one.
pub(super) struct Junction<'a> {
    pub slot: usize,
    pub along: [f64; 2],
    pub touches: &'a [Touch],
    /// By end: it is joined, and lies here.
    pub has_end: [bool; 2],
}

pub(super) fn trim(graph: &JoinGraph, slot: usize) -> Trim {
    trim_by(graph, slot, plain::share)
}

/// `closed_form` may settle a junction, and tells whether it did.
#[inline]
pub(super) fn trim_by(
    graph: &JoinGraph,
    slot: usize,
    closed_form: impl Fn(&JoinGraph, &Junction, &mut Trim) -> Option<()>,
) -> Trim {
    let links = graph.links(slot);
    let mut trim = Trim {
        omissions: links.refusals.iter().map(|(_, why)| why.clone()).collect(),
        ..Trim::default()
    };
    let Some(wall) = graph.find_member(slot) else {
        return trim;
    };
    let place = |along: f64| {
        let point = wall.at(along).0;
        format!("({:.3}, {:.3})", point.x + 0.0, point.y + 0.0)
    };
    if let Some(body) = wall.body() {
        // A neighbour that is built from its layers fits itself to this one. No other can.
        let unmade = graph
            .all_contacts(slot)
            .iter()
            .filter(|it| graph.member(it.other).body().is_some());
        let why = |along: f64| {
            format!(
                "the junction at {} was not made: a leaning arc cannot join",
                place(along)
            )
        };
        trim.omissions.extend(
            unmade
                .filter(|_| body.is_unjoinable)
                .map(|contact| why(contact.along[0])),
        );
        return trim;
    }
    let is_joined = [0, 1].map(|end| graph.contacts_at((slot, end)).next().is_some());
    let touches = touches(graph, slot, is_joined);
    let mut rest = &touches[..];
    while let Some(first) = rest.first() {
        let (mut along, mut count) = (first.along, 1);
        while let Some(next) = rest
            .get(count)
            .filter(|next| next.along[0] <= along[1] + JUNCTION_GAP)
        {
            (along[1], count) = (along[1].max(next.along[1]), count + 1);
        }
        let has_end = [0, 1].map(|end| is_joined[end] && meet(links.end_ranges[end], along));
        let junction = Junction {
            slot,
            along,
            touches: &rest[..count],
            has_end,
        };
        rest = &rest[count..];
        if closed_form(graph, &junction, &mut trim).is_some() {
            continue;
        }
        trim.is_far_sighted = true;
        let middle = || {
            place(
                (0..2)
                    .find(|&end| has_end[end])
                    .map_or((along[0] + along[1]) / 2.0, |end| wall.along(end)),
            )
        };
        match Scene::gather(graph, &junction).and_then(|scene| share::share(&scene)) {
            Ok(share) => {
                if share.touch.contains(&Touching::Misses) {
                    trim.omissions.push(format!(
                        "the walls that meet at {} pass each other without touching",
                        middle()
                    ));
                }
                (0..2)
                    .zip(share.ends)
                    .filter(|(_, line)| line.is_some())
                    .for_each(|(end, line)| trim.ends[end] = line);
                trim.notches.extend(share.notches);
                trim.infills.extend(share.infills);
            }
            Err(_) => trim.omissions.push(format!(
                "the junction at {} was not made: too much meets there",
                middle()
            )),
        }
    }
    if graph.has_projections && projections::add_notches(graph, slot, &mut trim.notches).is_err() {
        let why =
            "a projection was not cut out of the wall that it reaches into: too much meets there";
        trim.omissions.push(why.to_owned());
    }
    debug_assert!(
        trim.ends
            .iter()
            .zip(is_joined)
            .all(|(line, is_joined)| is_joined || line.is_none())
    );
    trim
}

/// In order along the axis.
#[inline]
fn touches(graph: &JoinGraph, slot: usize, is_joined: [bool; 2]) -> SmallVec<[Touch; 12]> {
    let (links, mut touches) = (graph.links(slot), SmallVec::<[Touch; 12]>::new());
    let own = Stretch {
        wall: graph.member(slot),
        along: links.extent(),
    };
    for end in (0..2).filter(|&end| is_joined[end]) {
        touches.push(Touch {
            along: links.end_ranges[end],
            slot,
        });
    }
    graph
        .near(&own.wall.bounds(own.along), SNAP)
        .iter()
        .for_each(|&other| {
            let wall = graph.member(other);
            if graph.are_rivals(slot, other) && wall.shares_height(own.wall, graph.tolerance.length)
            {
                let along = union(range_of(graph.links(other).extent()), wall.drawn);
                for along in near_parts(own, Stretch { wall, along }, SNAP) {
                    touches.push(Touch { along, slot: other });
                }
            }
        });
    touches.sort_unstable_by(|a, b| a.along[0].total_cmp(&b.along[0]).then(a.slot.cmp(&b.slot)));
    touches
}
