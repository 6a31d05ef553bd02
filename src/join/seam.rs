//! Two ends that meet: the seam between them, traced from the inside of the corner outward.

use smallvec::SmallVec;

use super::member::{Member, Priorities, outward};
use super::thresholds::{FLAT, PARALLEL, SHARP};
use super::trim::JoinedEnd;
use crate::geometry::{Vec2, left_of};
use crate::layout::{EndLine, Station};

/// One end of a wall in a corner.
pub(super) struct Arm<'a> {
    pub wall: &'a Member,
    pub end: usize,
    pub priorities: Priorities,
}

/// The priority beyond a wall's last face. It is above all others, so the seam then crosses the other wall's runs.
const OUTSIDE: u16 = u16::MAX;
/// Stands for the next face of a run that has none left: the others lie at fractions up to 1.
const PAST_THE_RUN: f64 = 2.0;

/// A place in the corner: a distance to the left of each axis.
type Depths = [f64; 2];

/// The end of `arms[side]`. `None` if the faces do not meet near the corner, as when the walls are in line.
pub(super) fn seam_end(arms: &[Arm; 2], side: usize, tolerance: f64) -> Option<JoinedEnd> {
    let [(_, first), (_, second)] = [0, 1].map(|index| arms[index].wall.end(arms[index].end));
    let (sine, cosine) = (first.perp(&second), first.dot(&second));
    if sine.abs() < PARALLEL {
        return None;
    }
    let starts_left = inner_sides(arms);
    let thickness = arms[0].wall.thickness().max(arms[1].wall.thickness());
    let (seam, own, mut stations) = (
        seam(arms, starts_left, tolerance),
        &arms[side],
        EndLine::new(),
    );
    if cosine >= FLAT && arms.iter().all(|arm| arm.wall.alignment.bend.is_none()) {
        add_straight_stations(arms, &seam, side, &mut stations);
    } else {
        let range = if cosine < FLAT {
            2.0 * thickness
        } else {
            f64::INFINITY
        };
        add_traced_stations(arms, &seam, side, range, &mut stations)?;
    }
    let stations = &mut stations[..];
    if starts_left[side] {
        stations.reverse();
    }
    let limit = (cosine > SHARP).then(|| own.wall.along(own.end) + outward(own.end) * thickness);
    // The seam has a point on every face, so each band finds its two.
    Some(JoinedEnd::new(own.wall.bands.len(), |index, out| {
        let band = &own.wall.bands[index];
        let line = &stations[stations
            .iter()
            .rposition(|station| station.left == band.low)
            .unwrap_or(0)..];
        let line = &line[..=line
            .iter()
            .position(|station| station.left == band.high)
            .unwrap_or(line.len() - 1)];
        match limit {
            Some(limit) => out.extend(blunted(line, limit, outward(own.end))),
            None => line.iter().for_each(|&station| out.push(station)),
        }
    }))
}

/// For each arm, whether the inside of the corner is on its left.
#[inline]
pub(super) fn inner_sides(arms: &[Arm; 2]) -> [bool; 2] {
    let sine = arms[0]
        .wall
        .end(arms[0].end)
        .1
        .perp(&arms[1].wall.end(arms[1].end).1);
    [0, 1].map(|index| (sine > 0.0) ^ (index == 1) ^ (arms[index].end == 1))
}

/// The seam between two straight walls, as one of them sees it.
fn add_straight_stations(arms: &[Arm; 2], seam: &[Depths], side: usize, stations: &mut EndLine) {
    let (own, (start, heading)) = (arms[side].wall, arms[1 - side].wall.at(0.0));
    let (start, heading) = (own.to_local(start), own.turn_back(heading));
    let slope = heading.x / heading.y;
    for depths in seam {
        let (left, face) = (depths[side], start + left_of(heading) * depths[1 - side]);
        stations.push(Station {
            along: face.x + (left - face.y) * slope,
            left,
        });
    }
}

