//! The one routine that measures a wall: solids, then run, then elevation, then figures.

use super::body::Body;
use super::elevation::{Elevation, Filling, Hints};
use super::layers::{self, SideAreas};
use super::limits::{AGREEMENT, MEMBRANE_INSET, WIDEST_JOIN};
use super::survey::{Survey, has_one_height, is_standard};
use super::underside::Underside;
use super::{OpeningQuantities, gross, legs, openings, weight};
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
    pub openings: Vec<OpeningQuantities>,
}

/// How much of a wall is measured.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// All but the list of its openings, which takes the longest.
    #[cfg_attr(not(any(feature = "export", feature = "ifc")), expect(dead_code))]
    BaseQuantities,
    All,
}

/// A wall, and its closed solids layer by layer.
struct Subject<'a> {
    wall: &'a Wall,
    net: &'a BuiltWall,
    gross: &'a BuiltWall,
    trim: &'a Trim,
    tolerance: &'a Tolerance,
    scope: Scope,
}

/// A wall's solids once their run is known, set upright in `frame`.
#[derive(Clone, Copy)]
struct Surveyed<'a> {
    frame: &'a Frame,
    layout: Option<&'a Layout>,
    survey: &'a Survey,
    gross: &'a Body<'a>,
    /// The net solids, if they are others.
    cut: Option<&'a Body<'a>>,
}

impl Surveyed<'_> {
    /// Whether a face may lie midway between the outer two.
    fn has_step_in_middle(&self, tolerance: f64) -> bool {
        let faces = &self.survey.faces;
        let middle = faces.span().iter().sum::<f64>() / 2.0;
        let between_bands = self
            .layout
            .iter()
            .flat_map(|it| &it.bands)
            .map(|band| band.high);
        let mut depths = faces.depths.iter().copied().chain(between_bands);
        depths.any(|depth| (depth - middle).abs() <= tolerance)
    }
}

