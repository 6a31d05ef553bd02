//! Sorts welded faces into shells that close and face outward.

use std::collections::HashMap;

use super::brep::Brep;
use super::edge_use::{EdgeKey, EdgeUse};
use crate::geometry::{Bounds, Vec3};

/// Whether one shell holds another is tested this share of the way from a corner to the middle of its box.
/// The corner itself may touch the shell about it.
const PROBE_INSET: f64 = 1e-3;

/// The points and faces of `brep`, with the sides of each face in place of edges. A dropped face has no sides.
pub(super) struct LooseFaces {
    pub brep: Brep,
    pub outlines: Vec<Vec<[u32; 2]>>,
}

/// The face across an edge that just two faces share.
#[derive(Clone, Copy)]
struct Adjacent {
    face: usize,
    /// Both run the same way along the edge, so one of them is flipped.
    disagrees: bool,
}

impl LooseFaces {
    /// Of faces whose edges each have only a left face.
    pub fn of(mut brep: Brep) -> Self {
        let mut outlines = vec![Vec::new(); brep.faces.len()];
        for edge in brep.edges.drain(..) {
            outlines[edge.left as usize].push([edge.from, edge.to]);
        }
        Self { brep, outlines }
    }

    /// A face given twice counts once. Two back to back are the wall between two cells and go, unless the
    /// surface needs them, as when it is drawn from both sides.
    pub fn drop_doubles(&mut self) {
        self.outlines.iter_mut().for_each(cancel_within);

        // Of the faces with the same edges, the first stays. Sides are sorted, so those that differ run the other way.
        let mut firsts = HashMap::new();
        let mut backed = Vec::new();
        for face in 0..self.outlines.len() {
            let edges: Vec<_> = self.outlines[face]
                .iter()
                .copied()
                .map(EdgeKey::of)
                .collect();
            let first: usize = *firsts.entry(edges).or_insert(face);
            if first != face && !self.outlines[face].is_empty() {
                if self.outlines[first] != self.outlines[face] {
                    backed.push(first);
                }
                self.outlines[face].clear();
            }
        }
        if backed.is_empty() {
            return;
        }

        // The surface needs a face that is one of just two on some edge.
        let counts = self.faces_per_edge();
        for face in backed {
            let sides = &mut self.outlines[face];
            if sides.iter().all(|&side| counts[&EdgeKey::of(side)] != 2) {
                sides.clear();
            }
        }
    }

    /// Drops flat patches that hang from a surface which is complete without them.
    pub fn drop_sheets(&mut self, tolerance: f64) {
        let counts = self.faces_per_edge();
        for shell in self.agree() {
            let plane = self.brep.faces[shell[0]].plane;
            let mut sides = shell.iter().flat_map(|&face| &self.outlines[face]);
            let is_flat =
                sides.all(|side| plane.distance(&self.brep.point(side[0])).abs() <= tolerance);

            // Without it, each edge of its border has an even number of faces, as on a closed surface.
            let is_odd = |&side: &[u32; 2]| counts[&EdgeKey::of(side)] % 2 == 1;
            if is_flat && self.border(&shell).iter().all(is_odd) {
                for face in shell {
                    self.outlines[face].clear();
                }
            }
        }
    }

    /// Flips faces until each agrees with its neighbours, and gives the faces of each shell so connected.
    /// In each shell most faces keep their way.
    pub fn agree(&mut self) -> Vec<Vec<usize>> {
        let neighbours = self.neighbours();
        let count = self.outlines.len();
        let mut flips = vec![false; count];
        let mut seen = vec![false; count];

        let mut shells = Vec::new();
        for first in 0..count {
            if std::mem::replace(&mut seen[first], true) || self.outlines[first].is_empty() {
                continue;
            }

            // A breadth-first search tells which faces are flipped against the first.
            let mut shell = vec![first];
            let mut visited = 0;
            while let Some(&face) = shell.get(visited) {
                visited += 1;
                for other in &neighbours[face] {
                    if !std::mem::replace(&mut seen[other.face], true) {
                        flips[other.face] = flips[face] != other.disagrees;
                        shell.push(other.face);
                    }
                }
            }

            let most_flip = 2 * shell.iter().filter(|&&face| flips[face]).count() > shell.len();
            for &face in shell.iter().filter(|&&face| flips[face] != most_flip) {
                self.flip(face);
            }
            shells.push(shell);
        }
        shells
    }

    /// By face.
    fn neighbours(&self) -> Vec<Vec<Adjacent>> {
        let mut uses = self.edge_uses();
        uses.sort_unstable();

        let mut neighbours = vec![Vec::new(); self.outlines.len()];
        for group in uses.chunk_by(|a, b| a.edge == b.edge) {
            if let [a, b] = group {
                let disagrees = a.is_forward == b.is_forward;
                let adjacent = |other: &EdgeUse| Adjacent {
                    face: other.user as usize,
                    disagrees,
                };
                neighbours[a.user as usize].push(adjacent(b));
                neighbours[b.user as usize].push(adjacent(a));
            }
        }
        neighbours
    }

