//! Walls by their axis, with known answers.

use std::f64::consts::PI;

use parry3d_f64::mass_properties::details::trimesh_signed_volume_and_center_of_mass;
use parry3d_f64::math::Vector;
use wythe::{
    Axis, Clip, Corner, Direction, FaceRole, Frame, Layer, Opening, Options, Profile, Status,
    Tolerance, Wall,
};

use crate::support::*;

#[track_caller]
fn assert_lean(wall: &Wall, volume: f64, surface: f64) {
    let built = sound(wall);
    assert_near(built.volume(), volume, 1e-9);
    assert_near(area(&built), surface, 1e-9);
    assert!(
        built
            .solids()
            .iter()
            .all(|solid| needless_vertices(solid.mesh()) == 0)
    );
}

fn fine() -> Options {
    Options::default().with_tolerance(Tolerance::default().with_chord(1e-5))
}

#[test]
fn a_gable_agrees_with_parry() {
    let gable = wall(&[0.1, 0.2]).with_clips([above(1.0, 0.5), above(3.0, -0.5)]);
    let built = sound(&gable);
    assert_volumes(&built, &[0.6, 1.2], 1e-12);
    let mesh = built.solids()[1].mesh();
    let points: Vec<_> = mesh
        .vertices()
        .iter()
        .map(|&vertex| Vector::from(vertex))
        .collect();
    let (volume, centre) = trimesh_signed_volume_and_center_of_mass(&points, mesh.triangles());
    assert_near(volume, 1.2, 1e-12);
    assert!(centre.abs_diff_eq(Vector::new(2.0, 0.2, 7.0 / 9.0), 1e-12));
}

#[test]
fn the_offset_keeps_its_sign_in_both_directions() {
    for (direction, expected) in [
        (Direction::Positive, [[0.1, 0.2], [0.2, 0.4]]),
        (Direction::Negative, [[0.0, 0.1], [-0.2, 0.0]]),
    ] {
        let built = sound(
            &wall(&[]).with_layers(
                layers(&[0.1, 0.2])
                    .with_offset(0.1)
                    .with_direction(direction),
            ),
        );
        for (solid, [low, high]) in built.solids().iter().zip(expected) {
            assert_near(solid.mesh().bounds().unwrap().min()[1], low, 1e-12);
            assert_near(solid.mesh().bounds().unwrap().max()[1], high, 1e-12);
        }
    }
}

#[test]
fn a_membrane_keeps_its_index_and_air_is_marked() {
    let built = sound(&wall(&[]).with_layers([
        Layer::new("a", 0.1),
        Layer::new("foil", 0.0),
        Layer::new("air", 0.05).ventilated(),
    ]));
    let found: Vec<_> = built
        .solids()
        .iter()
        .map(|solid| (solid.layer(), solid.is_ventilated()))
        .collect();
    assert_eq!(found, [(Some(0), false), (Some(2), true)]);
}

#[test]
fn faces_know_their_roles() {
    let built = sound(
        &wall(&[0.2])
            .with_clip(above(2.5, 0.0))
            .with_opening(hole([1.0, 2.0], [0.0, 2.0])),
    );
    let mesh = built.solids()[0].mesh();
    use FaceRole::*;
    for (role, expected) in [
        (Side, 16.0),
        (Top, 0.8),
        (Bottom, 0.6),
        (End, 1.0),
        (Reveal, 1.0),
    ] {
        let faces = corners(mesh)
            .zip(mesh.roles())
            .filter(|(_, other)| *other == role);
        assert_near(
            faces
                .map(|([a, b, c], _)| (b - a).cross(&(c - a)).norm() / 2.0)
                .sum(),
            expected,
            1e-9,
        );
    }
}

#[test]
fn flush_cuts_are_clean() {
    let strip = |x0, x1| Profile::rectangle([x0, 0.0], [x1, 0.2]);
    assert_lean(&wall(&[0.2]).with_clip(above(3.0, 0.0)), 2.4, 26.8);
    assert_lean(
        &wall(&[0.2]).with_clips([
            above(2.0, 0.0).within(strip(0.0, 1.0)),
            above(2.0, 0.0).within(strip(1.0, 4.0)),
        ]),
        1.6,
        18.4,
    );
    assert_lean(
        &wall(&[0.2]).with_openings([hole([2.0, 3.0], [1.0, 2.0]), hole([1.0, 2.0], [1.0, 2.0])]),
        2.0,
        24.0,
    );
    assert_lean(
        &wall(&[0.1, 0.1]).with_opening(Opening::niche(2.0, 1.0, 1.0, 1.0, [0.0, 0.1])),
        2.3,
        49.2,
    );
}

