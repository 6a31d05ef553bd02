//! What the walls of a saved document share by name: materials, layer sets and storeys.

use std::collections::{BTreeMap, HashMap};

use super::json::{Object, list, number, text};
use crate::model::Catalog;
use crate::wall::{Layer, Material, Storey, Wall};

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
            let of_parts = wall.parts.iter().filter_map(|part| part.material.as_ref());
            for material in wall
                .usage
                .layers
                .iter()
                .map(Layer::material)
                .chain(&wall.material)
                .chain(of_parts)
                .chain(wall.sweeps.iter().filter_map(|sweep| sweep.material()))
            {
                note(&mut tables.materials, material.name(), material);
            }
            wall.storey
                .iter()
                .for_each(|storey| note(&mut tables.storeys, storey.name(), storey));
        }
        // What no wall uses is kept for walls to come, unless its name has come to mean something else.
        for layer in catalog
            .layer_sets
            .values()
            .flat_map(|set| set.layers.iter())
        {
            note(
                &mut tables.materials,
                layer.material.name(),
                &layer.material,
            );
        }
        catalog
            .materials
            .iter()
            .for_each(|(name, it)| _ = tables.materials.entry(name).or_insert(Some(it)));
        catalog
            .storeys
            .iter()
            .for_each(|(name, it)| _ = tables.storeys.entry(name).or_insert(Some(it)));
        let mut names_by_text = HashMap::new();
        for (name, set) in &catalog.layer_sets {
            let layers = tables.listed(&set.layers);
            names_by_text
                .entry(layers.clone())
                .or_insert_with(|| name.clone());
            tables.layer_sets.insert(name.clone(), layers);
        }
        let mut namesakes = HashMap::new();
        for wall in walls.iter().filter(|wall| !wall.usage.layers.is_empty()) {
            if !tables.set_names.contains_key(&address(wall)) {
                let layers = tables.listed(&wall.usage.layers);
                let name = names_by_text
                    .entry(layers.clone())
                    .or_insert_with(|| tables.new_name(wall, &mut namesakes));
                let own = wall
                    .type_name()
                    .filter(|own| tables.layer_sets.get(*own) == Some(&layers));
                let name = own.unwrap_or(name).to_owned();
                tables.layer_sets.insert(name.clone(), layers);
                tables.set_names.insert(address(wall), name);
            }
        }
        tables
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
        let (mut name, count) = (stem.clone(), namesakes.entry(stem.clone()).or_insert(1));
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
        list(layers.iter().map(|layer| {
            let object = Object::default().with("material", text(layer.material.name()));
            let object = object.with("thickness", number(layer.thickness));
            (if self.is_named(&layer.material) {
                object
            } else {
                looks(object, &layer.material)
            })
            .with_nonzero("priority", layer.priority.into())
            .with_flag("ventilated", layer.ventilated)
            .with_flag("wraps", layer.wraps)
            .with_nonzero("bottom_offset", layer.vertical_offsets[0])
            .with_nonzero("top_offset", layer.vertical_offsets[1])
            .with_nonzero("start_offset", layer.end_offsets[0])
            .with_nonzero("end_offset", layer.end_offsets[1])
            .finish()
        }))
    }
}

fn note<'a, T: PartialEq>(
    table: &mut BTreeMap<&'a str, Option<&'a T>>,
    name: &'a str,
    item: &'a T,
) {
    let known = table.entry(name).or_insert(Some(item));
    *known = known.filter(|known| *known == item);
}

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
    let digits: String = bytes[..if bytes[3] == 255 { 3 } else { 4 }]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    format!("\"#{digits}\"")
}
