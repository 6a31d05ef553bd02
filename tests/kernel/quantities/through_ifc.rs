//! A wall measures the same from its description and from the IFC file that is written of it.

use fastrand::Rng;
use wythe::export::{self, Export, Format, IfcSchema};
use wythe::ifc::ReadOptions;
use wythe::{
    Axis, Building, Clip, Layer, LayerSetUsage, Material, Model, Options, PathPoint, Profile,
    Quantities, Status, Sweep, Wall, WallPath,
};

use super::figures::first_difference;
use crate::houses::generator::{Drawing, House, KINDS};
use crate::random::between;
use crate::support::{above, assert_near, block, for_seeds, hole, layers, wall};

/// The model that is read from the file of `model`, and the warnings of its writing.
fn read_back(model: &Model, schema: IfcSchema) -> (Model, Vec<String>) {
    let options = export::Options::default().with_ifc_schema(schema);
    let export = Export::new(model, &options).unwrap();
    let (bytes, warnings) = export.to_bytes(Format::Ifc).unwrap();
    let read = wythe::ifc::read(&bytes, &ReadOptions::default()).unwrap();
    (read.build(&Options::default()), warnings)
}

fn first_quantities(model: &Model) -> Quantities {
    let (wall, _) = model.walls().next().unwrap();
    model.quantities(wall.id()).unwrap()
}

/// Those of a wall by itself, from its file.
fn quantities_from_file(wall: Wall, schema: IfcSchema) -> Quantities {
    let model = Building::new([wall]).build(&Options::default());
    first_quantities(&read_back(&model, schema).0)
}

fn difference(building: Building) -> Option<String> {
    let model = building.build(&Options::default());
    let (read, _) = read_back(&model, IfcSchema::Ifc4);

    let mut pairs = model.walls().zip(read.walls());
    pairs.find_map(|((wall, _), (twin, _))| {
        let expected = model.quantities(wall.id()).unwrap();
        let why = first_difference(&read.quantities(twin.id()).unwrap(), &expected, 1e-4)?;
        Some(format!("{}: {why}", wall.id()))
    })
}

#[track_caller]
fn assert_same(walls: impl IntoIterator<Item = Wall>) {
    assert_eq!(difference(Building::new(walls).with_auto_joins()), None);
}

/// A core between two finishes, which may wrap or have a height of their own.
fn any_layers(rng: &mut Rng) -> LayerSetUsage {
    let finish = Layer::new("finish", 0.015).with_priority(10);
    let finish = match rng.u8(..4) {
        0 => finish.wrapping(),
        1 => finish.with_vertical_offsets(0.15, 0.0),
        2 => finish.with_vertical_offsets(0.0, -0.2),
        _ => finish,
    };
    let core = Layer::new("core", between(rng, 0.1, 0.3)).with_priority(rng.u8(50..53));
    LayerSetUsage::new([finish, core, Layer::new("lining", 0.02).with_priority(10)]).centered()
}

#[test]
fn houses_of_each_kind() {
    for_seeds(12, |rng| {
        let house = House::new(KINDS[rng.usize(..KINDS.len())], rng);
        let empty = Building::new([]).with_auto_joins();
        difference(house.add_to(empty, "house", &Drawing::default()))
    });
}

#[test]
fn a_corner_a_tee_and_a_crossing_of_any_layers_and_heights() {
    for_seeds(40, |rng| {
        let axes = [
            Axis::line([0.0, 0.0], [6.0, 0.0]),
            Axis::line([6.0, 0.0], [between(rng, 5.0, 7.0), 4.0]),
            Axis::line([2.0, 0.0], [2.0, 4.0]),
            Axis::line([4.0, -2.0], [between(rng, 3.5, 4.5), 2.0]),
        ];
        let walls = axes.into_iter().enumerate().map(|(number, axis)| {
            let height = [3.0, 3.0, 1.1][rng.usize(..3)];
            let wall = Wall::new(format!("w{number}"), axis, any_layers(rng), height);
            wall.with_opening(hole([0.5, 1.4], [0.0, 0.9]))
        });
        difference(Building::new(walls).with_auto_joins())
    });
}

