//! Built walls and their solids, as C reads them.

use std::ffi::{CString, c_char};
use std::ptr;
use std::sync::OnceLock;

use wythe::{BuiltWall, FaceRole, Material, RenderMesh, Solid, Status, Wall};

use crate::error::c_string;
use crate::pointers::Growable;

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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WytheRole {
    /// It runs along the wall: an outer face, or one between two layers.
    #[default]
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

// The numbers are part of the interface, so they do not follow the order of the kernel's variants.
impl From<FaceRole> for WytheRole {
    fn from(role: FaceRole) -> Self {
        match role {
            FaceRole::Top => Self::Top,
            FaceRole::Bottom => Self::Bottom,
            FaceRole::End => Self::End,
            FaceRole::Reveal => Self::Reveal,
            _ => Self::Side,
        }
    }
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
    /// The index of the sweep among the wall's, or -1.
    pub sweep: isize,
}

// SAFETY: it starts with its size, is valid when zero, and ends in a full word.
unsafe impl Growable for WytheBuiltWall {}
// SAFETY: as above.
unsafe impl Growable for WytheSolid {}

/// What the kernel does not hold in a form that C can read.
pub(crate) struct WallView {
    pub id: String,
    c_id: CString,
    name: CString,
    warnings: CString,
    status: WytheStatus,
    pub solids: Vec<SolidView>,
}

pub(crate) struct SolidView {
    /// It points into the model's mesh, so the view is made again whenever its wall is rebuilt.
    solid: WytheSolid,
    material: CString,
    roles: Vec<u8>,
    pub drawn: OnceLock<RenderMesh>,
}

// SAFETY: its pointers are only read, and lead to heap data that the same model owns.
unsafe impl Send for SolidView {}

impl WallView {
    pub fn new((wall, built): (&Wall, &BuiltWall)) -> Self {
        Self {
            id: wall.id().to_owned(),
            c_id: c_string(wall.id()),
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

    pub fn shows(&self, built: &BuiltWall) -> bool {
        let first = built
            .solids()
            .first()
            .map(|solid| solid.mesh().vertices().as_ptr().cast());
        self.solids.first().map(|view| view.solid.vertices) == first
    }

    pub fn for_c(&self) -> WytheBuiltWall {
        WytheBuiltWall {
            struct_size: 0,
            id: self.c_id.as_ptr(),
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
        let roles: Vec<u8> = mesh
            .roles()
            .map(|role| WytheRole::from(role) as u8)
            .collect();

        // `for_c` sets the pointers into the view itself.
        let solid = WytheSolid {
            struct_size: 0,
            vertices: mesh.vertices().as_ptr().cast(),
            vertex_count: mesh.vertices().len(),
            triangles: mesh.triangles().as_ptr().cast(),
            triangle_count: mesh.triangles().len(),
            roles: ptr::null(),
            material: ptr::null(),
            color: solid
                .material()
                .and_then(Material::color)
                .unwrap_or_default(),
            layer: solid
                .layer()
                .and_then(|index| index.try_into().ok())
                .unwrap_or(-1),
            ventilated: solid.is_ventilated(),
            closed: solid.is_closed(),
            volume: solid.volume().unwrap_or(f64::NAN),
            sweep: solid.sweep().map_or(-1, |index| index as isize),
        };

        Self {
            solid,
            material,
            roles,
            drawn: OnceLock::new(),
        }
    }

    pub fn for_c(&self) -> WytheSolid {
        WytheSolid {
            material: self.material.as_ptr(),
            roles: self.roles.as_ptr(),
            ..self.solid
        }
    }
}
