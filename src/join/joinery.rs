use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::contact::{Contact, detect};
use super::crossing::Crossings;
use super::explicit::supersedes;
use super::member::Member;
use super::node::Ending;
use super::{Join, JoinKind};
use crate::geometry::{Bounds, BoxIndex, Tolerance};
use crate::parallel;
use crate::wall::Wall;

/// The junctions of a list of walls, kept up to date as single walls change. Walls are known by their slots.
#[derive(Clone, Debug)]
pub(crate) struct Joinery {
    pub(super) tolerance: Tolerance,
    pub(super) members: Vec<Option<Member>>,
    /// The axes, if joins are automatic.
    axes: Option<BoxIndex>,
    /// By the id of each wall that they name.
    pub(super) requests: HashMap<String, Vec<Arc<Join>>>,
    pub(super) links: Vec<Links>,
    pub(super) shapings: Vec<Shaping>,
}

/// A wall's contacts, and why any explicit join of it was not made.
#[derive(Clone, Debug, Default)]
pub(super) struct Links {
    contacts: SmallVec<[Contact; 2]>,
    /// Walls of another storey, in order.
    pub passed_over: Vec<usize>,
    pub has_close_pair: bool,
    pub omissions: Vec<String>,
}

/// A wall's shape before other walls take from it. Each part is worked out when it is first needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Shaping {
    pub ends: [OnceLock<Ending>; 2],
    pub crossings: OnceLock<Crossings>,
    pub reach: OnceLock<Option<Bounds>>,
}

/// Finds the slot of the wall with an id.
pub(crate) type SlotOf<'a> = &'a (dyn Fn(&str) -> Option<usize> + Sync);

impl Joinery {
    pub fn new(walls: &[Wall], is_automatic: bool, joins: Vec<Join>, tolerance: Tolerance, slot_of: SlotOf) -> Self {
        let members = parallel::map(walls, |_, wall| Member::new(wall, &tolerance));
        let boxes = members.iter().enumerate().filter_map(|(slot, member)| Some((slot, member.as_ref()?.bounds())));
        let axes = is_automatic.then(|| BoxIndex::new(boxes));
        let mut requests = HashMap::<String, Vec<Arc<Join>>>::new();
        for join in joins.into_iter().map(Arc::new) {
            join.walls.iter().for_each(|id| requests.entry(id.clone()).or_default().push(join.clone()));
        }
        let mut joinery = Self { tolerance, members, axes, requests, links: Vec::new(), shapings: Vec::new() };
        joinery.links = parallel::map(walls, |slot, wall| joinery.link(slot, &wall.id, slot_of));
        joinery.shapings = parallel::map(walls, |_, _| Shaping::default());
        joinery
    }

