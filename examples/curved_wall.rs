//! A half-round wall with a porthole, at three levels of detail: `cargo run --example curved_wall`.

use wythe::{Axis, Frame, Layer, Opening, Options, Profile, Shape, Tolerance, Wall, WallError};

fn main() -> Result<(), WallError> {
    let axis = Axis::arc([3.0, 0.0], [0.0, 3.0], [-3.0, 0.0]);
    let facing_north = Frame::new([0.0, 2.0, 1.5], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    let porthole = Shape::extrusion(Profile::circle([0.0, 0.0], 0.5), facing_north, 2.0);
    let layers = [Layer::new("Concrete", 0.2), Layer::new("Plaster", 0.015)];
    let apse = Wall::new("apse", axis, layers, 3.0).with_opening(Opening::shape(porthole));

    for (index, plan) in apse.footprint()?.iter().flatten().enumerate() {
        println!("layer {index} covers {:.4} m² in plan", plan.area());
    }
    for chord in [0.01, 0.001, 0.0001] {
        let built = apse.build_with(
            &Options::default().with_tolerance(Tolerance::default().with_chord(chord)),
        )?;
        let triangles: usize = built
            .solids()
            .iter()
            .map(|solid| solid.mesh().triangles().len())
            .sum();
        println!(
            "within {chord} m of the arcs: {:.4} m³ in {triangles} triangles",
            built.volume()
        );
    }
    Ok(())
}
