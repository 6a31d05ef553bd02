//! Builds a wall whose shape is given: by a body, by parts, or with projections.

use super::cuts::Cuts;
use super::slicing::slice;
use super::uncut_body::{BodySolid, OpenItem, UncutBody};
use super::{Identity, Setout, Solids, along_path};
use crate::geometry::Fault;
use crate::solid::{Brep, Evaluator};

pub(super) fn build(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<(), Fault> {
    let wall = setout.wall;
    let is_whole = setout.options.whole;
    let mut body = UncutBody::new(setout, evaluator)?;
    if !is_whole && wall.usage.layers.iter().any(|layer| layer.wraps) {
        let why = "finishes were not wrapped: the wall has a body, parts or projections";
        evaluator.omit(why.to_owned());
    }

    if is_whole && body.solids.len() > 1 {
        unite(setout, evaluator, &mut body);
    }
    body.cut_parts(setout, evaluator);

    let cuts = Cuts::new(setout, evaluator, &body.bounds);
    for BodySolid { part, mut brep } in std::mem::take(&mut body.solids) {
        let has_layers = part.is_none() && !is_whole;
        if has_layers && cuts.has_infills() && !body.bands.is_empty() {
            slice_then_cut(setout, &body, &cuts, brep, solids);
        } else if has_layers && wall.path.is_some() {
            build_along_path(setout, evaluator, &cuts, brep, solids);
        } else if let Some(part) = part.filter(|_| !is_whole) {
            cuts.apply(&mut brep, setout.tolerance);
            solids.emit(Identity::Part(part), brep);
        } else {
            cuts.apply(&mut brep, setout.tolerance);
            let across = body.parallels.span(brep.vertices());
            slice(setout, solids, brep, &body.bands, across, &body.parallels);
        }
    }

    let has_cuts = !wall.openings.is_empty() || !wall.clips.is_empty();
    let uncut = if has_cuts { ", and is not cut" } else { "" };
    for OpenItem { part, mesh } in body.open {
        evaluator.omit(format!(
            "a surface is open beyond repair: it has no volume and no layers{uncut}"
        ));
        solids.emit_open(part.map_or(Identity::Whole, Identity::Part), mesh);
    }
    Ok(())
}

/// Makes one solid of all. The parts' own openings are cut first, while the parts are still known.
fn unite(setout: &Setout, evaluator: &mut Evaluator, body: &mut UncutBody) {
    body.cut_parts(setout, evaluator);
    let pieces = body.solids.iter().map(|solid| solid.brep.clone());
    match Brep::union(pieces.collect(), setout.tolerance) {
        Ok(brep) => body.solids = vec![BodySolid { part: None, brep }],
        Err(fault) => evaluator.omit(format!("the wall's pieces were not united: {fault}")),
    }
}

/// An infill may lie beyond its band's sides, so it is added once the bands are apart.
fn slice_then_cut(
    setout: &Setout,
    body: &UncutBody,
    cuts: &Cuts,
    mut rest: Brep,
    solids: &mut Solids,
) {
    let tolerance = setout.tolerance;
    for (index, band) in body.bands.iter().enumerate() {
        let mut layer = match index + 1 < body.bands.len() {
            true => body.parallels.split_off(&mut rest, band.high, tolerance),
            false => std::mem::take(&mut rest),
        };
        cuts.apply_to(index..index + 1, &mut layer, tolerance);
        solids.emit(Identity::Layer(band.layer), layer);
    }
}

fn build_along_path(
    setout: &Setout,
    evaluator: &mut Evaluator,
    cuts: &Cuts,
    mut body: Brep,
    solids: &mut Solids,
) {
    let bands = &setout.layout.bands;
    body.mend(setout.tolerance);
    let slices = (!bands.is_empty()).then(|| along_path::slices(setout, &body));
    let Some(Some(slices)) = slices else {
        if slices.is_some() {
            let why = "the layers do not lie in the body all along its axis: it was kept whole";
            evaluator.warn(why.to_owned());
        }
        cuts.apply(&mut body, setout.tolerance);
        return solids.emit(Identity::Whole, body);
    };

    for (band, mut slice) in bands.iter().zip(slices) {
        cuts.apply(&mut slice, setout.tolerance);
        solids.emit(Identity::Layer(band.layer), slice);
    }
}
