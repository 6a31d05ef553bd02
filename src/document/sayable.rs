//! Makes walls and joins fit to be saved. One that a reader refused would take the whole document with it.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::saving::wall_text;
use super::tables::{Tables, materials_of};
use crate::geometry::{Fault, Problem};
use crate::join::Join;
use crate::model::Building;
use crate::solid::{Shape, Step};
use crate::wall::{Material, Note, Part, Void, Wall, WallError};

/// How deep shapes may nest as each other's operands. Each takes three of a document's 128 levels.
const DEEPEST: usize = 36;

/// The wall, or if a reader would refuse the whole document for it, one that fails for the same reason.
pub(super) fn sayable<'a>(wall: &'a Wall, building: Option<&Building>) -> Cow<'a, Wall> {
    let mut wall = Cow::Borrowed(wall);
    if let Some(building) = building {
        note_missing_surfaces(&mut wall, building);
    }

    // Reading a wall back is slow, so only a suspect one is tried. One that nests too deep fails the save.
    if !is_suspect(&wall) || check_depth(&wall).is_err() {
        return wall;
    }
    let Err(refusal) = super::read_wall(wall_text(&wall, &Tables::default()).as_bytes()) else {
        return wall;
    };

    let reason = match wall.build() {
        Err(error) => error.reason(),
        Ok(_) => format!("it could not be saved: {refusal}"),
    };
    Cow::Owned(Wall {
        name: wall.name.clone(),
        step_id: wall.step_id,
        notes: vec![Note::Failure(reason)],
        ..Wall::empty(&wall.id)
    })
}

/// Turns the name of a surface that the building lacks into a failure of the wall.
fn note_missing_surfaces(wall: &mut Cow<Wall>, building: &Building) {
    for (side, key) in ["bottom", "top"].into_iter().enumerate() {
        if let Some(name) = wall.follows[side].as_deref()
            && !building.surfaces.contains_key(name)
        {
            let failure = Note::Failure(Fault::new(key, name, Problem::NoSurface).to_string());
            wall.to_mut().notes.push(failure);
            wall.to_mut().follows[side] = None;
        }
    }
}

/// Whether the wall has a value that a reader may refuse. The wall's own check does not look at all of them.
fn is_suspect(wall: &Wall) -> bool {
    let fails_check = wall
        .check()
        .is_err_and(|fault| fault.problem() != Problem::NoSurface);
    let has_bad_axis = wall.axis.is_some_and(|axis| {
        let mut points = [axis.start, axis.end].into_iter().chain(axis.through);
        points.any(|point| point.iter().any(|it| !it.is_finite()))
    });
    let has_bad_storey = wall.storey().is_some_and(|it| !it.elevation().is_finite());
    let has_empty_part = wall.parts.iter().any(|part| part.body.is_empty());

    let mut densities = materials_of(wall).filter_map(Material::density);
    let has_bad_density = densities.any(|density| !density.is_finite() || density < 0.0);

    fails_check || has_bad_axis || has_bad_storey || has_empty_part || has_bad_density
}

/// The joins that a reader takes. Any other becomes a note on its walls.
pub(super) fn sayable_joins(joins: &[Join], walls: &mut [Wall]) -> Vec<Join> {
    if joins.is_empty() {
        return Vec::new();
    }

    let mut firsts = HashMap::<String, usize>::new();
    for (place, wall) in walls.iter().enumerate() {
        firsts.entry(wall.id.clone()).or_insert(place);
    }
    rename_namesakes(joins, walls, &firsts);

    let mut kept = Vec::new();
    for join in joins {
        let places = join.walls.each_ref().map(|id| firsts.get(id).copied());
        match sayable_join(join, places, walls) {
            Ok(join) => kept.push(join),
            Err(reason) => note_lost_join(join, places, reason, walls),
        }
    }
    kept
}

/// `places` are those of the join's two walls, where they exist.
fn sayable_join(
    join: &Join,
    places: [Option<usize>; 2],
    walls: &[Wall],
) -> Result<Join, &'static str> {
    let [Some(first), Some(second)] = places else {
        return Err("no other wall has that id");
    };
    if join.priorities.iter().flatten().any(|&it| it > 100) {
        return Err("priorities run from 0 to 100");
    }

    let priorities = [
        complete(&join.priorities[0], &walls[first]),
        complete(&join.priorities[1], &walls[second]),
    ];
    Ok(Join {
        priorities,
        ..join.clone()
    })
}

fn note_lost_join(join: &Join, places: [Option<usize>; 2], reason: &str, walls: &mut [Wall]) {
    for (side, place) in places.into_iter().enumerate() {
        if let Some(place) = place {
            let other = &join.walls[1 - side];
            let message = format!("the join with {other:?} was not made: {reason}");
            walls[place].notes.push(Note::Unapplied(message));
        }
    }
}

/// A model's join means the first wall of an id, but a document's may not name one that repeats.
fn rename_namesakes(joins: &[Join], walls: &mut [Wall], firsts: &HashMap<String, usize>) {
    let named: HashSet<&String> = joins.iter().flat_map(|join| &join.walls).collect();
    for (place, wall) in walls.iter_mut().enumerate() {
        if named.contains(&wall.id) && firsts[&wall.id] != place {
            let warning = format!("its id was {:?}, which another wall has too", wall.id);
            wall.notes.push(Note::Warning(warning));

            // Another wall may have that id already.
            while firsts.contains_key(&wall.id) {
                wall.id = format!("{}#{place}", wall.id);
            }
        }
    }
}

/// A document has a priority for each layer, or none.
fn complete(given: &[u8], wall: &Wall) -> Vec<u8> {
    if given.is_empty() {
        return Vec::new();
    }
    let layers = wall.usage.layers.iter().enumerate();
    layers
        .map(|(index, layer)| given.get(index).copied().unwrap_or(layer.priority))
        .collect()
}

pub(super) fn check_depth(wall: &Wall) -> Result<(), WallError> {
    if shapes_of(wall).all(|shape| nests_within(shape, DEEPEST)) {
        return Ok(());
    }
    let value = format_args!("more than {DEEPEST} shapes, in a document,");
    let fault = Fault::new("nesting", value, Problem::TooComplex);
    Err(WallError::new(&wall.id, fault))
}

/// Every shape of a wall and of its parts, openings included.
fn shapes_of(wall: &Wall) -> impl Iterator<Item = &Shape> {
    let of_parts = wall.parts.iter().flat_map(|part| &part.openings);
    let openings = wall.openings.iter().chain(of_parts);
    let voids = openings.filter_map(|opening| match &opening.void {
        Void::Shaped(shape) => Some(&**shape),
        _ => None,
    });

    let own = wall.body.iter().chain(&wall.projections);
    own.chain(wall.parts.iter().flat_map(Part::body))
        .chain(voids)
}

fn nests_within(shape: &Shape, levels: usize) -> bool {
    shape.steps.iter().all(|step| match step {
        Step::Clip(_) => true,
        Step::Subtract(other) | Step::Intersect(other) | Step::Unite(other) => {
            levels > 0 && nests_within(other, levels - 1)
        }
    })
}
