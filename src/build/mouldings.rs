//! Adds a wall's sweeps to its finished layers, and takes their room from those.

use super::cuts::add_openings;
use super::welding::{remake, welded};
use super::{Setout, Solid};
use crate::footprint::Footprint;
use crate::geometry::{Bounds, Fault};
use crate::solid::{Brep, Cell, Evaluator};
use crate::wall::{Carving, Mouldings};

/// Takes from the footprint what sweeps take from face to face at the bottom or the top of a layer.
pub(super) fn shorten_layers(mouldings: &Mouldings, footprint: &mut Footprint) {
    for &(band, heights) in &mouldings.carving.heights {
        footprint.set_heights(band, heights);
    }
}

/// The carving, if the layers are built one by one and can be cut with it at once.
pub(super) fn early_carving<'a>(setout: &Setout, mouldings: &'a Mouldings) -> Option<&'a Carving> {
    let wall = setout.wall;
    let is_by_layers = wall.is_layered() && wall.projections.is_empty() && !wall.has_legs();
    let is_early = is_by_layers && !setout.options.whole && !setout.options.general_only;
    Some(&mouldings.carving).filter(|it| is_early && !it.cells.is_empty())
}

pub(super) fn add(
    setout: &Setout,
    mouldings: &Mouldings,
    evaluator: &mut Evaluator,
    solids: &mut Vec<Solid>,
) {
    for omission in &mouldings.omissions {
        evaluator.omit(omission.clone());
    }

    let Carving { cells, spared, .. } = &mouldings.carving;
    let is_done = cells.is_empty() || setout.carving.is_some();
    let is_spared = |solid: &Solid| is_done || solid.layer.is_some_and(|it| spared.contains(&it));
    for solid in solids.iter_mut().filter(|it| it.closed && !is_spared(it)) {
        if let Err(fault) = carve(setout, cells, evaluator, solid) {
            evaluator.omit(format!("a sweep was not cut out of a layer: {fault}"));
        }
    }

    add_sweeps(setout, mouldings, evaluator, solids);
    solids.retain(|solid| !solid.mesh.triangles.is_empty());

    if setout.options.whole && solids.iter().all(|solid| solid.closed) {
        let is_of_one_material = solids.len() == 1;
        *solids = welded(setout, evaluator, solids);
        for solid in solids {
            solid.sweep = None;
            solid.material = solid.material.take().filter(|_| is_of_one_material);
        }
    }
}

/// Adds a solid for each sweep, less the wall's openings.
fn add_sweeps(
    setout: &Setout,
    mouldings: &Mouldings,
    evaluator: &mut Evaluator,
    solids: &mut Vec<Solid>,
) {
    let wall = setout.wall;
    let mut holes = Vec::new();
    if !wall.openings.is_empty() && !setout.options.leaves_openings_filled {
        let bounds = Bounds::around_all(mouldings.solids.iter().map(|(_, brep)| brep.bounds()));
        if !bounds.is_empty() {
            add_openings(setout, evaluator, &wall.openings, &bounds, &mut holes);
        }
    }

    solids.reserve(mouldings.solids.len());
    for (index, brep) in &mouldings.solids {
        let mut solid = Solid {
            sweep: Some(*index),
            material: wall.sweeps[*index].material.clone(),
            closed: true,
            ..Solid::default()
        };
        let cut = |tolerance: f64| Ok(less(brep.clone(), &holes, tolerance));
        match remake(setout, evaluator, &mut solid, cut) {
            Ok(()) => solids.push(solid),
            Err(fault) => evaluator.omit(format!("sweeps[{index}] was not built: {fault}")),
        }
    }
}

/// Takes the room of the sweeps from a solid. One that none of them reaches keeps its mesh.
fn carve(
    setout: &Setout,
    carvings: &[Cell],
    evaluator: &mut Evaluator,
    solid: &mut Solid,
) -> Result<(), Fault> {
    let frame = &setout.layout.frame;
    let vertices = solid.mesh.vertices.iter();
    let bounds = Bounds::around(vertices.map(|&vertex| frame.local_point(vertex.into())));
    let inside = bounds.grown(-setout.tolerance);
    if !carvings.iter().any(|cell| cell.bounds.meets(&inside)) {
        return Ok(());
    }

    let mesh = solid.mesh.clone();
    remake(setout, evaluator, solid, |tolerance| {
        Ok(less(
            Brep::of_mesh(&mesh, frame, tolerance),
            carvings,
            tolerance,
        ))
    })
}

fn less(mut brep: Brep, cells: &[Cell], tolerance: f64) -> Brep {
    brep.subtract(cells, tolerance);
    brep
}
