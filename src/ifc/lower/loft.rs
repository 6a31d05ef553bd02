//! The skin over a row of cross-sections: the faces of every sweep that is not an extrusion.

use std::ops::Range;
use std::sync::Arc;

use super::path::{Link, Path};
use super::shell::wind;
use super::{Lowering, POINT_WORK};
use crate::geometry::{Corner, Frame, Profile, Vec3};
use crate::ifc::step::{Entity, Parsed};
use crate::solid::{FaceSet, Polygon, Shape};

/// A profile cut into facets, with a twin for each corner where it tapers to another.
#[derive(Default)]
pub(super) struct Outline {
    corners: Vec<Twin>,
    /// The first runs anticlockwise, and the holes clockwise.
    rings: Vec<Range<usize>>,
}

struct Twin {
    ends: [Vec3; 2],
    /// The side that leaves the corner is a facet of a curve.
    curved: bool,
}

/// Where one cross-section stands.
pub(super) struct Station {
    pub frame: Frame,
    /// How far the taper has come, from 0 to 1.
    pub share: f64,
    /// The stretch to the next station is a facet of a curve.
    pub curved: bool,
}

impl Lowering<'_> {
    pub(super) fn outline(
        &self,
        solid: Entity,
        start: &Profile,
        end: Option<&Profile>,
    ) -> Parsed<Outline> {
        let (end, mut outline) = (end.unwrap_or(start), Outline::default());
        if !start
            .rings()
            .map(<[Corner]>::len)
            .eq(end.rings().map(<[Corner]>::len))
        {
            return Err(solid.flaw("has end profiles that differ in their number of corners"));
        }
        for (index, (start, end)) in start.rings().zip(end.rings()).enumerate() {
            let paths = [start, end].map(Path::around);
            let counts = self
                .facet_counts(solid, &paths[0])?
                .into_iter()
                .zip(self.facet_counts(solid, &paths[1])?);
            let counts: Vec<_> = counts.map(|(a, b)| a.max(b)).collect();
            let [start, end] = paths.map(|path| {
                let path = path.divided(&counts);
                let area: f64 = path
                    .links()
                    .map(|(from, to)| from.point.xy().perp(&to.point.xy()))
                    .sum();
                path.directed((area > 0.0) == (index == 0))
            });
            let first = outline.corners.len();
            outline.corners.extend(
                start
                    .links()
                    .zip(end.links())
                    .map(|((start, _), (end, _))| Twin {
                        ends: [start.point, end.point],
                        curved: start.link == Link::Facet || end.link == Link::Facet,
                    }),
            );
            outline.rings.push(first..outline.corners.len());
        }
        Ok(outline)
    }
}

impl Outline {
    pub fn points(&self) -> impl Iterator<Item = Vec3> {
        self.corners.iter().flat_map(|corner| corner.ends)
    }

    /// How far from flat the most twisted side is, when the twins lie `sweep` apart.
    pub fn twist(&self, sweep: Vec3) -> f64 {
        let twist = |(from, to): (usize, usize)| {
            let ([a, d], [b, c]) = (self.corners[from].ends, self.corners[to].ends);
            let normal = (c + sweep - a)
                .cross(&(d + sweep - b))
                .try_normalize(0.0)
                .unwrap_or_default();
            (a - b + c - d).dot(&normal).abs()
        };
        self.sides().map(twist).fold(0.0, f64::max)
    }

    /// The solid through all stations. A closed one leads from the last back to the first, and has no caps.
    pub fn loft(&self, solid: Entity, stations: &[Station], closed: bool) -> Parsed<Shape> {
        let width = self.corners.len();
        solid.spend(
            width
                .saturating_mul(stations.len())
                .saturating_mul(POINT_WORK),
        )?;
        let mut set = FaceSet::default();
        for Station { frame, share, .. } in stations {
            set.points.extend(
                self.corners
                    .iter()
                    .map(|corner| frame.point(corner.ends[0].lerp(&corner.ends[1], *share))),
            );
        }
        let index =
            |station: usize, corner: usize| (station % stations.len() * width + corner) as u32;
        let last = stations.len().saturating_sub(1);
        for (at, station) in stations
            .iter()
            .enumerate()
            .take(if closed { last + 1 } else { last })
        {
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
        if !closed {
            let start = self
                .rings
                .iter()
                .map(|ring| ring.clone().rev().map(|corner| index(0, corner)).collect());
            let end = self
                .rings
                .iter()
                .map(|ring| ring.clone().map(|corner| index(last, corner)).collect());
            set.faces
                .extend([start.collect(), end.collect()].map(|rings| Polygon {
                    rings,
                    curved: false,
                }));
        }
        wind(&mut set, true);
        Ok(Shape::from_faces(Arc::new(set)))
    }

    fn sides(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rings
            .iter()
            .flat_map(|ring| ring.clone().zip(ring.clone().cycle().skip(1)))
    }
}
