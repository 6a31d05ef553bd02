//! The walls that are timed.

use wythe::{Axis, Clip, Layer, LayerSetUsage, Opening, Surface, Wall};

pub fn cavity() -> LayerSetUsage {
    let layers = [(0.015, 10), (0.2, 90), (0.12, 30), (0.105, 60)];
    LayerSetUsage::new(
        layers
            .map(|(thickness, priority)| Layer::new("material", thickness).with_priority(priority)),
    )
}

/// Rooms of four walls that meet in corners.
pub fn rooms(walls: usize, has_windows: bool) -> Vec<Wall> {
    let (usage, corners) = (cavity(), [[0.0, 0.0], [5.0, 0.0], [5.0, 4.0], [0.0, 4.0]]);
    let wall = |index: usize| {
        let shift = [index / 4 % 100, index / 400].map(|cell| 7.0 * cell as f64);
        let [start, end] = [index, index + 1]
            .map(|corner| [0, 1].map(|axis| corners[corner % 4][axis] + shift[axis]));
        let window = has_windows.then(|| Opening::rectangle(2.0, 1.2, 0.9, 1.4));
        Wall::new(
            format!("w{index}"),
            Axis::line(start, end),
            usage.clone(),
            3.0,
        )
        .with_openings(window)
    };
    (0..walls).map(wall).collect()
}

/// Long walls, each with four that end on it and reach through its finish to its core.
pub fn combs(walls: usize) -> Vec<Wall> {
    let usage = cavity();
    let wall = |index: usize| {
        let ([x, y], tooth) = (
            [index / 5 % 100, index / 500].map(|cell| 12.0 * cell as f64),
            2.0 * (index % 5) as f64,
        );
        let axis = if tooth == 0.0 {
            Axis::line([x, y], [x + 10.0, y])
        } else {
            Axis::line([x + tooth, y], [x + tooth, y + 4.0])
        };
        Wall::new(format!("w{index}"), axis, usage.clone(), 3.0)
    };
    (0..walls).map(wall).collect()
}

/// Walls on the lines of a square grid, so that four end at each node.
pub fn grid(walls: usize) -> Vec<Wall> {
    let (usage, side) = (cavity(), (walls / 2).isqrt());
    let wall = |index: usize| {
        let [x, y] = [index / 2 % side, index / 2 / side].map(|cell| 4.0 * cell as f64);
        let end = [[x + 4.0, y], [x, y + 4.0]][index % 2];
        Wall::new(
            format!("w{index}"),
            Axis::line([x, y], end),
            usage.clone(),
            3.0,
        )
    };
    (0..walls).map(wall).collect()
}

/// Pairs of walls that cross in their middles.
pub fn crosses(walls: usize) -> Vec<Wall> {
    let usage = cavity();
    let wall = |index: usize| {
        let [x, y] = [index / 2 % 100, index / 200].map(|cell| 7.0 * cell as f64);
        let [dx, dy] = [[2.0, 0.0], [0.0, 2.0]][index % 2];
        Wall::new(
            format!("w{index}"),
            Axis::line([x - dx, y - dy], [x + dx, y + dy]),
            usage.clone(),
            3.0,
        )
    };
    (0..walls).map(wall).collect()
}

/// One wall with windows in columns of ten.
pub fn perforated(openings: u32) -> Wall {
    let opening = |index: u32| {
        Opening::rectangle(
            1.0 + f64::from(index / 10),
            0.6,
            0.3 + f64::from(index % 10),
            0.5,
        )
    };
    let axis = Axis::line([0.0, 0.0], [1.0 + f64::from(openings / 10), 0.0]);
    Wall::new("w", axis, cavity(), 10.5).with_openings((0..openings).map(opening))
}

/// One long wall, with this many that end on it.
pub fn comb(tees: u32) -> Vec<Wall> {
    let (usage, length) = (cavity(), 2.0 * f64::from(tees + 1));
    let tooth = |x: f64| {
        Wall::new(
            format!("t{x}"),
            Axis::line([x, 0.0], [x, 4.0]),
            usage.clone(),
            3.0,
        )
    };
    let host = Wall::new(
        "host",
        Axis::line([0.0, 0.0], [length, 0.0]),
        usage.clone(),
        3.0,
    );
    [host]
        .into_iter()
        .chain((1..=tees).map(|tee| tooth(2.0 * f64::from(tee))))
        .collect()
}

/// A wall under the tangents of a barrel vault, each of which leaves a face.
pub fn vault(planes: u32) -> Wall {
    let tangent = |index: u32| {
        let (sin, cos) =
            (std::f64::consts::PI * (f64::from(index) + 0.5) / f64::from(planes)).sin_cos();
        Clip::plane([30.0 + 29.0 * cos, 0.0, 2.0 + 29.0 * sin], [cos, 0.0, sin])
    };
    Wall::new("vault", Axis::line([0.0, 0.0], [60.0, 0.0]), cavity(), 32.0)
        .with_clips((0..planes).map(tangent))
}

/// A saddle roof over all the [`rooms`], with its ridge this high.
pub fn roof(walls: usize, ridge: f64) -> Surface {
    let rows = walls.div_ceil(400);
    let row = |row: usize| {
        [(-1.0, 3.0), (2.0, ridge), (5.0, 3.0)]
            .map(|(y, z)| [-1.0, 700.0].map(|x| [x, 7.0 * row as f64 + y, z]))
    };
    let faces = (0..rows as u32)
        .flat_map(|row| [0, 2].map(|slope| [0, 1, 3, 2].map(|corner| 6 * row + slope + corner)));
    Surface::new((0..rows).flat_map(row).flatten(), faces).expect("the faces are flat")
}
