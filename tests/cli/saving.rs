//! Wall documents as output, and surfaces in the other outputs.

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, list, number, wall, window};

fn volumes(folder: &Folder, input: &str) -> Vec<f64> {
    assert_eq!(
        folder
            .wythe(["build", input, "--report", "report.json"])
            .code,
        0
    );
    let report = folder.json("report.json");
    list(&report["walls"])
        .iter()
        .flat_map(|wall| list(&wall["solids"]))
        .map(|it| number(&it["volume"]))
        .collect()
}

#[test]
fn a_document_or_an_ifc_file_is_saved_as_a_document_of_the_same_solids() {
    let folder = Folder::with_house();
    folder.build("-o house.ifc");
    for input in ["in.json", "house.ifc"] {
        assert_eq!(folder.wythe(["build", input, "-o", "saved.json"]).code, 0);
        assert_eq!(volumes(&folder, "saved.json"), volumes(&folder, input));
        assert_eq!(crate::manual::validate(&folder.json("saved.json")), Ok(()));
    }
}

#[test]
fn a_document_holds_the_picked_walls_whole() {
    let folder = Folder::with_house();
    assert!(
        folder
            .build("-o front.json --wall front")
            .stderr
            .contains("builds those ends free")
    );
    let saved = folder.json("front.json");
    assert_eq!(
        Vec::from_iter(list(&saved["walls"]).iter().map(|wall| &wall["id"])),
        [&Value::from("front")]
    );
    assert!(
        folder
            .try_build("-o brick.json --no-air")
            .stderr
            .contains("whole walls")
    );
}

#[test]
fn a_wall_under_a_roof_is_a_clipping_in_ifc() {
    let points = json!([
        [-1, -1, 2],
        [2, -1, 5],
        [5, -1, 2],
        [-1, 1, 2],
        [2, 1, 5],
        [5, 1, 2]
    ]);
    let folder = Folder::with(&json!({
        "format": "wythe/1",
        "surfaces": {"roof": {"points": points, "faces": [[0, 1, 4, 3], [1, 2, 5, 4]]}},
        "walls": [wall("gable", json!({"top": "roof", "openings": window()}))],
    }));
    folder.build("-o gable.ifc");
    assert_eq!(
        folder
            .text("gable.ifc")
            .matches("IFCBOOLEANCLIPPINGRESULT(")
            .count(),
        2
    );
    assert_near(volumes(&folder, "gable.ifc")[0], 3.0, 1e-9);
}
