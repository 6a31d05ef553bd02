//! The joins know only plain walls. So each leg of a path is a member of its own, with a number of its own.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use super::joining::{Meeting, meetings};
use crate::geometry::Tolerance;
use crate::join::{Join, JoinAt, JoinKind};
use crate::layout::Track;
use crate::wall::Wall;

/// From slots to members, and back. Members are in the order of their walls, on which crossings depend.
#[derive(Clone, Debug, Default)]
pub(super) struct Numbering {
    /// By slot, where its members stop. Each slot past the end has one, so a model without paths needs none.
    stops: Vec<usize>,
}

impl Numbering {
    pub fn of(walls: &[Wall]) -> Self {
        let last_path = walls.iter().rposition(|wall| !wall.legs.is_empty());
        let mut count = 0;
        let stop = |wall: &Wall| {
            count += wall.legs.len().max(1);
            count
        };
        let stops = walls[..last_path.map_or(0, |slot| slot + 1)]
            .iter()
            .map(stop)
            .collect();
        Self { stops }
    }

    /// A wall may have fewer legs by now, and then leaves some unused.
    #[inline]
    pub fn members(&self, slot: usize) -> Range<usize> {
        self.first_member(slot)..self.first_member(slot + 1)
    }

    #[inline]
    fn first_member(&self, slot: usize) -> usize {
        let Some(before) = slot.checked_sub(1) else {
            return 0;
        };
        match self.stops.get(before) {
            Some(&stop) => stop,
            None => self.stops.last().unwrap_or(&0) + slot - self.stops.len(),
        }
    }

    /// The slot of a member, and which of its legs it is.
    #[inline]
    pub fn owner(&self, member: usize) -> (usize, usize) {
        let numbered = *self.stops.last().unwrap_or(&0);
        let slot = match member.checked_sub(numbered) {
            Some(beyond) => self.stops.len() + beyond,
            None => self.stops.partition_point(|&stop| stop <= member),
        };
        (slot, member - self.members(slot).start)
    }
}

impl Wall {
    /// Its legs, or if it has none the wall itself.
    #[inline]
    pub(crate) fn members(&self) -> &[Self] {
        match self.legs.is_empty() {
            true => std::slice::from_ref(self),
            false => &self.legs,
        }
    }

    /// A place on a member, as a place on its whole wall.
    pub(super) fn place_on_whole(&self, at: JoinAt) -> JoinAt {
        let legs = self.leg.as_ref().zip(at.end());
        match legs.is_some_and(|(leg, end)| leg.goes_on[end]) {
            true => JoinAt::Path,
            false => at,
        }
    }
}

/// The members of all walls. Without paths those are the walls themselves, which are then not copied.
pub(super) fn flattened(walls: &[Wall]) -> Cow<'_, [Wall]> {
    match walls.iter().all(|wall| wall.legs.is_empty()) {
        true => Cow::Borrowed(walls),
        false => walls.iter().flat_map(Wall::members).cloned().collect(),
    }
}

/// The number of each leg, by its id.
pub(super) fn legs_by_id(members: &[Wall]) -> HashMap<&str, usize> {
    let legs = members
        .iter()
        .enumerate()
        .filter(|(_, it)| it.leg.is_some());
    legs.map(|(member, leg)| (leg.id.as_str(), member))
        .collect()
}

/// An explicit join of two walls, as joins of those of their members that meet.
pub(super) fn joins_of_members(join: &Join, walls: [&Wall; 2], tolerance: Tolerance) -> Vec<Join> {
    let [firsts, seconds] = [0, 1].map(|side| {
        let members = walls[side].members();
        match join.at.map(|at| at[side]) {
            Some(JoinAt::Start) => &members[..1],
            Some(JoinAt::End) => &members[members.len() - 1..],
            _ => members,
        }
    });
    let between = |first: &Wall, second: &Wall, at: Option<[JoinAt; 2]>| Join {
        walls: [first.id.clone(), second.id.clone()],
        at,
        ..join.clone()
    };

    // A join that is off names no places on members: it parts them wherever they meet.
    let names_places = join.at.is_some() && join.kind != JoinKind::Off;
    let of_meeting = |meeting: &Meeting| {
        // Legs of one path meet each other too, but have no place in both lists.
        let first = firsts.get(meeting.walls[0])?;
        let second = &seconds[meeting.walls[1].checked_sub(firsts.len())?];
        Some(between(first, second, names_places.then_some(meeting.at)))
    };
    let found = meetings(&[firsts, seconds].concat(), tolerance);
    let joins: Vec<Join> = found.iter().filter_map(of_meeting).collect();
    if !joins.is_empty() {
        return joins;
    }

    // The join is to make them meet.
    let pairs = firsts
        .iter()
        .flat_map(|first| seconds.iter().map(move |second| [first, second]));
    let nearest = pairs.min_by(|a, b| gap(*a).total_cmp(&gap(*b)));
    Vec::from_iter(nearest.map(|[first, second]| between(first, second, join.at)))
}

/// How near an end of one comes to the other's axis.
fn gap(walls: [&Wall; 2]) -> f64 {
    let [Some(first), Some(second)] = walls.map(Track::in_model) else {
        return f64::MAX;
    };
    let gaps = [0, 1].map(|end| {
        first
            .distance_to(second.tip(end))
            .min(second.distance_to(first.tip(end)))
    });
    gaps[0].min(gaps[1])
}
