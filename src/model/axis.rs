//! A wall's axis where the model has it.

use super::Model;
use crate::geometry::CircularArc;
use crate::layout::Track;

impl Model {
    /// The axis of a wall as points in the model's coordinates, at the wall's base, from its start to its end.
    /// Curves are within the chord tolerance, and a closed path ends on its first point.
    ///
    /// Gives `None` if there is no such wall, or it has no sound axis.
    pub fn axis(&self, id: &str) -> Option<Vec<[f64; 3]>> {
        let wall = self.describe(id)?;
        let tolerance = &self.options.tolerance;
        let tracks: Vec<Track> = match &wall.axis {
            Some(axis) => vec![Track::of(axis)?],
            None => {
                wall.path()?.check().ok()?;
                let (segments, _) = wall.segments(tolerance).ok()?;
                segments.iter().map(|segment| segment.track).collect()
            }
        };

        let mut points = vec![tracks.first()?.start];
        for track in &tracks {
            let count = if track.curvature == 0.0 {
                1
            } else {
                let radius = 1.0 / track.curvature.abs();
                CircularArc::facets(radius, track.sweep(), tolerance.chord).ok()?
            };
            let step = track.length / count as f64;
            points.extend((1..=count).map(|number| track.point_at(step * number as f64)));
        }

        let placed = points.iter().map(|point| point.push(wall.base));
        Some(placed.map(|it| wall.placement.point(it).into()).collect())
    }
}
