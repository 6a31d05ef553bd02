//! Where in plan a wall can be, in its own frame.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::convex::{self, Convex, Parts};
use crate::footprint::PlanExtent;
use crate::geometry::{Bounds, Tolerance, Vec2};
use crate::layout::{Alignment, Bend, Layout, Station};
use crate::solid::{Evaluator, Item};
use crate::wall::Wall;

/// A wall's plan, in convex parts.
pub(super) struct WallRegion<'a> {
    pub layout: &'a Layout,
    pub parts: Parts,
    /// Where it begins, passes from facet to facet, and ends.
    rungs: SmallVec<[Rung; 2]>,
    /// The distances along the axis at which it begins and ends.
    pub along: [f64; 2],
    /// How far to the left of the axis its two sides lie.
    pub across: [f64; 2],
}

/// The line across a wall at one distance along its axis.
#[derive(Clone, Copy)]
struct Rung {
    on_axis: Vec2,
    /// What a metre to the left adds to that.
    leftward: Vec2,
}

impl Rung {
    fn at(alignment: &Alignment, along: f64) -> Self {
        let on_axis = alignment.point(Station { along, left: 0.0 });
        match alignment.bend {
            Some(bend) => Self::on_arc(&bend, (on_axis - bend.centre()) / bend.radius),
            None => Self {
                on_axis,
                leftward: Vec2::y(),
            },
        }
    }

    /// `spoke` leads from the centre to the axis, in units of the radius.
    fn on_arc(bend: &Bend, spoke: Vec2) -> Self {
        Self {
            on_axis: bend.centre() + spoke * bend.radius,
            leftward: spoke * -bend.turn,
        }
    }

    fn point(&self, left: f64) -> Vec2 {
        self.on_axis + self.leftward * left
    }
}

impl<'a> WallRegion<'a> {
    /// The plan of the layers as far as `extent` reaches and `extension` further, and of the projections.
    pub fn new(
        wall: &Wall,
        layout: &'a Layout,
        extent: &PlanExtent,
        extension: f64,
        tolerance: &Tolerance,
    ) -> Self {
        let alignment = &layout.alignment;
        let Bounds { min, max } = extent.stations;

        // An arc is extended to no more than a full turn.
        let spare = alignment.bend.map_or(f64::MAX, |bend| {
            (TAU * bend.radius - (max.x - min.x)).max(0.0) / 2.0
        });
        let extension = extension.min(spare);
        let along = [min.x - extension, max.x + extension];
        let mut region = Self {
            layout,
            parts: Parts::new(),
            rungs: rungs(alignment, along, tolerance.length),
            along,
            across: [min.y, max.y],
        };

        let mut parts = Parts::new();
        region
            .strip(region.across)
            .for_each(|part| parts.push(part));
        for projection in &wall.projections {
            if let Ok(Item::Solid(brep)) = Evaluator::new(layout.own, *tolerance).item(projection) {
                parts.push(convex::hull(brep.vertices().map(|vertex| vertex.xy())));
            }
        }
        parts.retain(|part| part.len() >= 3);
        region.parts = parts;
        region
    }

    /// The plan between two distances to the left of the axis, facet by facet.
    pub fn strip(&self, [right, left]: [f64; 2]) -> impl Iterator<Item = Convex> {
        self.rungs.windows(2).map(move |ends| {
            let from = ends[0];
            let to = ends[1];
            Convex::from_slice(&[
                from.point(right),
                to.point(right),
                to.point(left),
                from.point(left),
            ])
        })
    }

    /// Widens the plan of a slanted wall to all that it passes between two heights.
    pub fn lean_through(&mut self, heights: [f64; 2]) {
        let shifts = heights.map(|height| self.layout.rise.xy() * (height / self.layout.rise.z));
        for part in &mut self.parts {
            *part = convex::hull(
                part.iter()
                    .flat_map(|corner| shifts.map(|shift| corner + shift)),
            );
        }
    }
}

/// The rungs at two distances along an axis, and between them those at which it passes from facet to facet.
fn rungs(alignment: &Alignment, [from, to]: [f64; 2], tolerance: f64) -> SmallVec<[Rung; 2]> {
    let mut rungs = SmallVec::new();
    rungs.push(Rung::at(alignment, from));
    if let Some((bend, facet)) = alignment.bend.zip(alignment.facet_length()) {
        let first = ((from + tolerance) / facet).floor() + 1.0;
        let count = (((to - tolerance) / facet).ceil() - first).max(0.0) as usize;
        rungs.reserve(count + 1);
        let spokes = bend.spokes_from(first, count);
        rungs.extend(spokes.map(|spoke| Rung::on_arc(&bend, spoke)));
    }
    rungs.push(Rung::at(alignment, to));
    rungs
}
