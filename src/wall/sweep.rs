use super::Material;
use crate::geometry::{Fault, Problem, Profile};

/// The most corners that the profile of one sweep may have.
const MOST_CORNERS: usize = 1_000;

/// A profile that runs the length of a wall: a plinth, a coping, a skirting or a groove.
///
/// The profile lies in the wall's section. Its x is the distance to the left of the axis, and its y the height above
/// the base. It takes its volume from the layers and from earlier sweeps.
///
/// ```
/// use wythe::{Axis, Layer, Profile, Sweep, Wall};
///
/// let skirting = Sweep::new(Profile::rectangle([0.2, 0.0], [0.22, 0.1]), "Oak");
/// let wall = Wall::new("hall", Axis::line([0.0, 0.0], [4.0, 0.0]), [Layer::new("Block", 0.2)], 3.0);
/// let built = wall.with_sweep(skirting).build()?;
/// assert_eq!(built.solids()[1].sweep(), Some(0));
/// assert!((built.volume() - 2.408).abs() < 1e-9);
/// # Ok::<(), wythe::WallError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub(crate) profile: Profile,
    pub(crate) material: Option<Material>,
    pub(crate) is_from_top: bool,
}

impl Sweep {
    /// A sweep that gets a solid of its own.
    pub fn new(profile: Profile, material: impl Into<Material>) -> Self {
        Self {
            material: Some(material.into()),
            ..Self::groove(profile)
        }
    }

    /// A sweep that only takes away.
    pub fn groove(profile: Profile) -> Self {
        Self {
            profile,
            material: None,
            is_from_top: false,
        }
    }

    /// Measures the profile's heights from the wall's base plus its height.
    #[must_use]
    pub fn at_top(self) -> Self {
        Self {
            is_from_top: true,
            ..self
        }
    }

    /// The area in the wall's section.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// What it is made of. A groove has nothing.
    pub fn material(&self) -> Option<&Material> {
        self.material.as_ref()
    }

    /// Whether it is measured [from the top](Self::at_top).
    pub fn is_at_top(&self) -> bool {
        self.is_from_top
    }

    /// Mirrored about the upright line at `pivot` to the left of the axis.
    pub(crate) fn mirrored(&self, pivot: f64) -> Self {
        Self {
            profile: self.profile.mirrored(pivot),
            ..self.clone()
        }
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        let corners = self.profile.rings().map(<[_]>::len).sum::<usize>();
        let is_small = corners <= MOST_CORNERS;
        Fault::unless(is_small, "profile.corners", corners, Problem::TooComplex)?;
        self.profile.check("profile")
    }
}
