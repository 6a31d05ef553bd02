//! What an estimator and a drafter get: billed areas, rooms and DXF.

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, list, number, wall};

fn shed() -> Folder {
    let corners = json!([[0, 0], [0, 4], [3, 4], [3, 0]]);
    let openings = json!([
        {"id": "door", "center": 2, "width": 1, "height": 2},
        {"id": "vent", "center": 5, "width": 0.5, "sill": 2, "height": 0.5},
    ]);
    let keys =
        json!({"axis": {"points": corners, "closed": true}, "openings": openings, "type": "Shed"});
    Folder::with_walls([wall("shed", keys)])
}

#[test]
fn small_openings_are_not_deducted() {
    let folder = shed();
    let report = folder.report("--deduct-over 0.5 -o out.csv");
    let wall = &report["walls"][0];

    let ids = list(&wall["openings"])
        .iter()
        .map(|it| it["id"].as_str().unwrap());
    assert_eq!(Vec::from_iter(ids), ["door", "vent"]);
    assert_near(number(&wall["openings"][1]["reveal_area"]), 2.0 * 0.2, 1e-9);
    assert_near(number(&wall["billed_side_area"]), 14.8 * 3.0 - 2.0, 1e-9);

    let table = folder.text("out.csv");
    let header = table.lines().next().unwrap();
    assert!(
        header.contains("length_m,gross_side_area_m2,billed_side_area_m2"),
        "{header}"
    );
    assert!(table.contains(",42.4"), "{table}");
}

#[test]
fn the_report_has_rooms_only_on_request() {
    let folder = shed();
    assert_eq!(folder.report("")["rooms"], Value::Null);

    let report = folder.report("--rooms");
    assert_near(number(&report["rooms"][0]["area"]), 12.0, 1e-4);
    assert_eq!(report["rooms"][0]["faces"][0]["side"], "right");
    assert_eq!(report["walls"][0]["exterior"], "left");
}

#[test]
fn an_upper_floor_has_its_rooms_without_a_storey_of_its_own() {
    let ring = json!({"points": [[0, 0], [0, 4], [3, 4], [3, 0]], "closed": true});
    let floors = [("ground", 0, 3), ("upper", 3, 3), ("parapet", 6, 1)];
    let walls = floors
        .map(|(id, base, height)| wall(id, json!({"axis": ring, "base": base, "height": height})));

    let report = Folder::with_walls(walls).report("--rooms");
    let levels = list(&report["rooms"]).iter().map(|room| number(&room["z"]));
    assert_eq!(
        Vec::from_iter(levels.map(|z| (z * 10.0).round())),
        [12.0, 42.0]
    );
}

/// Each value of a DXF file with its group code.
fn groups(text: &str) -> Vec<(u32, &str)> {
    let lines: Vec<&str> = text.lines().collect();
    let pairs = lines.chunks(2);
    pairs
        .map(|it| (it[0].trim().parse().unwrap(), it[1]))
        .collect()
}

#[test]
fn a_dxf_plan_merges_a_material_across_joins_and_keeps_arcs() {
    let bay = json!({"axis": {"start": [4, 0], "through": [5, 1], "end": [4, 2]}});
    let walls = [wall("straight", json!({})), wall("bay", bay)];
    let folder = Folder::with(&json!({"format": "wythe/1", "joins": "auto", "walls": walls}));
    folder.build("-o plan.dxf");

    let text = folder.text("plan.dxf");
    let groups = groups(&text);
    let count = |kind: &str| groups.iter().filter(|it| **it == (0, kind)).count();
    assert_eq!(
        [count("LWPOLYLINE"), count("HATCH"), count("EOF")],
        [1, 1, 1]
    );
    assert!(groups.contains(&(8, "Brick")));

    let is_bulge = |it: &(u32, &str)| it.0 == 42 && it.1.parse::<f64>().unwrap().abs() > 0.3;
    assert!(groups.iter().any(is_bulge), "{text}");
}

#[test]
fn a_name_cannot_break_a_dxf_file() {
    let layers = json!([{"material": "a\n0\nEOF/ü", "thickness": 0.2}]);
    let folder = Folder::with_walls([wall("w", json!({"layers": layers}))]);
    folder.build("-o plan.dxf");

    let text = folder.text("plan.dxf");
    let ends = groups(&text).into_iter().filter(|it| *it == (0, "EOF"));
    assert_eq!(ends.count(), 1);
}
