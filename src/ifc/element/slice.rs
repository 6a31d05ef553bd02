//! Cuts a part that has layers of its own, such as a sandwich panel, into one piece for each.

use super::WallReader;
use crate::geometry::{Bounds, Vec3};
use crate::ifc::lower::bounds;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::{Clip, Shape};
use crate::wall::{Layer, Material};

/// How much a part may differ in thickness from its layers, in metres.
const MISFIT: f64 = 2e-3;

/// One piece of a part, in the part's frame.
pub(super) struct PartSlice {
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
    ) -> Vec<PartSlice> {
        let whole = |this: &Self, material| {
            vec![PartSlice {
                material: this.painted(material, items),
                clips: Vec::new(),
            }]
        };

        let slices = self.definition(part).and_then(|definition| {
            let Some(definition) = definition else {
                return Ok(whole(self, None));
            };
            match self.layer_slices(part, definition, body)? {
                Some(slices) => Ok(slices),
                None => Ok(whole(self, self.one_material(definition)?)),
            }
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
    ) -> Parsed<Option<Vec<PartSlice>>> {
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

        let bounds = bounds(body);
        let thickness = layers.iter().map(|layer| layer.thickness).sum::<f64>();
        let Some(axis) = stacking_axis(definition, &bounds, thickness) else {
            self.lowering
                .warn(part.flaw("is not as thick as its layers, and is kept whole"));
            return Ok(None);
        };
        if !is_usage {
            self.lowering
                .warn(part.flaw("has a layer set without a usage: its order is assumed"));
        }

        let (face, along) = match definition.get(2).is("NEGATIVE") {
            true => (bounds.max, Vec3::ith(axis, -1.0)),
            false => (bounds.min, Vec3::ith(axis, 1.0)),
        };
        Ok(Some(stacked(&layers, face, along)))
    }
}

/// The axis along which a body is as thick as its layers: the stated one, or else y, z or x.
fn stacking_axis(definition: Entity, bounds: &Bounds, thickness: f64) -> Option<usize> {
    let fits = |&axis: &usize| (bounds.size()[axis] - thickness).abs() <= MISFIT;
    match definition
        .get(1)
        .choice(&[("AXIS1", 0), ("AXIS2", 1), ("AXIS3", 2)])
    {
        Ok(stated) => Some(stated).filter(fits),
        Err(_) => [1, 2, 0].into_iter().find(fits),
    }
}

/// The slices of layers that are stacked from a point on one face. The outer faces are not clipped.
fn stacked(layers: &[&Layer], mut face: Vec3, along: Vec3) -> Vec<PartSlice> {
    let slice = |(index, layer): (usize, &&Layer)| {
        let before = (index > 0).then(|| Clip::plane(face, -along));
        face += along * layer.thickness;
        let after = (index + 1 < layers.len()).then(|| Clip::plane(face, along));
        PartSlice {
            material: Some(layer.material.clone()),
            clips: before.into_iter().chain(after).collect(),
        }
    };
    layers.iter().enumerate().map(slice).collect()
}
