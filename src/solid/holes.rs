//! Spans the holes in a surface that a flat face cannot close, as a film of soap would.

use crate::geometry::Vec3;
use crate::geometry::ring::area_vector;
use crate::geometry::tolerance::CRUMB;

/// The most corners of a hole that is spanned. The work grows with their cube.
pub(super) const MOST_CORNERS: usize = 256;

/// The least film over the corners from one place in a ring to a later one, and the chord between the two.
#[derive(Clone, Copy, Default)]
struct Film {
    twice_area: f64,
    /// The third corner of the triangle on the chord.
    apex: usize,
}

/// The triangles of least area that span a ring, as places in it, after Barequet and Sharir.
///
/// For a door without reveals these are the jambs and the head, and not a cap on each face of the wall.
pub(super) fn least_film(ring: &[Vec3], tolerance: f64) -> Option<Vec<[usize; 3]>> {
    let count = ring.len();
    let chord = |from: usize, to: usize| from * count + to;

    // Dynamic programming: a film is one triangle, and the films on two shorter chords.
    let mut best = vec![Film::default(); count * count];
    for reach in 2..count {
        for (from, to) in (0..).zip(reach..count) {
            let with_apex = |apex: usize| {
                let rest = best[chord(from, apex)].twice_area + best[chord(apex, to)].twice_area;
                let triangle = [ring[from], ring[apex], ring[to]];
                Film {
                    twice_area: rest + cost(triangle, tolerance),
                    apex,
                }
            };
            let films = (from + 1..to).map(with_apex);
            best[chord(from, to)] = films.min_by(|a, b| a.twice_area.total_cmp(&b.twice_area))?;
        }
    }

    // The triangles are read back from the side that closes the ring.
    let mut triangles = Vec::new();
    let mut chords = vec![(0, count - 1)];
    while let Some((from, to)) = chords.pop() {
        if to > from + 1 {
            let Film { twice_area, apex } = best[chord(from, to)];
            if !twice_area.is_finite() {
                return None;
            }
            triangles.push([from, apex, to]);
            chords.extend([(from, apex), (apex, to)]);
        }
    }
    Some(triangles)
}

/// Twice a triangle's area. Three corners in line have no plane, and so no film may use them.
fn cost([a, b, c]: [Vec3; 3], tolerance: f64) -> f64 {
    let twice = (b - a).cross(&(c - a)).norm();
    if twice > tolerance * (b - a).norm().max((c - a).norm()) {
        twice
    } else {
        f64::INFINITY
    }
}

/// Whether two flat rings are the mouths of one passage, such as a window without reveals: each is the other moved
/// square to its plane, and the tube between them has less area than a cap on each.
/// Gives the place in `far` that is opposite the start of `near`. The two run opposite ways.
pub(super) fn passage(near: &[Vec3], far: &[Vec3], tolerance: f64) -> Option<usize> {
    let count = near.len();
    if far.len() != count {
        return None;
    }

    // Twice the area of one cap is that of both.
    let caps = area_vector(near.iter().copied());
    let normal = caps.try_normalize(0.0)?;
    let depth = normal.dot(&(far[0] - near[0]));
    let girth: f64 = near
        .iter()
        .zip(near.iter().cycle().skip(1))
        .map(|(from, to)| (to - from).norm())
        .sum();

    // A cap faces out of the solid, so the far mouth lies behind it.
    if depth >= -tolerance || -depth * girth >= caps.norm() {
        return None;
    }

    let is_opposite = |here: usize, there: usize| {
        (near[here] + normal * depth - far[there]).norm() <= CRUMB * tolerance
    };
    let start = (0..count).find(|&there| is_opposite(0, there))?;
    (1..count)
        .all(|here| is_opposite(here, (start + count - here) % count))
        .then_some(start)
}
