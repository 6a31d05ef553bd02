//! Openings that stand for what a join has taken from a wall, where no clip in an IFC file can.

use super::Opening;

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
