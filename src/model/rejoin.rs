//! Joins a reshaped wall from IFC and its neighbours again.
//!
//! Such walls have their joins in their stored ends. Those ends are freed where the wall met a neighbour or meets
//! one now, and each meeting becomes an explicit join. The neighbours' other ends stay as they were stored.

use std::collections::{BTreeMap, BTreeSet};

use super::Model;
use super::carrying::has_moved;
use super::joining::{Meeting, meetings};
use super::patch::{Applied, ModelPatch};
use super::query::extent;
use crate::join::{Join, JoinAt, JoinKind};
use crate::layout::Track;
use crate::wall::{Layer, Wall};

/// In thicknesses. The mitres of a shorter wall may meet.
const SHORT: f64 = 2.0;

/// Walls from IFC whose shape an edit changes.
pub(super) struct Reshaping {
    /// By slot, as they were.
    walls: BTreeMap<usize, Wall>,
    earlier_meetings: Vec<Meeting>,
}

/// A place on the wall in a slot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct WallPlace {
    slot: usize,
    at: JoinAt,
}

type Walls = BTreeMap<usize, Option<Box<Wall>>>;

impl Model {
    /// `None` if these walls reshape no wall from IFC.
    pub(super) fn before_reshaping(
        &mut self,
        walls: &BTreeMap<usize, Box<Wall>>,
    ) -> Option<Reshaping> {
        let walls = walls
            .iter()
            .filter_map(|(&slot, wall)| Some((slot, self.earlier_shape(slot, wall)?)))
            .collect();
        self.reshaping(walls)
    }

    /// The wall in a slot as it is, if `wall` would join otherwise, and either is from IFC or is joined to one that is.
    fn earlier_shape(&self, slot: usize, wall: &Wall) -> Option<Wall> {
        let (current, _) = self.as_given(slot)?;
        let original = wall.step_id.and_then(|_| self.original(slot));
        let earlier = match &original {
            Some(original) => original.editable(current),
            None if self.is_joined_to_imported(current) => current,
            None => return None,
        };
        (wall.is_layered() && !joins_alike(earlier, wall)).then(|| earlier.clone())
    }

    /// Notes where these walls meet others. `None` if there are no walls.
    fn reshaping(&mut self, walls: BTreeMap<usize, Wall>) -> Option<Reshaping> {
        if walls.is_empty() {
            return None;
        }
        let earlier_meetings = self.meetings_near(walls.keys().copied());
        Some(Reshaping {
            walls,
            earlier_meetings,
        })
    }

    /// Such a wall, as the second half of a split one, is joined again as its neighbours are.
    fn is_joined_to_imported(&self, wall: &Wall) -> bool {
        let ids = self.joins.of(&wall.id).flat_map(|(_, join)| &join.walls);
        let mut slots = ids.filter_map(|id| self.slot_of(id));
        slots.any(|slot| self.walls[slot].step_id.is_some())
    }

    /// What joins the reshaped walls, once they are in the model.
    pub(super) fn rejoin(&mut self, reshaping: &Reshaping) -> ModelPatch {
        let Reshaping {
            walls,
            earlier_meetings,
        } = reshaping;
        let edited = || walls.keys().copied();
        let is_edited = |it: &&Meeting| it.walls.iter().any(|slot| walls.contains_key(slot));

        // A neighbour that the wall has left has a freed end, at which it may meet others.
        let partners = earlier_meetings
            .iter()
            .filter(is_edited)
            .flat_map(|it| it.walls);
        let meetings = self.meetings_near(edited().chain(partners));

        // The two junctions of a short neighbour run into each other, so both are made anew.
        let beside = meetings.iter().filter(is_edited).flat_map(|it| it.walls);
        let short = beside.filter(|&slot| is_short(&self.walls[slot]));
        let reshaped: BTreeSet<usize> = edited().chain(short).collect();
        let is_reshaped = |it: &&Meeting| it.walls.iter().any(|slot| reshaped.contains(slot));

        let then_and_now = earlier_meetings.iter().chain(&meetings);
        let freed: BTreeSet<WallPlace> =
            then_and_now.filter(is_reshaped).flat_map(places).collect();

        // A third wall at a freed end has lost its join there too.
        let is_freed_end = |place: WallPlace| place.at != JoinAt::Path && freed.contains(&place);
        let is_made_anew = |it: &&Meeting| is_reshaped(it) || places(it).any(is_freed_end);
        let made: Vec<&Meeting> = meetings.iter().filter(is_made_anew).collect();

        // Each pair that is parted or joined anew loses the notches that the file stored for it.
        let undone = earlier_meetings.iter().filter(is_reshaped);
        let pairs = undone
            .chain(made.iter().copied())
            .map(|it| sorted(it.walls));
        let mut patch = ModelPatch {
            walls: self.with_free_ends(&freed, &pairs.collect()),
            ..ModelPatch::default()
        };

        self.drop_stale_joins(reshaping, &meetings, &mut patch);
        self.add_joins(&made, &mut patch);
        patch
    }

