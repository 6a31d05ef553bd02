//! Properties of joins on random floor plans.

use fastrand::Rng;
use wythe::{Axis, Building, Direction, Layer, LayerSetUsage, Model, Options, Wall};

use crate::random::between;
use crate::support::{contains, fault, for_seeds, for_seeds_and};

const SPACING: f64 = 5.0;

struct Plan {
    walls: Vec<Wall>,
    junctions: Vec<[f64; 2]>,
}

/// `centred` layers cover their axis, by 0.05 or more on each side.
fn build_up(rng: &mut Rng, is_centred: bool) -> LayerSetUsage {
    let layer = |rng: &mut Rng| {
        Layer::new("m", between(rng, 0.02, 0.1)).with_priority([10, 10, 50, 90][rng.usize(..4)])
    };
    let mut layers: Vec<Layer> = (0..rng.u8(..3)).map(|_| layer(rng)).collect();
    layers.insert(
        rng.usize(..=layers.len()),
        Layer::new("core", between(rng, 0.1, 0.2)).with_priority(rng.u8(5..10) * 10),
    );
    let usage = LayerSetUsage::new(layers).with_direction(if rng.bool() {
        Direction::Positive
    } else {
        Direction::Negative
    });
    if is_centred {
        usage.centered()
    } else {
        usage.with_offset(between(rng, -0.1, 0.1))
    }
}

/// Walls between the points of a shaken grid of three by three: corners, and nodes of three and four. Some are
/// arcs, and some have a wall that ends on their middle or crosses it.
fn plan(rng: &mut Rng, is_centred: bool, has_crossings: bool) -> Plan {
    let shake = if rng.u8(..3) == 0 { 0.0 } else { 0.8 };
    let mut point = |index: usize| {
        [index % 3, index / 3].map(|cell| SPACING * cell as f64 + between(rng, -shake, shake))
    };
    let points: Vec<[f64; 2]> = (0..9).map(&mut point).collect();
    let build_ups = [build_up(rng, is_centred), build_up(rng, is_centred)];
    let (mut axes, mut junctions, mut degrees) = (Vec::new(), Vec::new(), [0; 9]);
    for (from, to) in (0..9)
        .flat_map(|from| [(from, from + 1), (from, from + 3)])
        .filter(|&(a, b)| b < 9 && (b - a == 3 || b % 3 != 0))
    {
        if rng.u8(..4) == 0 {
            continue;
        }
        let (a, b) = if rng.bool() {
            (points[from], points[to])
        } else {
            (points[to], points[from])
        };
        let bow = if rng.u8(..4) == 0 {
            between(rng, -0.08, 0.08)
        } else {
            0.0
        };
        let at = |along: f64, left: f64| {
            [
                a[0] + along * (b[0] - a[0]) - left * (b[1] - a[1]),
                a[1] + along * (b[1] - a[1]) + left * (b[0] - a[0]),
            ]
        };
        axes.push(if bow == 0.0 {
            Axis::line(a, b)
        } else {
            Axis::arc(a, at(0.5, bow), b)
        });
        let (middle, skew) = (at(0.5, bow), between(rng, -0.08, 0.08));
        let [left, right] = [1.0, -1.0].map(|side| at(0.5 + side * skew, bow + side * 0.15));
        match rng.u8(..6) {
            0 => axes.push(Axis::line(middle, left)),
            1 => axes.extend([
                Axis::line(right, middle),
                Axis::arc(middle, at(0.51 + skew / 2.0, bow + 0.075), left),
            ]),
            2 if has_crossings => axes.push(Axis::line(right, left)),
            _ => {}
        }
        junctions.push(middle);
        [from, to].into_iter().for_each(|end| degrees[end] += 1);
    }
    junctions.extend(
        (0..9)
            .filter(|&index| degrees[index] > 1)
            .map(|index| points[index]),
    );
    let wall = |(index, axis): (usize, Axis)| {
        // Without crossings each wall is of its own thickness, so that no rule for ties comes into play.
        let layers = if has_crossings {
            build_ups[rng.usize(..2)].clone()
        } else {
            build_up(rng, is_centred)
        };
        Wall::new(format!("w{index}"), axis, layers, 3.0)
    };
    Plan {
        walls: axes.into_iter().enumerate().map(wall).collect(),
        junctions,
    }
}

