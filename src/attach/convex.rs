//! Convex polygons in plan.

use smallvec::SmallVec;

use crate::geometry::interval::{range_of, union, widened};
use crate::geometry::{Linear, Vec2, left_of};

/// A length under this, in metres, is rounding.
const ROUNDING: f64 = 1e-8;

/// The corners of a convex polygon, anticlockwise.
pub(super) type Convex = SmallVec<[Vec2; 6]>;

/// The convex parts of a plan. A straight wall has one.
pub(super) type Parts = SmallVec<[Convex; 1]>;

/// Each side of a polygon, from one corner to the next.
#[inline]
fn edges(polygon: &[Vec2]) -> impl Iterator<Item = [Vec2; 2]> {
    (0..polygon.len()).map(|index| {
        [
            polygon[index],
            *polygon.get(index + 1).unwrap_or(&polygon[0]),
        ]
    })
}

/// For each side, the distance outside it. A side too short to have a direction is passed over.
#[inline]
pub(super) fn sides(polygon: &[Vec2]) -> impl Iterator<Item = Linear> {
    edges(polygon).filter_map(|[from, to]| {
        let back = from - to;
        let length = (back.x * back.x + back.y * back.y).sqrt();
        (length > ROUNDING).then(|| Linear::through(from, 0.0, left_of(back) / length))
    })
}

/// The part of a polygon where `line` is not positive: one step of the clipping of Sutherland and Hodgman.
#[inline]
pub(super) fn behind(polygon: &[Vec2], line: &Linear) -> Convex {
    let mut kept = Convex::new();
    let Some(first) = polygon.first() else {
        return kept;
    };

    let mut here = line.at(first);
    for (index, from) in polygon.iter().enumerate() {
        let to = polygon.get(index + 1).unwrap_or(first);
        let there = line.at(to);
        if here <= 0.0 {
            kept.push(*from);
        }
        if here * there < 0.0 {
            kept.push(from + (to - from) * (here / (here - there)));
        }
        here = there;
    }
    kept
}

/// The part of a polygon where none of `lines` is positive.
pub(super) fn behind_all(polygon: Convex, lines: impl Iterator<Item = Linear>) -> Convex {
    lines.fold(polygon, |part, line| behind(&part, &line))
}

#[inline]
pub(super) fn area(polygon: &[Vec2]) -> f64 {
    let fan = polygon.windows(2).skip(1);
    let twice = fan.map(|pair| (pair[0] - polygon[0]).perp(&(pair[1] - polygon[0])));
    twice.sum::<f64>() / 2.0
}

/// Between half and the whole of the polygon's least width.
pub(super) fn width(polygon: &[Vec2]) -> f64 {
    let perimeter: f64 = edges(polygon).map(|[from, to]| (to - from).norm()).sum();
    2.0 * area(polygon) / perimeter.max(f64::MIN_POSITIVE)
}

/// Whether its [`width`] is more than `least`.
#[inline]
pub(super) fn is_wider_than(polygon: &[Vec2], least: f64) -> bool {
    // The perimeter is no longer than that of the box around it, which settles most cases without a root.
    let [[x0, x1], [y0, y1]] = extents(polygon.iter());
    polygon.len() >= 3 && (area(polygon) > least * (x1 - x0 + y1 - y0) || width(polygon) > least)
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
        let corner = polygon[index];
        let before = polygon[index.checked_sub(1).unwrap_or(polygon.len() - 1)];
        let after = *polygon.get(index + 1).unwrap_or(&polygon[0]);
        if (corner - before).perp(&(after - before)) <= ROUNDING * (after - before).norm() {
            polygon.remove(index);
        } else {
            index += 1;
        }
    }
    polygon
}

/// The rectangle that holds the points with `margin` to spare.
pub(super) fn rectangle_around<'a>(points: impl Iterator<Item = &'a Vec2>, margin: f64) -> Convex {
    let [along, across] = extents(points);
    let [x0, x1] = widened(along, margin);
    let [y0, y1] = widened(across, margin);
    Convex::from_slice(&[
        Vec2::new(x0, y0),
        Vec2::new(x1, y0),
        Vec2::new(x1, y1),
        Vec2::new(x0, y1),
    ])
}

/// The ranges of x and of y.
#[inline]
pub(super) fn extents<'a>(points: impl Iterator<Item = &'a Vec2>) -> [[f64; 2]; 2] {
    points.fold([range_of([]); 2], |[x, y], point| {
        [union([point.x; 2], x), union([point.y; 2], y)]
    })
}
