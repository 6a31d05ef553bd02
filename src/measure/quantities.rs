//! The quantities of a wall, named and defined as in IFC's `Qto_WallBaseQuantities`.

use super::Measures;
use crate::build::{BuiltWall, Options, Solid, Status};
use crate::footprint::Trim;
use crate::geometry::Tolerance;
use crate::wall::{Layer, Material, Wall};

/// What a take-off needs of one wall, in metres and kilograms. A quantity that does not apply is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Quantities {
    /// Along the centre line, wherever the axis lies.
    pub length: Option<f64>,
    /// The thickness, if it is constant.
    pub width: Option<f64>,
    /// The height, if it is constant.
    pub height: Option<f64>,
    /// The area in plan, ignoring openings.
    pub gross_footprint_area: Option<f64>,
    /// The area in plan, allowing for openings.
    pub net_footprint_area: Option<f64>,
    /// The area of the middle surface as it is clipped, ignoring openings.
    pub gross_side_area: Option<f64>,
    /// The area of the middle surface, less the openings.
    pub net_side_area: Option<f64>,
    /// The volume as it is clipped, ignoring openings.
    pub gross_volume: Option<f64>,
    /// The volume of the solids, air included. An open mesh has none.
    pub net_volume: Option<f64>,
    /// The mass, ignoring openings, if every material but air has a density.
    pub gross_weight: Option<f64>,
    /// The mass of the solids, if every material but air has a density.
    pub net_weight: Option<f64>,
    /// One for each layer of the layer set, membranes included.
    pub layers: Vec<LayerQuantities>,
}

/// What a take-off needs of one layer, after openings and joins.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LayerQuantities {
    /// The volume of the layer's solids. It is `None` if they are open, or the wall was not built layer by layer.
    pub volume: Option<f64>,
    /// The area of the layer's middle surface.
    pub side_area: Option<f64>,
    /// The mass, if the material has a density.
    pub weight: Option<f64>,
}

impl Wall {
    /// The quantities of this wall alone, of which `built` is the build with `options`. It costs a few more builds.
    ///
    /// For a wall that is joined to others, use [`Model::quantities`](crate::Model::quantities).
    pub fn quantities(&self, built: &BuiltWall, options: &Options) -> Quantities {
        self.joined_quantities(built, &options.tolerance, Trim::NONE)
    }

    pub(crate) fn joined_quantities(&self, built: &BuiltWall, tolerance: &Tolerance, trim: &Trim) -> Quantities {
        Quantities::new(self, built, || self.measures(tolerance, trim))
    }
}

/// What a quantity measures.
#[cfg(any(feature = "export", feature = "ifc"))]
#[derive(Clone, Copy, Debug)]
pub(crate) enum Dimension {
    Length,
    Area,
    Volume,
    Weight,
}

impl Quantities {
    /// The wall's own figures, with their names in IFC.
    #[cfg(any(feature = "export", feature = "ifc"))]
    pub(crate) fn named(&self) -> [(&'static str, Dimension, Option<f64>); 11] {
        [
            ("Length", Dimension::Length, self.length),
            ("Width", Dimension::Length, self.width),
            ("Height", Dimension::Length, self.height),
            ("GrossFootprintArea", Dimension::Area, self.gross_footprint_area),
            ("NetFootprintArea", Dimension::Area, self.net_footprint_area),
            ("GrossSideArea", Dimension::Area, self.gross_side_area),
            ("NetSideArea", Dimension::Area, self.net_side_area),
            ("GrossVolume", Dimension::Volume, self.gross_volume),
            ("NetVolume", Dimension::Volume, self.net_volume),
            ("GrossWeight", Dimension::Weight, self.gross_weight),
            ("NetWeight", Dimension::Weight, self.net_weight),
        ]
    }

    fn new(wall: &Wall, built: &BuiltWall, measure: impl FnOnce() -> Option<Measures>) -> Self {
        let (layers, solids) = (wall.layers().layers(), built.solids());
        if !matches!(built.status(), Status::Ok | Status::Partial) {
            return Self { layers: vec![LayerQuantities::default(); layers.len()], ..Self::default() };
        }
        let measures = measure().unwrap_or_default();
        let is_layered = solids.iter().all(|solid| solid.layer().is_some());
        let of_layer = |(index, layer): (usize, &Layer)| {
            let own = solids.iter().filter(|solid| solid.layer() == Some(index));
            let volume = total(own.map(Solid::volume)).filter(|_| is_layered);
            LayerQuantities {
                volume,
                side_area: measures.layers.get(index).map(|measures| measures.side_area),
                weight: volume.zip(layer.material().density()).map(|(volume, density)| volume * density),
            }
        };
        let gross_weight =
            if is_layered && !layers.is_empty() {
                total(layers.iter().enumerate().map(|(index, layer)| {
                    let volume = measures.layers.get(index).map(|measures| measures.gross_volume);
                    weight(volume, Some(layer.material()), layer.is_ventilated())
                }))
            } else if solids.iter().any(|solid| solid.part().is_some()) {
                total(wall.parts().iter().enumerate().map(|(index, part)| {
                    weight(measures.gross_part_volumes.get(index).copied(), part.material(), false)
                }))
            } else {
                weight(measures.gross_volume, sole_material(solids), false)
            };
        Self {
            length: measures.length,
            width: measures.width,
            height: measures.height,
            gross_footprint_area: measures.gross_footprint_area,
            net_footprint_area: measures.net_footprint_area,
            gross_side_area: measures.gross_side_area,
            net_side_area: measures.net_side_area,
            gross_volume: measures.gross_volume,
            net_volume: total(solids.iter().map(Solid::volume)),
            gross_weight,
            net_weight: total(solids.iter().map(|s| weight(s.volume(), s.material(), s.is_ventilated()))),
            layers: layers.iter().enumerate().map(of_layer).collect(),
        }
    }
}

/// Air and membranes weigh nothing, unless they have a density.
fn weight(volume: Option<f64>, material: Option<&Material>, is_air: bool) -> Option<f64> {
    let volume = volume?;
    let density = material.and_then(Material::density).or((is_air || volume == 0.0).then_some(0.0))?;
    Some(volume * density)
}

fn sole_material(solids: &[Solid]) -> Option<&Material> {
    let first = solids.first()?.material();
    first.filter(|_| solids.iter().all(|solid| solid.material() == first))
}

/// Unknown if any term is. `sum` would give a negative zero for no terms.
fn total(mut terms: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    terms.try_fold(0.0, |sum, term| Some(sum + term?))
}
