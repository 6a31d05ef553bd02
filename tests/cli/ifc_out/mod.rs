//! IFC that the command writes, read back by the library.

mod contents;
mod georeference;
mod round_trip;

use wythe::ifc::{self, ReadOptions};
use wythe::{Model, Options};

use crate::support::Folder;

const SCHEMAS: [&str; 3] = ["ifc2x3", "ifc4", "ifc4x3"];

/// A wall of every form, and every sort of join.
fn forms() -> Folder {
    Folder::with(&serde_json::from_str(include_str!("forms.json")).unwrap())
}

#[track_caller]
fn written(folder: &Folder, words: &str) -> String {
    folder.build(&format!("-o out.ifc {words}"));
    folder.text("out.ifc")
}

fn read(text: &str) -> Model {
    ifc::read(text.as_bytes(), &ReadOptions::default())
        .unwrap()
        .build(&Options::default())
}

fn count(text: &str, entity: &str) -> usize {
    text.matches(&format!("=IFC{entity}(")).count()
}
