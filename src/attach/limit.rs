//! Which end of its height a wall is fitted at.

/// The top or the bottom of a wall.
#[derive(Clone, Copy)]
pub(super) enum WallLimit {
    Bottom,
    Top,
}

impl WallLimit {
    pub const BOTH: [Self; 2] = [Self::Bottom, Self::Top];

    /// Its place in a pair of a bottom and a top.
    pub fn index(self) -> usize {
        self as usize
    }

    /// The factor that turns its heights into those of a top, and back.
    #[inline]
    pub fn up(self) -> f64 {
        match self {
            Self::Bottom => -1.0,
            Self::Top => 1.0,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Bottom => "bottom",
            Self::Top => "top",
        }
    }
}
