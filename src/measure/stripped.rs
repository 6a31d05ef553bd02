//! A wall without what gross figures ignore.
//!
//! A document gives notches in the wall's trim. A file gives them as openings that are named as [`Joint`]s, and as
//! clips from under the wall. Both are stripped alike, so that both leave the same solids. Where the shapes of a file have
//! these cuts in them, it gives the stripped solids beside them, as [`Uncut`].
//!
//! | Solids | Have |
//! |---|---|
//! | Unjoined | The layers between their ends, under the wall's clips |
//! | Gross | Also the notches that shape the wall's own ends, as over a lower neighbour |
//! | Net | Also openings, tees, projections and sweeps |

use std::borrow::Cow;

use crate::build::{BuiltWall, Options};
use crate::geometry::{Frame, Tolerance};
use crate::join::{Taker, Trim};
use crate::solid::{Base, Shape, Step};
use crate::wall::{Joint, Opening, Part, Uncut, Wall};

/// It is `net` itself if there is nothing to strip.
pub(crate) fn gross<'a>(
    wall: &Wall,
    net: &'a BuiltWall,
    tolerance: &Tolerance,
    trim: &Trim,
) -> Cow<'a, BuiltWall> {
    let has_tees = trim
        .notches
        .iter()
        .any(|notch| notch.taker != Taker::OwnEnd);
    if !has_tees && !has_features(wall) {
        return Cow::Borrowed(net);
    }

    let mut trim = Cow::Borrowed(trim);
    if has_tees {
        let notches = &mut trim.to_mut().notches;
        notches.retain(|notch| notch.taker == Taker::OwnEnd);
    }
    Cow::Owned(build(&without_features(wall), tolerance, &trim))
}

/// It is `gross` itself if no notch shapes an end.
pub(crate) fn unjoined<'a>(
    wall: &Wall,
    gross: &'a BuiltWall,
    tolerance: &Tolerance,
    trim: &Trim,
) -> Cow<'a, BuiltWall> {
    let is_notched = trim
        .notches
        .iter()
        .any(|notch| notch.taker == Taker::OwnEnd);
    let stored = stored_solids(wall).map(|uncut| &uncut.unjoined);
    let has_own_notches = match stored {
        Some(layers) => !layers.is_empty(),
        None => wall.openings.iter().any(shapes_an_end),
    };
    if !is_notched && !has_own_notches {
        return Cow::Borrowed(gross);
    }

    let mut bare = without_features(wall);
    bare.openings.clear();
    if let Some(layers) = stored.filter(|_| has_own_notches) {
        bare.parts.clone_from(layers);
    }
    let ends_alone = Trim {
        notches: Vec::new(),
        ..trim.clone()
    };
    Cow::Owned(build(&bare, tolerance, &ends_alone))
}

/// Whether a step of a stored shape is what a tee takes from its whole height.
pub(super) fn is_tee(shape: &Shape, step: &Step) -> bool {
    let Step::Clip(clip) = step else {
        return false;
    };
    let Some((_, frame, rise)) = shape.extrusion_in(&Frame::default()) else {
        return false;
    };
    frame.is_level() && clip.is_notch_under(frame.origin.z + rise.z.min(0.0))
}

/// A plan that is extruded upward and clipped has no holes but by design.
pub(crate) fn may_have_holes(wall: &Wall) -> bool {
    let [only] = &wall.body[..] else {
        return !wall.is_parametric();
    };
    let is_level = (0..2).all(|axis| wall.placement.vector(only.frame.axis(axis)).z.abs() < 1e-9);
    let is_clipped = only.steps.iter().all(|step| matches!(step, Step::Clip(_)));
    !(matches!(only.base, Base::Extrusion { .. }) && is_level && is_clipped)
}

/// Whether [`without_features`] would take anything from the wall.
fn has_features(wall: &Wall) -> bool {
    let has_tee = |shape: &Shape| shape.steps.iter().any(|step| is_tee(shape, step));
    let is_cut = |part: &Part| !part.openings.is_empty() || part.body.iter().any(has_tee);

    !wall.openings.iter().all(shapes_an_end)
        || stored_solids(wall).is_some()
        || !wall.projections.is_empty()
        || has_sweeps_beside_layers(wall)
        || wall.body.iter().any(has_tee)
        || wall.parts.iter().any(is_cut)
}

/// What the wall's file keeps of it, if that has the gross solids.
fn stored_solids(wall: &Wall) -> Option<&Uncut> {
    wall.uncut().filter(|uncut| !uncut.gross.is_empty())
}

fn without_features(wall: &Wall) -> Wall {
    let mut bare = Wall {
        placement: wall.placement,
        axis: wall.axis,
        path: wall.path.clone(),
        usage: wall.usage.clone(),
        material: wall.material.clone(),
        base: wall.base,
        height: wall.height,
        slant: wall.slant,
        clips: wall.clips.clone(),
        fit: wall.fit.clone(),
        sweeps: wall.sweeps.clone(),
        leg: wall.leg.clone(),
        mouldings: wall.mouldings.clone(),
        ..Wall::empty("")
    };
    if let Some(uncut) = stored_solids(wall) {
        bare.parts.clone_from(&uncut.gross);
        bare.mouldings = None;
        return bare;
    }

    let ends = wall.openings.iter().filter(|it| shapes_an_end(it));
    bare.openings.extend(ends.cloned());
    bare.body.clone_from(&wall.body);
    bare.parts.clone_from(&wall.parts);
    if has_sweeps_beside_layers(wall) {
        bare.mouldings = None;
        bare.parts.retain(|part| !part.is_sweep());
    }

    bare.body.iter_mut().for_each(remove_tees);
    for part in &mut bare.parts {
        part.openings.clear();
        part.body.iter_mut().for_each(remove_tees);
    }
    bare
}

fn shapes_an_end(opening: &Opening) -> bool {
    opening.joint() == Some(Joint::End)
}

/// Sweeps that are all there is of a wall count in its gross figures.
fn has_sweeps_beside_layers(wall: &Wall) -> bool {
    let sweep_parts = wall.parts.iter().filter(|part| part.is_sweep()).count();
    !wall.sweeps.is_empty() && !wall.is_swept_alone()
        || (1..wall.parts.len()).contains(&sweep_parts)
}

fn remove_tees(shape: &mut Shape) {
    let mut steps = std::mem::take(&mut shape.steps);
    steps.retain(|step| !is_tee(shape, step));
    shape.steps = steps;
}

/// The wall layer by layer, with no option but the tolerance.
pub(super) fn build(wall: &Wall, tolerance: &Tolerance, trim: &Trim) -> BuiltWall {
    let options = Options::default().with_tolerance(*tolerance);
    let mut built = BuiltWall::default();
    wall.build_trimmed(&options, trim, &mut built);
    built
}
