//! Quantities against known answers, however a wall is placed, drawn or meshed.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use nalgebra::{Isometry3, Point3, Vector3};
use wythe::{
    Axis, Building, Clip, Frame, Layer, LayerSetUsage, Material, Opening, Options, Part, Profile,
    Quantities, Shape, Wall,
};

use crate::support::{
    above, assert_near, assert_volumes, block, for_seeds, hole, layers, sound, through, wall,
};

const NAMES: [&str; 9] = [
    "length",
    "width",
    "height",
    "gross footprint",
    "net footprint",
    "gross side",
    "net side",
    "gross volume",
    "net volume",
];

/// In the order of `NAMES`.
type Figures = [Option<f64>; 9];

fn figures_of(it: &Quantities) -> Figures {
    [
        it.length,
        it.width,
        it.height,
        it.gross_footprint_area,
        it.net_footprint_area,
        it.gross_side_area,
        it.net_side_area,
        it.gross_volume,
        it.net_volume,
    ]
}

fn quantities(wall: &Wall) -> Quantities {
    wall.quantities(&sound(wall), &Options::default())
}

/// `slack` is a share of each figure.
fn difference(wall: &Wall, expected: Figures, slack: f64) -> Option<String> {
    let got = figures_of(&quantities(wall));
    let is_near = |a: Option<f64>, b: Option<f64>| {
        a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() <= slack * b)
    };
    let wrong = (0..NAMES.len()).find(|&figure| !is_near(got[figure], expected[figure]))?;
    Some(format!(
        "{} is {:?}, not {:?}",
        NAMES[wrong], got[wrong], expected[wrong]
    ))
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + rng.f64() * (high - low)
}

fn extruded(plan: &[[f64; 2]], height: f64) -> Shape {
    Shape::extrusion(
        Profile::polygon(plan.iter().copied()),
        Frame::default(),
        height,
    )
}

/// The wall's solids as bare triangles, turned, moved and perhaps mirrored, in a placement that may lie on its side.
fn as_triangles(wall: &Wall, rng: &mut Rng) -> Wall {
    let shift = Vector3::new(
        between(rng, -50.0, 50.0),
        between(rng, -50.0, 50.0),
        between(rng, -5.0, 5.0),
    );
    let (motion, mirror) = (
        Isometry3::new(shift, Vector3::z() * rng.f64() * TAU),
        if rng.bool() { 1.0 } else { -1.0 },
    );
    let up = [
        [0.0, 0.0, 1.0],
        [0.0, -1.0, 0.0],
        [0.0, 0.0, -1.0],
        [0.0, 0.6, 0.8],
    ][rng.usize(..4)];
    let placement = Frame::new(
        [[0.0; 3], [5e5, 5e6, 300.0]][rng.usize(..2)],
        [1.0, 0.0, 0.0],
        up,
    );
    let local = |&[x, y, z]: &[f64; 3]| {
        let point = motion * Point3::new(x, y * mirror, z);
        placement
            .axes()
            .map(|axis| Vector3::from(axis).dot(&point.coords))
    };
    let built = sound(wall);
    let mut items = built.solids().iter().map(|solid| {
        Shape::polyhedron(
            solid.mesh().vertices().iter().map(local),
            solid.mesh().triangles().iter().copied(),
        )
    });
    let first = Wall::from_body("w", items.next().unwrap());
    items.fold(first, Wall::with_body).with_placement(placement)
}

/// Random dimensions, with a window and a door in the first 3 m along x.
struct Sample {
    length: f64,
    width: f64,
    height: f64,
    window: [f64; 2],
    door: [f64; 2],
}

impl Sample {
    fn new(rng: &mut Rng) -> Self {
        let mut any = |low, high| between(rng, low, high);
        let (window, door) = (
            [any(0.3, 0.8), any(0.3, 1.0)],
            [any(0.6, 0.9), any(1.8, 2.1)],
        );
        Self {
            length: any(4.0, 9.0),
            width: any(0.1, 0.4),
            height: any(2.6, 4.0),
            window,
            door,
        }
    }

    fn slab(&self) -> Wall {
        let layers = layers(&[0.3 * self.width, 0.7 * self.width]);
        Wall::new(
            "w",
            Axis::line([0.0, 0.0], [self.length, 0.0]),
            layers,
            self.height,
        )
    }

    /// The openings reach no other leg of the wall.
    fn pierce(&self, wall: Wall) -> Wall {
        let [window, door] = [self.window, self.door];
        let window = block([1.0, 1.0 + window[0]], [-1.0, 1.2], [1.0, 1.0 + window[1]]);
        let door = block([2.0, 2.0 + door[0]], [-1.0, 1.2], [0.0, door[1]]);
        wall.with_openings([window, door].map(Opening::shape))
    }

