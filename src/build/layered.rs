//! Builds a wall from its axis and its layers: by the narrowest fast path that serves, and else by cuts in three
//! dimensions.

use std::ops::Range;

use smallvec::SmallVec;

use super::blank::Blank;
use super::cuts::Cuts;
use super::elevations::SharedCells;
use super::extrusion::extrude;
use super::{
    BuildPath, Identity, Setout, Solids, columns, convex, elevations, slicing, strip, wrap,
};
use crate::geometry::{Bounds, Fault};
use crate::solid::{Brep, Evaluator};

/// Past this many planes, an elevation takes them quicker than a convex section does.
const MOST_CONVEX_PLANES: usize = 16;

/// A wall with more clips than this is taken to stand on the ground.
const MOST_SMOOTH_CLIPS: usize = 4;

type BandNumbers = SmallVec<[usize; 8]>;

pub(super) fn build(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<BuildPath, Fault> {
    let footprint = setout.footprint;
    let may_be_fast =
        !setout.options.general_only && setout.wall.slant.is_none() && footprint.is_simple();
    let shared_cells = SharedCells::default();
    if may_be_fast
        && setout.carving.is_none()
        && let Some(path) = fast(setout, evaluator, &shared_cells, solids)
    {
        return Ok(path);
    }
    if setout.options.whole {
        return whole(setout, evaluator, solids);
    }

    let count = footprint.all().len();
    let is_curved = setout.layout.alignment.bend.is_some();
    let mut unbuilt = BandNumbers::new();
    match may_be_fast && count > 1 {
        true => build_parts(setout, footprint.all(), &shared_cells, solids, &mut unbuilt),
        false => unbuilt.extend(footprint.all()),
    }

    let in_general = match (unbuilt.is_empty(), setout.wraps()) {
        (true, _) if is_curved => return Ok(BuildPath::Columns),
        (true, _) => return Ok(BuildPath::Elevations),
        (false, true) => wrap::build(setout, &unbuilt, evaluator, solids)?,
        (false, false) => cut_bands(setout, &unbuilt, evaluator, solids)?,
    };
    Ok(match in_general {
        0 => BuildPath::Relief,
        _ if in_general < count => BuildPath::Mixed,
        _ => BuildPath::General,
    })
}

/// Tries the fast paths, the narrowest first, and tells which one served.
#[inline]
pub(super) fn fast(
    setout: &Setout,
    evaluator: &Evaluator,
    shared_cells: &SharedCells,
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
        .attempt(|solids| elevations::build(setout, setout.footprint.all(), shared_cells, solids));
    is_built.then_some(BuildPath::Elevations)
}

/// Tries the paths for openings on parts of two or more bands that they have declined, and notes those that are left.
///
/// They decline where a cut passes a corner on its way through the wall, or a notch lies in an arc. That happens within
/// one band or a few, which halving finds. On the ground it happens in most, so there each is tried alone at once.
fn build_parts(
    setout: &Setout,
    bands: Range<usize>,
    shared_cells: &SharedCells,
    solids: &mut Solids,
    unbuilt: &mut BandNumbers,
) {
    let is_rough = setout.clips.len() > MOST_SMOOTH_CLIPS;
    let size = if is_rough { 1 } else { bands.len().div_ceil(2) };

    for first in bands.clone().step_by(size) {
        let part = first..bands.end.min(first + size);
        let build = |solids: &mut Solids| {
            let mut carvings = part.clone().map(|band| setout.carvings(band));
            carvings.all(<[_]>::is_empty).then_some(())?;
            match setout.layout.alignment.bend {
                Some(_) => columns::build(setout, part.clone(), solids),
                None => elevations::build(setout, part.clone(), shared_cells, solids),
            }
        };

        match (solids.attempt(build), part.len()) {
            (true, _) => {}
            (false, 1) => unbuilt.push(first),
            (false, _) => build_parts(setout, part, shared_cells, solids, unbuilt),
        }
    }
}

/// Builds all bands as one solid.
fn whole(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<BuildPath, Fault> {
    let footprint = setout.footprint;
    let blank = Blank::whole(setout)?;
    let Some(cuts) = cuts_within(setout, evaluator, &blank.bounds()) else {
        return Ok(BuildPath::General);
    };

    let cut = |relief: &mut _| cuts.apply_to(footprint.all(), relief, setout.tolerance);
    if blank.add_relief(setout, Identity::Whole, solids, cut) {
        return Ok(BuildPath::Relief);
    }
    cut_and_slice(setout, &cuts, blank.into_brep(), solids);
    Ok(BuildPath::General)
}

/// All bands as one solid, with their clips and joins.
pub(crate) fn without_openings(setout: &Setout) -> Result<Brep, Fault> {
    let blank = Blank::whole(setout)?;
    let cuts = Cuts::but_openings(setout, &mut setout.evaluator(), &blank.bounds());

    let cut = |relief: &mut _| cuts.apply_to(setout.footprint.all(), relief, setout.tolerance);
    Ok(blank.cut_relief(setout, cut).unwrap_or_else(|| {
        let mut solid = blank.into_brep();
        cuts.apply(&mut solid, setout.tolerance);
        solid
    }))
}

/// Builds the `chosen` bands, and tells how many of them were cut in three dimensions.
fn cut_bands(
    setout: &Setout,
    chosen: &[usize],
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<usize, Fault> {
    let blanks = chosen
        .iter()
        .map(|&band| Blank::new(setout, band..band + 1));
    let blanks = blanks.collect::<Result<Vec<_>, _>>()?;
    let bounds = Bounds::around_all(blanks.iter().map(Blank::bounds));
    let Some(cuts) = cuts_within(setout, evaluator, &bounds) else {
        return Ok(chosen.len());
    };

    let identity = |band: usize| Identity::Layer(setout.layout.bands[band].layer);
    let mut declined = Vec::new();
    for (&band, blank) in chosen.iter().zip(blanks) {
        let cut = |relief: &mut _| cuts.apply_to_band(setout, band, relief);
        if !blank.add_relief(setout, identity(band), solids, cut) {
            declined.push((band, blank));
        }
    }

    // Where all are slices of one block, it is quicker to cut that once.
    let count = declined.len();
    if count == setout.layout.bands.len() && is_one_block(setout) {
        cut_and_slice(setout, &cuts, extrude(setout, 0..count)?, solids);
        return Ok(count);
    }
    for (band, blank) in declined {
        let mut solid = blank.into_brep();
        cuts.apply_to_band(setout, band, &mut solid);
        solids.emit(identity(band), solid);
    }
    Ok(count)
}

/// `None` if there is nothing to cut, and nothing to add.
fn cuts_within(setout: &Setout, evaluator: &mut Evaluator, bounds: &Bounds) -> Option<Cuts> {
    let is_empty = bounds.is_empty() && setout.footprint.infills.is_empty();
    (!is_empty).then(|| Cuts::new(setout, evaluator, bounds))
}

/// Cuts a solid that holds all the bands, and adds its slices.
fn cut_and_slice(setout: &Setout, cuts: &Cuts, mut solid: Brep, solids: &mut Solids) {
    let layout = setout.layout;
    cuts.apply(&mut solid, setout.tolerance);
    slicing::slice(
        setout,
        solids,
        solid,
        &layout.bands,
        layout.across(),
        &setout.upright(),
    );
}

fn is_one_block(setout: &Setout) -> bool {
    let footprint = setout.footprint;
    let has_flat_faces = setout.layout.alignment.bend.is_none() && setout.layout.rise.y == 0.0;
    has_flat_faces
        && setout.carving.is_none()
        && footprint.is_level()
        && footprint.notches.is_empty()
        && footprint.infills.is_empty()
        && footprint
            .trapezoid(footprint.all(), setout.tolerance)
            .is_some()
}
