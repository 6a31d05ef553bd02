use super::{Material, Opening};
use crate::solid::Shape;

/// A piece of an elemented wall, such as a stud or a board. The wall's clips and openings cut it.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub(crate) id: String,
    pub(crate) name: Option<String>,
    pub(crate) step_id: Option<u64>,
    pub(crate) material: Option<Material>,
    /// Each item gives a solid of its own.
    pub(crate) body: Vec<Shape>,
    pub(crate) openings: Vec<Opening>,
}

impl Part {
    /// A part with this shape, in the coordinates that its wall is given in.
    pub fn new(id: impl Into<String>, shape: Shape) -> Self {
        Self {
            id: id.into(),
            name: None,
            step_id: None,
            material: None,
            body: vec![shape],
            openings: Vec::new(),
        }
    }

    /// Sets the name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    /// Sets the material.
    #[must_use]
    pub fn with_material(self, material: impl Into<Material>) -> Self {
        Self {
            material: Some(material.into()),
            ..self
        }
    }

    /// Replaces the part's shape by several items, each of which gives a solid.
    #[must_use]
    pub fn with_body_items(self, items: impl IntoIterator<Item = Shape>) -> Self {
        Self {
            body: items.into_iter().collect(),
            ..self
        }
    }

    /// Sets the `#` number.
    #[must_use]
    pub fn with_step_id(self, step_id: u64) -> Self {
        Self {
            step_id: Some(step_id),
            ..self
        }
    }

    /// Cuts an opening in this part alone.
    #[must_use]
    pub fn with_opening(mut self, opening: Opening) -> Self {
        self.openings.push(opening);
        self
    }

    /// The part's id. From IFC it is the GlobalId.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The part's name.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The `#` number of a part read from IFC.
    pub fn step_id(&self) -> Option<u64> {
        self.step_id
    }

    /// What the part is made of.
    pub fn material(&self) -> Option<&Material> {
        self.material.as_ref()
    }

    /// The part's shapes.
    pub fn body(&self) -> &[Shape] {
        &self.body
    }

    /// The openings that cut this part alone.
    pub fn openings(&self) -> &[Opening] {
        &self.openings
    }
}
