//! Junctions with known answers. All walls are 3 high unless told otherwise.

use wythe::{
    Axis, Building, Join, JoinAt, JoinKind, Layer, LayerSetUsage, Model, Options, Status,
    Tolerance, Wall,
};

use crate::support::*;

fn ranked(layers: &[(f64, u8)]) -> LayerSetUsage {
    LayerSetUsage::new(
        layers
            .iter()
            .map(|&(thickness, priority)| Layer::new("m", thickness).with_priority(priority)),
    )
}

fn line(id: &str, start: [f64; 2], end: [f64; 2], layers: LayerSetUsage) -> Wall {
    Wall::new(id, Axis::line(start, end), layers, 3.0)
}

fn spoke(id: &str, degrees: f64, length: f64) -> Wall {
    let (sin, cos) = degrees.to_radians().sin_cos();
    line(
        id,
        [0.0; 2],
        [length * cos, length * sin],
        layers(&[0.2]).centered(),
    )
}

#[track_caller]
fn built(building: Building) -> Model {
    let model =
        building.build(&Options::default().with_tolerance(Tolerance::default().with_chord(2e-5)));
    model
        .walls()
        .for_each(|(_, built)| assert_eq!(fault(built), None));
    model
}

#[track_caller]
fn joined(walls: impl IntoIterator<Item = Wall>) -> Model {
    built(Building::new(walls).with_auto_joins())
}

/// Asserts the plan area of each solid.
#[track_caller]
fn assert_plans(model: &Model, expected: &[&[f64]]) {
    for ((_, built), plans) in model.walls().zip(expected) {
        assert_volumes(
            built,
            &plans.iter().map(|plan| 3.0 * plan).collect::<Vec<_>>(),
            1e-9,
        );
    }
}

fn total(model: &Model) -> f64 {
    model.walls().map(|(_, built)| built.volume()).sum()
}

fn corner(first: &[(f64, u8)], second: &[(f64, u8)]) -> [Wall; 2] {
    [
        line("a", [0.0, 0.0], [4.0, 0.0], ranked(first)),
        line("b", [4.0, 0.0], [4.0, 4.0], ranked(second)),
    ]
}

fn tee(through: &[(f64, u8)], branch: &[(f64, u8)]) -> [Wall; 2] {
    [
        line("a", [0.0, 0.0], [4.0, 0.0], ranked(through)),
        line("b", [2.0, 0.0], [2.0, 4.0], ranked(branch)),
    ]
}

const PLASTERED: [(f64, u8); 3] = [(0.1, 10), (0.2, 90), (0.1, 10)];

#[test]
fn equals_meet_in_a_mitre_and_the_higher_runs_past() {
    assert_plans(
        &joined(corner(&[(0.2, 0)], &[(0.2, 0)])),
        &[&[0.78], &[0.78]],
    );
    assert_plans(
        &joined(corner(&[(0.2, 50)], &[(0.2, 10)])),
        &[&[0.8], &[0.76]],
    );
    assert_plans(
        &joined(corner(&PLASTERED, &PLASTERED)),
        &[&[0.395, 0.76, 0.365][..]; 2],
    );
}

#[test]
fn a_tee_runs_core_to_core() {
    assert_plans(&joined(tee(&[(0.2, 0)], &[(0.2, 0)])), &[&[0.8], &[0.76]]);
    assert_plans(
        &joined(tee(&PLASTERED, &PLASTERED)),
        &[&[0.4, 0.8, 0.38], &[0.36, 0.74, 0.36]],
    );
    assert_plans(&joined(tee(&[(0.2, 10)], &[(0.2, 50)])), &[&[0.76], &[0.8]]);
}

#[test]
fn a_low_branch_takes_only_the_height_that_it_has() {
    let [through, branch] = tee(&[(0.2, 10)], &[(0.2, 50)]);
    let model = joined([through, branch.with_base(1.0).with_height(1.5)]);
    assert_near(model.wall("a").unwrap().1.volume(), 2.4 - 0.06, 1e-9);
}

#[test]
fn walls_whose_heights_only_touch_do_not_join() {
    let [first, second] = corner(&[(0.2, 0)], &[(0.2, 0)]);
    assert_plans(&joined([first, second.with_base(3.0)]), &[&[0.8], &[0.8]]);
}

