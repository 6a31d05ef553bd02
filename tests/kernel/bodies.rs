//! Walls given by their shape.

use std::f64::consts::PI;

use wythe::{Axis, Frame, Opening, Options, Part, Profile, Shape, Status, Wall};

use crate::support::*;

const FACES: [[u32; 4]; 6] = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
];

fn box_points(min: [f64; 3], max: [f64; 3]) -> Vec<[f64; 3]> {
    (0..8)
        .map(|bits: usize| [0, 1, 2].map(|axis| [min, max][bits >> axis & 1][axis]))
        .collect()
}

fn slab() -> Shape {
    block([0.0, 4.0], [0.0, 0.2], [0.0, 3.0])
}

#[test]
fn a_plan_of_changing_thickness_gives_its_excess_to_the_outer_layer() {
    let plan = Profile::polygon([[0.0, 0.0], [4.0, 0.0], [4.0, 0.4], [0.0, 0.2]]);
    let built = sound(
        &Wall::from_body("w", Shape::extrusion(plan, Frame::default(), 3.0))
            .with_layers(layers(&[0.1, 0.1])),
    );
    assert_volumes(&built, &[1.2, 2.4], 1e-9);
    assert_eq!(built.warnings().len(), 1);
}

#[test]
fn a_section_is_extruded_lengthwise() {
    let ell = Profile::polygon([
        [0.0, 0.0],
        [1.5, 0.0],
        [1.5, 0.3],
        [0.3, 0.3],
        [0.3, 2.0],
        [0.0, 2.0],
    ]);
    let body = Shape::extrusion(
        ell,
        Frame::new([0.0; 3], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]),
        5.0,
    );
    let built = sound(&Wall::from_body("w", body).with_opening(hole([1.0, 2.0], [1.0, 1.5])));
    assert_volumes(&built, &[0.96 * 5.0 - 0.15], 1e-9);
}

#[test]
fn layers_beside_the_body_are_fitted_or_dropped() {
    let fitted =
        sound(&Wall::from_body("w", slab()).with_layers(layers(&[0.05, 0.15]).with_offset(1.0)));
    assert_volumes(&fitted, &[0.6, 1.8], 1e-9);
    let whole =
        sound(&Wall::from_body("w", slab()).with_layers(layers(&[0.05, 0.3]).with_offset(1.0)));
    assert_eq!((whole.solids().len(), whole.solids()[0].layer()), (1, None));
    assert_eq!((fitted.warnings().len(), whole.warnings().len()), (1, 1));
}

#[test]
fn a_curved_body_is_sliced_as_its_parameters_would_be() {
    for turn in [1.0, -1.0] {
        let axis = Axis::arc([0.0, 0.0], [3.0, turn], [0.0, 10.0 * turn]);
        let plan = Wall::new("w", axis, layers(&[0.203]), 3.0)
            .footprint()
            .unwrap()
            .remove(0)
            .unwrap();
        assert_near(plan.area(), PI * 0.203 * (5.0 - 0.1015 * turn), 1e-9);
        let (usage, window) = (
            layers(&[0.003, 0.15, 0.05]),
            Opening::rectangle(3.0, 1.0, 1.0, 1.0),
        );
        let body =
            Wall::from_body("w", Shape::extrusion(plan, Frame::default(), 3.0)).with_axis(axis);
        let expected =
            sound(&Wall::new("w", axis, usage.clone(), 3.0).with_opening(window.clone()));
        let volumes: Vec<f64> = expected
            .solids()
            .iter()
            .map(|solid| solid.mesh().volume())
            .collect();
        assert_volumes(
            &sound(&body.with_layers(usage).with_opening(window)),
            &volumes,
            1e-8,
        );
    }
}

#[test]
fn flipped_faces_t_junctions_and_gaps_are_mended() {
    let mut points = box_points([0.0; 3], [4.0, 0.2, 3.0]);
    points.extend([[2.0, 0.0, 3.0], [2.0, 0.2, 3.0], [4.0, 0.200_004, 3.0]]);
    let mut faces = FACES.to_vec();
    faces[0].reverse();
    faces[1] = [4, 8, 9, 6];
    faces.push([9, 10, 5, 8]);
    let built = sound(&Wall::from_body("w", Shape::polyhedron(points, faces)));
    assert_volumes(&built, &[2.4], 1e-9);
    assert_eq!(built.solids()[0].mesh().triangles().len(), 12);
}

