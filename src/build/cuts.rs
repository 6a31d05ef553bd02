//! A wall's clips, notches and openings, as planes and cells in its own frame.

use std::ops::Range;

use super::Setout;
use super::blocks::block_cell;
use super::openings::Cutter;
use crate::geometry::ring::{self, Ring, RingPoint};
use crate::geometry::{Bounds, Fault, Vec3};
use crate::join::{Notch, Taker};
use crate::solid::{Brep, Cell, Evaluator, Face, FaceRole, Label, Workpiece, convex_parts};
use crate::wall::Opening;

#[derive(Default)]
pub(crate) struct Cuts {
    planes: Vec<Face>,
    pub cells: Vec<Cell>,
    /// An infill may lie in a notch, so where there are any the notches go first. Otherwise they are among `cells`.
    notches: Vec<Cell>,
    infills: Vec<InfillCells>,
}

struct InfillCells {
    band: usize,
    cells: Vec<Cell>,
}

impl Cuts {
    /// Everything that cuts the wall within `bounds`.
    pub fn new(setout: &Setout, evaluator: &mut Evaluator, bounds: &Bounds) -> Self {
        let mut cuts = Self::but_openings(setout, evaluator, bounds);
        if !setout.options.leaves_openings_filled {
            add_openings(
                setout,
                evaluator,
                &setout.wall.openings,
                bounds,
                &mut cuts.cells,
            );
        }
        cuts
    }

    /// The clips, and what the junctions take and add.
    pub fn but_openings(setout: &Setout, evaluator: &mut Evaluator, bounds: &Bounds) -> Self {
        let wall = setout.wall;
        let bounded = setout
            .clips
            .iter()
            .filter(|clip| clip.boundary.is_some())
            .count();
        let mut cuts = Self {
            cells: Vec::with_capacity(bounded + wall.openings.len()),
            ..Self::default()
        };

        let bounds = &with_infills(setout, bounds);
        for (index, clip) in setout.clips.iter().enumerate() {
            if let Err(fault) = evaluator.clip(clip, bounds, &mut cuts.planes, &mut cuts.cells) {
                evaluator.omit(format!("clips[{index}] was not applied: {fault}"));
            }
        }

        for notch in setout.footprint.notches {
            let cells = match notch.taker {
                Taker::Solid => &mut cuts.cells,
                // The layers lost it before the projections were added.
                _ if !wall.projections.is_empty() => continue,
                _ if !setout.footprint.infills.is_empty() => &mut cuts.notches,
                _ => &mut cuts.cells,
            };
            add_notch_or_warn(evaluator, notch, cells);
        }

        for infill in setout.footprint.infills {
            let mut cells = Vec::new();
            if let Err(fault) = add_notch(evaluator, &infill.space, &mut cells) {
                evaluator.omit(format!("a pocket of a junction was not filled: {fault}"));
            }
            let band = infill.band;
            cuts.infills.push(InfillCells { band, cells });
        }
        cuts
    }

    pub fn has_infills(&self) -> bool {
        !self.infills.is_empty()
    }

    /// Cuts a solid that holds all the bands.
    pub fn apply(&self, brep: &mut Brep, tolerance: f64) {
        self.apply_to(0..usize::MAX, brep, tolerance);
    }

    /// Cuts a solid that holds these bands, and gives it their infills.
    pub fn apply_to(&self, bands: Range<usize>, solid: &mut impl Workpiece, tolerance: f64) {
        solid.subtract(&self.notches, tolerance);
        for infill in &self.infills {
            solid.mend(tolerance);
            match bands.contains(&infill.band) {
                true => solid.unite(&infill.cells, tolerance),
                false => solid.subtract(&infill.cells, tolerance),
            }
        }
        if self.has_infills() {
            solid.mend(tolerance);
        }

        solid.trim(&self.planes, tolerance);
        solid.subtract(&self.cells, tolerance);
        solid.mend(tolerance);
    }

    /// Cuts one band, and takes from it the room of the wall's sweeps too.
    pub(super) fn apply_to_band(&self, setout: &Setout, band: usize, solid: &mut impl Workpiece) {
        let tolerance = setout.tolerance;
        self.apply_to(band..band + 1, solid, tolerance);
        solid.subtract(setout.carvings(band), tolerance);
        solid.mend(tolerance);
    }
}

/// `bounds`, and whatever the wall fills beyond them.
fn with_infills(setout: &Setout, bounds: &Bounds) -> Bounds {
    let around = |space: &Notch| {
        let corners = space
            .outline
            .iter()
            .flat_map(|point| space.heights.map(|z| point.push(z)));
        Bounds::around(corners)
    };
    let infills = setout.footprint.infills.iter();
    infills.fold(*bounds, |bounds, infill| {
        bounds.union(&around(&infill.space))
    })
}

pub(super) fn add_notch_or_warn(evaluator: &mut Evaluator, notch: &Notch, cells: &mut Vec<Cell>) {
    if let Err(fault) = add_notch(evaluator, notch, cells) {
        evaluator.omit(format!(
            "a wall that joins it was not cut out of it, so the two may overlap: {fault}"
        ));
    }
}

/// Adds the cells that fill a notch.
pub(super) fn add_notch(
    evaluator: &mut Evaluator,
    notch: &Notch,
    cells: &mut Vec<Cell>,
) -> Result<(), Fault> {
    let [bottom, top] = notch.heights;
    let label = Label::default();
    let corners = notch.outline.iter().map(|point| RingPoint {
        point: point.push(bottom),
        side: label,
    });
    let mut ring: Ring<Label> = corners.collect();

    ring::tidy(&mut ring, evaluator.tolerance.length);
    if ring.is_empty() || top - bottom <= evaluator.tolerance.length {
        return Ok(());
    }
    ring::wind(&mut ring, &Vec3::z());

    let first = cells.len();
    let sweep = Vec3::new(0.0, 0.0, top - bottom);
    if ring::is_convex(&ring, &sweep) {
        cells.push(Cell::prism(&ring, sweep, label));
    } else if let Some(parts) = convex_parts(&ring, evaluator.tolerance.length) {
        cells.extend(parts.iter().map(|part| Cell::prism(part, sweep, label)));
    } else {
        evaluator.ring_cells(&[ring], sweep, None, cells)?;
    }

    for cell in &mut cells[first..] {
        cell.faces
            .extend(notch.planes.iter().map(|&plane| Face { plane, label }));
    }
    Ok(())
}

/// Adds the cells that some openings take from a wall that lies within `bounds`.
pub(crate) fn add_openings(
    setout: &Setout,
    evaluator: &mut Evaluator,
    openings: &[Opening],
    bounds: &Bounds,
    cells: &mut Vec<Cell>,
) {
    let bounds = &with_infills(setout, bounds);
    cells.reserve(openings.len());

    for (index, opening) in openings.iter().enumerate() {
        match Cutter::of(setout, opening, || *bounds) {
            Cutter::Block(block) => {
                cells.push(block_cell(setout, &block, bounds, FaceRole::Reveal))
            }
            Cutter::Shapes(shapes) => {
                for shape in shapes.iter() {
                    if let Err(fault) = evaluator.cells(shape, Some(FaceRole::Reveal), cells) {
                        evaluator.omit(format!("{} was not cut: {fault}", opening.name(index)));
                    }
                }
            }
        }
    }
}
