//! From a wall's finished footprint to its [`BuiltWall`]: one closed solid for each layer.
//!
//! Each step reads a [`Setout`], tells an [`Evaluator`](crate::solid::Evaluator) what it left out, and hands what it
//! makes to [`Solids`].
//!
//! Invariant: in a wall that is `ok`, each edge of a closed solid has exactly two triangles, wound opposite ways.

mod along_path;
mod arc;
mod arc_face;
mod arc_roof;
mod blank;
pub(crate) mod blocks;
mod bodies;
mod borders;
mod built;
mod claims;
mod columns;
mod convex;
pub(crate) mod cuts;
mod elevations;
pub(crate) mod extrusion;
mod facets;
mod fitting;
#[cfg(feature = "ifc")]
mod inspection;
mod layered;
mod legs;
mod linings;
mod misses;
mod mouldings;
pub(crate) mod openings;
mod options;
mod path;
mod ribbons;
mod setout;
pub(crate) mod slicing;
mod solids;
mod standard_body;
mod strip;
pub(crate) mod surface;
mod tally;
#[cfg(test)]
mod tests;
mod uncut_body;
mod wall;
mod welding;
mod wrap;

pub use built::{BuiltWall, Solid, Status};
pub(crate) use layered::without_openings;
pub use options::Options;
use path::BuildPath;
pub(crate) use setout::{SIDE_COSINE, Setout};
use solids::{Identity, Solids};
