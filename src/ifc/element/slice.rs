//! Cuts a part that has layers of its own, such as a sandwich panel, into one piece for each.

use super::WallReader;
use crate::geometry::Vec3;
use crate::ifc::lower::bounds;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::{Clip, Shape};
use crate::wall::{Layer, Material};

/// How much a part may differ in thickness from its layers, in metres.
const MISFIT: f64 = 2e-3;

/// One piece of a part, in the part's frame.
pub(super) struct Slice {
    pub material: Option<Material>,
    /// What leaves only this piece of the body.
    pub clips: Vec<Clip>,
}

impl<'a> WallReader<'a> {
    /// There is always one slice at least.
    pub(super) fn slices(
        &mut self,
        part: Entity<'a>,
        body: &[Shape],
        items: Option<Value<'a>>,
    ) -> Vec<Slice> {
        let whole = |this: &Self, material| {
            vec![Slice {
                material: this.painted(material, items),
                clips: Vec::new(),
            }]
        };
        let slices = self
            .definition(part)
            .and_then(|definition| match definition {
                Some(definition) => match self.layer_slices(part, definition, body)? {
                    Some(slices) => Ok(slices),
                    None => Ok(whole(self, self.one_material(definition)?)),
                },
                None => Ok(whole(self, None)),
            });
        slices.unwrap_or_else(|flaw| {
            self.lowering
                .leave_out(format_args!("the material of {part}"), flaw);
            whole(self, None)
        })
    }

    fn layer_slices(
        &mut self,
        part: Entity,
        definition: Entity,
        body: &[Shape],
    ) -> Parsed<Option<Vec<Slice>>> {
        let is_usage = match definition.kind {
            Kind::MaterialLayerSetUsage => true,
            Kind::MaterialLayerSet => false,
            _ => return Ok(None),
        };
        let set = if is_usage {
            definition.get(0).entity_of(&[Kind::MaterialLayerSet])?
        } else {
            definition
        };
        let set = self.layer_set(set)?;
        let layers: Vec<&Layer> = set.iter().filter(|layer| layer.thickness > 0.0).collect();
        if layers.len() < 2 {
            return Ok(None);
        }
        let (bounds, thickness) = (
            bounds(body),
            layers.iter().map(|layer| layer.thickness).sum::<f64>(),
        );
        let stated = definition
            .get(1)
            .choice(&[("AXIS1", 0), ("AXIS2", 1), ("AXIS3", 2)])
            .ok();
        let fits = |&axis: &usize| (bounds.size()[axis] - thickness).abs() <= MISFIT;
        let Some(axis) = stated.map_or_else(
            || [1, 2, 0].into_iter().find(fits),
            |axis| Some(axis).filter(fits),
        ) else {
            self.lowering
                .warn(part.flaw("is not as thick as its layers, and is kept whole"));
            return Ok(None);
        };
        if !is_usage {
            self.lowering
                .warn(part.flaw("has a layer set without a usage: its order is assumed"));
        }
        let (mut face, along) = match definition.get(2).is("NEGATIVE") {
            true => (bounds.max, Vec3::ith(axis, -1.0)),
            false => (bounds.min, Vec3::ith(axis, 1.0)),
        };
        let slice = |(index, layer): (usize, &&Layer)| {
            let before = (index > 0).then(|| Clip::plane(face, -along));
            face += along * layer.thickness;
            let after = (index + 1 < layers.len()).then(|| Clip::plane(face, along));
            Slice {
                material: Some(layer.material.clone()),
                clips: before.into_iter().chain(after).collect(),
            }
        };
        Ok(Some(layers.iter().enumerate().map(slice).collect()))
    }
}
