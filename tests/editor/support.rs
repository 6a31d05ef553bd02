use fastrand::Rng;
use wythe::{
    Axis, Building, BuiltWall, Layer, LayerSetUsage, Model, Options, Status, Surface, Wall,
};

/// 0.2 thick about its axis, and 3 high.
pub fn wall(id: &str, start: [f64; 2], end: [f64; 2]) -> Wall {
    Wall::new(
        id,
        Axis::line(start, end),
        LayerSetUsage::new([Layer::new("Block", 0.2)]).centered(),
        3.0,
    )
}

/// Four walls whose axes are 4 by 3.
pub fn room() -> Building {
    let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0], [0.0, 0.0]];
    let sides = ["south", "east", "north", "west"]
        .into_iter()
        .zip(corners.windows(2));
    Building::new(sides.map(|(id, ends)| wall(id, ends[0], ends[1]))).with_auto_joins()
}

pub fn build(building: Building) -> Model {
    building.build(&Options::default())
}

/// A face over each ring in plan, at the heights that `z` gives.
pub fn sheet<R: AsRef<[[f64; 2]]>>(
    z: impl Fn(f64, f64) -> f64,
    rings: impl IntoIterator<Item = R>,
) -> Surface {
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    for ring in rings {
        let first = points.len() as u32;
        points.extend(ring.as_ref().iter().map(|&[x, y]| [x, y, z(x, y)]));
        faces.push(first..points.len() as u32);
    }
    Surface::new(points, faces).unwrap()
}

pub fn rectangle([x0, x1]: [f64; 2], [y0, y1]: [f64; 2]) -> [[f64; 2]; 4] {
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

/// One face over all that the tests build.
pub fn plane(z: impl Fn(f64, f64) -> f64) -> Surface {
    sheet(z, [rectangle([-20.0, 20.0], [-20.0, 20.0])])
}

#[track_caller]
pub fn sound<'a>(model: &'a Model, id: &str) -> &'a BuiltWall {
    let (_, built) = model.wall(id).unwrap();
    assert_eq!(built.status(), Status::Ok, "{id}: {:?}", built.warnings());
    built
        .solids()
        .iter()
        .for_each(|solid| assert_eq!(solid.mesh().check(), Ok(()), "{id}"));
    built
}

#[track_caller]
pub fn assert_volume(model: &Model, id: &str, expected: f64) {
    let volume = sound(model, id).volume();
    assert!(
        (volume - expected).abs() < 1e-9,
        "{id} has {volume}, and not {expected}"
    );
}

/// Each wall's id, status, warnings and meshes, the last as bits.
pub fn contents(model: &Model) -> Vec<impl PartialEq + std::fmt::Debug + use<>> {
    let meshes = |built: &BuiltWall| -> Vec<(Vec<u64>, Vec<[u32; 3]>)> {
        let bits = |mesh: &wythe::Mesh| {
            mesh.vertices()
                .as_flattened()
                .iter()
                .map(|c| c.to_bits())
                .collect()
        };
        built
            .solids()
            .iter()
            .map(|solid| (bits(solid.mesh()), solid.mesh().triangles().to_vec()))
            .collect()
    };
    model
        .walls()
        .map(|(wall, it)| {
            (
                wall.id().to_owned(),
                it.status(),
                it.warnings().to_vec(),
                meshes(it),
            )
        })
        .collect()
}

pub fn reopened(model: &Model) -> Model {
    wythe::document::read(model.to_document().unwrap().as_bytes())
        .unwrap()
        .build(model.options())
}

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

/// Runs a property on every seed. `WYTHE_ROUNDS=100` runs a hundred times as many.
#[track_caller]
pub fn for_seeds(count: u64, property: impl Fn(&mut Rng) -> Result<(), String>) {
    let count = count * std::env::var("WYTHE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let run = |seed| {
        property(&mut Rng::with_seed(seed))
            .err()
            .map(|why| format!("seed {seed}: {why}"))
    };
    let failures: Vec<_> = (0..count).filter_map(run).collect();
    assert!(
        failures.is_empty(),
        "{} failed:\n{}",
        failures.len(),
        failures[..failures.len().min(12)].join("\n")
    );
}
