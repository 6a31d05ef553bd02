//! A wall's solids in the coordinates in which they are measured.

use crate::build::Solid;
use crate::geometry::{Frame, Vec2, Vec3, range_of};

pub(super) type Triangle = [Vec3; 3];

/// The normal, as long as the area.
#[inline]
pub(super) fn area_vector([a, b, c]: &Triangle) -> Vec3 {
    (b - a).cross(&(c - a)) / 2.0
}

#[inline]
pub(super) fn centroid([a, b, c]: &Triangle) -> Vec3 {
    (a + b + c) / 3.0
}

/// Closed solids in a frame near the wall, sheared so that the wall stands upright.
/// The shear keeps volumes, heights and areas in plan.
pub(super) struct Body<'a> {
    /// Those of each solid in turn.
    pub points: Vec<Vec3>,
    solids: &'a [Solid],
    /// No two solids overlap, so that areas can be added without uniting them.
    pub is_disjoint: bool,
}

impl<'a> Body<'a> {
    pub fn new(solids: &'a [Solid], frame: &Frame, is_disjoint: bool) -> Self {
        let mut points = Vec::with_capacity(
            solids
                .iter()
                .map(|solid| solid.mesh().vertices().len())
                .sum(),
        );
        for solid in solids {
            points.extend(
                solid
                    .mesh()
                    .vertices()
                    .iter()
                    .map(|&vertex| frame.local_point(vertex.into())),
            );
        }
        Self {
            points,
            solids,
            is_disjoint,
        }
    }

    /// `lean` is how far the wall moves in plan for each unit of height.
    pub fn set_upright(&mut self, lean: Vec2) {
        if lean != Vec2::zeros() {
            self.points
                .iter_mut()
                .for_each(|point| *point -= lean.push(0.0) * point.z);
        }
    }

    /// Each solid with its points.
    pub fn solids(&self) -> impl Iterator<Item = (&'a Solid, &[Vec3])> + Clone {
        let mut rest = &self.points[..];
        self.solids.iter().map(move |solid| {
            let own;
            (own, rest) = rest.split_at(solid.mesh().vertices().len());
            (solid, own)
        })
    }

    pub fn triangles(&self) -> impl Iterator<Item = Triangle> + Clone {
        self.solids()
            .flat_map(|(solid, points)| triangles(solid, points))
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
}

#[inline]
pub(super) fn triangles(solid: &Solid, points: &[Vec3]) -> impl Iterator<Item = Triangle> + Clone {
    solid
        .mesh()
        .triangles()
        .iter()
        .map(|&[a, b, c]| [points[a as usize], points[b as usize], points[c as usize]])
}
