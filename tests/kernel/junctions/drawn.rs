//! Random junctions about the origin, as people draw them.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use fastrand::Rng;
use wythe::{Axis, Clip, Direction, Layer, LayerSetUsage, Wall};

use crate::random::between;

pub const HEIGHT: f64 = 3.0;
const LENGTH: f64 = 5.0;
const ORIGIN: [f64; 2] = [0.0; 2];

const BUILD_UPS: [&[(f64, u8)]; 6] = [
    &[(0.115, 60), (0.03, 20), (0.12, 40), (0.175, 90), (0.01, 10)],
    &[(0.02, 10), (0.14, 40), (0.24, 90)],
    &[(0.015, 10), (0.115, 80), (0.015, 10)],
    &[(0.025, 10), (0.075, 30), (0.025, 10)],
    &[(0.3, 90)],
    &[(0.08, 0)],
];

/// On a face or on its middle.
fn build_up(rng: &mut Rng) -> LayerSetUsage {
    let layer =
        |&(thickness, priority): &(f64, u8)| Layer::new("m", thickness).with_priority(priority);
    let usage = LayerSetUsage::new(BUILD_UPS[rng.usize(..BUILD_UPS.len())].iter().map(layer));
    let (direction, sign) =
        [(Direction::Positive, 1.0), (Direction::Negative, -1.0)][rng.usize(..2)];
    let offset = -sign * usage.thickness() * [0.0, 0.5, 0.5, 1.0][rng.usize(..4)];
    usage.with_direction(direction).with_offset(offset)
}

pub fn faces(usage: &LayerSetUsage) -> [f64; 2] {
    let sign = if usage.direction() == Direction::Positive {
        1.0
    } else {
        -1.0
    };
    let far = usage.offset() + sign * usage.thickness();
    [usage.offset().min(far), usage.offset().max(far)]
}

fn towards([x, y]: [f64; 2], angle: f64, length: f64) -> [f64; 2] {
    [x + length * angle.cos(), y + length * angle.sin()]
}

fn wall(rng: &mut Rng, axis: Axis) -> Wall {
    Wall::new("", axis, build_up(rng), HEIGHT)
}

fn line(rng: &mut Rng, start: [f64; 2], end: [f64; 2]) -> Wall {
    wall(rng, Axis::line(start, end))
}

/// It sets off at `angle`, and turns left by `turn` in all.
fn ray(rng: &mut Rng, start: [f64; 2], angle: f64, turn: f64) -> Wall {
    if turn == 0.0 {
        return line(rng, start, towards(start, angle, LENGTH));
    }
    let at = |share: f64| {
        towards(
            start,
            angle + share * turn / 2.0,
            2.0 * LENGTH / turn * (share * turn / 2.0).sin(),
        )
    };
    wall(rng, Axis::arc(start, at(0.5), at(1.0)))
}

fn any_turn(rng: &mut Rng) -> f64 {
    [0.0, 0.0, between(rng, -0.5, -0.2), between(rng, 0.2, 0.5)][rng.usize(..4)]
}

fn square_or_oblique(rng: &mut Rng) -> f64 {
    if rng.bool() {
        FRAC_PI_2
    } else {
        between(rng, 0.8, 2.3)
    }
}

/// Directions that are at least `least` apart.
fn spread(rng: &mut Rng, count: usize, least: f64) -> Vec<f64> {
    let gaps: Vec<f64> = (0..count).map(|_| rng.f64()).collect();
    let scale = (TAU - count as f64 * least) / gaps.iter().sum::<f64>();
    (1..=count)
        .map(|index| gaps[..index].iter().map(|gap| least + gap * scale).sum())
        .collect()
}

pub type Family = fn(&mut Rng) -> Vec<Wall>;

pub const FAMILIES: [(&str, Family); 12] = [
    ("star", star),
    ("square", square),
    ("curved", curved),
    ("beside a corner", beside_a_corner),
    ("jog", jog),
    ("loose tee", loose_tee),
    ("loose corner", loose_corner),
    ("lap", lap),
    ("crossing", crossing),
    ("facing tees", facing_tees),
    ("tangent", tangent),
    ("drawn twice", drawn_twice),
];

fn star(rng: &mut Rng) -> Vec<Wall> {
    let count = rng.usize(2..=5);
    spread(rng, count, 0.6)
        .into_iter()
        .map(|angle| ray(rng, ORIGIN, angle, 0.0))
        .collect()
}

