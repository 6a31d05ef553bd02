//! A body with one item for each material. This is how IFC4's Reference View gives layers.

use super::WallReader;
use super::representation::Representations;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::wall::Part;

/// Items of a body, the `IfcShapeAspect` that lists them, and the constituent that it is named after.
struct Share<'a> {
    items: Value<'a>,
    aspect: Entity<'a>,
    constituent: Entity<'a>,
}

impl<'a> WallReader<'a> {
    /// One part for each constituent's items. There are none unless every item of the body has its constituent.
    pub(super) fn constituents(&mut self, shapes: &Representations<'a>) -> Parsed<Vec<Part>> {
        let shares = shapes.body.filter(|_| shapes.other_bodies.is_empty()).and_then(|items| self.shares(items));
        let mut parts = Vec::new();
        for Share { items, aspect, constituent } in shares.unwrap_or_default() {
            let material = self.one_material(constituent).unwrap_or_else(|flaw| {
                self.lowering.leave_out(format_args!("the material of {aspect}"), flaw);
                None
            });
            match self.lowering.solids(items.list()?) {
                Ok(body) if body.is_empty() => {}
                Ok(body) => parts.push(Part {
                    id: format!("#{}", items.owner().id),
                    name: aspect.get(1).text(),
                    step_id: None,
                    material: self.painted(material, Some(items)),
                    body,
                    openings: Vec::new(),
                }),
                Err(flaw) => self.lowering.leave_out("an item", flaw),
            }
        }
        Ok(parts)
    }

    fn shares(&self, body: Value<'a>) -> Option<Vec<Share<'a>>> {
        let aspects = self.source.catalogue.aspects.get_or_init(|| {
            let visit = self.visit.beside();
            visit.all(Kind::ShapeAspect).filter_map(|it| Some((it.get(4).given()?.id().ok()?, it.id))).collect()
        });
        if aspects.is_empty() {
            return None;
        }
        let mut aspects = aspects.from(self.wall.get(6).id().ok()?).peekable();
        aspects.peek()?;
        let set = self.definition(self.wall).ok()??.of(&[Kind::MaterialConstituentSet]).ok()?;
        let mut shares = Vec::new();
        for id in aspects {
            let aspect = self.visit.entity(id).ok()?;
            let mut members = set.get(2).list().ok()?.map_while(|member| member.entity().ok());
            let name = aspect.get(1).text();
            let Some(constituent) = members.find(|member| name.is_some() && member.get(0).text() == name) else {
                continue;
            };
            for representation in aspect.get(0).list().ok()? {
                shares.push(Share { items: representation.entity().ok()?.get(3), aspect, constituent });
            }
        }
        let is_partition = sorted_ids(shares.iter().map(|share| share.items))? == sorted_ids([body])?;
        (is_partition && shares.len() > 1).then_some(shares)
    }
}

fn sorted_ids<'a>(lists: impl IntoIterator<Item = Value<'a>>) -> Option<Vec<u64>> {
    let mut ids = Vec::new();
    for list in lists {
        list.owner().spend(0).ok()?;
        for member in list.list().ok()? {
            ids.push(member.id().ok()?);
        }
    }
    ids.sort_unstable();
    Some(ids)
}
