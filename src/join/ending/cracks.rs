//! Closes the crack between an end that misses its hosts and another stem that stands just ahead of it.
//!
//! ```text
//!                  ╲
//!   ──────────────┐ ╲  stem       The end stops where it was drawn to, all but flat on the other stem.
//!     misses      │  ╲            The crack would be all that opens * to the outside.
//!   ───────┐ ┌────┘   ╲           Once it is closed, * is a pocket, and is filled.
//!          └─┤    *    ╲
//!            ├──────────╲───
//!            │   host
//! ```

use super::NodeSolver;
use super::ray::{Barrier, Course, Stop};
use crate::geometry::Vec2;
use crate::geometry::interval::ordered;
use crate::join::member::outward;
use crate::join::thresholds::SNAP;

/// The widest gap that is closed. It is no size that people draw, so that rounding does not decide.
const WIDEST_CRACK: f64 = 2.3 * SNAP;
/// The cosine of about 6°. A face that meets an end at more leaves a wedge that is plainly open.
const FLAT_ON: f64 = 0.995;

impl<'a> NodeSolver<'a> {
    /// Runs a stem on to the others, wherever it stops as drawn and they are no more than a crack away.
    pub(super) fn close_cracks(&mut self, place: usize) {
        let tip = self.tip(place);
        let course = self.course_past_tip(place);
        for (band, ending) in self.ends[place].bands.iter_mut().enumerate() {
            course.run_on_from_tip(band, &mut ending.line, tip);
        }
    }

    /// The faces of other stems that lie flat before an end, within the widest crack.
    fn course_past_tip(&self, place: usize) -> Course<'a> {
        let wall = self.member(place);
        let running = self.ends[place].wall;
        let tip = self.tip(place);
        let way = outward(self.ends[place].end);
        let along = ordered(tip, tip + way * WIDEST_CRACK);
        let mut course = Course::new(wall, along, way, self.scene.tolerance());

        // Outlines run anticlockwise, so a side that faces the end runs to its right.
        let heading = wall.axis_heading(tip) * way;
        let faces_end =
            |[from, to]: [Vec2; 2]| (to - from).perp(&heading) > FLAT_ON * (to - from).norm();
        let solid = Barrier {
            stop: Some(Stop::Solid),
            is_of_host: false,
        };

        let is_in_the_way =
            |&other: &usize| !self.is_arm(other) && self.may_stop(self.ends[other].wall, running);
        for other in (0..self.ends.len()).filter(is_in_the_way) {
            let depth = self.depth_in_the_way(other, running);
            let presence = &self.presence[self.ends[other].wall];
            for band in (0..presence.len()).filter(|&band| presence[band]) {
                self.for_outline_of_end(other, band, depth, |side| {
                    if faces_end(side) {
                        course.add(side, |_| solid);
                    }
                });
            }
        }
        course
    }
}
