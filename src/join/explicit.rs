//! The contacts of joins that were asked for.

use super::axes::{are_parallel, crossings};
use super::contact::{Contact, ContactCause, ENDS};
use super::find::{Contacts, is_on_axis};
use super::graph::{JoinGraph, SlotOf};
use super::member::{Member, outward};
use super::thresholds::SNAP;
use super::{Join, JoinAt, JoinKind};
use crate::geometry::Vec2;

const HIGHEST_PRIORITY: u8 = 100;

/// A wall, and the place on it that a join names.
#[derive(Clone, Copy)]
struct NamedPlace<'a> {
    wall: &'a Member,
    at: JoinAt,
}

/// The contacts of a join as the wall in `slot` sees them, or why there are none.
pub(super) fn requested(
    graph: &JoinGraph,
    slot: usize,
    join: &Join,
    is_first: bool,
    slot_of: SlotOf,
) -> Result<Contacts, &'static str> {
    let other = slot_of(&join.walls[usize::from(is_first)])
        .filter(|&other| other != slot)
        .ok_or("no other wall has that id")?;
    let mut priorities = join.priorities.iter().flatten();
    if priorities.any(|&priority| priority > HIGHEST_PRIORITY) {
        return Err("priorities run from 0 to 100");
    }

    let with_axis = |slot: usize| graph.find_member(slot).filter(|wall| wall.has_axis());
    let (own, theirs) = with_axis(slot)
        .zip(with_axis(other))
        .ok_or("only walls that have an axis and stand on a level base can join")?;
    if !own.shares_height(theirs, SNAP) {
        return Ok(Contacts::new());
    }

    // A join that names no places is made wherever the axes meet.
    if join.at.is_none() {
        let mut found = Contacts::new();
        graph.add_meetings(slot, other, &mut found);
        found.retain(|contact| contact.cause == ContactCause::Axes);
        if !found.is_empty() {
            return Ok(found);
        }
    }

    // Both walls work in the order of the join, and so get the very same figures.
    let walls = if is_first {
        [own, theirs]
    } else {
        [theirs, own]
    };
    let request = PlacedJoin {
        graph,
        join,
        walls,
        slot_of,
    };
    let mut contact = request.contact(other)?;
    if !is_first {
        contact.mirror(other);
    }
    Ok(Contacts::from_elem(contact, 1))
}

/// A join with its two walls, in its own order.
struct PlacedJoin<'a> {
    graph: &'a JoinGraph,
    join: &'a Join,
    walls: [&'a Member; 2],
    slot_of: SlotOf<'a>,
}

impl PlacedJoin<'_> {
    /// The meeting at the places that the join names, or else at which the walls touch, as the first sees it.
    fn contact(&self, other: usize) -> Result<Contact, &'static str> {
        let named = self.join.at.or_else(|| touching_places(self.walls));
        let named = named.ok_or("the axes do not meet")?;
        let at = [0, 1].map(|side| match named[side].end() {
            Some(end) if self.runs_on(side, end, named[1 - side]) => JoinAt::Path,
            _ => named[side],
        });

        let contact = at_places(self.walls, other, at).ok_or("the axes do not cross")?;
        if (0..2).any(|host| self.passes_host_by(host, contact.at)) {
            return Err("the one wall runs past the end of the other");
        }
        Ok(contact)
    }

    /// Whether the wall on the side `host` is met on its path by an end that would miss it.
    fn passes_host_by(&self, host: usize, at: [JoinAt; 2]) -> bool {
        let (JoinAt::Path, Some(end)) = (at[host], at[1 - host].end()) else {
            return false;
        };
        let missed = missed_end(self.walls[host], self.walls[1 - host], end);

        // A join of its own may take that end as far as is needed.
        missed.is_some_and(|end| self.partners(host, end).next().is_none())
    }

    /// Whether another join takes an end of the wall on `side` well past this join's other wall, which then meets its
    /// path. Files keep such connections from before a wall was made longer.
    ///
    /// ```text
    ///   ───────+─────────+   Both joins name this wall's end.
    ///          │         │
    ///       partner    rival
    /// ```
    fn runs_on(&self, side: usize, end: usize, partner_at: JoinAt) -> bool {
        let wall = self.walls[side];
        let partner = NamedPlace {
            wall: self.walls[1 - side],
            at: partner_at,
        };
        let how_far_out = |NamedPlace { wall: other, at }| {
            let point = match at.end() {
                Some(theirs) => other.tips[theirs],
                None => other.axis_point(other.project(wall.tips[end]).along),
            };
            wall.project(point).along * outward(end)
        };

        self.partners(side, end).any(|rival| {
            let clearance = wall.reach() + partner.wall.reach() + rival.wall.reach();
            how_far_out(rival) - how_far_out(partner) > clearance
        })
    }

    /// The walls that other joins name together with an end of the wall on `side`.
    fn partners(&self, side: usize, end: usize) -> impl Iterator<Item = NamedPlace<'_>> {
        let wall = self.walls[side];
        let id = &self.join.walls[side];
        self.graph.requests(id).iter().filter_map(move |join| {
            let at = join.at?;
            let own = join.side_of(id);
            let is_other = !std::ptr::eq(&**join, self.join);
            if at[own].end() != Some(end) || join.kind == JoinKind::Off || !is_other {
                return None;
            }

            let slot = (self.slot_of)(&join.walls[1 - own])?;
            let other = self.graph.find_member(slot)?;
            let partner = NamedPlace {
                wall: other,
                at: at[1 - own],
            };
            wall.shares_height(other, SNAP).then_some(partner)
        })
    }
}

