//! Many walls, built together. Nothing here knows of file formats.

mod building;
mod built_model;
mod quantities;
mod section;

pub use building::Building;
pub use built_model::Model;
pub use quantities::{LayerQuantities, Quantities};
pub use section::Section;
