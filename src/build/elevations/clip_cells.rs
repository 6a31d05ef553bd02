//! The cells of a wall's bounded clips. On the ground there are many, and each band that is tried alone needs them.

use std::cell::OnceCell;

use crate::build::Setout;
use crate::geometry::{Bounds, Vec3};
use crate::layout::Station;
use crate::solid::Cell;

/// They are found when they are first asked for.
#[derive(Default)]
pub(in crate::build) struct ClipCells(OnceCell<Option<Vec<Cell>>>);

impl ClipCells {
    /// `None` if there is anything to say of a clip. The general path says that.
    pub(super) fn of(&self, setout: &Setout) -> Option<&[Cell]> {
        self.0.get_or_init(|| evaluate(setout)).as_deref()
    }
}

fn evaluate(setout: &Setout) -> Option<Vec<Cell>> {
    let mut evaluator = setout.evaluator();
    let bounds = bounds(setout);

    let mut cells = Vec::with_capacity(setout.clips.len());
    for clip in setout.clips.iter().filter(|clip| clip.boundary.is_some()) {
        evaluator
            .clip(clip, &bounds, &mut Vec::new(), &mut cells)
            .ok()?;
    }
    (evaluator.warnings.is_empty() && !evaluator.is_partial).then_some(cells)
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
