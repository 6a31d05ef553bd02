//! Each kind of curve, profile and solid, with its volume.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::fixture::*;

const CENTRE: &str = "[AXIS2PLACEMENT2D(@(0,0),$)]";
const Y_AXIS: &str = "[AXIS1PLACEMENT(@(0,0,0),^(0,1,0))]";
const CUBE_FACES: [[usize; 4]; 6] = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
];
const TETRAHEDRON: &str = "[CARTESIANPOINTLIST3D(((0,0,0),(1,0,0),(0,2,0),(0,0,3)))]";

/// A name, the items of a body, and its volume.
pub type Case = (&'static str, String, f64);

fn arc(radius: f64, from: f64, to: f64) -> String {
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

fn cube_faces(low: f64, high: f64, faces: &[[usize; 4]], forward: &str) -> String {
    let point = |bits: usize| {
        format!(
            "@({})",
            [0, 1, 2]
                .map(|axis| [low, high][bits >> axis & 1].to_string())
                .join(",")
        )
    };
    let face = |ring: &[usize; 4]| {
        format!(
            "[FACE(([FACEOUTERBOUND([POLYLOOP(({}))],{forward})]))]",
            ring.map(point).join(",")
        )
    };
    faces.iter().map(face).collect::<Vec<_>>().join(",")
}

fn cube(low: f64, high: f64, forward: &str) -> String {
    format!(
        "[CLOSEDSHELL(({}))]",
        cube_faces(low, high, &CUBE_FACES, forward)
    )
}

fn boolean(operator: &str, first: &str, second: &str) -> String {
    format!("[BOOLEANRESULT(.{operator}.,{first},{second})]")
}

/// A full circle about the z axis as a face's bound.
fn rim(radius: f64, z: f64, forward: &str) -> String {
    let vertex = format!("[VERTEXPOINT(@({radius},0,{z}))]");
    let edge = format!(
        "[EDGECURVE({vertex},{vertex},[CIRCLE({},{radius})],.T.)]",
        at([0.0, 0.0, z])
    );
    format!("[FACEBOUND([EDGELOOP(([ORIENTEDEDGE(*,*,{edge},{forward})]))],.T.)]")
}

/// The solid within a surface about the z axis, between two levels, each with its radius.
fn drum(surface: &str, [(r0, z0), (r1, z1)]: [(f64, f64); 2]) -> String {
    let cap = |radius, z, forward| {
        format!(
            "[ADVANCEDFACE(({}),[PLANE({})],.T.)]",
            rim(radius, z, forward),
            at([0.0, 0.0, z])
        )
    };
    let side = format!(
        "[ADVANCEDFACE(({},{}),{surface},.T.)]",
        rim(r0, z0, ".T."),
        rim(r1, z1, ".F.")
    );
    format!(
        "[ADVANCEDBREP([CLOSEDSHELL(({},{side},{}))])]",
        cap(r0, z0, ".F."),
        cap(r1, z1, ".T.")
    )
}

/// A box of 2 by 2 by 1, whose top is a biquadratic patch with its middle control point raised by 0.9.
fn cushion() -> String {
    let row = |x, z| format!("(@({x},0,1),@({x},1,{z}),@({x},2,1))");
    let net = [row(0, 1.0), row(1, 1.9), row(2, 1.0)].join(",");
    let surface = format!(
        "[BSPLINESURFACEWITHKNOTS(2,2,({net}),.UNSPECIFIED.,.F.,.F.,.F.,(3,3),(3,3),(0,1),(0,1),$)]"
    );
    let point = |bits: usize| format!("@({},{},{})", 2 * (bits & 1), bits & 2, bits >> 2);
    let face = |(index, ring): (usize, &[usize; 4])| {
        let bound = format!(
            "[FACEOUTERBOUND([POLYLOOP(({}))],.T.)]",
            ring.map(point).join(",")
        );
        format!(
            "[ADVANCEDFACE(({bound}),{},.T.)]",
            if index == 1 { &surface } else { "$" }
        )
    };
    format!(
        "[ADVANCEDBREP([CLOSEDSHELL(({}))])]",
        CUBE_FACES
            .iter()
            .enumerate()
            .map(face)
            .collect::<Vec<_>>()
            .join(",")
    )
}

pub fn profiles() -> Vec<Case> {
    let spokes = "[POLYLINE((@(0,2),@(0,0),@(2,0)))]";
    let corner_gain = 0.1 * 0.1 * (1.0 - PI / 4.0);
    let circle = format!("[CIRCLEPROFILEDEF(.AREA.,$,{CENTRE},1)]");
    let indexed = "[INDEXEDPOLYCURVE([CARTESIANPOINTLIST2D(((1,0),(0,1),(-1,0)))],(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,1))),.F.)]";
    let side = |from: &str, to: &str| format!("[POLYLINE((@({from}),@({to})))]");
    let shuffled = "[INDEXEDPOLYCURVE([CARTESIANPOINTLIST2D(((0,0),(2,0),(2,3),(0,3)))],
        (IFCLINEINDEX((1,2)),IFCLINEINDEX((3,4)),IFCLINEINDEX((2,3)),IFCLINEINDEX((4,1))),.F.)]";
    let parabola = "[BSPLINECURVEWITHKNOTS(2,(@(0,0),@(1,3),@(2,0)),.UNSPECIFIED.,.F.,.F.,(3,3),(0,1),.UNSPECIFIED.)]";
    let quadrant = "[RATIONALBSPLINECURVEWITHKNOTS(2,(@(2,0),@(2,2),@(0,2)),$,.F.,.F.,(3,3),(0,1),$,(1,0.70710678,1))]";
    let by_points =
        format!("[TRIMMEDCURVE([CIRCLE({CENTRE},2)],(@(2,0)),(@(0,2)),.F.,.CARTESIAN.)]");
    let squash = "[CARTESIANTRANSFORMATIONOPERATOR2DNONUNIFORM($,$,@(0,0),2,3)]";
    let areas = [
        (
            "unclosed, with repeats",
            within("[POLYLINE((@(0,0),@(2,0),@(2,0),@(0,3)))]"),
            3.0,
        ),
        (
            "sector",
            within(&composite(&[&arc(2.0, 0.0, FRAC_PI_2), spokes])),
            PI,
        ),
        (
            "three quarters, by points",
            within(&composite(&[&by_points, spokes])),
            3.0 * PI,
        ),
        (
            "degrees declared as radians",
            within(&composite(&[&arc(2.0, 0.0, 90.0), spokes])),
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
                spokes,
                &arc(2.0, 0.0, 0.0),
                &side("2,0", "0,2"),
            ])),
            2.0,
        ),
        ("indexed segments out of order", within(shuffled), 6.0),
        ("indexed arc", within(indexed), FRAC_PI_2),
        ("spline", within(parabola), 2.0),
        (
            "rational spline",
            within(&composite(&[quadrant, spokes])),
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
                within(&composite(&[&arc(2.0, 0.0, FRAC_PI_2), spokes]))
            ),
            PI,
        ),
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
        (
            "I",
            "[ISHAPEPROFILEDEF(.AREA.,$,$,1,2,0.1,0.2,0.1)]".into(),
            0.56 + 4.0 * corner_gain,
        ),
        (
            "uneven I",
            "[ASYMMETRICISHAPEPROFILEDEF(.AREA.,$,$,1,2,0.1,0.2,$,0.5,0.1,$)]".into(),
            0.42,
        ),
        (
            "L",
            "[LSHAPEPROFILEDEF(.AREA.,$,$,2,1,0.2,0.1,$,$)]".into(),
            0.56 + corner_gain,
        ),
        (
            "U",
            "[USHAPEPROFILEDEF(.AREA.,$,$,2,1,0.1,0.2,$,$,$)]".into(),
            0.56,
        ),
        (
            "C",
            "[CSHAPEPROFILEDEF(.AREA.,$,$,2,1,0.1,0.3,$)]".into(),
            0.42,
        ),
        (
            "T",
            "[TSHAPEPROFILEDEF(.AREA.,$,$,2,1,0.1,0.2,$,$,$,$,$)]".into(),
            0.38,
        ),
        (
            "Z",
            "[ZSHAPEPROFILEDEF(.AREA.,$,$,2,1,0.1,0.2,$,$)]".into(),
            0.56,
        ),
    ];
    areas
        .into_iter()
        .map(|(name, profile, area)| (name, extruded(&profile, 1.0), area))
        .collect()
}

