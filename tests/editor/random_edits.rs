//! Any run of edits leaves the model as a full build would, and can be undone and redone.

use fastrand::Rng;
use wythe::{
    Axis, Building, Clip, Join, JoinAt, JoinKind, Layer, LayerSetUsage, Model, Opening, Surface,
    Wall,
};

use crate::support::*;

fn id(rng: &mut Rng) -> String {
    format!("w{}", rng.u8(..9))
}

/// Between the points of a grid, so that walls meet in corners, tees and crossings, and lie over each other.
fn axis(rng: &mut Rng) -> Axis {
    let mut point = || [(); 2].map(|()| f64::from(rng.u8(..3)) * 3.0);
    let start = point();
    let end = std::iter::repeat_with(point)
        .find(|&end| end != start)
        .unwrap();
    let through = [0, 1]
        .map(|at| (start[at] + end[at]) / 2.0 + (end[1 - at] - start[1 - at]) * [0.1, -0.1][at]);
    if rng.u8(..6) == 0 {
        Axis::arc(start, through, end)
    } else {
        Axis::line(start, end)
    }
}

fn layers(rng: &mut Rng) -> LayerSetUsage {
    let layer = |_| Layer::new("m", between(rng, 0.03, 0.15)).with_priority(rng.u8(..3) * 40);
    LayerSetUsage::new((0..2).map(layer).collect::<Vec<_>>()).centered()
}

fn surface(rng: &mut Rng, level: f64) -> Surface {
    let (ridge, pitch, level) = (
        between(rng, 1.0, 5.0),
        between(rng, -0.1, 0.2),
        level + between(rng, -0.2, 0.2),
    );
    let halves =
        [[-2.0, ridge], [ridge, between(rng, 5.5, 9.0)]].map(|xs| rectangle(xs, [-2.0, 8.0]));
    sheet(|x, _| level - pitch * (x - ridge).abs(), halves)
}

fn new_wall(rng: &mut Rng, id: String) -> Wall {
    let wall = Wall::new(id, axis(rng), layers(rng), [2.0, 3.0, 3.0][rng.usize(..3)]);
    wall.with_top(rng.bool().then_some("roof"))
        .with_bottom((rng.u8(..5) == 0).then_some("ground"))
}

fn changed(rng: &mut Rng, wall: Wall) -> Wall {
    match rng.u8(..6) {
        0 => wall.with_axis(axis(rng)),
        1 => wall.with_layers(layers(rng)),
        2 => wall.with_height(between(rng, -0.5, 4.0)),
        3 => wall.with_top(rng.bool().then_some("roof")),
        4 => wall.with_clips([Clip::plane(
            [0.0, 0.0, 2.5],
            [between(rng, -0.1, 0.1), 0.0, 1.0],
        )]),
        _ => wall.with_opening(Opening::rectangle(between(rng, 0.5, 2.5), 0.8, 0.9, 1.0)),
    }
}

fn join(rng: &mut Rng) -> Join {
    let kind = [
        JoinKind::Priority,
        JoinKind::Mitre,
        JoinKind::Butt,
        JoinKind::Off,
    ][rng.usize(..4)];
    let join = Join::new(id(rng), id(rng)).with_kind(kind);
    if rng.u8(..4) == 0 {
        join.at(JoinAt::End, [JoinAt::Start, JoinAt::Path][rng.usize(..2)])
    } else {
        join
    }
}

/// Gives the ids that the edit named, or `None` if it was refused.
fn edit(rng: &mut Rng, model: &mut Model) -> Option<Vec<String>> {
    let id = id(rng);
    match rng.u8(..16) {
        0..=2 => Some(model.set_wall(new_wall(rng, id))),
        3..=6 => model.try_set_wall(changed(rng, model.describe(&id)?)).ok(),
        7 => model.remove_wall(&id),
        8..=10 => model.set_join(join(rng)).ok(),
        11 => {
            let join = model.joins().nth(rng.usize(..2))?.clone();
            model.remove_join(join.walls()[1], join.walls()[0])
        }
        12 | 13 => Some(model.set_surface("roof", surface(rng, 3.5))),
        14 => Some(model.set_surface("ground", surface(rng, -0.3))),
        _ => Some(model.set_auto_joins(!model.has_auto_joins())),
    }
}

fn state(model: &Model) -> impl PartialEq + use<> {
    (model.to_building(), contents(model))
}

#[test]
fn edits_equal_a_build_of_the_saved_document_and_are_undone_to_the_bit() {
    for_seeds(30, |rng| {
        let walls: Vec<Wall> = (0..6)
            .map(|index| new_wall(rng, format!("w{index}")))
            .collect();
        let building = if rng.u8(..4) == 0 {
            Building::new(walls)
        } else {
            Building::new(walls).with_auto_joins()
        };
        let surfaces = (surface(rng, 3.5), surface(rng, -0.3));
        let mut model = build(
            building
                .with_surface("roof", surfaces.0)
                .with_surface("ground", surfaces.1),
        );
        let mut states = vec![state(&model)];
        for step in 0..10 {
            let mut is_edited = false;
            model.begin_group();
            for _ in 0..rng.u8(1..3) {
                let before = model.clone();
                let named = edit(rng, &mut model);
                let is_named = |id: &str| named.iter().flatten().any(|named| named == id);
                if model
                    .walls()
                    .any(|wall| before.wall(wall.0.id()) != Some(wall) && !is_named(wall.0.id()))
                {
                    return Err(format!("step {step} changed a wall that it did not name"));
                }
                if contents(&model) != contents(&reopened(&model)) {
                    return Err(format!("step {step} differs from a full build"));
                }
                is_edited |= named.is_some();
            }
            model.end_group();
            states.extend(is_edited.then(|| state(&model)));
        }
        let is_undone = states
            .iter()
            .rev()
            .skip(1)
            .all(|earlier| model.undo().is_some() && state(&model) == *earlier);
        let is_at_start = is_undone && !model.can_undo();
        let is_redone = states
            .iter()
            .skip(1)
            .all(|later| model.redo().is_some() && state(&model) == *later);
        if is_at_start && is_redone {
            Ok(())
        } else {
            Err(format!("undone: {is_at_start}, redone: {is_redone}"))
        }
    });
}
