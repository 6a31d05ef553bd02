//! What a model adds to a wall with a path or with sweeps, on its way to the build.

use std::sync::Arc;

use crate::geometry::Fault;
use crate::solid::{Brep, Cell};

/// Says that a wall is one line or arc of a path.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Leg {
    /// The id of the wall that it is a leg of. All its legs share this very value.
    pub owner: Arc<str>,
    pub index: usize,
    /// How many legs there are.
    pub count: usize,
    /// How far along the path it starts.
    pub start: f64,
    /// It is a chord of a curve, and so is shaded smooth.
    pub is_facet: bool,
    /// By end: another leg goes on there.
    pub goes_on: [bool; 2],
}

impl Leg {
    pub fn is_kin(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.owner, &other.owner)
    }

    /// Whether the path passes from one of the two straight to the other.
    pub fn is_next_to(&self, other: &Self) -> bool {
        let follows = |first: &Self, second: &Self| {
            first.goes_on[1] && (first.index + 1) % first.count == second.index
        };
        self.is_kin(other) && (follows(self, other) || follows(other, self))
    }
}

/// A wall's sweeps as its junctions leave them, in its own frame. No opening has been cut yet.
#[derive(Debug, Default)]
pub(crate) struct Mouldings {
    /// Each with the index of its sweep.
    pub solids: Vec<(usize, Brep)>,
    pub carving: Carving,
    pub omissions: Vec<String>,
    /// A profile is bad, which fails the wall.
    pub fault: Option<Fault>,
}

/// What the layers of a wall give up to its sweeps.
#[derive(Debug, Default)]
pub(crate) struct Carving {
    /// Bands by their numbers, with the bottom and the top that they are built between. The last for each counts.
    pub heights: Vec<(usize, [f64; 2])>,
    /// What is then cut out of them.
    pub cells: Vec<Cell>,
    /// The layers that no cell cuts.
    pub spared: Vec<usize>,
}

/// They are made from the rest of the wall, so they tell no two walls apart.
impl PartialEq for Mouldings {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
