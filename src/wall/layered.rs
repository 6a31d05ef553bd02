//! Builds a wall from its axis and its layers.

use std::ops::Range;

use smallvec::SmallVec;

use super::build::Builder;
use super::footprint::EndLine;
use super::setting::span;
use super::{Band, Mark};
use crate::geometry::ring;
use crate::geometry::{Bounds, Fault, Vec3};
use crate::solid::{Brep, ConvexSection, FaceRole, Label, Rail};

/// Neighbouring bands that are extruded and cut as one, and sliced afterwards.
type Slab = Range<usize>;

impl Builder<'_> {
    pub fn layered(&mut self) -> Result<(), Fault> {
        let bands = &self.setting.bands[..];
        if !self.options.whole && bands.iter().any(|band| self.wall.usage.layers[band.layer].wraps) {
            return self.wrapped();
        }
        let all = 0..bands.len();
        let is_level = bands.iter().all(|band| self.heights(band) == self.heights(&bands[0]));
        let is_uncut = self.wall.openings.is_empty() && self.trim.notches.is_empty() && !self.options.general_only;
        let is_simple =
            is_uncut && self.wall.slant.is_none() && self.wall.clips.iter().all(|clip| clip.boundary.is_none());
        let is_flat = self.setting.track.bend.is_none() && self.setting.rise.y == 0.0;
        if is_simple && is_level && if is_flat { self.convex(all.clone()).is_some() } else { self.strips().is_some() } {
            return Ok(());
        }
        let pieces: SmallVec<[(Slab, Brep); 1]> = if self.options.whole {
            SmallVec::from_buf([(all, self.whole_extrusion()?)])
        } else if is_flat && is_level && self.straight_ends(all.clone()).is_some() {
            SmallVec::from_buf([(all.clone(), self.extrude(all)?)])
        } else {
            let mut pieces = SmallVec::new();
            for slab in all.map(|band| band..band + 1) {
                if !(is_simple && is_flat && self.convex(slab.clone()).is_some()) {
                    pieces.push((slab.clone(), self.extrude(slab)?));
                }
            }
            pieces
        };
        let bounds = pieces.iter().fold(Bounds::EMPTY, |bounds, (_, brep)| bounds.union(&brep.bounds()));
        if bounds.is_empty() {
            return Ok(());
        }
        let cuts = self.cuts(&bounds);
        for (slab, mut brep) in pieces {
            cuts.apply(&mut brep, self.tolerance);
            self.slice(brep, &bands[slab], span(bands), &self.upright());
        }
        Ok(())
    }

    /// All the layers as one uncut solid.
    pub fn whole_extrusion(&mut self) -> Result<Brep, Fault> {
        let bands = &self.setting.bands;
        let is_level = bands.iter().all(|band| self.heights(band) == self.heights(&bands[0]));
        if is_level && !ends_cross(&self.setting.end_lines(self.wall, self.trim, 0..bands.len()), self.tolerance) {
            return self.extrude(0..bands.len());
        }
        let layers = (0..bands.len()).map(|band| self.extrude(band..band + 1)).collect::<Result<_, _>>()?;
        Brep::union(layers, self.tolerance)
    }

    /// Where a band's bottom and top are, up from the base.
    #[inline]
    pub fn heights(&self, band: &Band) -> [f64; 2] {
        let ([bottom, top], rise) = (self.wall.usage.layers[band.layer].vertical_offsets, self.setting.rise.z);
        [rise.min(0.0) + bottom, rise.max(0.0) + top]
    }

    /// The uncut solid of bands that share their heights.
    pub fn extrude(&mut self, slab: Slab) -> Result<Brep, Fault> {
        let (track, tolerance) = (&self.setting.track, self.tolerance);
        let [bottom, top] = self.heights(&self.setting.bands[slab.start]);
        if top - bottom <= tolerance {
            return Ok(Brep::default());
        }
        let lift = self.setting.rise / self.setting.rise.z;
        let sweep = lift * (top - bottom);
        let rings = |ends: &[EndLine; 2]| {
            let mut rings = track.rings(ends, tolerance);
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
        let [start, end] = self.setting.end_lines(self.wall, self.trim, slab);
        let ends = [start, end];
        if !ends_cross(&ends, tolerance) {
            return Ok(prism(&ends));
        }
        // A wall shorter than its joins: each end is made with room to spare, and the layer is what they share.
        let [start, end] = ends;
        let spare = track.facet_length().unwrap_or(1.0).min(1.0);
        let square = |along: f64| [start[0], start[start.len() - 1]].map(|mark| Mark { along, ..mark })[..].into();
        let (first, last) = (extent(&start)[0].min(extent(&end)[0]), extent(&start)[1].max(extent(&end)[1]));
        let mut brep = prism(&[start.clone(), square(last + spare)]);
        brep.intersect(prism(&[square(first - spare), end]), tolerance)?;
        Ok(brep)
    }

    /// The rails of a straight wall's start and end, if each is one straight line across the slab.
    #[inline]
    fn straight_ends(&self, slab: Slab) -> Option<[Rail; 2]> {
        let ends = self.setting.end_lines(self.wall, self.trim, slab);
        let rail = |line: &EndLine| {
            let (first, last) = (line[0], line[line.len() - 1]);
            let slope = (last.along - first.along) / (last.left - first.left);
            let strays = |mark: &Mark| {
                (first.along + slope * (mark.left - first.left) - mark.along).abs() > self.tolerance / 8.0
            };
            (!line[1..line.len() - 1].iter().any(strays))
                .then(|| [first, last].map(|m| Vec3::new(m.along, m.left, 0.0)))
        };
        let (start, end) = (rail(&ends[0])?, rail(&ends[1])?);
        (0..2).all(|side| end[side].x - start[side].x > self.tolerance).then_some([start, end])
    }

    /// The fast path for a straight slab under planes alone. It declines if they change its section on the way through.
    #[inline]
    fn convex(&mut self, slab: Slab) -> Option<()> {
        let bands = &self.setting.bands[slab.clone()];
        let [bottom, top] = self.heights(&bands[0]);
        let [start, end] = self.straight_ends(slab)?.map(|rail| rail.map(|point| Vec3::new(point.x, point.y, bottom)));
        if top - bottom <= self.tolerance {
            return None;
        }
        let mut section = ConvexSection::block(start, end, top - bottom);
        for clip in &self.wall.clips {
            let plane = self.evaluator.plane(clip);
            section.trim(&plane, self.setting.role_of(&plane.normal, &Vec3::zeros()), self.tolerance)?;
        }
        if !section.is_empty() {
            self.stamp_out(&mut section.stamp(), bands, span(bands));
        }
        Some(())
    }
}

/// The least and the greatest distance along the axis.
fn extent(line: &[Mark]) -> [f64; 2] {
    line.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[min, max], mark| [min.min(mark.along), max.max(mark.along)])
}

/// Whether the start reaches the end somewhere.
fn ends_cross([start, end]: &[EndLine; 2], tolerance: f64) -> bool {
    if extent(start)[1] + tolerance < extent(end)[0] {
        return false;
    }
    let at = |line: &EndLine, left: f64| -> SmallVec<[Mark; 4]> {
        let spanning =
            line.windows(2).filter(|pair| pair[0].left <= left && left <= pair[1].left && pair[0].left < pair[1].left);
        let along = |pair: &[Mark]| {
            pair[0].along + (pair[1].along - pair[0].along) * (left - pair[0].left) / (pair[1].left - pair[0].left)
        };
        spanning.map(|pair| Mark { along: along(pair), left }).collect()
    };
    start.iter().chain(end).any(|mark| extent(&at(start, mark.left))[1] + tolerance >= extent(&at(end, mark.left))[0])
}
