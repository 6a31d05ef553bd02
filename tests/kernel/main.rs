//! Tests of the kernel through its public interface.

mod bodies;
mod by_hand;
mod errors;
mod properties;
mod random;
mod support;
