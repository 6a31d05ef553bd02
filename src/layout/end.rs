//! The two ends of a wall.

use std::ops::{Index, IndexMut};

/// An end of a wall's axis. It indexes a pair that holds the start's value, then the end's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::enum_variant_names, reason = "an axis has a start and an end")]
pub(crate) enum End {
    Start,
    End,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Start, Self::End];

    /// The way along the axis that leads out of the wall there: -1 or 1.
    #[inline]
    pub fn outward(self) -> f64 {
        [-1.0, 1.0][self]
    }

    #[inline]
    pub fn opposite(self) -> Self {
        [Self::End, Self::Start][self]
    }
}

impl<T> Index<End> for [T; 2] {
    type Output = T;

    #[inline]
    fn index(&self, end: End) -> &T {
        &self[end as usize]
    }
}

impl<T> IndexMut<End> for [T; 2] {
    #[inline]
    fn index_mut(&mut self, end: End) -> &mut T {
        &mut self[end as usize]
    }
}
