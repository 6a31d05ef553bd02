//! Builds a wall from its axis and its layers: by a fast path if one serves, and else by cuts in three dimensions.

use std::ops::Range;

use smallvec::SmallVec;

use super::cuts::Cuts;
use super::elevations::ClipCells;
use super::extrusion::{self, extrude};
use super::{BuildPath, Setout, Solids, columns, convex, elevations, slicing, strip, wrap};
use crate::geometry::{Bounds, Fault};
use crate::solid::{Brep, Evaluator};

/// Past this many planes, an elevation takes them quicker than a convex section does.
const MOST_CONVEX_PLANES: usize = 16;

/// Neighbouring bands that are extruded and cut as one, and sliced afterwards.
struct Bundle {
    bands: Range<usize>,
    solid: Brep,
}

pub(super) fn build(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<BuildPath, Fault> {
    let footprint = setout.footprint;
    let may_be_fast =
        !setout.options.general_only && setout.wall.slant.is_none() && footprint.is_simple();
    let clip_cells = ClipCells::default();
    if may_be_fast && let Some(path) = fast(setout, evaluator, &clip_cells, solids) {
        return Ok(path);
    }

    // A fast path declines where a cut passes a corner on its way through the wall, or a notch lies in an arc. That
    // happens within some bands, and each of the others may still be built alone.
    let count = footprint.all().len();
    let is_divisible = may_be_fast && count > 1 && !setout.options.whole;
    let alone = |band: usize, solids: &mut Solids| match setout.layout.alignment.bend {
        Some(_) => columns::build(setout, band..band + 1, solids),
        None => elevations::build(setout, band..band + 1, &clip_cells, solids),
    };
    let mut unbuilt = SmallVec::<[usize; 8]>::new();
    for band in footprint.all() {
        if !is_divisible || !solids.attempt(|solids| alone(band, solids)) {
            unbuilt.push(band);
        }
    }

    if is_divisible && unbuilt.is_empty() {
        return Ok(setout
            .layout
            .alignment
            .bend
            .map_or(BuildPath::Elevations, |_| BuildPath::Columns));
    }
    match setout.wraps() {
        true => wrap::build(setout, &unbuilt, evaluator, solids)?,
        false => general(setout, &unbuilt, evaluator, solids)?,
    }
    Ok(if unbuilt.len() < count {
        BuildPath::Mixed
    } else {
        BuildPath::General
    })
}

/// Tries the fast paths, the narrowest first, and tells which one served.
#[inline]
pub(super) fn fast(
    setout: &Setout,
    evaluator: &Evaluator,
    clip_cells: &ClipCells,
    solids: &mut Solids,
) -> Option<BuildPath> {
    let wall = setout.wall;
    let wraps = setout.wraps();
    let is_under_planes_alone = wall.openings.is_empty()
        && !wraps
        && setout.clips.len() <= MOST_CONVEX_PLANES
        && setout.clips.iter().all(|clip| clip.boundary.is_none());

    if setout.layout.alignment.bend.is_some() {
        if is_under_planes_alone && strip::build(setout, evaluator, solids).is_some() {
            return Some(BuildPath::Strip);
        }
        let is_built =
            solids.attempt(|solids| columns::build(setout, setout.footprint.all(), solids));
        return is_built.then_some(BuildPath::Columns);
    }

    if is_under_planes_alone && solids.attempt(|solids| convex::build(setout, evaluator, solids)) {
        return Some(BuildPath::Convex);
    }
    let is_built = solids
        .attempt(|solids| elevations::build(setout, setout.footprint.all(), clip_cells, solids));
    is_built.then_some(BuildPath::Elevations)
}

/// Builds the `chosen` bands, which are all of them if the wall is to be one solid.
fn general(
    setout: &Setout,
    chosen: &[usize],
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<(), Fault> {
    let bundles = bundles(setout, chosen)?;
    let bounds = Bounds::around_all(bundles.iter().map(|bundle| bundle.solid.bounds()));
    if bounds.is_empty() && setout.footprint.infills.is_empty() {
        return Ok(());
    }

    let cuts = Cuts::new(setout, evaluator, &bounds);
    let across = setout.layout.across();
    for Bundle { bands, mut solid } in bundles {
        cuts.apply_to(bands.clone(), &mut solid, setout.tolerance);
        slicing::slice(
            setout,
            solids,
            solid,
            &setout.layout.bands[bands],
            across,
            &setout.upright(),
        );
    }
    Ok(())
}

/// The uncut solids of the `chosen` bands. Where all are slices of one block, it is quicker to cut that once.
fn bundles(setout: &Setout, chosen: &[usize]) -> Result<SmallVec<[Bundle; 1]>, Fault> {
    let footprint = setout.footprint;
    let of_all = |solid: Brep| {
        let bands = footprint.all();
        SmallVec::from_buf([Bundle { bands, solid }])
    };
    if setout.options.whole {
        return extrusion::whole(setout).map(of_all);
    }

    let has_flat_faces = setout.layout.alignment.bend.is_none() && setout.layout.rise.y == 0.0;
    let is_one_block = has_flat_faces
        && chosen.len() == footprint.all().len()
        && footprint.is_level()
        && footprint.notches.is_empty()
        && footprint.infills.is_empty()
        && footprint
            .trapezoid(footprint.all(), setout.tolerance)
            .is_some();
    if is_one_block {
        return extrude(setout, footprint.all()).map(of_all);
    }

    let alone = |&band: &usize| {
        let bands = band..band + 1;
        let solid = extrude(setout, bands.clone())?;
        Ok(Bundle { bands, solid })
    };
    chosen.iter().map(alone).collect()
}
