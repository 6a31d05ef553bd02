//! Weights, from the solids of the layers or parts.

use super::body::Body;
use super::elevation::Filling;
use super::limits::AGREEMENT;
use super::run::Run;
use crate::build::Solid;
use crate::wall::Material;

/// Air weighs nothing, unless it has a density.
fn density(solid: &Solid) -> Option<f64> {
    solid
        .material()
        .and_then(Material::density)
        .or(solid.is_ventilated().then_some(0.0))
}

pub(super) fn of_solids(solids: &[Solid]) -> Option<f64> {
    solids.iter().try_fold(0.0, |sum, solid| {
        Some(sum + density(solid)? * solid.volume()?)
    })
}

/// At each depth a void is filled with what the wall is made of there. `None` if that is not one material.
pub(super) fn of_filling(filling: &Filling, body: &Body, run: &Run) -> Option<f64> {
    if filling.volumes.is_empty() {
        return Some(0.0);
    }
    let solids: Vec<([f64; 2], _)> = body
        .solids()
        .map(|(solid, points)| (run.span(points), density(solid)))
        .collect();
    let mut weight = 0.0;
    for &([right, left], volume) in &filling.volumes {
        let inner = solids
            .iter()
            .flat_map(|&(span, _)| span)
            .filter(|at| *at > right + AGREEMENT && *at < left - AGREEMENT);
        let mut depths: Vec<f64> = inner.chain([right, left]).collect();
        depths.sort_by(f64::total_cmp);
        depths.dedup_by(|next, kept| *next < left && *next - *kept <= AGREEMENT);
        for pair in depths.windows(2) {
            let middle = (pair[0] + pair[1]) / 2.0;
            let mut here = solids
                .iter()
                .filter(|(span, _)| (span[0]..=span[1]).contains(&middle))
                .map(|it| it.1);
            let density = here.next().unwrap_or(Some(0.0))?;
            here.all(|other| other == Some(density)).then_some(())?;
            weight += density * volume * (pair[1] - pair[0]) / (left - right);
        }
    }
    Some(weight)
}
