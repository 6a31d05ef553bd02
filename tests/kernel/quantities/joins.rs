//! What neighbours and projections do to gross and net figures.

use wythe::{Axis, Building, Layer, Options, Quantities, Wall};

use super::figures::{Figures, quantities};
use crate::support::{above, assert_near, block, wall};

/// Those of the wall `w`, 4 by 0.2 by 3, when another of the same thickness starts on its axis.
fn met_by(start: f64, height: f64, priority: u8) -> Quantities {
    let axis = Axis::line([start, 0.0], [start, 4.0]);
    let other = Wall::new(
        "other",
        axis,
        [Layer::new("m", 0.2).with_priority(priority)],
        height,
    );

    let building = Building::new([wall(&[0.2]), other]).with_auto_joins();
    building.build(&Options::default()).quantities("w").unwrap()
}

#[test]
fn gross_figures_ignore_a_tee_of_any_height() {
    for height in [3.0, 1.1] {
        let mut expected = Figures::of_box(4.0, 0.2, 3.0);
        expected.footprint.net -= 0.2 * 0.2;
        expected.side.net -= 0.2 * height;
        expected.volume.net -= 0.2 * 0.2 * height;
        expected.assert_are(&met_by(2.0, height, 90));
    }
}

#[test]
fn an_end_that_runs_on_over_a_lower_neighbour_is_no_footprint_and_keeps_the_height() {
    // The mitre reaches the other wall's outer face at x = 4, and its inner one at 3.8.
    let got = met_by(4.0, 1.1, 0);
    assert_eq!((got.width, got.height), (Some(0.2), Some(3.0)));
    assert_near(got.length.unwrap(), 4.0, 1e-9);
    assert_near(got.net_footprint_area.unwrap(), 3.9 * 0.2, 1e-9);
    assert_near(got.net_side_area.unwrap(), 12.0 - 0.1 * 1.1, 1e-9);
}

#[test]
fn gross_figures_ignore_projections() {
    let pilaster = block([1.0, 1.4], [0.1, 0.5], [0.0, 3.0]);
    let mut expected = Figures::of_box(4.0, 0.2, 3.0);
    expected.footprint.net = 0.92;
    expected.volume.net = 2.76;
    expected.assert_are(&quantities(&wall(&[0.2]).with_projection(pilaster)));
}

#[test]
fn a_wall_that_is_clipped_away_has_no_volume_and_no_other_figure() {
    let got = quantities(&wall(&[0.2]).with_clip(above(-1.0, 0.0)));
    assert_eq!(
        [got.length, got.gross_volume, got.net_volume],
        [None, None, Some(0.0)]
    );
}
