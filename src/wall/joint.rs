//! How an IFC file tells what a join has taken from a wall, and which of its parts are sweeps. IFC has no term for either.

use super::{Opening, Part};
use crate::geometry::Vec2;
use crate::solid::Clip;

/// How the name of a part starts that was written for a sweep.
const SWEEP: &str = "Wall sweep";

/// An opening is known for one by the start of its id, which is its name in a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Joint {
    /// It gives the wall's end its shape, so gross figures are without it too.
    End,
    /// A neighbour fills it.
    Notch,
}

impl Joint {
    pub fn name(self) -> &'static str {
        match self {
            Self::End => "Joined end",
            Self::Notch => "Joined notch",
        }
    }

    pub fn named_in(id: &str) -> Option<Self> {
        let mut kinds = [Self::End, Self::Notch].into_iter();
        kinds.find(|kind| id.starts_with(kind.name()))
    }
}

impl Opening {
    pub(crate) fn joint(&self) -> Option<Joint> {
        Joint::named_in(self.id()?).filter(|_| self.extent().is_none())
    }
}

impl Clip {
    /// Whether it is what a tee takes: all that lies within a boundary, over a level plane that is under `bottom`.
    pub(crate) fn is_notch_under(&self, bottom: f64) -> bool {
        let is_upward = self.normal.xy() == Vec2::zeros() && self.normal.z > 0.0;
        let runs_upward = self.boundary().is_some_and(|(_, frame)| frame.is_level());
        runs_upward && is_upward && self.point.z < bottom
    }
}

impl Part {
    #[cfg(feature = "export")]
    pub(crate) fn name_of_sweep(index: usize) -> String {
        format!("{SWEEP} {index}")
    }

    pub(crate) fn is_sweep(&self) -> bool {
        self.name().is_some_and(|name| name.starts_with(SWEEP))
    }
}
