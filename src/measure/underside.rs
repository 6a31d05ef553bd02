//! Footprints: the area in plan of the faces that a wall stands on.

use super::body::{Body, Triangle, area_vector, centroid};
use super::elevation::Elevation;
use super::limits::{AGREEMENT, LEAST_OVERHANG, UNDERSIDE_COSINE, WIDEST_JOIN};
use super::region::Region;
use super::run::Run;
use crate::geometry::{Bounds, BoxIndex, Plane, Tolerance, Vec2};
use crate::layout::Layout;
use crate::solid::Evaluator;
use crate::wall::Wall;

/// The faces that a wall would stand on if it had no openings but those of its own body.
pub(super) struct Underside {
    /// The z of the lowest point.
    floor: f64,
    /// The faces that are above it, in a wall that steps or follows the ground.
    raised: Vec<Triangle>,
    index: Option<BoxIndex>,
    tolerance: f64,
}

impl Underside {
    pub fn new(gross: &Body, run: &Run, elevation: &Elevation, tolerance: f64) -> Self {
        let underside = Self::level(gross, tolerance);
        let corners = elevation.middle.region.bounds();

        // The head of an opening faces down too, and so does a cornice.
        let bears = |triangle: &Triangle| {
            let (centre, middle) = (centroid(triangle), &elevation.middle);
            let (x, depth) = (middle.parallel.locate(&centre).x, run.depth_of(&centre));
            let strip = middle.region.strip_near(x);
            let is_low = strip
                .first()
                .zip(strip.last())
                .is_some_and(|(lowest, highest)| {
                    centre.z < (lowest.heights_at(x)[0] + highest.heights_at(x)[1]) / 2.0
                });
            let mut here = elevation
                .slices()
                .iter()
                .filter(|it| (it.across[0]..=it.across[1]).contains(&depth));
            is_low
                && !corners.is_some_and(|it| overhangs(&middle.region, it, x, centre.z))
                && !here.any(|slice| slice.is_in_void(&centre))
        };
        let raised = gross
            .triangles()
            .filter(|it| faces_down(it) && !underside.is_on_floor(it) && bears(it));
        let raised = raised.collect();
        underside.with_raised(raised)
    }

    /// That of a wall which is built from its layers: the bottom of each, and what its clips cut from below. So it has
    /// nothing of an end that runs on over a lower neighbour.
    pub fn of_layers(
        wall: &Wall,
        layout: &Layout,
        gross: &Body,
        lean: Vec2,
        tolerance: f64,
    ) -> Self {
        let underside = Self::level(gross, tolerance);
        let bottoms = layout
            .bands
            .iter()
            .map(|band| Plane::square_to(2, layout.heights(wall, band)[0]));
        let evaluator = Evaluator::new(layout.own, Tolerance::default());
        let clips = wall.clips.iter().map(|clip| evaluator.plane(clip));
        let planes: Vec<Plane> = bottoms
            .chain(clips.filter(|plane| plane.normal.z < 0.0))
            .collect();

        let bears = |triangle: &Triangle| {
            let corners = triangle.map(|corner| corner + lean.push(0.0) * corner.z);
            let holds = |plane: &Plane| {
                corners
                    .iter()
                    .all(|it| plane.distance(it).abs() <= AGREEMENT)
            };
            planes.iter().any(holds)
        };
        let raised = gross
            .triangles()
            .filter(|it| faces_down(it) && !underside.is_on_floor(it) && bears(it));
        let raised = raised.collect();
        underside.with_raised(raised)
    }

    fn level(gross: &Body, tolerance: f64) -> Self {
        Self {
            floor: gross.heights()[0],
            raised: Vec::new(),
            index: None,
            tolerance,
        }
    }

    fn with_raised(self, raised: Vec<Triangle>) -> Self {
        let boxes = raised.iter().map(|&it| Bounds::around(it).grown(AGREEMENT));
        Self {
            index: (!raised.is_empty()).then(|| BoxIndex::new(boxes.enumerate())),
            raised,
            ..self
        }
    }

    /// The area in plan of the faces of `body` that lie in the underside.
    pub fn area_of(&self, body: &Body) -> f64 {
        let faces = body
            .triangles()
            .filter(|it| (self.is_on_floor(it) || self.is_raised(it)) && faces_down(it));
        if body.is_disjoint && self.raised.is_empty() {
            return faces.fold(0.0, |sum, triangle| sum - area_vector(&triangle).z);
        }
        let sides = faces.flat_map(|[a, b, c]| [[b, a], [c, b], [a, c]]);
        Region::new(
            sides.map(|side| side.map(|corner| corner.xy())),
            self.tolerance,
        )
        .area()
    }

    #[inline]
    fn is_on_floor(&self, triangle: &Triangle) -> bool {
        triangle
            .iter()
            .all(|corner| (corner.z - self.floor).abs() <= AGREEMENT)
    }

    #[inline]
    fn is_raised(&self, triangle: &Triangle) -> bool {
        self.index.as_ref().is_some_and(|index| {
            index
                .meeting(&Bounds::around([centroid(triangle)]))
                .map(|face| &self.raised[face])
                .any(|face| {
                    let plane = Plane::through(face[0], area_vector(face).normalize());
                    triangle
                        .iter()
                        .all(|corner| plane.distance(corner).abs() <= AGREEMENT)
                })
        })
    }
}

/// Whether an underside at this place is that of an end which runs on over a lower neighbour.
/// `min` and `max` are the corners of the box around `elevation`.
fn overhangs(elevation: &Region, [min, max]: [Vec2; 2], x: f64, z: f64) -> bool {
    let is_above = |x: f64| {
        elevation
            .strip_near(x)
            .first()
            .is_some_and(|it| z > it.heights_at(x)[0] + LEAST_OVERHANG)
    };
    x < min.x + WIDEST_JOIN && is_above((x + WIDEST_JOIN).min((min.x + max.x) / 2.0))
        || x > max.x - WIDEST_JOIN && is_above((x - WIDEST_JOIN).max((min.x + max.x) / 2.0))
}

#[inline]
fn faces_down(triangle: &Triangle) -> bool {
    let area = area_vector(triangle);
    area.z < 0.0 && area.z * area.z > UNDERSIDE_COSINE * UNDERSIDE_COSINE * area.norm_squared()
}
