//! Removes vertices from a mesh that lie within a face or along an edge.
//!
//! A side of a pinch that has been given its own vertex may not need it.

use std::collections::HashSet;

use super::edge_use::sides_of;
use super::sweep::Triangulator;
use super::weld::along_segment;
use super::{Mesh, NONE};
use crate::geometry::Vec3;

/// A vertex within a face has one face about it, and one along an edge has two. With more it is a true corner.
const MOST_FACES: usize = 2;

/// Removes those of `candidates` that are needless. `faces` says which flat face each triangle is part of, and gets
/// `NONE` for those that go. Tells whether some edge may be left with more than two triangles.
pub(super) fn remove_needless(
    points: &[Vec3],
    mesh: &mut Mesh,
    faces: &mut [u32],
    candidates: &[u32],
    tolerance: f64,
) -> bool {
    let mut usage = Usage {
        stars: vec![Vec::new(); points.len()],
        sides: HashSet::new(),
    };
    for (index, &triangle) in mesh.triangles.iter().enumerate() {
        if faces[index] != NONE {
            usage.add(index, triangle);
        }
    }

    let mut triangulator = Triangulator::default();
    let mut is_crowded = false;
    for &vertex in candidates {
        // The triangles that are still about the vertex, face by face.
        let mut star = std::mem::take(&mut usage.stars[vertex as usize]);
        star.retain(|&index| faces[index] != NONE && mesh.triangles[index].contains(&vertex));
        star.sort_unstable_by_key(|&index| (faces[index], index));
        star.dedup();
        let groups: Vec<&[usize]> = star.chunk_by(|&a, &b| faces[a] == faces[b]).collect();

        // Each face must be able to do without it.
        let refill =
            |group: &&[usize]| refill(points, mesh, group, vertex, &mut triangulator, tolerance);
        let fills: Option<Vec<_>> = match groups.len() {
            ..=MOST_FACES => groups.iter().map(refill).collect(),
            _ => None,
        };
        let Some(fills) = fills else {
            usage.stars[vertex as usize] = star;
            continue;
        };

        // A new diagonal may run between two vertices that an edge joins elsewhere.
        let rim = rim_of(mesh, &star, vertex);
        let is_taken = |side: [u32; 2]| !rim.contains(&side) && usage.sides.contains(&side);
        is_crowded |= fills
            .iter()
            .flatten()
            .copied()
            .flat_map(sides_of)
            .any(is_taken);

        // The new triangles are fewer, and take the first places of the old.
        for (group, fill) in groups.iter().zip(fills) {
            for &index in &group[fill.len()..] {
                faces[index] = NONE;
            }
            for (&index, triangle) in group.iter().zip(fill) {
                mesh.triangles.to_mut()[index] = triangle;
                usage.add(index, triangle);
            }
        }
    }
    is_crowded
}

/// The vertices and sides that triangles use. Nothing is forgotten when a triangle goes.
struct Usage {
    /// By vertex: the triangles about it.
    stars: Vec<Vec<usize>>,
    sides: HashSet<[u32; 2]>,
}

impl Usage {
    fn add(&mut self, index: usize, triangle: [u32; 3]) {
        for vertex in triangle {
            self.stars[vertex as usize].push(index);
        }
        self.sides.extend(sides_of(triangle));
    }
}

/// The side of each of these triangles that lies opposite `vertex`.
fn rim_of(mesh: &Mesh, triangles: &[usize], vertex: u32) -> Vec<[u32; 2]> {
    let opposite_side = |&index: &usize| match mesh.triangles[index] {
        [a, b, c] if a == vertex => [b, c],
        [a, b, c] if b == vertex => [c, a],
        [a, b, _] => [a, b],
    };
    triangles.iter().map(opposite_side).collect()
}

/// Triangles for the area of `group`, the triangles of one face about `vertex`, that do without that vertex.
///
/// ```text
///       ●───────●                ●───────●
///      ╱ ╲     ╱ ╲              ╱     _.' ╲
///     ╱   ╲   ╱   ╲     ─►     ╱  _.-'     ╲
///   last ─ vertex ─ first    last ──────── first
/// ```
fn refill(
    points: &[Vec3],
    mesh: &Mesh,
    group: &[usize],
    vertex: u32,
    triangulator: &mut Triangulator,
    tolerance: f64,
) -> Option<Vec<[u32; 3]>> {
    let mut rim = rim_of(mesh, group, vertex);
    let spoke = |end: u32| points[end as usize] - points[vertex as usize];
    let normal: Vec3 = rim
        .iter()
        .map(|&[from, to]| spoke(from).cross(&spoke(to)))
        .sum();

    // The starts at which no side ends, or the ends at which none starts.
    let loose = |end: usize| -> Vec<u32> {
        let is_continued = |corner: u32| rim.iter().any(|side| side[1 - end] == corner);
        rim.iter()
            .map(|side| side[end])
            .filter(|&corner| !is_continued(corner))
            .collect()
    };
    match (&loose(0)[..], &loose(1)[..]) {
        // The vertex lies within the face.
        ([], []) => {}
        // It lies on the face's outline, which must run straight through it.
        (&[first], &[last]) => {
            along_segment(&-spoke(first), &(spoke(last) - spoke(first)), tolerance)?;
            rim.push([last, first]);
        }
        _ => return None,
    }

    let mut fill = Vec::new();
    let sound = triangulator.run(points, &normal, &rim, tolerance, &mut fill)
        && !triangulator.has_struggled();
    (sound && !fill.is_empty() && fill.len() < group.len()).then_some(fill)
}
