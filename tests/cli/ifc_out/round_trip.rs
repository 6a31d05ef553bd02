//! What is written gives the same solids when it is read.

use serde_json::{Value, json};
use wythe::ifc::{self, ReadOptions, Rule};
use wythe::{Model, Options, Status, document};

use super::{SCHEMAS, count, forms, read, written};
use crate::support::{Folder, cavity, wall, window};

fn original(folder: &Folder) -> Model {
    document::read(&folder.bytes("in.json"))
        .unwrap()
        .build(&Options::default())
}

fn forms_without(id: &str) -> Folder {
    let mut document: Value = forms().json("in.json");
    document["walls"]
        .as_array_mut()
        .unwrap()
        .retain(|wall| wall["id"] != id);
    Folder::with(&document)
}

fn rebuilt(text: &str) -> Model {
    ifc::read(text.as_bytes(), &ReadOptions::default().rebuild())
        .unwrap()
        .build(&Options::default())
}

/// Each solid's material, and its volume, the root of its area, and its box.
fn figures(model: &Model) -> Vec<(String, Vec<f64>)> {
    let mut figures = Vec::new();
    for (wall, built) in model.walls() {
        assert_eq!(
            built.status(),
            Status::Ok,
            "{:?}: {:?}",
            wall.name(),
            built.warnings()
        );
        for solid in built.solids() {
            let (mesh, bounds) = (solid.mesh(), solid.mesh().bounds().unwrap());
            assert_eq!(mesh.check(), Ok(()));
            let label = format!(
                "{} {}",
                wall.name().unwrap_or(wall.id()),
                solid.material().unwrap().name()
            );
            figures.push((
                label,
                [
                    &[mesh.volume(), mesh.area().sqrt()][..],
                    &bounds.min(),
                    &bounds.max(),
                ]
                .concat(),
            ));
        }
    }
    figures
}

#[track_caller]
fn assert_same_solids(got: &Model, wanted: &Model, case: &str) {
    assert_solids_within(got, wanted, case, 1e-5);
}

#[track_caller]
fn assert_solids_within(got: &Model, wanted: &Model, case: &str, slack: f64) {
    let (got, wanted) = (figures(got), figures(wanted));
    assert_eq!(got.len(), wanted.len(), "{case}");
    for (got, wanted) in got.iter().zip(&wanted) {
        let is_same = got.0 == wanted.0
            && got
                .1
                .iter()
                .zip(&wanted.1)
                .all(|(a, b)| (a - b).abs() < slack);
        assert!(is_same, "{case}: {got:?} is not {wanted:?}");
    }
}

#[test]
fn every_form_of_wall_comes_back_in_every_schema() {
    for folder in [forms(), Folder::with_house()] {
        let wanted = original(&folder);
        for schema in SCHEMAS {
            let text = written(&folder, &format!("--schema {schema}"));
            assert_same_solids(&read(&text), &wanted, schema);
            assert!(
                ifc::check(text.as_bytes(), &ReadOptions::default())
                    .unwrap()
                    .passes(),
                "{schema}"
            );
        }
        // Parts have no usage to share their facets by, so their arcs agree only as far as facets do.
        assert_solids_within(
            &read(&written(&folder, "--layer-parts")),
            &wanted,
            "parts",
            1e-3,
        );
    }
}

#[test]
fn the_parameters_and_connections_alone_give_the_same_joins() {
    for schema in ["ifc4", "ifc2x3"] {
        // IFC2X3 has no offsets of layers.
        let folder = if schema == "ifc4" {
            forms()
        } else {
            forms_without("staggered")
        };
        assert_same_solids(
            &rebuilt(&written(&folder, &format!("--schema {schema}"))),
            &original(&folder),
            schema,
        );
    }
}

#[test]
fn a_join_with_a_wall_of_parts_keeps_both_walls_ok() {
    let plaster = json!({"material": "Plaster", "thickness": 0.02, "wraps": true});
    let wrapped = json!({"layers": [plaster, {"material": "Block", "thickness": 0.2}]});
    let walls = [
        wall("a", wrapped),
        wall("b", json!({"axis": {"start": [2, 0], "end": [2, 3]}})),
    ];
    let model = rebuilt(&written(
        &Folder::with(&json!({"format": "wythe/1", "joins": "auto", "walls": walls})),
        "",
    ));
    assert_eq!(
        model
            .walls()
            .map(|(_, built)| built.status())
            .collect::<Vec<_>>(),
        [Status::Ok; 2]
    );
}

