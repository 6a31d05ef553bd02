//! Each rule of the check, kept and broken.

use wythe::ifc::Rule::{self, *};
use wythe::ifc::{Finding, ReadOptions, Severity, check};

use crate::fixture::*;

const PLAIN_AXIS: &str = "@(0,0),@(4,0)";

fn findings(text: &str) -> Vec<Finding> {
    check(text.as_bytes(), &ReadOptions::default())
        .unwrap()
        .findings
}

#[track_caller]
fn assert_finds(file: &File, severity: Severity, rules: &[Rule]) {
    let found = findings(&file.text());
    let wanted: Vec<_> = rules.iter().map(|&rule| (severity, rule)).collect();
    assert_eq!(
        found
            .iter()
            .map(|it| (it.severity, it.rule))
            .collect::<Vec<_>>(),
        wanted,
        "{found:#?}"
    );
}

#[track_caller]
fn assert_errors(file: &File, rules: &[Rule]) {
    assert_finds(file, Severity::Error, rules);
}

#[track_caller]
fn assert_warnings(file: &File, rules: &[Rule]) {
    assert_finds(file, Severity::Warning, rules);
}

#[track_caller]
fn assert_clean(file: &File) {
    assert_errors(file, &[]);
}

fn typed_body(kind: &str, items: &str) -> String {
    format!("[SHAPEREPRESENTATION($,'Body','{kind}',({items}))]")
}

fn swept() -> String {
    typed_body("SweptSolid", &slab())
}

/// A wall of this entity with one layer of 0.2 and these representations.
fn layered(entity: &str, representations: &[String]) -> (File, String) {
    let mut file = File::new();
    let wall = file.element(entity, "$", &representations.join(","));
    file.associate(&wall, &usage(&layer_set(&[0.2]), "POSITIVE", 0.0));
    (file, wall)
}

fn standard() -> (File, String) {
    layered("WALLSTANDARDCASE", &[axis(PLAIN_AXIS), swept()])
}

fn plain(items: &str) -> (File, String) {
    let mut file = File::new();
    let wall = file.element("WALL", "$", &body(items));
    (file, wall)
}

/// `item` without what is above this height.
fn clipped(item: &str, height: f64) -> String {
    format!(
        "[BOOLEANCLIPPINGRESULT(.DIFFERENCE.,{item},[HALFSPACESOLID([PLANE({})],.F.)])]",
        at([0.0, 0.0, height])
    )
}

#[test]
fn a_user_defined_wall_needs_an_object_type() {
    for (object_type, rules) in [("'Dyke'", &[][..]), ("$", &[CorrectPredefinedType])] {
        let mut file = File::new();
        file.add(&format!("WALL(&,{object_type},$,$,$,.USERDEFINED.)"));
        assert_errors(&file, rules);
    }
}

#[test]
fn the_type_is_a_wall_type() {
    for (entity, rules) in [("WALLTYPE", &[][..]), ("SLABTYPE", &[CorrectTypeAssigned])] {
        let (mut file, wall) = standard();
        file.add(&format!(
            "RELDEFINESBYTYPE(&,({wall}),[{entity}(&,$,$,$,$,$,.NOTDEFINED.)])"
        ));
        assert_errors(&file, rules);
    }
}

#[test]
fn a_standard_case_has_one_usage_along_axis_2() {
    assert_clean(&standard().0);
    let set = layer_set(&[0.2]);
    let upward = usage(&set, "POSITIVE", 0.0).replace("AXIS2", "AXIS3");
    for (material, rule) in [
        (&set, HasMaterialLayerSetUsage),
        (&upward, LayersAlongAxis2),
    ] {
        let mut file = File::new();
        let wall = file.element(
            "WALLSTANDARDCASE",
            "$",
            &format!("{},{}", axis(PLAIN_AXIS), swept()),
        );
        file.associate(&wall, material);
        assert_errors(&file, &[rule]);
    }
    let (mut twice, wall) = standard();
    twice.associate(&wall, &usage(&set, "POSITIVE", 0.0));
    assert_errors(&twice, &[HasMaterialLayerSetUsage]);
}

