//! What the joins are told of a wall that has been fitted to surfaces.

use std::ops::Range;
use std::sync::Arc;

use crate::geometry::interval::meet;
use crate::solid::Clip;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Fit {
    pub band_clips: Vec<BandClip>,
    /// The bottom and the top. There is none where the surface passes the wall's other end.
    pub sides: [Option<FittedSide>; 2],
}

/// A clip for the layers that keep one offset from a surface.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BandClip {
    /// Counted from the wall's right.
    pub bands: Range<usize>,
    pub clip: Clip,
}

/// All that the height of a top or a bottom depends on. Heights are in the model, and negated for a bottom.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FittedSide {
    pub surface: Arc<str>,
    /// Which of the wall's clips make it.
    pub clips: Range<usize>,
    /// The wall's other end, past which faces count.
    pub floor: f64,
    /// Any floor in this range would have chosen the same faces.
    pub free_floors: [f64; 2],
    /// Where it ends if no face covers it.
    pub nominal: f64,
    /// Ranges along the axis that hold all such places.
    pub uncovered: Vec<[f64; 2]>,
}

impl FittedSide {
    /// Whether another wall is just as high, wherever it overlaps this one in a range along this one's axis.
    pub fn is_level_with(&self, other: &Self, along: [f64; 2]) -> bool {
        let is_covered = || self.uncovered.iter().all(|&range| !meet(range, along));
        self.surface == other.surface
            && meet([other.floor; 2], self.free_floors)
            && (self.nominal == other.nominal || is_covered())
    }
}
