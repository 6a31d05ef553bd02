//! What is inferred of a stored body: its run, its underside, and the openings that it has already.

use wythe::{Axis, Frame, Layer, Material, Opening, Options, Part, Profile, Shape, Wall};

use super::figures::{Figures, GrossAndNet, quantities};
use crate::support::{assert_near, block, layers, through, wall};

fn along_x() -> Axis {
    Axis::line([0.0, 0.0], [4.0, 0.0])
}

#[test]
fn an_axis_across_the_body_is_not_its_run() {
    let along_y = Wall::from_body("w", block([0.0, 0.2], [0.0, 4.0], [0.0, 3.0]));
    Figures::of_box(4.0, 0.2, 3.0).assert_are(&quantities(&along_y.with_axis(along_x())));

    let pier = Wall::from_body("w", block([0.0, 0.2], [0.0, 0.3], [0.0, 3.0]));
    let pier = pier.with_layers(layers(&[0.3]));
    assert_near(quantities(&pier).length.unwrap(), 0.2, 1e-9);
}

#[test]
fn a_sharp_mitre_does_not_add_its_tip() {
    let plan = Profile::polygon([[0.0, -0.1], [4.4, -0.1], [3.6, 0.1], [0.0, 0.1]]);
    let wall = Wall::from_body("w", Shape::extrusion(plan, Frame::default(), 3.0));
    Figures::of_box(4.0, 0.2, 3.0).assert_are(&quantities(&wall.with_axis(along_x())));
}

#[test]
fn a_wall_that_lies_flat_keeps_its_run_but_not_its_height() {
    let on_its_side = Frame::new([0.0; 3], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]);
    let expected = Figures {
        height: Some(0.2),
        footprint: GrossAndNet::both(12.0),
        ..Figures::of_box(4.0, 0.2, 3.0)
    };
    expected.assert_are(&quantities(&wall(&[0.2]).with_placement(on_its_side)));
}

#[test]
fn a_stepped_underside_is_all_footprint_and_no_door() {
    let underside = [
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 2.0],
        [3.0, 2.0],
        [3.0, 0.5],
        [4.0, 0.5],
    ];
    let outline = Profile::polygon(underside.into_iter().chain([[4.0, 3.0], [0.0, 3.0]]));

    let expected = Figures {
        height: None,
        ..Figures::of_box(4.0, 0.2, 7.5 / 4.0)
    };
    expected.assert_are(&quantities(&Wall::from_body("w", through(outline))));
}

#[test]
fn a_listed_door_that_is_cut_already_at_an_end_is_gross() {
    let outline = [
        [1.0, 0.0],
        [4.0, 0.0],
        [4.0, 3.0],
        [0.0, 3.0],
        [0.0, 2.0],
        [1.0, 2.0],
    ];
    let door = Opening::shape(block([-0.1, 1.0], [-0.1, 0.3], [0.0, 2.0]));
    let wall = Wall::from_body("w", through(Profile::polygon(outline))).with_opening(door);

    let mut expected = Figures::of_box(4.0, 0.2, 3.0);
    expected.footprint.net = 0.6;
    expected.side.net = 10.0;
    expected.volume.net = 2.0;
    expected.assert_are(&quantities(&wall));
}

#[test]
fn a_window_that_the_parts_of_layers_have_already_is_gross() {
    let window = block([1.0, 2.0], [-1.0, 1.0], [1.0, 2.0]);
    let part = |material: &str, across| {
        let body = block([0.0, 4.0], across, [0.0, 3.0]).subtract(window.clone());
        Part::new(material, body).with_material(Material::new(material))
    };
    let wall = Wall::from_parts("w", [part("m0", [0.0, 0.05]), part("m1", [0.05, 0.2])]);
    let wall = wall.with_axis(along_x()).with_layers(layers(&[0.05, 0.15]));

    let mut expected = Figures::of_box(4.0, 0.2, 3.0);
    expected.side.net = 11.0;
    expected.volume.net = 2.2;
    expected.assert_are(&quantities(&wall));
}

#[test]
fn holes_and_niches_in_a_body_weigh_what_their_layers_do() {
    let layer = |density: f64| Layer::new(Material::new("m").with_density(density), 0.1);
    let body = block([0.0, 4.0], [0.0, 0.2], [0.0, 3.0]).subtract(block(
        [0.5, 1.5],
        [-1.0, 1.0],
        [1.0, 2.0],
    ));
    let body = body.subtract(block([2.0, 3.0], [0.15, 1.0], [1.0, 2.0]));
    let wall = Wall::from_body("w", body).with_layers([layer(2000.0), layer(30.0)]);

    for options in [Options::default(), Options::default().whole()] {
        let got = wall.quantities(&wall.build_with(&options).unwrap(), &options);
        assert_near(got.gross_weight.unwrap(), 1.2 * 2030.0, 1e-6);
        assert_near(got.net_weight.unwrap(), 1.1 * 2000.0 + 1.05 * 30.0, 1e-6);
        assert_near(got.width.unwrap(), 0.2, 1e-9);
    }
}

#[test]
fn the_bays_of_a_frame_are_no_openings() {
    let stud = |start: f64| block([start, start + 0.05], [0.02, 0.12], [0.05, 2.95]);
    let studs = (0..5).map(|number| stud(0.9875 * f64::from(number)));
    let plates = [0.0, 2.95].map(|z| block([0.0, 4.0], [0.02, 0.12], [z, z + 0.05]));
    let boards = [0.0, 0.12].map(|y| block([0.0, 4.0], [y, y + 0.02], [0.0, 3.0]));
    let parts = studs
        .chain(plates)
        .chain(boards)
        .map(|it| Part::new("p", it));

    let expected = Figures {
        volume: GrossAndNet::both(0.5925),
        ..Figures::of_box(4.0, 0.14, 3.0)
    };
    expected.assert_are(&quantities(&Wall::from_parts("w", parts)));
}
