//! The fast path for a straight wall with no holes: each piece of its footprint is a block, and planes clip that.
//!
//! A clipped block stays convex. If each plane cuts both faces of the block alike, the piece is one polygon in
//! elevation, with a corner on each face. Its layers are then slices between the two, and no edge list is made.

use std::ops::Range;

use super::{Setout, Solids};
use crate::footprint::Trapezoid;
use crate::geometry::Vec3;
use crate::geometry::tolerance::WELD_REACH;
use crate::layout::span;
use crate::solid::{ConvexSection, Evaluator, Prismoid, Ruling};

/// It declines if a plane or a notch changes a section on the way through.
#[inline]
pub(super) fn build(setout: &Setout, evaluator: &Evaluator, solids: &mut Solids) -> Option<()> {
    let footprint = setout.footprint;
    let tolerance = setout.tolerance;

    // Most often all layers are slices of one block.
    if footprint.notches.is_empty()
        && footprint.is_level()
        && let Some(block) = footprint.trapezoid(footprint.all(), tolerance)
    {
        return add_layers(setout, evaluator, solids, footprint.all(), &[block]);
    }
    if setout.options.whole {
        return None;
    }

    // Pieces that are nearer to each other than this would have to be welded.
    let is_clear = |pair: &[Ruling]| {
        (0..2).all(|face| pair[1][face].x - pair[0][face].x > WELD_REACH * tolerance)
    };
    footprint.all().try_for_each(|index| {
        let pieces = footprint.pieces(index, tolerance)?;
        pieces
            .as_flattened()
            .windows(2)
            .all(is_clear)
            .then_some(())?;
        add_layers(setout, evaluator, solids, index..index + 1, &pieces)
    })
}

/// Adds neighbouring layers that have the same heights, and fill these pieces together.
#[inline]
fn add_layers(
    setout: &Setout,
    evaluator: &Evaluator,
    solids: &mut Solids,
    layers: Range<usize>,
    pieces: &[Trapezoid],
) -> Option<()> {
    let heights = setout.heights(layers.start);
    if heights[1] - heights[0] <= setout.tolerance {
        return None;
    }

    let mut prismoid = Prismoid::new();
    for piece in pieces {
        let mut section = ConvexSection::block(piece, heights);
        for clip in setout.clips {
            let plane = evaluator.plane(clip);
            let role = setout.role_of(&plane.normal, &Vec3::zeros());
            section.trim(&plane, role, setout.tolerance)?;
        }
        prismoid.add(&section);
    }

    if !prismoid.is_empty() {
        let bands = &setout.layout.bands[layers];
        let sliced = if setout.options.whole { &[] } else { bands };
        solids.emit_slices(&prismoid, sliced, span(bands));
    }
    Some(())
}
