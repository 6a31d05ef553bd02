//! Booleans. A convex cell is taken out by cutting the part inside it and adding that part's surface reversed.

use std::cmp::Ordering;

use super::brep::{Brep, Edge, Face};
use super::split::{OnPlane, Outcome, PartEdge, Splitter};
use super::weld::SKEW;
use super::{Cell, Label, NONE};
use crate::geometry::tolerance::WELD_REACH;
use crate::geometry::{Bounds, Fault, Plane};

/// A box about some cells has this many tolerances to spare: no round number, which a face of the solid might hit.
const ROOM: f64 = 137.0;

/// Above this many pairs of a cell and an edge, it pays to narrow the solid down to half of the cells first.
const NARROWING_WORK: usize = 2_000;

impl Brep {
    /// Takes the cells out. They may overlap and touch.
    pub fn subtract(&mut self, cells: &[Cell], tolerance: f64) {
        if cells.is_empty() || self.is_empty() {
            return;
        }
        let mut pass = Pass {
            tolerance,
            ..Pass::default()
        };
        for round in
            rounds(cells, &self.bounds(), tolerance).chunk_by_mut(|a, b| a.round == b.round)
        {
            let edges = self.part_edges();
            pass.take_out(self, &edges, round);
            pass.apply(self);
        }
    }

    /// Adds the cells, leaving no face between them and the solid.
    pub fn unite(&mut self, cells: &[Cell], tolerance: f64) {
        let around = cells
            .iter()
            .fold(self.bounds(), |bounds, cell| bounds.union(&cell.bounds));
        if around.is_empty() {
            return;
        }
        let frame = self.complement(&around);
        self.subtract(cells, tolerance);
        self.edges.retain(|edge| !frame.contains(&edge.left));
        self.turn_inside_out();
    }

    /// One solid that fills all of `solids`.
    pub fn union(solids: Vec<Self>, tolerance: f64) -> Result<Self, Fault> {
        let mut solids = solids.into_iter();
        let (mut whole, mut cells) = (solids.next().unwrap_or_default(), Vec::new());
        for solid in solids {
            cells.append(&mut solid.cells(tolerance)?);
        }
        whole.mend(tolerance);
        whole.unite(&cells, tolerance);
        whole.mend(tolerance);
        Ok(whole)
    }

    /// Keeps what is also in `other`.
    pub fn intersect(&mut self, mut other: Self, tolerance: f64) -> Result<(), Fault> {
        if !self.is_empty() {
            other.complement(&self.bounds().union(&other.bounds()));
            self.subtract(&other.cells(tolerance)?, tolerance);
        }
        Ok(())
    }

    /// Swaps solid and void within a box that clears `bounds`, and gives the faces of that box.
    fn complement(&mut self, bounds: &Bounds) -> std::ops::Range<u32> {
        self.turn_inside_out();
        let first = self.faces.len() as u32;
        self.append(&Self::cuboid(&bounds.grown(1.0)));
        first..self.faces.len() as u32
    }
}

#[derive(Clone, Copy)]
struct Scheduled<'a> {
    cell: &'a Cell,
    /// The cell's bounds within the solid's, with a margin.
    bounds: Bounds,
    round: usize,
}

/// Sorts the cells that meet the solid into rounds. The cells of one round are clear of each other, so each can
/// be cut from the solid as the round found it.
fn rounds<'a>(cells: &'a [Cell], solid: &Bounds, tolerance: f64) -> Vec<Scheduled<'a>> {
    let within = |cell: &'a Cell| Scheduled {
        cell,
        bounds: cell.bounds.common(solid).grown(WELD_REACH * tolerance),
        round: 0,
    };
    let mut cells: Vec<_> = cells
        .iter()
        .filter(|cell| cell.bounds.meets(solid))
        .map(within)
        .collect();
    let (start, end) = (|b: &Bounds| b.min.dot(&SKEW), |b: &Bounds| b.max.dot(&SKEW));
    cells.sort_by(|a, b| start(&a.bounds).total_cmp(&start(&b.bounds)));
    // For each round, the last cell that it was barred to.
    let (mut active, mut barred) = (Vec::<(f64, usize)>::new(), vec![usize::MAX; cells.len()]);
    for index in 0..cells.len() {
        let bounds = cells[index].bounds;
        active.retain(|&(reach, _)| reach >= start(&bounds));
        for other in active
            .iter()
            .map(|&(_, other)| &cells[other])
            .filter(|other| other.bounds.meets(&bounds))
        {
            barred[other.round] = index;
        }
        cells[index].round = barred.iter().take_while(|&&cell| cell == index).count();
        active.push((end(&bounds), index));
    }
    cells.sort_by_key(|scheduled| scheduled.round);
    cells
}

