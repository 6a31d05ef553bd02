//! The description of a wall: plain data. Nothing here knows of files or of solids' meshes.

mod axis;
mod description;
mod error;
mod facet;
mod fit;
mod joint;
mod layers;
mod lowered;
mod note;
mod opening;
mod part;
mod path;
mod stack;
mod storey;
mod surface;
mod sweep;
mod validation;

pub use axis::Axis;
pub use description::Wall;
pub(crate) use error::Cause;
pub use error::WallError;
pub(crate) use facet::Facet;
pub(crate) use fit::{BandClip, Fit, FittedSide};
pub(crate) use joint::Joint;
pub use layers::{Direction, Layer, LayerSetUsage, Material};
pub(crate) use lowered::{Carving, Leg, Mouldings};
pub use note::Note;
pub(crate) use opening::OpeningBox;
pub use opening::{Opening, Void};
pub use part::Part;
pub use path::{PathPoint, WallPath};
pub use storey::Storey;
pub(crate) use surface::Surfaces;
pub use surface::{Surface, SurfaceError};
pub use sweep::Sweep;
