//! Writes a [`Building`] as a document.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::json::{Object, indices, list, number, numbers, text};
use super::tables::Tables;
use super::{FORMAT, written_shapes as shapes};
use crate::geometry::{Fault, Problem};
use crate::join::{Join, JoinAt, JoinKind};
use crate::model::Building;
use crate::parallel;
use crate::solid::{Shape, Step};
use crate::wall::{
    Direction, Layer, Material, Note, Part, Storey, Surface, Sweep, Void, Wall, WallError,
};

/// How deep shapes may nest as each other's operands. Each takes three of a document's 128 levels.
const DEEPEST: usize = 36;

pub(super) fn document(building: &Building) -> Result<String, WallError> {
    let mut walls: Vec<Wall> = parallel::map(&building.walls, |_, wall| {
        sayable(wall, Some(building)).into_owned()
    });
    let joins = sayable_joins(&building.joins, &mut walls);
    let tables = Tables::new(&walls, &building.catalog);
    let written = parallel::map(&walls, |_, wall| {
        check_depth(wall).map(|()| wall_text(wall, &tables))
    });
    let header = Object::default()
        .with("format", text(FORMAT))
        .with_text("name", building.name())
        .with_text("source", building.source.as_deref());
    let georeference = super::write_georeference(building);
    let joins = match (
        building.auto_joins,
        (!joins.is_empty()).then(|| list(joins.iter().map(join))),
    ) {
        (true, None) => Some(text("auto")),
        (true, explicit) => Some(
            Object::default()
                .with_flag("auto", true)
                .with("explicit", explicit)
                .finish(),
        ),
        (false, explicit) => explicit,
    };
    let document = tables
        .add_to(header.with("georeference", georeference).with_list(
            "warnings",
            &building.warnings,
            |it| text(it),
        ))
        .with_table(
            "surfaces",
            building.surfaces().map(|(name, own)| (name, surface(own))),
        )
        .with_table(
            "voids",
            building
                .voids()
                .map(|(name, own)| (name, shapes::shape(own))),
        )
        .with(
            "walls",
            list(written.into_iter().collect::<Result<Vec<_>, WallError>>()?),
        )
        .with("joins", joins);
    Ok(document.finish() + "\n")
}

pub(super) fn wall(wall: &Wall, tables: &Tables) -> Result<String, WallError> {
    check_depth(wall).map(|()| wall_text(&sayable(wall, None), tables))
}

pub(super) fn surface(surface: &Surface) -> String {
    let points = list(surface.points().iter().map(|&point| numbers(point)));
    Object::default()
        .with("points", points)
        .with("faces", list(surface.faces().iter().map(|it| indices(it))))
        .finish()
}

pub(super) fn join(join: &Join) -> String {
    let place = |at: JoinAt| text(at.as_str());
    let kind = match join.kind {
        JoinKind::Priority => None,
        JoinKind::Mitre => Some("mitre"),
        JoinKind::Butt => Some("butt"),
        JoinKind::Off => Some("off"),
    };
    let priorities = join
        .priorities()
        .map(|own| list(own.iter().map(u8::to_string)));
    Object::default()
        .with("walls", list(join.walls().map(text)))
        .with("at", join.at.map(|at| list(at.map(place))))
        .with_text("kind", kind)
        .with(
            "priorities",
            join.priorities
                .iter()
                .any(|own| !own.is_empty())
                .then(|| list(priorities)),
        )
        .finish()
}

