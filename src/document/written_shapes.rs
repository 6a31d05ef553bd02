//! The kernel's geometry as the document gives it. Each reads back to the same numbers.

use super::json::{Object, indices, list, number, numbers};
use crate::geometry::{Corner, Frame, Profile, Vec3};
use crate::solid::{Base, Clip, Polygon, Shape, Step};
use crate::wall::{Axis, Opening, PathPoint, Void, WallPath};

pub(super) fn axis(axis: &Axis) -> String {
    let object = Object::default()
        .with("start", numbers(axis.start()))
        .with("through", axis.through().map(numbers));
    object.with("end", numbers(axis.end())).finish()
}

/// `None` for the frame that changes nothing.
pub(super) fn frame(frame: &Frame) -> Option<String> {
    (*frame != Frame::default()).then(|| frame_keys(Object::default(), frame).finish())
}

pub(super) fn vector(vector: Vec3) -> String {
    numbers(vector.iter().copied())
}

pub(super) fn clip(clip: &Clip) -> String {
    Object::default()
        .with("point", vector(clip.point))
        .with("normal", vector(clip.normal))
        .with(
            "boundary",
            clip.boundary().map(|(boundary, _)| profile(boundary)),
        )
        .with("frame", clip.boundary().and_then(|(_, own)| frame(own)))
        .finish()
}

pub(super) fn opening(opening: &Opening) -> String {
    let object = Object::default().with_text("id", opening.id());
    let object = match &opening.void {
        Void::Shaped(shape) => shape_keys(object, shape),
        &Void::Positioned {
            center,
            width,
            sill,
            height,
            across,
        } => object
            .with("center", number(center))
            .with("width", number(width))
            .with("sill", number(sill))
            .with("height", number(height))
            .with("across", across.map(numbers)),
        Void::Outlined {
            center,
            sill,
            outline,
            across,
        } => object
            .with("center", number(*center))
            .with("sill", number(*sill))
            .with("outline", profile(outline))
            .with("across", across.map(numbers)),
    };

    object
        .with_flag("radial", opening.is_radial && opening.extent().is_some())
        .with("wrap_to", opening.wrap_to.map(numbers))
        .finish()
}

pub(super) fn path(path: &WallPath) -> String {
    let point = |it: &PathPoint| {
        if it.bulge == 0.0 && it.controls.is_none() {
            return numbers(it.point());
        }
        Object::default()
            .with("point", numbers(it.point()))
            .with_nonzero("bulge", it.bulge)
            .with(
                "controls",
                it.controls().map(|controls| list(controls.map(numbers))),
            )
            .finish()
    };
    Object::default()
        .with("points", list(path.points.iter().map(point)))
        .with_flag("closed", path.is_closed)
        .finish()
}

pub(super) fn body(items: &[Shape]) -> Option<String> {
    match items {
        [] => None,
        [only] => Some(shape(only)),
        _ => Some(list(items.iter().map(shape))),
    }
}

pub(super) fn shape(shape: &Shape) -> String {
    shape_keys(Object::default(), shape).finish()
}

fn shape_keys(object: Object, shape: &Shape) -> Object {
    let object = frame_keys(object, &shape.frame);
    let object = match &shape.base {
        Base::Extrusion {
            profile: area,
            direction,
            depth,
        } => object
            .with("profile", profile(area))
            .with("depth", number(*depth))
            .with(
                "slant",
                (*direction != Vec3::z()).then(|| vector(*direction)),
            ),
        Base::Faces(set) => object
            .with(
                "points",
                list(set.points.iter().map(|&point| vector(point))),
            )
            .with("faces", list(set.faces.iter().map(face))),
    };
    object.with_list("operations", &shape.steps, operation)
}

fn frame_keys(object: Object, frame: &Frame) -> Object {
    let unless = |given: Vec3, default: Vec3| (given != default).then(|| vector(given));
    // The y axis is needed where the reader would not come to it, to the last digit.
    let is_implied = Frame::new(frame.origin, frame.axis(0), frame.axis(2)) == *frame;
    object
        .with("origin", unless(frame.origin, Vec3::zeros()))
        .with("x_axis", unless(frame.axis(0), Vec3::x()))
        .with("y_axis", (!is_implied).then(|| vector(frame.axis(1))))
        .with("z_axis", unless(frame.axis(2), Vec3::z()))
}

fn face(face: &Polygon) -> String {
    match &face.rings[..] {
        [outline] if !face.curved => indices(outline),
        rings => {
            let rings = list(rings.iter().map(|ring| indices(ring)));
            Object::default()
                .with("rings", rings)
                .with_flag("curved", face.curved)
                .finish()
        }
    }
}

fn operation(step: &Step) -> String {
    let (key, operand) = match step {
        Step::Clip(cut) => ("clip", clip(cut)),
        Step::Subtract(other) => ("subtract", shape(other)),
        Step::Intersect(other) => ("intersect", shape(other)),
        Step::Unite(other) => ("unite", shape(other)),
    };
    Object::default().with(key, operand).finish()
}

pub(super) fn profile(profile: &Profile) -> String {
    let corner = |corner: &Corner| match corner.bulge {
        0.0 => numbers(corner.point()),
        bulge => Object::default()
            .with("point", numbers(corner.point()))
            .with("bulge", number(bulge))
            .finish(),
    };

    let outline = list(profile.outline().iter().map(corner));
    if profile.holes.is_empty() {
        return outline;
    }
    let hole = |hole: &Vec<Corner>| list(hole.iter().map(corner));
    Object::default()
        .with("outline", outline)
        .with_list("holes", &profile.holes, hole)
        .finish()
}
