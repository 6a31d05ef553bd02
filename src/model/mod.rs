//! Many walls, built together and edited. Nothing here knows of file formats.

mod alone;
mod axis;
mod building;
mod built_model;
mod carrying;
mod catalog;
mod edit;
mod error;
mod explicit_joins;
mod finishing;
mod fixed_solids;
mod following;
pub(crate) mod georeference;
mod history;
mod imported;
mod joinery;
mod joining;
mod members;
mod patch;
mod positioned;
mod query;
#[cfg(feature = "ifc")]
pub(crate) mod rebuild;
mod rejoin;
#[cfg(any(feature = "export", feature = "ifc"))]
mod rooms;
mod standard;
mod stretch;
mod tools;
mod voids;

pub use building::Building;
pub use built_model::Model;
pub(crate) use catalog::Catalog;
pub use error::EditError;
pub(crate) use fixed_solids::member_source;
pub use query::{Cut, Hit};
pub use tools::{Junction, Keep};
