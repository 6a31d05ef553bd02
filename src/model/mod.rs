//! Many walls, built together. Nothing here knows of file formats.

mod building;
mod built_model;
mod edit;
mod quantities;
mod query;
mod section;

pub use building::Building;
pub use built_model::Model;
#[cfg(feature = "ifc")]
pub(crate) use quantities::Dimension;
pub use quantities::{LayerQuantities, Quantities};
pub use query::Hit;
pub use section::Section;
