//! The areas that walls enclose.

use std::ffi::{CString, c_char, c_void};

use wythe::{Room, RoomFace};

use crate::error::{Error, WytheResult, c_string, guard};
use crate::model::{WytheModel, borrow};
use crate::query::side_number;

/// One side of a wall, as far as it bounds a room.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheRoomFace {
    /// The wall's id.
    pub wall: *const c_char,
    /// 1 for the wall's left side, -1 for its right, and 0 for an end.
    pub side: isize,
    /// How far it runs along the room.
    pub length: f64,
    /// Its area over the wall's whole height.
    pub gross_area: f64,
    /// That less its openings.
    pub net_area: f64,
}

/// An area that walls enclose.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheRoom {
    /// `sizeof(WytheRoom)` in the library.
    pub struct_size: usize,
    /// Without the holes.
    pub area: f64,
    /// The length of all rings.
    pub perimeter: f64,
    /// x and y of the corners of each ring in turn: the outline, anticlockwise, and then the holes.
    pub points: *const f64,
    /// The number of corners of each ring.
    pub ring_sizes: *const usize,
    /// The number of rings.
    pub ring_count: usize,
    /// What bounds it, in the order of the walls.
    pub faces: *const WytheRoomFace,
    /// The number of faces.
    pub face_count: usize,
}

/// It is called on the caller's thread with each room, which lasts until it returns.
pub type WytheOnRoom = Option<unsafe extern "C" fn(room: *const WytheRoom, context: *mut c_void)>;

/// Calls `on_room` for each area of over 0.25 square metres that walls enclose at the height `z`.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_rooms(
    model: *const WytheModel,
    z: f64,
    on_room: WytheOnRoom,
    context: *mut c_void,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let on_room = on_room.ok_or_else(|| Error::argument("on_room is null"))?;
        if !z.is_finite() {
            return Err(Error::argument("rooms need a finite height"));
        }
        for room in borrow(model)?.kernel().rooms(z) {
            lend(&room, |lent| on_room(lent, context));
        }
        Ok(())
    })
}

fn lend(room: &Room, take: impl FnOnce(&WytheRoom)) {
    let rings = || std::iter::once(&room.outline).chain(&room.holes);
    let points: Vec<[f64; 2]> = rings().flatten().copied().collect();
    let ring_sizes: Vec<usize> = rings().map(Vec::len).collect();

    let ids: Vec<CString> = room.faces.iter().map(|it| c_string(&it.wall)).collect();
    let face = |(face, id): (&RoomFace, &CString)| WytheRoomFace {
        wall: id.as_ptr(),
        side: side_number(face.side),
        length: face.length,
        gross_area: face.gross_area,
        net_area: face.net_area,
    };
    let faces: Vec<WytheRoomFace> = room.faces.iter().zip(&ids).map(face).collect();

    take(&WytheRoom {
        struct_size: size_of::<WytheRoom>(),
        area: room.area,
        perimeter: room.perimeter,
        points: points.as_ptr().cast(),
        ring_sizes: ring_sizes.as_ptr(),
        ring_count: ring_sizes.len(),
        faces: faces.as_ptr(),
        face_count: faces.len(),
    });
}
