//! The one form that every curve is lowered to: lines and circular arcs, end to end, in space.

use smallvec::SmallVec;

use super::Lowering;
use crate::geometry::{CircularArc, Corner, Vec3};
use crate::ifc::step::{Entity, Parsed};
use crate::wall::{PathPoint, WallPath};

/// How a path gets from one node to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Link {
    Line,
    /// A line that stands for a piece of a curve.
    Facet,
    /// The circular arc through this point.
    Arc(Vec3),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub point: Vec3,
    /// It means nothing in the last node.
    pub link: Link,
}

impl Node {
    pub fn via(&self) -> Option<Vec3> {
        if let Link::Arc(via) = self.link {
            Some(via)
        } else {
            None
        }
    }
}

/// A curve. A closed one ends where it starts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    pub(super) nodes: Vec<Node>,
}

impl Path {
    pub(super) fn through(points: impl IntoIterator<Item = Vec3>, link: Link) -> Self {
        Self {
            nodes: points
                .into_iter()
                .map(|point| Node { point, link })
                .collect(),
        }
    }

    /// The closed path around a ring of a profile.
    pub fn around(ring: &[Corner]) -> Self {
        let node = |(from, to): (&Corner, &Corner)| {
            let chord = to.point - from.point;
            let via = from.point + (chord - crate::geometry::left_of(chord) * from.bulge) / 2.0;
            let link = if from.bulge == 0.0 {
                Link::Line
            } else {
                Link::Arc(via.push(0.0))
            };
            Node {
                point: from.point.push(0.0),
                link,
            }
        };
        Self {
            nodes: ring
                .iter()
                .chain(ring.first())
                .zip(ring.iter().cycle().skip(1))
                .map(node)
                .collect(),
        }
    }

