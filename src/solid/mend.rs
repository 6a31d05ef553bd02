//! Clears away what grazing cuts leave: faces of no area, seams in flat faces, and vertices along edges.

use smallvec::SmallVec;

use super::NONE;
use super::brep::{Brep, Edge};
use super::edge_use::EdgeUse;
use super::weld::{along_segment, weld};
use crate::geometry::Vec3;

/// A split bends its edge by up to the tolerance, which may bring it to another vertex. That seldom repeats.
const MOST_WELDS: usize = 6;

/// Neighbours are tried for lying in one plane only if the cosine between their normals is over this, about 26°.
const ALIKE: f64 = 0.9;

/// The edges that meet at a vertex.
#[derive(Clone, Copy)]
struct Incidence {
    count: u32,
    /// They mean something only if there are just two.
    edges: [u32; 2],
}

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
        let mut uses = Vec::with_capacity(2 * self.edges.len());
        for Edge {
            from,
            to,
            left,
            right,
        } in self.edges.drain(..)
        {
            uses.extend([
                EdgeUse::new(left, [from, to]),
                EdgeUse::new(right, [to, from]),
            ]);
        }
        self.pair_up(uses);
    }

    /// Makes edges from `uses`, and tells whether all found a partner.
    /// Where more than two faces meet, any pairing will do until the solid is meshed.
    pub(super) fn pair_up(&mut self, mut uses: Vec<EdgeUse>) -> bool {
        EdgeUse::sort(&mut uses, self.points.len());

        let mut balanced = true;
        for group in uses.chunk_by(|a, b| a.edge == b.edge) {
            let [from, to] = group[0].edge.ends();
            if let [a, b] = group
                && a.is_forward != b.is_forward
                && a.user != b.user
            {
                let [left, right] = if a.is_forward {
                    [a.user, b.user]
                } else {
                    [b.user, a.user]
                };
                self.edges.push(Edge {
                    from,
                    to,
                    left,
                    right,
                });
                continue;
            }

            // A face's run back sorts just before its run forward, and the two cancel.
            let mut forward = SmallVec::<[u32; 4]>::new();
            let mut back = SmallVec::<[u32; 4]>::new();
            for &EdgeUse {
                user: face,
                is_forward,
                ..
            } in group
            {
                if !is_forward {
                    back.push(face);
                } else if back.last() == Some(&face) {
                    back.pop();
                } else {
                    forward.push(face);
                }
            }
            balanced &= forward.len() == back.len();

            let pairs = forward.iter().zip(&back);
            self.edges.extend(pairs.map(|(&left, &right)| Edge {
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
        let mut seams = self.seams();
        if seams.is_empty() {
            return false;
        }

        // Large faces have the truest planes, so they gather their neighbours first.
        let outlines = self.outlines();
        let area_of = |face: usize| self.outline_area(outlines.of(face));
        let areas: Vec<f64> = (0..self.faces.len()).map(area_of).collect();
        let larger = |&[a, b]: &[u32; 2]| areas[a as usize].max(areas[b as usize]);
        seams.sort_by(|a, b| larger(b).total_cmp(&larger(a)));

        let mut groups = FaceGroups::new(self.faces.len());
        let mut merged = false;
        for [a, b] in seams {
            let a = groups.owner(a);
            let b = groups.owner(b);
            if a == b {
                continue;
            }

            // The whole group must lie in the owner's plane, or a fine arc would creep into one face.
            let can_take = |&[owner, other]: &[u32; 2]| {
                let plane = &self.face(owner).plane;
                let members = groups.members[other as usize].iter();
                let mut sides = members.flat_map(|&face| outlines.of(face as usize));
                sides.all(|side| plane.distance(&self.point(side[0])).abs() <= tolerance)
            };
            let [large, small] = if areas[a as usize] >= areas[b as usize] {
                [a, b]
            } else {
                [b, a]
            };
            if let Some([owner, other]) =
                [[large, small], [small, large]].into_iter().find(can_take)
            {
                groups.merge(owner, other);
                merged = true;
            }
        }

        for edge in &mut self.edges {
            edge.left = groups.owner(edge.left);
            edge.right = groups.owner(edge.right);
        }
        merged
    }

    /// The pairs of faces that lie on either hand of an edge, and face about the same way.
    fn seams(&self) -> Vec<[u32; 2]> {
        let normal = |face: u32| &self.face(face).plane.normal;
        let mut seams = Vec::new();

        // Where more than two faces meet, their pairing means nothing, so each left is tried with each right.
        for shared in self.edges.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
            let pairs = shared
                .iter()
                .flat_map(|a| shared.iter().map(|b| [a.left, b.right]));
            seams.extend(pairs.filter(|&[a, b]| normal(a).dot(normal(b)) > ALIKE));
        }
        seams
    }

    /// Twice the area within the sides of a face.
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
    pub(super) fn straighten(&mut self, tolerance: f64) {
        let mut incidences = self.incidences();
        for vertex in 0..self.points.len() as u32 {
            let Incidence {
                count: 2,
                edges: [kept, dropped],
            } = incidences[vertex as usize]
            else {
                continue;
            };

            // One of an edge's ends is the vertex, which the exclusive or cancels.
            let far_end = |index: u32| {
                let edge = &self.edges[index as usize];
                edge.from ^ edge.to ^ vertex
            };
            let start = self.point(far_end(kept));
            let end = far_end(dropped);
            let offset = self.point(vertex) - start;
            if along_segment(&offset, &(self.point(end) - start), tolerance).is_none() {
                continue;
            }

            // The kept edge runs on to the end of the other.
            let edge = &mut self.edges[kept as usize];
            if edge.from == vertex {
                edge.from = end;
            } else {
                edge.to = end;
            }
            self.edges[dropped as usize].left = NONE;
            for edge in &mut incidences[end as usize].edges {
                if *edge == dropped {
                    *edge = kept;
                }
            }
        }
        self.edges.retain(|edge| edge.left != NONE);
    }

    /// By vertex.
    fn incidences(&self) -> Vec<Incidence> {
        let none = Incidence {
            count: 0,
            edges: [NONE; 2],
        };
        let mut incidences = vec![none; self.points.len()];
        for (edge, index) in self.edges.iter().zip(0..) {
            for vertex in [edge.from, edge.to] {
                let Incidence { count, edges } = &mut incidences[vertex as usize];
                edges[*count as usize % 2] = index;
                *count += 1;
            }
        }
        incidences
    }
}

/// Faces that have become one. Each group goes by its owner: the face whose plane it keeps.
struct FaceGroups {
    /// By face.
    owners: Vec<u32>,
    /// By owner.
    members: Vec<SmallVec<[u32; 2]>>,
}

impl FaceGroups {
    /// With each face by itself.
    fn new(count: usize) -> Self {
        let faces = 0..count as u32;
        Self {
            owners: faces.clone().collect(),
            members: faces.map(|face| SmallVec::from_elem(face, 1)).collect(),
        }
    }

    fn owner(&self, face: u32) -> u32 {
        self.owners[face as usize]
    }

    fn merge(&mut self, owner: u32, other: u32) {
        let moved = std::mem::take(&mut self.members[other as usize]);
        for &face in &moved {
            self.owners[face as usize] = owner;
        }
        self.members[owner as usize].extend(moved);
    }
}
