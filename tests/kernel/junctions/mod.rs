//! What every junction promises, whatever its shape, tested on level cuts through random ones.

mod area;
mod drawn;

use fastrand::Rng;
use wythe::{
    Axis, Building, BuiltWall, Clip, Frame, Layer, LayerSetUsage, Model, Options, Shape, Solid,
    Wall,
};

use self::area::Area;
use self::drawn::{FAMILIES, HEIGHT, crowd, junction, lowered, reversed};
use crate::random::between;
use crate::support::{fault, for_seeds_and};

/// A hole of this many square metres, or more, may be a duct.
const SHAFT: f64 = 0.0095;

fn joined(walls: &[Wall]) -> Model {
    Building::new(walls.to_vec())
        .with_auto_joins()
        .build(&Options::default())
}

fn solids(model: &Model) -> impl Iterator<Item = &Solid> {
    model.walls().flat_map(|(_, built)| built.solids())
}

/// Offsets and slants can put walls beside each other that meet by their axes. They must then say so, and be right.
fn unsound(model: &Model) -> Option<String> {
    let is_truly_apart = |built: &BuiltWall| {
        let has_said_so = matches!(built.warnings(), [only] if only.contains("without touching"));
        has_said_so
            && [0.01, 1.5, 2.9]
                .into_iter()
                .any(|z| Area::cut(solids(model), z).parted().spots().len() > 1)
    };
    let mut joined = model.walls().filter(|(_, built)| !is_truly_apart(built));
    joined.find_map(|(wall, built)| {
        fault(built).map(|why| format!("{} is unsound: {why}", wall.id()))
    })
}

fn found(what: &str, area: &Area, z: f64) -> Option<String> {
    area.spots()
        .first()
        .map(|(size, place)| format!("{what} of {:.2} cm² at {place:.3?}, {z:.3}", size * 1e4))
}

fn overlap(model: &Model, z: f64) -> Option<String> {
    let named = model
        .walls()
        .flat_map(|(wall, built)| built.solids().iter().map(move |solid| (wall.id(), solid)));
    let cuts: Vec<(&str, Area)> = named
        .map(|(id, solid)| (id, Area::cut([solid], z)))
        .collect();
    let mut pairs = cuts
        .iter()
        .enumerate()
        .flat_map(|(index, cut)| cuts[..index].iter().map(move |other| (cut, other)));
    pairs.find_map(|((a, cut), (b, other))| {
        found(&format!("an overlap of {a} and {b}"), &cut.and(other), z)
    })
}

/// A hole beside a sloping top is the foot of a valley, which is open above that top.
fn pocket(model: &Model, z: f64) -> Option<String> {
    let slopes = model
        .walls()
        .flat_map(|(wall, _)| wall.clips())
        .filter(|clip| clip.normal()[..2] != [0.0; 2]);
    let trace = |clip: &Clip| {
        let ([px, py, pz], [nx, ny, nz]) = (clip.point(), clip.normal());
        move |[x, y]: [f64; 2]| ((x - px) * nx + (y - py) * ny + (z - pz) * nz) / nx.hypot(ny)
    };
    let holes = Area::cut(solids(model), z)
        .sealed()
        .holes()
        .clear_of(&slopes.map(trace).collect::<Vec<_>>());
    found("a pocket", &holes, z).filter(|_| holes.spots().iter().any(|(size, _)| *size < SHAFT))
}

fn apart(model: &Model, z: f64) -> Option<String> {
    let pieces = Area::cut(solids(model), z).welded().spots();
    (pieces.len() > 1).then(|| format!("pieces that do not touch at {z:.3}: {pieces:.3?}"))
}

/// For each wall, the plan that is solid whichever of the others stand beside it.
fn due(walls: &[Wall]) -> Vec<Area> {
    let members = |set: usize| (0..walls.len()).filter(move |index| set >> index & 1 == 1);
    let mut due = vec![Area::square(20.0); walls.len()];
    for set in 1..1 << walls.len() {
        let standing: Vec<Wall> = members(set).map(|index| walls[index].clone()).collect();
        let solid = Area::cut(solids(&joined(&standing)), 1.5).welded();
        members(set).for_each(|index| due[index] = due[index].and(&solid));
    }
    due
}

