//! Swept solids, primitives, boolean results and mapped items, with their volumes.

use std::f64::consts::{PI, TAU};

use crate::bodies::{Case, assert_bounds, assert_volumes};
use crate::fixture::*;
use crate::profiles::arc;

const Y_AXIS: &str = "[AXIS1PLACEMENT(@(0,0,0),^(0,1,0))]";

fn boolean(operator: &str, first: &str, second: &str) -> String {
    format!("[BOOLEANRESULT(.{operator}.,{first},{second})]")
}

pub fn sweeps() -> Vec<Case> {
    let square = |side: f64| format!("[RECTANGLEPROFILEDEF(.AREA.,$,$,{side},{side})]");
    let section = rectangle([2.0, 2.2], [0.0, 3.0]);
    let wedge = within("[POLYLINE((@(0,0),@(3,0),@(0,0.3)))]");
    let bend = "[POLYLINE((@(0,0,0),@(4,0,0),@(4,2,0)))]";
    let level = format!("[PLANE({ORIGIN})]");
    let upright = rectangle([0.0, 3.0], [0.0, 0.2]);
    vec![
        (
            "slanted",
            format!("[EXTRUDEDAREASOLID({},$,^(0,3,4),5)]", square(1.0)),
            4.0,
        ),
        (
            "tapered",
            format!(
                "[EXTRUDEDAREASOLIDTAPERED({},$,^(0,0,1),3,{})]",
                square(2.0),
                square(1.0)
            ),
            7.0,
        ),
        // Pappus: the area times the way that its centroid goes.
        (
            "revolved rectangle",
            format!("[REVOLVEDAREASOLID({section},$,{Y_AXIS},1.5)]"),
            0.6 * 2.1 * 1.5,
        ),
        (
            "full turn, in degrees",
            format!("[REVOLVEDAREASOLID({section},$,{Y_AXIS},360)]"),
            0.6 * 2.1 * TAU,
        ),
        (
            "revolved wedge",
            format!("[REVOLVEDAREASOLID({wedge},$,{Y_AXIS},1)]"),
            0.45,
        ),
        // The profile's y points to the right, which is outside a left turn.
        (
            "rectangle round a corner",
            format!("[SURFACECURVESWEPTAREASOLID({upright},$,{bend},$,$,{level})]"),
            0.6 * 6.2,
        ),
        (
            "wedge round a corner",
            format!("[FIXEDREFERENCESWEPTAREASOLID({wedge},$,{bend},$,$,^(0,0,1))]"),
            0.45 * 6.2,
        ),
        (
            "part of a directrix",
            format!("[FIXEDREFERENCESWEPTAREASOLID({wedge},$,{bend},0.25,0.75,^(0,0,1))]"),
            0.9,
        ),
        (
            "wedge along an arc",
            format!(
                "[FIXEDREFERENCESWEPTAREASOLID({wedge},$,{},$,$,^(0,0,1))]",
                arc(2.0, 0.0, 1.0)
            ),
            0.45 * 2.1,
        ),
        (
            "pipe",
            format!("[SWEPTDISKSOLID({bend},0.5,0.25,$,$)]"),
            6.0 * PI * 0.1875,
        ),
    ]
}

pub fn constructions() -> Vec<Case> {
    let block = |x: f64| format!("[BLOCK({},2,1,3)]", at([x, 0.0, 0.0]));
    let plane = format!("[PLANE({})]", at([0.0, 0.0, 2.0]));
    let bounded = format!(
        "[POLYGONALBOUNDEDHALFSPACE({plane},.F.,{ORIGIN},[POLYLINE((@(0,0),@(1,0),@(1,1),@(0,1)))])]"
    );
    let map = |items: &str, operator: &str| {
        format!(
            "[MAPPEDITEM([REPRESENTATIONMAP({ORIGIN},{})],{operator})]",
            body(items)
        )
    };
    let mirror = "[CARTESIANTRANSFORMATIONOPERATOR3D(^(-1,0,0),$,@(0,0,0),2,$)]";
    let stretch = "[CARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM($,$,@(1,2,3),1,$,0.5,3)]";
    vec![
        (
            "pyramid",
            format!("[CSGSOLID([RECTANGULARPYRAMID({ORIGIN},2,1,3)])]"),
            2.0,
        ),
        (
            "cylinder",
            format!("[RIGHTCIRCULARCYLINDER({ORIGIN},3,1)]"),
            3.0 * PI,
        ),
        ("cone", format!("[RIGHTCIRCULARCONE({ORIGIN},3,1)]"), PI),
        ("sphere", format!("[SPHERE({ORIGIN},0.3)]"), 0.036 * PI),
        ("union", boolean("UNION", &block(0.0), &block(1.5)), 10.5),
        (
            "intersection",
            boolean("INTERSECTION", &block(0.0), &block(1.5)),
            1.5,
        ),
        (
            "difference",
            boolean("DIFFERENCE", &block(0.0), &block(1.5)),
            4.5,
        ),
        (
            "items are not united",
            format!("{},{}", block(0.0), block(1.5)),
            12.0,
        ),
        (
            "the top is kept",
            boolean(
                "DIFFERENCE",
                &block(0.0),
                &format!("[HALFSPACESOLID({plane},.T.)]"),
            ),
            2.0,
        ),
        (
            "the bottom is kept",
            boolean(
                "DIFFERENCE",
                &block(0.0),
                &format!("[BOXEDHALFSPACE({plane},.F.,$)]"),
            ),
            4.0,
        ),
        ("bounded", boolean("DIFFERENCE", &block(0.0), &bounded), 5.0),
        (
            "within a half-space",
            boolean("INTERSECTION", &bounded, &block(0.0)),
            1.0,
        ),
        (
            "nested maps",
            map(
                &map(&boolean("DIFFERENCE", &block(0.0), &bounded), mirror),
                stretch,
            ),
            60.0,
        ),
    ]
}

#[test]
fn sweeps_have_their_volumes() {
    assert_volumes(sweeps());
}

#[test]
fn primitives_booleans_and_maps_have_their_volumes() {
    assert_volumes(constructions());
}

#[test]
fn solids_lie_where_the_schema_puts_them() {
    let wanted = [
        (
            "revolved rectangle",
            [
                2.0 * 1.5_f64.cos(),
                0.0,
                -2.2 * 1.5_f64.sin(),
                2.2,
                3.0,
                0.0,
            ],
        ),
        (
            "revolved wedge",
            [0.0, 0.0, -3.0 * 1_f64.sin(), 3.0, 0.3, 0.0],
        ),
        ("rectangle round a corner", [0.0, -0.2, 0.0, 4.2, 2.0, 3.0]),
        ("wedge round a corner", [0.0, -0.3, 0.0, 4.3, 2.0, 3.0]),
        ("cone", [-1.0, -1.0, 0.0, 1.0, 1.0, 3.0]),
        ("nested maps", [-3.0, 2.0, 3.0, 1.0, 3.0, 21.0]),
    ];
    assert_bounds(&[sweeps(), constructions()].concat(), &wanted);
}
