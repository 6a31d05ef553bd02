use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{EndLine, Mark};
use crate::geometry::Vec2;

/// What its junctions do to a wall, in the wall's own frame.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Trim {
    /// The start and the end. A free end has none.
    pub ends: [Option<JoinedEnd>; 2],
    pub notches: Vec<Notch>,
    /// Joins that were asked for and not made.
    pub omissions: Vec<String>,
}

impl Trim {
    pub const NONE: &Self = &Self { ends: [None, None], notches: Vec::new(), omissions: Vec::new() };
}

/// The line on which each band ends, from its right face to its left. Clones share their marks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct JoinedEnd {
    marks: Arc<[Mark]>,
    stops: Stops,
}

/// Where each band's marks stop.
type Stops = SmallVec<[u32; 4]>;

impl JoinedEnd {
    /// `draw` adds the marks of each band's line in turn.
    #[inline]
    pub fn new(bands: usize, mut draw: impl FnMut(usize, &mut EndLine)) -> Self {
        let (mut marks, mut stops) = (EndLine::new(), Stops::new());
        for band in 0..bands {
            draw(band, &mut marks);
            stops.push(marks.len() as u32);
        }
        Self { marks: marks[..].into(), stops }
    }

    /// The lines of these bands, one after another.
    #[inline]
    pub fn line(&self, bands: Range<usize>) -> &[Mark] {
        let start = |band: usize| band.checked_sub(1).map_or(0, |before| self.stops[before] as usize);
        &self.marks[start(bands.start)..start(bands.end)]
    }
}

/// A polygon in plan.
pub(crate) type Outline = SmallVec<[Vec2; 4]>;

/// An upright prism that another wall takes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Notch {
    pub outline: Outline,
    /// From where to where, up from the base.
    pub heights: [f64; 2],
}
