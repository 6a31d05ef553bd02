//! An axis as plane geometry: a line or an arc, which may be followed past its ends.

use std::f64::consts::{PI, TAU};

use nalgebra::Rotation2;

use crate::geometry::{Vec2, left_of};
use crate::wall::{Axis, Wall};

/// An arc that turns by less than this many radians is a line.
const LEAST_SWEEP: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Track {
    pub start: Vec2,
    /// The unit direction at the start.
    pub heading: Vec2,
    /// One over the radius, positive to the left. A line has none.
    pub curvature: f64,
    pub length: f64,
}

impl Track {
    /// `None` if the ends coincide, as those of a full circle do.
    pub fn new(start: Vec2, end: Vec2, sweep: f64) -> Option<Self> {
        let chord = end - start;
        let direction = chord.try_normalize(f64::MIN_POSITIVE)?;
        if sweep.abs() < LEAST_SWEEP {
            return Some(Self {
                start,
                heading: direction,
                curvature: 0.0,
                length: chord.norm(),
            });
        }

        // The chord halves the angle between the headings at the two ends.
        let curvature = 2.0 * (sweep / 2.0).sin() / chord.norm();
        Some(Self {
            start,
            heading: Rotation2::new(-sweep / 2.0) * direction,
            curvature,
            length: sweep / curvature,
        })
    }

    pub fn of(axis: &Axis) -> Option<Self> {
        let Some(through) = axis.through else {
            return Self::new(axis.start, axis.end, 0.0);
        };
        let first = through - axis.start;
        let second = axis.end - through;
        if axis.start == axis.end {
            return Some(Self {
                start: axis.start,
                heading: -left_of(first.try_normalize(0.0)?),
                curvature: 2.0 / first.norm(),
                length: PI * first.norm(),
            });
        }

        // By the inscribed angle theorem, the chords at any point of an arc turn by half its sweep.
        let sweep = 2.0 * first.perp(&second).atan2(first.dot(&second));
        Self::new(axis.start, axis.end, sweep)
    }

    /// The axis of a wall in the model's plan, if its placement is level.
    pub fn in_model(wall: &Wall) -> Option<Self> {
        let placed = |point: Vec2| wall.placement.point(point.push(0.0)).xy();
        wall.placement.is_level().then_some(())?;
        Self::of(&wall.axis?.mapped(placed))
    }

    pub fn sweep(&self) -> f64 {
        self.curvature * self.length
    }

    pub fn is_closed(&self) -> bool {
        self.sweep().abs() >= TAU - LEAST_SWEEP
    }

    pub fn heading_at(&self, along: f64) -> Vec2 {
        Rotation2::new(self.curvature * along) * self.heading
    }

    pub fn point_at(&self, along: f64) -> Vec2 {
        if self.curvature == 0.0 {
            return self.start + self.heading * along;
        }
        let chord = 2.0 * (self.curvature * along / 2.0).sin() / self.curvature;
        self.start + self.heading_at(along / 2.0) * chord
    }

    /// How far along it the start (0) or the end (1) is.
    pub fn along(&self, end: usize) -> f64 {
        self.length * end as f64
    }

    pub fn tip(&self, end: usize) -> Vec2 {
        self.point_at(self.along(end))
    }

    /// The centre of an arc, and its radius.
    fn circle(&self) -> Option<(Vec2, f64)> {
        let radius = (self.curvature != 0.0).then(|| 1.0 / self.curvature)?;
        Some((self.start + left_of(self.heading) * radius, radius.abs()))
    }

    /// How far along it the foot of a point is. On an arc that is within half a turn of the middle.
    pub fn foot_of(&self, point: Vec2) -> f64 {
        let Some((centre, _)) = self.circle() else {
            return self.heading.dot(&(point - self.start));
        };
        let middle = self.point_at(self.length / 2.0) - centre;
        let spoke = point - centre;
        self.length / 2.0 + middle.perp(&spoke).atan2(middle.dot(&spoke)) / self.curvature
    }

    /// How far a point is from the stretch between its two ends.
    pub fn distance_to(&self, point: Vec2) -> f64 {
        let foot = self.foot_of(point).clamp(0.0, self.length);
        (self.point_at(foot) - point).norm()
    }

    /// How far to its left a point is.
    pub fn left_of(&self, point: Vec2) -> f64 {
        let foot = self.foot_of(point);
        self.heading_at(foot).perp(&(point - self.point_at(foot)))
    }

    /// The same line or circle, between two distances along it.
    pub fn between(&self, from: f64, to: f64) -> Self {
        Self {
            start: self.point_at(from),
            heading: self.heading_at(from),
            length: to - from,
            ..*self
        }
    }

    /// The parallel at `left`. `None` if that is at an arc's centre or past it.
    pub fn offset(&self, left: f64) -> Option<Self> {
        let scale = 1.0 - self.curvature * left;
        (scale > 0.0).then(|| Self {
            start: self.start + left_of(self.heading) * left,
            heading: self.heading,
            curvature: self.curvature / scale,
            length: self.length * scale,
        })
    }

    pub fn reversed(&self) -> Self {
        Self {
            start: self.tip(1),
            heading: -self.heading_at(self.length),
            curvature: -self.curvature,
            length: self.length,
        }
    }

    /// Of the places where the two cross if both run on, the nearest to `near`.
    pub fn crossing(&self, other: &Self, near: Vec2) -> Option<Vec2> {
        let (point, direction, (centre, radius)) = match (self.circle(), other.circle()) {
            (None, None) => {
                let sine = self.heading.perp(&other.heading);
                let along = (other.start - self.start).perp(&other.heading) / sine;
                return (sine.abs() > LEAST_SWEEP).then(|| self.point_at(along));
            }
            (None, Some(circle)) => (self.start, self.heading, circle),
            (Some(circle), None) => (other.start, other.heading, circle),
            // Two circles cross on their radical line.
            (Some((centre, radius)), Some((their_centre, their_radius))) => {
                let gap = their_centre - centre;
                let towards = gap.try_normalize(LEAST_SWEEP)?;
                let power = radius.powi(2) - their_radius.powi(2);
                let distance = (gap.norm() + power / gap.norm()) / 2.0;
                let point = centre + towards * distance;
                (point, left_of(towards), (centre, radius))
            }
        };

        // Where that line meets the circle.
        let middle = point + direction * direction.dot(&(centre - point));
        let half_chord = (radius.powi(2) - (middle - centre).norm_squared()).sqrt();
        let way = direction.dot(&(near - middle)).signum();
        half_chord
            .is_finite()
            .then(|| middle + direction * (way * half_chord))
    }
}
