//! A wall's solids in the coordinates in which they are measured.

use smallvec::SmallVec;

use super::limits::{AGREEMENT, SIDE_COSINE, UNDERSIDE_COSINE};
use super::region::StripRegion;
use crate::build::Solid;
use crate::geometry::{Frame, Plane, Vec2, Vec3, lean_of, range_of};

pub(super) type TriangleCorners = [Vec3; 3];

/// The normal, as long as the area.
#[inline]
pub(super) fn area_vector([a, b, c]: &TriangleCorners) -> Vec3 {
    (b - a).cross(&(c - a)) / 2.0
}

#[inline]
pub(super) fn centroid([a, b, c]: &TriangleCorners) -> Vec3 {
    (a + b + c) / 3.0
}

/// Whether a face with this area vector could be stood on.
#[inline]
pub(super) fn faces_down(area: &Vec3) -> bool {
    -area.z * area.z.abs() > UNDERSIDE_COSINE * UNDERSIDE_COSINE * area.norm_squared()
}

#[inline]
pub(super) fn is_on_level(z: f64, [a, b, c]: &TriangleCorners) -> bool {
    let is_near = |corner: &Vec3| (corner.z - z).abs() <= AGREEMENT;
    is_near(a) && is_near(b) && is_near(c)
}

/// A convex polygon. A quadrilateral that the six faces of a box cut has at most ten corners.
pub(super) type ClippedFace = SmallVec<[Vec3; 10]>;

/// Keeps the part where `excess`, which is linear, is not positive. It is Sutherland and Hodgman's method.
#[inline]
pub(super) fn clip_face(polygon: &mut ClippedFace, excess: impl Fn(&Vec3) -> f64) {
    if polygon.iter().all(|point| excess(point) <= 0.0) {
        return;
    }

    let corners = std::mem::take(polygon);
    let mut from = corners[corners.len() - 1];
    for &to in &corners {
        let before = excess(&from);
        let after = excess(&to);
        if before * after < 0.0 {
            // In this form a coordinate that both ends share is kept exactly.
            polygon.push(from + (to - from) * (before / (before - after)));
        }
        if after <= 0.0 {
            polygon.push(to);
        }
        from = to;
    }
}

/// Adds what a convex polygon has outside the space behind all `planes`, in convex pieces.
pub(super) fn add_parts_outside(
    mut polygon: ClippedFace,
    planes: &[Plane],
    pieces: &mut Vec<ClippedFace>,
) {
    for plane in planes {
        let mut outside = polygon.clone();
        clip_face(&mut outside, |point| -plane.distance(point));
        if outside.iter().any(|point| plane.distance(point) > 0.0) && outside.len() >= 3 {
            pieces.push(outside);
        }
        clip_face(&mut polygon, |point| plane.distance(point));
    }
}

/// The area in plan of downward faces, which may lie over each other.
pub(super) fn area_in_plan(faces: impl Iterator<Item = TriangleCorners>, tolerance: f64) -> f64 {
    // Seen from above they run clockwise.
    let sides = faces.flat_map(|[a, b, c]| [[b, a], [c, b], [a, c]]);
    let in_plan = sides.map(|side| side.map(|corner| corner.xy()));
    StripRegion::new(in_plan, tolerance).area()
}

/// The triangles of one closed solid, over points that have been moved.
#[derive(Clone, Copy)]
pub(super) struct MovedMesh<'a> {
    pub points: &'a [Vec3],
    pub corners: &'a [[u32; 3]],
}

impl<'a> MovedMesh<'a> {
    #[inline]
    pub fn triangle(&self, &[a, b, c]: &[u32; 3]) -> TriangleCorners {
        let points = self.points;
        [points[a as usize], points[b as usize], points[c as usize]]
    }

    #[inline]
    pub fn triangles(self) -> impl Iterator<Item = TriangleCorners> + Clone + use<'a> {
        self.corners.iter().map(move |it| self.triangle(it))
    }
}

