//! The convex hull of points in a plane.

use super::Vec2;

/// The corners of the hull, anticlockwise, by Andrew's monotone chain.
pub(crate) fn convex_hull(mut points: Vec<Vec2>) -> Vec<Vec2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));

    let mut hull: Vec<Vec2> = Vec::new();
    for _ in ["lower chain", "upper chain"] {
        let start = hull.len();
        for point in &points {
            // A corner at which the chain does not turn left lies inside the hull.
            while let [.., a, b] = hull[start..]
                && (b - a).perp(&(point - a)) <= 0.0
            {
                hull.pop();
            }
            hull.push(*point);
        }

        // The other chain starts where this one ends, and runs back.
        hull.pop();
        points.reverse();
    }
    hull
}
