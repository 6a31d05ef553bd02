//! Sweeps, paths and voids, each held to something that is known without them.

use std::f64::consts::TAU;

use fastrand::Rng;
use wythe::{
    Axis, Building, Layer, LayerSetUsage, Model, Opening, Options, PathPoint, Profile, Sweep,
    Tolerance, Wall, WallPath,
};

use crate::random::between;
use crate::support::{assert_near, block, contains, fault, for_seeds, layers, sound, wall};

fn joined(walls: impl IntoIterator<Item = Wall>) -> Model {
    let building = Building::new(walls).with_auto_joins();
    building.build(&Options::default())
}

fn unsound(model: &Model) -> Option<String> {
    model.walls().find_map(|(_, built)| fault(built))
}

fn volume_of(model: &Model, material: &str) -> f64 {
    let solids = model.walls().flat_map(|(_, built)| built.solids());
    let wanted = solids.filter(|it| it.material().unwrap().name() == material);
    wanted.map(|it| it.mesh().volume()).sum()
}

fn differs(got: f64, wanted: f64, slack: f64) -> Option<String> {
    ((got - wanted).abs() > slack).then(|| format!("{got} is not {wanted}"))
}

/// Corners round the origin, some of them reflex.
fn ring(rng: &mut Rng) -> Vec<[f64; 2]> {
    let count = rng.usize(4..9);
    let corner = |index: usize| {
        let angle = (index as f64 + 0.4 * rng.f64()) * TAU / count as f64;
        let radius = between(rng, 4.0, 7.0);
        [radius * angle.cos(), radius * angle.sin()]
    };
    (0..count).map(corner).collect()
}

fn sides(corners: &[[f64; 2]], is_closed: bool) -> Vec<Axis> {
    let count = corners.len() - usize::from(!is_closed);
    let side = |index: usize| Axis::line(corners[index], corners[(index + 1) % corners.len()]);
    (0..count).map(side).collect()
}

fn path(corners: &[[f64; 2]], is_closed: bool) -> WallPath {
    let path = WallPath::new(corners.iter().copied().map(PathPoint::line));
    if is_closed { path.closed() } else { path }
}

fn plinth() -> Sweep {
    let section = Profile::polygon([[-0.06, 0.0], [0.05, 0.0], [0.05, 0.5], [-0.06, 0.4]]);
    Sweep::new(section, "stone")
}

#[test]
fn a_path_equals_its_segments_as_joined_walls() {
    for_seeds(40, |rng| {
        let corners = ring(rng);
        let is_closed = rng.bool();
        let usage = layers(&[between(rng, 0.02, 0.2), between(rng, 0.1, 0.3)]);
        let sweeps = Vec::from_iter(rng.bool().then(plinth));

        let one = Wall::along("path", path(&corners, is_closed), usage.clone(), 3.0);
        let one = joined([one.with_sweeps(sweeps.clone())]);
        let segment = |(index, axis): (usize, Axis)| {
            Wall::new(index.to_string(), axis, usage.clone(), 3.0).with_sweeps(sweeps.clone())
        };
        let many = joined(
            sides(&corners, is_closed)
                .into_iter()
                .enumerate()
                .map(segment),
        );

        assert_eq!(one.wall("path").unwrap().1.solids().len(), 2 + sweeps.len());
        let difference = ["m0", "m1", "stone"]
            .iter()
            .find_map(|it| differs(volume_of(&one, it), volume_of(&many, it), 1e-6));
        unsound(&one).or(unsound(&many)).or(difference)
    });
}

#[test]
fn a_sweep_round_a_ring_has_the_volume_that_pappus_gives() {
    for_seeds(12, |rng| {
        let radius = between(rng, 2.0, 5.0);
        let depth = between(rng, 0.05, 0.3);
        let height = between(rng, 0.1, 0.6);

        // The ring runs anticlockwise, so the right is its outside.
        let wedge = Profile::polygon([[0.0, 0.0], [0.0, height], [-depth, 0.0]]);
        let circle = Axis::arc([radius, 0.0], [-radius, 0.0], [radius, 0.0]);
        let tower = Wall::new("tower", circle, layers(&[0.2]), 3.0);
        let fine = Options::default().with_tolerance(Tolerance::default().with_chord(2e-4));
        let model = Building::new([tower.with_sweep(Sweep::new(wedge, "stone"))]).build(&fine);

        let wanted = TAU * (radius + depth / 3.0) * depth * height / 2.0;
        unsound(&model).or(differs(volume_of(&model, "stone"), wanted, 2e-4 * wanted))
    });
}

