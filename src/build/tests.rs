//! Holds the fast paths to the general one, which only the crate can ask for.

use fastrand::Rng;

use crate::footprint::{Infill, Layout, Notch, Trim};
use crate::geometry::{Plane, Vec2, Vec3};
use crate::{
    Axis, BuiltWall, Clip, FaceRole, Layer, LayerSetUsage, Opening, Options, Profile, Shape, Status, Tolerance, Wall,
};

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

/// Strips that reach into the wall from its left, to a face between its layers, and may touch or overlap
/// each other and the start.
fn random_notches(rng: &mut Rng, wall: &Wall) -> Trim {
    let bands = Layout::new(wall, &Tolerance::default()).unwrap().bands;
    let (skew, first, width) = (rng.f64() - 0.5, [-0.15, 0.5][rng.usize(..2)], [0.1, 0.13][rng.usize(..2)]);
    let notch = |slot: u8| {
        let (x, depth) = (first + 0.1 * f64::from(slot), bands[rng.usize(..bands.len())].low);
        let outline =
            [(x, depth), (x + width, depth), (x + width, 1.0), (x, 1.0)].map(|(x, y)| Vec2::new(x + skew * y, y));
        rng.bool().then(|| Notch::taken(outline.into(), [0.0, 4.0]))
    };
    Trim { notches: (0..4).filter_map(notch).collect(), ..Trim::default() }
}

#[test]
fn fast_paths_equal_the_general_one() {
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let wall = random_wall(&mut rng);
        let trim = if seed % 3 == 0 { random_notches(&mut rng, &wall) } else { Trim::default() };
        let [fast, general] = [false, true].map(|general_only| {
            let mut built = BuiltWall::default();
            wall.build_trimmed(&Options { general_only, ..Options::default() }, &trim, &mut built);
            assert_eq!(built.status(), Status::Ok, "seed {seed}");
            built
        });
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

#[test]
fn a_notch_ends_at_its_planes_and_an_infill_goes_to_its_band() {
    let space = |[x0, x1, y0, y1]: [f64; 4]| {
        Notch::taken([(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|(x, y)| Vec2::new(x, y)).into(), [0.0, 3.0])
    };
    // It takes 0.2 m³ from the second band, under a slope from 1 m to 3 m.
    let slope = Plane::through(Vec3::new(1.0, 0.0, 1.0), Vec3::new(-2.0, 0.0, 1.0).normalize());
    let notches = vec![Notch { planes: vec![slope], ..space([1.0, 2.0, 0.2, 0.3]) }, space([3.0, 4.0, 0.2, 0.3])];
    // It reaches through the second notch and out of the wall, and the clip and the opening cut it.
    let trim =
        Trim { notches, infills: vec![Infill { band: 0, space: space([3.0, 3.5, 0.2, 0.5]) }], ..Trim::default() };
    let usage = LayerSetUsage::new([Layer::new("a", 0.2), Layer::new("b", 0.1)]);
    let wall = Wall::new("w", Axis::line([0.0, 0.0], [5.0, 0.0]), usage, 3.5)
        .with_clip(Clip::plane([0.0, 0.0, 3.0], [0.0, 0.0, 1.0]))
        .with_opening(Opening::rectangle(3.25, 0.1, 1.0, 1.0));
    let plinth =
        Shape::extrusion(Profile::polygon([[0.0, -0.1], [1.0, -0.1], [1.0, 0.0], [0.0, 0.0]]), Default::default(), 1.0);
    for (wall, added) in [(wall.clone(), 0.0), (wall.with_projection(plinth), 0.1)] {
        let layers = [3.0 + 0.45 - 0.05 + added, 1.5 - 0.2 - 0.3];
        for (options, volumes) in [(Options::default(), &layers[..]), (Options::default().whole(), &[4.4 + added])] {
            let mut built = BuiltWall::default();
            wall.build_trimmed(&options, &trim, &mut built);
            assert_eq!((built.status(), built.solids().len()), (Status::Ok, volumes.len()));
            for (solid, volume) in built.solids().iter().zip(volumes) {
                assert_eq!(solid.mesh().check(), Ok(()));
                assert!((solid.mesh().volume() - volume).abs() < 1e-9, "{} is not {volume}", solid.mesh().volume());
            }
        }
    }
}
