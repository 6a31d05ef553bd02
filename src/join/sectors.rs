//! Cuts a segment at the spokes of an arc. Only within one facet's sector is it straight in the arc's stations.
//!
//! ```text
//!     y = -x   facet   y = x      A sector has its own coordinates. x is the radius of the facet that a point
//!        \───────────/            lies on, and y runs sideways, so that the two spokes are the diagonals.
//!      ───\─────────/───  segment
//!          \       /
//! ```

use std::f64::consts::TAU;

use super::arrangement::Window;
use super::front::StraightPiece;
use super::line;
use super::member::Member;
use crate::geometry::Vec2;
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::layout::{Bend, Station};

/// Sectors within this many radians of a segment are tried too, so that rounding skips none.
const ANGLE_SLACK: f64 = 1e-7;
/// A sector reaches this share of the noise past its spokes. A segment along a spoke is then kept in both sectors,
/// and rounding drops it from neither.
const OVERLAP: f64 = 0.25;

/// Gives `add` the pieces of a placed segment in a wall's stations, as far as they may be in a window, each with its
/// share of the whole.
#[inline]
pub(super) fn for_pieces(
    wall: &Member,
    [from, to]: [Vec2; 2],
    window: &Window,
    noise: f64,
    mut add: impl FnMut(StraightPiece, f64),
) {
    let mut add_if_seen = |[a, b]: [Station; 2], share: f64| {
        let piece = if a.left <= b.left { [a, b] } else { [b, a] };
        let across = [piece[0].left, piece[1].left];
        if meet(across, window.across) && meet(line::range(&piece), window.along) {
            add(piece, share);
        }
    };

    let ends = [wall.to_local(from), wall.to_local(to)];
    let station = |point: Vec2| Station {
        along: point.x,
        left: point.y,
    };
    match &wall.alignment.bend {
        None => add_if_seen([station(ends[0]), station(ends[1])], 1.0),
        Some(bend)
            if meet(
                distances(bend, ends),
                widened(radii(bend, window.across), noise),
            ) =>
        {
            split_by_sector(bend, ends, window.along, noise, add_if_seen);
        }
        Some(_) => {}
    }
}

/// A range that holds the distance from the centre of all that lies between two faces. Facets sag towards it.
pub(super) fn radii(bend: &Bend, across: [f64; 2]) -> [f64; 2] {
    let [inner, outer] = range_of(across.map(|left| bend.radius_at(left)));
    // This is under the cosine of half a facet's angle.
    let sag = 1.0 - bend.step() * bend.step() / 8.0;
    [inner.max(0.0) * sag, outer]
}

/// The least and the greatest distance of a segment from the centre.
fn distances(bend: &Bend, ends: [Vec2; 2]) -> [f64; 2] {
    let [from, to] = ends.map(|end| end - bend.centre());
    let way = to - from;
    let foot = -from.dot(&way) / way.norm_squared().max(f64::MIN_POSITIVE);
    let nearest = from + way * foot.clamp(0.0, 1.0);
    let farthest = from.norm_squared().max(to.norm_squared());
    [nearest.norm(), farthest.sqrt()]
}

/// Gives `add` the piece of a segment in each sector of an arc within `along`, and its share of the whole.
fn split_by_sector(
    bend: &Bend,
    mut ends: [Vec2; 2],
    along: [f64; 2],
    noise: f64,
    mut add: impl FnMut([Station; 2], f64),
) {
    // The end that is farther from the centre has the truer angle.
    let centre = bend.centre();
    let distance = |end: &Vec2| (end - centre).norm_squared();
    if distance(&ends[0]) < distance(&ends[1]) {
        ends.reverse();
    }
    let [far, near] = ends.map(|end| end - centre);
    let start = bend.angle_of(ends[0]);
    let turned = match near.norm() > noise {
        true => bend.turn * far.perp(&near).atan2(far.dot(&near)),
        false => 0.0,
    };

    // The window may run over the place at which angles wrap, so the segment may be in it a turn ahead or behind.
    let sectors = Sectors::new(bend, noise);
    let window = along.map(|along| along / bend.radius);
    for lap in [-TAU, 0.0, TAU] {
        let angles = range_of([start + lap, start + turned + lap]);
        let seen = widened(common(angles, window), ANGLE_SLACK);
        if seen[0] > seen[1] {
            continue;
        }
        for sector in sectors.within(seen) {
            let [a, b] = sectors.coordinates(sector, [far, near]);
            let kept = sectors.between_spokes([a, b]);
            if kept[0] < kept[1] {
                let piece = kept.map(|fraction| a.lerp(&b, fraction));
                add(sectors.stations(sector, piece), kept[1] - kept[0]);
            }
        }
    }
}

/// The sectors of an arc, numbered from its start.
struct Sectors<'a> {
    bend: &'a Bend,
    /// The angle of each, and the sine and the cosine of half that.
    step: f64,
    sin: f64,
    cos: f64,
    noise: f64,
}

impl<'a> Sectors<'a> {
    fn new(bend: &'a Bend, noise: f64) -> Self {
        let step = bend.step();
        let (sin, cos) = (step / 2.0).sin_cos();
        Self {
            bend,
            step,
            sin,
            cos,
            noise,
        }
    }

    /// Those that a range of angles reaches into.
    fn within(&self, [from, to]: [f64; 2]) -> impl Iterator<Item = i64> {
        let [first, last] = [from, to].map(|angle| (angle / self.step).floor() as i64);
        first..=last
    }

    /// Points that are measured from the centre, in the coordinates of a sector.
    fn coordinates(&self, sector: i64, points: [Vec2; 2]) -> [Vec2; 2] {
        let middle = self.bend.spoke((sector as f64 + 0.5) * self.step);
        points.map(|point| {
            let radius = point.dot(&middle) / self.cos;
            let sideways = self.bend.turn * middle.perp(&point) / self.sin;
            Vec2::new(radius, sideways)
        })
    }

    /// From which fraction to which a segment lies in the sector whose coordinates it is given in.
    /// This is Liang–Barsky clipping, against the two spokes.
    fn between_spokes(&self, ends: [Vec2; 2]) -> [f64; 2] {
        let mut kept = [0.0, 1.0];
        for spoke in [-1.0, 1.0] {
            let depth = |point: Vec2| (point.x - spoke * point.y) * self.sin + self.noise * OVERLAP;
            let [before, after] = ends.map(depth);
            let cut = before / (before - after);
            kept = match (before < 0.0, after < 0.0) {
                (true, true) => [1.0, 0.0],
                (true, false) => common(kept, [cut, 1.0]),
                (false, true) => common(kept, [0.0, cut]),
                (false, false) => kept,
            };
        }
        kept
    }

    /// The ends of a piece, from the coordinates of its sector.
    fn stations(&self, sector: i64, ends: [Vec2; 2]) -> [Station; 2] {
        let Bend { radius, turn, .. } = *self.bend;
        [0, 1].map(|index| {
            // The centre itself is at every angle, and takes that of the other end.
            let point = ends[index];
            let seen = if point.x > self.noise {
                point
            } else {
                ends[1 - index]
            };
            let sideways = if seen.x > 0.0 {
                (seen.y / seen.x).clamp(-1.0, 1.0)
            } else {
                0.0
            };

            let facets = sector as f64 + 0.5 + sideways / 2.0;
            Station {
                along: facets * self.step * radius,
                left: turn * (radius - point.x.max(0.0)),
            }
        })
    }
}
