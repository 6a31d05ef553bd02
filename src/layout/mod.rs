//! From a wall's description to its [`Layout`]: its own frame, its axis in that frame, and where its layers lie
//! beside the axis. Nothing here knows of other walls.

mod alignment;
mod bands;
mod outline;
pub(crate) mod stored_plan;
mod track;

pub(crate) use alignment::{Alignment, Bend, Station};
pub(crate) use bands::{Band, Bands, Layout, span};
pub(crate) use outline::{EndLine, Outline};
pub(crate) use track::Track;
