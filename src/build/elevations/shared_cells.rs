//! The cells that take long to find, and that each band which is tried alone needs again: those of bounded clips, of
//! which there are many on the ground, and those of openings that are meshes.

use std::cell::OnceCell;

use crate::build::Setout;
use crate::geometry::{Bounds, Vec3};
use crate::layout::Station;
use crate::solid::{Base, Cell, FaceRole, Shape};
use crate::wall::{Opening, Void};

/// They are found when they are first asked for. There are none if there is anything to say of a clip or of an
/// opening. The general path says that.
#[derive(Default)]
pub(in crate::build) struct SharedCells {
    of_clips: OnceCell<Option<Vec<Cell>>>,
    of_meshes: OnceCell<Option<Vec<Cell>>>,
}

impl SharedCells {
    pub(super) fn of_clips(&self, setout: &Setout) -> Option<&[Cell]> {
        self.of_clips
            .get_or_init(|| evaluate_clips(setout))
            .as_deref()
    }

    pub(super) fn of_meshes(&self, setout: &Setout) -> Option<&[Cell]> {
        self.of_meshes
            .get_or_init(|| evaluate_meshes(setout))
            .as_deref()
    }
}

/// The shape of an opening, if that starts from faces.
#[inline]
pub(super) fn mesh_of(opening: &Opening) -> Option<&Shape> {
    match &opening.void {
        Void::Shaped(shape) if matches!(shape.base, Base::Faces(_)) => Some(shape),
        _ => None,
    }
}

fn evaluate_meshes(setout: &Setout) -> Option<Vec<Cell>> {
    let mut evaluator = setout.evaluator();
    let mut cells = Vec::new();
    for shape in setout.wall.openings.iter().filter_map(mesh_of) {
        evaluator
            .cells(shape, Some(FaceRole::Reveal), &mut cells)
            .ok()?;
    }
    evaluator.has_nothing_to_say().then_some(cells)
}

fn evaluate_clips(setout: &Setout) -> Option<Vec<Cell>> {
    let mut evaluator = setout.evaluator();
    let bounds = bounds(setout);

    let mut cells = Vec::with_capacity(setout.clips.len());
    for clip in setout.clips.iter().filter(|clip| clip.boundary.is_some()) {
        evaluator
            .clip(clip, &bounds, &mut Vec::new(), &mut cells)
            .ok()?;
    }
    evaluator.has_nothing_to_say().then_some(cells)
}

/// The box around the layers of a straight wall, in its own frame.
pub(super) fn bounds(setout: &Setout) -> Bounds {
    let corners = setout.footprint.layers().flat_map(|layer| {
        let at_both_heights =
            move |at: Station| layer.heights.map(|z| Vec3::new(at.along, at.left, z));
        layer.corners().flat_map(at_both_heights)
    });
    Bounds::around(corners)
}
