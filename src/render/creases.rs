//! The edges at which a surface folds or ends.

use super::shading::{Facing, Shaded};
use crate::solid::Mesh;

/// As pairs of the vertices of `shaded`.
pub(super) fn of(mesh: &Mesh, shaded: &Shaded) -> Vec<[u32; 2]> {
    // Each side goes by the corner that it leaves: `3t + i` for corner `i` of triangle `t`.
    let next = |corner: usize| corner - corner % 3 + (corner + 1) % 3;
    let sources = mesh.triangles.as_flattened();
    let side = |corner: usize| {
        let from = sources[corner];
        let to = sources[next(corner)];
        TriangleSide {
            edge: [from.min(to), from.max(to)],
            corner,
        }
    };
    let mut sides: Vec<_> = (0..sources.len()).map(side).collect();
    sides.sort_unstable();

    let facing = |side: &TriangleSide| Facing {
        normal: shaded.normals[side.corner / 3],
        tag: mesh.tags[side.corner / 3],
    };
    let is_crease = |sides: &&[TriangleSide]| match sides {
        [a, b] => !facing(a).is_smooth_with(&facing(b)),
        // The surface ends here, or branches.
        _ => true,
    };

    let edges = sides.chunk_by(|a, b| a.edge == b.edge);
    let corners = edges.filter(is_crease).map(|sides| sides[0].corner);
    corners
        .map(|corner| [shaded.indices[corner], shaded.indices[next(corner)]])
        .collect()
}

/// Sides sort by their edge.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TriangleSide {
    /// Two vertices of the mesh, in rising order.
    edge: [u32; 2],
    corner: usize,
}
