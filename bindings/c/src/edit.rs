//! Changes to a model, which rebuild only what they touch.

use std::ffi::c_char;

use wythe::{Wall, document};

use crate::error::{Error, WytheResult, guard};
use crate::model::{Reach, WytheModel, borrow, borrow_mut, unknown_wall};
use crate::pointers::{each, optional_text, text};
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
        let reach = if walls.len() <= 1 {
            Reach::OneWall
        } else {
            Reach::ManyWalls
        };
        borrow_mut(model)?.edit(reach, |model| Ok(model.set_walls(walls)))
    })
}

/// Removes the first wall with this id, so that those after it move down by one index.
///
/// It rebuilds the walls that were joined to it, which `wythe_model_info` then lists.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_remove_wall(
    model: *mut WytheModel,
    id: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises. The id is copied first, since it may be the model's own.
    guard(|| unsafe {
        let id = text("id", id)?.to_owned();
        borrow(model)?
            .kernel()
            .wall(&id)
            .ok_or_else(|| unknown_wall(&id))?;
        borrow_mut(model)?.edit(Reach::OneWall, |model| {
            let mut changed = model.remove_wall(&id).unwrap_or_default();
            changed.push(id);
            Ok(changed)
        })
    })
}

/// Sets one wall, given as a wall of a document in JSON, such as `wythe_model_describe` gives.
///
/// It can say all that a wall can be: shapes, parts, and the surfaces that it follows. It takes effect or is refused.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_set_wall_json(
    model: *mut WytheModel,
    wall: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let wall = borrow(model)?
            .kernel()
            .read_wall(text("wall", wall)?.as_bytes())
            .map_err(Error::input)?;
        borrow_mut(model)?.edit(Reach::OneWall, |model| Ok(model.try_set_wall(wall)?))
    })
}

/// Adds the explicit join of two walls, given as a join of a document in JSON, or replaces it.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_set_join(
    model: *mut WytheModel,
    join: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let join = document::read_join(text("join", join)?.as_bytes()).map_err(Error::input)?;
        borrow_mut(model)?.edit(Reach::OneWall, |model| Ok(model.set_join(join)?))
    })
}

/// Removes the explicit join of two walls. Automatic joining may still join them.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_remove_join(
    model: *mut WytheModel,
    first: *const c_char,
    second: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let first = text("first", first)?.to_owned();
        let second = text("second", second)?.to_owned();
        let missing = || {
            Error::argument(format_args!(
                "{first:?} and {second:?} have no explicit join"
            ))
        };
        borrow_mut(model)?.edit(Reach::OneWall, |model| {
            model.remove_join(&first, &second).ok_or_else(missing)
        })
    })
}

/// Turns automatic joining on or off.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_set_auto_joins(
    model: *mut WytheModel,
    auto_joins: bool,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        borrow_mut(model)?.edit(Reach::ManyWalls, |model| {
            Ok(model.set_auto_joins(auto_joins))
        })
    })
}

/// Adds or moves a surface, given as that of a document in JSON, and rebuilds the walls that follow it.
/// A null `surface` removes it.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_set_surface(
    model: *mut WytheModel,
    name: *const c_char,
    surface: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let name = text("name", name)?.to_owned();
        let surface = optional_text("surface", surface)?;
        let surface = surface
            .map(|it| document::read_surface(it.as_bytes()))
            .transpose()
            .map_err(Error::input)?;
        borrow_mut(model)?.edit(Reach::ManyWalls, |model| match surface {
            Some(surface) => Ok(model.set_surface(name, surface)),
            None => Ok(model.remove_surface(&name).map(|()| Vec::new())?),
        })
    })
}

/// Adds or moves a void, given as the shape of a document in JSON, and rebuilds the walls that it meets or met.
/// A null `shape` removes it.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_set_void(
    model: *mut WytheModel,
    name: *const c_char,
    shape: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let name = text("name", name)?.to_owned();
        let shape = optional_text("shape", shape)?
            .map(|it| document::read_shape(it.as_bytes()))
            .transpose()
            .map_err(Error::input)?;

        let unknown = || Error::argument(format_args!("there is no void {name:?}"));
        borrow_mut(model)?.edit(Reach::ManyWalls, |model| match shape {
            Some(shape) => Ok(model.set_void(&name, shape)?),
            None => model.remove_void(&name).ok_or_else(unknown),
        })
    })
}
