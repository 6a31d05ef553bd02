//! What the walls of a saved document share by name: materials, layer sets and storeys.

use std::collections::{BTreeMap, HashMap};

use super::json::{Object, list, number, text};
use crate::model::Catalog;
use crate::wall::{Layer, Material, Part, Storey, Sweep, Wall};

/// With none, each wall says all that it needs by itself.
#[derive(Default)]
pub(super) struct Tables<'a> {
    /// `None` where a name stands for several, here and below.
    materials: BTreeMap<&'a str, Option<&'a Material>>,
    storeys: BTreeMap<&'a str, Option<&'a Storey>>,
    /// The text of each list of layers, by its name.
    layer_sets: BTreeMap<String, String>,
    /// The name of each list of layers, by its address.
    set_names: HashMap<usize, String>,
}

impl<'a> Tables<'a> {
    pub fn new(walls: &'a [Wall], catalog: &'a Catalog) -> Self {
        let mut tables = Self::default();
        for wall in walls {
            for material in materials_of(wall) {
                note(&mut tables.materials, material.name(), material);
            }
            if let Some(storey) = &wall.storey {
                note(&mut tables.storeys, storey.name(), storey);
            }
        }
        tables.keep_unused(catalog);

        // The text of a layer depends on the table of materials, which must be complete by here.
        tables.name_layer_sets(walls, catalog);
        tables
    }

    /// What no wall uses is kept for walls to come, unless its name has come to mean something else.
    fn keep_unused(&mut self, catalog: &'a Catalog) {
        for set in catalog.layer_sets.values() {
            for material in set.layers.iter().map(Layer::material) {
                note(&mut self.materials, material.name(), material);
            }
        }
        for (name, material) in &catalog.materials {
            self.materials.entry(name).or_insert(Some(material));
        }
        for (name, storey) in &catalog.storeys {
            self.storeys.entry(name).or_insert(Some(storey));
        }
    }

    /// Lists of layers that read the same share the first name that one of them got. The catalog's come first.
    fn name_layer_sets(&mut self, walls: &[Wall], catalog: &Catalog) {
        let mut names_by_text = HashMap::new();
        for (name, set) in &catalog.layer_sets {
            let layers = self.listed(&set.layers);
            names_by_text
                .entry(layers.clone())
                .or_insert_with(|| name.clone());
            self.layer_sets.insert(name.clone(), layers);
        }

        let mut namesakes = HashMap::new();
        for wall in walls {
            if wall.usage.layers.is_empty() || self.set_names.contains_key(&address(wall)) {
                continue;
            }
            let layers = self.listed(&wall.usage.layers);
            let shared = names_by_text
                .entry(layers.clone())
                .or_insert_with(|| self.new_name(wall, &mut namesakes));

            // The wall's type is the better name, if it stands for these very layers.
            let own = wall
                .type_name()
                .filter(|own| self.layer_sets.get(*own) == Some(&layers));
            let name = own.unwrap_or(shared).to_owned();
            self.layer_sets.insert(name.clone(), layers);
            self.set_names.insert(address(wall), name);
        }
    }

    /// The wall's type, or else its materials, with a number if another layer set has that name.
    fn new_name(&self, wall: &Wall, namesakes: &mut HashMap<String, usize>) -> String {
        let materials = || {
            let names: Vec<&str> = wall
                .usage
                .layers
                .iter()
                .map(|layer| layer.material.name())
                .collect();
            if names.iter().all(|name| name.is_empty()) {
                "layers".to_owned()
            } else {
                names.join(", ")
            }
        };

        let stem = wall.type_name().map_or_else(materials, str::to_owned);
        let mut name = stem.clone();
        let count = namesakes.entry(stem.clone()).or_insert(1);
        while self.layer_sets.contains_key(&name) {
            *count += 1;
            name = format!("{stem} ({count})");
        }
        name
    }

