//! Many walls, built together. Nothing here knows of file formats.

mod building;
mod built_model;
mod edit;
pub(crate) mod georeference;
mod query;

pub use building::Building;
pub use built_model::Model;
pub use query::Hit;
