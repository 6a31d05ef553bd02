//! Finds walls that share volume. Boxes give the candidates, and the solids decide.

use std::sync::OnceLock;

use super::{Finding, Rule};
use crate::geometry::{Bounds, BoxIndex, Frame, Plane};
use crate::ifc::source::Source;
use crate::parallel;
use crate::solid::{Brep, Cell};
use crate::wall::Wall;

/// How far one wall must reach into another, in metres. Less is rounding, or the facets of an arc.
const DEPTH: f64 = 2e-3;

/// The most overlaps that are listed for one wall, so that a heap of copies does not take quadratic time.
const MOST_LISTED: usize = 8;

/// The room that one wall takes.
pub(super) struct Occupant {
    frame: Frame,
    /// In `frame`, each with its bounds.
    solids: Vec<(Brep, Bounds)>,
    /// In the model.
    bounds: Bounds,
    /// How many vertices the solids have.
    size: usize,
    /// `None` if the solids are too intricate to be split.
    cells: OnceLock<Option<Vec<Cell>>>,
}

impl Occupant {
    pub fn new(frame: Frame, solids: Vec<Brep>) -> Option<Self> {
        let vertices = solids.iter().flat_map(Brep::vertices);
        let bounds = Bounds::around(vertices.map(|vertex| frame.point(vertex)));
        let size = solids.iter().map(|brep| brep.vertices().count()).sum();

        let with_bounds = |brep: Brep| {
            let bounds = brep.bounds();
            (brep, bounds)
        };
        let solids = solids.into_iter().map(with_bounds).collect();
        (size > 0).then_some(Self {
            frame,
            solids,
            bounds,
            size,
            cells: OnceLock::new(),
        })
    }

    /// The solids as convex cells, which are made when they are first needed.
    fn cells(&self, tolerance: f64) -> Option<&[Cell]> {
        let split = || {
            let each = self
                .solids
                .iter()
                .map(|(brep, _)| brep.clone().cells(tolerance).ok());
            Some(each.collect::<Option<Vec<_>>>()?.concat())
        };
        self.cells.get_or_init(split).as_deref()
    }

    /// The volume that two walls share: zero unless one reaches well into the other, and `None` if it is not known.
    fn shared_with(&self, other: &Self, tolerance: f64) -> Option<f64> {
        // The simpler of the two is split into cells.
        let (cutter, host) = if self.size <= other.size {
            (self, other)
        } else {
            (other, self)
        };
        let frame = host.frame.localise(&cutter.frame);
        let cells = cutter.cells(tolerance)?.iter();
        let cells: Vec<Cell> = cells.map(|cell| moved(cell, &frame)).collect();

        let pairs = cells.iter().flat_map(|cell| {
            let near = host
                .solids
                .iter()
                .filter(|(_, bounds)| bounds.meets(&cell.bounds.grown(-tolerance)));
            near.map(move |(brep, _)| (brep, cell))
        });

        let reaches = |(brep, cell): (&Brep, &Cell)| brep.is_reached_by(cell, DEPTH, tolerance);
        if !pairs.clone().any(reaches) {
            return Some(0.0);
        }
        let volumes = pairs.map(|(brep, cell)| brep.volume_within(cell, 0.0, tolerance));
        Some(volumes.sum())
    }
}

/// For each wall, its overlaps with the walls after it.
pub(super) fn find(
    source: &Source,
    walls: &[Wall],
    occupants: &[Option<Occupant>],
) -> Vec<Vec<Finding>> {
    let numbered = occupants.iter().enumerate();
    let index = BoxIndex::new(numbered.filter_map(|(at, it)| Some((at, it.as_ref()?.bounds))));
    let tolerance = source.context.tolerance.length;
    let id = |at: usize| walls[at].step_id.unwrap_or_default();
    let is_part_of =
        |part: usize, whole: usize| source.lineage(id(part)).any(|above| above == id(whole));

    parallel::map(occupants, |at, occupant| {
        let Some(occupant) = occupant else {
            return Vec::new();
        };
        let overlap = |other: usize| {
            let shared = occupant.shared_with(occupants[other].as_ref()?, tolerance);
            overlap_finding(&walls[at], id(other), shared)
        };

        let near = index.meeting(&occupant.bounds.grown(-DEPTH / 2.0));
        let others =
            near.filter(|&other| other > at && !is_part_of(at, other) && !is_part_of(other, at));
        let mut findings: Vec<Finding> = others.filter_map(overlap).take(MOST_LISTED).collect();
        findings.sort_by_key(|finding| finding.subject_step_id);
        findings
    })
}

/// `shared` is the volume that a wall shares with the one that has the `#` number `other`.
fn overlap_finding(wall: &Wall, other: u64, shared: Option<f64>) -> Option<Finding> {
    let message = match shared {
        Some(volume) if volume <= 0.0 => return None,
        Some(volume) => format!("it shares {volume:.6} m³ with the wall #{other}"),
        None => format!("it and the wall #{other} are too intricate to be compared"),
    };
    Some(Finding::warning(wall, Rule::NoOverlap, other, message))
}

/// A cell that is given in a rigid `frame`, in that frame's parent.
fn moved(cell: &Cell, frame: &Frame) -> Cell {
    let mut faces = cell.faces.clone();
    for face in &mut faces {
        let Plane { normal, offset } = face.plane;
        face.plane = Plane::through(frame.point(normal * offset), frame.vector(normal));
    }
    Cell {
        faces,
        bounds: Bounds::around(cell.bounds.corners().map(|corner| frame.point(corner))),
    }
}
