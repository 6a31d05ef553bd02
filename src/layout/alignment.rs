//! An axis in its wall's own frame, where it starts at the origin and heads along x.

use std::f64::consts::{PI, TAU};

use crate::geometry::ring::Spokes;
use crate::geometry::{CircularArc, Fault, Problem, Tolerance, Vec2, left_of};
use crate::wall::Axis;

/// The longest arc, in metres. A longer one comes of points that are all but in line.
const LONGEST_ARC: f64 = 1e9;

/// A distance within this share of a facet of a spoke is on it.
const ON_A_SPOKE: f64 = 1e-9;

/// A place in plan, measured from the axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Station {
    pub along: f64,
    pub left: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Alignment {
    pub length: f64,
    pub bend: Option<Bend>,
}

/// An arc and its facets. All layers break on the same spokes, which go on past both ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bend {
    pub radius: f64,
    /// 1 for a turn to the left, -1 for one to the right.
    pub turn: f64,
    pub sweep: f64,
    pub facets: usize,
}

impl Bend {
    pub fn step(&self) -> f64 {
        self.sweep / self.facets as f64
    }

    pub fn centre(&self) -> Vec2 {
        Vec2::new(0.0, self.turn * self.radius)
    }

    pub fn radius_at(&self, left: f64) -> f64 {
        self.radius - self.turn * left
    }

    /// The unit vector from the centre to the axis, once that has turned by `angle`.
    pub fn spoke(&self, angle: f64) -> Vec2 {
        let (sin, cos) = angle.sin_cos();
        Vec2::new(sin, -self.turn * cos)
    }

    /// So many spokes, from the one numbered `first` on. Turning each from the last is quicker than a sine.
    #[inline]
    pub fn spokes_from(
        &self,
        first: f64,
        count: usize,
    ) -> impl ExactSizeIterator<Item = Vec2> + use<> {
        let (sin, cos) = (self.turn * self.step()).sin_cos();
        let mut spoke = self.spoke(first * self.step());
        (0..count).map(move |_| {
            let turned = Vec2::new(cos * spoke.x - sin * spoke.y, sin * spoke.x + cos * spoke.y);
            std::mem::replace(&mut spoke, turned)
        })
    }

    /// How far the axis has turned at a point: within half a turn of its middle.
    pub fn angle_of(&self, point: Vec2) -> f64 {
        let middle = self.sweep / 2.0;
        let angle = point.x.atan2(self.radius - self.turn * point.y);
        (angle - middle + PI).rem_euclid(TAU) - PI + middle
    }

    pub fn spokes(&self) -> Spokes {
        let zero = -self.turn * PI / 2.0;
        Spokes {
            centre: self.centre(),
            zero,
            middle: zero + self.turn * self.sweep / 2.0,
            step: self.step(),
        }
    }
}

impl Alignment {
    /// The alignment of `axis` and the direction in which it starts, with facets that serve layers between the
    /// distances `across`.
    #[inline]
    pub fn new(
        axis: &Axis,
        across: [f64; 2],
        tolerance: &Tolerance,
    ) -> Result<(Self, Vec2), Fault> {
        Fault::bounded("axis.start", axis.start.as_slice())?;
        Fault::bounded("axis.end", axis.end.as_slice())?;
        let chord = axis.end - axis.start;
        let length = chord.norm();
        if let Some(through) = axis.through
            && let Some(arc) = Self::arc(axis, through, across, tolerance)?
        {
            return Ok(arc);
        }
        Fault::unless(
            length > tolerance.length,
            "axis",
            [axis.start(), axis.end()],
            Problem::NoLength,
        )?;
        Ok((Self { length, bend: None }, chord / length))
    }

