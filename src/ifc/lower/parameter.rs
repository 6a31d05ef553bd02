//! The stretch of a directrix between a sweep's start and end parameters, as ISO 10303-42 counts them.

use std::f64::consts::TAU;

use super::conic::trim_parameters;
use super::curve::CurveTrim;
use super::path::{PathLink, PathNode, SpacePath};
use super::space_arc::SpaceArc;
use super::spline::is_spline;
use super::{Lowering, direction};
use crate::ifc::step::{Entity, Kind, Parsed, Value};

/// Parameters that differ by less than this share differ by rounding.
const ROUNDING: f64 = 1e-4;

/// A piece of a curve along which the parameter grows evenly.
#[derive(Clone, Copy)]
struct ParameterSpan {
    parameter: f64,
    length: f64,
}

/// What the parameter of one simple curve counts.
struct Parametrisation<'a> {
    curve: Entity<'a>,
    /// What the curve is trimmed from, or else the curve itself.
    basis: Entity<'a>,
    angle_unit: f64,
    /// Of a line: the length for each unit of its parameter.
    step: Option<f64>,
    /// Of a trimmed ellipse: the angle from one trim to the other.
    trimmed_angle: Option<f64>,
    /// How many links the curve's path has.
    links: f64,
}

impl Parametrisation<'_> {
    /// `None` if the parameter of such a link is not known.
    fn of_link(&self, from: &PathNode, to: &PathNode) -> Option<ParameterSpan> {
        let arc = SpaceArc::of_link(from, to);
        let length = arc
            .as_ref()
            .map_or((to.point - from.point).norm(), SpaceArc::length);

        let is_whole = self.curve.id == self.basis.id;
        let parameter = match (self.basis.kind, arc) {
            (Kind::Circle | Kind::IndexedPolyCurve, Some(arc)) => arc.sweep / self.angle_unit,
            (Kind::Polyline | Kind::IndexedPolyCurve, None) if is_whole => 1.0,
            (Kind::Line, _) => length / self.step?,

            // The facets of an ellipse share its angle equally.
            (Kind::Ellipse, _) if is_whole => TAU / self.angle_unit / self.links,
            (Kind::Ellipse, _) => {
                let is_forward = self.curve.get(3).boolean().ok()?;
                let sense = if is_forward { 1.0 } else { -1.0 };
                (self.trimmed_angle? * sense).rem_euclid(TAU) / self.angle_unit / self.links
            }
            _ => return None,
        };
        Some(ParameterSpan { parameter, length })
    }
}

