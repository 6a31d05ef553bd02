//! An area in a plane, as its trapezoidal decomposition.
//!
//! A polygon clipper would keep the slivers that rounding leaves between touching items. This sweep closes them,
//! and needs no rings: any edges will do, and upright ones may be left out.
//!
//! ```text
//!     ┌──┬───┬╲
//!     │  ├───┤ │╲       Each corner starts a new upright strip.
//!     │  ├───┤ │ │      A strip holds a trapezoid for each range of height that is filled.
//!     └──┴───┴─┴─┘
//! ```

use std::cmp::Ordering;

use crate::geometry::Vec2;
use crate::geometry::interval::{common, ordered};
use crate::geometry::tolerance::NOISE;

/// A piece of an outline, with the area on its left.
pub(super) type OutlineEdge = [Vec2; 2];

/// The signed area between y = 0 and the lower of two edges, as far as one is over the other.
///
/// A point lies within an outline if the edges over it run left once more often than right. So over all pairs of edges
/// from two outlines, these areas add up to that which lies within both.
#[inline]
pub(super) fn area_under_both(first: &OutlineEdge, second: &OutlineEdge) -> f64 {
    let range = |[from, to]: &OutlineEdge| ordered(from.x, to.x);
    let [start, end] = common(range(first), range(second));
    if start >= end {
        return 0.0;
    }

    let heights = |[from, to]: &OutlineEdge| {
        let slope = (to.y - from.y) / (to.x - from.x);
        let at = |x: f64| from.y + slope * (x - from.x);
        [at(start), at(end)]
    };
    let own = heights(first);
    let other = heights(second);

    // How far the first edge is over the second, on average. Where they cross, that is a triangle's share.
    let [least, most] = ordered(own[0] - other[0], own[1] - other[1]);
    let excess = match [least >= 0.0, most <= 0.0] {
        [true, _] => (least + most) / 2.0,
        [_, true] => 0.0,
        _ => most * most / (2.0 * (most - least)),
    };

    let area = (end - start) * ((own[0] + own[1]) / 2.0 - excess);
    let run_alike = (first[0].x < first[1].x) == (second[0].x < second[1].x);
    if run_alike { area } else { -area }
}

/// Two upright sides, and the heights of the bottom and the top at each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct UprightTrapezoid {
    pub x: [f64; 2],
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl UprightTrapezoid {
    pub fn rectangle(min: Vec2, max: Vec2) -> Self {
        Self {
            x: [min.x, max.x],
            low: [min.y; 2],
            high: [max.y; 2],
        }
    }

    pub fn width(&self) -> f64 {
        self.x[1] - self.x[0]
    }

    pub fn area(&self) -> f64 {
        self.width() * (self.high[0] - self.low[0] + self.high[1] - self.low[1]) / 2.0
    }

    /// The bottom and the top, at `x` or at the side that is nearest to it.
    pub fn heights_at(&self, x: f64) -> [f64; 2] {
        let share = ((x - self.x[0]) / self.width()).clamp(0.0, 1.0);
        [self.low, self.high].map(|[first, second]| first + (second - first) * share)
    }

    /// The bottom and the top, anticlockwise.
    pub fn edges(&self) -> [OutlineEdge; 2] {
        let corner = |side: usize, heights: [f64; 2]| Vec2::new(self.x[side], heights[side]);
        [
            [corner(0, self.low), corner(1, self.low)],
            [corner(1, self.high), corner(0, self.high)],
        ]
    }

    /// From its own first side to the second side of `next`.
    fn joined_to(&self, next: &Self) -> Self {
        Self {
            x: [self.x[0], next.x[1]],
            low: [self.low[0], next.low[1]],
            high: [self.high[0], next.high[1]],
        }
    }

    /// Whether its bottom and its top go straight on in `next`.
    fn goes_on_in(&self, next: &Self, noise: f64) -> bool {
        let [low, high] = self.joined_to(next).heights_at(self.x[1]);
        let errors = [
            self.low[1] - low,
            next.low[0] - low,
            self.high[1] - high,
            next.high[0] - high,
        ];
        self.x[1] == next.x[0] && errors.iter().all(|error| error.abs() <= noise)
    }
}

/// The box around an area.
#[derive(Clone, Copy)]
pub(super) struct RegionBounds {
    pub min: Vec2,
    pub max: Vec2,
}

impl RegionBounds {
    pub fn around(points: impl Iterator<Item = Vec2>) -> Option<Self> {
        let boxes = points.map(|it| Self { min: it, max: it });
        boxes.reduce(|all, one| Self {
            min: all.min.inf(&one.min),
            max: all.max.sup(&one.max),
        })
    }

    pub fn size(&self) -> Vec2 {
        self.max - self.min
    }
}

/// Trapezoids that do not overlap, in upright strips from left to right, and within a strip from the bottom up.
#[derive(Clone, Debug, Default)]
pub(super) struct StripRegion(Vec<UprightTrapezoid>);

