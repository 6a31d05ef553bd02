//! A wall as gross figures see it, and what its description says of the holes in its body.

use std::borrow::Cow;

use super::limits::SIDE_COSINE;
use crate::build::{BuiltWall, Options};
use crate::geometry::{Frame, Tolerance, Vec2, Vec3};
use crate::join::Taker;
use crate::join::Trim;
use crate::layout::Layout;
use crate::solid::{Base, Evaluator, Item, Step};
use crate::wall::{Joint, Void, Wall};

/// The wall without its openings, its projections, the sweeps beside its layers, and what its neighbours take.
/// Most often that is `net` itself.
pub(super) fn solids<'a>(
    wall: &Wall,
    net: &'a BuiltWall,
    tolerance: &Tolerance,
    trim: &Trim,
) -> Cow<'a, BuiltWall> {
    let is_notched = trim.notches.iter().any(|notch| notch.taker != Taker::None);
    let has_openings =
        !wall.openings.is_empty() || wall.parts.iter().any(|part| !part.openings.is_empty());
    let has_mouldings = !wall.sweeps.is_empty() && !wall.is_swept_alone();
    if !is_notched && !has_openings && wall.projections.is_empty() && !has_mouldings {
        return Cow::Borrowed(net);
    }
    let (mut bare, mut trim, mut built) = (wall.clone(), Cow::Borrowed(trim), BuiltWall::default());
    bare.openings.retain(|it| it.joint() == Some(Joint::End));
    bare.projections.clear();
    bare.mouldings.take_if(|_| has_mouldings);
    bare.parts.iter_mut().for_each(|part| part.openings.clear());
    if is_notched {
        trim.to_mut()
            .notches
            .retain(|notch| notch.taker == Taker::None);
    }
    bare.build_trimmed(
        &Options::default().with_tolerance(*tolerance),
        &trim,
        &mut built,
    );
    Cow::Owned(built)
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

/// Whether the only clips of an extruded plan are notches that lie under all of it, and so run its whole height.
pub(super) fn has_level_top(wall: &Wall) -> bool {
    wall.body.iter().all(|shape| {
        let is_notch = |step: &Step| {
            let Step::Clip(clip) = step else {
                return false;
            };
            let is_upward = clip.normal.xy() == Vec2::zeros() && clip.normal.z > 0.0;
            is_upward && clip.point.z < shape.frame.origin.z && shape.frame.axis(2).z > 0.0
        };
        shape.steps.iter().all(is_notch)
    })
}

/// The steepest slope across the wall of those clips in its body that are roofs, and no sides.
pub(super) fn clip_fall(wall: &Wall, layout: &Layout) -> f64 {
    let fall = |step: &Step| {
        let Step::Clip(clip) = step else {
            return None;
        };
        let normal = layout.own.local_vector(clip.normal).normalize();
        let across = match layout.alignment.bend {
            Some(_) => normal.xy().norm(),
            None => normal.y.abs(),
        };
        (normal.xy().norm() <= SIDE_COSINE).then(|| across / normal.z.abs())
    };
    let steps = wall.body.iter().flat_map(|shape| &shape.steps);
    steps.filter_map(fall).fold(0.0, f64::max)
}

/// The corners of each opening that has a shape, in `frame` of the model and set upright.
pub(super) fn opening_corners(
    wall: &Wall,
    frame: &Frame,
    lean: Vec2,
    tolerance: &Tolerance,
) -> Vec<Vec<Vec3>> {
    let mut evaluator = Evaluator::new(wall.placement.localise(frame), *tolerance);
    let shapes = wall
        .openings
        .iter()
        .filter(|opening| opening.joint().is_none())
        .filter_map(|opening| match &opening.void {
            Void::Shaped(shape) => Some(&**shape),
            _ => None,
        });
    let corners = |shape| match evaluator.item(shape) {
        Ok(Item::Solid(brep)) => Some(
            brep.vertices()
                .map(|point| point - lean.push(0.0) * point.z)
                .collect(),
        ),
        _ => None,
    };
    shapes.filter_map(corners).collect()
}
