//! A wall geometry kernel: one closed solid per material layer.

#[cfg(feature = "document")]
pub mod document;
#[cfg(feature = "export")]
pub mod export;
mod geometry;
#[cfg(feature = "ifc")]
pub mod ifc;
#[cfg(all(feature = "document", feature = "ifc"))]
mod input;
mod join;
mod model;
mod parallel;
mod solid;
#[cfg(any(feature = "document", feature = "ifc"))]
mod text;
mod wall;

pub use geometry::{Bounds, Corner, Frame, Problem, Profile, Tolerance};
#[cfg(all(feature = "document", feature = "ifc"))]
pub use input::InputError;
pub use join::{Join, JoinAt, JoinKind};
/// The version of parry that [`Solid::to_trimesh`] is for.
pub use parry3d_f64;

pub use model::{Building, Hit, LayerQuantities, Model, Quantities, Section};
pub use solid::{Clip, Defect, FaceRole, Mesh, Shape};
pub use wall::{
    Axis, BuiltWall, Direction, Layer, LayerSetUsage, Material, Opening, Options, Part, Solid, Status, Storey, Wall,
    WallError,
};
