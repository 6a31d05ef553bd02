//! The one form that every curve is lowered to: lines and circular arcs, end to end, in space.

use smallvec::SmallVec;

use super::Lowering;
use super::space_arc::SpaceArc;
use crate::geometry::{CircularArc, Corner, Vec3};
use crate::ifc::step::{Entity, Parsed};
use crate::wall::{PathPoint, WallPath};

/// An arc whose bulge is not between these two runs through points in line.
pub(super) const STRAIGHT_BULGE: f64 = 1e-9;
const MOST_BULGE: f64 = 1e9;

/// Keeps a link of no length from dividing by zero.
const LEAST_SQUARED_LENGTH: f64 = 1e-300;

/// How a path gets from one node to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PathLink {
    Line,
    /// A line that stands for a piece of a curve.
    Facet,
    /// The circular arc through this point.
    Arc(Vec3),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PathNode {
    pub point: Vec3,
    /// It means nothing in the last node.
    pub link: PathLink,
}

impl PathNode {
    pub fn via(&self) -> Option<Vec3> {
        if let PathLink::Arc(via) = self.link {
            Some(via)
        } else {
            None
        }
    }
}

/// The point of a path that is nearest to another.
pub(super) struct NearestOnPath {
    /// It counts nodes, with a fraction between two.
    pub position: f64,
    pub distance: f64,
}

/// A curve. A closed one ends where it starts.
#[derive(Clone, Debug, Default)]
pub(crate) struct SpacePath {
    pub(super) nodes: Vec<PathNode>,
}

impl SpacePath {
    pub(super) fn through(points: impl IntoIterator<Item = Vec3>, link: PathLink) -> Self {
        Self {
            nodes: points
                .into_iter()
                .map(|point| PathNode { point, link })
                .collect(),
        }
    }

    /// The closed path around a ring of a profile.
    pub fn around(ring: &[Corner]) -> Self {
        let node = |(from, to): (&Corner, &Corner)| {
            let chord = to.point - from.point;
            let via = from.point + (chord - crate::geometry::left_of(chord) * from.bulge) / 2.0;
            let link = if from.bulge == 0.0 {
                PathLink::Line
            } else {
                PathLink::Arc(via.push(0.0))
            };
            PathNode {
                point: from.point.push(0.0),
                link,
            }
        };

        let closed = ring.iter().chain(ring.first());
        let sides = closed.zip(ring.iter().cycle().skip(1));
        Self {
            nodes: sides.map(node).collect(),
        }
    }

    /// As the path of a wall, seen in plan.
    pub fn in_plan(&self, tolerance: f64) -> WallPath {
        let leave = |(from, to): (&PathNode, &PathNode)| {
            let bulge =
                |via: Vec3| CircularArc::bulge_through(from.point.xy(), via.xy(), to.point.xy());
            PathPoint::arc(from.point.xy(), from.via().map_or(0.0, bulge))
        };

        let is_closed = self.is_closed(tolerance);
        let last = (!is_closed).then(|| PathPoint::line(self.ends()[1].xy()));
        WallPath {
            points: self.links().map(leave).chain(last).collect(),
            is_closed,
        }
    }

    /// The first and the last point. Those of an empty path are the origin.
    pub fn ends(&self) -> [Vec3; 2] {
        [self.nodes.first(), self.nodes.last()]
            .map(|node| node.map_or_else(Vec3::zeros, |node| node.point))
    }

    pub fn is_closed(&self, tolerance: f64) -> bool {
        let [start, end] = self.ends();
        self.nodes.len() > 2 && (end - start).norm() <= tolerance
    }

    /// The nodes, with a point of each arc between its ends.
    pub fn control_points(&self) -> impl Iterator<Item = Vec3> {
        let links = self
            .links()
            .flat_map(|(from, _)| [Some(from.point), from.via()]);
        links
            .chain([self.nodes.last().map(|node| node.point)])
            .flatten()
    }