    fn edge_uses(&self) -> Vec<EdgeUse> {
        let faces = self.outlines.iter().zip(0..);
        faces
            .flat_map(|(sides, face)| sides.iter().map(move |&side| EdgeUse::new(face, side)))
            .collect()
    }

    /// The solid, if each side finds one that runs back along it.
    pub fn joined(self) -> Option<Brep> {
        let uses = self.edge_uses();
        let mut brep = self.brep;
        brep.grazed = true;
        brep.pair_up(uses).then_some(brep)
    }

    /// Turns shells that are inside out, but for voids: those wound against a shell that holds them.
    /// Gives the volume of the largest.
    pub fn face_outward(&mut self) -> f64 {
        // Where shells touch along edges, the pieces between those edges are open, and only together have a sign.
        let (mut shells, open): (Vec<_>, Vec<_>) = self
            .agree()
            .into_iter()
            .partition(|shell| self.border(shell).is_empty());
        shells.extend((!open.is_empty()).then(|| open.concat()));

        let measured: Vec<_> = shells.iter().map(|shell| self.measure(shell)).collect();
        for (shell, own) in shells.iter().zip(&measured) {
            // A shell turns with the largest that holds it, and so stays a void if it was one.
            let holders = measured.iter().filter(|other| other.holds(own));
            let outermost = holders.max_by(|a, b| a.volume.abs().total_cmp(&b.volume.abs()));
            if outermost.unwrap_or(own).volume < 0.0 {
                shell.iter().for_each(|&face| self.flip(face));
            }
        }

        let volumes = measured.iter().map(|shell| shell.volume.abs());
        volumes.fold(0.0, |largest, volume| volume.max(largest))
    }

    /// Each face is fanned from one corner. The triangles may overlap, but their signed sums are right.
    fn measure(&self, shell: &[usize]) -> MeasuredShell {
        let fan = |&face: &usize| {
            let sides = &self.outlines[face];
            let triangles = sides.iter().map(|&[a, b]| [sides[0][0], a, b]);
            triangles.map(|triangle| triangle.map(|vertex| self.brep.point(vertex)))
        };
        MeasuredShell::new(shell.iter().flat_map(fan).collect())
    }

    fn flip(&mut self, face: usize) {
        self.brep.faces[face].plane = self.brep.faces[face].plane.flipped();
        self.outlines[face]
            .iter_mut()
            .for_each(|side| side.reverse());
    }

    /// The sides of these faces that none of them runs back along.
    pub fn border(&self, faces: &[usize]) -> Vec<[u32; 2]> {
        let mut sides = faces
            .iter()
            .flat_map(|&face| self.outlines[face].iter().copied())
            .collect();
        cancel_within(&mut sides);
        sides
    }

    fn faces_per_edge(&self) -> HashMap<EdgeKey, usize> {
        let mut counts = HashMap::new();
        for &side in self.outlines.iter().flatten() {
            *counts.entry(EdgeKey::of(side)).or_default() += 1;
        }
        counts
    }
}

/// Sorts a face's sides, and drops those that it runs both ways.
fn cancel_within(sides: &mut Vec<[u32; 2]>) {
    sides.sort_unstable_by_key(|&side| EdgeUse::new(0, side));

    let mut kept: Vec<[u32; 2]> = Vec::with_capacity(sides.len());
    for &[from, to] in sides.iter() {
        if kept.pop_if(|last| *last == [to, from]).is_none() {
            kept.push([from, to]);
        }
    }
    *sides = kept;
}

struct MeasuredShell {
    triangles: Vec<[Vec3; 3]>,
    bounds: Bounds,
    volume: f64,
}

impl MeasuredShell {
    fn new(triangles: Vec<[Vec3; 3]>) -> Self {
        let bounds = Bounds::around(triangles.iter().flatten().copied());
        let volume = triangles
            .iter()
            .map(|[a, b, c]| (a - bounds.min).dot(&(b - a).cross(&(c - a))) / 6.0)
            .sum();
        Self {
            triangles,
            bounds,
            volume,
        }
    }

    fn holds(&self, other: &Self) -> bool {
        if self.volume.abs() <= other.volume.abs()
            || self.bounds.union(&other.bounds) != self.bounds
        {
            return false;
        }

        let middle = (other.bounds.min + other.bounds.max) / 2.0;
        let point = other.triangles[0][0].lerp(&middle, PROBE_INSET);

        // The solid angles, after Van Oosterom and Strackee. Their halves add up to 2π inside, and to nothing outside.
        let half_angles = self.triangles.iter().map(|corners| {
            let [a, b, c] = corners.map(|corner| (corner - point).normalize());
            a.dot(&b.cross(&c))
                .atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        });
        half_angles.sum::<f64>().abs() > std::f64::consts::PI
    }
}
