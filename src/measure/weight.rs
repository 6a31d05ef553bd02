//! Weights, from the solids of the layers or parts.

use crate::build::Solid;
use crate::wall::{Layer, Material, Wall};

/// Air weighs nothing, unless it has a density. A part is air if a ventilated layer of its wall has its material.
pub(super) fn density(wall: &Wall, solid: &Solid) -> Option<f64> {
    let is_its_air = |layer: &Layer| {
        layer.ventilated && solid.material().map(Material::name) == Some(layer.material.name())
    };
    let is_air = || {
        solid.is_ventilated() || solid.part().is_some() && wall.usage.layers.iter().any(is_its_air)
    };

    let stated = solid.material().and_then(Material::density);
    stated.or_else(|| is_air().then_some(0.0))
}

/// `None` unless each has a density and a volume.
pub(super) fn of_solids(wall: &Wall, solids: &[Solid]) -> Option<f64> {
    solids.iter().try_fold(0.0, |sum, solid| {
        Some(sum + density(wall, solid)? * solid.volume()?)
    })
}
