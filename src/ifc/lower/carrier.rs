//! The whole line or circle that a piece of a path lies on, seen in plan.

use smallvec::{SmallVec, smallvec};

use super::path::{PathLink, PathNode, STRAIGHT_BULGE, SpacePath};
use crate::geometry::{CircularArc, Vec2, left_of};
use crate::wall::Axis;

/// How far a path may stray from its carrier, in metres.
const STRAY: f64 = 1e-3;

/// A polyline stands for an arc only if each of its sides spans less than this angle.
const WIDEST_FACET: f64 = 0.35;

/// Lines are parallel if the sine of their angle is less than this: a crossing would be rounding.
const PARALLEL: f64 = 1e-12;

/// Points nearer than this many metres give no direction.
const SHORTEST_LINE: f64 = 1e-12;

/// Two links meet without a corner if their directions differ by less than this angle.
/// Their parallels then touch, and may not cross at all.
const SMOOTH: f64 = 1e-4;

/// A directed line or circle.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PlanCarrier {
    Line {
        point: Vec2,
        /// A unit vector.
        along: Vec2,
    },
    Circle {
        centre: Vec2,
        radius: f64,
        /// 1 if it runs anticlockwise, else -1.
        turn: f64,
    },
}

impl PlanCarrier {
    /// The one line or circle that all of a path follows, if there is one.
    pub fn of_path(path: &SpacePath) -> Option<Self> {
        let points: SmallVec<[Vec2; 4]> = path.control_points().map(|point| point.xy()).collect();
        let fits = |carrier: &Self| {
            points
                .iter()
                .all(|&point| carrier.distance(point).abs() <= STRAY)
        };
        if let Some(line) = Self::line(*points.first()?, *points.last()?).filter(fits) {
            return Some(line);
        }

        // The ends of a whole circle are one point, so it is fixed by points a third apart.
        let third = points.len() / 3;
        let circle = Self::circle(points[0], points[third], points[2 * third]).filter(fits)?;

        // The corners of a rectangle lie on a circle too, but its sides do not follow it.
        let is_short = |from: Vec2, to: Vec2| {
            circle.left_at(from).dot(&circle.left_at(to)) > WIDEST_FACET.cos()
        };
        let follows = |(from, to): (&PathNode, &PathNode)| {
            from.via().is_some() || is_short(from.point.xy(), to.point.xy())
        };
        path.links().all(follows).then_some(circle)
    }

    pub fn of_axis(axis: &Axis) -> Option<Self> {
        match axis.through {
            None => Self::line(axis.start, axis.end),
            Some(opposite) if axis.start == axis.end => {
                let centre = (axis.start + opposite) / 2.0;
                Some(Self::Circle {
                    centre,
                    radius: (opposite - centre).norm(),
                    turn: 1.0,
                })
            }
            Some(through) => Self::circle(axis.start, through, axis.end),
        }
    }

    fn of_link(from: &PathNode, to: &PathNode) -> Option<Self> {
        let start = from.point.xy();
        let end = to.point.xy();
        from.via()
            .and_then(|via| Self::circle(start, via.xy(), end))
            .or_else(|| Self::line(start, end))
    }

    pub fn line(from: Vec2, to: Vec2) -> Option<Self> {
        Some(Self::Line {
            point: from,
            along: (to - from).try_normalize(SHORTEST_LINE)?,
        })
    }

    pub fn circle(from: Vec2, via: Vec2, to: Vec2) -> Option<Self> {
        let bulge = CircularArc::bulge_through(from, via, to);
        let CircularArc { centre, radius, .. } = CircularArc::from_bulge(from, to, bulge);
        (bulge.abs() > STRAIGHT_BULGE && radius.is_normal()).then_some(Self::Circle {
            centre,
            radius,
            turn: bulge.signum(),
        })
    }

    /// How far a point lies to the left.
    pub fn distance(&self, from: Vec2) -> f64 {
        match *self {
            Self::Line { point, along } => along.perp(&(from - point)),
            Self::Circle {
                centre,
                radius,
                turn,
            } => turn * (radius - (from - centre).norm()),
        }
    }

