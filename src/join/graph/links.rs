//! What one wall has to do with others, and how that is found.

use std::f64::consts::PI;
use std::sync::Arc;

use super::{INDEX_MARGIN, JoinGraph, SlotOf, drawn_box};
use crate::geometry::interval::{common, range_of, union, widened};
use crate::join::contact::{Contact, ContactCause, ENDS};
use crate::join::explicit::{requested, supersedes};
use crate::join::find::{self, Contacts};
use crate::join::member::Member;
use crate::join::thresholds::SNAP;
use crate::join::{Join, JoinAt, JoinKind};

/// What a wall has to do with others.
#[derive(Clone, Debug, Default)]
pub(in crate::join) struct WallLinks {
    /// Those at the start, those at the end, and then the rest, each in the order of the other walls.
    pub(super) contacts: Contacts,
    /// Where in that list those at the start stop, and those at the end.
    stops: [u32; 2],
    /// By end: from where to where along the axis it may come to lie.
    pub end_ranges: [[f64; 2]; 2],
    /// By end: its axis meets another.
    pub(super) is_anchored: [bool; 2],
    /// The walls that it was told not to join.
    pub off: Vec<usize>,
    pub refusals: Vec<RefusedJoin>,
}

/// An explicit join that was not made.
#[derive(Clone, Debug)]
pub(in crate::join) struct RefusedJoin {
    #[cfg_attr(not(feature = "ifc"), allow(dead_code))]
    pub join: Arc<Join>,
    pub warning: String,
}

impl WallLinks {
    /// From where to where along its axis the wall may lie once it is joined.
    #[inline]
    pub fn extent(&self) -> [f64; 2] {
        [self.end_ranges[0][0], self.end_ranges[1][1]]
    }

    /// The part of the axis that neither end can come into. It runs backwards on a wall that is short.
    #[inline]
    pub fn between_ends(&self) -> [f64; 2] {
        [self.end_ranges[0][1], self.end_ranges[1][0]]
    }

    /// Whether its two ends are clear of each other, wherever they come to lie.
    #[inline]
    pub fn is_long(&self) -> bool {
        let [from, to] = self.between_ends();
        from < to
    }

    #[inline]
    pub(super) fn at(&self, at: JoinAt) -> &[Contact] {
        let start = self.stops[0] as usize;
        let end = self.stops[1] as usize;
        match at {
            JoinAt::Start => &self.contacts[..start],
            JoinAt::End => &self.contacts[start..end],
            JoinAt::Path => &self.contacts[end..],
        }
    }

    #[inline]
    pub(super) fn with(&self, other: usize) -> impl Iterator<Item = &Contact> {
        // A path may have thousands, but an end has few.
        let (at_ends, on_path) = self.contacts.split_at(self.stops[1] as usize);
        let at_ends = at_ends.iter().filter(move |it| it.other == other);
        let first = on_path.partition_point(|it| it.other < other);
        let on_path = on_path[first..]
            .iter()
            .take_while(move |it| it.other == other);
        at_ends.chain(on_path)
    }

    /// The other wall of each contact.
    pub(super) fn others(&self) -> impl Iterator<Item = usize> {
        self.contacts.iter().map(|contact| contact.other)
    }

    #[inline]
    fn sort(&mut self) {
        // By the own place, the other wall and the place on that, packed to be compared in one step.
        let contacts = &mut self.contacts[..];
        contacts
            .sort_by_key(|it| (it.at[0] as u64) << 62 | (it.other as u64) << 2 | it.at[1] as u64);

        let count_up_to = |at: JoinAt| contacts.iter().filter(|it| it.at[0] <= at).count() as u32;
        self.stops = [count_up_to(JoinAt::Start), count_up_to(JoinAt::End)];
    }

    /// Works out from the contacts at an end where it may come to lie.
    #[inline]
    fn place_end(&mut self, wall: &Member, end: usize) {
        let contacts = self.at(ENDS[end]);
        let is_anchored = contacts
            .iter()
            .any(|contact| contact.cause == ContactCause::Axes);

        let mut range = range_of([wall.drawn[end], wall.along(end)]);
        if wall.body().is_none() {
            range = contacts
                .iter()
                .fold(range, |range, it| union(range, it.spans[0]));
        }
        if let Some(circle) = wall.circle() {
            // An arc that went on for more than a turn would meet itself.
            let middle = wall.along(1) / 2.0;
            range = common(range, widened([middle; 2], PI * circle.radius));
        }

        self.end_ranges[end] = range;
        self.is_anchored[end] = is_anchored;
    }

