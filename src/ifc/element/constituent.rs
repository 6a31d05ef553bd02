//! A body with one item for each material. This is how IFC4's Reference View gives layers.

use std::collections::HashSet;

use super::WallReader;
use super::representation::Representations;
use crate::ifc::attribute::{ITEMS, SHAPE};
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::wall::Part;

/// Items of a body, the `IfcShapeAspect` that lists them, and their constituent.
struct ConstituentItems<'a> {
    items: Value<'a>,
    aspect: Entity<'a>,
    constituent: Entity<'a>,
}

/// The work of comparing one aspect with one constituent.
const PAIR_WORK: usize = 64;

/// An `IfcShapeAspect`, with one list of items that it holds.
pub(super) struct Aspect<'a> {
    pub entity: Entity<'a>,
    pub items: Value<'a>,
}

/// What a constituent may be known by.
struct ConstituentNames {
    own: Option<String>,
    material: Option<String>,
}

/// For each aspect, the position of its constituent in the set, if it has one.
type Places = Vec<Option<usize>>;

/// The aspects of a body, and the constituents that they are to be matched with.
struct Matching<'a> {
    aspects: Vec<Aspect<'a>>,
    names: Vec<ConstituentNames>,
    /// The ids of the body's items, sorted.
    in_body: Vec<u64>,
}

impl Matching<'_> {
    /// The constituent that has this name, or else the one whose material has.
    fn place_of(&self, name: Option<String>) -> Option<usize> {
        name.as_ref()?;
        let by_own = self.names.iter().position(|it| it.own == name);
        by_own.or_else(|| self.names.iter().position(|it| it.material == name))
    }

    /// Whether several aspects have a place, and those hold each item of the body once.
    fn is_whole(&self, places: &Places) -> bool {
        let placed = self
            .aspects
            .iter()
            .zip(places)
            .filter(|(_, place)| place.is_some());
        let lists = placed.map(|(aspect, _)| aspect.items);
        places.iter().flatten().count() > 1
            && sorted_ids(lists).is_some_and(|ids| ids == self.in_body)
    }

    fn materials(&self, places: &Places) -> impl Iterator<Item = Option<&Option<String>>> {
        places
            .iter()
            .map(|place| place.map(|at| &self.names[at].material))
    }

    /// How many different materials the aspects get.
    fn variety(&self, places: &Places) -> usize {
        let materials: HashSet<_> = self.materials(places).flatten().collect();
        materials.len()
    }

    /// The places to go by, and what tells them if it is not the aspects' names.
    ///
    /// Revit counts a membrane, which has no item, when it names the aspects. The styles are named rightly.
    fn choose(&self, by_name: Places, by_style: Places) -> Option<(Places, Option<&'static str>)> {
        let styles_know =
            self.is_whole(&by_style) && self.variety(&by_style) >= self.variety(&by_name).max(2);
        let styles_agree = || self.materials(&by_style).eq(self.materials(&by_name));
        if self.is_whole(&by_name) && (!styles_know || styles_agree()) {
            return Some((by_name, None));
        }
        if styles_know {
            return Some((by_style, Some("the items' styles")));
        }

        // The order will do if no aspect is named after a constituent that comes later than itself.
        let in_order: Places = (0..self.aspects.len()).map(Some).collect();
        let is_shifted = by_name
            .iter()
            .zip(&in_order)
            .all(|(named, own)| named <= own)
            && self.variety(&by_name) > 0;
        let fits = is_shifted && self.names.len() == self.aspects.len() && self.is_whole(&in_order);
        fits.then_some((in_order, Some("their order")))
    }
}

impl<'a> WallReader<'a> {
    /// One part for each constituent's items. There are none unless every item of the body has its constituent.
    pub(super) fn constituents(&mut self, shapes: &Representations<'a>) -> Parsed<Vec<Part>> {
        let shares = shapes
            .body
            .filter(|_| shapes.other_bodies.is_empty())
            .and_then(|items| self.shares(items));

        let mut parts = Vec::new();
        for share in shares.unwrap_or_default() {
            let ConstituentItems {
                items,
                aspect,
                constituent,
            } = share;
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
    pub(super) fn aspects(&self) -> Vec<Aspect<'a>> {
        let aspects = self.source.cache.aspects.get_or_init(|| {
            let visit = self.visit.beside();
            visit
                .all(Kind::ShapeAspect)
                .filter_map(|it| Some((it.get(4).given()?.id().ok()?, it.id)))
                .collect()
        });

        let shape = (!aspects.is_empty())
            .then(|| self.wall.get(SHAPE).id().ok())
            .flatten();
        let aspects = shape
            .into_iter()
            .flat_map(|shape| aspects.from(shape))
            .filter_map(|id| self.visit.entity(id).ok());
        let lists_of = |entity: Entity<'a>| {
            let shapes = entity.get(0).entities();
            shapes.map(move |shape| Aspect {
                entity,
                items: shape.get(ITEMS),
            })
        };
        aspects.flat_map(lists_of).collect()
    }

    fn shares(&mut self, body: Value<'a>) -> Option<Vec<ConstituentItems<'a>>> {
        let mut aspects = Some(self.aspects()).filter(|aspects| aspects.len() > 1)?;
        let definition = self.definition(self.wall).ok()??;
        let set = definition.of(&[Kind::MaterialConstituentSet]).ok()?;
        let members: Vec<_> = set.get(2).entities().collect();

        // Aspects of other representations say nothing of the body.
        let in_body = sorted_ids([body])?;
        let is_in_body = |item: Entity| in_body.binary_search(&item.id).is_ok();
        aspects.retain(|aspect| aspect.items.entities().all(is_in_body));
        let pairs = aspects.len().saturating_mul(members.len());
        set.spend(pairs.saturating_mul(PAIR_WORK)).ok()?;

        let names_of = |member: &Entity| ConstituentNames {
            own: member.get(0).text(),
            material: material_name(*member),
        };
        let matching = Matching {
            aspects,
            names: members.iter().map(names_of).collect(),
            in_body,
        };
        let places = self.places(&matching)?;

        let share = |(aspect, place): (&Aspect<'a>, Option<usize>)| {
            Some(ConstituentItems {
                items: aspect.items,
                aspect: aspect.entity,
                constituent: members[place?],
            })
        };
        Some(
            matching
                .aspects
                .iter()
                .zip(places)
                .filter_map(share)
                .collect(),
        )
    }

    fn places(&mut self, matching: &Matching<'a>) -> Option<Places> {
        let by_name = |aspect: &Aspect| matching.place_of(aspect.entity.get(1).text());
        let by_style = |aspect: &Aspect<'a>| {
            let first_item = aspect.items.entities().next()?;
            matching.place_of(self.style_name(first_item))
        };
        let by_name = matching.aspects.iter().map(by_name).collect();
        let by_style = matching.aspects.iter().map(by_style).collect();

        let (places, told_by) = matching.choose(by_name, by_style)?;
        if let Some(told_by) = told_by {
            self.lowering.warn(format_args!(
                "its aspects' names do not match its constituents: they are matched by {told_by}"
            ));
        }
        Some(places)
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
