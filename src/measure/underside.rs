//! Footprints: the area in plan of the faces that a wall stands on.

use super::body::{Body, Triangle, area_vector, centroid};
use super::elevation::Elevation;
use super::limits::{AGREEMENT, UNDERSIDE_COSINE};
use super::region::Region;
use super::run::Run;
use crate::footprint::Notch;
use crate::geometry::{Bounds, BoxIndex, Plane};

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
    /// `notches` are in the frame of `gross`.
    pub fn new(gross: &Body, run: &Run, elevation: &Elevation, notches: &[Notch], tolerance: f64) -> Self {
        let mut underside = Self { floor: gross.heights()[0], raised: Vec::new(), index: None, tolerance };
        // The head of an opening faces down too, and so does a cornice.
        let bears = |triangle: &Triangle| {
            let (centre, middle) = (centroid(triangle), &elevation.middle);
            let (x, depth) = (middle.parallel.locate(&centre).x, run.depth_of(&centre));
            let strip = middle.region.strip_near(x);
            let is_low = strip
                .first()
                .zip(strip.last())
                .is_some_and(|(lowest, highest)| centre.z < (lowest.heights_at(x)[0] + highest.heights_at(x)[1]) / 2.0);
            let mut here = elevation.slices().iter().filter(|it| (it.across[0]..=it.across[1]).contains(&depth));
            is_low && !here.any(|slice| slice.is_in_void(&centre))
        };
        // Nor does a wall stand on what runs on over a lower neighbour.
        let overhangs = |triangle: &Triangle| {
            notches.iter().filter(|it| it.shapes_end).any(|notch| {
                let corners = notch.outline.iter().flat_map(|corner| notch.heights.map(|z| corner.push(z)));
                Bounds::around(corners).grown(AGREEMENT).meets(&Bounds::around([centroid(triangle)]))
            })
        };
        let is_raised = |it: &Triangle| faces_down(it) && !underside.is_on_floor(it) && bears(it) && !overhangs(it);
        let raised = gross.triangles().filter(is_raised);
        underside.raised = raised.collect();
        if !underside.raised.is_empty() {
            let boxes = underside.raised.iter().map(|&triangle| Bounds::around(triangle).grown(AGREEMENT));
            underside.index = Some(BoxIndex::new(boxes.enumerate()));
        }
        underside
    }

    /// The area in plan of the faces of `body` that lie in the underside.
    pub fn area_of(&self, body: &Body) -> f64 {
        let faces = body.triangles().filter(|it| (self.is_on_floor(it) || self.is_raised(it)) && faces_down(it));
        if body.is_disjoint && self.raised.is_empty() {
            return faces.fold(0.0, |sum, triangle| sum - area_vector(&triangle).z);
        }
        let sides = faces.flat_map(|[a, b, c]| [[b, a], [c, b], [a, c]]);
        Region::new(sides.map(|side| side.map(|corner| corner.xy())), self.tolerance).area()
    }

    #[inline]
    fn is_on_floor(&self, triangle: &Triangle) -> bool {
        triangle.iter().all(|corner| (corner.z - self.floor).abs() <= AGREEMENT)
    }

    #[inline]
    fn is_raised(&self, triangle: &Triangle) -> bool {
        self.index.as_ref().is_some_and(|index| {
            index.meeting(&Bounds::around([centroid(triangle)])).map(|face| &self.raised[face]).any(|face| {
                let plane = Plane::through(face[0], area_vector(face).normalize());
                triangle.iter().all(|corner| plane.distance(corner).abs() <= AGREEMENT)
            })
        })
    }
}

#[inline]
fn faces_down(triangle: &Triangle) -> bool {
    let area = area_vector(triangle);
    area.z < 0.0 && area.z * area.z > UNDERSIDE_COSINE * UNDERSIDE_COSINE * area.norm_squared()
}