    /// As the path of a wall, seen in plan.
    pub fn in_plan(&self, tolerance: f64) -> WallPath {
        let leave = |(from, to): (&Node, &Node)| {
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

    pub(super) fn links(&self) -> impl Iterator<Item = (&Node, &Node)> {
        self.nodes.windows(2).map(|pair| (&pair[0], &pair[1]))
    }

    pub(super) fn push(&mut self, link: Link, point: Vec3) {
        if let Some(last) = self.nodes.last_mut() {
            last.link = link;
        }
        self.nodes.push(Node {
            point,
            link: Link::Line,
        });
    }

    /// The same path, run backward unless `forward`.
    pub(super) fn directed(mut self, forward: bool) -> Self {
        if !forward {
            self.nodes.reverse();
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
            node.link = node.via().map_or(node.link, |via| Link::Arc(map(via)));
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
        let corner = |(from, to): (&Node, &Node)| {
            let bulge = from
                .via()
                .map(|via| CircularArc::bulge_through(from.point.xy(), via.xy(), to.point.xy()));
            // An arc through points in line is straight, whichever of them is in the middle.
            Corner::arc(
                from.point.xy(),
                bulge
                    .filter(|bulge| (1e-9..1e9).contains(&bulge.abs()))
                    .unwrap_or(0.0),
            )
        };
        let open_end = self.nodes.last().filter(|_| !self.is_closed(gap));
        self.links()
            .map(corner)
            .chain(open_end.map(|node| Corner::line(node.point.xy())))
            .collect()
    }

    /// The unit tangents at the start and the end.
    pub(super) fn end_tangents(&self) -> Option<[Vec3; 2]> {
        let tangent = |[from, to]: &[Node; 2], share: f64| match SpaceArc::of_link(from, to) {
            Some(arc) => arc.tangent_at(share).try_normalize(0.0),
            None => (to.point - from.point).try_normalize(0.0),
        };
        Some([
            tangent(self.nodes.first_chunk()?, 0.0)?,
            tangent(self.nodes.last_chunk()?, 1.0)?,
        ])
    }

    /// On a path without arcs, the position nearest to a point and the distance to it.
    /// A position counts nodes, with a fraction between two.
    pub(super) fn locate(&self, point: Vec3) -> (f64, f64) {
        let nearest = self.links().enumerate().map(|(index, (from, to))| {
            let along = to.point - from.point;
            let share = (along.dot(&(point - from.point)) / along.norm_squared().max(1e-300))
                .clamp(0.0, 1.0);
            (
                index as f64 + share,
                (from.point + along * share - point).norm(),
            )
        });
        nearest
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or((0.0, f64::INFINITY))
    }

    pub(super) fn length(&self) -> f64 {
        self.links().map(|(from, to)| link_length(from, to)).sum()
    }

    /// The piece between two distances along the path, in either order.
    pub(super) fn stretch(&self, from: f64, to: f64) -> Self {
        let (mut piece, mut passed) = (Self::default(), 0.0);
        for (start, end) in self.links() {
            let (arc, length) = (SpaceArc::of_link(start, end), link_length(start, end));
            let [low, high] =
                [from.min(to), from.max(to)].map(|at| ((at - passed) / length).clamp(0.0, 1.0));
            let at = |share| {
                arc.as_ref().map_or_else(
                    || start.point.lerp(&end.point, share),
                    |it| it.point_at(share),
                )
            };
            if low < high {
                if piece.nodes.is_empty() {
                    piece.push(Link::Line, at(low));
                }
                piece.push(
                    if arc.is_some() {
                        Link::Arc(at((low + high) / 2.0))
                    } else {
                        start.link
                    },
                    at(high),
                );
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
            let (node, next) = (self.nodes[index], self.nodes[index + 1]);
            Node {
                point: node.point.lerp(&next.point, position - index as f64),
                ..node
            }
        };
        let inner = (low as usize + 1..high.ceil() as usize).map(|index| self.nodes[index]);
        Self {
            nodes: [node_at(low)]
                .into_iter()
                .chain(inner)
                .chain([node_at(high)])
                .collect(),
        }
        .directed(from <= to)
    }
}

fn link_length(from: &Node, to: &Node) -> f64 {
    SpaceArc::of_link(from, to).map_or((to.point - from.point).norm(), |arc| arc.length())
}

/// A circular arc in space.
pub(super) struct SpaceArc {
    pub centre: Vec3,
    /// The spoke to the start, and the one a quarter turn on.
    pub spokes: [Vec3; 2],
    pub sweep: f64,
}

impl SpaceArc {
    /// `None` if the link is straight.
    pub fn of_link(from: &Node, to: &Node) -> Option<Self> {
        let (first, second) = (from.via()? - from.point, to.point - from.via()?);
        let across = first.cross(&second);
        let normal = across.try_normalize(1e-9 * first.norm() * second.norm())?;
        let half = across.norm().atan2(first.dot(&second));
        let centre =
            (from.point + to.point + normal.cross(&(to.point - from.point)) / half.tan()) / 2.0;
        let spoke = from.point - centre;
        Some(Self {
            centre,
            spokes: [spoke, normal.cross(&spoke)],
            sweep: 2.0 * half,
        })
    }

    pub fn length(&self) -> f64 {
        self.spokes[0].norm() * self.sweep
    }

    pub fn point_at(&self, share: f64) -> Vec3 {
        let (sin, cos) = (self.sweep * share).sin_cos();
        self.centre + self.spokes[0] * cos + self.spokes[1] * sin
    }

    fn tangent_at(&self, share: f64) -> Vec3 {
        let (sin, cos) = (self.sweep * share).sin_cos();
        self.spokes[1] * cos - self.spokes[0] * sin
    }
}

impl Lowering<'_> {
    /// The path with its arcs cut into facets.
    pub(super) fn faceted(&self, owner: Entity, path: &Path) -> Parsed<Path> {
        Ok(path.divided(&self.facet_counts(owner, path)?))
    }

    /// How many facets each link needs.
    pub(super) fn facet_counts(&self, owner: Entity, path: &Path) -> Parsed<Vec<usize>> {
        let count = |arc: SpaceArc| self.facets(owner, arc.spokes[0].norm(), arc.sweep);
        path.links()
            .map(|(from, to)| SpaceArc::of_link(from, to).map_or(Ok(1), count))
            .collect()
    }
}

impl Path {
    /// Cuts each link into so many straight ones.
    pub(super) fn divided(&self, counts: &[usize]) -> Self {
        let mut nodes = Vec::with_capacity(counts.iter().sum::<usize>() + 1);
        for ((from, to), &count) in self.links().zip(counts) {
            let arc = SpaceArc::of_link(from, to);
            let link = if arc.is_some() || from.link == Link::Facet {
                Link::Facet
            } else {
                Link::Line
            };
            let at = |share| {
                arc.as_ref().map_or_else(
                    || from.point.lerp(&to.point, share),
                    |arc| arc.point_at(share),
                )
            };
            nodes.push(Node {
                point: from.point,
                link,
            });
            nodes.extend((1..count).map(|step| Node {
                point: at(step as f64 / count as f64),
                link,
            }));
        }
        nodes.extend(self.nodes.last().map(|&last| Node {
            link: Link::Line,
            ..last
        }));
        Self { nodes }
    }
}