#[test]
fn the_wall_listed_first_runs_through_a_crossing() {
    let wall = |id, end: [f64; 2]| line(id, end.map(|c| -c), end, ranked(&PLASTERED).centered());
    assert_plans(
        &joined([wall("a", [2.0, 0.0]), wall("b", [0.0, 2.0])]),
        &[&[0.38, 0.8, 0.38], &[0.36, 0.76, 0.36]],
    );
}

#[test]
fn three_walls_fill_their_junction_in_any_order() {
    let mut walls = vec![
        spoke("a", 180.0, 4.0),
        spoke("b", 0.0, 4.0),
        spoke("c", 90.0, 4.0),
    ];
    for turn in 0..6 {
        walls.swap(turn % 2, 2);
        assert_near(total(&joined(walls.clone())), 7.14, 1e-9);
    }
    let star = joined([
        spoke("a", 0.0, 4.0),
        spoke("b", 120.0, 4.0),
        spoke("c", 240.0, 4.0),
    ]);
    assert_near(total(&star), 3.0 * (2.4 - 0.01 * 3.0_f64.sqrt()), 1e-9);
}

#[test]
fn walls_in_line_meet_square() {
    let walls = [
        line("a", [0.0, 0.0], [4.0, 0.0], layers(&[0.2])),
        line("b", [4.0005, 0.0], [8.0, 0.0], layers(&[0.3])),
    ];
    assert_plans(&joined(walls), &[&[0.2 * 4.00025], &[0.3 * 3.99975]]);
    let bend = Wall::new(
        "b",
        Axis::arc([4.0, 0.0], [7.0, 1.0], [9.0, 5.0]),
        layers(&[0.2]),
        3.0,
    );
    let model = joined([line("a", [0.0, 0.0], [4.0, 0.0], layers(&[0.2])), bend]);
    assert_near(
        total(&model),
        2.4 + 0.6 * 4.9 * std::f64::consts::FRAC_PI_2,
        1e-4,
    );
}

#[test]
fn a_sharp_mitre_loses_its_tip_below_five_degrees() {
    assert_near(
        total(&joined([spoke("a", 0.0, 4.0), spoke("b", 6.0, 4.0)])),
        4.8,
        1e-9,
    );
    for degrees in [4.0, 1.0, 0.3] {
        let model = joined([spoke("a", 0.0, 4.0), spoke("b", degrees, 4.0)]);
        assert_near(
            model.wall("a").unwrap().1.local_bounds().unwrap().min()[0],
            -0.2,
            1e-9,
        );
    }
}

#[test]
fn a_wall_shorter_than_its_mitres_does_not_turn_inside_out() {
    let points = [[0.0, 4.0], [0.0, 0.0], [0.1, 0.0], [0.1, 4.0]];
    let model = joined((0..3).map(|index| {
        line(
            &index.to_string(),
            points[index],
            points[index + 1],
            layers(&[0.1, 0.1]),
        )
    }));
    assert_volumes(model.wall("1").unwrap().1, &[3.0 * 0.0025], 1e-9);
}

#[test]
fn an_opening_in_a_junction_cuts_its_own_wall_alone() {
    let [first, second] = corner(&[(0.2, 0)], &[(0.2, 0)]);
    let model = joined([
        first.with_opening(hole([3.0, 5.0], [0.0, 3.0])),
        second.with_clip(above(1.5, 0.0)),
    ]);
    assert_plans(&model, &[&[0.6], &[0.39]]);
}

#[test]
fn a_branch_follows_the_curve_of_its_host() {
    let ring = Wall::new(
        "a",
        Axis::arc([5.0, 0.0], [-5.0, 0.0], [5.0, 0.0]),
        ranked(&[(0.2, 10)]),
        3.0,
    );
    let whole = total(&joined([ring.clone()]));
    // The strip |y| < 0.1 within a circle of radius r, on one side, is 0.2r − 0.001/3r to within 1e-8.
    let within = |radius: f64| 0.2 * radius - 0.001 / (3.0 * radius);
    for (priority, reach) in [(10, 4.8), (50, 5.0)] {
        let model = joined([
            ring.clone(),
            line(
                "b",
                [0.0, 0.0],
                [5.0, 0.0],
                ranked(&[(0.2, priority)]).centered(),
            ),
        ]);
        assert_near(
            model.wall("b").unwrap().1.volume(),
            3.0 * within(reach),
            2e-5,
        );
        assert_near(total(&model), whole + 3.0 * within(4.8), 2e-5);
    }
}

