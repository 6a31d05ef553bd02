//! The contacts of joins that were asked for.

use super::axes::{are_parallel, crossings};
use super::contact::{Cause, Contact, ENDS};
use super::find::{Contacts, is_on_axis};
use super::graph::{JoinGraph, SlotOf};
use super::member::{Member, outward};
use super::thresholds::SNAP;
use super::{Join, JoinAt, JoinKind};
use crate::geometry::Vec2;

/// The contacts of a join as the wall in `slot` sees them, or why there are none.
pub(super) fn requested(
    graph: &JoinGraph,
    slot: usize,
    join: &Join,
    is_first: bool,
    slot_of: SlotOf,
) -> Result<Contacts, &'static str> {
    let other = slot_of(&join.walls[usize::from(is_first)]);
    let other = other
        .filter(|&other| other != slot)
        .ok_or("no other wall has that id")?;
    if join
        .priorities
        .iter()
        .flatten()
        .any(|&priority| priority > 100)
    {
        return Err("priorities run from 0 to 100");
    }
    let members = graph
        .find_member(slot)
        .zip(graph.find_member(other))
        .filter(|(a, b)| a.has_axis() && b.has_axis());
    let (own, theirs) =
        members.ok_or("only walls that have an axis and stand on a level base can join")?;
    if !own.shares_height(theirs, SNAP) {
        return Ok(Contacts::new());
    }
    let mut found = Contacts::new();
    if join.at.is_none() {
        graph.add_meetings(slot, other, &mut found);
    }
    found.retain(|contact| contact.cause == Cause::Axes);
    if !found.is_empty() {
        return Ok(found);
    }
    let walls = if is_first {
        [own, theirs]
    } else {
        [theirs, own]
    };
    let named = join
        .at
        .or_else(|| touching_places(walls[0], walls[1]))
        .ok_or("the axes do not meet")?;
    let at = [0, 1].map(|side| {
        let (wall, partner) = (walls[side], (walls[1 - side], named[1 - side]));
        let goes_past =
            |end: usize| runs_on(graph, &join.walls[side], (wall, end), partner, slot_of);
        if named[side].end().is_some_and(goes_past) {
            JoinAt::Path
        } else {
            named[side]
        }
    });
    let mut contact = at_places(walls[0], walls[1], other, at).ok_or("the axes do not cross")?;
    for host in (0..2).filter(|&side| contact.at[side] == JoinAt::Path) {
        let missed = contact.at[1 - host]
            .end()
            .and_then(|end| missed_end(walls[host], (walls[1 - host], end)));
        // A join of its own may take that end as far as is needed.
        if missed.is_some_and(|end| {
            partners(graph, &join.walls[host], (walls[host], end), slot_of)
                .next()
                .is_none()
        }) {
            return Err("the one wall runs past the end of the other");
        }
    }
    if !is_first {
        contact.mirror(other);
    }
    Ok(Contacts::from_elem(contact, 1))
}

/// Whether another join takes a wall's end well past this partner, which then meets its path. Files keep such
/// connections from before a wall was made longer.
fn runs_on(
    graph: &JoinGraph,
    id: &str,
    (wall, end): (&Member, usize),
    partner: (&Member, JoinAt),
    slot_of: SlotOf,
) -> bool {
    let outward_place = |(other, at): (&Member, JoinAt)| {
        let point = at.end().map_or_else(
            || other.at(other.project(wall.tips[end]).0).0,
            |end| other.tips[end],
        );
        wall.project(point).0 * outward(end)
    };
    partners(graph, id, (wall, end), slot_of).any(|rival| {
        outward_place(rival) - outward_place(partner)
            > wall.reach() + partner.0.reach() + rival.0.reach()
    })
}

/// The walls that joins name together with this end, each with its own place.
fn partners<'a>(
    graph: &'a JoinGraph,
    id: &'a str,
    (wall, end): (&'a Member, usize),
    slot_of: SlotOf<'a>,
) -> impl Iterator<Item = (&'a Member, JoinAt)> {
    graph.requests(id).iter().filter_map(move |join| {
        let (at, side) = (join.at?, usize::from(join.walls[0] != id));
        (at[side].end() == Some(end) && join.kind != JoinKind::Off).then_some(())?;
        let other = graph.find_member(slot_of(&join.walls[1 - side])?)?;
        wall.shares_height(other, SNAP)
            .then_some((other, at[1 - side]))
    })
}

