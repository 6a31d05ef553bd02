//! From built solids to figures and sections.
//!
//! Quantities come of one chain, in [`measures`]: the solids as a `Body`, its `Survey` (the run and the faces beside
//! it), the gross `Elevation` along that run, the `Underside`, and the figures.

mod body;
mod centre_line;
mod elevation;
mod faces;
mod gross;
mod layers;
mod legs;
mod limits;
mod measures;
mod openings;
mod parallel;
mod quantities;
mod region;
mod run;
mod section;
mod survey;
mod underside;
mod voids;
mod weight;

#[cfg(any(feature = "export", feature = "ifc"))]
pub(crate) use gross::may_have_holes;
pub(crate) use measures::Scope;
#[cfg(any(feature = "export", feature = "ifc"))]
pub(crate) use quantities::Dimension;
pub use quantities::{LayerQuantities, OpeningQuantities, Quantities};
pub use section::Section;
