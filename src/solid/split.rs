//! The one cutting operation: keep what lies behind a plane.

use super::brep::{Brep, Edge, Face};
use super::{Label, NONE};
use crate::geometry::{Plane, Vec3};

/// What becomes of vertices within the tolerance of the plane. Either way they count as on it.
/// The choice always favours the void, which is why a flush cut leaves no film.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnPlane {
    /// The part behind the plane is to stay, so a face on the plane gives way to the new one.
    Drop,
    /// The part behind the plane is to be taken out, and a face on the plane goes with it.
    Keep,
}

/// An edge of a part, and the edge of the whole solid that it lies on, if any.
#[derive(Clone, Copy)]
pub(super) struct PartEdge {
    pub edge: Edge,
    pub source: u32,
}

#[derive(PartialEq)]
pub(super) enum Outcome {
    AllBehind,
    NoneBehind,
    Cut,
}

/// Where the outline of a face passes through the plane.
#[derive(Clone, Copy)]
struct CutEdge {
    face: u32,
    vertex: u32,
    leaving: bool,
}

/// Buffers for cutting, and what the cuts so far have grazed.
#[derive(Default)]
pub(super) struct Splitter {
    distances: Vec<[f64; 2]>,
    crossings: Vec<CutEdge>,
    /// By vertex: it lay on a plane that cut.
    grazed: Vec<bool>,
}

impl Splitter {
    /// Writes to `kept` the part of `edges` behind the plane of `cap`, closed by that face.
    /// Unless the outcome is a cut, `kept` is left alone. New points and the face are added to `brep`.
    pub fn split(
        &mut self,
        brep: &mut Brep,
        edges: &[PartEdge],
        kept: &mut Vec<PartEdge>,
        cap: &Face,
        on_plane: OnPlane,
        tolerance: f64,
    ) -> Outcome {
        if self.distances.len() < edges.len() {
            self.distances.resize(2 * edges.len(), [0.0; 2]);
        }
        let (plane, points, mut least, mut greatest) = (cap.plane, &brep.points[..], 0.0, 0.0);
        for (distances, PartEdge { edge, .. }) in self.distances.iter_mut().zip(edges) {
            *distances = [
                plane.distance(&points[edge.from as usize]),
                plane.distance(&points[edge.to as usize]),
            ];
            for distance in *distances {
                least = if distance < least { distance } else { least };
                greatest = if distance > greatest {
                    distance
                } else {
                    greatest
                };
            }
        }
        let (ahead, behind) = (greatest > tolerance, least < -tolerance);
        if !behind {
            return Outcome::NoneBehind;
        }
        if !ahead {
            return Outcome::AllBehind;
        }
        kept.clear();
        kept.reserve(edges.len() + 16);
        self.crossings.clear();
        self.crossings.reserve(32);
        let limit = if on_plane == OnPlane::Keep {
            tolerance
        } else {
            (-tolerance).next_down()
        };
        for (index, part) in edges.iter().enumerate() {
            let [start, end] = self.distances[index];
            if start > tolerance && end > tolerance {
                continue;
            }
            if start < -tolerance && end < -tolerance {
                kept.push(*part);
                continue;
            }
            let Edge {
                from,
                to,
                left,
                right,
            } = part.edge;
            let (start_on, end_on) = (start.abs() <= tolerance, end.abs() <= tolerance);
            for (vertex, _) in [(from, start_on), (to, end_on)]
                .into_iter()
                .filter(|&(_, on)| on)
            {
                self.mark(vertex);
            }
            let keeps_start = start <= limit;
            if keeps_start == (end <= limit) {
                kept.extend(keeps_start.then_some(*part));
                continue;
            }
            let vertex = match (start_on, end_on) {
                (true, _) => from,
                (_, true) => to,
                _ => self.add_point(brep, &part.edge, start / (start - end)),
            };
            let edge = if keeps_start {
                Edge {
                    to: vertex,
                    ..part.edge
                }
            } else {
                Edge {
                    from: vertex,
                    ..part.edge
                }
            };
            if edge.from != edge.to {
                kept.push(PartEdge {
                    edge,
                    source: part.source,
                });
            }
            self.crossings.push(CutEdge {
                face: left,
                vertex,
                leaving: keeps_start,
            });
            self.crossings.push(CutEdge {
                face: right,
                vertex,
                leaving: !keeps_start,
            });
        }
        self.close(brep, kept, cap);
        Outcome::Cut
    }