#[test]
fn an_arc_may_end_on_a_face_that_runs_through_its_centre() {
    let bay = Wall::new(
        "b",
        Axis::arc([3.0, 0.0], [2.0, -1.0], [1.0, 0.0]),
        ranked(&[(0.2, 0)]).centered(),
        3.0,
    );
    let model = joined([
        line(
            "a",
            [0.0, 0.0],
            [4.0, 0.0],
            ranked(&[(0.1, 0), (0.1, 0)]).centered(),
        ),
        bay,
    ]);
    // Each end loses a strip 0.1 deep, which the curve lengthens by 1/600.
    assert_near(
        model.wall("b").unwrap().1.volume(),
        0.6 * (std::f64::consts::PI - 0.2003),
        2e-4,
    );
}

#[test]
fn a_wall_with_a_body_keeps_it_and_its_neighbour_fits() {
    let [first, second] = corner(&[(0.2, 0)], &[(0.2, 50)]);
    for (length, plans) in [(4.0, [0.8, 0.76]), (3.8, [0.76, 0.8])] {
        let model = joined([
            first
                .clone()
                .with_body(block([0.0, length], [0.0, 0.2], [0.0, 3.0])),
            second.clone(),
        ]);
        assert_plans(&model, &[&plans[..1], &plans[1..]]);
    }
}

#[test]
fn explicit_joins_override_automatic_ones() {
    let with = |join: Join| {
        built(
            Building::new(corner(&[(0.2, 50)], &[(0.2, 10)]))
                .with_auto_joins()
                .with_join(join),
        )
    };
    assert_plans(
        &with(Join::new("a", "b").with_kind(JoinKind::Mitre)),
        &[&[0.78], &[0.78]],
    );
    assert_plans(
        &with(Join::new("b", "a").with_kind(JoinKind::Butt)),
        &[&[0.76], &[0.8]],
    );
    assert_plans(
        &with(Join::new("b", "a").with_priorities([60], [])),
        &[&[0.76], &[0.8]],
    );
    assert_plans(
        &with(Join::new("a", "b").with_kind(JoinKind::Off)),
        &[&[0.8], &[0.8]],
    );
}

#[test]
fn a_join_at_named_places_extends_its_walls() {
    let walls = [
        line("a", [0.0, 0.0], [3.5, 0.0], layers(&[0.2])),
        line("b", [4.0, 0.5], [4.0, 4.0], layers(&[0.2])),
    ];
    let join = Join::new("a", "b");
    assert_plans(
        &built(Building::new(walls.clone()).with_join(join.clone().at(JoinAt::End, JoinAt::Start))),
        &[&[0.78], &[0.78]],
    );
    let overdone = join
        .clone()
        .at(JoinAt::End, JoinAt::Start)
        .with_priorities([101], []);
    for (join, why) in [
        (join, "do not meet"),
        (Join::new("a", "typo"), "typo"),
        (overdone, "0 to 100"),
    ] {
        let model = Building::new(walls.clone())
            .with_join(join)
            .build(&Options::default());
        let built = model.wall("a").unwrap().1;
        assert!(
            built.status() == Status::Partial && built.warnings()[0].contains(why),
            "{:?}",
            built.warnings()
        );
    }
}

#[test]
fn an_explicit_join_finds_an_end_that_stops_at_a_face() {
    let [host, _] = tee(&PLASTERED, &PLASTERED);
    let walls = [host, line("b", [2.0, 0.4], [2.0, 4.0], ranked(&PLASTERED))];
    assert_plans(
        &built(Building::new(walls).with_join(Join::new("b", "a"))),
        &[&[0.4, 0.8, 0.38], &[0.36, 0.74, 0.36]],
    );
}

