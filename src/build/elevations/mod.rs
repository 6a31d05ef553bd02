//! The fast path for a straight, upright wall: its layers are a few elevations, each over a range of depths.
//!
//! 1. Each band is parted into **pieces** between its ends and its notches (`pieces`).
//! 2. Clips, other notches and openings become planes over the wall and **cutouts** through it (`cutouts`).
//! 3. A finish that wraps adds the room of its linings as more cutouts (`finishes`).
//! 4. A band under the planes, less some cutouts, is a **drawing** (`sheet`, `drawings`).
//! 5. Neighbouring bands that have the same pieces, heights and cutouts are **slices** of one drawing. A band in which
//!    a niche or a lining stops, and a finish with its linings, is a **step** between two (`steps`).
//!
//! ```text
//!   In plan   ┌──────┐ niche ┌──────┐      ┌────┐
//!   band 3    │      │       │      │      │    │    a slice, less the niche and the door
//!   band 2    │      └───────┘      │ door │    │    a step
//!   band 1    │                     │      │    │  ┐ two slices of one drawing,
//!   band 0    └─────────────────────┘      └────┘  ┘ less the door
//! ```
//!
//! Any step may decline with `None`, and the caller then takes back what was added. So a case that is in doubt can
//! always be declined: that costs only time.

mod cutouts;
mod drawings;
mod finishes;
mod pieces;
mod shared_cells;
mod sheet;
mod steps;

use std::ops::Range;

use smallvec::SmallVec;

use super::{Identity, Setout, Solids};
use crate::elevation::{Elevation, slices};
use crate::geometry::ExtendExact;
use crate::layout::Band;
use cutouts::{Cutout, Penetration};
use drawings::Drawings;
pub(super) use shared_cells::SharedCells;
use sheet::Sheet;

/// Builds some of the bands. A finish that wraps can be built only with all the others.
pub(super) fn build(
    setout: &Setout,
    bands: Range<usize>,
    shared_cells: &SharedCells,
    solids: &mut Solids,
) -> Option<()> {
    let mut sheet = Sheet::new(setout, bands.clone());
    let mut drawings = Drawings::new();
    sheet.fill(bands.clone(), shared_cells, drawings.scratch())?;

    let mut first = bands.start;
    while first < bands.end {
        let is_stepped = sheet.is_stepped(first);
        let end = (first + 1..bands.end)
            .find(|&band| is_stepped || !sheet.are_alike(first, band))
            .unwrap_or(bands.end);

        // A wall that is to be one solid must be one slice.
        let is_one_slice = end - first == bands.end && !is_stepped;
        if setout.options.whole && !is_one_slice {
            return None;
        }

        let is_through = |cutout: &Cutout| sheet.penetration(cutout, first) == Penetration::Through;
        let outer = sheet.drawing(first, is_through, &mut drawings)?;
        let is_done = drawings.get(outer).is_empty()
            || is_stepped && steps::add(&sheet, first, outer, &mut drawings, solids)?;
        if !is_done {
            let alike = &setout.layout.bands[first..end];
            add_slices(&sheet, alike, drawings.get(outer), solids)?;
        }
        first = end;
    }
    Some(())
}

/// Adds neighbouring bands that have one elevation.
#[inline]
fn add_slices(
    sheet: &Sheet,
    bands: &[Band],
    elevation: &mut Elevation,
    solids: &mut Solids,
) -> Option<()> {
    let placement = sheet.placement;
    let tolerance = sheet.setout.tolerance;
    let is_whole = sheet.setout.options.whole;

    // How far through the elevation each solid starts, and the last one ends.
    let depths = placement.depths;
    let starting = if is_whole { &bands[..1] } else { bands };
    let mut fractions = SmallVec::<[f64; 8]>::new();
    fractions.extend_exact(starting.iter().map(|band| depths.fraction_of(band.low)));
    fractions.push(depths.fraction_of(bands[bands.len() - 1].high));

    slices(
        elevation,
        placement,
        &fractions,
        tolerance,
        |index, write| {
            let identity = match is_whole {
                true => Identity::Whole,
                false => Identity::Layer(bands[index].layer),
            };
            write(&mut solids.next_solid(identity).mesh);
        },
    )
}
