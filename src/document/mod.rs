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
mod shapes;
mod syntax;

pub use error::Error;

use crate::model::Building;

/// The one version of the format so far.
const FORMAT: &str = "wythe/1";

/// Reads a wall document in UTF-8, UTF-16 or UTF-32.
///
/// Only the form is checked here. A bad value, such as a negative thickness, fails its wall in the build.
///
/// # Errors
/// If the text is not JSON, a key is unknown, missing or of the wrong type, or a name refers to nothing.
pub fn read(bytes: &[u8]) -> Result<Building, Error> {
    let bytes = crate::text::decode(bytes);
    let text = str::from_utf8(&bytes).map_err(|error| Error::not_unicode(&bytes[..error.valid_up_to()]))?;
    let document = serde_json::from_str(text).map_err(|error| Error::malformed(text, error))?;
    building::lower(document).map_err(|mistake| mistake.located_in(text))
}

#[cfg(test)]
mod tests;
