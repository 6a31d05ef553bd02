//! How time grows with walls, openings, threads and joins, and what one edit costs.

#[path = "../support/mod.rs"]
mod support;

mod plans;

use std::hint::black_box;
use std::time::Instant;

use rayon::ThreadPoolBuilder;
use wythe::{Building, Model, Options, Wall};

use crate::plans::{cavity, comb, combs, crosses, grid, perforated, roof, rooms, vault};
use crate::support::race;

// The command's allocator. With `--no-default-features --features parallel` it is the system's.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The least seconds that each building takes on its number of threads. Copying and dropping are not timed.
fn build_times<const N: usize>(cases: [(&Building, usize); N]) -> [f64; N] {
    let pools = cases.map(|(_, threads)| {
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .expect("threads start")
    });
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
    println!(
        "{what:<52} {:>10.3} ms {:>10.3} ms {:>9.2}×",
        first * 1e3,
        second * 1e3,
        second / first
    );
}

fn main() {
    let (few, many) = (perforated(200), perforated(2000));
    report(
        "200 and 2,000 openings",
        race([&mut || drop(black_box(few.build())), &mut || {
            drop(black_box(many.build()))
        }]),
    );
    let (few, many) = (vault(100), vault(1000));
    report(
        "100 and 1,000 clips",
        race([&mut || drop(black_box(few.build())), &mut || {
            drop(black_box(many.build()))
        }]),
    );
    let [few, many] = [200, 2000].map(|tees| Building::new(comb(tees)).with_auto_joins());
    report(
        "200 and 2,000 tees on one wall",
        build_times([(&few, 1), (&many, 1)]),
    );
    let [few, many] = [10_000, 100_000].map(|walls| Building::new(rooms(walls, true)));
    report(
        "10,000 and 100,000 walls",
        build_times([(&few, 1), (&many, 1)]),
    );
    report(
        "100,000 walls on two threads and on one",
        build_times([(&many, 2), (&many, 1)]),
    );
    let (few, many) = (few.with_auto_joins(), many.with_auto_joins());
    report(
        "10,000 and 100,000 joined walls",
        build_times([(&few, 1), (&many, 1)]),
    );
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
    let mut versions = [wall.clone().with_layers(cavity().centered()), wall]
        .into_iter()
        .cycle();
    let mut model = few.build(&Options::default());
    let [edit] = race([&mut || assert_eq!(model.set_walls(versions.next()).len(), 3)]);
    report(
        "one edit and the full build of 10,000 joined walls",
        [edit, full],
    );

    let follow = |(index, wall): (usize, Wall)| wall.with_top((index < 100).then_some("roof"));
    let [terrace, town] = [100, 10_000].map(|count| {
        let walls = rooms(count, true).into_iter().enumerate().map(follow);
        Building::new(walls)
            .with_auto_joins()
            .with_surface("roof", roof(100, 4.0))
    });
    let (mut model, mut ridge) = (town.build(&Options::default()), 4.0);
    let times = race([
        &mut || {
            draw(
                &terrace.clone().build(&Options::default()),
                terrace.walls().iter().map(Wall::id),
            )
        },
        &mut || {
            ridge = 9.0 - ridge;
            let changed = model.set_surface("roof", roof(100, ridge));
            assert_eq!(changed.len(), 100);
            draw(&model, changed.iter().map(String::as_str));
        },
    ]);
    report(
        "100 walls built and drawn, and a roof moved over them",
        times,
    );
}

fn draw<'a>(model: &Model, ids: impl Iterator<Item = &'a str>) {
    for (_, built) in ids.filter_map(|id| model.wall(id)) {
        built
            .solids()
            .iter()
            .for_each(|solid| drop(black_box(built.render_mesh(solid))));
    }
}
