//! Convex polygons in plan, and linear functions over them.

use smallvec::SmallVec;

use crate::geometry::{Vec2, left_of, ring};

/// A length under this, in metres, is rounding.
const ROUNDING: f64 = 1e-8;

/// The corners of a convex polygon, anticlockwise.
pub(super) type Convex = SmallVec<[Vec2; 6]>;

/// The height of a plane over a point, or the point's distance from a line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Linear {
    pub gradient: Vec2,
    pub constant: f64,
}

impl Linear {
    pub fn level(constant: f64) -> Self {
        Self {
            gradient: Vec2::zeros(),
            constant,
        }
    }

    pub fn through(point: Vec2, value: f64, gradient: Vec2) -> Self {
        Self {
            gradient,
            constant: value - gradient.dot(&point),
        }
    }

    pub fn at(&self, point: &Vec2) -> f64 {
        self.gradient.dot(point) + self.constant
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self {
            gradient: self.gradient - other.gradient,
            constant: self.constant - other.constant,
        }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            gradient: self.gradient * factor,
            constant: self.constant * factor,
        }
    }

    /// The least and the greatest value.
    pub fn range<'a>(&self, points: impl IntoIterator<Item = &'a Vec2>) -> [f64; 2] {
        let values = points.into_iter().map(|point| self.at(point));
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
            [low.min(value), high.max(value)]
        })
    }

    /// Whether the two differ by no more than `slack` at any of these points.
    pub fn agrees<'a>(
        &self,
        other: &Self,
        points: impl IntoIterator<Item = &'a Vec2>,
        slack: f64,
    ) -> bool {
        points
            .into_iter()
            .all(|point| (self.at(point) - other.at(point)).abs() <= slack)
    }
}

/// For each side, the distance outside it. A side too short to have a direction is passed over.
pub(super) fn sides(polygon: &[Vec2]) -> impl Iterator<Item = Linear> {
    ring::edges(polygon).filter_map(|[from, to]| {
        let outward = left_of((from - to).try_normalize(ROUNDING)?);
        Some(Linear::through(from, 0.0, outward))
    })
}

/// The part of a polygon where `line` is not positive: one step of the clipping of Sutherland and Hodgman.
pub(super) fn behind(polygon: &[Vec2], line: &Linear) -> Convex {
    let mut kept = Convex::new();
    for [from, to] in ring::edges(polygon) {
        let here = line.at(&from);
        let there = line.at(&to);
        if here <= 0.0 {
            kept.push(from);
        }
        if here * there < 0.0 {
            kept.push(from.lerp(&to, here / (here - there)));
        }
    }
    kept
}

/// The part of a polygon where none of `lines` is positive.
pub(super) fn behind_all(polygon: Convex, lines: impl Iterator<Item = Linear>) -> Convex {
    lines.fold(polygon, |part, line| behind(&part, &line))
}

/// Between half and the whole of the polygon's least width.
pub(super) fn width(polygon: &[Vec2]) -> f64 {
    let fan = ring::edges(polygon).map(|[from, to]| (from - polygon[0]).perp(&(to - polygon[0])));
    let twice_area: f64 = fan.sum();
    let perimeter: f64 = ring::edges(polygon)
        .map(|[from, to]| (to - from).norm())
        .sum();
    twice_area / perimeter.max(f64::MIN_POSITIVE)
}

/// The convex hull.
pub(super) fn hull(points: impl IntoIterator<Item = Vec2>) -> Convex {
    let corners = crate::geometry::convex_hull(points.into_iter().collect());
    straightened(corners.into_iter().collect())
}

/// The polygon without the corners that rounding alone sets off its sides.
pub(super) fn straightened(mut polygon: Convex) -> Convex {
    let mut index = 0;
    while index < polygon.len() && polygon.len() > 3 {
        let [before, corner, after] =
            [polygon.len() - 1, 0, 1].map(|step| polygon[(index + step) % polygon.len()]);
        if (corner - before).perp(&(after - before)) <= ROUNDING * (after - before).norm() {
            polygon.remove(index);
        } else {
            index += 1;
        }
    }
    polygon
}

/// The rectangle that holds the points with `margin` to spare.
pub(super) fn rectangle_around<'a>(
    points: impl Iterator<Item = &'a Vec2> + Clone,
    margin: f64,
) -> Convex {
    let [[x0, x1], [y0, y1]] = extents(points).map(|[low, high]| [low - margin, high + margin]);
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
        .into_iter()
        .map(Vec2::from)
        .collect()
}

/// The ranges of x and of y.
pub(super) fn extents<'a>(points: impl Iterator<Item = &'a Vec2> + Clone) -> [[f64; 2]; 2] {
    let coordinate = |gradient: Vec2| Linear {
        gradient,
        constant: 0.0,
    };
    [Vec2::x(), Vec2::y()].map(|axis| coordinate(axis).range(points.clone()))
}