    pub fn add_to(&self, document: Object) -> Object {
        let materials = self.materials.iter().filter_map(|(&name, &material)| {
            let material = material.filter(|it| it.color().is_some() || it.density().is_some())?;
            Some((name, looks(Object::default(), material).finish()))
        });
        let storeys = self
            .storeys
            .iter()
            .filter_map(|(&name, &it)| Some((name, level(Object::default(), it?))));

        document
            .with_table("materials", materials)
            .with_table(
                "layer_sets",
                self.layer_sets
                    .iter()
                    .map(|(name, layers)| (name.as_str(), layers.clone())),
            )
            .with_table("storeys", storeys)
    }

    /// The name of the wall's layer set, which is its type too unless it says another.
    pub fn set_name(&self, wall: &Wall) -> Option<&str> {
        self.set_names.get(&address(wall)).map(String::as_str)
    }

    pub fn layers(&self, wall: &Wall) -> String {
        self.set_name(wall)
            .map_or_else(|| self.listed(&wall.usage.layers), text)
    }

    pub fn material(&self, material: &Material) -> String {
        match self.is_named(material) {
            true => text(material.name()),
            false => looks(
                Object::default().with("name", text(material.name())),
                material,
            )
            .finish(),
        }
    }

    pub fn storey(&self, storey: &Storey) -> String {
        match self.storeys.get(storey.name()) {
            Some(Some(_)) => text(storey.name()),
            _ => level(Object::default().with("name", text(storey.name())), storey),
        }
    }

    /// Whether its name says all about a material.
    fn is_named(&self, material: &Material) -> bool {
        matches!(self.materials.get(material.name()), Some(Some(_)))
            || material.color().is_none() && material.density().is_none()
    }

    fn listed(&self, layers: &[Layer]) -> String {
        list(layers.iter().map(|layer| self.layer(layer)))
    }

    fn layer(&self, layer: &Layer) -> String {
        let mut object = Object::default()
            .with("material", text(layer.material.name()))
            .with("thickness", number(layer.thickness));
        if !self.is_named(&layer.material) {
            object = looks(object, &layer.material);
        }

        let [bottom, top] = layer.vertical_offsets;
        let [start, end] = layer.end_offsets;
        object
            .with_nonzero("priority", layer.priority.into())
            .with_flag("ventilated", layer.ventilated)
            .with_flag("wraps", layer.wraps)
            .with_nonzero("bottom_offset", bottom)
            .with_nonzero("top_offset", top)
            .with_nonzero("start_offset", start)
            .with_nonzero("end_offset", end)
            .finish()
    }
}

/// Each material that a wall names: in its layers, by itself, in its parts and in its sweeps.
pub(super) fn materials_of(wall: &Wall) -> impl Iterator<Item = &Material> {
    let of_layers = wall.usage.layers.iter().map(Layer::material);
    let of_parts = wall.parts.iter().filter_map(Part::material);
    let of_sweeps = wall.sweeps.iter().filter_map(Sweep::material);
    of_layers
        .chain(&wall.material)
        .chain(of_parts)
        .chain(of_sweeps)
}

/// Enters an item under its name. A name that comes with two different items stands for neither.
fn note<'a, T: PartialEq>(
    table: &mut BTreeMap<&'a str, Option<&'a T>>,
    name: &'a str,
    item: &'a T,
) {
    let known = table.entry(name).or_insert(Some(item));
    *known = known.filter(|known| *known == item);
}

/// Walls that share one list of layers have one address, so the list is formatted once.
fn address(wall: &Wall) -> usize {
    wall.usage.layers.as_ptr().addr()
}

fn level(object: Object, storey: &Storey) -> String {
    object
        .with("elevation", number(storey.elevation()))
        .with_text("id", storey.id())
        .finish()
}

fn looks(object: Object, material: &Material) -> Object {
    object
        .with("color", material.color().map(color))
        .with("density", material.density().map(number))
}

/// In hexadecimal digits, if they give the colour back.
fn color(color: [f32; 4]) -> String {
    let bytes = color.map(|part| (part * 255.0).round() as u8);
    if bytes.map(|byte| f32::from(byte) / 255.0) != color {
        return list(color.map(|part| part.to_string()));
    }

    let is_opaque = bytes[3] == u8::MAX;
    let channels = if is_opaque { &bytes[..3] } else { &bytes[..] };
    let digits: String = channels.iter().map(|byte| format!("{byte:02x}")).collect();
    format!("\"#{digits}\"")
}
