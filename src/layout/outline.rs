//! The faceted outline of the area between two lines across a wall.

use smallvec::SmallVec;

use super::{Alignment, Station};
use crate::geometry::ring::{self, Ring, RingPoint};
use crate::geometry::tolerance::WELD_REACH;
use crate::geometry::{Vec2, range_of};
use crate::solid::{FaceRole, Label};

/// A line across some bands, from right to left.
pub(crate) type EndLine = SmallVec<[Station; 12]>;

/// A polygon in plan.
pub(crate) type Outline = SmallVec<[Vec2; 4]>;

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

    /// The least and the greatest distance of a polygon's sides from the facets of the axis.
    pub(crate) fn depths_of(&self, polygon: &[Vec2]) -> [f64; 2] {
        let crossings = ring::edges(polygon).flat_map(|side| self.on_spokes(side));
        let points = polygon.iter().copied().chain(crossings);
        range_of(points.map(|point| self.station(point).left))
    }

    /// Where a segment crosses the spokes. Between those its distance from the facets changes evenly.
    fn on_spokes(&self, [from, to]: [Vec2; 2]) -> impl Iterator<Item = Vec2> {
        let [start, end] = [from, to].map(|point| self.station(point).along);
        let centre = self.bend.map_or(Vec2::zeros(), |bend| bend.centre());

        self.corners_between(start, end, 0.0)
            .filter_map(move |corner| {
                let spoke = corner - centre;
                let share = (centre - from).perp(&spoke) / (to - from).perp(&spoke);
                (0.0..=1.0).contains(&share).then(|| from.lerp(&to, share))
            })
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

    // Each corner is tried both ways round the ring. A step back is `count - 1` steps on.
    for (spoke, way) in (0..count).flat_map(|spoke| [(spoke, 1), (spoke, count - 1)]) {
        let places = [count - way, 0, way, 2 * way].map(|step| (spoke + step) % count);
        let is_curved = |side: usize| ring[places[side + usize::from(way != 1)]].side.curved;
        if !(is_curved(0) && is_curved(1)) || is_curved(2) {
            continue;
        }

        let [far, corner, tip, across] = places.map(|place| ring[place].point.xy());
        let facet = corner - far;
        let end = across - tip;
        let kink = facet.perp(&(tip - corner));
        let slant = facet.perp(&end);
        let is_stub =
            (tip - corner).norm() < facet.norm() / 2.0 && kink.abs() <= tolerance * facet.norm();

        // Along the end, so that its face stays where it is too.
        if is_stub && kink.abs() * end.norm() < WELD_REACH * tolerance * slant.abs() {
            ring[places[2]].point -= (end * (kink / slant)).push(0.0);
        }
    }
}
