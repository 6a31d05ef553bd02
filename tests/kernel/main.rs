//! Tests of the kernel through its public interface.

mod bodies;
mod by_hand;
mod errors;
mod floor_plans;
mod joins;
mod properties;
mod queries;
mod random;
mod support;
