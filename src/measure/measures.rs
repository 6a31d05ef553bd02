//! The one routine that measures a wall: solids, then run, then elevation, then figures.

use super::body::Body;
use super::elevation::{Elevation, Hints};
use super::layers::{self, SideAreas};
use super::limits::{AGREEMENT, WIDEST_JOIN};
use super::survey::{Survey, has_one_height};
use super::underside::Underside;
use super::{gross, weight};
use crate::build::BuiltWall;
use crate::geometry::{Frame, Tolerance, Vec2};
use crate::join::Trim;
use crate::layout::Layout;
use crate::wall::Wall;

/// The figures that the volumes of a wall's solids do not give. Each is finite and not negative.
#[derive(Clone, Debug, Default)]
pub(super) struct Measures {
    pub length: Option<f64>,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub gross_footprint_area: Option<f64>,
    pub net_footprint_area: Option<f64>,
    pub gross_side_area: Option<f64>,
    pub net_side_area: Option<f64>,
    pub gross_volume: Option<f64>,
    pub gross_weight: Option<f64>,
    /// Empty if the wall was not sliced into layers.
    pub side_areas: SideAreas,
}

/// A wall, and its closed solids layer by layer.
struct Subject<'a> {
    wall: &'a Wall,
    net: &'a BuiltWall,
    gross: &'a BuiltWall,
    trim: &'a Trim,
    tolerance: &'a Tolerance,
}

impl Measures {
    /// `net` is the wall built layer by layer. `None` if a solid is open, or the clips leave nothing.
    pub fn new(wall: &Wall, net: &BuiltWall, tolerance: &Tolerance, trim: &Trim) -> Option<Self> {
        net.solids()
            .iter()
            .all(|solid| solid.is_closed())
            .then_some(())?;
        let (layout, gross) = (
            Layout::new(wall, tolerance).ok()?,
            gross::solids(wall, net, tolerance, trim),
        );
        gross.solids().first()?;
        let subject = Subject {
            wall,
            net,
            gross: &gross,
            trim,
            tolerance,
        };
        let measures = if layout.frame.axis(2).z > 1.0 - 1e-12 {
            subject.measure(&layout.frame, Some(&layout))
        } else {
            // Footprints and the height follow the model's vertical, whichever way the wall is placed.
            let upright = subject.measure(&Frame::at(layout.frame.origin), None);
            let Self {
                height,
                gross_footprint_area,
                net_footprint_area,
                ..
            } = upright;
            match subject.stands_in(&layout) {
                true => Self {
                    height,
                    gross_footprint_area,
                    net_footprint_area,
                    ..subject.measure(&layout.frame, Some(&layout))
                },
                false => upright,
            }
        };
        debug_assert!(
            measures
                .figures()
                .all(|figure| figure.is_finite() && figure >= 0.0),
            "{measures:?}"
        );
        Some(measures)
    }

    fn figures(&self) -> impl Iterator<Item = f64> {
        let areas = [
            self.gross_footprint_area,
            self.net_footprint_area,
            self.gross_side_area,
            self.net_side_area,
        ];
        let others = [self.length, self.width, self.height, self.gross_volume];
        areas
            .into_iter()
            .chain(others)
            .flatten()
            .chain(self.side_areas.iter().copied())
    }
}

