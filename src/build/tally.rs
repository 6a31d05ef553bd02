//! What a mesh file must know of a solid before it writes any: enough to let the mesh itself go until then.

use super::{BuiltWall, Solid};
use crate::geometry::Bounds;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tally {
    vertices: usize,
    triangles: usize,
    first_vertex: Option<[f64; 3]>,
    bounds: Option<Bounds>,
}

impl BuiltWall {
    /// Leaves each solid with an empty mesh, and a tally of the one that it had.
    pub(crate) fn drop_meshes(&mut self) {
        for solid in &mut self.solids {
            let (vertices, triangles) = (solid.vertex_count(), solid.triangle_count());
            let tally = Tally {
                vertices,
                triangles,
                first_vertex: solid.first_vertex(),
                bounds: solid.bounds(),
            };
            (solid.mesh, solid.dropped) = (Default::default(), Some(Box::new(tally)));
        }
    }
}

impl Solid {
    pub(crate) fn vertex_count(&self) -> usize {
        self.dropped
            .as_ref()
            .map_or(self.mesh.vertices.len(), |tally| tally.vertices)
    }

    pub(crate) fn triangle_count(&self) -> usize {
        self.dropped
            .as_ref()
            .map_or(self.mesh.triangles.len(), |tally| tally.triangles)
    }

    pub(crate) fn first_vertex(&self) -> Option<[f64; 3]> {
        self.dropped
            .as_ref()
            .map_or(self.mesh.vertices.first().copied(), |tally| {
                tally.first_vertex
            })
    }

    pub(crate) fn bounds(&self) -> Option<Bounds> {
        self.dropped
            .as_ref()
            .map_or_else(|| self.mesh.bounds(), |tally| tally.bounds)
    }
}
