//! The tools of a wall editor: move, split, merge, reverse, flip and retype.
//!
//! Each takes the walls that it concerns as [drafts](draft), works on those in the model's plan, and then puts them
//! back as one step. Until then the model is not touched, so a refusal leaves nothing behind.

mod draft;
mod junctions;
mod merging;
mod moving;
mod paths;
mod sides;
mod splitting;

pub use junctions::Junction;
pub use sides::Keep;

use super::EditError;
use crate::geometry::Fault;
use crate::join::SNAP;

/// The ids of the walls that were rebuilt.
type Outcome = Result<Vec<String>, EditError>;

/// Refuses numbers that no wall could have.
fn check_numbers(id: &str, name: &'static str, numbers: &[f64]) -> Result<(), EditError> {
    Fault::bounded(name, numbers).map_err(|fault| EditError::refusal(id, fault.to_string()))
}
