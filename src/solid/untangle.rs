//! Mends a profile whose sides cross: a void that passes the outline, or a small loop at a corner.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;

use super::sweep::Triangulator;
use super::{Evaluator, Label, Shape};
use crate::geometry::ring::{self, Ring};
use crate::geometry::{Frame, Profile, Tolerance, Vec3};

/// The share of its area up to which a loop that runs backward is a slip. Past it the corners are out of order,
/// and nothing says what was meant.
const LARGEST_LOOP: f64 = 0.25;

type OverlayRing = Vec<[f64; 2]>;

/// The areas within the outline and in none of the voids, with arcs as facets.
/// `None` if the profile is sound as it is, or is beyond mending.
pub(crate) fn untangle(profile: &Profile, tolerance: Tolerance) -> Option<Vec<Profile>> {
    let mut evaluator = Evaluator::new(Frame::default(), tolerance);
    let rings = evaluator
        .rings(profile, &Frame::default(), &Vec3::z(), None)
        .ok()?;
    if is_plain(&rings, tolerance.length) {
        return None;
    }

    let in_plan = |ring: &Ring<Label>| ring.iter().map(|at| at.point.xy().into()).collect();
    let contours: Vec<OverlayRing> = rings.iter().map(in_plan).collect();

    // The two rules differ by the loops of the outline that run backward.
    let forward = contours[0].simplify_shape(FillRule::Positive);
    let either_way = contours[0].simplify_shape(FillRule::NonZero);
    let forward_area = total_area(&profiles_of(forward.clone()));
    if total_area(&profiles_of(either_way)) > (1.0 + LARGEST_LOOP) * forward_area {
        return None;
    }

    let voids = &contours[1..];
    let mended = profiles_of(forward.overlay(&voids, OverlayRule::Difference, FillRule::NonZero));

    // Rings that only touch are no fault, and keep their arcs.
    let drawn = profile_of(contours)?;
    let slack = tolerance.length * drawn.area().abs().sqrt();
    let is_same = (total_area(&mended) - drawn.area()).abs() <= slack;
    let builds = is_same
        && evaluator
            .item(&Shape::extrusion(drawn, Frame::default(), 1.0))
            .is_ok();
    (!builds).then_some(mended)
}

/// A quick test that is true of nearly all sound profiles.
fn is_plain(rings: &[Ring<Label>], tolerance: f64) -> bool {
    if rings.is_empty() || matches!(rings, [outline] if ring::is_convex(outline, &Vec3::z())) {
        return true;
    }

    let mut points = Vec::new();
    let mut sides = Vec::new();
    for ring in rings {
        let first = points.len() as u32;
        let count = ring.len() as u32;
        points.extend(ring.iter().map(|corner| corner.point));
        sides.extend((0..count).map(|index| [first + index, first + (index + 1) % count]));
    }

    let mut triangulator = Triangulator::default();
    triangulator.run(&points, &Vec3::z(), &sides, tolerance, &mut Vec::new())
        && !triangulator.has_struggled()
}

fn profile_of(contours: Vec<OverlayRing>) -> Option<Profile> {
    contours
        .into_iter()
        .map(Profile::polygon)
        .reduce(Profile::with_hole)
}

fn profiles_of(shapes: Vec<Vec<OverlayRing>>) -> Vec<Profile> {
    shapes.into_iter().filter_map(profile_of).collect()
}

fn total_area(profiles: &[Profile]) -> f64 {
    profiles.iter().map(Profile::area).sum()
}
