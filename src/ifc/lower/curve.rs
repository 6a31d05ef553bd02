//! Curves, lowered to paths.

use super::composite::JoinedCurve;
use super::conic::{CLEARLY_BETTER, other_angle_unit};
use super::path::{PathLink, PathNode, SpacePath};
use super::{Lowering, POINT_WORK, direction};
use crate::geometry::Vec3;
use crate::ifc::step::{Entity, Kind, Parsed, Value};

/// Ends of segments that are nearer than this many metres are one point: trims are often rounded.
pub(super) const SMALL_GAP: f64 = 5e-4;

/// Positions on a path that differ by less than this share of a link are one.
const SAME_POSITION: f64 = 1e-9;

/// Whether a curve is meant to end where it starts.
#[derive(Clone, Copy)]
enum Closure {
    Open,
    Closed,
}

/// One end of a piece of a curve. At least one of the two is known.
#[derive(Clone, Copy)]
pub(super) struct CurveTrim {
    pub point: Option<Vec3>,
    pub parameter: Option<f64>,
    pub prefers_parameter: bool,
}

impl CurveTrim {
    pub fn at(point: Vec3) -> Self {
        Self {
            point: Some(point),
            parameter: None,
            prefers_parameter: false,
        }
    }

    pub fn at_parameter(parameter: f64) -> Self {
        Self {
            point: None,
            parameter: Some(parameter),
            prefers_parameter: true,
        }
    }
}

