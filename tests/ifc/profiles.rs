//! Each kind of curve and profile, with its area.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::bodies::{Case, assert_volumes};
use crate::fixture::*;

const CENTRE: &str = "[AXIS2PLACEMENT2D(@(0,0),$)]";

pub fn arc(radius: f64, from: f64, to: f64) -> String {
    let trims = format!("(IFCPARAMETERVALUE({from})),(IFCPARAMETERVALUE({to}))");
    format!("[TRIMMEDCURVE([CIRCLE({CENTRE},{radius})],{trims},.T.,.PARAMETER.)]")
}

fn composite(segments: &[&str]) -> String {
    let segments: Vec<_> = segments
        .iter()
        .map(|curve| format!("[COMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{curve})]"))
        .collect();
    format!("[COMPOSITECURVE(({}),.F.)]", segments.join(","))
}

/// A name, a profile, and its area.
type Area = (&'static str, String, f64);

/// Two radii of a circle, from its top through its centre to its right.
const SPOKES: &str = "[POLYLINE((@(0,2),@(0,0),@(2,0)))]";

/// Each profile, extruded by 1.
pub fn cases() -> Vec<Case> {
    let areas = [
        outlines(),
        other_curves(),
        derived(),
        parametric(),
        rolled(),
    ];
    let extrude = |(name, profile, area): Area| (name, extruded(&profile, 1.0), area);
    areas.into_iter().flatten().map(extrude).collect()
}

/// Outlines of several segments, most of them drawn with some slip.
fn outlines() -> Vec<Area> {
    let side = |from: &str, to: &str| format!("[POLYLINE((@({from}),@({to})))]");
    let by_points =
        format!("[TRIMMEDCURVE([CIRCLE({CENTRE},2)],(@(2,0)),(@(0,2)),.F.,.CARTESIAN.)]");
    vec![
        (
            "unclosed, with repeats",
            within("[POLYLINE((@(0,0),@(2,0),@(2,0),@(0,3)))]"),
            3.0,
        ),
        (
            "sector",
            within(&composite(&[&arc(2.0, 0.0, FRAC_PI_2), SPOKES])),
            PI,
        ),
        (
            "three quarters, by points",
            within(&composite(&[&by_points, SPOKES])),
            3.0 * PI,
        ),
        (
            "degrees declared as radians",
            within(&composite(&[&arc(2.0, 0.0, 90.0), SPOKES])),
            PI,
        ),
        (
            "so few degrees that only the ends tell",
            within(&composite(&[
                &arc(10.0, 0.0, 6.0),
                "[POLYLINE((@(9.945218954,1.045284633),@(0,0),@(10,0)))]",
            ])),
            100.0 * PI / 60.0,
        ),
        (
            "a segment the wrong way",
            within(&composite(&[
                &arc(2.0, 0.0, FRAC_PI_2),
                "[POLYLINE((@(2,0),@(0,0),@(0,2)))]",
            ])),
            PI,
        ),
        (
            "segments out of order",
            within(&composite(&[
                &side("0,0", "2,0"),
                &side("2,3", "0,3"),
                &side("2,0", "2,3"),
                &side("0,3", "0,0"),
            ])),
            6.0,
        ),
        (
            "an arc of no length",
            within(&composite(&[
                SPOKES,
                &arc(2.0, 0.0, 0.0),
                &side("2,0", "0,2"),
            ])),
            2.0,
        ),
    ]
}

fn other_curves() -> Vec<Area> {
    let indexed = "[INDEXEDPOLYCURVE([CARTESIANPOINTLIST2D(((1,0),(0,1),(-1,0)))],(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,1))),.F.)]";
    let shuffled = "[INDEXEDPOLYCURVE([CARTESIANPOINTLIST2D(((0,0),(2,0),(2,3),(0,3)))],
        (IFCLINEINDEX((1,2)),IFCLINEINDEX((3,4)),IFCLINEINDEX((2,3)),IFCLINEINDEX((4,1))),.F.)]";
    let parabola = "[BSPLINECURVEWITHKNOTS(2,(@(0,0),@(1,3),@(2,0)),.UNSPECIFIED.,.F.,.F.,(3,3),(0,1),.UNSPECIFIED.)]";
    let quadrant = "[RATIONALBSPLINECURVEWITHKNOTS(2,(@(2,0),@(2,2),@(0,2)),$,.F.,.F.,(3,3),(0,1),$,(1,0.70710678,1))]";
    vec![
        ("indexed segments out of order", within(shuffled), 6.0),
        ("indexed arc", within(indexed), FRAC_PI_2),
        ("spline", within(parabola), 2.0),
        (
            "rational spline",
            within(&composite(&[quadrant, SPOKES])),
            PI,
        ),
        (
            "Bézier",
            within("[BEZIERCURVE(2,(@(0,0),@(1,3),@(2,0)),.UNSPECIFIED.,.F.,.F.)]"),
            2.0,
        ),
        (
            "offset",
            within(&format!("[OFFSETCURVE2D([CIRCLE({CENTRE},2)],1,.F.)]")),
            PI,
        ),
    ]
}

