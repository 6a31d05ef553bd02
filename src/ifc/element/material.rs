//! Materials, layer sets and their usages.

use std::sync::Arc;

use super::WallReader;
use crate::ifc::quantity_sets::QuantitySets;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Kind, Parsed, Value, Visit};
use crate::wall::{Direction, Layer, LayerSetUsage, Material, Wall};

const LAYERS: [Kind; 2] = [Kind::MaterialLayer, Kind::MaterialLayerWithOffsets];

/// A stated width of more metres than this is a slip, and the wall then stays whole.
const MOST_WIDTH: f64 = 100.0;

/// How deep material definitions nest: a usage, its set, a layer, and then the material.
const DEEPEST: usize = 3;

impl<'a> WallReader<'a> {
    /// Sets the wall's layers or its one material. Gives the height that a usage states.
    pub(super) fn add_material(&mut self, wall: &mut Wall, body: Option<Value<'a>>) -> Option<f64> {
        let extent = self
            .definition(self.wall)
            .and_then(|found| self.apply_definition(wall, found));
        let extent = extent
            .inspect_err(|flaw| self.lowering.leave_out("the material", flaw))
            .ok()
            .flatten();

        match &wall.usage.layers[..] {
            [] => wall.material = self.painted(wall.material.take(), body),
            // The layers' own colours are what tells them apart, so the body's counts only where there is no other.
            [only] if only.material.color().is_none() => {
                if let Some(colour) = body.and_then(|items| self.item_colour(items)) {
                    wall.usage.layers = [Layer {
                        material: only.material.clone().with_color(colour),
                        ..only.clone()
                    }]
                    .into();
                }
            }
            _ => {}
        }
        extent
    }

    /// The style of the body's first item wins over the material's colour.
    pub(super) fn painted(
        &self,
        material: Option<Material>,
        body: Option<Value<'a>>,
    ) -> Option<Material> {
        let Some(colour) = body.and_then(|items| self.item_colour(items)) else {
            return material;
        };
        match material {
            Some(material) if material.color() == Some(colour) => Some(material),
            Some(material) => Some(material.with_color(colour)),
            None => Some(Material::new("").with_color(colour)),
        }
    }

