//! Builds a wall from its axis and its layers.

use std::ops::Range;

use smallvec::SmallVec;

use super::cuts::{Cuts, add_openings};
use super::extrusion::{self, extrude};
use super::{Setout, Solids, slicing, strip, trapezoids, wrap};
use crate::geometry::{Bounds, Fault};
use crate::solid::{Brep, Evaluator};

/// Neighbouring bands that are extruded and cut as one, and sliced afterwards.
type Slab = Range<usize>;

pub(super) fn build(setout: &Setout, evaluator: &mut Evaluator, solids: &mut Solids) -> Result<(), Fault> {
    let bands = &setout.layout.bands[..];
    if !setout.options.whole && bands.iter().any(|band| setout.wall.usage.layers[band.layer].wraps) {
        return wrap::build(setout, evaluator, solids);
    }
    let all = 0..bands.len();
    let is_fast = !setout.options.general_only && setout.wall.slant.is_none() && setout.trim.infills.is_empty();
    let is_plain =
        is_fast && setout.wall.openings.is_empty() && setout.wall.clips.iter().all(|clip| clip.boundary.is_none());
    let is_flat = setout.layout.alignment.bend.is_none() && setout.layout.rise.y == 0.0;
    let is_one_slab = setout.is_level() && setout.trim.notches.is_empty() && setout.trim.infills.is_empty();
    let trapezoid = if is_flat && is_one_slab { trapezoids::straight_ends(setout, all.clone()) } else { None };
    let is_done = match trapezoid {
        Some(trapezoid) => is_plain && trapezoids::convex(setout, evaluator, solids, bands, &[trapezoid]).is_some(),
        None => is_plain && is_one_slab && strip::build(setout, evaluator, solids).is_some(),
    };
    if is_done {
        return Ok(());
    }
    let (mut pieces, mut notches) = (SmallVec::<[(Slab, Brep); 1]>::new(), &setout.trim.notches[..]);
    if setout.options.whole {
        pieces.push((all, extrusion::whole(setout)?));
    } else if trapezoid.is_some() {
        pieces.push((all.clone(), extrude(setout, all)?));
    } else if let Some(rows) = all
        .clone()
        .map(|band| trapezoids::of_band(setout, band).filter(|_| is_fast && is_flat))
        .collect::<Option<Vec<_>>>()
    {
        notches = &[];
        for (band, rows) in rows.iter().enumerate() {
            if !(is_plain && trapezoids::convex(setout, evaluator, solids, &bands[band..=band], rows).is_some()) {
                pieces.push((band..band + 1, trapezoids::blocks(setout, &bands[band], rows)));
            }
        }
    } else {
        for slab in all.map(|band| band..band + 1) {
            pieces.push((slab.clone(), extrude(setout, slab)?));
        }
    }
    let bounds = pieces.iter().fold(Bounds::EMPTY, |bounds, (_, brep)| bounds.union(&brep.bounds()));
    if bounds.is_empty() && setout.trim.infills.is_empty() {
        return Ok(());
    }
    let mut cuts = Cuts::clips_and(setout, evaluator, notches, &bounds);
    add_openings(setout, evaluator, &setout.wall.openings, &bounds, &mut cuts.cells);
    for (slab, mut brep) in pieces {
        cuts.apply_to(slab.clone(), &mut brep, setout.tolerance);
        slicing::slice(setout, solids, brep, &bands[slab], setout.layout.across(), &setout.upright());
    }
    Ok(())
}
