//! Whole houses keep the promises, however they are drawn.

#[path = "../../benches/buildings/houses.rs"]
pub mod generator;

use std::collections::BTreeMap;

use fastrand::Rng;
use generator::{Drawing, House, KINDS};
use wythe::{Building, Model, Options};

use crate::support::{contains, fault, for_seeds};

fn house(rng: &mut Rng) -> House {
    House::new(KINDS[rng.usize(..KINDS.len())], rng)
}

fn building(house: &House, drawing: &Drawing) -> Building {
    house.add_to(Building::new([]).with_auto_joins(), "house", drawing)
}

fn build(house: &House, drawing: &Drawing) -> Model {
    building(house, drawing).build(&Options::default())
}

fn any_drawing(rng: &mut Rng) -> Drawing {
    Drawing {
        origin: [500.0 * rng.f64(), -500.0 * rng.f64()],
        angle: 6.3 * rng.f64(),
        is_mirrored: rng.bool(),
        is_reversed: rng.bool(),
    }
}

/// By wall and material. A partition's two finishes have a material each.
fn volumes(model: &Model) -> BTreeMap<(String, String), f64> {
    let solids = model.walls().flat_map(|(wall, built)| {
        built.solids().iter().map(|solid| {
            let material = solid.material().unwrap().name().to_owned();
            ((wall.id().to_owned(), material), solid.mesh().volume())
        })
    });
    solids.collect()
}

fn difference(first: &Model, second: &Model) -> Option<String> {
    let [first, second] = [first, second].map(volumes);
    first.keys().chain(second.keys()).find_map(|key| {
        let [a, b] = [&first, &second].map(|it| it.get(key).copied().unwrap_or(0.0));
        ((a - b).abs() > 1e-5).then(|| format!("{key:?} is {a} and {b}"))
    })
}

#[test]
fn a_house_is_the_same_when_turned_mirrored_and_reversed() {
    for_seeds(48, |rng| {
        let house = house(rng);
        let models = [Drawing::default(), any_drawing(rng)].map(|it| build(&house, &it));

        let mut walls = models.iter().flat_map(Model::walls);
        let unsound =
            walls.find_map(|(wall, built)| Some(format!("{}: {}", wall.id(), fault(built)?)));
        unsound.or_else(|| difference(&models[0], &models[1]))
    });
}

#[test]
fn no_point_of_a_house_is_in_two_solids() {
    for_seeds(24, |rng| {
        let house = house(rng);
        let drawing = any_drawing(rng);
        let model = build(&house, &drawing);

        let junctions: Vec<[f64; 2]> = house.plan().iter().flat_map(|line| line.ends).collect();
        junctions
            .iter()
            .flat_map(|it| [it; 8])
            .find_map(|junction| {
                let [x, y] = drawing.place(junction.map(|c| c + 0.4 * rng.f64() - 0.2));
                let point = [x, y, 5.0 * rng.f64() - 1.0];

                let solids = model.walls().flat_map(|(_, built)| built.solids());
                let holders = solids.filter(|it| contains(it.mesh(), point)).count();
                (holders > 1).then(|| format!("{point:?} is in {holders} solids"))
            })
    });
}

#[test]
fn a_house_is_the_same_off_the_fast_paths() {
    for_seeds(18, |rng| {
        let building = building(&house(rng), &any_drawing(rng));
        // An upright slant changes nothing, but only the general path takes it.
        // A slanted wall cannot keep its layers' offsets under a slope, so those stay as they are.
        let slanted = building.walls().iter().cloned().map(|wall| {
            let mut layers = wall.layers().layers().iter();
            match layers.any(|layer| layer.vertical_offsets() != [0.0; 2]) {
                true => wall,
                false => wall.with_slant([0.0, 0.0, 1.0]),
            }
        });
        let general = building.clone().with_walls(slanted);

        let [fast, general] = [building, general].map(|it| it.build(&Options::default()));
        difference(&fast, &general)
    });
}
