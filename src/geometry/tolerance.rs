use std::ops::RangeInclusive;

use super::{Fault, Problem};

/// Multiples of the tolerance with which a wall is built again if its surface crosses itself. Features about one
/// tolerance apart can be welded in one place and parted in the next; with another they all fall on one side.
pub(crate) const RETRIES: [f64; 8] = [0.5, 1.7, 0.2, 0.03, 0.002, 4.0, 9.0, 20.0];
/// Both of two faces may move by the tolerance, so two things up to this many tolerances apart may become one.
pub(crate) const WELD_REACH: f64 = 2.0;
/// A fast path takes points within this many tolerances of a line as on it: well inside what a cut would weld.
pub(crate) const IN_LINE: f64 = 1.0 / 8.0;
/// A fast path avoids triangles lower than this many tolerances where it has a choice,
pub(crate) const SLIVER: f64 = 0.5;
/// and declines if it needs one lower than this.
pub(crate) const LEAST_HEIGHT: f64 = 1.0 / 8.0;
/// A membrane's area is taken this many tolerances inside its neighbour, clear of the face between them.
pub(crate) const MEMBRANE_INSET: f64 = 4.0;
/// Exporters round a body's points and its layers apart. Within this many metres two figures agree.
pub(crate) const AGREEMENT: f64 = 1e-3;
/// Rounding at survey coordinates stays under this many tolerances, so places that near are one place.
pub(crate) const NOISE: f64 = 1.0 / 64.0;
/// A neck or a border of fewer tolerances than this might be welded shut, so nothing may rely on it.
pub(crate) const NECK: f64 = 8.0;
/// What each of two steps, or of two sides, may use of the tolerance, so that together they stay within it.
pub(crate) const HALF_SHARE: f64 = 0.5;
/// Two faces of a surface are at one height within this many tolerances, so that no cut can tell them apart.
pub(crate) const SAME_HEIGHT: f64 = 0.25;
/// A shape that is put in another form stays within this many tolerances, so that it builds the same solid.
#[cfg(feature = "ifc")]
pub(crate) const FAITHFUL: f64 = 0.1;
/// Points within this many tolerances of a plane were meant to lie in it: only a change of frame set them off.
pub(crate) const FLUSH: f64 = 0.01;
/// Figures within this many tolerances differ by the last digits of their arithmetic alone.
pub(crate) const EXACT: f64 = 1.0 / 1024.0;
/// Several cuts that each weld may leave a crumb of this many tolerances where faces only touch.
pub(crate) const CRUMB: f64 = 10.0;

/// What [`Tolerance::length`] may be: from a nanometre to a centimetre.
const LENGTHS: RangeInclusive<f64> = 1e-9..=1e-2;

/// How finely solids are built, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    pub(crate) length: f64,
    pub(crate) chord: f64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self {
            length: 1e-5,
            chord: 1e-3,
        }
    }
}

impl Tolerance {
    /// Sets the distance under which two faces are one. The default is 0.01 mm.
    #[must_use]
    pub fn with_length(self, length: f64) -> Self {
        Self { length, ..self }
    }

    /// Sets the most that a facet may stray from its arc. The default is 1 mm.
    #[must_use]
    pub fn with_chord(self, chord: f64) -> Self {
        Self { chord, ..self }
    }

    /// The distance under which two faces are one.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The most that a facet may stray from its arc.
    pub fn chord(&self) -> f64 {
        self.chord
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        Fault::unless(
            LENGTHS.contains(&self.length),
            "tolerance.length",
            self.length,
            Problem::OutOfRange,
        )?;
        Fault::positive("tolerance.chord", self.chord)
    }
}
