//! A built model, as C reads it.

use std::ffi::{CString, c_char, c_void};
use std::path::PathBuf;
use std::ptr;

use wythe::export::{self, Export};
use wythe::{BuiltWall, Material, Model, Solid, Status, Wall};

use crate::error::{Error, Result, WytheResult, c_string, guard};
use crate::pointers::{Growable, not_null, text, write};
use crate::threads::with_threads;

/// Walls with their solids.
pub struct WytheModel {
    model: Model,
    threads: usize,
    source: Option<PathBuf>,
    warnings: CString,
    walls: Vec<WallView>,
}

/// What the kernel does not hold in a form that C can read.
struct WallView {
    id: CString,
    name: CString,
    warnings: CString,
    status: WytheStatus,
    solids: Vec<SolidView>,
}

struct SolidView {
    /// It points into the model's mesh, which never changes.
    solid: WytheSolid,
    material: CString,
    roles: Vec<u8>,
}

// SAFETY: its pointers are only read, and lead to heap data that the same model owns.
unsafe impl Send for SolidView {}

/// How the build of a wall went. Later versions may add values.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WytheStatus {
    /// There is nothing to build it from.
    NoBody = 0,
    /// Everything was applied. If the cuts removed the whole wall, there are no solids and a warning.
    Ok = 1,
    /// It was built, but something was not applied or a surface is open. The warnings say what.
    Partial = 2,
    /// It could not be built. The warnings say why.
    Failed = 3,
}

/// What a face is to its wall. Later versions may add values.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WytheRole {
    /// It runs along the wall: an outer face, or one between two layers.
    Side = 0,
    /// It faces up, level or under a roof.
    Top = 1,
    /// It faces down.
    Bottom = 2,
    /// It closes the wall at an end, a step or a join.
    End = 3,
    /// It lines an opening or a niche.
    Reveal = 4,
}

/// A model as a whole.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheModelInfo {
    /// `sizeof(WytheModelInfo)`.
    pub struct_size: usize,
    /// What was assumed about the input as a whole, one to a line, or "".
    pub warnings: *const c_char,
    /// The number of walls, which are in the order given.
    pub wall_count: usize,
}

/// One wall of a model.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheBuiltWall {
    /// `sizeof(WytheBuiltWall)`.
    pub struct_size: usize,
    /// From IFC it is the GlobalId.
    pub id: *const c_char,
    /// The name, or "".
    pub name: *const c_char,
    /// How the build went.
    pub status: WytheStatus,
    /// What was assumed or left out, and for a failed wall the reason, one to a line, or "".
    pub warnings: *const c_char,
    /// The number of solids, which are in the order of the layers or parts.
    pub solid_count: usize,
}

/// One layer, one part or the whole of a wall.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheSolid {
    /// `sizeof(WytheSolid)`.
    pub struct_size: usize,
    /// x, y and z of each vertex, in the model's coordinates.
    pub vertices: *const f64,
    /// The number of vertices.
    pub vertex_count: usize,
    /// Three indices of vertices for each triangle, anticlockwise seen from outside.
    pub triangles: *const u32,
    /// The number of triangles.
    pub triangle_count: usize,
    /// A `WytheRole` for each triangle.
    pub roles: *const u8,
    /// The material's name, or "".
    pub material: *const c_char,
    /// sRGB red, green and blue and the opacity, each from 0 to 1. All are zero if the material has no colour.
    pub color: [f32; 4],
    /// The index of the layer in the wall's layer set, or -1.
    pub layer: i32,
    /// The solid is an air layer.
    pub ventilated: bool,
    /// False only where a surface in the input is open beyond repair.
    pub closed: bool,
    /// The volume of the mesh, or NaN if it is not closed.
    pub volume: f64,
}

// SAFETY: it starts with its size, is valid when zero, and ends in a full word.
unsafe impl Growable for WytheModelInfo {}
// SAFETY: as above.
unsafe impl Growable for WytheBuiltWall {}
// SAFETY: as above.
unsafe impl Growable for WytheSolid {}

/// Fills `*info`, whose `struct_size` must be set.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_info(model: *const WytheModel, info: *mut WytheModelInfo) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let WytheModel { warnings, walls, .. } = borrow(model)?;
        write("info", info, WytheModelInfo { struct_size: 0, warnings: warnings.as_ptr(), wall_count: walls.len() })
    })
}

/// Fills `*wall`, whose `struct_size` must be set.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_wall(
    model: *const WytheModel,
    wall_index: usize,
    wall: *mut WytheBuiltWall,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe { write("wall", wall, item("wall", &borrow(model)?.walls, wall_index)?.for_c()) })
}

