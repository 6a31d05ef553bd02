//! Copies of the geometric classes in `_description.py`.

use std::cell::Cell;

use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use crate::errors::InputError;
use crate::optionally::Optionally;

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Axis {
    start: [f64; 2],
    end: [f64; 2],
    through: Option<[f64; 2]>,
}

impl Axis {
    pub fn lower(&self) -> wythe::Axis {
        let Self {
            start,
            end,
            through,
        } = *self;
        through.map_or(wythe::Axis::line(start, end), |through| {
            wythe::Axis::arc(start, through, end)
        })
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct WallPath {
    points: Vec<PathPoint>,
    closed: bool,
}

#[derive(FromPyObject, Serialize, Deserialize)]
struct Curve {
    point: [f64; 2],
    controls: [[f64; 2]; 2],
}

#[derive(Serialize, Deserialize)]
enum PathPoint {
    Corner(Corner),
    Curve(Curve),
}

impl FromPyObject<'_, '_> for PathPoint {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.hasattr(intern!(object.py(), "controls"))? {
            object.extract().map(Self::Curve)
        } else {
            object.extract().map(Self::Corner)
        }
    }
}

impl WallPath {
    pub fn lower(&self) -> wythe::WallPath {
        let point = |it: &PathPoint| match it {
            PathPoint::Corner(Corner(point, bulge)) => wythe::PathPoint::arc(*point, *bulge),
            PathPoint::Curve(curve) => wythe::PathPoint::curve(curve.point, curve.controls),
        };
        wythe::WallPath::new(self.points.iter().map(point))
            .with_if(self.closed, wythe::WallPath::closed)
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Frame {
    origin: [f64; 3],
    x_axis: [f64; 3],
    z_axis: [f64; 3],
    #[serde(default)]
    y_axis: Option<[f64; 3]>,
}

impl Frame {
    pub fn lower(&self) -> wythe::Frame {
        let Self {
            origin,
            x_axis,
            y_axis,
            z_axis,
        } = *self;
        y_axis.map_or_else(
            || wythe::Frame::new(origin, x_axis, z_axis),
            |y| wythe::Frame::with_axes(origin, [x_axis, y, z_axis]),
        )
    }
}

#[derive(Serialize, Deserialize)]
pub struct Corner([f64; 2], f64);

impl FromPyObject<'_, '_> for Corner {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.extract::<Vec<f64>>()?[..] {
            [x, y] => Ok(Self([x, y], 0.0)),
            [x, y, bulge] => Ok(Self([x, y], bulge)),
            ref other => Err(PyValueError::new_err(format!(
                "a corner is (x, y) or (x, y, bulge), not {other:?}"
            ))),
        }
    }
}

pub fn profile(outline: &[Corner], holes: &[Vec<Corner>]) -> wythe::Profile {
    let ring = |corners: &[Corner]| {
        wythe::Profile::new(
            corners
                .iter()
                .map(|&Corner(point, bulge)| wythe::Corner::arc(point, bulge)),
        )
    };
    holes
        .iter()
        .fold(ring(outline), |area, hole| area.with_hole(ring(hole)))
}

fn frame_or_plain(frame: &Option<Frame>) -> wythe::Frame {
    frame.as_ref().map(Frame::lower).unwrap_or_default()
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Clip {
    point: [f64; 3],
    normal: [f64; 3],
    boundary: Option<Vec<Corner>>,
    #[serde(default)]
    holes: Vec<Vec<Corner>>,
    #[serde(default)]
    frame: Option<Frame>,
}

impl Clip {
    pub fn lower(&self) -> wythe::Clip {
        let plane = wythe::Clip::plane(self.point, self.normal);
        let Some(corners) = &self.boundary else {
            return plane;
        };
        plane.within_frame(profile(corners, &self.holes), frame_or_plain(&self.frame))
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Extrusion {
    profile: Vec<Corner>,
    depth: f64,
    frame: Option<Frame>,
    slant: Option<[f64; 3]>,
    holes: Vec<Vec<Corner>>,
    #[serde(default)]
    operations: Vec<Operation>,
    #[serde(default)]
    id: Option<String>,
    #[serde(default)]
    wrap_to: Option<[f64; 2]>,
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Polyhedron {
    points: Vec<[f64; 3]>,
    faces: Vec<Face>,
    #[serde(default)]
    frame: Option<Frame>,
    #[serde(default)]
    operations: Vec<Operation>,
    #[serde(default)]
    id: Option<String>,
    #[serde(default)]
    wrap_to: Option<[f64; 2]>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Face {
    Ring(Vec<u32>),
    Rings { rings: Vec<Vec<u32>>, curved: bool },
}

impl FromPyObject<'_, '_> for Face {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.getattr_opt(intern!(object.py(), "rings"))? {
            Some(rings) => Ok(Self::Rings {
                rings: rings.extract()?,
                curved: object.getattr("curved")?.extract()?,
            }),
            None => object.extract().map(Self::Ring),
        }
    }
}

impl Face {
    fn lower(&self) -> wythe::Polygon {
        match self {
            Self::Ring(ring) => wythe::Polygon::new([ring.clone()]),
            Self::Rings { rings, curved } => {
                wythe::Polygon::new(rings.clone()).with_if(*curved, wythe::Polygon::curved)
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
enum Operation {
    Clip(Box<Clip>),
    Subtract(Shape),
    Intersect(Shape),
    Unite(Shape),
}

/// A shape may hold itself, and reading it would then never end.
const DEEPEST: usize = 36;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

impl FromPyObject<'_, '_> for Operation {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let kind = object.getattr("kind")?.extract::<String>()?;
        let operand = object.getattr("operand")?;
        if DEPTH.get() == DEEPEST {
            return Err(PyValueError::new_err(format!(
                "shapes nest more than {DEEPEST} deep"
            )));
        }

        DEPTH.set(DEPTH.get() + 1);
        let operation = match kind.as_str() {
            "clip" => operand.extract().map(|clip| Self::Clip(Box::new(clip))),
            "subtract" => operand.extract().map(Self::Subtract),
            "intersect" => operand.extract().map(Self::Intersect),
            "unite" => operand.extract().map(Self::Unite),
            _ => Err(PyValueError::new_err(format!(
                "{kind:?} is not clip, subtract, intersect or unite"
            ))),
        };
        DEPTH.set(DEPTH.get() - 1);
        operation
    }
}

#[derive(Serialize, Deserialize)]
pub enum Shape {
    Extrusion(Box<Extrusion>),
    Polyhedron(Box<Polyhedron>),
}

// The derived code would try each variant in turn, and report the faults of all.
impl FromPyObject<'_, '_> for Shape {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.hasattr(intern!(object.py(), "faces"))? {
            object
                .extract()
                .map(|polyhedron| Self::Polyhedron(Box::new(polyhedron)))
        } else {
            object
                .extract()
                .map(|extrusion| Self::Extrusion(Box::new(extrusion)))
        }
    }
}

impl Extrusion {
    /// The shape before its operations.
    fn base(&self) -> wythe::Shape {
        let area = profile(&self.profile, &self.holes);
        let slant = self.slant.unwrap_or([0.0, 0.0, 1.0]);
        wythe::Shape::slanted_extrusion(area, frame_or_plain(&self.frame), slant, self.depth)
    }
}

impl Polyhedron {
    /// The shape before its operations.
    fn base(&self) -> wythe::Shape {
        let points = self.points.iter().copied();
        let faces = self.faces.iter().map(Face::lower);
        wythe::Shape::from_polygons(points, faces, frame_or_plain(&self.frame))
    }
}

impl Shape {
    pub fn lower(&self) -> wythe::Shape {
        let (base, operations) = match self {
            Self::Extrusion(it) => (it.base(), &it.operations),
            Self::Polyhedron(it) => (it.base(), &it.operations),
        };

        operations
            .iter()
            .fold(base, |shape, operation| match operation {
                Operation::Clip(clip) => shape.clip(clip.lower()),
                Operation::Subtract(other) => shape.subtract(other.lower()),
                Operation::Intersect(other) => shape.intersect(other.lower()),
                Operation::Unite(other) => shape.unite(other.lower()),
            })
    }

    pub fn lower_as_opening(&self) -> wythe::Opening {
        let (id, wrap_to) = match self {
            Self::Extrusion(it) => (&it.id, it.wrap_to),
            Self::Polyhedron(it) => (&it.id, it.wrap_to),
        };
        wythe::Opening::shape(self.lower())
            .with_some(id.as_deref(), wythe::Opening::with_id)
            .with_some(wrap_to, wythe::Opening::with_wrap_to)
    }
}

/// The body of a part.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Items {
    One(Shape),
    Several(Vec<Shape>),
}

impl FromPyObject<'_, '_> for Items {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.hasattr(intern!(object.py(), "operations"))? {
            object.extract().map(Self::One)
        } else {
            object.extract().map(Self::Several)
        }
    }
}

impl Items {
    pub fn shapes(&self) -> &[Shape] {
        match self {
            Self::One(shape) => std::slice::from_ref(shape),
            Self::Several(shapes) => shapes,
        }
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Surface {
    points: Vec<[f64; 3]>,
    faces: Vec<Vec<u32>>,
}

impl Surface {
    pub fn lower(&self, name: &str) -> PyResult<wythe::Surface> {
        wythe::Surface::new(
            self.points.iter().copied(),
            self.faces.iter().map(|ring| ring.iter().copied()),
        )
        .map_err(|error| InputError::new_err(format!("surface {name:?}: {error}")))
    }
}