fn joined(walls: Vec<Wall>, options: &Options) -> Model {
    Building::new(walls).with_auto_joins().build(options)
}

fn any_fault(model: &Model) -> Option<String> {
    model.walls().find_map(|(wall, built)| {
        let why = fault(built)?;
        // Layers that lie beside their axis may truly miss a wall that the axis meets.
        let is_due = why.contains("without touching") && stands_apart(model, wall);
        (!is_due).then(|| format!("{}: {why}", wall.id()))
    })
}

/// Whether a wall has an end on another's, and yet keeps clear in plan of all that end there.
fn stands_apart(model: &Model, wall: &Wall) -> bool {
    const LEAST_GAP: f64 = 5e-4;
    let tips = |wall: &Wall| {
        let axis = wall.axis().unwrap();
        [axis.start(), axis.end()]
    };
    let edges = |wall: &Wall| -> Vec<[[f64; 2]; 2]> {
        let (_, built) = model.wall(wall.id()).unwrap();
        let meshes = built.solids().iter().map(|solid| solid.mesh());
        meshes
            .flat_map(|mesh| {
                let sides = mesh.triangles().iter();
                let sides = sides.flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
                sides.map(|side| side.map(|at| mesh.vertices()[at as usize]))
            })
            .map(|side| side.map(|[x, y, _]| [x, y]))
            .collect()
    };
    // Solids never overlap, so two that touch have a corner of one on an edge of the other.
    let has_corner_on = |first: &Wall, second: &Wall| {
        let sides = edges(second);
        let is_on_a_side = |corner| sides.iter().any(|&side| distance(corner, side) < LEAST_GAP);
        edges(first).iter().any(|side| is_on_a_side(side[0]))
    };

    tips(wall).into_iter().any(|tip| {
        let others: Vec<&Wall> = model
            .walls()
            .map(|(other, _)| other)
            .filter(|other| other.id() != wall.id() && tips(other).contains(&tip))
            .collect();
        let touches = |other: &&Wall| has_corner_on(wall, other) || has_corner_on(other, wall);
        !others.is_empty() && !others.iter().any(touches)
    })
}

