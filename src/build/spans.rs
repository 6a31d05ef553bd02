//! The fast path for a straight wall whose layers are, in plan, rows of four-sided pieces.

use std::ops::Range;

use smallvec::SmallVec;

use super::builder::Builder;
use crate::footprint::{Band, Notch, Station};
use crate::geometry::Vec3;
use crate::geometry::ring::{Ring, RingPoint};
use crate::solid::{Brep, ConvexSection, FaceRole, Label, Rail, Stamp};

/// A stretch of some bands between two straight lines across them.
pub(crate) type Span = [Rail; 2];

impl Builder<'_> {
    /// The span of some bands, if each of their ends is one straight line.
    #[inline]
    pub fn straight_ends(&self, slab: Range<usize>) -> Option<Span> {
        let bands = &self.layout.bands[slab.clone()];
        let rail = |end: usize| {
            let Some(joined) = &self.trim.ends[end] else {
                let offset = |band: &Band| self.wall.usage.layers[band.layer].end_offsets[end];
                let along = self.layout.alignment.length * end as f64 + offset(&bands[0]);
                let rail = [Vec3::new(along, bands[0].low, 0.0), Vec3::new(along, bands[bands.len() - 1].high, 0.0)];
                return bands.iter().all(|band| offset(band) == offset(&bands[0])).then_some(rail);
            };
            let line = joined.line(slab.clone());
            let (first, last) = (line[0], line[line.len() - 1]);
            let slope = (last.along - first.along) / (last.left - first.left);
            let is_on = |station: &Station| {
                (first.along + slope * (station.left - first.left) - station.along).abs() <= self.tolerance / 8.0
            };
            line.iter()
                .all(is_on)
                .then(|| [Vec3::new(first.along, first.left, 0.0), Vec3::new(last.along, last.left, 0.0)])
        };
        let span = [rail(0)?, rail(1)?];
        self.precedes(&span[0], &span[1]).then_some(span)
    }

    /// The pieces of a band, if its ends are straight and each notch misses it or runs right across it.
    pub fn spans(&self, index: usize) -> Option<SmallVec<[Span; 2]>> {
        let (band, [mut start, end]) = (&self.layout.bands[index], self.straight_ends(index..index + 1)?);
        let [bottom, top] = self.heights(band);
        (top - bottom > self.tolerance).then_some(())?;
        let mut gaps = SmallVec::<[Span; 4]>::new();
        for notch in &self.trim.notches {
            if let Some(gap) = self.gap(notch, band)? {
                gaps.push(gap);
            }
        }
        gaps.sort_by(|a, b| (a[0][0].x + a[0][1].x).total_cmp(&(b[0][0].x + b[0][1].x)));
        // Gaps whose starts cross have no order.
        let is_in_order = |pair: &[Span]| (0..2).all(|side| pair[0][0][side].x <= pair[1][0][side].x + self.tolerance);
        gaps.windows(2).all(is_in_order).then_some(())?;
        let mut spans = SmallVec::new();
        for [from, to] in gaps {
            if !self.is_before(&start, &to)? || !self.is_before(&from, &end)? {
                continue;
            }
            if self.is_before(&start, &from)? {
                spans.push([start, from]);
            }
            if !self.is_before(&to, &end)? {
                return Some(spans);
            }
            start = to;
        }
        spans.push([start, end]);
        Some(spans)
    }

    /// Whether there is room between two rails. `None` if there is on one side only.
    #[inline]
    fn is_before(&self, first: &Rail, second: &Rail) -> Option<bool> {
        let [right, left] = [0, 1].map(|side| second[side].x - first[side].x > self.tolerance);
        (right == left).then_some(right)
    }

    /// The span that a notch takes from a band, if any. The outer `None` is for a notch that takes another shape.
    fn gap(&self, notch: &Notch, band: &Band) -> Option<Option<Span>> {
        let (low, high) = (band.low + self.tolerance, band.high - self.tolerance);
        let mut rails = SmallVec::<[Rail; 2]>::new();
        let corners = &notch.outline[..];
        for (index, from) in corners.iter().enumerate() {
            let to = corners.get(index + 1).unwrap_or(&corners[0]);
            let (least, greatest) = (from.y.min(to.y), from.y.max(to.y));
            if greatest > low && least < high {
                (least <= low && greatest >= high).then_some(())?;
                let at = |y: f64| Vec3::new(from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y), y, 0.0);
                rails.push([at(band.low), at(band.high)]);
            }
        }
        let [bottom, top] = self.heights(band);
        let is_full = notch.heights[0] <= bottom + self.tolerance && notch.heights[1] >= top - self.tolerance;
        match rails[..] {
            [] => Some(None),
            [a, b] if is_full => [[a, b], [b, a]].into_iter().find(|[a, b]| self.precedes(a, b)).map(Some),
            _ => None,
        }
    }

    #[inline]
    fn precedes(&self, first: &Rail, second: &Rail) -> bool {
        self.is_before(first, second) == Some(true)
    }

    /// Adds the solids of spans under planes alone. It declines if those change the section on the way through.
    #[inline]
    pub fn convex(&mut self, bands: &[Band], spans: &[Span]) -> Option<()> {
        let (heights, mut stamp) = (self.heights(&bands[0]), Stamp::new());
        (heights[1] - heights[0] > self.tolerance).then_some(())?;
        for span in spans {
            let mut section = ConvexSection::block(span, heights);
            for clip in &self.wall.clips {
                let plane = self.evaluator.plane(clip);
                section.trim(&plane, self.layout.role_of(&plane.normal, &Vec3::zeros()), self.tolerance)?;
            }
            stamp.add(&section);
        }
        if !stamp.is_empty() {
            self.stamp_out(&mut stamp, bands, crate::footprint::span(bands));
        }
        Some(())
    }

    /// The spans of a band as one uncut solid.
    pub fn blocks(&self, band: &Band, spans: &[Span]) -> Brep {
        let [bottom, top] = self.heights(band);
        let block = |[start, end]: &Span| {
            let corners = [
                (start[0], FaceRole::Side),
                (end[0], FaceRole::End),
                (end[1], FaceRole::Side),
                (start[1], FaceRole::End),
            ];
            let ring =
                corners.map(|(point, role)| RingPoint { point: point.xy().push(bottom), side: Label::flat(role) });
            Brep::prism(
                &[Ring::from_slice(&ring)],
                Vec3::z() * (top - bottom),
                [FaceRole::Bottom, FaceRole::Top].map(Label::flat),
            )
        };
        let join = |mut all: Brep, block: Brep| {
            all.append(&block);
            all
        };
        spans.iter().map(block).reduce(join).unwrap_or_default()
    }
}
