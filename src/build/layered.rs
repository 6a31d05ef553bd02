//! Builds a wall from its axis and its layers.

use std::ops::Range;

use smallvec::SmallVec;

use super::builder::Builder;
use crate::footprint::EndLine;
use crate::footprint::{Band, Station};
use crate::geometry::ring;
use crate::geometry::{Bounds, Fault};
use crate::solid::{Brep, FaceRole, Label};

/// Neighbouring bands that are extruded and cut as one, and sliced afterwards.
type Slab = Range<usize>;

impl Builder<'_> {
    pub fn layered(&mut self) -> Result<(), Fault> {
        let bands = &self.layout.bands[..];
        if !self.options.whole && bands.iter().any(|band| self.wall.usage.layers[band.layer].wraps) {
            return self.wrapped();
        }
        let all = 0..bands.len();
        let is_fast = !self.options.general_only && self.wall.slant.is_none();
        let is_plain =
            is_fast && self.wall.openings.is_empty() && self.wall.clips.iter().all(|clip| clip.boundary.is_none());
        let is_flat = self.layout.alignment.bend.is_none() && self.layout.rise.y == 0.0;
        let is_one_slab = self.is_level() && self.trim.notches.is_empty();
        let span = if is_flat && is_one_slab { self.straight_ends(all.clone()) } else { None };
        let is_done = match span {
            Some(span) => is_plain && self.convex(bands, &[span]).is_some(),
            None => is_plain && is_one_slab && self.strips().is_some(),
        };
        if is_done {
            return Ok(());
        }
        let (mut pieces, mut notches) = (SmallVec::<[(Slab, Brep); 1]>::new(), &self.trim.notches[..]);
        if self.options.whole {
            pieces.push((all, self.whole_extrusion()?));
        } else if span.is_some() {
            pieces.push((all.clone(), self.extrude(all)?));
        } else if let Some(spans) =
            all.clone().map(|band| self.spans(band).filter(|_| is_fast && is_flat)).collect::<Option<Vec<_>>>()
        {
            notches = &[];
            for (band, spans) in spans.iter().enumerate() {
                if !(is_plain && self.convex(&bands[band..=band], spans).is_some()) {
                    pieces.push((band..band + 1, self.blocks(&bands[band], spans)));
                }
            }
        } else {
            for slab in all.map(|band| band..band + 1) {
                pieces.push((slab.clone(), self.extrude(slab)?));
            }
        }
        let bounds = pieces.iter().fold(Bounds::EMPTY, |bounds, (_, brep)| bounds.union(&brep.bounds()));
        if bounds.is_empty() {
            return Ok(());
        }
        let mut cuts = self.clips_and(notches, &bounds);
        self.add_openings(&self.wall.openings, &bounds, &mut cuts.cells);
        for (slab, mut brep) in pieces {
            cuts.apply(&mut brep, self.tolerance);
            self.slice(brep, &bands[slab], self.layout.across(), &self.upright());
        }
        Ok(())
    }

    /// Whether all bands have one bottom and one top.
    #[inline]
    fn is_level(&self) -> bool {
        let offsets = |band: &Band| self.wall.usage.layers[band.layer].vertical_offsets;
        self.layout.bands.iter().all(|band| offsets(band) == offsets(&self.layout.bands[0]))
    }

    /// All the layers as one uncut solid.
    pub fn whole_extrusion(&mut self) -> Result<Brep, Fault> {
        let bands = &self.layout.bands;
        if self.is_level() && !ends_cross(&self.layout.end_lines(self.wall, self.trim, 0..bands.len()), self.tolerance)
        {
            return self.extrude(0..bands.len());
        }
        let layers = (0..bands.len()).map(|band| self.extrude(band..band + 1)).collect::<Result<_, _>>()?;
        Brep::union(layers, self.tolerance)
    }

    /// Where a band's bottom and top are, up from the base.
    #[inline]
    pub fn heights(&self, band: &Band) -> [f64; 2] {
        self.layout.heights(self.wall, band)
    }

    /// The uncut solid of bands that share their heights.
    pub fn extrude(&mut self, slab: Slab) -> Result<Brep, Fault> {
        let (alignment, tolerance) = (&self.layout.alignment, self.tolerance);
        let [bottom, top] = self.heights(&self.layout.bands[slab.start]);
        if top - bottom <= tolerance {
            return Ok(Brep::default());
        }
        let lift = self.layout.rise / self.layout.rise.z;
        let sweep = lift * (top - bottom);
        let rings = |ends: &[EndLine; 2]| {
            let mut rings = alignment.rings(ends, tolerance);
            rings.iter_mut().flatten().for_each(|corner| corner.point += lift * bottom);
            rings
        };
        let prism = |ends: &[EndLine; 2]| {
            let rings = rings(ends);
            let mut brep = Brep::prism(&rings, sweep, [FaceRole::Bottom, FaceRole::Top].map(Label::flat));
            let is_plain = |line: &EndLine| line.len() == 2 || rings.iter().all(|ring| ring::is_convex(ring, &sweep));
            if !ends.iter().all(is_plain) {
                brep.expect_grazes();
            }
            brep
        };
        let ends = self.layout.end_lines(self.wall, self.trim, slab);
        if !ends_cross(&ends, tolerance) {
            return Ok(prism(&ends));
        }
        // A wall shorter than its joins: each end is made with room to spare, and the layer is what they share.
        let [start, end] = ends;
        let spare = alignment.facet_length().unwrap_or(1.0).min(1.0);
        let square =
            |along: f64| [start[0], start[start.len() - 1]].map(|station| Station { along, ..station })[..].into();
        let (first, last) = (extent(&start)[0].min(extent(&end)[0]), extent(&start)[1].max(extent(&end)[1]));
        let mut brep = prism(&[start.clone(), square(last + spare)]);
        brep.intersect(prism(&[square(first - spare), end]), tolerance)?;
        Ok(brep)
    }
}

/// The least and the greatest distance along the axis.
fn extent(line: &[Station]) -> [f64; 2] {
    line.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[min, max], station| {
        [min.min(station.along), max.max(station.along)]
    })
}

/// Whether the start reaches the end somewhere.
fn ends_cross([start, end]: &[EndLine; 2], tolerance: f64) -> bool {
    if extent(start)[1] + tolerance < extent(end)[0] {
        return false;
    }
    let at = |line: &EndLine, left: f64| -> SmallVec<[Station; 4]> {
        let spanning =
            line.windows(2).filter(|pair| pair[0].left <= left && left <= pair[1].left && pair[0].left < pair[1].left);
        let along = |pair: &[Station]| {
            pair[0].along + (pair[1].along - pair[0].along) * (left - pair[0].left) / (pair[1].left - pair[0].left)
        };
        spanning.map(|pair| Station { along: along(pair), left }).collect()
    };
    start
        .iter()
        .chain(end)
        .any(|station| extent(&at(start, station.left))[1] + tolerance >= extent(&at(end, station.left))[0])
}