    /// Takes in that the walls in `slots` are new, changed or (where `wall_in` gives none) gone.
    /// Gives the slots whose trim may have changed.
    pub fn update<'a>(
        &mut self,
        slots: &[usize],
        wall_in: impl Fn(usize) -> Option<&'a Wall>,
        slot_of: SlotOf,
    ) -> BTreeSet<usize> {
        let count = slots.iter().fold(self.members.len(), |count, slot| count.max(slot + 1));
        self.members.resize(count, None);
        self.links.resize(count, Links::default());
        self.shapings.resize(count, Shaping::default());
        let mut near = BTreeSet::from_iter(slots.iter().copied());
        for &slot in slots {
            near.extend(self.links[slot].contacts.iter().map(|contact| contact.other));
            self.members[slot] = wall_in(slot).and_then(|wall| Member::new(wall, &self.tolerance));
            if let Some(axes) = &mut self.axes {
                axes.set(slot, self.members[slot].as_ref().map(Member::bounds));
            }
        }
        for (slot, wall) in slots.iter().filter_map(|&slot| Some((slot, wall_in(slot)?))) {
            near.extend(self.link(slot, &wall.id, slot_of).contacts.iter().map(|contact| contact.other));
            near.extend(self.named_with(&wall.id).filter_map(slot_of));
        }
        // Whether these contacts hold, and at which place, depends on the walls' other contacts.
        let uneven = near.iter().flat_map(|&slot| &self.links[slot].contacts).filter(|contact| contact.is_uneven);
        let named = near.iter().filter_map(|&slot| wall_in(slot)).flat_map(|wall| self.named_with(&wall.id));
        let rivals: Vec<usize> = uneven.map(|contact| contact.other).chain(named.filter_map(slot_of)).collect();
        near.extend(rivals);
        for &slot in &near {
            self.links[slot] = wall_in(slot).map(|wall| self.link(slot, &wall.id, slot_of)).unwrap_or_default();
        }
        let nodes = near.iter().flat_map(|&slot| [self.node((slot, 0)), self.node((slot, 1))]).flatten();
        let mut affected = near.clone();
        let reshaped: BTreeSet<usize> = nodes.map(|(slot, _)| slot).collect();
        let had_tongues = |slot: usize| matches!(self.shapings[slot].reach.get(), Some(Some(_)));
        let piercers: BTreeSet<usize> = reshaped.iter().copied().filter(|&slot| had_tongues(slot)).collect();
        reshaped.iter().for_each(|&slot| self.shapings[slot] = Shaping::default());
        for slot in reshaped {
            if piercers.contains(&slot) || self.reach_of_tongues(slot).is_some() {
                affected.extend(self.within_two_steps(slot));
            }
            affected.extend(self.crowders(slot).iter().map(|crowder| crowder.slot).chain([slot]));
        }
        // A wall that has moved away took its tongues from its old neighbours' neighbours.
        affected.extend(near.iter().flat_map(|&slot| self.contacts(slot)).map(|contact| contact.other));
        affected
    }

    /// Forgets the explicit joins of a wall, and gives the ids of the walls that they also name.
    pub fn forget(&mut self, id: &str) -> Vec<String> {
        let partners: Vec<String> = self.named_with(id).map(str::to_owned).collect();
        self.requests.remove(id);
        for partner in &partners {
            self.requests
                .get_mut(partner)
                .into_iter()
                .for_each(|joins| joins.retain(|join| join.walls.iter().all(|wall| wall != id)));
        }
        partners
    }

    /// Each pair of walls that are joined, with the places where.
    #[cfg(feature = "export")]
    pub fn connections(&self, wall: usize) -> impl Iterator<Item = (usize, [super::JoinAt; 2], Option<&Join>)> {
        let firsts = self.contacts(wall).filter(|contact| contact.is_first);
        firsts.map(|contact| (contact.other, contact.at, contact.request.as_deref()))
    }

    fn named_with<'a>(&'a self, id: &'a str) -> impl Iterator<Item = &'a str> {
        self.requests
            .get(id)
            .into_iter()
            .flatten()
            .flat_map(|join| &join.walls)
            .map(String::as_str)
            .filter(move |other| *other != id)
    }

    /// The wall in a slot that has contacts.
    pub(super) fn member(&self, slot: usize) -> &Member {
        self.members[slot].as_ref().expect("only members are linked")
    }

    pub(super) fn is_fixed(&self, slot: usize) -> bool {
        self.members[slot].as_ref().is_some_and(|member| member.fixed.is_some())
    }

    /// The contacts that hold, in the order of the other walls.
    pub(super) fn contacts(&self, slot: usize) -> impl Iterator<Item = &Contact> {
        self.links[slot].contacts.iter().filter(move |contact| self.holds(slot, contact))
    }

    #[inline]
    fn holds(&self, slot: usize, contact: &Contact) -> bool {
        !contact.is_off() && !self.is_passed_over(slot, contact)
    }

    /// Whether two walls have a contact, be it one that holds or not.
    pub(super) fn meets(&self, slot: usize, other: usize) -> bool {
        self.links[slot].contacts.binary_search_by_key(&other, |contact| contact.other).is_ok()
    }

    pub(super) fn is_off(&self, slot: usize, other: usize) -> bool {
        let mut between = self.links[slot].contacts.iter().filter(|contact| contact.other == other).peekable();
        between.peek().is_some() && !between.any(|contact| self.holds(slot, contact))
    }

    /// The meetings of two axes as the first sees them. Both walls get the very same figures.
    pub(super) fn meetings(&self, slot: usize, other: usize) -> SmallVec<[Contact; 2]> {
        if slot < other {
            return detect(self.member(slot), self.member(other), other);
        }
        let mut found = detect(self.member(other), self.member(slot), slot);
        found.iter_mut().for_each(|contact| contact.mirror(other));
        found
    }

    fn link(&self, slot: usize, id: &str, slot_of: SlotOf) -> Links {
        let (mut contacts, mut omissions) = (SmallVec::<[Contact; 2]>::new(), Vec::new());
        if let Some((axes, member)) = self.axes.as_ref().zip(self.members[slot].as_ref()) {
            axes.meeting(&member.bounds()).for_each(|other| {
                if other != slot && member.shares_height(self.member(other)) {
                    self.meetings(slot, other).into_iter().for_each(|contact| contacts.push(contact));
                }
            });
        }
        let requests = self.requests.get(id).filter(|_| slot_of(id) == Some(slot));
        for join in requests.into_iter().flatten() {
            let is_first = join.walls[0] == id;
            let other = &join.walls[usize::from(is_first)];
            match self.requested(slot, join, is_first, slot_of) {
                Ok(found) => {
                    contacts.retain(|known| found.iter().all(|new| !supersedes(new, known)));
                    contacts.extend(found.into_iter().map(|contact| Contact {
                        is_first,
                        is_uneven: false,
                        request: Some(join.clone()),
                        ..contact
                    }));
                }
                Err(_) if join.kind == JoinKind::Off && slot_of(other).is_some() => {}
                Err(why) => omissions.push(format!("the join with {other:?} was not made: {why}")),
            }
        }
        contacts.sort_by_key(|contact| (contact.other, contact.at));
        let (passed_over, has_close_pair) = (self.passed_over(slot, &contacts), self.has_close_pair(&contacts));
        Links { passed_over, has_close_pair, contacts, omissions }
    }
}
