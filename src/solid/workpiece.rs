//! What can be done to a solid, in either of the forms that it may have.

use super::{Brep, Cell, Face};

/// A solid that is being cut. One list of steps thus serves a [`Brep`] and a [`Relief`](super::Relief).
pub(crate) trait Workpiece {
    /// Keeps what lies behind the planes of all `caps`.
    fn trim(&mut self, caps: &[Face], tolerance: f64);

    fn subtract(&mut self, cells: &[Cell], tolerance: f64);

    fn unite(&mut self, cells: &[Cell], tolerance: f64);

    /// Clears away what grazing cuts have left.
    fn mend(&mut self, tolerance: f64);
}

impl Workpiece for Brep {
    fn trim(&mut self, caps: &[Face], tolerance: f64) {
        Self::trim(self, caps.iter().copied(), tolerance);
    }

    fn subtract(&mut self, cells: &[Cell], tolerance: f64) {
        Self::subtract(self, cells, tolerance);
    }

    fn unite(&mut self, cells: &[Cell], tolerance: f64) {
        Self::unite(self, cells, tolerance);
    }

    fn mend(&mut self, tolerance: f64) {
        Self::mend(self, tolerance);
    }
}
