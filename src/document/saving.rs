//! Writes a [`Building`] as a document.

use super::json::{Object, indices, list, number, numbers, text};
use super::sayable::{check_depth, sayable, sayable_joins};
use super::tables::Tables;
use super::{FORMAT, written_shapes as shapes};
use crate::join::{Join, JoinAt, JoinKind};
use crate::model::Building;
use crate::parallel;
use crate::wall::{Direction, Note, Part, Surface, Sweep, Wall, WallError};

pub(super) fn document(building: &Building) -> Result<String, WallError> {
    let mut walls: Vec<Wall> = parallel::map(&building.walls, |_, wall| {
        sayable(wall, Some(building)).into_owned()
    });
    let joins = sayable_joins(&building.joins, &mut walls);

    let tables = Tables::new(&walls, &building.catalog);
    let written = parallel::map(&walls, |_, wall| {
        check_depth(wall).map(|()| wall_text(wall, &tables))
    });
    let written: Vec<String> = written.into_iter().collect::<Result<_, _>>()?;

    let surfaces = building.surfaces().map(|(name, it)| (name, surface(it)));
    let voids = building.voids().map(|(name, it)| (name, shapes::shape(it)));
    let document = tables
        .add_to(header(building))
        .with_table("surfaces", surfaces)
        .with_table("voids", voids)
        .with("walls", list(written))
        .with("joins", all_joins(building, &joins));
    Ok(document.finish() + "\n")
}

fn header(building: &Building) -> Object {
    Object::default()
        .with("format", text(FORMAT))
        .with_text("name", building.name())
        .with_text("source", building.source.as_deref())
        .with("georeference", super::write_georeference(building))
        .with_list("warnings", &building.warnings, |it| text(it))
}

/// The shortest of the three forms of `joins` that says it all.
fn all_joins(building: &Building, explicit: &[Join]) -> Option<String> {
    if explicit.is_empty() {
        return building.auto_joins.then(|| text("auto"));
    }

    let explicit = list(explicit.iter().map(join));
    if !building.auto_joins {
        return Some(explicit);
    }
    let both = Object::default().with_flag("auto", true);
    Some(both.with("explicit", explicit).finish())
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

    let has_priorities = join.priorities.iter().any(|own| !own.is_empty());
    let priorities = join
        .priorities()
        .map(|own| list(own.iter().map(u8::to_string)));
    Object::default()
        .with("walls", list(join.walls().map(text)))
        .with("at", join.at.map(|at| list(at.map(place))))
        .with_text("kind", kind)
        .with("priorities", has_priorities.then(|| list(priorities)))
        .finish()
}

/// A wall as it is, whether or not a reader would take it.
pub(super) fn wall_text(wall: &Wall, tables: &Tables) -> String {
    let object = label_keys(wall, tables);
    let object = extrusion_keys(object, wall);
    let object = layer_keys(object, wall, tables);
    let object = body_keys(object, wall, tables);
    object
        .with_list("projections", &wall.projections, shapes::shape)
        .with_list("clips", &wall.clips, shapes::clip)
        .with_list("openings", &wall.openings, shapes::opening)
        .with_list("sweeps", &wall.sweeps, |it| sweep(it, tables))
        .with_list("notes", &wall.notes, note)
        .finish()
}

fn label_keys(wall: &Wall, tables: &Tables) -> Object {
    // A reader takes the name of the layer set for the type, unless it is told another or `false`.
    let type_name = match wall.type_name() {
        own if own == tables.set_name(wall) => None,
        Some(own) => Some(text(own)),
        None => Some("false".to_owned()),
    };

    Object::default()
        .with("id", text(&wall.id))
        .with_text("name", wall.name())
        .with("type", type_name)
        .with_text("description", wall.description())
        .with_text("tag", wall.tag())
        .with_text("predefined_type", wall.predefined_type())
        .with("step_id", wall.step_id.map(|id| id.to_string()))
        .with("storey", wall.storey().map(|storey| tables.storey(storey)))
}

fn extrusion_keys(object: Object, wall: &Wall) -> Object {
    let axis = wall.axis().map(shapes::axis);
    let object = object
        .with("placement", shapes::frame(&wall.placement))
        .with("axis", axis.or(wall.path().map(shapes::path)))
        .with_nonzero("base", wall.base)
        .with("height", wall.height.map(number));

    // A reader refuses the rest beside a body or parts.
    if !wall.is_parametric() {
        return object;
    }
    object
        .with("slant", wall.slant.map(shapes::vector))
        .with_text("top", wall.top())
        .with_text("bottom", wall.bottom())
}

fn layer_keys(object: Object, wall: &Wall, tables: &Tables) -> Object {
    // Without a body, parts or sweeps, a reader wants the key even if its list is empty.
    let usage = &wall.usage;
    let is_required = wall.is_parametric() && wall.sweeps.is_empty();
    if usage.layers.is_empty() && !is_required {
        return object;
    }

    let is_negative = usage.direction == Direction::Negative;
    object
        .with("layers", tables.layers(wall))
        .with_nonzero("offset", usage.offset)
        .with_text("direction", is_negative.then_some("negative"))
        .with_flag("unplaced", usage.unplaced)
}

fn body_keys(object: Object, wall: &Wall, tables: &Tables) -> Object {
    // An empty list of parts says that the wall has nothing to be built from.
    let is_of_parts = !wall.is_parametric() && wall.body.is_empty();
    let parts = is_of_parts.then(|| list(wall.parts.iter().map(|it| part(it, tables))));

    object
        .with("material", wall.material().map(|it| tables.material(it)))
        .with("body", shapes::body(&wall.body))
        .with("parts", parts)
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
