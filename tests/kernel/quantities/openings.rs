//! What each opening takes from the side, and its reveals.

use fastrand::Rng;
use wythe::{Axis, Layer, Opening, Wall};

use super::figures::quantities;
use crate::random::between;
use crate::support::{above, assert_near, block, for_seeds, hole, wall};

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

#[test]
fn a_box_measures_the_same_in_closed_form_as_when_it_is_cut() {
    for_seeds(200, |rng| {
        let wall = any_wall(rng);
        let start = [0.0, between(rng, -0.3, 3.5)][rng.usize(..2)];
        let sill = [0.0, 0.3, between(rng, -0.3, 1.2)][rng.usize(..3)];
        let head = [3.0, between(rng, 1.4, 3.5)][rng.usize(..2)];
        let opening = hole([start, start + between(rng, 0.4, 1.5)], [sill, head]).with_id("o");

        // An opening of two items has no closed form, though they are the same box.
        let [boxed, cut] = [1, 2].map(|items| {
            let wall = wall.clone().with_openings(vec![opening.clone(); items]);
            let got = quantities(&wall).openings.remove(0);
            [got.area, got.reveal_area.unwrap()]
        });
        let differs = (0..2).any(|figure| (boxed[figure] - cut[figure]).abs() > 1e-4);
        differs.then(|| format!("{boxed:?} and {cut:?}"))
    });
}
