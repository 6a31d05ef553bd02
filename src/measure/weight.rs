//! Weights, from the solids of the layers or parts.

use crate::build::Solid;
use crate::wall::Material;

/// Air weighs nothing, unless it has a density.
pub(super) fn density(solid: &Solid) -> Option<f64> {
    let stated = solid.material().and_then(Material::density);
    stated.or(solid.is_ventilated().then_some(0.0))
}

/// `None` unless each has a density and a volume.
pub(super) fn of_solids(solids: &[Solid]) -> Option<f64> {
    solids.iter().try_fold(0.0, |sum, solid| {
        Some(sum + density(solid)? * solid.volume()?)
    })
}
