//! The layers of a joined wall as extruded plans.

use std::ops::Range;

use super::Search;
use crate::geometry::{Corner, Frame, Plane, Profile, Vec3};
use crate::join::{Notch, Taker};
use crate::layout::{Alignment, EndLine, Station};
use crate::solid::{Clip, Shape};
use crate::wall::{Joint, Opening};

impl Search<'_> {
    /// An extrusion for each run of bands, under the wall's clips and the notches that a clip can make.
    pub fn extrusions(&self, slabs: impl IntoIterator<Item = Range<usize>>) -> Vec<Shape> {
        let clips = self
            .wall
            .clips
            .iter()
            .map(|clip| clip.clone().placed(&self.restater.to_own));
        let clips: Vec<Clip> = clips
            .chain(
                self.footprint
                    .notches
                    .iter()
                    .filter_map(|notch| self.as_clip(notch)),
            )
            .collect();
        let lift = self.layout.rise / self.layout.rise.z;
        let extrude = |slab: Range<usize>| {
            let [bottom, top] = self.heights(slab.start);
            let plan = plan(
                &self.layout.alignment,
                &self.footprint.end_lines(slab),
                self.tolerance(),
            );
            let prism = Shape::slanted_extrusion(
                plan,
                Frame::at(lift * bottom),
                lift,
                lift.norm() * (top - bottom),
            );
            clips.iter().cloned().fold(prism, Shape::clip)
        };
        self.restater
            .items(slabs.into_iter().map(extrude).collect())
    }

    /// The notches that no half-space can cut.
    pub fn recesses(&self) -> Vec<Opening> {
        let recess = |notch: &Notch| {
            let [bottom, top] = notch.heights;
            let plan = Profile::polygon(notch.outline.iter().copied());
            let lids = notch
                .planes
                .iter()
                .map(|plane| Clip::plane(plane.normal * plane.offset, plane.normal));
            lids.fold(
                Shape::extrusion(plan, Frame::at([0.0, 0.0, bottom]), top - bottom),
                Shape::clip,
            )
        };
        let cuts = |recess: &Shape| {
            let within = self
                .extrusions(self.bands(None))
                .into_iter()
                .map(|layer| layer.intersect(recess.clone()));
            !self.restater.items(within.collect()).is_empty()
        };

        let mut recesses = Vec::new();
        for joint in [Joint::End, Joint::Notch] {
            let is_wanted = |notch: &&Notch| {
                (notch.taker == Taker::None) == (joint == Joint::End)
                    && self.as_clip(notch).is_none()
            };
            let notches = self.footprint.notches.iter().filter(is_wanted);
            let shapes = self
                .restater
                .items(notches.map(recess).filter(cuts).collect());
            let named = |(index, shape): (usize, Shape)| {
                Opening::shape(shape).with_id(format!("{} {index}", joint.name()))
            };
            recesses.extend(shapes.into_iter().enumerate().map(named));
        }
        recesses
    }

    /// A notch is a bounded half-space if at most one plane limits it within the wall's heights.
    fn as_clip(
        &self,
        Notch {
            outline,
            heights: [from, to],
            planes,
            taker,
        }: &Notch,
    ) -> Option<Clip> {
        let heights = (0..self.layout.bands.len()).map(|band| self.heights(band));
        let ([bottom, top], tolerance) = (
            heights.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)])?,
            self.tolerance(),
        );
        let corners = |z: f64| outline.iter().map(move |corner| corner.push(z));
        let is_reached = |z: f64| {
            corners(z).any(|corner| planes.iter().all(|it| it.distance(&corner) < -tolerance))
        };
        let levels = [(*from, -1.0, from - bottom), (*to, 1.0, top - to)].into_iter();
        let levels = levels.filter(|&(z, _, rest)| rest > tolerance && is_reached(z));
        let cuts = |plane: &Plane| {
            corners(from.max(bottom))
                .chain(corners(to.min(top)))
                .any(|corner| plane.distance(&corner) > tolerance)
        };
        let mut limits = levels
            .map(|(z, up, _)| Plane::through(Vec3::z() * z, Vec3::z() * up))
            .chain(planes.iter().copied().filter(cuts));
        let limit = limits.next();
        // In a body, a notch of part of the height would pass for a step in the wall's top or underside.
        if limit.is_some() && *taker != Taker::None {
            return None;
        }
        let limit = limit.unwrap_or(Plane::through(Vec3::z() * (bottom - 1.0), -Vec3::z()));
        let clip = Clip::plane(limit.normal * limit.offset, -limit.normal);
        // IFC bounds a half-space square to its boundary, which must not lie in the plane.
        (limits.next().is_none() && limit.normal.z.abs() > tolerance)
            .then(|| clip.within(Profile::polygon(outline.iter().copied())))
    }

    fn heights(&self, band: usize) -> [f64; 2] {
        self.footprint.heights(band)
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
