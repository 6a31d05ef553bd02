//! Clears away what grazing cuts leave: faces of no area, seams in flat faces, and vertices along edges.

use smallvec::SmallVec;

use super::NONE;
use super::brep::{Brep, Edge};
use super::weld::{along_segment, weld};
use crate::geometry::Vec3;

/// A split bends its edge by up to the tolerance, which may bring it to another vertex. That seldom repeats.
const MOST_WELDS: usize = 6;

/// One face's use of an edge: the edge's ends in rising order, the face, and whether it runs that way.
type EdgeUse = (u64, u32, bool);

impl Brep {
    /// Does nothing unless a cut has grazed the solid.
    pub fn mend(&mut self, tolerance: f64) {
        if !std::mem::take(&mut self.grazed) {
            return;
        }
        self.may_touch = true;
        for _ in 0..MOST_WELDS {
            self.compact();
            let splits = weld(&self.points, &mut self.edges, tolerance);
            self.cancel();
            if splits == 0 {
                break;
            }
        }
        while self.merge_flat_neighbours(tolerance) {
            self.cancel();
        }
        self.straighten(tolerance);
    }

    /// Removes the edges along which a face runs both ways.
    pub(super) fn cancel(&mut self) {
        let halves = self.edges.drain(..).flat_map(|edge| edge.halves());
        let uses = halves.map(|(face, side)| edge_use(face, side)).collect();
        self.pair_up(uses);
    }

    /// Makes edges from `uses`, and tells whether all found a partner.
    /// Where more than two faces meet, any pairing will do until the solid is meshed.
    pub(super) fn pair_up(&mut self, mut uses: Vec<EdgeUse>) -> bool {
        uses.sort_unstable();
        let mut balanced = true;
        for group in uses.chunk_by(|a, b| a.0 == b.0) {
            let (mut forward, mut back) =
                (SmallVec::<[u32; 4]>::new(), SmallVec::<[u32; 4]>::new());
            for &(_, face, is_forward) in group {
                if !is_forward {
                    back.push(face);
                } else if back.last() == Some(&face) {
                    back.pop();
                } else {
                    forward.push(face);
                }
            }
            balanced &= forward.len() == back.len();
            let (from, to) = ((group[0].0 >> 32) as u32, group[0].0 as u32);
            self.edges
                .extend(forward.iter().zip(&back).map(|(&left, &right)| Edge {
                    from,
                    to,
                    left,
                    right,
                }));
        }
        balanced
    }

    /// Makes one face of neighbours that lie in one plane, and tells whether there were any.
    fn merge_flat_neighbours(&mut self, tolerance: f64) -> bool {
        let alike =
            |a: u32, b: u32| self.face(a).plane.normal.dot(&self.face(b).plane.normal) > 0.9;
        let mut seams = Vec::new();
        for shared in self.edges.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
            let pairs = shared
                .iter()
                .flat_map(|a| shared.iter().map(|b| (a.left, b.right)));
            seams.extend(pairs.filter(|&(a, b)| alike(a, b)));
        }
        if seams.is_empty() {
            return false;
        }
        let outlines = self.outlines();
        let areas: Vec<f64> = (0..self.faces.len())
            .map(|face| self.outline_area(outlines.of(face)))
            .collect();
        // Large faces have the truest planes, so they gather their neighbours first.
        let larger = |&(a, b): &(u32, u32)| areas[a as usize].max(areas[b as usize]);
        seams.sort_by(|a, b| larger(b).total_cmp(&larger(a)));
        let mut owners: Vec<u32> = (0..self.faces.len() as u32).collect();
        let mut members: Vec<SmallVec<[u32; 2]>> = owners
            .iter()
            .map(|&face| SmallVec::from_elem(face, 1))
            .collect();
        let mut merged = false;
        for (a, b) in seams {
            let (a, b) = (owners[a as usize], owners[b as usize]);
            let (large, small) = if areas[a as usize] >= areas[b as usize] {
                (a, b)
            } else {
                (b, a)
            };
            let lies_in = |&(owner, other): &(u32, u32)| {
                let mut sides = members[other as usize]
                    .iter()
                    .flat_map(|&face| outlines.of(face as usize));
                sides.all(|side| {
                    self.face(owner).plane.distance(&self.point(side[0])).abs() <= tolerance
                })
            };
            if let Some((owner, other)) = [(large, small), (small, large)]
                .into_iter()
                .filter(|_| a != b)
                .find(lies_in)
            {
                let moved = std::mem::take(&mut members[other as usize]);
                moved.iter().for_each(|&face| owners[face as usize] = owner);
                members[owner as usize].extend(moved);
                merged = true;
            }
        }
        for edge in &mut self.edges {
            (edge.left, edge.right) = (owners[edge.left as usize], owners[edge.right as usize]);
        }
        merged
    }

    pub(super) fn outline_area(&self, sides: &[[u32; 2]]) -> f64 {
        let Some(origin) = sides.first().map(|side| self.point(side[0])) else {
            return 0.0;
        };
        let fan = sides
            .iter()
            .map(|&[from, to]| (self.point(from) - origin).cross(&(self.point(to) - origin)));
        fan.sum::<Vec3>().norm()
    }

    /// Removes the vertices that only divide a straight edge.
    fn straighten(&mut self, tolerance: f64) {
        let mut incident = vec![(0_u32, [NONE; 2]); self.points.len()];
        for (edge, index) in self.edges.iter().zip(0..) {
            for vertex in [edge.from, edge.to] {
                let (count, edges) = &mut incident[vertex as usize];
                edges[*count as usize % 2] = index;
                *count += 1;
            }
        }
        for vertex in 0..self.points.len() as u32 {
            let (2, [kept, dropped]) = incident[vertex as usize] else {
                continue;
            };
            let far_end = |index: u32| {
                self.edges[index as usize].from ^ self.edges[index as usize].to ^ vertex
            };
            let (before, after) = (far_end(kept), far_end(dropped));
            let start = self.point(before);
            if along_segment(
                &(self.point(vertex) - start),
                &(self.point(after) - start),
                tolerance,
            )
            .is_none()
            {
                continue;
            }
            let edge = &mut self.edges[kept as usize];
            *(if edge.from == vertex {
                &mut edge.from
            } else {
                &mut edge.to
            }) = after;
            self.edges[dropped as usize].left = NONE;
            incident[after as usize]
                .1
                .iter_mut()
                .filter(|edge| **edge == dropped)
                .for_each(|edge| *edge = kept);
        }
        self.edges.retain(|edge| edge.left != NONE);
    }
}

pub(super) fn edge_use(face: u32, [from, to]: [u32; 2]) -> EdgeUse {
    (
        u64::from(from.min(to)) << 32 | u64::from(from.max(to)),
        face,
        from < to,
    )
}
