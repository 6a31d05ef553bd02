//! What a wall's clips remove, as convex cells in its own frame.

use std::ops::Range;

use crate::geometry::{Bounds, Tolerance};
use crate::layout::Layout;
use crate::solid::{Cell, Clip, Evaluator};
use crate::wall::{FittedSide, Wall};

/// How far beyond a wall's size its clips are evaluated, since joins make it longer.
const CLIP_RANGE: f64 = 100.0;

pub(super) const ALL_BANDS: Range<usize> = 0..usize::MAX;

/// Convex space that some bands of a wall lack.
#[derive(Debug)]
pub(super) struct ClipCell {
    pub bands: Range<usize>,
    /// It fits the bottom (0) or the top (1) to a surface.
    pub side: Option<usize>,
    pub cell: Cell,
}

pub(super) fn clip_cells(wall: &Wall, layout: &Layout, tolerance: &Tolerance) -> Vec<ClipCell> {
    let mut cells = Vec::new();
    let mut add = |clips: &[Clip], bands: Range<usize>, side: Option<usize>| {
        if !clips.is_empty() {
            let found = cells_of(clips, layout, tolerance).into_iter();
            cells.extend(found.map(|cell| ClipCell {
                bands: bands.clone(),
                side,
                cell,
            }));
        }
    };

    // The clips that fit each side are one range of the wall's list. The rest belong to no side.
    let mut next = 0;
    if let Some(fit) = &wall.fit {
        for (side, fitted) in fit.sides.iter().enumerate() {
            let Some(FittedSide { clips, .. }) = fitted else {
                continue;
            };
            add(&wall.clips[next..clips.start], ALL_BANDS, None);
            add(&wall.clips[clips.clone()], ALL_BANDS, Some(side));
            next = clips.end;
        }
        for own in &fit.band_clips {
            add(std::slice::from_ref(&own.clip), own.bands.clone(), None);
        }
    }
    add(&wall.clips[next..], ALL_BANDS, None);
    cells
}

/// A clip that cannot be evaluated is left out here as it is in the build, which reports it.
fn cells_of(clips: &[Clip], layout: &Layout, tolerance: &Tolerance) -> Vec<Cell> {
    let mut evaluator = Evaluator::new(layout.own, *tolerance);
    evaluator.spokes = layout.alignment.bend.map(|bend| bend.spokes());
    let range = layout.alignment.length + layout.rise.norm() + CLIP_RANGE;
    let everywhere = Bounds::new([0.0; 3], [0.0; 3]).grown(range);

    let mut planes = Vec::new();
    let mut cells = Vec::new();
    for clip in clips {
        evaluator
            .clip(clip, &everywhere, &mut planes, &mut cells)
            .unwrap_or_default();
    }

    // What lies behind such a plane is kept, but what lies behind the faces of a cell is removed.
    for face in &mut planes {
        face.plane = face.plane.flipped();
    }
    let half_spaces = planes.into_iter().map(|face| Cell {
        faces: [face].into_iter().collect(),
        bounds: everywhere,
    });

    // Whole half-spaces come first: they leave the fewest zones for the others to split.
    half_spaces.chain(cells).collect()
}
