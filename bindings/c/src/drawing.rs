//! What an editor draws: meshes for a graphics card, plans and sections.

use std::ffi::c_void;

use wythe::{Corner, Section};

use crate::error::{Error, Result, WytheResult, guard};
use crate::model::{WytheModel, borrow, item};
use crate::pointers::{Growable, value, write};

/// A solid as a renderer takes it. Vertices are split wherever the normal or the texture jumps.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheRenderMesh {
    /// `sizeof(WytheRenderMesh)`.
    pub struct_size: usize,
    /// The point of the model that the positions are measured from. The solids of one wall share it.
    pub origin: [f64; 3],
    /// x, y and z of each vertex.
    pub positions: *const f32,
    /// x, y and z of each vertex's normal, which is smooth on arcs.
    pub normals: *const f32,
    /// u and v of each vertex, in metres.
    pub uvs: *const f32,
    /// The number of vertices.
    pub vertex_count: usize,
    /// Three indices for each triangle.
    pub triangles: *const u32,
    /// The number of triangles.
    pub triangle_count: usize,
    /// Two indices for each crease. Diagonals and an arc's facets are left out.
    pub edges: *const u32,
    /// The number of creases.
    pub edge_count: usize,
}

// SAFETY: it starts with its size, is valid when zero, and ends in a full word.
unsafe impl Growable for WytheRenderMesh {}

/// One ring of an area in which a plane cuts a solid. The holes of an area follow its outline.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheRing {
    /// `sizeof(WytheRing)`, as the library has it.
    pub struct_size: usize,
    /// For `wythe_model_wall`.
    pub wall_index: usize,
    /// For `wythe_model_solid`.
    pub solid_index: usize,
    /// An outline runs anticlockwise, and a hole clockwise.
    pub is_hole: bool,
    /// Two coordinates for each corner.
    pub points: *const f64,
    /// The number of corners.
    pub point_count: usize,
}

/// It is called on the caller's thread with each ring, and with the caller's `context`.
pub type WytheOnRing = Option<unsafe extern "C" fn(ring: *const WytheRing, context: *mut c_void)>;

/// Fills `*mesh`, whose `struct_size` must be set. It is made when it is first asked for, and belongs to the model.
///
/// # Safety
/// Each pointer is null or points to what its type and count say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_render_mesh(
    model: *const WytheModel,
    wall_index: usize,
    solid_index: usize,
    mesh: *mut WytheRenderMesh,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let model = borrow(model)?;
        let wall = item("wall", model.views(), wall_index)?;
        let view = item("solid", &wall.solids, solid_index)?;
        let drawn = view.drawn.get_or_init(|| {
            let built = model.built(wall_index);
            built.render_mesh(&built.solids()[solid_index])
        });

        let whole = WytheRenderMesh {
            struct_size: 0,
            origin: drawn.origin,
            positions: drawn.positions.as_ptr().cast(),
            normals: drawn.normals.as_ptr().cast(),
            uvs: drawn.uvs.as_ptr().cast(),
            vertex_count: drawn.positions.len(),
            triangles: drawn.triangles.as_ptr().cast(),
            triangle_count: drawn.triangles.len(),
            edges: drawn.edges.as_ptr().cast(),
            edge_count: drawn.edges.len(),
        };
        write("mesh", mesh, whole)
    })
}

/// Gives the rings in which the level plane at `z` cuts the solids, in the model's x and y.
///
/// # Safety
/// Each pointer is null or points to what its type and count say. The callback returns, and keeps nothing that it is given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_plan(
    model: *const WytheModel,
    z: f64,
    on_ring: WytheOnRing,
    context: *mut c_void,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let plan = z
            .is_finite()
            .then(|| Section::plan(z))
            .ok_or_else(|| Error::argument("z is not finite"))?;
        cut(borrow(model)?, &plan, on_ring, context)
    })
}

/// As `wythe_model_plan`, for the upright plane through two points in plan, which are each x and y.
/// The coordinates are the distance from `left` towards `right`, and z.
///
/// # Safety
/// Each pointer is null or points to what its type and count say. The callback returns, and keeps nothing that it is given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_section(
    model: *const WytheModel,
    left: *const f64,
    right: *const f64,
    on_ring: WytheOnRing,
    context: *mut c_void,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let left: [f64; 2] = value("left", left.cast())?;
        let right: [f64; 2] = value("right", right.cast())?;
        let section = Section::vertical(left, right)
            .ok_or_else(|| Error::argument("a section needs two different points"))?;
        cut(borrow(model)?, &section, on_ring, context)
    })
}

unsafe fn cut(
    model: &WytheModel,
    section: &Section,
    on_ring: WytheOnRing,
    context: *mut c_void,
) -> Result<()> {
    let on_ring = on_ring.ok_or_else(|| Error::argument("on_ring is null"))?;
    for (wall_index, (_, built)) in model.kernel().walls().enumerate() {
        for (solid_index, solid) in built.solids().iter().enumerate() {
            for area in section.cut(solid) {
                for (place, corners) in [area.outline()].into_iter().chain(area.holes()).enumerate()
                {
                    let points: Vec<[f64; 2]> = corners.iter().map(Corner::point).collect();
                    let ring = WytheRing {
                        struct_size: size_of::<WytheRing>(),
                        wall_index,
                        solid_index,
                        is_hole: place > 0,
                        points: points.as_ptr().cast(),
                        point_count: points.len(),
                    };
                    // SAFETY: the callback is as the caller promises, and the ring lives until it returns.
                    unsafe { on_ring(&ring, context) };
                }
            }
        }
    }
    Ok(())
}
