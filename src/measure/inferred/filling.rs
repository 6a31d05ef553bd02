//! What the gaps of a body would hold, which its gross figures include.

use super::elevation::{DepthSlice, GrossElevation};
use super::gaps::{ElevationGap, GapKind};
use super::survey::BodySurvey;
use crate::geometry::{Plane, Vec2};
use crate::measure::body::{UprightBody, area_vector};
use crate::measure::faces::{FaceDepth, LEAST_SHARE, SideTriangle, gathered, side_triangles};
use crate::measure::limits::AGREEMENT;
use crate::measure::run::WallRun;
use crate::measure::weight::density;

#[derive(Default)]
pub(super) struct GapFilling {
    slices: Vec<SliceFilling>,
    pub footprint: f64,
}

/// What the gaps between two depths would hold.
struct SliceFilling {
    across: [f64; 2],
    volume: f64,
}

/// Between which depths a solid lies, and what it is made of.
struct SolidSpan {
    across: [f64; 2],
    density: Option<f64>,
}

impl GapFilling {
    /// `None` if there are gaps, and it is not known how thick the wall is there.
    pub fn new(
        elevation: &GrossElevation,
        body: &UprightBody,
        survey: &BodySurvey,
    ) -> Option<Self> {
        let mut filling = Self::default();
        for slice in elevation.slices().iter().filter(|it| !it.gaps.is_empty()) {
            if survey.faces.are_parallel {
                filling.add(slice, &|_| slice.across[1] - slice.across[0]);
            } else {
                let wedge = WedgeFaces::of(body, &survey.run)?;
                filling.add(slice, &|point| wedge.thickness_at(point));
            }
        }
        Some(filling)
    }

    /// The thickness is linear, so its mean over a triangle or a line is its value at the centroid.
    fn add(&mut self, slice: &DepthSlice, thickness_at: &dyn Fn(Vec2) -> f64) {
        let prism = |a: Vec2, b: Vec2, c: Vec2| {
            let area = (b - a).perp(&(c - a)) / 2.0;
            area * thickness_at((a + b + c) / 3.0)
        };

        let mut volume = 0.0;
        for ElevationGap { shape, kind } in &slice.gaps {
            let [[a, b], [c, d]] = shape.edges();
            volume += prism(a, b, c) + prism(a, c, d);
            if *kind != GapKind::Window {
                self.footprint += shape.width() * thickness_at((a + b) / 2.0);
            }
        }

        let across = slice.across;
        self.slices.push(SliceFilling { across, volume });
    }

    pub fn volume(&self) -> f64 {
        self.slices.iter().map(|slice| slice.volume).sum()
    }

    /// At each depth a gap is filled with what the wall is made of there. `None` if that is not one material.
    pub fn weight(&self, body: &UprightBody, run: &WallRun) -> Option<f64> {
        if self.slices.is_empty() {
            return Some(0.0);
        }
        let solids = body.solids().map(|(solid, mesh)| SolidSpan {
            across: run.span(mesh.points),
            density: density(solid),
        });
        let solids: Vec<SolidSpan> = solids.collect();

        let weight =
            |slice: &SliceFilling| Some(slice.volume * mean_density(&solids, slice.across)?);
        self.slices.iter().map(weight).sum()
    }
}

/// Between two depths. `None` if solids of different materials lie at one of them.
fn mean_density(solids: &[SolidSpan], [right, left]: [f64; 2]) -> Option<f64> {
    let faces = solids.iter().flat_map(|solid| solid.across);
    let inner = faces.filter(|&depth| depth > right + AGREEMENT && depth < left - AGREEMENT);
    let mut depths: Vec<f64> = inner.chain([right, left]).collect();
    depths.sort_by(f64::total_cmp);
    depths.dedup_by(|next, kept| *next < left && *next - *kept <= AGREEMENT);

    let share = |pair: &[f64]| {
        let middle = (pair[0] + pair[1]) / 2.0;
        let is_here = |solid: &&SolidSpan| (solid.across[0]..=solid.across[1]).contains(&middle);
        let mut here = solids.iter().filter(is_here).map(|solid| solid.density);

        // A cavity weighs nothing.
        let density = here.next().unwrap_or(Some(0.0))?;
        let is_one_material = here.all(|other| other == Some(density));
        is_one_material.then(|| density * (pair[1] - pair[0]) / (left - right))
    };
    depths.windows(2).map(share).sum()
}

/// The two flat faces of a straight wall that is tapered or battered, in the coordinates of its run.
struct WedgeFaces {
    right: Plane,
    left: Plane,
}

impl WedgeFaces {
    fn of(body: &UprightBody, run: &WallRun) -> Option<Self> {
        if !run.is_straight() {
            return None;
        }
        let mut sides: Vec<SideTriangle> = side_triangles(body, run).collect();

        let inner = depths_between_layers(&sides, run.slack);
        sides.retain(|side| {
            let is_inner =
                |own: FaceDepth| inner.iter().any(|it| (it - own.depth).abs() <= run.slack);
            !side.at_one_depth(run.slack).is_some_and(is_inner)
        });

        Some(Self {
            right: common_plane(sides.iter().filter(|side| side.area < 0.0))?,
            left: common_plane(sides.iter().filter(|side| side.area > 0.0))?,
        })
    }

    /// The thickness at a point of the elevation.
    fn thickness_at(&self, point: Vec2) -> f64 {
        let depth = |face: &Plane| (face.offset - face.normal.xz().dot(&point)) / face.normal.y;
        depth(&self.left) - depth(&self.right)
    }
}

/// The depths at which as much faces left as right.
fn depths_between_layers(sides: &[SideTriangle], slack: f64) -> Vec<f64> {
    // Where a battered face cuts into the next layer, a strip of it may be at that depth too.
    let is_parallel =
        |side: &&SideTriangle| area_vector(&side.corners).xz().norm() <= slack * side.area.abs();
    let parallel = sides.iter().filter(is_parallel);
    let faces = gathered(
        parallel.filter_map(|it| it.at_one_depth(slack)).collect(),
        slack,
    );

    let total: f64 = sides.iter().map(|side| side.area.abs()).sum();
    let cancelled = faces
        .iter()
        .filter(|it| it.area.abs() <= LEAST_SHARE * total);
    cancelled.map(|face| face.depth).collect()
}

/// `None` unless all the triangles lie in the plane of the largest.
fn common_plane<'a>(sides: impl Iterator<Item = &'a SideTriangle> + Clone) -> Option<Plane> {
    let largest = sides
        .clone()
        .max_by(|a, b| a.area.abs().total_cmp(&b.area.abs()))?;
    let plane = Plane::through(
        largest.corners[0],
        area_vector(&largest.corners).normalize(),
    );

    let mut corners = sides.flat_map(|side| &side.corners);
    let is_flat = corners.all(|corner| plane.distance(corner).abs() <= AGREEMENT);
    is_flat.then_some(plane)
}
