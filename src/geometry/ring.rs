//! Outlines as polygons: arcs become facets, and corners that the shape does not need are dropped.

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use super::{CircularArc, Corner, ExtendExact, Fault, Frame, Tolerance, Vec2, Vec3};
use crate::geometry::tolerance::HALF_SHARE;

/// An arc shares the wall's spokes though its chords then sag by this many chord tolerances: it may lie a little
/// outside the face that they were counted for.
const CHORD_SLACK: f64 = 1.05;

/// The most corners that one outline may have once its arcs are facets.
const MOST_CORNERS: usize = 200_000;

/// A corner of a polygon in space, with what is known of the side that leaves it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RingPoint<T> {
    pub point: Vec3,
    pub side: T,
}

pub(crate) type Ring<T> = SmallVec<[RingPoint<T>; 8]>;

/// Spokes about an upright line. Concentric arcs that break on the same spokes keep their distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spokes {
    pub centre: Vec2,
    /// The direction of spoke zero.
    pub zero: f64,
    /// The direction about which the spokes are counted: they need not divide a full turn.
    pub middle: f64,
    pub step: f64,
}

impl Spokes {
    /// The angles between the ends of `arc`, in its own plane, at which it crosses a spoke.
    fn crossings(
        &self,
        arc: &CircularArc,
        frame: &Frame,
        tolerance: &Tolerance,
    ) -> Option<Vec<f64>> {
        let (x, y) = (frame.axis(0).xy(), frame.axis(1).xy());
        let handedness = x.perp(&y);
        let level = [x.norm(), y.norm(), handedness.abs()]
            .iter()
            .all(|size| (size - 1.0).abs() < 1e-9);
        let stray = (frame.point(arc.centre.push(0.0)).xy() - self.centre).norm();
        let fine_enough =
            arc.radius * (1.0 - (self.step / 2.0).cos()) <= CHORD_SLACK * tolerance.chord;
        let count = arc.sweep.abs() / self.step;
        if !level || stray > tolerance.chord || !fine_enough || count > MOST_CORNERS as f64 {
            return None;
        }
        let sweep = arc.sweep * handedness.signum();
        let centre_angle =
            x.y.atan2(x.x) + (arc.start_angle + arc.sweep / 2.0) * handedness.signum();
        let start = (centre_angle - self.middle + PI).rem_euclid(TAU) - PI + self.middle
            - self.zero
            - sweep / 2.0;
        // A spoke next to an end would only add a sliver.
        let slack = 0.02 * self.step;
        let (low, high) = (
            start.min(start + sweep) + slack,
            start.max(start + sweep) - slack,
        );
        let spokes = (low / self.step).ceil() as i64..=(high / self.step).floor() as i64;
        let mut angles: Vec<f64> = spokes
            .map(|spoke| arc.start_angle + (spoke as f64 * self.step - start) * handedness.signum())
            .collect();
        if sweep < 0.0 {
            angles.reverse();
        }
        Some(angles)
    }
}

/// The outline placed by `frame`. `side` makes a side's label from whether it is part of an arc.
pub(crate) fn flatten<T: Copy>(
    corners: &[Corner],
    frame: &Frame,
    tolerance: &Tolerance,
    spokes: Option<&Spokes>,
    side: impl Fn(bool) -> T,
) -> Result<Ring<T>, Fault> {
    let mut ring = Ring::with_capacity(corners.len());
    let place = |point: Vec2, curved| RingPoint {
        point: frame.point(point.push(0.0)),
        side: side(curved),
    };
    for (index, corner) in corners.iter().enumerate() {
        let next = corners[if index + 1 == corners.len() {
            0
        } else {
            index + 1
        }]
        .point;
        let curved = corner.bulge != 0.0
            && corner.bulge.abs() * (next - corner.point).norm() / 2.0 > tolerance.length;
        ring.push(place(corner.point, curved));
        if !curved {
            continue;
        }
        let arc = CircularArc::from_bulge(corner.point, next, corner.bulge);
        if let Some(angles) = spokes.and_then(|spokes| spokes.crossings(&arc, frame, tolerance)) {
            ring.extend(
                angles
                    .into_iter()
                    .map(|angle| place(arc.point_at(angle), true)),
            );
        } else {
            let scale = frame.axis(0).norm().max(frame.axis(1).norm());
            let count = CircularArc::facets(arc.radius * scale, arc.sweep, tolerance.chord)?;
            // Turning each spoke from the last is quicker than a sine.
            let ((sin, cos), mut spoke) = (
                (arc.sweep / count as f64).sin_cos(),
                corner.point - arc.centre,
            );
            ring.extend_exact((1..count).map(|_| {
                spoke = Vec2::new(cos * spoke.x - sin * spoke.y, sin * spoke.x + cos * spoke.y);
                place(arc.centre + spoke, true)
            }));
        }
        Fault::unless(
            ring.len() <= MOST_CORNERS,
            "facets per outline",
            ring.len(),
            super::Problem::TooComplex,
        )?;
    }
    tidy(&mut ring, tolerance.length);
    Ok(ring)
}

