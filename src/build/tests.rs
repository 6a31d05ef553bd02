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

fn random_wall(rng: &mut Rng) -> Wall {
    let mut between = |low: f64, high: f64| low + (high - low) * rng.f64();
    let (x, y, length) = (
        between(-50.0, 50.0),
        between(-50.0, 50.0),
        between(2.0, 8.0),
    );
    let (sin, cos) = between(0.0, 6.3).sin_cos();
    let plan = |along: f64, left: f64| [x + along * cos - left * sin, y + along * sin + left * cos];
    let axis = match between(0.0, 1.0) < 0.3 {
        true => Axis::arc(
            [x, y],
            plan(length / 2.0, between(-0.3, 0.3) * length),
            plan(length, 0.0),
        ),
        false => Axis::line([x, y], plan(length, 0.0)),
    };
    let (wraps, is_stepped, count) = (
        between(0.0, 1.0) < 0.25,
        between(0.0, 1.0) < 0.2,
        between(1.0, 6.0) as usize,
    );
    let thickness = between(0.01, 0.1);
    let layer = |index: usize| {
        let [own, more, up, on] = [(0.01, 0.1), (-0.1, 0.3), (-2.0, 2.0), (-2.0, 2.0)]
            .map(|(low, high)| between(low, high));
        let layer = Layer::new("m", if more < 0.0 { thickness } else { own });
        let layer = if wraps && (index == 0 || index + 1 == count) && more < 0.25 {
            layer.wrapping()
        } else {
            layer
        };
        let [up, on] = [up, on].map(|it| if is_stepped { 0.2 * it.trunc() } else { 0.0 });
        layer
            .with_vertical_offsets(-up, up)
            .with_end_offsets(0.0, on)
    };
    let layers: Vec<_> = (0..count).map(layer).collect();
    let mut wall = Wall::new(
        "w",
        axis,
        LayerSetUsage::new(layers).with_offset(between(-0.2, 0.1)),
        4.0,
    );
    for _ in 0..between(0.0, 4.0) as usize {
        let (slope, skew) = (between(-0.5, 0.5), between(-0.4, 0.2).max(0.0));
        let [px, py] = plan(between(0.0, length), 0.0);
        wall = wall.with_clip(Clip::plane(
            [px, py, between(2.0, 4.0)],
            [slope * cos - skew * sin, slope * sin + skew * cos, 1.0],
        ));
    }
    // Half of the walls have their openings on a grid, where they touch each other, the floor and the start.
    let grid = if between(0.0, 1.0) < 0.5 { 0.25 } else { 1e-9 };
    for _ in 0..between(-2.0, 4.0) as usize {
        let sizes = [between(0.0, length), between(0.3, 1.5), between(-0.5, 2.0)];
        let [center, width, sill] = sizes.map(|size| (size / grid).round() * grid);
        let (skew, [px, py]) = (between(-0.4, 0.4), plan(center, 1.0));
        let frame = Frame::new(
            [px, py, sill],
            [cos - skew * sin, sin + skew * cos, 0.0],
            [sin + skew * cos, skew * sin - cos, 0.0],
        );
        let arch = Profile::new([
            Corner::line([-0.4, 0.0]),
            Corner::line([0.4, 0.0]),
            Corner::arc([0.4, 0.6], 1.0),
            Corner::line([-0.4, 0.6]),
        ]);
        let step = Profile::polygon(
            [(0.0, -2.0), (width, -2.0), (width, 2.0), (0.0, 2.0)]
                .map(|(x, y)| plan(center + x, y)),
        );
        // From either side, square or askew, and into the wall or through it.
        let (side, slant) = (
            between(-1.0, 1.0).signum(),
            [0; 2].map(|_| between(-0.6, 0.3).max(0.0)),
        );
        let [fx, fy] = plan(center, 0.5 * side);
        let facing = Frame::new(
            [fx, fy, sill],
            [side * cos, side * sin, 0.0],
            [side * sin, -side * cos, 0.0],
        );
        let duct = [(0.0, -2.0), (width, -2.0), (width, 2.0), (0.0, 2.0)]
            .map(|(x, y)| plan(center + x + skew * y, y));
        wall = match between(0.0, 14.0) as usize {
            3 => {
                let direction = [slant[0], slant[1], 1.0];
                wall.with_opening(Opening::shape(Shape::slanted_extrusion(
                    arch,
                    facing,
                    direction,
                    between(0.3, 1.2),
                )))
            }
            4 => wall.with_opening(Opening::shape(Shape::extrusion(
                Profile::polygon(duct),
                Frame::at([0.0, 0.0, sill]),
                1.0,
            ))),
            0 => wall.with_opening(Opening::niche(
                center,
                width,
                sill,
                1.0,
                [skew / 4.0, skew.signum()],
            )),
            1 => wall.with_opening(Opening::shape(Shape::extrusion(arch, frame, 2.0))),
            2 => wall.with_clip(Clip::plane([px, py, 2.0 + sill], [skew, 0.0, 1.0]).within(step)),
            _ => wall.with_opening(Opening::rectangle(center, width, sill, 1.0)),
        };
    }
    wall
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
    let (skew, first, width) = (
        rng.f64() - 0.5,
        [-0.15, 0.5][rng.usize(..2)],
        [0.1, 0.13][rng.usize(..2)],
    );
    let heights = [[-1.0, 5.0], [0.0, 4.0], [0.0, 1.5]][rng.usize(..3)];
    let notch = |slot: u8| {
        let (x, depth) = (
            first + 0.1 * f64::from(slot),
            bands[rng.usize(..bands.len())].low,
        );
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
    let (slope, step) = (2.0 * rng.f64() - 1.0, [0.0, 0.1][rng.usize(..2)]);
    let end = JoinedEnd::new(layout.bands.len(), |index, line| {
        let (band, along) = (
            layout.bands[index],
            layout.alignment.length + step * (index / 2) as f64,
        );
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

#[test]
fn fast_paths_equal_the_general_one() {
    let rounds: u64 = std::env::var("WYTHE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut differences = Vec::new();
    let mut other_roles = Vec::new();
    let mut served = std::collections::BTreeMap::<BuildPath, u64>::new();
    for seed in 0..2000 * rounds {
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
        (BuildPath::Mixed, 40),
    ];
    for (path, least) in shares {
        assert!(served.get(&path) >= Some(&(least * rounds)), "{served:?}");
    }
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
