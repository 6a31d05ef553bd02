//! The native half of `Model.export` and `Model.to_bytes`.

use std::path::PathBuf;

use pyo3::prelude::*;
use wythe::Section;
use wythe::export::{Export, IfcSchema, Options};

use crate::errors::{ExportError, unwritten, word};
use crate::optionally::Optionally;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    /// The file that the model was read from.
    source: Option<PathBuf>,
    walls: Option<Vec<String>>,
    storeys: Option<Vec<String>>,
    materials: Option<Vec<String>>,
    air: bool,
    explode: f64,
    plan_height: Option<f64>,
    section: Option<[[f64; 2]; 2]>,
    schema: String,
    layer_parts: bool,
    uvs: bool,
    rooms: bool,
    deduct_over: Option<f64>,
}

const SCHEMAS: [(&str, IfcSchema); 3] = [
    ("ifc2x3", IfcSchema::Ifc2x3),
    ("ifc4", IfcSchema::Ifc4),
    ("ifc4x3", IfcSchema::Ifc4x3),
];

impl Request {
    fn section(&self) -> PyResult<Option<Section>> {
        let Some([left, right]) = self.section else {
            return Ok(None);
        };
        if self.plan_height.is_some() {
            return Err(ExportError::new_err(
                "`section` and `plan_height` exclude each other",
            ));
        }

        match Section::vertical(left, right) {
            None => Err(ExportError::new_err("a section needs two different points")),
            section => Ok(section),
        }
    }

    pub fn pick(self, model: &wythe::Model) -> PyResult<Export<'_>> {
        let section = self.section()?;
        let schema = word("schema", &self.schema, &SCHEMAS)?;

        let options = Options::default()
            .with_some(self.source, Options::protect)
            .with_some(self.walls, Options::with_walls)
            .with_some(self.storeys, Options::with_storeys)
            .with_some(self.materials, Options::with_materials)
            .with_if(!self.air, Options::without_air)
            .with_if(self.uvs, Options::with_uvs)
            .with_if(self.rooms, Options::with_rooms)
            .with_some(self.deduct_over, Options::with_deduct_over)
            .exploded(self.explode)
            .with_some(self.plan_height, Options::with_plan_height)
            .with_some(section, Options::with_section)
            .with_ifc_schema(schema)
            .with_if(self.layer_parts, Options::with_layer_parts);
        Export::new(model, &options).map_err(unwritten)
    }
}
