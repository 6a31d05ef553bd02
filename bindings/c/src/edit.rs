//! Changes to a model, which rebuild only what they touch.

use std::ffi::c_char;

use wythe::Wall;

use crate::error::{WytheResult, guard};
use crate::model::{WytheModel, borrow_mut, unknown_wall};
use crate::pointers::{each, text};
use crate::wall::WytheWall;

/// Puts each of `count` walls in the place of the first wall with its id, or adds it last.
///
/// It rebuilds these and the walls whose joins they change, which `wythe_model_info` then lists.
/// If an argument is refused, the model is as it was.
///
/// # Safety
/// Each pointer, also in the structs, is null or points to what its type and count say.
/// No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_set_walls(
    model: *mut WytheModel,
    walls: *const WytheWall,
    count: usize,
) -> WytheResult {
    // SAFETY: as the caller promises. The walls are copied first, since their text may be the model's own.
    guard(|| unsafe {
        let walls: Vec<Wall> = each("walls", walls, count, |wall| wall.lower())?;
        borrow_mut(model)?.edit(walls.len(), None, |model| model.set_walls(walls))
    })
}

/// Removes the first wall with this id, so that those after it move down by one index.
///
/// It rebuilds the walls that were joined to it, which `wythe_model_info` then lists.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_remove_wall(model: *mut WytheModel, id: *const c_char) -> WytheResult {
    // SAFETY: as the caller promises. The id is copied first, since it may be the model's own.
    guard(|| unsafe {
        let id = text("id", id)?.to_owned();
        let model = borrow_mut(model)?;
        let (index, _) = model.place_of(model.kernel().wall(&id).ok_or_else(|| unknown_wall(&id))?.0);
        model.edit(1, Some(index), |model| model.remove_wall(&id).unwrap_or_default())
    })
}
