//! Finds walls that share volume. Boxes give the candidates, and the solids decide.

use std::sync::OnceLock;

use super::{Finding, Rule, Severity};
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
    size: usize,
    /// `None` if the solids are too intricate to be split.
    cells: OnceLock<Option<Vec<Cell>>>,
}

impl Occupant {
    pub fn new(frame: Frame, solids: Vec<Brep>) -> Option<Self> {
        let bounds = Bounds::around(
            solids
                .iter()
                .flat_map(Brep::vertices)
                .map(|vertex| frame.point(vertex)),
        );
        let size = solids.iter().map(|brep| brep.vertices().count()).sum();
        let solids = solids
            .into_iter()
            .map(|brep| (brep.bounds(), brep))
            .map(|(bounds, brep)| (brep, bounds))
            .collect();
        (size > 0).then_some(Self {
            frame,
            solids,
            bounds,
            size,
            cells: OnceLock::new(),
        })
    }

    /// The volume that two walls share: zero unless one reaches well into the other, and `None` if it is not known.
    fn shared_with(&self, other: &Self, tolerance: f64) -> Option<f64> {
        let (cutter, host) = if self.size <= other.size {
            (self, other)
        } else {
            (other, self)
        };
        let split = || {
            let cells = cutter
                .solids
                .iter()
                .map(|(brep, _)| brep.clone().cells(tolerance).ok());
            cells
                .collect::<Option<Vec<_>>>()
                .map(|cells| cells.concat())
        };
        let frame = host.frame.localise(&cutter.frame);
        let cells: Vec<Cell> = cutter
            .cells
            .get_or_init(split)
            .as_ref()?
            .iter()
            .map(|cell| moved(cell, &frame))
            .collect();
        let pairs = cells.iter().flat_map(|cell| {
            let near = host
                .solids
                .iter()
                .filter(|(_, bounds)| bounds.meets(&cell.bounds.grown(-tolerance)));
            near.map(move |(brep, _)| (brep, cell))
        });
        if !pairs
            .clone()
            .any(|(brep, cell)| brep.is_reached_by(cell, DEPTH, tolerance))
        {
            return Some(0.0);
        }
        Some(
            pairs
                .map(|(brep, cell)| brep.volume_within(cell, 0.0, tolerance))
                .sum(),
        )
    }
}

/// For each wall, its overlaps with the walls after it.
pub(super) fn find(
    source: &Source,
    walls: &[Wall],
    occupants: &[Option<Occupant>],
) -> Vec<Vec<Finding>> {
    let index = BoxIndex::new(
        occupants
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it.as_ref()?.bounds))),
    );
    let id = |at: usize| walls[at].step_id.unwrap_or_default();
    let is_part_of =
        |part: usize, whole: usize| source.lineage(id(part)).any(|above| above == id(whole));
    parallel::map(occupants, |at, occupant| {
        let Some(occupant) = occupant else {
            return Vec::new();
        };
        let overlap = |other: usize| {
            let name = format!("#{}", id(other));
            let message = match occupant
                .shared_with(occupants[other].as_ref()?, source.context.tolerance.length)
            {
                Some(volume) if volume <= 0.0 => return None,
                Some(volume) => format!("it shares {volume:.6} m³ with the wall {name}"),
                None => format!("it and the wall {name} are too intricate to be compared"),
            };
            Some(Finding::new(
                &walls[at],
                Severity::Warning,
                Rule::NoOverlap,
                id(other),
                message,
            ))
        };
        let near = index.meeting(&occupant.bounds.grown(-DEPTH / 2.0));
        let others =
            near.filter(|&other| other > at && !is_part_of(at, other) && !is_part_of(other, at));
        let mut findings: Vec<Finding> = others.filter_map(overlap).take(MOST_LISTED).collect();
        findings.sort_by_key(|finding| finding.subject_step_id);
        findings
    })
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
