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

/// The most metres that layers may be drawn apart.
const WIDEST_GAP: f64 = 1e3;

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

impl Keys {
    fn ifc_schema(&self) -> Result<IfcSchema, Error> {
        let name = self.schema.as_deref().map(str::to_ascii_lowercase);
        match name.as_deref() {
            Some("ifc2x3") => Ok(IfcSchema::Ifc2x3),
            Some("ifc4") | None => Ok(IfcSchema::Ifc4),
            Some("ifc4x3") => Ok(IfcSchema::Ifc4x3),
            Some(other) => Err(Error::refusal(format!(
                "the schema {other:?} is not ifc2x3, ifc4 or ifc4x3"
            ))),
        }
    }

    fn section(&self) -> Result<Option<Section>, Error> {
        let Some([left, right]) = self.section else {
            return Ok(None);
        };
        match Section::vertical(left, right) {
            Some(section) if self.plan_height.is_none() => Ok(Some(section)),
            _ => Err(Error::refusal(
                "a section needs two different points, and no `plan_height`",
            )),
        }
    }
}

impl Options {
    /// Reads a JSON object with any of the keys `walls`, `storeys`, `materials`, `air`, `explode`, `uvs`,
    /// `plan_height`, `section` (two points in plan), `schema`, `layer_parts`, `rooms` and `deduct_over`.
    ///
    /// # Errors
    /// If a key is unknown, or a value is of the wrong kind.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let keys: Keys = serde_json::from_str(text)
            .map_err(|error| Error::refusal(format!("the options are bad: {error}")))?;

        Ok(Self {
            ifc_schema: keys.ifc_schema()?,
            section: keys.section()?,
            walls: keys.walls,
            storeys: keys.storeys,
            materials: keys.materials,
            without_air: keys.air == Some(false),
            explode: keys.explode,
            uvs: keys.uvs,
            plan_height: keys.plan_height,
            layer_parts: keys.layer_parts,
            rooms: keys.rooms,
            deduct_over: keys.deduct_over,
            ..Self::default()
        })
    }

    /// Refuses numbers that are out of range.
    pub(super) fn check(&self) -> Result<(), Error> {
        let gap = self.explode;
        if !(0.0..=WIDEST_GAP).contains(&gap) {
            return Err(Error::refusal(format!(
                "the gap of {gap} m to explode by is not 0 to {WIDEST_GAP}"
            )));
        }

        let of_section = self.section.map(|section| section.frame().origin.z);
        if let Some(height) = of_section.or(self.plan_height)
            && !height.is_finite()
        {
            return Err(Error::refusal(format!(
                "the height {height} to cut a plan at is not finite"
            )));
        }

        if let Some(area) = self.deduct_over
            && !(0.0..f64::INFINITY).contains(&area)
        {
            return Err(Error::refusal(format!(
                "the area {area} over which openings are deducted must be finite, and not negative"
            )));
        }
        Ok(())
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