#[test]
fn solids_that_touch_themselves_are_sound() {
    assert_lean(
        &wall(&[0.2]).with_openings([hole([0.0, 1.0], [0.0, 1.0]), hole([1.0, 4.0], [1.0, 3.0])]),
        1.0,
        12.8,
    );
    let niches = [
        Opening::niche(1.0, 1.0, 1.0, 1.0, [0.0, 0.1]),
        Opening::niche(2.0, 1.0, 1.0, 1.0, [0.1, 0.2]),
    ];
    assert_lean(&wall(&[0.2]).with_openings(niches), 2.2, 27.6);
    let tip_on_the_end = through(Profile::polygon([[0.0, 1.0], [4.0, 1.0], [0.0, 2.0]]));
    assert_lean(
        &wall(&[0.1, 0.1]).with_opening(Opening::shape(tip_on_the_end)),
        2.0,
        43.4 + 0.2 * 17.0_f64.sqrt(),
    );
}

#[test]
fn the_tolerance_decides_what_survives() {
    let leaving = |film: f64| {
        sound(&wall(&[0.2]).with_opening(Opening::niche(2.0, 1.0, 1.0, 1.0, [film, 1.0])))
    };
    assert_near(area(&leaving(0.5e-5)), 25.6, 1e-3);
    assert_near(area(&leaving(2e-5)), 27.6, 1e-3);
}

#[test]
fn a_wall_that_is_cut_away_says_so() {
    let built = wall(&[0.2]).with_clip(above(0.0, 0.0)).build().unwrap();
    assert_eq!(
        (built.status(), built.solids().len(), built.warnings().len()),
        (Status::Ok, 0, 1)
    );
}

#[test]
fn a_concave_boundary_cuts_in_its_own_frame() {
    let ell = Profile::polygon([
        [1.0, 0.0],
        [3.0, 0.0],
        [3.0, 1.0],
        [2.0, 1.0],
        [2.0, 2.0],
        [1.0, 2.0],
    ]);
    let elevation = Frame::new([0.0, 50.0, 0.0], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]);
    assert_near(
        sound(&wall(&[0.2]).with_clip(above(0.5, 0.0).within_frame(ell, elevation))).volume(),
        2.0,
        1e-9,
    );
}

#[test]
fn openings_may_be_round_or_have_holes() {
    let ring = Profile::circle([2.0, 1.5], 1.0).with_hole(Profile::circle([2.0, 1.5], 0.5));
    let arch = Profile::new([
        Corner::line([1.0, 0.0]),
        Corner::line([3.0, 0.0]),
        Corner::arc([3.0, 1.0], 1.0),
        Corner::line([1.0, 1.0]),
    ]);
    for (profile, removed) in [(ring, 0.75 * PI), (arch, 2.0 + PI / 2.0)] {
        let built = wall(&[0.2])
            .with_opening(Opening::shape(through(profile)))
            .build_with(&fine())
            .unwrap();
        assert_eq!(fault(&built), None);
        assert_near(built.volume(), 0.2 * (12.0 - removed), 2e-5);
    }
}

#[test]
fn arcs_turn_both_ways_and_close() {
    for (turn, radii) in [(1.0, [4.95, 4.8]), (-1.0, [5.05, 5.2])] {
        let axis = Axis::arc([0.0, 0.0], [3.0, turn], [5.0, 5.0 * turn]);
        let arc = Wall::new("w", axis, layers(&[0.1, 0.2]), 3.0);
        let plans = [0.1 * radii[0] * PI / 2.0, 0.2 * radii[1] * PI / 2.0];
        assert_volumes(
            &arc.build_with(&fine()).unwrap(),
            &plans.map(|plan| 3.0 * plan),
            1e-4,
        );
        for (profile, plan) in arc.footprint().unwrap().into_iter().flatten().zip(plans) {
            assert_eq!(
                profile
                    .outline()
                    .iter()
                    .filter(|corner| corner.bulge() != 0.0)
                    .count(),
                2
            );
            assert_near(profile.area(), plan, 1e-12);
        }
    }
    let ring = Wall::new(
        "w",
        Axis::arc([2.0, 0.0], [-2.0, 0.0], [2.0, 0.0]),
        layers(&[0.2]).centered(),
        3.0,
    );
    assert_near(
        ring.footprint().unwrap()[0].as_ref().unwrap().area(),
        0.8 * PI,
        1e-12,
    );
    let cut = ring
        .clone()
        .with_opening(Opening::rectangle(0.0, 1.0, 1.0, 1.0));
    assert_near(sound(&ring).volume() - sound(&cut).volume(), 0.2021, 1e-3);
}