    /// Whether any vertex of `edges` lay on a plane that cut.
    pub fn grazes(&self, edges: &[PartEdge]) -> bool {
        !self.grazed.is_empty()
            && edges
                .iter()
                .any(|part| self.is_marked(part.edge.from) || self.is_marked(part.edge.to))
    }

    pub fn forget_grazes(&mut self) {
        self.grazed.clear();
    }

    fn is_marked(&self, vertex: u32) -> bool {
        self.grazed
            .get(vertex as usize)
            .is_some_and(|&marked| marked)
    }

    fn mark(&mut self, vertex: u32) {
        if self.grazed.len() <= vertex as usize {
            self.grazed.resize(vertex as usize + 1, false);
        }
        self.grazed[vertex as usize] = true;
    }

    #[inline]
    fn add_point(&mut self, brep: &mut Brep, edge: &Edge, fraction: f64) -> u32 {
        let (from, vertex) = (brep.point(edge.from), brep.points.len() as u32);
        brep.points
            .push(from + (brep.point(edge.to) - from) * fraction);
        if self.is_marked(edge.from) && self.is_marked(edge.to) {
            self.mark(vertex);
        }
        vertex
    }

    /// Joins each face's crossings in pairs. A loop leaves as often as it returns, so they always pair up.
    fn close(&mut self, brep: &mut Brep, kept: &mut Vec<PartEdge>, cap: &Face) {
        let cap_index = brep.faces.len() as u32;
        brep.faces.push(*cap);
        self.crossings
            .sort_unstable_by_key(|crossing| crossing.face << 1 | u32::from(crossing.leaving));
        for crossings in self.crossings.chunk_by_mut(|a, b| a.face == b.face) {
            let direction = (crossings.len() > 2).then(|| spread(brep, crossings));
            let (returning, leaving) = crossings.split_at_mut(crossings.len() / 2);
            if let Some(direction) = direction {
                let along = |crossing: &CutEdge| brep.point(crossing.vertex).dot(&direction);
                returning.sort_unstable_by(|a, b| along(a).total_cmp(&along(b)));
                leaving.sort_unstable_by(|a, b| along(a).total_cmp(&along(b)));
            }
            for (from, to) in leaving
                .iter()
                .zip(&*returning)
                .filter(|(from, to)| from.vertex != to.vertex)
            {
                let edge = Edge {
                    from: from.vertex,
                    to: to.vertex,
                    left: from.face,
                    right: cap_index,
                };
                kept.push(PartEdge { edge, source: NONE });
            }
        }
    }
}

/// The direction of the line that the crossings lie on. The planes would give it poorly when nearly parallel.
fn spread(brep: &Brep, crossings: &[CutEdge]) -> Vec3 {
    let first = brep.point(crossings[0].vertex);
    let offsets = crossings
        .iter()
        .map(|crossing| brep.point(crossing.vertex) - first);
    offsets.fold(Vec3::zeros(), |far, offset| {
        if offset.norm_squared() > far.norm_squared() {
            offset
        } else {
            far
        }
    })
}

impl Brep {
    /// Keeps what lies behind the planes of all `caps`.
    pub fn trim(&mut self, caps: impl IntoIterator<Item = Face>, tolerance: f64) {
        let mut caps = caps.into_iter().peekable();
        if caps.peek().is_none() {
            return;
        }
        let mut splitter = Splitter::default();
        let (mut edges, mut kept) = (self.part_edges(), Vec::with_capacity(self.edges.len() + 32));
        for cap in caps {
            match splitter.split(self, &edges, &mut kept, &cap, OnPlane::Drop, tolerance) {
                Outcome::AllBehind => {}
                Outcome::NoneBehind => return self.edges.clear(),
                Outcome::Cut => {
                    std::mem::swap(&mut edges, &mut kept);
                    self.grazed |= self.may_touch;
                }
            }
        }
        self.grazed |= splitter.grazes(&edges);
        self.edges.clear();
        self.edges.extend(edges.iter().map(|part| part.edge));
    }

    /// The part behind `plane`, closed by a face with this label.
    pub fn behind(&self, plane: Plane, label: Label, tolerance: f64) -> Self {
        let mut part = self.clone();
        part.trim([Face { plane, label }], tolerance);
        part
    }

    pub(super) fn part_edges(&self) -> Vec<PartEdge> {
        let mut edges = Vec::with_capacity(self.edges.len() + 32);
        edges.extend(
            self.edges
                .iter()
                .zip(0..)
                .map(|(&edge, source)| PartEdge { edge, source }),
        );
        edges
    }
}