impl Subject<'_> {
    /// Whether the wall stands upright in its own frame, and is only placed at a tilt.
    fn stands_in(&self, layout: &Layout) -> bool {
        let (wall, body) = (
            self.wall,
            Body::new(self.gross.solids(), &layout.frame, false),
        );
        let (width, [bottom, top]) = (body.extent(Vec2::y()), body.heights());
        wall.is_layered()
            || (wall.usage.thickness() - width).abs() <= AGREEMENT
            || wall.axis.is_some() && width < top - bottom
    }

    /// In `frame`, whose z is taken to be up. It is the wall's own if there is a `layout`.
    fn measure(&self, frame: &Frame, layout: Option<&Layout>) -> Measures {
        let (wall, tolerance) = (self.wall, self.tolerance.length);
        let is_disjoint = wall.is_layered() || wall.body.len() == 1;
        let mut gross = Body::new(self.gross.solids(), frame, is_disjoint);
        let survey = Survey::new(wall, layout, &mut gross, tolerance);
        let cut = (!std::ptr::eq(self.net, self.gross)).then(|| {
            let mut net = Body::new(self.net.solids(), frame, is_disjoint);
            net.set_upright(survey.lean);
            net
        });
        let net = cut.as_ref().unwrap_or(&gross);

        let hints = Hints {
            may_have_holes: gross::may_have_holes(wall),
            is_assembly: wall.body.is_empty() && !wall.parts.is_empty(),
            stated_thickness: (!wall.is_layered()).then(|| wall.usage.thickness()),
            join_length: if self.trim.ends.iter().any(Option::is_some) {
                WIDEST_JOIN
            } else {
                0.0
            },
            openings: &|| gross::opening_corners(wall, frame, survey.lean, self.tolerance),
        };
        let elevation = Elevation::new(&gross, &survey, &hints, tolerance);
        let (middle, filling) = (&elevation.middle, elevation.filling(&gross, &survey));
        let net_side_area = match elevation.is_silhouette {
            true => middle
                .parallel
                .area_of(&middle.parallel.silhouette(net.triangles())),
            false => middle.parallel.section_area(net.triangles(), is_disjoint),
        };
        let underside = Underside::new(&gross, &survey.run, &elevation, tolerance);
        let footprint = underside.area_of(&gross);
        let bands = layers::stated_bands(wall, layout)
            .unwrap_or_else(|| layers::fitted_bands(net, &survey, middle.across));
        let [width, height] = self.section(layout, &gross, &survey, &elevation, hints.join_length);
        Measures {
            length: Some(survey.length_of(&middle.region)).filter(|&length| length > 0.0),
            width,
            height,
            gross_footprint_area: filling
                .as_ref()
                .map(|filling| footprint + filling.footprint),
            net_footprint_area: Some(cut.as_ref().map_or(footprint, |net| underside.area_of(net))),
            gross_side_area: Some(middle.parallel.area_of(&middle.region)),
            net_side_area: Some(net_side_area),
            gross_volume: filling.as_ref().map(|it| {
                it.volumes
                    .iter()
                    .fold(self.gross.volume(), |sum, it| sum + it.1)
            }),
            gross_weight: filling.and_then(|filling| {
                Some(
                    weight::of_solids(self.gross.solids())?
                        + weight::of_filling(&filling, &gross, &survey.run)?,
                )
            }),
            side_areas: layers::side_areas(wall, net, &survey, &bands, net_side_area, tolerance),
        }
    }

    /// The width and the height, where they are constant.
    fn section(
        &self,
        layout: Option<&Layout>,
        gross: &Body,
        survey: &Survey,
        elevation: &Elevation,
        join: f64,
    ) -> [Option<f64>; 2] {
        let (wall, [right, left], [bottom, top]) =
            (self.wall, survey.faces.span(), gross.heights());
        let nominal = layout.filter(|_| wall.is_layered());
        if nominal.is_some_and(|layout| !has_one_height(wall, layout)) {
            return [None; 2];
        }
        // A wall that leans is as thick as its layers say if they fill it in plan. Else it is measured square.
        let lean = if survey.run.is_straight() {
            survey.run.legs[0].along.perp(&survey.lean)
        } else {
            0.0
        };
        let (stated, in_plan) = (wall.usage.thickness(), left - right);
        let is_stated = (stated - in_plan).abs() <= survey.run.slack
            && (lean != 0.0 || !survey.run.is_straight());
        let width = if is_stated {
            stated
        } else {
            in_plan / lean.hypot(1.0)
        };
        let height = match nominal.filter(|_| wall.clips.is_empty()) {
            Some(layout) => layout
                .bands
                .first()
                .map(|band| layout.heights(wall, band))
                .map(|[bottom, top]| top - bottom),
            None => elevation.height(
                gross,
                in_plan.max(join) + (survey.lean.norm() + survey.rake.abs()) * (top - bottom),
            ),
        };
        [elevation.is_even.then_some(width), height]
    }
}