#[test]
fn storeys_that_overlap_in_height_keep_their_own_corners() {
    let storey = |name: &str, base: f64, height: f64| {
        let walls = corner(&[(0.2, 0)], &[(0.2, 0)]);
        walls.map(|wall| {
            Wall::new(
                format!("{name}{}", wall.id()),
                *wall.axis().unwrap(),
                layers(&[0.2]),
                height,
            )
            .with_base(base)
        })
    };
    for height in [3.002, 3.3, 5.0] {
        let mut model = joined([storey("low", 0.0, height), storey("high", 3.0, 3.0)].concat());
        // The low walls are listed first, and keep what they share with the high ones.
        let (low, high) = (0.26 * height, 0.26 * (6.0 - height));
        assert_plans(&model, &[&[low], &[low], &[high], &[high]]);
        model.remove_wall("highb");
        assert_plans(&model, &[&[low], &[low], &[0.8 * (6.0 - height) / 3.0]]);
    }
}

#[test]
fn a_wall_drawn_twice_counts_once_in_a_corner() {
    let [first, second] = corner(&[(0.2, 0)], &[(0.2, 0)]);
    let twin = line("twin", [0.0, 0.0], [4.0, 0.0], layers(&[0.2]));
    assert_plans(&joined([first, second, twin]), &[&[0.78], &[0.78], &[]]);
}

#[test]
fn a_shallow_bay_keeps_what_lies_outside_its_host() {
    // The segment of a circle of radius 2.5 that rises 0.2.
    let segment = 6.25 * 0.92_f64.acos() - 2.3 * 0.96_f64.sqrt();
    for (half, build_up) in [
        (4.0, &[(0.3, 0)][..]),
        (1.5, &[(0.3, 0)]),
        (4.0, &[(0.1, 70), (0.05, 30), (0.15, 90)]),
    ] {
        let bay = Wall::new(
            "bay",
            Axis::arc([1.5, 0.0], [0.0, 0.5], [-1.5, 0.0]),
            ranked(build_up),
            3.0,
        );
        let model = joined([
            line("host", [-half, 0.0], [half, 0.0], ranked(build_up)),
            bay,
        ]);
        assert_near(total(&model), 3.0 * (0.6 * half + segment), 2e-4);
    }
}

#[test]
fn the_neighbours_of_a_short_wall_do_not_overlap() {
    let points = [[-3.0, 0.0], [-0.1, 0.0], [0.0, 0.1], [0.0, 3.0]];
    for build_up in [
        &[(0.3, 0)][..],
        &[(0.1, 70), (0.05, 30), (0.14, 90), (0.01, 10)],
    ] {
        let wall = |index: usize| {
            line(
                &index.to_string(),
                points[index],
                points[index + 1],
                ranked(build_up),
            )
        };
        assert_near(
            total(&joined((0..3).map(wall))),
            3.0 * (1.8 - 0.09 - 0.005),
            1e-9,
        );
    }
}

#[test]
fn a_tee_beside_a_step_fits_both_walls() {
    let wall = |id, start, end, thickness| line(id, start, end, layers(&[thickness]).centered());
    let (thin, thick) = (
        wall("a", [-3.0, 0.0], [0.02, 0.0], 0.1),
        wall("b", [0.02, 0.0], [3.0, 0.0], 0.3),
    );
    let model = joined([thin, thick, wall("c", [0.0, 0.0], [0.0, 3.0], 0.2)]);
    assert_plans(&model, &[&[0.302], &[0.894], &[0.59 - 0.008]]);
}

#[test]
fn a_wall_that_runs_obliquely_over_a_step_leaves_no_pocket() {
    let wall = |id, end, thickness| line(id, [0.0; 2], end, layers(&[thickness]).centered());
    let model = joined([
        wall("thin", [0.0, -3.0], 0.1),
        wall("thick", [0.0, 3.0], 0.3),
        wall("c", [-2.0, 2.0], 0.29),
    ]);
    assert_plans(&model, &[&[0.3], &[0.9]]);
    // The oblique wall fills the angle between the thin wall and the end of the thick one.
    assert!(
        model
            .wall("c")
            .unwrap()
            .1
            .solids()
            .iter()
            .any(|solid| contains(solid.mesh(), [-0.07, -0.02, 1.5]))
    );
}