/// Drops repeated points, points along a side and the tips of spikes. What has no area ends up empty.
pub(crate) fn tidy<T: Copy>(ring: &mut Ring<T>, tolerance: f64) {
    let near = |a: &RingPoint<T>, b: &RingPoint<T>| {
        (a.point - b.point).norm_squared() < tolerance * tolerance
    };
    let needless = |before: &RingPoint<T>, here: &RingPoint<T>, after: &RingPoint<T>| {
        let (first, second) = (here.point - before.point, after.point - here.point);
        let longest = first
            .norm_squared()
            .max(second.norm_squared())
            .max((first + second).norm_squared());
        // Half the tolerance, so that two in a row still stay within it.
        first.cross(&second).norm_squared() <= (HALF_SHARE * tolerance).powi(2) * longest
    };
    if is_tidy(ring, tolerance) {
        return;
    }
    let mut kept = 0;
    for index in 0..ring.len() {
        let next = ring[index];
        while kept >= 2
            && !near(&ring[kept - 1], &next)
            && needless(&ring[kept - 2], &ring[kept - 1], &next)
        {
            kept -= 1;
        }
        if kept >= 1 && near(&ring[kept - 1], &next) {
            ring[kept - 1].side = next.side;
        } else {
            ring[kept] = next;
            kept += 1;
        }
    }
    let mut first = 0;
    while kept - first >= 3 {
        if near(&ring[kept - 1], &ring[first])
            || needless(&ring[kept - 2], &ring[kept - 1], &ring[first])
        {
            kept -= 1;
        } else if needless(&ring[kept - 1], &ring[first], &ring[first + 1]) {
            first += 1;
        } else {
            break;
        }
    }
    ring.truncate(if kept - first < 3 { first } else { kept });
    if first > 0 {
        ring.drain(..first);
    }
}

/// Whether every corner turns by clearly more than [`tidy`] asks, as nearly always.
#[inline]
fn is_tidy<T>(ring: &[RingPoint<T>], tolerance: f64) -> bool {
    let [_, .., before, last] = ring else {
        return false;
    };
    let (mut here, mut first) = (last.point, last.point - before.point);
    let mut first_square = first.norm_squared();
    ring.iter().all(|after| {
        let second = after.point - here;
        let second_square = second.norm_squared();
        let turns = first.cross(&second).norm_squared()
            > tolerance * tolerance * (first_square + second_square);
        (here, first, first_square) = (after.point, second, second_square);
        turns
    })
}

/// Twice the vector area of a polygon.
pub(crate) fn area_vector(mut points: impl Iterator<Item = Vec3>) -> Vec3 {
    let Some(origin) = points.next() else {
        return Vec3::zeros();
    };
    let fan = |(sum, last): (Vec3, Vec3), point: Vec3| {
        (sum + last.cross(&(point - origin)), point - origin)
    };
    points.fold((Vec3::zeros(), Vec3::zeros()), fan).0
}

/// Makes the ring run anticlockwise seen from where `direction` points.
pub(crate) fn wind<T: Copy>(ring: &mut Ring<T>, direction: &Vec3) {
    if area_vector(ring.iter().map(|corner| corner.point)).dot(direction) < 0.0 {
        let closing = ring[ring.len() - 1].side;
        ring.reverse();
        for index in 0..ring.len() {
            ring[index].side = ring.get(index + 1).map_or(closing, |next| next.side);
        }
    }
}

/// Whether a ring that runs anticlockwise about `direction` turns left at every corner, and only once round.
pub(crate) fn is_convex<T>(ring: &[RingPoint<T>], direction: &Vec3) -> bool {
    let count = ring.len();
    let first = ring[0].point - ring[count - 1].point;
    let (mut before, mut reversals) = (first, 0);
    for index in 0..count {
        let side = ring[if index + 1 == count { 0 } else { index + 1 }].point - ring[index].point;
        if before.cross(&side).dot(direction) <= 0.0 {
            return false;
        }
        reversals += usize::from((before.dot(&first) < 0.0) != (side.dot(&first) < 0.0));
        before = side;
    }
    reversals <= 2
}

/// Each side of a polygon, from one corner to the next.
#[inline]
pub(crate) fn edges(polygon: &[Vec2]) -> impl Iterator<Item = [Vec2; 2]> {
    let next = polygon.iter().cycle().skip(1);
    polygon.iter().zip(next).map(|(&from, &to)| [from, to])
}

/// Whether a point lies inside a polygon, by the even-odd rule.
pub(crate) fn encloses(polygon: &[Vec2], point: Vec2) -> bool {
    let passes = |[a, b]: &[Vec2; 2]| {
        (a.y > point.y) != (b.y > point.y) && ((b - a).perp(&(point - a)) > 0.0) == (b.y > a.y)
    };
    edges(polygon).filter(passes).count() % 2 == 1
}

/// Positive for a polygon that runs anticlockwise.
pub(crate) fn signed_area(polygon: &[Vec2]) -> f64 {
    let fan = edges(polygon).map(|[from, to]| (from - polygon[0]).perp(&(to - polygon[0])));
    fan.sum::<f64>() / 2.0
}
