//! A wall's clips, notches and openings, as planes and cells in its own frame.

use std::ops::Range;

use super::Setout;
use super::openings::Cutter;
use crate::geometry::ring::{self, Ring, RingPoint};
use crate::geometry::{Bounds, Fault, Plane, Vec3, left_of};
use crate::join::{Notch, Taker};
use crate::solid::{Brep, Cell, Evaluator, Face, FaceRole, Label};
use crate::wall::{Opening, OpeningBox};

/// How far, in metres, a void that goes through a wall stands out from it.
pub(super) const CLEARANCE: f64 = 0.05;

#[derive(Default)]
pub(crate) struct Cuts {
    planes: Vec<Face>,
    pub cells: Vec<Cell>,
    /// An infill may lie in a notch, so where there are any the notches go first. Otherwise they are among `cells`.
    notches: Vec<Cell>,
    /// Each with its band.
    infills: Vec<(usize, Vec<Cell>)>,
}

impl Cuts {
    /// Everything that cuts the wall within `bounds`.
    pub fn new(setout: &Setout, evaluator: &mut Evaluator, bounds: &Bounds) -> Self {
        let mut cuts = Self::clips_and(setout, evaluator, &setout.trim.notches, bounds);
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

    pub fn clips_and(
        setout: &Setout,
        evaluator: &mut Evaluator,
        notches: &[Notch],
        bounds: &Bounds,
    ) -> Self {
        let bounded = setout
            .wall
            .clips
            .iter()
            .filter(|clip| clip.boundary.is_some())
            .count();
        let mut cuts = Self {
            cells: Vec::with_capacity(bounded + setout.wall.openings.len()),
            ..Self::default()
        };
        let bounds = &with_infills(setout, bounds);
        for (index, clip) in setout.wall.clips.iter().enumerate() {
            if let Err(fault) = evaluator.clip(clip, bounds, &mut cuts.planes, &mut cuts.cells) {
                evaluator.omit(format!("clips[{index}] was not applied: {fault}"));
            }
        }
        let is_filled = !setout.trim.infills.is_empty();
        for notch in notches {
            let cells = match notch.taker {
                Taker::Solid => &mut cuts.cells,
                // The layers lost it before the projections were added.
                _ if !setout.wall.projections.is_empty() => continue,
                _ if is_filled => &mut cuts.notches,
                _ => &mut cuts.cells,
            };
            add_notch_or_warn(evaluator, notch, cells);
        }
        for infill in &setout.trim.infills {
            let mut cells = Vec::new();
            if let Err(fault) = add_notch(evaluator, &infill.space, &mut cells) {
                evaluator.omit(format!("a pocket of a junction was not filled: {fault}"));
            }
            cuts.infills.push((infill.band, cells));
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
    pub fn apply_to(&self, bands: Range<usize>, brep: &mut Brep, tolerance: f64) {
        brep.subtract(&self.notches, tolerance);
        for (band, cells) in &self.infills {
            brep.mend(tolerance);
            if bands.contains(band) {
                brep.unite(cells, tolerance)
            } else {
                brep.subtract(cells, tolerance)
            }
        }
        if self.has_infills() {
            brep.mend(tolerance);
        }
        brep.trim(self.planes.iter().copied(), tolerance);
        brep.subtract(&self.cells, tolerance);
        brep.mend(tolerance);
    }
}

/// `bounds`, and whatever the wall fills beyond them.
fn with_infills(setout: &Setout, bounds: &Bounds) -> Bounds {
    setout.trim.infills.iter().fold(*bounds, |bounds, infill| {
        let space = &infill.space;
        bounds.union(&Bounds::around(
            space
                .outline
                .iter()
                .flat_map(|point| space.heights.map(|z| point.push(z))),
        ))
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
    let ([bottom, top], label, first) = (notch.heights, Label::default(), cells.len());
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
    evaluator.ring_cells(&[ring], Vec3::new(0.0, 0.0, top - bottom), None, cells)?;
    for cell in &mut cells[first..] {
        cell.faces
            .extend(notch.planes.iter().map(|&plane| Face { plane, label }));
    }
    Ok(())
}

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

/// The distances to the left of the axis between which a block cuts a wall that lies within `bounds`.
#[inline]
pub(super) fn block_across(setout: &Setout, block: &OpeningBox, bounds: &Bounds) -> [f64; 2] {
    let alignment = &setout.layout.alignment;
    let (origin, heading) = alignment.at(block.center);
    let left = left_of(heading);
    let through = || match alignment.bend {
        // Only as deep as the wall curves away, so that the cells along an arc stay clear of each other.
        Some(bend)
            if setout.wall.is_layered()
                && setout.wall.slant.is_none()
                && setout.wall.projections.is_empty()
                && setout.wall.sweeps.is_empty()
                && setout.trim.infills.is_empty() =>
        {
            let [outer, inner] = if bend.turn > 0.0 { [0, 1] } else { [1, 0] }
                .map(|face| bend.radius_at(setout.layout.across()[face]));
            let half = block.along[0].abs().max(block.along[1].abs());
            let nearest = ((inner * (bend.step() / 2.0).cos()).powi(2) - half * half)
                .max(0.0)
                .sqrt();
            let [a, b] = [outer + CLEARANCE, nearest - CLEARANCE]
                .map(|radius| bend.turn * (bend.radius - radius));
            [a.min(b), a.max(b)]
        }
        _ => {
            let farthest = (origin - bounds.min.xy())
                .abs()
                .sup(&(origin - bounds.max.xy()).abs());
            let reach = farthest.dot(&left.abs()) + CLEARANCE;
            [-reach, reach]
        }
    };
    let [mut right_face, mut left_face] = match block.across {
        None => through(),
        Some([a, b]) if alignment.bend.is_none() => [a.min(b), a.max(b)],
        Some([a, b]) => opened(
            [a.min(b), a.max(b)],
            setout.layout.across(),
            setout.tolerance,
            through,
        ),
    };
    // Past the centre of an arc it would reach another stretch of the wall.
    match alignment.bend {
        Some(bend) if bend.turn > 0.0 => left_face = left_face.min(bend.radius),
        Some(bend) => right_face = right_face.max(-bend.radius),
        None => {}
    }
    [right_face, left_face]
}

/// The cell of a block in a wall that lies within `bounds`.
#[inline]
pub(super) fn block_cell(
    setout: &Setout,
    block: &OpeningBox,
    bounds: &Bounds,
    role: FaceRole,
) -> Cell {
    let (origin, heading) = setout.layout.alignment.at(block.center);
    let left = left_of(heading);
    let [right_face, left_face] = block_across(setout, block, bounds);

    let (mut cell, label) = (
        Cell {
            faces: Default::default(),
            bounds: Bounds::EMPTY,
        },
        Label::flat(role),
    );
    let (mut centre, mut half) = (origin.push(0.0), Vec3::zeros());
    let bundles = [
        (heading.push(0.0), block.along),
        (Vec3::z(), block.heights),
        (left.push(0.0), [right_face, left_face]),
    ];
    for (normal, [from, to]) in bundles {
        let offset = normal.xy().dot(&origin);
        cell.faces.push(Face {
            plane: Plane {
                normal,
                offset: offset + from,
            }
            .flipped(),
            label,
        });
        cell.faces.push(Face {
            plane: Plane {
                normal,
                offset: offset + to,
            },
            label,
        });
        centre += normal * ((from + to) / 2.0);
        half += normal.abs() * ((to - from) / 2.0).abs();
    }
    cell.bounds = Bounds {
        min: centre - half,
        max: centre + half,
    };
    cell
}

/// The range of a niche in an arc, with each side that reaches a face moved out as far as `through` is.
/// Beside the niche's middle the arc curves past a flat range, which would leave a skin over it.
pub(crate) fn opened(
    mut range: [f64; 2],
    faces: [f64; 2],
    tolerance: f64,
    through: impl Fn() -> [f64; 2],
) -> [f64; 2] {
    let crosses =
        |face: f64, range: [f64; 2]| faces[0] < faces[1] && range[0] <= face && face < range[1];
    if crosses(faces[0] + tolerance, range) {
        range[0] = range[0].min(through()[0]);
    }
    if crosses(faces[1] - tolerance, range) {
        range[1] = range[1].max(through()[1]);
    }
    range
}
