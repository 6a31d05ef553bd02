//! Confirms that a wall which was written reads back as it was meant.

use crate::build::BuiltWall;

/// The volume that a written wall must have when it is read again.
#[derive(Clone, Copy)]
pub(super) struct ExpectedVolume {
    volume: f64,
    /// By how much it may miss that: its whole surface may have moved by the tolerance.
    slack: f64,
}

impl ExpectedVolume {
    pub fn of(built: &BuiltWall, tolerance: f64) -> Self {
        let area: f64 = built.solids().iter().map(|solid| solid.mesh().area()).sum();
        Self {
            volume: built.volume(),
            slack: area * tolerance,
        }
    }

    pub fn is_missed_by(self, built: &BuiltWall) -> bool {
        (built.volume() - self.volume).abs() > self.slack
    }
}
