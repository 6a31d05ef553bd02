//! Turns finishes into the reveals of openings and around free ends.

use super::cuts::{Block, Cuts, block_cell};
use super::extrusion::extrude;
use super::{Identity, Setout, Solids};
use crate::footprint::Band;
use crate::geometry::{Bounds, Fault};
use crate::solid::{Brep, Cell, Evaluator, FaceRole, Label};
use crate::wall::Void;

/// What a finish turns into.
enum Border {
    Block(Block),
    Shaped(Box<Cell>),
}

pub(super) fn build(setout: &Setout, evaluator: &mut Evaluator, solids: &mut Solids) -> Result<(), Fault> {
    let (bands, tolerance) = (&setout.layout.bands[..], setout.tolerance);
    let mut layers = (0..bands.len()).map(|band| extrude(setout, band..band + 1)).collect::<Result<Vec<_>, _>>()?;
    let bounds = layers.iter().fold(Bounds::EMPTY, |bounds, brep| bounds.union(&brep.bounds()));
    if bounds.is_empty() {
        return Ok(());
    }
    let borders = borders(setout, evaluator, &bounds);
    let wraps = |index: &usize| setout.wall.usage.layers[bands[*index].layer].wraps;
    let bulk = |index: &usize| (!wraps(index), bands[*index].high - bands[*index].low);
    let core = (0..bands.len()).max_by(|a, b| bulk(a).partial_cmp(&bulk(b)).unwrap_or(a.cmp(b))).unwrap_or(0);
    // Each from the outside in.
    let finishes: [Vec<usize>; 2] =
        [(0..core).filter(wraps).collect(), (core + 1..bands.len()).rev().filter(wraps).collect()];
    let meeting =
        finishes[0].last().zip(finishes[1].last()).map(|(&right, &left)| (bands[right].high + bands[left].low) / 2.0);

    let mut linings = vec![Vec::new(); bands.len()];
    let mut losses = vec![Vec::new(); bands.len()];
    for (side, finishes) in finishes.iter().enumerate() {
        for index in 0..bands.len() {
            let in_front =
                finishes.iter().take_while(|&&finish| if side == 0 { finish < index } else { finish > index });
            let mut rest = within_reach(setout, &layers[index], &bands[index], side, meeting);
            let (mut depth, mut grown) = (0.0, Vec::new());
            for &finish in in_front {
                rest.subtract(&grown, tolerance);
                depth += bands[finish].high - bands[finish].low;
                grown = borders.iter().map(|border| self::grown(setout, border, depth, &bounds)).collect();
                for void in &grown {
                    let mut lining = rest.clone();
                    lining.trim(void.faces.iter().copied(), tolerance);
                    let cells = lining.cells(tolerance)?;
                    losses[index].extend_from_slice(&cells);
                    linings[finish].extend(cells);
                }
            }
        }
    }
    let cuts = Cuts::new(setout, evaluator, &bounds);
    for (index, mut brep) in layers.drain(..).enumerate() {
        brep.subtract(&losses[index], tolerance);
        if !linings[index].is_empty() {
            brep.mend(tolerance);
            brep.unite(&linings[index], tolerance);
        }
        brep.mend(tolerance);
        cuts.apply_to(index..index + 1, &mut brep, tolerance);
        solids.emit(Identity::Layer(bands[index].layer), brep);
    }
    Ok(())
}

/// The part of a layer that the finishes of one side line. Those of both sides stop at `meeting`.
fn within_reach(setout: &Setout, layer: &Brep, band: &Band, side: usize, meeting: Option<f64>) -> Brep {
    let mut left = layer.clone();
    let right = match meeting {
        None => return left,
        Some(meeting) if meeting >= band.high - setout.tolerance => std::mem::take(&mut left),
        Some(meeting) if meeting <= band.low + setout.tolerance => Brep::default(),
        Some(meeting) => {
            let lean = setout.layout.rise.xy() / setout.layout.rise.z;
            super::slicing::Parallels { lean, ..setout.upright() }.split_off(&mut left, meeting, setout.tolerance)
        }
    };
    if side == 0 { right } else { left }
}

/// The free ends, and the openings that go right through the wall.
fn borders(setout: &Setout, evaluator: &mut Evaluator, bounds: &Bounds) -> Vec<Border> {
    let (alignment, [right, left], tolerance) = (&setout.layout.alignment, setout.layout.across(), setout.tolerance);
    let goes_through = |[a, b]: [f64; 2]| a.min(b) <= right + tolerance && a.max(b) >= left - tolerance;
    let free = (0..2).filter(|&end| setout.trim.ends[end].is_none() && !alignment.is_closed());
    let end_block = |end: usize| Block {
        center: alignment.length * end as f64,
        along: [0.0; 2],
        across: None,
        heights: [bounds.min.z, bounds.max.z],
    };
    let mut borders: Vec<Border> = free.map(end_block).map(Border::Block).collect();
    for opening in &setout.wall.openings {
        match opening.void {
            Void::Positioned { center, width, sill, height, across } if across.is_none_or(goes_through) => {
                let heights = [sill, sill + height];
                borders.push(Border::Block(Block {
                    center,
                    along: [-width / 2.0, width / 2.0],
                    across: None,
                    heights,
                }));
            }
            Void::Positioned { .. } => {}
            Void::Shaped(ref shape) => {
                // An opening that cannot be evaluated is reported when it is cut.
                let mut cells = Vec::new();
                evaluator.cells(shape, Some(FaceRole::Reveal), &mut cells).unwrap_or_default();
                if goes_through(setout.upright().span(cells.iter().flat_map(|cell| cell.bounds.corners()))) {
                    borders.extend(cells.into_iter().map(Box::new).map(Border::Shaped));
                }
            }
        }
    }
    borders
}

/// An border's void, wider and higher by `depth` on every side.
fn grown(setout: &Setout, border: &Border, depth: f64, bounds: &Bounds) -> Cell {
    let widen = |[from, to]: [f64; 2]| [from - depth, to + depth];
    match border {
        Border::Block(block) => {
            let block = Block { along: widen(block.along), heights: widen(block.heights), ..*block };
            block_cell(setout, &block, bounds, FaceRole::Reveal)
        }
        Border::Shaped(cell) => {
            let faces = cell.faces.iter().map(|&(mut face)| {
                face.plane.offset += depth;
                face
            });
            let mut faces: smallvec::SmallVec<_> = faces.collect();
            // Without these, a sharp corner would grow into a long spike.
            let bounds = cell.bounds.grown(2.0 * depth);
            faces.extend(Cell::cuboid(&bounds, Label::flat(FaceRole::Reveal)).faces);
            Cell { faces, bounds }
        }
    }
}
