//! The binary data: for each run of solids, their vertices and then their indices.

use std::ops::Range;

use super::tree::Tree;
use super::y_up;
use crate::export::scene::Scene;
use crate::geometry::Vec3;
use crate::render::Shaded;

/// A position, a normal and perhaps texture coordinates.
pub(super) fn vertex_size(scene: &Scene) -> usize {
    if scene.options.uvs { 32 } else { 24 }
}

/// What the accessors of one solid say.
pub(super) struct Layout {
    pub vertices: u32,
    pub indices: u32,
    pub min: [f32; 3],
    pub max: [f32; 3],
}

impl Layout {
    /// The index 65535 is reserved, to restart a strip.
    pub fn has_short_indices(&self) -> bool {
        self.vertices <= u32::from(u16::MAX)
    }

    pub fn index_bytes(&self) -> usize {
        (self.indices as usize * if self.has_short_indices() { 2 } else { 4 }).next_multiple_of(4)
    }
}

/// A run of solids, which has two buffer views.
pub(super) struct Block {
    pub pieces: Range<usize>,
    pub layouts: Vec<Layout>,
    pub vertex_bytes: usize,
    pub index_bytes: usize,
}

impl Block {
    /// Fills `bytes`, which is empty.
    pub fn encode(scene: &Scene, tree: &Tree, pieces: Range<usize>, bytes: &mut Vec<u8>) -> Self {
        let (mut shaded, mut indices, mut positions) =
            (Shaded::default(), Vec::new(), Vec::<[f32; 3]>::new());
        let mut layouts = Vec::with_capacity(pieces.len());
        let triangles = scene.pieces[pieces.clone()]
            .iter()
            .map(|piece| piece.solid.triangle_count());
        // A quadrilateral has two triangles, four vertices and twelve bytes of indices.
        bytes.reserve(triangles.sum::<usize>() * (2 * vertex_size(scene) + 8));
        scene.for_each_mesh(pieces.clone(), |piece, mesh| {
            let origin = tree.wall_origins[piece.entry];
            let local =
                |&vertex: &[f64; 3]| <[f32; 3]>::from(y_up(Vec3::from(vertex) - origin).cast());
            positions.clear();
            positions.extend(mesh.vertices().iter().map(local));
            shaded.fill(mesh);
            if scene.options.uvs {
                shaded.add_texture(mesh, scene.walls[piece.entry].built);
            }
            let (start, size) = (bytes.len(), vertex_size(scene));
            bytes.resize(start + size * shaded.vertices.len(), 0);
            let (mut min, mut max) = ([f32::INFINITY; 3], [f32::NEG_INFINITY; 3]);
            for (vertex, slot) in shaded
                .vertices
                .iter()
                .zip(bytes[start..].chunks_exact_mut(size))
            {
                let (position, normal, words) = (
                    positions[vertex.source as usize],
                    y_up(vertex.normal()),
                    slot.as_chunks_mut().0,
                );
                for axis in 0..3 {
                    (words[axis], words[3 + axis]) = (
                        position[axis].to_le_bytes(),
                        (normal[axis] as f32).to_le_bytes(),
                    );
                    min[axis] = if position[axis] < min[axis] {
                        position[axis]
                    } else {
                        min[axis]
                    };
                    max[axis] = if position[axis] > max[axis] {
                        position[axis]
                    } else {
                        max[axis]
                    };
                }
                // In glTF, v runs down from the top of the image.
                if let Some([u, v]) = vertex.uv {
                    words[6..].copy_from_slice(&[u, 1.0 - v].map(f32::to_le_bytes));
                }
            }
            let layout = Layout {
                vertices: shaded.vertices.len() as u32,
                indices: shaded.indices.len() as u32,
                min,
                max,
            };
            if layout.has_short_indices() {
                indices.extend(
                    shaded
                        .indices
                        .iter()
                        .flat_map(|&index| (index as u16).to_le_bytes()),
                );
            } else {
                indices.extend(shaded.indices.iter().flat_map(|index| index.to_le_bytes()));
            }
            indices.resize(indices.len().next_multiple_of(4), 0);
            layouts.push(layout);
        });
        let vertex_bytes = bytes.len();
        bytes.extend_from_slice(&indices);
        Self {
            pieces,
            layouts,
            vertex_bytes,
            index_bytes: indices.len(),
        }
    }

    pub fn length(&self) -> usize {
        self.vertex_bytes + self.index_bytes
    }
}
