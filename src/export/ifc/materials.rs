//! Materials, colours, layer sets and wall types, each written once.

use std::collections::{BTreeMap, HashMap};

use super::Writer;
use super::global_ids::GlobalId;
use super::step::{Id, Real, Text, entity, list, logical, measure, optional};
use crate::export::palette;
use crate::wall::{Direction, Layer, Material, Wall};

#[derive(Default)]
pub(super) struct Catalogue<'a> {
    styles: HashMap<(String, [u32; 4]), Id>,
    /// By style and density.
    materials: HashMap<(Id, Option<u64>), Id>,
    /// By the text of their layers.
    layer_sets: HashMap<Vec<String>, Id>,
    types: HashMap<(Option<&'a str>, Option<Id>), Id>,
    walls_by_type: BTreeMap<Id, (GlobalId, Vec<Id>)>,
    pub lost_membranes: bool,
}

impl<'a> Writer<'a> {
    /// Colours the items of a representation, for viewers that do not look at materials.
    pub fn paint(&mut self, items: &[Id], material: &Material, is_air: bool) {
        let style = self.style(material, is_air);
        for item in items {
            entity!(self.step, "STYLEDITEM({item},({style}),$)");
        }
    }

    pub fn associate(&mut self, object: Id, global_id: GlobalId, definition: Id) {
        let root = self.project.relation(global_id, "material");
        entity!(
            self.step,
            "RELASSOCIATESMATERIAL({root},({object}),{definition})"
        );
    }

    pub fn material(&mut self, material: &Material, is_air: bool) -> Id {
        let (style, density) = (
            self.style(material, is_air),
            material.density().filter(|value| value.is_finite()),
        );
        let key = (style, density.map(f64::to_bits));
        if let Some(&id) = self.catalogue.materials.get(&key) {
            return id;
        }
        let (step, context) = (&mut self.step, self.project.body_context);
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
        self.catalogue.materials.insert(key, id);
        id
    }

    fn style(&mut self, material: &Material, is_air: bool) -> Id {
        let color = palette::color(material.name(), material.color(), is_air);
        let step = &mut self.step;
        *self
            .catalogue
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
    pub fn has_layer(&self, layer: &Layer) -> bool {
        measure(layer.thickness).0 > 0.0 || !self.step.is_2x3()
    }

    pub fn layer_set(&mut self, wall: &Wall) -> Option<Id> {
        let layers: Vec<&Layer> = wall
            .usage
            .layers
            .iter()
            .filter(|layer| self.has_layer(layer))
            .collect();
        self.catalogue.lost_membranes |= layers.len() < wall.usage.layers.len();
        let is_stepped = is_stepped(wall);
        let texts: Vec<String> = layers
            .iter()
            .map(|layer| self.layer(layer, is_stepped))
            .collect();
        let step = &mut self.step;
        (!texts.is_empty()).then(|| {
            *self
                .catalogue
                .layer_sets
                .entry(texts)
                .or_insert_with_key(|texts| {
                    let layers: Vec<Id> =
                        texts.iter().map(|text| entity!(step, "{text}")).collect();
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

    fn layer(&mut self, layer: &Layer, is_stepped: bool) -> String {
        let material = self.material(&layer.material, layer.ventilated);
        let (thickness, ventilated) = (measure(layer.thickness), logical(layer.ventilated));
        let appended = self.step.since_4(format!("$,$,$,{}", layer.priority));
        let attributes = format!("{material},{thickness},{ventilated}{appended}");
        let vertical = is_stepped.then_some(("AXIS3", layer.vertical_offsets));
        let mut offsets = vertical.into_iter().chain([("AXIS1", layer.end_offsets)]);
        match offsets.find(|(_, offsets)| *offsets != [0.0; 2] && !self.step.is_2x3()) {
            Some((axis, offsets)) => {
                format!(
                    "MATERIALLAYERWITHOFFSETS({attributes},.{axis}.,{})",
                    list(offsets.map(measure))
                )
            }
            None => format!("MATERIALLAYER({attributes})"),
        }
    }

    pub fn usage(&mut self, wall: &Wall, set: Id, extent: f64) -> Id {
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
        let extent = self
            .step
            .since_4(optional(has_offsets.then(|| measure(extent))));
        entity!(
            self.step,
            "MATERIALLAYERSETUSAGE({set},.AXIS2.,.{sense}.,{}{extent})",
            measure(wall.usage.offset)
        )
    }

    /// Walls share a type if they have the same type name and the same layers.
    pub fn assign_type(&mut self, id: Id, wall: &'a Wall, set: Option<Id>) {
        let key = (wall.type_name(), set);
        if key == (None, None) {
            return;
        }
        let known = self.catalogue.types.get(&key).copied();
        let wall_type = known.unwrap_or_else(|| {
            let name = wall
                .type_name()
                .map_or_else(|| build_up(wall), str::to_owned);
            let global_id = self
                .ids
                .claim(self.ids.project, "type", &format!("type {name}"));
            let root = self.project.root(global_id, Some(&name));
            let wall_type = entity!(self.step, "WALLTYPE({root},$,$,$,$,$,.NOTDEFINED.)");
            set.into_iter()
                .for_each(|set| self.associate(wall_type, global_id, set));
            self.catalogue.types.insert(key, wall_type);
            self.catalogue
                .walls_by_type
                .insert(wall_type, (global_id, Vec::new()));
            wall_type
        });
        self.catalogue
            .walls_by_type
            .entry(wall_type)
            .and_modify(|(_, walls)| walls.push(id));
    }

    pub fn finish_types(&mut self) {
        for (wall_type, (global_id, walls)) in &self.catalogue.walls_by_type {
            let root = self.project.relation(*global_id, "walls");
            entity!(
                self.step,
                "RELDEFINESBYTYPE({root},{},{wall_type})",
                list(walls)
            );
        }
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
fn build_up(wall: &Wall) -> String {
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
