//! Walls built again from their parameters, and joined.

use crate::fixture::*;

/// Two walls of a 0.02 finish and a 0.18 core, to the left of axes from (0, 0) to (4, 0) and on to (4, 2).
/// In the file the first runs through and the second stops at it.
pub fn corner(priorities: &str) -> File {
    let mut file = File::new();
    let first = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(&slab())),
    );
    let turned = "[LOCALPLACEMENT($,[AXIS2PLACEMENT3D(@(4,0,0),$,^(0,1,0))])]";
    let butt = cuboid([0.2, 2.0], [0.0, 0.2], [0.0, 3.0]);
    let second = file.element(
        "WALL",
        turned,
        &format!("{},{}", axis("@(0,0),@(2,0)"), body(&butt)),
    );
    file.associate(
        &format!("{first},{second}"),
        &usage(&layer_set(&[0.02, 0.18]), "POSITIVE", 0.0),
    );
    file.add(&format!(
        "RELCONNECTSPATHELEMENTS(&,$,{first},{second},{priorities},.ATSTART.,.ATEND.)"
    ));
    file
}

#[test]
fn stored_bodies_are_the_default() {
    let model = corner("(),()").build();
    assert_near(&volumes(sound(&model, 0)), &[0.24, 2.16], 1e-9);
    assert_near(&volumes(sound(&model, 1)), &[0.108, 0.972], 1e-9);
}

#[test]
fn rebuilt_finishes_turn_the_corner() {
    let model = corner("(),()").rebuild();
    assert_near(
        &volumes(sound(&model, 0)),
        &[0.06 * 3.99, 0.54 * 3.89],
        1e-9,
    );
    assert_near(
        &volumes(sound(&model, 1)),
        &[0.06 * 1.99, 0.54 * 1.89],
        1e-9,
    );
}

#[test]
fn a_connection_overrides_priorities() {
    for priorities in [
        "(10,10),(90,90)",
        "(0.1,0.1),(0.9,0.9)",
        "(200,200),(900,900)",
    ] {
        let model = corner(priorities).rebuild();
        assert_near(
            &[sound(&model, 0).volume(), sound(&model, 1).volume()],
            &[2.28, 1.2],
            1e-9,
        );
    }
}

#[test]
fn a_rebuilt_wall_keeps_its_base_slant_and_cuts() {
    let mut file = File::new();
    let short = rectangle([1.0, 3.0], [0.0, 0.2]);
    let leaning = format!(
        "[EXTRUDEDAREASOLID({short},{},^(0,3,4),5)]",
        at([0.0, 0.0, 1.0])
    );
    let above = format!("[HALFSPACESOLID([PLANE({})],.F.)]", at([0.0, 0.0, 3.0]));
    let clipped = format!("[BOOLEANCLIPPINGRESULT(.DIFFERENCE.,{leaning},{above})]");
    let wall = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(&clipped)),
    );
    file.associate(&wall, &usage(&layer_set(&[0.2]), "POSITIVE", 0.0));
    file.void(
        &wall,
        "$",
        &representation("Reference", &cuboid([1.0, 2.0], [-9.0, 9.0], [1.0, 2.0])),
    );
    let model = file.rebuild();
    // An opening for reference is never cut: a body that has its hole keeps it among its own cuts.
    assert_near(&volumes(sound(&model, 0)), &[1.6], 1e-9);
    assert_near(
        &bounds(sound(&model, 0)),
        &[0.0, 0.0, 1.0, 4.0, 1.7, 3.0],
        1e-9,
    );
}

#[test]
fn a_body_that_its_layers_do_not_describe_is_kept() {
    let mut file = File::new();
    let wall = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(9,0)"), body(&slab())),
    );
    file.associate(&wall, &usage(&layer_set(&[0.1]), "POSITIVE", 0.0));
    let model = file.rebuild();
    assert_near(&volumes(sound(&model, 0)), &[2.4], 1e-9);
    assert_says(sound(&model, 0), &["stored body is kept"]);
}

#[test]
fn a_body_that_tapers_within_its_layers_is_kept() {
    let mut file = File::new();
    let tapered = extruded(
        &within("[POLYLINE((@(0,0),@(4,0),@(4,0.1),@(0,0.2)))]"),
        3.0,
    );
    let wall = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(&tapered)),
    );
    file.associate(&wall, &usage(&layer_set(&[0.2]), "POSITIVE", 0.0));
    let model = file.rebuild();
    assert_near(&volumes(sound(&model, 0)), &[1.8], 1e-9);
    assert_says(sound(&model, 0), &["stored body is kept"]);
}

