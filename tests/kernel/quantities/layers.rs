//! Layers that wrap, lean or have heights of their own.

use std::f64::consts::PI;

use wythe::{Axis, Clip, Frame, Layer, LayerSetUsage, Profile, Shape, Wall};

use super::figures::{Figures, quantities};
use crate::random::between;
use crate::support::{assert_near, assert_volumes, block, for_seeds, hole, layers, sound, wall};

#[test]
fn a_core_has_the_side_area_that_its_finish_leaves_it() {
    let layers = [
        Layer::new("Block", 0.2),
        Layer::new("Plaster", 0.02).wrapping(),
    ];
    let got = quantities(
        &wall(&[])
            .with_layers(layers)
            .with_opening(hole([1.5, 2.5], [1.0, 2.0])),
    );
    assert_near(
        got.layers[0].side_area.unwrap(),
        3.96 * 3.0 - 1.04 * 1.04,
        1e-9,
    );
    assert_near(got.layers[1].side_area.unwrap(), 11.0, 1e-9);
}

#[test]
fn a_height_that_varies_across_the_wall_is_none() {
    let higher = wall(&[]).with_layers([
        Layer::new("m", 0.2).with_vertical_offsets(0.0, 0.4),
        Layer::new("m", 0.2),
    ]);
    assert_eq!(quantities(&higher).height, None);
    let eaves = quantities(&wall(&[0.2]).with_clip(Clip::plane([0.0, 0.0, 2.0], [0.0, -1.0, 1.0])));
    assert_eq!((eaves.height, eaves.width), (None, Some(0.2)));
    assert_near(eaves.net_side_area.unwrap(), 8.4, 1e-9);
}

#[test]
fn a_middle_on_a_step_is_the_mean_of_its_two_sides() {
    // However small the step is, and whichever side it is on.
    for step in [0.4, 0.002] {
        let higher = Layer::new("m", 0.1).with_vertical_offsets(0.0, step);
        let lower = Layer::new("m", 0.1);
        for layers in [[higher.clone(), lower.clone()], [lower, higher]] {
            let expected = Figures {
                width: None,
                height: None,
                ..Figures::of_box(4.0, 0.2, 3.0 + step / 2.0)
            };
            expected.assert_are(&quantities(&wall(&[]).with_layers(layers)));
        }
    }
}

#[test]
fn a_rebate_leaves_no_width() {
    let bearing = Profile::rectangle([-1.0, 0.15], [5.0, 1.0]);
    let clip = Clip::plane([0.0, 0.0, 2.8], [0.0, 0.0, 1.0]).within(bearing);
    let got = quantities(&wall(&[0.2]).with_clip(clip));

    assert_eq!(got.width, None);
    assert_near(got.gross_side_area.unwrap(), 12.0, 1e-9);
}

#[test]
fn the_layers_of_a_leaning_body_fill_it_square_or_in_plan() {
    for_seeds(24, |rng| {
        let thicknesses = [0.02, 0.15, 0.03];
        let angle = between(rng, 0.2, 0.8) * if rng.bool() { 1.0 } else { -1.0 };
        let scale = if rng.bool() { 1.0 / angle.cos() } else { 1.0 };
        let offset = between(rng, -0.2, 0.0);

        let right = offset * scale;
        let left = (offset + 0.2) * scale;
        let shift = 3.0 * angle.tan();
        let body = if rng.bool() {
            let plan = Profile::rectangle([0.0, right], [4.0, left]);
            Shape::slanted_extrusion(plan, Frame::default(), [0.0, shift, 3.0], shift.hypot(3.0))
        } else {
            let section = Profile::polygon([
                [right, 0.0],
                [left, 0.0],
                [left + shift, 3.0],
                [right + shift, 3.0],
            ]);
            Shape::extrusion(
                section,
                Frame::new([0.0; 3], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]),
                4.0,
            )
        };

        let wall = Wall::from_body("w", body)
            .with_layers(LayerSetUsage::with_offset(layers(&thicknesses), offset));
        let built = sound(&wall);
        assert_volumes(
            &built,
            &thicknesses.map(|thickness| 12.0 * thickness * scale),
            1e-9,
        );
        assert_near(quantities(&wall).width.unwrap(), 0.2, 1e-9);
        built.warnings().first().cloned()
    });
}

#[test]
fn a_leaning_arc_keeps_its_layers_when_it_has_a_projection() {
    let arc = wall(&[0.1, 0.1])
        .with_axis(Axis::arc([3.0, 0.0], [0.0, 3.0], [-3.0, 0.0]))
        .with_slant([0.1, 0.2, 1.0]);
    let plain: Vec<f64> = sound(&arc)
        .solids()
        .iter()
        .map(|solid| solid.mesh().volume())
        .collect();
    assert_near(plain[0], PI * 2.95 * 0.1 * 3.0 / 1.05_f64.sqrt(), 2e-3);
    let with_corbel = sound(&arc.with_projection(block([-0.05, 0.05], [3.1, 3.3], [0.0, 0.1])));
    assert_volumes(&with_corbel, &[plain[0] + 0.002, plain[1]], 1e-6);
}
