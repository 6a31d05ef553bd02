//! The areas that walls enclose.

use wythe::{Axis, Building, Layer, LayerSetUsage, Model, Opening, Options, Side, Wall};

use crate::random::between;
use crate::support::{assert_near, for_seeds};

/// 0.2 thick about its axis.
fn wall(id: impl Into<String>, start: [f64; 2], end: [f64; 2]) -> Wall {
    let usage = LayerSetUsage::new([Layer::new("Block", 0.2)]).centered();
    Wall::new(id, Axis::line(start, end), usage, 3.0)
}

fn square(name: &str, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Vec<Wall> {
    let corners = [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]];
    let sides = corners.windows(2).enumerate();
    let side =
        |(index, ends): (usize, &[[f64; 2]])| wall(format!("{name}{index}"), ends[0], ends[1]);
    sides.map(side).collect()
}

fn joined(walls: Vec<Wall>) -> Model {
    let building = Building::new(walls).with_auto_joins();
    building.build(&Options::default())
}

#[test]
fn a_door_does_not_open_a_room_and_is_taken_from_its_face() {
    let mut walls = square("side", [0.0; 2], [4.0, 3.0]);
    walls[0] = walls[0]
        .clone()
        .with_opening(Opening::rectangle(2.0, 1.0, 0.0, 2.0));

    let [room] = &joined(walls).rooms(1.2)[..] else {
        panic!("there is not one room");
    };
    assert_near(room.area, 3.8 * 2.8, 1e-4);
    assert_near(room.perimeter, 2.0 * (3.8 + 2.8), 1e-4);

    let face = &room.faces[0];
    assert_eq!((face.wall.as_str(), face.side), ("side0", Some(Side::Left)));
    assert_near(face.gross_area, 3.8 * 3.0, 1e-4);
    assert_near(face.net_area, 3.8 * 3.0 - 2.0, 1e-4);
}

#[test]
fn a_room_within_a_room_is_a_hole_in_it() {
    let walls = [
        square("hall", [0.0; 2], [10.0; 2]),
        square("core", [4.0; 2], [6.0; 2]),
    ];
    let mut rooms = joined(walls.concat()).rooms(1.2);
    rooms.sort_by(|a, b| a.area.total_cmp(&b.area));

    assert_eq!(
        Vec::from_iter(rooms.iter().map(|it| it.holes.len())),
        [0, 1]
    );
    assert_near(rooms[0].area, 1.8 * 1.8, 1e-4);
    assert_near(rooms[1].area, 9.8 * 9.8 - 2.2 * 2.2, 1e-4);
}

#[test]
fn rooms_follow_an_edit_and_the_height() {
    let mut model = joined(square("side", [0.0; 2], [4.0, 3.0]));
    model.set_wall(wall("low", [2.0, 0.0], [2.0, 3.0]).with_height(1.0));
    assert_eq!([0.5, 2.0, 3.5].map(|z| model.rooms(z).len()), [2, 1, 0]);

    model.remove_wall("side1");
    assert_eq!([0.5, 2.0].map(|z| model.rooms(z).len()), [1, 0]);
}

#[test]
fn a_turned_grid_has_a_room_in_each_cell() {
    for_seeds(20, |rng| {
        let (sin, cos) = between(rng, 0.0, 6.3).sin_cos();
        let place = |x: f64, y: f64| [1e3 + x * cos - y * sin, x * sin + y * cos];
        let [columns, rows] = [rng.u8(1..5), rng.u8(1..5)];
        let [width, depth] = [columns, rows].map(|count| 3.0 * f64::from(count));

        let across = (0..=columns).map(|it| 3.0 * f64::from(it));
        let across = across.map(|x| wall(format!("x{x}"), place(x, 0.0), place(x, depth)));
        let along = (0..=rows).map(|it| 3.0 * f64::from(it));
        let along = along.map(|y| wall(format!("y{y}"), place(0.0, y), place(width, y)));
        let rooms = joined(across.chain(along).collect()).rooms(1.2);

        let areas: Vec<f64> = rooms.iter().map(|room| room.area).collect();
        let is_right = areas.len() == usize::from(columns * rows)
            && areas.iter().all(|area| (area - 2.8 * 2.8).abs() < 1e-4);
        (!is_right).then(|| format!("{columns} by {rows}: {areas:?}"))
    });
}
