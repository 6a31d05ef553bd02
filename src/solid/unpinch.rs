//! Where a surface touches itself, gives each side its own vertices, so that every edge has two triangles.

use std::collections::HashSet;

use super::mend::edge_use;
use super::sweep::Triangulator;
use super::weld::along_segment;
use super::{Mesh, NONE};
use crate::geometry::tolerance::LEAST_HEIGHT;
use crate::geometry::{Vec3, unit};

/// Removing a needless vertex may lay a new edge on an old one, which takes another pass.
const MOST_PASSES: usize = 3;

/// Rewrites the triangles of `mesh`, which name `points`; `faces` says which flat face each is part of.
pub(super) fn unpinch(
    points: &mut Vec<Vec3>,
    mesh: &mut Mesh,
    mut faces: Vec<u32>,
    tolerance: f64,
) {
    for pass in 1..=MOST_PASSES {
        let corners = mesh.triangles.as_flattened().to_vec();
        let mut surface = Surface {
            twins: vec![NONE; corners.len()],
            corners,
        };
        surface
            .pair_edges(points)
            .iter()
            .for_each(|copies| surface.separate(copies));
        surface.drop_films(points, &mut faces, tolerance);
        let copies = surface.copy_shared_vertices(points, &faces);
        mesh.triangles
            .to_mut()
            .as_flattened_mut()
            .copy_from_slice(&surface.corners);
        let is_last = copies.is_empty() || pass == MOST_PASSES;
        let is_crowded = !is_last && remove_needless(points, mesh, &mut faces, &copies, tolerance);
        let mut kept = faces.iter().chain(&faces).map(|&face| face != NONE);
        mesh.triangles
            .to_mut()
            .retain(|_| kept.next() == Some(true));
        mesh.tags.to_mut().retain(|_| kept.next() == Some(true));
        faces.retain(|&face| face != NONE);
        if !is_crowded {
            return;
        }
    }
}

/// Half-edge `3t + i` leaves corner `i` of triangle `t`.
struct Surface {
    corners: Vec<u32>,
    twins: Vec<u32>,
}

fn next(half: u32) -> u32 {
    if half % 3 == 2 { half - 2 } else { half + 1 }
}

impl Surface {
    fn vertex(&self, half: u32) -> u32 {
        self.corners[half as usize]
    }

    fn pair(&mut self, a: u32, b: u32) {
        (self.twins[a as usize], self.twins[b as usize]) = (b, a);
    }

    /// The half-edges that leave the same vertex on the same sheet of the surface.
    fn fan(&self, first: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(first), move |&half| {
            Some(next(self.twins[half as usize])).filter(|&h| h != first)
        })
    }

    /// Pairs all half-edges, each with its neighbour across the solid.
    /// Gives, for each edge with more than two triangles, its half-edges that run one way.
    fn pair_edges(&mut self, points: &[Vec3]) -> Vec<Vec<u32>> {
        let halves = 0..self.corners.len() as u32;
        let mut uses: Vec<_> = halves
            .map(|half| edge_use(half, [self.vertex(half), self.vertex(next(half))]))
            .collect();
        uses.sort_unstable();
        let mut crowded = Vec::new();
        for group in uses.chunk_by_mut(|a, b| a.0 == b.0) {
            if let [a, b] = group {
                self.pair(a.1, b.1);
                continue;
            }
            let (from, to) = (
                points[(group[0].0 >> 32) as usize],
                points[group[0].0 as u32 as usize],
            );
            let axis = unit(to - from).unwrap_or_else(Vec3::z);
            let x = axis.cross(&Vec3::ith(axis.iamin(), 1.0));
            let angle = |half: u32| {
                let wing = points[self.vertex(next(next(half))) as usize] - from;
                wing.dot(&axis.cross(&x)).atan2(wing.dot(&x))
            };
            group.sort_by(|a, b| angle(a.1).total_cmp(&angle(b.1)));
            // Turning about the edge, a triangle that runs back along it opens the solid and the next closes it.
            let (mut open, mut early) = (Vec::new(), Vec::new());
            for &(_, half, is_forward) in group.iter() {
                match (is_forward, open.last()) {
                    (false, _) => open.push(half),
                    (true, Some(&opener)) => {
                        self.pair(half, opener);
                        open.pop();
                    }
                    (true, None) => early.push(half),
                }
            }
            early
                .iter()
                .zip(open.iter().rev())
                .for_each(|(&closer, &opener)| self.pair(closer, opener));
            crowded.push(
                group
                    .iter()
                    .filter(|half| half.2)
                    .map(|half| half.1)
                    .collect(),
            );
        }
        crowded
    }

    /// Two copies of an edge on the same fans at both ends would still be one edge. Swapping their partners
    /// splits both fans, and joins none.
    fn separate(&mut self, copies: &[u32]) {
        let clash = |surface: &Self| {
            let mut pairs = copies
                .iter()
                .enumerate()
                .flat_map(|(i, &a)| copies[..i].iter().map(move |&b| (a, b)));
            pairs.find(|&(a, b)| {
                surface.fan(a).any(|h| h == b) && surface.fan(next(a)).any(|h| h == next(b))
            })
        };
        for _ in 0..copies.len().min(8).pow(2) {
            let Some((a, b)) = clash(self) else { return };
            let (twin_a, twin_b) = (self.twins[a as usize], self.twins[b as usize]);
            self.pair(a, twin_b);
            self.pair(b, twin_a);
        }
    }

    /// Marks as faceless the triangles of shells that are on average far thinner than the tolerance.
    fn drop_films(&self, points: &[Vec3], faces: &mut [u32], tolerance: f64) {
        let (mut seen, mut shell) = (vec![false; faces.len()], Vec::new());
        for first in 0..faces.len() {
            if std::mem::replace(&mut seen[first], true) {
                continue;
            }
            let origin = points[self.corners[3 * first] as usize];
            let (mut volume, mut area, mut visited) = (0.0, 0.0, 0);
            shell.clear();
            shell.push(first);
            while let Some(&triangle) = shell.get(visited) {
                visited += 1;
                let [a, b, c] =
                    [0, 1, 2].map(|corner| points[self.corners[3 * triangle + corner] as usize]);
                let normal = (b - a).cross(&(c - a));
                volume += normal.dot(&(a - origin)) / 6.0;
                area += normal.norm() / 2.0;
                let neighbours = self.twins[3 * triangle..][..3]
                    .iter()
                    .map(|&twin| twin as usize / 3);
                shell
                    .extend(neighbours.filter(|&other| !std::mem::replace(&mut seen[other], true)));
            }
            if volume.abs() <= area * LEAST_HEIGHT * tolerance {
                shell.iter().for_each(|&triangle| faces[triangle] = NONE);
            }
        }
    }

    /// Gives each fan a vertex of its own, and returns the vertices that had been shared.
    fn copy_shared_vertices(&mut self, points: &mut Vec<Vec3>, faces: &[u32]) -> Vec<u32> {
        let (mut claimed, mut done) = (vec![false; points.len()], vec![false; self.corners.len()]);
        let (mut corners, mut copies) = (self.corners.clone(), Vec::new());
        for half in 0..self.corners.len() {
            if done[half] {
                continue;
            }
            let mut vertex = self.corners[half];
            if faces[half / 3] == NONE {
                copies.push(vertex);
            } else if std::mem::replace(&mut claimed[vertex as usize], true) {
                copies.extend([vertex, points.len() as u32]);
                points.push(points[vertex as usize]);
                vertex = points.len() as u32 - 1;
            }
            self.fan(half as u32)
                .for_each(|half| (corners[half as usize], done[half as usize]) = (vertex, true));
        }
        self.corners = corners;
        copies
    }
}

