//! Places a seam in plan between any two walls. On an arc it follows the facets.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::{Arm, Depths};
use crate::geometry::{Vec2, left_of};
use crate::join::member::Member;
use crate::join::thresholds::{FACET_SLACK, FLAT};
use crate::layout::{EndLine, Station};

/// Two faces whose crossing is not found in this many jumps from facet to facet are taken not to meet.
const MOST_JUMPS: usize = 32;

/// A point of the seam, in the corner's depths and in plan.
#[derive(Clone, Copy)]
struct SeamPoint {
    depths: Depths,
    point: Vec2,
    /// How far along each wall it lies, measured in facets.
    places: [f64; 2],
}

/// One facet of a wall. A straight wall has only the one, which is a metre long and goes on both ways.
#[derive(Clone, Copy)]
struct Facet {
    number: f64,
    /// Where it starts on the axis, and how far that moves for each unit to the left.
    start: [Vec2; 2],
    /// The same for the vector to its end.
    span: [Vec2; 2],
}

/// Finds where faces meet, from the facets at which it last found that.
struct Tracer<'a> {
    walls: [&'a Member; 2],
    facets: [Facet; 2],
    /// Faces that are nearly parallel may meet twice, so each search then starts from these facets at the tips.
    restart: Option<[Facet; 2]>,
}

/// Adds the seam as `arms[side]` sees it. `None` if it strays more than `range` beyond the faces of both.
pub(super) fn add_stations(
    arms: &[Arm; 2],
    seam: &[Depths],
    side: usize,
    range: f64,
    stations: &mut EndLine,
) -> Option<()> {
    let facet_length = arms[side].wall.alignment.facet_length().unwrap_or(1.0);
    let station = |SeamPoint { depths, places, .. }| Station {
        along: places[side] * facet_length,
        left: depths[side],
    };

    let mut tracer = Tracer::new(arms);
    let mut before = None;
    for &depths in seam {
        let next = tracer.face_crossing(depths)?;
        let strays_from = |arm: &Arm| (next.point - arm.tip()).norm() > arm.wall.reach() + range;
        if arms.iter().all(strays_from) {
            return None;
        }

        if let Some(before) = before {
            stations.extend(bends(&mut tracer, before, next)?.into_iter().map(station));
        }
        stations.push(station(next));
        before = Some(next);
    }
    Some(())
}

/// Where a step of the seam passes from one facet to the next on either wall. It bends there, which keeps it
/// within its layers however long it is.
fn bends(tracer: &mut Tracer, from: SeamPoint, to: SeamPoint) -> Option<SmallVec<[SeamPoint; 2]>> {
    let walls = tracer.walls;
    let mut point_at = |fraction: f64| {
        let depth =
            |side: usize| from.depths[side] + (to.depths[side] - from.depths[side]) * fraction;
        tracer.face_crossing([depth(0), depth(1)])
    };

    let mut fractions = SmallVec::<[f64; 4]>::new();
    for side in (0..2).filter(|&side| !walls[side].is_straight()) {
        let ends = [from.places[side], to.places[side]];
        for spoke in spokes_between(ends) {
            let past_spoke = |fraction: f64| Some(point_at(fraction)?.places[side] - spoke as f64);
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
fn root(mut function: impl FnMut(f64) -> Option<f64>, values: [f64; 2]) -> Option<f64> {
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

impl<'a> Tracer<'a> {
    fn new(arms: &[Arm<'a>; 2]) -> Self {
        let facets = arms
            .each_ref()
            .map(|arm| Facet::at(arm.wall, arm.wall.along(arm.end)));
        let is_angled = (FLAT..=-FLAT).contains(&arms[0].inward().dot(&arms[1].inward()));
        Self {
            walls: [arms[0].wall, arms[1].wall],
            facets,
            restart: (!is_angled).then_some(facets),
        }
    }

    /// Where two faces meet. It crosses the lines of two facets. Where that point is off a facet, it jumps to the
    /// facet that the point is beside, and tries again.
    fn face_crossing(&mut self, depths: Depths) -> Option<SeamPoint> {
        self.facets = self.restart.unwrap_or(self.facets);
        for _ in 0..MOST_JUMPS {
            let (a, u) = self.facets[0].line(depths[0]);
            let (b, v) = self.facets[1].line(depths[1]);
            let fractions = [(b - a).perp(&v) / u.perp(&v), (b - a).perp(&u) / u.perp(&v)];
            let point = a + u * fractions[0];

            let mut has_jumped = false;
            for (side, wall) in self.walls.into_iter().enumerate() {
                let is_on_facet = (-FACET_SLACK..=1.0 + FACET_SLACK).contains(&fractions[side]);
                if !is_on_facet && !wall.is_straight() {
                    self.facets[side] = Facet::at(wall, wall.project(point).along);
                    has_jumped = true;
                }
            }
            if !has_jumped {
                let place = |side: usize| self.facets[side].number + fractions[side];
                let places = [place(0), place(1)];
                return Some(SeamPoint {
                    depths,
                    point,
                    places,
                });
            }
        }
        None
    }
}

impl Facet {
    /// The one at a distance along the axis.
    fn at(wall: &Member, along: f64) -> Self {
        let Some(bend) = wall.alignment.bend else {
            let heading = wall.turn(Vec2::x());
            return Self {
                number: 0.0,
                start: [wall.tips[0], left_of(heading)],
                span: [heading, Vec2::zeros()],
            };
        };

        let number = (along / wall.alignment.length * bend.facets as f64).floor();
        let first = bend.spoke(number * bend.step());
        let chord = bend.spoke((number + 1.0) * bend.step()) - first;
        Self {
            number,
            start: [
                wall.to_model(bend.centre() + first * bend.radius),
                wall.turn(first * -bend.turn),
            ],
            span: [
                wall.turn(chord * bend.radius),
                wall.turn(chord * -bend.turn),
            ],
        }
    }

    /// Where it starts at `left` of the axis, and the vector to its end.
    #[inline]
    fn line(&self, left: f64) -> (Vec2, Vec2) {
        let at_depth = |[on_axis, leftward]: [Vec2; 2]| on_axis + leftward * left;
        (at_depth(self.start), at_depth(self.span))
    }
}