    fn holes(&self) -> f64 {
        self.window[0] * self.window[1] + self.door[0] * self.door[1]
    }

    /// Those of a pierced wall of one section and this length.
    fn figures(&self, length: f64) -> Figures {
        let (width, side, net) = (
            self.width,
            length * self.height,
            length * self.height - self.holes(),
        );
        [
            length,
            width,
            self.height,
            length * width,
            (length - self.door[0]) * width,
            side,
            net,
            side * width,
            net * width,
        ]
        .map(Some)
    }
}

/// The figures are as expected, both of the wall and of its triangles without an axis or any opening listed.
fn holds(slack: f64, make: impl Fn(&Sample, &mut Rng) -> (Wall, Figures)) {
    crate::support::for_seeds_and(48, &[270, 890, 1136], |rng| {
        let sample = Sample::new(rng);
        let (wall, expected) = make(&sample, rng);
        let wall = sample.pierce(wall);
        let meshed = || difference(&as_triangles(&wall, &mut rng.clone()), expected, slack);
        difference(&wall, expected, slack)
            .or_else(|| meshed().map(|why| format!("as triangles, {why}")))
    });
}

#[test]
fn a_straight_wall() {
    holds(1e-6, |sample, _| {
        (sample.slab(), sample.figures(sample.length))
    });
}

#[test]
fn a_gable() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             ..
         },
         rng| {
            let slope = between(rng, 0.2, 2.0);
            let roof = [above(height, slope), above(height + slope * length, -slope)];
            let (mut figures, gable) = (sample.figures(length), slope * length * length / 4.0);
            figures[2] = None;
            (5..9).for_each(|n| {
                figures[n] = figures[n].map(|it| it + gable * if n < 7 { 1.0 } else { width })
            });
            (sample.slab().with_height(20.0).with_clips(roof), figures)
        },
    );
}

#[test]
fn a_leaning_wall_with_raked_ends() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             ..
         },
         rng| {
            let lean = Vector3::new(between(rng, -0.2, 0.2), between(rng, -0.3, 0.3), 1.0);
            let (plan, secant) = (
                Profile::rectangle([0.0, 0.0], [length, width]),
                lean.y.hypot(1.0),
            );
            let mut figures = sample.figures(length);
            for (n, scale) in [(1, 1.0 / secant), (5, secant), (6, secant)] {
                figures[n] = figures[n].map(|it| it * scale);
            }
            (
                Wall::from_body(
                    "w",
                    Shape::slanted_extrusion(plan, Frame::default(), lean, height * lean.norm()),
                ),
                figures,
            )
        },
    );
}

#[test]
fn a_wall_round_a_corner_of_any_angle() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             ..
         },
         rng| {
            let (turn, leg) = (
                between(rng, 0.1, 1.7) * if rng.bool() { 1.0 } else { -1.0 },
                between(rng, 1.0, 3.0),
            );
            let ((sin, cos), half) = (turn.sin_cos(), width / 2.0);
            let side = |left: f64| {
                [
                    [0.0, left],
                    [length - left * (turn / 2.0).tan(), left],
                    [length + leg * cos - left * sin, leg * sin + left * cos],
                ]
            };
            let plan: Vec<_> = side(-half)
                .into_iter()
                .chain(side(half).into_iter().rev())
                .collect();
            (
                Wall::from_body("w", extruded(&plan, height)),
                sample.figures(length + leg),
            )
        },
    );
}

#[test]
fn a_wall_round_a_room() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             ..
         },
         _| {
            let inside = Profile::rectangle([width, width], [length - width, 3.0 - width]);
            let plan = Profile::rectangle([0.0, 0.0], [length, 3.0]).with_hole(inside);
            (
                Wall::from_body("w", Shape::extrusion(plan, Frame::default(), height)),
                sample.figures(2.0 * (length + 3.0) - 4.0 * width),
            )
        },
    );
}

#[test]
fn a_wall_with_a_branch() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             ..
         },
         _| {
            let branch = block([3.0, 3.0 + width], [width, 3.0], [0.0, height]);
            let wall = Wall::from_body("w", block([0.0, length], [0.0, width], [0.0, height]))
                .with_body(branch);
            (wall, sample.figures(length + 3.0 - width))
        },
    );
}

