use crate::geometry::Tolerance;

/// How an IFC file is read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    pub(super) tolerance: Tolerance,
    pub(super) rebuild: bool,
}

impl ReadOptions {
    /// Sets the tolerance. Ellipses, splines and free-form solids are cut into facets as they are read.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// Describes each standard wall by its axis, layers and depth and not by its stored body,
    /// and joins the walls again as the file's path connections say.
    #[must_use]
    pub fn rebuild(self) -> Self {
        Self {
            rebuild: true,
            ..self
        }
    }

    /// The tolerance. Build with the same one.
    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }
}
