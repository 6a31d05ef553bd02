//! From a wall's layout and trim to its [`BuiltWall`]: one closed solid for each layer.

pub(crate) mod bodies;
pub(crate) mod builder;
mod built;
pub(crate) mod cuts;
#[cfg(feature = "ifc")]
mod inspection;
mod layered;
mod options;
pub(crate) mod slicing;
mod spans;
mod strip;
mod surface;
#[cfg(test)]
mod tests;
mod wrap;

pub use built::{BuiltWall, Solid, Status};
pub use options::Options;
