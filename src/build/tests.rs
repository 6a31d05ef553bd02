//! Holds the fast paths to the general one, which only the crate can ask for.

use fastrand::Rng;

use super::BuildPath;
use crate::geometry::{Plane, Vec2, Vec3};
use crate::join::{Infill, JoinedEnd, Notch, Trim};
use crate::layout::{Layout, Station};
use crate::{
    Axis, BuiltWall, Clip, Corner, FaceRole, Frame, Layer, LayerSetUsage, Opening, Options,
    Profile, Shape, Status, Tolerance, Wall,
};

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn happens(rng: &mut Rng, chance: f64) -> bool {
    rng.f64() < chance
}

/// The line from a wall's start to its end.
struct Baseline {
    start: [f64; 2],
    length: f64,
    sin: f64,
    cos: f64,
}

impl Baseline {
    fn random(rng: &mut Rng) -> Self {
        let start = [0; 2].map(|_| between(rng, -50.0, 50.0));
        let length = between(rng, 2.0, 8.0);
        let (sin, cos) = between(rng, 0.0, 6.3).sin_cos();
        Self {
            start,
            length,
            sin,
            cos,
        }
    }

    fn point(&self, along: f64, left: f64) -> [f64; 2] {
        let Self {
            start: [x, y],
            sin,
            cos,
            ..
        } = self;
        [x + along * cos - left * sin, y + along * sin + left * cos]
    }
}

fn random_wall(rng: &mut Rng) -> Wall {
    let line = Baseline::random(rng);
    let end = line.point(line.length, 0.0);
    let axis = if happens(rng, 0.3) {
        let rise = between(rng, -0.3, 0.3) * line.length;
        Axis::arc(line.start, line.point(line.length / 2.0, rise), end)
    } else {
        Axis::line(line.start, end)
    };

    let mut wall = Wall::new("w", axis, random_layers(rng), 4.0);
    for _ in 0..between(rng, 0.0, 4.0) as usize {
        wall = wall.with_clip(random_roof(rng, &line));
    }

    // Half of the walls have their openings on a grid, where they touch each other, the floor and the start.
    let grid = if happens(rng, 0.5) { 0.25 } else { 1e-9 };
    for _ in 0..between(rng, -2.0, 4.0) as usize {
        wall = with_random_cut(wall, rng, &line, grid);
    }
    wall
}

fn random_layers(rng: &mut Rng) -> LayerSetUsage {
    let wraps = happens(rng, 0.25);
    let is_stepped = happens(rng, 0.2);
    let count = between(rng, 1.0, 6.0) as usize;
    let shared_thickness = between(rng, 0.01, 0.1);

    let layer = |index: usize| {
        let own_thickness = between(rng, 0.01, 0.1);
        let lot = between(rng, -0.1, 0.3);
        let mut layer = Layer::new(
            "m",
            if lot < 0.0 {
                shared_thickness
            } else {
                own_thickness
            },
        );
        if wraps && (index == 0 || index + 1 == count) && lot < 0.25 {
            layer = layer.wrapping();
        }

        let steps = [0; 2].map(|_| between(rng, -2.0, 2.0).trunc());
        let [up, on] = steps.map(|it| if is_stepped { 0.2 * it } else { 0.0 });
        layer
            .with_vertical_offsets(-up, up)
            .with_end_offsets(0.0, on)
    };
    let layers: Vec<_> = (0..count).map(layer).collect();
    LayerSetUsage::new(layers).with_offset(between(rng, -0.2, 0.1))
}

fn random_roof(rng: &mut Rng, line: &Baseline) -> Clip {
    let Baseline { sin, cos, .. } = *line;
    let slope = between(rng, -0.5, 0.5);
    let skew = between(rng, -0.4, 0.2).max(0.0);
    let normal = [slope * cos - skew * sin, slope * sin + skew * cos, 1.0];

    let [x, y] = line.point(between(rng, 0.0, line.length), 0.0);
    Clip::plane([x, y, between(rng, 2.0, 4.0)], normal)
}

