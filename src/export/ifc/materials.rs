//! Materials, colours and layer sets, each written once.

use std::collections::HashMap;

use super::step::{Id, Real, Step, Text, entity, list, logical, measure, optional};
use crate::export::palette;
use crate::wall::{Direction, Layer, Material, Wall};

pub(crate) struct Catalogue {
    /// That of the materials' styles.
    context: Id,
    /// By name, the materials that the file has already.
    pub stock: HashMap<String, Id>,
    styles: HashMap<(String, [u32; 4]), Id>,
    /// By style and density.
    materials: HashMap<(Id, Option<u64>), Id>,
    /// By the text of their layers.
    layer_sets: HashMap<Vec<String>, Id>,
    pub lost_membranes: bool,
}

impl Catalogue {
    pub fn new(context: Id) -> Self {
        Self {
            context,
            stock: HashMap::new(),
            styles: HashMap::new(),
            materials: HashMap::new(),
            layer_sets: HashMap::new(),
            lost_membranes: false,
        }
    }

    /// Colours the items of a representation, for viewers that do not look at materials.
    pub fn paint(&mut self, step: &mut Step, items: &[Id], material: &Material, is_air: bool) {
        let style = self.style(step, material, is_air);
        for item in items {
            entity!(step, "STYLEDITEM({item},({style}),$)");
        }
    }

    pub fn material(&mut self, step: &mut Step, material: &Material, is_air: bool) -> Id {
        if let Some(&id) = self.stock.get(material.name()) {
            return id;
        }

        let style = self.style(step, material, is_air);
        let density = material.density().filter(|value| value.is_finite());
        let key = (style, density.map(f64::to_bits));
        if let Some(&id) = self.materials.get(&key) {
            return id;
        }

        let appended = step.since_4("$,$");
        let id = entity!(step, "MATERIAL({}{appended})", Text(material.name()));
        write_look(step, id, style, self.context);
        if let Some(density) = density {
            write_density(step, id, Real(density));
        }
        self.materials.insert(key, id);
        id
    }

    fn style(&mut self, step: &mut Step, material: &Material, is_air: bool) -> Id {
        let name = material.name();
        let color = palette::color(name, material.color(), is_air);
        let key = (name.to_owned(), color.map(f32::to_bits));
        *self
            .styles
            .entry(key)
            .or_insert_with(|| write_style(step, name, color))
    }

    /// Whether the schema can hold this layer.
    pub fn has_layer(step: &Step, layer: &Layer) -> bool {
        measure(layer.thickness).0 > 0.0 || !step.is_2x3()
    }

    pub fn layer_set(&mut self, step: &mut Step, wall: &Wall) -> Option<Id> {
        let layers: Vec<&Layer> = wall
            .usage
            .layers
            .iter()
            .filter(|layer| Self::has_layer(step, layer))
            .collect();
        self.lost_membranes |= layers.len() < wall.usage.layers.len();

        let is_stepped = is_stepped(wall);
        let texts: Vec<String> = layers
            .iter()
            .map(|layer| self.layer(step, layer, is_stepped))
            .collect();
        if texts.is_empty() {
            return None;
        }

        let write = |texts: &Vec<String>| {
            let layers: Vec<Id> = texts.iter().map(|text| entity!(step, "{text}")).collect();
            let name = build_up(wall);
            let appended = step.since_4("$");
            entity!(
                step,
                "MATERIALLAYERSET({},{}{appended})",
                list(&layers),
                Text(&name)
            )
        };
        Some(*self.layer_sets.entry(texts).or_insert_with_key(write))
    }