/// Space that a wall has on its own, and that is `due`, must be solid.
fn lost(model: &Model, due: &[Area], z: f64) -> Option<String> {
    let solid = Area::cut(solids(model), z).welded();
    model.walls().zip(due).find_map(|((wall, _), due)| {
        let lacks = Area::cut(wall.build().unwrap().solids(), z)
            .and(due)
            .without(&solid);
        found(&format!("a slot in {}", wall.id()), &lacks, z)
    })
}

/// Far from the junction each wall is as it would be on its own.
fn astray(model: &Model, z: f64) -> Option<String> {
    model.walls().find_map(|(wall, built)| {
        let [own, alone] =
            [built, &wall.build().unwrap()].map(|built| Area::cut(built.solids(), z));
        let changes = [own.without(&alone), alone.without(&own)];
        changes
            .iter()
            .find_map(|change| found("a far change", &change.without(&Area::square(3.0)), z))
    })
}

/// Runs a property on junctions of each family.
#[track_caller]
fn for_junctions(
    count: u64,
    rare: &[u64],
    property: impl Fn(&mut Rng, Vec<Wall>) -> Option<String>,
) {
    for_seeds_and(count * FAMILIES.len() as u64, rare, |rng| {
        let (name, family) = FAMILIES[rng.usize(..FAMILIES.len())];
        let walls = junction(rng, family);
        property(rng, walls).map(|why| format!("{name}: {why}"))
    });
}

#[test]
fn walls_of_one_height_make_one_solid_mass() {
    for_junctions(25, &[1844], |_, walls| {
        let model = joined(&walls);
        let is_ok = model.walls().all(|(_, built)| built.warnings().is_empty());
        let mut checks = [overlap, pocket, astray]
            .into_iter()
            .chain(is_ok.then_some(apart as fn(&_, _) -> _));
        unsound(&model).or_else(|| checks.find_map(|check| check(&model, 1.5)))
    });
}

#[test]
fn a_crowd_of_ends_makes_one_solid_mass() {
    for_seeds_and(6, &[], |rng| {
        let model = joined(&junction(rng, crowd));
        let mut checks = [overlap, pocket, astray, apart].into_iter();
        unsound(&model).or_else(|| checks.find_map(|check| check(&model, 1.5)))
    });
}

#[test]
fn a_wall_loses_only_what_another_fills() {
    for_junctions(
        15,
        &[505, 1039, 1066, 1096, 3009, 3920, 4124],
        |rng, walls| {
            let (due, model) = (
                due(&walls),
                joined(
                    &walls
                        .into_iter()
                        .map(|it| lowered(rng, it))
                        .collect::<Vec<_>>(),
                ),
            );
            let at = |z: f64| {
                overlap(&model, z)
                    .or_else(|| pocket(&model, z))
                    .or_else(|| lost(&model, &due, z))
            };
            unsound(&model).or_else(|| [0.5, between(rng, 1.0, 2.5), 2.9].into_iter().find_map(at))
        },
    );
}

#[test]
fn slanted_walls_join_level_by_level() {
    for_junctions(4, &[96, 994], |rng, walls| {
        let slanted = |wall: Wall| {
            let slant = [between(rng, -0.05, 0.05), between(rng, -0.05, 0.05), 1.0];
            if wall.axis().unwrap().through().is_none() && rng.bool() {
                wall.with_slant(slant)
            } else {
                wall
            }
        };
        let model = joined(&walls.into_iter().map(slanted).collect::<Vec<_>>());
        let at = |z: f64| overlap(&model, z).or_else(|| pocket(&model, z));
        unsound(&model).or_else(|| [0.01, between(rng, 0.0, 2.9), 2.9].into_iter().find_map(at))
    });
}

#[test]
fn a_stored_body_keeps_its_shape() {
    for_junctions(10, &[2327], |rng, mut walls| {
        let (index, height) = (rng.usize(..walls.len()), [HEIGHT, 2.0][rng.usize(..2)]);
        let plans = walls[index].footprint().unwrap().into_iter().flatten();
        let items = plans.map(|plan| Shape::extrusion(plan, Frame::default(), height));
        walls[index] = items.fold(walls[index].clone(), Wall::with_body);
        let model = joined(&walls);
        let is_kept = model.wall(walls[index].id()).unwrap().1 == &walls[index].build().unwrap();
        let at = |z: f64| overlap(&model, z).or_else(|| pocket(&model, z));
        let changed = (!is_kept).then(|| "the body has changed".to_owned());
        unsound(&model)
            .or(changed)
            .or_else(|| [1.0, 2.5].into_iter().find_map(at))
    });
}