/// Most often a rectangle, and else a niche, an arch, a step in the top or a duct.
fn with_random_cut(wall: Wall, rng: &mut Rng, line: &Baseline, grid: f64) -> Wall {
    let Baseline {
        sin, cos, length, ..
    } = *line;
    let mut on_grid = |low: f64, high: f64| (between(rng, low, high) / grid).round() * grid;
    let center = on_grid(0.0, length);
    let width = on_grid(0.3, 1.5);
    let sill = on_grid(-0.5, 2.0);
    let skew = between(rng, -0.4, 0.4);
    let side = between(rng, -1.0, 1.0).signum();
    let slant = [0; 2].map(|_| between(rng, -0.6, 0.3).max(0.0));

    let [x, y] = line.point(center, 1.0);
    let arch = Profile::new([
        Corner::line([-0.4, 0.0]),
        Corner::line([0.4, 0.0]),
        Corner::arc([0.4, 0.6], 1.0),
        Corner::line([-0.4, 0.6]),
    ]);
    let strip = |skew: f64| {
        let corners = [(0.0, -2.0), (width, -2.0), (width, 2.0), (0.0, 2.0)];
        Profile::polygon(corners.map(|(x, y)| line.point(center + x + skew * y, y)))
    };

    let opening = match between(rng, 0.0, 14.0) as usize {
        0 => Opening::niche(center, width, sill, 1.0, [skew / 4.0, skew.signum()]),
        1 => {
            let along = [cos - skew * sin, sin + skew * cos, 0.0];
            let through = [sin + skew * cos, skew * sin - cos, 0.0];
            let frame = Frame::new([x, y, sill], along, through);
            Opening::shape(Shape::extrusion(arch, frame, 2.0))
        }
        2 => {
            let step = Clip::plane([x, y, 2.0 + sill], [skew, 0.0, 1.0]);
            return wall.with_clip(step.within(strip(0.0)));
        }

        // From either side, square or askew, and into the wall or through it.
        3 => {
            let [x, y] = line.point(center, 0.5 * side);
            let along = [side * cos, side * sin, 0.0];
            let frame = Frame::new([x, y, sill], along, [side * sin, -side * cos, 0.0]);
            let direction = [slant[0], slant[1], 1.0];
            let depth = between(rng, 0.3, 1.2);
            Opening::shape(Shape::slanted_extrusion(arch, frame, direction, depth))
        }
        4 => Opening::shape(Shape::extrusion(
            strip(skew),
            Frame::at([0.0, 0.0, sill]),
            1.0,
        )),
        _ => Opening::rectangle(center, width, sill, 1.0),
    };
    wall.with_opening(opening)
}

fn areas_by_role(built: &BuiltWall) -> Vec<f64> {
    let roles = [
        FaceRole::Side,
        FaceRole::Top,
        FaceRole::Bottom,
        FaceRole::End,
        FaceRole::Reveal,
    ];
    let area = |mesh: &crate::Mesh, role: FaceRole| -> f64 {
        let triangles = mesh
            .corners()
            .zip(mesh.roles())
            .filter(|(_, other)| *other == role);
        triangles
            .map(|([a, b, c], _)| (b - a).cross(&(c - a)).norm() / 2.0)
            .sum()
    };
    built
        .solids()
        .iter()
        .flat_map(|solid| roles.map(|role| area(solid.mesh(), role)))
        .collect()
}

/// Strips that reach into the wall from its left, to a face between its layers, and may touch or overlap
/// each other and the start.
fn random_notches(rng: &mut Rng, wall: &Wall) -> Trim {
    let bands = Layout::new(wall, &Tolerance::default()).unwrap().bands;
    let skew = rng.f64() - 0.5;
    let first = [-0.15, 0.5][rng.usize(..2)];
    let width = [0.1, 0.13][rng.usize(..2)];
    let heights = [[-1.0, 5.0], [0.0, 4.0], [0.0, 1.5]][rng.usize(..3)];

    let notch = |slot: u8| {
        let x = first + 0.1 * f64::from(slot);
        let depth = bands[rng.usize(..bands.len())].low;
        let outline = [(x, depth), (x + width, depth), (x + width, 1.0), (x, 1.0)]
            .map(|(x, y)| Vec2::new(x + skew * y, y));
        rng.bool().then(|| Notch::taken(outline.into(), heights))
    };
    Trim {
        notches: (0..4).filter_map(notch).collect(),
        ..Trim::default()
    }
}

/// Each band ends on a slanted line of its own, or all on one.
fn random_end(rng: &mut Rng, wall: &Wall) -> Trim {
    let layout = Layout::new(wall, &Tolerance::default()).unwrap();
    let slope = 2.0 * rng.f64() - 1.0;
    let step = [0.0, 0.1][rng.usize(..2)];

    let end = JoinedEnd::new(layout.bands.len(), |index, line| {
        let band = layout.bands[index];
        let along = layout.alignment.length + step * (index / 2) as f64;
        line.extend([band.low, band.high].map(|left| Station {
            along: along + slope * left,
            left,
        }));
    });
    Trim {
        ends: [None, Some(end)],
        ..Trim::default()
    }
}

