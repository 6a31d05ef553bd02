//! Tells when walls stand alike in a junction, so that it need not be split into zones.

use super::member::Member;
use super::thresholds::SNAP;
use super::zones::clips;
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::geometry::{Bounds, Plane, Vec3};

/// What is left of a wall's height over a box in plan.
pub(super) struct Headroom {
    /// The top is as low as the clips allow.
    pub heights: [f64; 2],
    /// The clips that may reach it, each by its planes.
    clips: Vec<Vec<Plane>>,
}

impl Headroom {
    /// `bounds` is in the own frame of `viewer`, and so is the result. `is_shared` tells whether the bottoms, and
    /// the tops, of all the junction's walls follow one surface. Such a side plays no part, and is taken as level.
    #[inline]
    pub fn new(
        wall: &Member,
        viewer: &Member,
        bounds: &Bounds,
        is_shared: [bool; 2],
        tolerance: f64,
    ) -> Self {
        let height = |side: usize| match is_shared[side] {
            true => viewer.heights[side] - viewer.base,
            false => wall.heights[side] - viewer.base,
        };
        let mut headroom = Self {
            heights: [height(0), height(1)],
            clips: Vec::new(),
        };
        if !wall.has_clips(is_shared) {
            return headroom;
        }

        let bounds = between(bounds, headroom.heights);
        headroom.clips = clips(&wall.relative_to(viewer), &bounds, is_shared)
            .into_iter()
            .map(|clip| clip.planes)
            .collect();
        headroom.lower_top(&bounds, tolerance);
        headroom
    }

    /// Brings the top down to the highest point that the clips leave in a box, where that is plain to see.
    fn lower_top(&mut self, bounds: &Bounds, tolerance: f64) {
        for planes in self.cutting(bounds, tolerance) {
            match planes[..] {
                // The whole box is in the clip.
                [] => self.heights[1] = self.heights[0],
                // The clip takes all that is above one plane.
                [lid] if lid.normal.z < 0.0 => {
                    let height_at = |corner: Vec3| corner.z - lid.distance(&corner) / lid.normal.z;
                    let [_, highest] = range_of(bounds.corners().map(height_at));
                    self.heights[1] = self.heights[1].min(highest);
                }
                _ => {}
            }
        }
    }

    /// The heights over which another wall stands in this one's room, if it has any, and is clipped there only
    /// where this one is too. What it does above and below that room has no bearing on this wall.
    #[inline]
    pub fn beside(&self, other: &Self, bounds: &Bounds, tolerance: f64) -> Option<[f64; 2]> {
        let heights = common(self.heights, other.heights);
        (heights[1] - heights[0] > tolerance).then_some(())?;
        if other.clips.is_empty() {
            return Some(heights);
        }

        let bounds = between(bounds, heights);
        let own = self.cutting(&bounds, tolerance);
        let theirs = other.cutting(&bounds, tolerance);
        are_among(&theirs, &own, &bounds, tolerance).then_some(heights)
    }

    /// Whether it surely stands somewhere in a box, above or below some heights.
    pub fn passes(&self, [bottom, top]: [f64; 2], bounds: &Bounds) -> bool {
        if self.clips.is_empty() {
            return true;
        }

        let middle = (bounds.min + bounds.max).xy() / 2.0;
        let stands_at = |z: f64| {
            let is_outside = |plane: &Plane| plane.distance(&middle.push(z)) > SNAP / 2.0;
            let is_left = self
                .clips
                .iter()
                .all(|planes| planes.iter().any(is_outside));
            is_left && meet([z; 2], self.heights)
        };
        stands_at(bottom - SNAP) || stands_at(top + SNAP)
    }

    /// The clips that reach into a box, each by those of its planes that pass through it.
    fn cutting(&self, bounds: &Bounds, tolerance: f64) -> Vec<Vec<Plane>> {
        let centre = (bounds.min + bounds.max) / 2.0;
        let half = (bounds.max - bounds.min) / 2.0;
        // The least and the greatest distance of the box from a plane.
        let depths =
            |plane: &Plane| widened([plane.distance(&centre); 2], plane.normal.abs().dot(&half));
        let has_some_behind = |plane: &Plane| depths(plane)[0] < -tolerance;
        let has_some_in_front = |plane: &Plane| depths(plane)[1] > tolerance;

        let reaching = self
            .clips
            .iter()
            .filter(|planes| planes.iter().all(has_some_behind));
        reaching
            .map(|planes| planes.iter().copied().filter(has_some_in_front).collect())
            .collect()
    }
}

/// Whether each of some clips has a twin among others: one whose planes are the same within a box.
fn are_among(clips: &[Vec<Plane>], others: &[Vec<Plane>], bounds: &Bounds, tolerance: f64) -> bool {
    let is_same = |a: &Plane, b: &Plane| {
        let agree_at = |corner: &Vec3| (a.distance(corner) - b.distance(corner)).abs() <= tolerance;
        bounds.corners().iter().all(agree_at)
    };
    let are_twins = |a: &[Plane], b: &[Plane]| {
        a.len() == b.len() && a.iter().all(|a| b.iter().any(|b| is_same(a, b)))
    };
    clips
        .iter()
        .all(|clip| others.iter().any(|other| are_twins(clip, other)))
}

/// A box in plan, between two heights.
fn between(plan: &Bounds, [bottom, top]: [f64; 2]) -> Bounds {
    Bounds {
        min: plan.min.xy().push(bottom),
        max: plan.max.xy().push(top),
    }
}
