//! One building's row of the table.

use std::collections::BTreeMap;
use std::hint::black_box;

use wythe::{Building, Model, Options};

use crate::floor::floor;
use crate::support;

pub const HEADING: &str = "building                 walls  µs a wall  over floor  measuring  paths";

/// Prints the row, and gives the time over that of the floor.
pub fn time(name: &str, building: &Building) -> f64 {
    let options = Options::default();
    let model = building.clone().build(&options);
    let sizes = mesh_sizes(&model);

    // A build uses its building up, so the time to copy one is taken off.
    let [with_copy, copy, floor, measuring] = support::race([
        &mut || drop(black_box(building.clone().build(&options))),
        &mut || drop(black_box(building.clone())),
        &mut || drop(black_box(floor(black_box(&sizes)))),
        &mut || measure(&model),
    ]);
    let seconds = with_copy - copy;

    let walls = building.walls().len();
    let each = seconds * 1e6 / walls as f64;
    let over = seconds / floor;
    let measuring = measuring / seconds;
    println!(
        "{name:<24} {walls:>5} {each:>10.1} {over:>10.0}× {measuring:>9.2}×  {}",
        path_shares(&model)
    );
    over
}

/// All quantities of every wall, with its layers and openings.
fn measure(model: &Model) {
    for (wall, _) in model.walls() {
        black_box(model.quantities(wall.id()));
    }
}

/// How many vertices and triangles each solid has.
fn mesh_sizes(model: &Model) -> Vec<[usize; 2]> {
    let solids = model.walls().flat_map(|(_, built)| built.solids());
    solids
        .map(|solid| solid.mesh())
        .map(|mesh| [mesh.vertices().len(), mesh.triangles().len()])
        .collect()
}

fn path_shares(model: &Model) -> String {
    let mut counts = BTreeMap::<&str, usize>::new();
    for (_, built) in model.walls() {
        *counts.entry(built.path_name()).or_default() += 1;
    }

    let total: usize = counts.values().sum();
    let share = |(path, count): (&str, usize)| format!("{path} {} %", 100 * count / total);
    counts.into_iter().map(share).collect::<Vec<_>>().join(", ")
}
