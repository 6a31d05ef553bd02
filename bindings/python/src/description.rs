//! Copies of the wall and building classes in `_description.py`. Unlike the kernel's types, they can be pickled.

use std::collections::BTreeMap;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;
use serde::{Deserialize, Serialize};
use wythe::{Direction, JoinAt, JoinKind, LayerSetUsage};

use crate::errors::{InputError, word};
use crate::openings::Void;
use crate::optionally::Optionally;
use crate::shapes::{Axis, Clip, Corner, Frame, Items, Shape, Surface, WallPath, profile};

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Layer {
    material: String,
    thickness: f64,
    priority: u8,
    ventilated: bool,
    wraps: bool,
    color: Option<Color>,
    density: Option<f64>,
    vertical_offsets: Option<[f64; 2]>,
    end_offsets: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Color([f32; 4]);

impl FromPyObject<'_, '_> for Color {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let parts: Vec<f32> = object.extract()?;
        let is_in_range = parts.iter().all(|part| (0.0..=1.0).contains(part));
        match parts[..] {
            [red, green, blue] if is_in_range => Ok(Self([red, green, blue, 1.0])),
            [red, green, blue, opacity] if is_in_range => Ok(Self([red, green, blue, opacity])),
            _ => Err(PyValueError::new_err(format!(
                "a colour is three or four numbers from 0 to 1, not {parts:?}"
            ))),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Material {
    Named(String),
    Own {
        name: String,
        color: Option<Color>,
        density: Option<f64>,
    },
}

impl FromPyObject<'_, '_> for Material {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if !object.hasattr("density")? {
            return object.extract().map(Self::Named);
        }
        Ok(Self::Own {
            name: object.getattr("name")?.extract()?,
            color: object.getattr("color")?.extract()?,
            density: object.getattr("density")?.extract()?,
        })
    }
}

impl Material {
    fn lower(&self) -> wythe::Material {
        match self {
            Self::Named(name) => material(name, None, None),
            Self::Own {
                name,
                color,
                density,
            } => material(name, *color, *density),
        }
    }
}

fn material(name: &str, color: Option<Color>, density: Option<f64>) -> wythe::Material {
    wythe::Material::new(name)
        .with_some(color, |material, Color(color)| material.with_color(color))
        .with_some(density, wythe::Material::with_density)
}

impl Layer {
    pub fn lower(&self) -> wythe::Layer {
        wythe::Layer::new(
            material(&self.material, self.color, self.density),
            self.thickness,
        )
        .with_priority(self.priority)
        .with_if(self.ventilated, wythe::Layer::ventilated)
        .with_if(self.wraps, wythe::Layer::wrapping)
        .with_some(self.vertical_offsets, |layer, [bottom, top]| {
            layer.with_vertical_offsets(bottom, top)
        })
        .with_some(self.end_offsets, |layer, [start, end]| {
            layer.with_end_offsets(start, end)
        })
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
struct Sweep {
    profile: Vec<Corner>,
    material: Option<Material>,
    holes: Vec<Vec<Corner>>,
    at_top: bool,
}

impl Sweep {
    fn lower(&self) -> wythe::Sweep {
        let section = profile(&self.profile, &self.holes);
        let sweep = match &self.material {
            Some(material) => wythe::Sweep::new(section, material.lower()),
            None => wythe::Sweep::groove(section),
        };
        sweep.with_if(self.at_top, wythe::Sweep::at_top)
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
struct Part {
    id: String,
    shape: Items,
    material: Option<Material>,
    #[serde(default)]
    name: Option<String>,
    #[serde(default)]
    openings: Vec<Void>,
    #[serde(default)]
    step_id: Option<u64>,
}

impl Part {
    fn lower(&self) -> PyResult<wythe::Part> {
        let items = self.shape.shapes();
        let first = items
            .first()
            .ok_or_else(|| InputError::new_err(format!("part {:?} has no shape", self.id)))?;

        let part = wythe::Part::new(&self.id, first.lower())
            .with_if(items.len() > 1, |part| {
                part.with_body_items(items.iter().map(Shape::lower))
            })
            .with_some(
                self.material.as_ref().map(Material::lower),
                wythe::Part::with_material,
            )
            .with_some(self.name.as_deref(), wythe::Part::with_name)
            .with_some(self.step_id, wythe::Part::with_step_id);
        Ok(self
            .openings
            .iter()
            .map(Void::lower)
            .fold(part, wythe::Part::with_opening))
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
struct Storey {
    name: String,
    elevation: f64,
    #[serde(default)]
    id: Option<String>,
}

impl Storey {
    fn lower(&self) -> wythe::Storey {
        wythe::Storey::new(&self.name, self.elevation)
            .with_some(self.id.as_deref(), wythe::Storey::with_id)
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
struct Note {
    kind: String,
    message: String,
}

impl Note {
    fn lower(&self) -> PyResult<wythe::Note> {
        use wythe::Note::{Failure, Unapplied, Warning};
        let kinds = [
            ("warning", Warning as fn(_) -> _),
            ("unapplied", Unapplied),
            ("failure", Failure),
        ];
        Ok(word("Note.kind", &self.kind, &kinds)?(self.message.clone()))
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Wall {
    pub id: String,
    axis: Option<Axis>,
    layers: Vec<Layer>,
    height: Option<f64>,
    base: f64,
    offset: Offset,
    direction: String,
    clips: Vec<Clip>,
    openings: Vec<Void>,
    name: Option<String>,
    type_name: Option<String>,
    storey: Option<Storey>,
    placement: Option<Frame>,
    slant: Option<[f64; 3]>,
    body: Vec<Shape>,
    material: Option<Material>,
    parts: Vec<Part>,
    projections: Vec<Shape>,
    #[serde(default)]
    top: Option<String>,
    #[serde(default)]
    bottom: Option<String>,
    #[serde(default)]
    description: Option<String>,
    #[serde(default)]
    tag: Option<String>,
    #[serde(default)]
    predefined_type: Option<String>,
    #[serde(default)]
    step_id: Option<u64>,
    #[serde(default)]
    unplaced: bool,
    #[serde(default)]
    notes: Vec<Note>,
    #[serde(default)]
    path: Option<WallPath>,
    #[serde(default)]
    sweeps: Vec<Sweep>,
}

#[derive(Serialize, Deserialize)]
enum Offset {
    Distance(f64),
    Word(String),
}

impl FromPyObject<'_, '_> for Offset {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyString>() {
            object.extract().map(Self::Word)
        } else {
            object.extract().map(Self::Distance)
        }
    }
}

const DIRECTIONS: [(&str, Direction); 2] = [
    ("positive", Direction::Positive),
    ("negative", Direction::Negative),
];

impl Wall {
    pub fn lower(&self) -> PyResult<wythe::Wall> {
        self.check_kind()?;
        let usage = self.usage()?;
        let parts = lower_all(&self.parts, Part::lower)?;
        let notes = lower_all(&self.notes, Note::lower)?;

        let wall = wythe::Wall::from_parts(&self.id, parts)
            .with_layers(usage)
            .with_notes(notes);
        let wall = self.add_labels(wall);
        let wall = self.add_extrusion(wall);
        Ok(self.add_shapes(wall))
    }

    fn check_kind(&self) -> PyResult<()> {
        let refuse = |reason| Err(InputError::new_err(format!("wall {:?}: {reason}", self.id)));
        if self.axis.is_some() && self.path.is_some() {
            return refuse("it has both an axis and a path");
        }

        // A wall from IFC may have come with nothing to build it from.
        let is_bare = self.body.is_empty()
            && self.parts.is_empty()
            && self.step_id.is_none()
            && self.notes.is_empty();
        let has_axis = self.axis.is_some() || self.path.is_some();
        if is_bare && (!has_axis || self.height.is_none()) {
            return refuse("without a body or parts, it needs an axis and a height");
        }
        Ok(())
    }

    fn usage(&self) -> PyResult<LayerSetUsage> {
        let direction = word("Wall.direction", &self.direction, &DIRECTIONS)?;
        let usage =
            LayerSetUsage::new(self.layers.iter().map(Layer::lower)).with_direction(direction);

        let usage = match &self.offset {
            Offset::Distance(offset) => usage.with_offset(*offset),
            Offset::Word(given) => {
                word("Wall.offset", given, &[("center", ())])?;
                usage.centered()
            }
        };
        Ok(usage.with_if(self.unplaced, LayerSetUsage::unplaced))
    }

    fn add_labels(&self, wall: wythe::Wall) -> wythe::Wall {
        let predefined_type = self.predefined_type.as_deref();
        let storey = self.storey.as_ref().map(Storey::lower);
        wall.with_some(self.name.as_deref(), wythe::Wall::with_name)
            .with_some(self.type_name.as_deref(), wythe::Wall::with_type_name)
            .with_some(self.description.as_deref(), wythe::Wall::with_description)
            .with_some(self.tag.as_deref(), wythe::Wall::with_tag)
            .with_some(predefined_type, wythe::Wall::with_predefined_type)
            .with_some(self.step_id, wythe::Wall::with_step_id)
            .with_some(storey, wythe::Wall::with_storey)
    }

    fn add_extrusion(&self, wall: wythe::Wall) -> wythe::Wall {
        let placement = self.placement.as_ref().map(Frame::lower);
        let axis = self.axis.as_ref().map(Axis::lower);
        let path = self.path.as_ref().map(WallPath::lower);

        wall.with_some(placement, wythe::Wall::with_placement)
            .with_some(axis, wythe::Wall::with_axis)
            .with_some(path, wythe::Wall::with_path)
            .with_base(self.base)
            .with_some(self.height, wythe::Wall::with_height)
            .with_some(self.slant, wythe::Wall::with_slant)
            .with_top(self.top.as_deref())
            .with_bottom(self.bottom.as_deref())
    }

    fn add_shapes(&self, wall: wythe::Wall) -> wythe::Wall {
        let material = self.material.as_ref().map(Material::lower);
        wall.with_body_items(self.body.iter().map(Shape::lower))
            .with_some(material, wythe::Wall::with_material)
            .with_projections(self.projections.iter().map(Shape::lower))
            .with_sweeps(self.sweeps.iter().map(Sweep::lower))
            .with_clips(self.clips.iter().map(Clip::lower))
            .with_openings(self.openings.iter().map(Void::lower))
    }
}

const KINDS: [(&str, JoinKind); 4] = [
    ("priority", JoinKind::Priority),
    ("mitre", JoinKind::Mitre),
    ("butt", JoinKind::Butt),
    ("off", JoinKind::Off),
];
const PLACES: [(&str, JoinAt); 3] = [
    ("start", JoinAt::Start),
    ("end", JoinAt::End),
    ("path", JoinAt::Path),
];

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Join {
    first: String,
    second: String,
    kind: String,
    at: Option<[String; 2]>,
    priorities: [Vec<u8>; 2],
}

impl Join {
    pub fn lower(&self) -> PyResult<wythe::Join> {
        let [first, second] = self.priorities.clone();
        let join = wythe::Join::new(&self.first, &self.second)
            .with_kind(word("Join.kind", &self.kind, &KINDS)?)
            .with_priorities(first, second);

        let Some([first, second]) = &self.at else {
            return Ok(join);
        };
        Ok(join.at(
            word("Join.at", first, &PLACES)?,
            word("Join.at", second, &PLACES)?,
        ))
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Building {
    pub walls: Vec<Wall>,
    auto_joins: bool,
    joins: Vec<Join>,
    name: Option<String>,
    #[serde(default)]
    surfaces: BTreeMap<String, Surface>,
    #[serde(default)]
    voids: BTreeMap<String, Shape>,
}

impl Building {
    pub fn lower(&self) -> PyResult<wythe::Building> {
        let mut building = wythe::Building::new(lower_all(&self.walls, Wall::lower)?)
            .with_if(self.auto_joins, wythe::Building::with_auto_joins)
            .with_some(self.name.as_deref(), wythe::Building::with_name);

        for (name, surface) in &self.surfaces {
            building = building.with_surface(name, surface.lower(name)?);
        }
        for (name, shape) in &self.voids {
            building = building.with_void(name, shape.lower());
        }
        for join in &self.joins {
            building = building.with_join(join.lower()?);
        }
        Ok(building)
    }
}

pub fn lower_all<T, R>(items: &[T], lower: impl Fn(&T) -> PyResult<R>) -> PyResult<Vec<R>> {
    items.iter().map(lower).collect()
}
