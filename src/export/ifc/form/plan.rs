//! The layers of a joined wall as extruded plans.

use std::ops::Range;

use super::Search;
use crate::geometry::{Corner, Frame, Profile};
use crate::layout::{Alignment, EndLine, Station};
use crate::solid::{Clip, Shape};

impl Search<'_> {
    /// An extrusion for each run of bands, under the wall's clips and the notches that a clip can make.
    pub fn extrusions(&self, slabs: impl IntoIterator<Item = Range<usize>>) -> Vec<Shape> {
        let own_clips = self.wall.clips.iter().map(|clip| self.own_clip(clip));
        let notches = self.footprint.notches.iter();
        let tee_clips = notches.filter_map(|notch| self.tee_clip(notch));
        let clips: Vec<Clip> = own_clips.chain(tee_clips).collect();

        let clipped = |slab| clips.iter().cloned().fold(self.prism(slab), Shape::clip);
        self.restater
            .items(slabs.into_iter().map(clipped).collect())
    }

    /// An extrusion for each layer, under the wall's own clips alone.
    pub fn clipped_layers(&self) -> Vec<Shape> {
        let clips = self.wall.clips.iter().map(|clip| self.own_clip(clip));
        let clipped = |band| clips.clone().fold(self.prism(band), Shape::clip);
        self.restater.items(self.bands(None).map(clipped).collect())
    }

    /// The uncut solid of bands that share their heights.
    fn prism(&self, slab: Range<usize>) -> Shape {
        let heights = self.footprint.heights(slab.start);
        self.extruded(&self.footprint.end_lines(slab), heights)
    }

    /// The plan between two ends, extruded as the wall is.
    pub fn extruded(&self, ends: &[EndLine; 2], [bottom, top]: [f64; 2]) -> Shape {
        let plan = plan(&self.layout.alignment, ends, self.options.tolerance.length);

        let lift = self.layout.rise / self.layout.rise.z;
        let depth = lift.norm() * (top - bottom);
        Shape::slanted_extrusion(plan, Frame::at(lift * bottom), lift, depth)
    }
}

fn plan(alignment: &Alignment, ends @ [start, end]: &[EndLine; 2], tolerance: f64) -> Profile {
    if alignment.bend.is_none() {
        return Profile::polygon(alignment.polygon([&ends[0], &ends[1]], tolerance));
    }
    if let Some(bend) = alignment.bend.filter(|_| alignment.is_closed()) {
        let half = alignment.length * (bend.facets / 2) as f64 / bend.facets as f64;
        let ring = |left: f64| {
            [(0.0, half), (half, alignment.length)]
                .map(|(from, to)| side(alignment, from, to, left))
        };
        let [outer, inner] = [start[0].left, start[start.len() - 1].left]
            .map(|left| Profile::new(ring(left).concat()));
        return if bend.turn > 0.0 {
            outer.with_hole(inner)
        } else {
            inner.with_hole(outer)
        };
    }
    let stations = end.iter().chain(start.iter().rev());
    Profile::new(
        stations
            .clone()
            .zip(stations.cycle().skip(1))
            .flat_map(|(here, next)| match here.left == next.left {
                true => side(alignment, here.along, next.along, here.left),
                false => vec![Corner::line(alignment.point(*here))],
            }),
    )
}

/// The corners of a curved side. It is an arc from its first spoke to its last. What a join adds beyond those is
/// a piece of a facet, since that is where the neighbouring wall was made to meet it.
fn side(alignment: &Alignment, from: f64, to: f64, left: f64) -> Vec<Corner> {
    let at = |along: f64| alignment.point(Station { along, left });
    let mut corners = vec![Corner::line(at(from))];
    if let Some((bend, facet)) = alignment.bend.zip(alignment.facet_length()) {
        let (low, high) = (
            (from.min(to) / facet - 1e-9).ceil(),
            (from.max(to) / facet + 1e-9).floor(),
        );
        let (first, last) = if from < to { (low, high) } else { (high, low) };
        if low <= high {
            let bulge = (bend.turn * (last - first) * bend.step() / 4.0).tan();
            corners.extend([
                Corner::arc(at(first * facet), bulge),
                Corner::line(at(last * facet)),
            ]);
        }
    }
    corners
}
