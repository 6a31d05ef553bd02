//! Which walls meet which, and where.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use smallvec::SmallVec;

use super::contact::{Cause, Contact, ENDS};
use super::explicit::{requested, supersedes};
use super::find::{self, Contacts};
use super::member::Member;
use super::node::End;
use super::thresholds::{SCENE_RANGE, SNAP};
use super::trim::Trim;
use super::{Join, JoinAt, JoinKind};
use crate::geometry::interval::{common, range_of, union, widened};
use crate::geometry::tolerance::HALF_SHARE;
use crate::geometry::{Bounds, BoxIndex, Tolerance, Vec2};
use crate::parallel;
use crate::wall::Wall;

/// How far beyond a wall its box in the index reaches, so that few joins make it grow.
const INDEX_MARGIN: f64 = 0.5;

/// The contacts of a list of walls, kept up to date as single walls change. Walls are known by their slots.
///
/// Invariant: two walls see their contacts alike, each the mirror of the other's.
#[derive(Clone, Debug)]
pub(crate) struct JoinGraph {
    pub(super) tolerance: Tolerance,
    is_automatic: bool,
    /// Some wall has projections, or has had. Most models are spared the search for them.
    pub(super) has_projections: bool,
    members: Vec<Option<Member>>,
    /// Each wall's box holds all that it can claim.
    index: BoxIndex,
    /// By the id of each wall that they name.
    requests: HashMap<String, Vec<Arc<Join>>>,
    links: Vec<Links>,
}

/// What a wall has to do with others.
#[derive(Clone, Debug, Default)]
pub(super) struct Links {
    /// Those at the start, those at the end, and then the rest, each in the order of the other walls.
    contacts: Contacts,
    /// Where in that list those at the start stop, and those at the end.
    stops: [u32; 2],
    /// By end: from where to where along the axis it may come to lie.
    pub end_ranges: [[f64; 2]; 2],
    /// By end: its axis meets another.
    is_anchored: [bool; 2],
    /// The walls that it was told not to join.
    pub off: Vec<usize>,
    /// The explicit joins that were not made, each with a warning.
    pub refusals: Vec<(Arc<Join>, String)>,
}

impl Links {
    /// From where to where along its axis the wall may lie once it is joined.
    #[inline]
    pub fn extent(&self) -> [f64; 2] {
        [self.end_ranges[0][0], self.end_ranges[1][1]]
    }

    #[inline]
    fn at(&self, at: JoinAt) -> &[Contact] {
        let [start, end] = [self.stops[0] as usize, self.stops[1] as usize];
        match at {
            JoinAt::Start => &self.contacts[..start],
            JoinAt::End => &self.contacts[start..end],
            JoinAt::Path => &self.contacts[end..],
        }
    }

    #[inline]
    fn with(&self, other: usize) -> impl Iterator<Item = &Contact> {
        // A path may have thousands, but an end has few.
        let (at_ends, path) = self.contacts.split_at(self.stops[1] as usize);
        let on_path = path[path.partition_point(|it| it.other < other)..]
            .iter()
            .take_while(move |it| it.other == other);
        at_ends
            .iter()
            .filter(move |contact| contact.other == other)
            .chain(on_path)
    }
}

/// Finds the slot of the wall with an id.
pub(crate) type SlotOf<'a> = &'a (dyn Fn(&str) -> Option<usize> + Sync);

impl JoinGraph {
    pub fn new(
        walls: &[Wall],
        is_automatic: bool,
        joins: Vec<Join>,
        tolerance: Tolerance,
        slot_of: SlotOf,
    ) -> Self {
        let mut requests = HashMap::<String, Vec<Arc<Join>>>::new();
        for join in joins.into_iter().map(Arc::new) {
            join.walls
                .iter()
                .for_each(|id| requests.entry(id.clone()).or_default().push(join.clone()));
        }
        // A body is built to become a member, so those that nothing can join are spared.
        let may_join =
            |wall: &Wall| is_automatic || wall.leg.is_some() || requests.contains_key(&wall.id);
        let members = parallel::map(walls, |_, wall| {
            may_join(wall).then(|| Member::new(wall, &tolerance))?
        });
        let boxes = members
            .iter()
            .enumerate()
            .filter_map(|(slot, member)| Some((slot, drawn_box(member.as_ref()?))));
        let index = BoxIndex::new(boxes);
        let mut graph = Self {
            tolerance,
            is_automatic,
            has_projections: walls.iter().any(|wall| !wall.projections.is_empty()),
            members,
            index,
            requests,
            links: Vec::new(),
        };
        graph.links = parallel::map(walls, |slot, wall| graph.link(slot, &wall.id, slot_of));
        (0..walls.len()).for_each(|slot| graph.fit_box(slot, [0.0; 2]));
        debug_assert!((0..walls.len()).all(|slot| graph.is_mirrored(slot)));
        graph
    }

