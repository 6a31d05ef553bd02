use std::path::PathBuf;
use std::time::Duration;

use super::{Cancel, Error, IfcSchema};
use crate::measure::Section;

/// What is exported, and how. The default is everything, as it was built.
///
/// Names are matched in any letter case. A wall must pass both the pick of walls and the pick of storeys.
/// An empty pick keeps nothing.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) walls: Pick,
    pub(super) storeys: Pick,
    pub(super) materials: Pick,
    pub(super) without_air: bool,
    pub(super) explode: f64,
    pub(super) uvs: bool,
    pub(super) plan_height: Option<f64>,
    pub(super) section: Option<Section>,
    pub(super) ifc_schema: IfcSchema,
    pub(super) layer_parts: bool,
    pub(super) rooms: bool,
    pub(super) deduct_over: Option<f64>,
    pub(super) protected: Vec<PathBuf>,
    pub(super) cancel: Cancel,
    pub(super) read_time: Duration,
    pub(super) build_time: Duration,
}

/// The names that are asked for, or `None` for all.
pub(super) type Pick = Option<Vec<String>>;

/// The options as JSON gives them.
#[derive(Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Keys {
    walls: Pick,
    storeys: Pick,
    materials: Pick,
    air: Option<bool>,
    explode: f64,
    uvs: bool,
    plan_height: Option<f64>,
    section: Option<[[f64; 2]; 2]>,
    schema: Option<String>,
    layer_parts: bool,
    rooms: bool,
    deduct_over: Option<f64>,
}

impl Options {
    /// Reads a JSON object with any of the keys `walls`, `storeys`, `materials`, `air`, `explode`, `uvs`,
    /// `plan_height`, `section` (two points in plan), `schema`, `layer_parts`, `rooms` and `deduct_over`.
    ///
    /// # Errors
    /// If a key is unknown, or a value is of the wrong kind.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let Keys {
            walls,
            storeys,
            materials,
            air,
            explode,
            uvs,
            plan_height,
            section,
            schema,
            layer_parts,
            rooms,
            deduct_over,
        } = serde_json::from_str(text)
            .map_err(|error| Error::refusal(format!("the options are bad: {error}")))?;
        let ifc_schema = match schema.map(|name| name.to_ascii_lowercase()).as_deref() {
            Some("ifc2x3") => IfcSchema::Ifc2x3,
            Some("ifc4") | None => IfcSchema::Ifc4,
            Some("ifc4x3") => IfcSchema::Ifc4x3,
            Some(other) => {
                return Err(Error::refusal(format!(
                    "the schema {other:?} is not ifc2x3, ifc4 or ifc4x3"
                )));
            }
        };
        let upright = |[left, right]: [[f64; 2]; 2]| {
            Section::vertical(left, right).filter(|_| plan_height.is_none())
        };
        let refusal =
            || Error::refusal("a section needs two different points, and no `plan_height`");
        let section = section
            .map(|points| upright(points).ok_or_else(refusal))
            .transpose()?;
        let picks = Self {
            walls,
            storeys,
            materials,
            without_air: air == Some(false),
            ..Self::default()
        };
        Ok(Self {
            explode,
            uvs,
            plan_height,
            section,
            ifc_schema,
            layer_parts,
            rooms,
            deduct_over,
            ..picks
        })
    }

    /// Picks only these walls, each given by its exact id, its name, or its `#` number in an IFC file.
    #[must_use]
    pub fn with_walls(self, walls: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            walls: Some(walls.into_iter().map(Into::into).collect()),
            ..self
        }
    }

    /// Picks only the walls on these storeys, each given by its name or its exact id.
    #[must_use]
    pub fn with_storeys(self, storeys: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            storeys: Some(storeys.into_iter().map(Into::into).collect()),
            ..self
        }
    }

    /// Picks only the solids of these materials.
    #[must_use]
    pub fn with_materials(self, materials: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            materials: Some(materials.into_iter().map(Into::into).collect()),
            ..self
        }
    }

    /// Leaves out the air layers.
    #[must_use]
    pub fn without_air(self) -> Self {
        Self {
            without_air: true,
            ..self
        }
    }

    /// Draws each wall's layers `gap` metres apart in the mesh formats, for a look inside. No solid changes shape.
    #[must_use]
    pub fn exploded(self, gap: f64) -> Self {
        Self {
            explode: gap,
            ..self
        }
    }

    /// Gives glTF output the texture coordinates of a [`RenderMesh`](crate::RenderMesh).
    #[must_use]
    pub fn with_uvs(self) -> Self {
        Self { uvs: true, ..self }
    }

    /// Cuts a plan this many metres above the floor, and not 1.2. The floor is that of the picked storey
    /// with the most walls, or without storeys the lowest base.
    #[must_use]
    pub fn with_plan_height(self, height: f64) -> Self {
        Self {
            plan_height: Some(height),
            ..self
        }
    }

    /// Draws this section, and not a storey's plan.
    #[must_use]
    pub fn with_section(self, section: Section) -> Self {
        Self {
            section: Some(section),
            ..self
        }
    }

    /// Writes IFC in this schema, and not IFC4.
    #[must_use]
    pub fn with_ifc_schema(self, ifc_schema: IfcSchema) -> Self {
        Self { ifc_schema, ..self }
    }

    /// Writes each layer to IFC as an `IfcBuildingElementPart`, in place of the wall's one body.
    #[must_use]
    pub fn with_layer_parts(self) -> Self {
        Self {
            layer_parts: true,
            ..self
        }
    }

    /// Lists each storey's [rooms](crate::Model::rooms) in the report, and gives their areas in a plan.
    #[must_use]
    pub fn with_rooms(self) -> Self {
        Self {
            rooms: true,
            ..self
        }
    }

    /// Gives the report and the take-off a [billed area](crate::Quantities::billed_side_area), from which only the
    /// openings of over this many square metres are deducted.
    #[must_use]
    pub fn with_deduct_over(self, area: f64) -> Self {
        Self {
            deduct_over: Some(area),
            ..self
        }
    }

    /// Refuses to save over this file, which is usually the one that the model was read from.
    #[must_use]
    pub fn protect(mut self, path: impl Into<PathBuf>) -> Self {
        self.protected.push(path.into());
        self
    }

    /// Lets another thread stop a save.
    #[must_use]
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Sets the times that the report gives for reading and for building. The default is zero.
    #[must_use]
    pub fn with_timing(self, read: Duration, build: Duration) -> Self {
        Self {
            read_time: read,
            build_time: build,
            ..self
        }
    }
}
