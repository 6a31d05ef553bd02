//! The quantities of a wall, named and defined as in IFC's `Qto_WallBaseQuantities`.

use smallvec::SmallVec;

use super::measures::{Scope, WallMeasures};
use super::{stripped, weight};
use crate::build::{BuiltWall, Solid, Status};
use crate::geometry::Tolerance;
use crate::join::Trim;
use crate::wall::{Layer, Wall};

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
    /// The area in plan of the underside, ignoring openings.
    pub gross_footprint_area: Option<f64>,
    /// The area in plan of the underside, less doors and what other walls take.
    pub net_footprint_area: Option<f64>,
    /// The area of the middle surface as it is clipped, ignoring openings.
    pub gross_side_area: Option<f64>,
    /// The area of the middle surface, less the openings.
    pub net_side_area: Option<f64>,
    /// The volume as it is clipped, ignoring openings, projections and what other walls take.
    pub gross_volume: Option<f64>,
    /// The volume of the solids, air included. An open mesh has none.
    pub net_volume: Option<f64>,
    /// The mass, ignoring openings, if every material but air has a density.
    pub gross_weight: Option<f64>,
    /// The mass of the solids, if every material but air has a density.
    pub net_weight: Option<f64>,
    /// One for each layer of the layer set, membranes included.
    pub layers: Vec<LayerQuantities>,
    /// One for each opening and each void that meets the wall, and then for each hole that its body has already.
    pub openings: Vec<OpeningQuantities>,
}

/// What a take-off needs of one opening.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OpeningQuantities {
    /// The opening's id, or the void's name.
    pub id: Option<String>,
    /// What it takes from the gross side area. A niche that does not reach the middle takes nothing.
    pub area: f64,
    /// The area of its jambs, its head, its sill and any back. It is not known for a hole that a body has already.
    pub reveal_area: Option<f64>,
    /// What of `area` no larger opening takes too.
    pub(super) own_area: f64,
    /// Of its first item, among the wall's openings.
    pub(super) index: Option<usize>,
}

/// What a take-off needs of one layer, after openings and joins.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LayerQuantities {
    /// The volume of the layer's solids. It is `None` if they are open, or the wall was not built layer by layer.
    pub volume: Option<f64>,
    /// The area of the layer's own middle surface. A finish's returns into reveals are not in it.
    pub side_area: Option<f64>,
    /// The mass, if the material has a density.
    pub weight: Option<f64>,
}

impl Wall {
    pub(crate) fn joined_quantities(
        &self,
        built: &BuiltWall,
        tolerance: &Tolerance,
        trim: &Trim,
        scope: Scope,
    ) -> Quantities {
        if !matches!(built.status(), Status::Ok | Status::Partial) {
            let layers = vec![LayerQuantities::default(); self.usage.layers.len()];
            return Quantities {
                layers,
                ..Quantities::default()
            };
        }

        let rebuilt =
            (!self.shows_its_pieces(built)).then(|| stripped::build(self, tolerance, trim));
        let pieces = rebuilt.as_ref().unwrap_or(built);
        let measures = WallMeasures::new(self, pieces, tolerance, trim, scope);
        Quantities::new(self, built, pieces, measures.unwrap_or_default())
    }

    /// Built whole or as a surface, a wall does not show what it is made of.
    fn shows_its_pieces(&self, built: &BuiltWall) -> bool {
        let has_pieces =
            !self.usage.layers.is_empty() || !self.parts.is_empty() || !self.sweeps.is_empty();
        let is_piece =
            |solid: &Solid| solid.is_closed() && (!has_pieces || solid.owner() != [None; 3]);
        !built.solids().is_empty() && built.solids().iter().all(is_piece)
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
    /// The gross side area, less only the openings that are larger than `deduct_over` square metres.
    pub fn billed_side_area(&self, deduct_over: f64) -> Option<f64> {
        // An opening of just that size is not deducted, however its last digit falls.
        let is_large = |opening: &&OpeningQuantities| opening.area > deduct_over + 1e-9;
        let large = self.openings.iter().filter(is_large);
        let deducted = large.fold(0.0, |sum, opening| sum + opening.own_area);
        Some((self.gross_side_area? - deducted).max(0.0))
    }

    /// The wall's own figures, with their names in IFC.
    #[cfg(any(feature = "export", feature = "ifc"))]
    pub(crate) fn named(&self) -> [(&'static str, Dimension, Option<f64>); 11] {
        [
            ("Length", Dimension::Length, self.length),
            ("Width", Dimension::Length, self.width),
            ("Height", Dimension::Length, self.height),
            (
                "GrossFootprintArea",
                Dimension::Area,
                self.gross_footprint_area,
            ),
            ("NetFootprintArea", Dimension::Area, self.net_footprint_area),
            ("GrossSideArea", Dimension::Area, self.gross_side_area),
            ("NetSideArea", Dimension::Area, self.net_side_area),
            ("GrossVolume", Dimension::Volume, self.gross_volume),
            ("NetVolume", Dimension::Volume, self.net_volume),
            ("GrossWeight", Dimension::Weight, self.gross_weight),
            ("NetWeight", Dimension::Weight, self.net_weight),
        ]
    }

    /// `pieces` is the wall layer by layer or part by part, however it was `built`.
    fn new(wall: &Wall, built: &BuiltWall, pieces: &BuiltWall, measures: WallMeasures) -> Self {
        let as_built = SolidVolumes::of(built);
        let rebuilt = (!std::ptr::eq(built, pieces)).then(|| SolidVolumes::of(pieces));
        let in_pieces = rebuilt.as_ref().unwrap_or(&as_built);
        let net_volume = as_built.sum(|_| true);

        // What has no volume as it was built has no weight either.
        let weight_of = |index: usize, layer: &Layer| {
            let density = layer.material().density()?;
            Some(net_volume.and(in_pieces.of_layer(index))? * density)
        };
        let of_layer = |(index, layer): (usize, &Layer)| LayerQuantities {
            volume: as_built.of_layer(index),
            side_area: measures.side_areas.get(index).copied(),
            weight: weight_of(index, layer),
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
            net_volume,
            gross_weight: measures.gross_weight,
            net_weight: net_volume.and(weight::of_solids(wall, pieces.solids())),
            layers: wall.usage.layers.iter().enumerate().map(of_layer).collect(),
            openings: measures.openings,
        }
    }
}

/// The volume of each solid of a build, worked out once.
struct SolidVolumes<'a> {
    solids: &'a [Solid],
    volumes: SmallVec<[Option<f64>; 6]>,
}

impl<'a> SolidVolumes<'a> {
    fn of(built: &'a BuiltWall) -> Self {
        let solids = built.solids();
        let volumes = solids.iter().map(Solid::volume).collect();
        Self { solids, volumes }
    }

    /// Unknown if any of them is open.
    fn sum(&self, is_wanted: impl Fn(&Solid) -> bool) -> Option<f64> {
        let all = self.solids.iter().zip(&self.volumes);
        let mut wanted = all.filter(|(solid, _)| is_wanted(solid));
        wanted.try_fold(0.0, |sum, (_, &volume)| Some(sum + volume?))
    }

    /// Unknown unless the wall was built layer by layer.
    fn of_layer(&self, layer: usize) -> Option<f64> {
        let is_layer_or_sweep = |solid: &Solid| solid.layer().or(solid.sweep()).is_some();
        self.solids.iter().all(is_layer_or_sweep).then_some(())?;
        self.sum(|solid| solid.layer() == Some(layer))
    }
}
