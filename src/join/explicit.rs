//! The contacts of joins that were asked for.

use smallvec::SmallVec;

use super::contact::{Contact, at_places, missed_end, touching_places};
use super::joinery::SlotOf;
use super::member::{Member, outward};
use super::{Join, JoinAt, JoinKind, Joinery};

impl Joinery {
    /// The contacts of a join as the wall in `slot` sees them, or why there are none.
    pub(super) fn requested(
        &self,
        slot: usize,
        join: &Join,
        is_first: bool,
        slot_of: SlotOf,
    ) -> Result<SmallVec<[Contact; 2]>, &'static str> {
        let other = slot_of(&join.walls[usize::from(is_first)]);
        let other = other.filter(|&other| other != slot).ok_or("no other wall has that id")?;
        if join.priorities.iter().flatten().any(|&priority| priority > 100) {
            return Err("priorities run from 0 to 100");
        }
        let members = self.members[slot].as_ref().zip(self.members[other].as_ref());
        let (own, theirs) = members.ok_or("only upright walls with an axis and layers can join")?;
        if !own.shares_height(theirs) {
            return Ok(SmallVec::new());
        }
        let found = if join.at.is_none() { self.meetings(slot, other) } else { SmallVec::new() };
        if !found.is_empty() {
            return Ok(found);
        }
        let walls = if is_first { [own, theirs] } else { [theirs, own] };
        let named = join.at.or_else(|| touching_places(walls[0], walls[1])).ok_or("the axes do not meet")?;
        let at = [0, 1].map(|side| {
            let (wall, partner) = (walls[side], (walls[1 - side], named[1 - side]));
            let runs_on = |end: usize| self.runs_on(&join.walls[side], (wall, end), partner, slot_of);
            if named[side].end().is_some_and(runs_on) { JoinAt::Path } else { named[side] }
        });
        let mut contact = at_places(walls[0], walls[1], other, at).ok_or("the axes do not cross")?;
        for host in (0..2).filter(|&side| contact.at[side] == JoinAt::Path) {
            let missed = contact.at[1 - host].end().and_then(|end| missed_end(walls[host], (walls[1 - host], end)));
            // A join of its own may take that end as far as is needed.
            if missed.is_some_and(|end| self.partners(&join.walls[host], (walls[host], end), slot_of).next().is_none())
            {
                return Err("the one wall runs past the end of the other");
            }
        }
        if !is_first {
            contact.mirror(other);
        }
        Ok(SmallVec::from_elem(contact, 1))
    }

    /// Whether another join takes a wall's end well past this partner, which then meets its path. Files keep such
    /// connections from before a wall was made longer.
    fn runs_on(&self, id: &str, (wall, end): (&Member, usize), partner: (&Member, JoinAt), slot_of: SlotOf) -> bool {
        let outward_place = |(other, at): (&Member, JoinAt)| {
            let point = at.end().map_or_else(|| other.at(other.project(wall.tips[end]).0).0, |end| other.tips[end]);
            wall.project(point).0 * outward(end)
        };
        self.partners(id, (wall, end), slot_of).any(|rival| {
            outward_place(rival) - outward_place(partner) > wall.reach() + partner.0.reach() + rival.0.reach()
        })
    }

    /// The walls that joins name together with this end, each with its own place.
    fn partners<'a>(
        &'a self,
        id: &'a str,
        (wall, end): (&'a Member, usize),
        slot_of: SlotOf<'a>,
    ) -> impl Iterator<Item = (&'a Member, JoinAt)> {
        self.requests.get(id).into_iter().flatten().filter_map(move |join| {
            let (at, side) = (join.at?, usize::from(join.walls[0] != id));
            (at[side].end() == Some(end) && join.kind != JoinKind::Off).then_some(())?;
            let other = self.members[slot_of(&join.walls[1 - side])?].as_ref()?;
            wall.shares_height(other).then_some((other, at[1 - side]))
        })
    }
}

/// Whether two contacts are about the same junction of the same pair.
pub(super) fn supersedes(new: &Contact, known: &Contact) -> bool {
    let shares_an_end = (0..2).any(|side| new.at[side] == known.at[side] && new.at[side].end().is_some());
    new.other == known.other && (shares_an_end || new.at == known.at)
}
