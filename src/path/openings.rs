//! Gives each leg of a path the openings and the projections that concern it.

use super::Segment;
use crate::geometry::interval::{common, meet, widened};
use crate::geometry::{Bounds, Frame, Tolerance};
use crate::layout::span;
use crate::solid::{Evaluator, Item, Shape};
use crate::wall::{Leg, Opening, OpeningBox, Void, Wall};

/// The cosine of 25°. Where a path turns by less, it is taken to run straight on through an opening.
const GENTLE: f64 = 0.9;

/// No mitre is longer than this many times the distance from the axis to the farther face.
const LONGEST_MITRE: f64 = 25.0;

/// A path as one line, along which its openings are placed.
struct Unrolled<'a> {
    segments: &'a [Segment],
    is_closed: bool,
    /// From the axis to the farther face.
    reach: f64,
    tolerance: f64,
}

pub(super) fn hand_out(
    wall: &Wall,
    segments: &[Segment],
    is_closed: bool,
    legs: &mut [Wall],
    tolerance: &Tolerance,
) {
    let faces = span(&wall.usage.bands(wall.usage.offset, tolerance.length));
    let [right, left] = wall.with_sweeps_across(faces);
    let path = Unrolled {
        segments,
        is_closed,
        reach: right.abs().max(left.abs()),
        tolerance: tolerance.length,
    };

    for opening in &wall.openings {
        let Void::Shaped(shape) = &opening.void else {
            path.hand_out(opening, legs);
            continue;
        };
        // One that cannot be evaluated goes to the first leg, which says so.
        let Some(bounds) = bounds_of(shape, tolerance) else {
            legs[0].openings.push(opening.clone());
            continue;
        };
        for index in (0..legs.len()).filter(|&index| path.may_meet(wall, index, &bounds)) {
            legs[index].openings.push(opening.clone());
        }
    }

    for projection in &wall.projections {
        let bounds = bounds_of(projection, tolerance);
        let nearest = bounds.and_then(|bounds| {
            let middle = ((bounds.min + bounds.max) / 2.0).xy();
            let distance = |&index: &usize| segments[index].track.distance_to(middle);
            (0..legs.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        });
        legs[nearest.unwrap_or(0)]
            .projections
            .push(projection.clone());
    }
}

fn bounds_of(shape: &Shape, tolerance: &Tolerance) -> Option<Bounds> {
    match Evaluator::new(Frame::default(), *tolerance).item(shape) {
        Ok(Item::Solid(brep)) if !brep.is_empty() => Some(brep.bounds()),
        _ => None,
    }
}

impl Unrolled<'_> {
    fn hand_out(&self, opening: &Opening, legs: &mut [Wall]) {
        let Some(extent) = opening.extent() else {
            return;
        };
        let length = self.segments[self.segments.len() - 1].range()[1];

        // On a closed path an opening may lie across the start.
        let laps: &[f64] = match self.is_closed {
            true => &[-1.0, 0.0, 1.0],
            false => &[0.0],
        };
        for lap in laps.iter().map(|lap| lap * length) {
            let range = extent.range().map(|along| along + lap);
            let near = widened(range, self.reach);
            let first = self.segments.partition_point(|it| it.range()[1] < near[0]);
            let last = self.segments.partition_point(|it| it.start <= near[1]);

            // The first and the last leg may have been made longer.
            let first = first.min(legs.len() - 1);
            for (index, leg) in legs.iter_mut().enumerate().take(last.max(1)).skip(first) {
                leg.openings.extend(self.share(opening, range, lap, index));
            }
        }
    }

    /// The opening as one leg has it. `range` is where it lies along the path, a `lap` from where it was given.
    ///
    /// ```text
    ///    ------+········.       A leg ends on its mitre. So an opening that goes round a corner
    ///          :      .':       is made long enough to take all of that,
    ///    ------+····.'  :       and one that stops short of the corner leaves the next leg alone.
    ///               +---+
    /// ```
    fn share(&self, opening: &Opening, range: [f64; 2], lap: f64, index: usize) -> Option<Opening> {
        let segment = &self.segments[index];
        let own = segment.range();
        let is_sharp = [0, 1].map(|end| self.turns_sharply(index, end));

        let slack = [0, 1].map(|end| match self.neighbour(index, end) {
            None => f64::INFINITY,
            Some(_) if is_sharp[end] => -self.tolerance,
            Some(_) => self.reach,
        });
        meet(range, [own[0] - slack[0], own[1] + slack[1]]).then_some(())?;

        let mut share = opening.clone().radial();
        *share.place_mut()?.center += lap - segment.start;
        if let Void::Positioned { center, width, .. } = &mut share.void {
            let beyond = widened(own, self.mitre_reach(segment));
            let passes = [
                range[0] < own[0] - self.tolerance,
                range[1] > own[1] + self.tolerance,
            ];
            let jambs = [0, 1].map(|end| match is_sharp[end] && passes[end] {
                true => beyond[end],
                false => range[end],
            });
            let [from, to] = common(jambs, beyond);
            (from < to).then_some(())?;
            *center = (from + to) / 2.0 - segment.start;
            *width = to - from;
        }
        Some(share)
    }

    /// How far past its ends a leg may reach. An arc must not come round to itself.
    fn mitre_reach(&self, segment: &Segment) -> f64 {
        let track = &segment.track;
        let spare = std::f64::consts::TAU / track.curvature.abs() - track.length;
        (LONGEST_MITRE * self.reach).min(spare / 2.5)
    }

    fn neighbour(&self, index: usize, end: usize) -> Option<&Segment> {
        let count = self.segments.len();
        let is_tip = index == [0, count - 1][end];
        let next = (index + [count - 1, 1][end]) % count;
        (self.is_closed || !is_tip).then(|| &self.segments[next])
    }

    fn turns_sharply(&self, index: usize, end: usize) -> bool {
        let heading = |it: &Segment, end: usize| it.track.heading_at(it.track.along(end));
        let own = heading(&self.segments[index], end);
        let next = self.neighbour(index, end);
        next.is_some_and(|next| own.dot(&heading(next, 1 - end)) < GENTLE)
    }

    /// Whether a leg may reach into a box, with its mitres and its lean.
    fn may_meet(&self, wall: &Wall, index: usize, bounds: &Bounds) -> bool {
        let is_extended =
            |end: usize| self.turns_sharply(index, end) || self.neighbour(index, end).is_none();
        let mitres = match is_extended(0) || is_extended(1) {
            true => LONGEST_MITRE,
            false => 2.0,
        };
        let lean = wall.slant.map_or(0.0, |_| wall.height.unwrap_or(0.0));
        let radius = (bounds.max - bounds.min).xy().norm() / 2.0;

        let middle = ((bounds.min + bounds.max) / 2.0).xy();
        let distance = self.segments[index].track.distance_to(middle);
        distance <= radius + lean + mitres * self.reach || !wall.projections.is_empty()
    }
}

impl Wall {
    /// Which of its openings one of a leg's is a share of.
    pub(crate) fn opening_of(&self, leg: &Leg, share: &Opening) -> Option<usize> {
        let Some(extent) = share.extent() else {
            return self.openings.iter().position(|opening| opening == share);
        };
        let size = |it: &OpeningBox| it.heights[1] - it.heights[0];
        let middle = leg.start + (extent.range()[0] + extent.range()[1]) / 2.0;
        let misfit = |(index, opening): (usize, &Opening)| {
            let own = opening.extent().filter(|_| opening.id == share.id)?;
            let [from, to] = own.range();
            let beside = (middle - middle.clamp(from, to)).abs();
            Some((index, beside + (size(&own) - size(&extent)).abs()))
        };
        let misfits = self.openings.iter().enumerate().filter_map(misfit);
        misfits
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index)
    }
}