#[test]
fn a_junction_is_the_same_wherever_it_stands() {
    for_junctions(8, &[707, 1174], |rng, walls| {
        let walls: Vec<Wall> = walls.into_iter().map(|wall| lowered(rng, wall)).collect();
        let (sin, cos) = between(rng, 0.0, 6.3).sin_cos();
        let far = Frame::new(
            [650_000.0, 5_400_000.0, 300.0],
            [cos, sin, 0.0],
            [0.0, 0.0, 1.0],
        );
        let moved: Vec<Wall> = walls
            .iter()
            .map(|wall| wall.clone().with_placement(far))
            .collect();
        let (here, there) = (joined(&walls), joined(&moved));
        let mut volumes = here
            .walls()
            .zip(there.walls())
            .map(|((wall, a), (_, b))| (wall.id(), a.volume(), b.volume()));
        unsound(&there).or(volumes
            .find(|(_, a, b)| (a - b).abs() > 1e-4)
            .map(|differs| format!("{differs:?}")))
    });
}

#[test]
fn joined_layers_sum_to_the_whole() {
    for_junctions(8, &[], |rng, walls| {
        let walls: Vec<Wall> = walls.into_iter().map(|wall| lowered(rng, wall)).collect();
        let (layers, whole) = (
            joined(&walls),
            Building::new(walls)
                .with_auto_joins()
                .build(&Options::default().whole()),
        );
        let mut volumes = layers
            .walls()
            .zip(whole.walls())
            .map(|((wall, a), (_, b))| (wall.id(), a.volume(), b.volume()));
        unsound(&whole).or(volumes
            .find(|(_, a, b)| (a - b).abs() > 1e-4)
            .map(|differs| format!("{differs:?}")))
    });
}

#[test]
fn edits_equal_a_full_build() {
    for_junctions(4, &[], |rng, walls| {
        let mut model = joined(&walls[1..]);
        (0..5).find_map(|step| {
            let wall = walls[rng.usize(..walls.len())].clone();
            match rng.u8(..3) {
                0 => drop(model.remove_wall(wall.id())),
                _ => drop(model.set_wall(lowered(rng, wall))),
            }
            let full = joined(
                &model
                    .walls()
                    .map(|(wall, _)| wall.clone())
                    .collect::<Vec<_>>(),
            );
            (!model.walls().eq(full.walls())).then(|| format!("step {step}"))
        })
    });
}

#[test]
fn a_pocket_that_only_a_point_closes_is_filled() {
    let usage = |layers: &[(f64, u8)], offset: f64| {
        let layers = layers
            .iter()
            .map(|&(thickness, priority)| Layer::new("m", thickness).with_priority(priority));
        LayerSetUsage::new(layers).with_offset(offset)
    };
    let (thin, thick) = (
        [(0.0125, 10), (0.09, 30), (0.0125, 10)],
        [(0.01, 10), (0.16, 40), (0.2, 90), (0.015, 10)],
    );
    for step in 0..40 {
        let arc = Axis::arc(
            [0.0, 0.0],
            [-0.6 - 0.002 * f64::from(step), -2.4],
            [-1.8, -4.65],
        );
        let model = joined(&[
            Wall::new(
                "stem",
                Axis::line([5.0, 0.0], [0.0, 0.0]),
                usage(&thin, 0.0),
                HEIGHT,
            ),
            Wall::new(
                "line",
                Axis::line([1.0, 4.9], [0.0, 0.0]),
                usage(&[(0.25, 90)], 0.0),
                HEIGHT,
            ),
            Wall::new("arc", arc, usage(&thick, -0.385), HEIGHT),
        ]);
        assert_eq!(
            unsound(&model)
                .or(pocket(&model, 1.0))
                .or(overlap(&model, 1.0)),
            None,
            "step {step}"
        );
    }
}