#[test]
fn a_wall_in_items_that_meet_at_its_openings() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             ..
         },
         _| {
            let item = |x, z| block(x, [0.0, width], z);
            let wall = Wall::from_body("w", item([0.0, 1.2], [0.0, height]))
                .with_body(item([1.2, length], [0.0, 1.1]));
            (
                wall.with_body(item([1.2, length], [1.1, height])),
                sample.figures(length),
            )
        },
    );
}

#[test]
fn a_cornice_adds_only_volume() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             ..
         },
         rng| {
            let reach = between(rng, 0.05, 0.5);
            let wall = Wall::from_body("w", block([0.0, length], [0.0, width], [0.0, height]));
            let mut figures = sample.figures(length);
            figures[1] = None;
            (7..9).for_each(|n| figures[n] = figures[n].map(|it| it + length * reach * 0.3));
            (
                wall.with_body(block([0.0, length], [-reach, 0.0], [height - 0.3, height])),
                figures,
            )
        },
    );
}

#[test]
fn a_stepped_plan_has_no_width() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             ..
         },
         rng| {
            let (step, thin) = (
                between(rng, 3.0, length - 0.5),
                width * between(rng, 0.2, 0.8),
            );
            let plan = [
                [0.0, 0.0],
                [length, 0.0],
                [length, thin],
                [step, thin],
                [step, width],
                [0.0, width],
            ];
            let (mut figures, lost) = (sample.figures(length), (length - step) * (width - thin));
            figures[1] = None;
            for n in [3, 4, 7, 8] {
                figures[n] = figures[n].map(|it| it - lost * if n < 7 { 1.0 } else { height });
            }
            (Wall::from_body("w", extruded(&plan, height)), figures)
        },
    );
}

#[test]
fn a_tapered_plan_has_no_width() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             window,
             door,
         },
         rng| {
            let thin = width * between(rng, 0.2, 0.8);
            let at = |x: f64| width + (thin - width) * x / length;
            let (mut figures, plan) = (sample.figures(length), length * at(length / 2.0));
            let (sill, threshold) = (
                window[0] * at(1.0 + window[0] / 2.0),
                door[0] * at(2.0 + door[0] / 2.0),
            );
            (figures[1], figures[3], figures[4]) = (None, Some(plan), Some(plan - threshold));
            (figures[7], figures[8]) = (
                Some(plan * height),
                Some(plan * height - sill * window[1] - threshold * door[1]),
            );
            (
                Wall::from_body(
                    "w",
                    extruded(
                        &[[0.0, 0.0], [length, 0.0], [length, thin], [0.0, width]],
                        height,
                    ),
                ),
                figures,
            )
        },
    );
}

#[test]
fn a_battered_wall_has_no_width() {
    holds(
        1e-6,
        |sample @ &Sample {
             length,
             width,
             height,
             window,
             door,
         },
         rng| {
            let batter = width * between(rng, 0.2, 0.8) / height;
            let (at, mut figures) = (|z: f64| width - batter * z, sample.figures(length));
            let holes = window[0] * window[1] * at(1.0 + window[1] / 2.0)
                + door[0] * door[1] * at(door[1] / 2.0);
            let gross = length * height * at(height / 2.0);
            (figures[1], figures[7], figures[8]) = (None, Some(gross), Some(gross - holes));
            (
                sample
                    .slab()
                    .with_clip(Clip::plane([0.0, width, 0.0], [0.0, 1.0, batter])),
                figures,
            )
        },
    );
}

#[test]
fn an_arc_and_a_ring_are_the_same_as_triangles() {
    for_seeds(16, |rng| {
        let (sample, radius) = (Sample::new(rng), between(rng, 2.0, 6.0));
        let sweep = if rng.bool() {
            TAU
        } else {
            between(rng, 1.5, 6.0)
        };
        let at = |angle: f64| [radius * angle.cos(), radius * angle.sin()];
        let arc = sample
            .slab()
            .with_axis(Axis::arc(at(0.0), at(sweep / 2.0), at(sweep)));
        let arc = arc.with_opening(Opening::rectangle(
            between(rng, 1.0, radius * sweep - 1.0),
            0.8,
            1.0,
            1.0,
        ));
        let (expected, length) = (
            figures_of(&quantities(&arc)),
            (radius - sample.width / 2.0) * sweep,
        );
        assert_near(expected[0].unwrap(), length, 1e-3 * length);
        difference(&as_triangles(&arc, rng), expected, 2e-3)
    });
}

