//! Where a surface touches itself, gives each side its own vertices, so that every edge has two triangles.

use super::edge_use::EdgeUse;
use super::needless::remove_needless;
use super::{Mesh, NONE};
use crate::geometry::tolerance::LEAST_HEIGHT;
use crate::geometry::{Vec3, unit};

/// Removing a needless vertex may lay a new edge on an old one, which takes another pass.
const MOST_PASSES: usize = 3;

/// Of the copies of one edge, no more than this many count towards the number of swaps that are tried.
const MOST_COPIES: usize = 8;

/// Rewrites the triangles of `mesh`, which name `points`; `faces` says which flat face each is part of.
pub(super) fn unpinch(
    points: &mut Vec<Vec3>,
    mesh: &mut Mesh,
    mut faces: Vec<u32>,
    tolerance: f64,
) {
    for pass in 1..=MOST_PASSES {
        let corners = mesh.triangles.as_flattened().to_vec();
        let mut surface = HalfEdges {
            twins: vec![NONE; corners.len()],
            corners,
        };
        for copies in surface.pair_edges(points) {
            surface.separate(&copies);
        }

        surface.drop_films(points, &mut faces, tolerance);
        let copies = surface.copy_shared_vertices(points, &faces);
        let corners = mesh.triangles.to_mut().as_flattened_mut();
        corners.copy_from_slice(&surface.corners);

        let is_last = copies.is_empty() || pass == MOST_PASSES;
        let is_crowded = !is_last && remove_needless(points, mesh, &mut faces, &copies, tolerance);
        drop_faceless(mesh, &mut faces);
        if !is_crowded {
            return;
        }
    }
}

/// Removes the triangles whose face is `NONE`.
fn drop_faceless(mesh: &mut Mesh, faces: &mut Vec<u32>) {
    fn keep_faced<T>(items: &mut Vec<T>, faces: &[u32]) {
        let mut faces = faces.iter();
        items.retain(|_| faces.next().is_some_and(|&face| face != NONE));
    }

    keep_faced(mesh.triangles.to_mut(), faces);
    keep_faced(mesh.tags.to_mut(), faces);
    faces.retain(|&face| face != NONE);
}

/// Half-edge `3t + i` leaves corner `i` of triangle `t`.
struct HalfEdges {
    /// By half-edge: the vertex that it leaves.
    corners: Vec<u32>,
    /// By half-edge: the one that runs back along it.
    twins: Vec<u32>,
}

/// The half-edge that follows in the same triangle.
fn next(half: u32) -> u32 {
    if half % 3 == 2 { half - 2 } else { half + 1 }
}

impl HalfEdges {
    fn vertex(&self, half: u32) -> u32 {
        self.corners[half as usize]
    }

    fn pair(&mut self, a: u32, b: u32) {
        self.twins[a as usize] = b;
        self.twins[b as usize] = a;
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
        let edge_use = |half: u32| EdgeUse::new(half, [self.vertex(half), self.vertex(next(half))]);
        let mut uses: Vec<_> = (0..self.corners.len() as u32).map(edge_use).collect();
        uses.sort_unstable();

        let mut crowded = Vec::new();
        for group in uses.chunk_by_mut(|a, b| a.edge == b.edge) {
            if let [a, b] = group {
                self.pair(a.user, b.user);
                continue;
            }

            self.sort_about_edge(group, points);
            self.pair_about_edge(group);
            let forward = group.iter().filter(|half| half.is_forward);
            crowded.push(forward.map(|half| half.user).collect());
        }
        crowded
    }

    /// Sorts the half-edges on one edge by the angles of their triangles about it.
    fn sort_about_edge(&self, group: &mut [EdgeUse], points: &[Vec3]) {
        let [from, to] = group[0].edge.ends().map(|end| points[end as usize]);
        let axis = unit(to - from).unwrap_or_else(Vec3::z);

        // Any two directions square to the edge will do.
        let x = axis.cross(&Vec3::ith(axis.iamin(), 1.0));
        let y = axis.cross(&x);
        let angle = |half: u32| {
            let wing = points[self.vertex(next(next(half))) as usize] - from;
            wing.dot(&y).atan2(wing.dot(&x))
        };
        group.sort_by(|a, b| angle(a.user).total_cmp(&angle(b.user)));
    }

