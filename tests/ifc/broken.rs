//! A broken entity fails its own wall alone, with a message that names it.

use wythe::Status;
use wythe::ifc::{ReadOptions, read};

use crate::fixture::*;

/// Adds a sound wall after the broken one.
#[track_caller]
fn check(mut file: File, status: Status, words: &[&str]) -> f64 {
    file.element("WALL", "$", &body(&slab()));
    let model = file.build();
    assert_eq!(
        nth(&model, 0).1.status(),
        status,
        "{:?}",
        nth(&model, 0).1.warnings()
    );
    assert_says(nth(&model, 0).1, words);
    assert_near(&volumes(sound(&model, 1)), &[2.4], 1e-9);
    nth(&model, 0).1.volume()
}

fn mapped(items: &str) -> String {
    format!("MAPPEDITEM([REPRESENTATIONMAP($,{})],$)", body(items))
}

#[test]
fn a_broken_body_fails_its_wall() {
    let deep = format!("[POLYLINE({}]", "(".repeat(100_000));
    for (items, words) in [
        (extruded("#9999", 3.0), ["#9999", "not in the file"]),
        (extruded("^(1,0)", 3.0), ["IfcDirection", "profile"]),
        (
            extruded(&within("[POLYLINE((@(0,0),^(1,0),@(1,1)))]"), 3.0),
            ["IfcDirection", "wrong type"],
        ),
        (
            extruded(&within("[POLYLINE((@(0,0),@(1.E999,0),@(1,1)))]"), 3.0),
            ["IfcCartesianPoint", "finite"],
        ),
        (
            extruded(&within("[POLYLINE((@(0,0),@(1.#QNAN,0),@(1,1)))]"), 3.0),
            ["IfcCartesianPoint", "finite"],
        ),
        (
            extruded(&within(&deep), 3.0),
            ["IfcPolyline", "not a reference"],
        ),
        (
            extruded(&rectangle([0.0, 1.0], [0.0, 1.0]), -3.0),
            ["IfcExtrudedAreaSolid", "negative"],
        ),
        (
            extruded(&rectangle([0.0, 1.0], [0.0, 1.0]), 0.0),
            ["IfcExtrudedAreaSolid", "depth is zero"],
        ),
        (
            "[TRIANGULATEDFACESET([CARTESIANPOINTLIST3D(((0,0,0)))],$,$,((1,1,2)))]".into(),
            ["index 2", "range"],
        ),
        (
            "[SECTIONEDSPINE($,(),())]".into(),
            ["IFCSECTIONEDSPINE", "cannot be read"],
        ),
    ] {
        check(File::of_body(&items), Status::Failed, &words);
    }
}

#[test]
fn a_cycle_of_any_kind_fails_its_wall() {
    // #777 stands for the entity itself.
    let body_of = |items: &str| ("$".to_owned(), body(items));
    for (entity, (placement, shape)) in [
        (
            format!("LOCALPLACEMENT([LOCALPLACEMENT(#777,{ORIGIN})],{ORIGIN})"),
            ("#777".to_owned(), body(&slab())),
        ),
        (
            format!("BOOLEANRESULT(.DIFFERENCE.,#777,{})", window()),
            body_of("#777"),
        ),
        (mapped("#777,#777"), body_of("#777")),
        (
            "COMPOSITEPROFILEDEF(.AREA.,$,(#777),$)".to_owned(),
            body_of(&extruded("#777", 1.0)),
        ),
        (
            "TRIMMEDCURVE(#777,(0),(1),.T.,$)".to_owned(),
            body_of(&extruded(&within("#777"), 1.0)),
        ),
    ] {
        let mut file = File::new();
        let reference = file.add(&entity);
        file.element("WALL", &placement, &shape);
        let model = build(file.text().replace("#777", &reference).as_bytes());
        assert_eq!(nth(&model, 0).1.status(), Status::Failed);
        assert_says(nth(&model, 0).1, &["#", "cycle"]);
    }
}

#[test]
fn what_cannot_be_applied_is_named_and_the_rest_is_built() {
    let with = |change: &dyn Fn(&mut File, &str)| {
        let mut file = File::new();
        let wall = file.element("WALL", "$", &body(&slab()));
        change(&mut file, &wall);
        file
    };
    let mut without_axis = File::new();
    without_axis.element("WALL", "$", &format!("#9999,{}", body(&slab())));
    for file in [
        without_axis,
        File::of_body(&format!("{},#9999", slab())),
        File::of_body(&format!(
            "[BOOLEANCLIPPINGRESULT(.DIFFERENCE.,{},#9999)]",
            slab()
        )),
        with(&|file, wall| file.void(wall, "$", &body("#9999"))),
        with(&|file, wall| file.void(wall, "#9999", &body(&window()))),
        with(&|file, wall| drop(file.add(&format!("RELVOIDSELEMENT(&,{wall},#9999)")))),
        with(&|file, wall| drop(file.add(&format!("RELVOIDSELEMENT(&,{wall},'#9999')")))),
        with(&|file, wall| file.associate(wall, &usage("#9999", "POSITIVE", 0.0))),
    ] {
        assert_near(
            &[check(file, Status::Partial, &["left out", "#9999"])],
            &[2.4],
            1e-9,
        );
    }
}

#[test]
fn ten_thousand_clips_are_within_the_limits() {
    let mut file = File::new();
    let mut solid = file.add(&format!("BLOCK({ORIGIN},4,0.2,3)"));
    for step in 1..=10_000 {
        let above = format!(
            "[HALFSPACESOLID([PLANE({})],.F.)]",
            at([0.0, 0.0, 3.0 - f64::from(step) * 1e-4])
        );
        solid = file.add(&format!(
            "BOOLEANCLIPPINGRESULT(.DIFFERENCE.,{solid},{above})"
        ));
    }
    file.element("WALL", "$", &body(&solid));
    assert_near(&volumes(&file.wall()), &[1.6], 1e-9);
}

/// A file, and an item in it that holds `copies` of the next, so many levels deep.
fn nested_maps(levels: usize, copies: usize) -> (File, String) {
    let mut file = File::new();
    let block = file.add(&format!("BLOCK({ORIGIN},1,1,1)"));
    let item = (0..levels).fold(block, |item, _| {
        file.add(&mapped(&vec![item; copies].join(",")))
    });
    (file, item)
}

#[test]
fn nesting_and_expansion_are_limited() {
    for (levels, copies, cause) in [
        (100, 1, "nested deeper than the limit"),
        (40, 2, "more geometry than the limit"),
    ] {
        let (mut file, item) = nested_maps(levels, copies);
        file.element("WALL", "$", &body(&item));
        check(file, Status::Failed, &[cause]);
    }
}

#[test]
fn many_walls_past_the_limit_refuse_the_file() {
    let (mut file, item) = nested_maps(40, 2);
    for _ in 0..500 {
        file.element("WALL", "$", &body(&item));
    }
    assert!(
        read(file.text().as_bytes(), &ReadOptions::default())
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
}

#[test]
fn broken_syntax_and_repeated_ids_are_reported() {
    let text = standard_wall().text();
    for (text, words) in [
        (text.replace(";\n#9=", "\n#9="), "syntax is broken in #8"),
        (
            text.replace("DATA;", "DATA;#9=IFCWALL('old');"),
            "#9 is defined more than once",
        ),
    ] {
        let model = build(text.as_bytes());
        assert!(
            model.warnings()[0].contains(words),
            "{:?}",
            model.warnings()
        );
        assert_near(&volumes(sound(&model, 0)), &[0.22, 1.65, 0.33], 1e-9);
    }
}
