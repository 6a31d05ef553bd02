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

type Contour = Vec<[f64; 2]>;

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
    let contours: Vec<Contour> = rings
        .iter()
        .map(|it| it.iter().map(|at| at.point.xy().into()).collect())
        .collect();
    let areas = |shapes: Vec<Vec<Contour>>| {
        shapes
            .into_iter()
            .filter_map(profile_of)
            .collect::<Vec<_>>()
    };
    let total = |areas: &[Profile]| areas.iter().map(Profile::area).sum::<f64>();
    let [forward, any] =
        [FillRule::Positive, FillRule::NonZero].map(|rule| contours[0].simplify_shape(rule));
    if total(&areas(any)) > (1.0 + LARGEST_LOOP) * total(&areas(forward.clone())) {
        return None;
    }
    let mended =
        areas(forward.overlay(&&contours[1..], OverlayRule::Difference, FillRule::NonZero));
    // Rings that only touch are no fault, and keep their arcs.
    let drawn = profile_of(contours)?;
    let is_same =
        (total(&mended) - drawn.area()).abs() <= tolerance.length * drawn.area().abs().sqrt();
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
    let (mut points, mut sides) = (Vec::new(), Vec::new());
    for ring in rings {
        let (first, count) = (points.len() as u32, ring.len() as u32);
        points.extend(ring.iter().map(|corner| corner.point));
        sides.extend((0..count).map(|index| [first + index, first + (index + 1) % count]));
    }
    let mut triangulator = Triangulator::default();
    triangulator.run(&points, &Vec3::z(), &sides, tolerance, &mut Vec::new())
        && !triangulator.has_struggled()
}

fn profile_of(contours: Vec<Contour>) -> Option<Profile> {
    contours
        .into_iter()
        .map(Profile::polygon)
        .reduce(Profile::with_hole)
}
