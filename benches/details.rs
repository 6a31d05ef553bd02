//! Sweeps, paths and voids on one thread: their cost beside the floor, and how it grows with their number.

#[path = "support/floor.rs"]
mod floor;
#[path = "support/mod.rs"]
mod support;
#[path = "buildings/timing.rs"]
mod timing;

use std::hint::black_box;

use wythe::{
    Axis, Building, Frame, Layer, Options, PathPoint, Profile, Shape, Sweep, Wall, WallPath,
};

fn layers() -> [Layer; 2] {
    [Layer::new("Brick", 0.1), Layer::new("Block", 0.2)]
}

fn straight(length: f64, height: f64) -> Wall {
    Wall::new(
        "wall",
        Axis::line([0.0; 2], [length, 0.0]),
        layers(),
        height,
    )
}

/// Four walls with a plinth and a cornice.
fn dressed_room() -> Building {
    let plinth = Profile::polygon([
        [-0.05, 0.0],
        [0.1, 0.0],
        [0.1, 0.45],
        [0.0, 0.45],
        [-0.05, 0.4],
    ]);
    let cornice = Profile::polygon([[0.0, -0.2], [0.0, 0.0], [-0.15, 0.0]]);
    let sweeps = [
        Sweep::new(plinth, "Stone"),
        Sweep::new(cornice, "Stone").at_top(),
    ];

    let corners = [[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0], [0.0, 0.0]];
    let side = |(index, ends): (usize, &[[f64; 2]])| {
        Wall::new(
            index.to_string(),
            Axis::line(ends[0], ends[1]),
            layers(),
            3.0,
        )
        .with_sweeps(sweeps.clone())
    };
    Building::new(corners.windows(2).enumerate().map(side)).with_auto_joins()
}

fn along(points: impl Iterator<Item = PathPoint>) -> Building {
    Building::new([Wall::along("path", WallPath::new(points), layers(), 2.0)])
}

fn zigzag(segments: u32) -> Building {
    along((0..=segments).map(|it| PathPoint::line([2.0 * f64::from(it), f64::from(it % 2)])))
}

fn serpentine(curves: u32) -> Building {
    along((0..=curves).map(|it| {
        let x = 6.0 * f64::from(it);
        PathPoint::curve([x, 0.0], [[x + 2.0, 2.0], [x + 4.0, -2.0]])
    }))
}

fn banded(sweeps: u32) -> Building {
    let band = |it: u32| {
        let z = 0.2 * f64::from(it);
        Sweep::new(Profile::rectangle([-0.03, z], [0.03, z + 0.1]), "Stone")
    };
    let wall = straight(6.0, 0.2 * f64::from(sweeps));
    Building::new([wall.with_sweeps((0..sweeps).map(band))])
}

fn pocketed(voids: u32) -> Building {
    let pocket = Profile::rectangle([0.3, 0.15], [0.5, 1.0]);
    (0..voids).fold(
        Building::new([straight(f64::from(voids), 3.0)]),
        |building, it| {
            let frame = Frame::at([f64::from(it), 0.0, 2.5]);
            building.with_void(it.to_string(), Shape::extrusion(pocket.clone(), frame, 0.2))
        },
    )
}

fn growth(name: &str, make: fn(u32) -> Building, count: u32) {
    let [few, many] = [count, 10 * count].map(make);
    let build = |it: &Building| drop(black_box(it.clone().build(&Options::default())));
    let [few, many] = support::race([&mut || build(&few), &mut || build(&many)]);
    println!("ten times {count} {name}: {:.1}×", many / few);
}

fn main() -> Result<(), rayon::ThreadPoolBuildError> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    one_thread.install(|| {
        println!("{}", timing::HEADING);
        timing::time("plinth and cornice", &dressed_room());
        timing::time("path of 100 segments", &zigzag(100));
        timing::time("path of 3 curves", &serpentine(3));

        growth("segments", zigzag, 100);
        growth("sweeps", banded, 20);
        growth("voids", pocketed, 50);
    });
    Ok(())
}