#[test]
fn a_wall_that_leans_and_its_neighbour() {
    let leaning = wall(&[0.1, 0.15]).with_slant([0.0, 0.1, 1.0]);
    let axis = Axis::line([4.0, 0.0], [4.0, 3.0]);
    let upright = Wall::new("upright", axis, leaning.layers().clone(), 3.0);
    assert_same([leaning, upright]);
}

#[test]
fn a_plinth_and_a_groove_stay_out_of_the_gross_figures() {
    // The plinth takes the foot of the first layer from face to face.
    let plinth = Sweep::new(Profile::rectangle([-0.06, 0.0], [0.05, 0.5]), "stone");
    let groove = Sweep::groove(Profile::rectangle([0.18, 1.0], [0.3, 1.1]));
    assert_same([wall(&[0.05, 0.15]).with_sweeps([plinth, groove])]);
}

#[test]
fn a_clip_of_the_whole_height_does_not_pass_for_a_tee() {
    let slot = Profile::rectangle([1.0, -1.0], [1.2, 1.0]);
    let clip = Clip::plane([0.0, 0.0, -1.0], [0.0, 0.0, 1.0]).within(slot);
    assert_same([wall(&[0.2]).with_clip(clip)]);
}

#[test]
fn a_wall_that_is_all_window_keeps_its_gross_figures() {
    assert_same([wall(&[0.05, 0.15]).with_opening(hole([-1.0, 5.0], [-1.0, 4.0]))]);
}

/// Brick, air, insulation, block and plaster.
fn cavity_layers() -> [Layer; 5] {
    let layers = [(0.1025, 70), (0.04, 40), (0.1, 50), (0.14, 90), (0.015, 10)];
    layers.map(|(thickness, priority)| {
        Layer::new(format!("m{priority}"), thickness).with_priority(priority)
    })
}

/// Walls of one build-up from each point to the next.
fn chain(points: &[[f64; 2]], layers: &LayerSetUsage) -> Vec<Wall> {
    let wall = |(number, ends): (usize, &[[f64; 2]])| {
        let axis = Axis::line(ends[0], ends[1]);
        Wall::new(format!("w{number}"), axis, layers.clone(), 3.0)
    };
    points.windows(2).enumerate().map(wall).collect()
}

/// Their notches graze corners, and so a reader cannot always cut them again.
#[test]
fn walls_with_wrapping_finishes_beside_one_that_leans() {
    for_seeds(16, |rng| {
        let [brick, air, wool, block, plaster] = cavity_layers();
        let brick = brick.with_vertical_offsets([-0.2, 0.15][rng.usize(..2)], 0.0);
        let layers = LayerSetUsage::new([brick, air, wool, block, plaster.wrapping()]);

        let corners = [[0.0, 0.0], [12.0, 0.0], [12.0, 7.5], [0.0, 7.5]];
        let mut walls = chain(&corners, &layers);
        let lean = [-0.1, 0.05, 0.15][rng.usize(..3)];
        walls[1] = walls[1].clone().with_slant([lean, 0.0, 1.0]);

        let start = between(rng, 0.0, 2.0);
        let window = hole([start, start + 1.5], [0.9, 3.0]);
        let walls = walls.into_iter().map(|it| it.with_opening(window.clone()));
        difference(Building::new(walls).with_auto_joins())
    });
}

#[test]
fn a_chamfer_so_short_that_its_mitres_take_a_face() {
    for_seeds(16, |rng| {
        let layers = LayerSetUsage::new(cavity_layers()).with_offset(between(rng, -0.2, 0.0));
        let cut = between(rng, 0.1, 0.4);
        let corners = [
            [12.0, 0.0],
            [12.0, 6.0 - cut],
            [12.0 - cut, 6.0],
            [0.0, 6.0],
        ];
        difference(Building::new(chain(&corners, &layers)).with_auto_joins())
    });
}

#[test]
fn a_projection_stays_out_of_the_gross_figures() {
    let pilaster = block([1.0, 1.5], [-0.2, 0.1], [0.0, 3.0]);
    let wall = wall(&[0.05, 0.15]).with_projection(pilaster);

    let got = quantities_from_file(wall.clone(), IfcSchema::Ifc4);
    assert_near(got.gross_volume.unwrap(), 2.4, 1e-9);
    assert_near(got.net_volume.unwrap(), 2.7, 1e-9);
    assert_same([wall]);
}

