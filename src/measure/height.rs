//! Whether a wall has one height.

use super::body::UprightBody;
use super::limits::AGREEMENT;
use super::region::{StripRegion, UprightTrapezoid};
use crate::geometry::range_of;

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
