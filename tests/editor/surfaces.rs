//! Walls that follow a roof or the ground.

use std::f64::consts::PI;

use fastrand::Rng;
use wythe::{Axis, Building, Frame, Layer, Model, Opening, Status, Surface, Wall};

use crate::support::*;

fn under(surface: Surface, wall: Wall) -> Model {
    build(Building::new([wall]).with_surface("s", surface))
}

/// From x = 0 to 4, with its top at the surface.
fn straight() -> Wall {
    wall("w", [0.0, 0.0], [4.0, 0.0]).with_top("s")
}

#[test]
fn a_wall_grows_or_shrinks_to_the_surface() {
    let strip = |xs| rectangle(xs, [-1.0, 1.0]);
    let gable = || {
        sheet(
            |x, _| 5.0 - (x - 1.0).abs(),
            [[-1.0, 1.0], [1.0, 5.0]].map(strip),
        )
    };
    let floors = [-1.0, -0.5, 3.5, 4.0].map(|z| strip([-1.0, 5.0]).map(|[x, y]| [x, y, z]));
    let storeys = || Surface::new(floors.concat(), [0..4, 4..8, 8..12, 12..16]).unwrap();
    let window = Opening::rectangle(2.0, 1.0, 0.0, 1.0);
    for (surface, wall, area) in [
        (gable(), straight(), 15.0),
        (
            gable(),
            straight().with_opening(Opening::rectangle(1.0, 1.0, 3.2, 1.0)),
            14.0,
        ),
        (sheet(|_, _| 1.0, [strip([3.0, 9.0])]), straight(), 10.0),
        (
            sheet(|y, _| 6.0 - y, [rectangle([0.0, 4.0], [-0.1, 0.1])]),
            straight(),
            16.0,
        ),
        (storeys(), straight(), 14.0),
        (
            storeys(),
            straight().with_bottom("s").with_opening(window),
            15.0,
        ),
        (
            plane(|x, _| 1.0 - x),
            straight().with_top(None).with_bottom("s"),
            16.0,
        ),
        (
            plane(|x, _| x),
            straight().with_placement(Frame::at([2.0, 0.0, 1.0])),
            12.0,
        ),
    ] {
        let model = under(surface, wall);
        assert_volume(&model, "w", 0.2 * area);
        assert_eq!(sound(&model, "w").warnings(), [""; 0]);
    }
}

#[test]
fn a_tower_follows_a_slope() {
    let tower = Wall::new(
        "w",
        Axis::arc([2.0, 0.0], [-2.0, 0.0], [2.0, 0.0]),
        [Layer::new("Stone", 0.5)],
        3.0,
    );
    let model = under(plane(|x, y| 5.0 + x / 2.0 + y / 3.0), tower.with_top("s"));
    assert!((sound(&model, "w").volume() / (5.0 * PI * (4.0 - 2.25)) - 1.0).abs() < 1e-3);
}

#[test]
fn joined_walls_fill_a_hipped_roof_with_a_few_faces() {
    let hips = [
        &[[-1.0, -1.0], [5.0, -1.0], [2.5, 1.5], [1.5, 1.5]][..],
        &[[5.0, -1.0], [5.0, 4.0], [2.5, 1.5]],
        &[[5.0, 4.0], [-1.0, 4.0], [1.5, 1.5], [2.5, 1.5]],
        &[[-1.0, 4.0], [-1.0, -1.0], [1.5, 1.5]],
    ];
    let roof = sheet(|x, y| 4.0 + x.min(y).min(4.0 - x).min(3.0 - y), hips);
    let walls: Vec<Wall> = room()
        .walls()
        .iter()
        .map(|wall| wall.clone().with_top("s"))
        .collect();
    let model = build(room().with_walls(walls).with_surface("s", roof));
    for (id, length) in [("south", 4.0), ("east", 3.0), ("north", 4.0), ("west", 3.0)] {
        // At t inside the axis, a wall is length - 2t long and 4 + t high.
        assert_volume(&model, id, 0.8 * length - 4.0 * 0.001 / 3.0);
        assert_eq!(sound(&model, id).solids()[0].mesh().triangles().len(), 12);
    }
}

#[test]
fn a_finely_meshed_plane_gives_a_plain_wall() {
    let cell = |index: u32| {
        [index / 60, index % 60].map(|at| [0.0, 0.1].map(|side| f64::from(at) / 10.0 - 1.0 + side))
    };
    let model = under(
        sheet(
            |x, _| 2.0 + x / 4.0,
            (0..3600).map(cell).map(|[xs, ys]| rectangle(xs, ys)),
        ),
        straight(),
    );
    assert_volume(&model, "w", 2.0);
    assert_eq!(sound(&model, "w").solids()[0].mesh().triangles().len(), 12);
}

