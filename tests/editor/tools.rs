//! The wall tools. An edited model must equal the one that is described so from the start.

use std::collections::BTreeMap;

use fastrand::Rng;
use wythe::{
    Axis, Building, Clip, EditError, Frame, Join, JoinAt, Keep, Layer, LayerSetUsage, Model,
    Opening, Options, Profile, Shape, Side, Status, Wall,
};

fn outer() -> Vec<Layer> {
    vec![
        Layer::new("stone", 0.12).with_priority(60),
        Layer::new("block", 0.18).with_priority(90),
    ]
}

fn line(id: &str, start: [f64; 2], end: [f64; 2]) -> Wall {
    Wall::new(id, Axis::line(start, end), outer(), 3.0).with_type_name("outer")
}

fn window(center: f64) -> Opening {
    Opening::rectangle(center, 0.8, 1.0, 1.2)
}

/// Four walls anticlockwise from the origin, and a partition from `foot` to the back wall.
#[derive(Clone, Copy)]
struct Cabin {
    corner: [f64; 2],
    far: [f64; 2],
    foot: [f64; 2],
    east_window: f64,
    back_window: f64,
}

const CABIN: Cabin = Cabin {
    corner: [8.0, 0.0],
    far: [8.0, 5.0],
    foot: [2.0, 0.0],
    east_window: 2.0,
    back_window: 3.0,
};

impl Cabin {
    fn walls(self) -> Vec<Wall> {
        let stud = [Layer::new("stud", 0.1).with_priority(70)];
        vec![
            line("front", [0.0, 0.0], self.corner).with_opening(window(4.0).with_id("w")),
            line("east", self.corner, self.far).with_opening(window(self.east_window)),
            line("back", self.far, [0.0, 5.0]).with_opening(window(self.back_window)),
            line("west", [0.0, 5.0], [0.0, 0.0]),
            Wall::new("partition", Axis::line(self.foot, [2.0, 5.0]), stud, 3.0),
        ]
    }

    fn build(self) -> Model {
        joined(self.walls())
    }
}

fn joined(walls: Vec<Wall>) -> Model {
    Building::new(walls)
        .with_auto_joins()
        .build(&Options::default())
}

/// By material: the volume, and its three moments.
fn mass(model: &Model) -> BTreeMap<String, [f64; 4]> {
    let mut masses = BTreeMap::<String, [f64; 4]>::new();
    for solid in model.walls().flat_map(|(_, built)| built.solids()) {
        let mesh = solid.mesh();
        let sums = masses
            .entry(solid.material().unwrap().name().to_owned())
            .or_default();
        for triangle in mesh.triangles() {
            let [a, b, c] =
                triangle.map(|at| nalgebra::Vector3::from(mesh.vertices()[at as usize]));
            let volume = a.dot(&b.cross(&c)) / 6.0;
            let moment = (a + b + c) * volume / 4.0;
            for (sum, more) in sums.iter_mut().zip([volume, moment.x, moment.y, moment.z]) {
                *sum += more;
            }
        }
    }
    masses
}

#[track_caller]
fn assert_same(got: &Model, wanted: &Model, slack: f64) {
    assert!(got.walls().all(|(_, built)| built.status() == Status::Ok));
    let [got, wanted] = [got, wanted].map(mass);
    let mut pairs = got.values().flatten().zip(wanted.values().flatten());
    let is_same = got.keys().eq(wanted.keys()) && pairs.all(|(a, b)| (a - b).abs() <= slack);
    assert!(is_same, "{got:?}\n{wanted:?}");
}

/// One step turns `before` into `after`, and one undo turns it back.
#[track_caller]
fn assert_edit(
    before: Model,
    edit: impl Fn(&mut Model) -> Result<Vec<String>, EditError>,
    after: &Model,
) {
    let mut model = before.clone();
    assert!(!edit(&mut model).unwrap().is_empty());
    assert_same(&model, after, 1e-6);
    model.undo();
    assert!(model.walls().eq(before.walls()) && !model.can_undo());
}

#[test]
fn junctions_name_the_other_wall_and_the_places() {
    let junctions = CABIN.build().junctions("front").unwrap();
    let found: Vec<_> = junctions
        .iter()
        .map(|it| (&it.other[..], it.at, it.other_at, it.point))
        .collect();
    assert_eq!(
        found,
        [
            ("west", JoinAt::Start, JoinAt::End, [0.0, 0.0]),
            ("east", JoinAt::End, JoinAt::Start, [8.0, 0.0]),
            ("partition", JoinAt::Path, JoinAt::Start, [2.0, 0.0]),
        ]
    );
}

#[test]
fn a_corner_takes_its_walls_and_their_partitions_along() {
    let after = Cabin {
        corner: [8.0, -2.0],
        foot: [2.0, -0.5],
        east_window: 4.0,
        ..CABIN
    };
    let edit = |model: &mut Model| model.move_end("front", JoinAt::End, [8.0, -2.0]);
    assert_edit(CABIN.build(), edit, &after.build());
}