#[test]
fn standard_geometry_is_an_error_for_a_standard_case_and_a_warning_for_a_wall_with_a_usage() {
    let plan = rectangle([0.0, 4.0], [0.0, 0.2]);
    let along_y = typed_body("SweptSolid", &cuboid([-0.2, 0.0], [0.0, 4.0], [0.0, 3.0]));
    let slanted = typed_body(
        "SweptSolid",
        &format!("[EXTRUDEDAREASOLID({plan},$,^(1,0,3),3)]"),
    );
    let block = format!("[BLOCK({ORIGIN},4,0.2,3)]");
    let cases = [
        (
            vec![
                axis(PLAIN_AXIS),
                typed_body("Clipping", &clipped(&slab(), 2.0)),
            ],
            None,
        ),
        (vec![swept()], Some(HasAxis)),
        (vec![axis(PLAIN_AXIS)], Some(HasBody)),
        (vec![axis("@(0,0),@(0,4)"), along_y], Some(AxisAlongX)),
        (
            vec![axis("@(0,0),@(2,0),@(2,2)"), swept()],
            Some(AxisAlongX),
        ),
        (
            vec![axis(PLAIN_AXIS), typed_body("CSG", &block)],
            Some(BodyIsSweptOrClipped),
        ),
        (
            vec![
                axis(PLAIN_AXIS),
                typed_body("Clipping", &clipped(&block, 2.0)),
            ],
            Some(BodyIsSweptOrClipped),
        ),
        (vec![axis(PLAIN_AXIS), slanted], Some(ExtrudedUpright)),
        (
            vec![axis(PLAIN_AXIS), swept().replace("^(0,0,1)", "^(0,0,-1)")],
            Some(ExtrudedUpright),
        ),
    ];
    for (representations, rule) in cases {
        assert_errors(
            &layered("WALLSTANDARDCASE", &representations).0,
            rule.as_slice(),
        );
        assert_warnings(&layered("WALL", &representations).0, rule.as_slice());
    }
    assert_clean(&plain(&block).0);
}

#[test]
fn an_arc_starts_along_x() {
    for (points, is_broken) in [
        ("(0,0),(2,2),(0,4)", false),
        ("(0,0),(2,-2),(0,-4)", false),
        ("(0,0),(2,2),(4,0)", true),
    ] {
        let arc = format!(
            "[INDEXEDPOLYCURVE([CARTESIANPOINTLIST2D(({points}))],(IFCARCINDEX((1,2,3))),$)]"
        );
        let found = findings(
            &layered("WALLSTANDARDCASE", &[representation("Axis", &arc), swept()])
                .0
                .text(),
        );
        assert_eq!(
            found.iter().any(|finding| finding.rule == AxisAlongX),
            is_broken,
            "{points}"
        );
    }
}

#[test]
fn a_standard_case_has_no_parts() {
    let (mut file, wall) = standard();
    let part = file.element("BUILDINGELEMENTPART", "$", &swept());
    file.add(&format!("RELAGGREGATES(&,{wall},({part}))"));
    assert_errors(&file, &[HasNoParts]);
}

#[test]
fn an_elemented_case_has_parts_on_it_and_no_body() {
    let elemented = |own: &str, parent: Option<&str>| {
        let mut file = File::new();
        let home = file.add(&format!("LOCALPLACEMENT($,{ORIGIN})"));
        let wall = file.element("WALLELEMENTEDCASE", &home, own);
        if let Some(parent) = parent {
            let placement = format!(
                "[LOCALPLACEMENT({},{ORIGIN})]",
                parent.replace("home", &home)
            );
            let part = file.element("BUILDINGELEMENTPART", &placement, &swept());
            file.add(&format!("RELAGGREGATES(&,{wall},({part}))"));
        }
        file
    };
    assert_clean(&elemented(&axis(PLAIN_AXIS), Some("home")));
    assert_errors(&elemented("", None), &[HasDecomposition]);
    assert_errors(&elemented(&swept(), Some("home")), &[HasNoBody]);
    assert_errors(&elemented("", Some("$")), &[PartsPlacedOnWall]);
}

#[test]
fn a_wall_that_cannot_be_built_is_named() {
    assert_warnings(&plain("#999").0, &[Buildable]);
}

#[test]
fn the_body_lies_where_its_layers_do() {
    for (across, rules) in [
        ([0.0, 0.2005], &[][..]),
        ([0.0, 0.25], &[BodyMatchesLayers]),
        ([-0.1, 0.1], &[BodyMatchesLayers]),
    ] {
        let body = typed_body("SweptSolid", &cuboid([0.0, 4.0], across, [0.0, 3.0]));
        assert_warnings(
            &layered("WALLSTANDARDCASE", &[axis(PLAIN_AXIS), body]).0,
            rules,
        );
    }
}

