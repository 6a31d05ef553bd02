//! The C interface of Wythe. `include/wythe.h` is generated from this crate, and states the rules for callers.

mod build;
mod bytes;
mod drawing;
mod edit;
mod error;
mod history;
mod ifc;
mod model;
mod output;
mod pointers;
mod query;
mod results;
mod rooms;
mod threads;
mod tools;
mod wall;

use std::ffi::c_char;

pub use build::{WytheOptions, wythe_build_bytes, wythe_build_file, wythe_build_walls};
pub use bytes::{WytheBytes, wythe_bytes_free};
pub use drawing::{
    WytheOnRing, WytheRenderMesh, WytheRing, wythe_model_plan, wythe_model_render_mesh,
    wythe_model_section,
};
pub use edit::{
    wythe_model_remove_join, wythe_model_remove_wall, wythe_model_set_auto_joins,
    wythe_model_set_join, wythe_model_set_surface, wythe_model_set_void, wythe_model_set_wall_json,
    wythe_model_set_walls,
};
pub use error::{WytheResult, wythe_last_error};
pub use history::{
    wythe_model_begin_group, wythe_model_cancel_group, wythe_model_clear_history,
    wythe_model_end_group, wythe_model_redo, wythe_model_set_history_limit, wythe_model_undo,
};
pub use ifc::{
    WYTHE_UPDATE_LAYER_PARTS, WYTHE_UPDATE_QUANTITIES, WYTHE_UPDATE_REBUILD, wythe_check,
    wythe_model_update, wythe_update,
};
pub use model::{
    WytheModel, WytheModelInfo, wythe_model_free, wythe_model_info, wythe_model_solid,
    wythe_model_wall,
};
pub use output::{
    wythe_model_describe, wythe_model_describe_join, wythe_model_save, wythe_model_to_bytes,
};
pub use query::{
    WytheHit, WytheOnPoints, WytheQuantities, wythe_model_axis, wythe_model_pick,
    wythe_model_quantities,
};
pub use results::{WytheBuiltWall, WytheRole, WytheSolid, WytheStatus};
pub use rooms::{WytheOnRoom, WytheRoom, WytheRoomFace, wythe_model_rooms};
pub use wall::{WytheClip, WytheLayer, WytheOpening, WytheWall};

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn wythe_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