/// The meeting at named places, as `first` sees it. Walls in parallel can meet only end to end.
fn at_places(first: &Member, second: &Member, other: usize, at: [JoinAt; 2]) -> Option<Contact> {
    let walls = [first, second];
    let ends = [0, 1].map(|side| {
        at[side]
            .end()
            .filter(|_| !walls[side].alignment.is_closed())
    });
    let along = match ends {
        [Some(a), Some(b)] => [first.along(a), second.along(b)],
        _ if are_parallel(first, second) => return None,
        [Some(end), None] => [first.along(end), second.project(first.tips[end]).0],
        [None, Some(end)] => [first.project(second.tips[end]).0, second.along(end)],
        [None, None] => {
            let is_on = |wall: &Member, along: f64| is_on_axis(wall, along, SNAP);
            let places = crossings(first, second)
                .into_iter()
                .map(|point| walls.map(|wall| wall.project(point).0));
            places
                .into_iter()
                .find(|along| is_on(first, along[0]) && is_on(second, along[1]))?
        }
    };
    let at = [0, 1].map(|side| {
        if ends[side].is_some() {
            at[side]
        } else {
            JoinAt::Path
        }
    });
    let mut contact = Contact::new(walls, other, at, along, Cause::Axes);
    if walls.iter().any(|wall| wall.leans()) {
        contact.cover_all_levels(walls);
    }
    Some(contact)
}

/// The end of `host` beyond which a wall's end would pass it by, if it is extended.
fn missed_end(host: &Member, (wall, end): (&Member, usize)) -> Option<usize> {
    let (tip, margin) = (wall.tips[end], host.reach() + wall.reach() + SNAP);
    let beyond = |point: Vec2| {
        let along = host.project(point).0;
        [along < -margin, along > host.alignment.length + margin]
            .iter()
            .position(|&is_beyond| is_beyond)
    };
    let touches = host.project(tip).1 <= margin && beyond(tip).is_none();
    let distance = |point: &Vec2| (point - tip).norm();
    let nearest = crossings(host, wall)
        .into_iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    beyond(nearest.unwrap_or(tip)).filter(|_| !touches && !host.alignment.is_closed())
}

/// The places at which two walls whose axes miss each other touch all the same: their nearest ends if those are
/// within the walls' thickness, else an end that is that near the other axis.
fn touching_places(first: &Member, second: &Member) -> Option<[JoinAt; 2]> {
    let nearest = |found: Vec<(f64, [JoinAt; 2])>, range: f64| {
        found
            .into_iter()
            .filter(|(distance, _)| *distance <= range + SNAP)
            .min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let to_axis = |wall: &Member, end: usize, other: &Member| match other.project(wall.tips[end]) {
        (along, distance) if is_on_axis(other, along, SNAP) => distance,
        _ => f64::INFINITY,
    };
    let corner = |[a, b]: [usize; 2]| ((first.tips[a] - second.tips[b]).norm(), [ENDS[a], ENDS[b]]);
    let tees = |end| {
        [
            (to_axis(first, end, second), [ENDS[end], JoinAt::Path]),
            (to_axis(second, end, first), [JoinAt::Path, ENDS[end]]),
        ]
    };
    let corners = [[0, 0], [0, 1], [1, 0], [1, 1]].map(corner).to_vec();
    let found = nearest(corners, first.reach().hypot(second.reach()));
    found
        .or_else(|| {
            nearest(
                (0..2).flat_map(tees).collect(),
                first.reach().max(second.reach()),
            )
        })
        .map(|(_, at)| at)
}

/// Whether two contacts are about the same junction of the same pair.
pub(super) fn supersedes(new: &Contact, known: &Contact) -> bool {
    let shares_an_end =
        (0..2).any(|side| new.at[side] == known.at[side] && new.at[side].end().is_some());
    new.other == known.other && (shares_an_end || new.at == known.at)
}
