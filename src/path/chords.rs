//! A path as straight chords, by which a body that was stored along it is sliced and measured.

use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{CircularArc, Frame, Tolerance, Vec2};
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
            let count = match track.curvature {
                0.0 => 1,
                // As many as a wall on that arc has.
                curvature => {
                    let outermost = faces
                        .iter()
                        .fold(0.0_f64, |most, left| most.max(-left * curvature.signum()));
                    CircularArc::facets(
                        1.0 / curvature.abs() + outermost,
                        track.sweep(),
                        tolerance.chord,
                    )
                    .ok()?
                }
            };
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

        if !is_closed {
            let overrun = OVERRUN.min((chords[0].tips[0] - chords[count - 1].tips[1]).norm() / 2.0);
            let [first, last] = [0, count - 1].map(|it| chords[it].heading() * overrun);
            chords[0].tips[0] -= first;
            chords[count - 1].tips[1] += last;
        }
        Some((chords, is_closed))
    }
}
