//! Holds the closed forms and the close view to the general method, which only the crate can ask for.

use fastrand::Rng;

use super::graph::JoinGraph;
use super::stage::{LocalJunction, add_share, trim_by};
use super::trim::Trim;
use super::{plain, share};
use crate::geometry::{Vec2, left_of};
use crate::{
    Axis, BuiltWall, Clip, Direction, Join, JoinKind, Layer, LayerSetUsage, Options, Status,
    Tolerance, Wall,
};

fn build_up(rng: &mut Rng) -> LayerSetUsage {
    let layers: Vec<_> = (0..rng.u8(1..5))
        .map(|_| Layer::new("m", 0.01 + 0.1 * rng.f64()).with_priority(rng.u8(0..4) * 20))
        .collect();
    let usage = LayerSetUsage::new(layers)
        .with_direction([Direction::Positive, Direction::Negative][rng.usize(..2)]);
    if rng.bool() { usage.centered() } else { usage }
}

/// A corner, a tee, a crossing, or three or four ends of which two are in line.
fn junction(rng: &mut Rng) -> Vec<Wall> {
    let (turn, usage) = (6.3 * rng.f64(), build_up(rng));
    let ray = |angle: f64| [4.0 * (turn + angle).cos(), 4.0 * (turn + angle).sin()];
    let mut angle = || {
        if rng.bool() {
            std::f64::consts::FRAC_PI_2
        } else {
            0.3 + 2.8 * rng.f64()
        }
    };
    let (east, west, north, south) = (
        ray(0.0),
        ray(std::f64::consts::PI),
        ray(angle()),
        ray(-angle()),
    );
    let (hosts, stems) = match rng.u8(..6) {
        0 => (vec![[[0.0; 2], east]], vec![[north, [0.0; 2]]]),
        1 => (vec![[west, east]], vec![[[0.0; 2], north]]),
        2 => (
            vec![[west, east]],
            vec![[[0.0; 2], north], [south, [0.0; 2]]],
        ),
        3 => (vec![[west, east]], vec![[north, north.map(|c| -c)]]),
        4 => (
            vec![[west, [0.0; 2]], [[0.0; 2], east]],
            vec![[[0.0; 2], north]],
        ),
        _ => (
            vec![[west, [0.0; 2]], [[0.0; 2], east]],
            vec![[[0.0; 2], north], [south, [0.0; 2]]],
        ),
    };
    let roof = (rng.u8(..3) == 0)
        .then(|| Clip::plane([0.0, 0.0, 2.0], [0.4 * rng.f64(), 0.4 * rng.f64(), 1.0]));
    let mut walls: Vec<_> = hosts
        .into_iter()
        .map(|axis| (axis, usage.clone(), 3.0))
        .collect();
    walls.extend(
        stems
            .into_iter()
            .map(|axis| (axis, build_up(rng), [3.0, 3.0, 2.5, 1.0][rng.usize(..4)])),
    );
    rng.shuffle(&mut walls);
    let wall =
        |(index, ([start, end], usage, height)): (usize, ([[f64; 2]; 2], LayerSetUsage, f64))| {
            Wall::new(index.to_string(), Axis::line(start, end), usage, height)
                .with_clips(roof.clone())
        };
    walls.into_iter().enumerate().map(wall).collect()
}

/// The same, with every wall between heights of its own. Some are lower by a clip.
fn stepped_junction(rng: &mut Rng) -> Vec<Wall> {
    let mut walls = junction(rng);
    for wall in &mut walls {
        wall.base = [0.0, 0.0, 0.0, 0.6][rng.usize(..4)];
        wall.height = Some([3.0, 2.4, 1.2][rng.usize(..3)]);
        if rng.u8(..6) == 0 {
            wall.clips
                .push(Clip::plane([0.0, 0.0, 1.0], [0.0, 0.0, 1.0]));
        }
    }
    walls
}

/// Three to five unlike walls that end at or near one point. Some are arcs, some are low, and some under a roof.
fn star(rng: &mut Rng) -> Vec<Wall> {
    let count = rng.u8(3..6);
    let scatter = [0.0, 0.0, 0.15][rng.usize(..3)];
    let roof = (rng.u8(..5) == 0).then(|| Clip::plane([0.0, 0.0, 2.3], [rng.f64(), 0.3, 1.0]));

    let spoke = |index: u8| {
        let angle = (f64::from(index) + 0.6 * rng.f64()) * std::f64::consts::TAU / f64::from(count);
        let far = Vec2::new(angle.cos(), angle.sin()) * 4.0;
        let mut tips = [Vec2::new(rng.f64() - 0.5, rng.f64() - 0.5) * scatter, far];
        rng.shuffle(&mut tips);

        let axis = match rng.u8(..8) {
            0 => Axis::arc(tips[0], far / 2.0 + left_of(far) * 0.06, tips[1]),
            _ => Axis::line(tips[0], tips[1]),
        };
        let height = [3.0, 3.0, 3.0, 2.0][rng.usize(..4)];
        Wall::new(index.to_string(), axis, build_up(rng), height).with_clips(roof.clone())
    };
    (0..count).map(spoke).collect()
}

