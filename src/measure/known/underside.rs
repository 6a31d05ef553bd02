//! Footprints: the area in plan of the faces that a wall stands on.

use crate::geometry::{Bounds, BoxIndex, Vec2, Vec3, range_of};
use crate::measure::body::{
    TriangleCorners, UprightBody, area_in_plan, area_vector, centroid, faces_down, is_on_level,
};
use crate::measure::limits::AGREEMENT;

/// The downward faces of an unjoined wall. A face of the finished wall is stood on as far as it lies in one of these,
/// with no other beneath it. So no area counts twice.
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
    /// `None` if all are on the floor.
    raised: Option<DownwardFaces>,
}

struct DownwardFaces {
    faces: Vec<TriangleCorners>,
    /// Of their boxes in plan.
    index: BoxIndex,
    /// One solid may rest on another, as the return of a finish does on its core.
    may_be_stacked: bool,
    tolerance: f64,
}

impl LowestFaces {
    pub fn of(unjoined: &UprightBody, tolerance: f64) -> Self {
        let [floor, _] = unjoined.heights();
        let is_raised = |face| faces_down(&area_vector(&face)) && !is_on_level(floor, &face);
        let has_raised = unjoined.triangles().any(is_raised);
        Self {
            floor,
            raised: has_raised.then(|| DownwardFaces::of(unjoined, tolerance)),
        }
    }

    /// The area in plan of the faces of `body` that are stood on.
    pub fn area_of(&self, body: &UprightBody) -> f64 {
        let area_stood_on = |triangle: TriangleCorners| {
            let raised = match is_on_level(self.floor, &triangle) {
                true => None,
                false => Some(self.raised.as_ref()?),
            };
            let area = Some(area_vector(&triangle)).filter(faces_down)?;
            Some(raised.map_or(-area.z, |faces| faces.area_stood_on(&triangle)))
        };
        let areas = body.triangles().filter_map(area_stood_on);
        areas.fold(0.0, |sum, area| sum + area)
    }
}

impl DownwardFaces {
    fn of(unjoined: &UprightBody, tolerance: f64) -> Self {
        let downward = unjoined
            .triangles()
            .filter(|it| faces_down(&area_vector(it)));
        let faces: Vec<TriangleCorners> = downward.collect();

        // What a solid rests on faces up, and is no higher than the highest of these.
        let [_, highest] = range_of(faces.iter().flatten().map(|corner| corner.z));
        let may_bear = |face: TriangleCorners| {
            face.iter().all(|it| it.z <= highest + AGREEMENT) && faces_down(&-area_vector(&face))
        };
        Self {
            index: BoxIndex::new(faces.iter().map(|face| box_in_plan(face)).enumerate()),
            faces,
            may_be_stacked: unjoined.triangles().any(may_bear),
            tolerance,
        }
    }

    fn area_stood_on(&self, triangle: &TriangleCorners) -> f64 {
        let centre = centroid(triangle);
        if !self.hold(centre) {
            return 0.0;
        }
        if !self.may_be_stacked {
            return -area_vector(triangle).z;
        }

        let near = self.index.meeting(&box_in_plan(triangle));
        let is_lower = |face: &TriangleCorners| height_at(face, centre.xy()) < centre.z - AGREEMENT;
        let lower = Vec::from_iter(near.map(|face| self.faces[face]).filter(is_lower));

        let covered = area_in_plan(lower.iter().copied(), self.tolerance);
        let with_it = area_in_plan(lower.into_iter().chain([*triangle]), self.tolerance);
        (with_it - covered).max(0.0)
    }

    /// Whether a point lies in one of the faces, or on its edge.
    fn hold(&self, point: Vec3) -> bool {
        let holds_it = |face: &TriangleCorners| {
            weights_at(face, point.xy()).min() >= -self.tolerance * self.tolerance
                && (height_at(face, point.xy()) - point.z).abs() <= AGREEMENT
        };
        let mut near = self.index.meeting(&box_in_plan(&[point]));
        near.any(|face| holds_it(&self.faces[face]))
    }
}

fn box_in_plan(points: &[Vec3]) -> Bounds {
    Bounds::around(points.iter().map(|point| point.xy().push(0.0)))
}

/// The barycentric weights of a downward face's corners at a point in plan, times twice its area.
#[inline]
fn weights_at([a, b, c]: &TriangleCorners, point: Vec2) -> Vec3 {
    let weight = |from: &Vec3, to: &Vec3| (to.xy() - point).perp(&(from.xy() - point));
    Vec3::new(weight(b, c), weight(c, a), weight(a, b))
}

/// The z of a downward face's plane over a point.
#[inline]
fn height_at(face: &TriangleCorners, point: Vec2) -> f64 {
    let weights = weights_at(face, point);
    weights.dot(&Vec3::from(face.map(|corner| corner.z))) / weights.sum()
}
