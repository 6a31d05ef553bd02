//! Which walls one wall joins, and where.

use crate::geometry::Vec2;
use crate::join::JoinAt;
use crate::model::joining::{Meeting, meetings};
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

/// A junction as the tools see it.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub other: usize,
    /// On the wall itself, and on the other.
    pub at: [JoinAt; 2],
    pub point: Vec2,
}

impl Model {
    /// Each junction of a wall, automatic or explicit: first those at its start, then at its end, then on its path.
    /// A wall from IFC also has one with each wall from IFC that it meets.
    ///
    /// # Errors
    /// If there is no such wall.
    pub fn junctions(&self, id: &str) -> Result<Vec<Junction>, EditError> {
        let junction = |link: Link| Junction {
            other: self.walls[link.other].id.clone(),
            at: link.at[0],
            other_at: link.at[1],
            point: link.point.into(),
        };
        let links = self.links(self.known_slot(id)?);
        Ok(links.into_iter().map(junction).collect())
    }

    pub(super) fn links(&self, slot: usize) -> Vec<Link> {
        let joined = self.joined_with(slot).into_iter();
        let mut links: Vec<Link> = joined
            .map(|(other, at, point)| Link { other, at, point })
            .collect();

        // Stored bodies have their joins in their shape, and the model's own joins do not know of them.
        let mut stored = self.stored_links(slot);
        stored.retain(|new| links.iter().all(|known| known.other != new.other));
        links.extend(stored);
        links.sort_by_key(|link| (link.at[0], link.other));
        links
    }

    fn stored_links(&self, slot: usize) -> Vec<Link> {
        let found = self.as_given(slot).filter(|it| it.0.step_id.is_some());
        let Some((wall, bounds)) = found.and_then(|(wall, built)| Some((wall, extent(built)?)))
        else {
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
            Some(Link {
                other: slots[meeting.walls[1 - side]],
                at: [meeting.at[side], meeting.at[1 - side]],
                point: meeting.points[side],
            })
        };
        found.iter().filter_map(link).collect()
    }
}
