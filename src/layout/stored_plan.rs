//! Whether the plan of a stored body is that of its layers.

use super::{Alignment, Station};
use crate::geometry::Vec2;

/// How far a stored side may lie from where the layers put it, in metres.
pub(crate) const MISFIT: f64 = 2e-3;
/// How far, in metres, a side of an end may run along the wall. A longer one is a step or a taper.
const LONGEST_END: f64 = 1.0;
/// A longer side is still a mitre if it runs along the wall by no more than this many times its run across.
const FLATTEST_MITRE: f64 = 4.0;

/// Whether a plan is the wall's two faces and two ends, with no step, notch or taper between.
pub(crate) fn is_regular(plan: &[Station], faces: [f64; 2]) -> bool {
    let sides = || plan.iter().zip(plan.iter().cycle().skip(1));
    let lies_on = |face: f64, at: &Station| (at.left - face).abs() <= MISFIT;

    // The mitres of a very short wall may meet in one corner.
    let has_side_on =
        |face: f64| plan.len() == 3 || sides().any(|(a, b)| lies_on(face, a) && lies_on(face, b));

    let is_face = |(a, b): &(&Station, &Station)| {
        faces
            .iter()
            .any(|&face| lies_on(face, a) && lies_on(face, b))
    };
    let is_short = |(a, b): (&Station, &Station)| {
        (a.along - b.along).abs() <= LONGEST_END.max(FLATTEST_MITRE * (a.left - b.left).abs())
    };

    // Round a plan without a notch, one goes across the wall once each way.
    let across: f64 = sides()
        .map(|(a, b)| (a.left - b.left).abs())
        .filter(|&step| step > MISFIT)
        .sum();

    faces.into_iter().all(has_side_on)
        && sides().filter(|side| !is_face(side)).all(is_short)
        && across <= 2.0 * (faces[1] - faces[0] + 2.0 * MISFIT)
}

/// A point's place beside the true axis, where [`Alignment::station`] gives it beside the facets.
pub(crate) fn station(alignment: &Alignment, point: Vec2) -> Station {
    let along = alignment
        .bend
        .map_or(point.x, |bend| bend.angle_of(point) * bend.radius);
    Station {
        along,
        left: alignment.left_of(point),
    }
}
