//! A house and its IFC file are one kind of thing: they measure alike, take the same edits, and give them back.

// The benchmark uses the rest.
#[allow(dead_code)]
#[path = "../../benches/buildings/houses.rs"]
mod generator;

use std::collections::BTreeMap;

use fastrand::Rng;
use generator::{Drawing, House, Kind};
use wythe::export::{Export, Format};
use wythe::ifc::{self, update_from_model};
use wythe::{Axis, Building, EditError, JoinAt, Layer, Model, Opening, Profile, Sweep, Wall};

use crate::support::{between, build, contents, for_seeds, room, sheet, wall};

fn house(kind: Kind, rng: &mut Rng) -> Building {
    let drawing = Drawing {
        angle: between(rng, 0.0, 6.3),
        is_reversed: rng.bool(),
        ..Drawing::default()
    };
    House::new(kind, rng).add_to(Building::new([]).with_auto_joins(), "house", &drawing)
}

/// One storey with no surface, which IFC could not hold. One partition may be low.
fn plain_house(rng: &mut Rng) -> Building {
    let house = house(Kind::Roofed, rng);
    let free = |wall: &Wall| wall.clone().with_top(None::<&str>);
    let mut walls: Vec<Wall> = house.walls().iter().map(free).collect();
    walls[5] = walls[5].clone().with_height([1.1, 3.0][rng.usize(..2)]);
    Building::new(walls).with_auto_joins()
}

fn to_ifc(model: &Model) -> Vec<u8> {
    let export = Export::new(model, &Default::default()).unwrap();
    export.to_bytes(Format::Ifc).unwrap().0
}

fn read(file: &[u8]) -> Model {
    build(ifc::read(file, &Default::default()).unwrap())
}

fn id_at(model: &Model, place: usize) -> String {
    model.walls().nth(place).unwrap().0.id().to_owned()
}

/// By the wall's place in the model, and the material.
fn volumes(model: &Model) -> BTreeMap<(usize, String), f64> {
    let mut volumes = BTreeMap::new();
    for (place, (_, built)) in model.walls().enumerate() {
        for solid in built.solids() {
            let material = solid.material().unwrap().name().to_owned();
            *volumes.entry((place, material)).or_default() += solid.mesh().volume();
        }
    }
    volumes
}

fn same(first: &Model, second: &Model) -> Result<(), String> {
    let [first, second] = [first, second].map(volumes);
    first.keys().chain(second.keys()).try_for_each(|key| {
        let [a, b] = [&first, &second].map(|it| it.get(key).copied().unwrap_or(0.0));
        let is_near = (a - b).abs() < 1e-4;
        is_near
            .then_some(())
            .ok_or(format!("{key:?} is {a} and {b}"))
    })
}

#[derive(Clone, Copy, Debug)]
enum Tool {
    MoveWall(f64),
    MoveEnd(JoinAt, [f64; 2]),
    Split(f64),
    Reverse,
    Flip,
    Thicken(f64),
    Height(f64),
    Remove,
}

impl Tool {
    fn any(rng: &mut Rng) -> Self {
        let end = [JoinAt::Start, JoinAt::End][rng.usize(..2)];
        match rng.u8(..8) {
            0 => Self::MoveWall(between(rng, -0.4, 0.4)),
            1 => Self::MoveEnd(end, [between(rng, -0.4, 0.4), between(rng, -0.4, 0.4)]),
            2 => Self::Split(between(rng, 1.0, 3.0)),
            3 => Self::Reverse,
            4 => Self::Flip,
            5 => Self::Thicken(between(rng, 0.01, 0.1)),
            6 => Self::Height(between(rng, 2.4, 3.5)),
            _ => Self::Remove,
        }
    }

    fn apply(self, model: &mut Model, place: usize, step: usize) -> Result<Vec<String>, EditError> {
        let id = id_at(model, place);
        let wall = model.describe(&id).unwrap();
        match self {
            Self::MoveWall(distance) => model.move_wall(&id, distance),
            Self::MoveEnd(end, [dx, dy]) => {
                let axis = model.axis(&id).unwrap();
                let [x, y, _] = axis[usize::from(end == JoinAt::End)];
                model.move_end(&id, end, [x + dx, y + dy])
            }
            Self::Split(along) => model.split_wall(&id, along, &format!("new {step}")),
            Self::Reverse => model.reverse_wall(&id),
            Self::Flip => model.flip_wall(&id),
            Self::Thicken(by) => {
                let mut layers = wall.layers().layers().to_vec();
                layers.push(Layer::new("lining", by));
                let usage = wythe::LayerSetUsage::new(layers).centered();
                model.try_set_walls([wall.with_layers(usage)])
            }
            Self::Height(height) => model.try_set_walls([wall.with_height(height)]),
            Self::Remove => Ok(model.remove_wall(&id).unwrap()),
        }
    }
}

