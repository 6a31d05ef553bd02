//! Curves that are made of segments, which exporters leave out of order, turned round or apart.

use super::curve::SMALL_GAP;
use super::path::{Link, Path};
use super::{Lowering, indexed};
use crate::geometry::{Profile, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed};

/// A path, and how far the segments that it was joined from failed to meet.
#[derive(Clone, Default)]
pub(super) struct Trace {
    pub path: Path,
    pub widest_gap: f64,
    /// The length of all gaps together.
    pub bridged: f64,
}

impl Lowering<'_> {
    pub(super) fn indexed_curve(&mut self, curve: Entity) -> Parsed<Trace> {
        let (points, mut runs, mut path) =
            (self.point_list(curve.get(0))?, Vec::new(), Path::default());
        for segment in curve.get(1).list_or_empty()? {
            let named: Vec<_> = segment
                .list()?
                .map(|index| indexed(&points, index))
                .collect::<Parsed<_>>()?;
            if path
                .nodes
                .last()
                .zip(named.first())
                .is_some_and(|(end, &start)| end.point != start)
            {
                runs.push(std::mem::take(&mut path).into());
            }
            match (segment.is_typed("IFCARCINDEX"), &named[..]) {
                (true, &[start, via, end]) => {
                    path.push(Link::Line, start);
                    path.push(Link::Arc(via), end);
                }
                (true, _) => return Err(segment.flaw("has an arc that does not have three points")),
                (false, _) => named
                    .into_iter()
                    .for_each(|point| path.push(Link::Line, point)),
            }
        }
        if runs.is_empty() {
            return Ok(if path.nodes.is_empty() {
                Path::through(points, Link::Line)
            } else {
                path
            }
            .into());
        }
        runs.push(path.into());
        // All its points are given outright, so a line between two is meant however long it is.
        Ok(Trace {
            bridged: 0.0,
            ..Trace::chain(curve, runs)?
        })
    }

    pub(super) fn composite(&mut self, curve: Entity) -> Parsed<Trace> {
        let (mut segments, mut stubs) = (Vec::new(), Vec::new());
        for segment in curve.get(0).list()? {
            let segment = segment.entity_of(&[
                Kind::CompositeCurveSegment,
                Kind::ReparametrisedCompositeCurveSegment,
            ])?;
            let parent = segment.get(2).entity()?;
            let next = self.trace(parent)?;
            if parent.kind == Kind::TrimmedCurve
                && next.path.is_closed(SMALL_GAP)
                && !is_trimmed_apart(parent)
            {
                stubs.push(segments.len());
            }
            segments.push(Trace {
                path: next.path.directed(segment.get(1).boolean()?),
                ..next
            });
        }
        // An arc between equal trims is a whole turn or has no length. It is whole if the rest is only a seam.
        if !stubs.is_empty() {
            let others = segments
                .iter()
                .enumerate()
                .filter(|(index, _)| stubs.binary_search(index).is_err());
            let rest = Trace::chain(curve, others.map(|(_, segment)| segment.clone()).collect())?;
            let [start, end] = rest.path.ends();
            let area = Profile::new(rest.path.ring(SMALL_GAP)).area();
            if (end - start).norm() > SMALL_GAP || area > SMALL_GAP * rest.path.rough_length() {
                self.warn(curve.flaw(
                    "has an arc that ends where it starts, which is taken to have no length",
                ));
                return Ok(rest);
            }
        }
        Trace::chain(curve, segments)
    }
}

/// Whether a trimmed curve's parameters differ by more than rounding, in any unit.
fn is_trimmed_apart(curve: Entity) -> bool {
    super::conic::trim_parameters(curve).is_some_and(|[start, end]| (end - start).abs() > 0.1)
}

impl From<Path> for Trace {
    fn from(path: Path) -> Self {
        Self {
            path,
            widest_gap: 0.0,
            bridged: 0.0,
        }
    }
}

impl Trace {
    /// Joins segments in their order. Where the next does not connect, a later one that does goes first.
    pub fn chain(owner: Entity, mut segments: Vec<Self>) -> Parsed<Self> {
        let mut trace = Self::default();
        for index in 0..segments.len() {
            let (rest, may_turn, [start, end]) =
                (&mut segments[index..], index == 1, trace.path.ends());
            if index > 0 && !rest[0].touches(end) && !(may_turn && rest[0].touches(start)) {
                owner.spend(size_of_val(rest))?;
                let found = rest.iter().position(|segment| segment.touches(end));
                rest[..=found.unwrap_or(0)].rotate_right(1);
            }
            trace.append(std::mem::take(&mut rest[0]), may_turn);
        }
        Ok(trace)
    }

    fn touches(&self, point: Vec3) -> bool {
        self.path
            .ends()
            .iter()
            .any(|end| (end - point).norm() <= SMALL_GAP)
    }

    /// Adds a segment, turned round if only its far end connects. `may_turn` allows the same for what is there.
    fn append(&mut self, next: Self, may_turn: bool) {
        self.widest_gap = self.widest_gap.max(next.widest_gap);
        self.bridged += next.bridged;
        let mut next = next.path;
        if self.path.nodes.is_empty() || next.nodes.is_empty() {
            return self.path.nodes.append(&mut next.nodes);
        }
        let (here, there) = (self.path.ends(), next.ends());
        let gap = |(own, other): (usize, usize)| (here[own] - there[other]).norm();
        let ways = &[(1, 0), (1, 1), (0, 0), (0, 1)][..if may_turn { 4 } else { 2 }];
        let way = ways
            .iter()
            .copied()
            .find(|&way| gap(way) <= SMALL_GAP)
            .unwrap_or((1, 0));
        self.path = std::mem::take(&mut self.path).directed(way.0 == 1);
        next = next.directed(way.1 == 0);
        self.widest_gap = self.widest_gap.max(gap(way));
        self.bridged += gap(way);
        // A line's end is given outright, and an arc's is computed: keep the line's.
        let last = self.path.nodes.len() - 1;
        if gap(way) > SMALL_GAP {
            self.path.nodes[last].link = Link::Line;
        } else if let Some(end) = self
            .path
            .nodes
            .pop()
            .filter(|_| next.nodes[0].link != Link::Line)
        {
            next.nodes[0].point = end.point;
        }
        self.path.nodes.append(&mut next.nodes);
    }
}
