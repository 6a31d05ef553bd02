//! A wall's clips, notches and openings, as planes and cells in its own frame.

use super::Setout;
use crate::footprint::Notch;
use crate::geometry::ring::{self, Ring, RingPoint};
use crate::geometry::{Bounds, Fault, Plane, Vec2, Vec3, left_of};
use crate::solid::{Brep, Cell, Evaluator, Face, FaceRole, Label};
use crate::wall::{Opening, Void};

/// How far, in metres, a void that goes through a wall stands out from it.
const CLEARANCE: f64 = 0.05;

#[derive(Default)]
pub(crate) struct Cuts {
    planes: Vec<Face>,
    pub cells: Vec<Cell>,
}

impl Cuts {
    /// Everything that cuts the wall within `bounds`.
    pub fn new(setout: &Setout, evaluator: &mut Evaluator, bounds: &Bounds) -> Self {
        let mut cuts = Self::clips_and(setout, evaluator, &setout.trim.notches, bounds);
        add_openings(setout, evaluator, &setout.wall.openings, bounds, &mut cuts.cells);
        cuts
    }

    pub fn clips_and(setout: &Setout, evaluator: &mut Evaluator, notches: &[Notch], bounds: &Bounds) -> Self {
        let bounded = setout.wall.clips.iter().filter(|clip| clip.boundary.is_some()).count();
        let mut cuts = Self { planes: Vec::new(), cells: Vec::with_capacity(bounded + setout.wall.openings.len()) };
        for (index, clip) in setout.wall.clips.iter().enumerate() {
            if let Err(fault) = evaluator.clip(clip, bounds, &mut cuts.planes, &mut cuts.cells) {
                evaluator.omit(format!("clips[{index}] was not applied: {fault}"));
            }
        }
        for notch in notches {
            let outline = notch.outline.iter().copied();
            if let Err(fault) = add_upright(evaluator, outline, notch.heights, None, &mut cuts.cells) {
                evaluator.omit(format!("a wall that joins it was not cut out of it, so the two may overlap: {fault}"));
            }
        }
        cuts
    }

    pub fn apply(&self, brep: &mut Brep, tolerance: f64) {
        brep.trim(self.planes.iter().copied(), tolerance);
        brep.subtract(&self.cells, tolerance);
        brep.mend(tolerance);
    }
}

/// An upright box, square to the axis at one place.
pub(crate) struct Block {
    pub center: f64,
    pub along: [f64; 2],
    /// `None` goes through the wall.
    pub across: Option<[f64; 2]>,
    pub heights: [f64; 2],
}

/// Adds the cells of a plan polygon between two heights.
fn add_upright(
    evaluator: &mut Evaluator,
    outline: impl Iterator<Item = Vec2>,
    [bottom, top]: [f64; 2],
    role: Option<FaceRole>,
    cells: &mut Vec<Cell>,
) -> Result<(), Fault> {
    let side = Label { role, curved: false };
    let mut ring: Ring<Label> = outline.map(|point| RingPoint { point: point.push(bottom), side }).collect();
    ring::tidy(&mut ring, evaluator.tolerance.length);
    if ring.is_empty() {
        return Ok(());
    }
    ring::wind(&mut ring, &Vec3::z());
    evaluator.ring_cells(&[ring], Vec3::new(0.0, 0.0, top - bottom), role, cells)
}

pub(crate) fn add_openings(
    setout: &Setout,
    evaluator: &mut Evaluator,
    openings: &[Opening],
    bounds: &Bounds,
    cells: &mut Vec<Cell>,
) {
    cells.reserve(openings.len());
    for (index, opening) in openings.iter().enumerate() {
        match &opening.void {
            &Void::Positioned { center, width, sill, height, across } => {
                let block =
                    Block { center, along: [-width / 2.0, width / 2.0], across, heights: [sill, sill + height] };
                cells.push(block_cell(setout, &block, bounds, FaceRole::Reveal));
            }
            Void::Shaped(shape) => {
                if let Err(fault) = evaluator.cells(shape, Some(FaceRole::Reveal), cells) {
                    let name = opening.id.as_ref().map_or(format!("openings[{index}]"), |id| format!("opening {id:?}"));
                    evaluator.omit(format!("{name} was not cut: {fault}"));
                }
            }
        }
    }
}

/// The cell of a block in a wall that lies within `bounds`.
#[inline]
pub(super) fn block_cell(setout: &Setout, block: &Block, bounds: &Bounds, role: FaceRole) -> Cell {
    let alignment = &setout.layout.alignment;
    let (origin, heading) = alignment.at(block.center);
    let left = left_of(heading);
    let [mut right_face, mut left_face] = match (block.across, alignment.bend) {
        (Some([a, b]), _) => [a.min(b), a.max(b)],
        // Only as deep as the wall curves away, so that the cells along an arc stay clear of each other.
        (None, Some(bend))
            if setout.wall.is_layered() && setout.wall.slant.is_none() && setout.wall.projections.is_empty() =>
        {
            let [outer, inner] =
                if bend.turn > 0.0 { [0, 1] } else { [1, 0] }.map(|face| bend.radius_at(setout.layout.across()[face]));
            let half = block.along[0].abs().max(block.along[1].abs());
            let nearest = ((inner * (bend.step() / 2.0).cos()).powi(2) - half * half).max(0.0).sqrt();
            let [a, b] = [outer + CLEARANCE, nearest - CLEARANCE].map(|radius| bend.turn * (bend.radius - radius));
            [a.min(b), a.max(b)]
        }
        _ => {
            let farthest = (origin - bounds.min.xy()).abs().sup(&(origin - bounds.max.xy()).abs());
            let reach = farthest.dot(&left.abs()) + CLEARANCE;
            [-reach, reach]
        }
    };
    // Past the centre of an arc it would reach another stretch of the wall.
    match alignment.bend {
        Some(bend) if bend.turn > 0.0 => left_face = left_face.min(bend.radius),
        Some(bend) => right_face = right_face.max(-bend.radius),
        None => {}
    }
    let (mut cell, label) = (Cell { faces: Default::default(), bounds: Bounds::EMPTY }, Label::flat(role));
    let (mut centre, mut half) = (origin.push(0.0), Vec3::zeros());
    let slabs =
        [(heading.push(0.0), block.along), (Vec3::z(), block.heights), (left.push(0.0), [right_face, left_face])];
    for (normal, [from, to]) in slabs {
        let offset = normal.xy().dot(&origin);
        cell.faces.push(Face { plane: Plane { normal, offset: offset + from }.flipped(), label });
        cell.faces.push(Face { plane: Plane { normal, offset: offset + to }, label });
        centre += normal * ((from + to) / 2.0);
        half += normal.abs() * ((to - from) / 2.0).abs();
    }
    cell.bounds = Bounds { min: centre - half, max: centre + half };
    cell
}