    /// Turning about the edge, a triangle that runs back along it opens the solid and the next closes it.
    /// So they pair up as brackets do.
    fn pair_about_edge(&mut self, sorted: &[EdgeUse]) {
        let mut open = Vec::new();
        let mut early = Vec::new();
        for half in sorted {
            if !half.is_forward {
                open.push(half.user);
            } else if let Some(opener) = open.pop() {
                self.pair(half.user, opener);
            } else {
                early.push(half.user);
            }
        }

        // If the turn began within the solid, the first close what the last have opened.
        for (&closer, &opener) in early.iter().zip(open.iter().rev()) {
            self.pair(closer, opener);
        }
    }

    /// Two copies of an edge on the same fans at both ends would still be one edge. Swapping their partners
    /// splits both fans, and joins none.
    fn separate(&mut self, copies: &[u32]) {
        for _ in 0..copies.len().min(MOST_COPIES).pow(2) {
            let Some([a, b]) = self.clash(copies) else {
                return;
            };
            let twin_a = self.twins[a as usize];
            let twin_b = self.twins[b as usize];
            self.pair(a, twin_b);
            self.pair(b, twin_a);
        }
    }

    /// Two of the copies of an edge that share their fans at both ends.
    fn clash(&self, copies: &[u32]) -> Option<[u32; 2]> {
        let share_fan = |a: u32, b: u32| self.fan(a).any(|half| half == b);
        let with_earlier =
            |(index, &a): (usize, &u32)| copies[..index].iter().map(move |&b| [a, b]);
        let mut pairs = copies.iter().enumerate().flat_map(with_earlier);
        pairs.find(|&[a, b]| share_fan(a, b) && share_fan(next(a), next(b)))
    }

    /// Marks as faceless the triangles of shells that are on average far thinner than the tolerance.
    fn drop_films(&self, points: &[Vec3], faces: &mut [u32], tolerance: f64) {
        let mut seen = vec![false; faces.len()];
        let mut shell = Vec::new();
        for first in 0..faces.len() {
            if !seen[first] {
                self.gather_shell(first, &mut seen, &mut shell);
                if self.is_film(&shell, points, tolerance) {
                    shell.iter().for_each(|&triangle| faces[triangle] = NONE);
                }
            }
        }
    }

    /// Overwrites `shell` with the triangles that are connected to `first`, breadth first, and marks them as seen.
    fn gather_shell(&self, first: usize, seen: &mut [bool], shell: &mut Vec<usize>) {
        seen[first] = true;
        shell.clear();
        shell.push(first);

        let mut visited = 0;
        while let Some(&triangle) = shell.get(visited) {
            visited += 1;
            for &twin in &self.twins[3 * triangle..][..3] {
                let other = twin as usize / 3;
                if !std::mem::replace(&mut seen[other], true) {
                    shell.push(other);
                }
            }
        }
    }

    fn is_film(&self, shell: &[usize], points: &[Vec3], tolerance: f64) -> bool {
        let corner =
            |triangle: usize, index: usize| points[self.corners[3 * triangle + index] as usize];
        let origin = corner(shell[0], 0);

        let mut volume = 0.0;
        let mut area = 0.0;
        for &triangle in shell {
            let [a, b, c] = [0, 1, 2].map(|index| corner(triangle, index));
            let normal = (b - a).cross(&(c - a));
            volume += normal.dot(&(a - origin)) / 6.0;
            area += normal.norm() / 2.0;
        }
        volume.abs() <= area * LEAST_HEIGHT * tolerance
    }

    /// Gives each fan a vertex of its own, and returns the vertices that had been shared.
    fn copy_shared_vertices(&mut self, points: &mut Vec<Vec3>, faces: &[u32]) -> Vec<u32> {
        let mut claimed = vec![false; points.len()];
        let mut done = vec![false; self.corners.len()];
        let mut corners = self.corners.clone();
        let mut copies = Vec::new();

        for first in 0..self.corners.len() {
            if done[first] {
                continue;
            }

            // The first fan at a vertex keeps it. A film's claims none, but may have been all that needed it.
            let mut vertex = self.corners[first];
            if faces[first / 3] == NONE {
                copies.push(vertex);
            } else if std::mem::replace(&mut claimed[vertex as usize], true) {
                let copy = points.len() as u32;
                copies.extend([vertex, copy]);
                points.push(points[vertex as usize]);
                vertex = copy;
            }

            for half in self.fan(first as u32) {
                corners[half as usize] = vertex;
                done[half as usize] = true;
            }
        }

        self.corners = corners;
        copies
    }
}