    pub(super) fn definition(&self, element: Entity) -> Parsed<Option<Entity<'a>>> {
        self.source.material_definition(self.visit, element)
    }

    fn apply_definition(
        &mut self,
        wall: &mut Wall,
        definition: Option<Entity<'a>>,
    ) -> Parsed<Option<f64>> {
        // In R2.0 the material is an attribute of the wall.
        let context = &self.source.context;
        let definition = match context.release_2 {
            true => self.wall.get(9).optional(Value::entity)?,
            false => definition,
        };
        let Some(definition) = definition else {
            return Ok(None);
        };

        match definition.kind {
            Kind::MaterialLayerSetUsage => {
                wall.usage = self.usage(definition)?;
                let extent = definition.get(4).optional(|it| context.length(it))?;
                return Ok(extent.filter(|&extent| extent > 0.0));
            }
            Kind::MaterialLayerSet => wall.usage = unplaced(self.layer_set(definition)?),
            _ => {
                wall.material = self.one_material(definition)?;
                if let Some(layers) = self.implied_layers(wall, definition) {
                    wall.usage = unplaced(layers);
                }
            }
        }
        Ok(None)
    }

    /// The layers of a stored body whose own material names several and gives no thickness.
    fn implied_layers(&self, wall: &Wall, definition: Entity) -> Option<Arc<[Layer]>> {
        match definition.kind {
            _ if wall.body.is_empty() => None,
            Kind::MaterialConstituentSet => self.layers_by_widths(definition),
            Kind::MaterialList => {
                let kind = self.source.relations.type_object.first(self.wall.id)?;
                let set = self.definition(self.visit.entity(kind).ok()?).ok()??;
                self.layer_set(set.of(&[Kind::MaterialLayerSet]).ok()?).ok()
            }
            _ => None,
        }
        .filter(|layers| layers.len() > 1)
    }

    /// Constituents as layers, if the wall's base quantities give each of them a width.
    fn layers_by_widths(&self, set: Entity) -> Option<Arc<[Layer]>> {
        let constituents: Vec<Entity> = set.get(2).entities().collect();
        if constituents.len() < 2 {
            return None;
        }

        let known = &self.source.cache.quantity_sets;
        let sets = known.get_or_init(|| QuantitySets::read(self.source));
        let mut widths = sets
            .of(self.wall.id)
            .filter_map(|link| self.visit.entity(link.set).ok())
            .map(|set| sets.layer_widths(set))
            .find(|widths| widths.len() == constituents.len())?;
        set.spend(widths.len().saturating_mul(widths.len())).ok()?;

        // Two layers may have one name, and then each takes the next width of that name.
        let layer = |constituent: Entity| {
            let material = self.one_material(constituent).ok()??;
            let name = constituent.get(0).text();
            let name = name.as_deref().unwrap_or(material.name());
            let (_, width) = widths.remove(widths.iter().position(|it| it.0 == name)?);
            (0.0..=MOST_WIDTH)
                .contains(&width)
                .then(|| Layer::new(material, width))
        };
        constituents.into_iter().map(layer).collect()
    }

    fn usage(&mut self, usage: Entity) -> Parsed<LayerSetUsage> {
        let context = &self.source.context;
        let layers = self.layer_set(usage.get(0).entity_of(&[Kind::MaterialLayerSet])?)?;
        if context.release_2 {
            let direction = if usage.get(2).boolean()? {
                Direction::Negative
            } else {
                Direction::Positive
            };
            return Ok(LayerSetUsage {
                layers,
                offset: context.length(usage.get(1))?,
                direction,
                unplaced: false,
            });
        }

        let direction = usage.get(2).choice(&[
            ("POSITIVE", Direction::Positive),
            ("NEGATIVE", Direction::Negative),
        ])?;
        let unplaced = usage.get(1).is("AXIS1") || usage.get(1).is("AXIS3");
        if unplaced {
            self.lowering
                .warn(usage.flaw("does not stack its layers across the wall, along AXIS2"));
        }

        Ok(LayerSetUsage {
            layers,
            offset: context.length(usage.get(3))?,
            direction,
            unplaced,
        })
    }

    pub(super) fn layer_set(&self, set: Entity) -> Parsed<Arc<[Layer]>> {
        let layers = self.source.cache.layer_sets.get_or_read(set.id, || {
            let entities: Vec<_> = set
                .get(0)
                .list()?
                .map(|layer| layer.entity_of(&LAYERS))
                .collect::<Parsed<_>>()?;
            let mut layers: Vec<_> = entities
                .iter()
                .map(|&layer| self.layer(layer))
                .collect::<Parsed<_>>()?;
            self.set_priorities(&entities, &mut layers);
            Ok(layers.into())
        })?;
        set.spend(size_of_val(&layers[..])).map(|()| layers)
    }

    fn layer(&self, entity: Entity) -> Parsed<Layer> {
        let context = &self.source.context;
        let material = match entity.get(0).given() {
            Some(material) => self.material(material.entity()?)?,
            None => Material::new(entity.get(3).text().unwrap_or_default()),
        };
        if context.release_2 {
            return Ok(Layer::new(material, context.size(entity.get(2))?));
        }

        let mut layer = Layer::new(material, context.size(entity.get(1))?);
        // `.U.` means an air gap too, but exporters also write it on solid layers.
        layer.ventilated =
            entity.get(2).is("T") || entity.get(2).is("U") && entity.get(0).given().is_none();
        if entity.kind == Kind::MaterialLayerWithOffsets {
            self.set_offsets(entity, &mut layer)?;
        }
        Ok(layer)
    }

    fn set_offsets(&self, entity: Entity, layer: &mut Layer) -> Parsed<()> {
        let mut offsets = [0.0; 2];
        for (offset, value) in offsets.iter_mut().zip(entity.get(8).list()?) {
            *offset = self.source.context.length(value)?;
        }

        match entity.get(7) {
            along if along.is("AXIS3") => layer.vertical_offsets = offsets,
            along if along.is("AXIS1") => layer.end_offsets = offsets,
            _ if offsets == [0.0; 2] => {}
            along => return Err(along.flaw("offsets a layer along neither AXIS1 nor AXIS3")),
        }
        Ok(())
    }

    /// The material that a definition comes down to. A mixture is named after all its members.
    pub(super) fn one_material(&self, definition: Entity) -> Parsed<Option<Material>> {
        let mut materials = Vec::new();
        self.collect_materials(definition, 0, &mut materials)?;
        materials.dedup();
        if materials.len() < 2 {
            return Ok(materials.pop());
        }

        let names: Vec<_> = materials.iter().map(Material::name).collect();
        Ok(Some(Material::new(names.join(" + "))))
    }

    fn collect_materials(
        &self,
        definition: Entity,
        depth: usize,
        materials: &mut Vec<Material>,
    ) -> Parsed<()> {
        if definition.kind == Kind::Material {
            let material = self.material(definition)?;
            definition.spend(material.name().len())?;
            materials.push(material);
            return Ok(());
        }
        if depth > DEEPEST {
            return Err(definition.flaw("contains itself, in a cycle"));
        }

        let inner = members_of(definition)?;
        let mut collect =
            |member: Value| self.collect_materials(member.entity()?, depth + 1, materials);
        if inner.is_list() {
            inner.list()?.try_for_each(collect)
        } else {
            inner.given().map_or(Ok(()), &mut collect)
        }
    }

    fn material(&self, entity: Entity) -> Parsed<Material> {
        let read = || {
            let mut material = Material::new(entity.get(0).text().unwrap_or_default());
            if let Some(colour) = self.material_colour(entity.id) {
                material = material.with_color(colour);
            }
            if let Some(density) = self.density(entity.id) {
                material = material.with_density(density);
            }
            Ok(material)
        };

        let id = entity.of(&[Kind::Material])?.id;
        self.source.cache.materials.get_or_read(id, read)
    }
}

