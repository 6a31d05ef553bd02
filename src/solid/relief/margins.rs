//! Which distances a relief can be sure of.

use crate::geometry::tolerance::{NOISE, WELD_REACH};

/// ```text
///   0 ─── one place ─── flush ─── in doubt ─── clear ─── two places ───►
/// ```
#[derive(Clone, Copy)]
pub(super) struct Margins {
    pub tolerance: f64,
    pub flush: f64,
    pub clear: f64,
}

impl Margins {
    #[inline]
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            flush: NOISE * tolerance,
            clear: WELD_REACH * tolerance,
        }
    }

    /// Those for a difference that is `steepness` times the distance that it stands for.
    #[inline]
    pub fn steepened(self, steepness: f64) -> Self {
        Self {
            clear: self.clear * steepness,
            ..self
        }
    }

    /// Zero for a distance that is only rounding, and `None` for one in doubt.
    #[inline]
    pub fn snap(&self, distance: f64) -> Option<f64> {
        if distance.abs() >= self.clear {
            Some(distance)
        } else {
            (distance.abs() <= self.flush).then_some(0.0)
        }
    }
}