#[test]
fn tools_keep_a_house_and_its_ifc_equal_and_the_file_takes_the_edits() {
    for_seeds(40, |rng| {
        let mut given = build(plain_house(rng));
        let file = to_ifc(&given);
        let mut imported = read(&file);
        let at_first = contents(&imported);

        let mut done = Vec::new();
        for step in 0..3 {
            let place = rng.usize(..given.walls().count());
            let tool = Tool::any(rng);
            done.push((place, tool));

            let outcomes = [&mut given, &mut imported].map(|it| tool.apply(it, place, step));
            if outcomes[0].is_ok() != outcomes[1].is_ok() {
                return Err(format!("{done:?}: {outcomes:?}"));
            }
            same(&given, &imported).map_err(|why| format!("{done:?}: {why}"))?;
        }

        let updated = update_from_model(&file, &imported, &Default::default()).unwrap();
        same(&imported, &read(updated.bytes())).map_err(|why| format!("{done:?}, saved: {why}"))?;

        while imported.undo().is_some() {}
        let unchanged = update_from_model(&file, &imported, &Default::default()).unwrap();
        let is_back = contents(&imported) == at_first && unchanged.bytes() == file;
        is_back
            .then_some(())
            .ok_or(format!("{done:?} is not undone"))
    });
}

#[test]
fn a_house_measures_the_same_from_its_ifc() {
    let kinds = [Kind::Flats, Kind::Plastered, Kind::Roofed, Kind::Bayed];
    for_seeds(16, |rng| {
        let kind = kinds[rng.usize(..kinds.len())];
        let given = build(house(kind, rng));
        let imported = read(&to_ifc(&given));

        for place in 0..given.walls().count() {
            let [wanted, got] = [&given, &imported].map(|model| {
                let it = model.quantities(&id_at(model, place)).unwrap();
                [
                    it.length,
                    it.width,
                    it.gross_side_area,
                    it.net_side_area,
                    it.gross_volume,
                ]
            });
            let agree = |(a, b): (&Option<f64>, &Option<f64>)| {
                (a.unwrap_or(-1.0) - b.unwrap_or(-1.0)).abs() < 0.02
            };
            if !wanted.iter().zip(&got).all(agree) {
                return Err(format!("{kind:?}, wall {place}: {got:?} is not {wanted:?}"));
            }
        }
        Ok(())
    });
}

#[test]
fn a_model_of_another_file_is_refused() {
    let model = build(room());
    let refusal = update_from_model(&to_ifc(&model), &model, &Default::default()).unwrap_err();
    assert!(refusal.to_string().contains("not read from"), "{refusal}");
}

#[test]
fn a_stored_door_is_made_deep_enough_for_a_new_plinth() {
    let door = Opening::rectangle(2.0, 1.0, 0.0, 2.0);
    let drawn = wall("a", [0.0; 2], [4.0, 0.0]).with_opening(door);
    let file = to_ifc(&build(Building::new([drawn])));

    let mut model = read(&file);
    let plinth = Sweep::new(Profile::rectangle([-0.4, 0.0], [0.4, 0.3]), "Stone");
    let dressed = model
        .describe(&id_at(&model, 0))
        .unwrap()
        .with_sweep(plinth);
    model.try_set_wall(dressed).unwrap();

    let updated = update_from_model(&file, &model, &Default::default()).unwrap();
    assert!(updated.is_complete());
    assert_eq!(same(&model, &read(updated.bytes())), Ok(()));
}

#[test]
fn a_removed_wall_that_is_defined_twice_does_not_come_back() {
    let text = String::from_utf8(to_ifc(&build(room()))).unwrap();
    let first = text.lines().find(|it| it.contains("=IFCWALL(")).unwrap();
    let file = text
        .replace(first, &format!("{first}\n{first}"))
        .into_bytes();

    let mut model = read(&file);
    model.remove_wall(&id_at(&model, 0)).unwrap();
    let updated = update_from_model(&file, &model, &Default::default()).unwrap();
    assert_eq!(same(&model, &read(updated.bytes())), Ok(()));
}

