//! Where along a wall another comes near.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::member::Member;
use crate::geometry::interval::{common, meet, ordered, range_of, union, widened};
use crate::geometry::{Vec2, left_of};

/// The least distance at which arcs are sampled, and the most samples.
const LEAST_STEP: f64 = 0.1;
const MOST_SAMPLES: f64 = 2_000.0;

/// A wall over its full thickness, between two distances along its axis.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub wall: &'a Member,
    pub along: [f64; 2],
}

/// Intervals along `own` that hold all of it that is within `margin` of `other`, at any height that they share.
#[inline]
pub(super) fn near_parts(own: Stretch, other: Stretch, margin: f64) -> SmallVec<[[f64; 2]; 1]> {
    if own.wall.leans() || other.wall.leans() {
        let [bottom, top] = own.wall.shared_heights(other.wall);
        let drift = (own.wall.lean - other.wall.lean).norm() * (top - bottom).abs() / 2.0;
        let [first, second] =
            [own, other].map(|stretch| stretch.wall.at_level((bottom + top) / 2.0));
        return near_parts(
            Stretch {
                wall: &first,
                ..own
            },
            Stretch {
                wall: &second,
                ..other
            },
            margin + drift,
        );
    }
    if own.wall.alignment.bend.is_some() || other.wall.alignment.bend.is_some() {
        return sampled(own, other, margin);
    }
    let ([from, to], [right, left]) = (other.along, other.wall.faces());
    let (origin, heading) = (
        own.wall.to_local(other.wall.tips[0]),
        own.wall.turn_back(other.wall.turn(Vec2::x())),
    );
    let corner = |x: f64, y: f64| origin + heading * x + left_of(heading) * y;
    let corners = [
        corner(from, right),
        corner(to, right),
        corner(to, left),
        corner(from, left),
    ];
    let (across, mut found) = (widened(own.wall.faces(), margin), range_of([]));
    for (index, a) in corners.iter().enumerate() {
        let b = corners[(index + 1) % 4];
        let [low, high] = common(ordered(a.y, b.y), across);
        if low <= high {
            let slope = (b.x - a.x) / (b.y - a.y);
            let at = |y: f64| a.x + (y - a.y) * slope;
            found = union(
                found,
                if slope.is_finite() {
                    ordered(at(low), at(high))
                } else {
                    ordered(a.x, b.x)
                },
            );
        }
    }
    let mut parts = SmallVec::new();
    if meet(widened(found, margin), own.along) {
        parts.push(common(widened(found, margin), own.along));
    }
    parts
}

fn sampled(own: Stretch, other: Stretch, margin: f64) -> SmallVec<[[f64; 2]; 1]> {
    let (wall, mut parts) = (own.wall, SmallVec::<[[f64; 2]; 1]>::new());
    let (mut along, mut scale) = (own.along, 1.0);
    match (wall.alignment.bend, other.wall.circle()) {
        (Some(bend), _) => {
            scale = range_of(wall.faces().map(|left| bend.radius_at(left)))[1] / bend.radius
        }
        (None, circle) => {
            let around = |(centre, radius)| {
                widened(
                    [wall.to_local(centre).x; 2],
                    radius + other.wall.reach() + margin,
                )
            };
            along = circle.map_or(along, |circle| common(along, around(circle)));
        }
    }
    let count = ((along[1] - along[0]) * scale / LEAST_STEP)
        .ceil()
        .clamp(1.0, MOST_SAMPLES);
    let step = (along[1] - along[0]) / count;
    let range = (wall.thickness() + other.wall.thickness()) / 2.0 + step * scale + margin;
    let [middle, their_middle] =
        [wall, other.wall].map(|wall| wall.faces()[0] + wall.thickness() / 2.0);
    for at in (0..=count as usize)
        .map(|index| along[0] + step * index as f64)
        .filter(|_| step >= 0.0)
    {
        let point = wall.point(at, middle);
        // A stretch of a ring may run over its seam, so the foot may be a turn ahead or behind.
        let (foot, turn) = (
            other.wall.project(point).0,
            other.wall.circle().map_or(0.0, |(_, radius)| TAU * radius),
        );
        let feet = [foot, foot - turn, foot + turn]
            .map(|foot| foot.max(other.along[0]).min(other.along[1]));
        if feet
            .into_iter()
            .any(|foot| (point - other.wall.point(foot, their_middle)).norm() <= range)
        {
            let part = common(widened([at; 2], step), own.along);
            match parts.last_mut().filter(|last| last[1] >= part[0]) {
                Some(last) => last[1] = part[1],
                None => parts.push(part),
            }
        }
    }
    parts
}
