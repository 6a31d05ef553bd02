//! The binary data: for each run of solids, their vertices and then their indices.

use std::ops::Range;

use super::tree::Tree;
use super::y_up;
use crate::export::scene::Scene;
use crate::geometry::Vec3;
use crate::render::Shaded;

/// A position, a normal and perhaps texture coordinates.
pub(super) fn vertex_size(scene: &Scene) -> usize {
    let floats = if scene.options.uvs { 3 + 3 + 2 } else { 3 + 3 };
    floats * size_of::<f32>()
}

/// What the accessors of one solid say.
pub(super) struct SolidLayout {
    pub vertices: u32,
    pub indices: u32,
    pub min: [f32; 3],
    pub max: [f32; 3],
}

impl SolidLayout {
    /// The index 65535 is reserved, to restart a strip.
    pub fn has_short_indices(&self) -> bool {
        self.vertices <= u32::from(u16::MAX)
    }

    /// With the padding that aligns the next solid's indices.
    pub fn index_bytes(&self) -> usize {
        let index_size = if self.has_short_indices() { 2 } else { 4 };
        (self.indices as usize * index_size).next_multiple_of(4)
    }
}

/// A run of solids, which has two buffer views.
pub(super) struct Block {
    pub pieces: Range<usize>,
    pub layouts: Vec<SolidLayout>,
    pub vertex_bytes: usize,
    pub index_bytes: usize,
}

impl Block {
    /// Fills `bytes`, which is empty.
    pub fn encode(scene: &Scene, tree: &Tree, pieces: Range<usize>, bytes: &mut Vec<u8>) -> Self {
        // A quadrilateral has two triangles, four vertices and twelve bytes of indices.
        let size = vertex_size(scene);
        let triangles = scene.pieces[pieces.clone()]
            .iter()
            .map(|piece| piece.solid.triangle_count());
        bytes.reserve(triangles.sum::<usize>() * (2 * size + 8));

        let mut shaded = Shaded::default();
        let mut positions = Vec::<[f32; 3]>::new();
        let mut indices = Vec::new();
        let mut layouts = Vec::with_capacity(pieces.len());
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

            let layout = append_vertices(&shaded, &positions, size, bytes);
            append_indices(&shaded, &layout, &mut indices);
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

/// Appends `size` bytes for each shaded vertex. `positions` are those of the mesh that it was made from.
#[inline]
fn append_vertices(
    shaded: &Shaded,
    positions: &[[f32; 3]],
    size: usize,
    bytes: &mut Vec<u8>,
) -> SolidLayout {
    let start = bytes.len();
    bytes.resize(start + size * shaded.vertices.len(), 0);
    let slots = bytes[start..].chunks_exact_mut(size);

    let mut min = [f32::INFINITY; 3];
    let mut max = [f32::NEG_INFINITY; 3];
    for (vertex, slot) in shaded.vertices.iter().zip(slots) {
        let position = positions[vertex.source as usize];
        let normal = y_up(vertex.normal());
        let (words, _) = slot.as_chunks_mut();
        for axis in 0..3 {
            let value = position[axis];
            words[axis] = value.to_le_bytes();
            words[3 + axis] = (normal[axis] as f32).to_le_bytes();
            min[axis] = if value < min[axis] { value } else { min[axis] };
            max[axis] = if value > max[axis] { value } else { max[axis] };
        }

        // In glTF, v runs down from the top of the image.
        if let Some([u, v]) = vertex.uv {
            words[6..].copy_from_slice(&[u, 1.0 - v].map(f32::to_le_bytes));
        }
    }

    SolidLayout {
        vertices: shaded.vertices.len() as u32,
        indices: shaded.indices.len() as u32,
        min,
        max,
    }
}

#[inline]
fn append_indices(shaded: &Shaded, layout: &SolidLayout, bytes: &mut Vec<u8>) {
    let indices = shaded.indices.iter();
    if layout.has_short_indices() {
        bytes.extend(indices.flat_map(|&index| (index as u16).to_le_bytes()));
    } else {
        bytes.extend(indices.flat_map(|index| index.to_le_bytes()));
    }
    bytes.resize(bytes.len().next_multiple_of(4), 0);
}
