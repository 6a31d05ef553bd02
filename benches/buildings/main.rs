//! Whole buildings, from their description to their model on one thread, beside the floor.
//! `measuring` is the time for the quantities of all walls, over that of the build.
//!
//! `cargo bench --bench buildings -- FILE ...` times those files instead. `rebuild:FILE` builds one from its axes.

#[path = "../support/floor.rs"]
mod floor;
// The property tests use the rest.
#[allow(dead_code)]
mod houses;
#[path = "../support/mod.rs"]
mod support;
mod timing;

use fastrand::Rng;
use rayon::ThreadPoolBuilder;
use wythe::Building;
use wythe::ifc::ReadOptions;

use crate::houses::{Drawing, House, KINDS, Kind};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn street(kind: Kind) -> Building {
    const HOUSES: u32 = 8;
    let mut rng = Rng::with_seed(1);
    (0..HOUSES).fold(Building::new([]).with_auto_joins(), |street, number| {
        let drawing = Drawing {
            origin: [40.0 * f64::from(number), 0.0],
            angle: rng.f64(),
            ..Drawing::default()
        };
        House::new(kind, &mut rng).add_to(street, &format!("house{number}"), &drawing)
    })
}

fn open(argument: &str) -> Outcome<(String, Building)> {
    let building = match argument.strip_prefix("rebuild:") {
        Some(path) => Building::open(path, &ReadOptions::default().rebuild())?,
        None => Building::open(argument, &ReadOptions::default())?,
    };
    let name = argument.rsplit('/').next().unwrap_or(argument);
    Ok((name.to_owned(), building))
}

fn main() -> Outcome<()> {
    let mut buildings = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .map(|argument| open(&argument))
        .collect::<Outcome<Vec<_>>>()?;
    if buildings.is_empty() {
        buildings.push(open("examples/house.json")?);
        buildings.extend(KINDS.map(|kind| (format!("{kind:?}").to_lowercase(), street(kind))));
    }

    println!("{}", timing::HEADING);
    let one_thread = ThreadPoolBuilder::new().num_threads(1).build()?;
    let logarithms: f64 = buildings
        .iter()
        .map(|(name, building)| one_thread.install(|| timing::time(name, building)).ln())
        .sum();
    let mean = (logarithms / buildings.len() as f64).exp();
    println!("geometric mean: {mean:.0}× the floor");
    Ok(())
}
