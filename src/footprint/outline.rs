//! The plan of a wall's layers.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Alignment, Layout, Outline, Station, Trim};
use crate::geometry::ring::{self, Ring, RingPoint};
use crate::geometry::tolerance::WELD_REACH;
use crate::geometry::{Corner, Fault, Problem, Profile, Tolerance, Vec2};
use crate::solid::{FaceRole, Label};
use crate::wall::{Wall, WallError};

/// A line across some bands, from right to left.
pub(crate) type EndLine = SmallVec<[Station; 12]>;

impl Wall {
    /// The plan of each layer before any cut or join, with arcs as arcs, in the coordinates that the wall is given
    /// in. A layer of no thickness has none.
    ///
    /// # Errors
    /// If a parameter is bad, or the wall has no axis.
    pub fn footprint(&self) -> Result<Vec<Option<Profile>>, WallError> {
        let fail = |fault| WallError::new(&self.id, fault);
        Fault::unless(self.axis.is_some(), "axis", self.axis, Problem::Missing).map_err(fail)?;
        let layout = Layout::new(self, &Tolerance::default()).map_err(fail)?;
        let mut profiles = vec![None; self.usage.layers.len()];
        for (index, band) in layout.bands.iter().enumerate() {
            let ends = layout.end_lines(self, Trim::NONE, index..index + 1);
            profiles[band.layer] =
                (ends[0][0].along < ends[1][0].along).then(|| layout.profile(&ends));
        }
        Ok(profiles)
    }
}

impl Layout {
    /// Where these bands start and end.
    #[inline]
    pub(crate) fn end_lines(&self, wall: &Wall, trim: &Trim, bands: Range<usize>) -> [EndLine; 2] {
        [0, 1].map(|end| match &trim.ends[end] {
            Some(joined) => EndLine::from_slice(joined.line(bands.clone())),
            None => {
                let mut line = EndLine::new();
                for band in &self.bands[bands.clone()] {
                    let offset = if self.alignment.is_closed() {
                        0.0
                    } else {
                        wall.usage.layers[band.layer].end_offsets[end]
                    };
                    let along = self.alignment.length * end as f64 + offset;
                    if line.last().is_some_and(|last| last.along == along) {
                        line.pop();
                    } else {
                        line.push(Station {
                            along,
                            left: band.low,
                        });
                    }
                    line.push(Station {
                        along,
                        left: band.high,
                    });
                }
                line
            }
        })
    }

    /// The area between two end lines with arcs as arcs, in the coordinates that the wall is given in.
    pub(crate) fn profile(&self, [start, end]: &[EndLine; 2]) -> Profile {
        let place = |point: Vec2| self.own.point(point.push(0.0)).xy();
        let Some(bend) = self.alignment.bend else {
            return Profile::polygon(
                end.iter()
                    .chain(start.iter().rev())
                    .map(|&station| place(self.alignment.point(station))),
            );
        };
        if self.alignment.is_closed() {
            let [right, left] =
                [start[0], start[start.len() - 1]].map(|station| bend.radius_at(station.left));
            let circle = |radius| Profile::circle(place(bend.centre()), radius);
            let hole = Some(right.min(left)).filter(|&radius| radius > Tolerance::default().length);
            return hole
                .into_iter()
                .map(circle)
                .fold(circle(right.max(left)), Profile::with_hole);
        }
        let stations: Vec<Station> = end.iter().chain(start.iter().rev()).copied().collect();
        Profile::new(
            stations
                .iter()
                .zip(stations.iter().cycle().skip(1))
                .map(|(here, next)| {
                    let point = bend.centre()
                        + bend.spoke(here.along / bend.radius) * bend.radius_at(here.left);
                    let turned = if here.left == next.left {
                        bend.turn * (next.along - here.along) / bend.radius
                    } else {
                        0.0
                    };
                    Corner::arc(place(point), (turned / 4.0).tan())
                }),
        )
    }
}