/// Profiles that are made from several curves, from an open one, or from other profiles.
fn derived() -> Vec<Area> {
    let circle = format!("[CIRCLEPROFILEDEF(.AREA.,$,{CENTRE},1)]");
    let squash = "[CARTESIANTRANSFORMATIONOPERATOR2DNONUNIFORM($,$,@(0,0),2,3)]";
    vec![
        (
            "voids",
            format!(
                "[ARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,[CIRCLE({CENTRE},2)],([CIRCLE({CENTRE},1)]))]"
            ),
            3.0 * PI,
        ),
        (
            "centre line",
            "[CENTERLINEPROFILEDEF(.AREA.,$,[POLYLINE((@(0,0),@(3,0),@(3,2)))],0.2)]".into(),
            1.0,
        ),
        (
            "composite",
            format!(
                "[COMPOSITEPROFILEDEF(.AREA.,$,({circle},{}),$)]",
                rectangle([2.0, 3.0], [0.0, 2.0])
            ),
            PI + 2.0,
        ),
        (
            "squashed",
            format!("[DERIVEDPROFILEDEF(.AREA.,$,{circle},{squash},$)]"),
            6.0 * PI,
        ),
        (
            "mirrored",
            format!(
                "[MIRROREDPROFILEDEF(.AREA.,$,{},*,$)]",
                within(&composite(&[&arc(2.0, 0.0, FRAC_PI_2), SPOKES]))
            ),
            PI,
        ),
    ]
}

fn parametric() -> Vec<Area> {
    vec![
        ("ellipse", "[ELLIPSEPROFILEDEF(.AREA.,$,$,1,2)]".into(), TAU),
        (
            "rounded",
            "[ROUNDEDRECTANGLEPROFILEDEF(.AREA.,$,$,3,2,1)]".into(),
            2.0 + PI,
        ),
        (
            "hollow",
            "[RECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,3,2,0.5,$,$)]".into(),
            4.0,
        ),
        (
            "tube",
            "[CIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,2,1)]".into(),
            3.0 * PI,
        ),
        (
            "trapezium",
            "[TRAPEZIUMPROFILEDEF(.AREA.,$,$,3,1,2,-1)]".into(),
            4.0,
        ),
    ]
}

fn rolled() -> Vec<Area> {
    let corner_gain = 0.1 * 0.1 * (1.0 - PI / 4.0);
    let section = |name, entity: &str, sizes: &str, area| {
        (
            name,
            format!("[{entity}SHAPEPROFILEDEF(.AREA.,$,$,{sizes})]"),
            area,
        )
    };
    vec![
        section("I", "I", "1,2,0.1,0.2,0.1", 0.56 + 4.0 * corner_gain),
        section("uneven I", "ASYMMETRICI", "1,2,0.1,0.2,$,0.5,0.1,$", 0.42),
        section("L", "L", "2,1,0.2,0.1,$,$", 0.56 + corner_gain),
        section("U", "U", "2,1,0.1,0.2,$,$,$", 0.56),
        section("C", "C", "2,1,0.1,0.3,$", 0.42),
        section("T", "T", "2,1,0.1,0.2,$,$,$,$,$", 0.38),
        section("Z", "Z", "2,1,0.1,0.2,$,$", 0.56),
    ]
}

#[test]
fn profiles_have_their_areas() {
    assert_volumes(cases());
}

#[test]
fn a_trapezium_is_centred_on_its_bounding_box() {
    let built = File::of_body(&extruded("[TRAPEZIUMPROFILEDEF(.AREA.,$,$,3,1,2,-1)]", 1.0)).wall();
    assert_near(&bounds(&built), &[-2.0, -1.0, 0.0, 2.0, 1.0, 1.0], 1e-9);
}

#[test]
fn a_profile_out_of_its_plane_is_named() {
    let of =
        |points: &str| File::of_body(&extruded(&within(&format!("[POLYLINE(({points}))]")), 1.0));
    let tilted = of("@(0,0,0),@(2,0,1),@(0,3,0)").wall();
    assert_near(&volumes(&tilted), &[3.0], 1e-9);
    assert_says(&tilted, &["projected"]);
    let upright = of("@(0,0,0),@(2,0,0),@(0,0,3)").build();
    assert_eq!(nth(&upright, 0).1.status(), wythe::Status::Failed);
    assert_says(nth(&upright, 0).1, &["stands square"]);
}
