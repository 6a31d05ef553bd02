//! What an IFC file keeps of a wall's gross shape, where its body or its parts do not show that.

use super::{Opening, Part, Wall};
use crate::solid::Shape;

/// Geometry that is only measured, and never built. It is in the coordinates that its wall is given in.
///
/// In a file each piece is an `IfcShapeAspect` that is no part of the wall's boundary, and so no viewer shows it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Uncut {
    /// The plan of the layers beside the whole axis, extruded: one for each layer if they differ in height. It has only
    /// those clips that may cut a face back.
    pub drawn: Vec<Shape>,
    /// Each layer as gross figures count it. There are none if the wall's own shapes can be stripped to that.
    pub gross: Vec<Part>,
    /// The same without the notches in its ends, if it has any.
    pub unjoined: Vec<Part>,
    /// Those that the wall's own shapes have already.
    pub openings: Vec<Opening>,
}

/// The names of the aspects. That of a layer goes on with its place among the layers that have a thickness.
#[cfg(any(feature = "export", feature = "ifc"))]
impl Uncut {
    pub const DRAWN: &str = "Layers as drawn";
    pub const GROSS: &str = "Gross layer ";
    pub const UNJOINED: &str = "Unjoined layer ";

    #[cfg(all(feature = "export", feature = "ifc"))]
    pub fn has_aspect_named(name: &str) -> bool {
        let starts = [Self::DRAWN, Self::GROSS, Self::UNJOINED];
        starts.iter().any(|start| name.starts_with(start))
    }
}

impl Wall {
    /// A wall that is built from its layers needs none, whatever it was read with.
    pub(crate) fn uncut(&self) -> Option<&Uncut> {
        self.uncut.as_deref().filter(|_| !self.is_parametric())
    }
}
