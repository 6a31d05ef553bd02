//! A path as straight chords, by which a body that was stored along it is sliced and measured.

use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{CircularArc, Frame, Tolerance, Vec2};
use crate::layout::Track;
use crate::wall::Wall;

/// How far past the path's ends, in metres, a stored join may have taken the body.
const OVERRUN: f64 = 1.0;

pub(crate) struct Chord {
    pub tips: [Vec2; 2],
    /// How far the start and the end move forward for each unit to the left, to stay on their mitres.
    pub mitres: [f64; 2],
    pub is_curved: bool,
}

impl Chord {
    pub fn heading(&self) -> Vec2 {
        (self.tips[1] - self.tips[0]).normalize()
    }
}

impl Wall {
    /// The chords of its path in a level `frame`, and whether they close. An open path runs on past both ends.
    /// `None` if it has no sound path, or one that doubles back.
    pub(crate) fn chords(
        &self,
        frame: &Frame,
        tolerance: &Tolerance,
    ) -> Option<(Vec<Chord>, bool)> {
        let (segments, is_closed) = self.segments(tolerance).ok()?;
        let faces =
            [0.0, self.usage.sign() * self.usage.thickness()].map(|it| self.usage.offset + it);

        let mut chords = Vec::new();
        for segment in &segments {
            let track = &segment.track;
            let count = chord_count(track, faces, tolerance)?;
            let corner = |number: usize| {
                let point = track.point_at(track.length * number as f64 / count as f64);
                frame.local_point(point.push(0.0)).xy()
            };
            chords.extend((0..count).map(|number| Chord {
                tips: [corner(number), corner(number + 1)],
                mitres: [0.0; 2],
                is_curved: segment.is_facet || track.curvature != 0.0,
            }));
        }

        mitre(&mut chords, is_closed)?;
        if !is_closed {
            run_on(&mut chords);
        }
        Some((chords, is_closed))
    }
}

/// As many as a wall with these faces has facets on that track.
fn chord_count(track: &Track, faces: [f64; 2], tolerance: &Tolerance) -> Option<usize> {
    if track.curvature == 0.0 {
        return Some(1);
    }
    let outward = faces.map(|left| -left * track.curvature.signum());
    let radius = 1.0 / track.curvature.abs() + outward.into_iter().fold(0.0, f64::max);
    CircularArc::facets(radius, track.sweep(), tolerance.chord).ok()
}

/// Sets the mitres between neighbouring chords. `None` if two double back.
fn mitre(chords: &mut [Chord], is_closed: bool) -> Option<()> {
    let count = chords.len();
    for before in 0..count - usize::from(!is_closed) {
        let after = (before + 1) % count;
        let [first, second] = [before, after].map(|it| chords[it].heading());
        (1.0 + first.dot(&second) > AGREEMENT).then_some(())?;

        // The tangent of half the turn.
        let mitre = first.perp(&second) / (1.0 + first.dot(&second));
        chords[before].mitres[1] = -mitre;
        chords[after].mitres[0] = mitre;
    }
    Some(())
}

/// Makes the first and the last chord longer, but not so long that their tips could pass each other.
fn run_on(chords: &mut [Chord]) {
    let last = chords.len() - 1;
    let gap = (chords[0].tips[0] - chords[last].tips[1]).norm();
    let overrun = OVERRUN.min(gap / 2.0);

    let [back, forth] = [0, last].map(|it| chords[it].heading() * overrun);
    chords[0].tips[0] -= back;
    chords[last].tips[1] += forth;
}