    /// The text of a layer's entity, which is written only if its set is new.
    fn layer(&mut self, step: &mut Step, layer: &Layer, is_stepped: bool) -> String {
        let material = self.material(step, &layer.material, layer.ventilated);
        let thickness = step.lengths()(layer.thickness);
        let ventilated = logical(layer.ventilated);
        let appended = step.since_4(format!("$,$,$,{}", layer.priority));
        let attributes = format!("{material},{thickness},{ventilated}{appended}");

        // A layer has offsets along one axis only. The vertical ones come first.
        let vertical = is_stepped.then_some(("AXIS3", layer.vertical_offsets));
        let mut offsets = vertical.into_iter().chain([("AXIS1", layer.end_offsets)]);
        match offsets.find(|(_, offsets)| *offsets != [0.0; 2] && !step.is_2x3()) {
            Some((axis, offsets)) => {
                format!(
                    "MATERIALLAYERWITHOFFSETS({attributes},.{axis}.,{})",
                    list(offsets.map(step.lengths()))
                )
            }
            None => format!("MATERIALLAYER({attributes})"),
        }
    }

    pub fn usage(step: &mut Step, wall: &Wall, set: Id, extent: f64) -> Id {
        let sense = if wall.usage.direction == Direction::Positive {
            "POSITIVE"
        } else {
            "NEGATIVE"
        };

        // Only layers with offsets need the reference extent.
        let mut layers = wall.usage.layers.iter();
        let has_offsets = is_stepped(wall) || layers.any(|layer| layer.end_offsets != [0.0; 2]);
        let extent = step.since_4(optional(has_offsets.then(|| step.lengths()(extent))));
        let offset = step.lengths()(wall.usage.offset);
        entity!(
            step,
            "MATERIALLAYERSETUSAGE({set},.AXIS2.,.{sense}.,{offset}{extent})"
        )
    }
}

fn write_style(step: &mut Step, name: &str, [red, green, blue, opacity]: [f32; 4]) -> Id {
    let [red, green, blue, clear] =
        [red, green, blue, 1.0 - opacity].map(|share| measure(share.into()));
    let rgb = entity!(step, "COLOURRGB($,{red},{green},{blue})");
    let rendering = entity!(
        step,
        "SURFACESTYLERENDERING({rgb},{clear},$,$,$,$,$,$,.NOTDEFINED.)"
    );
    let style = entity!(step, "SURFACESTYLE({},.BOTH.,({rendering}))", Text(name));

    if step.is_2x3() {
        entity!(step, "PRESENTATIONSTYLEASSIGNMENT(({style}))")
    } else {
        style
    }
}

/// Gives a material its style.
fn write_look(step: &mut Step, material: Id, style: Id, context: Id) {
    let item = entity!(step, "STYLEDITEM($,({style}),$)");
    let styled = entity!(
        step,
        "STYLEDREPRESENTATION({context},'Style','Material',({item}))"
    );
    entity!(
        step,
        "MATERIALDEFINITIONREPRESENTATION($,$,({styled}),{material})"
    );
}

fn write_density(step: &mut Step, material: Id, density: Real) {
    if step.is_2x3() {
        entity!(step, "GENERALMATERIALPROPERTIES({material},$,$,{density})");
        return;
    }

    let value = entity!(
        step,
        "PROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE({density}),$)"
    );
    entity!(
        step,
        "MATERIALPROPERTIES('Pset_MaterialCommon',$,({value}),{material})"
    );
}

/// Whether the layers differ in their bottoms or tops. An offset that all share is in the body's extrusion.
fn is_stepped(wall: &Wall) -> bool {
    let mut offsets = wall
        .usage
        .layers
        .iter()
        .filter(|layer| layer.thickness > 0.0)
        .map(|layer| layer.vertical_offsets);
    offsets
        .next()
        .is_some_and(|first| offsets.any(|other| other != first))
}

/// A name such as "Brick 102.5 + Block 140", within the 255 letters that a label may have.
pub(crate) fn build_up(wall: &Wall) -> String {
    let describe = |layer: &Layer| {
        let millimetres = (layer.thickness * 1e4).round() / 10.0;
        format!("{} {millimetres}", layer.material.name())
    };
    let layers: Vec<String> = wall.usage.layers.iter().map(describe).collect();
    layers.join(" + ").chars().take(255).collect()
}
