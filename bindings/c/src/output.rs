//! What a model is written as: files, bytes in memory, and descriptions.

use std::ffi::{c_char, c_void};

use wythe::document;
use wythe::export::Format;

use crate::bytes::WytheBytes;
use crate::error::{Error, WytheResult, c_string, guard};
use crate::model::{WytheModel, borrow, item, unknown_wall};
use crate::pointers::{optional_text, text};

/// Saves the model in the format that the extension of `path` names, but never over the file that it was read from.
///
/// `on_warning` may be null. Otherwise it is called on this thread with each warning and with `context`.
///
/// # Safety
/// Each pointer is null or points to what its type and count say. The callback returns, and keeps nothing that it is given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_save(
    model: *const WytheModel,
    path: *const c_char,
    on_warning: Option<unsafe extern "C" fn(warning: *const c_char, context: *mut c_void)>,
    context: *mut c_void,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let path = text("path", path)?;
        let warnings = borrow(model)?.export(None, |export| export.save(path))?;
        tell(&warnings, on_warning, context);
        Ok(())
    })
}

/// Gives any output in memory. `format` is "glb", "obj", "mtl", "stl", "csv", "svg", "dxf", "ifc", "json" or
/// "report".
///
/// `options` may be null, or a JSON object such as `{"schema": "ifc2x3", "uvs": true}`. Warnings are told as by
/// `wythe_model_save`.
///
/// # Safety
/// Each pointer is null or points to what its type and count say. The callback returns, and keeps nothing that it is given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_to_bytes(
    model: *const WytheModel,
    format: *const c_char,
    options: *const c_char,
    bytes: *mut WytheBytes,
    on_warning: Option<unsafe extern "C" fn(warning: *const c_char, context: *mut c_void)>,
    context: *mut c_void,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        WytheBytes::deliver("bytes", bytes, || {
            let format = Format::from_name(text("format", format)?)?;
            let options = optional_text("options", options)?;
            let (content, warnings) =
                borrow(model)?.export(options, |export| export.to_bytes(format))?;
            tell(&warnings, on_warning, context);
            Ok(content)
        })
    })
}

/// Gives the first wall with this id in JSON, as `wythe_model_set_wall_json` takes it.
/// A standard wall from IFC is given by its parameters.
///
/// # Safety
/// Each pointer is null or points to what its type and count say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_describe(
    model: *const WytheModel,
    id: *const c_char,
    wall: *mut WytheBytes,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        WytheBytes::deliver("wall", wall, || {
            let id = text("id", id)?;
            let wall = borrow(model)?
                .kernel()
                .describe(id)
                .ok_or_else(|| unknown_wall(id))?;
            Ok(document::write_wall(&wall)
                .map_err(Error::argument)?
                .into_bytes())
        })
    })
}

/// Gives an explicit join in JSON, as `wythe_model_set_join` takes it.
///
/// # Safety
/// Each pointer is null or points to what its type and count say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_describe_join(
    model: *const WytheModel,
    join_index: usize,
    join: *mut WytheBytes,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        WytheBytes::deliver("join", join, || {
            let joins: Vec<_> = borrow(model)?.kernel().joins().collect();
            Ok(document::write_join(item("join", &joins, join_index)?).into_bytes())
        })
    })
}

unsafe fn tell(
    warnings: &[String],
    on_warning: Option<unsafe extern "C" fn(warning: *const c_char, context: *mut c_void)>,
    context: *mut c_void,
) {
    if let Some(on_warning) = on_warning {
        // SAFETY: the callback is as the caller promises, and the text lives until it returns.
        warnings
            .iter()
            .for_each(|warning| unsafe { on_warning(c_string(warning).as_ptr(), context) });
    }
}
