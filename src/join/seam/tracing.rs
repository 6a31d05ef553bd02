//! Places a seam in plan between any two walls. On an arc it follows the facets.

use std::ops::RangeInclusive;

use super::{Arm, Depths};
use crate::geometry::Vec2;
use crate::join::member::Member;
use crate::join::thresholds::FACET_SLACK;
use crate::layout::{EndLine, Station};

/// Two faces whose crossing is not found in this many jumps from facet to facet are taken not to meet.
const MOST_JUMPS: usize = 32;

/// A point of the seam, in the corner's depths and in plan.
#[derive(Clone, Copy)]
struct SeamPoint {
    depths: Depths,
    point: Vec2,
}

/// Adds the seam as `arms[side]` sees it. `None` if it strays more than `range` beyond the faces of both.
pub(super) fn add_stations(
    arms: &[Arm; 2],
    seam: &[Depths],
    side: usize,
    range: f64,
    stations: &mut EndLine,
) -> Option<()> {
    let station = |SeamPoint { depths, point }| Station {
        along: arms[side].wall.station(point).along,
        left: depths[side],
    };

    let mut before = None;
    for &depths in seam {
        let next = face_crossing(arms, depths)?;
        let strays_from = |arm: &Arm| (next.point - arm.tip()).norm() > arm.wall.reach() + range;
        if arms.iter().all(strays_from) {
            return None;
        }

        if let Some(before) = before {
            stations.extend(bends(arms, before, next)?.into_iter().map(station));
        }
        stations.push(station(next));
        before = Some(next);
    }
    Some(())
}

/// Where a step of the seam passes from one facet to the next on either wall. It bends there, which keeps it
/// within its layers however long it is.
fn bends(arms: &[Arm; 2], from: SeamPoint, to: SeamPoint) -> Option<Vec<SeamPoint>> {
    let point_at = |fraction: f64| {
        let depth =
            |side: usize| from.depths[side] + (to.depths[side] - from.depths[side]) * fraction;
        face_crossing(arms, [depth(0), depth(1)])
    };

    let mut fractions = Vec::new();
    for Arm { wall, .. } in arms {
        let Some(facet) = wall.alignment.facet_length() else {
            continue;
        };
        let in_facets = |at: SeamPoint| wall.station(at.point).along / facet;
        let ends = [from, to].map(in_facets);
        for spoke in spokes_between(ends) {
            let past_spoke = |fraction: f64| Some(in_facets(point_at(fraction)?) - spoke as f64);
            fractions.push(root(past_spoke, ends.map(|end| end - spoke as f64))?);
        }
    }

    fractions.sort_by(f64::total_cmp);
    fractions.into_iter().map(point_at).collect()
}

/// The numbers of the spokes that lie clearly between two places, which are measured in facets.
fn spokes_between([a, b]: [f64; 2]) -> RangeInclusive<i64> {
    let first = (a.min(b) + FACET_SLACK).ceil();
    let last = (a.max(b) - FACET_SLACK).floor();
    first as i64..=last as i64
}

/// Where between 0 and 1 a function is zero, given its values at both, which differ in sign.
/// This is false position with the Illinois rule: an end that is kept counts half, so that it moves too.
fn root(function: impl Fn(f64) -> Option<f64>, values: [f64; 2]) -> Option<f64> {
    const MOST_STEPS: usize = 60;
    const NEAR_ZERO: f64 = 1e-11;

    struct Guess {
        at: f64,
        value: f64,
    }

    let mut kept = Guess {
        at: 0.0,
        value: values[0],
    };
    let mut last = Guess {
        at: 1.0,
        value: values[1],
    };
    for _ in 0..MOST_STEPS {
        let at = last.at + (kept.at - last.at) * last.value / (last.value - kept.value);
        let value = function(at)?;

        // The root stays between the two guesses.
        if (value < 0.0) == (last.value < 0.0) {
            kept.value /= 2.0;
        } else {
            kept = last;
        }
        last = Guess { at, value };
        if value.abs() <= NEAR_ZERO {
            break;
        }
    }
    Some(last.at)
}

/// Where two faces meet. It crosses the lines of the two facets at the tips. Where that point is off a facet, it
/// jumps to the facet that the point is beside, and tries again.
fn face_crossing(arms: &[Arm; 2], depths: Depths) -> Option<SeamPoint> {
    let walls = [arms[0].wall, arms[1].wall];
    let mut facets = [0, 1].map(|side| facet_at(walls[side], walls[side].along(arms[side].end)));

    for _ in 0..MOST_JUMPS {
        let (a, u) = facet_line(walls[0], facets[0], depths[0]);
        let (b, v) = facet_line(walls[1], facets[1], depths[1]);
        let fractions = [(b - a).perp(&v) / u.perp(&v), (b - a).perp(&u) / u.perp(&v)];
        let point = a + u * fractions[0];

        let is_on_facet = |side: usize| {
            walls[side].is_straight()
                || (-FACET_SLACK..=1.0 + FACET_SLACK).contains(&fractions[side])
        };
        if is_on_facet(0) && is_on_facet(1) {
            return Some(SeamPoint { depths, point });
        }
        for side in (0..2).filter(|&side| !is_on_facet(side)) {
            facets[side] = facet_at(walls[side], walls[side].station(point).along);
        }
    }
    None
}

/// The number of the facet at a distance along the axis. A straight wall has only the one.
fn facet_at(wall: &Member, along: f64) -> f64 {
    let length = wall.alignment.facet_length();
    length.map_or(0.0, |length| (along / length).floor())
}

/// Where a facet starts at `left` of the axis, and the vector to its end. On a straight wall that is a metre long.
fn facet_line(wall: &Member, facet: f64, left: f64) -> (Vec2, Vec2) {
    let length = wall.alignment.facet_length().unwrap_or(1.0);
    let [from, to] = [0.0, 1.0].map(|step| {
        let along = (facet + step) * length;
        wall.alignment.point(Station { along, left })
    });
    (wall.to_model(from), wall.turn(to - from))
}
