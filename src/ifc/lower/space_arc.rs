//! The arc that a link of a path follows, from its three points.

use super::path::PathNode;
use crate::geometry::Vec3;

/// Three points are in line if the sine of the turn at the middle one is no more than this.
const IN_LINE: f64 = 1e-9;

/// A circular arc in space.
pub(super) struct SpaceArc {
    pub centre: Vec3,
    /// The spoke to the start, and the one a quarter turn on.
    pub spokes: [Vec3; 2],
    pub sweep: f64,
}

impl SpaceArc {
    /// `None` if the link is straight.
    pub fn of_link(from: &PathNode, to: &PathNode) -> Option<Self> {
        let via = from.via()?;
        let first = via - from.point;
        let second = to.point - via;
        let across = first.cross(&second);
        let normal = across.try_normalize(IN_LINE * first.norm() * second.norm())?;

        // By the inscribed angle theorem, the turn at any point of an arc is half its sweep.
        let half = across.norm().atan2(first.dot(&second));
        let centre =
            (from.point + to.point + normal.cross(&(to.point - from.point)) / half.tan()) / 2.0;
        let spoke = from.point - centre;
        Some(Self {
            centre,
            spokes: [spoke, normal.cross(&spoke)],
            sweep: 2.0 * half,
        })
    }

    pub fn length(&self) -> f64 {
        self.spokes[0].norm() * self.sweep
    }

    pub fn point_at(&self, share: f64) -> Vec3 {
        let (sin, cos) = (self.sweep * share).sin_cos();
        self.centre + self.spokes[0] * cos + self.spokes[1] * sin
    }

    pub fn tangent_at(&self, share: f64) -> Vec3 {
        let (sin, cos) = (self.sweep * share).sin_cos();
        self.spokes[1] * cos - self.spokes[0] * sin
    }
}
