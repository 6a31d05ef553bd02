//! The gross elevation of a body: its middle surface, with the openings that it has already filled in.
//!
//! A body with faces at more than two depths is sliced between each two of them. The slices that are as good as
//! complete are the wall proper, and the others are trim.
//!
//! ```text
//!     ┌───┬──────┐
//!     └───┤      │      seen from the end
//!  cornice│ wall ├─┐
//!         └──────┴─┘ plinth
//! ```

use super::gaps::{ElevationGap, GapFinder, LEAST_WALL};
use super::survey::BodySurvey;
use crate::geometry::{Vec3, range_of};
use crate::measure::body::UprightBody;
use crate::measure::limits::{AGREEMENT, WIDEST_JOIN};
use crate::measure::measures::MeasuredWall;
use crate::measure::region::StripRegion;
use crate::measure::unrolled::{CutSide, UnrolledSurface};

/// A roof that slopes across the wall takes up to this many thicknesses from the height of a slice.
const ROOF_FALL: f64 = 0.5;

/// The body between two depths.
pub(super) struct DepthSlice<'a> {
    pub across: [f64; 2],
    /// Midway between them.
    pub surface: UnrolledSurface<'a>,
    /// With the gaps filled.
    pub region: StripRegion,
    /// From left to right.
    pub gaps: Vec<ElevationGap>,
}

impl DepthSlice<'_> {
    /// Whether a point lies in a gap or on its edge.
    pub fn is_in_gap(&self, point: &Vec3) -> bool {
        let point = self.surface.locate(point);
        let first = self.gaps.partition_point(|gap| gap.shape.x[1] < point.x);
        let ahead = self.gaps[first..].iter();

        ahead
            .take_while(|gap| gap.shape.x[0] <= point.x)
            .any(|gap| {
                let [low, high] = gap.shape.heights_at(point.x);
                (low - AGREEMENT..=high + AGREEMENT).contains(&point.y)
            })
    }

    /// Whether it is small both beside the `largest` slice and beside its own box, as a row of studs is.
    fn is_framing(&self, largest: f64) -> bool {
        let is_sparse = |around: f64| self.region.area() < LEAST_WALL * largest.min(around);
        let bounds = self.region.bounds();
        bounds.is_none_or(|bounds| is_sparse(bounds.size().product()))
    }
}

pub(super) struct GrossElevation<'a> {
    /// The middle of the wall proper, without any plinth or cornice.
    pub middle: DepthSlice<'a>,
    /// No one depth passes through all of the wall, so `middle` is its silhouette.
    pub is_silhouette: bool,
    /// The wall is as thick as its outermost faces are apart, everywhere but at its joins.
    pub is_even: bool,
    /// From right to left. There are none if `middle` is the only one.
    others: Vec<DepthSlice<'a>>,
}

impl<'a> GrossElevation<'a> {
    /// Together they hold all of the body.
    pub fn slices(&self) -> &[DepthSlice<'a>] {
        if self.others.is_empty() {
            std::slice::from_ref(&self.middle)
        } else {
            &self.others
        }
    }
}

pub(super) struct ElevationSlicer<'a> {
    body: &'a UprightBody<'a>,
    survey: &'a BodySurvey,
    gaps: GapFinder<'a>,
    /// The most that a join may take from an end.
    join_length: f64,
    tolerance: f64,
}

impl<'a> ElevationSlicer<'a> {
    pub fn new(
        subject: &'a MeasuredWall,
        body: &'a UprightBody,
        survey: &'a BodySurvey,
        join_length: f64,
    ) -> Self {
        // If a body is as thick as its layers, what a depth lacks is likely a join's.
        let misfit = subject.wall.usage.thickness() - survey.faces.thickness();
        let fills_layers = misfit.abs() <= survey.run.slack;
        Self {
            body,
            survey,
            gaps: GapFinder::new(subject, body, fills_layers),
            join_length: if fills_layers {
                WIDEST_JOIN
            } else {
                join_length
            },
            tolerance: subject.tolerance.length,
        }
    }

    /// Where the stated middle lies on a step, it is taken on this side of it.
    pub fn elevation(&self, side: CutSide) -> GrossElevation<'a> {
        let faces = &self.survey.faces;
        if faces.are_parallel && faces.depths.len() > 2 {
            return self.of_stepped_body(side);
        }