fn wall_text(wall: &Wall, tables: &Tables) -> String {
    let usage = &wall.usage;
    let is_layered = wall.is_parametric();
    let has_layers = is_layered && wall.sweeps.is_empty() || !usage.layers.is_empty();
    let type_name = match (wall.type_name(), tables.set_name(wall)) {
        (own, implied) if own == implied => None,
        (own, _) => Some(own.map_or_else(|| "false".to_owned(), text)),
    };
    // An empty list of parts says that the wall has nothing to be built from.
    let parts = (!is_layered && wall.body.is_empty())
        .then(|| list(wall.parts.iter().map(|it| part(it, tables))));
    Object::default()
        .with("id", text(&wall.id))
        .with_text("name", wall.name())
        .with("type", type_name)
        .with_text("description", wall.description())
        .with_text("tag", wall.tag())
        .with_text("predefined_type", wall.predefined_type())
        .with("step_id", wall.step_id.map(|id| id.to_string()))
        .with("storey", wall.storey().map(|storey| tables.storey(storey)))
        .with("placement", shapes::frame(&wall.placement))
        .with(
            "axis",
            wall.axis()
                .map(shapes::axis)
                .or(wall.path().map(shapes::path)),
        )
        .with_nonzero("base", wall.base)
        .with("height", wall.height.map(number))
        .with(
            "slant",
            wall.slant.filter(|_| is_layered).map(shapes::vector),
        )
        .with_text("top", wall.top().filter(|_| is_layered))
        .with_text("bottom", wall.bottom().filter(|_| is_layered))
        .with("layers", has_layers.then(|| tables.layers(wall)))
        .with_nonzero("offset", if has_layers { usage.offset } else { 0.0 })
        .with_text(
            "direction",
            (has_layers && usage.direction == Direction::Negative).then_some("negative"),
        )
        .with_flag("unplaced", has_layers && usage.unplaced)
        .with(
            "material",
            wall.material().map(|material| tables.material(material)),
        )
        .with("body", shapes::body(&wall.body))
        .with("parts", parts)
        .with_list("projections", &wall.projections, shapes::shape)
        .with_list("clips", &wall.clips, shapes::clip)
        .with_list("openings", &wall.openings, shapes::opening)
        .with_list("sweeps", &wall.sweeps, |it| sweep(it, tables))
        .with_list("notes", &wall.notes, note)
        .finish()
}

fn part(part: &Part, tables: &Tables) -> String {
    Object::default()
        .with("id", text(&part.id))
        .with_text("name", part.name())
        .with("step_id", part.step_id.map(|id| id.to_string()))
        .with(
            "material",
            part.material().map(|material| tables.material(material)),
        )
        .with("body", shapes::body(&part.body).unwrap_or_else(|| list([])))
        .with_list("openings", &part.openings, shapes::opening)
        .finish()
}

fn sweep(sweep: &Sweep, tables: &Tables) -> String {
    Object::default()
        .with("profile", shapes::profile(&sweep.profile))
        .with("material", sweep.material().map(|it| tables.material(it)))
        .with_text("from", sweep.is_from_top.then_some("top"))
        .finish()
}

fn note(note: &Note) -> String {
    let (key, message) = match note {
        Note::Warning(message) => ("warning", message),
        Note::Unapplied(message) => ("unapplied", message),
        Note::Failure(message) => ("failure", message),
    };
    Object::default().with(key, text(message)).finish()
}

/// The wall, or if a reader would refuse the whole document for it, one that fails for the same reason.
fn sayable<'a>(wall: &'a Wall, building: Option<&Building>) -> Cow<'a, Wall> {
    let mut wall = Cow::Borrowed(wall);
    for (side, key) in ["bottom", "top"].into_iter().enumerate() {
        let is_missing =
            |name: &&str| building.is_some_and(|building| !building.surfaces.contains_key(*name));
        if let Some(name) = wall.follows[side].as_deref().filter(is_missing) {
            let failure = Note::Failure(Fault::new(key, name, Problem::NoSurface).to_string());
            wall.to_mut().notes.push(failure);
            wall.to_mut().follows[side] = None;
        }
    }
    let is_odd = |number: f64| !number.is_finite();
    let of_parts = wall.parts.iter().filter_map(Part::material);
    let densities = wall
        .material
        .iter()
        .chain(of_parts)
        .chain(wall.sweeps.iter().filter_map(Sweep::material))
        .chain(wall.usage.layers.iter().map(Layer::material));
    let is_suspect = wall
        .check()
        .is_err_and(|fault| fault.problem() != Problem::NoSurface)
        || wall.axis.is_some_and(|it| {
            it.start
                .iter()
                .chain(&it.end)
                .chain(it.through.iter().flatten())
                .any(|c| is_odd(*c))
        })
        || wall.storey().map(Storey::elevation).is_some_and(is_odd)
        || wall.parts.iter().any(|part| part.body.is_empty())
        || densities
            .filter_map(Material::density)
            .any(|density| is_odd(density) || density < 0.0);
    if !is_suspect || check_depth(&wall).is_err() {
        return wall;
    }
    let Err(refusal) = super::read_wall(wall_text(&wall, &Tables::default()).as_bytes()) else {
        return wall;
    };
    let reason = wall.build().map_or_else(
        |error| error.reason(),
        |_| format!("it could not be saved: {refusal}"),
    );
    let (name, step_id) = (wall.name.clone(), wall.step_id);
    Cow::Owned(Wall {
        name,
        step_id,
        notes: vec![Note::Failure(reason)],
        ..Wall::empty(&wall.id)
    })
}

