//! The figures of an opening that is one box right through its wall, without cutting a solid.
//!
//! What the box takes is bounded by the wall's own faces within it, and by the reveals, which lie in the box's sides.
//! By the divergence theorem its volume is the flux of `x` through all of that boundary, and also that of `y` and of
//! `z`. No reveal faces along `y`, so the wall's faces give the volume. What they lack of it along `x` passes through
//! the two jambs, and along `z` through the head and the sill. So the wall may be curved, leaning or clipped.
//!
//! ```text
//!            y
//!        ┌ ─ ↑ ─ ┐ box
//!     ───┼───────┼───
//!        ┃       ┃ → x     ┃ reveal
//!     ───┼───────┼───
//!        └ ─ ─ ─ ┘
//! ```

use smallvec::SmallVec;

use crate::geometry::tolerance::EXACT;
use crate::geometry::{Frame, Plane, Vec2, Vec3, left_of};
use crate::measure::body::UprightBody;
use crate::measure::run::WallRun;
use crate::measure::unrolled::UnrolledSurface;
use crate::solid::Cell;

/// The axis of the box that runs through the wall.
const THROUGH: usize = 1;

/// The two that its sides are square to.
const SIDEWAYS: [usize; 2] = [0, 2];

/// Four sides add at most four corners to a triangle or a quadrilateral, and the two ends two more.
type ClippedFace = SmallVec<[Vec3; 10]>;

pub(super) struct ThroughBox {
    /// At its centre, in the frame of the body that is measured.
    frame: Frame,
    half_size: Vec3,
    tolerance: f64,
}

/// A corner in the frame of the box.
#[derive(Clone, Copy)]
struct BoxedCorner {
    point: Vec3,
    /// A bit for each face of the box that it lies beyond, as in Cohen and Sutherland's clipping.
    beyond: u8,
}

/// Integrals over faces.
#[derive(Default)]
struct Fluxes {
    /// Of the normal.
    area: Vec3,
    /// Along each axis, of the coordinate times the normal.
    moment: Vec3,
}

impl ThroughBox {
    /// `None` unless the cell, which `to_body` places, is a box.
    pub fn of(cell: &Cell, to_body: &Frame, run: &WallRun, tolerance: f64) -> Option<Self> {
        if cell.faces.len() != 6 {
            return None;
        }
        let planes: [Plane; 6] = std::array::from_fn(|face| cell.faces[face].plane.placed(to_body));
        let size = (cell.bounds.max - cell.bounds.min).norm();
        let is_rounding = |sine: f64| sine.abs() * size <= EXACT * tolerance;

        let middle = to_body.point(cell.bounds.min.lerp(&cell.bounds.max, 0.5));
        let across = left_of(run.legs[run.leg_at(&middle)].along).push(0.0);
        let normals = planes.iter().map(|plane| plane.normal);
        let y = normals
            .clone()
            .max_by(|a, b| a.dot(&across).total_cmp(&b.dot(&across)))?;
        let x = normals.clone().find(|normal| is_rounding(normal.dot(&y)))?;
        let axes = [x, y, x.cross(&y)];

        let offset_along = |direction: Vec3| {
            let faces_it = |plane: &&Plane| is_rounding((plane.normal - direction).norm());
            planes.iter().find(faces_it).map(|plane| plane.offset)
        };
        let mut centre = Vec3::zeros();
        let mut half_size = Vec3::zeros();
        for (axis, direction) in axes.into_iter().enumerate() {
            let low = -offset_along(-direction)?;
            let high = offset_along(direction)?;
            centre += direction * ((low + high) / 2.0);
            half_size[axis] = (high - low) / 2.0;
        }

        (half_size.min() > tolerance).then(|| Self {
            frame: Frame::from_axes(centre, axes),
            half_size,
            tolerance,
        })
    }

    /// `None` unless the box takes something, and both its ends are clear of the body.
    pub fn reveal_area(&self, body: &UprightBody) -> Option<f64> {
        let mut fluxes = Fluxes::default();
        let mut corners = Vec::new();
        for mesh in body.meshes() {
            corners.clear();
            corners.extend(mesh.points.iter().map(|&it| self.corner(body.leaning(it))));
            for triangle in mesh.corners {
                let triangle = triangle.map(|corner| corners[corner as usize]);
                self.add_part_within(&triangle, &mut fluxes)?;
            }
        }

        // An end that lies wholly within a solid crosses no face, but leaves the others out of balance.
        let [half_width, _, half_height] = self.half_size.into();
        let is_balanced = fluxes.area[THROUGH].abs() <= self.tolerance * (half_width + half_height);
        let volume = fluxes.moment[THROUGH];

        let pair = |axis: usize| (volume - fluxes.moment[axis]) / self.half_size[axis];
        (is_balanced && volume > 0.0).then(|| SIDEWAYS.map(pair).iter().sum::<f64>().max(0.0))
    }

