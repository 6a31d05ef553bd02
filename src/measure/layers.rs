//! The side area of each layer: that of its own middle surface, in the solids that were built for it.

use smallvec::SmallVec;

use super::body::UprightBody;
use super::limits::MEMBRANE_INSET;
use super::run::WallRun;
use super::unrolled::UnrolledSurface;
use crate::geometry::interval::{common, union};
use crate::layout::{Band, Bands};
use crate::wall::Wall;

/// By index in the layer set.
pub(super) type SideAreas = SmallVec<[f64; 6]>;

/// Where the layers of a stored body lie, from right to left.
pub(super) fn fitted_bands(net: &UprightBody, run: &WallRun, faces: [f64; 2]) -> Bands {
    let mut bands = Bands::new();
    for (solid, mesh) in net.solids() {
        let Some(layer) = solid.layer() else {
            continue;
        };
        let [low, high] = run.span(mesh.points);
        match bands.last_mut().filter(|last| last.layer == layer) {
            Some(last) => [last.low, last.high] = union([last.low, last.high], [low, high]),
            None => bands.push(Band { layer, low, high }),
        }
    }

    // The outermost layers take any cornice, which must not move their middles.
    for band in &mut bands {
        let [low, high] = common([band.low, band.high], faces);
        if high - low > run.slack {
            *band = Band { low, high, ..*band };
        }
    }
    bands.sort_by(|a, b| a.low.total_cmp(&b.low));
    bands
}

/// The solids of a wall's layers, and where each lies.
pub(super) struct LayeredBody<'a> {
    pub net: &'a UprightBody<'a>,
    pub run: &'a WallRun,
    pub bands: &'a [Band],
    pub tolerance: f64,
}

impl LayeredBody<'_> {
    /// `whole` is the wall's own side area, which a sole layer shares.
    pub fn side_areas(&self, wall: &Wall, whole: f64) -> SideAreas {
        let area = |index: usize| {
            let nearest = self
                .bands
                .iter()
                .min_by_key(|it| it.layer.abs_diff(index))?;
            let is_membrane = wall.usage.layers[index].thickness <= self.tolerance;
            Some(match self.bands {
                _ if nearest.layer != index && !is_membrane => 0.0,
                [_] => whole,
                _ => self.area_at(self.depth_of(index, nearest), nearest),
            })
        };
        (0..wall.usage.layers.len()).map_while(area).collect()
    }

    /// The middle of a layer's own band. A membrane lies just inside the face of its neighbour's.
    fn depth_of(&self, layer: usize, band: &Band) -> f64 {
        let middle = (band.low + band.high) / 2.0;
        if layer == band.layer {
            return middle;
        }

        let stacks_leftward = self.bands[0].layer < self.bands[self.bands.len() - 1].layer;
        let to_face = ((band.high - band.low) / 2.0 - MEMBRANE_INSET * self.tolerance).max(0.0);
        match (layer > band.layer) == stacks_leftward {
            true => middle + to_face,
            false => middle - to_face,
        }
    }

    fn area_at(&self, depth: f64, band: &Band) -> f64 {
        let solids = self.net.solids();
        let own = solids.filter(|(solid, _)| solid.layer() == Some(band.layer));
        let surface = UnrolledSurface::new(self.run, depth, self.net.lean, self.tolerance);
        surface.section_area(own.map(|(_, mesh)| mesh), self.net.is_disjoint)
    }
}
