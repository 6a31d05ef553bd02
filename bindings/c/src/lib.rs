//! The C interface of Wythe. `include/wythe.h` is generated from this crate, and states the rules for callers.

mod build;
mod edit;
mod error;
mod model;
mod pointers;
mod query;
mod results;
mod threads;
mod wall;

use std::ffi::c_char;

pub use build::{WytheOptions, wythe_build_bytes, wythe_build_file, wythe_build_walls};
pub use edit::{wythe_model_remove_wall, wythe_model_set_walls};
pub use error::{WytheResult, wythe_last_error};
pub use model::{
    WytheModel, WytheModelInfo, wythe_model_free, wythe_model_info, wythe_model_save, wythe_model_solid,
    wythe_model_wall,
};
pub use query::{WytheHit, WytheQuantities, wythe_model_pick, wythe_model_quantities};
pub use results::{WytheBuiltWall, WytheRole, WytheSolid, WytheStatus};
pub use wall::{WytheClip, WytheLayer, WytheOpening, WytheWall};

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn wythe_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
