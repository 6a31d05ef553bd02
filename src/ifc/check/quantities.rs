//! Compares the base quantities that a file stores with the computed ones.

use super::{Checker, Rule};
use crate::build::BuiltWall;
use crate::footprint::Trim;
use crate::ifc::relations::Links;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Kind, Value};
use crate::ifc::units;
use crate::measure::{Dimension, Quantities};

/// The share by which two figures may differ. It covers rounding, and arcs that are measured on their facets.
const AGREEMENT: f64 = 0.01;

/// By dimension: the entity that holds it, and the type of its unit.
const DIMENSIONS: [(Kind, &str); 4] = [
    (Kind::QuantityLength, "LENGTHUNIT"),
    (Kind::QuantityArea, "AREAUNIT"),
    (Kind::QuantityVolume, "VOLUMEUNIT"),
    (Kind::QuantityWeight, "MASSUNIT"),
];

/// Where a file's quantities are.
pub(super) struct Stored {
    /// From an element to its sets of quantities.
    sets: Links,
    /// By dimension, what the project's unit is in SI.
    factors: [f64; 4],
}

impl Stored {
    pub fn read(source: &Source) -> Self {
        let (visit, mut pairs) = (source.file.visit(), Vec::new());
        for relation in visit.all(Kind::RelDefinesByProperties) {
            let Ok(set) = relation.get(5).entity_of(&[Kind::ElementQuantity]) else { continue };
            if set.get(2).text().is_some_and(|name| name.ends_with("BaseQuantities")) {
                let elements = relation.get(4).list().into_iter().flatten().filter_map(|element| element.id().ok());
                pairs.extend(elements.map(|element| (element, set.id)));
            }
        }
        let assigned = visit.all(Kind::Project).next().and_then(|project| project.get(8).entity().ok());
        let assigned: Vec<Entity> = assigned.into_iter().flat_map(|units| members(units.get(0))).collect();
        let factor = |kind: &str| units::factor(*assigned.iter().find(|unit| unit.get(1).is(kind))?).ok();
        Self { sets: pairs.into_iter().collect(), factors: DIMENSIONS.map(|(_, kind)| factor(kind).unwrap_or(1.0)) }
    }

    /// The figure with this name in a set, in SI.
    fn value(&self, set: Entity, name: &str, dimension: Dimension) -> Option<f64> {
        let is_named = |quantity: &Entity| quantity.get(0).text().is_some_and(|text| text.eq_ignore_ascii_case(name));
        let quantity = members(set.get(5)).find(is_named)?.of(&[DIMENSIONS[dimension as usize].0]).ok()?;
        let own_unit = quantity.get(2).optional(|unit| units::factor(unit.entity()?)).ok()?;
        Some(quantity.get(3).real().ok()? * own_unit.unwrap_or(self.factors[dimension as usize]))
    }
}

impl Checker<'_> {
    /// `is_precut` says that the body has holes of its own, so that its gross figures cannot be known.
    pub fn quantities(&mut self, stored: &Stored, built: &BuiltWall, is_precut: bool) {
        let mut computed = None;
        for set in self.entities(stored.sets.from(self.entity.id)) {
            let computed = computed
                .get_or_insert_with(|| self.wall.joined_quantities(built, &self.source.context.tolerance, Trim::NONE));
            let differs = |(name, dimension, value): (&str, Dimension, Option<f64>)| {
                // The parts of an elemented wall have a volume, but no one middle surface.
                let is_known = matches!(name, "NetVolume" | "NetWeight")
                    || self.wall.parts.is_empty() && !(is_precut && name.starts_with("Gross"));
                let (stated, value) = (stored.value(set, name, dimension)?, value.filter(|_| is_known)?);
                let unit = ["m", "m²", "m³", "kg"][dimension as usize];
                ((stated - value).abs() > slack(name, computed) * value + 1e-6)
                    .then(|| format!("{name} is stored as {stated:.4} {unit} and computed as {value:.4}"))
            };
            let differences: Vec<String> = computed.named().into_iter().filter_map(differs).collect();
            if !differences.is_empty() {
                self.warn(Rule::QuantitiesMatch, set.id, differences.join("; "));
            }
        }
    }
}

/// The specification lets a length and a gross figure ignore the shapes of joins, which may add or take away
/// about the wall's thickness at each end.
fn slack(name: &str, computed: &Quantities) -> f64 {
    let joins = computed.width.zip(computed.length).map(|(width, length)| 2.0 * width / length);
    AGREEMENT + joins.filter(|_| name == "Length" || name.starts_with("Gross")).unwrap_or(0.0)
}

/// The entities in a list that can be read.
fn members(list: Value<'_>) -> impl Iterator<Item = Entity<'_>> {
    list.list().into_iter().flatten().filter_map(|member| member.entity().ok())
}
