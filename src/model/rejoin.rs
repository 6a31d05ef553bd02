//! Joins a reshaped wall from IFC and its neighbours again.
//!
//! Such walls have their joins in their stored ends. Those ends are freed where the wall met a neighbour or meets
//! one now, and each meeting becomes an explicit join. The neighbours' other ends stay as they were stored.

use std::collections::{BTreeMap, BTreeSet};

use super::Model;
use super::imported::has_moved;
use super::joining::{Meeting, meetings};
use super::patch::{Applied, Patch};
use super::query::extent;
use crate::join::{Join, JoinAt, JoinKind};
use crate::layout::Track;
use crate::wall::Wall;

/// In thicknesses. The mitres of a shorter wall may meet.
const SHORT: f64 = 2.0;

/// Walls from IFC whose shape an edit changes.
pub(super) struct Reshaping {
    /// By slot, as they were.
    walls: BTreeMap<usize, Wall>,
    earlier_meetings: Vec<Meeting>,
}

/// A wall's slot, and a place on it.
type Place = (usize, JoinAt);

type Walls = BTreeMap<usize, Option<Box<Wall>>>;

impl Model {
    /// `None` if these walls reshape no wall from IFC.
    pub(super) fn before_reshaping(
        &mut self,
        walls: &BTreeMap<usize, Box<Wall>>,
    ) -> Option<Reshaping> {
        let reshaped = |slot: usize, wall: &Wall| {
            let (current, _) = self.as_given(slot)?;
            let original = wall.step_id.and_then(|_| self.original(slot));
            let earlier = match &original {
                Some(original) => original.editable(current),
                None => Some(current).filter(|it| self.is_joined_to_imported(it))?,
            };
            (wall.is_layered() && !joins_alike(earlier, wall)).then(|| (slot, earlier.clone()))
        };
        let walls: BTreeMap<usize, Wall> = walls
            .iter()
            .filter_map(|(&slot, wall)| reshaped(slot, wall))
            .collect();
        (!walls.is_empty()).then(|| Reshaping {
            earlier_meetings: self.meetings_near(walls.keys().copied()),
            walls,
        })
    }

    /// Such a wall, as the second half of a split one, is joined again as its neighbours are.
    fn is_joined_to_imported(&self, wall: &Wall) -> bool {
        let ids = self.joins.of(&wall.id).flat_map(|(_, join)| &join.walls);
        let mut slots = ids.filter_map(|id| self.slot_of(id));
        slots.any(|slot| self.walls[slot].step_id.is_some())
    }

    /// What joins the reshaped walls, once they are in the model.
    pub(super) fn rejoin(
        &mut self,
        Reshaping {
            walls,
            earlier_meetings,
        }: &Reshaping,
    ) -> Patch {
        let partners = earlier_meetings
            .iter()
            .filter(|it| it.walls.iter().any(|slot| walls.contains_key(slot)));
        let meetings = self.meetings_near(
            walls
                .keys()
                .copied()
                .chain(partners.flat_map(|meeting| meeting.walls)),
        );

        // The two junctions of a short neighbour run into each other, so both are made anew.
        let has_edited = |it: &&Meeting| it.walls.iter().any(|slot| walls.contains_key(slot));
        let beside = meetings.iter().filter(has_edited).flat_map(|it| it.walls);
        let short = beside.filter(|&slot| is_short(&self.walls[slot]));
        let reshaped: BTreeSet<usize> = walls.keys().copied().chain(short).collect();
        let is_reshaped = |it: &&Meeting| it.walls.iter().any(|slot| reshaped.contains(slot));

        let freed: BTreeSet<Place> = earlier_meetings
            .iter()
            .chain(&meetings)
            .filter(is_reshaped)
            .flat_map(places)
            .collect();
        // A third wall at a freed end has lost its join there too.
        let is_at_freed_end = |meeting: &Meeting| {
            places(meeting).any(|it| it.1 != JoinAt::Path && freed.contains(&it))
        };
        let made: Vec<&Meeting> = meetings
            .iter()
            .filter(|it| is_reshaped(it) || is_at_freed_end(it))
            .collect();

        let all = earlier_meetings
            .iter()
            .filter(is_reshaped)
            .chain(made.iter().copied());
        let parted: BTreeSet<[usize; 2]> = all.map(|meeting| sorted(meeting.walls)).collect();
        let mut patch = Patch {
            walls: self.with_free_ends(&freed, &parted),
            ..Patch::default()
        };
        for (&slot, earlier) in walls {
            for (number, join) in self
                .joins
                .of(&earlier.id)
                .filter(|(_, join)| join.kind != JoinKind::Off)
            {
                let is_of_pair = |meeting: &Meeting| self.is_between(join, meeting);
                let is_moved = match join
                    .at
                    .map(|at| at[usize::from(join.walls[0] != earlier.id)])
                {
                    Some(JoinAt::Start) => has_moved(earlier, &self.walls[slot], 0),
                    Some(JoinAt::End) => has_moved(earlier, &self.walls[slot], 1),
                    _ => earlier.axis != self.walls[slot].axis,
                };
                // Left in place, it would extend the wall to where it was.
                if !meetings.iter().any(is_of_pair)
                    && (is_moved || earlier_meetings.iter().any(is_of_pair))
                {
                    patch.joins.insert(number, None);
                }
            }
        }
        self.add_joins(&made, &mut patch);
        patch
    }

