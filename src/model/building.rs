use std::collections::BTreeMap;

use super::Catalog;
use super::georeference::Georeference;
use crate::join::Join;
use crate::solid::Shape;
use crate::wall::{Surface, Surfaces, Wall};

/// Walls and their joins, not yet built. The readers give one, and an app can make its own.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Building {
    pub(crate) name: Option<String>,
    pub(crate) georeference: Option<Box<Georeference>>,
    pub(crate) walls: Vec<Wall>,
    pub(crate) auto_joins: bool,
    pub(crate) joins: Vec<Join>,
    pub(crate) surfaces: Surfaces,
    pub(crate) voids: BTreeMap<String, Shape>,
    pub(crate) catalog: Catalog,
    /// A digest of the IFC file that it was read from.
    pub(crate) source: Option<String>,
    /// What a reader has to say about the file as a whole.
    pub(crate) warnings: Vec<String>,
}

impl Building {
    /// Walls that do not join.
    pub fn new(walls: impl IntoIterator<Item = Wall>) -> Self {
        Self {
            walls: walls.into_iter().collect(),
            ..Self::default()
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

    /// Joins walls wherever their axes meet, to 1 mm, or cross, and their heights overlap.
    #[must_use]
    pub fn with_auto_joins(self) -> Self {
        Self {
            auto_joins: true,
            ..self
        }
    }

    /// Adds an explicit join.
    #[must_use]
    pub fn with_join(mut self, join: Join) -> Self {
        self.joins.push(join);
        self
    }

    /// Adds a surface for walls to follow, or replaces the one of this name.
    #[must_use]
    pub fn with_surface(mut self, name: impl Into<String>, surface: Surface) -> Self {
        self.surfaces.insert(name.into(), surface);
        self
    }

    /// Adds a shape that is cut out of every wall that it meets, or replaces the one of this name.
    /// It is given in the model's coordinates, and counts as an opening of each of those walls.
    #[must_use]
    pub fn with_void(mut self, name: impl Into<String>, shape: Shape) -> Self {
        self.voids.insert(name.into(), shape);
        self
    }

    /// Replaces the walls, as with some of a file's. The joins stay. It can then no longer be written back into that
    /// file, where all other walls would be removed.
    #[must_use]
    pub fn with_walls(self, walls: impl IntoIterator<Item = Wall>) -> Self {
        Self {
            source: None,
            walls: walls.into_iter().collect(),
            ..self
        }
    }

    /// The building's name.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The walls, in the order given.
    pub fn walls(&self) -> &[Wall] {
        &self.walls
    }

    /// Whether walls join wherever they meet.
    pub fn has_auto_joins(&self) -> bool {
        self.auto_joins
    }

    /// The explicit joins, in the order given.
    pub fn joins(&self) -> &[Join] {
        &self.joins
    }

    /// The surfaces, in the order of their names.
    pub fn surfaces(&self) -> impl Iterator<Item = (&str, &Surface)> {
        self.surfaces
            .iter()
            .map(|(name, surface)| (name.as_str(), surface))
    }

    /// The voids, in the order of their names.
    pub fn voids(&self) -> impl Iterator<Item = (&str, &Shape)> {
        self.voids
            .iter()
            .map(|(name, shape)| (name.as_str(), shape))
    }

    /// What the reader assumed about the file as a whole.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
