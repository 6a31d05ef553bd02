//! Parts a polygon into convex ones between its own corners, as Hertel and Mehlhorn do: it is triangulated, and
//! triangles are joined wherever the result stays convex.

use smallvec::SmallVec;

use super::Label;
use super::loops::{Triangles, Vertex, Vertices, triangulate};
use crate::geometry::ring::{Ring, RingPoint};
use crate::geometry::tolerance::NECK;

/// Each triangle is tried on all earlier parts, so a polygon with more corners than this is declined.
const MOST_CORNERS: usize = 64;

/// The numbers of some corners, anticlockwise.
type Part = SmallVec<[u32; 8]>;

/// Of a simple, level ring that runs anticlockwise. It declines if a part would be about as thin as the tolerance.
pub(crate) fn convex_parts(ring: &[RingPoint<Label>], tolerance: f64) -> Option<Vec<Ring<Label>>> {
    (ring.len() <= MOST_CORNERS).then_some(())?;
    let count = ring.len() as u32;
    let vertex = |(corner, number): (&RingPoint<Label>, u32)| Vertex {
        at: [corner.point.x, corner.point.y],
        next: (number + 1) % count,
        previous: (number + count - 1) % count,
    };
    let vertices: Vertices = ring.iter().zip(0..).map(vertex).collect();
    let mut triangles = Triangles::new();
    triangulate(&vertices, tolerance, NECK * tolerance, &mut triangles)?;

    let turns_left = |corners: [u32; 3]| {
        let [before, here, after] = corners.map(|it| ring[it as usize].point.xy());
        (here - before).perp(&(after - here)) > NECK * tolerance * (after - before).abs().sum()
    };
    let mut parts = SmallVec::<[Part; 8]>::new();
    for triangle in triangles {
        if !parts
            .iter_mut()
            .rev()
            .any(|part| take_in(part, triangle, turns_left))
        {
            parts.push(Part::from_slice(&triangle));
        }
    }

    let as_ring = |part: &Part| part.iter().map(|&it| ring[it as usize]).collect();
    Some(parts.iter().map(as_ring).collect())
}

/// Adds a triangle to a part if the two share a side and make a convex polygon, and tells whether it did.
///
/// ```text
///   before ── from ───── to ── after      the part lies above
///                ╲      ╱
///                  tip
/// ```
fn take_in(part: &mut Part, [a, b, c]: [u32; 3], turns_left: impl Fn([u32; 3]) -> bool) -> bool {
    let count = part.len();
    for place in 0..count {
        let corner = |step: usize| part[(place + step) % count];
        let [from, to] = [corner(0), corner(1)];

        let mut turns = [[a, b, c], [b, c, a], [c, a, b]].into_iter();
        if let Some([_, _, tip]) = turns.find(|it| it[0] == to && it[1] == from) {
            let stays_convex =
                turns_left([corner(count - 1), from, tip]) && turns_left([tip, to, corner(2)]);
            if stays_convex {
                part.insert(place + 1, tip);
            }
            return stays_convex;
        }
    }
    false
}

#[test]
fn the_parts_of_a_star_are_convex_and_fill_it() {
    use crate::geometry::{Vec3, ring};

    let area = |ring: &Ring<Label>| ring::area_vector(ring.iter().map(|it| it.point)).z;
    for seed in 0..200 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let count = rng.u8(4..20);
        let corner = |number: u8| {
            let (sin, cos) =
                (std::f64::consts::TAU * f64::from(number) / f64::from(count)).sin_cos();
            RingPoint {
                point: Vec3::new(cos, sin, 0.0) * (0.3 + rng.f64()),
                side: Label::default(),
            }
        };
        let star: Ring<Label> = (0..count).map(corner).collect();

        let parts = convex_parts(&star, 1e-9).unwrap();
        assert!(
            parts.iter().all(|part| ring::is_convex(part, &Vec3::z())),
            "seed {seed}"
        );
        assert!(
            (parts.iter().map(area).sum::<f64>() - area(&star)).abs() < 1e-12,
            "seed {seed}"
        );
    }
}
