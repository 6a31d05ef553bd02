//! Walls as C describes them.

use std::ffi::c_char;

use wythe::{Axis, Clip, Direction, Layer, LayerSetUsage, Material, Opening, Profile, Wall};

use crate::error::{Error, Result};
use crate::pointers::{Growable, array, each, optional_text, text};

/// One layer of a wall's build-up.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheLayer {
    /// `sizeof(WytheLayer)`.
    pub struct_size: usize,
    /// The material's name, or null.
    pub material: *const c_char,
    /// Null, or sRGB red, green and blue and the opacity, each from 0 to 1.
    pub color: *const f32,
    /// From 0 to 100. In a join, a higher layer runs past a lower one.
    pub priority: i32,
    /// The layer is an air gap. It still gets a solid.
    pub ventilated: bool,
    /// The layer is a finish that turns into reveals and around free ends.
    pub wraps: bool,
    /// A layer of no thickness keeps its index and gets no solid.
    pub thickness: f64,
    /// In kg/m³, from which weights follow. Zero means unknown.
    pub density: f64,
}

/// Removes the side of a plane that `normal` points to.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheClip {
    /// `sizeof(WytheClip)`.
    pub struct_size: usize,
    /// A point of the plane.
    pub point: [f64; 3],
    /// It need not be a unit vector.
    pub normal: [f64; 3],
    /// Null, or x and y of each corner of a polygon in plan. Then the clip cuts only within that, at any height.
    pub boundary: *const f64,
    /// The number of corners.
    pub boundary_count: usize,
}

/// A box cut square to the axis.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheOpening {
    /// `sizeof(WytheOpening)`.
    pub struct_size: usize,
    /// The distance along the axis to its middle.
    pub center: f64,
    /// Its size along the axis.
    pub width: f64,
    /// How far its underside is above the wall's base.
    pub sill: f64,
    /// Its size upward.
    pub height: f64,
    /// Null to cut through all layers, or for a niche the two distances to the left of the axis that it lies between.
    pub across: *const f64,
}

/// Layers beside an axis, extruded upward and then cut.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheWall {
    /// `sizeof(WytheWall)`.
    pub struct_size: usize,
    /// What results and messages call the wall.
    pub id: *const c_char,
    /// Where the axis starts in plan.
    pub start: [f64; 2],
    /// Where the axis ends in plan.
    pub end: [f64; 2],
    /// Null for a straight axis, or x and y of a third point on an arc.
    pub through: *const f64,
    /// The z of the underside.
    pub base: f64,
    /// The extrusion depth.
    pub height: f64,
    /// How far to the left of the axis the first layer starts.
    pub offset: f64,
    /// The layers stack to the right of the axis, and not to the left.
    pub negative_direction: bool,
    /// The layers, in order.
    pub layers: *const WytheLayer,
    /// The number of layers.
    pub layer_count: usize,
    /// It may be null if there are none.
    pub clips: *const WytheClip,
    /// The number of clips.
    pub clip_count: usize,
    /// It may be null if there are none.
    pub openings: *const WytheOpening,
    /// The number of openings.
    pub opening_count: usize,
}

// SAFETY: it starts with its size, holds only numbers, flags and pointers, and ends in a full word.
unsafe impl Growable for WytheLayer {}
// SAFETY: as above.
unsafe impl Growable for WytheClip {}
// SAFETY: as above.
unsafe impl Growable for WytheOpening {}
// SAFETY: as above.
unsafe impl Growable for WytheWall {}

// Each `lower` is unsafe because it follows the struct's pointers.

impl WytheWall {
    pub(crate) unsafe fn lower(self) -> Result<Wall> {
        // SAFETY: each pointer is null or points to what its member says.
        unsafe {
            let id = text("id", self.id)?;
            let layers = each("layers", self.layers, self.layer_count, |it| it.lower())?;
            let clips = each("clips", self.clips, self.clip_count, |it| it.lower())?;
            let openings = each("openings", self.openings, self.opening_count, |it| {
                Ok(it.lower())
            })?;

            let axis = match self.through.cast::<[f64; 2]>().as_ref() {
                Some(&through) => Axis::arc(self.start, through, self.end),
                None => Axis::line(self.start, self.end),
            };
            let wall = Wall::new(id, axis, self.usage(layers), self.height);
            Ok(wall
                .with_base(self.base)
                .with_clips(clips)
                .with_openings(openings))
        }
    }

    fn usage(&self, layers: Vec<Layer>) -> LayerSetUsage {
        let direction = if self.negative_direction {
            Direction::Negative
        } else {
            Direction::Positive
        };
        LayerSetUsage::new(layers)
            .with_offset(self.offset)
            .with_direction(direction)
    }
}

impl WytheLayer {
    unsafe fn lower_material(self) -> Result<Material> {
        // SAFETY: it is null or a C string.
        let name = unsafe { optional_text("material", self.material) }?;
        // SAFETY: it is null or points to four numbers.
        let color = unsafe { self.color.cast::<[f32; 4]>().as_ref() };

        let mut material = Material::new(name.unwrap_or_default());
        if let Some(&color) = color {
            if !color.iter().all(|part| (0.0..=1.0).contains(part)) {
                return Err(Error::argument(format_args!(
                    "color is {color:?}, and each part must be from 0 to 1"
                )));
            }
            material = material.with_color(color);
        }
        if self.density != 0.0 {
            material = material.with_density(self.density);
        }
        Ok(material)
    }

    unsafe fn lower(self) -> Result<Layer> {
        // SAFETY: each pointer is null or points to what its member says.
        let material = unsafe { self.lower_material() }?;
        let Ok(priority @ 0..=100) = u8::try_from(self.priority) else {
            return Err(Error::argument(format_args!(
                "priority is {}, and must be from 0 to 100",
                self.priority
            )));
        };

        let mut layer = Layer::new(material, self.thickness).with_priority(priority);
        if self.ventilated {
            layer = layer.ventilated();
        }
        if self.wraps {
            layer = layer.wrapping();
        }
        Ok(layer)
    }
}

impl WytheClip {
    unsafe fn lower(self) -> Result<Clip> {
        let clip = Clip::plane(self.point, self.normal);
        if self.boundary.is_null() && self.boundary_count == 0 {
            return Ok(clip);
        }
        // SAFETY: it points to two numbers for each corner.
        let corners = unsafe {
            array(
                "boundary",
                self.boundary.cast::<[f64; 2]>(),
                self.boundary_count,
            )
        }?;
        Ok(clip.within(Profile::polygon(corners.iter().copied())))
    }
}

impl WytheOpening {
    unsafe fn lower(self) -> Opening {
        // SAFETY: it is null or points to two numbers.
        match unsafe { self.across.cast::<[f64; 2]>().as_ref() } {
            Some(&across) => {
                Opening::niche(self.center, self.width, self.sill, self.height, across)
            }
            None => Opening::rectangle(self.center, self.width, self.sill, self.height),
        }
    }
}
