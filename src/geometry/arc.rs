use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::{Fault, Problem, Vec2, left_of};

/// The most facets that one arc may get.
const MOST_FACETS: f64 = 20_000.0;

/// A count of facets that passes a whole number by less than this does so by rounding, and gains no facet.
const COUNT_ROUNDING: f64 = 1e-9;

/// Part of a circle, run from `start_angle` through `sweep`, which is positive anticlockwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CircularArc {
    pub centre: Vec2,
    pub radius: f64,
    pub start_angle: f64,
    pub sweep: f64,
}

impl CircularArc {
    /// The arc between two points with this bulge, which must not be zero.
    pub fn from_bulge(from: Vec2, to: Vec2, bulge: f64) -> Self {
        let centre =
            (from + to) / 2.0 + left_of(to - from) * ((1.0 - bulge * bulge) / (4.0 * bulge));
        let spoke = from - centre;
        Self {
            centre,
            radius: spoke.norm(),
            start_angle: spoke.y.atan2(spoke.x),
            sweep: 4.0 * bulge.atan(),
        }
    }

    /// The bulge of the arc through three points: zero if they are in line and in order.
    #[cfg(any(feature = "export", feature = "ifc"))]
    pub fn bulge_through(from: Vec2, through: Vec2, to: Vec2) -> f64 {
        let first = through - from;
        let second = to - through;

        // By the inscribed angle theorem, the two chords turn by half of the sweep.
        let turn = first.perp(&second).atan2(first.dot(&second));
        (turn / 2.0).tan()
    }

    pub fn point_at(&self, angle: f64) -> Vec2 {
        let (sin, cos) = angle.sin_cos();
        self.centre + Vec2::new(cos, sin) * self.radius
    }

    /// The points between its ends at which it heads along x or y.
    pub fn extremes(self) -> impl Iterator<Item = Vec2> {
        let ends = [self.start_angle, self.start_angle + self.sweep];
        let [first, last] = super::range_of(ends.map(|angle| angle / FRAC_PI_2));
        let quarters = first.ceil() as i32..=last.floor() as i32;
        quarters.map(move |quarter| self.point_at(f64::from(quarter) * FRAC_PI_2))
    }

    /// How many equal facets keep within `chord` of an arc.
    pub fn facets(radius: f64, sweep: f64, chord: f64) -> Result<usize, Fault> {
        // A chord over an angle a sags by 2r sin²(a/4). However small the circle, it gets eight facets.
        let sine = (chord / (2.0 * radius)).min(1.0).sqrt();
        let widest = (4.0 * sine.asin()).min(FRAC_PI_4);

        let count = (sweep.abs() / widest - COUNT_ROUNDING).ceil().max(1.0);
        Fault::unless(
            count <= MOST_FACETS,
            "facets per arc",
            count,
            Problem::TooComplex,
        )?;
        Ok(count as usize)
    }
}
