//! Curves that are made of segments, which exporters leave out of order, turned round or apart.

use super::curve::SMALL_GAP;
use super::path::{PathLink, SpacePath};
use super::{Lowering, indexed};
use crate::geometry::{Profile, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Value};

/// Trims that differ by more than this differ by more than rounding, in degrees and in radians.
const TRIMS_APART: f64 = 0.1;

/// A path, and how far the segments that it was joined from failed to meet.
#[derive(Clone, Default)]
pub(super) struct JoinedCurve {
    pub path: SpacePath,
    pub widest_gap: f64,
    /// The length of all gaps together.
    pub bridged: f64,
}

/// Which way two paths must run for the second to go on where the first ends.
#[derive(Clone, Copy)]
struct Senses {
    first_forward: bool,
    second_forward: bool,
}

impl Senses {
    /// In order of preference. The last two turn the first path round.
    const ALL: [Self; 4] = [
        Self::new(true, true),
        Self::new(true, false),
        Self::new(false, true),
        Self::new(false, false),
    ];

    const fn new(first_forward: bool, second_forward: bool) -> Self {
        Self {
            first_forward,
            second_forward,
        }
    }

    /// The gap that is left between two paths with these ends.
    fn gap(self, first: [Vec3; 2], second: [Vec3; 2]) -> f64 {
        let end = first[usize::from(self.first_forward)];
        let start = second[usize::from(!self.second_forward)];
        (end - start).norm()
    }
}

impl Lowering<'_> {
    pub(super) fn indexed_curve(&mut self, curve: Entity) -> Parsed<JoinedCurve> {
        let points = self.point_list(curve.get(0))?;
        let mut runs = Vec::new();
        let mut path = SpacePath::default();
        for segment in curve.get(1).list_or_empty()? {
            let named: Vec<_> = segment
                .list()?
                .map(|index| indexed(&points, index))
                .collect::<Parsed<_>>()?;

            let joint = path.nodes.last().zip(named.first());
            if joint.is_some_and(|(end, &start)| end.point != start) {
                runs.push(std::mem::take(&mut path).into());
            }
            add_indexed_segment(segment, &named, &mut path)?;
        }

        if runs.is_empty() {
            // A curve that lists no segments runs through all its points.
            if path.nodes.is_empty() {
                path = SpacePath::through(points, PathLink::Line);
            }
            return Ok(path.into());
        }

        runs.push(path.into());
        // All its points are given outright, so a line between two is meant however long it is.
        Ok(JoinedCurve {
            bridged: 0.0,
            ..JoinedCurve::chain(curve, runs)?
        })
    }

    pub(super) fn composite(&mut self, curve: Entity) -> Parsed<JoinedCurve> {
        let mut segments = Vec::new();
        let mut stubs = Vec::new();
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
            segments.push(JoinedCurve {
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
            let rest =
                JoinedCurve::chain(curve, others.map(|(_, segment)| segment.clone()).collect())?;

            let [start, end] = rest.path.ends();
            let area = Profile::new(rest.path.ring(SMALL_GAP)).area();
            if (end - start).norm() > SMALL_GAP || area > SMALL_GAP * rest.path.rough_length() {
                self.warn(curve.flaw(
                    "has an arc that ends where it starts, which is taken to have no length",
                ));
                return Ok(rest);
            }
        }
        JoinedCurve::chain(curve, segments)
    }
}

fn add_indexed_segment(segment: Value, points: &[Vec3], path: &mut SpacePath) -> Parsed<()> {
    if !segment.is_typed("IFCARCINDEX") {
        for &point in points {
            path.push(PathLink::Line, point);
        }
        return Ok(());
    }

    let &[start, via, end] = points else {
        return Err(segment.flaw("has an arc that does not have three points"));
    };
    path.push(PathLink::Line, start);
    path.push(PathLink::Arc(via), end);
    Ok(())
}

/// Whether a trimmed curve's parameters differ by more than rounding, in any unit.
fn is_trimmed_apart(curve: Entity) -> bool {
    super::conic::trim_parameters(curve)
        .is_some_and(|[start, end]| (end - start).abs() > TRIMS_APART)
}

impl From<SpacePath> for JoinedCurve {
    fn from(path: SpacePath) -> Self {
        Self {
            path,
            widest_gap: 0.0,
            bridged: 0.0,
        }
    }
}

impl JoinedCurve {
    /// Joins segments in their order. Where the next does not connect, a later one that does goes first.
    pub fn chain(owner: Entity, mut segments: Vec<Self>) -> Parsed<Self> {
        let mut trace = Self::default();
        for index in 0..segments.len() {
            let rest = &mut segments[index..];
            let [start, end] = trace.path.ends();
            // Only the second segment can show which way the first one runs.
            let may_turn = index == 1;

            let connects = rest[0].touches(end) || may_turn && rest[0].touches(start);
            if index > 0 && !connects {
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

        let here = self.path.ends();
        let there = next.ends();
        let allowed = &Senses::ALL[..if may_turn { 4 } else { 2 }];
        let closing = allowed
            .iter()
            .find(|senses| senses.gap(here, there) <= SMALL_GAP);
        let senses = closing.copied().unwrap_or(Senses::ALL[0]);
        self.path = std::mem::take(&mut self.path).directed(senses.first_forward);
        next = next.directed(senses.second_forward);

        let gap = senses.gap(here, there);
        self.widest_gap = self.widest_gap.max(gap);
        self.bridged += gap;

        if gap > SMALL_GAP {
            let last = self.path.nodes.len() - 1;
            self.path.nodes[last].link = PathLink::Line;
        } else if let Some(end) = self.path.nodes.pop()
            && next.nodes[0].link != PathLink::Line
        {
            // A line's end is given outright, and an arc's is computed: keep the line's.
            next.nodes[0].point = end.point;
        }
        self.path.nodes.append(&mut next.nodes);
    }
}
