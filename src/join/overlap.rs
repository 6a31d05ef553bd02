//! How far two walls overlap where one or both are arcs: as far as the four places at which their faces cross.
//!
//! ```text
//!            ╱   ╱
//!   ────────+───+────
//!          │   │
//!   ───────+───+─────
//!           ╲   ╲
//! ```

use super::member::Member;
use super::sectors::radii;
use super::thresholds::SNAP;
use crate::geometry::interval::{range_of, widened};
use crate::geometry::{Vec2, left_of};

/// The sine of about 15°. Faces that cross at less may be near to not crossing at all.
const LEAST_CLEAR_SINE: f64 = 0.25;
/// A crossing is found to within this many metres, in at most so many steps.
const PRECISION: f64 = 1e-6;
const MOST_STEPS: usize = 8;

/// Where two faces cross.
#[derive(Clone, Copy)]
struct FaceCrossing {
    point: Vec2,
    sine: f64,
}

/// For each wall, a range along its axis that holds their overlap about `along`, and `along` itself.
/// `None` if an arc is tight, or if any two faces do not cross clearly.
pub(super) fn curved_spans(walls: [&Member; 2], along: [f64; 2]) -> Option<[[f64; 2]; 2]> {
    let width = walls[0].reach() + walls[1].reach();
    let inner_radii = walls.map(inner_radius);
    let least_radius = inner_radii[0].min(inner_radii[1]);
    (least_radius > width).then_some(())?;

    let places = [0, 1].map(|side| walls[side].at(along[side]));
    let [(start, first), (_, second)] = places;
    let way = first.perp(&second).signum();
    let mut corners = [start; 4];
    let mut least_sine = 1.0_f64;
    for (index, corner) in corners.iter_mut().enumerate() {
        let lefts = [walls[0].faces()[index / 2], walls[1].faces()[index % 2]];
        let crossing = face_crossing(walls, lefts, start, way)?;
        *corner = crossing.point;
        least_sine = least_sine.min(crossing.sine);
    }

    // Facets move the corners, and a side bulges between two of them. Both are allowed for twice over.
    let shift = (sag(walls[0]) + sag(walls[1])) / least_sine;
    let side = walls[0].thickness().max(walls[1].thickness()) / least_sine;
    let margin = 2.0 * (shift + side * side / (8.0 * least_radius) + SNAP);

    Some([0, 1].map(|side| {
        let (here, heading) = places[side];
        let Some(circle) = walls[side].circle() else {
            let ahead = corners.map(|corner| along[side] + (corner - here).dot(&heading));
            return widened(range_of(ahead.into_iter().chain([along[side]])), margin);
        };

        let outward = (here - circle.centre) / circle.radius;
        let ahead = corners.map(|corner| {
            let spoke = corner - circle.centre;
            along[side] + spoke.dot(&heading).atan2(spoke.dot(&outward)) * circle.radius
        });
        let stretch = (circle.radius / inner_radii[side]).max(1.0);
        widened(
            range_of(ahead.into_iter().chain([along[side]])),
            margin * stretch,
        )
    }))
}

/// Finds by Newton's method the point near `start` that is so far to the left of each true axis.
/// `way` is the sign of the angle from the first wall to the second.
fn face_crossing(
    walls: [&Member; 2],
    lefts: [f64; 2],
    start: Vec2,
    way: f64,
) -> Option<FaceCrossing> {
    let mut point = start;
    for _ in 0..MOST_STEPS {
        let local = walls.map(|wall| wall.to_local(point));
        let [a, b] = [0, 1].map(|side| lefts[side] - walls[side].alignment.left_of(local[side]));
        let [u, v] =
            [0, 1].map(|side| walls[side].turn(walls[side].alignment.across_at(local[side])));

        let sine = u.perp(&v) * way;
        (sine >= LEAST_CLEAR_SINE).then_some(())?;
        if a.abs().max(b.abs()) <= PRECISION {
            return Some(FaceCrossing { point, sine });
        }
        point += (left_of(u) * b - left_of(v) * a) / u.perp(&v);
    }
    None
}

fn inner_radius(wall: &Member) -> f64 {
    let bend = wall.alignment.bend;
    bend.map_or(f64::INFINITY, |bend| radii(&bend, wall.faces())[0])
}

/// How far at most a facet is from its circle.
fn sag(wall: &Member) -> f64 {
    wall.alignment.bend.map_or(0.0, |bend| {
        (bend.radius + wall.reach()) * bend.step() * bend.step() / 8.0
    })
}