impl Measures {
    /// `net` is the wall built layer by layer. `None` if a solid is open, or the clips leave nothing.
    pub fn new(
        wall: &Wall,
        net: &BuiltWall,
        tolerance: &Tolerance,
        trim: &Trim,
        scope: Scope,
    ) -> Option<Self> {
        if wall.has_legs() {
            return legs::summed(wall, tolerance, trim, scope);
        }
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
            scope,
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

    /// Without what follows from an inferred run, if the faces cannot bear that out: a middle surface has a side of
    /// the body to its left and another to its right.
    fn held_to(self, net: &BuiltWall) -> Self {
        let surface: f64 = net.solids().iter().map(|it| it.mesh().area()).sum();
        if self
            .net_side_area
            .is_none_or(|area| area <= surface / 2.0 + AGREEMENT)
        {
            return self;
        }
        Self {
            length: None,
            gross_side_area: None,
            net_side_area: None,
            side_areas: SideAreas::default(),
            ..self
        }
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
        let wall = self.wall;
        let is_disjoint = wall.is_parametric() || wall.body.len() == 1;
        let mut gross = Body::new(self.gross.solids(), frame, is_disjoint);
        let survey = Survey::new(wall, layout, &mut gross, self.tolerance);
        let cut = (!std::ptr::eq(self.net, self.gross)).then(|| {
            let mut net = Body::new(self.net.solids(), frame, is_disjoint);
            net.set_upright(survey.lean);
            net
        });
        let surveyed = Surveyed {
            frame,
            layout,
            survey: &survey,
            gross: &gross,
            cut: cut.as_ref(),
        };

        // Where the middle lies on a step, it is the mean of its two sides.
        let tolerance = self.tolerance.length;
        if !survey.is_stated {
            return self.measure_at(&surveyed, 0.0).held_to(self.net);
        }
        if !surveyed.has_step_in_middle(tolerance) {
            return self.measure_at(&surveyed, 0.0);
        }
        let [right, left] =
            [-1.0, 1.0].map(|side| self.measure_at(&surveyed, side * MEMBRANE_INSET * tolerance));
        let [before, after] = [&right, &left].map(|it| it.net_side_area.unwrap_or(0.0));
        let is_alike = |a: Option<f64>, b: Option<f64>| {
            (a.unwrap_or(0.0) - b.unwrap_or(0.0)).abs() <= AGREEMENT * before.max(after)
        };
        let has_no_step = is_alike(right.net_side_area, left.net_side_area)
            && is_alike(right.gross_side_area, left.gross_side_area);
        if has_no_step {
            return self.measure_at(&surveyed, 0.0);
        }

        let mean = |a: Option<f64>, b: Option<f64>| {
            Some((a.or(b.and(Some(0.0)))? + b.unwrap_or(0.0)) / 2.0)
        };
        Measures {
            length: mean(right.length, left.length),
            gross_side_area: mean(right.gross_side_area, left.gross_side_area),
            net_side_area: mean(right.net_side_area, left.net_side_area),
            height: right.height.filter(|_| left.height.is_some()),
            openings: openings::mean(right.openings, left.openings),
            ..right
        }
    }

    /// With the middle taken `bias` to the left of where it is.
    fn measure_at(&self, surveyed: &Surveyed, bias: f64) -> Measures {
        let Surveyed {
            frame,
            layout,
            survey,
            gross,
            cut,
        } = *surveyed;
        let wall = self.wall;
        let tolerance = self.tolerance.length;
        let net = cut.unwrap_or(gross);

        // A stored body has its joins in it, and does not say so.
        let is_joined =
            self.trim.ends.iter().any(Option::is_some) || survey.is_stated && !wall.is_layered();
        let hints = Hints {
            may_have_holes: gross::may_have_holes(wall),
            is_assembly: wall.body.is_empty() && !wall.parts.is_empty(),
            stated_thickness: (!wall.is_layered()).then(|| wall.usage.thickness()),
            join_length: if is_joined { WIDEST_JOIN } else { 0.0 },
            clip_fall: layout.map_or(0.0, |layout| gross::clip_fall(wall, layout)),
            bias,
            openings: &|| gross::opening_corners(wall, frame, survey.lean, self.tolerance),
        };
        let elevation = Elevation::new(gross, survey, &hints, tolerance);
        let middle = &elevation.middle;
        let net_side_area = elevation.area_in(net.triangles(), gross.is_disjoint);
        let [width, height] = self.section(layout, gross, survey, &elevation, hints.join_length);

        let underside = match layout.filter(|_| wall.is_layered()) {
            Some(layout) => Underside::of_layers(wall, layout, gross, survey.lean, tolerance),
            None => Underside::new(gross, &survey.run, &elevation, tolerance),
        };
        let footprint = underside.area_of(gross);

        let filling = elevation.filling(gross, survey);
        let filled = |filling: &Filling| filling.volumes.iter().map(|it| it.1).sum::<f64>();
        let weight = |filling: &Filling| {
            Some(
                weight::of_solids(self.gross.solids())?
                    + weight::of_filling(filling, gross, &survey.run)?,
            )
        };
        let bands = layers::stated_bands(wall, layout)
            .unwrap_or_else(|| layers::fitted_bands(net, survey, middle.across));

        let openings = match self.scope {
            Scope::All => openings::Gauge::new(wall, self.trim, self.tolerance, frame, survey.lean)
                .list(self.gross, &elevation),
            Scope::BaseQuantities => Vec::new(),
        };
        Measures {
            length: Some(survey.length_of(&middle.region)).filter(|&length| length > 0.0),
            width,
            height,
            gross_footprint_area: filling.as_ref().map(|it| footprint + it.footprint),
            net_footprint_area: Some(cut.map_or(footprint, |net| underside.area_of(net))),
            gross_side_area: Some(middle.parallel.area_of(&middle.region)),
            net_side_area: Some(net_side_area),
            gross_volume: filling.as_ref().map(|it| self.gross.volume() + filled(it)),
            gross_weight: filling.as_ref().and_then(weight),
            side_areas: layers::side_areas(wall, net, survey, &bands, net_side_area, tolerance),
            openings,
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
        if !has_one_height(wall) {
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
        if layout.is_some_and(|layout| is_standard(wall, layout) && gross::has_level_top(wall)) {
            return [elevation.is_even.then_some(width), Some(top - bottom)];
        }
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
