//! One way in for both kinds of input.

use std::path::Path;
use std::{fmt, fs, io};

use crate::model::Building;
use crate::{document, ifc};

/// Why an input was refused as a whole.
#[derive(Debug)]
#[non_exhaustive]
pub enum InputError {
    /// The file could not be read.
    Io(io::Error),
    /// It is JSON, but no good wall document.
    Document(document::Error),
    /// It is not JSON, and no IFC that can be read.
    Ifc(ifc::ReadError),
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Document(error) => error.fmt(f),
            Self::Ifc(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for InputError {}

impl Building {
    /// Reads an IFC file, an ifcZIP file or a wall document, told apart by content. `options` matter only to IFC.
    ///
    /// # Errors
    /// If the file cannot be read, or is refused as a whole. A fault in one wall fails that wall in the build.
    pub fn open(path: impl AsRef<Path>, options: &ifc::ReadOptions) -> Result<Self, InputError> {
        Self::read(&fs::read(path).map_err(InputError::Io)?, options)
    }

    /// As [`open`](Self::open), from a file's bytes.
    ///
    /// # Errors
    /// If the input is refused as a whole.
    pub fn read(bytes: &[u8], options: &ifc::ReadOptions) -> Result<Self, InputError> {
        if is_json(bytes) {
            document::read(bytes).map_err(InputError::Document)
        } else {
            ifc::read(bytes, options).map_err(InputError::Ifc)
        }
    }
}

/// Whether the first letter opens JSON, or a `//` comment or a Markdown fence, which the document's reader explains.
/// Zeros and the bytes of byte-order marks are passed over, so that nothing is decoded twice.
fn is_json(bytes: &[u8]) -> bool {
    let is_filler =
        |byte: &u8| byte.is_ascii_whitespace() || [0, 0xEF, 0xBB, 0xBF, 0xFE, 0xFF].contains(byte);
    let mut letters = bytes.iter().filter(|byte| !is_filler(byte));
    matches!(
        [letters.next(), letters.next()],
        [Some(b'{' | b'[' | b'`'), _] | [Some(b'/'), Some(b'/')]
    )
}
