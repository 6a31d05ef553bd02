//! Outlines as polygons: arcs become facets, and corners that the shape does not need are dropped.

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use super::{CircularArc, Corner, ExtendExact, Fault, Frame, Problem, Tolerance, Vec2, Vec3};
use crate::geometry::tolerance::HALF_SHARE;

/// An arc shares the wall's spokes though its chords then sag by this many chord tolerances: it may lie a little
/// outside the face that they were counted for.
const CHORD_SLACK: f64 = 1.05;

/// The most corners that one outline may have once its arcs are facets.
const MOST_CORNERS: usize = 200_000;

/// A spoke within this share of a step from the end of an arc would only add a sliver.
const END_SLACK: f64 = 0.02;

/// A frame's axes keep their size in plan if they change it by less than this share.
const SAME_SIZE: f64 = 1e-9;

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
    /// `None` if the spokes do not suit it.
    fn crossings(
        &self,
        arc: &CircularArc,
        frame: &Frame,
        tolerance: &Tolerance,
    ) -> Option<Vec<f64>> {
        if !self.suit(arc, frame, tolerance) {
            return None;
        }

        // The arc as it is seen in plan, where a frame that faces down runs it the other way.
        let x = frame.axis(0).xy();
        let sense = x.perp(&frame.axis(1).xy()).signum();
        let sweep = arc.sweep * sense;
        let halfway = x.y.atan2(x.x) + (arc.start_angle + arc.sweep / 2.0) * sense;

        // Its middle is brought within half a turn of the spokes', and its ends are counted from spoke zero.
        let halfway = (halfway - self.middle + PI).rem_euclid(TAU) - PI + self.middle;
        let start = halfway - self.zero - sweep / 2.0;
        let end = start + sweep;

        let slack = END_SLACK * self.step;
        let first = ((start.min(end) + slack) / self.step).ceil() as i64;
        let last = ((start.max(end) - slack) / self.step).floor() as i64;
        let own_angle = |spoke: i64| arc.start_angle + (spoke as f64 * self.step - start) * sense;
        let mut angles: Vec<f64> = (first..=last).map(own_angle).collect();
        if sweep < 0.0 {
            angles.reverse();
        }
        Some(angles)
    }

    /// Whether an arc lies level and unscaled about their centre, and they are fine enough for it, but not too many.
    fn suit(&self, arc: &CircularArc, frame: &Frame, tolerance: &Tolerance) -> bool {
        let x = frame.axis(0).xy();
        let y = frame.axis(1).xy();
        let sizes = [x.norm(), y.norm(), x.perp(&y).abs()];
        let is_level = sizes.iter().all(|size| (size - 1.0).abs() < SAME_SIZE);

        let centre = frame.point(arc.centre.push(0.0)).xy();
        let strays = (centre - self.centre).norm() > tolerance.chord;

        let sag = arc.radius * (1.0 - (self.step / 2.0).cos());
        let are_too_many = arc.sweep.abs() / self.step > MOST_CORNERS as f64;
        is_level && !strays && sag <= CHORD_SLACK * tolerance.chord && !are_too_many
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
        let after = if index + 1 == corners.len() {
            0
        } else {
            index + 1
        };
        let next = corners[after].point;

        // An arc that stays within the tolerance of its chord is a line.
        let sag = || corner.bulge.abs() * (next - corner.point).norm() / 2.0;
        let curved = corner.bulge != 0.0 && sag() > tolerance.length;
        ring.push(place(corner.point, curved));
        if !curved {
            continue;
        }

        let arc = CircularArc::from_bulge(corner.point, next, corner.bulge);
        if let Some(angles) = spokes.and_then(|spokes| spokes.crossings(&arc, frame, tolerance)) {
            let points = angles.into_iter().map(|angle| arc.point_at(angle));
            ring.extend(points.map(|point| place(point, true)));
        } else {
            let scale = frame.axis(0).norm().max(frame.axis(1).norm());
            let count = CircularArc::facets(arc.radius * scale, arc.sweep, tolerance.chord)?;
            ring.extend_exact(
                even_breaks(&arc, corner.point, count).map(|point| place(point, true)),
            );
        }

        let count = ring.len();
        Fault::unless(
            count <= MOST_CORNERS,
            "facets per outline",
            count,
            Problem::TooComplex,
        )?;
    }

    tidy(&mut ring, tolerance.length);
    Ok(ring)
}