#[test]
fn an_edit_reaches_past_a_chamfer_that_is_shorter_than_its_mitres() {
    let corners = [[9.0, 0.0], [9.0, 4.6], [8.6, 5.0], [0.0, 5.0]];
    let side = |(index, ends): (usize, &[[f64; 2]])| {
        wall(&index.to_string(), ends[0], ends[1]).with_layers([Layer::new("Block", 0.4)])
    };
    let walls = corners.windows(2).enumerate().map(side);
    let mut given = build(Building::new(walls).with_auto_joins());
    let mut imported = read(&to_ifc(&given));

    for model in [&mut given, &mut imported] {
        let last = model.describe(&id_at(model, 2)).unwrap().with_height(2.6);
        model
            .try_set_wall(last.with_layers([Layer::new("Block", 0.5)]))
            .unwrap();
    }
    assert_eq!(same(&given, &imported), Ok(()));
}

#[test]
fn a_tee_that_is_drawn_through_a_split_wall_crosses_it_as_in_a_document() {
    let walls = [
        wall("host", [0.0, 0.0], [6.0, 0.0]),
        wall("stem", [4.0, 0.0], [4.0, 3.0]),
    ];
    let mut given = build(Building::new(walls).with_auto_joins());
    let mut imported = read(&to_ifc(&given));

    for model in [&mut given, &mut imported] {
        Tool::Split(2.0).apply(model, 0, 0).unwrap();
        Tool::MoveEnd(JoinAt::Start, [0.0, -0.4])
            .apply(model, 1, 1)
            .unwrap();
    }
    assert_eq!(same(&given, &imported), Ok(()));
}

#[test]
fn a_corner_on_the_ground_that_is_joined_again_does_not_grow_under_a_door() {
    for_seeds(30, |rng| {
        let heights: Vec<f64> = (0..64).map(|_| between(rng, -1.0, -0.2)).collect();
        let halves = |cell: u8| {
            let [x, y] = [cell % 7, cell / 7].map(f64::from);
            let far = [x + 1.0, y + 1.0];
            [[[x, y], [x + 1.0, y], far], [[x, y], far, [x, y + 1.0]]]
        };
        let ground = sheet(
            |x, y| heights[(8.0 * y + x) as usize],
            (0..49).flat_map(halves),
        );

        let on_ground = |id, start, end, finish: Layer| {
            let layers = [finish, Layer::new("Block", 0.3)];
            Wall::new(id, Axis::line(start, end), layers, 3.0).with_bottom("ground")
        };
        let finish = Layer::new("Plaster", 0.02);
        let east = on_ground("east", [6.0, 0.0], [6.0, 4.0], finish.clone());
        let north = on_ground("north", [6.0, 4.0], [0.0, 4.0], finish.wrapping())
            .with_opening(Opening::rectangle(0.45, 0.9, 0.0, 2.1));
        let given = build(
            Building::new([east, north])
                .with_surface("ground", ground)
                .with_auto_joins(),
        );

        let rejoined = ifc::read(&to_ifc(&given), &ifc::ReadOptions::default().rebuild());
        same(&given, &build(rejoined.unwrap()))
    });
}

#[test]
fn an_arc_that_is_joined_again_is_written_as_parts() {
    let axis = Axis::arc([0.0, 5.0], [-1.25, 2.5], [0.0, 0.0]);
    let usage = wythe::LayerSetUsage::new([Layer::new("Block", 0.25)]).with_offset(-0.25);
    let given = build(Building::new([Wall::new("bay", axis, usage, 3.0)]));

    let options = ifc::UpdateOptions::default().rebuild().layer_parts();
    let file = to_ifc(&given);
    let updated = ifc::update(&file, &options).unwrap();
    assert!(updated.is_complete());
    assert_eq!(same(&given, &read(updated.bytes())), Ok(()));
}

#[test]
fn a_corner_that_is_joined_again_keeps_its_tip_over_a_leaning_wall() {
    let layers = [
        Layer::new("Plaster", 0.02).wrapping(),
        Layer::new("Block", 0.8),
    ];
    let upright = Wall::new(
        "upright",
        Axis::line([0.0, 0.0], [6.0, 0.0]),
        layers.clone(),
        3.0,
    );
    let leaning = Wall::new("leaning", Axis::line([6.0, 0.0], [6.0, 4.0]), layers, 3.0)
        .with_slant([0.15, 0.0, 1.0])
        .with_opening(Opening::rectangle(2.0, 0.6, 0.9, 1.0));
    let given = build(Building::new([upright, leaning]).with_auto_joins());

    let rejoined =
        build(ifc::read(&to_ifc(&given), &ifc::ReadOptions::default().rebuild()).unwrap());
    let volume = |model: &Model| model.walls().next().unwrap().1.volume();
    assert!((volume(&given) - volume(&rejoined)).abs() < 1e-6);
}