#[test]
fn moving_a_surface_rebuilds_only_its_followers() {
    let walls = [straight(), wall("shed", [0.0, 9.0], [4.0, 9.0])];
    let mut model = build(
        Building::new(walls)
            .with_auto_joins()
            .with_surface("s", plane(|_, _| 4.0)),
    );
    assert_eq!(model.set_surface("s", plane(|_, _| 5.0)), ["w"]);
    assert_volume(&model, "w", 4.0);
    assert_eq!(model.describe("w"), Some(straight()));
    assert_eq!(model.quantities("w").unwrap().height, Some(5.0));
    assert_eq!(model.undo().unwrap(), ["w"]);
    assert_volume(&model, "w", 3.2);
}

#[test]
fn a_surface_that_is_missing_or_elsewhere_is_named() {
    let model = under(
        sheet(|_, _| 2.0, [rectangle([7.0, 9.0], [-1.0, 1.0])]),
        straight(),
    );
    assert_volume(&model, "w", 2.4);
    assert!(
        sound(&model, "w").warnings()[0].contains(r#"the surface "s" covers none of the wall"#)
    );

    let mut model = build(Building::new([straight()]));
    let (_, built) = model.wall("w").unwrap();
    assert_eq!(
        (built.status(), built.error().unwrap().field()),
        (Status::Failed, Some("top"))
    );
    assert_eq!(model.set_surface("s", plane(|_, _| 2.0)), ["w"]);
    assert_volume(&model, "w", 1.6);
}

/// Triangles over a grid of 2 m, with heights within 1 m of `level`.
fn hills(rng: &mut Rng, level: f64) -> Surface {
    let point = |at: u32| {
        [
            f64::from(at % 7) * 2.0 - 4.0,
            f64::from(at / 7) * 2.0 - 4.0,
            level + between(rng, -1.0, 1.0),
        ]
    };
    let cells = (0..42).filter(|at| at % 7 < 6);
    Surface::new(
        (0..49).map(point),
        cells.flat_map(|at| [[at, at + 1, at + 8], [at, at + 7, at + 8]]),
    )
    .unwrap()
}

/// The height of [`hills`] over a point.
fn height_at(hills: &Surface, [x, y]: [f64; 2]) -> f64 {
    let [u, v] = [x, y].map(|c| (c + 4.0) / 2.0);
    let z = |step: usize| hills.points()[v as usize * 7 + u as usize + step][2];
    let (far, near, side) = if u.fract() > v.fract() {
        (u.fract(), v.fract(), 1)
    } else {
        (v.fract(), u.fract(), 7)
    };
    z(0) * (1.0 - far) + z(side) * (far - near) + z(8) * near
}

#[test]
fn joined_walls_meet_hills_everywhere() {
    for_seeds(40, |rng| {
        let shake = if rng.bool() { 0.0 } else { 0.7 };
        let corners = rectangle([0.0, 4.0], [0.0, 4.0])
            .map(|corner| corner.map(|c| c + between(rng, -shake, shake)));
        let middle =
            |side: usize| [0, 1].map(|at| (corners[side][at] + corners[side + 1][at]) / 2.0);
        let mut walls = Vec::from_iter(
            (0..4).map(|at| wall(&format!("w{at}"), corners[at], corners[(at + 1) % 4])),
        );
        walls[1] = walls[1].clone().with_axis(Axis::arc(
            corners[1],
            [middle(1)[0] + 0.8, middle(1)[1]],
            corners[2],
        ));
        walls.push(wall("tee", middle(0), middle(2)));
        let (roof, ground) = (hills(rng, 4.0), hills(rng, -0.5));
        let building = Building::new(
            walls
                .into_iter()
                .map(|wall| wall.with_top("roof").with_bottom("ground")),
        );
        let model = build(
            building
                .with_auto_joins()
                .with_surface("roof", roof.clone())
                .with_surface("ground", ground.clone()),
        );
        if let Some((wall, built)) = model.walls().find(|(_, it)| it.status() != Status::Ok) {
            return Err(format!("{}: {:?}", wall.id(), built.warnings()));
        }
        model
            .walls()
            .flat_map(|(_, it)| it.solids())
            .try_for_each(|it| it.mesh().check())
            .map_err(|it| it.to_string())?;
        let along = |from: [f64; 2], to: [f64; 2], share: f64| {
            [0, 1].map(|at| from[at] + (to[at] - from[at]) * share)
        };
        let runs = [
            (corners[0], corners[1]),
            (corners[2], corners[3]),
            (corners[3], corners[0]),
            (middle(0), middle(2)),
        ];
        for (from, to) in runs.repeat(10) {
            let share = [0.0, 1.0, rng.f64()][rng.usize(..3)];
            let [x, y] = along(from, to, share).map(|c| c + between(rng, -0.06, 0.06));
            for (surface, up) in [(&roof, 1.0), (&ground, -1.0)] {
                let met = model
                    .pick([x, y, 20.0 * up], [0.0, 0.0, -up])
                    .map(|hit| hit.point[2]);
                if met.is_none_or(|z| (z - height_at(surface, [x, y])).abs() > 1e-4) {
                    return Err(format!(
                        "at {x}, {y} a wall ends at {met:?}, not {}",
                        height_at(surface, [x, y])
                    ));
                }
            }
        }
        Ok(())
    });
}