/// Closed solids in a frame near the wall, sheared so that the wall stands upright.
/// The shear keeps volumes, heights and areas in plan.
///
/// ```text
///       ╱  ╱        │  │
///      ╱  ╱    →    │  │
///     ╱__╱          │__│
/// ```
pub(super) struct UprightBody<'a> {
    /// Those of each solid in turn.
    pub points: Vec<Vec3>,
    solids: &'a [Solid],
    pub frame: Frame,
    /// How far the wall moves in plan for each unit of height. The points are without it.
    pub lean: Vec2,
    /// No two solids overlap, so that areas can be added without uniting them.
    pub is_disjoint: bool,
}

impl<'a> UprightBody<'a> {
    /// The solids as they stand, until they are [set upright](Self::set_upright).
    pub fn new(solids: &'a [Solid], frame: &Frame, is_disjoint: bool) -> Self {
        let count = solids.iter().map(|it| it.mesh().vertices().len()).sum();
        let mut points = Vec::with_capacity(count);
        for solid in solids {
            let vertices = solid.mesh().vertices().iter();
            points.extend(vertices.map(|&vertex| frame.local_point(vertex.into())));
        }

        Self {
            points,
            solids,
            frame: *frame,
            lean: Vec2::zeros(),
            is_disjoint,
        }
    }

    /// Other solids of the same wall, in the same coordinates. `None` if they are these very ones.
    pub fn alike(&self, solids: &'a [Solid]) -> Option<Self> {
        if std::ptr::eq(self.solids, solids) {
            return None;
        }
        let mut other = Self::new(solids, &self.frame, self.is_disjoint);
        other.set_upright(self.lean);
        Some(other)
    }

    /// Takes a further lean out of the points.
    pub fn set_upright(&mut self, lean: Vec2) {
        if lean == Vec2::zeros() {
            return;
        }
        self.lean += lean;
        for point in &mut self.points {
            *point -= lean.push(0.0) * point.z;
        }
    }

    /// A point of the frame, sheared as the body is.
    #[inline]
    pub fn upright(&self, point: Vec3) -> Vec3 {
        point - self.lean.push(0.0) * point.z
    }

    /// The inverse of [`upright`](Self::upright).
    #[inline]
    pub fn leaning(&self, point: Vec3) -> Vec3 {
        point + self.lean.push(0.0) * point.z
    }

    pub fn solids(&self) -> impl Iterator<Item = (&'a Solid, MovedMesh<'_>)> + Clone {
        let mut rest = &self.points[..];
        self.solids.iter().map(move |solid| {
            let (points, later) = rest.split_at(solid.mesh().vertices().len());
            rest = later;
            let corners = solid.mesh().triangles();
            (solid, MovedMesh { points, corners })
        })
    }

    pub fn meshes(&self) -> impl Iterator<Item = MovedMesh<'_>> + Clone {
        self.solids().map(|(_, mesh)| mesh)
    }

    pub fn triangles(&self) -> impl Iterator<Item = TriangleCorners> + Clone {
        self.meshes().flat_map(MovedMesh::triangles)
    }

    /// The lowest and the highest z.
    pub fn heights(&self) -> [f64; 2] {
        range_of(self.points.iter().map(|point| point.z))
    }

    /// How far the body extends along a direction in plan.
    pub fn extent(&self, along: Vec2) -> f64 {
        let [min, max] = range_of(self.points.iter().map(|point| along.dot(&point.xy())));
        max - min
    }

    /// The lean that at least a third of the sides share. A curved wall that leans outward all round has none.
    pub fn common_lean(&self) -> Vec2 {
        let faces = self.triangles().map(|triangle| area_vector(&triangle));
        let lean = lean_of(faces.clone());
        if lean == Vec2::zeros() {
            return lean;
        }

        let sides = faces.filter(|face| face.xy().norm() > SIDE_COSINE * face.norm());
        let holds_it = |face: &Vec3| face.dot(&lean.push(1.0)).abs() <= AGREEMENT * face.norm();
        let all: f64 = sides.clone().map(|face| face.norm()).sum();
        let sharing: f64 = sides.filter(holds_it).map(|face| face.norm()).sum();
        if sharing < all / 3.0 {
            return Vec2::zeros();
        }
        lean
    }
}
