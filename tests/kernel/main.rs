//! Tests of the kernel through its public interface.

mod bodies;
mod combinations;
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
mod support;
mod wrapping;
