use crate::geometry::interval::widened;
use crate::geometry::{Fault, Profile};
use crate::solid::Shape;

/// A hole or a niche in a wall.
#[derive(Clone, Debug, PartialEq)]
pub struct Opening {
    pub(crate) void: Void,
    /// What messages call the opening, and its GlobalId in IFC.
    pub(crate) id: Option<String>,
    pub(crate) is_radial: bool,
    pub(crate) wrap_to: Option<[f64; 2]>,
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
    /// A profile in the wall's elevation, square to the axis.
    #[non_exhaustive]
    Outlined {
        /// The distance along the axis from which the outline's x is measured.
        center: f64,
        /// The height above the base from which its y is.
        sill: f64,
        /// The area that is cut.
        outline: Box<Profile>,
        /// For a niche, the two distances to the left of the axis.
        across: Option<[f64; 2]>,
    },
}

impl Opening {
    /// A box through all layers, square to the axis at distance `center` along it and `sill` above the base.
    /// On an arc its jambs are parallel.
    pub fn rectangle(center: f64, width: f64, sill: f64, height: f64) -> Self {
        Self::of(Void::Positioned {
            center,
            width,
            sill,
            height,
            across: None,
        })
    }

    /// As [`rectangle`](Self::rectangle), but only between two distances to the left of the axis.
    pub fn niche(center: f64, width: f64, sill: f64, height: f64, across: [f64; 2]) -> Self {
        Self::rectangle(center, width, sill, height).with_across(across)
    }

    /// A profile in the wall's elevation, along the axis from `center` and up from `sill`.
    /// It goes through any thickness, and moves with its wall.
    pub fn outline(center: f64, sill: f64, outline: Profile) -> Self {
        Self::of(Void::Outlined {
            center,
            sill,
            outline: Box::new(outline),
            across: None,
        })
    }

    /// Any shape, in the coordinates that the wall is given in.
    pub fn shape(shape: Shape) -> Self {
        Self::of(Void::Shaped(Box::new(shape)))
    }

    fn of(void: Void) -> Self {
        Self {
            void,
            id: None,
            is_radial: false,
            wrap_to: None,
        }
    }

    /// Makes a niche of a rectangle or an outline: it cuts only between two distances to the left of the axis.
    #[must_use]
    pub fn with_across(mut self, range: [f64; 2]) -> Self {
        if let Some(place) = self.place_mut() {
            *place.across = Some(range);
        }
        self
    }

    /// Measures a rectangle or an outline along the axis, with jambs square to that and a back that follows it.
    #[must_use]
    pub fn radial(self) -> Self {
        Self {
            is_radial: true,
            ..self
        }
    }

    /// Says between which distances to the left of the axis its frame stands. Finishes line the reveal up to there.
    #[must_use]
    pub fn with_wrap_to(self, frame: [f64; 2]) -> Self {
        Self {
            wrap_to: Some(frame),
            ..self
        }
    }

    /// Whether it is [`radial`](Self::radial).
    pub fn is_radial(&self) -> bool {
        self.is_radial
    }

    /// Where its [frame](Self::with_wrap_to) stands.
    pub fn wrap_to(&self) -> Option<[f64; 2]> {
        self.wrap_to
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
    pub(crate) fn is_one_with(&self, other: &Self) -> bool {
        self.id.is_some() && self.id == other.id
    }

    /// The box around an opening by position.
    #[inline]
    pub(crate) fn extent(&self) -> Option<OpeningBox> {
        match &self.void {
            &Void::Positioned {
                center,
                width,
                sill,
                height,
                across,
            } => Some(OpeningBox {
                center,
                along: widened([0.0; 2], width / 2.0),
                heights: [sill, sill + height],
                across,
            }),
            Void::Outlined {
                center,
                sill,
                outline,
                across,
            } => {
                let [along, heights] = outline.ranges();
                Some(OpeningBox {
                    center: *center,
                    along,
                    heights: heights.map(|up| sill + up),
                    across: *across,
                })
            }
            Void::Shaped(_) => None,
        }
    }

    /// `None` for one that is given by its shape.
    pub(crate) fn place_mut(&mut self) -> Option<OpeningPlace<'_>> {
        match &mut self.void {
            Void::Positioned {
                center,
                sill,
                across,
                ..
            }
            | Void::Outlined {
                center,
                sill,
                across,
                ..
            } => Some(OpeningPlace {
                center,
                sill,
                across,
            }),
            Void::Shaped(_) => None,
        }
    }

    /// The same opening in a wall of this length that runs the other way.
    pub(crate) fn reverse(&mut self, length: f64) {
        // Left and right change places. Subtracting from zero never gives -0.
        let mirror = |[from, to]: [f64; 2]| [0.0 - to, 0.0 - from];
        self.wrap_to = self.wrap_to.map(mirror);
        if let Void::Outlined { outline, .. } = &mut self.void {
            **outline = outline.mirrored(0.0);
        }
        if let Some(place) = self.place_mut() {
            *place.center = length - *place.center;
            *place.across = place.across.map(mirror);
        }
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Fault> {
        if let Some(frame) = &self.wrap_to {
            Fault::bounded("wrap_to", frame)?;
        }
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
            Void::Outlined {
                center,
                sill,
                outline,
                across,
            } => {
                Fault::bounded("center", &[*center])?;
                Fault::bounded("sill", &[*sill])?;
                outline.check("outline")?;
                across.map_or(Ok(()), |across| Fault::bounded("across", &across))
            }
        }
    }
}

/// An upright box, square to the axis at one place.
#[derive(Clone, Copy)]
pub(crate) struct OpeningBox {
    pub center: f64,
    /// From `center`.
    pub along: [f64; 2],
    /// `None` goes through the wall.
    pub across: Option<[f64; 2]>,
    pub heights: [f64; 2],
}

impl OpeningBox {
    /// From the start of the axis.
    pub fn range(&self) -> [f64; 2] {
        self.along.map(|along| self.center + along)
    }
}

/// What rectangles and outlines have in common.
pub(crate) struct OpeningPlace<'a> {
    pub center: &'a mut f64,
    pub sill: &'a mut f64,
    pub across: &'a mut Option<[f64; 2]>,
}
