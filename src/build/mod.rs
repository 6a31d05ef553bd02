//! From a wall's layout and trim to its [`BuiltWall`]: one closed solid for each layer.
//!
//! Each step reads a [`Setout`], tells an [`Evaluator`](crate::solid::Evaluator) what it left out, and hands what it
//! makes to [`Solids`].
//!
//! Invariant: in a wall that is `ok`, each edge of a closed solid has exactly two triangles, wound opposite ways.

mod along_path;
mod arc;
mod arc_face;
pub(crate) mod bodies;
mod borders;
mod built;
mod columns;
pub(crate) mod cuts;
mod drawings;
mod elevations;
mod extrusion;
mod facets;
#[cfg(feature = "ifc")]
mod inspection;
mod layered;
mod legs;
mod misses;
mod mouldings;
pub(crate) mod openings;
mod options;
mod path;
mod setout;
pub(crate) mod slicing;
mod solids;
mod strip;
pub(crate) mod surface;
mod tally;
#[cfg(test)]
mod tests;
mod trapezoids;
mod voids;
mod wall;
mod welding;
mod wrap;

pub use built::{BuiltWall, Solid, Status};
pub use options::Options;
use path::Path;
pub(crate) use setout::Setout;
use solids::{Identity, Solids};
