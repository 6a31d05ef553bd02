//! Holds the short ways of this stage to the general one, which only the crate can ask for.

use fastrand::Rng;

use crate::{
    Axis, Building, Layer, Model, Opening, Options, Profile, Status, Surface, Sweep, Wall,
};

const HEIGHT: f64 = 3.0;

/// Plinths that take the foot of a layer or part of it, cornices and bands, of which some are grooves.
fn sweep(rng: &mut Rng, outer: f64) -> Sweep {
    let depth = [outer, outer, outer, 0.0, 0.04, outer + 0.05][rng.usize(..6)];
    let size = 0.2 + 0.3 * rng.f64();
    let kind = rng.u8(..6);
    let profile = match kind {
        0..3 => Profile::polygon([
            [-0.05, 0.0],
            [depth, 0.0],
            [depth, size],
            [-0.01, size],
            [-0.05, size - 0.05],
        ]),
        3 => Profile::polygon([
            [-0.1, -0.05],
            [-0.02, -0.05],
            [-0.02, -size],
            [depth, -size],
            [depth, 0.1],
            [-0.1, 0.1],
        ]),
        _ => Profile::rectangle([-0.03, 1.0], [depth, 1.0 + size]),
    };
    let sweep = match rng.u8(..6) {
        0 => Sweep::groove(profile),
        _ => Sweep::new(profile, "Stone"),
    };
    if kind == 3 { sweep.at_top() } else { sweep }
}

/// Four walls round a room, of which one may be an arc, lack the sweeps or be drawn backwards, and a partition.
fn room(rng: &mut Rng) -> Building {
    let outer = 0.08 + 0.04 * rng.f64();
    let layers = [
        Layer::new("Brick", outer).with_priority(70),
        Layer::new("Block", 0.2).with_priority(50),
    ];
    let sweeps: Vec<Sweep> = (0..rng.u8(1..3)).map(|_| sweep(rng, outer)).collect();
    let corners = [
        [0.0, 0.0],
        [6.0, 0.0],
        [5.0 + 2.0 * rng.f64(), 4.0],
        [0.0, 4.0],
        [0.0, 0.0],
    ];
    let is_roofed = rng.u8(..3) == 0;

    let mut walls = Vec::new();
    for (index, ends) in corners.windows(2).enumerate() {
        let axis = match (index, rng.u8(..8)) {
            (3, 0..3) => Axis::arc(ends[0], [-0.3 - rng.f64(), 2.0], ends[1]),
            (_, 7) => Axis::line(ends[1], ends[0]),
            _ => Axis::line(ends[0], ends[1]),
        };
        let mut wall = Wall::new(index.to_string(), axis, layers.clone(), HEIGHT);
        if rng.u8(..8) > 0 {
            wall = wall.with_sweeps(sweeps.clone());
        }
        if rng.u8(..3) == 0 {
            wall = wall.with_opening(Opening::rectangle(2.0, 0.9, 0.0, 2.1));
        }
        walls.push(if is_roofed {
            wall.with_top("roof")
        } else {
            wall
        });
    }

    let stud = Layer::new("Stud", 0.1).with_priority([30, 90][rng.usize(..2)]);
    walls.push(Wall::new(
        "partition",
        Axis::line([3.3, 0.0], [3.3, 4.0]),
        [stud],
        2.6,
    ));
    let eaves = [-0.2, 2.5][rng.usize(..2)];
    let slope = [
        [-3.0, -0.5, eaves],
        [9.0, -0.5, eaves],
        [9.0, 5.0, 4.5],
        [-3.0, 5.0, 4.5],
    ];
    let roof = Surface::new(slope, [[0, 1, 2, 3]]).unwrap();
    Building::new(walls)
        .with_auto_joins()
        .with_surface("roof", roof)
}

#[test]
fn the_short_ways_give_the_solids_of_the_general_one() {
    let mut embedded = 0;
    let mut shortened = 0;
    for seed in 0..60 {
        let building = room(&mut Rng::with_seed(seed));
        let [fast, general]: [Model; 2] = [false, true].map(|general_only| {
            let options = Options {
                general_only,
                ..Options::default()
            };
            building.clone().build(&options)
        });

        for slot in 0..building.walls().len() {
            let (wall, own) = fast.in_slot(slot).unwrap();
            let (slow, theirs) = general.in_slot(slot).unwrap();
            let place = format!("seed {seed}, wall {}", wall.id);
            assert_eq!([own.status(), theirs.status()], [Status::Ok; 2], "{place}");
            assert_eq!(own.solids().len(), theirs.solids().len(), "{place}");
            for (own, theirs) in own.solids().iter().zip(theirs.solids()) {
                let [own, theirs] = [own.mesh(), theirs.mesh()];
                assert!(own.check().is_ok(), "{place}");
                assert!((own.volume() - theirs.volume()).abs() < 1e-6, "{place}");
                assert!((own.area() - theirs.area()).abs() < 1e-4, "{place}");
            }

            let [own, theirs] = [wall, slow].map(|it| it.mouldings.as_ref().map(|it| &it.carving));
            embedded += usize::from(theirs.is_some_and(|it| !it.cells.is_empty()));
            shortened += usize::from(own.is_some_and(|it| !it.heights.is_empty()));
        }
    }
    assert!(shortened * 4 > embedded, "{shortened} of {embedded}");
}
