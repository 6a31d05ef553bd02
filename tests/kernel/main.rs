//! Tests of the kernel through its public interface.

mod bodies;
mod combinations;
mod details;
mod errors;
mod floor_plans;
mod houses;
mod joins;
mod junctions;
mod known_answers;
mod properties;
mod quantities;
mod queries;
mod random;
#[cfg(feature = "export")]
mod rooms;
mod support;
mod wrapping;