    /// Everything that its junctions do to a wall.
    pub fn trim(&self, slot: usize) -> Trim {
        super::stage::trim(self, slot)
    }

    /// Takes in that the walls in `slots` are new, changed or (where `wall_in` gives none) gone.
    /// Gives the slots whose trim may have changed.
    pub fn update<'a>(
        &mut self,
        slots: &[usize],
        wall_in: impl Fn(usize) -> Option<&'a Wall>,
        slot_of: SlotOf,
        is_far_sighted: impl Fn(usize) -> bool,
    ) -> BTreeSet<usize> {
        let count = slots
            .iter()
            .fold(self.members.len(), |count, slot| count.max(slot + 1));
        self.members.resize(count, None);
        self.links.resize(count, Links::default());
        let changed = BTreeSet::from_iter(slots.iter().copied());
        let (mut near, mut places) = (changed.clone(), Vec::new());
        for &slot in &changed {
            near.extend(
                self.links[slot]
                    .contacts
                    .iter()
                    .map(|contact| contact.other),
            );
            near.extend(&self.links[slot].off);
            places.extend(self.bounds(slot));
            self.members[slot] = wall_in(slot).and_then(|wall| Member::new(wall, &self.tolerance));
            self.has_projections |= wall_in(slot).is_some_and(|it| !it.projections.is_empty());
            self.index
                .set(slot, self.members[slot].as_ref().map(drawn_box));
        }
        for (slot, wall) in changed
            .iter()
            .filter_map(|&slot| Some((slot, wall_in(slot)?)))
        {
            near.extend(
                self.link(slot, &wall.id, slot_of)
                    .contacts
                    .iter()
                    .map(|contact| contact.other),
            );
            near.extend(self.named_with(&wall.id).filter_map(slot_of));
        }
        // Where an explicit join meets a wall depends on that wall's other joins.
        let named = near
            .iter()
            .filter_map(|&slot| wall_in(slot))
            .flat_map(|wall| self.named_with(&wall.id));
        let named: Vec<usize> = named.filter_map(slot_of).collect();
        near.extend(named);
        let mut moved = Vec::new();
        for &slot in &near {
            let links = wall_in(slot)
                .map(|wall| self.link(slot, &wall.id, slot_of))
                .unwrap_or_default();
            let before = std::mem::replace(&mut self.links[slot], links);
            self.fit_box(slot, before.extent());
            moved.extend(self.moved_ends(slot, &before, &changed));
            // All along a wall, its neighbours see it from end to end, so their rounding depends on both.
            if let Some(wall) = self.members[slot]
                .as_ref()
                .filter(|_| before.end_ranges != self.links[slot].end_ranges)
            {
                places.push(
                    wall.bounds(before.extent())
                        .union(&wall.bounds(self.links[slot].extent())),
                );
            }
        }
        debug_assert!(near.iter().all(|&slot| self.is_mirrored(slot)));
        places.extend(changed.iter().filter_map(|&slot| self.bounds(slot)));
        for (slot, end) in self.linked_ends(moved) {
            places.extend(
                self.members[slot]
                    .iter()
                    .map(|wall| wall.bounds(self.links[slot].end_ranges[end])),
            );
        }
        if !self.is_automatic {
            // Who yields to whom then depends on the joins of the neighbours too.
            places.extend(near.iter().filter_map(|&slot| self.bounds(slot)));
        }
        for place in &places {
            near.extend(self.near(place, 2.0 * SNAP));
            near.extend(
                self.near(place, SCENE_RANGE)
                    .into_iter()
                    .filter(|&slot| is_far_sighted(slot)),
            );
        }
        near
    }

    /// The ends that the new links of a wall may have moved: its own, and those that run into it.
    fn moved_ends(&self, slot: usize, before: &Links, changed: &BTreeSet<usize>) -> Vec<End> {
        let (now, key) = (&self.links[slot], |contact: &Contact| {
            (contact.other, contact.at, contact.spans)
        });
        let has_moved = |&end: &usize| {
            let (old, new) = (before.at(ENDS[end]), now.at(ENDS[end]));
            !old.iter().map(key).eq(new.iter().map(key))
                || new.iter().any(|it| changed.contains(&it.other))
        };
        let stems = now
            .at(JoinAt::Path)
            .iter()
            .filter(|_| before.extent() != now.extent());
        let stems = stems.filter_map(|contact| Some((contact.other, contact.at[1].end()?)));
        (0..2)
            .filter(has_moved)
            .map(|end| (slot, end))
            .chain(stems)
            .collect()
    }

    /// These ends, and all that meet them end to end, however indirectly.
    fn linked_ends(&self, mut open: Vec<End>) -> BTreeSet<End> {
        let mut found = BTreeSet::new();
        while let Some((slot, end)) = open.pop() {
            if found.insert((slot, end)) {
                open.extend(
                    self.links[slot]
                        .at(ENDS[end])
                        .iter()
                        .filter_map(|it| Some((it.other, it.at[1].end()?))),
                );
            }
        }
        found
    }

    /// Replaces the explicit joins that name a wall. It takes an [`update`](Self::update) to apply them.
    pub fn set_requests(&mut self, id: &str, joins: Vec<Join>) {
        self.requests
            .insert(id.to_owned(), joins.into_iter().map(Arc::new).collect());
    }

    /// Each pair of walls that are joined, with the places where.
    pub fn connections(
        &self,
        slot: usize,
    ) -> impl Iterator<Item = (usize, [JoinAt; 2], Option<&Join>)> {
        let firsts = self.joined(slot).filter(|contact| contact.is_first);
        firsts.map(|contact| (contact.other, contact.at, contact.request.as_deref()))
    }

    /// The contacts of a wall that hold, but for those with walls that it is only drawn over.
    fn joined(&self, slot: usize) -> impl Iterator<Item = &Contact> {
        let contacts = self.links.get(slot).into_iter().flat_map(|it| &it.contacts);
        contacts.filter(move |it| it.cause != Cause::Along && self.holds(slot, it))
    }

    /// Each junction of a wall: the other wall, the places on both, the points on both axes, and whether this one is first.
    pub fn junctions(
        &self,
        slot: usize,
    ) -> impl Iterator<Item = (usize, [JoinAt; 2], [Vec2; 2], bool)> {
        self.joined(slot).map(move |contact| {
            let slots = [slot, contact.other];
            let points = [0, 1].map(|side| self.member(slots[side]).at(contact.along[side]).0);
            (contact.other, contact.at, points, contact.is_first)
        })
    }

    /// The warning for an explicit join of a wall that could not be made.
    #[cfg(feature = "ifc")]
    pub fn refusal(&self, slot: usize, join: &Join) -> Option<&str> {
        self.links[slot]
            .refusals
            .iter()
            .find(|(refused, _)| **refused == *join)
            .map(|(_, why)| why.as_str())
    }

    /// The explicit joins that name a wall.
    #[inline]
    pub fn requests(&self, id: &str) -> &[Arc<Join>] {
        if self.requests.is_empty() {
            &[]
        } else {
            self.requests.get(id).map_or(&[], Vec::as_slice)
        }
    }

    fn named_with<'a>(&'a self, id: &'a str) -> impl Iterator<Item = &'a str> {
        self.requests(id)
            .iter()
            .flat_map(|join| &join.walls)
            .map(String::as_str)
            .filter(move |other| *other != id)
    }

    #[inline]
    pub(super) fn find_member(&self, slot: usize) -> Option<&Member> {
        self.members[slot].as_ref()
    }

    /// The wall in a slot that the index or a contact names.
    #[inline]
    pub(super) fn member(&self, slot: usize) -> &Member {
        self.find_member(slot)
            .expect("only members are indexed and linked")
    }

    #[inline]
    pub(super) fn links(&self, slot: usize) -> &Links {
        &self.links[slot]
    }

    /// The contacts at an end that hold.
    #[inline]
    pub(super) fn contacts_at(&self, (slot, end): End) -> impl Iterator<Item = &Contact> {
        self.links[slot]
            .at(ENDS[end])
            .iter()
            .filter(move |contact| self.holds(slot, contact))
    }

    /// The contacts between two walls that hold, as the first sees them.
    #[inline]
    pub(super) fn contacts_between(
        &self,
        slot: usize,
        other: usize,
    ) -> impl Iterator<Item = &Contact> {
        self.links[slot]
            .with(other)
            .filter(move |contact| self.holds(slot, contact))
    }

    #[inline]
    fn holds(&self, slot: usize, contact: &Contact) -> bool {
        let is_loose = |slot: usize, at: JoinAt| {
            at.end()
                .is_some_and(|end| !self.links[slot].is_anchored[end])
        };
        contact.cause != Cause::Overlap
            || is_loose(slot, contact.at[0])
            || is_loose(contact.other, contact.at[1])
    }

    pub(super) fn lie_along(&self, slot: usize, other: usize) -> bool {
        self.links[slot]
            .with(other)
            .any(|contact| contact.cause == Cause::Along)
    }

    fn are_kin(&self, slot: usize, other: usize) -> bool {
        let members = self.find_member(slot).zip(self.find_member(other));
        members.is_some_and(|(own, theirs)| own.is_kin(theirs))
    }

    /// The walls that one must not overlap, and whose boxes meet `bounds`. They are in order.
    pub fn rivals_in(&self, slot: usize, bounds: &Bounds) -> Vec<usize> {
        let mut found: Vec<usize> = self.index.meeting(bounds).collect();
        found.retain(|&other| self.are_rivals(slot, other));
        found.sort_unstable();
        found
    }

    /// Whether two walls must not overlap. Without automatic joins, they must be joined, or both to a third.
    #[inline]
    pub(super) fn are_rivals(&self, slot: usize, other: usize) -> bool {
        let are_linked = |from: usize, to: usize| self.links[from].with(to).next().is_some();
        let are_acquainted = || {
            let has_fewer = self.links[slot].contacts.len() <= self.links[other].contacts.len();
            let (from, to) = if has_fewer {
                (slot, other)
            } else {
                (other, slot)
            };
            self.links[from]
                .contacts
                .iter()
                .any(|contact| contact.other == to || are_linked(to, contact.other))
        };
        slot != other
            && !self.links[slot].off.contains(&other)
            && (self.is_automatic || self.are_kin(slot, other) || are_acquainted())
    }

    /// The box around all that a wall can claim.
    #[inline]
    pub(super) fn bounds(&self, slot: usize) -> Option<Bounds> {
        Some(
            self.members[slot]
                .as_ref()?
                .full_bounds(self.links[slot].extent()),
        )
    }

    /// The walls that may come within `margin` of a box in plan, at its heights. They are in no order.
    #[inline]
    pub(super) fn near(&self, bounds: &Bounds, margin: f64) -> SmallVec<[usize; 16]> {
        let mut query = bounds.grown(margin);
        // Storeys that only touch are not near.
        [query.min.z, query.max.z] = widened(
            [bounds.min.z, bounds.max.z],
            -HALF_SHARE * self.tolerance.length,
        );
        let mut found = SmallVec::new();
        self.index.for_each_meeting(&query, |slot| found.push(slot));
        found
    }

    /// Grows or shrinks a wall's box, which held `earlier`. Scenes depend on it, so it must not recall any edit.
    fn fit_box(&mut self, slot: usize, earlier: [f64; 2]) {
        let Some(wall) = &self.members[slot] else {
            return;
        };
        let (extent, sticks_out) = (self.links[slot].extent(), |extent: [f64; 2]| {
            common(extent, widened(wall.drawn, INDEX_MARGIN)) != extent
        });
        if sticks_out(extent) {
            self.index
                .set(slot, Some(wall.bounds(extent).union(&drawn_box(wall))));
        } else if sticks_out(earlier) {
            self.index.set(slot, Some(drawn_box(wall)));
        }
    }

    /// Adds the contacts of two walls as the first sees them. Both get the very same figures.
    #[inline]
    pub(super) fn add_meetings(&self, slot: usize, other: usize, contacts: &mut Contacts) {
        let (first, [low, high]) = (contacts.len(), [slot.min(other), slot.max(other)]);
        find::add_contacts([self.member(low), self.member(high)], high, contacts);
        if other < slot {
            contacts[first..]
                .iter_mut()
                .for_each(|contact| contact.mirror(other));
        }
    }

    fn link(&self, slot: usize, id: &str, slot_of: SlotOf) -> Links {
        let mut links = Links::default();
        let member = self.members[slot].as_ref();
        if let Some(wall) = member.filter(|it| self.is_automatic || it.leg.is_some()) {
            self.near(&drawn_box(wall), SNAP - INDEX_MARGIN)
                .iter()
                .for_each(|&other| {
                    let theirs = self.member(other);
                    let may_join = other != slot && (self.is_automatic || wall.is_kin(theirs));
                    if may_join && wall.shares_height(theirs, SNAP) {
                        self.add_meetings(slot, other, &mut links.contacts);
                    }
                });
        }
        if !self.requests(id).is_empty() && slot_of(id) == Some(slot) {
            self.requests(id)
                .iter()
                .for_each(|join| self.add_request(&mut links, slot, id, join, slot_of));
            let contacts = &links.contacts;
            links
                .off
                .retain(|&other| contacts.iter().all(|contact| contact.other != other));
        }
        let contacts = &mut links.contacts[..];
        contacts.sort_by_key(|contact| {
            (contact.at[0] as u64) << 62 | (contact.other as u64) << 2 | contact.at[1] as u64
        });
        let count = |at: JoinAt| {
            contacts
                .iter()
                .filter(|contact| contact.at[0] <= at)
                .count() as u32
        };
        links.stops = [count(JoinAt::Start), count(JoinAt::End)];
        let Some(wall) = &self.members[slot] else {
            return links;
        };
        for (end, place) in ENDS.into_iter().enumerate() {
            let contacts = links.at(place).iter().filter(|_| wall.body().is_none());
            let range = contacts.fold(range_of([wall.drawn[end], wall.along(end)]), |range, it| {
                union(range, it.spans[0])
            });
            // An arc that went on for more than a turn would meet itself.
            let turn = wall.circle().map(|(_, radius)| {
                widened([wall.along(1) / 2.0; 2], std::f64::consts::PI * radius)
            });
            links.end_ranges[end] = turn.map_or(range, |turn| common(range, turn));
            links.is_anchored[end] = links
                .at(place)
                .iter()
                .any(|contact| contact.cause == Cause::Axes);
        }
        links
    }

    fn add_request(
        &self,
        links: &mut Links,
        slot: usize,
        id: &str,
        join: &Arc<Join>,
        slot_of: SlotOf,
    ) {
        let is_first = join.walls[0] == id;
        let name = &join.walls[usize::from(is_first)];
        match (
            requested(self, slot, join, is_first, slot_of),
            slot_of(name),
        ) {
            (found, Some(other)) if join.kind == JoinKind::Off => {
                let found = found.unwrap_or_default();
                let is_named = |known: &Contact| {
                    join.at.is_none() || found.iter().any(|new| supersedes(new, known))
                };
                links
                    .contacts
                    .retain(|known| known.other != other || !is_named(known));
                links.off.push(other);
            }
            (Ok(found), _) => {
                let is_replaced = |new: &Contact, known: &Contact| {
                    supersedes(new, known)
                        || new.other == known.other && known.cause == Cause::Along
                };
                links
                    .contacts
                    .retain(|known| found.iter().all(|new| !is_replaced(new, known)));
                links.contacts.extend(found.into_iter().map(|it| Contact {
                    is_first,
                    request: Some(join.clone()),
                    ..it
                }));
            }
            (Err(why), _) => links.refusals.push((
                join.clone(),
                format!("the join with {name:?} was not made: {why}"),
            )),
        }
    }

    /// A wall's contacts, whether they hold or not.
    pub(super) fn all_contacts(&self, slot: usize) -> &[Contact] {
        &self.links[slot].contacts
    }

    fn is_mirrored(&self, slot: usize) -> bool {
        self.links[slot].contacts.iter().all(|contact| {
            self.links[contact.other]
                .with(slot)
                .any(|theirs| theirs.at == [contact.at[1], contact.at[0]])
        })
    }
}

#[inline]
fn drawn_box(wall: &Member) -> Bounds {
    let mut bounds = wall
        .bounds(range_of([wall.drawn[0], wall.drawn[1], 0.0, wall.along(1)]))
        .grown(INDEX_MARGIN);
    [bounds.min.z, bounds.max.z] = wall.heights;
    wall.with_projections(bounds)
}
