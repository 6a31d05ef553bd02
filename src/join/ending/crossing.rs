//! A wall that another runs through.
//!
//! ```text
//!            |host|
//!   ---------+    +---------
//!     -----> |    | <-----      Each band is run into the host from both sides,
//!   ---------+    +---------    and has a gap between the two stops.
//! ```
//!
//! The host is the wall that is listed or named first, or a body. The other is two tees, so a crossing needs no rule
//! of its own. A band that outranks all of the host's meets no stop: it runs through, and takes those cells by its
//! priority.

use super::obstacle::PassingHost;
use super::ray::Course;
use crate::geometry::interval::widened;
use crate::join::contact::Contact;
use crate::join::line::Line;
use crate::join::scene::Scene;
use crate::join::thresholds::SNAP;
use crate::join::zones::Presence;

/// For each band of a wall that `host` runs through, the lines on which it is stopped from either side.
/// Where nothing stops it, the gap runs backwards and is empty.
pub(in crate::join) fn stop_at_crossing(
    scene: &Scene,
    presence: &Presence,
    [wall, host]: [usize; 2],
    contact: &Contact,
) -> Vec<[Line; 2]> {
    let member = scene.member(wall);
    let passing = PassingHost::new(scene, wall, host, contact);
    let along = widened(contact.spans[0], SNAP);

    let courses = [1.0, -1.0].map(|way| {
        let mut course = Course::new(member, along, way, scene.tolerance());
        passing.add_layers(presence, &mut course);
        course
    });
    let gap = |band: usize| courses.each_ref().map(|it| it.stop_at_crossing(band));
    (0..member.bands.len()).map(gap).collect()
}