/// One round's cuts, gathered before any is applied.
#[derive(Default)]
struct Pass {
    tolerance: f64,
    splitter: Splitter,
    buffers: [Vec<PartEdge>; 2],
    /// The edges of the parts to take out.
    parts: Vec<PartEdge>,
}

impl Pass {
    fn take_out(&mut self, brep: &mut Brep, edges: &[PartEdge], cells: &mut [Scheduled]) {
        if cells.len() < 4 || edges.len() < 64 || cells.len() * edges.len() < NARROWING_WORK {
            for scheduled in cells {
                let first_new_face = brep.faces.len();
                let part = inside(
                    &mut self.splitter,
                    &mut self.buffers,
                    brep,
                    edges,
                    &scheduled.cell.faces,
                    self.tolerance,
                );
                brep.faces[first_new_face..]
                    .iter_mut()
                    .for_each(|face| face.plane = face.plane.flipped());
                brep.grazed |= self.splitter.grazes(part) || brep.may_touch;
                self.parts.extend_from_slice(part);
            }
            return;
        }
        let around = |cells: &[Scheduled]| {
            cells
                .iter()
                .fold(Bounds::EMPTY, |all, cell| all.union(&cell.bounds))
        };
        let starts = Bounds::around(cells.iter().map(|cell| cell.bounds.min));
        let (axis, middle) = ((starts.max - starts.min).imax(), cells.len() / 2);
        cells.select_nth_unstable_by(middle, |a, b| {
            a.bounds.min[axis].total_cmp(&b.bounds.min[axis])
        });
        for half in <[_; 2]>::from(cells.split_at_mut(middle)) {
            // The cells lie well within these planes, so nothing that the planes make is in any part.
            let Bounds { min, max } = around(half).grown(ROOM * self.tolerance);
            let planes = [
                Plane::square_to(axis, max[axis]),
                Plane::square_to(axis, min[axis]).flipped(),
            ];
            let fence = planes.map(|plane| Face {
                plane,
                label: Label::default(),
            });
            let near = inside(
                &mut self.splitter,
                &mut self.buffers,
                brep,
                edges,
                &fence,
                self.tolerance,
            )
            .to_vec();
            self.take_out(brep, &near, half);
        }
    }

    fn apply(&mut self, brep: &mut Brep) {
        let along = |part: &PartEdge| {
            let whole = &brep.edges[part.source as usize];
            (brep.point(part.edge.from) - brep.point(whole.from))
                .dot(&(brep.point(whole.to) - brep.point(whole.from)))
        };
        let [gaps, _] = &mut self.buffers;
        gaps.clear();
        gaps.extend(self.parts.iter().filter(|part| part.source != NONE));
        gaps.sort_unstable_by(|a, b| match a.source.cmp(&b.source) {
            Ordering::Equal => along(a).total_cmp(&along(b)),
            other => other,
        });
        for gap in gaps.iter() {
            let rest = &mut brep.edges[gap.source as usize];
            let before = Edge {
                to: gap.edge.from,
                ..*rest
            };
            rest.from = gap.edge.to;
            brep.edges.push(before);
        }
        let new = self.parts.drain(..).filter(|part| part.source == NONE);
        brep.edges.extend(new.map(|PartEdge { edge, .. }| Edge {
            from: edge.to,
            to: edge.from,
            ..edge
        }));
        brep.edges.retain(|edge| edge.from != edge.to);
        self.splitter.forget_grazes();
    }
}

/// The part of `edges` behind all of `faces`.
fn inside<'a>(
    splitter: &mut Splitter,
    [current, next]: &'a mut [Vec<PartEdge>; 2],
    brep: &mut Brep,
    edges: &'a [PartEdge],
    faces: &[Face],
    tolerance: f64,
) -> &'a [PartEdge] {
    let mut is_cut = false;
    for face in faces {
        match splitter.split(
            brep,
            if is_cut { current } else { edges },
            next,
            face,
            OnPlane::Keep,
            tolerance,
        ) {
            Outcome::AllBehind => {}
            Outcome::NoneBehind => return &[],
            Outcome::Cut => {
                std::mem::swap(current, next);
                is_cut = true;
            }
        }
    }
    if is_cut { current } else { edges }
}
