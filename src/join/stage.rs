//! The stage itself: a wall's junctions, one after another.

use smallvec::SmallVec;

use super::ending::Touching;
use super::graph::JoinGraph;
use super::member::Member;
use super::node::End;
use super::proximity::{WallPortion, near_parts};
use super::share::Share;
use super::thresholds::{JUNCTION_GAP, SNAP, TooComplex};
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
pub(super) struct LocalJunction<'a> {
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
    closed_form: impl Fn(&JoinGraph, &LocalJunction, &mut Trim) -> Option<()>,
) -> Trim {
    let links = graph.links(slot);
    let mut trim = Trim {
        omissions: links.refusals.iter().map(|it| it.warning.clone()).collect(),
        ..Trim::default()
    };
    let Some(wall) = graph.find_member(slot) else {
        return trim;
    };

    // A body keeps its shape: its neighbours fit themselves to it.
    if wall.body().is_some() {
        trim.omissions.extend(unmade_junctions(graph, slot));
        return trim;
    }

    let is_joined = [0, 1].map(|end| graph.is_joined(End::new(slot, end)));
    let touches = touches(graph, slot, is_joined);
    let mut rest = &touches[..];
    while let Some((along, count)) = next_run(rest, JUNCTION_GAP) {
        let junction = LocalJunction {
            slot,
            along,
            touches: &rest[..count],
            has_end: [0, 1].map(|end| is_joined[end] && meet(links.end_ranges[end], along)),
        };
        if closed_form(graph, &junction, &mut trim).is_none() {
            share_in_general(graph, &junction, &mut trim);
        }
        rest = &rest[count..];
    }

    if graph.has_projections && projections::add_notches(graph, slot, &mut trim.notches).is_err() {
        let why =
            "a projection was not cut out of the wall that it reaches into: too much meets there";
        trim.omissions.push(why.to_owned());
    }

    debug_assert!((0..2).all(|end| is_joined[end] || trim.ends[end].is_none()));
    trim
}

/// The first touches that come within `gap` of each other: the range that they cover, and how many they are.
#[inline]
pub(super) fn next_run(touches: &[Touch], gap: f64) -> Option<([f64; 2], usize)> {
    let mut along = touches.first()?.along;
    let mut count = 1;
    while let Some(next) = touches.get(count)
        && next.along[0] <= along[1] + gap
    {
        along[1] = along[1].max(next.along[1]);
        count += 1;
    }
    Some((along, count))
}

pub(super) fn share_in_general(graph: &JoinGraph, junction: &LocalJunction, trim: &mut Trim) {
    let closely = share::share_closely(graph, junction).transpose();
    let share = closely.unwrap_or_else(|| share::share(graph, junction));
    add_share(graph, junction, share, trim);
}

pub(super) fn add_share(
    graph: &JoinGraph,
    junction: &LocalJunction,
    share: Result<Share, TooComplex>,
    trim: &mut Trim,
) {
    trim.is_far_sighted = true;
    let wall = graph.member(junction.slot);
    let middle = (junction.along[0] + junction.along[1]) / 2.0;
    let end = (0..2).find(|&end| junction.has_end[end]);
    let place = || place_on(wall, end.map_or(middle, |end| wall.along(end)));

    let Ok(share) = share else {
        let why = format!(
            "the junction at {} was not made: too much meets there",
            place()
        );
        return trim.omissions.push(why);
    };
    if share.touch.contains(&Touching::Misses) {
        let why = format!(
            "the walls that meet at {} pass each other without touching",
            place()
        );
        trim.omissions.push(why);
    }

    for (known, line) in trim.ends.iter_mut().zip(share.ends) {
        *known = line.or(known.take());
    }
    trim.notches.extend(share.notches);
    trim.infills.extend(share.infills);
}

/// The warnings of a wall that keeps its shape only because it is a leaning arc. A neighbour that is built from its
/// layers fits itself to it, but no other can.
fn unmade_junctions(graph: &JoinGraph, slot: usize) -> impl Iterator<Item = String> {
    let wall = graph.member(slot);
    let is_unjoinable = wall.body().is_some_and(|body| body.is_unjoinable);
    let contacts = graph.all_contacts(slot).iter();
    contacts
        .filter(move |contact| is_unjoinable && graph.member(contact.other).body().is_some())
        .map(|contact| {
            let place = place_on(wall, contact.along[0]);
            format!("the junction at {place} was not made: a leaning arc cannot join")
        })
}

/// For a message. Adding zero takes the sign from a negative one.
fn place_on(wall: &Member, along: f64) -> String {
    let point = wall.axis_point(along);
    format!("({:.3}, {:.3})", point.x + 0.0, point.y + 0.0)
}

/// The joined ends of a wall, and each part of it that a rival may touch, in order along the axis.
#[inline]
fn touches(graph: &JoinGraph, slot: usize, is_joined: [bool; 2]) -> SmallVec<[Touch; 12]> {
    let links = graph.links(slot);
    let mut touches = SmallVec::<[Touch; 12]>::new();
    for end in (0..2).filter(|&end| is_joined[end]) {
        touches.push(Touch {
            along: links.end_ranges[end],
            slot,
        });
    }

    let own = WallPortion {
        wall: graph.member(slot),
        along: links.extent(),
    };
    for &other in &graph.near(&own.wall.bounds(own.along), SNAP) {
        let wall = graph.member(other);
        if graph.are_rivals(slot, other) && wall.shares_height(own.wall, graph.tolerance.length) {
            let along = union(range_of(graph.links(other).extent()), wall.drawn);
            for along in near_parts(own, WallPortion { wall, along }, SNAP) {
                touches.push(Touch { along, slot: other });
            }
        }
    }

    touches.sort_unstable_by(|a, b| a.along[0].total_cmp(&b.along[0]).then(a.slot.cmp(&b.slot)));
    touches
}
