//! Walls: their description, and the build of their layer solids. Nothing here knows of files.

mod axis;
mod bodies;
mod build;
mod built;
mod cuts;
mod description;
mod error;
mod footprint;
#[cfg(feature = "ifc")]
mod inspection;
mod layered;
mod layers;
mod measures;
mod opening;
mod options;
mod part;
mod setting;
mod slicing;
mod spans;
mod strip;
mod surface;
#[cfg(test)]
mod tests;
mod trace;
mod track;
mod trim;
mod wrap;

pub use axis::Axis;
pub use built::{BuiltWall, Solid, Status};
pub(crate) use description::Note;
pub use description::{Storey, Wall};
pub use error::WallError;
pub(crate) use footprint::EndLine;
pub use layers::{Direction, Layer, LayerSetUsage, Material};
pub(crate) use measures::Measures;
pub use opening::Opening;
pub(crate) use opening::Void;
pub use options::Options;
pub use part::Part;
pub(crate) use setting::{Band, Bands, Setting, span};
pub(crate) use track::{Mark, Track};
pub(crate) use trim::{JoinedEnd, Notch, Outline, Trim};
