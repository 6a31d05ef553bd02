//! The path that a wall follows in plan, and the coordinates that it gives: along it, left of it, and up.

use std::f64::consts::{PI, TAU};

use smallvec::{SmallVec, smallvec};

use super::body::{Body, Triangle};
use super::limits::AGREEMENT;
use crate::geometry::{Bounds, BoxIndex, Vec2, Vec3, left_of, range_of};
use crate::layout::Alignment;
use crate::path::Chord;

/// A straight piece of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub from: Vec2,
    /// A unit vector.
    pub along: Vec2,
    pub length: f64,
    /// How far the start and the end move forward for each unit of depth, to stay on the mitres of their corners.
    pub mitres: [f64; 2],
    /// The depth of a point that is one unit to the left. An arc's depths are radial, so there it is over 1.
    pub depth_scale: f64,
}

impl Leg {
    pub fn new(from: Vec2, along: Vec2, length: f64) -> Self {
        Self {
            from,
            along,
            length,
            mitres: [0.0; 2],
            depth_scale: 1.0,
        }
    }

    pub fn to(&self) -> Vec2 {
        self.from + self.along * self.length
    }

    /// A point as its distance along the leg, its depth and its height.
    #[inline]
    pub fn local(&self, point: &Vec3) -> Vec3 {
        let offset = point.xy() - self.from;
        Vec3::new(
            self.along.dot(&offset),
            self.along.perp(&offset) * self.depth_scale,
            point.z,
        )
    }

    /// Where the leg starts and ends at a depth.
    pub fn ends_at(&self, depth: f64) -> [f64; 2] {
        let start = self.mitres[0] * depth;
        [start, (self.length + self.mitres[1] * depth).max(start)]
    }

    fn distance(&self, point: Vec2) -> f64 {
        (self.from + self.along * self.along.dot(&(point - self.from)).clamp(0.0, self.length)
            - point)
            .norm()
    }
}

/// Legs end to end. A branch starts anew, after the legs that it leaves. Depths are distances to the left.
pub(super) struct Run {
    pub legs: SmallVec<[Leg; 1]>,
    /// Finds the legs near a place. A straight run has none: its one leg has no ends.
    index: Option<BoxIndex>,
    /// No face is farther than this from its leg.
    pub reach: f64,
    pub is_closed: bool,
    /// How far a face may stray and still be parallel. Facets on the two faces of a curve need not match.
    pub slack: f64,
}

impl Run {
    pub fn straight(along: Vec2) -> Self {
        let legs = smallvec![Leg::new(Vec2::zeros(), along, 0.0)];
        Self {
            legs,
            index: None,
            reach: f64::INFINITY,
            is_closed: false,
            slack: AGREEMENT,
        }
    }

    pub fn bent(legs: Vec<Leg>, reach: f64, is_closed: bool, slack: f64) -> Self {
        let around = |leg: &Leg| {
            let margin = reach * leg.mitres[0].abs().max(leg.mitres[1].abs()).hypot(1.0);
            Bounds::around([leg.from.push(0.0), leg.to().push(0.0)]).grown(margin)
        };
        let index = Some(BoxIndex::new(legs.iter().map(around).enumerate()));
        Self {
            legs: legs.into(),
            index,
            reach,
            is_closed,
            slack,
        }
    }

    /// An axis in its own frame. An arc has the facets of its layers, and goes on as far as `body` does.
    pub fn of_axis(alignment: &Alignment, body: &Body) -> Self {
        let Some(bend) = alignment.bend else {
            return Self::straight(Vec2::x());
        };
        let step = bend.step();
        let [first, last] = match alignment.is_closed() {
            true => [0.0, bend.facets as f64],
            false => range_of(
                body.points
                    .iter()
                    .map(|point| bend.angle_of(point.xy()) / step),
            ),
        };
        let (first, last) = ((first + 1e-6).floor(), (last - 1e-6).ceil());
        let (sin, cos) = (step / 2.0).sin_cos();
        let leg = |facet: i64| {
            // Where an arc nearly closes, its first and last facets share out the gap between its ends.
            let overshoot = ((facet + 1) as f64 * step - (bend.sweep / 2.0 + PI))
                .max(0.0)
                .min(step);
            let undershoot = ((bend.sweep / 2.0 - PI) - facet as f64 * step)
                .max(0.0)
                .min(step);
            let along = left_of(bend.spoke((facet as f64 + 0.5) * step)) * bend.turn;
            let from = bend.centre() + bend.spoke(facet as f64 * step) * bend.radius;
            let [skipped, dropped] =
                [undershoot, overshoot].map(|angle| 2.0 * bend.radius * sin * angle / step);
            Leg {
                mitres: [bend.turn * sin, -bend.turn * sin],
                depth_scale: 1.0 / cos,
                ..Leg::new(
                    from + along * skipped,
                    along,
                    2.0 * bend.radius * sin - skipped - dropped,
                )
            }
        };
        let legs = (first as i64..last.max(first + 1.0).min(first + TAU / step + 2.0) as i64)
            .map(leg)
            .collect();
        let [right, left] = range_of(
            body.points
                .iter()
                .map(|point| alignment.left_of(point.xy())),
        );
        Self::bent(
            legs,
            right.abs().max(left.abs()) + AGREEMENT,
            alignment.is_closed(),
            AGREEMENT,
        )
    }

    /// The chords of a path, for a body that lies within `reach` of it.
    pub fn of_chords(chords: &[Chord], is_closed: bool, reach: f64, slack: f64) -> Self {
        let leg = |chord: &Chord| Leg {
            mitres: chord.mitres,
            ..Leg::new(
                chord.tips[0],
                chord.heading(),
                (chord.tips[1] - chord.tips[0]).norm(),
            )
        };
        Self::bent(chords.iter().map(leg).collect(), reach, is_closed, slack)
    }

    pub fn is_straight(&self) -> bool {
        self.index.is_none()
    }

    /// The legs that a triangle may be near.
    pub fn legs_near(&self, triangle: &Triangle) -> impl Iterator<Item = usize> + use<'_> {
        let plan = Bounds::around(triangle.map(|point| point.xy().push(0.0)));
        self.index
            .iter()
            .flat_map(move |index| index.meeting(&plan))
    }

    /// The number of the leg that is nearest to a point.
    #[inline]
    pub fn leg_at(&self, point: &Vec3) -> usize {
        if self.is_straight() {
            return 0;
        }
        let distance = |leg: usize| (self.legs[leg].distance(point.xy()), leg);
        let nearer = |a: (f64, usize), b: (f64, usize)| if b < a { b } else { a };
        let near = self.legs_near(&[*point; 3]).map(distance).reduce(nearer);
        near.or_else(|| (0..self.legs.len()).map(distance).reduce(nearer))
            .map_or(0, |(_, leg)| leg)
    }

    #[inline]
    pub fn depth_of(&self, point: &Vec3) -> f64 {
        self.legs[self.leg_at(point)].local(point).y
    }

    /// The least and the greatest depth.
    pub fn span(&self, points: &[Vec3]) -> [f64; 2] {
        range_of(points.iter().map(|point| self.depth_of(point)))
    }

    /// By how much a parallel can be longer or shorter, for each unit of depth.
    pub fn turning(&self) -> f64 {
        self.legs
            .iter()
            .map(|leg| leg.mitres[0].abs() + leg.mitres[1].abs())
            .sum()
    }
}
