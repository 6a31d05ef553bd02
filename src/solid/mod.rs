//! Solids: how they are described, cut and turned into meshes. Nothing here knows of walls.

mod mesh;
mod shape;
mod soundness;

pub(crate) use mesh::FaceTag;
pub use mesh::{FaceRole, Mesh};
pub(crate) use shape::{Base, FaceSet, Polygon, Step, check_slant};
pub use shape::{Clip, Shape};
pub use soundness::Defect;
