//! Tells when walls stand alike in a junction, so that it need not be split into zones.

use super::member::{ClipCell, Member};
use super::zones::clips;
use crate::geometry::interval::{range_of, widened};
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
        let counts = |clip: &ClipCell| clip.side.is_none_or(|side| !is_shared[side]);
        if !wall.clips().iter().any(counts) {
            return headroom;
        }

        let bounds = between(bounds, headroom.heights);
        headroom.clips = clips(&wall.relative_to(viewer), &bounds, counts)
            .into_iter()
            .map(|clip| clip.planes)
            .collect();
        for planes in headroom.cutting(&bounds, tolerance) {
            match planes[..] {
                [] => headroom.heights[1] = headroom.heights[0],
                [lid] if lid.normal.z < 0.0 => {
                    let height_at = |corner: Vec3| corner.z - lid.distance(&corner) / lid.normal.z;
                    headroom.heights[1] =
                        headroom.heights[1].min(range_of(bounds.corners().map(height_at))[1]);
                }
                _ => {}
            }
        }
        headroom
    }

    /// Whether `self` stands wherever `other` does and is clipped alike there.
    #[inline]
    pub fn covers(&self, other: &Self, bounds: &Bounds, tolerance: f64) -> bool {
        let is_higher = self.heights[0] <= other.heights[0] + tolerance
            && self.heights[1] >= other.heights[1] - tolerance;
        if !is_higher || self.clips.is_empty() && other.clips.is_empty() {
            return is_higher;
        }
        let bounds = between(bounds, other.heights);
        let is_same = |a: &Plane, b: &Plane| {
            bounds
                .corners()
                .iter()
                .all(|it| (a.distance(it) - b.distance(it)).abs() <= tolerance)
        };
        let is_twin = |a: &Vec<Plane>, b: &Vec<Plane>| {
            a.len() == b.len() && a.iter().all(|a| b.iter().any(|b| is_same(a, b)))
        };
        let are_among = |first: &[Vec<Plane>], second: &[Vec<Plane>]| {
            first.iter().all(|a| second.iter().any(|b| is_twin(a, b)))
        };
        let [own, theirs] = [self, other].map(|headroom| headroom.cutting(&bounds, tolerance));
        other.heights[0] < other.heights[1] && are_among(&own, &theirs) && are_among(&theirs, &own)
    }

    /// The clips that reach into a box, each by those of its planes that pass through it.
    fn cutting(&self, bounds: &Bounds, tolerance: f64) -> Vec<Vec<Plane>> {
        let centre = (bounds.min + bounds.max) / 2.0;
        let half = (bounds.max - bounds.min) / 2.0;
        let depths =
            |plane: &Plane| widened([plane.distance(&centre); 2], plane.normal.abs().dot(&half));

        let reaching = self
            .clips
            .iter()
            .filter(|planes| planes.iter().all(|plane| depths(plane)[0] < -tolerance));
        reaching
            .map(|planes| {
                planes
                    .iter()
                    .copied()
                    .filter(|plane| depths(plane)[1] > tolerance)
                    .collect()
            })
            .collect()
    }
}

fn between(plan: &Bounds, [bottom, top]: [f64; 2]) -> Bounds {
    Bounds {
        min: plan.min.xy().push(bottom),
        max: plan.max.xy().push(top),
    }
}
