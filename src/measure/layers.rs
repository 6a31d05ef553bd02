//! The side area of each layer: that of its own middle surface, in the solids that were built for it.

use smallvec::SmallVec;

use super::body::{Body, triangles};
use super::limits::MEMBRANE_INSET;
use super::parallel::Parallel;
use super::survey::Survey;
use crate::geometry::range_of;
use crate::layout::{Band, Bands, Layout};
use crate::wall::Wall;

pub(super) type SideAreas = SmallVec<[f64; 6]>;

/// Where the layers of a stored body lie. The outermost ones take any cornice, which is not their middle.
pub(super) fn fitted_bands(net: &Body, survey: &Survey, [right, left]: [f64; 2]) -> Bands {
    let mut bands = Bands::new();
    for (solid, points) in net.solids() {
        let (Some(layer), [low, high]) = (solid.layer(), survey.run.span(points)) else {
            continue;
        };
        match bands.last_mut().filter(|last| last.layer == layer) {
            Some(last) => [last.low, last.high] = range_of([last.low, last.high, low, high]),
            None => bands.push(Band { layer, low, high }),
        }
    }
    for band in bands
        .iter_mut()
        .filter(|band| band.high.min(left) - band.low.max(right) > survey.run.slack)
    {
        (band.low, band.high) = (band.low.max(right), band.high.min(left));
    }
    bands.sort_by(|a, b| a.low.total_cmp(&b.low));
    bands
}

/// The bands as they are stated, for a wall that is built from them.
pub(super) fn stated_bands(wall: &Wall, layout: Option<&Layout>) -> Option<Bands> {
    layout
        .filter(|_| wall.is_layered())
        .map(|layout| layout.bands.clone())
}

/// By index in the layer set. `whole` is the wall's own side area, which a sole layer shares.
pub(super) fn side_areas(
    wall: &Wall,
    net: &Body,
    survey: &Survey,
    bands: &[Band],
    whole: f64,
    tolerance: f64,
) -> SideAreas {
    let (Some(first), Some(last)) = (bands.first(), bands.last()) else {
        return SideAreas::new();
    };
    let leftward = if first.layer < last.layer { 1.0 } else { -1.0 };
    let area = |(index, layer): (usize, &crate::wall::Layer)| {
        let band = bands
            .iter()
            .min_by_key(|band| band.layer.abs_diff(index))
            .unwrap_or(first);
        if band.layer != index && layer.thickness > tolerance {
            return 0.0;
        } else if bands.len() == 1 {
            return whole;
        }
        // A membrane lies on its neighbour's face.
        let side = (index as f64 - band.layer as f64).clamp(-1.0, 1.0) * leftward;
        let depth = (band.low + band.high) / 2.0
            + side * ((band.high - band.low) / 2.0 - MEMBRANE_INSET * tolerance).max(0.0);
        let own = net
            .solids()
            .filter(|(solid, _)| solid.layer() == Some(band.layer));
        let parallel = Parallel::new(&survey.run, depth, survey.lean, tolerance);
        parallel.section_area(
            own.flat_map(|(solid, points)| triangles(solid, points)),
            net.is_disjoint,
        )
    };
    wall.usage.layers.iter().enumerate().map(area).collect()
}
