//! Which of a product's representations are built: none, several, or one in shares.

use wythe::Status;
use wythe::ifc::{ReadOptions, check};

use crate::fixture::*;

const DRAWING: &str = "[GEOMETRICCURVESET(([POLYLINE((@(0,0),@(4,0)))]))]";

fn boxed([x, y, z]: [f64; 3]) -> String {
    representation("Box", &format!("[BOUNDINGBOX(@(0,0,0),{x},{y},{z})]"))
}

fn with_bodies(items: &[&str]) -> File {
    let mut file = File::new();
    file.element(
        "WALL",
        "$",
        &items
            .iter()
            .map(|items| body(items))
            .collect::<Vec<_>>()
            .join(","),
    );
    file
}

#[test]
fn a_second_body_beside_the_first_is_more_of_the_wall() {
    let built = with_bodies(&[&slab(), &cuboid([4.0, 5.0], [0.0, 0.2], [0.0, 3.0])]).wall();
    assert_near(&[built.volume()], &[3.0], 1e-9);
    assert!(built.warnings().is_empty());
}

#[test]
fn a_second_body_in_the_same_place_is_another_form_of_it() {
    let built = with_bodies(&[&slab(), &cuboid([0.0, 4.0], [0.0, 0.1], [0.0, 3.0])]).wall();
    assert_near(&volumes(&built), &[2.4], 1e-9);
    assert_says(&built, &["another body in the same place"]);
}

#[test]
fn a_drawing_that_is_called_body_is_passed_over() {
    for file in [
        with_bodies(&[DRAWING, &slab()]),
        with_bodies(&[&slab(), DRAWING]),
    ] {
        assert_near(&volumes(&file.wall()), &[2.4], 1e-9);
        assert!(file.wall().warnings().is_empty());
    }
}

#[test]
fn every_body_of_an_opening_is_cut() {
    let mut file = File::new();
    let wall = file.element("WALL", "$", &body(&slab()));
    file.void(
        &wall,
        "$",
        &format!(
            "{},{}",
            body(&window()),
            body(&cuboid([3.0, 3.5], [0.0, 0.2], [1.0, 2.0]))
        ),
    );
    assert_near(&volumes(&file.wall()), &[2.1], 1e-9);
}

#[test]
fn a_cut_that_holds_no_solid_is_named() {
    let drawn = format!(
        "[MAPPEDITEM([REPRESENTATIONMAP({ORIGIN},{})],$)]",
        body(DRAWING)
    );
    let drawn = drawn.replace(
        "],$)]",
        "],[CARTESIANTRANSFORMATIONOPERATOR3D($,$,@(0,0,0),1,$)])]",
    );
    let mut by_opening = File::new();
    let wall = by_opening.element("WALL", "$", &body(&slab()));
    let mut by_parts = by_opening.clone();
    let mut swapped = by_opening.clone();
    by_opening.void(&wall, "$", &body(&drawn));

    let opening = by_parts.element("OPENINGELEMENT", "$", "");
    let half = by_parts.element("OPENINGELEMENT", "$", &body(&window()));
    by_parts.add(&format!("RELAGGREGATES(&,{opening},({half}))"));
    by_parts.add(&format!("RELVOIDSELEMENT(&,{wall},{opening})"));

    let opening = swapped.element("OPENINGELEMENT", "$", &body(&window()));
    swapped.add(&format!("RELVOIDSELEMENT(&,{opening},{wall})"));

    let by_operand = File::of_body(&format!("[BOOLEANRESULT(.DIFFERENCE.,{},{drawn})]", slab()));
    for (file, cause) in [
        (by_opening, "no solid"),
        (by_operand, "no solid"),
        (by_parts, "parts of an opening"),
        (swapped, "where the element to be cut must be"),
    ] {
        let model = file.build();
        let built = nth(&model, 0).1;
        assert_eq!(built.status(), Status::Partial, "{cause}");
        assert_says(built, &[cause]);
        assert_near(&volumes(built), &[2.4], 1e-9);
    }
}

#[test]
fn a_box_that_stands_in_for_a_body_is_cut_by_openings_for_reference() {
    let mut file = File::new();
    let wall = file.element("WALL", "$", &boxed([4.0, 0.2, 3.0]));
    file.void(&wall, "$", &representation("Reference", &window()));
    assert_near(&volumes(&file.wall()), &[2.2], 1e-9);
    assert_says(&file.wall(), &["built from its bounding box"]);
}

#[test]
fn a_part_without_a_body_is_built_from_its_box_or_named() {
    let mut file = File::new();
    let wall = file.element("WALL", "$", "");
    let parts = [body(&slab()), boxed([1.0, 0.5, 2.0]), String::new()]
        .map(|shape| file.element("PLATE", "$", &shape));
    file.add(&format!("RELAGGREGATES(&,{wall},({}))", parts.join(",")));
    let built = file.wall();
    assert_near(&volumes(&built), &[2.4, 1.0], 1e-9);
    assert_says(&built, &[&parts[1], "bounding box"]);
    assert_says(&built, &[&parts[2], "has no body"]);
}

/// A body of plaster and brick with the window, and an aspect of each of these names for its items.
fn in_shares(names: [&str; 2]) -> File {
    let mut file = File::new();
    let items = [[0.0, 0.05], [0.05, 0.2]].map(|ys| {
        let item = cuboid([0.0, 4.0], ys, [0.0, 3.0]);
        file.add(&item[1..item.len() - 1])
    });
    let shape = file.add(&format!(
        "PRODUCTDEFINITIONSHAPE($,$,({}))",
        body(&items.join(","))
    ));
    let wall = file.add(&format!("WALL(&,$,$,{shape},$,$)"));
    for (item, name) in items.iter().zip(names) {
        file.add(&format!(
            "SHAPEASPECT(({}),'{name}',$,.T.,{shape})",
            body(item)
        ));
    }
    let constituents = [("Core", "Brick"), ("Finish", "Plaster")].map(|(name, material)| {
        format!("[MATERIALCONSTITUENT('{name}',$,[MATERIAL('{material}')],$,$)]")
    });
    file.associate(
        &wall,
        &format!("[MATERIALCONSTITUENTSET($,$,({}))]", constituents.join(",")),
    );
    file.void(&wall, "$", &body(&window()));
    file
}

#[test]
fn the_items_of_a_reference_view_get_the_materials_of_their_constituents() {
    let file = in_shares(["Finish", "Core"]);
    let built = file.wall();
    let materials: Vec<_> = built
        .solids()
        .iter()
        .map(|solid| solid.material().unwrap().name())
        .collect();
    assert_eq!(materials, ["Plaster", "Brick"]);
    assert_near(&volumes(&built), &[0.55, 1.65], 1e-9);
    assert_eq!(
        check(file.text().as_bytes(), &ReadOptions::default())
            .unwrap()
            .findings
            .len(),
        0
    );
}

#[test]
fn a_body_stays_one_if_an_item_has_no_constituent() {
    let model = in_shares(["Finish", "Other"]).build();
    assert!(nth(&model, 0).0.parts().is_empty());
    assert_near(&[sound(&model, 0).volume()], &[2.2], 1e-9);
}
