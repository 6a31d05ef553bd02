//! Matches the names that the options ask for with the walls, storeys and materials of a model.

use std::collections::BTreeSet;

use super::options::Pick;
use super::{Error, Options};
use crate::build::Solid;
use crate::model::Model;
use crate::wall::{Material, Wall};

/// How many of the model's names a refusal lists.
const LISTED: usize = 20;

pub(super) fn picks_wall(options: &Options, wall: &Wall) -> bool {
    picks(&options.walls, |wanted| is_wall(wall, wanted))
        && picks(&options.storeys, |wanted| is_on_storey(wall, wanted))
}

pub(super) fn picks_material(options: &Options, name: Option<&str>, is_air: bool) -> bool {
    let is_left_out = options.without_air && is_air;
    !is_left_out && picks(&options.materials, |wanted| is_named(name, wanted))
}

/// The name of a solid's material, unless that is only a colour.
pub(super) fn material_of(solid: &Solid) -> Option<&str> {
    solid
        .material()
        .map(Material::name)
        .filter(|name| !name.is_empty())
}

/// A misspelt name would otherwise give an empty file.
pub(super) fn check_picks(model: &Model, options: &Options) -> Result<(), Error> {
    let has_layers = !(model.options().whole || model.options().surface);
    if !has_layers && (options.materials.is_some() || options.without_air) {
        return Err(Error::refusal(
            "a model built whole or as surfaces has no layers to pick by material or as air",
        ));
    }

    let walls = || model.walls().map(|(wall, _)| wall);
    let has_wall = |wanted: &str| walls().any(|wall| is_wall(wall, wanted));
    if let Some(wanted) = first_unknown(&options.walls, has_wall) {
        return Err(not_found("wall", wanted, walls().map(Wall::id).collect()));
    }

    let has_storey = |wanted: &str| walls().any(|wall| is_on_storey(wall, wanted));
    if let Some(wanted) = first_unknown(&options.storeys, has_storey) {
        let storeys = walls().filter_map(|wall| Some(wall.storey()?.name()));
        return Err(not_found("storey", wanted, storeys.collect()));
    }

    let has_material = |wanted: &str| materials(model).any(|name| is_named(Some(name), wanted));
    if let Some(wanted) = first_unknown(&options.materials, has_material) {
        return Err(not_found("material", wanted, materials(model).collect()));
    }
    Ok(())
}

/// The materials of all solids, and of all layers, since a membrane has no solid.
fn materials(model: &Model) -> impl Iterator<Item = &str> {
    let solids = model.walls().flat_map(|(_, built)| built.solids());
    let layers = model.walls().flat_map(|(wall, _)| wall.layers().layers());
    let of_layers = layers.map(|layer| layer.material().name());
    solids.filter_map(material_of).chain(of_layers)
}

fn picks(pick: &Pick, matches: impl Fn(&str) -> bool) -> bool {
    pick.as_ref()
        .is_none_or(|names| names.iter().any(|name| matches(name)))
}

fn first_unknown(pick: &Pick, is_known: impl Fn(&str) -> bool) -> Option<&String> {
    pick.iter().flatten().find(|name| !is_known(name))
}

fn is_wall(wall: &Wall, wanted: &str) -> bool {
    let step_id = wanted
        .strip_prefix('#')
        .and_then(|number| number.parse().ok());
    wall.id() == wanted
        || is_named(wall.name(), wanted)
        || step_id.is_some() && wall.step_id() == step_id
}

fn is_on_storey(wall: &Wall, wanted: &str) -> bool {
    wall.storey()
        .is_some_and(|storey| storey.id() == Some(wanted) || is_named(Some(storey.name()), wanted))
}

fn is_named(name: Option<&str>, wanted: &str) -> bool {
    fn folded(text: &str) -> impl Iterator<Item = char> {
        text.trim().chars().flat_map(char::to_lowercase)
    }
    name.is_some_and(|name| folded(name).eq(folded(wanted)))
}

fn not_found(kind: &str, wanted: &str, known: BTreeSet<&str>) -> Error {
    let quoted = known.iter().take(LISTED).map(|name| format!("{name:?}"));
    let names = quoted.collect::<Vec<_>>().join(", ");
    let known = match known.len() {
        0 => "none".to_owned(),
        1..=LISTED => names,
        count => format!("{names} and {} more", count - LISTED),
    };
    Error::refusal(format!(
        "there is no {kind} {wanted:?}; the model has {known}"
    ))
}
