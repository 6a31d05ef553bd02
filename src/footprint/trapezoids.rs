//! The layers of a straight wall as rows of four-sided pieces in plan.
//!
//! ```text
//!     ╱‾‾‾‾‾‾‾‾‾‾‾╲ gap ╲‾‾‾‾‾‾‾‾‾‾│     A notch that runs right across a layer, over all its height,
//!    ╱   piece     ╲     ╲  piece  │     only parts it. So nothing has to be cut.
//!    ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾      ‾‾‾‾‾‾‾‾‾
//! ```

use std::ops::Range;

use smallvec::SmallVec;

use super::{Footprint, LayerPlan};
use crate::geometry::tolerance::IN_LINE;
use crate::geometry::{Vec2, Vec3, ring};
use crate::join::Notch;
use crate::layout::{Band, Station};
use crate::solid::Ruling;

/// A stretch of some layers between two straight lines across them.
pub(crate) type Trapezoid = [Ruling; 2];

/// What a notch or a stored plan has of a layer.
pub(super) enum PartInBand {
    Nothing,
    Across(Trapezoid),
    /// Part of its thickness or of its height.
    Other,
}

impl Footprint<'_> {
    /// The trapezoid of some neighbouring layers, if each of their ends is one straight line.
    #[inline]
    pub fn trapezoid(&self, layers: Range<usize>, tolerance: f64) -> Option<Trapezoid> {
        let start = ruling(self, layers.clone(), 0, tolerance)?;
        let end = ruling(self, layers, 1, tolerance)?;
        precedes(&start, &end, tolerance).then_some([start, end])
    }

    /// The pieces of a layer, if its ends are straight and each notch misses it or runs right across it.
    pub fn pieces(&self, index: usize, tolerance: f64) -> Option<SmallVec<[Trapezoid; 2]>> {
        let [mut start, end] = self.trapezoid(index..index + 1, tolerance)?;
        let gaps = self.gaps(&self.layer(index), tolerance)?;
        let is_before = |first: &Ruling, second: &Ruling| is_before(first, second, tolerance);

        let mut pieces = SmallVec::new();
        for &[from, to] in &gaps {
            let meets_the_rest = is_before(&start, &to)? && is_before(&from, &end)?;
            if !meets_the_rest {
                continue;
            }

            if is_before(&start, &from)? {
                pieces.push([start, from]);
            }
            if !is_before(&to, &end)? {
                return Some(pieces);
            }
            start = to;
        }
        pieces.push([start, end]);
        Some(pieces)
    }

    /// What the notches take from a layer, in order along it.
    fn gaps(&self, layer: &LayerPlan, tolerance: f64) -> Option<SmallVec<[Trapezoid; 4]>> {
        let [bottom, top] = layer.heights;
        if top - bottom <= tolerance {
            return None;
        }

        let mut gaps = SmallVec::<[Trapezoid; 4]>::new();
        for notch in self.notches {
            match bite(notch, layer, tolerance) {
                PartInBand::Nothing => {}
                PartInBand::Across(gap) => gaps.push(gap),
                PartInBand::Other => return None,
            }
        }

        // Gaps whose starts cross have no order.
        let place = |[start, _]: &Trapezoid| start[0].x + start[1].x;
        gaps.sort_by(|a, b| place(a).total_cmp(&place(b)));
        let is_in_order = |pair: &[Trapezoid]| {
            let [first, second] = [pair[0][0], pair[1][0]];
            (0..2).all(|face| first[face].x <= second[face].x + tolerance)
        };
        gaps.windows(2).all(is_in_order).then_some(gaps)
    }
}

/// The start (0) or the end (1) of some layers, if it is one straight line.
#[inline(always)]
fn ruling(
    footprint: &Footprint,
    mut bands: Range<usize>,
    end: usize,
    tolerance: f64,
) -> Option<Ruling> {
    let Some(line) = footprint.joined_line(bands.clone(), end) else {
        let along = footprint.drawn_end(bands.start, end);
        let square = footprint
            .across(&bands)
            .map(|left| Vec3::new(along, left, 0.0));
        return bands
            .all(|band| footprint.drawn_end(band, end) == along)
            .then_some(square);
    };

    let tips @ [right, left] = [line[0], line[line.len() - 1]];
    let slope = (left.along - right.along) / (left.left - right.left);
    let is_on_line = |station: &Station| {
        let along = right.along + slope * (station.left - right.left);
        (along - station.along).abs() <= IN_LINE * tolerance
    };
    line.iter()
        .all(is_on_line)
        .then(|| tips.map(|tip| Vec3::new(tip.along, tip.left, 0.0)))
}

/// What a notch takes from a layer.
fn bite(notch: &Notch, layer: &LayerPlan, tolerance: f64) -> PartInBand {
    let [bottom, top] = layer.heights;
    let is_full_height = notch.planes.is_empty()
        && notch.heights[0] <= bottom + tolerance
        && notch.heights[1] >= top - tolerance;

    match part_in(&notch.outline, &layer.band, tolerance) {
        PartInBand::Across(_) if !is_full_height => PartInBand::Other,
        part => part,
    }
}

/// What a polygon has of a band. A trapezoid has just two sides within the band, and each crosses both its faces.
pub(super) fn part_in(polygon: &[Vec2], band: &Band, tolerance: f64) -> PartInBand {
    let low = band.low + tolerance;
    let high = band.high - tolerance;

    let mut sides = SmallVec::<[Ruling; 2]>::new();
    for [from, to] in ring::edges(polygon) {
        let least = from.y.min(to.y);
        let greatest = from.y.max(to.y);
        if greatest <= low || least >= high {
            continue;
        }
        if least > low || greatest < high || sides.len() == 2 {
            return PartInBand::Other;
        }

        let slope = (to.x - from.x) / (to.y - from.y);
        let at = |y: f64| Vec3::new(from.x + slope * (y - from.y), y, 0.0);
        sides.push([at(band.low), at(band.high)]);
    }

    match sides[..] {
        [] => PartInBand::Nothing,
        [a, b] if precedes(&a, &b, tolerance) => PartInBand::Across([a, b]),
        [a, b] if precedes(&b, &a, tolerance) => PartInBand::Across([b, a]),
        _ => PartInBand::Other,
    }
}

/// Whether there is room between two rulings. `None` if there is on one face only.
#[inline]
fn is_before(first: &Ruling, second: &Ruling, tolerance: f64) -> Option<bool> {
    let on_right = second[0].x - first[0].x > tolerance;
    let on_left = second[1].x - first[1].x > tolerance;
    (on_right == on_left).then_some(on_right)
}

#[inline]
fn precedes(first: &Ruling, second: &Ruling, tolerance: f64) -> bool {
    is_before(first, second, tolerance) == Some(true)
}
