//! Footprints: the area in plan of the faces that a wall stands on.

use crate::geometry::interval::meet;
use crate::geometry::tolerance::CRUMB;
use crate::geometry::{Plane, Vec2, Vec3, left_of, range_of};
use crate::measure::body::{
    ClippedFace, TriangleCorners, UprightBody, add_parts_outside, area_vector, centroid, clip_face,
    faces_down, is_on_level,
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
pub(super) struct LowestFaces<'a> {
    unjoined: &'a UprightBody<'a>,
    /// The z of the lowest point.
    floor: f64,
    /// The area in plan of all these faces.
    area: f64,
    /// `None` if all are on the floor.
    raised: Option<DownwardFaces>,
}

struct DownwardFaces {
    /// By their least x.
    faces: Vec<PlacedFace>,
    /// One solid may rest on another, as the return of a finish does on its core.
    may_be_stacked: bool,
    /// A face of the finished wall may lie partly in these, and partly beside them.
    may_be_overrun: bool,
    tolerance: f64,
}

struct PlacedFace {
    corners: TriangleCorners,
    /// Its least and its greatest x and y.
    ranges: [[f64; 2]; 2],
    /// The greatest x of it and of all faces before it.
    reach: f64,
}

impl<'a> LowestFaces<'a> {
    /// `only_shrinks` says that each solid of the finished wall is a part of one of `unjoined`.
    pub fn of(unjoined: &'a UprightBody, only_shrinks: bool, tolerance: f64) -> Self {
        let [floor, _] = unjoined.heights();
        let mut area = 0.0;
        let mut has_raised = false;
        unjoined.triangles().for_each(|face| {
            if let Some(own) = downward_area(&face) {
                area += own;
                has_raised |= !is_on_level(floor, &face);
            }
        });

        Self {
            unjoined,
            floor,
            area,
            raised: has_raised.then(|| DownwardFaces::of(unjoined, !only_shrinks, tolerance)),
        }
    }

    /// The area in plan of the faces of `body` that are stood on.
    pub fn area_of(&self, body: &UprightBody) -> f64 {
        let may_be_stacked = self.raised.as_ref().is_some_and(|it| it.may_be_stacked);
        if std::ptr::eq(body, self.unjoined) && !may_be_stacked {
            return self.area;
        }

        let mut stood_on = 0.0;
        for mesh in body.meshes() {
            for corners in mesh.corners {
                let triangle = mesh.triangle(corners);
                if is_on_level(self.floor, &triangle) {
                    stood_on += downward_area(&triangle).unwrap_or(0.0);
                } else if let Some(raised) = &self.raised
                    && let Some(area) = downward_area(&triangle)
                {
                    stood_on += raised.area_stood_on(&triangle, area);
                }
            }
        }
        stood_on
    }
}

impl DownwardFaces {
    fn of(unjoined: &UprightBody, may_be_overrun: bool, tolerance: f64) -> Self {
        let mut faces = Vec::new();
        unjoined.triangles().for_each(|corners| {
            if downward_area(&corners).is_some() {
                let ranges = ranges_in_plan(&corners);
                let reach = ranges[0][1];
                faces.push(PlacedFace {
                    corners,
                    ranges,
                    reach,
                });
            }
        });

        faces.sort_unstable_by(|a, b| a.ranges[0][0].total_cmp(&b.ranges[0][0]));
        for next in 1..faces.len() {
            faces[next].reach = faces[next].reach.max(faces[next - 1].reach);
        }

        // What a solid rests on faces up, and is no higher than the highest of these.
        let [_, highest] = range_of(
            faces
                .iter()
                .flat_map(|it| it.corners)
                .map(|corner| corner.z),
        );
        let may_bear = |face: TriangleCorners| {
            face.iter().all(|it| it.z <= highest + AGREEMENT) && faces_down(&-area_vector(&face))
        };
        Self {
            faces,
            may_be_stacked: unjoined.triangles().any(may_bear),
            may_be_overrun,
            tolerance,
        }
    }

    /// `area` is that of the whole triangle in plan.
    fn area_stood_on(&self, triangle: &TriangleCorners, area: f64) -> f64 {
        if !self.may_be_stacked && !self.may_be_overrun {
            return if self.hold(centroid(triangle)) {
                area
            } else {
                0.0
            };
        }

        let slack = CRUMB * self.tolerance;
        let mut held = Vec::new();
        let mut lower = Vec::new();
        for face in self.near(triangle) {
            let Some(shared) = part_over(triangle, face) else {
                continue;
            };
            let middle = shared.iter().sum::<Vec3>() / shared.len() as f64;
            let gap = middle.z - height_at(face, middle.xy());
            if gap > slack {
                lower.push(sides_of(face));
            } else if gap >= -slack {
                held.push(shared);
            }
        }

        for sides in lower {
            for piece in std::mem::take(&mut held) {
                add_parts_outside(piece, &sides, &mut held);
            }
        }
        held.iter().map(|piece| area_from_below(piece)).sum()
    }

    /// Whether a point lies in one of the faces, or on its edge.
    fn hold(&self, point: Vec3) -> bool {
        self.near(&[point]).any(|face| {
            weights_at(face, point.xy()).min() >= -self.tolerance * self.tolerance
                && (height_at(face, point.xy()) - point.z).abs() <= AGREEMENT
        })
    }

    /// The faces whose boxes meet that of some points, in plan.
    fn near(&self, points: &[Vec3]) -> impl Iterator<Item = &TriangleCorners> + use<'_> {
        let [along, across] = ranges_in_plan(points);
        let begun = self.faces.partition_point(|it| it.ranges[0][0] <= along[1]);
        let reaching = self.faces[..begun].iter().rev();
        let reaching = reaching.take_while(move |it| it.reach >= along[0]);

        let meets = move |it: &&PlacedFace| meet(it.ranges[0], along) && meet(it.ranges[1], across);
        reaching.filter(meets).map(|it| &it.corners)
    }
}

/// The area in plan of a face that could be stood on.
#[inline]
fn downward_area(face: &TriangleCorners) -> Option<f64> {
    let area = area_vector(face);
    faces_down(&area).then_some(-area.z)
}

/// The part of a triangle that lies over or under a downward face.
fn part_over(triangle: &TriangleCorners, face: &TriangleCorners) -> Option<ClippedFace> {
    let mut shared = ClippedFace::from_slice(triangle);
    for corner in 0..3 {
        clip_face(&mut shared, |point| -weights_at(face, point.xy())[corner]);
    }
    (shared.len() >= 3).then_some(shared)
}

/// The upright planes around a downward face. Seen from above it runs clockwise.
fn sides_of(&[a, b, c]: &TriangleCorners) -> [Plane; 3] {
    [[a, b], [b, c], [c, a]].map(|[from, to]| {
        let outward = left_of((to - from).xy()).normalize();
        Plane::through(from, outward.push(0.0))
    })
}

/// That of a convex polygon that faces down, in plan.
fn area_from_below(polygon: &[Vec3]) -> f64 {
    let fan = polygon[1..].windows(2);
    let areas = fan.map(|pair| -area_vector(&[polygon[0], pair[0], pair[1]]).z);
    areas.sum::<f64>().max(0.0)
}

#[inline]
fn ranges_in_plan(points: &[Vec3]) -> [[f64; 2]; 2] {
    [0, 1].map(|axis| range_of(points.iter().map(|point| point[axis])))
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
