//! Walls of two storeys often overlap in height. Each joins the walls of its own storey.

use super::Joinery;
use super::contact::{Contact, lie_alike};
use super::member::{Member, SNAP};

impl Joinery {
    /// The walls that a wall does not join, because one that stands over or under them suits it better.
    pub(super) fn passed_over(&self, slot: usize, contacts: &[Contact]) -> Vec<usize> {
        let Some(wall) = &self.members[slot] else { return Vec::new() };
        let is_outdone = |contact: &&Contact| {
            let is_better = |rival: &Contact| suits_better(wall, self.member(rival.other), self.member(contact.other));
            contact.is_uneven && contacts.iter().any(|rival| is_better(rival) && self.are_stacked(contact, rival))
        };
        contacts.iter().filter(is_outdone).map(|contact| contact.other).collect()
    }

    pub(super) fn is_passed_over(&self, slot: usize, contact: &Contact) -> bool {
        let passes_over = |wall: usize, other: usize| self.links[wall].passed_over.binary_search(&other).is_ok();
        contact.is_uneven && (passes_over(slot, contact.other) || passes_over(contact.other, slot))
    }

    /// Whether the other walls of two contacts lie along each other in plan.
    fn are_stacked(&self, first: &Contact, second: &Contact) -> bool {
        let reach = self.member(first.other).reach() + self.member(second.other).reach();
        (first.along[0] - second.along[0]).abs() <= reach
            && lie_alike([first, second].map(|contact| (self.member(contact.other), contact.at[1], contact.along[1])))
    }
}

/// Whether `rival` shares more of a wall's height than `other` does, and leaves little for that one to meet.
fn suits_better(wall: &Member, rival: &Member, other: &Member) -> bool {
    let [bottom, top] = [wall.heights[0].max(other.heights[0]), wall.heights[1].min(other.heights[1])];
    let covered = (top.min(rival.heights[1]) - bottom.max(rival.heights[0])).max(0.0);
    wall.shared_height(rival) > top - bottom + SNAP && top - bottom - covered < other.height() / 4.0
}
