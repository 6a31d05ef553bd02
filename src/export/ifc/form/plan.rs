//! The layers of a joined wall as extruded plans.

use std::ops::Range;

use super::Search;
use crate::footprint::{Alignment, EndLine, Notch, Station};
use crate::geometry::{Corner, Frame, Profile};
use crate::solid::{Clip, Shape};
use crate::wall::Opening;

impl Search<'_> {
    /// An extrusion for each run of bands, under the wall's clips and the notches that a clip can make.
    pub fn extrusions(&self, slabs: impl IntoIterator<Item = Range<usize>>) -> Vec<Shape> {
        let clips = self.wall.clips.iter().map(|clip| clip.clone().placed(&self.restater.to_own));
        let clips: Vec<Clip> = clips.chain(self.trim.notches.iter().filter_map(|notch| self.as_clip(notch))).collect();
        let lift = self.layout.rise / self.layout.rise.z;
        let extrude = |slab: Range<usize>| {
            let [bottom, top] = self.heights(slab.start);
            let plan =
                plan(&self.layout.alignment, &self.layout.end_lines(self.wall, self.trim, slab), self.tolerance());
            let prism = Shape::slanted_extrusion(plan, Frame::at(lift * bottom), lift, lift.norm() * (top - bottom));
            clips.iter().cloned().fold(prism, Shape::clip)
        };
        self.restater.items(slabs.into_iter().map(extrude).collect())
    }

    /// The notches that reach neither the top nor the bottom, which no half-space can cut.
    pub fn recesses(&self) -> Vec<Opening> {
        let recess = |notch: &Notch| {
            let [bottom, top] = notch.heights;
            let plan = Profile::polygon(notch.outline.iter().copied());
            Shape::extrusion(plan, Frame::at([0.0, 0.0, bottom]), top - bottom)
        };
        let cuts = |recess: &Shape| {
            let within = self.extrusions(self.bands(None)).into_iter().map(|layer| layer.intersect(recess.clone()));
            !self.restater.items(within.collect()).is_empty()
        };
        let floating = self.trim.notches.iter().filter(|notch| self.as_clip(notch).is_none());
        self.restater.items(floating.map(recess).filter(cuts).collect()).into_iter().map(Opening::shape).collect()
    }

    fn as_clip(&self, Notch { outline, heights: [from, to], .. }: &Notch) -> Option<Clip> {
        let heights = (0..self.layout.bands.len()).map(|band| self.heights(band));
        let [bottom, top] = heights.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)])?;
        let (level, up) = match (*from <= bottom + self.tolerance(), *to >= top - self.tolerance()) {
            (true, true) => (bottom - 1.0, 1.0),
            (false, true) => (*from, 1.0),
            (true, false) => (*to, -1.0),
            (false, false) => return None,
        };
        Some(Clip::plane([0.0, 0.0, level], [0.0, 0.0, up]).within(Profile::polygon(outline.iter().copied())))
    }

    fn heights(&self, band: usize) -> [f64; 2] {
        self.layout.heights(self.wall, &self.layout.bands[band])
    }

    fn tolerance(&self) -> f64 {
        self.options.tolerance.length
    }
}

fn plan(alignment: &Alignment, ends @ [start, end]: &[EndLine; 2], tolerance: f64) -> Profile {
    if alignment.bend.is_none() {
        return Profile::polygon(alignment.polygon([&ends[0], &ends[1]], tolerance));
    }
    if let Some(bend) = alignment.bend.filter(|_| alignment.is_closed()) {
        let half = alignment.length * (bend.facets / 2) as f64 / bend.facets as f64;
        let ring =
            |left: f64| [(0.0, half), (half, alignment.length)].map(|(from, to)| side(alignment, from, to, left));
        let [outer, inner] = [start[0].left, start[start.len() - 1].left].map(|left| Profile::new(ring(left).concat()));
        return if bend.turn > 0.0 { outer.with_hole(inner) } else { inner.with_hole(outer) };
    }
    let stations = end.iter().chain(start.iter().rev());
    Profile::new(stations.clone().zip(stations.cycle().skip(1)).flat_map(|(here, next)| match here.left == next.left {
        true => side(alignment, here.along, next.along, here.left),
        false => vec![Corner::line(alignment.point(*here))],
    }))
}

/// The corners of a curved side. It is an arc from its first spoke to its last. What a join adds beyond those is
/// a piece of a facet, since that is where the neighbouring wall was made to meet it.
fn side(alignment: &Alignment, from: f64, to: f64, left: f64) -> Vec<Corner> {
    let at = |along: f64| alignment.point(Station { along, left });
    let mut corners = vec![Corner::line(at(from))];
    if let Some((bend, facet)) = alignment.bend.zip(alignment.facet_length()) {
        let (low, high) = ((from.min(to) / facet - 1e-9).ceil(), (from.max(to) / facet + 1e-9).floor());
        let (first, last) = if from < to { (low, high) } else { (high, low) };
        if low <= high {
            let bulge = (bend.turn * (last - first) * bend.step() / 4.0).tan();
            corners.extend([Corner::arc(at(first * facet), bulge), Corner::line(at(last * facet))]);
        }
    }
    corners
}
