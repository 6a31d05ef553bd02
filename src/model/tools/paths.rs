//! Moves an end of a wall along a path.

use crate::geometry::Vec2;
use crate::join::JoinAt;
use crate::model::{EditError, Model};
use crate::wall::Wall;

impl Model {
    /// The wall in a slot with its first or its last point moved. Its openings keep their distance from the other end.
    pub(super) fn with_tip_at(
        &self,
        slot: usize,
        end: usize,
        point: Vec2,
    ) -> Result<Box<Wall>, EditError> {
        let (before, _) = self
            .as_given(slot)
            .expect("tools find only walls that are there");
        let refuse = |reason: String| EditError::refusal(&before.id, reason);
        let length = |wall: &Wall| match wall.segments(&self.options.tolerance) {
            Ok((_, true)) => Err(refuse("it is a closed path, and has no ends".to_owned())),
            Ok((segments, false)) => Ok(segments[segments.len() - 1].range()[1]),
            Err(fault) => Err(refuse(fault.to_string())),
        };

        // A wall that ends on the leg which turns would be left in mid-air.
        if let Some(stem) = self.stem_on_outer_leg(slot, end) {
            let stem = &self.walls[stem].id;
            return Err(refuse(format!(
                "{stem:?} ends on the stretch that would move"
            )));
        }

        let mut wall = before.clone();
        if let Some(path) = wall.path.as_mut().map(std::sync::Arc::make_mut) {
            let tip = (path.points.len() - 1) * end;
            path.points[tip].point = before.placement.local_point(point.push(0.0)).xy();
        }

        // Openings are measured from the start, so they shift only if that is what moves.
        let growth = length(&wall)? - length(before)?;
        for place in wall.openings.iter_mut().filter_map(|it| it.place_mut()) {
            *place.center += [growth, 0.0][end];
        }
        Ok(Box::new(wall))
    }

    /// The slot of a wall that ends on the first (0) or the last (1) leg of a path.
    fn stem_on_outer_leg(&self, slot: usize, end: usize) -> Option<usize> {
        let path = &self.walls[slot];
        let leg = (path.legs.len() - 1) * end;
        let stem = self.links(slot).into_iter().find(|link| {
            let is_stem = link.at[0] == JoinAt::Path && link.at[1] != JoinAt::Path;
            is_stem && path.leg_near(link.point) == leg
        })?;
        Some(stem.other)
    }
}
