//! Copies of the classes in `_description.py` that a wall's `openings` take.

use pyo3::intern;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use crate::optionally::Optionally;
use crate::shapes::{Corner, Shape, profile};

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct Opening {
    center: f64,
    width: f64,
    sill: f64,
    height: f64,
    across: Option<[f64; 2]>,
    #[serde(default)]
    id: Option<String>,
    #[serde(default)]
    radial: bool,
    #[serde(default)]
    wrap_to: Option<[f64; 2]>,
}

#[derive(FromPyObject, Serialize, Deserialize)]
pub struct OutlinedOpening {
    center: f64,
    sill: f64,
    outline: Vec<Corner>,
    holes: Vec<Vec<Corner>>,
    across: Option<[f64; 2]>,
    id: Option<String>,
    radial: bool,
    wrap_to: Option<[f64; 2]>,
}

/// An item of a wall's `openings`.
#[derive(Serialize, Deserialize)]
pub enum Void {
    Positioned(Opening),
    Outlined(OutlinedOpening),
    Shaped(Shape),
}

impl FromPyObject<'_, '_> for Void {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if !object.hasattr(intern!(object.py(), "center"))? {
            object.extract().map(Self::Shaped)
        } else if object.hasattr(intern!(object.py(), "width"))? {
            object.extract().map(Self::Positioned)
        } else {
            object.extract().map(Self::Outlined)
        }
    }
}

impl Void {
    pub fn lower(&self) -> wythe::Opening {
        let (opening, across, id, radial, wrap_to) = match self {
            Self::Shaped(shape) => return shape.lower_as_opening(),
            Self::Positioned(it) => {
                let opening = wythe::Opening::rectangle(it.center, it.width, it.sill, it.height);
                (opening, it.across, &it.id, it.radial, it.wrap_to)
            }
            Self::Outlined(it) => {
                let outline = profile(&it.outline, &it.holes);
                let opening = wythe::Opening::outline(it.center, it.sill, outline);
                (opening, it.across, &it.id, it.radial, it.wrap_to)
            }
        };
        opening
            .with_some(across, wythe::Opening::with_across)
            .with_some(id.as_deref(), wythe::Opening::with_id)
            .with_if(radial, wythe::Opening::radial)
            .with_some(wrap_to, wythe::Opening::with_wrap_to)
    }
}