#[test]
fn neighbours_grow_to_meet_a_moved_wall_with_its_shapes() {
    let with_shapes = |cabin: Cabin| {
        let x = cabin.corner[0];
        let duct = Profile::rectangle([x - 1.0, 3.5], [x + 1.0, 4.0]);
        let duct = Opening::shape(Shape::extrusion(duct, Frame::at([0.0, 0.0, 0.5]), 0.5));
        let mut walls = cabin.walls();
        walls[1] = walls[1]
            .clone()
            .with_opening(duct)
            .with_clip(Clip::plane([x, 0.0, 2.8], [1.0, 0.0, 1.0]));
        joined(walls)
    };
    let after = Cabin {
        corner: [9.5, 0.0],
        far: [9.5, 5.0],
        back_window: 4.5,
        ..CABIN
    };
    assert_edit(
        with_shapes(CABIN),
        |model| model.move_wall("east", -1.5),
        &with_shapes(after),
    );
}

#[test]
fn an_arc_keeps_its_centre_and_its_neighbours_slide_to_it() {
    let bay = |radius: f64| {
        let x = (radius * radius - 9.0).sqrt();
        let arc = Axis::arc([x, -3.0], [radius, 0.0], [x, 3.0]);
        joined(vec![
            line("south", [0.0, -3.0], [x, -3.0]),
            line("bay", [0.0; 2], [1.0; 2]).with_axis(arc),
            line("north", [x, 3.0], [0.0, 3.0]),
            line("spoke", [1.0, 0.0], [radius, 0.0]),
        ])
    };
    assert_edit(bay(5.0), |model| model.move_wall("bay", -1.0), &bay(6.0));
}

#[test]
fn placements_do_not_matter() {
    let placed = |cabin: Cabin| {
        let turned = Frame::new([10.0, 20.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]);
        joined(
            cabin
                .walls()
                .into_iter()
                .map(|it| it.with_placement(turned))
                .collect(),
        )
    };
    let after = Cabin {
        corner: [8.0, -2.0],
        foot: [2.0, -0.5],
        east_window: 4.0,
        ..CABIN
    };
    let edit = |model: &mut Model| model.move_end("east", JoinAt::Start, [12.0, 28.0]);
    assert_edit(placed(CABIN), edit, &placed(after));
}

