//! Fits the layers that a wall states to the body that it stores. Files often disagree on the two.

use super::Setout;
use super::slicing::Parallels;
use crate::geometry::tolerance::AGREEMENT;
use crate::layout::{Band, Bands, span};
use crate::solid::Evaluator;
use crate::wall::{Direction, LayerSetUsage};

/// Layers that are more than this many times as thick as a body do not describe it.
const MOST_EXCESS: f64 = 10.0;

/// The bands in plan of a stored body that spans `across`. If it leans, its layers are as thick as stated either
/// in plan or square to its face, whichever comes nearer to filling it.
pub(super) fn stated_bands(
    setout: &Setout,
    parallels: &Parallels,
    [right, left]: [f64; 2],
) -> Bands {
    let bands = &setout.layout.bands;
    let [low, high] = setout.layout.across();
    let secant = parallels.lean.y.hypot(1.0);
    let misfit = |scale: f64| ((high - low) * scale - (left - right)).abs();
    if parallels.alignment.bend.is_some()
        || setout.wall.is_layered()
        || misfit(1.0) <= misfit(secant)
    {
        return bands.clone();
    }

    // The offset may have been measured either way too.
    let offset = setout.wall.usage.offset;
    let stretched = |pivot: f64, at: f64| pivot + (at - pivot) * secant;
    let beside = |pivot: f64| (stretched(pivot, low) - right).abs();
    let pivot = if beside(offset) < beside(0.0) {
        offset
    } else {
        0.0
    };
    moved(bands, |at| stretched(pivot, at))
}

/// Where the layers lie in a body that spans `across`. There are none if it is to stay whole.
pub(super) fn fit_layers(
    setout: &Setout,
    evaluator: &mut Evaluator,
    parallels: &Parallels,
    across: [f64; 2],
) -> Bands {
    let stated = stated_bands(setout, parallels, across);
    let is_unsliced = setout.options.whole && !setout.options.surface;
    if stated.is_empty() || is_unsliced || setout.wall.is_layered() {
        return stated;
    }

    let usage = &setout.wall.usage;
    let mut layers = stated.iter().map(|band| &usage.layers[band.layer]);
    if layers.any(|it| it.vertical_offsets != [0.0; 2] || it.end_offsets != [0.0; 2]) {
        let text = "the stored body, and not the layers' own offsets, gives each layer its extent";
        evaluator.warn(text.to_owned());
    }

    let [right, left] = across;
    let [low, high] = span(&stated);
    let agree = |a: f64, b: f64| (a - b).abs() <= AGREEMENT;
    if !usage.unplaced && agree(right, low) && agree(left, high) {
        stated
    } else if agree(left - right, high - low) {
        shifted_into(&stated, across, usage, evaluator)
    } else {
        of_other_thickness(stated, across, usage, evaluator)
    }
}

/// Layers that are as thick as the body are moved, so that the first of them starts on its face.
fn shifted_into(
    stated: &[Band],
    [right, left]: [f64; 2],
    usage: &LayerSetUsage,
    evaluator: &mut Evaluator,
) -> Bands {
    let [low, high] = span(stated);
    if usage.unplaced {
        let text =
            "the layer set has no usage, so it was fitted to the body and its order is assumed";
        evaluator.warn(text.to_owned());
    } else {
        let gap = (low - right).abs();
        evaluator.warn(format!(
            "the layers lie {gap:.4} m beside the body, and were fitted to it"
        ));
    }

    let shift = match usage.direction == Direction::Positive {
        true => right - low,
        false => left - high,
    };
    moved(stated, |at| at + shift)
}

/// Layers of another thickness stay where they are stated, if that is in the body.
fn of_other_thickness(
    stated: Bands,
    [right, left]: [f64; 2],
    usage: &LayerSetUsage,
    evaluator: &mut Evaluator,
) -> Bands {
    let [low, high] = span(&stated);
    let thickness = left - right;
    let total = high - low;
    let sizes = format!("the body is {thickness:.4} m thick and its layers {total:.4} m");

    let overlap = high.min(left) - low.max(right);
    if usage.unplaced || total > MOST_EXCESS * thickness || overlap <= AGREEMENT.min(total / 2.0) {
        evaluator.warn(format!(
            "{sizes}, and they do not lie in it: it was kept whole"
        ));
        return Bands::new();
    }

    let stands_out = right < low - AGREEMENT || left > high + AGREEMENT;
    evaluator.warn(match stands_out {
        true => format!("{sizes}: the outermost layers take what lies beyond them"),
        false => format!("{sizes}: the layers were cut back to it"),
    });
    stated
}

fn moved(bands: &[Band], to: impl Fn(f64) -> f64) -> Bands {
    let band = |band: &Band| Band {
        low: to(band.low),
        high: to(band.high),
        ..*band
    };
    bands.iter().map(band).collect()
}