/// The meeting at named places, as the first wall sees it. Walls in parallel can meet only end to end.
fn at_places(walls: [&Member; 2], other: usize, named: [JoinAt; 2]) -> Option<Contact> {
    let [first, second] = walls;
    // A whole circle has no ends.
    let at = [0, 1].map(|side| match walls[side].alignment.is_closed() {
        true => JoinAt::Path,
        false => named[side],
    });

    let along = match at.map(JoinAt::end) {
        [Some(a), Some(b)] => [first.along(a), second.along(b)],
        _ if are_parallel(first, second) => return None,
        [Some(end), None] => [first.along(end), second.project(first.tips[end]).along],
        [None, Some(end)] => [first.project(second.tips[end]).along, second.along(end)],
        [None, None] => crossings(first, second)
            .into_iter()
            .map(|point| walls.map(|wall| wall.project(point).along))
            .find(|along| (0..2).all(|side| is_on_axis(walls[side], along[side], SNAP)))?,
    };

    let mut contact = Contact::new(walls, other, at, along, ContactCause::Axes);
    if walls.iter().any(|wall| wall.leans()) {
        contact.cover_all_levels(walls);
    }
    Some(contact)
}

/// The end of `host` beyond which a wall's end would pass it by, if it is extended.
///
/// ```text
///   ── host ──o     :
///                   │ wall
/// ```
fn missed_end(host: &Member, wall: &Member, end: usize) -> Option<usize> {
    let tip = wall.tips[end];
    let margin = host.reach() + wall.reach() + SNAP;
    let end_passed_by = |point: Vec2| match host.project(point).along {
        along if along < -margin => Some(0),
        along if along > host.alignment.length + margin => Some(1),
        _ => None,
    };

    let touches = host.project(tip).distance <= margin && end_passed_by(tip).is_none();
    if touches || host.alignment.is_closed() {
        return None;
    }

    let distance = |point: &Vec2| (point - tip).norm();
    let nearest = crossings(host, wall)
        .into_iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    end_passed_by(nearest.unwrap_or(tip))
}

/// The places at which two walls whose axes miss each other touch all the same: their nearest ends if those are
/// within the walls' thickness, else an end that is that near the other axis.
fn touching_places([first, second]: [&Member; 2]) -> Option<[JoinAt; 2]> {
    let corner = |[a, b]: [usize; 2]| NearMiss {
        distance: (first.tips[a] - second.tips[b]).norm(),
        at: [ENDS[a], ENDS[b]],
    };
    let corners = [[0, 0], [0, 1], [1, 0], [1, 1]].map(corner);

    let to_axis = |tip: Vec2, host: &Member| match host.project(tip) {
        foot if is_on_axis(host, foot.along, SNAP) => foot.distance,
        _ => f64::INFINITY,
    };
    let tees = (0..2).flat_map(|end| {
        [
            NearMiss {
                distance: to_axis(first.tips[end], second),
                at: [ENDS[end], JoinAt::Path],
            },
            NearMiss {
                distance: to_axis(second.tips[end], first),
                at: [JoinAt::Path, ENDS[end]],
            },
        ]
    });

    nearest(corners, first.reach().hypot(second.reach()))
        .or_else(|| nearest(tees, first.reach().max(second.reach())))
}

/// A place on each of two axes, and how far apart they are.
struct NearMiss {
    distance: f64,
    at: [JoinAt; 2],
}

fn nearest(misses: impl IntoIterator<Item = NearMiss>, range: f64) -> Option<[JoinAt; 2]> {
    let in_range = misses
        .into_iter()
        .filter(|miss| miss.distance <= range + SNAP);
    let nearest = in_range.min_by(|a, b| a.distance.total_cmp(&b.distance))?;
    Some(nearest.at)
}

/// Whether two contacts are about the same junction of the same pair.
pub(super) fn supersedes(new: &Contact, known: &Contact) -> bool {
    let shares_an_end =
        (0..2).any(|side| new.at[side] == known.at[side] && new.at[side].end().is_some());
    new.other == known.other && (shares_an_end || new.at == known.at)
}