    /// Makes the junctions of these walls from IFC anew, as they are, so that they are joins and no longer shapes.
    pub(super) fn loosen(&mut self, slots: &[usize]) -> Applied {
        let stored = |&slot: &usize| {
            Some((
                slot,
                self.original(slot)?
                    .editable(self.as_given(slot)?.0)
                    .clone(),
            ))
        };
        let walls: BTreeMap<usize, Wall> = slots.iter().filter_map(stored).collect();
        if walls.is_empty() {
            return Applied::default();
        }

        let earlier_meetings = self.meetings_near(walls.keys().copied());
        let patch = self.rejoin(&Reshaping {
            walls,
            earlier_meetings,
        });
        self.apply(patch)
    }

    /// Those of two walls that are from IFC, with the ends at which they meet freed.
    pub(super) fn freed_for_join(&mut self, slots: [usize; 2]) -> Walls {
        if slots.iter().all(|&slot| self.walls[slot].step_id.is_none()) {
            return Walls::new();
        }
        let meetings = self.meetings_among(&slots);
        let freed = meetings
            .iter()
            .flat_map(places)
            .chain(slots.map(|slot| (slot, JoinAt::Path)));
        self.with_free_ends(&freed.collect(), &[sorted(slots)].into())
    }

    /// The walls from IFC that change when they are made parametric and these ends are freed. The two of each
    /// of the `pairs` lose the notches that they have for each other.
    fn with_free_ends(&mut self, places: &BTreeSet<Place>, pairs: &BTreeSet<[usize; 2]>) -> Walls {
        let slots = places
            .iter()
            .map(|(slot, _)| *slot)
            .chain(pairs.iter().flatten().copied());
        let slots: BTreeSet<usize> = slots.collect();
        let freed = |slot: usize| {
            let (original, (current, _)) = (self.keep_original(slot)?, self.as_given(slot)?);
            let mut wall = original.editable(current).clone();
            for (end, at) in [JoinAt::Start, JoinAt::End].into_iter().enumerate() {
                if places.contains(&(slot, at)) {
                    original.free_end(&mut wall, end, &self.options.tolerance);
                }
            }
            for [first, second] in pairs.iter().filter(|pair| pair.contains(&slot)) {
                original.close_notches(&mut wall, first + second - slot);
            }
            (wall != *current).then(|| (slot, Some(Box::new(wall))))
        };
        slots.into_iter().filter_map(freed).collect()
    }

