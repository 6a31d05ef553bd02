//! What each opening takes from the side, and its reveals.

use fastrand::Rng;
use wythe::{Axis, FaceRole, Frame, Layer, Opening, Profile, Shape, Wall};

use super::figures::quantities;
use crate::random::between;
use crate::support::{above, assert_near, block, corners, for_seeds, hole, sound, through, wall};

/// The area and the reveal area of the one opening of a wall that is 4 by 0.2 by 3.
#[track_caller]
fn assert_areas(opening: Opening, area: f64, reveals: f64) {
    let got = quantities(&wall(&[0.05, 0.15]).with_opening(opening));
    assert_near(got.openings[0].area, area, 1e-9);
    assert_near(got.openings[0].reveal_area.unwrap(), reveals, 1e-9);
}

#[test]
fn a_window_has_four_reveals_and_a_door_three() {
    assert_areas(hole([1.0, 2.0], [1.0, 2.5]), 1.5, 5.0 * 0.2);
    assert_areas(hole([1.0, 2.0], [0.0, 2.0]), 2.0, 5.0 * 0.2);
}

#[test]
fn an_opening_at_a_corner_counts_only_within_the_wall() {
    assert_areas(hole([3.5, 4.5], [2.0, 4.0]), 0.5, 1.5 * 0.2);
}

#[test]
fn an_opening_that_is_flush_with_both_faces_goes_through() {
    let flush = block([0.7, 2.69], [0.0, 0.2], [0.0, 3.0]);
    assert_areas(Opening::shape(flush), 1.99 * 3.0, 6.0 * 0.2);
}

#[test]
fn a_niche_has_a_back_and_counts_if_it_passes_the_middle() {
    let niche = |depth: f64| hole([1.0, 2.0], [1.0, 2.0]).with_across([0.2 - depth, 0.3]);
    assert_areas(niche(0.08), 0.0, 1.0 + 4.0 * 0.08);
    assert_areas(niche(0.12), 1.0, 1.0 + 4.0 * 0.12);
}

#[test]
fn the_back_of_a_niche_may_be_the_face_of_a_layer() {
    let niche = hole([1.0, 2.0], [1.0, 2.0]).with_across([-0.1, 0.05]);
    assert_areas(niche, 0.0, 1.0 + 4.0 * 0.05);
}

#[test]
fn an_opening_that_only_touches_the_wall_has_no_reveal() {
    assert_areas(hole([1.0, 2.0], [3.0, 4.0]), 0.0, 0.0);
    assert_areas(hole([4.0, 5.0], [1.0, 2.0]), 0.0, 0.0);
}

#[test]
fn an_outline_need_not_be_convex() {
    let corners = [
        [1.0, 0.0],
        [2.0, 0.0],
        [2.0, 1.0],
        [3.0, 1.0],
        [3.0, 2.0],
        [1.0, 2.0],
    ];
    assert_areas(
        Opening::shape(through(Profile::polygon(corners))),
        3.0,
        7.0 * 0.2,
    );
}

#[test]
fn the_items_of_an_opening_have_no_reveal_between_them() {
    let outer = Profile::rectangle([1.0, 1.0], [2.0, 2.0]);
    let rebated = Profile::rectangle([0.9, 0.9], [2.1, 2.1]);
    let at_frame = Frame::new([0.0, 0.15, 0.0], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]);

    for (inner, reveals) in [
        (outer.clone(), 0.8),
        (rebated, 4.0 * 0.15 + 4.8 * 0.05 + 0.44),
    ] {
        let items = [
            Shape::extrusion(outer.clone(), at_frame, 0.3),
            Shape::slanted_extrusion(inner, at_frame, [0.0, 0.0, -1.0], 0.3),
        ];
        let items = items.map(|item| Opening::shape(item).with_id("window"));
        let got = quantities(&wall(&[0.05, 0.15]).with_openings(items));
        assert_near(got.openings[0].area, 1.0, 1e-9);
        assert_near(got.openings[0].reveal_area.unwrap(), reveals, 1e-9);
    }
}

