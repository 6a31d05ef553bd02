//! A cavity wall under a pitched roof, with a window: `cargo run --example gable`.

use wythe::{Axis, Clip, Layer, Opening, Wall, WallError};

fn main() -> Result<(), WallError> {
    let layers = [
        Layer::new("Brick", 0.1025),
        Layer::new("Air", 0.05).ventilated(),
        Layer::new("Block", 0.14),
    ];
    let gable = Wall::new("gable", Axis::line([0.0, 0.0], [6.0, 0.0]), layers, 5.0)
        .with_clip(Clip::plane([0.0, 0.0, 2.5], [-0.6, 0.0, 1.0]))
        .with_clip(Clip::plane([6.0, 0.0, 2.5], [0.6, 0.0, 1.0]))
        .with_opening(Opening::rectangle(3.0, 1.2, 0.9, 1.4));
    for solid in gable.build()?.solids() {
        let (name, mesh) = (
            solid.material().map_or("", |material| material.name()),
            solid.mesh(),
        );
        println!(
            "{name:<6} {:.3} m³ in {} triangles",
            mesh.volume(),
            mesh.triangles().len()
        );
    }
    Ok(())
}
