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

use super::obstacle::{PassingHost, RunningBand, add_stops};
use super::ray::{Barriers, Ray};
use crate::geometry::interval::widened;
use crate::join::arrangement::{Arrangement, Window};
use crate::join::contact::Contact;
use crate::join::line::Line;
use crate::join::scene::Scene;
use crate::join::thresholds::{SNAP, TooComplex};
use crate::join::zones::Presence;
use crate::layout::Band;

/// For each band of a wall that `host` runs through, the lines on which it is stopped from either side.
/// Where nothing stops it, the gap runs backwards and is empty.
pub(in crate::join) fn stop_at_crossing(
    scene: &Scene,
    presence: &Presence,
    [wall, host]: [usize; 2],
    contact: &Contact,
) -> Result<Vec<[Line; 2]>, TooComplex> {
    let member = scene.member(wall);
    let passing = PassingHost::new(scene, presence, wall, host, contact);

    let gap = |(index, band): (usize, &Band)| {
        let mut barriers = Barriers::default();
        let running = RunningBand { wall, band: index };
        add_stops(scene, running, &passing.obstacles, &mut barriers);

        let window = Window {
            along: widened(contact.spans[0], SNAP),
            across: [band.low, band.high],
        };
        let arrangement = Arrangement::new(member, window, &[], barriers, scene.tolerance())?;
        Ok([1.0, -1.0].map(|way| arrangement.trace(way, |met| Ray(met).stop_at_crossing())))
    };
    member.bands.iter().enumerate().map(gap).collect()
}
