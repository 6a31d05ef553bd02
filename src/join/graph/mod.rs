//! Which walls meet which, and where.

mod links;
mod update;

use std::collections::HashMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::contact::{Contact, ContactCause, ENDS};
use super::ending::SolvedNodes;
use super::member::{Member, MemberSource};
use super::node::End;
use super::trim::Trim;
use super::{Join, JoinAt};
use crate::geometry::interval::{common, range_of, widened};
use crate::geometry::tolerance::HALF_SHARE;
use crate::geometry::{Bounds, BoxIndex, Tolerance, Vec2};
use crate::parallel;
use crate::wall::Wall;
use links::WallLinks;

/// How far beyond a wall its box in the index reaches, so that few joins make it grow.
const INDEX_MARGIN: f64 = 0.5;

/// The contacts of a list of walls, kept up to date as single walls change. Walls are known by their slots.
///
/// Invariant: two walls see their contacts alike, each the mirror of the other's.
#[derive(Clone, Debug)]
pub(crate) struct JoinGraph {
    pub(super) tolerance: Tolerance,
    source: MemberSource,
    is_automatic: bool,
    /// Some wall has projections, or has had. Most models are spared the search for them.
    pub(super) has_projections: bool,
    members: Vec<Option<Member>>,
    /// Each wall's box holds all that it can claim.
    index: BoxIndex,
    /// By the id of each wall that they name.
    requests: HashMap<String, Vec<Arc<Join>>>,
    links: Vec<WallLinks>,
    pub(super) solved_nodes: SolvedNodes,
}

/// Where a wall joins another. Each pair is this wall's, then the other's.
pub(crate) struct AxisMeeting {
    pub other: usize,
    pub at: [JoinAt; 2],
    /// On each axis, in the model's plan.
    pub points: [Vec2; 2],
    /// This wall is the one named or listed first.
    pub is_first: bool,
}

/// Finds the slot of the wall with an id.
pub(crate) type SlotOf<'a> = &'a (dyn Fn(&str) -> Option<usize> + Sync);

impl JoinGraph {
    pub fn new(
        walls: &[Wall],
        is_automatic: bool,
        joins: Vec<Join>,
        source: MemberSource,
        slot_of: SlotOf,
    ) -> Self {
        let requests = by_wall_id(joins);

        // A body is built to become a member, so those that nothing can join are spared.
        let may_join =
            |wall: &Wall| is_automatic || wall.leg.is_some() || requests.contains_key(&wall.id);
        let members = parallel::map(walls, |_, wall| {
            may_join(wall).then(|| Member::new(wall, &source))?
        });

        let boxes = members
            .iter()
            .enumerate()
            .filter_map(|(slot, member)| Some((slot, drawn_box(member.as_ref()?))));
        let index = BoxIndex::new(boxes);
        let mut graph = Self {
            tolerance: source.tolerance,
            source,
            is_automatic,
            has_projections: walls.iter().any(|wall| !wall.projections.is_empty()),
            members,
            index,
            requests,
            links: Vec::new(),
            solved_nodes: SolvedNodes::default(),
        };

        graph.links = parallel::map(walls, |slot, wall| graph.link(slot, &wall.id, slot_of));
        for slot in 0..walls.len() {
            graph.fit_box(slot, [0.0; 2]);
        }
        debug_assert!((0..walls.len()).all(|slot| graph.is_mirrored(slot)));
        graph
    }

    /// Everything that its junctions do to a wall.
    pub fn trim(&self, slot: usize) -> Trim {
        super::stage::trim(self, slot)
    }

    /// Frees what the trims of several walls had in common, once all have been taken.
    pub fn forget_nodes(&mut self) {
        self.solved_nodes = SolvedNodes::default();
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
        contacts.filter(move |it| it.cause != ContactCause::Along && self.holds(slot, it))
    }

    /// Each junction of a wall.
    pub fn junctions(&self, slot: usize) -> impl Iterator<Item = AxisMeeting> {
        self.joined(slot).map(move |contact| {
            let slots = [slot, contact.other];
            let point = |side: usize| self.member(slots[side]).axis_point(contact.along[side]);
            AxisMeeting {
                other: contact.other,
                at: contact.at,
                points: [point(0), point(1)],
                is_first: contact.is_first,
            }
        })
    }