impl Alignment {
    /// The faceted area between two end lines, anticlockwise, and its hole if it is a whole ring.
    pub(crate) fn rings(&self, ends: &[EndLine; 2], tolerance: f64) -> SmallVec<[Ring<Label>; 1]> {
        let Some(bend) = self.bend.filter(|_| self.is_closed()) else {
            return Some(self.outline([&ends[0], &ends[1]], tolerance))
                .filter(|ring| !ring.is_empty())
                .into_iter()
                .collect();
        };
        let circle = |station: &Station, from: f64, to: f64| -> Ring<Label> {
            let first = self.point(Station {
                along: from,
                left: station.left,
            });
            std::iter::once(first)
                .chain(self.corners_between(from, to, station.left))
                .map(|point| self.on_side(point))
                .collect()
        };
        let mut rings = [
            circle(&ends[0][0], 0.0, self.length),
            circle(&ends[0][ends[0].len() - 1], self.length, 0.0),
        ];
        rings.rotate_left(usize::from(bend.turn < 0.0));
        // A wall that reaches its centre has no hole.
        let has_hole = ends[0]
            .iter()
            .all(|station| bend.radius_at(station.left) > tolerance);
        rings.into_iter().take(1 + usize::from(has_hole)).collect()
    }

    /// The faceted outline between two end lines, anticlockwise. It is empty if it has no area.
    fn outline(&self, [start, end]: [&[Station]; 2], tolerance: f64) -> Ring<Label> {
        let mut ring = Ring::new();
        let stations = end.iter().chain(start.iter().rev());
        for (here, next) in stations.clone().zip(stations.cycle().skip(1)) {
            if here.left == next.left {
                ring.push(self.on_side(self.point(*here)));
                ring.extend(
                    self.corners_between(here.along, next.along, here.left)
                        .map(|point| self.on_side(point)),
                );
            } else {
                ring.push(RingPoint {
                    point: self.point(*here).push(0.0),
                    side: Label::flat(FaceRole::End),
                });
            }
        }
        if self.bend.is_some() {
            absorb_stubs(&mut ring, tolerance);
        }
        ring::tidy(&mut ring, tolerance);
        ring
    }

    /// The corners of [`outline`](Self::outline). Between straight lines on a straight alignment there is nothing to tidy.
    #[inline]
    pub(crate) fn polygon(&self, ends: [&[Station]; 2], tolerance: f64) -> Outline {
        match ends {
            [&[a, d], &[b, c]]
                if self.bend.is_none()
                    && b.along - a.along > tolerance
                    && c.along - d.along > tolerance =>
            {
                Outline::from_buf([b, c, d, a].map(|station| self.point(station)))
            }
            _ => self
                .outline(ends, tolerance)
                .iter()
                .map(|corner| corner.point.xy())
                .collect(),
        }
    }

    fn on_side(&self, point: Vec2) -> RingPoint<Label> {
        RingPoint {
            point: point.push(0.0),
            side: Label {
                role: Some(FaceRole::Side),
                curved: self.bend.is_some(),
            },
        }
    }
}

/// Runs a facet on to the end of its face, where that lies so little past the next spoke that the two would be merged.
/// Merging would turn the whole facet, and part it from that of the next layer.
///
/// ```text
///   far             spoke
///    ●────────────────●─┬ tip
///                       │
///                       ● across
/// ```
fn absorb_stubs(ring: &mut Ring<Label>, tolerance: f64) {
    let count = ring.len();
    for (spoke, way) in (0..count).flat_map(|spoke| [(spoke, 1), (spoke, count - 1)]) {
        let places = [count - way, 0, way, 2 * way].map(|step| (spoke + step) % count);
        let is_curved = |side: usize| ring[places[side + usize::from(way != 1)]].side.curved;
        if !(is_curved(0) && is_curved(1)) || is_curved(2) {
            continue;
        }
        let [far, corner, tip, across] = places.map(|place| ring[place].point.xy());
        let (facet, end) = (corner - far, across - tip);
        let (kink, slant) = (facet.perp(&(tip - corner)), facet.perp(&end));
        let is_stub =
            (tip - corner).norm() < facet.norm() / 2.0 && kink.abs() <= tolerance * facet.norm();
        // Along the end, so that its face stays where it is too.
        if is_stub && kink.abs() * end.norm() < WELD_REACH * tolerance * slant.abs() {
            ring[places[2]].point -= (end * (kink / slant)).push(0.0);
        }
    }
}
