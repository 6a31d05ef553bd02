//! Where in plan a wall can be, in its own frame, and the faces of a surface that lie there.

use std::f64::consts::TAU;

use super::convex::{self, Convex, Linear, behind};
use super::envelope::Face;
use crate::geometry::tolerance::FLUSH;
use crate::geometry::{Bounds, Tolerance, Vec2, Vec3, ring};
use crate::join::Trim;
use crate::layout::{Layout, Station};
use crate::solid::{Evaluator, Item};
use crate::wall::{Surface, Wall};

/// A face that strays less than this from a plane, in metres, is flat but for rounded coordinates.
const NOTICEABLE_WARP: f64 = 2e-3;

/// A wall's plan, in convex parts.
pub(super) struct Region<'a> {
    layout: &'a Layout,
    pub parts: Vec<Convex>,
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
        let ends = layout.end_lines(wall, trim, 0..layout.bands.len());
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
        let quadrilateral = |along: &[f64]| {
            let corners = [
                (along[0], min.y),
                (along[1], min.y),
                (along[1], max.y),
                (along[0], max.y),
            ];
            corners
                .into_iter()
                .map(|(along, left)| alignment.point(Station { along, left }))
                .collect()
        };
        let mut parts: Vec<Convex> = breaks.windows(2).map(quadrilateral).collect();
        for projection in &wall.projections {
            if let Ok(Item::Solid(brep)) = Evaluator::new(layout.own, *tolerance).item(projection) {
                parts.push(convex::hull(brep.vertices().map(|vertex| vertex.xy())));
            }
        }
        parts.retain(|part| part.len() >= 3);
        Self { layout, parts }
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

    /// The faces near the wall, as far as `up` times their height exceeds `floor`, with heights times `up`.
    /// Also gives a face among them that is not flat, and how far it strays.
    pub fn faces(
        &self,
        surface: &Surface,
        up: f64,
        floor: f64,
        tolerance: f64,
    ) -> (Vec<Face>, Option<(usize, f64)>) {
        let (mut faces, mut warped) = (Vec::new(), None);
        for facet in surface.facets_near(self.boxes(tolerance)) {
            let corners: Vec<Vec3> = surface
                .corners(facet)
                .map(|at| self.layout.frame.local_point(at))
                .collect();
            if corners
                .iter()
                .all(|corner| up * corner.z <= floor + tolerance)
            {
                continue;
            }
            let normal = ring::area_vector(corners.iter().copied());
            let mut outline: Convex = corners.iter().map(|corner| corner.xy()).collect();
            if normal.z < 0.0 {
                outline.reverse();
            }
            // An upright face covers nothing.
            if convex::width(&outline) <= FLUSH * tolerance {
                continue;
            }
            let height =
                Linear::through(corners[0].xy(), corners[0].z, -normal.xy() / normal.z).scaled(up);
            let outline = behind(&outline, &Linear::level(floor).minus(&height));
            if outline.len() >= 3 && convex::width(&outline) > FLUSH * tolerance {
                faces.push(Face::new(outline, height));
                warped =
                    warped.or((facet.warp > NOTICEABLE_WARP).then_some((facet.face, facet.warp)));
            }
        }
        (faces, warped)
    }

    /// Boxes in the model that hold the plan. One box around a long and oblique wall would hold much else.
    fn boxes(&self, margin: f64) -> impl Iterator<Item = Bounds> {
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