#[test]
fn a_refused_tool_says_why_and_changes_nothing() {
    let mut model = CABIN.build();
    let refusals = [
        (model.move_wall("east", 9.0), "past the other"),
        (model.move_wall("east", 7.0), "off \"front\""),
        (
            model.move_end("front", JoinAt::End, [0.0, 0.0]),
            "no length",
        ),
        (
            model.move_end("front", JoinAt::End, [f64::NAN, 0.0]),
            "point",
        ),
        (model.split_wall("front", 9.0, "new"), "cannot be split"),
        (model.split_wall("front", 1.0, "east"), "already"),
        (model.merge_walls("front", "east"), "not on one line"),
        (model.merge_walls("front", "back"), "do not meet"),
        (
            model.set_type("inner", outer(), Keep::Left),
            "no wall has the type",
        ),
        (
            model.set_type("outer", [Layer::new("m", -1.0)], Keep::Left),
            "thickness",
        ),
    ];
    for (outcome, words) in refusals {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let untouched = CABIN.build();
    assert!(model.walls().eq(untouched.walls()) && !model.can_undo());
}

#[test]
fn a_type_changes_about_the_face_that_is_kept() {
    let wool = [Layer::new("wool", 0.5)];
    for (keep, offset) in [(Keep::Right, 0.0), (Keep::Left, -0.2), (Keep::Center, -0.1)] {
        let mut walls = CABIN.walls();
        for wall in &mut walls[..4] {
            *wall = wall
                .clone()
                .with_layers(LayerSetUsage::new(wool.clone()).with_offset(offset));
        }
        assert_edit(
            CABIN.build(),
            |model| model.set_type("outer", wool.clone(), keep),
            &joined(walls),
        );
    }
}

#[test]
fn a_flip_keeps_the_space() {
    let wall = line("a", [0.0, 0.0], [4.0, 0.0]);
    let flipped = wall
        .clone()
        .with_layers(LayerSetUsage::new(outer().into_iter().rev()));
    assert_edit(
        joined(vec![wall]),
        |model| model.flip_wall("a"),
        &joined(vec![flipped]),
    );
}

/// Splits, merges and reversals move nothing, on lines and arcs, and with automatic joins or explicit ones.
#[test]
fn redrawing_moves_nothing() {
    for seed in 0..16 {
        let mut rng = Rng::with_seed(seed);
        let mut walls = CABIN.walls();
        let bay = Axis::arc([0.0, 5.0], [-1.0, 2.5], [0.0, 0.0]);
        walls[3] = walls[3].clone().with_axis(bay).with_opening(window(2.0));
        let building = match seed % 2 {
            0 => Building::new(walls).with_auto_joins(),
            _ => [
                Join::new("front", "east").at(JoinAt::End, JoinAt::Start),
                Join::new("back", "east").at(JoinAt::Start, JoinAt::End),
                Join::new("back", "west"),
                Join::new("west", "front"),
                Join::new("partition", "front").at(JoinAt::Start, JoinAt::Path),
                Join::new("partition", "back"),
            ]
            .into_iter()
            .fold(Building::new(walls), Building::with_join),
        };
        let before = building.build(&Options::default());

        let mut model = before.clone();
        let id = ["front", "east", "back", "west"][rng.usize(..4)];
        // The facets of an arc begin at its start, so they change with its ends.
        let slack = if id == "west" { 0.05 } else { 1e-6 };
        model.split_wall(id, 1.0 + 3.0 * rng.f64(), "rest").unwrap();
        assert_same(&model, &before, slack);

        let mut pair = [id, "rest"];
        rng.shuffle(&mut pair);
        model.reverse_wall(pair[rng.usize(..2)]).unwrap();
        assert_same(&model, &before, slack);

        model.merge_walls(pair[0], pair[1]).unwrap();
        assert_same(&model, &before, 1e-6);
        assert_eq!(model.describe(pair[0]).unwrap().openings().len(), 1);

        (0..3).for_each(|_| drop(model.undo()));
        assert!(model.walls().eq(before.walls()) && model.joins().eq(before.joins()));
    }
}

#[test]
fn a_pick_tells_the_side_and_the_opening() {
    let model = CABIN.build();
    let pick = |origin: [f64; 3], direction: [f64; 3]| {
        let hit = model.pick(origin, direction).unwrap();
        (hit.side, hit.opening.and_then(Opening::id))
    };
    assert_eq!(
        pick([6.0, -3.0, 1.5], [0.0, 1.0, 0.0]),
        (Some(Side::Right), None)
    );
    assert_eq!(
        pick([6.0, 2.0, 1.5], [0.0, -1.0, 0.0]),
        (Some(Side::Left), None)
    );
    assert_eq!(pick([4.0, 0.05, 1.5], [1.0, 0.0, 0.0]), (None, Some("w")));
}

#[test]
fn an_opening_that_a_move_leaves_behind_is_warned_of() {
    let mut model = CABIN.build();
    model.move_wall("east", 5.0).unwrap();
    let (_, front) = model.wall("front").unwrap();
    assert_eq!(
        front.warnings(),
        ["opening \"w\" lies beside the wall, and cuts nothing"]
    );
}

#[test]
fn a_move_that_would_strand_a_wall_further_on_is_refused() {
    let mut model = joined(vec![
        line("a", [0.0, 0.0], [10.0, 0.0]),
        line("b", [5.0, 0.0], [5.0, 5.0]),
        line("c", [5.0, 1.0], [8.0, 1.0]),
    ]);
    let message = model.move_wall("a", 2.0).unwrap_err().to_string();
    assert!(message.contains("off \"b\""), "{message}");
}

#[test]
fn a_split_leaves_each_half_the_openings_that_cut_it() {
    let wall =
        line("a", [0.0, 0.0], [6.0, 0.0]).with_opening(Opening::rectangle(3.6, 1.0, 0.0, 2.5));
    let plinth = Profile::rectangle([0.0, -0.1], [5.0, 0.0]);
    let plinth = Shape::extrusion(plinth, Frame::default(), 0.5);
    for wall in [
        wall.clone().with_slant([0.5, 0.0, 1.0]),
        wall.with_projection(plinth),
    ] {
        let before = Building::new([wall]).build(&Options::default());
        assert_edit(before.clone(), |it| it.split_wall("a", 3.0, "b"), &before);
    }
}

#[test]
fn two_half_circles_are_not_merged() {
    let half = |id, x: f64| {
        line(id, [0.0; 2], [1.0; 2]).with_axis(Axis::arc([-x, 0.0], [0.0, x], [x, 0.0]))
    };
    let mut model = joined(vec![half("a", 5.5), half("b", -5.5)]);
    assert!(model.merge_walls("a", "b").is_err());
}

#[test]
fn a_shaped_opening_goes_through_a_thicker_type() {
    let plan = Profile::rectangle([1.0, 0.0], [2.0, 0.3]);
    let hole = Opening::shape(Shape::extrusion(plan, Frame::at([0.0, 0.0, 1.0]), 1.0));
    let mut model = joined(vec![line("a", [0.0, 0.0], [4.0, 0.0]).with_opening(hole)]);

    model
        .set_type("outer", [Layer::new("m", 0.5)], Keep::Center)
        .unwrap();
    assert!((model.wall("a").unwrap().1.volume() - 0.5 * 11.0).abs() < 1e-9);
}