    /// Drops each explicit join of a reshaped wall whose two walls no longer meet, if they did or its place has moved.
    /// Left in place, it would extend the wall to where it was.
    fn drop_stale_joins(
        &self,
        reshaping: &Reshaping,
        meetings: &[Meeting],
        patch: &mut ModelPatch,
    ) {
        for (&slot, earlier) in &reshaping.walls {
            let wall = &self.walls[slot];
            for (number, join) in self.joins.of(&earlier.id) {
                let is_among = |list: &[Meeting]| list.iter().any(|it| self.is_between(join, it));
                if join.kind == JoinKind::Off || is_among(meetings) {
                    continue;
                }

                let is_moved = match join.place_of(&earlier.id).and_then(JoinAt::end) {
                    Some(end) => has_moved(earlier, wall, end),
                    None => earlier.axis != wall.axis,
                };
                if is_moved || is_among(&reshaping.earlier_meetings) {
                    patch.joins.insert(number, None);
                }
            }
        }
    }

    /// Makes the junctions of these walls from IFC anew, as they are, so that they are joins and no longer shapes.
    pub(super) fn loosen(&mut self, slots: &[usize]) -> Applied {
        let stored = |&slot: &usize| {
            let original = self.original(slot)?;
            let (current, _) = self.as_given(slot)?;
            Some((slot, original.editable(current).clone()))
        };
        let walls = slots.iter().filter_map(stored).collect();

        let Some(reshaping) = self.reshaping(walls) else {
            return Applied::default();
        };
        let patch = self.rejoin(&reshaping);
        self.apply(patch)
    }

    /// Those of two walls that are from IFC, with the ends at which they meet freed.
    pub(super) fn freed_for_join(&mut self, slots: [usize; 2]) -> Walls {
        if slots.iter().all(|&slot| self.walls[slot].step_id.is_none()) {
            return Walls::new();
        }

        let meetings = self.meetings_among(&slots);
        let paths = slots.map(|slot| WallPlace {
            slot,
            at: JoinAt::Path,
        });
        let freed = meetings.iter().flat_map(places).chain(paths);
        self.with_free_ends(&freed.collect(), &[sorted(slots)].into())
    }

    /// The walls from IFC that change when they are made parametric and these ends are freed. The two of each
    /// of the `pairs` lose the notches that they have for each other.
    fn with_free_ends(
        &mut self,
        places: &BTreeSet<WallPlace>,
        pairs: &BTreeSet<[usize; 2]>,
    ) -> Walls {
        let with_places = places.iter().map(|place| place.slot);
        let slots: BTreeSet<usize> = with_places.chain(pairs.iter().flatten().copied()).collect();

        let freed = |slot: usize| {
            let original = self.keep_original(slot)?;
            let (current, _) = self.as_given(slot)?;
            let mut wall = original.editable(current).clone();
            for (end, at) in [JoinAt::Start, JoinAt::End].into_iter().enumerate() {
                if places.contains(&WallPlace { slot, at }) {
                    original.free_end(&mut wall, end, &self.options.tolerance);
                }
            }
            for &[first, second] in pairs.iter().filter(|pair| pair.contains(&slot)) {
                let other = if first == slot { second } else { first };
                original.close_notches(&mut wall, other);
            }
            (wall != *current).then(|| (slot, Some(Box::new(wall))))
        };
        slots.into_iter().filter_map(freed).collect()
    }

