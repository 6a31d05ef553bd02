use wythe::parry3d_f64::math::Vector;
use wythe::parry3d_f64::query::PointQuery;
use wythe::{Axis, Bounds, Building, Clip, FaceRole, Layer, Model, Opening, Options, Wall};

use crate::support::*;

/// A wall with a window, and a plain one 5 behind it.
fn two_walls() -> Model {
    let behind = Wall::new(
        "behind",
        Axis::line([0.0, 5.0], [4.0, 5.0]),
        layers(&[0.2]),
        3.0,
    );
    Building::new([
        wall(&[0.1, 0.1]).with_opening(hole([1.0, 2.0], [1.0, 2.0])),
        behind,
    ])
    .build(&Options::default())
}

#[test]
fn a_ray_picks_the_wall_the_layer_and_the_face() {
    let mut model = two_walls();
    let pick = |model: &Model, origin: [f64; 3], direction: [f64; 3]| {
        model.pick(origin, direction).map(|hit| {
            (
                hit.wall.id().to_owned(),
                hit.solid.layer(),
                hit.role,
                (hit.distance * 1e6).round() / 1e6,
            )
        })
    };
    assert_eq!(
        pick(&model, [3.0, -1.0, 1.0], [0.0, 2.0, 0.0]),
        Some(("w".into(), Some(0), FaceRole::Side, 1.0))
    );
    assert_eq!(
        pick(&model, [1.5, -1.0, 1.5], [0.0, 1.0, 0.0]),
        Some(("behind".into(), Some(0), FaceRole::Side, 6.0))
    );
    assert_eq!(
        pick(&model, [1.5, 0.15, 1.5], [0.0, 0.0, -1.0]),
        Some(("w".into(), Some(1), FaceRole::Reveal, 0.5))
    );
    assert_eq!(pick(&model, [3.0, -1.0, 1.0], [0.0; 3]), None);
    model.set_wall(wall(&[0.2]).with_height(0.5));
    assert_eq!(
        pick(&model, [3.0, -1.0, 1.0], [0.0, 1.0, 0.0]).unwrap().0,
        "behind"
    );
    model.remove_wall("behind");
    assert_eq!(pick(&model, [3.0, -1.0, 1.0], [0.0, 1.0, 0.0]), None);
}

#[test]
fn a_box_finds_the_walls_that_it_touches() {
    let model = two_walls();
    let ids = |a: [f64; 3], b: [f64; 3]| {
        model
            .walls_in(&Bounds::new(a, b))
            .iter()
            .map(|(wall, _)| wall.id())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        ids([f64::NEG_INFINITY; 3], [f64::INFINITY; 3]),
        ["w", "behind"]
    );
    assert_eq!(ids([1.2, -1.0, 1.2], [1.8, 6.0, 1.8]), ["behind"]);
    assert_eq!(ids([f64::NAN; 3], [3.0, 0.1, 1.0]), [""; 0]);
    assert_eq!(ids([3.0, 0.02, 1.0], [3.1, 0.04, 1.1]), ["w"]);
}

#[test]
fn parry_tells_the_inside_of_a_solid() {
    let trimesh = two_walls().wall("w").unwrap().1.solids()[0]
        .to_trimesh()
        .unwrap();
    assert!(trimesh.contains_local_point(Vector::new(3.0, 0.05, 1.5)));
    assert!(!trimesh.contains_local_point(Vector::new(1.5, 0.05, 1.5)));
}

#[test]
fn a_description_gives_back_what_it_was_given() {
    let layers = [
        Layer::new("Plaster", 0.02).wrapping(),
        Layer::new("Block", 0.2),
    ];
    let plain = Wall::new("w", Axis::line([0.0, 0.0], [4.0, 0.0]), layers, 3.0);
    assert_eq!(
        (plain.slant(), plain.material(), plain.clips().len()),
        (None, None, 0)
    );
    assert_eq!(
        plain
            .layers()
            .layers()
            .iter()
            .map(Layer::is_wrapping)
            .collect::<Vec<_>>(),
        [true, false]
    );
    let roof = Clip::plane([0.0, 0.0, 2.0], [0.0, 0.0, 1.0]);
    let openings = [
        hole([1.0, 2.0], [1.0, 2.0]).with_id("window"),
        hole([2.5, 3.0], [0.0, 2.0]),
    ];
    let full = plain
        .with_slant([0.0, 0.6, 0.8])
        .with_clip(roof)
        .with_openings(openings);
    assert_eq!(
        (full.slant(), full.clips().len()),
        (Some([0.0, 0.6, 0.8]), 1)
    );
    assert_eq!(
        full.openings().iter().map(Opening::id).collect::<Vec<_>>(),
        [Some("window"), None]
    );
}

#[test]
fn a_building_with_other_walls_still_joins_them() {
    let along = |id: &str, start, end| Wall::new(id, Axis::line(start, end), layers(&[0.2]), 3.0);
    let corner = [
        along("a", [0.0, 0.0], [4.0, 0.0]),
        along("b", [4.0, 0.0], [4.0, 4.0]),
    ];
    let model = Building::new([wall(&[0.1])])
        .with_auto_joins()
        .with_walls(corner)
        .build(&Options::default());
    let volume: f64 = model.walls().map(|(_, built)| built.volume()).sum();
    assert!((volume - 0.6 * 7.8).abs() < 1e-9, "{volume}");
}
