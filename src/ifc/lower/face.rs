//! Tells the outlines of a flat face from its holes. Some exporters put several outlines in one face.

use super::POINT_WORK;
use crate::geometry::Vec3;
use crate::geometry::ring::area_vector;
use crate::ifc::step::{Entity, Parsed};
use crate::solid::{FaceSet, Polygon};

/// Adds one polygon for each ring that lies in no other, with the rings that lie in it.
pub(super) fn add_flat_face(
    face: Entity,
    mut rings: Vec<Vec<u32>>,
    set: &mut FaceSet,
) -> Parsed<()> {
    let FaceSet { points, faces } = set;
    if rings.len() < 2 {
        faces.extend((!rings.is_empty()).then_some(Polygon {
            rings,
            curved: false,
        }));
        return Ok(());
    }

    let area = |ring: &[u32]| area_vector(ring.iter().map(|&index| points[index as usize]));
    // Largest first, so that an outline comes before its holes.
    // The bits of a number that is not negative sort as it does.
    rings.sort_by_cached_key(|ring| std::cmp::Reverse(area(ring).norm().to_bits()));
    let first = faces.len();
    let across = area(&rings[0]).iamax();

    for ring in rings {
        let corners = ring.iter().map(|&index| points[index as usize]);
        // A hole may touch its outline with every corner.
        let probes = corners
            .clone()
            .chain([corners.sum::<Vec3>() / ring.len() as f64]);

        let mut work = POINT_WORK;
        let around = faces[first..].iter().position(|polygon| {
            probes
                .clone()
                .inspect(|_| work += polygon.rings[0].len())
                .any(|at| encloses(points, &polygon.rings[0], across, at))
        });
        face.spend(work)?;

        match around {
            Some(index) => faces[first + index].rings.push(ring),
            None => faces.push(Polygon {
                rings: vec![ring],
                curved: false,
            }),
        }
    }
    Ok(())
}

/// Whether a ring goes round a point, seen along the axis `across`, by the even-odd rule.
fn encloses(points: &[Vec3], ring: &[u32], across: usize, point: Vec3) -> bool {
    let [u, v] = [1, 2].map(|step| (across + step) % 3);
    let crosses = |(&from, &to): (&u32, &u32)| {
        let [a, b] = [from, to].map(|index| points[index as usize] - point);
        (a[v] > 0.0) != (b[v] > 0.0) && (a[u] * b[v] > a[v] * b[u]) == (b[v] > 0.0)
    };
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    sides.filter(|&side| crosses(side)).count() % 2 == 1
}
