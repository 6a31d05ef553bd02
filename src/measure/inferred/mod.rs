//! Measures a free-form body, whose run, faces and openings must be told from its triangles.
//!
//! The steps are its [`survey`] (the run, and the faces beside it), its gross [`elevation`] with the [`gaps`] that it
//! has already, what would [fill](filling) those, and its [`underside`]. A figure that the body does not bear out is `None`.

mod centre_line;
mod elevation;
mod filling;
mod gaps;
mod holes;
mod survey;
mod underside;

use elevation::{ElevationSlicer, GrossElevation};
use filling::GapFilling;
use gaps::GapFinder;
use survey::BodySurvey;
use underside::BearingFaces;

use super::body::UprightBody;
use super::layers::{self, LayeredBody, SideAreas};
use super::limits::{AGREEMENT, WIDEST_JOIN};
use super::measures::{MeasuredWall, Scope, WallMeasures};
use super::middle::MiddleSurface;
use super::unrolled::{CutSide, UnrolledSurface};
use super::{OpeningQuantities, height, known, openings, weight};
use crate::geometry::Frame;
use crate::layout::Layout;

/// In the wall's own frame if its `layout` is given, and else along the model's axes.
pub(super) fn measure(subject: &MeasuredWall, layout: Option<&Layout>) -> WallMeasures {
    let wall = subject.wall;
    let frame = layout.map_or(Frame::at(subject.layout.frame.origin), |it| it.frame);
    let is_disjoint = wall.is_parametric() || wall.body.len() == 1;

    let mut gross = UprightBody::new(subject.gross.solids(), &frame, is_disjoint);
    let survey = BodySurvey::new(wall, layout, &mut gross, subject.tolerance);
    let own_net = gross.alike(subject.net.solids());
    let body = SurveyedBody {
        subject,
        survey: &survey,
        gross: &gross,
        net: own_net.as_ref().unwrap_or(&gross),
    };

    let right = body.measure(CutSide::Right);
    if !survey.is_stated {
        body.held_to_its_faces(right)
    } else if body.may_step_in_middle() {
        mean(right, body.measure(CutSide::Left))
    } else {
        right
    }
}

/// Whether a body of one thickness has openings or slots already, in its section by `middle`.
pub(super) fn has_gaps(
    subject: &MeasuredWall,
    body: &UprightBody,
    middle: UnrolledSurface,
) -> bool {
    let mut section = middle.section(body.meshes());
    let finder = GapFinder::new(subject, body, true);
    !finder.fill(&mut section, &middle).is_empty()
}

/// A wall's solids once their run is known.
struct SurveyedBody<'a> {
    subject: &'a MeasuredWall<'a>,
    survey: &'a BodySurvey,
    gross: &'a UprightBody<'a>,
    net: &'a UprightBody<'a>,
}

