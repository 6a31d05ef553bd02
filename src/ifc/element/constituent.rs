//! A body with one item for each material. This is how IFC4's Reference View gives layers.

use std::collections::HashSet;

use super::WallReader;
use super::representation::Representations;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::wall::Part;

/// Items of a body, the `IfcShapeAspect` that lists them, and their constituent.
struct Share<'a> {
    items: Value<'a>,
    aspect: Entity<'a>,
    constituent: Entity<'a>,
}

impl<'a> WallReader<'a> {
    /// One part for each constituent's items. There are none unless every item of the body has its constituent.
    pub(super) fn constituents(&mut self, shapes: &Representations<'a>) -> Parsed<Vec<Part>> {
        let shares = shapes
            .body
            .filter(|_| shapes.other_bodies.is_empty())
            .and_then(|items| self.shares(items));
        let mut parts = Vec::new();
        for Share {
            items,
            aspect,
            constituent,
        } in shares.unwrap_or_default()
        {
            let material = self.one_material(constituent).unwrap_or_else(|flaw| {
                self.lowering
                    .leave_out(format_args!("the material of {aspect}"), flaw);
                None
            });
            match self.lowering.solids(items.list()?) {
                Ok(body) if body.is_empty() => {}
                Ok(body) => parts.push(Part {
                    id: format!("#{}", items.owner().id),
                    name: constituent.get(0).text().or_else(|| aspect.get(1).text()),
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

    /// The aspects of the wall's shape, each with a list of items that it holds.
    pub(super) fn aspects(&self) -> Vec<(Entity<'a>, Value<'a>)> {
        let aspects = self.source.catalogue.aspects.get_or_init(|| {
            let visit = self.visit.beside();
            visit
                .all(Kind::ShapeAspect)
                .filter_map(|it| Some((it.get(4).given()?.id().ok()?, it.id)))
                .collect()
        });
        let shape = (!aspects.is_empty())
            .then(|| self.wall.get(6).id().ok())
            .flatten();
        let aspects = shape
            .into_iter()
            .flat_map(|shape| aspects.from(shape))
            .filter_map(|id| self.visit.entity(id).ok());
        aspects
            .flat_map(|aspect| {
                aspect
                    .get(0)
                    .entities()
                    .map(move |shape| (aspect, shape.get(3)))
            })
            .collect()
    }

    fn shares(&mut self, body: Value<'a>) -> Option<Vec<Share<'a>>> {
        let mut aspects = Some(self.aspects()).filter(|aspects| aspects.len() > 1)?;
        let set = self
            .definition(self.wall)
            .ok()??
            .of(&[Kind::MaterialConstituentSet])
            .ok()?;
        let (members, in_body): (Vec<_>, _) =
            (set.get(2).entities().collect(), sorted_ids([body])?);
        aspects.retain(|(_, items)| {
            items
                .entities()
                .all(|item| in_body.binary_search(&item.id).is_ok())
        });
        set.spend(
            aspects
                .len()
                .saturating_mul(members.len())
                .saturating_mul(64),
        )
        .ok()?;

        let names: Vec<_> = members
            .iter()
            .map(|it| [it.get(0).text(), material_name(*it)])
            .collect();
        let place = |name: Option<String>| {
            [0, 1].into_iter().find_map(|sort| {
                names
                    .iter()
                    .position(|own| name.is_some() && own[sort] == name)
            })
        };
        let by_name: Vec<_> = aspects
            .iter()
            .map(|(aspect, _)| place(aspect.get(1).text()))
            .collect();
        let by_style: Vec<_> = aspects
            .iter()
            .map(|(_, items)| place(self.style_name(items.entities().next()?)))
            .collect();
        let is_whole = |places: &[Option<usize>]| {
            let named = aspects
                .iter()
                .zip(places)
                .filter(|(_, place)| place.is_some())
                .map(|((_, items), _)| *items);
            places.iter().flatten().count() > 1
                && sorted_ids(named).is_some_and(|ids| ids == in_body)
        };
        let materials = |places: &[Option<usize>]| {
            places
                .iter()
                .map(|it| it.map(|at| &names[at][1]))
                .collect::<Vec<_>>()
        };
        let variety = |places: &[Option<usize>]| {
            materials(places)
                .into_iter()
                .flatten()
                .collect::<HashSet<_>>()
                .len()
        };

        // Revit counts a membrane, which has no item, when it names the aspects. The styles are named rightly.
        let styles_know = is_whole(&by_style) && variety(&by_style) >= variety(&by_name).max(2);
        let in_order: Vec<_> = (0..aspects.len()).map(Some).collect();
        let is_shifted = by_name
            .iter()
            .zip(&in_order)
            .all(|(named, own)| named <= own)
            && variety(&by_name) > 0;
        let (places, told_by) = match is_whole(&by_name) {
            true if !styles_know || materials(&by_style) == materials(&by_name) => (by_name, None),
            _ if styles_know => (by_style, Some("the items' styles")),
            _ if is_shifted && members.len() == aspects.len() && is_whole(&in_order) => {
                (in_order, Some("their order"))
            }
            _ => return None,
        };
        if let Some(told_by) = told_by {
            self.lowering.warn(format_args!(
                "its aspects' names do not match its constituents: they are matched by {told_by}"
            ));
        }
        let share = |((aspect, items), place): (_, Option<usize>)| {
            Some(Share {
                items,
                aspect,
                constituent: members[place?],
            })
        };
        Some(aspects.into_iter().zip(places).filter_map(share).collect())
    }
}

fn material_name(constituent: Entity) -> Option<String> {
    constituent.get(2).entity().ok()?.get(0).text()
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