#[test]
fn a_rectangular_sweep_equals_the_layer_that_it_stands_for() {
    for_seeds(30, |rng| {
        let corners = ring(rng);
        let core = between(rng, 0.1, 0.3);
        let skin = between(rng, 0.02, 0.1);
        let window = Opening::rectangle(1.0, 0.6, 1.0, 1.0);

        let house = |is_swept: bool| {
            let side = |(index, axis): (usize, Axis)| {
                let thicknesses = &[core, skin][..2 - usize::from(is_swept)];
                let section = Profile::rectangle([core, 0.0], [core + skin, 3.0]);
                Wall::new(index.to_string(), axis, layers(thicknesses), 3.0)
                    .with_sweeps(is_swept.then(|| Sweep::new(section, "m1")))
                    .with_opening(window.clone())
            };
            joined(sides(&corners, true).into_iter().enumerate().map(side))
        };
        let [layered, swept] = [false, true].map(house);

        let difference = ["m0", "m1"]
            .iter()
            .find_map(|it| differs(volume_of(&swept, it), volume_of(&layered, it), 1e-6));
        unsound(&swept).or(difference)
    });
}

#[test]
fn sweeps_overlap_nothing_at_corners_and_tees() {
    for_seeds(30, |rng| {
        let corners = ring(rng);
        let foot = [0, 1].map(|axis| (corners[0][axis] + corners[1][axis]) / 2.0);
        let usage = layers(&[0.1, 0.2]);
        let skirting = Sweep::new(Profile::rectangle([0.3, 0.0], [0.35, 0.3]), "oak");

        let mut walls = vec![Wall::new(
            "tee",
            Axis::line([0.0; 2], foot),
            usage.clone(),
            3.0,
        )];
        if rng.bool() {
            walls.push(Wall::along("path", path(&corners, true), usage, 3.0));
        } else {
            let axes = sides(&corners, true).into_iter().enumerate();
            walls
                .extend(axes.map(|(id, axis)| Wall::new(id.to_string(), axis, usage.clone(), 3.0)));
        }
        let dressed = |wall: Wall| wall.with_sweeps([plinth(), skirting.clone()]);
        let model = joined(walls.into_iter().map(dressed));

        let places = corners.iter().chain([&foot; 4]).flat_map(|it| [it; 30]);
        let mut overlaps = places.filter_map(|place| {
            let [x, y] = place.map(|it| it + between(rng, -0.5, 0.5));
            let point = [x, y, between(rng, 0.0, 0.55)];
            let solids = model.walls().flat_map(|(_, built)| built.solids());
            let holders = solids.filter(|it| contains(it.mesh(), point)).count();
            (holders > 1).then(|| format!("{point:?} is in {holders} solids"))
        });
        unsound(&model).or(overlaps.next())
    });
}

#[test]
fn a_groove_takes_from_the_layers_and_has_no_solid() {
    let groove = Sweep::groove(Profile::rectangle([0.0, -0.5], [0.02, -0.4])).at_top();
    let built = sound(&wall(&[0.2]).with_sweep(groove));
    assert_eq!(built.solids().len(), 1);
    assert_near(built.volume(), 2.4 - 4.0 * 0.002, 1e-9);
}

#[test]
fn an_opening_goes_round_the_corner_of_a_path() {
    let usage = LayerSetUsage::new([Layer::new("Block", 0.2)]).centered();
    let corner = path(&[[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]], false);
    let window = Opening::rectangle(4.0, 2.0, 1.0, 1.0);
    let built = sound(&Wall::along("w", corner, usage, 3.0).with_opening(window));
    assert_near(built.volume(), 0.2 * (7.0 * 3.0 - 2.0), 1e-9);
}

