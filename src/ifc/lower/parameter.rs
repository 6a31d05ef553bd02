//! The stretch of a directrix between a sweep's start and end parameters, as ISO 10303-42 counts them.

use std::f64::consts::TAU;

use super::conic::trim_parameters;
use super::curve::Trim;
use super::path::{Path, SpaceArc};
use super::spline::is_spline;
use super::{Lowering, direction};
use crate::ifc::step::{Entity, Kind, Parsed, Value};

/// Parameters that differ by less than this share differ by rounding.
const ROUNDING: f64 = 1e-4;

/// A piece of a curve along which the parameter grows evenly.
#[derive(Clone, Copy)]
struct Segment {
    parameter: f64,
    length: f64,
}

impl Lowering<'_> {
    /// In IFC4X3 each end may be a length along the curve, and not a parameter.
    pub(super) fn directrix(
        &mut self,
        solid: Entity,
        curve: Value,
        range: [Value; 2],
    ) -> Parsed<Path> {
        let (curve, ends) = (
            curve.entity()?,
            [
                range[0].optional(Value::real)?,
                range[1].optional(Value::real)?,
            ],
        );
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
                self.piece(curve, [start, end].map(Trim::at_parameter), true)?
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

    fn line_stretch(&self, line: Entity, ends: [f64; 2], are_lengths: [bool; 2]) -> Parsed<Path> {
        let vector = line.get(1).entity_of(&[Kind::Vector])?;
        let (origin, along, step) = (
            self.point(line.get(0))?,
            direction(vector.get(0))?,
            self.length(vector.get(1))?,
        );
        let distances = [0, 1].map(|end| {
            ends[end]
                * if are_lengths[end] {
                    self.context.units.length
                } else {
                    step
                }
        });
        if distances
            .iter()
            .any(|distance| distance.abs() > super::FARTHEST)
        {
            return Err(line.flaw("is trimmed at a parameter that is out of range"));
        }
        Ok(Path::through(
            distances.map(|distance| origin + along * distance),
            super::path::Link::Line,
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
        let (start, end) = (ends[0].unwrap_or(0.0), ends[1].unwrap_or(f64::MAX));
        let is_unit = [start, end] == [0.0, 1.0];
        let assume_whole = |this: &mut Self| {
            this.warn(solid.flaw(
                "is swept along all of its directrix, whatever its start and end parameters",
            ));
        };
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
            assume_whole(self);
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
    fn segments(&mut self, curve: Entity) -> Parsed<Vec<Segment>> {
        if matches!(
            curve.kind,
            Kind::CompositeCurve | Kind::CompositeCurve2D | Kind::CompositeCurveOnSurface
        ) {
            return self.nested(curve, |this| this.composite_segments(curve));
        }
        if matches!(
            curve.kind,
            Kind::SurfaceCurve | Kind::SeamCurve | Kind::IntersectionCurve
        ) {
            return self.nested(curve, |this| this.segments(curve.get(0).entity()?));
        }
        let basis = if curve.kind == Kind::TrimmedCurve {
            curve.get(0).entity()?
        } else {
            curve
        };
        self.guessed_angle_unit = None;
        let path = self.trace(curve)?.path;
        let angle_unit = self.guessed_angle_unit.unwrap_or(self.context.units.angle);
        let step = match basis.kind {
            Kind::Line => Some(self.length(basis.get(1).entity_of(&[Kind::Vector])?.get(1))?)
                .filter(|&it| it > 0.0),
            _ => None,
        };
        let facet_angle = match basis.kind {
            Kind::Ellipse => trim_parameters(curve).map(|[from, to]| (to - from) * angle_unit),
            _ => None,
        };
        let segment = |(from, to)| {
            let arc = SpaceArc::of_link(from, to);
            let length = arc
                .as_ref()
                .map_or((to.point - from.point).norm(), SpaceArc::length);
            let parameter = match (basis.kind, arc) {
                (Kind::Circle | Kind::IndexedPolyCurve, Some(arc)) => arc.sweep / angle_unit,
                (Kind::Polyline | Kind::IndexedPolyCurve, None) if curve.id == basis.id => 1.0,
                (Kind::Line, _) => length / step?,
                (Kind::Ellipse, _) if curve.id == basis.id => TAU / angle_unit / path.span(),
                (Kind::Ellipse, _) => {
                    let sense = if curve.get(3).boolean().ok()? {
                        1.0
                    } else {
                        -1.0
                    };
                    (facet_angle? * sense).rem_euclid(TAU) / angle_unit / path.span()
                }
                _ => return None,
            };
            Some(Segment { parameter, length })
        };
        // An indexed curve repeats the point between two of its segments.
        let links = path
            .links()
            .filter(|(from, to)| curve.kind == Kind::Polyline || from.point != to.point);
        links
            .map(segment)
            .collect::<Option<_>>()
            .ok_or_else(|| curve.unreadable_as("a curve with parameters"))
    }

    fn composite_segments(&mut self, curve: Entity) -> Parsed<Vec<Segment>> {
        let mut all = Vec::new();
        for member in curve.get(0).list()? {
            let member = member.entity()?;
            let mut segments = self.segments(member.get(2).entity()?)?;
            if !member.get(1).boolean()? {
                segments.reverse();
            }
            if member.kind == Kind::ReparametrisedCompositeCurveSegment {
                let scale =
                    member.get(3).real()? / segments.iter().map(|it| it.parameter).sum::<f64>();
                segments
                    .iter_mut()
                    .for_each(|segment| segment.parameter *= scale);
            }
            all.extend(segments);
        }
        Ok(all)
    }
}

fn is_conic(curve: Entity) -> bool {
    matches!(curve.kind, Kind::Circle | Kind::Ellipse)
}

fn distance_at(segments: &[Segment], mut parameter: f64) -> f64 {
    let mut distance = 0.0;
    for segment in segments.iter().filter(|segment| segment.parameter > 0.0) {
        distance += segment.length * (parameter / segment.parameter).clamp(0.0, 1.0);
        parameter -= segment.parameter;
    }
    distance
}
