//! Where along a wall another comes near.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::member::{AxisCircle, Member};
use crate::geometry::interval::{common, meet, ordered, range_of, union, widened};
use crate::geometry::{Vec2, left_of};

/// The least distance at which arcs are sampled, and the most samples.
const LEAST_STEP: f64 = 0.1;
const MOST_SAMPLES: f64 = 2_000.0;
/// The share of its clearance that a sample skips. The rest allows for facets, to which distances are not exact.
const STRIDE: f64 = 0.7;

/// A wall over its full thickness, between two distances along its axis.
#[derive(Clone, Copy)]
pub(super) struct WallPortion<'a> {
    pub wall: &'a Member,
    pub along: [f64; 2],
}

/// Intervals along an axis, in order.
type Intervals = SmallVec<[[f64; 2]; 1]>;

/// Intervals along `own` that hold all of it that is within `margin` of `other`, at any height that they share.
#[inline]
pub(super) fn near_parts(own: WallPortion, other: WallPortion, margin: f64) -> Intervals {
    if own.wall.leans() || other.wall.leans() {
        return halfway_up(own, other, margin);
    }
    if !own.wall.is_straight() || !other.wall.is_straight() {
        return sampled(own, other, margin);
    }

    let across = widened(own.wall.faces(), margin);
    let near = widened(range_within(corners_in(own.wall, other), across), margin);
    let mut parts = Intervals::new();
    if meet(near, own.along) {
        parts.push(common(near, own.along));
    }
    parts
}

/// Walls that lean are compared at the middle of their heights, with a margin for how far they drift from there.
fn halfway_up(own: WallPortion, other: WallPortion, margin: f64) -> Intervals {
    let [bottom, top] = own.wall.shared_heights(other.wall);
    let drift = (own.wall.lean - other.wall.lean).norm() * (top - bottom).abs() / 2.0;

    let [first, second] = [own, other].map(|it| it.wall.at_level((bottom + top) / 2.0));
    let own = WallPortion {
        wall: &first,
        ..own
    };
    let other = WallPortion {
        wall: &second,
        ..other
    };
    near_parts(own, other, margin + drift)
}

/// The corners of a straight portion, in the own frame of `viewer`.
#[inline]
fn corners_in(viewer: &Member, portion: WallPortion) -> [Vec2; 4] {
    let origin = viewer.to_local(portion.wall.tips[0]);
    let heading = viewer.heading_of(portion.wall);
    let corner = |x: f64, y: f64| origin + heading * x + left_of(heading) * y;

    let [from, to] = portion.along;
    let [right, left] = portion.wall.faces();
    [
        corner(from, right),
        corner(to, right),
        corner(to, left),
        corner(from, left),
    ]
}

/// The range in x of the part of a rectangle whose y is within `across`.
#[inline]
fn range_within(corners: [Vec2; 4], across: [f64; 2]) -> [f64; 2] {
    let mut found = range_of([]);
    for (index, a) in corners.iter().enumerate() {
        let b = corners[(index + 1) % 4];
        let [low, high] = common(ordered(a.y, b.y), across);
        if low <= high {
            // A side that runs along x has no slope, and counts whole.
            let slope = (b.x - a.x) / (b.y - a.y);
            let x_at = |y: f64| a.x + (y - a.y) * slope;
            let side = match slope.is_finite() {
                true => ordered(x_at(low), x_at(high)),
                false => ordered(a.x, b.x),
            };
            found = union(found, side);
        }
    }
    found
}

/// For arcs: steps along the middle of `own`, and keeps a step to either side of each point that is near `other`.
fn sampled(own: WallPortion, other: WallPortion, margin: f64) -> Intervals {
    let wall = own.wall;
    let [from, to] = range_to_sample(own, other.wall, margin);

    // A step along the axis of an arc is this many times as long on its outer face.
    let scale = wall.alignment.bend.map_or(1.0, |bend| {
        let [_, outer_radius] = range_of(wall.faces().map(|left| bend.radius_at(left)));
        outer_radius / bend.radius
    });
    let count = ((to - from) * scale / LEAST_STEP)
        .ceil()
        .clamp(1.0, MOST_SAMPLES);
    let step = (to - from) / count;
    let range = (wall.thickness() + other.wall.thickness()) / 2.0 + step * scale + margin;

    // A range that runs backwards is empty.
    let mut parts = Intervals::new();
    let mut index = 0;
    while index <= count as usize && step >= 0.0 {
        let at = from + step * index as f64;
        let clearance = distance_from_middle(other, wall.point(at, middle(wall))) - range;
        if clearance <= 0.0 {
            let part = common(widened([at; 2], step), own.along);
            match parts.last_mut() {
                Some(last) if last[1] >= part[0] => last[1] = part[1],
                _ => parts.push(part),
            }
        }

        // No place is near before the clearance has been covered.
        let skipped = (STRIDE * clearance / (step * scale)).min(count);
        index += 1 + skipped as usize;
    }
    parts
}

/// A straight wall can be near an arc only where it is beside that one's circle.
fn range_to_sample(own: WallPortion, other: &Member, margin: f64) -> [f64; 2] {
    match other.circle() {
        Some(AxisCircle { centre, radius }) if own.wall.is_straight() => {
            let foot = own.wall.to_local(centre).x;
            common(
                own.along,
                widened([foot; 2], radius + other.reach() + margin),
            )
        }
        _ => own.along,
    }
}

/// How far a point is from the line halfway between a portion's faces.
fn distance_from_middle(portion: WallPortion, point: Vec2) -> f64 {
    let WallPortion {
        wall,
        along: [from, to],
    } = portion;
    let foot = wall.project(point).along;

    let distance_at = |along: f64| (point - wall.point(along, middle(wall))).norm();
    let clamped = |along: f64| along.max(from).min(to);
    let Some(circle) = wall.circle() else {
        return distance_at(clamped(foot));
    };

    // A portion of a ring may run over its start, so the foot may be a turn ahead or behind.
    let turn = TAU * circle.radius;
    let beyond = |along: &f64| (along - clamped(*along)).abs();
    let feet = [foot - turn, foot + turn].into_iter();
    let nearest = feet.fold(foot, |a, b| if beyond(&b) < beyond(&a) { b } else { a });
    distance_at(clamped(nearest))
}

/// How far to the left of its axis the middle of a wall lies.
fn middle(wall: &Member) -> f64 {
    wall.faces()[0] + wall.thickness() / 2.0
}
