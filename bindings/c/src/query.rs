//! What an editor asks of a model: what is under the pointer, and how much there is of a wall.

use std::ffi::{c_char, c_void};
use std::ptr;

use wythe::{Opening, Side};

use crate::error::{Error, WytheResult, guard};
use crate::model::{WytheModel, borrow, unknown_wall};
use crate::pointers::{Growable, text, value, write};
use crate::results::WytheRole;

/// Where a ray first meets a model.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct WytheHit {
    /// `sizeof(WytheHit)`.
    pub struct_size: usize,
    /// False if the ray meets nothing. The other members are then zero.
    pub found: bool,
    /// What the face is to its wall.
    pub role: WytheRole,
    /// For `wythe_model_wall`.
    pub wall_index: usize,
    /// For `wythe_model_solid`.
    pub solid_index: usize,
    /// Among the solid's triangles.
    pub triangle_index: usize,
    /// The point, in the model's coordinates.
    pub point: [f64; 3],
    /// The face's outward unit normal.
    pub normal: [f64; 3],
    /// How far the point is from the ray's origin.
    pub distance: f64,
    /// 1 if the face is on the wall's left side, -1 if it is on its right, and else 0.
    pub side: isize,
    /// The id of the opening that the face belongs to, or null. It lasts as long as the model.
    pub opening_id: *const c_char,
}

/// IFC's Qto_WallBaseQuantities, in metres and kilograms. One that does not apply is NaN.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheQuantities {
    /// `sizeof(WytheQuantities)`.
    pub struct_size: usize,
    /// Along the centre line.
    pub length: f64,
    /// The thickness, if it is constant.
    pub width: f64,
    /// The height, if it is constant.
    pub height: f64,
    /// The area in plan, before openings.
    pub gross_footprint_area: f64,
    /// The area in plan, after openings.
    pub net_footprint_area: f64,
    /// One side of the middle surface, before openings.
    pub gross_side_area: f64,
    /// One side of the middle surface, after openings.
    pub net_side_area: f64,
    /// The volume before openings.
    pub gross_volume: f64,
    /// The volume of the solids, air included.
    pub net_volume: f64,
    /// The mass before openings, if every material but air has a density.
    pub gross_weight: f64,
    /// The mass of the solids, if every material but air has a density.
    pub net_weight: f64,
}

// SAFETY: it starts with its size, is valid when zero, and ends in a full word.
unsafe impl Growable for WytheHit {}
// SAFETY: as above.
unsafe impl Growable for WytheQuantities {}

pub(crate) fn side_number(side: Option<Side>) -> isize {
    match side {
        Some(Side::Left) => 1,
        Some(Side::Right) => -1,
        None => 0,
    }
}

/// Fills `*hit`, whose `struct_size` must be set, with the first face that a ray meets from outside its solid.
///
/// `origin` and `direction` are each x, y and z. A ray that meets nothing is no error.
///
/// # Safety
/// Each pointer is null or points to what is said of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_pick(
    model: *const WytheModel,
    origin: *const f64,
    direction: *const f64,
    hit: *mut WytheHit,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let model = borrow(model)?;
        let origin: [f64; 3] = value("origin", origin.cast())?;
        let direction: [f64; 3] = value("direction", direction.cast())?;
        let found = model.kernel().pick(origin, direction).map(|hit| {
            let (wall_index, built) = model.place_of(hit.wall);
            let solid_index = built
                .solids()
                .iter()
                .position(|solid| ptr::eq(solid, hit.solid));
            let opening_id = hit.opening.and_then(Opening::id);

            WytheHit {
                struct_size: 0,
                found: true,
                role: hit.role.into(),
                wall_index,
                solid_index: solid_index.expect("a hit is on a solid of its wall"),
                triangle_index: hit.triangle,
                point: hit.point,
                normal: hit.normal,
                distance: hit.distance,
                side: side_number(hit.side),
                opening_id: opening_id.map_or(ptr::null(), |id| model.lend(id)),
            }
        });
        write("hit", hit, found.unwrap_or_default())
    })
}

/// Fills `*quantities`, whose `struct_size` must be set, for the first wall with this id. It costs a few builds.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_quantities(
    model: *const WytheModel,
    id: *const c_char,
    quantities: *mut WytheQuantities,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let id = text("id", id)?;
        let measured = borrow(model)?
            .kernel()
            .quantities(id)
            .ok_or_else(|| unknown_wall(id))?;

        let or_nan = |quantity: Option<f64>| quantity.unwrap_or(f64::NAN);
        let measured = WytheQuantities {
            struct_size: 0,
            length: or_nan(measured.length),
            width: or_nan(measured.width),
            height: or_nan(measured.height),
            gross_footprint_area: or_nan(measured.gross_footprint_area),
            net_footprint_area: or_nan(measured.net_footprint_area),
            gross_side_area: or_nan(measured.gross_side_area),
            net_side_area: or_nan(measured.net_side_area),
            gross_volume: or_nan(measured.gross_volume),
            net_volume: or_nan(measured.net_volume),
            gross_weight: or_nan(measured.gross_weight),
            net_weight: or_nan(measured.net_weight),
        };
        write("quantities", quantities, measured)
    })
}

/// Takes x, y and z of each of `count` points. They last until it returns.
pub type WytheOnPoints =
    Option<unsafe extern "C" fn(points: *const f64, count: usize, context: *mut c_void)>;

/// Calls `on_points` once, with a wall's axis in the model's coordinates, at its base, from its start to its end.
/// A wall without an axis has no points.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_axis(
    model: *const WytheModel,
    id: *const c_char,
    on_points: WytheOnPoints,
    context: *mut c_void,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let on_points = on_points.ok_or_else(|| Error::argument("on_points is null"))?;
        let id = text("id", id)?;
        let model = borrow(model)?.kernel();
        model.wall(id).ok_or_else(|| unknown_wall(id))?;

        let points = model.axis(id).unwrap_or_default();
        on_points(points.as_ptr().cast(), points.len(), context);
        Ok(())
    })
}
