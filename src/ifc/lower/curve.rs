//! Curves, lowered to paths.

use super::composite::Trace;
use super::conic::other_angle_unit;
use super::path::{Link, Node, Path};
use super::{Lowering, POINT_WORK, direction};
use crate::geometry::Vec3;
use crate::ifc::step::{Entity, Kind, Parsed, Value};

/// Ends of segments that are nearer than this many metres are one point: trims are often rounded.
pub(super) const SMALL_GAP: f64 = 5e-4;

/// One end of a piece of a curve. At least one of the two is known.
#[derive(Clone, Copy)]
pub(super) struct Trim {
    pub point: Option<Vec3>,
    pub parameter: Option<f64>,
    pub prefers_parameter: bool,
}

impl Trim {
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
    pub fn open_path(&mut self, curve: Entity) -> Parsed<Path> {
        self.mended_path(curve, false)
    }

    /// A curve that bounds an area. The path may still lack its last side.
    pub(super) fn closed_path(&mut self, curve: Entity) -> Parsed<Path> {
        self.mended_path(curve, true)
    }

    /// Curves that follow each other, as one.
    pub fn joined_path(&mut self, curves: &[Entity]) -> Parsed<Path> {
        let traces = curves
            .iter()
            .map(|&curve| self.open_path(curve).map(Trace::from))
            .collect::<Parsed<_>>()?;
        curves.first().map_or(Ok(Path::default()), |&first| {
            Ok(Trace::chain(first, traces)?.path)
        })
    }

    /// If segments do not meet and their angles were not confirmed, tries the other angle unit.
    fn mended_path(&mut self, curve: Entity, closed: bool) -> Parsed<Path> {
        let misfit = |trace: &Trace| {
            let [start, end] = trace.path.ends();
            trace
                .widest_gap
                .max(if closed { (end - start).norm() } else { 0.0 })
        };
        self.guessed_angle_unit = None;
        let mut trace = self.trace(curve)?;
        if let Some(guessed) = self
            .guessed_angle_unit
            .filter(|_| misfit(&trace) > SMALL_GAP)
        {
            let before = self.angle_unit.replace(other_angle_unit(guessed));
            match self.trace(curve) {
                Ok(other) if misfit(&other) < misfit(&trace) / 100.0 => {
                    self.warn(curve.flaw(
                        "meets its ends only in another angle unit than the file's, which is used",
                    ));
                    trace = other;
                }
                _ => self.angle_unit = before,
            }
        }
        if trace.widest_gap > SMALL_GAP {
            if trace.bridged > trace.path.rough_length() / 2.0 {
                return Err(curve.flaw(format_args!(
                    "has segments that lie up to {:.4} m apart",
                    trace.widest_gap
                )));
            }
            self.warn(curve.flaw(format_args!(
                "has a gap of {:.4} m, which a line bridges",
                trace.widest_gap
            )));
        }
        Ok(trace.path.without_repeats(self.tolerance.length))
    }

    pub(super) fn trace(&mut self, curve: Entity) -> Parsed<Trace> {
        self.nested(curve, |this| match curve.kind {
            Kind::CompositeCurve | Kind::CompositeCurve2D | Kind::CompositeCurveOnSurface => {
                this.composite(curve)
            }
            Kind::IndexedPolyCurve => this.indexed_curve(curve),
            Kind::SurfaceCurve | Kind::SeamCurve | Kind::IntersectionCurve => {
                this.trace(curve.get(0).entity()?)
            }
            _ => this.simple_curve(curve).map(Trace::from),
        })
    }

    fn simple_curve(&mut self, curve: Entity) -> Parsed<Path> {
        match curve.kind {
            Kind::Polyline => {
                let mut nodes = Vec::with_capacity(8);
                for point in curve.get(0).list()? {
                    nodes.push(Node {
                        point: self.point(point)?,
                        link: Link::Line,
                    });
                }
                Ok(Path { nodes })
            }
            Kind::TrimmedCurve => {
                let prefers_parameter = curve.get(4).is("PARAMETER");
                let trims = [
                    self.trim(curve.get(1), prefers_parameter)?,
                    self.trim(curve.get(2), prefers_parameter)?,
                ];
                self.piece(curve.get(0).entity()?, trims, curve.get(3).boolean()?)
            }
            Kind::Line => self.line_piece(curve, [0.0, 1.0].map(Trim::at_parameter)),
            Kind::Circle | Kind::Ellipse => self.conic_piece(curve, None, true),
            Kind::OffsetCurve2D => {
                let basis = self
                    .trace(curve.get(0).entity()?)?
                    .path
                    .without_repeats(self.tolerance.length);
                let parallel = basis.offset(
                    self.length(curve.get(1))?,
                    basis.is_closed(self.tolerance.length),
                );
                parallel.ok_or_else(|| curve.flaw("is offset further than its basis curve allows"))
            }
            kind if super::spline::is_spline(kind) => self.spline_piece(curve, None),
            _ => Err(curve.unreadable_as("a curve")),
        }
    }

    fn trim(&self, list: Value, prefers_parameter: bool) -> Parsed<Trim> {
        let mut trim = Trim {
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
    pub(super) fn piece(&mut self, basis: Entity, trims: [Trim; 2], forward: bool) -> Parsed<Path> {
        match (
            basis.kind,
            trims.map(|trim| trim.point),
            trims.map(|trim| trim.parameter),
        ) {
            (Kind::Line, ..) => self.line_piece(basis, trims),
            (Kind::Circle | Kind::Ellipse, ..) => self.conic_piece(basis, Some(trims), forward),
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
    fn line_piece(&self, line: Entity, trims: [Trim; 2]) -> Parsed<Path> {
        let point = |trim: Trim| match trim.point {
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
        Ok(Path::through(
            [point(trims[0])?, point(trims[1])?],
            Link::Line,
        ))
    }
}

/// The piece of a path without arcs from one point on it to another. On a closed path it may pass the start.
fn between(path: &Path, from: Vec3, to: Vec3, tolerance: f64) -> Path {
    let (start, end) = (path.locate(from).0, path.locate(to).0);
    let mut piece = if path.is_closed(tolerance) && end <= start + 1e-9 {
        let mut head = path.piece(start, path.span());
        head.nodes.extend(path.piece(0.0, end).nodes);
        head
    } else {
        path.piece(start, end)
    };
    if let [first, .., last] = &mut piece.nodes[..] {
        (first.point, last.point) = (from, to);
    }
    piece
}
