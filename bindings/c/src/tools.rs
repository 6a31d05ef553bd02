//! The tools of a wall editor. Each is one step to undo, and takes effect or is refused.

use std::ffi::{c_char, c_void};

use wythe::{JoinAt, Keep};

use crate::error::{Error, WytheResult, c_string, guard};
use crate::model::{Reach, WytheModel, borrow, borrow_mut};
use crate::pointers::text;

/// Takes one junction: the other wall's id, the places on both walls as `start`, `end` or `path`, and the point in
/// the model's plan. The texts last until it returns.
pub type WytheOnJunction = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        other: *const c_char,
        at: *const c_char,
        other_at: *const c_char,
        x: f64,
        y: f64,
    ),
>;

/// Calls `on_junction` for each junction of a wall, automatic or explicit.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread edits the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_junctions(
    model: *const WytheModel,
    id: *const c_char,
    on_junction: WytheOnJunction,
    context: *mut c_void,
) -> WytheResult {
    let word = |at: JoinAt| match at {
        JoinAt::Start => c"start".as_ptr(),
        JoinAt::End => c"end".as_ptr(),
        JoinAt::Path => c"path".as_ptr(),
    };
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let tell = on_junction.ok_or_else(|| Error::argument("on_junction is null"))?;
        for junction in borrow(model)?.kernel().junctions(text("id", id)?)? {
            let other = c_string(&junction.other);
            let [x, y] = junction.point;
            tell(
                context,
                other.as_ptr(),
                word(junction.at),
                word(junction.other_at),
                x,
                y,
            );
        }
        Ok(())
    })
}

/// Moves a wall's `start` or `end` to a point in the model's plan, and each end that meets it there.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_move_end(
    model: *mut WytheModel,
    id: *const c_char,
    at: *const c_char,
    x: f64,
    y: f64,
) -> WytheResult {
    // SAFETY: as the caller promises. Ids are copied first, here and below, since they may be the model's own.
    guard(|| unsafe {
        let id = text("id", id)?.to_owned();
        let at = match text("at", at)? {
            "start" => JoinAt::Start,
            "end" => JoinAt::End,
            other => {
                return Err(Error::argument(format!(
                    "at is {other:?}, and not start or end"
                )));
            }
        };
        borrow_mut(model)?.edit(Reach::OneWall, |model| {
            Ok(model.move_end(&id, at, [x, y])?)
        })
    })
}

/// Moves a wall to its left. Its neighbours keep their direction, and grow or shrink to meet it.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_move_wall(
    model: *mut WytheModel,
    id: *const c_char,
    distance: f64,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let id = text("id", id)?.to_owned();
        borrow_mut(model)?.edit(Reach::OneWall, |model| Ok(model.move_wall(&id, distance)?))
    })
}

/// Ends a wall at a distance along its axis, and adds the rest of it last, as `new_id`.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_split_wall(
    model: *mut WytheModel,
    id: *const c_char,
    along: f64,
    new_id: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let id = text("id", id)?.to_owned();
        let new_id = text("new_id", new_id)?.to_owned();
        borrow_mut(model)?.edit(Reach::OneWall, |model| {
            Ok(model.split_wall(&id, along, &new_id)?)
        })
    })
}

/// Makes `first` as long as both walls, and removes `second`, so that those after it move down by one index.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_merge_walls(
    model: *mut WytheModel,
    first: *const c_char,
    second: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let first = text("first", first)?.to_owned();
        let second = text("second", second)?.to_owned();
        borrow_mut(model)?.edit(Reach::OneWall, |model| {
            let mut changed = model.merge_walls(&first, &second)?;
            changed.push(second);
            Ok(changed)
        })
    })
}

/// Swaps a wall's start and end. Nothing moves.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_reverse_wall(
    model: *mut WytheModel,
    id: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let id = text("id", id)?.to_owned();
        borrow_mut(model)?.edit(Reach::OneWall, |model| Ok(model.reverse_wall(&id)?))
    })
}

/// Swaps the sides of a wall's layers, within the space that they fill.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_flip_wall(
    model: *mut WytheModel,
    id: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let id = text("id", id)?.to_owned();
        borrow_mut(model)?.edit(Reach::OneWall, |model| Ok(model.flip_wall(&id)?))
    })
}

/// Gives new layers to every wall of a type. They are given in JSON, as the `layers` of a wall of a document.
///
/// `keep` is the face that stays: `left`, `right` or `center`.
///
/// # Safety
/// Each pointer is null or points to what its type says. No other thread uses the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_set_type(
    model: *mut WytheModel,
    name: *const c_char,
    layers: *const c_char,
    keep: *const c_char,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let name = text("name", name)?.to_owned();
        let keep = text("keep", keep)?;
        let keep = Keep::from_name(keep).ok_or_else(|| {
            Error::argument(format!("keep is {keep:?}, and not left, right or center"))
        })?;

        // The reader takes only whole walls, so the layers are put into one.
        let layers = text("layers", layers)?;
        let sample = format!(
            r#"{{"layers": {layers}, "id": "", "height": 1, "axis": {{"start": [0, 0], "end": [1, 0]}}}}"#
        );
        let sample = borrow(model)?
            .kernel()
            .read_wall(sample.as_bytes())
            .map_err(Error::input)?;
        let layers = sample.layers().layers().to_vec();
        borrow_mut(model)?.edit(Reach::ManyWalls, |model| {
            Ok(model.set_type(&name, layers, keep)?)
        })
    })
}