#[test]
fn layers_without_priorities_are_not_given_any_by_the_reader() {
    let tee = json!({"axis": {"start": [2, 0], "end": [2, 3]}, "layers": cavity()});
    let walls = [wall("a", json!({"layers": cavity()})), wall("b", tee)];
    let folder = Folder::with(&json!({"format": "wythe/1", "joins": "auto", "walls": walls}));
    assert_same_solids(&rebuilt(&written(&folder, "")), &original(&folder), "tee");
}

#[test]
fn ifc_stays_parametric_and_keeps_its_ids_when_it_is_written_again() {
    // Its opening is only for reference, and the reader keeps no such opening.
    let folder = forms_without("wrapped");
    let (wanted, first) = (original(&folder), written(&folder, ""));
    folder.write("in.json", &first);
    let second = written(&folder, "");
    assert_same_solids(&read(&second), &wanted, "twice");
    for entity in [
        "EXTRUDEDAREASOLID",
        "BOOLEANCLIPPINGRESULT",
        "TRIMMEDCURVE",
        "TRIANGULATEDFACESET",
    ] {
        assert_eq!(count(&second, entity), count(&first, entity), "{entity}");
    }
    let ids = |text: &str, entity: &str| -> Vec<String> {
        text.split(&format!("=IFC{entity}('"))
            .skip(1)
            .map(|rest| rest[..22].to_owned())
            .collect()
    };
    for entity in [
        "WALL",
        "OPENINGELEMENT",
        "BUILDINGELEMENTPART",
        "BUILDINGSTOREY",
    ] {
        assert!(count(&first, entity) > 0);
        assert_eq!(ids(&second, entity), ids(&first, entity), "{entity}");
    }
}

#[test]
fn standard_walls_give_the_check_nothing_to_say() {
    let folder = Folder::with_house();
    for words in [
        "--schema ifc2x3",
        "--schema ifc4x3",
        "--layer-parts",
        "--surface",
    ] {
        let checked =
            ifc::check(written(&folder, words).as_bytes(), &ReadOptions::default()).unwrap();
        assert_eq!(checked.findings, [], "{words}");
    }
}

#[test]
fn only_walls_that_are_not_standard_get_warnings() {
    let checked = ifc::check(written(&forms(), "").as_bytes(), &ReadOptions::default()).unwrap();
    let found: Vec<_> = checked
        .findings
        .iter()
        .map(|it| (it.wall_name.as_deref().unwrap(), it.rule))
        .collect();
    assert_eq!(found, [("leaning", Rule::ExtrudedUpright)]);
}

#[test]
fn picks_narrow_the_walls_and_their_layers() {
    let layered = json!({"layers": cavity(), "openings": window()});
    let stone = json!({"layers": [{"material": "Stone", "thickness": 0.3}], "base": 3});
    let folder = Folder::with_walls([wall("a", layered), wall("b", stone)]);
    let labels = |words| {
        figures(&read(&written(&folder, words)))
            .into_iter()
            .map(|(label, figures)| (label, figures[0]))
    };
    let volumes = |words| {
        labels(words)
            .map(|(label, volume)| format!("{label} {volume:.2}"))
            .collect::<Vec<_>>()
    };
    assert_eq!(volumes("--wall b"), ["b Stone 3.60"]);
    assert_eq!(
        volumes("--no-air"),
        ["a Brick 1.10", "a Block 0.66", "b Stone 3.60"]
    );
    assert_eq!(volumes("--material block"), ["a Block 0.66"]);
    assert_eq!(count(&folder.text("out.ifc"), "WALL"), 1);
}

#[test]
fn a_wall_that_has_lost_a_finish_keeps_the_other_on_its_side() {
    let layers = json!([
        {"material": "Render", "thickness": 0.015, "bottom_offset": 0.5},
        {"material": "Block", "thickness": 0.14},
        {"material": "Plaster", "thickness": 0.015},
    ]);
    let folder = Folder::with(&json!({"format": "wythe/1", "walls": [{
        "id": "knee", "name": "knee", "axis": {"start": [0, 0], "end": [4, 0]}, "height": 3, "layers": layers,
        "clips": [{"point": [0, 0, 0.2], "normal": [0, -1, 1]}],
    }]}));

    let wanted = original(&folder);
    assert_eq!(figures(&wanted).len(), 2);
    assert_same_solids(&read(&written(&folder, "")), &wanted, "knee");
}
