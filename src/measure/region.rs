//! An area in a plane, as its trapezoidal decomposition.
//!
//! A polygon clipper would keep the slivers that rounding leaves between touching items. This sweep closes them,
//! and needs no rings: any edges will do, and upright ones may be left out.

use std::cmp::Ordering;

use crate::geometry::Vec2;
use crate::geometry::tolerance::NOISE;

/// A piece of an outline, with the area on its left.
pub(super) type Segment = [Vec2; 2];

/// Two upright sides, and the heights of the bottom and the top at each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Trapezoid {
    pub x: [f64; 2],
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Trapezoid {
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
    pub fn segments(&self) -> [Segment; 2] {
        let corner = |side: usize, heights: [f64; 2]| Vec2::new(self.x[side], heights[side]);
        [
            [corner(0, self.low), corner(1, self.low)],
            [corner(1, self.high), corner(0, self.high)],
        ]
    }
}

/// Trapezoids that do not overlap, in upright strips from left to right, and within a strip from the bottom up.
#[derive(Clone, Debug, Default)]
pub(super) struct Region(Vec<Trapezoid>);

/// A segment from left to right. `winding` is 1 if the area is above it.
#[derive(Clone, Copy)]
struct Boundary {
    left: Vec2,
    right: Vec2,
    winding: i32,
}

impl Boundary {
    fn height_at(&self, x: f64) -> f64 {
        let share = ((x - self.left.x) / (self.right.x - self.left.x)).clamp(0.0, 1.0);
        self.left.y + (self.right.y - self.left.y) * share
    }

    fn order(&self, other: &Self) -> Ordering {
        let key = |it: &Self| [it.left.x, it.left.y, it.right.x, it.right.y];
        key(self)
            .partial_cmp(&key(other))
            .unwrap_or(Ordering::Equal)
    }
}

impl Region {
    /// The union of the areas that the segments go round. Gaps and strips thinner than `tolerance` vanish.
    pub fn new(segments: impl IntoIterator<Item = Segment>, tolerance: f64) -> Self {
        let boundaries = boundaries(segments);
        let mut stops: Vec<f64> = boundaries
            .iter()
            .flat_map(|it| [it.left.x, it.right.x])
            .collect();
        stops.sort_unstable_by(f64::total_cmp);
        stops.dedup_by(|next, kept| *next - *kept <= tolerance);
        let (mut region, mut active, mut ahead) =
            (Self::default(), Vec::new(), boundaries.iter().peekable());
        for strip in stops.windows(2) {
            let inside = strip[0] + tolerance;
            active.extend(std::iter::from_fn(|| {
                ahead.next_if(|it| it.left.x <= inside).copied()
            }));
            active.retain(|it: &Boundary| it.right.x > inside);
            let mut from = strip[0];
            while from < strip[1] {
                let to = sort_until_crossing(&mut active, [from, strip[1]], tolerance);
                let count = region.0.len();
                region.add_strip(&active, [from, to], tolerance);
                region.merge_strips(count, NOISE * tolerance);
                from = to;
            }
        }
        debug_assert!(
            region.0.is_sorted_by(|a, b| a.x == b.x || a.x[1] <= b.x[0]),
            "strips overlap"
        );
        region
    }

