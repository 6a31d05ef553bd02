//! How a wall's body is found, and the checks that the tables of bodies share.

use crate::fixture::*;

/// A name, the items of a body, and its volume.
pub type Case = (&'static str, String, f64);

/// Facets within 0.1 mm of the true surface may miss the volume by that times the area.
pub fn assert_volumes(cases: Vec<Case>) {
    for (name, items, volume) in cases {
        println!("{name}");
        let built = File::of_body(&items).wall();
        let area: f64 = built.solids().iter().map(|solid| solid.mesh().area()).sum();
        assert_near(&[built.volume()], &[volume], 1e-4 * area);
    }
}

/// Each name is that of a case, and its bounds are the least corner and then the greatest.
pub fn assert_bounds(cases: &[Case], wanted: &[(&str, [f64; 6])]) {
    for (name, wanted) in wanted {
        let (_, items, _) = cases.iter().find(|case| case.0 == *name).unwrap();
        assert_near(&bounds(&File::of_body(items).wall()), wanted, 2e-4);
    }
}

#[test]
fn a_body_is_found_without_its_identifier() {
    let mut file = File::new();
    let outline = representation("FootPrint", "[POLYLINE((@(0,0),@(9,9)))]");
    let others = format!(
        "{},{outline},{}",
        body(""),
        representation("", "[BOUNDINGBOX(@(0,0,0),9,9,9)]")
    );
    file.add(&format!(
        "WALL(&,$,$,[PRODUCTREPRESENTATION($,$,({others},[SHAPEREPRESENTATION($,$,$,({}))]))])",
        slab()
    ));
    assert_near(&volumes(&file.wall()), &[2.4], 1e-9);
}

#[test]
fn a_box_stands_in_for_a_missing_body() {
    let mut file = File::new();
    file.element(
        "WALL",
        "$",
        &representation("Box", "[BOUNDINGBOX(@(1,0,0),4,0.2,3)]"),
    );
    assert_near(&bounds(&file.wall()), &[1.0, 0.0, 0.0, 5.0, 0.2, 3.0], 1e-9);
    assert_says(&file.wall(), &["bounding box"]);
}
