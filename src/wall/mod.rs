//! The description of a wall: plain data. Nothing here knows of files or of solids' meshes.

mod axis;
mod description;
mod error;
mod layers;
mod opening;
mod part;
mod validation;

pub use axis::Axis;
pub(crate) use description::Note;
pub use description::{Storey, Wall};
pub(crate) use error::Cause;
pub use error::WallError;
pub use layers::{Direction, Layer, LayerSetUsage, Material};
pub use opening::Opening;
pub(crate) use opening::Void;
pub use part::Part;
