//! Edits of walls whose bodies are stored.

use wythe::{Axis, Layer, Model, Opening, Status, Void, Wall};

use crate::fixture::*;
use crate::rebuild::corner;

fn described(model: &Model, index: usize) -> Wall {
    model.describe(nth(model, index).0.id()).unwrap()
}

fn assert_volumes(model: &Model, wanted: &[f64]) {
    assert_near(
        &Vec::from_iter((0..wanted.len()).map(|index| sound(model, index).volume())),
        wanted,
        1e-9,
    );
}

fn along_x(from: f64, to: f64) -> Axis {
    Axis::line([from, 0.0], [to, 0.0])
}

#[test]
fn a_wall_that_is_set_as_described_stays_as_stored() {
    let mut model = corner("(),()").build();
    let (before, wall) = (model.to_building(), described(&model, 1));
    assert!(wall.body().is_empty() && wall.height() == Some(3.0));
    model.try_set_wall(wall).unwrap();
    assert_eq!(model.to_building(), before);
}

#[test]
fn moving_a_free_end_shortens_the_wall_and_keeps_its_corner() {
    let mut model = corner("(),()").build();
    let before = model.clone();
    model
        .try_set_wall(described(&model, 0).with_axis(along_x(1.0, 4.0)))
        .unwrap();
    assert_volumes(&model, &[0.6 * 2.9, 0.6 * 1.9]);
    model.undo();
    assert!(model.walls().eq(before.walls()) && model.joins().count() == 0);
}

#[test]
fn a_wall_that_leaves_a_corner_frees_its_neighbour_and_joins_it_on_its_return() {
    let mut model = corner("(),()").build();
    model
        .try_set_wall(described(&model, 0).with_axis(along_x(0.0, 3.0)))
        .unwrap();
    assert_volumes(&model, &[0.6 * 3.0, 0.6 * 2.0]);
    model
        .try_set_wall(described(&model, 0).with_axis(along_x(0.0, 4.0)))
        .unwrap();
    assert_volumes(&model, &[0.6 * 3.9, 0.6 * 1.9]);
}

#[test]
fn height_layers_and_openings_take_effect() {
    let mut model = corner("(),()").build();
    let thicker = |model: &Model, index| {
        described(model, index)
            .with_layers([Layer::new("Cob", 0.5)])
            .with_height(2.0)
    };
    model
        .try_set_walls([thicker(&model, 0), thicker(&model, 1)])
        .unwrap();
    assert_volumes(&model, &[3.75, 1.75]);
    model
        .try_set_wall(described(&model, 0).with_opening(Opening::rectangle(1.0, 1.0, 0.5, 1.0)))
        .unwrap();
    assert_volumes(&model, &[3.25, 1.75]);
}

#[test]
fn a_window_stays_put_when_the_start_slides() {
    let mut file = File::new();
    let wall = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(&slab())),
    );
    file.associate(&wall, &usage(&layer_set(&[0.2]), "POSITIVE", 0.0));
    file.void(
        &wall,
        "$",
        &body(&cuboid([2.0, 3.0], [0.0, 0.2], [1.0, 2.0])),
    );
    let mut model = file.build();
    model
        .try_set_wall(
            described(&model, 0)
                .with_axis(along_x(1.0, 4.0))
                .with_layers([Layer::new("Cob", 0.5)]),
        )
        .unwrap();
    assert_volumes(&model, &[4.0]);
    assert!(matches!(
        described(&model, 0).openings()[0].void(),
        Void::Positioned { center: 1.5, .. }
    ));
}

#[test]
fn a_wall_that_is_not_standard_says_why_it_keeps_its_body() {
    let mut file = File::new();
    let tapered = extruded(
        &within("[POLYLINE((@(0,0),@(4,0),@(4,0.1),@(0,0.3)))]"),
        3.0,
    );
    let wall = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(&tapered)),
    );
    file.associate(&wall, &usage(&layer_set(&[0.2]), "POSITIVE", 0.0));
    let mut model = file.build();
    let shorter = described(&model, 0).with_axis(along_x(0.0, 3.0));
    assert!(
        model
            .try_set_wall(shorter.clone())
            .unwrap_err()
            .to_string()
            .contains("no standard wall: its sides")
    );
    assert!(!model.can_undo());
    model.set_wall(shorter);
    assert_eq!(nth(&model, 0).1.status(), Status::Partial);
    assert_says(nth(&model, 0).1, &["an edit was not applied"]);
}

#[test]
#[cfg(feature = "document")]
fn a_saved_model_builds_the_same_walls_and_is_edited_as_the_file_is() {
    let reopened = |model: &Model| {
        wythe::document::read(model.to_document().unwrap().as_bytes())
            .unwrap()
            .build(&Default::default())
    };
    let mut models = [corner("(),()").build(), reopened(&corner("(),()").build())];
    assert!(models[0].walls().eq(models[1].walls()));
    for model in &mut models {
        model
            .try_set_wall(described(model, 0).with_axis(along_x(1.0, 4.0)))
            .unwrap();
        assert!(model.walls().eq(reopened(model).walls()));
    }
    assert!(models[0].walls().eq(models[1].walls()));
}

#[test]
fn a_window_goes_through_a_wall_that_is_made_thicker() {
    let mut model = crate::fixture::standard_wall().build();
    let id = model.walls().next().unwrap().0.id().to_owned();
    let thicker = wythe::LayerSetUsage::new([wythe::Layer::new("m", 0.5)]).with_offset(-0.1);
    let wall = model.describe(&id).unwrap().with_layers(thicker);

    model.try_set_wall(wall).unwrap();
    assert!((model.wall(&id).unwrap().1.volume() - 0.5 * 11.0).abs() < 1e-9);
}
