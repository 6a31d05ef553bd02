//! A folder to run the command in, and small documents.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// A folder with a document of these walls as `in.json`.
    pub fn with_walls(walls: impl IntoIterator<Item = Value>) -> Self {
        Self::with(&json!({"format": "wythe/1", "walls": Vec::from_iter(walls)}))
    }

    pub fn with(document: &Value) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("in.json", document.to_string());
        folder
    }

    pub fn with_house() -> Self {
        Self::with(&serde_json::from_str(&project_file("examples/house.json")).unwrap())
    }

    /// Runs `wythe` with these arguments.
    pub fn wythe<'a>(&self, arguments: impl IntoIterator<Item = &'a str>) -> Run {
        let output = Command::new(env!("CARGO_BIN_EXE_wythe"))
            .args(arguments)
            .current_dir(&self.0)
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run {
            code: output.status.code().unwrap(),
            stdout,
            stderr,
        }
    }

    /// Runs `wythe build in.json` with these words.
    pub fn try_build(&self, words: &str) -> Run {
        self.wythe(
            ["build", "in.json"]
                .into_iter()
                .chain(words.split_whitespace()),
        )
    }

    #[track_caller]
    pub fn build(&self, words: &str) -> Run {
        let run = self.try_build(words);
        assert_eq!(run.code, 0, "{words}: {}", run.stderr);
        run
    }

    #[track_caller]
    pub fn report(&self, words: &str) -> Value {
        self.build(&format!("--report report.json {words}"));
        self.json("report.json")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.bytes(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

pub fn project_file(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

/// A brick wall 4 by 0.2 by 3 along the x axis, with these keys added or replaced.
pub fn wall(id: &str, keys: Value) -> Value {
    let layers = json!([{"material": "Brick", "thickness": 0.2}]);
    let mut wall =
        json!({"id": id, "axis": {"start": [0, 0], "end": [4, 0]}, "height": 3, "layers": layers});
    wall.as_object_mut()
        .unwrap()
        .extend(keys.as_object().unwrap().clone());
    wall
}

/// An opening 1 by 1.
pub fn window() -> Value {
    json!([{"center": 1.5, "width": 1, "sill": 1, "height": 1}])
}

/// Layers 0.2 thick in all, with a membrane at index 2.
pub fn cavity() -> Value {
    json!([
        {"material": "Brick", "thickness": 0.1, "density": 2000, "color": "#ff8000"},
        {"material": "Air", "thickness": 0.04, "ventilated": true},
        {"material": "Foil", "thickness": 0},
        {"material": "Block", "thickness": 0.06, "density": 1000},
    ])
}

pub fn list(value: &Value) -> &[Value] {
    value
        .as_array()
        .unwrap_or_else(|| panic!("{value} is no list"))
}

pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, slack: f64) {
    assert!(
        (got - expected).abs() <= slack,
        "got {got}, expected {expected}"
    );
}
