use super::{Fault, Problem};

/// How finely solids are built, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    pub(crate) length: f64,
    pub(crate) chord: f64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { length: 1e-5, chord: 1e-3 }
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
        Fault::unless((1e-9..=1e-2).contains(&self.length), "tolerance.length", self.length, Problem::OutOfRange)?;
        Fault::positive("tolerance.chord", self.chord)
    }
}
