//! What is carried from one IFC file to the next beside geometry.

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, number, wall};

#[test]
fn the_georeference_and_attributes_come_back_from_every_schema() {
    let crs = json!({"name": "EPSG:2263", "unit": ["foot", 0.3048]});
    let georeference = json!({
        "map": {"crs": crs, "origin": [304.8, 609.6, 30.48], "x_axis": [0.8, 0.6], "scale": [0.9996, 0.9996, 0.9996]},
        "site": {"origin": [5, 6, 0], "latitude": 40.5, "longitude": -73.975, "elevation": 12},
        "true_north": [0.6, 0.8],
    });
    let keys = json!({"description": "Described", "tag": "T-17", "predefined_type": "PARAPET"});
    let folder = Folder::with(
        &json!({"format": "wythe/1", "georeference": georeference, "walls": [wall("a", keys)]}),
    );
    for schema in ["ifc2x3", "ifc4", "ifc4x3"] {
        folder.build(&format!("-o out.ifc --schema {schema}"));
        assert_eq!(
            folder.wythe(["build", "out.ifc", "-o", "back.json"]).code,
            0
        );
        let back = folder.json("back.json");
        assert_eq!(
            back["georeference"]["map"]["crs"]["name"], "EPSG:2263",
            "{schema}"
        );
        let places = [
            "/map/origin/1",
            "/map/x_axis/0",
            "/map/scale/2",
            "/map/crs/unit/1",
            "/site/origin/0",
        ];
        for place in
            places
                .into_iter()
                .chain(["/site/longitude", "/site/elevation", "/true_north/0"])
        {
            let [got, given] =
                [&back["georeference"], &georeference].map(|it| number(it.pointer(place).unwrap()));
            assert_near(got, given, 1e-9);
        }
        let wall = &back["walls"][0];
        assert_eq!([&wall["description"], &wall["tag"]], ["Described", "T-17"]);
        assert!(
            wall["placement"].is_null()
                && (schema == "ifc2x3" || wall["predefined_type"] == "PARAPET"),
            "{wall}"
        );
    }
}

#[test]
fn the_stronger_wall_is_the_relating_one() {
    let of = |priority: u8| json!([{"material": "Block", "thickness": 0.2, "priority": priority}]);
    let east = json!({"axis": {"start": [4, 0], "end": [4, 4]}, "layers": of(90)});
    let walls = [
        wall("weak", json!({"layers": of(10)})),
        wall("strong", east),
    ];
    let folder = Folder::with(&json!({"format": "wythe/1", "walls": walls, "joins": "auto"}));
    folder.build("-o out.ifc");
    let text = folder.text("out.ifc");
    let line = |part: &str| text.lines().find(|line| line.contains(part)).unwrap();
    assert_eq!(
        line("PATHELEMENTS").split(',').nth(5),
        line("'strong'").split('=').next()
    );
    assert!(line("PATHELEMENTS").ends_with(".ATEND.,.ATSTART.);"));
}

/// The map that a file of this schema gives back, once `change` has had its text.
fn map_read_back(map: Value, schema: &str, change: impl Fn(String) -> String) -> Value {
    let walls = [wall("a", json!({}))];
    let folder =
        Folder::with(&json!({"format": "wythe/1", "georeference": {"map": map}, "walls": walls}));
    folder.build(&format!("-o out.ifc --schema {schema}"));
    folder.write("out.ifc", change(folder.text("out.ifc")));

    assert_eq!(
        folder.wythe(["build", "out.ifc", "-o", "back.json"]).code,
        0
    );
    folder.json("back.json")["georeference"]["map"].clone()
}

#[test]
fn any_map_unit_comes_back_from_ifc2x3() {
    let units = [
        ("0.001 m", 1e-3),
        ("ftUS", 1200.0 / 3937.0),
        ("link", 0.201168),
    ];
    for (name, metres) in units {
        let crs = json!({"name": "EPSG:2263", "unit": [name, metres]});
        let map =
            json!({"crs": crs, "origin": [300, 600, 30], "x_axis": [1, 0], "scale": [1, 1, 1]});
        let back = map_read_back(map, "ifc2x3", |text| text);
        assert_near(number(&back["origin"][1]), 600.0, 1e-7);
        assert_near(number(&back["scale"][0]), 1.0, 1e-9);
    }
}

#[test]
fn a_scale_that_is_stated_as_the_inverse_is_understood() {
    let crs = json!({"name": "EPSG:25832", "unit": ["millimetre", 1e-3]});
    let map = json!({"crs": crs, "origin": [300, 600, 30], "x_axis": [1, 0], "scale": [1, 1, 1]});
    let back = map_read_back(map, "ifc4", |text| {
        assert!(text.contains(",1000.);"));
        text.replace(",1000.);", ",0.001);")
    });
    assert_near(number(&back["scale"][0]), 1.0, 1e-9);
}