/// The wall that leans is 3.7 mm lower, and is given its stored body back.
#[test]
fn a_corner_that_is_joined_again_keeps_a_thin_lip() {
    let layer = |thickness, priority| Layer::new("m", thickness).with_priority(priority);
    let line = |id: &str, start, end, layers: &[Layer]| {
        Wall::new(id, Axis::line(start, end), layers.to_vec(), 3.0)
    };
    let block = wythe::LayerSetUsage::new([layer(0.25, 90)]).centered();
    let lined = [
        layer(0.01, 10).wrapping(),
        layer(0.16, 40),
        layer(0.2, 90),
        layer(0.015, 10),
    ];
    let raised = layer(0.015, 10).wrapping().with_vertical_offsets(0.15, 0.0);
    let cavity = [
        layer(0.1025, 70),
        layer(0.04, 40),
        layer(0.1, 50),
        layer(0.14, 90),
        raised,
    ];

    let board = layer(0.0125, 10);
    let studs = [
        board.clone().wrapping(),
        layer(0.09, 30),
        board.with_vertical_offsets(0.0, 0.15),
    ];
    let studs = wythe::LayerSetUsage::new(studs).centered();

    let walls = [
        Wall::new("south", Axis::line([0.0, 0.0], [10.5, 0.0]), block, 3.0),
        line("east", [10.5, 0.0], [10.5, 7.5], &lined).with_slant([0.05, 0.0, 1.0]),
        line("north", [10.5, 7.5], [0.0, 7.5], &cavity),
        line("west", [0.0, 7.5], [0.0, 0.0], &cavity),
        Wall::new("stud", Axis::line([0.0, 3.75], [10.5, 3.75]), studs, 3.0),
    ];
    let given = build(Building::new(walls).with_auto_joins());

    let rejoined =
        build(ifc::read(&to_ifc(&given), &ifc::ReadOptions::default().rebuild()).unwrap());
    let volume = |model: &Model| model.walls().next().unwrap().1.volume();
    assert!((volume(&given) - volume(&rejoined)).abs() < 1e-6);
}

/// The first wall keeps its body, and the second has only those planes of the ground that cut its own.
#[test]
fn a_corner_that_is_joined_again_does_not_grow_into_rough_ground() {
    for_seeds(36, |rng| {
        let place =
            |index: u32| [f64::from(index / 5), f64::from(index % 5)].map(|it| 3.0 * it - 3.0);
        let points: Vec<[f64; 3]> = (0..20)
            .map(place)
            .map(|[x, y]| [x - 1.0, y, -0.5 - 0.2 * rng.f64()])
            .collect();
        let corners = (0..15).filter(|index| index % 5 < 4);
        let faces = corners.flat_map(|it| [[it, it + 5, it + 6], [it, it + 6, it + 1]]);
        let ground = wythe::Surface::new(points, faces).unwrap();

        let layer = |thickness, priority| Layer::new("m", thickness).with_priority(priority);
        let brick = layer(0.1025, 70).with_vertical_offsets(0.0, 0.15);
        let cavity = vec![
            brick,
            layer(0.04, 40),
            layer(0.1, 50),
            layer(0.14, 90),
            layer(0.015, 10),
        ];
        let lined = vec![
            layer(0.01, 10),
            layer(0.16, 40),
            layer(0.2, 90),
            layer(0.015, 10),
        ];
        let on_ground = |id: &str, start, end, layers| {
            let usage = wythe::LayerSetUsage::new(layers).centered();
            Wall::new(id, Axis::line(start, end), usage, 3.0).with_bottom("ground")
        };
        let walls = [
            on_ground("south", [0.0, 0.0], [3.0, 0.0], cavity),
            on_ground("east", [3.0, 0.0], [3.0, 7.5], lined),
        ];
        let given = build(
            Building::new(walls)
                .with_surface("ground", ground)
                .with_auto_joins(),
        );

        let rejoined = ifc::read(&to_ifc(&given), &ifc::ReadOptions::default().rebuild());
        let volume = |model: &Model| model.walls().map(|(_, built)| built.volume()).sum::<f64>();
        let growth = volume(&build(rejoined.unwrap())) - volume(&given);
        (growth.abs() < 1e-4)
            .then_some(())
            .ok_or(format!("it grew by {growth}"))
    });
}