    /// Gives each meeting an explicit join. A pair that has one keeps its kind and its priorities.
    fn add_joins(&self, meetings: &[&Meeting], patch: &mut Patch) {
        let mut unused = self.joins.next_number()..;
        let pairs: BTreeSet<[usize; 2]> = meetings
            .iter()
            .map(|meeting| sorted(meeting.walls))
            .collect();
        for pair in pairs {
            let ids = pair.map(|slot| self.walls[slot].id.as_str());
            let (numbers, earlier): (Vec<usize>, Vec<&Join>) = self.joins.between(ids).unzip();
            let is_layered =
                |slot: &usize| patch.walls.contains_key(slot) || self.walls[*slot].is_layered();
            let holds_anywhere = |join: &&Join| join.at.is_none() || join.kind == JoinKind::Off;
            if earlier.first().map_or(self.auto_joins, holds_anywhere)
                || !pair.iter().any(is_layered)
            {
                continue;
            }
            patch
                .joins
                .extend(numbers.iter().map(|&number| (number, None)));
            let of_pair = meetings
                .iter()
                .filter(|meeting| sorted(meeting.walls) == pair);
            for (meeting, number) in of_pair.zip(numbers.iter().copied().chain(&mut unused)) {
                let [first, second] = meeting.walls.map(|slot| &self.walls[slot].id);
                let join = earlier
                    .first()
                    .map_or_else(|| Join::new(first, second), |&join| join.clone());
                let turn = usize::from(join.walls[0] != *first);
                patch.joins.insert(
                    number,
                    Some(join.at(meeting.at[turn], meeting.at[1 - turn])),
                );
            }
        }
    }

    /// The meetings among these walls and those near them that are from IFC or have explicit joins, as the
    /// second half of a split wall has.
    fn meetings_near(&mut self, slots: impl Iterator<Item = usize>) -> Vec<Meeting> {
        let mut near = BTreeSet::new();
        for slot in slots {
            let bounds = self.built[slot].as_ref().and_then(extent);
            let reach = bounds.map(|bounds| bounds.grown(self.walls[slot].usage.thickness()));
            near.extend(
                reach
                    .iter()
                    .flat_map(|reach| self.extents().meeting(reach))
                    .chain([slot]),
            );
        }
        // A join can name only the first wall of an id.
        near.retain(|&slot| {
            let wall = &self.walls[slot];
            let is_tied = wall.step_id.is_some() || self.joins.of(&wall.id).next().is_some();
            is_tied && self.slot_of(&wall.id) == Some(slot)
        });
        self.meetings_among(&Vec::from_iter(near))
    }

    /// Where these walls would meet if all their ends were free.
    fn meetings_among(&mut self, slots: &[usize]) -> Vec<Meeting> {
        for &slot in slots {
            self.keep_original(slot);
        }
        let walls: Vec<Wall> = slots.iter().map(|&it| self.with_ends_freed(it)).collect();
        let in_model = |meeting: Meeting| Meeting {
            walls: meeting.walls.map(|place| slots[place]),
            ..meeting
        };
        meetings(&walls, self.options.tolerance)
            .into_iter()
            .map(in_model)
            .collect()
    }

    /// The wall in a slot, without what a file stored for its ends.
    pub(super) fn with_ends_freed(&self, slot: usize) -> Wall {
        let Some(original) = self.original(slot) else {
            return self.walls[slot].clone();
        };
        let mut wall = original.described(&self.walls[slot], &self.options.tolerance);
        (0..2).for_each(|end| original.free_end(&mut wall, end, &self.options.tolerance));
        wall
    }

    fn is_between(&self, join: &Join, meeting: &Meeting) -> bool {
        meeting
            .walls
            .iter()
            .all(|&slot| join.walls.contains(&self.walls[slot].id))
    }
}

fn places(meeting: &Meeting) -> impl Iterator<Item = Place> + use<> {
    meeting.walls.into_iter().zip(meeting.at)
}

fn is_short(wall: &Wall) -> bool {
    Track::in_model(wall).is_some_and(|it| it.length < SHORT * wall.usage.thickness())
}

fn sorted([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

/// Whether two walls have the same place, heights and build-up.
fn joins_alike(a: &Wall, b: &Wall) -> bool {
    let layers = |wall: &Wall| {
        wall.usage
            .layers
            .iter()
            .map(|it| (it.thickness, it.priority))
            .collect::<Vec<_>>()
    };
    (a.axis, a.base, a.height, a.slant, a.placement)
        == (b.axis, b.base, b.height, b.slant, b.placement)
        && (a.usage.offset, a.usage.direction, &a.follows)
            == (b.usage.offset, b.usage.direction, &b.follows)
        && layers(a) == layers(b)
}