fn difference(fast: &BuiltWall, general: &BuiltWall) -> Option<String> {
    // A face may be so narrow that it is flat with the next, as where a joined end is beside a spoke. Either form is right.
    let narrow = if fast.arc.is_some() { 0.009 } else { 1e-3 };
    let is_short = |[a, b, c]: [Vec3; 3]| {
        [a - b, b - c, c - a]
            .iter()
            .any(|side| side.norm() < narrow)
    };
    let may_merge = fast
        .solids()
        .iter()
        .any(|solid| solid.mesh().corners().any(is_short));

    let summary = |built: &BuiltWall| {
        let count = |mesh: &crate::Mesh| (!may_merge).then_some(mesh.triangles().len());
        let counts = built
            .solids()
            .iter()
            .map(|solid| (solid.layer(), count(solid.mesh()), solid.mesh().check()));
        (built.status(), counts.collect::<Vec<_>>())
    };
    if summary(fast) != summary(general)
        || fast.status() != Status::Ok
        || summary(fast).1.iter().any(|it| it.2.is_err())
    {
        return Some(format!("{:?} and {:?}", summary(fast), summary(general)));
    }

    // Merging moves a facet by up to the tolerance.
    let slack = if may_merge { 2e-5 } else { 1e-6 };
    let volumes = fast
        .solids()
        .iter()
        .zip(general.solids())
        .map(|(a, b)| (a.mesh().volume(), b.mesh().volume(), slack));
    let areas = fast
        .solids()
        .iter()
        .zip(general.solids())
        .map(|(a, b)| (a.mesh().area(), b.mesh().area(), 1e-4));
    volumes
        .chain(areas)
        .enumerate()
        .find(|(_, (a, b, slack))| (a - b).abs() >= *slack)
        .map(|found| format!("figure {found:?}"))
}

/// The first so many, or the one that `WYTHE_SEED` names.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let named = std::env::var("WYTHE_SEED").map(|seed| seed.parse().unwrap());
    named.map_or(0..count, |seed| seed..seed + 1)
}

#[test]
fn fast_paths_equal_the_general_one() {
    let rounds: u64 = std::env::var("WYTHE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut differences = Vec::new();
    let mut other_roles = Vec::new();
    let mut served = std::collections::BTreeMap::<BuildPath, u64>::new();

    for seed in seeds(2000 * rounds) {
        let mut rng = Rng::with_seed(seed);
        let wall = random_wall(&mut rng);
        let trim = match seed % 4 {
            0 => random_notches(&mut rng, &wall),
            1 => random_end(&mut rng, &wall),
            _ => Trim::default(),
        };

        let [fast, general] = [false, true].map(|general_only| {
            let mut built = BuiltWall::default();
            wall.build_trimmed(
                &Options {
                    general_only,
                    whole: seed % 7 == 0,
                    ..Options::default()
                },
                &trim,
                &mut built,
            );
            built
        });

        *served.entry(fast.path).or_default() += 1;
        differences.extend(difference(&fast, &general).map(|it| format!("seed {seed}: {it}")));
        let is_alike = areas_by_role(&fast)
            .iter()
            .zip(areas_by_role(&general))
            .all(|(a, b)| (a - b).abs() < 1e-4);
        other_roles.extend((!is_alike).then_some(seed));
    }
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences[..differences.len().min(25)].join("\n")
    );
    // Where a reveal lies in one plane with an end or a top, they are one face, and it may have either role.
    assert!(
        other_roles.len() as u64 <= rounds / 5,
        "roles differ at the seeds {other_roles:?}"
    );

    // A path that always declined would pass all of the above.
    let shares = [
        (BuildPath::Convex, 400),
        (BuildPath::Elevations, 550),
        (BuildPath::Strip, 40),
        (BuildPath::Columns, 120),
        (BuildPath::Relief, 400),
    ];
    for (path, least) in shares {
        assert!(served.get(&path) >= Some(&(least * rounds)), "{served:?}");
    }
}

#[test]
fn round_walls_as_reliefs_equal_those_on_the_general_path() {
    let mut served = 0;
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let line = Baseline::random(rng);
        let axis = Axis::arc(line.start, line.point(line.length, 0.0), line.start);
        let mut wall =
            Wall::new("w", axis, random_layers(rng), 4.0).with_clip(random_roof(rng, &line));
        for _ in 0..rng.u8(..4) {
            wall = with_random_cut(wall, rng, &line, 1e-9);
        }

        let [fast, general] = [false, true].map(|general_only| {
            let options = Options {
                general_only,
                ..Options::default()
            };
            wall.build_with(&options).unwrap()
        });
        served += u32::from(fast.path == BuildPath::Relief);
        assert_eq!(difference(&fast, &general), None, "seed {seed}");
    }
    assert!(served >= 60, "{served}");
}

