//! Booleans. A convex cell is taken out by cutting the part inside it and adding that part's surface reversed.

use super::brep::{Brep, Edge, Face};
use super::split::{OnPlane, PartEdge, SplitOutcome, Splitter};
use super::{Cell, Label, NONE};
use crate::geometry::tolerance::WELD_REACH;
use crate::geometry::{Bounds, Fault, Plane, Vec3};

/// A unit vector that nothing in a building is square to, so that sorting along it separates all features.
const SKEW: Vec3 = Vec3::new(
    0.811_107_105_653_812_7,
    0.324_442_842_261_525_1,
    0.486_664_263_392_287_6,
);

/// A box about some cells has this many tolerances to spare: no round number, which a face of the solid might hit.
const ROOM: f64 = 137.0;

/// Above this many pairs of a cell and an edge, it pays to narrow the solid down to half of the cells first.
const NARROWING_WORK: usize = 2_000;
/// But not with fewer cells or fewer edges than these.
const FEW_CELLS: usize = 4;
const FEW_EDGES: usize = 64;

/// The box within which a solid is turned into its complement clears it by this many metres.
const COMPLEMENT_MARGIN: f64 = 1.0;

impl Brep {
    /// Takes the cells out. They may overlap and touch.
    pub fn subtract(&mut self, cells: &[Cell], tolerance: f64) {
        if cells.is_empty() || self.is_empty() {
            return;
        }

        let mut cutter = RoundCutter {
            tolerance,
            ..RoundCutter::default()
        };
        let mut schedule = rounds(cells, &self.bounds(), tolerance);
        for round in schedule.chunk_by_mut(|a, b| a.round == b.round) {
            let edges = self.part_edges();
            cutter.take_out(self, &edges, round);
            cutter.apply(self);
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

        // What is added to the solid is taken from its complement. The box clears all, and so stays a shell of its own.
        let box_faces = self.complement(&around);
        self.subtract(cells, tolerance);
        self.edges.retain(|edge| !box_faces.contains(&edge.left));
        self.turn_inside_out();
    }

    /// One solid that fills all of `solids`.
    pub fn union(solids: Vec<Self>, tolerance: f64) -> Result<Self, Fault> {
        let mut solids = solids.into_iter();
        let mut whole = solids.next().unwrap_or_default();
        let mut cells = Vec::new();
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
        self.append(&Self::cuboid(&bounds.grown(COMPLEMENT_MARGIN)));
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

    // A sweep along one direction finds the cells that may meet. All of its coordinates are positive.
    let start = |bounds: &Bounds| bounds.min.dot(&SKEW);
    let end = |bounds: &Bounds| bounds.max.dot(&SKEW);
    cells.sort_by(|a, b| start(&a.bounds).total_cmp(&start(&b.bounds)));

    // The cells that the sweep is within, each after where it ends.
    let mut active = Vec::<(f64, usize)>::new();
    // For each round, the last cell that it was barred to.
    let mut barred = vec![usize::MAX; cells.len()];
    for index in 0..cells.len() {
        let bounds = cells[index].bounds;
        active.retain(|&(reach, _)| reach >= start(&bounds));

        // Greedy colouring: a cell takes the first round that has none of those it meets.
        for &(_, other) in &active {
            if cells[other].bounds.meets(&bounds) {
                barred[cells[other].round] = index;
            }
        }
        cells[index].round = barred.iter().take_while(|&&cell| cell == index).count();
        active.push((end(&bounds), index));
    }

    cells.sort_by_key(|scheduled| scheduled.round);
    cells
}

/// One round's cuts, gathered before any is applied.
#[derive(Default)]
struct RoundCutter {
    tolerance: f64,
    splitter: Splitter,
    buffers: [Vec<PartEdge>; 2],
    /// The edges of the parts to take out.
    parts: Vec<PartEdge>,
}

impl RoundCutter {
    /// Gathers the parts that the cells hold of the solid with these `edges`.
    fn take_out(&mut self, brep: &mut Brep, edges: &[PartEdge], cells: &mut [Scheduled]) {
        if cells.len() < FEW_CELLS
            || edges.len() < FEW_EDGES
            || cells.len() * edges.len() < NARROWING_WORK
        {
            for scheduled in cells {
                self.take_out_one(brep, edges, scheduled.cell);
            }
            return;
        }

        // The cells are halved along the axis on which they are spread the most.
        let starts = Bounds::around(cells.iter().map(|cell| cell.bounds.min));
        let axis = (starts.max - starts.min).imax();
        let middle = cells.len() / 2;
        cells.select_nth_unstable_by(middle, |a, b| {
            a.bounds.min[axis].total_cmp(&b.bounds.min[axis])
        });

        let (low, high) = cells.split_at_mut(middle);
        for half in [low, high] {
            let fence = fence(half, axis, self.tolerance);
            let Self {
                splitter, buffers, ..
            } = self;
            let near = inside(splitter, buffers, brep, edges, &fence, self.tolerance).to_vec();
            self.take_out(brep, &near, half);
        }
    }

    #[inline]
    fn take_out_one(&mut self, brep: &mut Brep, edges: &[PartEdge], cell: &Cell) {
        let Self {
            splitter, buffers, ..
        } = self;
        let first_cap = brep.faces.len();
        let part = inside(splitter, buffers, brep, edges, &cell.faces, self.tolerance);

        // The caps of the part will line the void that it leaves, and so must face into it.
        for cap in &mut brep.faces[first_cap..] {
            cap.plane = cap.plane.flipped();
        }
        brep.grazed |= splitter.grazes(part) || brep.may_touch;
        self.parts.extend_from_slice(part);
    }

    /// Takes the gathered parts out of the solid.
    ///
    /// ```text
    ///   ──────►═══════►──────►     A part's edge on one of the solid's leaves a gap in it.
    ///   before   gap    rest       Its other edges are added, reversed.
    /// ```
    fn apply(&mut self, brep: &mut Brep) {
        // The gaps of each edge, from its start on.
        let along = |part: &PartEdge| {
            let whole = &brep.edges[part.source as usize];
            let start = brep.point(whole.from);
            (brep.point(part.edge.from) - start).dot(&(brep.point(whole.to) - start))
        };
        let [gaps, _] = &mut self.buffers;
        gaps.clear();
        gaps.extend(self.parts.iter().filter(|part| part.source != NONE));
        gaps.sort_unstable_by(|a, b| {
            a.source
                .cmp(&b.source)
                .then_with(|| along(a).total_cmp(&along(b)))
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

        // A gap at the end of an edge has left a piece of no length.
        brep.edges.retain(|edge| edge.from != edge.to);
        self.splitter.forget_grazes();
    }
}

/// Two planes square to `axis`. The cells lie well between them, so nothing that the planes make is in any part.
fn fence(cells: &[Scheduled], axis: usize, tolerance: f64) -> [Face; 2] {
    let around = Bounds::around_all(cells.iter().map(|cell| cell.bounds));
    let Bounds { min, max } = around.grown(ROOM * tolerance);
    let planes = [
        Plane::square_to(axis, max[axis]),
        Plane::square_to(axis, min[axis]).flipped(),
    ];
    planes.map(|plane| Face {
        plane,
        label: Label::default(),
    })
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
        let so_far = if is_cut { &current[..] } else { edges };
        match splitter.split(brep, so_far, next, face, OnPlane::Keep, tolerance) {
            SplitOutcome::AllBehind => {}
            SplitOutcome::NoneBehind => return &[],
            SplitOutcome::Cut => {
                std::mem::swap(current, next);
                is_cut = true;
            }
        }
    }
    if is_cut { current } else { edges }
}