pub fn sweeps() -> Vec<Case> {
    let square = |side: f64| format!("[RECTANGLEPROFILEDEF(.AREA.,$,$,{side},{side})]");
    let (section, wedge) = (
        rectangle([2.0, 2.2], [0.0, 3.0]),
        within("[POLYLINE((@(0,0),@(3,0),@(0,0.3)))]"),
    );
    let (bend, level) = (
        "[POLYLINE((@(0,0,0),@(4,0,0),@(4,2,0)))]",
        format!("[PLANE({ORIGIN})]"),
    );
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

pub fn surfaces() -> Vec<Case> {
    let halves = [&CUBE_FACES[..2], &CUBE_FACES[2..]]
        .map(|faces| format!("[OPENSHELL(({}))]", cube_faces(0.0, 2.0, faces, ".T.")));
    let triangles = |faces: &str, more: &str| {
        format!("[TRIANGULATEDFACESET({TETRAHEDRON},$,$,({faces}),{more})]")
    };
    let polygons = ["1,3,2", "1,2,4", "2,3,4", "3,1,4"]
        .map(|ring| format!("[INDEXEDPOLYGONALFACE(({ring}))]"))
        .join(",");
    let slope = "[ARBITRARYOPENPROFILEDEF(.CURVE.,$,[POLYLINE((@(2,0,0),@(1,0,3)))])]";
    let cone = format!("[SURFACEOFREVOLUTION({slope},{ORIGIN},[AXIS1PLACEMENT(@(0,0,0),$)])]");
    vec![
        (
            "Brep",
            format!("[FACETEDBREP({})]", cube(0.0, 2.0, ".T.")),
            8.0,
        ),
        (
            "inside out",
            format!("[FACETEDBREP({})]", cube(0.0, 2.0, ".F.")),
            8.0,
        ),
        (
            "void wound outward",
            format!(
                "[FACETEDBREPWITHVOIDS({},({}))]",
                cube(0.0, 3.0, ".T."),
                cube(1.0, 2.0, ".T.")
            ),
            26.0,
        ),
        (
            "void as a shell",
            format!(
                "[SHELLBASEDSURFACEMODEL(({},{}))]",
                cube(1.0, 2.0, ".F."),
                cube(0.0, 3.0, ".T.")
            ),
            26.0,
        ),
        (
            "overlapping shells",
            format!(
                "[FACEBASEDSURFACEMODEL(({},{}))]",
                cube(0.0, 2.0, ".T."),
                cube(1.0, 3.0, ".T.")
            ),
            16.0,
        ),
        (
            "open shells",
            format!("[SHELLBASEDSURFACEMODEL(({}))]", halves.join(",")),
            8.0,
        ),
        (
            "renumbered",
            triangles("(4,2,3),(4,3,1),(3,2,1),(2,4,1)", "(4,3,2,1)"),
            1.0,
        ),
        (
            "open items",
            format!(
                "{},{}",
                triangles("(1,3,2)", "$"),
                triangles("(1,2,4),(2,3,4),(3,1,4)", "$")
            ),
            1.0,
        ),
        (
            "polygonal",
            format!("[POLYGONALFACESET({TETRAHEDRON},$,({polygons}),$)]"),
            1.0,
        ),
        (
            "cylindrical",
            drum(
                &format!("[CYLINDRICALSURFACE({ORIGIN},1)]"),
                [(1.0, 0.0), (1.0, 3.0)],
            ),
            3.0 * PI,
        ),
        ("conical", drum(&cone, [(2.0, 0.0), (1.0, 3.0)]), 7.0 * PI),
        (
            "spherical",
            drum(
                &format!("[SPHERICALSURFACE({ORIGIN},0.5)]"),
                [(0.4, -0.3), (0.4, 0.3)],
            ),
            0.132 * PI,
        ),
        // Each control point of the patch has a ninth of the say.
        ("spline", cushion(), 4.0 + 4.0 * 0.9 / 9.0),
    ]
}

/// Facets within 0.1 mm of the true surface may miss the volume by that times the area.
fn check(cases: Vec<Case>) {
    for (name, items, volume) in cases {
        println!("{name}");
        let built = File::of_body(&items).wall();
        let area: f64 = built.solids().iter().map(|solid| solid.mesh().area()).sum();
        assert_near(&[built.volume()], &[volume], 1e-4 * area);
    }
}

#[test]
fn profiles_have_their_areas() {
    check(profiles());
}

#[test]
fn sweeps_have_their_volumes() {
    check(sweeps());
}

#[test]
fn primitives_booleans_and_maps_have_their_volumes() {
    check(constructions());
}

#[test]
fn breps_and_face_sets_have_their_volumes() {
    check(surfaces());
}

#[test]
fn solids_lie_where_the_schema_puts_them() {
    let find = |name: &str| {
        [sweeps(), constructions()]
            .concat()
            .into_iter()
            .find(|case| case.0 == name)
            .unwrap()
            .1
    };
    for (name, wanted) in [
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
    ] {
        assert_near(&bounds(&File::of_body(&find(name)).wall()), &wanted, 2e-4);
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

#[test]
fn an_item_that_is_wound_inward_within_another_is_its_void() {
    let items = format!(
        "[FACETEDBREP({})],[FACETEDBREP({})]",
        cube(0.0, 3.0, ".T."),
        cube(1.0, 2.0, ".F.")
    );
    assert_near(&volumes(&File::of_body(&items).wall()), &[26.0], 1e-9);
}

#[test]
fn a_face_may_hold_several_outlines() {
    let bound = |ring: &[usize; 4], x: usize| {
        let point = |bits: usize| format!("@({},{},{})", x + (bits & 1), bits >> 1 & 1, bits >> 2);
        format!(
            "[FACEBOUND([POLYLOOP(({}))],.T.)]",
            ring.map(point).join(",")
        )
    };
    // Two cubes in a row, which share every face but their ends.
    let shared = CUBE_FACES[..4]
        .iter()
        .map(|ring| format!("[FACE(({},{}))]", bound(ring, 0), bound(ring, 2)));
    let ends = CUBE_FACES[4..]
        .iter()
        .flat_map(|ring| [0, 2].map(|x| format!("[FACE(({}))]", bound(ring, x))));
    let faces = shared.chain(ends).collect::<Vec<_>>().join(",");
    assert_near(
        &[
            File::of_body(&format!("[FACETEDBREP([CLOSEDSHELL(({faces}))])]"))
                .wall()
                .volume(),
        ],
        &[2.0],
        1e-9,
    );
}
