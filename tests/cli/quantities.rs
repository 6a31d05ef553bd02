//! Quantities in the report and the take-off, against known answers.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::readers;
use crate::support::{Folder, assert_near, cavity, list, number, wall, window};

fn record(keys: Value, words: &str) -> Value {
    Folder::with_walls([wall("a", keys)]).report(words)["walls"][0].take()
}

#[track_caller]
fn assert_figures(got: &Value, expected: Value, slack: f64) {
    for (name, expected) in expected.as_object().unwrap() {
        let near = got[name]
            .as_f64()
            .zip(expected.as_f64())
            .is_some_and(|(a, b)| (a - b).abs() <= slack);
        assert!(
            near || got.get(name) == Some(expected),
            "{name} is not {expected} in {got}"
        );
    }
}

#[test]
fn a_wall_with_a_window() {
    let wall = record(json!({"layers": cavity(), "openings": window()}), "");
    let expected = json!({
        "Length": 4, "Width": 0.2, "Height": 3, "GrossFootprintArea": 0.8, "NetFootprintArea": 0.8,
        "GrossSideArea": 12, "NetSideArea": 11, "GrossVolume": 2.4, "NetVolume": 2.2,
        "GrossWeight": 12 * 260, "NetWeight": 11 * 260,
    });
    assert_figures(&wall["quantities"], expected, 1e-9);
    assert_eq!(list(&wall["layers"]).len(), 4);
    assert_figures(
        &wall["layers"][0],
        json!({"volume": 1.1, "side_area": 11, "weight": 2200}),
        1e-9,
    );
    assert_figures(
        &wall["layers"][2],
        json!({"material": "Foil", "volume": 0, "side_area": 11, "weight": null}),
        1e-9,
    );
}

#[test]
fn a_gable_has_the_area_of_its_clipped_shape_and_no_one_height() {
    let clips = json!([{"point": [0, 0, 2], "normal": [-1, 0, 2]}, {"point": [4, 0, 2], "normal": [1, 0, 2]}]);
    let wall = record(
        json!({"height": 5, "clips": clips, "openings": window()}),
        "",
    );
    let expected = json!({"Height": null, "GrossSideArea": 10, "NetSideArea": 9, "GrossVolume": 2, "NetWeight": null});
    assert_figures(&wall["quantities"], expected, 1e-9);
}

#[test]
fn an_arc_is_measured_along_the_middle_of_each_layer() {
    let axis = json!({"start": [2, 0], "through": [0, 2], "end": [-2, 0]});
    let wall = record(
        json!({"axis": axis, "layers": cavity()}),
        "--chord-tolerance 0.00001",
    );
    assert_figures(
        &wall["quantities"],
        json!({"Length": 1.9 * PI, "NetSideArea": 3.0 * 1.9 * PI}),
        1e-3,
    );
    assert_near(
        number(&wall["layers"][3]["side_area"]),
        3.0 * 1.83 * PI,
        1e-3,
    );
}

#[test]
fn what_was_not_built_has_no_figure() {
    let whole = record(json!({"layers": cavity()}), "--whole");
    assert_figures(
        &whole["quantities"],
        json!({"NetVolume": 2.4, "NetWeight": 12 * 260}),
        1e-9,
    );
    assert_figures(
        &whole["layers"][0],
        json!({"volume": null, "side_area": 12, "weight": 2400}),
        1e-9,
    );
    let surface = record(json!({"openings": window()}), "--surface");
    assert_figures(
        &surface["quantities"],
        json!({"NetVolume": null, "NetSideArea": 11}),
        1e-9,
    );
}

#[test]
fn the_take_off_has_a_row_for_each_layer_or_part_and_for_a_failed_wall() {
    let stud = json!({"profile": [[0, 0], [0.05, 0], [0.05, 0.1], [0, 0.1]], "depth": 2});
    let folder = Folder::with_walls([
        wall(
            "a",
            json!({"type": "Outer", "layers": cavity(), "openings": window()}),
        ),
        json!({"id": "b", "parts": [{"id": "stud", "material": "Oak", "body": stud}]}),
        wall("c", json!({"height": 0})),
    ]);
    let run = folder.try_build("-o out.csv --no-air");
    assert!(
        run.code == 1 && run.stdout.contains("1.770 m³"),
        "{}",
        run.stdout
    );
    let columns = [
        "wall",
        "type",
        "status",
        "layer",
        "part",
        "material",
        "side_area_m2",
        "volume_m3",
        "weight_kg",
    ];
    let rows = readers::csv(&folder.bytes("out.csv"));
    let rows: Vec<_> = rows
        .iter()
        .map(|row| columns.map(|column| &*row[column]).join("|"))
        .collect();
    let expected = [
        "a|Outer|ok|0||Brick|11|1.1|2200",
        "a|Outer|ok|2||Foil|11|0|",
        "a|Outer|ok|3||Block|11|0.66|660",
        "b||ok||stud|Oak||0.01|",
        "c||failed||||||",
    ];
    assert_eq!(rows, expected);
}
