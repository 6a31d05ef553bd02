use crate::geometry::Fault;
use crate::solid::Shape;

/// A hole or a niche in a wall.
#[derive(Clone, Debug, PartialEq)]
pub struct Opening {
    pub(crate) void: Void,
    /// What messages call the opening, and its GlobalId in IFC.
    pub(crate) id: Option<String>,
}

/// What an [`Opening`] takes out, as it was given.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Void {
    /// A box square to the axis.
    #[non_exhaustive]
    Positioned {
        /// The distance along the axis to its middle.
        center: f64,
        /// Its size along the axis.
        width: f64,
        /// How far its underside is above the base.
        sill: f64,
        /// Its size upward.
        height: f64,
        /// For a niche, the two distances to the left of the axis.
        across: Option<[f64; 2]>,
    },
    /// Any shape.
    Shaped(Box<Shape>),
}

impl Opening {
    /// A box through all layers, square to the axis at distance `center` along it and `sill` above the base.
    /// On an arc its jambs are parallel.
    pub fn rectangle(center: f64, width: f64, sill: f64, height: f64) -> Self {
        Self {
            void: Void::Positioned {
                center,
                width,
                sill,
                height,
                across: None,
            },
            id: None,
        }
    }

    /// As [`rectangle`](Self::rectangle), but only between two distances to the left of the axis.
    pub fn niche(center: f64, width: f64, sill: f64, height: f64, across: [f64; 2]) -> Self {
        Self {
            void: Void::Positioned {
                center,
                width,
                sill,
                height,
                across: Some(across),
            },
            id: None,
        }
    }

    /// Any shape, in the coordinates that the wall is given in.
    pub fn shape(shape: Shape) -> Self {
        Self {
            void: Void::Shaped(Box::new(shape)),
            id: None,
        }
    }

    /// Names the opening, for messages and for IFC.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        Self {
            id: Some(id.into()),
            ..self
        }
    }

    /// The opening's id. From IFC it is the GlobalId.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// What the opening takes out.
    pub fn void(&self) -> &Void {
        &self.void
    }

    /// What a message calls it. `index` is its place in its list.
    pub(crate) fn name(&self, index: usize) -> String {
        match &self.id {
            Some(id) => format!("opening {id:?}"),
            None => format!("openings[{index}]"),
        }
    }

    /// Whether two neighbours in a list are items of one opening.
    #[cfg(any(feature = "export", feature = "ifc"))]
    pub(crate) fn is_one_with(&self, other: &Self) -> bool {
        self.id.is_some() && self.id == other.id
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Fault> {
        match &self.void {
            Void::Positioned {
                center,
                width,
                sill,
                height,
                across,
            } => {
                Fault::bounded("center", &[*center])?;
                Fault::positive("width", *width)?;
                Fault::bounded("sill", &[*sill])?;
                Fault::positive("height", *height)?;
                across.map_or(Ok(()), |across| Fault::bounded("across", &across))
            }
            Void::Shaped(shape) => shape.check(),
        }
    }
}
