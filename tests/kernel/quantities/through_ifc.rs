//! A wall measures the same from its description and from the IFC file that is written of it.

use fastrand::Rng;
use wythe::export::{Export, Format};
use wythe::ifc::ReadOptions;
use wythe::{Axis, Building, Clip, Layer, LayerSetUsage, Options, Profile, Sweep, Wall};

use super::figures::first_difference;
use crate::houses::generator::{Drawing, House, KINDS};
use crate::random::between;
use crate::support::{for_seeds, hole, wall};

fn difference(building: Building) -> Option<String> {
    let options = Options::default();
    let model = building.build(&options);
    let export = Export::new(&model, &Default::default()).unwrap();
    let (bytes, _) = export.to_bytes(Format::Ifc).unwrap();
    let read = wythe::ifc::read(&bytes, &ReadOptions::default()).unwrap();
    let read = read.build(&options);

    let mut pairs = model.walls().zip(read.walls());
    pairs.find_map(|((wall, _), (twin, _))| {
        let expected = model.quantities(wall.id()).unwrap();

        // What a low roof leaves beside a wall's middle comes back as a free-form body, with a middle of its own.
        expected.length?;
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
