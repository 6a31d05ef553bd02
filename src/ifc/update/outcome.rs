//! What an update gives.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde_json::json;

use super::archive;
use crate::build::Status;
use crate::export::{Cancel, Error, save_durably};
use crate::ifc::container::{is_zipped, unzip};

/// The outcome of [`update`](super::update): the new file, and what became of each wall.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Updated {
    /// In the order of the file.
    pub walls: Vec<UpdatedWall>,
    /// What there is to say about the file as a whole.
    pub warnings: Vec<String>,
    pub(super) bytes: Vec<u8>,
}

/// What an update did to one wall.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct UpdatedWall {
    /// The wall's GlobalId.
    pub id: String,
    /// The wall's name.
    pub name: Option<String>,
    /// The wall's `#` number.
    pub step_id: u64,
    /// A wall that is not [`Ok`](Status::Ok) is left as it was.
    pub status: Status,
    /// What was assumed, and why a wall was left.
    pub warnings: Vec<String>,
    /// Its quantities were written. Those that are up to date are not.
    pub new_quantities: bool,
    /// Its layers were written as parts.
    pub new_parts: bool,
    /// Its body was replaced by another.
    pub new_body: bool,
}

impl Updated {
    /// The whole file, zipped and encoded as the input was.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// As [`bytes`](Self::bytes), to keep.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Whether no wall was left as it was for being partial or failed.
    pub fn is_complete(&self) -> bool {
        !self
            .walls
            .iter()
            .any(|wall| matches!(wall.status, Status::Partial | Status::Failed))
    }

    /// What became of each wall, as JSON with the names of the fields here, and with `complete`.
    pub fn to_json(&self) -> String {
        let record = |wall: &UpdatedWall| {
            json!({
                "id": wall.id, "name": wall.name, "step_id": wall.step_id,
                "status": wall.status.as_str(), "warnings": wall.warnings,
                "new_quantities": wall.new_quantities, "new_parts": wall.new_parts, "new_body": wall.new_body,
            })
        };
        let walls: Vec<_> = self.walls.iter().map(record).collect();
        json!({"complete": self.is_complete(), "walls": walls, "warnings": self.warnings})
            .to_string()
    }

    /// Saves the file: zipped if the name ends in `.ifczip` or `.zip`, and plain if in `.ifc`.
    ///
    /// It is written under a temporary name and then renamed, so `path` may be that of the input.
    ///
    /// # Errors
    /// If the file cannot be written. No file is changed then.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.save_with_cancel(path, &Cancel::default())
    }

    /// As [`save`](Self::save), and lets another thread stop it.
    ///
    /// # Errors
    /// If the file cannot be written, or the save is cancelled. No file is changed then.
    pub fn save_with_cancel(&self, path: impl AsRef<Path>, cancel: &Cancel) -> Result<(), Error> {
        save_durably(path.as_ref(), &self.bytes_for(path.as_ref())?, cancel)
    }

    fn bytes_for(&self, path: &Path) -> io::Result<Cow<'_, [u8]>> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        Ok(match (is_zipped(&self.bytes), extension.to_str()) {
            // An archive under this name may be the input, whose other files must not be lost.
            (true, Some("ifc")) if !is_archive(path) => unzip(&self.bytes, &mut Vec::new())
                .map_err(io::Error::other)?
                .into(),
            (false, Some("ifczip" | "zip")) => {
                let name = format!("{}.ifc", path.file_stem().unwrap_or_default().display());
                archive::of_one(&name, &self.bytes)?.into()
            }
            _ => self.bytes().into(),
        })
    }
}

fn is_archive(path: &Path) -> bool {
    let mut start = [0; 2];
    path.is_file()
        && File::open(path)
            .and_then(|mut file| file.read_exact(&mut start))
            .is_ok()
        && is_zipped(&start)
}

impl std::fmt::Debug for Updated {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Updated")
            .field("walls", &self.walls)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}