    /// The length, with each arc taken as two chords.
    pub(super) fn rough_length(&self) -> f64 {
        self.control_points()
            .zip(self.control_points().skip(1))
            .map(|(from, to)| (to - from).norm())
            .sum()
    }

    pub(super) fn links(&self) -> impl Iterator<Item = (&PathNode, &PathNode)> {
        self.nodes.windows(2).map(|pair| (&pair[0], &pair[1]))
    }

    pub(super) fn push(&mut self, link: PathLink, point: Vec3) {
        if let Some(last) = self.nodes.last_mut() {
            last.link = link;
        }
        self.nodes.push(PathNode {
            point,
            link: PathLink::Line,
        });
    }

    /// The same path, run backward unless `forward`.
    pub(super) fn directed(mut self, forward: bool) -> Self {
        if !forward {
            self.nodes.reverse();
            // A link is kept in the node that it leaves, which is the other one when it is reversed.
            for index in 1..self.nodes.len() {
                self.nodes[index - 1].link = self.nodes[index].link;
            }
        }
        self
    }

    /// Moves every point. Arcs stay arcs, so `map` must keep angles.
    pub fn mapped(mut self, map: impl Fn(Vec3) -> Vec3) -> Self {
        for node in &mut self.nodes {
            node.point = map(node.point);
            node.link = node.via().map_or(node.link, |via| PathLink::Arc(map(via)));
        }
        self
    }

    pub(super) fn without_repeats(mut self, tolerance: f64) -> Self {
        self.nodes.dedup_by(|next, kept| {
            let repeats = (next.point - kept.point).norm_squared() <= tolerance * tolerance;
            if repeats {
                kept.link = next.link;
            }
            repeats
        });
        self
    }

    /// The ring of a profile that the path bounds in plan. Ends within `gap` are one, and others are joined by a line.
    pub(super) fn ring(&self, gap: f64) -> SmallVec<[Corner; 4]> {
        let corner = |(from, to): (&PathNode, &PathNode)| {
            let bulge = from
                .via()
                .map(|via| CircularArc::bulge_through(from.point.xy(), via.xy(), to.point.xy()));
            // An arc through points in line is straight, whichever of them is in the middle.
            let bulge = bulge.filter(|bulge| (STRAIGHT_BULGE..MOST_BULGE).contains(&bulge.abs()));
            Corner::arc(from.point.xy(), bulge.unwrap_or(0.0))
        };

        let open_end = self.nodes.last().filter(|_| !self.is_closed(gap));
        self.links()
            .map(corner)
            .chain(open_end.map(|node| Corner::line(node.point.xy())))
            .collect()
    }

    /// The unit tangents at the start and the end.
    pub(super) fn end_tangents(&self) -> Option<[Vec3; 2]> {
        let tangent = |[from, to]: &[PathNode; 2], share: f64| match SpaceArc::of_link(from, to) {
            Some(arc) => arc.tangent_at(share).try_normalize(0.0),
            None => (to.point - from.point).try_normalize(0.0),
        };
        Some([
            tangent(self.nodes.first_chunk()?, 0.0)?,
            tangent(self.nodes.last_chunk()?, 1.0)?,
        ])
    }

    /// The path must have no arcs.
    pub(super) fn locate(&self, point: Vec3) -> NearestOnPath {
        let on_links = self.links().enumerate().map(|(index, (from, to))| {
            let along = to.point - from.point;
            let squared_length = along.norm_squared().max(LEAST_SQUARED_LENGTH);
            let share = (along.dot(&(point - from.point)) / squared_length).clamp(0.0, 1.0);
            NearestOnPath {
                position: index as f64 + share,
                distance: (from.point + along * share - point).norm(),
            }
        });

        let nearest = on_links.min_by(|a, b| a.distance.total_cmp(&b.distance));
        nearest.unwrap_or(NearestOnPath {
            position: 0.0,
            distance: f64::INFINITY,
        })
    }

    pub(super) fn length(&self) -> f64 {
        self.links().map(|(from, to)| link_length(from, to)).sum()
    }