/// From a point to a segment.
fn distance([x, y]: [f64; 2], [from, to]: [[f64; 2]; 2]) -> f64 {
    let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    let projected = (x - from[0]) * dx + (y - from[1]) * dy;
    let share = (projected / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (x - from[0] - share * dx).hypot(y - from[1] - share * dy)
}

/// The first point within `radius` of a junction for which the number of solids that hold it is not `allowed`.
fn probe(
    rng: &mut Rng,
    plan: &Plan,
    radius: f64,
    allowed: impl Fn(usize) -> bool,
) -> Option<String> {
    let model = joined(plan.walls.clone(), &Options::default());
    let solids = model.walls().flat_map(|(wall, built)| {
        built
            .solids()
            .iter()
            .map(move |solid| (wall.id(), solid, solid.mesh().bounds()))
    });
    let solids: Vec<_> = solids
        .filter_map(|(id, solid, bounds)| Some((id, solid, bounds?)))
        .collect();
    let wrong = plan
        .junctions
        .iter()
        .flat_map(|junction| [junction; 30])
        .find_map(|junction| {
            let point = [
                junction[0] + between(rng, -radius, radius),
                junction[1] + between(rng, -radius, radius),
                1.5,
            ];
            let near = solids.iter().filter(|(.., bounds)| {
                (0..2).all(|axis| (bounds.min()[axis]..bounds.max()[axis]).contains(&point[axis]))
            });
            let holders: Vec<_> = near
                .filter(|(_, solid, _)| contains(solid.mesh(), point))
                .map(|(id, solid, _)| (id, solid.layer()))
                .collect();
            (!allowed(holders.len())).then(|| format!("{point:?} is in {holders:?}"))
        });
    any_fault(&model).or(wrong)
}

#[test]
fn no_two_solids_overlap() {
    for_seeds(150, |rng| {
        let is_centred = rng.bool();
        let plan = plan(rng, is_centred, true);
        probe(rng, &plan, 0.3, |holders| holders <= 1)
    });
}

#[test]
fn no_junction_has_a_gap() {
    for_seeds(150, |rng| {
        let plan = plan(rng, true, true);
        probe(rng, &plan, 0.034, |holders| holders == 1)
    });
}

#[test]
fn the_order_of_walls_does_not_matter() {
    for_seeds_and(100, &[1988], |rng| {
        let is_centred = rng.bool();
        let mut walls = plan(rng, is_centred, false).walls;
        let before = joined(walls.clone(), &Options::default());
        rng.shuffle(&mut walls);
        let after = joined(walls, &Options::default());
        let differs = |(wall, built): &(&Wall, &wythe::BuiltWall)| {
            (built.volume() - after.wall(wall.id()).unwrap().1.volume()).abs() > 1e-6
        };
        before
            .walls()
            .find(differs)
            .map(|(wall, _)| format!("{} differs", wall.id()))
    });
}

#[test]
fn joined_layers_sum_to_the_whole() {
    for_seeds_and(100, &[1111, 2585], |rng| {
        let walls = plan(rng, false, true).walls;
        let (layers, whole) = (
            joined(walls.clone(), &Options::default()),
            joined(walls, &Options::default().whole()),
        );
        let differs = layers
            .walls()
            .zip(whole.walls())
            .find(|((_, a), (_, b))| (a.volume() - b.volume()).abs() > 2e-5);
        any_fault(&whole).or(differs
            .map(|((wall, a), (_, b))| format!("{}: {} and {}", wall.id(), a.volume(), b.volume())))
    });
}

/// Straight walls on a grid as fine as they are thick, in storeys that overlap.
fn jumble(rng: &mut Rng) -> Vec<Wall> {
    let point = |rng: &mut Rng| [(); 2].map(|()| [-3.0, 0.0, 0.2, 3.0][rng.usize(..4)]);
    let wall = |index: usize| {
        let start = point(rng);
        let end = std::iter::repeat_with(|| point(rng))
            .find(|&end| end != start)
            .unwrap();
        let wall = Wall::new(
            format!("w{index}"),
            Axis::line(start, end),
            build_up(rng, true),
            [3.1, 5.0][rng.usize(..2)],
        );
        wall.with_base([0.0, 3.0][rng.usize(..2)])
    };
    (0..16).map(wall).collect()
}

#[test]
fn edits_equal_a_full_build() {
    for_seeds_and(80, &[698], |rng| {
        let pool = if rng.bool() {
            plan(rng, false, true).walls
        } else {
            jumble(rng)
        };
        let mut model = joined(pool[..pool.len() / 2].to_vec(), &Options::default());
        (0..12).find_map(|step| {
            let (before, wall) = (model.clone(), pool[rng.usize(..pool.len())].clone());
            let moved = *pool[rng.usize(..pool.len())].axis()?;
            let changed = match rng.u8(..4) {
                0 => model.remove_wall(wall.id()).unwrap_or_default(),
                1 => model.set_wall(wall.with_axis(moved)),
                _ => model.set_wall(wall.with_layers(build_up(rng, false))),
            };
            let full = joined(
                model.walls().map(|(wall, _)| wall.clone()).collect(),
                &Options::default(),
            );
            let is_unnamed = |(wall, built): (&Wall, _)| {
                before.wall(wall.id()) != Some((wall, built))
                    && !changed.iter().any(|id| id == wall.id())
            };
            let stale = model
                .walls()
                .zip(full.walls())
                .find(|(edited, full)| edited != full);
            let stale = stale.map(|((wall, a), (_, b))| {
                format!("{} has {}, not {}", wall.id(), a.volume(), b.volume())
            });
            let unnamed = model
                .walls()
                .find(|&it| is_unnamed(it))
                .map(|(wall, _)| format!("{} is not named", wall.id()));
            stale.or(unnamed).map(|why| format!("step {step}: {why}"))
        })
    });
}
