//! What a modelling app does while its user drags a roof: `cargo run --release --example drag_roof`.
//!
//! Every frame it clips the walls of a terrace of houses to the new roof, rebuilds them, and picks what is under
//! the pointer.

use std::time::Instant;

use wythe::{Axis, Building, Clip, Layer, LayerSetUsage, Opening, Options, Wall};

const HOUSES: u32 = 250;
const FRAMES: u32 = 120;
const DEPTH: f64 = 8.0;

fn house(number: u32, layers: &LayerSetUsage) -> impl Iterator<Item = Wall> {
    let x = 7.0 * f64::from(number);
    let corners = [[x, 0.0], [x + 6.0, 0.0], [x + 6.0, DEPTH], [x, DEPTH]];
    (0..4).map(move |side| {
        let axis = Axis::line(corners[side], corners[(side + 1) % 4]);
        Wall::new(format!("{number}/{side}"), axis, layers.clone(), 9.0)
            .with_opening(Opening::rectangle(3.0, 1.2, 0.9, 1.4))
    })
}

fn roof(pitch: f64) -> [Clip; 2] {
    [Clip::plane([0.0, 0.0, 3.0], [0.0, -pitch, 1.0]), Clip::plane([0.0, DEPTH, 3.0], [0.0, pitch, 1.0])]
}

fn main() {
    let layers = LayerSetUsage::new([Layer::new("Brick", 0.1), Layer::new("Wool", 0.12), Layer::new("Block", 0.14)]);
    let walls: Vec<Wall> = (0..HOUSES).flat_map(|number| house(number, &layers)).collect();
    let mut model = Building::new(walls.clone()).with_auto_joins().build(&Options::default());

    let start = Instant::now();
    for frame in 0..FRAMES {
        let pitch = 0.2 + f64::from(frame) / f64::from(FRAMES);
        let rebuilt = model.set_walls(walls.iter().map(|wall| wall.clone().with_clips(roof(pitch))));
        let under_pointer = model.pick([0.15, 3.0, 20.0], [0.0, 0.0, -1.0]);
        if let Some(hit) = under_pointer.filter(|_| frame % 30 == 0) {
            let (wall, layer, height) = (hit.wall.id(), hit.solid.layer(), hit.point[2]);
            println!(
                "frame {frame}: {} walls rebuilt; {:?} of wall {wall}, layer {layer:?}, {height:.2} m up",
                rebuilt.len(),
                hit.role
            );
        }
    }
    println!("{:.2} ms per frame for {} walls", start.elapsed().as_secs_f64() * 1e3 / f64::from(FRAMES), walls.len());
}
