//! The base quantities that a file stores.

use super::attribute::{NAME, QUANTITIES, RELATED, RELATING};
use super::source::Source;
use super::step::{Entity, Kind, Value, Visit};
use super::units;
use crate::measure::Dimension;

/// By dimension: the entity that holds it, and the type of its unit.
const DIMENSIONS: [(Kind, &str); 4] = [
    (Kind::QuantityLength, "LENGTHUNIT"),
    (Kind::QuantityArea, "AREAUNIT"),
    (Kind::QuantityVolume, "VOLUMEUNIT"),
    (Kind::QuantityWeight, "MASSUNIT"),
];

/// An element, one of its sets of base quantities, and the relationship between them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SetLink {
    pub element: u64,
    pub set: u64,
    pub relation: u64,
}

/// Where a file's base quantities are.
pub(super) struct QuantitySets {
    /// Sorted.
    links: Vec<SetLink>,
    /// By dimension, what the project's unit is in SI, if it has one.
    pub units: [Option<f64>; 4],
}

impl QuantitySets {
    pub fn read(source: &Source) -> Self {
        let visit = source.file.visit();
        Self {
            links: base_set_links(&visit),
            units: assigned_units(&visit),
        }
    }

    pub fn of(&self, element: u64) -> impl Iterator<Item = SetLink> {
        let rest = &self.links[self.links.partition_point(|link| link.element < element)..];
        rest.iter()
            .copied()
            .take_while(move |link| link.element == element)
    }

    /// The name and the width of each complex quantity in a set. Revit and Archicad state a wall's layers so.
    pub fn layer_widths(&self, set: Entity) -> Vec<(String, f64)> {
        let complex = set
            .get(QUANTITIES)
            .entities()
            .filter(|it| it.get(2).is_list());
        let width = |layer: Entity| {
            let width = self.among(layer.get(2), "Width", Dimension::Length)?;
            Some((layer.get(0).text()?, width))
        };
        complex.filter_map(width).collect()
    }

    /// The figure with this name in a set, in SI.
    pub fn value(&self, set: Entity, name: &str, dimension: Dimension) -> Option<f64> {
        self.among(set.get(QUANTITIES), name, dimension)
    }

    fn among(&self, quantities: Value, name: &str, dimension: Dimension) -> Option<f64> {
        let is_named = |quantity: &Entity| quantity.get(0).says(name);
        let (kind, _) = DIMENSIONS[dimension as usize];
        let quantity = quantities.entities().find(is_named)?.of(&[kind]).ok()?;

        let own_unit = quantity
            .get(2)
            .optional(|unit| units::factor(unit.entity()?))
            .ok()?;
        let unit = own_unit.or(self.units[dimension as usize]).unwrap_or(1.0);
        Some(quantity.get(3).real().ok()? * unit)
    }
}

fn base_set_links<'v>(visit: &'v Visit<'v>) -> Vec<SetLink> {
    let mut links = Vec::new();
    for relation in visit.all(Kind::RelDefinesByProperties) {
        for set in definitions(relation.get(RELATING)).filter(|&set| is_base_set(set)) {
            let elements = relation.get(RELATED).ids();
            links.extend(elements.map(|element| SetLink {
                element,
                set: set.id,
                relation: relation.id,
            }));
        }
    }

    links.sort_unstable();
    links.dedup();
    links
}

/// By dimension, what the project's unit is in SI, if it has one.
fn assigned_units<'v>(visit: &'v Visit<'v>) -> [Option<f64>; 4] {
    let project = visit.all(Kind::Project).next();
    let assignment = project.and_then(|project| project.get(8).entity().ok());
    let assignment = assignment.or_else(|| visit.all(Kind::UnitAssignment).next());
    let assigned: Vec<Entity> = assignment
        .into_iter()
        .flat_map(|units| units.get(0).entities())
        .collect();

    DIMENSIONS.map(|(_, kind)| {
        let unit = assigned.iter().find(|unit| unit.get(1).is(kind))?;
        units::factor(*unit).ok()
    })
}

/// What a relationship defines its objects by: one set, or from IFC4 on a list of them.
pub(super) fn definitions(value: Value<'_>) -> impl Iterator<Item = Entity<'_>> {
    let (one, several) = if value.is_reference() {
        (value.entity().ok(), None)
    } else {
        (None, Some(value))
    };
    one.into_iter()
        .chain(several.into_iter().flat_map(Value::entities))
}

/// IFC2X3 fixes no name, so exporters vary it, or say it as the method of measurement.
pub(super) fn is_base_set(set: Entity) -> bool {
    let says_so = |text: String| {
        text.replace(' ', "")
            .to_ascii_lowercase()
            .ends_with("basequantities")
    };
    let name = || set.get(NAME).text().or_else(|| set.get(4).text());
    set.kind == Kind::ElementQuantity && name().is_some_and(says_so)
}
