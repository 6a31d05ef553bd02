use std::ops::Range;

use smallvec::SmallVec;

use super::Mark;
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

/// The line on which each band ends, from its right face to its left.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct JoinedEnd {
    marks: Vec<Mark>,
    /// Where each band's marks stop.
    stops: SmallVec<[u32; 6]>,
}

impl JoinedEnd {
    /// Adds the next band's line.
    pub fn push(&mut self, line: impl IntoIterator<Item = Mark>) {
        self.marks.reserve(if self.marks.is_empty() { 12 } else { 0 });
        self.marks.extend(line);
        self.stops.push(self.marks.len() as u32);
    }

    /// The lines of these bands, one after another.
    pub fn line(&self, bands: Range<usize>) -> &[Mark] {
        let start = |band: usize| band.checked_sub(1).map_or(0, |before| self.stops[before] as usize);
        &self.marks[start(bands.start)..start(bands.end)]
    }
}

/// An upright prism that another wall takes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Notch {
    pub outline: Vec<Vec2>,
    /// From where to where, up from the base.
    pub heights: [f64; 2],
}
