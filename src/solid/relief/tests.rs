//! Holds reliefs to cuts in three dimensions.

use std::slice::from_ref;

use fastrand::Rng;

use super::Relief;
use crate::geometry::ring::{Ring, RingPoint};
use crate::geometry::{Bounds, Frame, Plane, Vec3};
use crate::solid::{Brep, Cell, Face, FaceRole, Label, Mesh, Workpiece};

const TOLERANCE: f64 = 1e-5;

fn ring(corners: &[[f64; 2]]) -> Ring<Label> {
    let corner = |&[x, y]: &[f64; 2]| RingPoint {
        point: Vec3::new(x, y, 0.0),
        side: Label::default(),
    };
    corners.iter().map(corner).collect()
}

/// A box on a grid, so that faces often touch. Some have a corner cut off, by planes through points of that grid.
fn random_cell(rng: &mut Rng) -> Cell {
    let mut on_grid =
        |least: i8, most: i8| Vec3::from_fn(|_, _| f64::from(rng.i8(least..=most)) / 2.0);
    let min = on_grid(-1, 6);
    let max = min + on_grid(1, 4);

    let mut cell = Cell::cuboid(&Bounds { min, max }, Label::default());
    for normal in [on_grid(-2, 2), on_grid(-2, 2)] {
        if rng.u8(..3) == 0 && normal != Vec3::zeros() {
            cell.faces.push(Face {
                plane: Plane::through((min + max) / 2.0, normal.normalize()),
                label: Label::default(),
            });
        }
    }
    cell
}

fn cut(solid: &mut impl Workpiece, [taken, added, taken_later]: &[Vec<Cell>; 3]) {
    solid.subtract(taken, TOLERANCE);
    solid.mend(TOLERANCE);
    solid.unite(added, TOLERANCE);
    solid.mend(TOLERANCE);
    solid.subtract(taken_later, TOLERANCE);
}

fn meshed(brep: Brep) -> Mesh {
    let mut mesh = Mesh::default();
    assert!(brep.mesh(
        &Frame::default(),
        &|_, _| FaceRole::Side,
        TOLERANCE,
        &mut mesh
    ));
    mesh
}

#[test]
fn a_relief_equals_the_solid_that_is_cut_in_three_dimensions() {
    let rounds: u64 = std::env::var("WYTHE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let plans = [
        ring(&[[0.0, 0.0], [4.0, 0.0], [3.0, 2.0], [0.0, 2.0]]),
        ring(&[
            [0.0, 0.0],
            [4.0, 0.0],
            [4.0, 3.0],
            [3.0, 3.0],
            [3.0, 1.0],
            [1.0, 1.5],
            [1.0, 3.0],
            [0.0, 3.0],
        ]),
    ];
    let caps = [Label::default(); 2];

    let mut served = 0;
    for seed in 0..1000 * rounds {
        let rng = &mut Rng::with_seed(seed);
        let plan = &plans[rng.usize(..2)];
        let cells = [4, 3, 3].map(|most| (0..rng.u8(..most)).map(|_| random_cell(rng)).collect());

        let mut relief = Relief::prism(from_ref(plan), [0.0, 3.0], caps, TOLERANCE);
        cut(&mut relief, &cells);
        let Some(fast) = relief.into_brep().map(meshed) else {
            continue;
        };
        let mut brep = Brep::prism(from_ref(plan), Vec3::z() * 3.0, caps);
        cut(&mut brep, &cells);
        let general = meshed(brep);

        served += 1;
        assert_eq!(fast.check(), Ok(()), "seed {seed}");
        assert!(
            (fast.volume() - general.volume()).abs() < 1e-9,
            "seed {seed}"
        );
        assert!((fast.area() - general.area()).abs() < 1e-9, "seed {seed}");
        assert!(
            fast.triangles().len() <= general.triangles().len(),
            "seed {seed}"
        );
    }
    assert!(served > 800 * rounds, "{served}");
}

#[test]
fn a_film_leaves_a_relief_in_doubt() {
    let plan = ring(&[[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [0.0, 1.0]]);
    for axis in 0..3 {
        for (film, is_sure) in [(0.0, true), (1e-8, true), (5e-6, false), (1e-4, true)] {
            let mut min = Vec3::repeat(0.25);
            min[axis] = film;
            let niche = Cell::cuboid(&Bounds::new(min, Vec3::repeat(0.75)), Label::default());

            let mut relief = Relief::prism(
                from_ref(&plan),
                [0.0, 3.0],
                [Label::default(); 2],
                TOLERANCE,
            );
            relief.subtract(&[niche], TOLERANCE);
            assert_eq!(relief.into_brep().is_some(), is_sure, "{film} along {axis}");
        }
    }
}

#[test]
fn a_slight_fold_is_kept_only_if_it_is_clear_of_a_weld() {
    let plan = ring(&[[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [0.0, 1.0]]);
    for (slope, triangles) in [(1e-4, Some(16)), (1e-6, None)] {
        let lids = [0.1, 0.1 + slope].map(|slope| Face {
            plane: Plane::through(
                Vec3::new(2.0, 0.0, 2.0),
                Vec3::new(slope, 0.0, 1.0).normalize(),
            ),
            label: Label::default(),
        });

        let mut relief = Relief::prism(
            from_ref(&plan),
            [0.0, 3.0],
            [Label::default(); 2],
            TOLERANCE,
        );
        relief.trim(&lids, TOLERANCE);
        assert_eq!(
            relief.into_brep().map(|it| meshed(it).triangles().len()),
            triangles
        );
    }
}
