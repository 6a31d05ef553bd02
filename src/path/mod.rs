//! From a wall along a path to its legs: plain walls, each on one line or arc.
//!
//! The legs are joined and built as any walls are, and `build` then welds their solids into one for each layer.

mod chords;
mod curve;
mod legs;
mod openings;

pub(crate) use chords::Chord;
pub(crate) use legs::Segment;
