//! The lines half way between opposite sides of a plan.

use super::around;
use crate::geometry::{BoxIndex, Vec2};
use crate::measure::limits::{AGREEMENT, SIDE_COSINE};
use crate::measure::region::{OutlineEdge, StripRegion};
use crate::measure::run::RunLeg;

/// A leg, and the wall's thickness along it.
#[derive(Clone, Copy)]
pub(super) struct CentreLeg {
    pub line: RunLeg,
    pub thickness: f64,
}

impl CentreLeg {
    /// The line half way between two sides, as far as they lie opposite each other.
    fn between(right: OutlineEdge, left: OutlineEdge) -> Option<Self> {
        let [forward, back] = [right, left].map(|[from, to]| (to - from).normalize());
        (forward.dot(&back) < -SIDE_COSINE).then_some(())?;

        let along = (forward - back).normalize();
        let start = along.dot(&right[0]).max(along.dot(&left[1]));
        let end = along.dot(&right[1]).min(along.dot(&left[0]));
        let at = |[from, to]: OutlineEdge, x: f64| {
            from.lerp(&to, (x - along.dot(&from)) / along.dot(&(to - from)))
        };

        let middle = (start + end) / 2.0;
        let thickness = along.perp(&(at(left, middle) - at(right, middle)));
        let from = (at(right, start) + at(left, start)) / 2.0;
        let line = RunLeg::new(from, along, end - start);
        (line.length > AGREEMENT && thickness > 0.0).then_some(Self { line, thickness })
    }

    fn middle(&self) -> Vec2 {
        (self.line.from + self.line.to()) / 2.0
    }

    /// Whether its middle lies in a thinner leg.
    fn lies_across(&self, other: &Self) -> bool {
        let local = other.line.local(&self.middle().push(0.0));
        let is_beside = local.x > 0.0 && local.x < other.line.length;
        let is_within = is_beside && local.y.abs() < other.thickness / 2.0;
        is_within && other.thickness < self.thickness - AGREEMENT
    }
}

/// The sides of a region, with the pieces that its strips cut them into put together again.
pub(super) fn outline(plan: &StripRegion, tolerance: f64) -> Vec<OutlineEdge> {
    let mut sides = Vec::<OutlineEdge>::new();
    // The numbers of those that reach the end of the last strip.
    let mut open = Vec::<usize>::new();

    for strip in plan.strips() {
        let earlier = std::mem::take(&mut open);
        for piece in strip.iter().flat_map(|trapezoid| trapezoid.edges()) {
            let longer = |&side: &usize| Some((side, lengthened(sides[side], piece, tolerance)?));
            match earlier.iter().find_map(longer) {
                Some((side, whole)) => {
                    sides[side] = whole;
                    open.push(side);
                }
                None => {
                    open.push(sides.len());
                    sides.push(piece);
                }
            }
        }
    }
    sides
}

/// A side with a piece added at its greater x, if that runs the same way and goes straight on from it.
fn lengthened(mut side: OutlineEdge, piece: OutlineEdge, tolerance: f64) -> Option<OutlineEdge> {
    let tip = usize::from(piece[0].x < piece[1].x);
    let root = side[1 - tip];
    let joint = side[tip];
    let whole = piece[tip] - root;

    let meets = root.x < joint.x && (joint - piece[1 - tip]).norm() <= AGREEMENT;
    let is_straight = whole.perp(&(joint - root)).abs() <= tolerance * whole.norm();
    side[tip] = piece[tip];
    (meets && is_straight).then_some(side)
}

/// All legs of a plan that are no thicker than `widest`.
pub(super) fn find(plan: &StripRegion, outline: &[OutlineEdge], widest: f64) -> Vec<CentreLeg> {
    let index = BoxIndex::new(outline.iter().map(|&side| around(side, 0.0)).enumerate());
    let mut legs = Vec::new();
    for (number, &side) in outline.iter().enumerate() {
        let near = index.meeting(&around(side, widest));
        let mut later: Vec<usize> = near.filter(|&other| other > number).collect();
        later.sort_unstable();
        legs.extend(
            later
                .iter()
                .filter_map(|&it| CentreLeg::between(side, outline[it])),
        );
    }

    legs.retain(|leg| leg.thickness <= widest && plan.contains(leg.middle()));
    without_crosswise(&legs)
}

/// The two ends of a short leg face away from each other too, across the thinner and true one.
fn without_crosswise(legs: &[CentreLeg]) -> Vec<CentreLeg> {
    let room = |leg: &CentreLeg| around([leg.line.from, leg.line.to()], leg.thickness);
    let index = BoxIndex::new(legs.iter().map(room).enumerate());

    let is_true = |leg: &CentreLeg| {
        let mut near = index.meeting(&around([leg.middle(); 2], 0.0));
        !near.any(|other| leg.lies_across(&legs[other]))
    };
    legs.iter().copied().filter(is_true).collect()
}