/// A side that has been given its own vertex may not need it: it may lie within a face or along an edge.
/// Tells whether some edge may now have more than two triangles.
fn remove_needless(
    points: &[Vec3],
    mesh: &mut Mesh,
    faces: &mut [u32],
    candidates: &[u32],
    tolerance: f64,
) -> bool {
    let mut stars = vec![Vec::new(); points.len()];
    let mut sides = HashSet::new();
    for (index, &[a, b, c]) in mesh
        .triangles
        .iter()
        .enumerate()
        .filter(|&(index, _)| faces[index] != NONE)
    {
        [a, b, c]
            .iter()
            .for_each(|&vertex| stars[vertex as usize].push(index));
        sides.extend([[a, b], [b, c], [c, a]]);
    }
    let (mut triangulator, mut is_crowded) = (Triangulator::default(), false);
    for &vertex in candidates {
        let mut star = std::mem::take(&mut stars[vertex as usize]);
        star.retain(|&index| faces[index] != NONE && mesh.triangles[index].contains(&vertex));
        star.sort_unstable_by_key(|&index| (faces[index], index));
        star.dedup();
        let groups: Vec<&[usize]> = star.chunk_by(|&a, &b| faces[a] == faces[b]).collect();
        let refill =
            |group: &&[usize]| refill(points, mesh, group, vertex, &mut triangulator, tolerance);
        let fills = (groups.len() <= 2)
            .then(|| groups.iter().map(refill).collect::<Option<Vec<_>>>())
            .flatten();
        let rim: Vec<_> = star
            .iter()
            .map(|&index| opposite_side(mesh.triangles[index], vertex))
            .collect();
        let is_new = |side: &[u32; 2]| rim.contains(side) || !sides.contains(side);
        let fits = |triangle: &[u32; 3]| {
            triangle
                .iter()
                .all(|&corner| is_new(&opposite_side(*triangle, corner)))
        };
        let Some(fills) = fills else {
            stars[vertex as usize] = star;
            continue;
        };
        is_crowded |= !fills.iter().flatten().all(fits);
        for (group, fill) in groups.iter().zip(fills) {
            group[fill.len()..]
                .iter()
                .for_each(|&index| faces[index] = NONE);
            for (&index, [a, b, c]) in group.iter().zip(fill) {
                mesh.triangles.to_mut()[index] = [a, b, c];
                [a, b, c]
                    .iter()
                    .for_each(|&corner| stars[corner as usize].push(index));
                sides.extend([[a, b], [b, c], [c, a]]);
            }
        }
    }
    is_crowded
}

fn opposite_side([a, b, c]: [u32; 3], vertex: u32) -> [u32; 2] {
    if a == vertex {
        [b, c]
    } else if b == vertex {
        [c, a]
    } else {
        [a, b]
    }
}

/// Triangles for the area of `group`, the triangles of one face about `vertex`, that do without that vertex.
fn refill(
    points: &[Vec3],
    mesh: &Mesh,
    group: &[usize],
    vertex: u32,
    triangulator: &mut Triangulator,
    tolerance: f64,
) -> Option<Vec<[u32; 3]>> {
    let mut rim: Vec<_> = group
        .iter()
        .map(|&index| opposite_side(mesh.triangles[index], vertex))
        .collect();
    let spoke = |end: u32| points[end as usize] - points[vertex as usize];
    let normal: Vec3 = rim
        .iter()
        .map(|&[from, to]| spoke(from).cross(&spoke(to)))
        .sum();
    let loose = |end: usize| -> Vec<u32> {
        rim.iter()
            .map(|side| side[end])
            .filter(|&v| !rim.iter().any(|side| side[1 - end] == v))
            .collect()
    };
    match (&loose(0)[..], &loose(1)[..]) {
        ([], []) => {}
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
