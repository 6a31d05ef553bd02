//! Footprints: the area in plan of the faces that a wall stands on.

use crate::geometry::{Bounds, BoxIndex, Vec2, Vec3};
use crate::measure::body::{
    TriangleCorners, UprightBody, area_vector, centroid, faces_down, is_on_level,
};
use crate::measure::limits::AGREEMENT;

/// The faces of an unjoined wall that have nothing of it beneath them. A face of the finished wall is stood on if it
/// lies in one of these, so no area counts twice.
///
/// ```text
///     ┌───────────────────────┐
///     │     ┌────┐         ┌──┘ ← over a lower neighbour
///     │     │door│     ____│
///     ╘═════╛    ╘═════
/// ```
pub(super) struct LowestFaces {
    /// The z of the lowest point.
    floor: f64,
    /// All faces that could be stood on, if some are above the floor.
    raised: Option<IndexedFaces>,
    tolerance: f64,
}

struct IndexedFaces {
    faces: Vec<TriangleCorners>,
    /// Of their boxes in plan.
    index: BoxIndex,
}

impl LowestFaces {
    pub fn of(unjoined: &UprightBody, tolerance: f64) -> Self {
        let [floor, _] = unjoined.heights();
        let downward = || {
            unjoined
                .triangles()
                .filter(|it| faces_down(&area_vector(it)))
        };
        let is_level = downward().all(|face| is_on_level(floor, &face));

        let raised = (!is_level).then(|| {
            let faces: Vec<TriangleCorners> = downward().collect();
            let in_plan = |face: &TriangleCorners| Bounds::around(face.map(|it| it.xy().push(0.0)));
            let index = BoxIndex::new(faces.iter().map(in_plan).enumerate());
            IndexedFaces { faces, index }
        });
        Self {
            floor,
            raised,
            tolerance,
        }
    }

    /// The area in plan of the faces of `body` that are stood on.
    pub fn area_of(&self, body: &UprightBody) -> f64 {
        let area_stood_on = |triangle: TriangleCorners| {
            let is_on_floor = is_on_level(self.floor, &triangle);
            if !is_on_floor && self.raised.is_none() {
                return None;
            }
            let area = area_vector(&triangle);
            let bears = faces_down(&area) && (is_on_floor || self.holds(centroid(&triangle)));
            bears.then_some(-area.z)
        };
        let areas = body.triangles().filter_map(area_stood_on);
        areas.fold(0.0, |sum, area| sum + area)
    }

    /// Whether a point is in the lowest face on its vertical.
    fn holds(&self, point: Vec3) -> bool {
        let Some(IndexedFaces { faces, index }) = &self.raised else {
            return false;
        };
        let mut lowest = f64::INFINITY;
        index.for_each_meeting(&Bounds::around([point.xy().push(0.0)]), |face| {
            if let Some(z) = height_over(&faces[face], point.xy(), self.tolerance) {
                lowest = lowest.min(z);
            }
        });
        (lowest - point.z).abs() <= AGREEMENT
    }
}

/// The z of a downward face over a point of its plan, by barycentric weights. Its edges count as within it.
#[inline]
fn height_over([a, b, c]: &TriangleCorners, point: Vec2, tolerance: f64) -> Option<f64> {
    let weight = |from: &Vec3, to: &Vec3| (to.xy() - point).perp(&(from.xy() - point));
    let weights = Vec3::new(weight(b, c), weight(c, a), weight(a, b));

    let is_within = weights.min() >= -tolerance * tolerance;
    is_within.then(|| weights.dot(&Vec3::new(a.z, b.z, c.z)) / weights.sum())
}
