//! The rule of a corner: which layer runs past which.
//!
//! A run is neighbouring bands of one priority. The seam starts inside the corner. At each step it has come to a run
//! of each wall. It crosses that of lower priority, so the other runs past it.
//! On a tie it crosses both at once, in a mitre.
//! Walls of one build-up tie at every step, so each layer meets its twin and goes round the corner unbroken.
//!
//! ```text
//!   ------------------+
//!     90            / |
//!   --------------+   |     90 and 90: a mitre
//!     10      |   |   |
//!   ----------+ 40| 90|     10 against 40: the 10 is crossed first, and then the 40
//!      inside |   |   |
//! ```

use smallvec::SmallVec;

use super::{Arm, Depths};

/// The priority beyond a wall's last face. It is above all others, so the seam then crosses the other wall's runs.
const OUTSIDE: u16 = u16::MAX;
/// Stands for the next face of a run that has none left: the others lie at fractions up to 1.
const PAST_THE_RUN: f64 = 2.0;

type SeamDepths = SmallVec<[Depths; 12]>;
type BandFaces = SmallVec<[BandFace; 8]>;

/// A face of a band, as the seam comes to it.
#[derive(Clone, Copy)]
struct BandFace {
    /// How far to the left of its wall's axis it lies.
    depth: f64,
    /// Of the band beyond it.
    priority: u16,
}

/// The seam's points, from the inside of the corner outward. It has one on every face of either wall.
pub(super) fn seam(arms: &[Arm; 2], starts_left: [bool; 2], tolerance: f64) -> SeamDepths {
    let first = faces(&arms[0], starts_left[0]);
    let second = faces(&arms[1], starts_left[1]);
    let mut seam = SeamDepths::from_elem([first[0].depth, second[0].depth], 1);

    // By arm: the face that the seam has come to, and those beyond it.
    let mut ahead = [&first[..], &second[..]];
    loop {
        let weaker = ahead[0][0].priority.min(ahead[1][0].priority);
        if weaker == OUTSIDE {
            return seam;
        }

        // The stronger wall has no band to cross, so the seam runs along its face.
        let crossed =
            ahead.map(|faces| faces.iter().take_while(|it| it.priority == weaker).count());
        let runs = [0, 1].map(|side| &ahead[side][..=crossed[side]]);
        add_step(runs, tolerance, &mut seam);
        ahead = [0, 1].map(|side| &ahead[side][crossed[side]..]);
    }
}

/// The faces of a wall's bands, from the inside of the corner.
fn faces(arm: &Arm, starts_left: bool) -> BandFaces {
    let bands = &arm.wall.bands[..];
    let priorities = &arm.priorities[..];
    let last = bands.len() - 1;

    let outer_face = BandFace {
        depth: if starts_left {
            bands[0].low
        } else {
            bands[last].high
        },
        priority: OUTSIDE,
    };
    let mut faces = BandFaces::from_elem(outer_face, bands.len() + 1);
    for (place, face) in faces[..bands.len()].iter_mut().enumerate() {
        let index = if starts_left { last - place } else { place };
        let band = &bands[index];
        face.depth = if starts_left { band.high } else { band.low };
        face.priority = u16::from(priorities[index]);
    }
    faces
}

/// Goes straight from the first faces of two runs to their last, with a point on each face on the way.
#[inline]
fn add_step(runs: [&[BandFace]; 2], tolerance: f64, seam: &mut SeamDepths) {
    let starts = runs.map(|run| run[0].depth);
    let widths = runs.map(|run| run[run.len() - 1].depth - run[0].depth);
    // Faces of both walls that come within the tolerance of each other share a point, which leaves no sliver.
    let slack = tolerance / widths[0].abs().max(widths[1].abs());

    let mut next = [1, 1];
    while next[0] < runs[0].len() || next[1] < runs[1].len() {
        // How far through the step the next face of each run is.
        let faces = [0, 1].map(|side| runs[side].get(next[side]));
        let fractions = [0, 1].map(|side| {
            faces[side].map_or(PAST_THE_RUN, |face| {
                (face.depth - starts[side]) / widths[side]
            })
        });
        let nearer = fractions[0].min(fractions[1]);

        // A face that is reached gives its own depth, to the bit, so that its bands find the point again.
        seam.push([0, 1].map(|side| {
            let is_still_ahead = fractions[side] > nearer + slack;
            match faces[side] {
                Some(face) if !is_still_ahead => {
                    next[side] += 1;
                    face.depth
                }
                _ => starts[side] + widths[side] * nearer,
            }
        }));
    }
}
