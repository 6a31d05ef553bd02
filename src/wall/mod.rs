//! Walls: their description, and the build of their layer solids. Nothing here knows of files.

mod axis;
mod build;
mod built;
mod description;
mod error;
mod layers;
mod opening;
mod options;
mod part;

pub use axis::Axis;
pub use built::{BuiltWall, Solid, Status};
pub(crate) use description::Note;
pub use description::{Storey, Wall};
pub use error::WallError;
pub use layers::{Direction, Layer, LayerSetUsage, Material};
pub use opening::Opening;
pub(crate) use opening::Void;
pub use options::Options;
pub use part::Part;
