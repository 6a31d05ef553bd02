//! Where the lines and circles of two axes meet.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::member::Member;
use super::thresholds::{LEAST_SINE, SNAP};
use crate::geometry::{Vec2, left_of};

/// Straight axes of one direction, or arcs about one centre. They can meet only end to end.
#[inline]
pub(super) fn are_parallel(first: &Member, second: &Member) -> bool {
    match (first.circle(), second.circle()) {
        (None, None) => first.end(0).1.perp(&second.end(0).1).abs() < LEAST_SINE,
        (Some((a, _)), Some((b, _))) => (a - b).norm() <= SNAP,
        _ => false,
    }
}

/// The places on the axis of `other`, before and after `along`, at which it runs parallel to `wall` without touching
/// its axis. Beyond them an arc comes back, and what it meets there is another junction.
pub(super) fn turning_places(wall: &Member, other: &Member, along: f64) -> [Option<f64>; 2] {
    let places = match (wall.circle(), other.circle()) {
        (None, None) => return [None; 2],
        (Some((centre, _)), None) => {
            let foot = other.project(centre).0;
            [
                (foot < along).then_some(foot),
                (foot >= along).then_some(foot),
            ]
        }
        (own, Some((centre, radius))) => {
            let normal = own.map_or(left_of(wall.at(0.0).1), |(own, _)| own - centre);
            let before = along - (along - other.project(centre + normal).0).rem_euclid(PI * radius);
            [Some(before), Some(before + PI * radius)]
        }
    };
    places.map(|place| place.filter(|&place| wall.project(other.at(place).0).1 > 2.0 * SNAP))
}

/// Where the whole lines or circles of two axes cross.
pub(super) fn crossings(first: &Member, second: &Member) -> SmallVec<[Vec2; 2]> {
    let through_circle = |(point, direction): (Vec2, Vec2), (centre, radius): (Vec2, f64)| {
        let foot = point + direction * (centre - point).dot(&direction);
        let distance = (foot - centre).norm();
        let half = direction * (radius * radius - distance * distance).sqrt();
        if distance < radius - SNAP {
            SmallVec::from_buf([foot - half, foot + half])
        } else {
            SmallVec::new()
        }
    };
    match (first.circle(), second.circle()) {
        (None, None) => {
            let ((a, u), (b, v)) = (first.at(0.0), second.at(0.0));
            SmallVec::from_elem(a + u * ((b - a).perp(&v) / u.perp(&v)), 1)
        }
        (Some(circle), None) => through_circle(second.at(0.0), circle),
        (None, Some(circle)) => through_circle(first.at(0.0), circle),
        (Some((a, r)), Some((b, s))) => {
            let (apart, towards) = ((b - a).norm(), (b - a).normalize());
            through_circle(
                (
                    a + towards * ((apart * apart + r * r - s * s) / (2.0 * apart)),
                    left_of(towards),
                ),
                (a, r),
            )
        }
    }
}