#[test]
fn an_axis_across_the_body_is_not_its_run() {
    let along_y = Wall::from_body("w", block([0.0, 0.2], [0.0, 4.0], [0.0, 3.0]));
    let expected = [4.0, 0.2, 3.0, 0.8, 0.8, 12.0, 12.0, 2.4, 2.4].map(Some);
    assert_eq!(
        difference(
            &along_y.with_axis(Axis::line([0.0, 0.0], [4.0, 0.0])),
            expected,
            1e-9
        ),
        None
    );
    let pier =
        Wall::from_body("w", block([0.0, 0.2], [0.0, 0.3], [0.0, 3.0])).with_layers(layers(&[0.3]));
    assert_near(quantities(&pier).length.unwrap(), 0.2, 1e-9);
}

#[test]
fn a_wall_that_lies_flat_keeps_its_run_but_not_its_height() {
    let flat = wall(&[0.2]).with_placement(Frame::new([0.0; 3], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]));
    assert_eq!(
        difference(
            &flat,
            [4.0, 0.2, 0.2, 12.0, 12.0, 12.0, 12.0, 2.4, 2.4].map(Some),
            1e-9
        ),
        None
    );
}

#[test]
fn a_stepped_underside_is_all_footprint_and_no_door() {
    let steps = [
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 2.0],
        [3.0, 2.0],
        [3.0, 0.5],
        [4.0, 0.5],
        [4.0, 3.0],
        [0.0, 3.0],
    ];
    let mut expected = [4.0, 0.2, 0.0, 0.8, 0.8, 7.5, 7.5, 1.5, 1.5].map(Some);
    expected[2] = None;
    assert_eq!(
        difference(
            &Wall::from_body("w", through(Profile::polygon(steps))),
            expected,
            1e-9
        ),
        None
    );
}

#[test]
fn a_listed_door_that_is_cut_already_at_an_end_is_gross() {
    let outline = [
        [1.0, 0.0],
        [4.0, 0.0],
        [4.0, 3.0],
        [0.0, 3.0],
        [0.0, 2.0],
        [1.0, 2.0],
    ];
    let door = Opening::shape(block([-0.1, 1.0], [-0.1, 0.3], [0.0, 2.0]));
    let wall = Wall::from_body("w", through(Profile::polygon(outline))).with_opening(door);
    assert_eq!(
        difference(
            &wall,
            [4.0, 0.2, 3.0, 0.8, 0.6, 12.0, 10.0, 2.4, 2.0].map(Some),
            1e-9
        ),
        None
    );
}

#[test]
fn holes_and_niches_in_a_body_weigh_what_their_layers_do() {
    let layer = |density: f64| Layer::new(Material::new("m").with_density(density), 0.1);
    let body = block([0.0, 4.0], [0.0, 0.2], [0.0, 3.0]).subtract(block(
        [0.5, 1.5],
        [-1.0, 1.0],
        [1.0, 2.0],
    ));
    let body = body.subtract(block([2.0, 3.0], [0.15, 1.0], [1.0, 2.0]));
    let wall = Wall::from_body("w", body).with_layers([layer(2000.0), layer(30.0)]);
    for options in [Options::default(), Options::default().whole()] {
        let got = wall.quantities(&wall.build_with(&options).unwrap(), &options);
        assert_near(got.gross_weight.unwrap(), 1.2 * 2030.0, 1e-6);
        assert_near(got.net_weight.unwrap(), 1.1 * 2000.0 + 1.05 * 30.0, 1e-6);
        assert_near(got.width.unwrap(), 0.2, 1e-9);
    }
}

#[test]
fn the_bays_of_a_frame_are_no_openings() {
    let studs = (0..5).map(|n| {
        block(
            [0.0, 0.05].map(|x| x + 0.9875 * f64::from(n)),
            [0.02, 0.12],
            [0.05, 2.95],
        )
    });
    let plates = [0.0, 2.95].map(|z| block([0.0, 4.0], [0.02, 0.12], [z, z + 0.05]));
    let boards = [0.0, 0.12].map(|y| block([0.0, 4.0], [y, y + 0.02], [0.0, 3.0]));
    let framed = Wall::from_parts(
        "w",
        studs
            .chain(plates)
            .chain(boards)
            .map(|shape| Part::new("p", shape)),
    );
    assert_eq!(
        difference(
            &framed,
            [4.0, 0.14, 3.0, 0.56, 0.56, 12.0, 12.0, 0.5925, 0.5925].map(Some),
            1e-9
        ),
        None
    );
}

