//! From a wall's description to its [`Layout`]: where each layer lies in plan, over which heights.

mod alignment;
mod layout;
mod outline;
mod trim;

pub(crate) use alignment::{Alignment, Bend, Station};
pub(crate) use layout::{Band, Bands, Layout, span};
pub(crate) use outline::EndLine;
pub(crate) use trim::{Infill, JoinedEnd, Notch, Outline, Trim};
