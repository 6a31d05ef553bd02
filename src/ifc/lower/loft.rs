//! The skin over a row of cross-sections: the faces of every sweep that is not an extrusion.

use std::ops::Range;
use std::sync::Arc;

use super::path::{PathLink, SpacePath};
use super::shell::{Winding, wind};
use super::{Lowering, POINT_WORK};
use crate::geometry::{Corner, Frame, Profile, Vec3};
use crate::ifc::step::{Entity, Parsed};
use crate::solid::{FaceSet, Polygon, Shape};

/// A profile cut into facets, with a twin for each corner where it tapers to another.
#[derive(Default)]
pub(super) struct LoftOutline {
    corners: Vec<TaperedCorner>,
    /// The first runs anticlockwise, and the holes clockwise.
    rings: Vec<Range<usize>>,
}

struct TaperedCorner {
    ends: [Vec3; 2],
    /// The side that leaves the corner is a facet of a curve.
    curved: bool,
}

/// Where one cross-section stands.
pub(super) struct LoftStation {
    pub frame: Frame,
    /// How far the taper has come, from 0 to 1.
    pub share: f64,
    /// The stretch to the next station is a facet of a curve.
    pub curved: bool,
}

/// How a loft ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LoftEnds {
    /// With a flat face at its first and its last station.
    Capped,
    /// It leads from the last station back to the first.
    Joined,
}

/// The same closed path, running anticlockwise or else clockwise.
fn wound(path: SpacePath, anticlockwise: bool) -> SpacePath {
    let shoelace = path
        .links()
        .map(|(from, to)| from.point.xy().perp(&to.point.xy()));
    let area: f64 = shoelace.sum();
    path.directed((area > 0.0) == anticlockwise)
}

impl Lowering<'_> {
    pub(super) fn outline(
        &self,
        solid: Entity,
        start: &Profile,
        end: Option<&Profile>,
    ) -> Parsed<LoftOutline> {
        let end = end.unwrap_or(start);
        let [start_sizes, end_sizes] =
            [start, end].map(|profile| profile.rings().map(<[Corner]>::len));
        if !start_sizes.eq(end_sizes) {
            return Err(solid.flaw("has end profiles that differ in their number of corners"));
        }

        let mut outline = LoftOutline::default();
        for (index, (start, end)) in start.rings().zip(end.rings()).enumerate() {
            let paths = [start, end].map(SpacePath::around);
            let counts = self.common_facet_counts(solid, &paths)?;
            let [start, end] = paths.map(|path| wound(path.divided(&counts), index == 0));

            let first = outline.corners.len();
            for ((start, _), (end, _)) in start.links().zip(end.links()) {
                outline.corners.push(TaperedCorner {
                    ends: [start.point, end.point],
                    curved: start.link == PathLink::Facet || end.link == PathLink::Facet,
                });
            }
            outline.rings.push(first..outline.corners.len());
        }
        Ok(outline)
    }

    /// Facets enough for both paths, so that each corner of one has its twin in the other.
    fn common_facet_counts(&self, solid: Entity, paths: &[SpacePath; 2]) -> Parsed<Vec<usize>> {
        let first = self.facet_counts(solid, &paths[0])?;
        let second = self.facet_counts(solid, &paths[1])?;
        Ok(first
            .into_iter()
            .zip(second)
            .map(|(a, b)| a.max(b))
            .collect())
    }
}

impl LoftOutline {
    pub fn points(&self) -> impl Iterator<Item = Vec3> {
        self.corners.iter().flat_map(|corner| corner.ends)
    }

    /// How far from flat the most twisted side is, when the twins lie `sweep` apart.
    ///
    /// ```text
    ///   d ───── c    at the end
    ///   │       │
    ///   a ───── b    at the start
    /// ```
    pub fn twist(&self, sweep: Vec3) -> f64 {
        let twist = |(from, to): (usize, usize)| {
            let [a, d] = self.corners[from].ends;
            let [b, c] = self.corners[to].ends;
            let normal = (c + sweep - a)
                .cross(&(d + sweep - b))
                .try_normalize(0.0)
                .unwrap_or_default();
            (a - b + c - d).dot(&normal).abs()
        };
        self.sides().map(twist).fold(0.0, f64::max)
    }

    /// The solid through all stations.
    pub fn loft(&self, solid: Entity, stations: &[LoftStation], ends: LoftEnds) -> Parsed<Shape> {
        let width = self.corners.len();
        let point_count = width.saturating_mul(stations.len());
        solid.spend(point_count.saturating_mul(POINT_WORK))?;

        let mut set = FaceSet::default();
        for LoftStation { frame, share, .. } in stations {
            let place =
                |corner: &TaperedCorner| frame.point(corner.ends[0].lerp(&corner.ends[1], *share));
            set.points.extend(self.corners.iter().map(place));
        }

        let index =
            |station: usize, corner: usize| (station % stations.len() * width + corner) as u32;
        let last = stations.len().saturating_sub(1);
        let stretches = last + usize::from(ends == LoftEnds::Joined);
        for (at, station) in stations.iter().enumerate().take(stretches) {
            set.faces.extend(self.sides().map(|(from, to)| Polygon {
                rings: vec![vec![
                    index(at, from),
                    index(at, to),
                    index(at + 1, to),
                    index(at + 1, from),
                ]],
                curved: station.curved || self.corners[from].curved,
            }));
        }

        if ends == LoftEnds::Capped {
            set.faces
                .push(self.cap(|ring| ring.rev().map(|corner| index(0, corner)).collect()));
            set.faces
                .push(self.cap(|ring| ring.map(|corner| index(last, corner)).collect()));
        }

        wind(&mut set, Winding::Outward);
        Ok(Shape::from_faces(Arc::new(set)))
    }

    /// A flat face at one station. `points` gives the points of a ring there, in their order.
    fn cap(&self, points: impl Fn(Range<usize>) -> Vec<u32>) -> Polygon {
        Polygon {
            rings: self.rings.iter().cloned().map(points).collect(),
            curved: false,
        }
    }

    fn sides(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rings
            .iter()
            .flat_map(|ring| ring.clone().zip(ring.clone().cycle().skip(1)))
    }
}