#[test]
fn an_inward_shell_is_a_void_whichever_way_the_whole_is_wound() {
    let points = [
        box_points([0.0; 3], [4.0, 0.2, 3.0]),
        box_points([1.0, 0.05, 1.0], [2.0, 0.15, 2.0]),
    ]
    .concat();
    let reversed = |mut face: [u32; 4]| {
        face.reverse();
        face
    };
    let faces = [
        FACES,
        FACES.map(|face| reversed(face.map(|index| index + 8))),
    ]
    .concat();
    for faces in [faces.clone(), faces.into_iter().map(reversed).collect()] {
        assert_volumes(
            &sound(&Wall::from_body(
                "w",
                Shape::polyhedron(points.clone(), faces),
            )),
            &[2.3],
            1e-9,
        );
    }
}

#[test]
fn a_missing_face_and_a_loose_sheet_are_patched_with_a_warning() {
    let mut points = box_points([0.0; 3], [4.0, 0.2, 3.0]);
    points.extend([[0.0, 0.0, 4.0], [4.0, 0.0, 4.0]]);
    for faces in [FACES[1..].to_vec(), [&FACES[..], &[[4, 5, 9, 8]]].concat()] {
        let built = sound(&Wall::from_body(
            "w",
            Shape::polyhedron(points.clone(), faces),
        ));
        assert_volumes(&built, &[2.4], 1e-9);
        assert!(built.warnings()[0].contains("open"));
    }
    let sheet = Wall::from_body("w", Shape::polyhedron(points, [FACES[2]]))
        .build()
        .unwrap();
    assert_eq!(
        (sheet.status(), sheet.solids()[0].mesh().area()),
        (Status::Partial, 12.0)
    );
}

#[test]
fn an_open_surface_is_never_passed_off_as_a_solid() {
    let open = Shape::polyhedron(
        box_points([1.0, 0.0, 1.0], [2.0, 0.2, 2.0]),
        FACES[1..3].to_vec(),
    );
    let body = Wall::from_body("w", open.clone()).build().unwrap();
    assert_eq!(
        (body.status(), body.solids()[0].volume()),
        (Status::Partial, None)
    );
    let uncut = wall(&[0.2])
        .with_opening(Opening::shape(open).with_id("door"))
        .build()
        .unwrap();
    assert_eq!(uncut.status(), Status::Partial);
    assert!(uncut.warnings()[0].contains("door"));
}

#[test]
fn the_head_of_a_window_in_the_body_is_no_footprint() {
    let elevation = Profile::rectangle([0.0, 0.0], [4.0, 3.0])
        .with_hole(Profile::rectangle([1.0, 1.0], [2.0, 2.0]));
    let wall = Wall::from_body("w", through(elevation));
    assert_near(
        wall.quantities(&sound(&wall), &Default::default())
            .net_footprint_area
            .unwrap(),
        0.8,
        1e-9,
    );
}

#[test]
fn shapes_unite_and_intersect() {
    let united = sound(&Wall::from_body(
        "w",
        slab().unite(block([4.0, 5.0], [0.0, 0.2], [0.0, 3.0])),
    ));
    assert_volumes(&united, &[3.0], 1e-9);
    assert_eq!(united.solids()[0].mesh().triangles().len(), 12);
    let frame = block([0.0, 3.0], [-1.0, 1.0], [0.0, 3.0]).subtract(block(
        [1.0, 2.0],
        [-1.0, 1.0],
        [1.0, 2.0],
    ));
    assert_volumes(
        &sound(&Wall::from_body("w", slab().intersect(frame))),
        &[1.6],
        1e-9,
    );
}

#[test]
fn a_projection_joins_the_layer_that_it_stands_on() {
    let built =
        sound(&wall(&[0.1, 0.1]).with_projection(block([1.0, 2.0], [0.2, 0.3], [0.0, 3.0])));
    assert_volumes(&built, &[1.2, 1.5], 1e-9);
}

#[test]
fn the_walls_openings_cut_every_part_and_a_parts_own_cut_it_alone() {
    let board = |id, y| Part::new(id, block([0.0, 4.0], y, [0.0, 3.0]));
    let parts = [
        board("a", [0.0, 0.1])
            .with_material("oak")
            .with_opening(hole([3.0, 4.0], [0.0, 1.0])),
        board("b", [0.1, 0.2]),
    ];
    let framed = Wall::from_parts("w", parts).with_opening(hole([1.0, 2.0], [1.0, 2.0]));
    let built = sound(&framed);
    assert_volumes(&built, &[1.0, 1.1], 1e-9);
    assert_eq!(
        (
            built.solids()[0].part(),
            built.solids()[0].material().unwrap().name()
        ),
        (Some(0), "oak")
    );
    let whole = framed.build_with(&Options::default().whole()).unwrap();
    assert_volumes(&whole, &[2.1], 1e-9);
    assert_near(area(&whole), 25.6, 1e-9);
}