/// The same for any two walls. `None` if it strays more than `range` beyond the faces of both.
fn add_traced_stations(
    arms: &[Arm; 2],
    seam: &[Depths],
    side: usize,
    range: f64,
    stations: &mut EndLine,
) -> Option<()> {
    let mut before = None;
    for &depths in seam {
        let point = face_crossing(arms, depths)?;
        if arms
            .iter()
            .all(|arm| (point - arm.wall.end(arm.end).0).norm() > arm.wall.reach() + range)
        {
            return None;
        }
        let between = before.map_or(Some(Vec::new()), |before| {
            bends(arms, before, (depths, point))
        })?;
        for (depths, point) in between.into_iter().chain([(depths, point)]) {
            stations.push(Station {
                along: arms[side].wall.station(point).along,
                left: depths[side],
            });
        }
        before = Some((depths, point));
    }
    Some(())
}

/// The faces of a wall's bands from the inside of the corner, each with the priority of the band beyond it.
fn faces(arm: &Arm, starts_left: bool) -> SmallVec<[(f64, Option<u8>); 8]> {
    let (bands, priorities) = (&arm.wall.bands[..], &arm.priorities[..]);
    let mut faces = SmallVec::from_elem(
        (
            if starts_left {
                bands[0].low
            } else {
                bands[bands.len() - 1].high
            },
            None,
        ),
        bands.len() + 1,
    );
    for (place, face) in faces[..bands.len()].iter_mut().enumerate() {
        let index = if starts_left {
            bands.len() - 1 - place
        } else {
            place
        };
        *face = (
            if starts_left {
                bands[index].high
            } else {
                bands[index].low
            },
            Some(priorities[index]),
        );
    }
    faces
}

/// A run is neighbouring bands of one priority. At each step the seam crosses the weaker of the two runs that it
/// has come to, so the stronger runs past it. On a tie it crosses both at once, in a mitre.
/// It has a point on every face of either wall.
///
/// ```text
///   ------------------+
///     90            / |
///   --------------+   |     90 and 90: a mitre
///     10      |   |   |
///   ----------+ 40| 90|     10 against 40: the 10 is crossed first, and then the 40
///      inside |   |   |
/// ```
fn seam(arms: &[Arm; 2], starts_left: [bool; 2], tolerance: f64) -> SmallVec<[Depths; 12]> {
    let (first, second) = (
        faces(&arms[0], starts_left[0]),
        faces(&arms[1], starts_left[1]),
    );
    let faces = [&first[..], &second[..]];
    let mut from = [0, 0];
    let mut seam = SmallVec::from_elem([faces[0][0].0, faces[1][0].0], 1);
    loop {
        let priorities = [0, 1].map(|side| faces[side][from[side]].1.map_or(OUTSIDE, u16::from));
        if priorities == [OUTSIDE; 2] {
            return seam;
        }
        let runs = [0, 1].map(|side| {
            let rest = &faces[side][from[side]..];
            let crossed = rest
                .iter()
                .take_while(|face| face.1 == rest[0].1 && priorities[side] <= priorities[1 - side]);
            &rest[..=crossed.count()]
        });
        let widths = runs.map(|run| run[run.len() - 1].0 - run[0].0);
        let slack = tolerance / widths[0].abs().max(widths[1].abs());
        let mut next = [1, 1];
        while next[0] < runs[0].len() || next[1] < runs[1].len() {
            let fractions = [0, 1].map(|side| {
                runs[side].get(next[side]).map_or(PAST_THE_RUN, |face| {
                    (face.0 - runs[side][0].0) / widths[side]
                })
            });
            let fraction = fractions[0].min(fractions[1]);
            seam.push([0, 1].map(|side| {
                if fractions[side] > fraction + slack || next[side] == runs[side].len() {
                    return runs[side][0].0 + widths[side] * fraction;
                }
                next[side] += 1;
                runs[side][next[side] - 1].0
            }));
        }
        from = [0, 1].map(|side| from[side] + runs[side].len() - 1);
    }
}

