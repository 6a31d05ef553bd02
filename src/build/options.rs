use crate::geometry::Tolerance;

/// How walls are built.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub(crate) tolerance: Tolerance,
    pub(crate) whole: bool,
    pub(crate) surface: bool,
    /// Turns the fast paths off, so that tests can hold them to the general one.
    pub(crate) general_only: bool,
    /// Lines the openings, and leaves their cutting to the reader of a file. It needs `general_only`.
    pub(crate) leaves_openings_filled: bool,
}

impl Options {
    /// Sets the tolerance.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// Gives one solid for each wall, with no faces between its layers or parts.
    #[must_use]
    pub fn whole(self) -> Self {
        Self {
            whole: true,
            ..self
        }
    }

    /// Gives each wall's middle surface, with its clips and openings, as one open mesh in place of its solids.
    #[must_use]
    pub fn surface(self) -> Self {
        Self {
            surface: true,
            ..self
        }
    }

    /// The tolerance.
    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }
}