    /// The warning for an explicit join of a wall that could not be made.
    #[cfg(feature = "ifc")]
    pub fn refusal(&self, slot: usize, join: &Join) -> Option<&str> {
        let refusals = &self.links[slot].refusals;
        let refused = refusals.iter().find(|it| *it.join == *join)?;
        Some(&refused.warning)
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
    pub(super) fn links(&self, slot: usize) -> &WallLinks {
        &self.links[slot]
    }

    /// The contacts at an end that hold.
    #[inline]
    pub(super) fn contacts_at(&self, End { slot, end }: End) -> impl Iterator<Item = &Contact> {
        self.links[slot]
            .at(ENDS[end])
            .iter()
            .filter(move |contact| self.holds(slot, contact))
    }

    #[inline]
    pub(super) fn is_joined(&self, end: End) -> bool {
        self.contacts_at(end).next().is_some()
    }

    /// The first contact between two walls that holds, as the first sees it.
    #[inline]
    pub(super) fn contact_between(&self, slot: usize, other: usize) -> Option<&Contact> {
        self.contacts_between(slot, other).next()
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

    /// A mere overlap counts only while one of its ends meets nothing by its axis. Any other contact always does.
    #[inline]
    fn holds(&self, slot: usize, contact: &Contact) -> bool {
        let is_loose = |slot: usize, at: JoinAt| {
            at.end()
                .is_some_and(|end| !self.links[slot].is_anchored[end])
        };
        contact.cause != ContactCause::Overlap
            || is_loose(slot, contact.at[0])
            || is_loose(contact.other, contact.at[1])
    }

    /// Whether two walls are drawn over each other.
    pub(super) fn lie_along(&self, slot: usize, other: usize) -> bool {
        self.links[slot]
            .with(other)
            .any(|contact| contact.cause == ContactCause::Along)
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
        slot != other
            && !self.links[slot].off.contains(&other)
            && (self.is_automatic || self.are_kin(slot, other) || self.are_acquainted(slot, other))
    }

    /// Whether two walls have a contact with each other, or each with a third.
    fn are_acquainted(&self, slot: usize, other: usize) -> bool {
        // The shorter list is walked, and the longer is searched.
        let has_fewer = self.links[slot].contacts.len() <= self.links[other].contacts.len();
        let [from, to] = if has_fewer {
            [slot, other]
        } else {
            [other, slot]
        };
        let leads_there = |third: usize| third == to || self.links[to].with(third).next().is_some();
        self.links[from].others().any(leads_there)
    }

    /// The box around all that a wall can claim.
    #[inline]
    pub(super) fn bounds(&self, slot: usize) -> Option<Bounds> {
        let wall = self.find_member(slot)?;
        Some(wall.full_bounds(self.links[slot].extent()))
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
        let extent = self.links[slot].extent();
        let sticks_out =
            |extent: [f64; 2]| common(extent, widened(wall.drawn, INDEX_MARGIN)) != extent;

        if sticks_out(extent) {
            self.index
                .set(slot, Some(wall.bounds(extent).union(&drawn_box(wall))));
        } else if sticks_out(earlier) {
            self.index.set(slot, Some(drawn_box(wall)));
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

/// Each join under the ids of both its walls.
fn by_wall_id(joins: Vec<Join>) -> HashMap<String, Vec<Arc<Join>>> {
    let mut requests = HashMap::<String, Vec<Arc<Join>>>::new();
    for join in joins.into_iter().map(Arc::new) {
        for id in &join.walls {
            requests.entry(id.clone()).or_default().push(join.clone());
        }
    }
    requests
}

/// The box of a wall in the index, as long as its joins take it no farther than [`INDEX_MARGIN`].
#[inline]
fn drawn_box(wall: &Member) -> Bounds {
    let mut bounds = wall
        .bounds(range_of([wall.drawn[0], wall.drawn[1], 0.0, wall.along(1)]))
        .grown(INDEX_MARGIN);
    [bounds.min.z, bounds.max.z] = wall.heights;
    wall.with_projections(bounds)
}
