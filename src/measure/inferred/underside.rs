//! Footprints: the area in plan of the faces that a free-form body stands on.

use super::elevation::{DepthSlice, GrossElevation};
use crate::geometry::{Bounds, BoxIndex, Plane, Vec3};
use crate::measure::body::{
    TriangleCorners, UprightBody, area_in_plan, area_vector, centroid, faces_down, is_on_level,
};
use crate::measure::limits::AGREEMENT;

/// The faces that a wall would stand on if it had no openings but those of its own body.
pub(super) struct BearingFaces {
    /// The z of the lowest point.
    floor: f64,
    /// The faces that are above it, in a wall that steps or follows the ground.
    raised: Vec<TriangleCorners>,
    /// Of the raised faces, if there are any.
    index: Option<BoxIndex>,
    tolerance: f64,
}

impl BearingFaces {
    pub fn new(gross: &UprightBody, elevation: &GrossElevation, tolerance: f64) -> Self {
        let [floor, _] = gross.heights();
        let is_raised = |face: &TriangleCorners| {
            faces_down(&area_vector(face))
                && !is_on_level(floor, face)
                && bears(elevation, &centroid(face))
        };
        let raised: Vec<TriangleCorners> = gross.triangles().filter(is_raised).collect();

        let boxes = raised.iter().map(|&it| Bounds::around(it).grown(AGREEMENT));
        Self {
            floor,
            index: (!raised.is_empty()).then(|| BoxIndex::new(boxes.enumerate())),
            raised,
            tolerance,
        }
    }

    /// The area in plan of the faces of `body` that lie in the underside.
    pub fn area_of(&self, body: &UprightBody) -> f64 {
        let is_stood_on = |face: &TriangleCorners| {
            faces_down(&area_vector(face))
                && (is_on_level(self.floor, face) || self.is_raised(face))
        };
        let faces = body.triangles().filter(is_stood_on);
        if body.is_disjoint && self.raised.is_empty() {
            return faces.fold(0.0, |sum, face| sum - area_vector(&face).z);
        }
        area_in_plan(faces, self.tolerance)
    }

    /// Whether a triangle lies in one of the raised faces.
    fn is_raised(&self, triangle: &TriangleCorners) -> bool {
        let Some(index) = &self.index else {
            return false;
        };
        let near = index.meeting(&Bounds::around([centroid(triangle)]));
        near.map(|face| &self.raised[face]).any(|face| {
            let plane = Plane::through(face[0], area_vector(face).normalize());
            triangle
                .iter()
                .all(|it| plane.distance(it).abs() <= AGREEMENT)
        })
    }
}

/// Whether a downward face at this point is stood on. The head of an opening is not, and nor is a cornice.
fn bears(elevation: &GrossElevation, point: &Vec3) -> bool {
    let middle = &elevation.middle;
    let x = middle.surface.locate(point).x;
    let strip = middle.region.strip_near(x);
    let (Some(lowest), Some(highest)) = (strip.first(), strip.last()) else {
        return false;
    };
    let is_in_lower_half = point.z < (lowest.heights_at(x)[0] + highest.heights_at(x)[1]) / 2.0;

    let depth = middle.surface.run.depth_of(point);
    let has_gap_there = |slice: &DepthSlice| {
        (slice.across[0]..=slice.across[1]).contains(&depth) && slice.is_in_gap(point)
    };
    is_in_lower_half && !elevation.slices().iter().any(has_gap_there)
}