#[test]
fn a_stub_within_its_host_takes_only_what_it_fills() {
    let [host, _] = tee(&PLASTERED, &PLASTERED);
    for length in [0.2, 0.35] {
        assert_near(
            total(&joined([
                host.clone(),
                line("b", [2.0, 0.0], [2.0, length], ranked(&PLASTERED)),
            ])),
            4.8,
            1e-9,
        );
    }
}

#[test]
fn tongues_that_cross_within_their_host_are_both_taken_from_it() {
    let towards = |degrees: f64| {
        [
            4.0 * degrees.to_radians().cos(),
            4.0 * degrees.to_radians().sin(),
        ]
    };
    let model = joined([
        line("host", towards(135.0), towards(-45.0), ranked(&[(0.1, 50)])),
        line(
            "a",
            [0.0; 2],
            towards(210.0),
            ranked(&[(0.02, 10), (0.2, 90), (0.02, 10)]).centered(),
        ),
        line(
            "b",
            [0.0; 2],
            towards(15.0),
            ranked(&[(0.1, 70), (0.05, 30), (0.14, 90), (0.015, 10)]),
        ),
    ]);
    let solids = model.walls().flat_map(|(_, built)| built.solids());
    assert_eq!(
        solids
            .filter(|solid| contains(solid.mesh(), [-0.068, 0.081, 1.5]))
            .count(),
        1
    );
}

#[test]
fn an_end_that_two_joins_name_goes_to_the_farther() {
    let [first, second] = corner(&[(0.2, 0)], &[(0.2, 0)]);
    let walls = [
        first,
        second,
        line("c", [3.0, 0.0], [3.0, 4.0], layers(&[0.2])),
    ];
    let [corner, stale] =
        ["b", "c"].map(|other| Join::new("a", other).at(JoinAt::End, JoinAt::Start));
    let mut model = built(Building::new(walls).with_join(stale).with_join(corner));
    assert_plans(&model, &[&[0.78], &[0.78], &[0.76]]);
    model.remove_wall("b");
    assert_plans(&model, &[&[0.58], &[0.78]]);
}

#[test]
fn a_join_to_a_path_that_is_too_short_is_not_made() {
    let walls = [
        line("a", [0.0, 0.0], [3.0, 0.0], layers(&[0.2])),
        line("b", [4.0, 1.0], [4.0, 4.0], layers(&[0.2])),
    ];
    let join = Join::new("a", "b").at(JoinAt::Path, JoinAt::Start);
    let onward = line("c", [5.0, 0.0], [5.0, -4.0], layers(&[0.2]));
    let longer = Building::new([&walls[..], &[onward]].concat())
        .with_join(Join::new("a", "c").at(JoinAt::End, JoinAt::Start));
    assert_near(
        built(longer.with_join(join.clone()))
            .wall("b")
            .unwrap()
            .1
            .volume(),
        0.6 * 3.8,
        1e-9,
    );
    for (_, built) in Building::new(walls)
        .with_join(join)
        .build(&Options::default())
        .walls()
    {
        assert!(built.status() == Status::Partial && built.warnings()[0].contains("past the end"));
        assert_near(built.volume(), 1.8, 1e-9);
    }
}

#[test]
fn an_edit_names_only_the_walls_that_changed() {
    let far = line("far", [0.0, 9.0], [4.0, 9.0], layers(&[0.2]));
    let [first, second] = corner(&[(0.2, 0)], &[(0.2, 0)]);
    let mut model = joined([first.clone(), far, second]);
    assert_eq!(
        model.set_wall(first.clone().with_opening(hole([1.0, 2.0], [1.0, 2.0]))),
        ["a"]
    );
    // Above a lowered neighbour a corner runs on square.
    assert_eq!(
        model.set_wall(first.clone().with_clip(above(2.0, 0.1))),
        ["a", "b"]
    );
    assert_eq!(
        model.set_wall(first.with_layers(layers(&[0.3]))),
        ["a", "b"]
    );
    assert_eq!(model.remove_wall("a").unwrap(), ["b"]);
    assert_eq!(model.remove_wall("a"), None);
    assert_plans(&model, &[&[0.8], &[0.8]]);
}
