//! Boundary representations, surface models and face sets, with their volumes.

use std::f64::consts::PI;

use crate::bodies::{Case, assert_volumes};
use crate::fixture::*;

/// The bits of a corner's number say at which end of x, y and z it lies.
const CUBE_FACES: [[usize; 4]; 6] = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
];
const TETRAHEDRON: &str = "[CARTESIANPOINTLIST3D(((0,0,0),(1,0,0),(0,2,0),(0,0,3)))]";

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

pub fn cases() -> Vec<Case> {
    [shells(), face_sets(), curved()].concat()
}

fn shells() -> Vec<Case> {
    let halves = [&CUBE_FACES[..2], &CUBE_FACES[2..]]
        .map(|faces| format!("[OPENSHELL(({}))]", cube_faces(0.0, 2.0, faces, ".T.")));
    let model = |kind: &str, shells: [String; 2]| {
        format!("[{kind}BASEDSURFACEMODEL(({}))]", shells.join(","))
    };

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
            model("SHELL", [cube(1.0, 2.0, ".F."), cube(0.0, 3.0, ".T.")]),
            26.0,
        ),
        (
            "overlapping shells",
            model("FACE", [cube(0.0, 2.0, ".T."), cube(1.0, 3.0, ".T.")]),
            16.0,
        ),
        ("open shells", model("SHELL", halves), 8.0),
    ]
}

fn face_sets() -> Vec<Case> {
    let triangles = |faces: &str, more: &str| {
        format!("[TRIANGULATEDFACESET({TETRAHEDRON},$,$,({faces}),{more})]")
    };
    let polygons = ["1,3,2", "1,2,4", "2,3,4", "3,1,4"]
        .map(|ring| format!("[INDEXEDPOLYGONALFACE(({ring}))]"))
        .join(",");

    vec![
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
    ]
}

fn curved() -> Vec<Case> {
    let slope = "[ARBITRARYOPENPROFILEDEF(.CURVE.,$,[POLYLINE((@(2,0,0),@(1,0,3)))])]";
    let cone = format!("[SURFACEOFREVOLUTION({slope},{ORIGIN},[AXIS1PLACEMENT(@(0,0,0),$)])]");

    vec![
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

#[test]
fn breps_and_face_sets_have_their_volumes() {
    assert_volumes(cases());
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
    let built = File::of_body(&format!("[FACETEDBREP([CLOSEDSHELL(({faces}))])]")).wall();
    assert_near(&[built.volume()], &[2.0], 1e-9);
}
