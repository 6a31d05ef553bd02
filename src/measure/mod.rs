//! From built solids to figures and sections.

mod measures;
mod quantities;
mod section;
mod trace;

pub(crate) use measures::Measures;
#[cfg(feature = "ifc")]
pub(crate) use quantities::Dimension;
pub use quantities::{LayerQuantities, Quantities};
pub use section::Section;
