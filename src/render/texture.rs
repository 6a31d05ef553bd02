//! Texture coordinates in metres.

use std::f64::consts::TAU;

use super::Shaded;
use crate::build::BuiltWall;
use crate::geometry::{Vec2, Vec3};
use crate::layout::Alignment;
use crate::solid::{FaceRole, Mesh};

/// A face whose normal leans by less than this sine is level, and has no direction of its own.
const LEVEL: f64 = 1e-4;

impl Shaded {
    /// Gives each vertex its coordinates, and splits it where its triangles need different ones.
    pub fn add_texture(&mut self, mesh: &Mesh, wall: &BuiltWall) {
        for (triangle, corners) in mesh.corners().enumerate() {
            let corners = corners.map(|point| wall.frame.local_point(point));
            let normal = wall.frame.local_vector(self.normals[triangle]);
            let tag = mesh.tags[triangle];

            let uvs = match wall.arc {
                Some(arc) if tag.curved && tag.role == FaceRole::Side => {
                    unrolled(&arc, corners, normal)
                }
                _ => flat(corners, normal),
            };
            for (corner, uv) in uvs.into_iter().enumerate() {
                self.set_uv(3 * triangle + corner, uv.cast().into());
            }
        }
    }
}

fn flat(corners: [Vec3; 3], normal: Vec3) -> [Vec2; 3] {
    let right = Vec3::z()
        .cross(&normal)
        .try_normalize(LEVEL)
        .unwrap_or(Vec3::x());
    let up = normal.cross(&right);
    corners.map(|point| Vec2::new(point.dot(&right), point.dot(&up)))
}

/// Each face of an arc is unrolled at its own radius.
fn unrolled(arc: &Alignment, corners: [Vec3; 3], normal: Vec3) -> [Vec2; 3] {
    let Some(bend) = arc.bend else {
        return flat(corners, normal);
    };

    let centroid = (corners.iter().sum::<Vec3>() / 3.0).xy();
    let middle = bend.angle_of(centroid);
    // Seen from outside, the axis runs to the right on the wall's right face, and to the left on the other.
    let sense = -normal.xy().dot(&arc.across_at(centroid)).signum();

    corners.map(|point| {
        let station = arc.station(point.xy());
        // At the seam of a ring a corner has two angles. It takes the one on its triangle's side.
        let angle = station.along / bend.radius;
        let angle = angle - ((angle - middle) / TAU).round() * TAU;
        Vec2::new(sense * angle * bend.radius_at(station.left), point.z)
    })
}
