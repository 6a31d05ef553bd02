//! Where in plan a wall can be, in its own frame.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::convex::{self, Convex, Linear, Parts, behind};
use crate::footprint::PlanExtent;
use crate::geometry::{Bounds, Tolerance, Vec2};
use crate::layout::{Alignment, Bend, Layout, Station};
use crate::solid::{Evaluator, Item};
use crate::wall::Wall;

/// A part of the plan is searched in stretches of about this many times its width, but in no more than `MOST_BOXES`.
const BOX_ASPECT: f64 = 2.0;
const MOST_BOXES: f64 = 64.0;

/// A wall's plan, in convex parts.
pub(super) struct WallRegion<'a> {
    pub layout: &'a Layout,
    pub parts: Parts,
    /// Where it begins, passes from facet to facet, and ends.
    rungs: SmallVec<[Rung; 2]>,
    /// The distances along the axis at which it begins and ends.
    along: [f64; 2],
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

        let mut parts: Parts = region.strip(region.across).collect();
        for projection in &wall.projections {
            if let Ok(Item::Solid(brep)) = Evaluator::new(layout.own, *tolerance).item(projection) {
                parts.push(convex::hull(brep.vertices().map(|vertex| vertex.xy())));
            }
        }
        parts.retain(|part| part.len() >= 3);
        region.parts = parts;
        region
    }

    /// How far its layers reach along the axis, and to the left of it.
    pub fn stations(&self) -> [[f64; 2]; 2] {
        [self.along, self.across]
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

    /// Boxes in the model that hold the plan. One box around a long and oblique wall would hold much else.
    pub fn boxes(&self, margin: f64) -> impl Iterator<Item = Bounds> {
        self.parts.iter().flat_map(move |part| {
            let [[x0, x1], [y0, y1]] = convex::extents(part.iter());
            // `max` also turns the NaN of a part without extent into one.
            let count = ((x1 - x0) / (y1 - y0) / BOX_ASPECT)
                .clamp(1.0, MOST_BOXES)
                .max(1.0) as u32;

            // How far a point lies past the start of a stretch.
            let past = move |index: u32| Linear {
                gradient: Vec2::x(),
                constant: -x0 - (x1 - x0) * f64::from(index) / f64::from(count),
            };
            (0..count).map(move |index| {
                let stretch = behind(&behind(part, &past(index + 1)), &past(index).scaled(-1.0));
                let in_model = |corner: &Vec2| self.layout.frame.point(corner.push(0.0));
                Bounds::around(stretch.iter().map(in_model)).grown(margin)
            })
        })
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
