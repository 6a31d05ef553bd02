//! The rule of a tee, in closed form for straight walls.
//!
//! Each band of the stem passes the host's bands of lower priority, and stops at the first that is equal or higher.
//! One that outranks them all stops at the far face. So a core reaches the host's core, through its finish.
//!
//! ```text
//!             │10│ 90 │10│
//!   face 2 ───┴──┤    ├──┴───   entry, and the stop of the two 10s
//!      10        │    │
//!   face 1 ──────┴────┴──────   the stop of the 90
//!      90
//!   face 0 ──────────────────   the host's right
//! ```

use std::ops::Range;

use smallvec::SmallVec;

use crate::geometry::Vec2;
use crate::geometry::interval::ordered;
use crate::join::contact::{Contact, priorities};
use crate::join::member::Member;
use crate::join::thresholds::LEAST_SINE;
use crate::join::trim::{Notch, Trim};
use crate::layout::{Outline, Station};

/// A wall that runs into a host. The faces of the host's bands are counted from its right.
pub(super) struct Stem<'a> {
    pub wall: &'a Member,
    /// The face at which it arrives.
    entry: usize,
    /// By band: the face at which it stops.
    stops: SmallVec<[usize; 8]>,
}

impl<'a> Stem<'a> {
    /// `way` is 1 if the wall runs into the host the way of its own axis, else -1. `None` if it lies along the host.
    #[inline]
    pub fn new(
        wall: &'a Member,
        way: f64,
        host: &Member,
        contact: Option<&Contact>,
    ) -> Option<Self> {
        Self::arriving(wall, host.heading_of(wall).y * way, host, contact)
    }

    /// `leftward` is the sine of the angle from the host's heading to the way that the wall runs into it.
    #[inline]
    pub fn arriving(
        wall: &'a Member,
        leftward: f64,
        host: &Member,
        contact: Option<&Contact>,
    ) -> Option<Self> {
        (leftward.abs() >= LEAST_SINE).then_some(())?;
        let comes_from_right = leftward > 0.0;
        let left_face = host.bands.len();

        let [own, theirs] = priorities([wall, host], contact);
        let mut stops = SmallVec::new();
        for &priority in &own {
            let stops_it = |&other: &u8| other >= priority;
            stops.push(match comes_from_right {
                true => theirs.iter().position(stops_it).unwrap_or(left_face),
                false => theirs.iter().rposition(stops_it).map_or(0, |band| band + 1),
            });
        }

        let entry = if comes_from_right { 0 } else { left_face };
        Some(Self { wall, entry, stops })
    }

    /// The host's bands that a band passes.
    #[inline]
    pub fn passes(&self, band: usize) -> Range<usize> {
        let stop = self.stops[band];
        self.entry.min(stop)..self.entry.max(stop)
    }

    /// How far to the left of the host's axis the face lies at which a band stops.
    #[inline]
    pub fn stopping_face(&self, band: usize, host: &Member) -> f64 {
        let beyond = host.bands.get(self.stops[band]);
        beyond.map_or(host.faces()[1], |band| band.low)
    }

    /// The right and the left face of each run of neighbouring bands that all count.
    #[inline]
    pub fn runs(&self, counts: impl Fn(usize) -> bool) -> impl Iterator<Item = [f64; 2]> {
        let bands = &self.wall.bands[..];
        let mut next = 0;
        std::iter::from_fn(move || {
            let first = (next..bands.len()).find(|&band| counts(band))?;
            next = (first..bands.len())
                .find(|&band| !counts(band))
                .unwrap_or(bands.len());
            Some([bands[first].low, bands[next - 1].high])
        })
    }

    /// The right and the left end of the line on which a band stops.
    #[inline]
    pub fn stop(&self, band: usize, host: &Member) -> [Station; 2] {
        on_face(self.wall, band, host, self.stopping_face(band, host))
    }

    /// How far to the left of the host's axis the face lies at which it would come out.
    #[inline]
    pub fn far_face(&self, host: &Member) -> f64 {
        host.faces()[usize::from(self.entry == 0)]
    }

    /// Whether two stems come from opposite sides, and stop before they could meet.
    #[inline]
    pub fn is_apart_from(&self, other: &Self) -> bool {
        let [right, left] = if self.entry == 0 {
            [self, other]
        } else {
            [other, self]
        };
        let are_opposite = right.entry == 0 && left.entry != 0;
        are_opposite && right.stops.iter().max() <= left.stops.iter().min()
    }

    /// Cuts a parallelogram out of each band of the host for each run of this wall's bands that takes from it.
    /// `takes` is given a band of this wall, and then one of the host.
    #[inline]
    pub fn notch(
        &self,
        host: &Member,
        heights: [f64; 2],
        takes: impl Fn(usize, usize) -> bool,
        trim: &mut Trim,
    ) {
        // Where along the host the face at `left` of this wall's axis is at `y` of the host's.
        let start = host.to_local(self.wall.tips[0]);
        let heading = host.heading_of(self.wall);
        let slope = heading.x / heading.y;
        let spread = 1.0 / heading.y;
        let along = |left: f64, y: f64| start.x + (y - start.y) * slope - left * spread;

        for (index, cut) in host.bands.iter().enumerate() {
            for [right, left] in self.runs(|band| takes(band, index)) {
                let [low, high] =
                    [cut.low, cut.high].map(|y| ordered(along(right, y), along(left, y)));

                let corners = [
                    Vec2::new(low[0], cut.low),
                    Vec2::new(low[1], cut.low),
                    Vec2::new(high[1], cut.high),
                    Vec2::new(high[0], cut.high),
                ];
                trim.notches
                    .push(Notch::taken(Outline::from_buf(corners), heights));
            }
        }
    }
}

/// The right and the left end of the line on which a band crosses the face at `face` to the left of another's axis.
#[inline]
pub(super) fn on_face(wall: &Member, band: usize, other: &Member, face: f64) -> [Station; 2] {
    let point = wall.to_local(other.point(0.0, face));
    let heading = wall.heading_of(other);
    let slope = heading.x / heading.y;

    let on_line = |left: f64| Station {
        along: point.x + (left - point.y) * slope,
        left,
    };
    [
        on_line(wall.bands[band].low),
        on_line(wall.bands[band].high),
    ]
}