/// The joins that a reader takes. Any other becomes a note on its walls.
fn sayable_joins(joins: &[Join], walls: &mut [Wall]) -> Vec<Join> {
    let mut places = HashMap::<String, usize>::new();
    for (place, wall) in walls.iter().enumerate().filter(|_| !joins.is_empty()) {
        places.entry(wall.id.clone()).or_insert(place);
    }
    rename_namesakes(joins, walls, &places);
    let sayable = |join: &Join| {
        let found = join.walls.each_ref().map(|id| places.get(id).copied());
        let reason = match found {
            [Some(_), Some(_)] if join.priorities.iter().flatten().any(|&it| it > 100) => {
                "priorities run from 0 to 100"
            }
            [Some(first), Some(second)] => {
                let priorities = [0, 1]
                    .map(|side| complete(&join.priorities[side], &walls[[first, second][side]]));
                return Some(Join {
                    priorities,
                    ..join.clone()
                });
            }
            _ => "no other wall has that id",
        };
        for (side, place) in found
            .into_iter()
            .enumerate()
            .filter_map(|(side, place)| Some((side, place?)))
        {
            let message = format!(
                "the join with {:?} was not made: {reason}",
                join.walls[1 - side]
            );
            walls[place].notes.push(Note::Unapplied(message));
        }
        None
    };
    joins.iter().filter_map(sayable).collect()
}

/// A model's join means the first wall of an id, but a document's may not name one that repeats.
fn rename_namesakes(joins: &[Join], walls: &mut [Wall], firsts: &HashMap<String, usize>) {
    let named: HashSet<&String> = joins.iter().flat_map(|join| &join.walls).collect();
    for (place, wall) in walls.iter_mut().enumerate() {
        if named.contains(&wall.id) && firsts[&wall.id] != place {
            wall.notes.push(Note::Warning(format!(
                "its id was {:?}, which another wall has too",
                wall.id
            )));
            wall.id = format!("{}#{place}", wall.id);
        }
    }
}

/// A document has a priority for each layer, or none.
fn complete(given: &[u8], wall: &Wall) -> Vec<u8> {
    let layers = wall
        .usage
        .layers
        .iter()
        .enumerate()
        .filter(|_| !given.is_empty());
    layers
        .map(|(index, layer)| given.get(index).copied().unwrap_or(layer.priority))
        .collect()
}

fn check_depth(wall: &Wall) -> Result<(), WallError> {
    fn fits(shape: &Shape, levels: usize) -> bool {
        shape.steps.iter().all(|step| match step {
            Step::Clip(_) => true,
            Step::Subtract(other) | Step::Intersect(other) | Step::Unite(other) => {
                levels > 0 && fits(other, levels - 1)
            }
        })
    }
    let openings = wall
        .openings
        .iter()
        .chain(wall.parts.iter().flat_map(|part| &part.openings));
    let voids = openings.filter_map(|opening| {
        if let Void::Shaped(shape) = &opening.void {
            Some(&**shape)
        } else {
            None
        }
    });
    let mut shapes = wall
        .body
        .iter()
        .chain(&wall.projections)
        .chain(wall.parts.iter().flat_map(Part::body))
        .chain(voids);
    let fault = || {
        Fault::new(
            "nesting",
            format_args!("more than {DEEPEST} shapes, in a document,"),
            Problem::TooComplex,
        )
    };
    if shapes.all(|shape| fits(shape, DEEPEST)) {
        Ok(())
    } else {
        Err(WallError::new(&wall.id, fault()))
    }
}
