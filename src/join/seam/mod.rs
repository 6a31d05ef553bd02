//! Two ends that meet: the seam between them, traced from the inside of the corner outward.
//!
//! The priorities alone say which face of one wall meets which of the other (`steps`). That is then placed in plan:
//! in closed form between straight walls, and else facet by facet (`tracing`).

mod steps;
mod tracing;

use super::member::{Member, Priorities, outward};
use super::thresholds::{FLAT, PARALLEL, SEAM_RANGE, SHARP};
use super::trim::JoinedEnd;
use crate::geometry::tolerance::EXACT;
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
    let is_angled = (FLAT..=SHARP).contains(&cosine);
    let twins = is_angled.then(|| twin_mitre(arms, side, tolerance));
    twins
        .flatten()
        .or_else(|| traced_end(arms, side, cosine, tolerance))
}

/// The end of one of two straight walls that have one build-up from the inside of the corner outward.
/// The seam then ties at every step, and so each face meets its twin.
#[inline]
fn twin_mitre(arms: &[Arm; 2], side: usize, tolerance: f64) -> Option<JoinedEnd> {
    let [own, other] = [&arms[side], &arms[1 - side]];
    let [bands, theirs] = [&own.wall.bands[..], &other.wall.bands[..]];
    let are_straight = own.wall.is_straight() && other.wall.is_straight();
    (are_straight && bands.len() == theirs.len()).then_some(())?;

    // Two walls that both start, or both end, have the inside on opposite sides.
    let is_mirrored = own.end == other.end;
    let twin_of = |band: usize| {
        if is_mirrored {
            bands.len() - 1 - band
        } else {
            band
        }
    };
    let is_alike = |band: usize| {
        let [own_band, twin] = [&bands[band], &theirs[twin_of(band)]];
        let misfit = (own_band.high - own_band.low) - (twin.high - twin.low);
        misfit.abs() <= EXACT * tolerance && own.priorities[band] == other.priorities[twin_of(band)]
    };
    (0..bands.len()).all(is_alike).then_some(())?;

    let crossing = face_crossing(own.wall, other.wall);
    Some(JoinedEnd::new(bands.len(), |band, out| {
        let twin = &theirs[twin_of(band)];
        let [right, left] = match is_mirrored {
            true => [twin.high, twin.low],
            false => [twin.low, twin.high],
        };
        out.push(crossing(bands[band].low, right));
        out.push(crossing(bands[band].high, left));
    }))
}

/// The end of any arm. `cosine` is that of the corner's angle.
fn traced_end(arms: &[Arm; 2], side: usize, cosine: f64, tolerance: f64) -> Option<JoinedEnd> {
    let thickness = arms[0].wall.thickness().max(arms[1].wall.thickness());

    let starts_left = inner_sides(arms);
    let seam = steps::seam(arms, starts_left, tolerance);
    let mut stations = EndLine::new();
    if cosine >= FLAT && arms.iter().all(|arm| arm.wall.is_straight()) {
        let crossing = face_crossing(arms[side].wall, arms[1 - side].wall);
        for depths in &seam {
            stations.push(crossing(depths[side], depths[1 - side]));
        }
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

/// Gives the place at which two straight faces cross, as `own` sees it, from how far each is to the left of its axis.
#[inline]
fn face_crossing(own: &Member, other: &Member) -> impl Fn(f64, f64) -> Station {
    let start = own.to_local(other.tips[0]);
    let heading = own.heading_of(other);
    let slope = heading.x / heading.y;

    move |left, theirs| {
        let on_their_face = start + left_of(heading) * theirs;
        let along = on_their_face.x + (left - on_their_face.y) * slope;
        Station { along, left }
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

#[test]
fn a_mitre_of_twins_is_the_traced_seam() {
    use crate::{Axis, Direction, Layer, LayerSetUsage, Tolerance, Wall};

    let source = crate::model::member_source(Tolerance::default());
    let tolerance = source.tolerance.length;
    let mut served = 0;
    for seed in 0..400 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let layer = |_| Layer::new("m", 0.01 + 0.1 * rng.f64()).with_priority(rng.u8(..3));
        let usage = LayerSetUsage::new((0..1 + seed % 4).map(layer).collect::<Vec<_>>());

        let ends = [rng.usize(..2), rng.usize(..2)];
        let angles = [0.0, (0.2 + 2.5 * rng.f64()) * [-1.0, 1.0][rng.usize(..2)]];
        let walls = [0, 1].map(|side| {
            let mut tips = [
                [0.0; 2],
                [4.0 * angles[side].cos(), 4.0 * angles[side].sin()],
            ];
            tips.swap(0, ends[side]);
            let direction = [Direction::Positive, Direction::Negative][rng.usize(..2)];
            let usage = usage
                .clone()
                .with_direction(direction)
                .with_offset(0.1 * rng.f64());
            Member::new(
                &Wall::new("w", Axis::line(tips[0], tips[1]), usage, 3.0),
                &source,
            )
            .unwrap()
        });
        let arms = [0, 1].map(|side| Arm {
            wall: &walls[side],
            end: ends[side],
            priorities: walls[side].priorities.clone(),
        });

        let side = rng.usize(..2);
        if let Some(mitre) = twin_mitre(&arms, side, tolerance) {
            let traced = traced_end(&arms, side, angles[1].cos(), tolerance);
            assert_eq!(Some(mitre), traced, "seed {seed}");
            served += 1;
        }
    }
    assert!(served > 200, "{served}");
}
