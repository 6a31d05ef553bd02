//! A cubic Bézier curve as chords.

use crate::geometry::Vec2;

/// The curve is judged at this many places, which are even in its parameter.
const SAMPLES: usize = 1024;

/// No chord spans more than this many radians of heading, however small the curve is.
const MOST_TURN: f64 = 0.4;

pub(super) struct Cubic(pub [Vec2; 4]);

/// A place where the curve bends so tightly that a face of the wall would pass its centre.
pub(super) struct TightBend(pub Vec2);

impl Cubic {
    fn point(&self, t: f64) -> Vec2 {
        // De Casteljau's algorithm.
        let [a, b, c, d] = self.0;
        let [ab, bc, cd] = [a.lerp(&b, t), b.lerp(&c, t), c.lerp(&d, t)];
        ab.lerp(&bc, t).lerp(&bc.lerp(&cd, t), t)
    }

    /// The ends of chords along which no parallel between the distances `across` strays by more than `sag`.
    /// The last is the curve's own end, and its start is left out.
    ///
    /// A chord of length `l` under a curvature `k` sags by `k l² / 8`. So a stretch `ds` needs `ds √(k / 8 sag)`
    /// chords, and the corners are put at equal steps of the sum of that.
    pub fn chords(&self, across: [f64; 2], sag: f64) -> Result<Vec<Vec2>, TightBend> {
        let local = Self(self.0.map(|point| point - self.0[0]));
        let sample = |index: usize| local.point(index as f64 / SAMPLES as f64);
        let reach = across[0].abs().max(across[1].abs());

        let mut needed = vec![0.0];
        for index in 1..SAMPLES {
            let before = sample(index) - sample(index - 1);
            let after = sample(index + 1) - sample(index);
            let turn = before.perp(&after).atan2(before.dot(&after));
            let length = (before.norm() + after.norm()) / 2.0;

            // A control point on its end stops the curve there, and the bend within that speck is no bend of a wall.
            let tips = [local.0[0], local.0[3]].map(|tip| (sample(index) - tip).norm());
            let is_at_tip = tips[0].min(tips[1]) < reach / 10.0;
            if !is_at_tip
                && across
                    .iter()
                    .any(|left| left * turn >= length && turn != 0.0)
            {
                return Err(TightBend(self.0[0] + sample(index)));
            }

            let outermost = length + (reach * turn.abs()).min(length);
            let chords = (outermost * turn.abs() / (8.0 * sag)).sqrt();
            needed.push(needed[index - 1] + chords.max(turn.abs() / MOST_TURN));
        }

        let total = needed[SAMPLES - 1];
        let count = total.ceil().max(1.0) as usize;
        let corner = |number: usize| {
            let wanted = total * number as f64 / count as f64;
            let next = needed.partition_point(|&sum| sum < wanted);
            let share = (wanted - needed[next - 1]) / (needed[next] - needed[next - 1]);
            self.point((next as f64 - 0.5 + share) / SAMPLES as f64)
        };
        Ok((1..count).map(corner).chain([self.0[3]]).collect())
    }
}
