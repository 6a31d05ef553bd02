//! Where in plan a wall can be, in its own frame.

use std::f64::consts::TAU;

use super::convex::{self, Convex, Linear, behind};
use crate::footprint::PlanExtent;
use crate::geometry::{Bounds, Tolerance, Vec2};
use crate::layout::{Alignment, Layout, Station};
use crate::solid::{Evaluator, Item};
use crate::wall::Wall;

/// A part of the plan is searched in stretches of about this many times its width, but in no more than `MOST_BOXES`.
const BOX_ASPECT: f64 = 2.0;
const MOST_BOXES: f64 = 64.0;

/// A wall's plan, in convex parts.
pub(super) struct WallRegion<'a> {
    pub layout: &'a Layout,
    pub parts: Vec<Convex>,
    /// The distances along the axis at which it begins, passes from facet to facet, and ends.
    breaks: Vec<f64>,
    /// How far to the left of the axis its two sides lie.
    pub across: [f64; 2],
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
            parts: Vec::new(),
            breaks: breaks(alignment, along, tolerance.length),
            across: [min.y, max.y],
        };

        let mut parts: Vec<Convex> = region.strip(region.across).collect();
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
        let point = |along: f64, left: f64| self.layout.alignment.point(Station { along, left });
        self.breaks.windows(2).map(move |ends| {
            let from = ends[0];
            let to = ends[1];
            Convex::from_slice(&[
                point(from, right),
                point(to, right),
                point(to, left),
                point(from, left),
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

/// Two distances along an axis, and between them those at which it passes from facet to facet.
fn breaks(alignment: &Alignment, [from, to]: [f64; 2], tolerance: f64) -> Vec<f64> {
    let mut breaks = vec![from];
    if let Some(facet) = alignment.facet_length() {
        let spokes = (from / facet).floor() as i64..=(to / facet).ceil() as i64;
        let is_between = |&along: &f64| from + tolerance < along && along < to - tolerance;
        breaks.extend(spokes.map(|index| index as f64 * facet).filter(is_between));
    }
    breaks.push(to);
    breaks
}
