//! What an editor asks of a model: edits, undo, saving, and walls that follow surfaces.
#![cfg(feature = "document")]

mod drawing;
mod edits;
mod random_edits;
#[cfg(all(feature = "export", feature = "ifc"))]
mod round_trip;
mod saving;
#[cfg(feature = "export")]
mod streaming;
mod support;
mod surfaces;
mod tools;
