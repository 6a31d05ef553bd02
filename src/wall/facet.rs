//! Splits the faces of a surface into pieces that are flat and convex.

use std::f64::consts::PI;

use smallvec::SmallVec;

use crate::geometry::{Vec3, ring, unit};
use crate::solid::Triangulator;

/// A face that strays further from its plane, in metres, is split into triangles so that its neighbours meet it.
const FLAT: f64 = 1e-6;

/// Halfway between the one full turn of a convex ring and the two of the simplest star.
const MOST_CONVEX_TURN: f64 = 3.0 * PI;

/// A flat and convex piece of a face.
#[derive(Debug)]
pub(crate) struct Facet {
    pub face: usize,
    /// How far that face strays from a plane.
    pub warp: f64,
    pub(super) corners: SmallVec<[u32; 4]>,
}

/// Adds the facets of the face with this number, or says why it is refused. A face of no area has none.
pub(super) fn add_facets(
    points: &[[f64; 3]],
    face: usize,
    ring: &[u32],
    facets: &mut Vec<Facet>,
) -> Result<(), String> {
    check_ring(ring, points.len())?;

    // Corners are measured from the first, which keeps their digits far from the origin.
    let origin = Vec3::from(points[ring[0] as usize]);
    let place = |at: u32| Vec3::from(points[at as usize]) - origin;
    let ring = without_repeats(ring, place);
    let corners: SmallVec<[Vec3; 4]> = ring.iter().map(|&at| place(at)).collect();

    let Some(normal) = normal_of(&corners) else {
        return Ok(());
    };
    let strays = corners.iter().map(|corner| corner.dot(&normal).abs());
    let warp = strays.fold(0.0, f64::max);
    if warp <= FLAT && is_convex(&corners, &normal) {
        facets.push(Facet {
            face,
            warp,
            corners: ring,
        });
        return Ok(());
    }

    let triangles = triangulate(&corners, &normal).ok_or("the face crosses itself")?;
    let facet = |triangle: [u32; 3]| Facet {
        face,
        warp,
        corners: triangle.map(|at| ring[at as usize])[..].into(),
    };
    facets.extend(triangles.into_iter().map(facet));
    Ok(())
}

fn check_ring(ring: &[u32], point_count: usize) -> Result<(), String> {
    if let Some(stray) = ring.iter().find(|&&at| at as usize >= point_count) {
        return Err(format!(
            "the face names point {stray}, and there are {point_count}, counted from 0"
        ));
    }
    if ring.len() < 3 {
        return Err(format!(
            "a face needs three corners, and this has {}",
            ring.len()
        ));
    }
    Ok(())
}

/// The ring without each corner that lies on the one before it, and without a last one on the first.
/// `place` gives a corner's position from the first.
fn without_repeats(ring: &[u32], place: impl Fn(u32) -> Vec3) -> SmallVec<[u32; 4]> {
    let mut ring = SmallVec::<[u32; 4]>::from_slice(ring);
    ring.dedup_by(|a, b| place(*a) == place(*b));
    if ring.len() > 1 && place(ring[ring.len() - 1]) == Vec3::zeros() {
        ring.pop();
    }
    ring
}

/// `None` if the corners, the first of which is at zero, lie on one line.
///
/// The halves of a face that crosses itself may cancel, so its area need not show its plane. The widest triangle of
/// the fan from the first corner does.
///
/// ```text
/// │╲   ╱│
/// │+ ╳ −│
/// │╱   ╲│
/// ```
fn normal_of(corners: &[Vec3]) -> Option<Vec3> {
    let fan = corners.windows(2).map(|pair| pair[0].cross(&pair[1]));
    let widest = fan.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))?;
    if widest.norm() <= FLAT * FLAT {
        return None;
    }

    let area = ring::area_vector(corners.iter().copied());
    Some(unit(area).unwrap_or(widest.normalize()))
}

fn is_convex(corners: &[Vec3], normal: &Vec3) -> bool {
    let count = corners.len();
    if count == 3 {
        return true;
    }

    let side = |index: usize| corners[(index + 1) % count] - corners[index % count];
    let turn = |index: usize| side(index).cross(&side(index + 1)).dot(normal);
    let turns_one_way = (0..count).all(|index| turn(index) >= 0.0);

    // A star turns one way too, but more than once. It takes five corners.
    let angle = |index: usize| turn(index).atan2(side(index).dot(&side(index + 1)));
    turns_one_way && (count == 4 || (0..count).map(angle).sum::<f64>() < MOST_CONVEX_TURN)
}

/// `None` if the ring crosses itself.
fn triangulate(corners: &[Vec3], normal: &Vec3) -> Option<Vec<[u32; 3]>> {
    let count = corners.len() as u32;
    let sides: Vec<_> = (0..count).map(|at| [at, (at + 1) % count]).collect();
    let mut triangles = Vec::new();
    let is_simple = Triangulator::default().run(corners, normal, &sides, FLAT, &mut triangles);

    // A sliver no wider than about `FLAT` may face either way.
    let is_upside_down = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|at| corners[at as usize]);
        (b - a).cross(&(c - a)).dot(normal) < -FLAT * ((b - a).norm() + (c - a).norm())
    };
    (is_simple && !triangles.iter().any(is_upside_down)).then_some(triangles)
}
