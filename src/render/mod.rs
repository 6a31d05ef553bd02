//! From a solid to what a graphics card draws: normals, texture coordinates and crease edges.

mod creases;
mod shading;
mod texture;

pub(crate) use shading::Shaded;

use crate::build::{BuiltWall, Solid};
use crate::geometry::Vec3;

/// A solid as a renderer takes it. Vertices are split wherever the normal or the texture jumps, so it is not closed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RenderMesh {
    /// The point of the model that the positions are measured from. The solids of one wall share it.
    pub origin: [f64; 3],
    /// Along the model's axes, from `origin`.
    pub positions: Vec<[f32; 3]>,
    /// Unit vectors: those of the faces where they are flat, and smooth where they are curved.
    pub normals: Vec<[f32; 3]>,
    /// In metres. Seen from outside, u runs level to the right and v up. On a level face they follow the wall's frame.
    pub uvs: Vec<[f32; 2]>,
    /// Anticlockwise seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The creases, to draw as lines: no diagonal of a face, and no seam between an arc's facets.
    pub edges: Vec<[u32; 2]>,
}

impl BuiltWall {
    /// One of this wall's [`solids`](Self::solids), ready to draw.
    pub fn render_mesh(&self, solid: &Solid) -> RenderMesh {
        let mesh = solid.mesh();
        let mut shaded = Shaded::default();
        shaded.fill(mesh);
        shaded.add_texture(mesh, self);

        // A wall's frame may be far from its body, so the origin is on the body.
        let mut solids = self.solids.iter().chain([solid]);
        let first = solids.find_map(|solid| solid.mesh.vertices.first());
        let origin = Vec3::from(first.copied().unwrap_or_default());

        let position = |source: u32| Vec3::from(mesh.vertices[source as usize]) - origin;
        let vertices = || shaded.vertices.iter();
        RenderMesh {
            origin: origin.into(),
            positions: vertices()
                .map(|it| position(it.source).cast().into())
                .collect(),
            normals: vertices().map(|it| it.normal().cast().into()).collect(),
            uvs: vertices().map(|it| it.uv.unwrap_or_default()).collect(),
            triangles: shaded.indices.as_chunks().0.to_vec(),
            edges: creases::of(mesh, &shaded),
        }
    }
}