#[test]
fn priorities_are_inferred_only_where_the_file_has_none() {
    let priorities = |layers: &[(&str, f64, &str)]| {
        let layer = |(name, thickness, more): &(&str, f64, &str)| {
            format!("[MATERIALLAYER([MATERIAL('{name}')],{thickness},{more})]")
        };
        let set = format!(
            "[MATERIALLAYERSET(({}),$)]",
            layers.iter().map(layer).collect::<Vec<_>>().join(",")
        );
        let mut file = File::new();
        let wall = file.element("WALL", "$", "");
        file.associate(&wall, &set);
        nth(&file.rebuild(), 0)
            .0
            .layers()
            .layers()
            .iter()
            .map(|layer| layer.priority())
            .collect::<Vec<_>>()
    };
    let cavity = [
        ("Brick", 0.1, "$"),
        ("-", 0.05, ".T."),
        ("Mineral wool", 0.2, "$"),
        ("Block", 0.14, "$"),
        ("Lime", 0.01, "$"),
    ];
    assert_eq!(priorities(&cavity), [60, 30, 40, 80, 20]);
    assert_eq!(
        priorities(&[
            ("a", 0.3, "$"),
            ("b", 0.1, "$,$,$,'LoadBearing'"),
            ("c", 0.1, "$,$,$,'Inner finish'")
        ]),
        [60, 80, 20]
    );
    assert_eq!(
        priorities(&[("a", 0.3, "$"), ("b", 0.1, "$,$,$,$,35")]),
        [0, 35]
    );
    assert_eq!(
        priorities(&[("a", 0.3, "$,$,$,$,200"), ("b", 0.1, "$,$,$,$,800")]),
        [25, 100]
    );
    assert_eq!(
        priorities(&[("a", 0.3, "$,$,$,$,0.25"), ("b", 0.1, "$,$,$,$,1.")]),
        [25, 100]
    );
}

/// Two walls 0.2 thick about axes that meet at (4, 0). The second runs through, and the first stops at its face.
fn butt(first_body: &str, second_has_layers: bool, is_connected: bool) -> File {
    let mut file = File::new();
    let first = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(first_body)),
    );
    let turned = "[LOCALPLACEMENT($,[AXIS2PLACEMENT3D(@(4,0,0),$,^(0,1,0))])]";
    let through = body(&cuboid([-0.1, 4.0], [-0.1, 0.1], [0.0, 3.0]));
    let shapes = if second_has_layers {
        format!("{},{through}", axis("@(0,0),@(4,0)"))
    } else {
        through
    };
    let second = file.element("WALL", turned, &shapes);
    let layered = if second_has_layers {
        format!("{first},{second}")
    } else {
        first.clone()
    };
    file.associate(&layered, &usage(&layer_set(&[0.2]), "POSITIVE", -0.1));
    if is_connected {
        file.add(&format!(
            "RELCONNECTSPATHELEMENTS(&,$,{first},{second},(),(),.ATSTART.,.ATEND.)"
        ));
    }
    file
}

#[test]
fn an_end_that_cannot_be_joined_stays_as_stored() {
    for (second_has_layers, is_connected) in [(false, true), (true, false)] {
        let model = butt(
            &cuboid([0.0, 3.9], [-0.1, 0.1], [0.0, 3.0]),
            second_has_layers,
            is_connected,
        )
        .rebuild();
        assert_near(
            &[sound(&model, 0).volume(), sound(&model, 1).volume()],
            &[2.34, 2.46],
            1e-9,
        );
        assert_says(sound(&model, 0), &["end is kept as stored"]);
    }
}

#[test]
fn an_end_is_not_extended_past_a_bounded_clip() {
    let plane = at([0.0, 0.0, 1.0]);
    let above = format!(
        "[POLYGONALBOUNDEDHALFSPACE([PLANE({plane})],.F.,{plane},[POLYLINE((@(0,-1),@(3.9,-1),@(3.9,1),@(0,1)))])]"
    );
    let low = format!(
        "[BOOLEANCLIPPINGRESULT(.DIFFERENCE.,{},{above})]",
        cuboid([0.0, 3.9], [-0.1, 0.1], [0.0, 3.0])
    );
    let model = butt(&low, true, true).rebuild();
    assert_near(
        &[sound(&model, 0).volume(), sound(&model, 1).volume()],
        &[0.78, 2.46],
        1e-9,
    );
}

#[test]
fn a_stepped_or_notched_plan_keeps_its_body() {
    let stepped = "@(0,0),@(4,0),@(4,0.1),@(2,0.1),@(2,0.2),@(0,0.2)";
    let notched = "@(0,0),@(4,0),@(4,0.2),@(2.5,0.2),@(2.5,0.1),@(2,0.1),@(2,0.2),@(0,0.2)";
    for (plan, volume) in [(stepped, 1.8), (notched, 2.25)] {
        let mut file = File::new();
        let solid = extruded(&within(&format!("[POLYLINE(({plan}))]")), 3.0);
        let wall = file.element(
            "WALL",
            "$",
            &format!("{},{}", axis("@(0,0),@(4,0)"), body(&solid)),
        );
        file.associate(&wall, &usage(&layer_set(&[0.2]), "POSITIVE", 0.0));
        let model = file.rebuild();
        assert_near(&volumes(sound(&model, 0)), &[volume], 1e-9);
        assert_says(sound(&model, 0), &["stored body is kept", "stepped"]);
    }
}