/// So many ends in one node that the outlines which part nothing are left out.
pub fn crowd(rng: &mut Rng) -> Vec<Wall> {
    let count = rng.usize(8..=10);
    spread(rng, count, 0.5)
        .into_iter()
        .map(|angle| ray(rng, ORIGIN, angle, 0.0))
        .collect()
}

fn square(rng: &mut Rng) -> Vec<Wall> {
    let ends = [[LENGTH, 0.0], [0.0, LENGTH], [-LENGTH, 0.0], [0.0, -LENGTH]];
    ends[..rng.usize(2..=4)]
        .iter()
        .map(|&end| line(rng, ORIGIN, end))
        .collect()
}

fn curved(rng: &mut Rng) -> Vec<Wall> {
    let count = rng.usize(2..=4);
    let turns: Vec<f64> = (0..count).map(|_| any_turn(rng)).collect();
    spread(rng, count, 1.1)
        .into_iter()
        .zip(turns)
        .map(|(angle, turn)| ray(rng, ORIGIN, angle, turn))
        .collect()
}

fn beside_a_corner(rng: &mut Rng) -> Vec<Wall> {
    let (foot, angle) = (
        between(rng, 0.02, 0.6),
        if rng.bool() {
            -square_or_oblique(rng)
        } else {
            FRAC_PI_4
        },
    );
    vec![
        line(rng, ORIGIN, [LENGTH, 0.0]),
        line(rng, ORIGIN, [0.0, LENGTH]),
        ray(rng, [foot, 0.0], angle, 0.0),
    ]
}

/// Also a chamfer: a wall about as long as its neighbours are thick.
fn jog(rng: &mut Rng) -> Vec<Wall> {
    let (turn, onward) =
        [(FRAC_PI_4, 0.0), (FRAC_PI_4, FRAC_PI_2), (FRAC_PI_2, 0.0)][rng.usize(..3)];
    let end = towards(ORIGIN, turn, between(rng, 0.05, 0.7));
    let walls = vec![
        line(rng, [-LENGTH, 0.0], ORIGIN),
        line(rng, ORIGIN, end),
        ray(rng, end, onward, 0.0),
    ];
    let usage = rng.bool().then(|| build_up(rng));
    walls
        .into_iter()
        .map(|wall| usage.iter().cloned().fold(wall, Wall::with_layers))
        .collect()
}

fn host(rng: &mut Rng) -> Wall {
    let bow = [0.0, 0.0, 0.4, -0.4][rng.usize(..4)];
    let [start, end] = [[-LENGTH, bow], [LENGTH, bow]];
    wall(
        rng,
        if bow == 0.0 {
            Axis::line(start, end)
        } else {
            Axis::arc(start, ORIGIN, end)
        },
    )
}

/// An end anywhere in another wall, or on its face.
fn loose_tee(rng: &mut Rng) -> Vec<Wall> {
    let (host, angle, turn) = (host(rng), square_or_oblique(rng), any_turn(rng));
    let [right, left] = faces(host.layers());
    let is_on_the_face =
        host.axis().is_some_and(|axis| axis.through().is_none()) && rng.u8(..4) == 0;
    let start = [
        0.0,
        if is_on_the_face {
            left
        } else {
            between(rng, right, left - 0.005)
        },
    ];
    vec![host, ray(rng, start, angle, turn)]
}

/// Two ends that miss each other's axes, but not each other.
fn loose_corner(rng: &mut Rng) -> Vec<Wall> {
    let (first, angle) = (line(rng, ORIGIN, [LENGTH, 0.0]), square_or_oblique(rng));
    let [right, left] = faces(first.layers());
    let start = [
        between(rng, 0.005, 0.1),
        between(rng, right + 0.005, left - 0.005),
    ];
    vec![first, ray(rng, start, angle, 0.0)]
}

/// Two walls in line, of which one was drawn too far.
fn lap(rng: &mut Rng) -> Vec<Wall> {
    let (lap, kink) = (
        between(rng, 0.02, 0.6),
        [0.0, between(rng, -0.1, 0.1)][rng.usize(..2)],
    );
    let walls = [
        line(rng, [-LENGTH, 0.0], [lap, 0.0]),
        ray(rng, ORIGIN, kink, 0.0),
    ];
    walls
        .map(|wall| wall.clone().with_layers(wall.layers().clone().centered()))
        .to_vec()
}

