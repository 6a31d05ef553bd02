use nalgebra::{Matrix3, Vector3};
use wythe::{
    Axis, BuiltWall, Clip, Frame, Layer, LayerSetUsage, Mesh, Opening, Profile, Shape, Status, Wall,
};

pub fn layers(thicknesses: &[f64]) -> LayerSetUsage {
    LayerSetUsage::new(
        thicknesses
            .iter()
            .enumerate()
            .map(|(index, &thickness)| Layer::new(format!("m{index}"), thickness)),
    )
}

/// 4 long and 3 high, along x from the origin.
pub fn wall(thicknesses: &[f64]) -> Wall {
    Wall::new(
        "w",
        Axis::line([0.0, 0.0], [4.0, 0.0]),
        layers(thicknesses),
        3.0,
    )
}

pub fn hole(x: [f64; 2], z: [f64; 2]) -> Opening {
    Opening::rectangle((x[0] + x[1]) / 2.0, x[1] - x[0], z[0], z[1] - z[0])
}

pub fn block(x: [f64; 2], y: [f64; 2], z: [f64; 2]) -> Shape {
    Shape::extrusion(
        Profile::rectangle([x[0], y[0]], [x[1], y[1]]),
        Frame::at([0.0, 0.0, z[0]]),
        z[1] - z[0],
    )
}

/// A profile in x and z, from y = 0.2 to y = 0.
pub fn through(profile: Profile) -> Shape {
    Shape::extrusion(
        profile,
        Frame::new([0.0, 0.2, 0.0], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]),
        0.2,
    )
}

pub fn above(z: f64, slope: f64) -> Clip {
    Clip::plane([0.0, 0.0, z], [-slope, 0.0, 1.0])
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, slack: f64) {
    assert!(
        (got - expected).abs() <= slack,
        "got {got}, expected {expected}"
    );
}

/// Why the wall is not `Ok` with sound solids.
pub fn fault(built: &BuiltWall) -> Option<String> {
    let defect = built
        .solids()
        .iter()
        .find_map(|solid| solid.mesh().check().err());
    defect
        .map(|defect| defect.to_string())
        .or((built.status() != Status::Ok).then(|| format!("{:?}", built.warnings())))
}

#[track_caller]
pub fn sound(wall: &Wall) -> BuiltWall {
    let built = wall.build().unwrap();
    assert_eq!(fault(&built), None);
    built
}

pub fn area(built: &BuiltWall) -> f64 {
    built.solids().iter().map(|solid| solid.mesh().area()).sum()
}

#[track_caller]
pub fn assert_volumes(built: &BuiltWall, expected: &[f64], slack: f64) {
    assert_eq!(built.solids().len(), expected.len());
    built
        .solids()
        .iter()
        .zip(expected)
        .for_each(|(solid, &volume)| assert_near(solid.mesh().volume(), volume, slack));
}

pub fn corners(mesh: &Mesh) -> impl Iterator<Item = [Vector3<f64>; 3]> {
    mesh.triangles()
        .iter()
        .map(|triangle| triangle.map(|vertex| Vector3::from(mesh.vertices()[vertex as usize])))
}

/// How many vertices lie within a flat face or along a straight edge.
pub fn needless_vertices(mesh: &Mesh) -> usize {
    let mut spreads = vec![Matrix3::zeros(); mesh.vertices().len()];
    for (triangle, [a, b, c]) in mesh.triangles().iter().zip(corners(mesh)) {
        let normal = (b - a).cross(&(c - a)).normalize();
        triangle
            .iter()
            .for_each(|&vertex| spreads[vertex as usize] += normal * normal.transpose());
    }
    spreads
        .iter()
        .filter(|spread| spread.symmetric_eigenvalues().min() < 1e-12)
        .count()
}

/// Whether a point is inside, by the solid angle that the triangles span.
pub fn contains(mesh: &Mesh, point: [f64; 3]) -> bool {
    let half_angles = corners(mesh).map(|corners| {
        let [a, b, c] = corners.map(|corner| (corner - Vector3::from(point)).normalize());
        a.dot(&b.cross(&c))
            .atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    });
    half_angles.sum::<f64>() > std::f64::consts::PI
}

/// The seeds for a property test. `WYTHE_ROUNDS=100` runs a hundred times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let number = |name| {
        std::env::var(name)
            .ok()
            .map(|text| text.parse::<u64>().unwrap())
    };
    number("WYTHE_SEED").map_or(0..count * number("WYTHE_ROUNDS").unwrap_or(1), |seed| {
        seed..seed + 1
    })
}

/// Runs a property on every seed, and reports all that break it.
#[track_caller]
pub fn for_seeds(count: u64, property: impl Fn(&mut fastrand::Rng) -> Option<String>) {
    for_seeds_and(count, &[], property);
}

/// As [`for_seeds`], and for some that are known to give rare cases.
#[track_caller]
pub fn for_seeds_and(
    count: u64,
    rare: &[u64],
    property: impl Fn(&mut fastrand::Rng) -> Option<String>,
) {
    let run = |seed| {
        property(&mut fastrand::Rng::with_seed(seed)).map(|why| format!("seed {seed}: {why}"))
    };
    let failures: Vec<_> = seeds(count)
        .chain(rare.iter().copied())
        .filter_map(run)
        .collect();
    assert!(
        failures.is_empty(),
        "{} failed:\n{}",
        failures.len(),
        failures[..failures.len().min(12)].join("\n")
    );
}
