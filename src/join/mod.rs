//! Junctions, and what each does to its walls' footprints.
//!
//! Each step reads only a wall's neighbourhood, which is what lets one wall change without the rest being redone:
//! contacts between pairs of axes, then each wall's own ends, then the notches that its neighbours take from it.

mod contact;
mod corner;
mod crossing;
mod crowding;
mod explicit;
mod joinery;
mod member;
mod node;
mod notches;
mod request;
mod stacking;
mod step;
mod tee;

pub(crate) use joinery::Joinery;
pub use request::{Join, JoinAt, JoinKind};