    /// The piece between two distances along the path, in either order.
    pub(super) fn stretch(&self, from: f64, to: f64) -> Self {
        let mut piece = Self::default();
        let mut passed = 0.0;
        for (start, end) in self.links() {
            let arc = SpaceArc::of_link(start, end);
            let length = link_length(start, end);
            let [low, high] =
                [from.min(to), from.max(to)].map(|at| ((at - passed) / length).clamp(0.0, 1.0));
            let at = |share| point_on_link(start, end, arc.as_ref(), share);

            if low < high {
                if piece.nodes.is_empty() {
                    piece.push(PathLink::Line, at(low));
                }
                let link = match arc {
                    Some(_) => PathLink::Arc(at((low + high) / 2.0)),
                    None => start.link,
                };
                piece.push(link, at(high));
            }
            passed += length;
        }
        piece.directed(from <= to)
    }

    /// The last position.
    pub(super) fn span(&self) -> f64 {
        self.nodes.len().saturating_sub(1) as f64
    }

    /// The piece of a path without arcs between two positions, in either order.
    pub(super) fn piece(&self, from: f64, to: f64) -> Self {
        if self.nodes.len() < 2 {
            return self.clone();
        }

        let [low, high] =
            [from.min(to), from.max(to)].map(|position| position.clamp(0.0, self.span()));
        let node_at = |position: f64| {
            let index = (position as usize).min(self.nodes.len() - 2);
            let node = self.nodes[index];
            let next = self.nodes[index + 1];
            PathNode {
                point: node.point.lerp(&next.point, position - index as f64),
                ..node
            }
        };

        let inner = (low as usize + 1..high.ceil() as usize).map(|index| self.nodes[index]);
        let nodes = [node_at(low)]
            .into_iter()
            .chain(inner)
            .chain([node_at(high)])
            .collect();
        Self { nodes }.directed(from <= to)
    }

    /// Cuts each link into so many straight ones.
    pub(super) fn divided(&self, counts: &[usize]) -> Self {
        let mut nodes = Vec::with_capacity(counts.iter().sum::<usize>() + 1);
        for ((from, to), &count) in self.links().zip(counts) {
            let arc = SpaceArc::of_link(from, to);
            let link = if arc.is_some() || from.link == PathLink::Facet {
                PathLink::Facet
            } else {
                PathLink::Line
            };
            let at = |share| point_on_link(from, to, arc.as_ref(), share);

            nodes.push(PathNode {
                point: from.point,
                link,
            });
            nodes.extend((1..count).map(|step| PathNode {
                point: at(step as f64 / count as f64),
                link,
            }));
        }

        nodes.extend(self.nodes.last().map(|&last| PathNode {
            link: PathLink::Line,
            ..last
        }));
        Self { nodes }
    }
}

fn link_length(from: &PathNode, to: &PathNode) -> f64 {
    SpaceArc::of_link(from, to).map_or((to.point - from.point).norm(), |arc| arc.length())
}

/// The point at a share of the way along a link, whose `arc` is given if it has one.
fn point_on_link(from: &PathNode, to: &PathNode, arc: Option<&SpaceArc>, share: f64) -> Vec3 {
    match arc {
        Some(arc) => arc.point_at(share),
        None => from.point.lerp(&to.point, share),
    }
}

impl Lowering<'_> {
    /// The path with its arcs cut into facets.
    pub(super) fn faceted(&self, owner: Entity, path: &SpacePath) -> Parsed<SpacePath> {
        Ok(path.divided(&self.facet_counts(owner, path)?))
    }

    /// How many facets each link needs.
    pub(super) fn facet_counts(&self, owner: Entity, path: &SpacePath) -> Parsed<Vec<usize>> {
        let count = |arc: SpaceArc| self.facets(owner, arc.spokes[0].norm(), arc.sweep);
        path.links()
            .map(|(from, to)| SpaceArc::of_link(from, to).map_or(Ok(1), count))
            .collect()
    }
}
