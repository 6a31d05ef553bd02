//! The JSON wall document, format `wythe/1`.
//!
//! ```
//! let text = r#"{
//!   "format": "wythe/1",
//!   "unit": "mm",
//!   "walls": [{
//!     "id": "north",
//!     "axis": {"start": [0, 0], "end": [4000, 0]},
//!     "height": 3000,
//!     "layers": [{"material": "Brick", "thickness": 200}]
//!   }]
//! }"#;
//! let building = wythe::document::read(text.as_bytes())?;
//! assert_eq!(building.walls()[0].height(), Some(3.0));
//! # Ok::<(), wythe::document::Error>(())
//! ```

mod building;
mod error;
mod form;
mod joins;
mod json;
mod saving;
mod sayable;
mod shapes;
mod syntax;
mod tables;
mod written_shapes;

pub use error::Error;

use serde::de::DeserializeOwned;

use crate::join::Join;
use crate::model::{Building, Catalog, Model};
use crate::solid::Shape;
use crate::wall::{Surface, Wall, WallError};
use error::Mistake;

/// The one version of the format so far.
const FORMAT: &str = "wythe/1";

/// Reads a wall document in UTF-8, UTF-16 or UTF-32.
///
/// Only the form is checked here. A bad value, such as a negative thickness, fails its wall in the build.
///
/// # Errors
/// If the text is not JSON, a key is unknown, missing or of the wrong type, or a name refers to nothing.
pub fn read(bytes: &[u8]) -> Result<Building, Error> {
    parse(bytes, building::lower)
}

/// Writes a building as a wall document in metres, which reads back as the same building. Walls share layer sets.
///
/// What a document cannot say is kept as a note on its wall: a value that is not finite, or a join that names no wall.
///
/// # Errors
/// If a wall's shapes nest deeper than a document may.
pub fn write(building: &Building) -> Result<String, WallError> {
    saving::document(building)
}

/// Reads one wall as a document gives it, in metres and with its layers listed.
///
/// # Errors
/// As for [`read`].
pub fn read_wall(bytes: &[u8]) -> Result<Wall, Error> {
    parse(bytes, |wall| {
        building::lower_wall(wall, &Catalog::default(), std::iter::empty())
    })
}

/// Writes one wall as [`read_wall`] takes it.
///
/// # Errors
/// As for [`write()`].
pub fn write_wall(wall: &Wall) -> Result<String, WallError> {
    saving::wall(wall, &tables::Tables::default())
}

/// Reads one explicit join as a document gives it.
///
/// # Errors
/// As for [`read`].
pub fn read_join(bytes: &[u8]) -> Result<Join, Error> {
    parse(bytes, |join| Ok(joins::lower(join)))
}

/// Writes one explicit join as [`read_join`] takes it.
pub fn write_join(join: &Join) -> String {
    saving::join(join)
}

/// Reads one surface as a document gives it, in metres.
///
/// # Errors
/// As for [`read`], or if a face is bad.
pub fn read_surface(bytes: &[u8]) -> Result<Surface, Error> {
    parse(bytes, |surface| form::Unit::METRE.surface(surface))
}

/// Writes one surface as [`read_surface`] takes it.
pub fn write_surface(surface: &Surface) -> String {
    saving::surface(surface)
}

/// Reads one shape as a document gives it, in metres: a void, for instance.
///
/// # Errors
/// As for [`read`].
pub fn read_shape(bytes: &[u8]) -> Result<Shape, Error> {
    parse(bytes, |shape| form::Unit::METRE.shape(shape))
}

/// Writes one shape as [`read_shape`] takes it.
pub fn write_shape(shape: &Shape) -> String {
    written_shapes::shape(shape)
}

/// Writes where a building stands on the Earth, as a document's `georeference`. Gives `None` if that is not known.
pub fn write_georeference(building: &Building) -> Option<String> {
    let mut place = serde_json::to_value(building.georeference.as_ref()?).ok()?;
    drop_nulls(&mut place);
    serde_json::to_string_pretty(&place).ok()
}

fn drop_nulls(value: &mut serde_json::Value) {
    if let Some(object) = value.as_object_mut() {
        object.retain(|_, member| !member.is_null());
        object.values_mut().for_each(drop_nulls);
    }
}

impl Model {
    /// The model as a wall document, which builds the same solids with the same options.
    ///
    /// # Errors
    /// As for [`document::write`](write()).
    pub fn to_document(&self) -> Result<String, WallError> {
        write(&self.to_building())
    }

    /// As [`document::read_wall`](read_wall), for a wall of this model. It may name the materials, layer sets and
    /// storeys of the document that the model was built from, and the type or the storey of any of its walls.
    ///
    /// # Errors
    /// As for [`document::read`](read).
    pub fn read_wall(&self, bytes: &[u8]) -> Result<Wall, Error> {
        parse(bytes, |wall| {
            building::lower_wall(wall, &self.catalog, self.walls().map(|(wall, _)| wall))
        })
    }
}

fn parse<F: DeserializeOwned + 'static, T>(
    bytes: &[u8],
    lower: impl FnOnce(F) -> Result<T, Mistake>,
) -> Result<T, Error> {
    let bytes = crate::text::decode(bytes);
    let text = str::from_utf8(&bytes)
        .map_err(|error| Error::not_unicode(&bytes[..error.valid_up_to()]))?;
    let form = serde_json::from_str(text).map_err(|error| Error::malformed::<F>(text, error))?;
    lower(form).map_err(|mistake| mistake.located_in(text))
}

#[cfg(test)]
mod tests;
