//! Colours and densities. A fault in either changes no geometry, so it only leaves them unknown.

use super::WallReader;
use crate::ifc::step::{Entity, Kind, Value};
use crate::ifc::units;

/// How far a style is looked for, down mapped items and booleans or down lists of styles.
const DEEPEST: usize = 8;

/// The entities that describe a material, and where each refers to it.
const MATERIAL_FACTS: [(Kind, usize); 4] = [
    (Kind::MaterialDefinitionRepresentation, 3),
    (Kind::MaterialProperties, 3),
    (Kind::GeneralMaterialProperties, 0),
    (Kind::ExtendedMaterialProperties, 0),
];

impl<'a> WallReader<'a> {
    /// The colour of the first of these items, or of what it is made from.
    pub(super) fn item_colour(&self, items: Value<'a>) -> Option<[f32; 4]> {
        let styles = self.source.catalogue.styles.get_or_init(|| {
            let visit = self.visit.beside();
            visit
                .all(Kind::StyledItem)
                .filter_map(|styled| Some((styled.get(0).given()?.id().ok()?, styled.id)))
                .collect()
        });
        let first = |items: Value<'a>| items.list().ok()?.next()?.entity().ok();
        let made_from = |item: &Entity<'a>| match item.kind {
            Kind::MappedItem => first(item.get(0).entity().ok()?.get(1).entity().ok()?.get(3)),
            Kind::BooleanResult | Kind::BooleanClippingResult => item.get(1).entity().ok(),
            _ => None,
        };
        let candidates = std::iter::successors(first(items), made_from).take(DEEPEST);
        candidates.flat_map(|item| styles.from(item.id)).find_map(|id| colour(self.visit.entity(id).ok()?, 0))
    }

    pub(super) fn material_colour(&self, material: u64) -> Option<[f32; 4]> {
        self.facts(material).find_map(|fact| colour(fact, 0))
    }

    /// In kg/m³.
    pub(super) fn density(&self, material: u64) -> Option<f64> {
        let in_project_unit = |value: Value| Some(value.real().ok()? * self.source.context.units.density);
        let of_property = |property: Value| {
            let property = property.entity_of(&[Kind::PropertySingleValue]).ok()?;
            property.get(0).raw_text().filter(|name| name.eq_ignore_ascii_case(b"MassDensity"))?;
            match property.get(3).given() {
                Some(unit) => Some(property.get(2).real().ok()? * units::factor(unit.entity().ok()?).ok()?),
                None => in_project_unit(property.get(2)),
            }
        };
        let mut densities = self.facts(material).filter_map(|fact| match fact.kind {
            Kind::GeneralMaterialProperties => in_project_unit(fact.get(3).given()?),
            Kind::MaterialProperties => fact.get(2).list().ok()?.find_map(of_property),
            Kind::ExtendedMaterialProperties => fact.get(1).list().ok()?.find_map(of_property),
            _ => None,
        });
        // Zero stands for unknown.
        densities.find(|density| density.is_normal() && *density > 0.0)
    }

    fn facts(&self, material: u64) -> impl Iterator<Item = Entity<'a>> {
        let facts = self.source.catalogue.material_facts.get_or_init(|| {
            let visit = self.visit.beside();
            let link = |fact: Entity, index| Some((fact.get(index).id().ok()?, fact.id));
            let of_kind = |(kind, index)| visit.all(kind).filter_map(move |fact| link(fact, index));
            MATERIAL_FACTS.into_iter().flat_map(of_kind).collect()
        });
        facts.from(material).filter_map(|id| self.visit.entity(id).ok())
    }
}

/// The first surface colour in a style, or in anything that holds styles.
fn colour(entity: Entity, depth: usize) -> Option<[f32; 4]> {
    let members = match entity.kind {
        Kind::SurfaceStyleShading | Kind::SurfaceStyleRendering => {
            let rgb = entity.get(0).entity_of(&[Kind::ColourRgb]).ok()?;
            let share = |value: Value| Some(value.given()?.real().ok()?.clamp(0.0, 1.0) as f32);
            let opacity = 1.0 - share(entity.get(1)).unwrap_or(0.0);
            return Some([share(rgb.get(1))?, share(rgb.get(2))?, share(rgb.get(3))?, opacity]);
        }
        _ if depth >= DEEPEST => return None,
        Kind::PresentationStyleAssignment => 0,
        Kind::StyledItem => 1,
        Kind::MaterialDefinitionRepresentation | Kind::SurfaceStyle => 2,
        Kind::StyledRepresentation => 3,
        _ => return None,
    };
    entity.get(members).list().ok()?.find_map(|member| colour(member.entity().ok()?, depth + 1))
}
