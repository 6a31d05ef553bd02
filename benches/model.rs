//! The time per wall over a real model: `cargo bench --bench model -- model.ifc`.

use std::hint::black_box;
use std::time::Instant;

use wythe::{Building, Wall};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let named = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    let path = named.unwrap_or_else(|| "examples/house.json".to_owned());
    let building = Building::open(&path, &Default::default())?;
    let microseconds = |wall: &Wall| {
        let once = |_| {
            let start = Instant::now();
            drop(black_box(wall.build()));
            start.elapsed().as_secs_f64() * 1e6
        };
        (0..15).map(once).fold(f64::INFINITY, f64::min)
    };
    let mut times: Vec<(f64, &str)> = building
        .walls()
        .iter()
        .map(|wall| (microseconds(wall), wall.id()))
        .collect();
    times.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (slowest, id) = times.last().ok_or("the model has no walls")?;
    let (median, total) = (
        times[times.len() / 2].0,
        times.iter().map(|(time, _)| time).sum::<f64>(),
    );
    println!(
        "{path}: {} walls in {total:.0} µs; median {median:.2} µs, slowest {slowest:.1} µs ({id})",
        times.len()
    );
    Ok(())
}
