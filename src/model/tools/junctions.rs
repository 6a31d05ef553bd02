//! Which walls one wall joins, and where.

use crate::join::JoinAt;
use crate::model::joining::{Meeting, SlotJunction, meetings};
use crate::model::query::extent;
use crate::model::{EditError, Model};
use crate::wall::Wall;

/// Where a wall joins another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Junction {
    /// The other wall's id.
    pub other: String,
    /// The place on the wall that was asked about.
    pub at: JoinAt,
    /// The place on the other.
    pub other_at: JoinAt,
    /// The point on the first one's axis, in the model's plan.
    pub point: [f64; 2],
}

impl Model {
    /// Each junction of a wall, automatic or explicit: first those at its start, then at its end, then on its path.
    /// A wall from IFC also has one with each wall from IFC that it meets.
    ///
    /// # Errors
    /// If there is no such wall.
    pub fn junctions(&self, id: &str) -> Result<Vec<Junction>, EditError> {
        let junction = |link: SlotJunction| Junction {
            other: self.walls[link.other].id.clone(),
            at: link.at[0],
            other_at: link.at[1],
            point: link.point.into(),
        };
        let links = self.links(self.known_slot(id)?);
        Ok(links.into_iter().map(junction).collect())
    }

    /// As [`junctions`](Self::junctions), by slot.
    pub(super) fn links(&self, slot: usize) -> Vec<SlotJunction> {
        let mut links = self.joined_with(slot);

        // Stored bodies have their joins in their shape, and the model's own joins do not know of them.
        let mut stored = self.stored_links(slot);
        stored.retain(|new| links.iter().all(|known| known.other != new.other));
        links.extend(stored);
        links.sort_by_key(|link| (link.at[0], link.other));
        links
    }

    /// Where a wall from IFC would join the others from IFC that are near it.
    fn stored_links(&self, slot: usize) -> Vec<SlotJunction> {
        let imported = self
            .as_given(slot)
            .filter(|(wall, _)| wall.step_id.is_some());
        let Some((wall, built)) = imported else {
            return Vec::new();
        };
        let Some(bounds) = extent(built) else {
            return Vec::new();
        };

        let reach = bounds.grown(wall.usage.thickness());
        let mut slots: Vec<usize> = self.extents().meeting(&reach).collect();
        slots.retain(|&other| self.walls[other].step_id.is_some());
        slots.sort_unstable();

        let walls: Vec<Wall> = slots.iter().map(|&it| self.with_ends_freed(it)).collect();
        let found = meetings(&walls, self.options.tolerance);
        let link = |meeting: &Meeting| {
            let side = meeting.walls.iter().position(|&it| slots[it] == slot)?;
            Some(SlotJunction {
                other: slots[meeting.walls[1 - side]],
                at: [meeting.at[side], meeting.at[1 - side]],
                point: meeting.points[side],
            })
        };
        found.iter().filter_map(link).collect()
    }
}
