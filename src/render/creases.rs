//! The edges at which a surface folds or ends.

use super::shading::{Shaded, is_smooth};
use crate::solid::Mesh;

/// As pairs of the vertices of `shaded`.
pub(super) fn of(mesh: &Mesh, shaded: &Shaded) -> Vec<[u32; 2]> {
    let next = |corner: usize| corner - corner % 3 + (corner + 1) % 3;
    let sources = mesh.triangles.as_flattened();
    let edge = |corner: usize| {
        let (from, to) = (sources[corner], sources[next(corner)]);
        ([from.min(to), from.max(to)], corner)
    };
    let mut sides: Vec<_> = (0..sources.len()).map(edge).collect();
    sides.sort_unstable();
    let face = |corner: usize| (shaded.facings[corner / 3], mesh.tags[corner / 3]);
    let is_crease = |sides: &&[([u32; 2], usize)]| !matches!(sides, [(_, a), (_, b)] if is_smooth(face(*a), face(*b)));
    let creases = sides.chunk_by(|a, b| a.0 == b.0).filter(is_crease);
    creases
        .map(|sides| [sides[0].1, next(sides[0].1)].map(|corner| shaded.indices[corner]))
        .collect()
}
