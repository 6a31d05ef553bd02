//! Where the lines and circles of two axes meet.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::member::{AxisCircle, Member};
use super::thresholds::{LEAST_SINE, SNAP};
use crate::geometry::{Vec2, left_of};

/// Axes that come nearer than this are taken to touch: each may be drawn a snap off.
const TOUCHING: f64 = 2.0 * SNAP;

/// Straight axes of one direction, or arcs about one centre. They can meet only end to end.
#[inline]
pub(super) fn are_parallel(first: &Member, second: &Member) -> bool {
    match (first.circle(), second.circle()) {
        (None, None) => first.inward(0).perp(&second.inward(0)).abs() < LEAST_SINE,
        (Some(a), Some(b)) => (a.centre - b.centre).norm() <= SNAP,
        _ => false,
    }
}

/// The places on the axis of `other`, before and after `along`, at which it runs parallel to `wall` without touching
/// its axis. Beyond them an arc comes back, and what it meets there is another junction.
///
/// ```text
///          __.-x-.__   other
///        .'         `.
///   ────o─────────────+────  wall       x is the turning place after o
/// ```
pub(super) fn turning_places(wall: &Member, other: &Member, along: f64) -> [Option<f64>; 2] {
    let places = match (wall.circle(), other.circle()) {
        (None, None) => return [None; 2],
        // A line is parallel to a circle at one place: the foot of the centre.
        (Some(own), None) => {
            let foot = other.project(own.centre).along;
            [
                (foot < along).then_some(foot),
                (foot >= along).then_some(foot),
            ]
        }
        // A circle is so twice, half a turn apart: on the diameter that is normal to both.
        (own, Some(AxisCircle { centre, radius })) => {
            let normal = own.map_or(left_of(wall.axis_heading(0.0)), |own| own.centre - centre);
            let half_turn = PI * radius;
            let on_diameter = other.project(centre + normal).along;
            let before = along - (along - on_diameter).rem_euclid(half_turn);
            [Some(before), Some(before + half_turn)]
        }
    };

    let is_clear = |&place: &f64| wall.project(other.axis_point(place)).distance > TOUCHING;
    places.map(|place| place.filter(is_clear))
}

/// Where the whole lines or circles of two axes cross.
pub(super) fn crossings(first: &Member, second: &Member) -> SmallVec<[Vec2; 2]> {
    match (first.circle(), second.circle()) {
        (None, None) => {
            let (a, u) = first.at(0.0);
            let (b, v) = second.at(0.0);
            SmallVec::from_elem(a + u * ((b - a).perp(&v) / u.perp(&v)), 1)
        }
        (Some(circle), None) => line_through_circle(second.at(0.0), circle),
        (None, Some(circle)) => line_through_circle(first.at(0.0), circle),
        (Some(a), Some(b)) => line_through_circle(radical_axis(a, b), a),
    }
}

/// The line through the points at which two circles cross, as a point and a direction.
fn radical_axis(a: AxisCircle, b: AxisCircle) -> (Vec2, Vec2) {
    let apart = (b.centre - a.centre).norm();
    let towards = (b.centre - a.centre).normalize();
    let from_first = (apart * apart + a.radius * a.radius - b.radius * b.radius) / (2.0 * apart);
    (a.centre + towards * from_first, left_of(towards))
}

/// A line that comes within a snap of being a tangent does not cross.
fn line_through_circle(
    (point, direction): (Vec2, Vec2),
    circle: AxisCircle,
) -> SmallVec<[Vec2; 2]> {
    let AxisCircle { centre, radius } = circle;
    let foot = point + direction * (centre - point).dot(&direction);
    let distance = (foot - centre).norm();
    if distance < radius - SNAP {
        let half_chord = direction * (radius * radius - distance * distance).sqrt();
        SmallVec::from_buf([foot - half_chord, foot + half_chord])
    } else {
        SmallVec::new()
    }
}