/// Two or three walls that cross at one point, or nearly.
fn crossing(rng: &mut Rng) -> Vec<Wall> {
    let (mut walls, angle) = (vec![host(rng)], square_or_oblique(rng));
    walls.push(line(
        rng,
        towards(ORIGIN, angle, -LENGTH),
        towards(ORIGIN, angle, LENGTH),
    ));
    if rng.bool() {
        let (middle, angle) = (
            [[0.0, 0.05][rng.usize(..2)], 0.0],
            if angle > FRAC_PI_2 { 0.75 } else { 2.4 },
        );
        walls.push(line(
            rng,
            towards(middle, angle, -LENGTH),
            towards(middle, angle, LENGTH),
        ));
    }
    walls
}

fn facing_tees(rng: &mut Rng) -> Vec<Wall> {
    let (shift, up, down) = (
        between(rng, 0.0, 0.3),
        square_or_oblique(rng),
        -square_or_oblique(rng),
    );
    vec![
        line(rng, [-LENGTH, 0.0], [LENGTH, 0.0]),
        ray(rng, ORIGIN, up, 0.0),
        ray(rng, [shift, 0.0], down, 0.0),
    ]
}

/// An arc that goes on from a line, perhaps with another that leaves the same way and turns the other.
fn tangent(rng: &mut Rng) -> Vec<Wall> {
    let (turn, other) = (between(rng, 1.0, 2.0), [0.0, -1.5][rng.usize(..2)]);
    let mut walls = vec![
        ray(rng, ORIGIN, 0.0, turn),
        ray(rng, ORIGIN, PI, 0.0),
        ray(rng, ORIGIN, 0.0, other),
    ];
    walls.remove([1, 2][rng.usize(..2)]);
    walls.extend(
        (walls.len() == 2 && rng.u8(..4) == 0).then(|| ray(rng, ORIGIN, -FRAC_PI_2 - 0.3, 0.0)),
    );
    walls
}

fn drawn_twice(rng: &mut Rng) -> Vec<Wall> {
    let (first, angle) = (line(rng, ORIGIN, [LENGTH, 0.0]), square_or_oblique(rng));
    let twin = first
        .clone()
        .with_axis(Axis::line(ORIGIN, [between(rng, 0.5, 1.5), 0.0]));
    vec![first, twin, ray(rng, ORIGIN, angle, 0.0)]
}

/// The same wall, drawn from its other end.
pub fn reversed(wall: Wall) -> Wall {
    let (axis, usage) = (*wall.axis().unwrap(), wall.layers().clone());
    let (start, end) = (axis.end(), axis.start());
    let direction = if usage.direction() == Direction::Positive {
        Direction::Negative
    } else {
        Direction::Positive
    };
    let offset = -usage.offset();
    wall.with_axis(axis.through().map_or(Axis::line(start, end), |through| {
        Axis::arc(start, through, end)
    }))
    .with_layers(usage.with_direction(direction).with_offset(offset))
}

/// The walls of a family, in any order and drawn either way.
pub fn junction(rng: &mut Rng, family: Family) -> Vec<Wall> {
    let mut walls = family(rng);
    rng.shuffle(&mut walls);
    let named = |(index, wall): (usize, Wall)| {
        let wall = if rng.bool() { reversed(wall) } else { wall };
        Wall::new(
            format!("w{index}"),
            *wall.axis().unwrap(),
            wall.layers().clone(),
            HEIGHT,
        )
    };
    walls.into_iter().enumerate().map(named).collect()
}

/// The wall, perhaps lower: by its height, its base, a clip or the offsets of its layers.
pub fn lowered(rng: &mut Rng, wall: Wall) -> Wall {
    let (top, usage) = (between(rng, 1.0, 2.5), wall.layers().clone());
    match rng.u8(..8) {
        0 => wall.with_height(top),
        1 => wall.with_base(top).with_height(HEIGHT - top),
        2 => wall.with_clip(Clip::plane([0.0, 0.0, top], [0.0, 0.0, 1.0])),
        3 => wall.with_clip(Clip::plane(
            [0.0, 0.0, top],
            [between(rng, -1.0, 1.0), between(rng, -1.0, 1.0), 1.0],
        )),
        4 => {
            let lower = |layer: &Layer| layer.clone().with_vertical_offsets(0.0, top - HEIGHT);
            let layers = usage.layers().iter().map(|it| {
                if it.priority() < 50 {
                    lower(it)
                } else {
                    it.clone()
                }
            });
            wall.with_layers(
                LayerSetUsage::new(layers)
                    .with_direction(usage.direction())
                    .with_offset(usage.offset()),
            )
        }
        _ => wall,
    }
}
