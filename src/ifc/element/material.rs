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
        match body.and_then(|items| self.item_colour(items)) {
            Some(colour)
                if material
                    .as_ref()
                    .is_none_or(|material| material.color() != Some(colour)) =>
            {
                Some(
                    material
                        .unwrap_or_else(|| Material::new(""))
                        .with_color(colour),
                )
            }
            _ => material,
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
        let context = &self.source.context;
        let of_release_2 = || self.wall.get(9).optional(Value::entity);
        let Some(definition) = (if context.release_2 {
            of_release_2()?
        } else {
            definition
        }) else {
            return Ok(None);
        };
        match definition.kind {
            Kind::MaterialLayerSetUsage => {
                wall.usage = self.usage(definition)?;
                Ok(definition
                    .get(4)
                    .optional(|extent| context.length(extent))?
                    .filter(|&extent| extent > 0.0))
            }
            Kind::MaterialLayerSet => {
                wall.usage = LayerSetUsage {
                    layers: self.layer_set(definition)?,
                    unplaced: true,
                    ..Default::default()
                };
                Ok(None)
            }
            _ => {
                wall.material = self.one_material(definition)?;
                if let Some(layers) = self.implied_layers(wall, definition) {
                    wall.usage = LayerSetUsage {
                        layers,
                        unplaced: true,
                        ..Default::default()
                    };
                }
                Ok(None)
            }
        }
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
        (constituents.len() > 1).then_some(())?;
        let known = &self.source.catalogue.quantity_sets;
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
        let layers = self.source.catalogue.layer_sets.get_or_read(set.id, || {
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
            let mut offsets = [0.0; 2];
            for (offset, value) in offsets.iter_mut().zip(entity.get(8).list()?) {
                *offset = context.length(value)?;
            }
            match entity.get(7) {
                along if along.is("AXIS3") => layer.vertical_offsets = offsets,
                along if along.is("AXIS1") => layer.end_offsets = offsets,
                _ if offsets == [0.0; 2] => {}
                along => return Err(along.flaw("offsets a layer along neither AXIS1 nor AXIS3")),
            }
        }
        Ok(layer)
    }

    /// The material that a definition comes down to. A mixture is named after all its members.
    pub(super) fn one_material(&self, definition: Entity) -> Parsed<Option<Material>> {
        let mut materials = Vec::new();
        self.collect_materials(definition, 0, &mut materials)?;
        materials.dedup();
        Ok(match &materials[..] {
            [] | [_] => materials.pop(),
            _ => Some(Material::new(
                materials
                    .iter()
                    .map(Material::name)
                    .collect::<Vec<_>>()
                    .join(" + "),
            )),
        })
    }

    fn collect_materials(
        &self,
        definition: Entity,
        depth: usize,
        materials: &mut Vec<Material>,
    ) -> Parsed<()> {
        use Kind::*;
        let inner = match definition.kind {
            Material => {
                let material = self.material(definition)?;
                definition.spend(material.name().len())?;
                materials.push(material);
                return Ok(());
            }
            _ if depth > 3 => return Err(definition.flaw("contains itself, in a cycle")),
            MaterialList | MaterialLayer | MaterialLayerWithOffsets | MaterialLayerSet => {
                definition.get(0)
            }
            MaterialLayerSetUsage | MaterialProfileSetUsage | MaterialProfileSetUsageTapering => {
                definition.get(0)
            }
            MaterialConstituentSet | MaterialConstituent | MaterialProfileSet | MaterialProfile => {
                definition.get(2)
            }
            _ => return Err(definition.unreadable_as("a material")),
        };
        let mut collect =
            |member: Value| self.collect_materials(member.entity()?, depth + 1, materials);
        if inner.is_list() {
            inner.list()?.try_for_each(collect)
        } else {
            inner.given().map_or(Ok(()), &mut collect)
        }
    }

    fn material(&self, entity: Entity) -> Parsed<Material> {
        self.source
            .catalogue
            .materials
            .get_or_read(entity.of(&[Kind::Material])?.id, || {
                let material = Material::new(entity.get(0).text().unwrap_or_default());
                let material = self
                    .material_colour(entity.id)
                    .into_iter()
                    .fold(material, Material::with_color);
                Ok(self
                    .density(entity.id)
                    .into_iter()
                    .fold(material, Material::with_density))
            })
    }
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
        for owner in [element.id]
            .into_iter()
            .chain(relations.type_object.first(element.id))
        {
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
