//! The schema, the example and the manual say what the command does.

use serde_json::{Value, json};

use crate::readers;
use crate::support::{Folder, assert_near, list, number, project_file, wall};

fn schema() -> Value {
    serde_json::from_str(&project_file("docs/wythe-1.schema.json")).unwrap()
}

pub fn validate(document: &Value) -> Result<(), String> {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.add_resource("urn:wythe", schema()).unwrap();
    let index = compiler.compile("urn:wythe", &mut schemas).unwrap();
    schemas
        .validate(document, index)
        .map_err(|error| format!("{error:#}"))
}

fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = project_file(page).replace('\r', "");
    let fence = format!("```{language}\n");
    text.split(&fence)
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect()
}

#[test]
fn each_document_in_the_manual_fits_the_schema_and_has_its_volume() {
    let arch = 2.0 + std::f64::consts::PI / 8.0;
    let volumes = [
        (20.4 - 1.68) * 0.2925,
        2.0,
        2.4 - 0.05 - 0.2 * arch,
        3.9,
        5.76,
        0.0675,
        0.375,
        4.8,
    ];
    let snippets = blocks("docs/document.md", "json");
    assert_eq!(snippets.len(), volumes.len());
    for (snippet, volume) in snippets.iter().zip(volumes) {
        let mut document: Value = serde_json::from_str(snippet).unwrap();
        if document.get("format").is_none() {
            document = json!({"format": "wythe/1", "walls": [document]});
        }
        assert_eq!(validate(&document), Ok(()));
        let report = Folder::with(&document).report("");
        let solids = list(&report["walls"])
            .iter()
            .flat_map(|wall| list(&wall["solids"]));
        assert_near(
            solids.map(|solid| number(&solid["volume"])).sum(),
            volume,
            1e-3,
        );
    }
}

#[test]
fn each_detail_in_the_manual_fits_the_schema_and_is_sound() {
    let snippets = blocks("docs/details.md", "json");
    let solids = |snippet: &String| {
        let document: Value = serde_json::from_str(snippet).unwrap();
        assert_eq!(validate(&document), Ok(()));
        let folder = Folder::with(&document);
        assert_eq!(folder.build("-o out.obj").stderr, "");
        readers::obj(&folder.text("out.obj")).len()
    };
    assert_eq!(Vec::from_iter(snippets.iter().map(solids)), [3, 2, 4]);
}

#[test]
fn the_example_house_fits_the_schema_and_is_sound() {
    let folder = Folder::with_house();
    assert_eq!(validate(&folder.json("in.json")), Ok(()));
    assert_eq!(folder.build("-o out.obj").stderr, "");
    let objects = readers::obj(&folder.text("out.obj"));
    assert_eq!(objects.len(), 6 * 6 + 1 + 5 * 3);
    objects
        .iter()
        .for_each(|object| assert_eq!(object.mesh.check(), Ok(()), "{}", object.name));
}

/// The reader lists the keys that it knows when it meets one that it does not.
#[test]
fn the_schema_and_the_reader_know_the_same_keys() {
    fn keys(schema: &Value) -> Vec<String> {
        let own = schema["properties"]
            .as_object()
            .into_iter()
            .flat_map(|keys| keys.keys().cloned());
        own.chain(
            schema["oneOf"]
                .as_array()
                .into_iter()
                .flatten()
                .flat_map(keys),
        )
        .collect()
    }
    let stray = json!({"?": 0});
    let in_wall = |keys: Value| json!({"walls": [wall("a", keys)]});
    for (definition, mut document) in [
        ("", stray.clone()),
        (
            "/properties/materials/additionalProperties",
            json!({"materials": {"m": stray}}),
        ),
        (
            "/properties/storeys/additionalProperties",
            json!({"storeys": {"s": stray}}),
        ),
        ("/properties/joins", json!({"joins": stray})),
        ("/$defs/surface", json!({"surfaces": {"s": stray}})),
        ("/$defs/note", in_wall(json!({"notes": [stray]}))),
        ("/$defs/storey", in_wall(json!({"storey": stray}))),
        ("/$defs/material", in_wall(json!({"material": stray}))),
        ("/$defs/face", in_wall(json!({"body": {"faces": [stray]}}))),
        ("/$defs/join", json!({"joins": [stray]})),
        ("/$defs/wall", in_wall(stray.clone())),
        (
            "/$defs/wall/properties/axis",
            in_wall(json!({"axis": stray})),
        ),
        ("/$defs/layer", in_wall(json!({"layers": [stray]}))),
        ("/$defs/clip", in_wall(json!({"clips": [stray]}))),
        ("/$defs/opening", in_wall(json!({"openings": [stray]}))),
        ("/$defs/sweep", in_wall(json!({"sweeps": [stray]}))),
        (
            "/$defs/path_point",
            in_wall(json!({"axis": {"points": [stray]}})),
        ),
        ("/$defs/part", in_wall(json!({"parts": [stray]}))),
        ("/$defs/frame", in_wall(json!({"placement": stray}))),
        ("/$defs/shape", in_wall(json!({"body": stray}))),
        (
            "/$defs/operation",
            in_wall(json!({"body": {"operations": [stray]}})),
        ),
        (
            "/$defs/profile",
            in_wall(json!({"body": {"profile": stray}})),
        ),
        (
            "/$defs/outline/items",
            in_wall(json!({"body": {"profile": [stray]}})),
        ),
    ] {
        document["format"] = "wythe/1".into();
        let message = wythe::document::read(document.to_string().as_bytes())
            .unwrap_err()
            .to_string();
        let known: std::collections::BTreeSet<_> = message
            .split('`')
            .skip(3)
            .step_by(2)
            .map(str::to_owned)
            .collect();
        assert_eq!(
            known,
            keys(schema().pointer(definition).unwrap())
                .into_iter()
                .collect(),
            "{definition}"
        );
        assert!(validate(&document).is_err());
    }
}

#[test]
fn each_command_in_the_manual_runs() {
    let folder = Folder::with_house();
    let pages = [
        "docs/command.md",
        "docs/outputs.md",
        "docs/quantities.md",
        "docs/ifc-output.md",
    ];
    let scripts = pages.map(|page| blocks(page, "sh").concat()).concat();
    let commands: Vec<_> = scripts
        .lines()
        .filter_map(|line| line.strip_prefix("wythe build examples/house.json"))
        .collect();
    assert!(commands.len() >= 8);
    for words in commands {
        assert!(folder.build(words).stdout.contains(" ok)"), "{words}");
    }
}
