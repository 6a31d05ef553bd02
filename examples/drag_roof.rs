//! What a modelling app does while its user drags a roof: `cargo run --release --example drag_roof`.
//!
//! The walls of a terrace of houses follow one surface. Every frame it moves that, and picks what is under the pointer.

use std::time::Instant;

use wythe::{Axis, Building, Layer, LayerSetUsage, Opening, Options, Surface, SurfaceError, Wall};

const HOUSES: u32 = 250;
const FRAMES: u32 = 120;
const DEPTH: f64 = 8.0;

fn house(number: u32, layers: &LayerSetUsage) -> impl Iterator<Item = Wall> {
    let x = 7.0 * f64::from(number);
    let corners = [[x, 0.0], [x + 6.0, 0.0], [x + 6.0, DEPTH], [x, DEPTH]];
    (0..4).map(move |side| {
        let axis = Axis::line(corners[side], corners[(side + 1) % 4]);
        Wall::new(format!("{number}/{side}"), axis, layers.clone(), 3.0)
            .with_top("roof")
            .with_opening(Opening::rectangle(3.0, 1.2, 0.9, 1.4))
    })
}

fn roof(pitch: f64) -> Result<Surface, SurfaceError> {
    let section = [
        (-1.0, 3.0 - pitch),
        (DEPTH / 2.0, 3.0 + pitch * DEPTH / 2.0),
        (DEPTH + 1.0, 3.0 - pitch),
    ];
    let points = section
        .into_iter()
        .flat_map(|(y, z)| [-1.0, 7.0 * f64::from(HOUSES)].map(|x| [x, y, z]));
    Surface::new(points, [[0, 1, 3, 2], [2, 3, 5, 4]])
}

fn main() -> Result<(), SurfaceError> {
    let layers = LayerSetUsage::new([
        Layer::new("Brick", 0.1),
        Layer::new("Wool", 0.12),
        Layer::new("Block", 0.14),
    ]);
    let walls = (0..HOUSES).flat_map(|number| house(number, &layers));
    let mut model = Building::new(walls)
        .with_auto_joins()
        .with_surface("roof", roof(0.1)?)
        .build(&Options::default());

    let start = Instant::now();
    model.begin_group();
    for frame in 0..FRAMES {
        let pitch = 0.2 + f64::from(frame) / f64::from(FRAMES);
        let rebuilt = model.set_surface("roof", roof(pitch)?);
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
    model.end_group();
    println!(
        "{:.2} ms per frame",
        start.elapsed().as_secs_f64() * 1e3 / f64::from(FRAMES)
    );
    println!(
        "one undo takes the whole drag back, and rebuilds {} walls",
        model.undo().unwrap_or_default().len()
    );
    Ok(())
}