/// The points between `count` equal facets of an arc that starts at `start`.
#[inline]
fn even_breaks(
    arc: &CircularArc,
    start: Vec2,
    count: usize,
) -> impl ExactSizeIterator<Item = Vec2> {
    // Turning each spoke from the last is quicker than a sine.
    let (sin, cos) = (arc.sweep / count as f64).sin_cos();
    let mut spoke = start - arc.centre;
    (1..count).map(move |_| {
        spoke = Vec2::new(cos * spoke.x - sin * spoke.y, sin * spoke.x + cos * spoke.y);
        arc.centre + spoke
    })
}

/// Drops repeated points, points along a side and the tips of spikes. What has no area ends up empty.
pub(crate) fn tidy<T: Copy>(ring: &mut Ring<T>, tolerance: f64) {
    if is_tidy(ring, tolerance) {
        return;
    }
    let near = |a: &RingPoint<T>, b: &RingPoint<T>| {
        (a.point - b.point).norm_squared() < tolerance * tolerance
    };
    let needless = |before: &RingPoint<T>, here: &RingPoint<T>, after: &RingPoint<T>| {
        are_in_line([before.point, here.point, after.point], tolerance)
    };

    // The corners that are kept form a stack, from which each new one takes those that it makes needless.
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
            // The side that leaves a repeated point is the later one's.
            ring[kept - 1].side = next.side;
        } else {
            ring[kept] = next;
            kept += 1;
        }
    }

    // Where the ring closes, corners may go from either end.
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

/// Whether three points make a triangle with no height over its longest side. That is true of a spike too.
#[inline]
fn are_in_line([before, here, after]: [Vec3; 3], tolerance: f64) -> bool {
    let first = here - before;
    let second = after - here;
    let longest = first
        .norm_squared()
        .max(second.norm_squared())
        .max((first + second).norm_squared());

    // Half the tolerance, so that two in a row still stay within it.
    first.cross(&second).norm_squared() <= (HALF_SHARE * tolerance).powi(2) * longest
}

/// Whether every corner turns by clearly more than [`tidy`] asks, as nearly always.
#[inline]
fn is_tidy<T>(ring: &[RingPoint<T>], tolerance: f64) -> bool {
    let [_, .., before, last] = ring else {
        return false;
    };

    // The corner in hand, and the side that leads to it.
    let mut here = last.point;
    let mut first = last.point - before.point;
    let mut first_square = first.norm_squared();
    ring.iter().all(|after| {
        let second = after.point - here;
        let second_square = second.norm_squared();
        let turns = first.cross(&second).norm_squared()
            > tolerance * tolerance * (first_square + second_square);

        here = after.point;
        first = second;
        first_square = second_square;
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
        // A label belongs to the side that leaves its corner, so in reverse each moves on by one.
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

    // In one round the sides turn against the first just once, and back once. A star's do so more often.
    let mut before = first;
    let mut reversals = 0;
    for index in 0..count {
        let next = if index + 1 == count { 0 } else { index + 1 };
        let side = ring[next].point - ring[index].point;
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
    // The sides that cross the ray from the point towards the greater x.
    let passes = |[a, b]: &[Vec2; 2]| {
        (a.y > point.y) != (b.y > point.y) && ((b - a).perp(&(point - a)) > 0.0) == (b.y > a.y)
    };
    edges(polygon).filter(passes).count() % 2 == 1
}

/// Whether no two sides of a polygon cross, and each corner is farther than `gap` from the sides that it is not on.
pub(crate) fn keeps_clear_of_itself(polygon: &[Vec2], gap: f64) -> bool {
    edges(polygon).enumerate().all(|(own, [from, to])| {
        let run = to - from;
        let after = (own + 1) % polygon.len();
        let is_near = |point: Vec2| {
            let share = ((point - from).dot(&run) / run.norm_squared()).clamp(0.0, 1.0);
            (from + run * share - point).norm_squared() <= gap * gap
        };
        let crosses = |start: Vec2, end: Vec2| {
            run.perp(&(start - from)) * run.perp(&(end - from)) < 0.0
                && (end - start).perp(&(from - start)) * (end - start).perp(&(to - start)) < 0.0
        };

        let mut others = edges(polygon)
            .enumerate()
            .filter(|&(other, _)| other != own && other != after);
        others.all(|(_, [start, end])| !is_near(start) && !crosses(start, end))
    })
}

/// Positive for a polygon that runs anticlockwise.
pub(crate) fn signed_area(polygon: &[Vec2]) -> f64 {
    let fan = edges(polygon).map(|[from, to]| (from - polygon[0]).perp(&(to - polygon[0])));
    fan.sum::<f64>() / 2.0
}
