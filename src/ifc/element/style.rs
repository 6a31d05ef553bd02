//! Colours and densities. A fault in either changes no geometry, so it only leaves them unknown.

use super::WallReader;
use super::representation::mapped_items;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Kind, Value, Visit};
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
        self.source.colour_of(self.visit, first(items)?)
    }

    /// The name of an item's surface style. Exporters call it after the material.
    pub(super) fn style_name(&self, item: Entity<'a>) -> Option<String> {
        let unwrap = |style: Entity<'a>| match style.kind {
            Kind::PresentationStyleAssignment => first(style.get(0)),
            _ => Some(style),
        };
        let styles = self
            .source
            .styled_items(self.visit, item)
            .flat_map(|styled| styled.get(1).entities());
        styles
            .filter_map(unwrap)
            .find(|style| style.kind == Kind::SurfaceStyle)?
            .get(0)
            .text()
    }

    pub(super) fn material_colour(&self, material: u64) -> Option<[f32; 4]> {
        self.source
            .material_facts(self.visit, material)
            .find_map(|fact| colour(fact, 0))
    }

    /// In kg/m³.
    pub(super) fn density(&self, material: u64) -> Option<f64> {
        let facts = self.source.material_facts(self.visit, material);
        let mut densities = facts.filter_map(|fact| self.density_in(fact));
        // Zero stands for unknown.
        densities.find(|density| density.is_normal() && *density > 0.0)
    }

    fn density_in(&self, fact: Entity) -> Option<f64> {
        let properties = match fact.kind {
            Kind::GeneralMaterialProperties => return self.in_project_unit(fact.get(3).given()?),
            Kind::MaterialProperties => fact.get(2),
            Kind::ExtendedMaterialProperties => fact.get(1),
            _ => return None,
        };
        properties
            .list()
            .ok()?
            .find_map(|property| self.density_property(property))
    }

    fn density_property(&self, property: Value) -> Option<f64> {
        let property = property.entity_of(&[Kind::PropertySingleValue]).ok()?;
        let name = property.get(0).raw_text()?;
        if !name.eq_ignore_ascii_case(b"MassDensity") {
            return None;
        }

        match property.get(3).given() {
            Some(unit) => {
                Some(property.get(2).real().ok()? * units::factor(unit.entity().ok()?).ok()?)
            }
            None => self.in_project_unit(property.get(2)),
        }
    }

    fn in_project_unit(&self, density: Value) -> Option<f64> {
        Some(density.real().ok()? * self.source.context.units.density)
    }
}

impl Source<'_> {
    /// The colour of an item, or of what it is made from.
    pub fn colour_of<'v>(&self, visit: &'v Visit<'v>, item: Entity<'v>) -> Option<[f32; 4]> {
        self.styled_items(visit, item)
            .find_map(|styled| colour(styled, 0))
    }

    /// The `IfcStyledItem`s of an item, and then those of what it is made from.
    pub fn styled_items<'v>(
        &self,
        visit: &'v Visit<'v>,
        item: Entity<'v>,
    ) -> impl Iterator<Item = Entity<'v>> {
        let styles = self.cache.styles.get_or_init(|| {
            let visit = visit.beside();
            visit
                .all(Kind::StyledItem)
                .filter_map(|it| Some((it.get(0).given()?.id().ok()?, it.id)))
                .collect()
        });

        let made_from = |item: &Entity<'v>| match item.kind {
            Kind::MappedItem => first(mapped_items(*item)?),
            Kind::BooleanResult | Kind::BooleanClippingResult => item.get(1).entity().ok(),
            _ => None,
        };
        let candidates = std::iter::successors(Some(item), made_from).take(DEEPEST);
        candidates
            .flat_map(|item| styles.from(item.id))
            .filter_map(|id| visit.entity(id).ok())
    }

    /// The entities that describe a material.
    pub fn material_facts<'v>(
        &self,
        visit: &'v Visit<'v>,
        material: u64,
    ) -> impl Iterator<Item = Entity<'v>> {
        let facts = self.cache.material_facts.get_or_init(|| {
            let visit = visit.beside();
            let link = |fact: Entity, index| Some((fact.get(index).id().ok()?, fact.id));
            let of_kind = |(kind, index)| visit.all(kind).filter_map(move |fact| link(fact, index));
            MATERIAL_FACTS.into_iter().flat_map(of_kind).collect()
        });
        facts.from(material).filter_map(|id| visit.entity(id).ok())
    }
}

fn first(list: Value<'_>) -> Option<Entity<'_>> {
    list.list().ok()?.next()?.entity().ok()
}

/// The first surface colour in a style, or in anything that holds styles.
fn colour(entity: Entity, depth: usize) -> Option<[f32; 4]> {
    let members = match entity.kind {
        Kind::SurfaceStyleShading | Kind::SurfaceStyleRendering => return shading_colour(entity),
        _ if depth >= DEEPEST => return None,
        Kind::PresentationStyleAssignment => 0,
        Kind::StyledItem => 1,
        Kind::MaterialDefinitionRepresentation | Kind::SurfaceStyle => 2,
        Kind::StyledRepresentation => 3,
        _ => return None,
    };
    let mut members = entity.get(members).list().ok()?;
    members.find_map(|member| colour(member.entity().ok()?, depth + 1))
}

/// Red, green, blue and opacity.
fn shading_colour(shading: Entity) -> Option<[f32; 4]> {
    let rgb = shading.get(0).entity_of(&[Kind::ColourRgb]).ok()?;
    let share = |value: Value| Some(value.given()?.real().ok()?.clamp(0.0, 1.0) as f32);
    let transparency = share(shading.get(1)).unwrap_or(0.0);
    Some([
        share(rgb.get(1))?,
        share(rgb.get(2))?,
        share(rgb.get(3))?,
        1.0 - transparency,
    ])
}
