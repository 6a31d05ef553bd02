//! Builds a wall from its axis and its layers.

use std::ops::Range;

use smallvec::SmallVec;

use super::cuts::Cuts;
use super::extrusion::{self, extrude};
use super::{Path, Setout, Solids, columns, elevations, slicing, strip, trapezoids, wrap};
use crate::geometry::{Bounds, Fault};
use crate::solid::{Brep, Evaluator};

/// Neighbouring bands that are extruded and cut as one, and sliced afterwards.
type Bundle = Range<usize>;

/// Past this many planes, an elevation takes them quicker than a convex section does.
const MOST_CONVEX_PLANES: usize = 16;

pub(super) fn build(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<Path, Fault> {
    let may_be_fast =
        !setout.options.general_only && setout.wall.slant.is_none() && setout.trim.is_simple();
    if may_be_fast && let Some(path) = fast(setout, evaluator, solids) {
        return Ok(path);
    }

    if setout.wraps() {
        wrap::build(setout, evaluator, solids)?;
        return Ok(Path::General);
    }

    // An elevation declines where a cut passes a corner on its way through the wall. That happens within one
    // band, so each of the others still has an elevation of its own.
    let count = setout.layout.bands.len();
    let is_divisible =
        may_be_fast && count > 1 && setout.layout.alignment.bend.is_none() && !setout.options.whole;
    let mut left = SmallVec::<[usize; 8]>::new();
    for band in 0..count {
        let alone = |solids: &mut Solids| elevations::build(setout, band..band + 1, solids);
        if !is_divisible || !solids.attempt(alone) {
            left.push(band);
        }
    }

    if is_divisible && left.is_empty() {
        return Ok(Path::Elevations);
    }
    general(setout, &left, evaluator, solids)?;
    Ok(if left.len() < count {
        Path::Mixed
    } else {
        Path::General
    })
}

/// Tries the fast paths, the narrowest first, and tells which one served.
#[inline]
fn fast(setout: &Setout, evaluator: &Evaluator, solids: &mut Solids) -> Option<Path> {
    let wall = setout.wall;
    let wraps = setout.wraps();
    let is_under_planes_alone = wall.openings.is_empty()
        && !wraps
        && wall.clips.len() <= MOST_CONVEX_PLANES
        && wall.clips.iter().all(|clip| clip.boundary.is_none());

    if setout.layout.alignment.bend.is_some() {
        let is_strip = is_under_planes_alone && setout.trim.notches.is_empty() && setout.is_level();
        if is_strip && strip::build(setout, evaluator, solids).is_some() {
            return Some(Path::Strip);
        }
        let is_built = !wraps && solids.attempt(|solids| columns::build(setout, solids));
        return is_built.then_some(Path::Columns);
    }

    if is_under_planes_alone
        && solids.attempt(|solids| trapezoids::convex(setout, evaluator, solids))
    {
        return Some(Path::Convex);
    }
    let all = 0..setout.layout.bands.len();
    let is_built = solids.attempt(|solids| elevations::build(setout, all, solids));
    is_built.then_some(Path::Elevations)
}

/// Builds the `chosen` bands, which are all of them if the wall is to be one solid.
fn general(
    setout: &Setout,
    chosen: &[usize],
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<(), Fault> {
    let (bands, mut pieces) = (
        &setout.layout.bands[..],
        SmallVec::<[(Bundle, Brep); 1]>::new(),
    );
    let is_flat = setout.layout.alignment.bend.is_none() && setout.layout.rise.y == 0.0;
    let is_one_bundle = chosen.len() == bands.len()
        && setout.is_level()
        && setout.trim.notches.is_empty()
        && setout.trim.infills.is_empty();
    let all = 0..bands.len();
    if setout.options.whole {
        pieces.push((all, extrusion::whole(setout)?));
    } else if is_flat && is_one_bundle && trapezoids::straight_ends(setout, all.clone()).is_some() {
        pieces.push((all.clone(), extrude(setout, all)?));
    } else {
        for bundle in chosen.iter().map(|&band| band..band + 1) {
            pieces.push((bundle.clone(), extrude(setout, bundle)?));
        }
    }
    let bounds = pieces.iter().fold(Bounds::EMPTY, |bounds, (_, brep)| {
        bounds.union(&brep.bounds())
    });
    if bounds.is_empty() && setout.trim.infills.is_empty() {
        return Ok(());
    }
    let cuts = Cuts::new(setout, evaluator, &bounds);
    for (bundle, mut brep) in pieces {
        cuts.apply_to(bundle.clone(), &mut brep, setout.tolerance);
        slicing::slice(
            setout,
            solids,
            brep,
            &bands[bundle],
            setout.layout.across(),
            &setout.upright(),
        );
    }
    Ok(())
}