/// Fills `*solid`, whose `struct_size` must be set. No mesh is copied.
///
/// # Safety
/// Each pointer is null or points to what its type says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_solid(
    model: *const WytheModel,
    wall_index: usize,
    solid_index: usize,
    solid: *mut WytheSolid,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let wall = item("wall", &borrow(model)?.walls, wall_index)?;
        write("solid", solid, item("solid", &wall.solids, solid_index)?.for_c())
    })
}

/// Saves the model in the format that the extension of `path` names, but never over the file that it was read from.
///
/// `on_warning` may be null. Otherwise it is called on this thread with each warning and with `context`.
///
/// # Safety
/// Each pointer is null or points to what its type says. `on_warning` returns, and does not keep the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_save(
    model: *const WytheModel,
    path: *const c_char,
    on_warning: Option<unsafe extern "C" fn(warning: *const c_char, context: *mut c_void)>,
    context: *mut c_void,
) -> WytheResult {
    // SAFETY: as the caller promises.
    guard(|| unsafe {
        let warnings = borrow(model)?.save(text("path", path)?)?;
        if let Some(on_warning) = on_warning {
            warnings.iter().for_each(|warning| on_warning(c_string(warning).as_ptr(), context));
        }
        Ok(())
    })
}

/// Frees a model and all that was read from it. Null is allowed.
///
/// # Safety
/// `model` is null, or came from a build and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_model_free(model: *mut WytheModel) {
    if !model.is_null() {
        // SAFETY: every model is handed out as a box.
        drop(unsafe { Box::from_raw(model) });
    }
}

unsafe fn borrow<'a>(model: *const WytheModel) -> Result<&'a WytheModel> {
    not_null("model", model)?;
    // SAFETY: it is not null, so it is a model that has not been freed.
    Ok(unsafe { &*model })
}

fn item<'a, T>(kind: &str, items: &'a [T], index: usize) -> Result<&'a T> {
    items.get(index).ok_or_else(|| Error::argument(format_args!("there is no {kind} {index} among {}", items.len())))
}

impl WytheModel {
    pub(crate) fn new(model: Model, threads: usize) -> Self {
        let walls = model.walls().map(WallView::new).collect();
        Self { warnings: c_string(&model.warnings().join("\n")), walls, model, threads, source: None }
    }

    pub(crate) fn read_from(self, path: &str) -> Self {
        Self { source: std::path::absolute(path).ok(), ..self }
    }

    fn save(&self, path: &str) -> Result<Vec<String>> {
        let (model, options) =
            (&self.model, self.source.iter().fold(export::Options::default(), export::Options::protect));
        with_threads(self.threads, || Export::new(model, &options)?.save(path))?.map_err(|error| {
            Error::new(error.io_error().map_or(WytheResult::BadArgument, |_| WytheResult::IoError), error)
        })
    }
}

impl WallView {
    fn new((wall, built): (&Wall, &BuiltWall)) -> Self {
        Self {
            id: c_string(wall.id()),
            name: c_string(wall.name().unwrap_or_default()),
            warnings: c_string(&built.warnings().join("\n")),
            status: match built.status() {
                Status::Ok => WytheStatus::Ok,
                Status::Partial => WytheStatus::Partial,
                Status::NoBody => WytheStatus::NoBody,
                _ => WytheStatus::Failed,
            },
            solids: built.solids().iter().map(SolidView::new).collect(),
        }
    }

    fn for_c(&self) -> WytheBuiltWall {
        WytheBuiltWall {
            struct_size: 0,
            id: self.id.as_ptr(),
            name: self.name.as_ptr(),
            status: self.status,
            warnings: self.warnings.as_ptr(),
            solid_count: self.solids.len(),
        }
    }
}

impl SolidView {
    fn new(solid: &Solid) -> Self {
        let mesh = solid.mesh();
        let material = c_string(solid.material().map_or("", Material::name));
        let roles: Vec<u8> = mesh.roles().map(|role| role as u8).collect();
        let solid = WytheSolid {
            struct_size: 0,
            vertices: mesh.vertices().as_ptr().cast(),
            vertex_count: mesh.vertices().len(),
            triangles: mesh.triangles().as_ptr().cast(),
            triangle_count: mesh.triangles().len(),
            roles: ptr::null(),
            material: ptr::null(),
            color: solid.material().and_then(Material::color).unwrap_or_default(),
            layer: solid.layer().and_then(|index| index.try_into().ok()).unwrap_or(-1),
            ventilated: solid.is_ventilated(),
            closed: solid.is_closed(),
            volume: solid.volume().unwrap_or(f64::NAN),
        };
        Self { solid, material, roles }
    }

    fn for_c(&self) -> WytheSolid {
        WytheSolid { material: self.material.as_ptr(), roles: self.roles.as_ptr(), ..self.solid }
    }
}