#[test]
fn a_bend_that_is_too_tight_is_refused_with_its_place() {
    let hairpin = PathPoint::curve([0.0, 0.0], [[3.0, 0.0], [3.0, 0.1]]);
    let path = WallPath::new([hairpin, PathPoint::line([0.0, 0.1])]);
    let error = Wall::along("w", path, layers(&[0.3]), 3.0)
        .build()
        .unwrap_err();
    assert!(error.to_string().contains("axis.points[0]"), "{error}");
}

#[test]
fn too_many_points_are_refused() {
    let points = (0..10_001).map(|x| PathPoint::line([f64::from(x), 0.0]));
    let long = Wall::along("w", WallPath::new(points), layers(&[0.3]), 3.0);
    let error = long.build().unwrap_err();
    assert!(error.to_string().contains("10001"), "{error}");
}

#[test]
fn a_finish_lines_a_reveal_only_up_to_the_frame() {
    let usage = [
        Layer::new("Block", 0.3),
        Layer::new("Plaster", 0.02).wrapping(),
    ];
    let window = Opening::rectangle(2.0, 1.0, 1.0, 1.0);
    let plaster = |opening: Opening| {
        let plain = Wall::new("w", Axis::line([0.0; 2], [4.0, 0.0]), usage.clone(), 3.0);
        sound(&plain.with_opening(opening)).solids()[1]
            .mesh()
            .volume()
    };

    let lining = 1.04 * 1.04 - 1.0;
    let saved = plaster(window.clone()) - plaster(window.with_wrap_to([0.1, 0.2]));
    assert_near(saved, lining * 0.2, 1e-9);
}

#[test]
fn a_moved_void_rebuilds_only_the_walls_that_it_meets_or_met() {
    let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
    let axes = sides(&corners, true).into_iter().enumerate();
    let side = |(id, axis): (usize, Axis)| Wall::new(id.to_string(), axis, layers(&[0.2]), 3.0);
    let mut model = joined(axes.map(side));
    let whole = volume_of(&model, "m0");

    let at_the_corner = block([-1.0, 1.0], [-1.0, 1.0], [1.0, 2.0]);
    assert_eq!(model.set_void("window", at_the_corner).unwrap(), ["0", "3"]);
    assert_near(whole - volume_of(&model, "m0"), 0.2 * 1.8, 1e-9);

    let in_a_side = block([3.0, 5.0], [1.0, 2.0], [1.0, 2.0]);
    assert_eq!(
        model.set_void("window", in_a_side).unwrap(),
        ["0", "1", "3"]
    );
    assert_near(whole - volume_of(&model, "m0"), 0.2, 1e-9);

    let openings = model.quantities("1").unwrap().openings;
    assert_eq!(openings[0].id.as_deref(), Some("window"));
    assert_near(openings[0].area, 1.0, 1e-9);
}

#[test]
fn edits_of_paths_sweeps_and_voids_give_what_a_full_build_gives() {
    for_seeds(20, |rng| {
        let corners = ring(rng);
        let mut model = joined([Wall::along(
            "path",
            path(&corners, true),
            layers(&[0.3]),
            3.0,
        )]);

        (0..6).find_map(|step| {
            let side = rng.usize(1..corners.len());
            let [x, y] = [0, 1].map(|axis| (corners[side - 1][axis] + corners[side][axis]) / 2.0);
            match rng.u8(..4) {
                0 => {
                    let tee = Wall::new("tee", Axis::line([0.0; 2], [x, y]), layers(&[0.1]), 3.0);
                    model.set_wall(tee.with_sweep(plinth()));
                }
                1 => {
                    let shape = block([x - 0.5, x + 0.5], [y - 0.5, y + 0.5], [0.2, 1.0]);
                    model.set_void("hatch", shape).unwrap();
                }
                2 => {
                    let dressed = model.describe("path").unwrap();
                    model.set_wall(dressed.with_sweeps(rng.bool().then(plinth)));
                }
                _ => _ = model.undo(),
            }

            let fresh = model.to_building().build(&Options::default());
            let difference = ["m0", "stone"]
                .iter()
                .find_map(|it| differs(volume_of(&model, it), volume_of(&fresh, it), 1e-9));
            let failure = unsound(&model).or(difference)?;
            Some(format!("step {step}: {failure}"))
        })
    });
}
