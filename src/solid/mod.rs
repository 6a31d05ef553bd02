//! Solids: how they are described, cut and turned into meshes. Nothing here knows of walls.
//!
//! A [`Brep`] is a set of edges, each between two flat faces. Every operation keeps each face's edges in closed
//! loops by counting alone, so no rounding can open a solid. Geometry decides only where the edges go.

mod brep;
mod cells;
mod convex;
mod convex_parts;
mod ears;
mod edge_use;
#[cfg(any(feature = "export", feature = "ifc"))]
mod effect;
mod evaluate;
mod fans;
mod glue;
mod holes;
mod import;
mod loft;
pub(crate) mod loops;
mod mend;
mod mesh;
mod meshing;
mod needless;
mod patching;
mod point_index;
mod prismoid;
mod relief;
mod shape;
mod sharing;
mod shells;
mod soundness;
mod split;
mod subtract;
mod sweep;
mod unpinch;
#[cfg(feature = "ifc")]
mod untangle;
mod weld;
mod workpiece;

pub(crate) use brep::{Brep, Face, Label};
pub(crate) use cells::Cell;
pub(crate) use convex::ConvexSection;
pub(crate) use convex_parts::convex_parts;
#[cfg(any(feature = "export", feature = "ifc"))]
pub(crate) use effect::Effect;
pub(crate) use evaluate::{Evaluator, Item, sweep};
pub(crate) use loft::LoftSide;
pub(crate) use mesh::FaceTag;
pub use mesh::{FaceRole, Mesh};
pub(crate) use prismoid::{Prismoid, Ruling, Run, Runs, cap_triangles, side_triangles};
pub(crate) use relief::Relief;
pub(crate) use shape::{Base, FaceSet, check_slant};
pub use shape::{Clip, Polygon, Primitive, Shape, Step};
pub(crate) use sharing::CommonFaces;
pub use soundness::Defect;
pub(crate) use sweep::Triangulator;
#[cfg(feature = "ifc")]
pub(crate) use untangle::untangle;
pub(crate) use workpiece::Workpiece;

/// Stands for no vertex, edge or face.
const NONE: u32 = u32::MAX;
