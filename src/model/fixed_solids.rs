//! The solids that come before the joins: those of walls that keep their shape, which their neighbours fit.

use crate::build::Options;
use crate::geometry::Tolerance;
use crate::join::MemberSource;
use crate::solid::Mesh;
use crate::wall::{LayerSetUsage, Opening, Wall};

pub(crate) fn member_source(tolerance: Tolerance) -> MemberSource {
    MemberSource {
        tolerance,
        fixed_solids,
    }
}

fn fixed_solids(wall: &Wall, tolerance: &Tolerance) -> Vec<Mesh> {
    // Openings apply after the joins, and sweeps end as the joins say. Parts have their stored joins as openings.
    let mut uncut = wall.clone();
    let is_stored_join = |opening: &Opening| opening.joint().is_some() && !wall.parts.is_empty();
    uncut.openings.retain(is_stored_join);
    uncut
        .parts
        .iter_mut()
        .for_each(|part| part.openings.clear());
    if !wall.is_swept_alone() {
        uncut.sweeps.clear();
    }

    // Slices would only be more pieces. But the facets of an arc depend on its layers.
    if !wall.is_layered() && wall.axis.is_none_or(|axis| axis.through.is_none()) {
        uncut.usage = LayerSetUsage::default();
    }

    let built = uncut.build_with(&Options::default().with_tolerance(*tolerance));
    let solids = built.into_iter().flat_map(|built| built.solids);
    solids
        .filter(|solid| solid.closed)
        .map(|solid| solid.mesh)
        .collect()
}
