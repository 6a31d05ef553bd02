//! The description of a wall: plain data. Nothing here knows of files or of solids' meshes.

mod axis;
mod description;
mod error;
mod layers;
mod note;
mod opening;
mod part;
mod storey;
mod surface;
mod validation;

pub use axis::Axis;
pub(crate) use description::BandClip;
pub use description::Wall;
pub(crate) use error::Cause;
pub use error::WallError;
pub use layers::{Direction, Layer, LayerSetUsage, Material};
pub use note::Note;
pub use opening::{Opening, Void};
pub use part::Part;
pub use storey::Storey;
pub(crate) use surface::Surfaces;
pub use surface::{Surface, SurfaceError};