/// Layers of which the file does not say where they lie.
fn unplaced(layers: Arc<[Layer]>) -> LayerSetUsage {
    LayerSetUsage {
        layers,
        unplaced: true,
        ..Default::default()
    }
}

/// What a material definition is made of: one member, or a list of them.
fn members_of(definition: Entity<'_>) -> Parsed<Value<'_>> {
    use Kind::*;
    let attribute = match definition.kind {
        MaterialList | MaterialLayer | MaterialLayerWithOffsets | MaterialLayerSet => 0,
        MaterialLayerSetUsage | MaterialProfileSetUsage | MaterialProfileSetUsageTapering => 0,
        MaterialConstituentSet | MaterialConstituent | MaterialProfileSet | MaterialProfile => 2,
        _ => return Err(definition.unreadable_as("a material")),
    };
    Ok(definition.get(attribute))
}

impl Source<'_> {
    /// The element's own material definition, else its type's. Of several, the one that says most.
    pub fn material_definition<'v>(
        &self,
        visit: &'v Visit<'v>,
        element: Entity,
    ) -> Parsed<Option<Entity<'v>>> {
        let relations = &self.relations;
        let rank = |definition: &Entity| match definition.kind {
            Kind::MaterialLayerSetUsage => 0,
            Kind::MaterialLayerSet => 1,
            _ => 2,
        };

        let wall_type = relations.type_object.first(element.id);
        for owner in [element.id].into_iter().chain(wall_type) {
            let mut best: Option<Entity> = None;
            for id in relations.material.from(owner) {
                best = best.into_iter().chain([visit.entity(id)?]).min_by_key(rank);
            }
            if best.is_some() {
                return Ok(best);
            }
        }
        Ok(None)
    }
}
