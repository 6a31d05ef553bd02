//! How time grows with walls, openings, threads and joins, and what one edit costs.

#[path = "../support/mod.rs"]
mod support;

mod plans;

use std::hint::black_box;
use std::time::Instant;

use rayon::ThreadPoolBuilder;
use wythe::{Building, Options};

use crate::plans::{cavity, comb, combs, crosses, grid, perforated, roof, rooms, vault};
use crate::support::race;

// The command's allocator. With `--no-default-features --features parallel` it is the system's.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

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
    let (few, many) = (vault(100), vault(1000));
    report("100 and 1,000 clips", race([&mut || drop(black_box(few.build())), &mut || drop(black_box(many.build()))]));
    let [few, many] = [200, 2000].map(|tees| Building::new(comb(tees)).with_auto_joins());
    report("200 and 2,000 tees on one wall", build_times([(&few, 1), (&many, 1)]));
    let [few, many] = [10_000, 100_000].map(|walls| Building::new(rooms(walls, true)));
    report("10,000 and 100,000 walls", build_times([(&few, 1), (&many, 1)]));
    report("100,000 walls on two threads and on one", build_times([(&many, 2), (&many, 1)]));
    let (few, many) = (few.with_auto_joins(), many.with_auto_joins());
    report("10,000 and 100,000 joined walls", build_times([(&few, 1), (&many, 1)]));
    let plans = [
        ("walls with a window", rooms(10_000, true), "corners"),
        ("plain walls", rooms(10_000, false), "corners"),
        ("plain walls", combs(10_000), "tees"),
        ("plain walls", crosses(10_000), "crossings"),
        ("plain walls", grid(10_000), "nodes of four"),
    ];
    for (name, walls, junctions) in plans {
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

    let following = rooms(1000, true).into_iter().map(|wall| wall.with_top("roof"));
    let terrace = Building::new(following).with_auto_joins().with_surface("roof", roof(1000, 4.0));
    let (mut model, mut ridges) = (terrace.clone().build(&Options::default()), [5.0, 4.0].into_iter().cycle());
    let [drag] =
        race([&mut || assert_eq!(model.set_surface("roof", roof(1000, ridges.next().unwrap_or(4.0))).len(), 1000)]);
    let [full] = build_times([(&terrace, rayon::current_num_threads())]);
    report("a frame of a roof's drag, and its 1,000 walls' build", [drag, full]);
}
