//! Finishes that turn into reveals and around ends.

use std::collections::HashSet;

use fastrand::Rng;
use wythe::{
    Axis, Building, BuiltWall, Frame, Layer, Mesh, Opening, Options, Profile, Shape, Wall,
};

use crate::support::{
    assert_near, assert_volumes, contains, fault, for_seeds, hole, layers, sound, wall,
};

fn plastered(core: Layer, plaster: Layer) -> Wall {
    wall(&[]).with_layers([core, plaster.wrapping()])
}

fn block() -> Layer {
    Layer::new("Block", 0.2)
}

fn plaster() -> Layer {
    Layer::new("Plaster", 0.02)
}

fn pieces(mesh: &Mesh) -> usize {
    let (mut left, mut count) = (mesh.triangles().to_vec(), 0);
    while let Some(first) = left.pop() {
        let mut reached = HashSet::from(first);
        while let Some(at) = left
            .iter()
            .position(|triangle| triangle.iter().any(|vertex| reached.contains(vertex)))
        {
            reached.extend(left.swap_remove(at));
        }
        count += 1;
    }
    count
}

#[test]
fn a_lining_is_at_the_end_that_its_layer_has() {
    let longer = plastered(
        block().with_end_offsets(0.0, 0.1),
        plaster().with_end_offsets(0.0, 0.1),
    );
    assert_volumes(&sound(&longer), &[4.06 * 0.6, 4.1 * 0.06 + 0.024], 1e-9);
    // The core runs on past the plaster, which follows its side.
    let built = sound(&plastered(block().with_end_offsets(0.0, 0.1), plaster()));
    let core = 3.0 * (4.06 * 0.2 - 0.1 * 0.02);
    assert_volumes(&built, &[core, 4.1 * 0.6 + 0.24 - core], 1e-9);
    assert_eq!(pieces(built.solids()[1].mesh()), 1);
}

#[test]
fn a_raked_end_is_lined_as_thick_as_the_finish() {
    let built = sound(&plastered(block(), plaster()).with_slant([0.75, 0.0, 1.0]));
    assert_near(
        built.solids()[0].mesh().volume(),
        (4.0 - 2.0 * 0.025) * 0.2 * 2.4,
        1e-9,
    );
}

#[test]
fn a_shaped_opening_through_a_leaning_wall_is_lined() {
    let leaning = plastered(block(), plaster()).with_slant([0.0, 0.2, 1.0]);
    let frame = Frame::new([0.0, 0.7, 0.0], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]);
    let shaped = Opening::shape(Shape::extrusion(
        Profile::rectangle([1.5, 1.0], [2.5, 2.0]),
        frame,
        0.6,
    ));
    let [shaped, positioned] =
        [shaped, hole([1.5, 2.5], [1.0, 2.0])].map(|it| sound(&leaning.clone().with_opening(it)));
    assert_near(
        shaped.solids()[0].mesh().volume(),
        positioned.solids()[0].mesh().volume(),
        1e-9,
    );
}

#[test]
fn a_niche_that_reaches_the_face_of_an_arc_is_open() {
    let arc = Wall::new(
        "w",
        Axis::arc([2.0, 0.0], [0.0, 2.0], [-2.0, 0.0]),
        layers(&[0.2]),
        3.0,
    );
    let volume = |to: f64| {
        sound(
            &arc.clone()
                .with_opening(Opening::niche(3.0, 1.0, 1.0, 1.0, [0.1, to])),
        )
        .volume()
    };
    assert_near(volume(0.2), volume(1.0), 1e-9);
}

