//! The solids that a wall is given, by a body, parts or projections, before anything cuts them.

use super::cuts::{add_notch_or_warn, add_openings};
use super::fitting::fit_layers;
use super::slicing::Parallels;
use super::{Setout, extrusion};
use crate::geometry::{Bounds, Fault, Vec2, Vec3, lean_of};
use crate::join::Taker;
use crate::layout::Bands;
use crate::solid::{Base, Brep, Evaluator, Item, Mesh, Shape, sweep};

/// A profile whose axes rise by less than this lies in plan.
const LEVEL_SINE: f64 = 1e-9;

pub(super) struct BodySolid {
    /// The part that it belongs to. Without one it holds the layers.
    pub part: Option<usize>,
    pub brep: Brep,
}

/// An item that encloses nothing.
pub(super) struct OpenItem {
    pub part: Option<usize>,
    pub mesh: Mesh,
}

/// A wall's uncut solids in its own frame.
pub(super) struct UncutBody {
    pub solids: Vec<BodySolid>,
    pub open: Vec<OpenItem>,
    pub parallels: Parallels,
    /// The distances from the axis of the outermost points, without the projections.
    pub across: [f64; 2],
    /// The layers as they fit the body. None do if it is to stay whole.
    pub bands: Bands,
    pub bounds: Bounds,
}

impl UncutBody {
    pub fn new(setout: &Setout, evaluator: &mut Evaluator) -> Result<Self, Fault> {
        let wall = setout.wall;
        let (mut solids, open) = evaluate(setout, evaluator)?;

        let vertices = || solids.iter().flat_map(|solid| solid.brep.vertices());
        let mut parallels = Parallels {
            lean: lean(setout, &solids),
            ..setout.upright()
        };
        let across = parallels.span(vertices());
        if !wall.is_layered() {
            parallels.follow_facets(vertices(), across);
        }

        let has_layers = solids.iter().any(|solid| solid.part.is_none());
        let bands = match has_layers && wall.path.is_none() {
            true => fit_layers(setout, evaluator, &parallels, across),
            false => Bands::new(),
        };

        if !wall.projections.is_empty() {
            cut_layer_notches(setout, evaluator, &mut solids);
        }
        for (index, projection) in wall.projections.iter().enumerate() {
            if let Err(fault) = add_projection(setout, evaluator, projection, &mut solids) {
                evaluator.omit(format!("projections[{index}] was not added: {fault}"));
            }
        }

        let bounds = Bounds::around_all(solids.iter().map(|solid| solid.brep.bounds()));
        Ok(Self {
            solids,
            open,
            parallels,
            across,
            bands,
            bounds,
        })
    }

    /// How far left of the axis the middle is.
    pub fn middle(&self) -> f64 {
        (self.across[0] + self.across[1]) / 2.0
    }

    /// Cuts each part's own openings.
    pub fn cut_parts(&mut self, setout: &Setout, evaluator: &mut Evaluator) {
        for BodySolid { part, brep } in &mut self.solids {
            let openings = part.map_or(&[][..], |part| &setout.wall.parts[part].openings);
            let mut cells = Vec::new();
            add_openings(setout, evaluator, openings, &self.bounds, &mut cells);
            brep.subtract(&cells, setout.tolerance);
        }
    }
}

