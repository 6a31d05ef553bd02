//! The footprint of a stored body that is an upright extrusion of a plan, as most walls in files are.

use smallvec::SmallVec;

use super::Trapezoid;
use super::trapezoids::{PartInBand, part_in};
use crate::geometry::interval::{ordered, range_of};
use crate::geometry::ring::{self, Ring, RingPoint};
use crate::geometry::tolerance::{FLUSH, WELD_REACH};
use crate::geometry::{Frame, Vec2, Vec3};
use crate::join::JoinedEnd;
use crate::layout::{Band, Station};
use crate::solid::{Label, Shape};

/// Each side of a plan is compared with all others, so one with more corners than this is not tried.
const MOST_CORNERS: usize = 64;

/// The extrusion that a shape starts from, in its wall's own frame.
pub(crate) struct StoredPlan {
    corners: SmallVec<[Vec2; 8]>,
    pub heights: [f64; 2],
    /// Points this near to a face are on it. It is so little that the volume stays as it is stored.
    slack: f64,
}

impl StoredPlan {
    /// `None` unless it is a level polygon with no hole, and rises straight up.
    pub fn of(shape: &Shape, own: &Frame, tolerance: f64) -> Option<Self> {
        let (profile, frame, sweep) = shape.extrusion_in(own)?;
        let slack = FLUSH * tolerance;
        let is_polygon =
            profile.holes.is_empty() && profile.outline.iter().all(|it| it.bulge == 0.0);
        if !is_polygon || sweep.xy().amax() > slack {
            return None;
        }

        let points = profile
            .outline
            .iter()
            .map(|it| frame.point(it.point.push(0.0)));
        let [lowest, highest] = range_of(points.clone().map(|point| point.z));
        (highest - lowest <= slack).then(|| Self {
            corners: points.map(|point| point.xy()).collect(),
            heights: ordered(lowest, lowest + sweep.z),
            slack,
        })
    }

    /// The distances from the axis of its outermost corners.
    pub fn across(&self) -> [f64; 2] {
        range_of(self.corners.iter().map(|corner| corner.y))
    }

    /// The corners of the extrusion that lie at one distance from the axis.
    pub fn corners_at(&self, left: f64) -> impl Iterator<Item = Vec3> {
        let corners = self
            .corners
            .iter()
            .filter(move |it| (it.y - left).abs() <= self.slack);
        corners.flat_map(|corner| self.heights.map(|z| corner.push(z)))
    }

    /// Its outline, anticlockwise, unless that comes near to itself.
    pub fn simple_ring(&self, tolerance: f64) -> Option<Ring<Label>> {
        (self.corners.len() <= MOST_CORNERS).then_some(())?;
        let corner = |point: &Vec2| RingPoint {
            point: point.push(0.0),
            side: Label::default(),
        };
        let mut ring: Ring<Label> = self.corners.iter().map(corner).collect();
        ring::tidy(&mut ring, tolerance);
        (!ring.is_empty()).then_some(())?;
        ring::wind(&mut ring, &Vec3::z());

        let corners: SmallVec<[Vec2; 16]> = ring.iter().map(|it| it.point.xy()).collect();
        ring::keeps_clear_of_itself(&corners, WELD_REACH * tolerance).then_some(ring)
    }

    /// Its start and its end, if each band holds one trapezoid of it.
    pub fn ends(&self, bands: &[Band]) -> Option<[JoinedEnd; 2]> {
        let mut pieces = SmallVec::<[Trapezoid; 6]>::new();
        for band in bands {
            let PartInBand::Across(piece) = part_in(&self.corners, band, self.slack) else {
                return None;
            };
            pieces.push(piece);
        }

        let joined = |end: usize| {
            JoinedEnd::new(bands.len(), |band, line| {
                line.extend(pieces[band][end].map(|tip| Station {
                    along: tip.x,
                    left: tip.y,
                }));
            })
        };
        Some([joined(0), joined(1)])
    }
}
