//! The area of an opening's faces that lies within a wall's solids.
//!
//! A reveal is where a solid lies just outside the opening. The cut makes most of it, and the rest is there already:
//! the back of a niche that ends on a layer, or the jambs of a hole that a stored body has.
//!
//! ```text
//!     ░░░░░░░░░░░░░░░░
//!     ░░░┏━━━━━━┯─────┐      ━ reveal
//!     ░░░┃░░░░░░│     │      ─ in the air
//!     ───┴──────┴─────┘
//! ```

use std::iter::Sum;

use super::faces::{OpeningFace, OpeningFaces};
use crate::geometry::interval::widened;
use crate::geometry::{Vec2, Vec3, range_of};
use crate::measure::body::{TriangleCorners, UprightBody, area_vector};
use crate::measure::limits::AGREEMENT;
use crate::measure::region::{OutlineEdge, area_under_both};

/// An area of an opening's faces.
#[derive(Clone, Copy, Default)]
pub(super) struct RevealAreas {
    /// It has a solid just outside it.
    pub all: f64,
    /// The part of that which is a face of its solid before any cut.
    pub touched: f64,
}

impl RevealAreas {
    /// What a triangle adds, whose corners have these distances from the plane of a face.
    /// `under` gives the signed area of the face that is under an edge in its plane.
    #[inline]
    pub fn of_triangle(
        triangle: &TriangleCorners,
        distances: [f64; 3],
        outward: &Vec3,
        under: impl Fn([Vec3; 2]) -> f64,
        tolerance: f64,
    ) -> Self {
        let mut areas = Self::default();
        if let Some(edge) = crossing(triangle, distances, tolerance) {
            areas.all = under(edge);
        } else if distances.iter().all(|it| it.abs() <= tolerance)
            && area_vector(triangle).dot(outward) < 0.0
        {
            // It looks into the opening, and so runs clockwise.
            let [a, b, c] = *triangle;
            areas.touched = under([b, a]) + under([c, b]) + under([a, c]);
        }
        areas
    }
}

impl Sum for RevealAreas {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(areas: I) -> Self {
        areas.fold(Self::default(), |sum, it| Self {
            all: sum.all + it.all,
            touched: sum.touched + it.touched,
        })
    }
}

/// `along` is the direction of the run at the opening.
pub(super) fn area(
    faces: &OpeningFaces,
    body: &UprightBody,
    along: Vec3,
    tolerance: f64,
) -> RevealAreas {
    let corners = faces.all.iter().flat_map(|face| &face.corners);
    let [start, end] = widened(range_of(corners.map(|it| it.dot(&along))), AGREEMENT);

    // Only the stretch of the wall that is abreast of the opening matters.
    let mut near = Vec::new();
    let mut places = Vec::new();
    for mesh in body.meshes() {
        let place = |&point: &Vec3| body.leaning(point).dot(&along);
        places.clear();
        places.extend(mesh.points.iter().map(place));

        for corners in mesh.corners {
            let [first, last] = range_of(corners.iter().map(|&it| places[it as usize]));
            if first <= end && last >= start {
                near.push(mesh.triangle(corners).map(|corner| body.leaning(corner)));
            }
        }
    }

    let within = |face| area_of_face(face, &near, along, tolerance);
    faces.all.iter().map(within).sum()
}

fn area_of_face(
    face: &OpeningFace,
    near: &[TriangleCorners],
    along: Vec3,
    tolerance: f64,
) -> RevealAreas {
    // Most ends of an opening are clear of the wall.
    let is_behind = |corner: &Vec3| face.plane.distance(corner) < -tolerance;
    if near.iter().flatten().all(is_behind) {
        return RevealAreas::default();
    }

    // Areas are summed along y, which must not lead out of the stretch that `near` covers.
    let normal = face.plane.normal;
    let y = normal.cross(&along).try_normalize(tolerance * AGREEMENT);
    let y = y.unwrap_or_else(Vec3::z);
    let x = y.cross(&normal);
    let flat = |point: Vec3| {
        let offset = point - face.corners[0];
        Vec2::new(x.dot(&offset), y.dot(&offset))
    };

    let next = face.corners.iter().cycle().skip(1);
    let sides = face.corners.iter().zip(next);
    let outline: Vec<OutlineEdge> = sides.map(|(&from, &to)| [flat(from), flat(to)]).collect();
    let shared = |[from, to]: [Vec3; 2]| {
        let edge = [flat(from), flat(to)];
        let areas = outline.iter().map(|side| area_under_both(&edge, side));
        areas.sum::<f64>()
    };

    let of_triangle = |triangle: &TriangleCorners| {
        let distance = |corner: usize| face.plane.distance(&triangle[corner]);
        let distances = [distance(0), distance(1), distance(2)];
        RevealAreas::of_triangle(triangle, distances, &normal, shared, tolerance)
    };
    near.iter().map(of_triangle).sum()
}

/// Where a triangle crosses a plane from which its corners have these distances. A corner in the plane counts as behind.
/// Seen from ahead of the plane, the edge has the triangle's solid on its left.
#[inline]
fn crossing(triangle: &TriangleCorners, distances: [f64; 3], tolerance: f64) -> Option<[Vec3; 2]> {
    let is_ahead = |corner: usize| distances[corner] > tolerance;
    let [alone, next, last] = match [is_ahead(0), is_ahead(1), is_ahead(2)] {
        [true, true, true] | [false, false, false] => return None,
        [_, second, third] if second == third => [0, 1, 2],
        [first, _, third] if first == third => [1, 2, 0],
        _ => [2, 0, 1],
    };

    let between = |ahead: usize, behind: usize| {
        if distances[behind] >= -tolerance {
            return triangle[behind];
        }
        let share = distances[ahead] / (distances[ahead] - distances[behind]);
        triangle[ahead] + (triangle[behind] - triangle[ahead]) * share
    };
    Some(match is_ahead(alone) {
        true => [between(alone, next), between(alone, last)],
        false => [between(last, alone), between(next, alone)],
    })
}