#[test]
fn a_slanted_wall_measures_its_height_along_the_slant() {
    let built = sound(
        &wall(&[0.1, 0.2])
            .with_height(5.0)
            .with_slant([0.0, 3.0, 4.0])
            .with_opening(hole([1.0, 2.0], [1.0, 2.0])),
    );
    assert_volumes(&built, &[1.5, 3.0], 1e-9);
    assert_near(built.local_bounds().unwrap().size()[1], 3.3, 1e-12);
}

#[test]
fn layers_have_their_own_extent() {
    let stepped = wall(&[]).with_layers([
        Layer::new("a", 0.1).with_vertical_offsets(-0.5, -1.0),
        Layer::new("b", 0.1).with_end_offsets(1.0, 0.0),
    ]);
    assert_volumes(&sound(&stepped), &[1.0, 0.9], 1e-12);
    let whole = stepped.build_with(&Options::default().whole()).unwrap();
    assert_volumes(&whole, &[1.9], 1e-12);
    assert_near(area(&whole), 21.3 + 19.2 - 12.0, 1e-9);
}

#[test]
fn ten_thousand_clips_make_a_vault() {
    let tangent = |index: i32| {
        let (sin, cos) = (PI * (f64::from(index * 7919 % 10_000) + 0.5) / 1e4).sin_cos();
        Clip::plane([2.0 + 2.0 * cos, 0.0, 2.0 * sin], [cos, 0.0, sin])
    };
    let vault = wall(&[0.2]).with_clips((0..10_000).map(tangent));
    assert_near(sound(&vault).volume(), 0.4 * PI, 1e-4);
    assert_near(
        sound(&vault.with_opening(hole([1.5, 2.5], [0.0, 1.0]))).volume(),
        0.4 * PI - 0.2,
        1e-4,
    );
}

#[test]
fn a_grid_of_six_hundred_openings_is_cut() {
    let at = |index: i32| {
        [
            0.1 + 0.125 * f64::from(index % 30),
            0.1 + 0.125 * f64::from(index / 30),
        ]
    };
    let squares = (0..600)
        .map(at)
        .map(|[x, z]| hole([x, x + 0.1], [z, z + 0.1]));
    assert_lean(&wall(&[0.2]).with_openings(squares), 1.2, 62.8);
    let ells = (0..600).map(at).flat_map(|[x, z]| {
        [
            hole([x, x + 0.1], [z, z + 0.05]),
            hole([x, x + 0.05], [z, z + 0.1]),
        ]
    });
    assert_lean(&wall(&[0.2]).with_openings(ells), 1.5, 65.8);
}

#[test]
fn the_middle_surface_has_the_clips_and_openings() {
    let gable = wall(&[0.1, 0.2])
        .with_clip(above(1.0, 0.5))
        .with_opening(hole([2.0, 3.0], [0.5, 1.5]));
    let built = gable.build_with(&Options::default().surface()).unwrap();
    assert_eq!(
        (built.status(), built.solids()[0].volume()),
        (Status::Ok, None)
    );
    assert_near(area(&built), 7.0, 1e-9);
    assert!(
        built.solids()[0]
            .mesh()
            .vertices()
            .iter()
            .all(|vertex| (vertex[1] - 0.15).abs() < 1e-12)
    );
}

#[test]
fn finishes_wrap_into_reveals_and_around_free_ends() {
    let finish = || Layer::new("plaster", 0.02).wrapping();
    let window = hole([1.0, 2.0], [1.0, 2.0]);
    // The ends take 2 × 0.02 × 3, and the reveals 1.04² − 1, of the elevation of what lies behind.
    let lining = 0.12 + 0.0816;
    let one_side = wall(&[])
        .with_layers([finish(), Layer::new("core", 0.2)])
        .with_opening(window.clone());
    assert_volumes(
        &sound(&one_side),
        &[0.22 + 0.2 * lining, 0.2 * (11.0 - lining)],
        1e-9,
    );
    let both = sound(
        &wall(&[])
            .with_layers([finish(), Layer::new("core", 0.2), finish()])
            .with_opening(window),
    );
    assert_volumes(
        &both,
        &[
            0.22 + 0.1 * lining,
            0.2 * (11.0 - lining),
            0.22 + 0.1 * lining,
        ],
        1e-9,
    );
    assert!(
        both.solids()
            .iter()
            .all(|solid| needless_vertices(solid.mesh()) == 0)
    );
}
