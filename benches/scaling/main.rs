//! How time grows with walls, openings, threads and joins, and what one edit costs.

#[path = "../support/mod.rs"]
mod support;

use std::hint::black_box;
use std::time::Instant;

use rayon::ThreadPoolBuilder;
use wythe::{Axis, Building, Layer, LayerSetUsage, Opening, Options, Wall};

use crate::support::race;

fn cavity() -> LayerSetUsage {
    let layers = [(0.015, 10), (0.2, 90), (0.12, 30), (0.105, 60)];
    LayerSetUsage::new(layers.map(|(thickness, priority)| Layer::new("material", thickness).with_priority(priority)))
}

/// Rooms of four walls that meet in corners.
fn rooms(walls: usize, has_windows: bool) -> Vec<Wall> {
    let (usage, corners) = (cavity(), [[0.0, 0.0], [5.0, 0.0], [5.0, 4.0], [0.0, 4.0]]);
    let wall = |index: usize| {
        let shift = [index / 4 % 100, index / 400].map(|cell| 7.0 * cell as f64);
        let [start, end] = [index, index + 1].map(|corner| [0, 1].map(|axis| corners[corner % 4][axis] + shift[axis]));
        let window = has_windows.then(|| Opening::rectangle(2.0, 1.2, 0.9, 1.4));
        Wall::new(format!("w{index}"), Axis::line(start, end), usage.clone(), 3.0).with_openings(window)
    };
    (0..walls).map(wall).collect()
}

/// Long walls, each with four that end on it and reach through its finish to its core.
fn combs(walls: usize) -> Vec<Wall> {
    let usage = cavity();
    let wall = |index: usize| {
        let ([x, y], tooth) = ([index / 5 % 100, index / 500].map(|cell| 12.0 * cell as f64), 2.0 * (index % 5) as f64);
        let axis = if tooth == 0.0 {
            Axis::line([x, y], [x + 10.0, y])
        } else {
            Axis::line([x + tooth, y], [x + tooth, y + 4.0])
        };
        Wall::new(format!("w{index}"), axis, usage.clone(), 3.0)
    };
    (0..walls).map(wall).collect()
}

fn perforated(openings: u32) -> Wall {
    let opening = |index: u32| Opening::rectangle(1.0 + f64::from(index / 10), 0.6, 0.3 + f64::from(index % 10), 0.5);
    let axis = Axis::line([0.0, 0.0], [1.0 + f64::from(openings / 10), 0.0]);
    Wall::new("w", axis, cavity(), 10.5).with_openings((0..openings).map(opening))
}

/// The least seconds that each building takes on its number of threads. Copying and dropping are not timed.
fn build_times<const N: usize>(cases: [(&Building, usize); N]) -> [f64; N] {
    let pools = cases.map(|(_, threads)| ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start"));
    let mut best = [f64::INFINITY; N];
    for index in (0..N).cycle().take(9 * N) {
        let (building, start) = (cases[index].0.clone(), Instant::now());
        let model = pools[index].install(|| building.build(&Options::default()));
        best[index] = best[index].min(start.elapsed().as_secs_f64());
        black_box(model);
    }
    best
}

fn report(what: &str, [first, second]: [f64; 2]) {
    println!("{what:<52} {:>10.3} ms {:>10.3} ms {:>9.2}×", first * 1e3, second * 1e3, second / first);
}

fn main() {
    let (few, many) = (perforated(200), perforated(2000));
    report(
        "200 and 2,000 openings",
        race([&mut || drop(black_box(few.build())), &mut || drop(black_box(many.build()))]),
    );
    let [few, many] = [10_000, 100_000].map(|walls| Building::new(rooms(walls, true)));
    report("10,000 and 100,000 walls", build_times([(&few, 1), (&many, 1)]));
    report("100,000 walls on two threads and on one", build_times([(&many, 2), (&many, 1)]));
    let (few, many) = (few.with_auto_joins(), many.with_auto_joins());
    report("10,000 and 100,000 joined walls", build_times([(&few, 1), (&many, 1)]));
    let plans =
        [("plain walls", rooms(10_000, false), "corners"), ("walls with a window", rooms(10_000, true), "corners")];
    for (name, walls, junctions) in plans.into_iter().chain([("plain walls", combs(10_000), "tees")]) {
        let alone = Building::new(walls);
        report(
            &format!("10,000 {name}, alone and in {junctions}"),
            build_times([(&alone, 1), (&alone.clone().with_auto_joins(), 1)]),
        );
    }

    let [full] = build_times([(&few, rayon::current_num_threads())]);
    let wall = few.walls()[5000].clone();
    let mut versions = [wall.clone().with_layers(cavity().centered()), wall].into_iter().cycle();
    let mut model = few.build(&Options::default());
    let [edit] = race([&mut || assert_eq!(model.set_walls(versions.next()).len(), 3)]);
    report("one edit and the full build of 10,000 joined walls", [edit, full]);
}