/// Two ends, of which one or both are arcs, and which may be under one roof.
fn curved_corner(rng: &mut Rng) -> Vec<Wall> {
    let usage = build_up(rng);
    let roof = rng
        .bool()
        .then(|| Clip::plane([0.0, 0.0, 2.0], [0.1 * rng.f64(), 0.1, 1.0]));

    let angle = 0.9 + 1.8 * rng.f64();
    let far = Vec2::new(angle.cos(), angle.sin()) * 6.0;
    let mut axis = |[start, end]: [Vec2; 2], is_arc: bool| {
        let bow = (0.02 + 0.1 * rng.f64()) * [-1.0, 1.0][rng.usize(..2)];
        let through = start.lerp(&end, 0.5) + left_of(end - start) * bow;
        match is_arc {
            true => Axis::arc(start, through, end),
            false => Axis::line(start, end),
        }
    };
    let first = axis([Vec2::new(6.0, 0.0), Vec2::zeros()], true);
    let second = axis([Vec2::zeros(), far], angle > 2.0);

    let other = if rng.bool() {
        usage.clone()
    } else {
        build_up(rng)
    };
    vec![
        Wall::new("0", first, usage, 3.0).with_clips(roof.clone()),
        Wall::new("1", second, other, [3.0, 3.0, 1.5][rng.usize(..3)]).with_clips(roof),
    ]
}

/// Short walls of one build-up, end to end.
fn chain(rng: &mut Rng) -> Vec<Wall> {
    let usage = build_up(rng);
    let mut heading = 6.3 * rng.f64();
    let mut tip = Vec2::zeros();
    let mut walls = Vec::new();
    for index in 0..9 {
        heading += (0.03 + 0.2 * rng.f64()) * [-1.0, 1.0, 1.0, 0.0, 0.005][rng.usize(..5)];
        let length = if index % 8 == 0 {
            0.2
        } else {
            0.8 + 0.4 * rng.f64()
        };
        let end = tip + Vec2::new(heading.cos(), heading.sin()) * length;
        walls.push(Wall::new(
            index.to_string(),
            Axis::line(tip, end),
            usage.clone(),
            3.0,
        ));
        tip = end;
    }
    walls
}

/// A casing about a duct, or a step, against a host. Its walls are so short that their junctions run into each other.
fn casing(rng: &mut Rng) -> Vec<Wall> {
    let usage = build_up(rng);
    let size = Vec2::new(rng.f64(), rng.f64()) * 0.3 + Vec2::repeat(usage.thickness());
    let skew = [0.0, 0.0, 0.05, -0.1][rng.usize(..4)];
    let last = match rng.u8(..4) {
        0 => Vec2::new(size.x, 3.0),
        _ => Vec2::new(size.x, 0.0),
    };
    let corners = [Vec2::zeros(), Vec2::new(skew, size.y), size, last];

    let heading = Vec2::new(1.0, 2.0 * rng.f64()).normalize();
    let placed = |point: Vec2| heading * point.x + left_of(heading) * point.y;
    let axis = |from: Vec2, to: Vec2| Axis::line(placed(from), placed(to));

    let host = axis(Vec2::new(-4.0, 0.0), Vec2::new(4.0, 0.0));
    let mut walls = vec![Wall::new("0", host, build_up(rng).centered(), 3.0)];
    let height = [3.0, 2.5][rng.usize(..2)];
    for pair in corners.windows(2) {
        let id = walls.len().to_string();
        walls.push(Wall::new(id, axis(pair[0], pair[1]), usage.clone(), height));
    }
    walls
}

/// A stem and a host that passes it, of which one or both are arcs, and which may be under one roof.
fn curved_tee(rng: &mut Rng) -> Vec<Wall> {
    let roof = rng
        .bool()
        .then(|| Clip::plane([0.0, 0.0, 2.0], [0.1 * rng.f64(), 0.1, 1.0]));
    let kind = rng.u8(..3);

    let bow = (0.3 + 3.0 * rng.f64()) * [-1.0, 1.0][rng.usize(..2)];
    let host = match kind {
        0 => Axis::line([-4.0, 0.0], [4.0, 0.0]),
        _ => Axis::arc([-3.0, bow], [0.0, 0.0], [4.0, bow]),
    };

    let angle = 0.6 + 1.9 * rng.f64();
    let mut tips = [Vec2::zeros(), Vec2::new(angle.cos(), angle.sin()) * 2.0];
    let through = tips[1] / 2.0 + left_of(tips[1]) * (0.02 + 0.1 * rng.f64());
    rng.shuffle(&mut tips);
    let stem = match kind {
        1 => Axis::line(tips[0], tips[1]),
        _ => Axis::arc(tips[0], through, tips[1]),
    };

    let height = [3.0, 3.0, 1.0][rng.usize(..3)];
    vec![
        Wall::new("0", host, build_up(rng), 3.0).with_clips(roof.clone()),
        Wall::new("1", stem, build_up(rng), height).with_clips(roof),
    ]
}

#[test]
fn tees_of_arcs_equal_the_general_method() {
    hold_to_the_general_method(curved_tee, 100, 120);
}

