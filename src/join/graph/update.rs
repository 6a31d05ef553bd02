//! Keeps the graph up to date as single walls change, and tells whose trim that may change.

use std::collections::BTreeSet;

use super::{JoinGraph, SlotOf, WallLinks, drawn_box};
use crate::geometry::Bounds;
use crate::join::JoinAt;
use crate::join::contact::{Contact, ENDS};
use crate::join::member::Member;
use crate::join::node::End;
use crate::join::thresholds::{SCENE_RANGE, SNAP};
use crate::wall::Wall;

/// A wall takes notice of what comes within a snap of it. Twice that is safe from rounding.
const TOUCH_RANGE: f64 = 2.0 * SNAP;

/// What an update has reached so far.
#[derive(Default)]
struct Disturbance {
    /// The walls whose links may have changed.
    walls: BTreeSet<usize>,
    /// The ends that may have moved.
    ends: Vec<End>,
    /// Boxes around all that may have come, gone or moved.
    places: Vec<Bounds>,
}

impl JoinGraph {
    /// Takes in that the walls in `slots` are new, changed or (where `wall_in` gives none) gone.
    /// Of one that is not reshaped, only the joins have changed. Gives the slots whose trim may have changed.
    pub fn update<'a>(
        &mut self,
        slots: &[usize],
        is_reshaped: impl Fn(usize) -> bool,
        wall_in: impl Fn(usize) -> Option<&'a Wall>,
        slot_of: SlotOf,
        is_far_sighted: impl Fn(usize) -> bool,
    ) -> BTreeSet<usize> {
        self.forget_nodes();
        let changed = BTreeSet::from_iter(slots.iter().copied());
        let count = changed
            .last()
            .map_or(0, |slot| slot + 1)
            .max(self.members.len());
        self.members.resize(count, None);
        self.links.resize(count, WallLinks::default());

        let mut reached = Disturbance::default();
        for &slot in &changed {
            self.note_member(slot, &mut reached);
            if is_reshaped(slot) {
                self.replace_member(slot, wall_in(slot));
            }
        }
        self.add_new_neighbours(&changed, &wall_in, slot_of, &mut reached.walls);

        let relinked = std::mem::take(&mut reached.walls);
        for &slot in &relinked {
            let links = wall_in(slot).map(|wall| self.link(slot, &wall.id, slot_of));
            self.replace_links(slot, links.unwrap_or_default(), &changed, &mut reached);
        }
        debug_assert!(relinked.iter().all(|&slot| self.is_mirrored(slot)));
        reached.walls = relinked;

        reached
            .places
            .extend(changed.iter().filter_map(|&slot| self.bounds(slot)));
        self.walls_in_sight_of(reached, is_far_sighted)
    }

    /// Notes where the wall in a slot is and whom it meets.
    fn note_member(&self, slot: usize, reached: &mut Disturbance) {
        reached.walls.insert(slot);
        reached.walls.extend(self.links[slot].others());
        reached.walls.extend(&self.links[slot].off);
        reached.places.extend(self.bounds(slot));
    }

    fn replace_member(&mut self, slot: usize, wall: Option<&Wall>) {
        let member = wall.and_then(|wall| Member::new(wall, &self.source));
        self.has_projections |= wall.is_some_and(|it| !it.projections.is_empty());
        self.index.set(slot, member.as_ref().map(drawn_box));
        self.members[slot] = member;
    }

    /// Adds the walls that the changed ones meet in their new places, or are named with.
    fn add_new_neighbours<'a>(
        &self,
        changed: &BTreeSet<usize>,
        wall_in: impl Fn(usize) -> Option<&'a Wall>,
        slot_of: SlotOf,
        walls: &mut BTreeSet<usize>,
    ) {
        for &slot in changed {
            if let Some(wall) = wall_in(slot) {
                walls.extend(self.link(slot, &wall.id, slot_of).others());
                walls.extend(self.named_with(&wall.id).filter_map(slot_of));
            }
        }

        // Where an explicit join meets a wall depends on that wall's other joins.
        let named: Vec<usize> = walls
            .iter()
            .filter_map(|&slot| wall_in(slot))
            .flat_map(|wall| self.named_with(&wall.id))
            .filter_map(slot_of)
            .collect();
        walls.extend(named);
    }

    /// The ids of the walls that explicit joins name together with this one.
    fn named_with<'a>(&'a self, id: &'a str) -> impl Iterator<Item = &'a str> {
        let named = self.requests(id).iter().flat_map(|join| &join.walls);
        named.map(String::as_str).filter(move |other| *other != id)
    }

    fn replace_links(
        &mut self,
        slot: usize,
        links: WallLinks,
        changed: &BTreeSet<usize>,
        reached: &mut Disturbance,
    ) {
        let before = std::mem::replace(&mut self.links[slot], links);
        self.fit_box(slot, before.extent());
        self.add_moved_ends(slot, &before, changed, &mut reached.ends);

        // All along a wall, its neighbours see it from end to end, so their rounding depends on both.
        let after = &self.links[slot];
        if let Some(wall) = self.find_member(slot)
            && before.end_ranges != after.end_ranges
        {
            let both = wall
                .bounds(before.extent())
                .union(&wall.bounds(after.extent()));
            reached.places.push(both);
        }
    }

    /// Adds the ends that the new links of a wall may have moved: its own, and those that run into it.
    fn add_moved_ends(
        &self,
        slot: usize,
        before: &WallLinks,
        changed: &BTreeSet<usize>,
        ends: &mut Vec<End>,
    ) {
        let after = &self.links[slot];
        let key = |contact: &Contact| (contact.other, contact.at, contact.spans);
        for (end, place) in ENDS.into_iter().enumerate() {
            let old = before.at(place);
            let new = after.at(place);
            let has_same_contacts = old.iter().map(key).eq(new.iter().map(key));
            if !has_same_contacts || new.iter().any(|it| changed.contains(&it.other)) {
                ends.push(End::new(slot, end));
            }
        }

        if before.extent() != after.extent() {
            ends.extend(after.at(JoinAt::Path).iter().filter_map(Contact::other_end));
        }
    }

    /// The walls that were reached, and all that look at a place where something has changed.
    fn walls_in_sight_of(
        &self,
        reached: Disturbance,
        is_far_sighted: impl Fn(usize) -> bool,
    ) -> BTreeSet<usize> {
        let Disturbance {
            mut walls,
            ends,
            mut places,
        } = reached;
        for End { slot, end } in self.linked_ends(ends) {
            let range = self.links[slot].end_ranges[end];
            places.extend(self.find_member(slot).map(|wall| wall.bounds(range)));
        }
        if !self.is_automatic {
            // Who yields to whom then depends on the joins of the neighbours too.
            places.extend(walls.iter().filter_map(|&slot| self.bounds(slot)));
        }

        for place in &places {
            walls.extend(self.near(place, TOUCH_RANGE));
            let around = self.near(place, SCENE_RANGE).into_iter();
            walls.extend(around.filter(|&slot| is_far_sighted(slot)));
        }
        walls
    }

    /// These ends, and all that meet them end to end, however indirectly.
    fn linked_ends(&self, mut open: Vec<End>) -> BTreeSet<End> {
        let mut found = BTreeSet::new();
        while let Some(next) = open.pop() {
            if found.insert(next) {
                let contacts = self.links[next.slot].at(ENDS[next.end]);
                open.extend(contacts.iter().filter_map(Contact::other_end));
            }
        }
        found
    }
}
