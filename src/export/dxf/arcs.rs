//! Gives the facets of curved walls their arcs back.

use std::f64::consts::PI;

use crate::export::scene::Scene;
use crate::geometry::ring::{self, Ring, RingPoint};
use crate::geometry::{Bounds, BoxIndex, Corner, Vec2};
use crate::layout::Layout;
use crate::measure::Section;

/// Points that are this near, in metres, to a line or a circle are on it.
const SLACK: f64 = 1e-5;

/// A chord may span this many of its arc's facets, which allows for rounding.
const WIDEST_FACET: f64 = 1.02;

struct Circle {
    centre: Vec2,
    /// The angle of one facet.
    step: f64,
}

/// A turn about the centre of one of the circles.
#[derive(Clone, Copy)]
struct Turn {
    circle: usize,
    /// Anticlockwise.
    angle: f64,
}

/// A corner of a polygon, and how the side that leaves it turns. A straight side does not.
struct TracedSide {
    from: Vec2,
    turn: Option<Turn>,
}

impl TracedSide {
    /// Takes in the next side if it goes on round the same circle, up to half of that.
    fn absorb(&mut self, next: &Self) -> bool {
        let (Some(own), Some(more)) = (&mut self.turn, next.turn) else {
            return false;
        };
        let goes_on = own.circle == more.circle && (own.angle + more.angle).abs() <= PI;
        if goes_on {
            own.angle += more.angle;
        }
        goes_on
    }

    fn into_corner(self) -> Corner {
        let bulge = self.turn.map_or(0.0, |turn| (turn.angle / 4.0).tan());
        Corner::arc(self.from, bulge)
    }
}

/// The centres of the curved walls of a plan.
pub(super) struct Circles {
    circles: Vec<Circle>,
    /// By where their walls are.
    index: BoxIndex,
}

impl Circles {
    pub fn of(scene: &Scene, section: &Section) -> Self {
        let tolerance = scene.model.options().tolerance();
        let mut circles = Vec::new();
        let mut boxes = Vec::new();

        let walls = scene.walls.iter().flat_map(|entry| entry.wall.members());
        for wall in walls.filter(|it| section.is_plan() && it.slant.is_none()) {
            let Ok(layout) = Layout::new(wall, &tolerance) else {
                continue;
            };
            let Some(bend) = layout.alignment.bend.filter(|_| layout.frame.is_level()) else {
                continue;
            };

            let centre = layout.frame.point(bend.centre().push(0.0)).xy();
            let [right, left] = wall.with_sweeps_across(layout.across());
            let reach = bend.radius_at(right).max(bend.radius_at(left));
            boxes.push(Bounds::around([centre.push(0.0)]).grown(reach + SLACK));
            circles.push(Circle {
                centre,
                step: bend.step(),
            });
        }
        Self {
            circles,
            index: BoxIndex::new(boxes.into_iter().enumerate()),
        }
    }

    /// A polygon with each run of facets as one arc.
    pub fn trace(&self, points: impl Iterator<Item = Vec2>) -> Vec<Corner> {
        let corner = |point: Vec2| RingPoint {
            point: point.push(0.0),
            side: (),
        };
        let mut corners: Ring<()> = points.map(corner).collect();
        ring::tidy(&mut corners, SLACK);
        let points: Vec<Vec2> = corners.iter().map(|it| it.point.xy()).collect();

        let side = |ends: [Vec2; 2]| TracedSide {
            from: ends[0],
            turn: self.facet(ends),
        };
        let mut sides: Vec<TracedSide> = ring::edges(&points).map(side).collect();

        // Start where an arc or a line does, so that the ends of the list part no arc.
        let count = sides.len();
        let circle = |side: usize| sides[side % count].turn.map(|turn| turn.circle);
        let start = (0..count).find(|&side| circle(side) != circle(side + count - 1));
        sides.rotate_left(start.unwrap_or(0));

        sides.dedup_by(|next, last| last.absorb(next));
        sides.into_iter().map(TracedSide::into_corner).collect()
    }

    /// The turn of a side that is a whole facet of a circle: of the first, if there are several.
    fn facet(&self, [from, to]: [Vec2; 2]) -> Option<Turn> {
        let turn_about = |circle: usize| {
            let Circle { centre, step } = self.circles[circle];
            let first = from - centre;
            let second = to - centre;
            let angle = first.perp(&second).atan2(first.dot(&second));

            let is_one_step = (step / WIDEST_FACET..step * WIDEST_FACET).contains(&angle.abs());
            let keeps_radius = (first.norm() - second.norm()).abs() <= SLACK;
            (is_one_step && keeps_radius).then_some(Turn { circle, angle })
        };

        let near = self.index.meeting(&Bounds::around([from.push(0.0)]));
        near.filter_map(turn_about).min_by_key(|turn| turn.circle)
    }
}
