//! From the sweeps of walls that are joined to their [`Mouldings`](crate::wall::Mouldings).
//!
//! 1. Each sweep finds its **twin** at each end, or else the wall that it runs into (`ends`).
//! 2. It is made long, and cut on those mitres and by its wall's clips. That is its **length** (`length`).
//! 3. What outranks it is subtracted: later sweeps of its wall, the layers of others, and their lengths (`stage`).
//! 4. The layers of its own wall give way to it (`carving`).
//!
//! Invariant: of two lengths that overlap, exactly one gives way, and both walls agree on which.

mod carving;
mod ends;
mod length;
mod stage;
#[cfg(test)]
mod tests;

pub(crate) use stage::Moulder;

use crate::geometry::Bounds;
use crate::join::{JoinAt, Trim};
use crate::wall::{Surfaces, Wall};

/// A plain wall, or one leg of a path.
#[derive(Clone, Copy)]
pub(crate) struct Carrier<'a> {
    pub described: &'a Wall,
    /// As its layers are built.
    pub fitted: &'a Wall,
    pub trim: &'a Trim,
}

/// What this stage asks of a model. Carriers are known by their numbers, which are in the order of the walls.
pub(crate) trait Site: Sync {
    fn carrier(&self, number: usize) -> Option<Carrier<'_>>;

    /// Each carrier that one joins, with the places on both.
    fn junctions(&self, number: usize) -> Vec<(usize, [JoinAt; 2])>;

    /// In order, the carriers that one must not overlap, and that may reach into a box of the model.
    fn rivals(&self, number: usize, bounds: &Bounds) -> Vec<usize>;

    fn surfaces(&self) -> &Surfaces;
}
