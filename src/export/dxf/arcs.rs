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
            let layout = Layout::new(wall, &tolerance)
                .ok()
                .filter(|it| it.frame.is_level());
            let Some((layout, bend)) =
                layout.and_then(|it| it.alignment.bend.map(|bend| (it, bend)))
            else {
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

        let mut sides: Vec<(Vec2, Option<(usize, f64)>)> = ring::edges(&points)
            .map(|it| (it[0], self.facet(it)))
            .collect();
        // It starts where an arc or a line does.
        let circle = |side: usize| sides[side % sides.len()].1.map(|(circle, _)| circle);
        let start = (0..sides.len()).find(|&side| circle(side) != circle(side + sides.len() - 1));
        sides.rotate_left(start.unwrap_or(0));

        // Each corner, with the circle and the angle of the arc that leaves it.
        sides.dedup_by(|(_, next), (_, last)| match (*next, last) {
            (Some((theirs, more)), Some((own, angle)))
                if theirs == *own && (*angle + more).abs() <= PI =>
            {
                *angle += more;
                true
            }
            _ => false,
        });
        let corner = |(point, arc): (Vec2, Option<(usize, f64)>)| {
            Corner::arc(point, arc.map_or(0.0, |it| (it.1 / 4.0).tan()))
        };
        sides.into_iter().map(corner).collect()
    }

    /// The circle of which a side is a whole facet, and the angle that it turns by.
    fn facet(&self, [from, to]: [Vec2; 2]) -> Option<(usize, f64)> {
        let on_circle = |number: usize| {
            let Circle { centre, step } = self.circles[number];
            let [first, second] = [from - centre, to - centre];
            let angle = first.perp(&second).atan2(first.dot(&second));
            let is_facet = (step / WIDEST_FACET..step * WIDEST_FACET).contains(&angle.abs());
            (is_facet && (first.norm() - second.norm()).abs() <= SLACK).then_some((number, angle))
        };
        let near = self.index.meeting(&Bounds::around([from.push(0.0)]));
        near.filter_map(on_circle).min_by_key(|(number, _)| *number)
    }
}
