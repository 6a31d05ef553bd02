//! Copies of the geometric classes in `_description.py`.

use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Axis {
    start: [f64; 2],
    end: [f64; 2],
    through: Option<[f64; 2]>,
}

impl Axis {
    pub fn lower(&self) -> wythe::Axis {
        let Self { start, end, through } = *self;
        through.map_or(wythe::Axis::line(start, end), |through| wythe::Axis::arc(start, through, end))
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Frame {
    origin: [f64; 3],
    x_axis: [f64; 3],
    z_axis: [f64; 3],
}

impl Frame {
    pub fn lower(&self) -> wythe::Frame {
        wythe::Frame::new(self.origin, self.x_axis, self.z_axis)
    }
}

#[derive(Serialize, Deserialize)]
struct Corner([f64; 2], f64);

impl FromPyObject<'_, '_> for Corner {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.extract::<Vec<f64>>()?[..] {
            [x, y] => Ok(Self([x, y], 0.0)),
            [x, y, bulge] => Ok(Self([x, y], bulge)),
            ref other => Err(PyValueError::new_err(format!("a corner is (x, y) or (x, y, bulge), not {other:?}"))),
        }
    }
}

fn profile(corners: &[Corner]) -> wythe::Profile {
    wythe::Profile::new(corners.iter().map(|&Corner(point, bulge)| wythe::Corner::arc(point, bulge)))
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Clip {
    point: [f64; 3],
    normal: [f64; 3],
    boundary: Option<Vec<Corner>>,
}

impl Clip {
    pub fn lower(&self) -> wythe::Clip {
        let plane = wythe::Clip::plane(self.point, self.normal);
        self.boundary.iter().fold(plane, |clip, corners| clip.within(profile(corners)))
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Extrusion {
    profile: Vec<Corner>,
    depth: f64,
    frame: Option<Frame>,
    slant: Option<[f64; 3]>,
    holes: Vec<Vec<Corner>>,
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Polyhedron {
    points: Vec<[f64; 3]>,
    faces: Vec<Vec<u32>>,
}

#[derive(Serialize, Deserialize)]
pub enum Shape {
    Extrusion(Box<Extrusion>),
    Polyhedron(Polyhedron),
}

// The derived code would try each variant in turn, and report the faults of all.
impl FromPyObject<'_, '_> for Shape {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.hasattr(intern!(object.py(), "faces"))? {
            object.extract().map(Self::Polyhedron)
        } else {
            object.extract().map(|extrusion| Self::Extrusion(Box::new(extrusion)))
        }
    }
}

impl Shape {
    pub fn lower(&self) -> wythe::Shape {
        match self {
            Self::Extrusion(extrusion) => {
                let Extrusion { profile: outline, depth, frame, slant, holes } = &**extrusion;
                let area = holes.iter().fold(profile(outline), |area, hole| area.with_hole(profile(hole)));
                let frame = frame.as_ref().map(Frame::lower).unwrap_or_default();
                wythe::Shape::slanted_extrusion(area, frame, slant.unwrap_or([0.0, 0.0, 1.0]), *depth)
            }
            Self::Polyhedron(Polyhedron { points, faces }) => {
                wythe::Shape::polyhedron(points.iter().copied(), faces.iter().map(|ring| ring.iter().copied()))
            }
        }
    }
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Opening {
    center: f64,
    width: f64,
    sill: f64,
    height: f64,
    across: Option<[f64; 2]>,
}

/// An item of a wall's `openings`.
#[derive(Serialize, Deserialize)]
pub enum Void {
    Positioned(Opening),
    Shaped(Shape),
}

impl FromPyObject<'_, '_> for Void {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.hasattr(intern!(object.py(), "center"))? {
            object.extract().map(Self::Positioned)
        } else {
            object.extract().map(Self::Shaped)
        }
    }
}

impl Void {
    pub fn lower(&self) -> wythe::Opening {
        match *self {
            Self::Positioned(Opening { center, width, sill, height, across }) => match across {
                Some(across) => wythe::Opening::niche(center, width, sill, height, across),
                None => wythe::Opening::rectangle(center, width, sill, height),
            },
            Self::Shaped(ref shape) => wythe::Opening::shape(shape.lower()),
        }
    }
}
