//! Many walls, built together and edited. Nothing here knows of file formats.

mod building;
mod built_model;
mod catalog;
mod edit;
mod error;
mod explicit_joins;
pub(crate) mod georeference;
mod history;
mod imported;
mod joining;
mod patch;
mod query;
#[cfg(feature = "ifc")]
pub(crate) mod rebuild;
mod rejoin;
mod standard;
mod stretch;
mod tools;

pub use building::Building;
pub use built_model::Model;
pub(crate) use catalog::Catalog;
pub use error::EditError;
pub use query::{Cut, Hit, Side};
pub use tools::{Junction, Keep};