/// An edge from left to right.
#[derive(Clone, Copy)]
struct RightwardEdge {
    left: Vec2,
    right: Vec2,
    /// How many more areas lie above it than below it.
    winding: i32,
}

impl RightwardEdge {
    fn of([from, to]: OutlineEdge) -> Self {
        match from.x < to.x {
            true => Self {
                left: from,
                right: to,
                winding: 1,
            },
            false => Self {
                left: to,
                right: from,
                winding: -1,
            },
        }
    }

    fn height_at(&self, x: f64) -> f64 {
        let share = ((x - self.left.x) / (self.right.x - self.left.x)).clamp(0.0, 1.0);
        self.left.y + (self.right.y - self.left.y) * share
    }

    fn order(&self, other: &Self) -> Ordering {
        let key = |it: &Self| [it.left.x, it.left.y, it.right.x, it.right.y];
        let order = key(self).partial_cmp(&key(other));
        order.unwrap_or(Ordering::Equal)
    }
}

impl StripRegion {
    /// The union of the areas that the edges go round. Gaps and strips thinner than `tolerance` vanish.
    pub fn new(edges: impl IntoIterator<Item = OutlineEdge>, tolerance: f64) -> Self {
        let edges = rightward(edges);
        let mut ahead = edges.iter().peekable();
        let mut active: Vec<RightwardEdge> = Vec::new();
        let mut region = Self::default();

        for pair in stops(&edges, tolerance).windows(2) {
            let inside = pair[0] + tolerance;
            while let Some(edge) = ahead.next_if(|edge| edge.left.x <= inside) {
                active.push(*edge);
            }
            active.retain(|edge| edge.right.x > inside);
            region.add_strips(&mut active, [pair[0], pair[1]], tolerance);
        }

        let is_in_order = region.0.is_sorted_by(|a, b| a.x == b.x || a.x[1] <= b.x[0]);
        debug_assert!(is_in_order, "strips overlap");
        region
    }

    /// Adds what lies between two stops: one strip, and another after each place where two edges cross.
    fn add_strips(&mut self, active: &mut [RightwardEdge], [start, end]: [f64; 2], tolerance: f64) {
        let mut from = start;
        while from < end {
            let to = sort_until_crossing(active, [from, end], tolerance);
            let first = self.0.len();
            self.add_strip(active, [from, to], tolerance);
            self.merge_strips(first, NOISE * tolerance);
            from = to;
        }
    }

    fn add_strip(&mut self, sorted: &[RightwardEdge], x: [f64; 2], tolerance: f64) {
        let is_clear =
            |low: [f64; 2], high: [f64; 2]| (high[0] - low[0]).max(high[1] - low[1]) > tolerance;

        let mut winding = 0;
        let mut low = [0.0; 2];
        for edge in sorted {
            let was_inside = winding > 0;
            winding += edge.winding;
            let heights = x.map(|x| edge.height_at(x));

            if !was_inside && winding > 0 {
                low = heights;
            } else if was_inside && winding <= 0 {
                let high = heights;
                match self.0.last_mut() {
                    Some(below) if below.x == x && !is_clear(below.high, low) => below.high = high,
                    _ if is_clear(low, high) => self.0.push(UprightTrapezoid { x, low, high }),
                    _ => {}
                }
            }
        }
    }

    /// Makes the strip that starts at index `first` part of the one before, if its edges go straight on.
    /// So a region does not depend on how the faces that it was cut from were triangulated.
    fn merge_strips(&mut self, first: usize, noise: f64) {
        let (earlier, strip) = self.0.split_at_mut(first);
        let Some(before) = earlier.chunk_by_mut(|a, b| a.x == b.x).next_back() else {
            return;
        };
        let mut pairs = before.iter().zip(&*strip);
        if before.len() != strip.len() || !pairs.all(|(a, b)| a.goes_on_in(b, noise)) {
            return;
        }

        for (trapezoid, next) in before.iter_mut().zip(&*strip) {
            *trapezoid = trapezoid.joined_to(next);
        }
        self.0.truncate(first);
    }

    pub fn trapezoids(&self) -> &[UprightTrapezoid] {
        &self.0
    }

    /// None is empty.
    pub fn strips(&self) -> impl Iterator<Item = &[UprightTrapezoid]> + Clone {
        self.0.chunk_by(|a, b| a.x == b.x)
    }

