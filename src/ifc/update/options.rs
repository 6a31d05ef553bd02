use crate::geometry::Tolerance;

/// What [`update`](super::update) writes into a file. The default is nothing but the edits of a model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UpdateOptions {
    pub(super) quantities: bool,
    pub(super) layer_parts: bool,
    pub(super) rebuild: bool,
    pub(super) tolerance: Tolerance,
}

impl UpdateOptions {
    /// Gives each wall one set of base quantities, in the file's units, in place of any that it has.
    #[must_use]
    pub fn quantities(self) -> Self {
        Self {
            quantities: true,
            ..self
        }
    }

    /// Gives each layered wall an `IfcBuildingElementPart` for each layer, in place of its body.
    #[must_use]
    pub fn layer_parts(self) -> Self {
        Self {
            layer_parts: true,
            ..self
        }
    }

    /// Joins the walls again, as [`ReadOptions::rebuild`](crate::ifc::ReadOptions::rebuild) does,
    /// and writes the bodies that this changes.
    #[must_use]
    pub fn rebuild(self) -> Self {
        Self {
            rebuild: true,
            ..self
        }
    }

    /// Sets the tolerance that the walls are read and built with.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }
}