impl Lowering<'_> {
    /// A curve that need not be closed.
    pub fn open_path(&mut self, curve: Entity) -> Parsed<SpacePath> {
        self.mended_path(curve, Closure::Open)
    }

    /// A curve that bounds an area. The path may still lack its last side.
    pub(super) fn closed_path(&mut self, curve: Entity) -> Parsed<SpacePath> {
        self.mended_path(curve, Closure::Closed)
    }

    /// Curves that follow each other, as one.
    pub fn joined_path(&mut self, curves: &[Entity]) -> Parsed<SpacePath> {
        let traces = curves
            .iter()
            .map(|&curve| self.open_path(curve).map(JoinedCurve::from))
            .collect::<Parsed<_>>()?;
        curves.first().map_or(Ok(SpacePath::default()), |&first| {
            Ok(JoinedCurve::chain(first, traces)?.path)
        })
    }

    /// A curve with its gaps bridged by lines, unless they make up most of it.
    fn mended_path(&mut self, curve: Entity, closure: Closure) -> Parsed<SpacePath> {
        let trace = self.trace_in_best_unit(curve, closure)?;

        let gap = trace.widest_gap;
        if gap > SMALL_GAP {
            if trace.bridged > trace.path.rough_length() / 2.0 {
                return Err(
                    curve.flaw(format_args!("has segments that lie up to {gap:.4} m apart"))
                );
            }
            self.warn(curve.flaw(format_args!(
                "has a gap of {gap:.4} m, which a line bridges"
            )));
        }
        Ok(trace.path.without_repeats(self.tolerance.length))
    }

    /// If segments do not meet and their angles were not confirmed, tries the other angle unit.
    fn trace_in_best_unit(&mut self, curve: Entity, closure: Closure) -> Parsed<JoinedCurve> {
        let misfit = |trace: &JoinedCurve| {
            let [start, end] = trace.path.ends();
            let last_gap = match closure {
                Closure::Closed => (end - start).norm(),
                Closure::Open => 0.0,
            };
            trace.widest_gap.max(last_gap)
        };

        self.guessed_angle_unit = None;
        let trace = self.trace(curve)?;
        let Some(guessed) = self
            .guessed_angle_unit
            .filter(|_| misfit(&trace) > SMALL_GAP)
        else {
            return Ok(trace);
        };

        // If the other unit fits, it stays for the rest of the wall.
        let before = self.angle_unit.replace(other_angle_unit(guessed));
        match self.trace(curve) {
            Ok(other) if misfit(&other) < misfit(&trace) / CLEARLY_BETTER => {
                self.warn(curve.flaw(
                    "meets its ends only in another angle unit than the file's, which is used",
                ));
                Ok(other)
            }
            _ => {
                self.angle_unit = before;
                Ok(trace)
            }
        }
    }

    pub(super) fn trace(&mut self, curve: Entity) -> Parsed<JoinedCurve> {
        self.nested(curve, |this| match curve.kind {
            Kind::CompositeCurve | Kind::CompositeCurve2D | Kind::CompositeCurveOnSurface => {
                this.composite(curve)
            }
            Kind::IndexedPolyCurve => this.indexed_curve(curve),
            Kind::SurfaceCurve | Kind::SeamCurve | Kind::IntersectionCurve => {
                this.trace(curve.get(0).entity()?)
            }
            _ => this.simple_curve(curve).map(JoinedCurve::from),
        })
    }

    fn simple_curve(&mut self, curve: Entity) -> Parsed<SpacePath> {
        match curve.kind {
            Kind::Polyline => self.polyline(curve),
            Kind::TrimmedCurve => self.trimmed_curve(curve),
            Kind::Line => self.line_piece(curve, [0.0, 1.0].map(CurveTrim::at_parameter)),
            Kind::Circle | Kind::Ellipse => self.conic_piece(curve, None, true),
            Kind::OffsetCurve2D => self.offset_curve(curve),
            kind if super::spline::is_spline(kind) => self.spline_piece(curve, None),
            _ => Err(curve.unreadable_as("a curve")),
        }
    }

    fn polyline(&self, curve: Entity) -> Parsed<SpacePath> {
        let mut nodes = Vec::with_capacity(8);
        for point in curve.get(0).list()? {
            nodes.push(PathNode {
                point: self.point(point)?,
                link: PathLink::Line,
            });
        }
        Ok(SpacePath { nodes })
    }

    fn trimmed_curve(&mut self, curve: Entity) -> Parsed<SpacePath> {
        let prefers_parameter = curve.get(4).is("PARAMETER");
        let trims = [
            self.trim(curve.get(1), prefers_parameter)?,
            self.trim(curve.get(2), prefers_parameter)?,
        ];
        self.piece(curve.get(0).entity()?, trims, curve.get(3).boolean()?)
    }

    fn offset_curve(&mut self, curve: Entity) -> Parsed<SpacePath> {
        let tolerance = self.tolerance.length;
        let basis = self.trace(curve.get(0).entity()?)?.path;
        let basis = basis.without_repeats(tolerance);

        let distance = self.length(curve.get(1))?;
        let parallel = basis.offset(distance, basis.is_closed(tolerance));
        parallel.ok_or_else(|| curve.flaw("is offset further than its basis curve allows"))
    }

    fn trim(&self, list: Value, prefers_parameter: bool) -> Parsed<CurveTrim> {
        let mut trim = CurveTrim {
            point: None,
            parameter: None,
            prefers_parameter,
        };
        for member in list.list()? {
            match member.is_reference() {
                true => trim.point = Some(self.point(member)?),
                false => trim.parameter = Some(member.real()?),
            }
        }

        if trim.point.is_none() && trim.parameter.is_none() {
            Err(list.flaw("is an empty trim"))
        } else {
            Ok(trim)
        }
    }

    /// The piece of `basis` from the first trim to the second, with or against its sense.
    pub(super) fn piece(
        &mut self,
        basis: Entity,
        trims: [CurveTrim; 2],
        forward: bool,
    ) -> Parsed<SpacePath> {
        let points = trims.map(|trim| trim.point);
        let parameters = trims.map(|trim| trim.parameter);
        match (basis.kind, points, parameters) {
            (Kind::Line, ..) => self.line_piece(basis, trims),
            (Kind::Circle | Kind::Ellipse, ..) => self.conic_piece(basis, Some(trims), forward),

            // These only wrap another curve.
            (Kind::TrimmedCurve, ..) => {
                let forward = forward == basis.get(3).boolean()?;
                self.nested(basis, |this| {
                    this.piece(basis.get(0).entity()?, trims, forward)
                })
            }
            (Kind::SurfaceCurve | Kind::SeamCurve | Kind::IntersectionCurve, ..) => self
                .nested(basis, |this| {
                    this.piece(basis.get(0).entity()?, trims, forward)
                }),

            // Any curve can be cut at points, but only some at parameters.
            (_, [Some(from), Some(to)], _) => {
                let whole = self.trace(basis)?.path;
                let whole = self.faceted(basis, &whole)?.directed(forward);
                basis.spend(whole.nodes.len() * POINT_WORK)?;
                Ok(between(&whole, from, to, self.tolerance.length))
            }
            (Kind::Polyline, _, [Some(from), Some(to)]) => {
                Ok(self.trace(basis)?.path.piece(from, to))
            }
            (kind, _, [Some(from), Some(to)]) if super::spline::is_spline(kind) => {
                self.spline_piece(basis, Some([from, to]))
            }
            _ => Err(basis.unreadable_as("a curve that is trimmed by parameters")),
        }
    }

    /// Points win where both are given: exporters disagree about the parameter of a line.
    fn line_piece(&self, line: Entity, trims: [CurveTrim; 2]) -> Parsed<SpacePath> {
        let point = |trim: CurveTrim| match trim.point {
            Some(point) => Ok(point),
            None => {
                let vector = line.get(1).entity_of(&[Kind::Vector])?;
                let distance = trim.parameter.unwrap_or(0.0) * self.length(vector.get(1))?;
                if distance.abs() > super::FARTHEST {
                    return Err(line.flaw("is trimmed at a parameter that is out of range"));
                }
                Ok(self.point(line.get(0))? + direction(vector.get(0))? * distance)
            }
        };
        Ok(SpacePath::through(
            [point(trims[0])?, point(trims[1])?],
            PathLink::Line,
        ))
    }
}

/// The piece of a path without arcs from one point on it to another. On a closed path it may pass the start.
fn between(path: &SpacePath, from: Vec3, to: Vec3, tolerance: f64) -> SpacePath {
    let start = path.locate(from).position;
    let end = path.locate(to).position;
    let mut piece = if path.is_closed(tolerance) && end <= start + SAME_POSITION {
        let mut head = path.piece(start, path.span());
        head.nodes.extend(path.piece(0.0, end).nodes);
        head
    } else {
        path.piece(start, end)
    };

    // The points lie on the true curve, and so a little off its facets.
    if let [first, .., last] = &mut piece.nodes[..] {
        first.point = from;
        last.point = to;
    }
    piece
}