/// The items of the body, or without one those of the parts. A faulty item is left out, unless that leaves nothing.
fn evaluate(
    setout: &Setout,
    evaluator: &mut Evaluator,
) -> Result<(Vec<BodySolid>, Vec<OpenItem>), Fault> {
    let wall = setout.wall;
    let of_body = wall.body.iter().map(|shape| (None, shape));
    let parts = wall
        .parts
        .iter()
        .enumerate()
        .filter(|_| wall.body.is_empty());
    let of_parts =
        parts.flat_map(|(index, part)| part.body.iter().map(move |shape| (Some(index), shape)));

    let mut solids = Vec::new();
    let mut open = Vec::new();
    let mut first_fault = None;
    for (number, (part, shape)) in of_body.chain(of_parts).enumerate() {
        match evaluator.item(shape) {
            Ok(Item::Solid(brep)) => solids.push(BodySolid { part, brep }),
            Ok(Item::Open(mesh)) => open.push(OpenItem { part, mesh }),
            Err(fault) => {
                let owner = part.map_or(format!("body[{number}]"), |it| format!("parts[{it}]"));
                let fault = fault.within(owner);
                evaluator.omit(format!("an item was left out: {fault}"));
                first_fault.get_or_insert(fault);
            }
        }
    }

    if wall.is_layered() {
        let brep = extrusion::whole(setout)?;
        solids.push(BodySolid { part: None, brep });
    }
    if let Some(fault) = first_fault.filter(|_| solids.is_empty() && open.is_empty()) {
        return Err(fault);
    }
    solids.retain(|solid| !solid.brep.is_empty());
    Ok((solids, open))
}

/// Projections keep their shape against a neighbour's layers, so what those take goes before they are added.
fn cut_layer_notches(setout: &Setout, evaluator: &mut Evaluator, solids: &mut [BodySolid]) {
    let mut cells = Vec::new();
    let notches = setout.footprint.notches.iter();
    for notch in notches.filter(|notch| notch.taker != Taker::Solid) {
        add_notch_or_warn(evaluator, notch, &mut cells);
    }

    for solid in solids.iter_mut().filter(|_| !cells.is_empty()) {
        solid.brep.subtract(&cells, setout.tolerance);
        solid.brep.mend(setout.tolerance);
    }
}

/// Unites a projection with the first item of the body, and takes it from the others so that none overlaps it.
fn add_projection(
    setout: &Setout,
    evaluator: &mut Evaluator,
    projection: &Shape,
    solids: &mut Vec<BodySolid>,
) -> Result<(), Fault> {
    let mut cells = Vec::new();
    evaluator.cells(projection, None, &mut cells)?;

    if solids.first().is_none_or(|solid| solid.part.is_some()) {
        let brep = Brep::default();
        solids.insert(0, BodySolid { part: None, brep });
    }
    solids[0].brep.unite(&cells, setout.tolerance);
    for other in &mut solids[1..] {
        other.brep.subtract(&cells, setout.tolerance);
    }
    Ok(())
}

/// How far the wall moves in plan for each unit of height.
fn lean(setout: &Setout, solids: &[BodySolid]) -> Vec2 {
    let first_item = setout.wall.body.first();
    let direction = match first_item.and_then(|shape| sweep_of_plan(setout, shape)) {
        Some(direction) => direction,
        None if setout.wall.is_layered() => setout.layout.rise,
        // Nothing is to be sliced.
        None if setout.layout.bands.is_empty() && !setout.options.surface => Vec3::z(),
        None => {
            let faces: Vec<Vec3> = solids.iter().flat_map(|it| it.brep.face_areas()).collect();
            lean_of(faces.iter().copied()).push(1.0)
        }
    };

    // A lean along a straight wall moves none of its layers.
    let shift = match setout.layout.alignment.bend {
        Some(_) => direction.xy(),
        None => Vec2::y() * direction.y,
    };
    if shift.norm() > setout.tolerance && direction.z != 0.0 {
        shift / direction.z
    } else {
        Vec2::zeros()
    }
}

/// The sweep of a shape in the wall's own frame, if it is the extrusion of a plan.
fn sweep_of_plan(setout: &Setout, shape: &Shape) -> Option<Vec3> {
    let Base::Extrusion {
        direction, depth, ..
    } = &shape.base
    else {
        return None;
    };
    let frame = setout.layout.own.localise(&shape.frame);
    let tilt = frame.axis(0).z.abs().max(frame.axis(1).z.abs());
    (tilt < LEVEL_SINE).then(|| sweep(&frame, direction, *depth))
}
