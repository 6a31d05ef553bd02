//! Turns finishes into the reveals of openings and around free ends.

use super::builder::{Builder, Identity};
use super::cuts::Block;
use crate::footprint::Band;
use crate::geometry::{Bounds, Fault};
use crate::solid::{Brep, Cell, FaceRole, Label};
use crate::wall::Void;

/// What a finish turns into.
enum Edge {
    Block(Block),
    Shaped(Box<Cell>),
}

impl Builder<'_> {
    pub fn wrapped(&mut self) -> Result<(), Fault> {
        let (bands, tolerance) = (&self.layout.bands[..], self.tolerance);
        let mut layers = (0..bands.len()).map(|band| self.extrude(band..band + 1)).collect::<Result<Vec<_>, _>>()?;
        let bounds = layers.iter().fold(Bounds::EMPTY, |bounds, brep| bounds.union(&brep.bounds()));
        if bounds.is_empty() {
            return Ok(());
        }
        let edges = self.edges(&bounds);
        let wraps = |index: &usize| self.wall.usage.layers[bands[*index].layer].wraps;
        let bulk = |index: &usize| (!wraps(index), bands[*index].high - bands[*index].low);
        let core = (0..bands.len()).max_by(|a, b| bulk(a).partial_cmp(&bulk(b)).unwrap_or(a.cmp(b))).unwrap_or(0);
        // Each from the outside in.
        let finishes: [Vec<usize>; 2] =
            [(0..core).filter(wraps).collect(), (core + 1..bands.len()).rev().filter(wraps).collect()];
        let meeting = finishes[0]
            .last()
            .zip(finishes[1].last())
            .map(|(&right, &left)| (bands[right].high + bands[left].low) / 2.0);

        let mut linings = vec![Vec::new(); bands.len()];
        let mut losses = vec![Vec::new(); bands.len()];
        for (side, finishes) in finishes.iter().enumerate() {
            for index in 0..bands.len() {
                let in_front =
                    finishes.iter().take_while(|&&finish| if side == 0 { finish < index } else { finish > index });
                let mut rest = self.within_reach(&layers[index], &bands[index], side, meeting);
                let (mut depth, mut grown) = (0.0, Vec::new());
                for &finish in in_front {
                    rest.subtract(&grown, tolerance);
                    depth += bands[finish].high - bands[finish].low;
                    grown = edges.iter().map(|edge| self.grown(edge, depth, &bounds)).collect();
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
        let cuts = self.cuts(&bounds);
        for (index, mut brep) in layers.drain(..).enumerate() {
            brep.subtract(&losses[index], tolerance);
            if !linings[index].is_empty() {
                brep.mend(tolerance);
                brep.unite(&linings[index], tolerance);
            }
            brep.mend(tolerance);
            cuts.apply(&mut brep, tolerance);
            self.emit(Identity::Layer(bands[index].layer), brep);
        }
        Ok(())
    }

    /// The part of a layer that the finishes of one side line. Those of both sides stop at `meeting`.
    fn within_reach(&self, layer: &Brep, band: &Band, side: usize, meeting: Option<f64>) -> Brep {
        let mut left = layer.clone();
        let right = match meeting {
            None => return left,
            Some(meeting) if meeting >= band.high - self.tolerance => std::mem::take(&mut left),
            Some(meeting) if meeting <= band.low + self.tolerance => Brep::default(),
            Some(meeting) => {
                let lean =
                    if self.layout.alignment.bend.is_none() { self.layout.rise.y / self.layout.rise.z } else { 0.0 };
                super::slicing::Parallels { lean, ..self.upright() }.split_off(&mut left, meeting, self.tolerance)
            }
        };
        if side == 0 { right } else { left }
    }

    /// The free ends, and the openings that go right through the wall.
    fn edges(&mut self, bounds: &Bounds) -> Vec<Edge> {
        let (alignment, [right, left], tolerance) = (&self.layout.alignment, self.layout.across(), self.tolerance);
        let goes_through = |[a, b]: [f64; 2]| a.min(b) <= right + tolerance && a.max(b) >= left - tolerance;
        let free = (0..2).filter(|&end| self.trim.ends[end].is_none() && !alignment.is_closed());
        let end_block = |end: usize| Block {
            center: alignment.length * end as f64,
            along: [0.0; 2],
            across: None,
            heights: [bounds.min.z, bounds.max.z],
        };
        let mut edges: Vec<Edge> = free.map(end_block).map(Edge::Block).collect();
        for opening in &self.wall.openings {
            match opening.void {
                Void::Positioned { center, width, sill, height, across } if across.is_none_or(goes_through) => {
                    let heights = [sill, sill + height];
                    edges.push(Edge::Block(Block {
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
                    self.evaluator.cells(shape, Some(FaceRole::Reveal), &mut cells).unwrap_or_default();
                    if goes_through(self.upright().span(cells.iter().flat_map(|cell| cell.bounds.corners()))) {
                        edges.extend(cells.into_iter().map(Box::new).map(Edge::Shaped));
                    }
                }
            }
        }
        edges
    }

    /// An edge's void, wider and higher by `depth` on every side.
    fn grown(&self, edge: &Edge, depth: f64, bounds: &Bounds) -> Cell {
        let widen = |[from, to]: [f64; 2]| [from - depth, to + depth];
        match edge {
            Edge::Block(block) => {
                let block = Block { along: widen(block.along), heights: widen(block.heights), ..*block };
                self.block_cell(&block, bounds, FaceRole::Reveal)
            }
            Edge::Shaped(cell) => {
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
}
