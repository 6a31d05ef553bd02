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
        let (style, density) = (
            self.style(step, material, is_air),
            material.density().filter(|value| value.is_finite()),
        );
        let key = (style, density.map(f64::to_bits));
        if let Some(&id) = self.materials.get(&key) {
            return id;
        }
        let context = self.context;
        let appended = step.since_4("$,$");
        let id = entity!(step, "MATERIAL({}{appended})", Text(material.name()));
        let item = entity!(step, "STYLEDITEM($,({style}),$)");
        let styled = entity!(
            step,
            "STYLEDREPRESENTATION({context},'Style','Material',({item}))"
        );
        entity!(
            step,
            "MATERIALDEFINITIONREPRESENTATION($,$,({styled}),{id})"
        );
        match density.map(Real) {
            Some(density) if step.is_2x3() => {
                _ = entity!(step, "GENERALMATERIALPROPERTIES({id},$,$,{density})")
            }
            Some(density) => {
                let value = entity!(
                    step,
                    "PROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE({density}),$)"
                );
                entity!(
                    step,
                    "MATERIALPROPERTIES('Pset_MaterialCommon',$,({value}),{id})"
                );
            }
            None => {}
        }
        self.materials.insert(key, id);
        id
    }

    fn style(&mut self, step: &mut Step, material: &Material, is_air: bool) -> Id {
        let color = palette::color(material.name(), material.color(), is_air);
        *self
            .styles
            .entry((material.name().to_owned(), color.map(f32::to_bits)))
            .or_insert_with(|| {
                let [red, green, blue, clear] = [color[0], color[1], color[2], 1.0 - color[3]]
                    .map(|share| measure(share.into()));
                let rgb = entity!(step, "COLOURRGB($,{red},{green},{blue})");
                let rendering = entity!(
                    step,
                    "SURFACESTYLERENDERING({rgb},{clear},$,$,$,$,$,$,.NOTDEFINED.)"
                );
                let style = entity!(
                    step,
                    "SURFACESTYLE({},.BOTH.,({rendering}))",
                    Text(material.name())
                );
                if step.is_2x3() {
                    entity!(step, "PRESENTATIONSTYLEASSIGNMENT(({style}))")
                } else {
                    style
                }
            })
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
        (!texts.is_empty()).then(|| {
            *self.layer_sets.entry(texts).or_insert_with_key(|texts| {
                let layers: Vec<Id> = texts.iter().map(|text| entity!(step, "{text}")).collect();
                let appended = step.since_4("$");
                entity!(
                    step,
                    "MATERIALLAYERSET({},{}{appended})",
                    list(&layers),
                    Text(&build_up(wall))
                )
            })
        })
    }

    fn layer(&mut self, step: &mut Step, layer: &Layer, is_stepped: bool) -> String {
        let material = self.material(step, &layer.material, layer.ventilated);
        let (thickness, ventilated) = (step.lengths()(layer.thickness), logical(layer.ventilated));
        let appended = step.since_4(format!("$,$,$,{}", layer.priority));
        let attributes = format!("{material},{thickness},{ventilated}{appended}");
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
        let has_offsets = is_stepped(wall)
            || wall
                .usage
                .layers
                .iter()
                .any(|layer| layer.end_offsets != [0.0; 2]);
        let extent = step.since_4(optional(has_offsets.then(|| step.lengths()(extent))));
        let offset = step.lengths()(wall.usage.offset);
        entity!(
            step,
            "MATERIALLAYERSETUSAGE({set},.AXIS2.,.{sense}.,{offset}{extent})"
        )
    }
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
        format!(
            "{} {}",
            layer.material.name(),
            (layer.thickness * 1e4).round() / 10.0
        )
    };
    wall.usage
        .layers
        .iter()
        .map(describe)
        .collect::<Vec<_>>()
        .join(" + ")
        .chars()
        .take(255)
        .collect()
}
