//! The one cutting operation: keep what lies behind a plane.

use super::brep::{Brep, Edge, Face};
use super::{Label, NONE};
use crate::geometry::{Plane, Vec3, interval};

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
pub(super) enum SplitOutcome {
    AllBehind,
    NoneBehind,
    Cut,
}

/// Where the outline of a face passes through the plane.
#[derive(Clone, Copy)]
struct PlaneCrossing {
    face: u32,
    vertex: u32,
    /// The outline goes from the kept side to the other here.
    leaving: bool,
}

/// Buffers for cutting, and what the cuts so far have grazed.
#[derive(Default)]
pub(super) struct Splitter {
    /// By edge: how far ahead of the plane its start and its end lie.
    distances: Vec<[f64; 2]>,
    crossings: Vec<PlaneCrossing>,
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
    ) -> SplitOutcome {
        let [least, greatest] = self.measure(&brep.points, edges, cap.plane);
        let has_behind = least < -tolerance;
        let has_ahead = greatest > tolerance;
        if !has_behind {
            return SplitOutcome::NoneBehind;
        }
        if !has_ahead {
            return SplitOutcome::AllBehind;
        }

        // With room for the edges of a usual cap.
        kept.clear();
        kept.reserve(edges.len() + 16);
        self.crossings.clear();
        self.crossings.reserve(32);

        // The greatest distance at which a vertex is kept.
        let limit = match on_plane {
            OnPlane::Keep => tolerance,
            OnPlane::Drop => (-tolerance).next_down(),
        };
        for (index, part) in edges.iter().enumerate() {
            // Most edges are well clear of the plane.
            let [start, end] = self.distances[index];
            if start > tolerance && end > tolerance {
                continue;
            }
            if start < -tolerance && end < -tolerance {
                kept.push(*part);
                continue;
            }
            if let Some(rest) = self.cut_edge(brep, part, [start, end], limit, tolerance) {
                kept.push(rest);
            }
        }

        self.close(brep, kept, cap);
        SplitOutcome::Cut
    }

    /// Fills `distances`, and gives the least and the greatest of them and zero.
    #[inline(always)]
    fn measure(&mut self, points: &[Vec3], edges: &[PartEdge], plane: Plane) -> [f64; 2] {
        if self.distances.len() < edges.len() {
            self.distances.resize(2 * edges.len(), [0.0; 2]);
        }

        let mut range = [0.0; 2];
        for (distances, PartEdge { edge, .. }) in self.distances.iter_mut().zip(edges) {
            *distances = [
                plane.distance(&points[edge.from as usize]),
                plane.distance(&points[edge.to as usize]),
            ];
            for distance in *distances {
                range = interval::union([distance; 2], range);
            }
        }
        range
    }

    /// What is kept of an edge that crosses or touches the plane, given the distances of its ends. It marks the ends
    /// that are grazed, and records where its two faces pass through the plane.
    #[inline(always)]
    fn cut_edge(
        &mut self,
        brep: &mut Brep,
        part: &PartEdge,
        [start, end]: [f64; 2],
        limit: f64,
        tolerance: f64,
    ) -> Option<PartEdge> {
        let mut edge = part.edge;
        let starts_on_plane = start.abs() <= tolerance;
        let ends_on_plane = end.abs() <= tolerance;
        if starts_on_plane {
            self.mark(edge.from);
        }
        if ends_on_plane {
            self.mark(edge.to);
        }

        let keeps_start = start <= limit;
        let keeps_end = end <= limit;
        if keeps_start == keeps_end {
            return keeps_start.then_some(*part);
        }

        // An end on the plane is itself the crossing, so no new point comes within the tolerance of it.
        let vertex = match (starts_on_plane, ends_on_plane) {
            (true, _) => edge.from,
            (_, true) => edge.to,
            _ => self.add_point(brep, &edge, start / (start - end)),
        };
        let crossing = |face, leaving| PlaneCrossing {
            face,
            vertex,
            leaving,
        };
        self.crossings.push(crossing(edge.left, keeps_start));
        self.crossings.push(crossing(edge.right, keeps_end));

        if keeps_start {
            edge.to = vertex;
        } else {
            edge.from = vertex;
        }
        (edge.from != edge.to).then_some(PartEdge { edge, ..*part })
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
        let from = brep.point(edge.from);
        let to = brep.point(edge.to);
        let vertex = brep.points.len() as u32;
        brep.points.push(from + (to - from) * fraction);

        // An edge between two grazed vertices may lie in the plane that grazed them, and the new point with it.
        if self.is_marked(edge.from) && self.is_marked(edge.to) {
            self.mark(vertex);
        }
        vertex
    }

    /// Joins each face's crossings in pairs. A loop leaves as often as it returns, so they always pair up.
    ///
    /// ```text
    ///      ┌───┐   ┌───┐
    ///   - -R◄══L - R◄══L - -  plane     L leaves, R returns, ◄══ is a new edge
    ///      │   └───┘   │
    ///      └─────►─────┘      kept
    /// ```
    fn close(&mut self, brep: &mut Brep, kept: &mut Vec<PartEdge>, cap: &Face) {
        let cap_index = brep.faces.len() as u32;
        brep.faces.push(*cap);

        // By face, and within each the returning ones first.
        self.crossings
            .sort_unstable_by_key(|crossing| crossing.face << 1 | u32::from(crossing.leaving));
        for crossings in self.crossings.chunk_by_mut(|a, b| a.face == b.face) {
            // With several pairs, those of the same rank along the line belong together.
            let direction = (crossings.len() > 2).then(|| spread(brep, crossings));
            let (returning, leaving) = crossings.split_at_mut(crossings.len() / 2);
            if let Some(direction) = direction {
                let along = |crossing: &PlaneCrossing| brep.point(crossing.vertex).dot(&direction);
                returning.sort_unstable_by(|a, b| along(a).total_cmp(&along(b)));
                leaving.sort_unstable_by(|a, b| along(a).total_cmp(&along(b)));
            }

            for (from, to) in leaving.iter().zip(&*returning) {
                if from.vertex != to.vertex {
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
}

/// The direction of the line that the crossings lie on. The planes would give it poorly when nearly parallel.
fn spread(brep: &Brep, crossings: &[PlaneCrossing]) -> Vec3 {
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
        let mut edges = self.part_edges();
        let mut kept = Vec::with_capacity(self.edges.len() + 32);
        for cap in caps {
            match splitter.split(self, &edges, &mut kept, &cap, OnPlane::Drop, tolerance) {
                SplitOutcome::AllBehind => {}
                SplitOutcome::NoneBehind => return self.edges.clear(),
                SplitOutcome::Cut => {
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