#[test]
fn an_opening_meets_its_wall() {
    let holed = format!("[BOOLEANRESULT(.DIFFERENCE.,{},{})]", slab(), window());
    let gable = clipped(&slab(), 2.0).replace(",$,$)])],.F.", ",^(1,0,2),$)])],.F.");
    let cases = [
        (slab(), window(), false),
        (holed, window(), false),
        (slab(), cuboid([1.0, 2.0], [0.2, 0.5], [1.0, 2.0]), true),
        (gable, cuboid([3.0, 3.5], [-1.0, 1.0], [1.0, 1.5]), true),
    ];
    for (item, void, misses) in cases {
        let (mut file, wall) = plain(&item);
        file.void(&wall, "$", &body(&void));
        assert_warnings(&file, misses.then_some(OpeningMeetsWall).as_slice());
    }
}

#[test]
fn a_clip_removes_something_and_leaves_something() {
    assert_clean(&plain(&clipped(&clipped(&slab(), 2.5), 2.0)).0);
    assert_warnings(&plain(&clipped(&slab(), 3.0)).0, &[ClipRemovesSomething]);
    assert_warnings(&plain(&clipped(&slab(), 0.0)).0, &[ClipLeavesSomething]);

    let text = plain(&clipped(&clipped(&slab(), 2.0), 2.5)).0.text();
    let [finding] = &findings(&text)[..] else {
        panic!("{text}")
    };
    let last = text
        .lines()
        .rfind(|line| line.contains("IFCHALFSPACESOLID"))
        .unwrap();
    assert!(
        last.starts_with(&format!("#{}=", finding.subject_step_id)),
        "{finding:?}"
    );
}

#[test]
fn walls_may_touch_and_not_overlap() {
    let crossed = |placement: &str, is_holed: bool| {
        let (mut file, wall) = plain(&slab());
        if is_holed {
            file.void(
                &wall,
                "$",
                &body(&cuboid([1.0, 3.0], [-1.0, 1.0], [0.0, 3.0])),
            );
        }
        let turned =
            format!("[LOCALPLACEMENT($,[AXIS2PLACEMENT3D({placement},^(0,0,1),^(0,1,0))])]");
        file.element("WALL", &turned, &swept());
        file
    };
    assert_clean(&crossed("@(2,0.2,0)", false));
    assert_clean(&crossed("@(2,-1,0)", true));
    let found = findings(&crossed("@(2,0.1,1)", false).text());
    assert!(
        matches!(&found[..], [only] if only.rule == NoOverlap && only.message.contains("0.040000 m³")),
        "{found:?}"
    );
}

#[test]
fn a_heap_of_copies_gives_a_bounded_list() {
    let mut file = File::new();
    (0..30).for_each(|_| drop(file.element("WALL", "$", &swept())));
    assert_eq!(findings(&file.text()).len(), 22 * 8 + (0..8).sum::<usize>());
}

#[test]
fn stored_quantities_are_the_computed_ones_in_their_own_units() {
    let litres = "[SIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.)]";
    let cases = [
        (
            "[QUANTITYVOLUME('NetVolume',$,$,2200)],[QUANTITYAREA('GrossSideArea',$,$,12)]",
            false,
        ),
        (
            "[QUANTITYVOLUME('NetVolume',$,[SIUNIT(*,.VOLUMEUNIT.,$,.CUBIC_METRE.)],2.2)]",
            false,
        ),
        // A length may leave out the joins.
        ("[QUANTITYLENGTH('Length',$,$,4.2)]", false),
        ("[QUANTITYLENGTH('Length',$,$,5)]", true),
        ("[QUANTITYVOLUME('NetVolume',$,$,2400)]", true),
    ];
    for (quantities, differs) in cases {
        let mut file = File::with_units(&format!("{METRE},{litres}"));
        let wall = file.element("WALL", "$", &swept());
        file.void(&wall, "$", &body(&window()));
        let set = format!("[ELEMENTQUANTITY('q',$,'Qto_WallBaseQuantities',$,$,({quantities}))]");
        file.add(&format!("RELDEFINESBYPROPERTIES(&,({wall}),{set})"));
        assert_warnings(&file, differs.then_some(QuantitiesMatch).as_slice());
    }
}