    /// What the box takes from the section of a body by a surface: of the area under each edge, the part within it.
    pub fn area_in(&self, surface: &UnrolledSurface, body: &UprightBody) -> f64 {
        let [floor, _] = body.heights();
        let mut area = 0.0;
        surface.cut(body.meshes(), |edge| {
            let [from, to] = edge.ends;
            let under = [from, to, Vec2::new(to.x, floor), Vec2::new(from.x, floor)];
            let under = under.map(|it| self.corner(body.leaning(surface.point(edge.leg, it))));
            if from.x == to.x || is_beyond_a_face(&under) {
                return;
            }

            let mut within: ClippedFace = under.iter().map(|corner| corner.point).collect();
            (0..3).for_each(|axis| self.clip(&mut within, axis));
            area += area_of(&within).copysign(from.x - to.x);
        });
        area.max(0.0)
    }

    /// A point within the tolerance of a face is put on it, as a cut would.
    #[inline]
    fn corner(&self, point: Vec3) -> BoxedCorner {
        let mut point = self.frame.local_point(point);
        let mut beyond = 0;
        for axis in 0..3 {
            let excess = point[axis].abs() - self.half_size[axis];
            if excess > self.tolerance {
                beyond |= 1 << (2 * axis + usize::from(point[axis] > 0.0));
            } else if excess >= -self.tolerance {
                point[axis] = self.half_size[axis].copysign(point[axis]);
            }
        }
        BoxedCorner { point, beyond }
    }

    /// `None` if an end of the box cuts the triangle.
    #[inline]
    fn add_part_within(&self, triangle: &[BoxedCorner; 3], fluxes: &mut Fluxes) -> Option<()> {
        if is_beyond_a_face(triangle) || self.only_touches(triangle) {
            return Some(());
        }
        let mut within: ClippedFace = triangle.iter().map(|corner| corner.point).collect();
        for axis in SIDEWAYS {
            self.clip(&mut within, axis);
        }

        // On an arc, a box may point at another stretch of the wall.
        let is_past_an_end = |point: &&Vec3| point[THROUGH].abs() > self.half_size[THROUGH];
        let past = within.iter().filter(is_past_an_end).count();
        if past > 0 {
            let is_at_one_end = within
                .iter()
                .all(|it| it[THROUGH] * within[0][THROUGH] > 0.0);
            return (past == within.len() && is_at_one_end).then_some(());
        }
        fluxes.add(&within);
        Some(())
    }

    /// Whether a triangle lies in a face of the box, with its solid outside.
    #[inline]
    fn only_touches(&self, triangle: &[BoxedCorner; 3]) -> bool {
        let [a, b, c] = triangle.map(|corner| corner.point);
        (0..3).any(|axis| {
            let is_in_face =
                a[axis].abs() == self.half_size[axis] && a[axis] == b[axis] && a[axis] == c[axis];
            is_in_face && (b - a).cross(&(c - a))[axis] * a[axis] < 0.0
        })
    }

    /// Keeps what lies between the two faces that are square to an axis, by Sutherland and Hodgman's method.
    #[inline]
    fn clip(&self, polygon: &mut ClippedFace, axis: usize) {
        for way in [-1.0, 1.0] {
            let excess = |point: &Vec3| way * point[axis] - self.half_size[axis];
            if polygon.iter().all(|point| excess(point) <= 0.0) {
                continue;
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
    }
}

impl Fluxes {
    /// Adds a convex polygon, as a fan of triangles.
    #[inline]
    fn add(&mut self, polygon: &[Vec3]) {
        let Some((first, rest)) = polygon.split_first() else {
            return;
        };
        for pair in rest.windows(2) {
            let area = (pair[0] - first).cross(&(pair[1] - first)) / 2.0;
            let centroid = (first + pair[0] + pair[1]) / 3.0;
            self.area += area;
            self.moment += centroid.component_mul(&area);
        }
    }
}

#[inline]
fn is_beyond_a_face(corners: &[BoxedCorner]) -> bool {
    let shared = corners.iter().fold(u8::MAX, |all, it| all & it.beyond);
    shared != 0
}

fn area_of(polygon: &[Vec3]) -> f64 {
    let mut fluxes = Fluxes::default();
    fluxes.add(polygon);
    fluxes.area.norm()
}
