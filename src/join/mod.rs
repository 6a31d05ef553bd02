//! Junctions, and what each does to its walls' footprints.

mod request;

pub use request::{Join, JoinAt, JoinKind};
