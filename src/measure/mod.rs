//! From built solids to figures and sections.
//!
//! Each figure is measured on the wall's solids, on its *middle surface* or on its underside. Gross figures are those
//! of the same wall [`stripped`] of its openings and of what tees take. Where these surfaces lie is either
//!
//! - [`known`], if the wall is its layers along its axis, from a document or from a file, or
//! - [`inferred`] from the body's own faces, if it is free-form.

mod body;
mod faces;
mod height;
mod inferred;
mod known;
mod layers;
mod legs;
mod limits;
mod measures;
mod middle;
mod openings;
mod quantities;
mod region;
mod run;
mod section;
pub(crate) mod stripped;
mod unrolled;
mod weight;

#[cfg(feature = "export")]
pub(crate) use known::{is_known, layers_have_one_height, narrowing_clips};
pub(crate) use measures::Scope;
#[cfg(any(feature = "export", feature = "ifc"))]
pub(crate) use quantities::Dimension;
pub use quantities::{LayerQuantities, OpeningQuantities, Quantities};
pub use section::Section;
#[cfg(any(feature = "export", feature = "ifc"))]
pub(crate) use stripped::may_have_holes;