#[test]
fn a_door_takes_its_width_from_the_footprint_under_a_raised_finish() {
    let finish = Layer::new("finish", 0.1).with_vertical_offsets(0.15, 0.0);
    let raised = wall(&[]).with_layers([finish.wrapping(), Layer::new("core", 0.2)]);
    let got = quantities(&raised.with_opening(hole([1.3, 2.2], [0.0, 2.1])));
    assert_near(got.gross_footprint_area.unwrap(), 4.0 * 0.3, 1e-9);
    assert_near(got.net_footprint_area.unwrap(), 3.1 * 0.3, 1e-9);
}

#[test]
fn what_two_openings_share_is_billed_once() {
    let openings = [hole([1.0, 2.0], [1.0, 2.0]), hole([1.5, 3.5], [1.0, 2.0])];
    let got = quantities(&wall(&[0.2]).with_openings(openings));
    assert_near(got.billed_side_area(0.0).unwrap(), 12.0 - 2.5, 1e-9);
    assert_near(got.billed_side_area(1.5).unwrap(), 12.0 - 2.0, 1e-9);
}

/// Straight or curved, and perhaps leaning, stepped or under a slope.
fn any_wall(rng: &mut Rng) -> Wall {
    let step = [0.0, 0.3][rng.usize(..2)];
    let stepped = Layer::new("b", [0.1, 0.17][rng.usize(..2)]).with_vertical_offsets(step, 0.0);
    let mut wall = wall(&[]).with_layers([Layer::new("a", 0.1), stepped]);

    if rng.bool() {
        let through = [2.0, between(rng, -1.5, 1.5)];
        wall = wall.with_axis(Axis::arc([0.0, 0.0], through, [4.0, 0.0]));
    }
    if rng.bool() {
        wall = wall.with_slant([between(rng, -0.2, 0.2), between(rng, -0.2, 0.2), 1.0]);
    }
    if rng.bool() {
        wall = wall.with_clip(above(between(rng, 1.5, 2.5), between(rng, -0.2, 0.4)));
    }
    wall
}

/// A box or a round hole, of one item or of two that overlap.
fn any_opening(rng: &mut Rng) -> Vec<Opening> {
    let start = [0.0, between(rng, -0.3, 3.5)][rng.usize(..2)];
    let sill = [0.0, 0.3, between(rng, -0.3, 1.2)][rng.usize(..3)];
    let head = [3.0, between(rng, 1.4, 3.5)][rng.usize(..2)];
    let boxed = hole([start, start + between(rng, 0.4, 1.5)], [sill, head]);
    let round = Opening::outline(start + 0.3, 1.4, Profile::circle([0.0, 0.0], 0.45));

    let items = match rng.u8(..5) {
        0 => vec![round],
        1 => vec![boxed, round],
        2 => vec![boxed.radial()],
        _ => vec![boxed],
    };
    items.into_iter().map(|item| item.with_id("o")).collect()
}

#[test]
fn an_opening_measures_what_its_cut_leaves() {
    for_seeds(200, |rng| {
        let wall = any_wall(rng).with_openings(any_opening(rng));
        let got = quantities(&wall);
        let measured = [got.openings[0].area, got.openings[0].reveal_area.unwrap()];

        let built = sound(&wall);
        let meshes = built.solids().iter().map(|solid| solid.mesh());
        let faces = meshes.flat_map(|mesh| corners(mesh).zip(mesh.roles()));
        let reveals = faces.filter(|(_, role)| *role == FaceRole::Reveal);
        let reveals = reveals.map(|([a, b, c], _)| (b - a).cross(&(c - a)).norm() / 2.0);
        let taken = got.gross_side_area.unwrap() - got.net_side_area.unwrap();
        let cut = [taken, reveals.sum()];

        let differs = (0..2).any(|figure| (measured[figure] - cut[figure]).abs() > 1e-4);
        differs.then(|| format!("{measured:?} and {cut:?}"))
    });
}
