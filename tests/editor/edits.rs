//! Single edits and the history.

use wythe::{Building, EditError, Frame, Join, JoinKind, Layer, Model, Profile, Shape, Wall};

use crate::support::*;

fn raise(model: &mut Model, height: f64) -> Vec<String> {
    model.set_wall(model.describe("south").unwrap().with_height(height))
}

fn height(model: &Model) -> f64 {
    model.describe("south").unwrap().height().unwrap()
}

#[test]
fn a_join_is_added_replaced_and_removed() {
    let mut model = build(room());
    let butt = |first, second| Join::new(first, second).with_kind(JoinKind::Butt);
    assert_eq!(
        model.set_join(butt("south", "east")).unwrap(),
        ["south", "east"]
    );
    assert_volume(&model, "south", 0.6 * 4.1);
    model.set_join(butt("east", "south")).unwrap();
    assert_volume(&model, "south", 0.6 * 3.9);
    assert!(model.joins().eq([&butt("east", "south")]));
    assert_eq!(
        model.remove_join("south", "east").unwrap(),
        ["south", "east"]
    );
    assert_volume(&model, "south", 0.6 * 4.0);
    assert_eq!(model.remove_join("south", "east"), None);
}

#[test]
fn the_first_join_of_a_model_without_any_takes_effect() {
    let mut model = build(Building::new(room().walls().to_vec()));
    model
        .set_join(Join::new("south", "east").with_kind(JoinKind::Butt))
        .unwrap();
    assert_volume(&model, "south", 0.6 * 4.1);
    assert_volume(&model, "east", 0.6 * 2.9);
    assert_eq!(
        model.set_auto_joins(true),
        ["south", "east", "north", "west"]
    );
}

#[test]
fn a_refused_edit_says_why_and_changes_nothing() {
    let pier = Wall::from_body(
        "pier",
        Shape::extrusion(Profile::circle([9.0, 9.0], 1.0), Frame::default(), 3.0),
    );
    let mut model = build(room().with_surface("roof", plane(|_, _| 4.0)));
    model.set_walls([
        pier.clone(),
        model.describe("north").unwrap().with_top("roof"),
    ]);
    raise(&mut model, 2.0);
    model.undo();
    let (before, south) = (model.clone(), model.describe("south").unwrap());
    let new = || wall("new", [0.0, 1.0], [4.0, 1.0]);
    let refusals: [(Result<_, EditError>, &str); 9] = [
        (
            model.try_set_wall(south.clone().with_layers([Layer::new("Air", -1.0)])),
            "layers[0].thickness = -1",
        ),
        (
            model.try_set_walls([new(), south.clone().with_height(0.0)]),
            "height",
        ),
        (
            model.try_set_wall(south.with_top("sky")),
            "\"sky\" names no surface",
        ),
        (
            model.try_set_wall(pier.with_height(5.0)),
            "its height cannot reshape",
        ),
        (
            model.set_join(Join::new("south", "attic")),
            "no wall has the id \"attic\"",
        ),
        (model.set_join(Join::new("south", "south")), "itself"),
        (model.set_join(Join::new("south", "north")), "was not made"),
        (
            model.set_join(Join::new("south", "east").with_priorities([1, 2], [])),
            "2 priorities for its 1 layers",
        ),
        (
            model.remove_surface("roof").map(|()| Vec::new()),
            "\"north\": it still follows",
        ),
    ];
    for (outcome, cause) in refusals {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(cause), "{message:?} lacks {cause:?}");
    }
    assert_eq!(
        (model.to_building(), contents(&model)),
        (before.to_building(), contents(&before))
    );
    assert!(model.redo().is_some() && height(&model) == 2.0);
}

#[test]
fn undo_puts_a_wall_back_in_its_place_with_its_joins() {
    let mut model = build(room().with_join(Join::new("south", "east").with_kind(JoinKind::Butt)));
    let before = model.clone();
    assert_eq!(model.remove_wall("east").unwrap(), ["south", "north"]);
    assert_eq!(model.joins().count(), 0);
    assert_eq!(model.undo().unwrap(), ["south", "east", "north"]);
    assert_eq!(
        (model.to_building(), contents(&model)),
        (before.to_building(), contents(&before))
    );
    assert_eq!(
        model
            .pick([9.0, 1.0, 1.0], [-1.0, 0.0, 0.0])
            .unwrap()
            .wall
            .id(),
        "east"
    );
    assert_eq!(
        (model.undo(), model.can_undo(), model.can_redo()),
        (None, false, true)
    );
    assert_eq!(model.redo().unwrap(), ["south", "east", "north"]);
    assert_eq!(
        model
            .pick([9.0, 1.0, 1.0], [-1.0, 0.0, 0.0])
            .unwrap()
            .wall
            .id(),
        "west"
    );
}

#[test]
fn a_group_is_one_step_or_none() {
    let mut model = build(room());
    model.begin_group();
    raise(&mut model, 4.0);
    model.begin_group();
    raise(&mut model, 9.0);
    assert!(model.cancel_group().contains(&"south".to_owned()));
    assert_eq!(height(&model), 4.0);
    raise(&mut model, 5.0);
    model.end_group();
    model.undo();
    assert_eq!((height(&model), model.can_undo()), (3.0, false));
    model.redo();
    assert_eq!((height(&model), model.can_redo()), (5.0, false));

    model.begin_group();
    raise(&mut model, 6.0);
    model.undo();
    raise(&mut model, 7.0);
    model.cancel_group();
    assert_eq!(height(&model), 5.0);
}

#[test]
fn the_history_is_limited_and_cleared() {
    let mut model = build(room());
    model.set_history_limit(2);
    (4..9).for_each(|metres| drop(raise(&mut model, metres.into())));
    while model.undo().is_some() {}
    assert_eq!(height(&model), 6.0);
    raise(&mut model, 2.0);
    assert!(model.can_undo() && !model.can_redo());
    model.clear_history();
    assert_eq!((model.undo(), height(&model)), (None, 2.0));
}
