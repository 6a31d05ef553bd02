//! Compares the base quantities that a file stores with the computed ones.

use super::{Checker, Rule};
use crate::build::BuiltWall;
use crate::footprint::Trim;
use crate::ifc::quantity_sets::QuantitySets;
use crate::measure::{Dimension, Quantities};

/// The share by which two figures may differ. It covers rounding, and arcs that are measured on their facets.
const AGREEMENT: f64 = 0.01;

impl Checker<'_> {
    /// `is_precut` says that the body has holes of its own, so that its gross figures cannot be known.
    pub fn quantities(&mut self, stored: &QuantitySets, built: &BuiltWall, is_precut: bool) {
        let mut computed = None;
        for set in self.entities(stored.of(self.entity.id).map(|link| link.set)) {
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