    /// `None` if the arc is as good as straight.
    fn arc(
        axis: &Axis,
        through: Vec2,
        across: [f64; 2],
        tolerance: &Tolerance,
    ) -> Result<Option<(Self, Vec2)>, Fault> {
        Fault::bounded("axis.through", through.as_slice())?;
        let first = through - axis.start;
        let second = axis.end - through;
        let chord = axis.end - axis.start;
        let is_apart = first.norm() > tolerance.length && second.norm() > tolerance.length;
        Fault::unless(
            is_apart,
            "axis.through",
            through.as_slice(),
            Problem::NoLength,
        )?;

        let (radius, turned, heading) = if chord.norm() <= tolerance.length {
            // A full circle, with `through` opposite its start.
            (first.norm() / 2.0, TAU, -left_of(first.normalize()))
        } else {
            // By the inscribed angle theorem, the chords at any point of an arc turn by half its sweep.
            let half = first.perp(&second).atan2(first.dot(&second));
            let sag = (half / 2.0).tan().abs() * chord.norm() / 2.0;
            if sag <= tolerance.length {
                return Ok(None);
            }

            let along = chord.normalize();
            let (sin, cos) = half.sin_cos();
            let radius = chord.norm() / (2.0 * sin.abs());
            (radius, 2.0 * half, along * cos - left_of(along) * sin)
        };

        // A point in line with the ends but not between them asks for an endless arc.
        let is_in_line = first.perp(&second).abs() < tolerance.length * chord.norm();
        let problem = if is_in_line {
            Problem::NoArc
        } else {
            Problem::OutOfRange
        };
        Fault::unless(
            radius * turned.abs() < LONGEST_ARC,
            "axis.through",
            through.as_slice(),
            problem,
        )?;

        let mut bend = Bend {
            radius,
            turn: turned.signum(),
            sweep: turned.abs(),
            facets: 1,
        };
        let widest = across
            .iter()
            .fold(radius, |widest, &left| widest.max(bend.radius_at(left)));
        bend.facets = CircularArc::facets(widest, turned, tolerance.chord)
            .map_err(|fault| fault.within("axis"))?;
        Ok(Some((
            Self {
                length: radius * bend.sweep,
                bend: Some(bend),
            },
            heading,
        )))
    }

    pub fn is_closed(&self) -> bool {
        self.bend.is_some_and(|bend| bend.sweep == TAU)
    }

    /// The point on the true axis, and the direction there.
    #[inline]
    pub fn at(&self, along: f64) -> (Vec2, Vec2) {
        let Some(bend) = self.bend else {
            return (Vec2::new(along, 0.0), Vec2::x());
        };
        let spoke = bend.spoke(along / bend.radius);
        (
            bend.centre() + spoke * bend.radius,
            left_of(spoke) * bend.turn,
        )
    }

    /// How far a point lies to the left of the true axis.
    #[inline]
    pub fn left_of(&self, point: Vec2) -> f64 {
        self.bend.map_or(point.y, |bend| {
            bend.turn * (bend.radius - (point - bend.centre()).norm())
        })
    }

    /// The direction to the left of the axis, at a point.
    #[inline]
    pub fn across_at(&self, point: Vec2) -> Vec2 {
        self.bend.map_or(Vec2::y(), |bend| {
            (bend.centre() - point)
                .try_normalize(0.0)
                .unwrap_or(Vec2::y())
                * bend.turn
        })
    }

    /// The length of one facet, measured on the axis.
    pub fn facet_length(&self) -> Option<f64> {
        self.bend.map(|bend| self.length / bend.facets as f64)
    }

    /// The point of a station, on the facets.
    #[inline]
    pub fn point(&self, Station { along, left }: Station) -> Vec2 {
        let Some(bend) = self.bend else {
            return Vec2::new(along, left);
        };
        let position = along / self.length * bend.facets as f64;
        let spoke = |index: f64| bend.spoke(index * bend.step());
        let index = position.floor();
        let fraction = position - index;
        bend.centre() + spoke(index).lerp(&spoke(index + 1.0), fraction) * bend.radius_at(left)
    }

    /// The inverse of [`point`](Self::point).
    #[inline]
    pub fn station(&self, point: Vec2) -> Station {
        let Some(bend) = self.bend else {
            return Station {
                along: point.x,
                left: point.y,
            };
        };

        // The middle of the facet that the point is beside, counted in facets.
        let angle = bend.angle_of(point);
        let step = bend.step();
        let middle = (angle / step).floor() + 0.5;
        let off_middle = angle - middle * step;

        // The parallel facet through the point has its ends at this radius.
        let radius = (point - bend.centre()).norm() * off_middle.cos() / (step / 2.0).cos();
        let position = middle + off_middle.tan() / (2.0 * (step / 2.0).tan());
        Station {
            along: position * step * bend.radius,
            left: bend.turn * (bend.radius - radius),
        }
    }

    /// The corners between facets that lie between two distances along the axis, in that order.
    pub fn corners_between(
        &self,
        from: f64,
        to: f64,
        left: f64,
    ) -> impl Iterator<Item = Vec2> + use<> {
        let bend = self.bend;
        let facet = self.facet_length().unwrap_or(f64::INFINITY);
        let first = (from.min(to) / facet + ON_A_SPOKE).floor() + 1.0;
        let last = (from.max(to) / facet - ON_A_SPOKE).ceil() - 1.0;
        let count = if bend.is_some() {
            (last - first + 1.0).max(0.0) as usize
        } else {
            0
        };

        let indices = (0..count).map(move |n| {
            if from < to {
                first + n as f64
            } else {
                last - n as f64
            }
        });
        indices.filter_map(move |index| {
            bend.map(|b| b.centre() + b.spoke(index * b.step()) * b.radius_at(left))
        })
    }
}