#[test]
fn gross_figures_ignore_tees_and_projections() {
    let tee = Wall::new(
        "tee",
        Axis::line([2.0, 0.0], [2.0, 4.0]),
        [Layer::new("m", 0.2).with_priority(90)],
        3.0,
    );
    let model = Building::new([wall(&[0.2]), tee])
        .with_auto_joins()
        .build(&Options::default());
    let got = figures_of(&model.quantities("w").unwrap()).map(Option::unwrap);
    got.into_iter()
        .zip([4.0, 0.2, 3.0, 0.8, 0.76, 12.0, 11.4, 2.4, 2.28])
        .for_each(|(a, b)| assert_near(a, b, 1e-9));
    let pilaster = wall(&[0.2]).with_projection(block([1.0, 1.4], [0.1, 0.5], [0.0, 3.0]));
    assert_eq!(
        difference(
            &pilaster,
            [4.0, 0.2, 3.0, 0.8, 0.92, 12.0, 12.0, 2.4, 2.76].map(Some),
            1e-9
        ),
        None
    );
}

#[test]
fn a_core_has_the_side_area_that_its_finish_leaves_it() {
    let layers = [
        Layer::new("Block", 0.2),
        Layer::new("Plaster", 0.02).wrapping(),
    ];
    let got = quantities(
        &wall(&[])
            .with_layers(layers)
            .with_opening(hole([1.5, 2.5], [1.0, 2.0])),
    );
    assert_near(
        got.layers[0].side_area.unwrap(),
        3.96 * 3.0 - 1.04 * 1.04,
        1e-9,
    );
    assert_near(got.layers[1].side_area.unwrap(), 11.0, 1e-9);
}

#[test]
fn a_height_that_varies_across_the_wall_is_none() {
    let higher = wall(&[]).with_layers([
        Layer::new("m", 0.2).with_vertical_offsets(0.0, 0.4),
        Layer::new("m", 0.2),
    ]);
    assert_eq!(quantities(&higher).height, None);
    let eaves = quantities(&wall(&[0.2]).with_clip(Clip::plane([0.0, 0.0, 2.0], [0.0, -1.0, 1.0])));
    assert_eq!((eaves.height, eaves.width), (None, Some(0.2)));
    assert_near(eaves.net_side_area.unwrap(), 8.4, 1e-9);
}

#[test]
fn the_layers_of_a_leaning_body_fill_it_square_or_in_plan() {
    for_seeds(24, |rng| {
        let (angle, thicknesses) = (
            between(rng, 0.2, 0.8) * if rng.bool() { 1.0 } else { -1.0 },
            [0.02, 0.15, 0.03],
        );
        let (scale, offset) = (
            if rng.bool() { 1.0 / angle.cos() } else { 1.0 },
            between(rng, -0.2, 0.0),
        );
        let (right, left, shift) = (offset * scale, (offset + 0.2) * scale, 3.0 * angle.tan());
        let body = if rng.bool() {
            let plan = Profile::rectangle([0.0, right], [4.0, left]);
            Shape::slanted_extrusion(plan, Frame::default(), [0.0, shift, 3.0], shift.hypot(3.0))
        } else {
            let section = Profile::polygon([
                [right, 0.0],
                [left, 0.0],
                [left + shift, 3.0],
                [right + shift, 3.0],
            ]);
            Shape::extrusion(
                section,
                Frame::new([0.0; 3], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]),
                4.0,
            )
        };
        let wall = Wall::from_body("w", body)
            .with_layers(LayerSetUsage::with_offset(layers(&thicknesses), offset));
        let built = sound(&wall);
        assert_volumes(
            &built,
            &thicknesses.map(|thickness| 12.0 * thickness * scale),
            1e-9,
        );
        assert_near(quantities(&wall).width.unwrap(), 0.2, 1e-9);
        built.warnings().first().cloned()
    });
}

#[test]
fn a_leaning_arc_keeps_its_layers_when_it_has_a_projection() {
    let arc = wall(&[0.1, 0.1])
        .with_axis(Axis::arc([3.0, 0.0], [0.0, 3.0], [-3.0, 0.0]))
        .with_slant([0.1, 0.2, 1.0]);
    let plain: Vec<f64> = sound(&arc)
        .solids()
        .iter()
        .map(|solid| solid.mesh().volume())
        .collect();
    assert_near(plain[0], PI * 2.95 * 0.1 * 3.0 / 1.05_f64.sqrt(), 2e-3);
    let with_corbel = sound(&arc.with_projection(block([-0.05, 0.05], [3.1, 3.3], [0.0, 0.1])));
    assert_volumes(&with_corbel, &[plain[0] + 0.002, plain[1]], 1e-6);
}