#[test]
fn parts_of_a_junction_equal_the_general_method() {
    hold_to_the_general_method(casing, 300, 700);
}

/// The far side of a duct is a face that runs right through the window, with neither end in it.
#[test]
fn a_face_along_the_whole_window_parts_cells() {
    hold_to_the_general_method(|_| casing(&mut Rng::with_seed(1868)), 10, 0);
}

/// Seed 1375 has a stem that is drawn along the host, and so is joined only to the other stem.
#[test]
fn closed_forms_equal_the_general_method() {
    hold_to_the_general_method(junction, 1600, 2000);
}

#[test]
fn junctions_of_unlike_heights_equal_the_general_method() {
    hold_to_the_general_method(stepped_junction, 400, 600);
}

#[test]
fn a_close_view_of_a_node_equals_the_wide_one() {
    hold_to_the_wide_view(closely, star, 100, 250);
}

#[test]
fn a_close_view_of_a_casing_equals_the_wide_one() {
    hold_to_the_wide_view(closely, casing, 100, 20);
}

#[test]
fn a_node_is_the_same_whichever_wall_solves_it() {
    for seed in 0..100 {
        let walls = star(&mut Rng::with_seed(seed));
        let source = crate::model::member_source(Tolerance::default());
        let mut graph = JoinGraph::new(&walls, true, Vec::new(), source, &|_| None);

        let in_turn: Vec<Trim> = (0..walls.len()).map(|slot| graph.trim(slot)).collect();
        for (slot, trim) in in_turn.iter().enumerate() {
            graph.forget_nodes();
            assert_eq!(graph.trim(slot), *trim, "seed {seed}, wall {slot}");
        }
    }
}

/// Settles a junction and tells whether it did.
type Shortcut = fn(&JoinGraph, &LocalJunction, &mut Trim) -> Option<()>;

fn closely(graph: &JoinGraph, junction: &LocalJunction, trim: &mut Trim) -> Option<()> {
    let share = share::share_closely(graph, junction).transpose()?;
    add_share(graph, junction, share, trim);
    Some(())
}

#[test]
fn corners_of_arcs_equal_the_general_method() {
    hold_to_the_general_method(curved_corner, 60, 60);
}

#[test]
fn chains_equal_the_general_method() {
    hold_to_the_general_method(chain, 12, 25);
}

/// Closed forms must serve at `least` so many junctions of these `seeds`.
fn hold_to_the_general_method(walls: fn(&mut Rng) -> Vec<Wall>, seeds: u64, least: u64) {
    hold_to_the_wide_view(plain::share, walls, seeds, least);
}

/// The wide view is the general method with all walls that might enclose a pocket.
fn hold_to_the_wide_view(
    shortcut: Shortcut,
    walls: fn(&mut Rng) -> Vec<Wall>,
    seeds: u64,
    least: u64,
) {
    let rounds: u64 = std::env::var("WYTHE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let (settled, mut differences) = (std::cell::Cell::new(0), Vec::new());
    for seed in 0..seeds * rounds {
        let mut rng = Rng::with_seed(seed);
        let walls = walls(&mut rng);
        let kind = [JoinKind::Butt, JoinKind::Mitre]
            .get(rng.usize(..10))
            .copied();
        let joins = kind
            .map(|kind| Join::new("1", "0").with_kind(kind))
            .into_iter()
            .collect();
        let graph = JoinGraph::new(
            &walls,
            true,
            joins,
            crate::model::member_source(Tolerance::default()),
            &|id| id.parse().ok(),
        );
        for (slot, wall) in walls.iter().enumerate() {
            let [plain, general] = [true, false].map(|is_plain| {
                let trim = trim_by(&graph, slot, |graph, junction, trim| {
                    match is_plain.then(|| shortcut(graph, junction, trim)).flatten() {
                        Some(()) => settled.set(settled.get() + 1),
                        None => add_share(graph, junction, share::share(graph, junction), trim),
                    }
                    Some(())
                });
                let mut built = BuiltWall::default();
                wall.build_trimmed(&Options::default(), &trim, &mut built);

                // Scattered ends may be too far apart for their explicit join.
                let is_ok = built.status() == Status::Ok || !graph.links(slot).refusals.is_empty();
                assert!(is_ok, "seed {seed}: {:?}", built.warnings());
                built
            });
            assert_eq!(plain.warnings(), general.warnings(), "seed {seed}");
            assert_eq!(
                plain.solids().len(),
                general.solids().len(),
                "seed {seed}, wall {slot}"
            );
            for (plain, general) in plain
                .solids()
                .iter()
                .map(|it| it.mesh())
                .zip(general.solids().iter().map(|it| it.mesh()))
            {
                if (plain.volume() - general.volume()).abs() >= 1e-6
                    || (plain.area() - general.area()).abs() >= 1e-3
                {
                    differences.push(format!(
                        "seed {seed}, wall {slot}: {} and {}",
                        plain.volume(),
                        general.volume()
                    ));
                }
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(
        settled.get() > least * rounds,
        "only {} junctions had a closed form",
        settled.get()
    );
}