#[test]
fn a_pocket_with_a_sliver_at_its_tip_is_filled() {
    let usage = |layers: &[(f64, u8)]| {
        LayerSetUsage::new(
            layers
                .iter()
                .map(|&(thickness, priority)| Layer::new("m", thickness).with_priority(priority)),
        )
    };
    let (cavity, lined) = (
        [(0.1, 70), (0.14, 50), (0.16, 90)],
        [(0.015, 10), (0.14, 80), (0.015, 10)],
    );
    for step in 0..40 {
        let start = [-5.0, 0.28 + 0.001 * f64::from(step)];
        let model = joined(&[
            Wall::new(
                "west",
                Axis::line(start, [0.0, 0.0]),
                usage(&cavity).centered(),
                HEIGHT,
            ),
            Wall::new(
                "arc",
                Axis::arc([0.0, 0.0], [-0.84, -2.374], [-1.094, -4.879]),
                usage(&lined),
                HEIGHT,
            ),
            Wall::new(
                "north",
                Axis::line([0.0, 0.0], [0.178, 5.0]),
                usage(&[(0.25, 90)]).centered(),
                HEIGHT,
            ),
            Wall::new(
                "east",
                Axis::line([5.0, 0.0], [0.0, 0.0]),
                usage(&[(0.25, 90)]).with_offset(-0.25),
                HEIGHT,
            ),
        ]);
        assert_eq!(
            unsound(&model)
                .or(pocket(&model, 1.0))
                .or(overlap(&model, 1.0)),
            None,
            "step {step}"
        );
    }
}

fn ranked(layers: &[(f64, u8)]) -> LayerSetUsage {
    let layer = |&(thickness, priority)| Layer::new("m", thickness).with_priority(priority);
    LayerSetUsage::new(layers.iter().map(layer))
}

/// A wall of 4 by 4 mm.
fn speck_at([x, y]: [f64; 2]) -> Model {
    let axis = Axis::line([x - 0.002, y], [x + 0.002, y]);
    joined(&[Wall::new(
        "speck",
        axis,
        ranked(&[(0.004, 0)]).centered(),
        HEIGHT,
    )])
}

/// The two studs make the corner. The other two are all but square to each other, and either may be run first.
#[test]
fn a_pocket_that_only_a_crack_opens_is_filled() {
    let studs = ranked(&[(0.0125, 10), (0.09, 30), (0.0125, 10)]);
    let spoke = |id: &str, degrees: f64, usage: LayerSetUsage| {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Wall::new(
            id,
            Axis::line([5.0 * cos, 5.0 * sin], [0.0; 2]),
            usage,
            HEIGHT,
        )
    };

    for (step, priority) in (1..12).flat_map(|step| [(step, 0), (step, 95)]) {
        let model = joined(&[
            spoke(
                "thin",
                195.1 + 0.1 * f64::from(step),
                ranked(&[(0.1, priority)]),
            ),
            spoke("thick", 105.1, ranked(&[(0.25, 90)])),
            spoke("south", 258.5, studs.clone().centered()),
            spoke("east", 0.0, studs.clone()),
        ]);
        let fault = unsound(&model).or(overlap(&model, 1.0));
        assert_eq!(fault, None, "step {step}, priority {priority}");

        let speck = Area::cut(solids(&speck_at([-0.015, 0.005])), 1.0);
        let empty = speck.without(&Area::cut(solids(&model), 1.0));
        assert_eq!(
            found("a pocket", &empty, 1.0),
            None,
            "step {step}, priority {priority}"
        );
    }
}

/// Up a chamfer beside a wall that leans, the corners of what the third wall loses run into its faces.
#[test]
fn a_junction_that_leans_is_the_same_from_either_end() {
    let cavity = ranked(&[(0.1025, 70), (0.04, 40), (0.1, 50), (0.14, 90), (0.015, 10)]);
    let line = |id: &str, start, end, usage| Wall::new(id, Axis::line(start, end), usage, HEIGHT);
    let walls = [
        line("east", [10.5, 0.0], [10.5, 5.6], cavity.clone()).with_slant([0.05, 0.0, 1.0]),
        line(
            "chamfer",
            [10.5, 5.6],
            [10.1, 6.0],
            ranked(&[(0.25, 90)]).centered(),
        ),
        line("north", [10.1, 6.0], [0.0, 6.0], cavity),
    ];

    let models = [joined(&walls), joined(&walls.map(reversed))];
    for (first, second) in solids(&models[0]).zip(solids(&models[1])) {
        let difference = first.mesh().volume() - second.mesh().volume();
        assert!(difference.abs() < 1e-7, "{difference}");
    }
}