    fn add_strip(&mut self, sorted: &[Boundary], x: [f64; 2], tolerance: f64) {
        let is_clear =
            |low: [f64; 2], high: [f64; 2]| (high[0] - low[0]).max(high[1] - low[1]) > tolerance;
        let (mut winding, mut low) = (0, [0.0; 2]);
        for boundary in sorted {
            let (heights, was_inside) = (x.map(|x| boundary.height_at(x)), winding > 0);
            winding += boundary.winding;
            match (was_inside, winding > 0, self.0.last_mut()) {
                (false, true, _) => low = heights,
                (true, false, Some(last)) if last.x == x && !is_clear(last.high, low) => {
                    last.high = heights
                }
                (true, false, _) if is_clear(low, heights) => self.0.push(Trapezoid {
                    x,
                    low,
                    high: heights,
                }),
                _ => {}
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
        let merged = |a: &Trapezoid, b: &Trapezoid| Trapezoid {
            x: [a.x[0], b.x[1]],
            low: [a.low[0], b.low[1]],
            high: [a.high[0], b.high[1]],
        };
        let goes_on = |(a, b): (&Trapezoid, &Trapezoid)| {
            let [low, high] = merged(a, b).heights_at(a.x[1]);
            let errors = [
                a.low[1] - low,
                b.low[0] - low,
                a.high[1] - high,
                b.high[0] - high,
            ];
            a.x[1] == b.x[0] && errors.iter().all(|error| error.abs() <= noise)
        };
        if before.len() == strip.len() && before.iter().zip(&*strip).all(goes_on) {
            before
                .iter_mut()
                .zip(&*strip)
                .for_each(|(a, b)| *a = merged(a, b));
            self.0.truncate(first);
        }
    }

    pub fn trapezoids(&self) -> &[Trapezoid] {
        &self.0
    }

    /// None is empty.
    pub fn strips(&self) -> impl Iterator<Item = &[Trapezoid]> + Clone {
        self.0.chunk_by(|a, b| a.x == b.x)
    }

    pub fn area(&self) -> f64 {
        self.0
            .iter()
            .map(Trapezoid::area)
            .fold(0.0, |sum, area| sum + area)
    }

    /// The length along x over which there is any area.
    pub fn length(&self) -> f64 {
        self.strips().map(|strip| strip[0].width()).sum()
    }

    /// The least and the greatest corner of the box around it.
    pub fn bounds(&self) -> Option<[Vec2; 2]> {
        let corners = |it: &Trapezoid| {
            [
                Vec2::new(it.x[0], it.low[0].min(it.low[1])),
                Vec2::new(it.x[1], it.high[0].max(it.high[1])),
            ]
        };
        self.0
            .iter()
            .map(corners)
            .reduce(|[min, max], [low, high]| [min.inf(&low), max.sup(&high)])
    }

    /// The strip at `x`, else the next one, else the last. It is empty only if the region is.
    pub fn strip_near(&self, x: f64) -> &[Trapezoid] {
        let Some(last) = self.0.last() else {
            return &[];
        };
        let rest = &self.0[self.0.partition_point(|it| it.x[1] < x.min(last.x[1]))..];
        rest.chunk_by(|a, b| a.x == b.x).next().unwrap_or_default()
    }

    pub fn contains(&self, point: Vec2) -> bool {
        self.strip_near(point.x).iter().any(|it| {
            let [low, high] = it.heights_at(point.x);
            (it.x[0]..=it.x[1]).contains(&point.x) && (low..=high).contains(&point.y)
        })
    }

    /// The area within a box. It is only near where a sloping edge leaves the box.
    pub fn area_within(&self, [min, max]: [Vec2; 2]) -> f64 {
        let near = self.0[self.0.partition_point(|it| it.x[1] <= min.x)..]
            .iter()
            .take_while(|it| it.x[0] < max.x);
        let shared = |it: &Trapezoid| {
            let x = [it.x[0].max(min.x), it.x[1].min(max.x)];
            let [left, right] = x.map(|x| it.heights_at(x).map(|y| y.clamp(min.y, max.y)));
            Trapezoid {
                x,
                low: [left[0], right[0]],
                high: [left[1], right[1]],
            }
            .area()
        };
        near.map(shared).sum()
    }

    /// The union with some more trapezoids.
    pub fn with<'a>(&'a self, more: impl Iterator<Item = &'a Trapezoid>, tolerance: f64) -> Self {
        Self::new(
            self.0.iter().chain(more).flat_map(Trapezoid::segments),
            tolerance,
        )
    }
}

/// From left to right. Opposite twins cancel, or the diagonals of a long face would crowd every strip.
fn boundaries(segments: impl IntoIterator<Item = Segment>) -> Vec<Boundary> {
    let boundary = |[from, to]: Segment| match from.x < to.x {
        true => Boundary {
            left: from,
            right: to,
            winding: 1,
        },
        false => Boundary {
            left: to,
            right: from,
            winding: -1,
        },
    };
    let mut all: Vec<Boundary> = segments
        .into_iter()
        .filter(|[from, to]| from.x != to.x)
        .map(boundary)
        .collect();
    all.sort_unstable_by(Boundary::order);
    all.dedup_by(|next, kept| {
        let is_twin = next.order(kept).is_eq();
        kept.winding += if is_twin { next.winding } else { 0 };
        is_twin
    });
    all.retain(|it| it.winding != 0);
    all
}

/// Sorts the boundaries from the bottom up, and gives the x up to which they keep that order.
fn sort_until_crossing(active: &mut [Boundary], [from, mut to]: [f64; 2], tolerance: f64) -> f64 {
    loop {
        let middle = (from + to) / 2.0;
        active.sort_by(|a, b| a.height_at(middle).total_cmp(&b.height_at(middle)));
        let crossing = |pair: &[Boundary]| {
            let [before, after] = [from, to].map(|x| pair[1].height_at(x) - pair[0].height_at(x));
            let x = from + (to - from) * before / (before - after);
            (before.min(after) < -tolerance && x > from + tolerance && x < to - tolerance)
                .then_some(x)
        };
        match active
            .windows(2)
            .filter_map(crossing)
            .min_by(f64::total_cmp)
        {
            Some(x) => to = x,
            None => return to,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring(points: &[[f64; 2]]) -> Vec<Segment> {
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
        let union = Region::new([square, diamond].concat(), 1e-5);
        assert!((union.area() - 5.0).abs() < 1e-12 && (union.length() - 3.0).abs() < 1e-12);
        assert!(union.contains(Vec2::new(1.2, 0.1)) && !union.contains(Vec2::new(1.2, 0.5)));
    }

    #[test]
    fn a_sliver_between_two_areas_closes() {
        let lower = ring(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
        let upper = ring(&[[1e-7, 1.000001], [1.0, 1.000001], [1.0, 2.0], [1e-7, 2.0]]);
        let union = Region::new([lower, upper].concat(), 1e-5);
        assert_eq!(
            union.trapezoids(),
            [Trapezoid::rectangle(Vec2::zeros(), Vec2::new(1.0, 2.0))]
        );
    }
}