impl Lowering<'_> {
    /// In IFC4X3 each end may be a length along the curve, and not a parameter.
    pub(super) fn directrix(
        &mut self,
        solid: Entity,
        curve: Value,
        range: [Value; 2],
    ) -> Parsed<SpacePath> {
        let curve = curve.entity()?;
        let ends = [
            range[0].optional(Value::real)?,
            range[1].optional(Value::real)?,
        ];
        let are_lengths = range.map(|end| {
            end.is_typed("IFCLENGTHMEASURE") || end.is_typed("IFCNONNEGATIVELENGTHMEASURE")
        });
        let are_parameters = are_lengths == [false; 2];

        let path = match (curve.kind, ends) {
            (_, [None, None]) => return self.open_path(curve),
            (Kind::Line, [start, Some(end)]) => {
                self.line_stretch(curve, [start.unwrap_or(0.0), end], are_lengths)?
            }
            (Kind::Circle | Kind::Ellipse, [Some(start), Some(end)]) if are_parameters => {
                self.piece(curve, [start, end].map(CurveTrim::at_parameter), true)?
            }
            (kind, [start, end]) if is_spline(kind) && are_parameters => self.spline_piece(
                curve,
                Some([start.unwrap_or(f64::MIN), end.unwrap_or(f64::MAX)]),
            )?,
            _ => {
                let whole = self.open_path(curve)?;
                let along = if are_parameters {
                    self.distances(solid, curve, ends, whole.length())
                } else {
                    None
                };

                let mut distance = |end: usize, default: f64| match (along, ends[end]) {
                    (Some(along), _) => Ok(along[end]),
                    (None, Some(_)) if are_lengths[end] => self.length(range[end]),
                    (None, Some(parameter)) if !are_parameters => {
                        Ok(distance_at(&self.segments(curve)?, parameter))
                    }
                    _ => Ok(default),
                };
                whole.stretch(distance(0, 0.0)?, distance(1, f64::MAX)?)
            }
        };
        Ok(path.without_repeats(self.tolerance.length))
    }

    fn line_stretch(
        &self,
        line: Entity,
        ends: [f64; 2],
        are_lengths: [bool; 2],
    ) -> Parsed<SpacePath> {
        let vector = line.get(1).entity_of(&[Kind::Vector])?;
        let origin = self.point(line.get(0))?;
        let along = direction(vector.get(0))?;
        let step = self.length(vector.get(1))?;

        let unit = |end: usize| match are_lengths[end] {
            true => self.context.units.length,
            false => step,
        };
        let distances = [0, 1].map(|end| ends[end] * unit(end));
        if distances.iter().any(|it| it.abs() > super::FARTHEST) {
            return Err(line.flaw("is trimmed at a parameter that is out of range"));
        }

        Ok(SpacePath::through(
            distances.map(|distance| origin + along * distance),
            PathLink::Line,
        ))
    }

    /// How far along a bounded curve its parameters lie, or `None` for all of it.
    fn distances(
        &mut self,
        solid: Entity,
        curve: Entity,
        ends: [Option<f64>; 2],
        length: f64,
    ) -> Option<[f64; 2]> {
        let start = ends[0].unwrap_or(0.0);
        let end = ends[1].unwrap_or(f64::MAX);
        let is_unit = [start, end] == [0.0, 1.0];

        let segments = match self.segments(curve) {
            Ok(segments) => segments,
            Err(_) if is_unit => return None,
            Err(flaw) => {
                self.leave_out(format_args!("the start and the end of {solid}"), flaw);
                return None;
            }
        };

        let span: f64 = segments.iter().map(|segment| segment.parameter).sum();
        let is_trimmed = curve.kind == Kind::TrimmedCurve;
        let is_radians =
            is_trimmed && self.context.units.angle == 1.0 && is_conic(curve.get(0).entity().ok()?);

        // Exporters say "all of it" by 0 and 1, by the curve's own trims, or by its length.
        if is_trimmed && trim_parameters(curve) == Some([start, end]) {
            return None;
        }
        if is_unit && !is_radians && (span - 1.0).abs() > ROUNDING {
            self.warn(solid.flaw(
                "is swept along all of its directrix, whatever its start and end parameters",
            ));
            return None;
        }

        if ends[1].is_some() && end > span * (1.0 + ROUNDING) {
            let lengths = [start, end].map(|end| end * self.context.units.length);
            if start == 0.0 && lengths[1] >= length * (1.0 - ROUNDING) {
                return None;
            }

            if lengths[1] <= length * (1.0 + ROUNDING)
                && !(is_trimmed && is_conic(curve.get(0).entity().ok()?))
            {
                self.warn(solid.flaw(
                    "ends past the last parameter of its directrix: its ends are taken as lengths",
                ));
                return Some(lengths);
            }
            self.warn(solid.flaw(
                "ends past the last parameter of its directrix: it is swept to the curve's end",
            ));
        }
        Some([start, end].map(|parameter| distance_at(&segments, parameter)))
    }

    /// A side of a polyline counts as 1, an arc as its angle, a trimmed line as its trims, and a composite as the sum.
    fn segments(&mut self, curve: Entity) -> Parsed<Vec<ParameterSpan>> {
        match curve.kind {
            Kind::CompositeCurve | Kind::CompositeCurve2D | Kind::CompositeCurveOnSurface => {
                self.nested(curve, |this| this.composite_segments(curve))
            }
            Kind::SurfaceCurve | Kind::SeamCurve | Kind::IntersectionCurve => {
                self.nested(curve, |this| this.segments(curve.get(0).entity()?))
            }
            _ => self.simple_segments(curve),
        }
    }

    fn simple_segments(&mut self, curve: Entity) -> Parsed<Vec<ParameterSpan>> {
        let basis = if curve.kind == Kind::TrimmedCurve {
            curve.get(0).entity()?
        } else {
            curve
        };

        // Tracing the curve shows which unit its angles were read in.
        self.guessed_angle_unit = None;
        let path = self.trace(curve)?.path;
        let angle_unit = self.guessed_angle_unit.unwrap_or(self.context.units.angle);

        let step = match basis.kind {
            Kind::Line => Some(self.length(basis.get(1).entity_of(&[Kind::Vector])?.get(1))?)
                .filter(|&it| it > 0.0),
            _ => None,
        };
        let trimmed_angle = match basis.kind {
            Kind::Ellipse => trim_parameters(curve).map(|[from, to]| (to - from) * angle_unit),
            _ => None,
        };
        let parametrisation = Parametrisation {
            curve,
            basis,
            angle_unit,
            step,
            trimmed_angle,
            links: path.span(),
        };

        // An indexed curve repeats the point between two of its segments.
        let links = path
            .links()
            .filter(|(from, to)| curve.kind == Kind::Polyline || from.point != to.point);
        links
            .map(|(from, to)| parametrisation.of_link(from, to))
            .collect::<Option<_>>()
            .ok_or_else(|| curve.unreadable_as("a curve with parameters"))
    }

    fn composite_segments(&mut self, curve: Entity) -> Parsed<Vec<ParameterSpan>> {
        let mut all = Vec::new();
        for member in curve.get(0).list()? {
            let member = member.entity()?;
            let mut segments = self.segments(member.get(2).entity()?)?;
            if !member.get(1).boolean()? {
                segments.reverse();
            }

            if member.kind == Kind::ReparametrisedCompositeCurveSegment {
                let own: f64 = segments.iter().map(|it| it.parameter).sum();
                let scale = member.get(3).real()? / own;
                for segment in &mut segments {
                    segment.parameter *= scale;
                }
            }
            all.extend(segments);
        }
        Ok(all)
    }
}

fn is_conic(curve: Entity) -> bool {
    matches!(curve.kind, Kind::Circle | Kind::Ellipse)
}

/// How far along the segments a parameter lies. One beyond their ends gives the nearer end.
fn distance_at(segments: &[ParameterSpan], mut parameter: f64) -> f64 {
    let mut distance = 0.0;
    for segment in segments.iter().filter(|segment| segment.parameter > 0.0) {
        distance += segment.length * (parameter / segment.parameter).clamp(0.0, 1.0);
        parameter -= segment.parameter;
    }
    distance
}
