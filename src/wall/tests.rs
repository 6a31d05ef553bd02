//! Holds the fast paths to the general one, which only the crate can ask for.

use fastrand::Rng;

use crate::{Axis, BuiltWall, Clip, FaceRole, Layer, LayerSetUsage, Opening, Options, Wall};

fn random_wall(rng: &mut Rng) -> Wall {
    let mut between = |low: f64, high: f64| low + (high - low) * rng.f64();
    let (x, y, length) = (between(-50.0, 50.0), between(-50.0, 50.0), between(2.0, 8.0));
    let (sin, cos) = between(0.0, 6.3).sin_cos();
    let plan = |along: f64, left: f64| [x + along * cos - left * sin, y + along * sin + left * cos];
    let axis = match between(0.0, 1.0) < 0.3 {
        true => Axis::arc([x, y], plan(length / 2.0, between(-0.3, 0.3) * length), plan(length, 0.0)),
        false => Axis::line([x, y], plan(length, 0.0)),
    };
    let layers: Vec<_> = (0..between(1.0, 5.0) as usize).map(|_| Layer::new("m", between(0.01, 0.1))).collect();
    let mut wall = Wall::new("w", axis, LayerSetUsage::new(layers).with_offset(between(-0.2, 0.1)), 4.0);
    for _ in 0..between(0.0, 4.0) as usize {
        let (slope, skew) = (between(-0.5, 0.5), between(-0.4, 0.2).max(0.0));
        let [px, py] = plan(between(0.0, length), 0.0);
        wall = wall.with_clip(Clip::plane(
            [px, py, between(2.0, 4.0)],
            [slope * cos - skew * sin, slope * sin + skew * cos, 1.0],
        ));
    }
    for _ in 0..between(-2.0, 3.0) as usize {
        wall = wall.with_opening(Opening::rectangle(between(0.0, length), between(0.3, 1.5), between(-0.5, 2.0), 1.2));
    }
    wall
}

fn areas_by_role(built: &BuiltWall) -> Vec<f64> {
    let roles = [FaceRole::Side, FaceRole::Top, FaceRole::Bottom, FaceRole::End, FaceRole::Reveal];
    let area = |mesh: &crate::Mesh, role: FaceRole| -> f64 {
        let triangles = mesh.corners().zip(mesh.roles()).filter(|(_, other)| *other == role);
        triangles.map(|([a, b, c], _)| (b - a).cross(&(c - a)).norm() / 2.0).sum()
    };
    built.solids().iter().flat_map(|solid| roles.map(|role| area(solid.mesh(), role))).collect()
}

#[test]
fn fast_paths_equal_the_general_one() {
    for seed in 0..1500 {
        let wall = random_wall(&mut Rng::with_seed(seed));
        let fast = wall.build().unwrap();
        let general = wall.build_with(&Options { general_only: true, ..Options::default() }).unwrap();
        assert_eq!(fast.solids().len(), general.solids().len(), "seed {seed}");
        for (fast, general) in fast.solids().iter().zip(general.solids()) {
            assert_eq!(fast.mesh().check(), Ok(()), "seed {seed}");
            assert_eq!(fast.mesh().triangles().len(), general.mesh().triangles().len(), "seed {seed}");
            assert!((fast.mesh().volume() - general.mesh().volume()).abs() < 1e-6, "seed {seed}");
        }
        for (fast, general) in areas_by_role(&fast).into_iter().zip(areas_by_role(&general)) {
            assert!((fast - general).abs() < 1e-4, "seed {seed}: {fast} and {general}");
        }
    }
}