/// A wall of any form, and the same with no layer that wraps.
fn random_pair(rng: &mut Rng) -> [Wall; 2] {
    let axis = match rng.u8(..3) {
        0 => Axis::arc(
            [0.0, 0.0],
            [3.0, [-1.5, 0.7, 2.0][rng.usize(..3)]],
            [6.0, 0.0],
        ),
        _ => Axis::line([0.0, 0.0], [6.0, 0.0]),
    };
    let (has_own_ends, has_own_heights) = (rng.u8(..3) == 0, rng.u8(..3) == 0);
    let finishes = [rng.usize(..3), rng.usize(1..3)];
    let thicknesses = [
        &[0.015, 0.03][..finishes[0]],
        &[0.2, 0.08],
        &[0.025, 0.01][..finishes[1]],
    ]
    .concat();
    let mut offset = |is_used: bool| {
        if is_used {
            f64::from(rng.i8(-2..=2)) * 0.05
        } else {
            0.0
        }
    };
    let plain: Vec<Layer> = thicknesses
        .iter()
        .map(|&thickness| {
            let layer = Layer::new("m", thickness)
                .with_end_offsets(offset(has_own_ends), offset(has_own_ends));
            layer.with_vertical_offsets(offset(has_own_heights), offset(has_own_heights))
        })
        .collect();
    let wrap = |layer: &Layer| {
        if layer.thickness() < 0.05 {
            layer.clone().wrapping()
        } else {
            layer.clone()
        }
    };
    let mut wall = Wall::new("w", axis, plain.clone(), 3.0);
    if rng.u8(..3) == 0 {
        wall = wall.with_slant([
            f64::from(rng.i8(-1..=1)) * 0.1,
            f64::from(rng.i8(-1..=1)) * 0.1,
            1.0,
        ]);
    }
    // On a grid, so that they touch and overlap. All are too small and too low to part the wall, or to surround any of it.
    for _ in 0..rng.u8(..3) {
        let (x, z) = (
            1.0 + f64::from(rng.u8(..8)) / 2.0,
            f64::from(rng.u8(..3)) / 2.0,
        );
        wall = wall.with_opening(hole([x, x + 1.0], [z, z + 1.0]));
    }
    [
        wall.clone()
            .with_layers(plain.iter().map(wrap).collect::<Vec<_>>()),
        wall,
    ]
}

#[test]
fn wrapped_layers_are_a_partition_and_each_finish_is_one_piece() {
    for_seeds(40, |rng| {
        let (pair, is_joined) = (random_pair(rng), rng.u8(..3) == 0);
        let [wrapped, plain]: [BuiltWall; 2] = pair.map(|wall| {
            let neighbour = Wall::new("n", Axis::line([6.0, 0.0], [9.0, 1.0]), layers(&[0.2]), 3.0);
            let is_upright = wall.slant().is_none();
            let walls = [wall]
                .into_iter()
                .chain((is_joined && is_upright).then_some(neighbour));
            Building::new(walls)
                .with_auto_joins()
                .build(&Options::default())
                .wall("w")
                .unwrap()
                .1
                .clone()
        });
        if (wrapped.volume() - plain.volume()).abs() > 2e-5 {
            return Some(format!("{} and {}", wrapped.volume(), plain.volume()));
        }
        // Near corners, where the linings are.
        let corners: Vec<_> = wrapped
            .solids()
            .iter()
            .flat_map(|solid| solid.mesh().vertices())
            .collect();
        for _ in 0..60 {
            let point =
                corners[rng.usize(..corners.len())].map(|part| part + 0.04 * (rng.f64() - 0.5));
            let owners = |built: &BuiltWall| {
                built
                    .solids()
                    .iter()
                    .filter(|it| contains(it.mesh(), point))
                    .count()
            };
            if owners(&wrapped) != owners(&plain) {
                return Some(format!("{point:?} is in {} layers", owners(&wrapped)));
            }
        }
        let is_parted =
            |(a, b): &(&wythe::Solid, &wythe::Solid)| pieces(a.mesh()) > pieces(b.mesh());
        let parted = wrapped.solids().iter().zip(plain.solids()).find(is_parted);
        fault(&wrapped)
            .or(parted.map(|(solid, _)| format!("layer {:?} is in pieces", solid.layer())))
    });
}
