//! Solids whose edges all run straight from one plane of constant y to another, cut and meshed in two dimensions.
//!
//! An [`Elevation`] is such a solid seen along y. Each of its corners is an edge of the solid, so each coordinate is a
//! [`Pair`]. All is linear in y, and a decision that comes out the same on both planes holds everywhere between.
//! Where the two disagree, or the outline would touch itself, an operation declines with `None`.

mod outline;
mod overlay;
mod pair;
mod slices;
mod step;
mod subtract;
mod triangulate;

pub(crate) use outline::{Elevation, OutlineCorner, OutlineSide};
pub(crate) use pair::{Line, Pair, Point};
pub(crate) use slices::{Placement, slices};
pub(crate) use step::{Stepping, stepped};
pub(crate) use subtract::{Extent, Subtraction};

/// Stands for no corner.
const NONE: u32 = u32::MAX;
