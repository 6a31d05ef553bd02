//! Undo and redo.

use wythe::Model;

use crate::error::{WytheResult, guard};
use crate::model::{Reach, WytheModel, borrow_mut};

/// Takes the last step back, if there is one. Walls may come back or go, so read `wythe_model_info` again.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_undo(model: *mut WytheModel) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        borrow_mut(model)?.edit(Reach::OneWall, |model| Ok(model.undo().unwrap_or_default()))
    })
}

/// Makes the step that was last undone again, if no edit has come since.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_redo(model: *mut WytheModel) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        borrow_mut(model)?.edit(Reach::OneWall, |model| Ok(model.redo().unwrap_or_default()))
    })
}

/// Makes one step of all edits until `wythe_model_end_group`, as for a drag. Groups may nest.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_begin_group(model: *mut WytheModel) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe { borrow_mut(model)?.keep_walls(Model::begin_group) })
}

/// Ends the innermost group.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_end_group(model: *mut WytheModel) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe { borrow_mut(model)?.keep_walls(Model::end_group) })
}

/// Ends the innermost group and takes its edits back.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_cancel_group(model: *mut WytheModel) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe { borrow_mut(model)?.edit(Reach::OneWall, |model| Ok(model.cancel_group())) })
}

/// Keeps at most this many steps to undo.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_set_history_limit(
    model: *mut WytheModel,
    steps: usize,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe { borrow_mut(model)?.keep_walls(|model| model.set_history_limit(steps)) })
}

/// Forgets all steps. The model stays as it is.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_clear_history(model: *mut WytheModel) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe { borrow_mut(model)?.keep_walls(Model::clear_history) })
}