impl SurveyedBody<'_> {
    /// Where the middle lies on a step, it is taken on this side of it.
    fn measure(&self, side: CutSide) -> WallMeasures {
        let Self { gross, net, .. } = *self;
        let slicer = ElevationSlicer::new(self.subject, gross, self.survey, self.join_length());
        let elevation = slicer.elevation(side);
        let slice = &elevation.middle;
        let middle = MiddleSurface::new(slice.surface.clone(), elevation.is_silhouette);

        let net_side_area = middle.area_in(net.meshes(), net.is_disjoint);
        let underside = BearingFaces::new(gross, &elevation, self.tolerance());
        let footprint = underside.area_of(gross);
        let filling = GapFilling::new(&elevation, gross, self.survey);

        // One stored item is sliced into layers of one height, whatever their offsets say.
        let wall = self.subject.wall;
        let has_one_height = wall.body.len() == 1 || known::layers_have_one_height(wall);

        WallMeasures {
            length: Some(self.survey.length_of(&slice.region)).filter(|&length| length > 0.0),
            width: (has_one_height && elevation.is_even).then(|| self.width()),
            height: self.height(&elevation).filter(|_| has_one_height),
            gross_footprint_area: filling.as_ref().map(|it| footprint + it.footprint),
            net_footprint_area: Some(underside.area_of(net)),
            gross_side_area: Some(slice.surface.area_of(&slice.region)),
            net_side_area: Some(net_side_area),
            gross_volume: filling
                .as_ref()
                .map(|it| self.subject.gross.volume() + it.volume()),
            gross_weight: filling.as_ref().and_then(|it| self.gross_weight(it)),
            side_areas: self.side_areas(slice.across, net_side_area),
            openings: self.openings(&middle, &elevation),
        }
    }

    /// How much a join may take from an end. A stored body has its joins in it, and does not say so.
    fn join_length(&self) -> f64 {
        let is_joined = self.subject.trim.ends.iter().any(Option::is_some);
        if is_joined || self.survey.is_stated {
            WIDEST_JOIN
        } else {
            0.0
        }
    }

    /// A wall that leans or bends is as thick as its layers say if they fill it in plan. Else it is measured square.
    fn width(&self) -> f64 {
        let run = &self.survey.run;
        let lean_across = match run.is_straight() {
            true => run.legs[0].along.perp(&self.gross.lean),
            false => 0.0,
        };

        let stated = self.subject.wall.usage.thickness();
        let in_plan = self.survey.faces.thickness();
        let is_plain = run.is_straight() && lean_across == 0.0;
        match !is_plain && (stated - in_plan).abs() <= run.slack {
            true => stated,
            false => in_plan / lean_across.hypot(1.0),
        }
    }

    /// The ends may be lower, where they are joined or raked.
    fn height(&self, elevation: &GrossElevation) -> Option<f64> {
        let [bottom, top] = self.gross.heights();
        let joined = self.survey.faces.thickness().max(self.join_length());
        let raked = (self.gross.lean.norm() + self.survey.rake.abs()) * (top - bottom);
        height::constant(&elevation.middle.region, self.gross, joined + raked)
    }

    fn gross_weight(&self, filling: &GapFilling) -> Option<f64> {
        let solids = weight::of_solids(self.subject.wall, self.subject.gross.solids())?;
        Some(solids + filling.weight(self.subject.wall, self.gross, &self.survey.run)?)
    }

    fn side_areas(&self, faces: [f64; 2], whole: f64) -> SideAreas {
        let run = &self.survey.run;
        let body = LayeredBody {
            net: self.net,
            run,
            bands: &layers::fitted_bands(self.net, run, faces),
            tolerance: self.tolerance(),
        };
        body.side_areas(self.subject.wall, whole)
    }

    /// Those that are listed, and then those that the body has already.
    fn openings(
        &self,
        middle: &MiddleSurface,
        elevation: &GrossElevation,
    ) -> Vec<OpeningQuantities> {
        if self.subject.scope != Scope::All {
            return Vec::new();
        }
        let surface = &elevation.middle.surface;
        let listed = match self.subject.wall.openings.is_empty() {
            true => Vec::new(),
            false => openings::measure(
                self.subject,
                self.gross,
                middle,
                &middle.outlines(self.gross),
            ),
        };
        let centres = Vec::from_iter(listed.iter().map(|it| surface.locate(&it.centre)));
        let mut openings = Vec::from_iter(listed.into_iter().map(|it| it.quantities));

        for hole in gaps::as_holes(&elevation.middle.gaps, self.tolerance()) {
            // A file may list an opening that its body has already.
            let listed = centres.iter().position(|&centre| hole.contains(centre));
            let place = listed.unwrap_or(openings.len());
            openings.extend(listed.is_none().then(OpeningQuantities::default));

            let area = surface.area_of(&hole);
            openings[place].area += area;
            openings[place].own_area += area;
            openings[place].reveal_area = None;
        }
        openings
    }

    /// Whether a face of the body or of a layer lies midway between the outer two.
    fn may_step_in_middle(&self) -> bool {
        let [right, left] = self.survey.faces.span();
        let middle = (right + left) / 2.0;

        let between_layers = self.subject.layout.bands.iter().map(|band| band.high);
        let mut depths = self
            .survey
            .faces
            .depths
            .iter()
            .copied()
            .chain(between_layers);
        depths.any(|depth| (depth - middle).abs() <= self.tolerance())
    }

    /// Without what follows from an inferred run, if the faces cannot bear that out: a middle surface has a side of
    /// the body to its left and another to its right.
    fn held_to_its_faces(&self, measures: WallMeasures) -> WallMeasures {
        let solids = self.subject.net.solids().iter();
        let surface: f64 = solids.map(|solid| solid.mesh().area()).sum();
        let is_possible = |area: f64| area <= surface / 2.0 + AGREEMENT;
        if measures.net_side_area.is_none_or(is_possible) {
            return measures;
        }

        WallMeasures {
            length: None,
            gross_side_area: None,
            net_side_area: None,
            side_areas: SideAreas::default(),
            ..measures
        }
    }

    fn tolerance(&self) -> f64 {
        self.subject.tolerance.length
    }
}

/// Of a wall as it is on the two sides of a step in its middle.
fn mean(mut right: WallMeasures, left: WallMeasures) -> WallMeasures {
    let pairs = right.openings.iter_mut().zip(left.openings);
    for (own, other) in pairs.filter(|(own, other)| own.index == other.index) {
        own.area = (own.area + other.area) / 2.0;
        own.own_area = (own.own_area + other.own_area) / 2.0;
    }

    let mean = |a: Option<f64>, b: Option<f64>| {
        a.or(b)?;
        Some((a.unwrap_or(0.0) + b.unwrap_or(0.0)) / 2.0)
    };
    WallMeasures {
        length: mean(right.length, left.length),
        gross_side_area: mean(right.gross_side_area, left.gross_side_area),
        net_side_area: mean(right.net_side_area, left.net_side_area),
        height: right.height.filter(|_| left.height.is_some()),
        ..right
    }
}
