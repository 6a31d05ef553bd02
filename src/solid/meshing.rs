//! Turns a solid into triangles.

use super::brep::{Brep, Face};
use super::sweep::Triangulator;
use super::unpinch::unpinch;
use super::{FaceRole, FaceTag, Mesh, NONE};
use crate::geometry::{Frame, Vec3};

/// Tells a face's role from its normal and a point on it.
pub(crate) type RoleOf<'a> = &'a dyn Fn(&Vec3, &Vec3) -> FaceRole;

impl Face {
    #[inline]
    pub(super) fn tag(&self, point: &Vec3, role_of: RoleOf) -> FaceTag {
        FaceTag {
            role: self
                .label
                .role
                .unwrap_or_else(|| role_of(&self.plane.normal, point)),
            curved: self.label.curved,
        }
    }
}

impl Brep {
    /// Overwrites `mesh` with the solid, placed by `frame`. Gives false if the surface crosses itself.
    pub fn mesh(mut self, frame: &Frame, role_of: RoleOf, tolerance: f64, mesh: &mut Mesh) -> bool {
        self.mend(tolerance);
        mesh.clear();

        // A first guess at the number of triangles.
        let expected = self.edges.len() * 2 / 3 + 16;
        let triangles = mesh.triangles.to_mut();
        let tags = mesh.tags.to_mut();
        triangles.reserve(expected);
        tags.reserve(expected);

        let outlines = self.outlines();
        let mut triangulator = Triangulator::default();
        let mut sound = true;
        let mut has_empty_face = false;
        // By triangle.
        let mut faces = Vec::with_capacity(expected);
        for (index, face) in self.faces.iter().enumerate() {
            let sides = outlines.of(index);
            let Some(&[corner, _]) = sides.first() else {
                continue;
            };
            has_empty_face |= sides.len() < 3;
            sound &= triangulator.run_on_solid(
                &self.points,
                &face.plane.normal,
                sides,
                tolerance,
                triangles,
            );
            faces.resize(triangles.len(), index as u32);
            tags.resize(triangles.len(), face.tag(&self.point(corner), role_of));
        }

        // Cuts that grazed nothing leave three edges at each vertex, and so no room for a pinch.
        let is_plain = !triangulator.has_struggled()
            && (!self.may_touch || !has_empty_face && self.has_plain_fans(triangles));
        if !is_plain {
            unpinch(&mut self.points, mesh, faces, tolerance);
        }
        mesh.gather_vertices(&self.points, frame);
        sound && (is_plain || mesh.triangles.is_empty() || mesh.check().is_ok())
    }
}

impl Mesh {
    pub(crate) fn clear(&mut self) {
        self.vertices.clear();
        self.triangles.clear();
        self.tags.clear();
    }

    /// Takes as vertices those of `points` that the triangles name, placed by `frame`.
    pub(crate) fn gather_vertices(&mut self, points: &[Vec3], frame: &Frame) {
        let mut numbers = vec![NONE; points.len()];
        self.vertices.clear();
        self.vertices.reserve(self.triangles.len() / 2 + 2);

        for vertex in self.triangles.to_mut().as_flattened_mut() {
            let number = &mut numbers[*vertex as usize];
            if *number == NONE {
                *number = self.vertices.len() as u32;
                self.vertices
                    .push(frame.point(points[*vertex as usize]).into());
            }
            *vertex = *number;
        }
    }

    /// Adds the triangles of `other` that pass `keep`, with all its vertices.
    pub(crate) fn append(&mut self, other: &Self, keep: impl Fn([Vec3; 3]) -> bool) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);

        for (index, corners) in other.corners().enumerate() {
            if keep(corners) {
                let triangle = other.triangles[index].map(|vertex| vertex + first);
                self.triangles.to_mut().push(triangle);
                self.tags.to_mut().push(other.tags[index]);
            }
        }
    }
}