    pub fn area(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, it| sum + it.area())
    }

    /// The length along x over which there is any area.
    pub fn length(&self) -> f64 {
        self.strips().map(|strip| strip[0].width()).sum()
    }

    pub fn corners(&self) -> impl Iterator<Item = Vec2> {
        self.0.iter().flat_map(UprightTrapezoid::edges).flatten()
    }

    pub fn bounds(&self) -> Option<RegionBounds> {
        RegionBounds::around(self.corners())
    }

    /// The strip at `x`, else the next one, else the last. It is empty only if the region is.
    pub fn strip_near(&self, x: f64) -> &[UprightTrapezoid] {
        let Some(last) = self.0.last() else {
            return &[];
        };
        let first = self.0.partition_point(|it| it.x[1] < x.min(last.x[1]));
        let mut strips = self.0[first..].chunk_by(|a, b| a.x == b.x);
        strips.next().unwrap_or_default()
    }

    pub fn contains(&self, point: Vec2) -> bool {
        self.strip_near(point.x).iter().any(|it| {
            let [low, high] = it.heights_at(point.x);
            (it.x[0]..=it.x[1]).contains(&point.x) && (low..=high).contains(&point.y)
        })
    }

    /// The area within a box. It is only near where a sloping edge leaves the box.
    pub fn area_within(&self, RegionBounds { min, max }: RegionBounds) -> f64 {
        let shared = |it: &UprightTrapezoid| {
            let x = [it.x[0].max(min.x), it.x[1].min(max.x)];
            let [left, right] = x.map(|x| it.heights_at(x).map(|y| y.clamp(min.y, max.y)));
            let low = [left[0], right[0]];
            let high = [left[1], right[1]];
            UprightTrapezoid { x, low, high }.area()
        };

        let first = self.0.partition_point(|it| it.x[1] <= min.x);
        let near = self.0[first..].iter().take_while(|it| it.x[0] < max.x);
        near.map(shared).sum()
    }

    /// The union with some more trapezoids.
    pub fn with<'a>(
        &'a self,
        more: impl Iterator<Item = &'a UprightTrapezoid>,
        tolerance: f64,
    ) -> Self {
        let all = self.0.iter().chain(more);
        Self::new(all.flat_map(UprightTrapezoid::edges), tolerance)
    }
}

/// From left to right. Opposite twins cancel, or the diagonals of a long face would crowd every strip.
fn rightward(edges: impl IntoIterator<Item = OutlineEdge>) -> Vec<RightwardEdge> {
    let sloping = edges.into_iter().filter(|[from, to]| from.x != to.x);
    let mut all: Vec<RightwardEdge> = sloping.map(RightwardEdge::of).collect();
    all.sort_unstable_by(RightwardEdge::order);

    all.dedup_by(|next, kept| {
        let is_twin = next.order(kept).is_eq();
        kept.winding += if is_twin { next.winding } else { 0 };
        is_twin
    });
    all.retain(|edge| edge.winding != 0);
    all
}

/// Each x at which an edge starts or ends, in order.
fn stops(edges: &[RightwardEdge], tolerance: f64) -> Vec<f64> {
    let mut stops = Vec::from_iter(edges.iter().flat_map(|it| [it.left.x, it.right.x]));
    stops.sort_unstable_by(f64::total_cmp);
    stops.dedup_by(|next, kept| *next - *kept <= tolerance);
    stops
}

/// Sorts the edges from the bottom up, and gives the x up to which they keep that order.
fn sort_until_crossing(
    active: &mut [RightwardEdge],
    [from, mut to]: [f64; 2],
    tolerance: f64,
) -> f64 {
    loop {
        let middle = (from + to) / 2.0;
        active.sort_by(|a, b| a.height_at(middle).total_cmp(&b.height_at(middle)));

        // If any two edges cross, two neighbours do.
        let crossing = |pair: &[RightwardEdge]| {
            let [before, after] = [from, to].map(|x| pair[1].height_at(x) - pair[0].height_at(x));
            let x = from + (to - from) * before / (before - after);
            let is_inside = x > from + tolerance && x < to - tolerance;
            (before.min(after) < -tolerance && is_inside).then_some(x)
        };
        let crossings = active.windows(2).filter_map(crossing);
        match crossings.min_by(f64::total_cmp) {
            Some(x) => to = x,
            None => return to,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring(points: &[[f64; 2]]) -> Vec<OutlineEdge> {
        points
            .iter()
            .zip(points.iter().cycle().skip(1))
            .map(|(&from, &to)| [from.into(), to.into()])
            .collect()
    }

    #[test]
    fn areas_that_cross_count_once() {
        let square = ring(&[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]);
        let diamond = ring(&[[0.0, -1.5], [1.5, 0.0], [0.0, 1.5], [-1.5, 0.0]]);
        let union = StripRegion::new([square, diamond].concat(), 1e-5);
        assert!((union.area() - 5.0).abs() < 1e-12 && (union.length() - 3.0).abs() < 1e-12);
        assert!(union.contains(Vec2::new(1.2, 0.1)) && !union.contains(Vec2::new(1.2, 0.5)));
    }

    #[test]
    fn a_sliver_between_two_areas_closes() {
        let lower = ring(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
        let upper = ring(&[[1e-7, 1.000001], [1.0, 1.000001], [1.0, 2.0], [1e-7, 2.0]]);
        let union = StripRegion::new([lower, upper].concat(), 1e-5);
        assert_eq!(
            union.trapezoids(),
            [UprightTrapezoid::rectangle(
                Vec2::zeros(),
                Vec2::new(1.0, 2.0)
            )]
        );
    }
}
