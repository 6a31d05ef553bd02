//! Where in plan a wall can be, in its own frame.

use std::f64::consts::TAU;

use super::convex::{self, Convex, Linear, behind};
use crate::geometry::{Bounds, Tolerance, Vec2, Vec3};
use crate::join::Trim;
use crate::layout::{Layout, Station};
use crate::solid::{Evaluator, Item};
use crate::wall::Wall;

/// A wall's plan, in convex parts.
pub(super) struct Region<'a> {
    pub layout: &'a Layout,
    pub parts: Vec<Convex>,
    /// The distances along the axis at which it begins, passes from facet to facet, and ends.
    breaks: Vec<f64>,
    /// How far to the left of the axis its two sides lie.
    pub across: [f64; 2],
}

impl<'a> Region<'a> {
    /// The plan of the layers as `trim` ends them and `extension` further, and of the projections.
    pub fn new(
        wall: &Wall,
        layout: &'a Layout,
        trim: &Trim,
        extension: f64,
        tolerance: &Tolerance,
    ) -> Self {
        let alignment = &layout.alignment;
        let footprint = crate::footprint::Footprint::new(wall, layout, trim);
        let ends = footprint.end_lines(footprint.all());
        let infills = trim
            .infills
            .iter()
            .flat_map(|infill| &infill.space.outline)
            .map(|&at| alignment.station(at));
        let stations = ends.into_iter().flatten().chain(infills);
        let Bounds { min, max } =
            Bounds::around(stations.map(|station| Vec3::new(station.along, station.left, 0.0)));
        let spare = alignment.bend.map_or(f64::MAX, |bend| {
            (TAU * bend.radius - (max.x - min.x)).max(0.0) / 2.0
        });
        let (from, to) = (min.x - extension.min(spare), max.x + extension.min(spare));

        let mut breaks = vec![from];
        if let Some(facet) = alignment.facet_length() {
            let between = ((from / facet).floor() as i64..=(to / facet).ceil() as i64)
                .map(|index| index as f64 * facet);
            breaks.extend(
                between.filter(|&along| {
                    from + tolerance.length < along && along < to - tolerance.length
                }),
            );
        }
        breaks.push(to);

        let mut region = Self {
            layout,
            parts: Vec::new(),
            breaks,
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
        self.breaks.windows(2).map(move |along| {
            let corners = [
                (along[0], right),
                (along[1], right),
                (along[1], left),
                (along[0], left),
            ];
            corners
                .into_iter()
                .map(|(along, left)| self.layout.alignment.point(Station { along, left }))
                .collect()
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
            let count = ((x1 - x0) / (y1 - y0) / 2.0).clamp(1.0, 64.0).max(1.0) as u32;
            let past = move |index: u32| Linear {
                gradient: Vec2::x(),
                constant: -x0 - (x1 - x0) * f64::from(index) / f64::from(count),
            };
            (0..count).map(move |index| {
                let stretch = behind(&behind(part, &past(index + 1)), &past(index).scaled(-1.0));
                Bounds::around(
                    stretch
                        .iter()
                        .map(|corner| self.layout.frame.point(corner.push(0.0))),
                )
                .grown(margin)
            })
        })
    }
}