        let middle = match faces.are_parallel {
            true => self.section(faces.span(), side),
            false => self.silhouette(faces.span()),
        };
        GrossElevation {
            middle: self.filled(middle),
            is_silhouette: !faces.are_parallel,
            is_even: faces.are_parallel,
            others: Vec::new(),
        }
    }

    fn of_stepped_body(&self, side: CutSide) -> GrossElevation<'a> {
        let depths = self.survey.faces.depths.windows(2);
        let slices = depths.map(|pair| self.section([pair[0], pair[1]], CutSide::Right));
        let slices: Vec<DepthSlice> = slices.collect();
        let [_, largest] = range_of(slices.iter().map(|slice| slice.region.area()));

        // The bays of a frame are no openings.
        let filled_unless_framing = |slice: DepthSlice<'a>| match slice.is_framing(largest) {
            true => slice,
            false => self.filled(slice),
        };
        let others: Vec<DepthSlice> = slices.into_iter().map(filled_unless_framing).collect();
        let are_full = self.which_are_full(&others);
        let is_faced = are_full[0] && are_full[others.len() - 1];

        let span = self.survey.faces.span();
        let stated = self.survey.is_stated.then(|| self.section(span, side));
        let stated = stated.filter(|slice| !slice.is_framing(largest));
        let core = widest_full_range(&others, &are_full).unwrap_or(span);
        let section = self.filled(stated.unwrap_or_else(|| self.section(core, CutSide::Right)));

        // Trim may reach along the wall beyond its core.
        let silhouette = (section.across != span).then(|| self.filled(self.silhouette(core)));
        let silhouette = silhouette.filter(|it| !self.is_nearly(&section.region, &it.region));
        GrossElevation {
            is_silhouette: silhouette.is_some(),
            is_even: is_faced && silhouette.is_none(),
            middle: silhouette.unwrap_or(section),
            others,
        }
    }

    /// For each slice, whether it is as good as the largest.
    fn which_are_full(&self, slices: &[DepthSlice]) -> Vec<bool> {
        let regions = slices.iter().map(|slice| &slice.region);
        let fullest = regions.clone().max_by(|a, b| a.area().total_cmp(&b.area()));
        let is_full = |region| fullest.is_some_and(|fullest| self.is_nearly(region, fullest));
        regions.map(is_full).collect()
    }

    fn section(&self, across: [f64; 2], side: CutSide) -> DepthSlice<'a> {
        let surface = self.surface(across).cutting(side);
        DepthSlice {
            across,
            region: surface.section(self.body.meshes()),
            surface,
            gaps: Vec::new(),
        }
    }

    fn silhouette(&self, across: [f64; 2]) -> DepthSlice<'a> {
        let surface = self.surface(across);
        DepthSlice {
            across,
            region: surface.silhouette(self.body.meshes()),
            surface,
            gaps: Vec::new(),
        }
    }

    fn surface(&self, [right, left]: [f64; 2]) -> UnrolledSurface<'a> {
        let depth = (right + left) / 2.0;
        UnrolledSurface::new(&self.survey.run, depth, self.body.lean, self.tolerance)
    }

    fn filled(&self, mut slice: DepthSlice<'a>) -> DepthSlice<'a> {
        slice.gaps = self.gaps.fill(&mut slice.region, &slice.surface);
        slice
    }

    /// Whether a region lacks no more of the fullest than joins at its ends and a sloping roof would take.
    fn is_nearly(&self, region: &StripRegion, fullest: &StripRegion) -> bool {
        let (Some(own), Some(full)) = (region.bounds(), fullest.bounds()) else {
            return false;
        };
        let thickness = self.survey.faces.thickness();

        // Round a bend, the inner slices are shorter than the outer ones.
        let join = thickness.max(self.join_length) + thickness * self.survey.run.turning();
        let short_at_start = (own.min.x - full.min.x).max(0.0);
        let short_at_end = (full.max.x - own.max.x).max(0.0);

        let at_ends = (short_at_start + short_at_end) * full.size().y;
        let under_roof = full.size().x * thickness * ROOF_FALL;
        short_at_start.max(short_at_end) <= join + AGREEMENT
            && fullest.area() - region.area() <= at_ends + under_roof
            && region.area() >= LEAST_WALL * fullest.area()
    }
}

/// The depths of the thickest run of neighbouring slices that are all full.
fn widest_full_range(slices: &[DepthSlice], are_full: &[bool]) -> Option<[f64; 2]> {
    let marked: Vec<(&DepthSlice, &bool)> = slices.iter().zip(are_full).collect();
    let runs = marked.split(|(_, is_full)| !**is_full);

    let ranges = runs.filter_map(|run| Some([run.first()?.0.across[0], run.last()?.0.across[1]]));
    ranges.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))
}