    /// The unit vector to the left, beside a point.
    pub fn left_at(&self, point: Vec2) -> Vec2 {
        match *self {
            Self::Line { along, .. } => left_of(along),
            Self::Circle { centre, turn, .. } => (centre - point).normalize() * turn,
        }
    }

    /// The parallel this far to the left.
    pub fn shifted(&self, by: f64) -> Self {
        match *self {
            Self::Line { point, along } => Self::Line {
                point: point + left_of(along) * by,
                along,
            },
            Self::Circle {
                centre,
                radius,
                turn,
            } => Self::Circle {
                centre,
                radius: radius - turn * by,
                turn,
            },
        }
    }

    pub fn crossings(&self, other: &Self) -> SmallVec<[Vec2; 2]> {
        match (*self, *other) {
            (Self::Line { point, along }, Self::Line { along: across, .. }) => {
                match across.perp(&along) {
                    sine if sine.abs() < PARALLEL => smallvec![],
                    sine => smallvec![point - along * (other.distance(point) / sine)],
                }
            }

            (Self::Line { point, along }, Self::Circle { centre, radius, .. }) => {
                let foot = point + along * along.dot(&(centre - point));
                // The root is not a number if the line misses the circle.
                let half = (radius * radius - (foot - centre).norm_squared()).sqrt();
                if half.is_finite() {
                    smallvec![foot - along * half, foot + along * half]
                } else {
                    smallvec![]
                }
            }

            (Self::Circle { .. }, Self::Line { .. }) => other.crossings(self),
            (
                Self::Circle { centre, radius, .. },
                Self::Circle {
                    centre: far,
                    radius: far_radius,
                    ..
                },
            ) => {
                // Two circles cross on their radical axis, which is square to the line of their centres.
                let apart = far - centre;
                let share = 0.5
                    + (radius * radius - far_radius * far_radius) / (2.0 * apart.norm_squared());
                let radical_axis = Self::Line {
                    point: centre + apart * share,
                    along: left_of(apart).normalize(),
                };
                radical_axis.crossings(self)
            }
        }
    }
}

impl SpacePath {
    /// The parallel path this far to the left in plan, with mitred corners. `None` if there is none.
    pub(super) fn offset(&self, by: f64, closed: bool) -> Option<Self> {
        let carriers: Vec<_> = self
            .links()
            .map(|(from, to)| PlanCarrier::of_link(from, to))
            .collect::<Option<_>>()?;
        let first = carriers.first()?;
        let last = carriers.last()?;
        let before_start = if closed { last } else { first };
        let after_end = if closed { first } else { last };

        let mut nodes = self.nodes.clone();
        for (index, node) in nodes.iter_mut().enumerate() {
            let before = carriers.get(index.wrapping_sub(1)).unwrap_or(before_start);
            let after = carriers.get(index).unwrap_or(after_end);
            if matches!(after.shifted(by), PlanCarrier::Circle { radius, .. } if radius <= 0.0) {
                return None;
            }

            node.point = offset_corner(node.point.xy(), before, after, by)?.push(node.point.z);
            if let PathLink::Arc(via) = &mut node.link {
                *via += (after.left_at(via.xy()) * by).push(0.0);
            }
        }
        Some(Self { nodes })
    }
}

/// Where the parallels of two carriers meet, beside the `point` that the carriers share.
///
/// ```text
///   ─────────────●  corner
///       by       │
///   ────────●    │
///   before  │    │
///     after │    │
/// ```
fn offset_corner(point: Vec2, before: &PlanCarrier, after: &PlanCarrier, by: f64) -> Option<Vec2> {
    let beside = point + after.left_at(point) * by;
    if (before.left_at(point) - after.left_at(point)).norm() < SMOOTH {
        return Some(beside);
    }

    let crossings = before.shifted(by).crossings(&after.shifted(by));
    let distance = |crossing: &Vec2| (crossing - beside).norm();
    crossings
        .into_iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
