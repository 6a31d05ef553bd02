//! Two ends that meet: the seam between them, traced from the inside of the corner outward.
//!
//! The priorities alone say which face of one wall meets which of the other (`steps`). That is then placed in plan:
//! in closed form between straight walls, and else facet by facet (`tracing`).

mod steps;
mod tracing;

use super::member::{Member, Priorities, outward};
use super::thresholds::{FLAT, PARALLEL, SEAM_RANGE, SHARP};
use super::trim::JoinedEnd;
use crate::geometry::{Vec2, left_of};
use crate::layout::{Band, EndLine, Station};

/// One end of a wall in a corner.
pub(super) struct Arm<'a> {
    pub wall: &'a Member,
    pub end: usize,
    pub priorities: Priorities,
}

impl Arm<'_> {
    #[inline]
    pub fn tip(&self) -> Vec2 {
        self.wall.tips[self.end]
    }

    /// The direction from the corner into the wall.
    #[inline]
    pub fn inward(&self) -> Vec2 {
        self.wall.inward(self.end)
    }
}

/// A place in the corner: a distance to the left of each axis.
type Depths = [f64; 2];

/// The end of `arms[side]`. `None` if the faces do not meet near the corner, as when the walls are in line.
pub(super) fn seam_end(arms: &[Arm; 2], side: usize, tolerance: f64) -> Option<JoinedEnd> {
    let [first, second] = [arms[0].inward(), arms[1].inward()];
    if first.perp(&second).abs() < PARALLEL {
        return None;
    }
    let cosine = first.dot(&second);
    let thickness = arms[0].wall.thickness().max(arms[1].wall.thickness());

    let starts_left = inner_sides(arms);
    let seam = steps::seam(arms, starts_left, tolerance);
    let mut stations = EndLine::new();
    if cosine >= FLAT && arms.iter().all(|arm| arm.wall.is_straight()) {
        add_straight_stations(arms, &seam, side, &mut stations);
    } else {
        // The faces of a flat corner are nearly parallel, and those at different depths meet far away.
        let range = if cosine < FLAT {
            SEAM_RANGE * thickness
        } else {
            f64::INFINITY
        };
        tracing::add_stations(arms, &seam, side, range, &mut stations)?;
    }

    // An end runs from its wall's right to its left.
    let stations = &mut stations[..];
    if starts_left[side] {
        stations.reverse();
    }

    let Arm { wall, end, .. } = arms[side];
    let tip_limit = (cosine > SHARP).then(|| wall.along(end) + outward(end) * thickness);
    Some(JoinedEnd::new(wall.bands.len(), |band, out| {
        let line = across_band(stations, &wall.bands[band]);
        match tip_limit {
            Some(limit) => out.extend(blunted(line, limit, outward(end))),
            None => line.iter().for_each(|&station| out.push(station)),
        }
    }))
}

/// For each arm, whether the inside of the corner is on its left.
#[inline]
pub(super) fn inner_sides(arms: &[Arm; 2]) -> [bool; 2] {
    // Seen from the corner, the inside is on the left of one arm and on the right of the other.
    let second_is_to_the_left = arms[0].inward().perp(&arms[1].inward()) > 0.0;
    let seen_from_corner = [second_is_to_the_left, !second_is_to_the_left];

    // A wall that ends there runs towards the corner, so its sides are swapped.
    [0, 1].map(|side| seen_from_corner[side] != (arms[side].end == 1))
}

/// The seam between two straight walls, as one of them sees it.
fn add_straight_stations(arms: &[Arm; 2], seam: &[Depths], side: usize, stations: &mut EndLine) {
    let own = arms[side].wall;
    let (start, heading) = arms[1 - side].wall.at(0.0);
    let start = own.to_local(start);
    let heading = own.turn_back(heading);
    let slope = heading.x / heading.y;

    for depths in seam {
        let left = depths[side];
        let on_their_face = start + left_of(heading) * depths[1 - side];
        let along = on_their_face.x + (left - on_their_face.y) * slope;
        stations.push(Station { along, left });
    }
}

/// The part of a seam that crosses a band, without the steps that it takes along the band's faces.
/// The seam has a point on every face, so each band finds its two.
#[inline]
fn across_band<'a>(seam: &'a [Station], band: &Band) -> &'a [Station] {
    let first = seam.iter().rposition(|it| it.left == band.low);
    let rest = &seam[first.unwrap_or(0)..];
    let last = rest.iter().position(|it| it.left == band.high);
    &rest[..=last.unwrap_or(rest.len() - 1)]
}

/// The line with whatever lies `way` beyond `limit` brought back to it. A sharp mitre would run on for metres.
///
/// ```text
///   ──────────────────┬ ─ ─ ─ ─=>   the tip that is cut off
///               __..--' limit
///   ______..--''
/// ```
fn blunted(line: &[Station], limit: f64, way: f64) -> Vec<Station> {
    let beyond = |station: Station| (station.along - limit) * way;
    let mut kept = Vec::new();
    let mut before: Option<Station> = None;
    for &station in line {
        // The line gets a station where it crosses the limit.
        if let Some(last) = before
            && beyond(last) * beyond(station) < 0.0
        {
            let fraction = beyond(last) / (beyond(last) - beyond(station));
            let left = last.left + (station.left - last.left) * fraction;
            kept.push(Station { along: limit, left });
        }

        let along = if beyond(station) > 0.0 {
            limit
        } else {
            station.along
        };
        kept.push(Station { along, ..station });
        before = Some(station);
    }
    kept
}
