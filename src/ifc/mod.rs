//! Reads the walls of an IFC file.

mod error;
mod options;

pub use error::ReadError;
pub use options::ReadOptions;

use crate::model::Building;

/// Reads the walls of an IFC or ifcZIP file.
pub fn read(_bytes: &[u8], _options: &ReadOptions) -> Result<Building, ReadError> {
    Err(ReadError::new("IFC is not read yet"))
}