    /// Gives each meeting an explicit join. A pair that has one keeps its kind and its priorities.
    fn add_joins(&self, meetings: &[&Meeting], patch: &mut ModelPatch) {
        let mut unused = self.joins.next_number()..;
        let pairs: BTreeSet<[usize; 2]> = meetings.iter().map(|it| sorted(it.walls)).collect();
        for pair in pairs {
            let ids = pair.map(|slot| self.walls[slot].id.as_str());
            let (numbers, earlier): (Vec<usize>, Vec<&Join>) = self.joins.between(ids).unzip();
            let template = earlier.first().copied();

            // What already holds wherever the two meet needs no places, and two bodies cannot be joined.
            let holds_anywhere = |join: &Join| join.at.is_none() || join.kind == JoinKind::Off;
            let is_layered =
                |slot: &usize| patch.walls.contains_key(slot) || self.walls[*slot].is_layered();
            if template.map_or(self.auto_joins, holds_anywhere) || !pair.iter().any(is_layered) {
                continue;
            }

            // The new joins take the numbers of the old, as far as those go.
            patch
                .joins
                .extend(numbers.iter().map(|&number| (number, None)));
            let numbers = numbers.into_iter().chain(&mut unused);
            let of_pair = meetings.iter().filter(|it| sorted(it.walls) == pair);
            for (meeting, number) in of_pair.zip(numbers) {
                patch
                    .joins
                    .insert(number, Some(self.join_at(meeting, template)));
            }
        }
    }

    /// A join at the places of a meeting. It is otherwise like `template`, whichever wall that names first.
    fn join_at(&self, meeting: &Meeting, template: Option<&Join>) -> Join {
        let [first, second] = meeting.walls.map(|slot| &self.walls[slot].id);
        let mut join = template.map_or_else(|| Join::new(first, second), Join::clone);

        // At a new crossing the wall that is listed first runs through, whichever was the host of the tee before.
        let crossing = [JoinAt::Path; 2];
        if meeting.at == crossing && join.at != Some(crossing) && join.side_of(first) == 1 {
            join.walls.reverse();
            join.priorities.reverse();
        }

        let side = join.side_of(first);
        join.at(meeting.at[side], meeting.at[1 - side])
    }

    /// The meetings among these walls and those near them that are from IFC or have explicit joins, as the
    /// second half of a split wall has.
    fn meetings_near(&mut self, slots: impl Iterator<Item = usize>) -> Vec<Meeting> {
        let mut near = BTreeSet::new();
        for slot in slots {
            near.insert(slot);
            if let Some(bounds) = self.built[slot].as_ref().and_then(extent) {
                let reach = bounds.grown(self.walls[slot].usage.thickness());
                near.extend(self.extents().meeting(&reach));
            }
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
        for end in 0..2 {
            original.free_end(&mut wall, end, &self.options.tolerance);
        }
        wall
    }

    fn is_between(&self, join: &Join, meeting: &Meeting) -> bool {
        meeting
            .walls
            .iter()
            .all(|&slot| join.walls.contains(&self.walls[slot].id))
    }
}

fn places(meeting: &Meeting) -> impl Iterator<Item = WallPlace> + use<> {
    let pairs = meeting.walls.into_iter().zip(meeting.at);
    pairs.map(|(slot, at)| WallPlace { slot, at })
}

fn is_short(wall: &Wall) -> bool {
    Track::in_model(wall).is_some_and(|it| it.length < SHORT * wall.usage.thickness())
}

fn sorted([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

/// Whether two walls have the same place, heights and build-up.
fn joins_alike(a: &Wall, b: &Wall) -> bool {
    let has_same_place = a.axis == b.axis && a.slant == b.slant && a.placement == b.placement;
    let has_same_heights = a.base == b.base && a.height == b.height && a.follows == b.follows;
    let has_same_side = a.usage.offset == b.usage.offset && a.usage.direction == b.usage.direction;

    // A material plays no part in a join.
    let key = |layer: &Layer| (layer.thickness, layer.priority);
    let [own, theirs] = [a, b].map(|wall| wall.usage.layers.iter().map(key));
    has_same_place && has_same_heights && has_same_side && own.eq(theirs)
}