#[test]
fn a_full_circle_with_a_door() {
    let ring = wall(&[0.1, 0.2]).with_axis(Axis::arc([2.0, 0.0], [-2.0, 0.0], [2.0, 0.0]));
    assert_same([ring.with_opening(hole([1.5, 2.5], [0.0, 2.0]))]);
}

#[test]
fn the_returns_of_a_finish_stay_out_of_the_gross_weight() {
    let finish = Layer::new(Material::new("plaster").with_density(1000.0), 0.02).wrapping();
    let core = Layer::new(Material::new("block").with_density(2000.0), 0.18);
    let plastered = wall(&[]).with_layers([finish, core]);
    let plastered = plastered.with_opening(hole([1.0, 2.0], [1.0, 2.0]));

    // The finish turns round both free ends, where it takes the place of the core.
    let at_ends = 2.0 * 0.02 * 0.18 * 3.0 * (2000.0 - 1000.0);
    let expected = 12.0 * (0.02 * 1000.0 + 0.18 * 2000.0) - at_ends;
    for schema in [IfcSchema::Ifc2x3, IfcSchema::Ifc4] {
        let got = quantities_from_file(plastered.clone(), schema);
        assert_near(got.gross_weight.unwrap(), expected, 1e-6);
    }
}

#[test]
fn parts_of_different_heights_have_no_width_in_any_schema() {
    let finish = Layer::new("finish", 0.02).with_vertical_offsets(0.0, -0.2);
    let stepped = wall(&[]).with_layers([finish.wrapping(), Layer::new("core", 0.18)]);
    for schema in [IfcSchema::Ifc2x3, IfcSchema::Ifc4] {
        let got = quantities_from_file(stepped.clone(), schema);
        assert_eq!([got.length, got.width], [Some(4.0), None]);
    }
}

#[test]
fn a_wall_that_is_clipped_away_has_a_volume_of_nothing() {
    let removed = wall(&[0.05, 0.15]).with_clip(above(-1.0, 0.0));
    let model = Building::new([removed]).build(&Options::default());
    let (read, _) = read_back(&model, IfcSchema::Ifc4);

    let (_, built) = read.walls().next().unwrap();
    assert_eq!((built.status(), built.solids().len()), (Status::Ok, 0));
    let got = first_quantities(&read);
    assert_eq!([got.net_volume, got.gross_volume], [Some(0.0), None]);
}

#[test]
fn a_file_that_is_written_again_keeps_the_gross_shape() {
    let pilaster = block([1.0, 1.5], [-0.2, 0.1], [0.0, 3.0]);
    let model = Building::new([wall(&[0.05, 0.15]).with_projection(pilaster)]);
    let (once, _) = read_back(&model.build(&Options::default()), IfcSchema::Ifc4);
    let (twice, _) = read_back(&once, IfcSchema::Ifc2x3);
    assert_near(first_quantities(&twice).gross_volume.unwrap(), 2.4, 1e-9);

    let export = Export::new(&once, &Default::default()).unwrap();
    let (_, warnings) = export.to_bytes(Format::Document).unwrap();
    assert!(warnings[0].contains("gross shapes"), "{warnings:?}");
}

#[test]
fn a_wall_that_would_measure_otherwise_is_warned_of() {
    let path = WallPath::new([[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]].map(PathPoint::line));
    let plain = Wall::along("w", path, layers(&[0.05, 0.15]), 3.0);
    let groove = Sweep::groove(Profile::rectangle([-0.1, 1.0], [0.03, 1.5]));
    let grooved = plain.clone().with_sweep(groove);

    for (wall, differs) in [(plain, false), (grooved, true)] {
        let model = Building::new([wall]).build(&Options::default());
        let (read, warnings) = read_back(&model, IfcSchema::Ifc4);
        let why = first_difference(&first_quantities(&read), &first_quantities(&model), 1e-3);
        assert_eq!(why.is_some(), differs, "{why:?}");
        assert_eq!(
            warnings.iter().any(|it| it.contains("measure otherwise")),
            differs
        );
    }
}
