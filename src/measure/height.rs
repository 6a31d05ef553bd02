//! Whether a wall has one height.

use super::body::{UprightBody, area_vector};
use super::limits::AGREEMENT;
use super::region::{StripRegion, UprightTrapezoid};
use super::unrolled::SectionEdge;
use crate::geometry::range_of;

/// Whether a body is a plan that is extruded from its bottom to its top: it has no other corners, and no sloping face.
pub(super) fn is_extruded(body: &UprightBody, tolerance: f64) -> bool {
    let [bottom, top] = body.heights();
    let is_low = |z: f64| z - bottom <= tolerance;
    let is_in_a_cap = |z: f64| is_low(z) || top - z <= tolerance;

    body.points.iter().all(|point| is_in_a_cap(point.z))
        && body.triangles().all(|face| {
            let is_cap = face.iter().all(|it| is_low(it.z) == is_low(face[0].z));
            let area = area_vector(&face);
            is_cap || area.z.abs() * (top - bottom) <= tolerance * area.norm()
        })
}

/// Whether a section has two heights in the middle half of its length. That is quicker to tell than [`constant`].
pub(super) fn plainly_varies(section: &[SectionEdge]) -> bool {
    let [start, end] = range_of(section.iter().flat_map(|it| it.ends.map(|end| end.x)));
    let height_at = |share: f64| {
        let x = start + (end - start) * share;
        let level = |edge: &SectionEdge| {
            let [from, to] = edge.ends;
            let passes = (from.x < x) != (to.x < x);
            passes.then(|| from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x))
        };
        let [bottom, top] = range_of(section.iter().filter_map(level));
        (bottom < top).then_some(top - bottom)
    };

    // No round shares, where an edge might well end.
    let [least, most] = range_of([0.29, 0.47, 0.73].into_iter().filter_map(height_at));
    most - least > AGREEMENT
}

/// The height of an elevation, if it is the same all along, and nothing of `body` stands out above or below it.
/// Within `margin` of each end it may be less, but never in the middle half of the wall.
///
/// ```text
///     ┌─────────────────┐
///   ┌─┘                 │
///   └───────────────────┘
///   ├──┤ margin      ├──┤
/// ```
pub(super) fn constant(elevation: &StripRegion, body: &UprightBody, margin: f64) -> Option<f64> {
    let bounds = elevation.bounds()?;
    let margin = margin.min(bounds.size().x / 4.0) + AGREEMENT;
    let is_inner = |strip: &&[UprightTrapezoid]| {
        let [start, end] = strip[0].x;
        end > bounds.min.x + margin && start < bounds.max.x - margin
    };

    let heights = |strip: &[UprightTrapezoid]| {
        let highest = strip[strip.len() - 1];
        [0, 1].map(|side| highest.high[side] - strip[0].low[side])
    };
    let strips = elevation.strips().filter(|it| it[0].width() > AGREEMENT);
    let [least, _] = range_of(strips.clone().filter(is_inner).flat_map(heights));
    let [_, most] = range_of(strips.flat_map(heights));

    let [bottom, top] = body.heights();
    let standing_out = (top - bounds.max.y).max(bounds.min.y - bottom);
    ((most - least).abs().max(standing_out) <= AGREEMENT).then_some(most)
}