    /// Drops the contacts with `other` that an explicit join switches off. `found` are those that it would have made.
    fn switch_off(&mut self, other: usize, join: &Join, found: &[Contact]) {
        let is_named =
            |known: &Contact| join.at.is_none() || found.iter().any(|new| supersedes(new, known));
        self.contacts
            .retain(|known| known.other != other || !is_named(known));
        self.off.push(other);
    }

    /// Drops the contacts that those of an explicit join replace. Walls that it joins are not drawn over each other.
    fn make_room_for(&mut self, found: &[Contact]) {
        let replaces = |new: &Contact, known: &Contact| {
            supersedes(new, known)
                || (new.other == known.other && known.cause == ContactCause::Along)
        };
        self.contacts
            .retain(|known| !found.iter().any(|new| replaces(new, known)));
    }
}

impl JoinGraph {
    /// The links of the wall in a slot: those that its place gives it, as its explicit joins change them.
    pub(super) fn link(&self, slot: usize, id: &str, slot_of: SlotOf) -> WallLinks {
        let mut links = WallLinks::default();
        self.add_automatic_contacts(slot, &mut links.contacts);

        // Of several walls with one id, a join names the one that `slot_of` gives.
        let requests = self.requests(id);
        if !requests.is_empty() && slot_of(id) == Some(slot) {
            for join in requests {
                self.add_request(&mut links, slot, id, join, slot_of);
            }
            // Walls that still meet elsewhere must not overlap.
            let WallLinks { off, contacts, .. } = &mut links;
            off.retain(|&other| contacts.iter().all(|it| it.other != other));
        }

        links.sort();
        if let Some(wall) = self.find_member(slot) {
            links.place_end(wall, 0);
            links.place_end(wall, 1);
        }
        links
    }

    /// Without automatic joins, only the legs of one path find each other.
    #[inline]
    fn add_automatic_contacts(&self, slot: usize, contacts: &mut Contacts) {
        let member = self.find_member(slot);
        let Some(wall) = member.filter(|it| self.is_automatic || it.leg.is_some()) else {
            return;
        };

        for &other in &self.near(&drawn_box(wall), SNAP - INDEX_MARGIN) {
            let theirs = self.member(other);
            let may_join = other != slot && (self.is_automatic || wall.is_kin(theirs));
            if may_join && wall.shares_height(theirs, SNAP) {
                self.add_meetings(slot, other, contacts);
            }
        }
    }

    /// Adds the contacts of two walls as the first sees them.
    #[inline]
    pub(in crate::join) fn add_meetings(&self, slot: usize, other: usize, contacts: &mut Contacts) {
        // Both search in the order of their slots, and so get the very same figures.
        let first = contacts.len();
        let low = slot.min(other);
        let high = slot.max(other);
        find::add_contacts([self.member(low), self.member(high)], high, contacts);

        if other < slot {
            for contact in &mut contacts[first..] {
                contact.mirror(other);
            }
        }
    }

    fn add_request(
        &self,
        links: &mut WallLinks,
        slot: usize,
        id: &str,
        join: &Arc<Join>,
        slot_of: SlotOf,
    ) {
        let is_first = join.walls[0] == id;
        let name = &join.walls[usize::from(is_first)];
        let found = requested(self, slot, join, is_first, slot_of);

        if join.kind == JoinKind::Off
            && let Some(other) = slot_of(name)
        {
            return links.switch_off(other, join, &found.unwrap_or_default());
        }

        match found {
            Ok(found) => {
                links.make_room_for(&found);
                let as_requested = |contact| Contact {
                    is_first,
                    request: Some(join.clone()),
                    ..contact
                };
                links.contacts.extend(found.into_iter().map(as_requested));
            }
            Err(why) => links.refusals.push(RefusedJoin {
                join: join.clone(),
                warning: format!("the join with {name:?} was not made: {why}"),
            }),
        }
    }
}