/// The same wall with a stored body: its layers' plan with mitred or stepped ends, under its clips.
fn as_stored(wall: &Wall, rng: &mut Rng) -> Wall {
    let layout = Layout::new(wall, &Tolerance::default()).unwrap();
    let trim = random_end(rng, wall);
    let footprint = crate::footprint::Footprint::new(wall, &layout, &trim);
    let ends = footprint.end_lines(footprint.all());
    let plan = layout.alignment.polygon([&ends[0], &ends[1]], 1e-5);

    let body = Shape::extrusion(Profile::polygon(plan), layout.own, 4.0);
    let mut usage = wall.usage.changed(|_, layer| layer.wraps = false);
    match rng.u8(..8) {
        0 => usage = LayerSetUsage::default(),
        1 => usage.offset += 5e-4,
        2 => usage.offset += 0.03,
        _ => {}
    }
    Wall {
        body: vec![wall.clips.iter().cloned().fold(body, Shape::clip)],
        clips: Vec::new(),
        usage,
        ..wall.clone()
    }
}

#[test]
fn stored_bodies_on_fast_paths_equal_those_on_the_general_one() {
    let mut served = 0;
    for seed in seeds(1000) {
        let mut rng = Rng::with_seed(seed);
        let wall = as_stored(&random_wall(&mut rng), &mut rng);
        let [fast, general] = [false, true].map(|general_only| {
            let options = Options {
                general_only,
                whole: seed % 7 == 0,
                ..Options::default()
            };
            wall.build_with(&options).unwrap()
        });

        if fast.path != BuildPath::Bodies {
            served += 1;
            assert_eq!(difference(&fast, &general), None, "seed {seed}");
            assert_eq!(fast.warnings, general.warnings, "seed {seed}");
        }
    }
    assert!(served >= 300, "{served}");
}

#[test]
fn an_opening_that_only_a_join_leaves_beside_its_wall_is_warned_of() {
    let wall = Wall::new(
        "w",
        Axis::line([0.0, 0.0], [4.0, 0.0]),
        [Layer::new("m", 0.3)],
        3.0,
    );
    let end = JoinedEnd::new(1, |_, line| {
        line.extend([0.0, 0.3].map(|left| Station { along: 3.7, left }));
    });
    let trim = Trim {
        ends: [None, Some(end)],
        ..Trim::default()
    };

    // The middle of each is beside the wall as it is drawn.
    for (center, sill, misses) in [
        (4.3, 1.0, true),
        (4.1, 1.0, false),
        (2.0, 2.9, false),
        (2.0, 3.0, true),
    ] {
        let mut built = BuiltWall::default();
        let wall = wall
            .clone()
            .with_opening(Opening::rectangle(center, 1.0, sill, 1.0));
        wall.build_trimmed(&Options::default(), &trim, &mut built);
        assert_eq!(
            built.warnings.len(),
            usize::from(misses),
            "at {center}, {sill}"
        );
    }
}

#[test]
fn an_opening_in_two_items_is_one_cutout() {
    let item = |way: f64| {
        let frame = Frame::new([2.0, 0.13, 1.5], [1.0, 0.0, 0.0], [0.0, way, 0.0]);
        Opening::shape(Shape::extrusion(
            Profile::rectangle([-0.5, -0.5], [0.5, 0.5]),
            frame,
            0.3,
        ))
    };
    let wall = Wall::new(
        "w",
        Axis::line([0.0, 0.0], [4.0, 0.0]),
        [Layer::new("m", 0.3)],
        3.0,
    );
    let built = wall.with_openings([item(1.0), item(-1.0)]).build().unwrap();

    assert_eq!(built.path, BuildPath::Elevations);
    assert!((built.volume() - 0.3 * 11.0).abs() < 1e-12);
}

#[test]
fn linings_that_meet_within_the_tolerance_of_a_face_meet_on_it() {
    let finish = Layer::new("finish", 0.05).wrapping();
    let layers = [
        finish.clone(),
        Layer::new("a", 0.1),
        Layer::new("b", 0.1 + 8e-6),
        finish,
    ];
    let wall = Wall::new("w", Axis::line([0.0, 0.0], [4.0, 0.0]), layers, 3.0);

    let [fast, general] = [false, true].map(|general_only| {
        let options = Options {
            general_only,
            ..Options::default()
        };
        wall.build_with(&options).unwrap()
    });
    assert_eq!(fast.path, BuildPath::Elevations);
    assert_eq!(difference(&fast, &general), None);
}

