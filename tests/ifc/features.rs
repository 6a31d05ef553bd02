//! Openings, projections and parts.

use wythe::Status;

use crate::fixture::*;

#[test]
fn an_opening_for_reference_is_not_cut() {
    let mut file = File::new();
    let wall = file.element("WALL", "$", &body(&slab()));
    file.void(&wall, "$", &representation("Reference", &window()));
    assert_near(&volumes(&file.wall()), &[2.4], 1e-9);
}

#[test]
fn every_item_of_an_opening_is_cut() {
    let mut file = File::new();
    let wall = file.element("WALL", "$", &body(&slab()));
    let top = format!("[HALFSPACESOLID([PLANE({})],.F.)]", at([0.0, 0.0, 2.5]));
    let no_depth = cuboid([0.0, 1.0], [0.0, 1.0], [1.0, 1.0]);
    file.void(
        &wall,
        "$",
        &body(
            &[
                window(),
                cuboid([1.5, 2.5], [0.0, 0.2], [1.0, 2.0]),
                top,
                no_depth,
            ]
            .join(","),
        ),
    );
    assert_near(&volumes(&file.wall()), &[1.7], 1e-9);
}

#[test]
fn a_projection_is_united_with_its_wall() {
    let mut file = File::new();
    let wall = file.element("WALL", "$", &body(&slab()));
    let pilaster = file.element(
        "PROJECTIONELEMENT",
        "$",
        &body(&cuboid([1.0, 2.0], [0.1, 0.3], [0.0, 3.0])),
    );
    file.add(&format!("RELPROJECTSELEMENT(&,{wall},{pilaster})"));
    assert_near(&volumes(&file.wall()), &[2.7], 1e-9);
}

/// A board, and a notched stud within an assembly. The window goes through both.
pub fn elemented() -> File {
    let mut file = File::new();
    let wall = file.element("WALLELEMENTEDCASE", "$", "");
    let board = file.element(
        "BUILDINGELEMENTPART",
        "$",
        &body(&cuboid([0.0, 4.0], [0.0, 0.1], [0.0, 3.0])),
    );
    let frame = file.element("ELEMENTASSEMBLY", "$", "");
    let placement = format!("[LOCALPLACEMENT($,{})]", at([1.4, 0.1, 0.0]));
    let stud = file.element(
        "MEMBER",
        &placement,
        &body(&cuboid([0.0, 0.1], [0.0, 0.1], [0.0, 3.0])),
    );
    file.add(&format!("RELAGGREGATES(&,{wall},({board},{frame}))"));
    file.add(&format!("RELAGGREGATES(&,{frame},({stud}))"));
    file.associate(&board, &usage(&layer_set(&[0.1]), "POSITIVE", 0.0));
    file.associate(
        &stud,
        "[MATERIALPROFILESETUSAGE([MATERIALPROFILESET($,$,([MATERIALPROFILE($,$,[MATERIAL('Pine')],$)]))])]",
    );
    file.void(&wall, "$", &body(&window()));
    let notch = file.element(
        "VOIDINGFEATURE",
        "$",
        &body(&cuboid([0.0, 4.0], [0.0, 0.2], [2.5, 3.0])),
    );
    file.add(&format!("RELVOIDSELEMENT(&,{stud},{notch})"));
    file
}

#[test]
fn the_opening_cuts_every_part_and_a_feature_only_its_own() {
    let model = elemented().build();
    assert_near(&volumes(sound(&model, 0)), &[1.1, 0.015], 1e-9);
    let materials: Vec<_> = nth(&model, 0)
        .0
        .parts()
        .iter()
        .map(|part| part.material().unwrap().name())
        .collect();
    assert_eq!(materials, ["m0", "Pine"]);
}

#[test]
fn a_part_is_sliced_into_its_own_layers() {
    let mut file = File::new();
    let (wall, panel) = (
        file.element("WALL", "$", ""),
        file.element("PLATE", "$", &body(&slab())),
    );
    file.add(&format!("RELAGGREGATES(&,{wall},({panel}))"));
    file.associate(&panel, &usage(&layer_set(&[0.05, 0.15]), "NEGATIVE", 0.2));
    file.void(&panel, "$", &body(&window()));
    let built = file.wall();
    assert_near(&volumes(&built), &[0.55, 1.65], 1e-9);
    assert_eq!(built.solids()[0].material().unwrap().name(), "m0");
    assert_near(
        &built.solids()[0].mesh().bounds().unwrap().min(),
        &[0.0, 0.15, 0.0],
        1e-9,
    );
}

#[test]
fn assemblies_nest_to_any_depth_but_not_in_a_cycle() {
    let mut file = File::new();
    let mut chain = vec![file.element("WALL", "$", "")];
    chain.extend((0..1000).map(|_| file.element("ELEMENTASSEMBLY", "$", "")));
    chain.push(file.element("MEMBER", "$", &body(&slab())));
    for pair in chain.windows(2) {
        file.add(&format!("RELAGGREGATES(&,{},({}))", pair[0], pair[1]));
    }
    file.void(&chain[1], "$", &body(&window()));
    assert_near(&volumes(&file.wall()), &[2.2], 1e-9);

    file.add(&format!("RELAGGREGATES(&,{},({}))", chain[5], chain[2]));
    let model = file.build();
    assert_eq!(nth(&model, 0).1.status(), Status::Partial);
    assert_says(nth(&model, 0).1, &[&chain[2], "cycle"]);
}

#[test]
fn a_part_that_is_a_wall_is_built_once_with_its_layers() {
    let mut file = File::new();
    let (whole, part) = (
        file.element("WALL", "$", ""),
        file.element("WALL", "$", &body(&slab())),
    );
    file.add(&format!("RELAGGREGATES(&,{whole},({part}))"));
    file.associate(&part, &usage(&layer_set(&[0.05, 0.15]), "POSITIVE", 0.0));
    file.void(&whole, "$", &body(&window()));
    let model = file.build();
    assert_eq!(nth(&model, 0).1.status(), Status::NoBody);
    assert_near(&volumes(sound(&model, 1)), &[0.55, 1.65], 1e-9);
}
