//! How the openings of a wall from IFC go with it when its axis or its layers are edited.

use super::positioned::seat_at;
use super::stretch::Thickening;
use crate::geometry::{Frame, Tolerance};
use crate::layout::Layout;
use crate::wall::{Axis, Opening, Void, Wall};

/// Lengths in metres, and unit directions, that differ by less than this differ by rounding alone.
pub(super) const UNCHANGED: f64 = 1e-9;

/// Whether an end of the axis is elsewhere, or heads another way.
pub(super) fn has_moved(before: &Wall, after: &Wall, end: usize) -> bool {
    let Some((before, after)) = before.axis.zip(after.axis) else {
        return false;
    };

    // Any change to an arc turns both its ends.
    let heading = |axis: Axis| (axis.end - axis.start).normalize();
    let is_turned = match (before.through, after.through) {
        (None, None) => (heading(before) - heading(after)).norm() > UNCHANGED,
        _ => before != after,
    };
    let tip = |axis: Axis| [axis.start, axis.end][end];
    is_turned || tip(before) != tip(after)
}

/// Openings that the edit left as they were in one of the `earlier` forms go with the wall as one would expect.
pub(super) fn carry_openings(wall: &mut Wall, earlier: [&Wall; 2], tolerance: &Tolerance) {
    let moves = earlier.map(|earlier| AxisChange::between(earlier, wall, tolerance));
    let thickenings = earlier.map(|earlier| Thickening::between(earlier, wall, tolerance));

    for opening in &mut wall.openings {
        let Some(form) = (0..2).find(|&form| earlier[form].openings.contains(opening)) else {
            continue;
        };
        if let Some(thickening) = &thickenings[form] {
            thickening.apply(earlier[form], opening, tolerance);
        }
        if let Some(change) = &moves[form] {
            change.carry(opening);
        }
    }
}

/// How openings go from one axis to another: they stay put while ends slide, and else keep to an end that stays.
struct AxisChange {
    /// What is added to distances along the axis.
    shift: f64,
    /// Where the openings' coordinates go. `None` if they stay.
    frame: Option<Frame>,
}

/// The place that openings keep their distance from, as a distance along each axis.
struct Anchor {
    before: f64,
    after: f64,
    /// From the one to the other.
    shift: f64,
}

impl AxisChange {
    fn between(before: &Wall, after: &Wall, tolerance: &Tolerance) -> Option<Self> {
        let from = Layout::of_frame(before, tolerance)?;
        let to = Layout::of_frame(after, tolerance)?;
        let anchor = Anchor::new([before.axis?, after.axis?], [&from, &to], tolerance.length);

        let from = seat_at(&from, anchor.before);
        let to = seat_at(&to, anchor.after);
        let moved = (from.origin - to.origin).norm() + (from.axis(0) - to.axis(0)).norm();
        let motion = || to.compose(&from.localise(&Frame::default()));
        Some(Self {
            shift: anchor.shift,
            frame: (moved > UNCHANGED).then(motion),
        })
    }

    fn carry(&self, opening: &mut Opening) {
        if let Some(place) = opening.place_mut() {
            *place.center += self.shift;
        }
        if let (Void::Shaped(shape), Some(frame)) = (&mut opening.void, &self.frame) {
            **shape = shape.clone().placed(frame);
        }
    }
}

impl Anchor {
    fn new([old, new]: [Axis; 2], [from, to]: [&Layout; 2], tolerance: f64) -> Self {
        let growth = to.alignment.length - from.alignment.length;
        let [start, end] = [new.start, new.end].map(|tip| from.own.local_point(tip.push(0.0)).xy());
        let are_lines = old.through.or(new.through).is_none();
        let is_in_line = are_lines && start.y.abs().max(end.y.abs()) <= tolerance;

        if is_in_line && end.x > start.x && growth.abs() > tolerance {
            // The ends have slid along the old line, so the new start is a place on both axes.
            Self {
                before: start.x,
                after: 0.0,
                shift: -start.x,
            }
        } else if old.end == new.end && old.start != new.start {
            // The wall has swung about its end.
            Self {
                before: from.alignment.length,
                after: to.alignment.length,
                shift: growth,
            }
        } else {
            Self {
                before: 0.0,
                after: 0.0,
                shift: 0.0,
            }
        }
    }
}