#[test]
fn a_window_is_cut_right_under_the_edge_of_a_step() {
    for degrees in 0..360 {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        let plan = |(along, left): (f64, f64)| {
            [
                37.0 + along * cos - left * sin,
                11.0 + along * sin + left * cos,
            ]
        };
        let step = Profile::polygon([(1.25, -2.0), (2.0, -2.0), (2.0, 2.0), (1.25, 2.0)].map(plan));
        let wall = Wall::new(
            "w",
            Axis::line(plan((0.0, 0.0)), plan((3.0, 0.0))),
            [Layer::new("m", 1.0)],
            4.0,
        )
        .with_clip(Clip::plane([0.0, 0.0, 3.0], [0.0, 0.0, 1.0]).within(step))
        .with_opening(Opening::rectangle(1.5, 0.5, 0.75, 1.0));
        assert!(
            (wall.build().unwrap().volume() - 10.75).abs() < 1e-9,
            "at {degrees}°"
        );
    }
}

#[test]
fn a_long_row_of_lined_windows_equals_the_general_path() {
    let layers = [
        Layer::new("a", 0.02).wrapping(),
        Layer::new("b", 0.2),
        Layer::new("c", 0.03).wrapping(),
    ];
    let opening = |index: u32| {
        Opening::rectangle(
            f64::from(1 + index * 7 % 30),
            0.6,
            f64::from(index % 3) * 0.5,
            1.0,
        )
    };
    let wall = Wall::new("w", Axis::line([0.0, 0.0], [31.0, 0.0]), layers, 3.0)
        .with_openings((0..30).map(opening));
    let [fast, general] = [false, true].map(|general_only| {
        wall.build_with(&Options {
            general_only,
            ..Options::default()
        })
        .unwrap()
    });
    assert!(fast != general);
    assert_eq!(difference(&fast, &general), None);
}

#[test]
fn a_notch_ends_at_its_planes_and_an_infill_goes_to_its_band() {
    let space = |[x0, x1, y0, y1]: [f64; 4]| {
        Notch::taken(
            [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
                .map(|(x, y)| Vec2::new(x, y))
                .into(),
            [0.0, 3.0],
        )
    };

    // It takes 0.2 m³ from the second band, under a slope from 1 m to 3 m.
    let slope = Plane::through(
        Vec3::new(1.0, 0.0, 1.0),
        Vec3::new(-2.0, 0.0, 1.0).normalize(),
    );
    let notches = vec![
        Notch {
            planes: vec![slope],
            ..space([1.0, 2.0, 0.2, 0.3])
        },
        space([3.0, 4.0, 0.2, 0.3]),
    ];

    // It reaches through the second notch and out of the wall, and the clip and the opening cut it.
    let trim = Trim {
        notches,
        infills: vec![Infill {
            band: 0,
            space: space([3.0, 3.5, 0.2, 0.5]),
        }],
        ..Trim::default()
    };

    let usage = LayerSetUsage::new([Layer::new("a", 0.2), Layer::new("b", 0.1)]);
    let wall = Wall::new("w", Axis::line([0.0, 0.0], [5.0, 0.0]), usage, 3.5)
        .with_clip(Clip::plane([0.0, 0.0, 3.0], [0.0, 0.0, 1.0]))
        .with_opening(Opening::rectangle(3.25, 0.1, 1.0, 1.0));
    let plinth = Shape::extrusion(
        Profile::polygon([[0.0, -0.1], [1.0, -0.1], [1.0, 0.0], [0.0, 0.0]]),
        Default::default(),
        1.0,
    );

    for (wall, added) in [(wall.clone(), 0.0), (wall.with_projection(plinth), 0.1)] {
        let layers = [3.0 + 0.45 - 0.05 + added, 1.5 - 0.2 - 0.3];
        for (options, volumes) in [
            (Options::default(), &layers[..]),
            (Options::default().whole(), &[4.4 + added]),
        ] {
            let mut built = BuiltWall::default();
            wall.build_trimmed(&options, &trim, &mut built);
            assert_eq!(
                (built.status(), built.solids().len()),
                (Status::Ok, volumes.len())
            );
            for (solid, volume) in built.solids().iter().zip(volumes) {
                assert_eq!(solid.mesh().check(), Ok(()));
                assert!(
                    (solid.mesh().volume() - volume).abs() < 1e-9,
                    "{} is not {volume}",
                    solid.mesh().volume()
                );
            }
        }
    }
}