/// Where a step of the seam passes from one facet to the next on either wall. It bends there, which keeps it
/// within its layers however long it is.
fn bends(
    arms: &[Arm; 2],
    (from, start): (Depths, Vec2),
    (to, end): (Depths, Vec2),
) -> Option<Vec<(Depths, Vec2)>> {
    let depths = |fraction: f64| [0, 1].map(|side| from[side] + (to[side] - from[side]) * fraction);
    let mut fractions = Vec::new();
    for (wall, facet) in arms
        .iter()
        .filter_map(|arm| Some((arm.wall, arm.wall.alignment.facet_length()?)))
    {
        let [first, last] = [start, end].map(|point| wall.station(point).along / facet);
        for corner in
            (first.min(last) + 1e-6).ceil() as i64..=(first.max(last) - 1e-6).floor() as i64
        {
            let past = |fraction: f64| {
                let point = face_crossing(arms, depths(fraction))?;
                Some(wall.station(point).along / facet - corner as f64)
            };
            fractions.push(root(past, [first, last].map(|it| it - corner as f64))?);
        }
    }
    fractions.sort_by(f64::total_cmp);
    fractions
        .into_iter()
        .map(|fraction| Some((depths(fraction), face_crossing(arms, depths(fraction))?)))
        .collect()
}

/// Where between 0 and 1 a function is zero, given its values at both, which differ in sign.
/// This is false position with the Illinois rule: an end that is kept counts half, so that it moves too.
fn root(function: impl Fn(f64) -> Option<f64>, values: [f64; 2]) -> Option<f64> {
    const MOST_STEPS: usize = 60;
    const NEAR_ZERO: f64 = 1e-11;

    let (mut kept, mut kept_value) = (0.0, values[0]);
    let (mut last, mut last_value) = (1.0, values[1]);
    for _ in 0..MOST_STEPS {
        let next = last + (kept - last) * last_value / (last_value - kept_value);
        let value = function(next)?;
        if (value < 0.0) == (last_value < 0.0) {
            kept_value /= 2.0;
        } else {
            (kept, kept_value) = (last, last_value);
        }
        (last, last_value) = (next, value);
        if value.abs() <= NEAR_ZERO {
            break;
        }
    }
    Some(last)
}

/// Where two faces meet. On arcs it walks from facet to facet.
fn face_crossing(arms: &[Arm; 2], depths: Depths) -> Option<Vec2> {
    let facet_at = |side: usize, along: f64| {
        arms[side]
            .wall
            .alignment
            .facet_length()
            .map_or(0.0, |facet| (along / facet).floor())
    };
    let mut facets = [0, 1].map(|side| facet_at(side, arms[side].wall.along(arms[side].end)));
    for _ in 0..32 {
        let [(a, u), (b, v)] = [0, 1].map(|side| {
            let (alignment, left) = (&arms[side].wall.alignment, depths[side]);
            let length = alignment.facet_length().unwrap_or(1.0);
            let [from, to] = [0.0, 1.0].map(|step| {
                alignment.point(Station {
                    along: (facets[side] + step) * length,
                    left,
                })
            });
            (
                arms[side].wall.to_model(from),
                arms[side].wall.turn(to - from),
            )
        });
        let fractions = [(b - a).perp(&v) / u.perp(&v), (b - a).perp(&u) / u.perp(&v)];
        let point = a + u * fractions[0];
        let is_on = |side: usize| {
            arms[side].wall.alignment.bend.is_none()
                || (-1e-6..=1.0 + 1e-6).contains(&fractions[side])
        };
        if is_on(0) && is_on(1) {
            return Some(point);
        }
        for side in (0..2).filter(|&side| !is_on(side)) {
            facets[side] = facet_at(side, arms[side].wall.station(point).along);
        }
    }
    None
}

/// The line with whatever lies `way` beyond `limit` brought back to it.
fn blunted(line: &[Station], limit: f64, way: f64) -> Vec<Station> {
    let beyond = |station: &Station| (station.along - limit) * way;
    let mut kept = Vec::new();
    for (index, station) in line.iter().enumerate() {
        if let Some(last) = index
            .checked_sub(1)
            .map(|before| &line[before])
            .filter(|last| beyond(last) * beyond(station) < 0.0)
        {
            let fraction = beyond(last) / (beyond(last) - beyond(station));
            kept.push(Station {
                along: limit,
                left: last.left + (station.left - last.left) * fraction,
            });
        }
        kept.push(if beyond(station) > 0.0 {
            Station {
                along: limit,
                ..*station
            }
        } else {
            *station
        });
    }
    kept
}
