//! B-spline and Bézier curves and surfaces, rational or not.

use nalgebra::Vector4;
use smallvec::SmallVec;

use super::net::Net;
use super::path::{PathLink, SpacePath};
use super::{Lowering, POINT_WORK};
use crate::geometry::Vec3;
use crate::ifc::step::{Entity, Kind, Parsed, Value};

const HIGHEST_DEGREE: usize = 25;
const MOST_FACETS_PER_SPAN: usize = 4096;

/// The weights that a control point may have.
const WEIGHTS: std::ops::Range<f64> = 1e-9..1e9;

/// A control point times its weight, and the weight.
type Weighted = Vector4<f64>;

pub(super) fn is_spline(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        BSplineCurveWithKnots | RationalBSplineCurveWithKnots | BezierCurve | RationalBezierCurve
    )
}

/// A degree and its knots, each as often as its multiplicity.
struct Basis {
    degree: usize,
    knots: Vec<f64>,
}

impl Basis {
    /// `knots` are the multiplicities and the values. Without them the curve is made of Bézier pieces.
    fn read(
        owner: Entity,
        degree: Value,
        knots: Option<[Value; 2]>,
        points: usize,
    ) -> Parsed<Self> {
        let degree = degree.natural()?;
        if !(1..=HIGHEST_DEGREE).contains(&degree) || points <= degree {
            return Err(owner.flaw(format_args!(
                "has degree {degree} and {points} control points"
            )));
        }

        let wanted = points + degree + 1;
        let mut all = Vec::new();
        if let Some([multiplicities, values]) = knots {
            for (multiplicity, value) in multiplicities.list()?.zip(values.list()?).take(wanted + 1)
            {
                all.extend(std::iter::repeat_n(
                    value.real()?,
                    multiplicity.natural()?.min(degree + 2),
                ));
            }
        } else if (points - 1).is_multiple_of(degree) {
            all.extend((0..wanted).map(|index| ((index.clamp(1, wanted - 2) - 1) / degree) as f64));
        }

        if all.len() != wanted || !all.is_sorted() || !(all[points] - all[degree]).is_normal() {
            return Err(owner.flaw("has knots that do not fit its control points"));
        }
        Ok(Self { degree, knots: all })
    }

    fn domain(&self) -> [f64; 2] {
        [
            self.knots[self.degree],
            self.knots[self.knots.len() - 1 - self.degree],
        ]
    }

    /// De Boor's algorithm.
    fn evaluate(&self, at: f64, control: impl Fn(usize) -> Weighted) -> Weighted {
        let degree = self.degree;
        let end = self.domain()[1];
        let passed = self.knots.partition_point(|&knot| knot <= at && knot < end);
        let span = passed.max(degree + 1) - 1;

        let mut points: SmallVec<[Weighted; 4]> = (span - degree..=span).map(control).collect();
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let low = self.knots[span - degree + index];
                let high = self.knots[span + 1 + index - level];
                points[index] = points[index - 1].lerp(&points[index], (at - low) / (high - low));
            }
        }
        points[degree]
    }

    /// Parameters in a range at which the curve with these control points is cut into facets.
    /// With several curves, as along a surface, the parameters suit them all.
    fn cuts(
        &self,
        owner: Entity,
        [from, to]: [f64; 2],
        curves: &[Vec<Weighted>],
        chord: f64,
    ) -> Parsed<Vec<f64>> {
        let inner = self
            .knots
            .iter()
            .copied()
            .filter(|&knot| from < knot && knot < to);
        let mut breaks: Vec<_> = [from].into_iter().chain(inner).chain([to]).collect();
        breaks.dedup();

        let mut cuts = vec![from];
        for pair in breaks.windows(2) {
            let span = [pair[0], pair[1]];
            let count = self.facet_count(owner, span, curves, chord)?;
            cuts.extend((1..=count).map(|step| parameter_at(span, step as f64, count)));
        }
        Ok(cuts)
    }

    /// How many equal steps the span between two knots needs. The count grows by half until it fits.
    fn facet_count(
        &self,
        owner: Entity,
        span: [f64; 2],
        curves: &[Vec<Weighted>],
        chord: f64,
    ) -> Parsed<usize> {
        let mut count = 1;
        loop {
            owner.spend(count * curves.len() * (POINT_WORK + 8 * self.degree.pow(2)))?;
            let fits = |curve: &Vec<Weighted>, step: usize| {
                let point = |share: f64| {
                    let at = parameter_at(span, step as f64 + share, count);
                    cartesian(self.evaluate(at, |index| curve[index]))
                };
                is_nearly_straight(point, chord)
            };
            if curves
                .iter()
                .all(|curve| (0..count).all(|step| fits(curve, step)))
            {
                return Ok(count);
            }

            count += count.div_ceil(2);
            if count > MOST_FACETS_PER_SPAN {
                return Err(owner.flaw("needs more facets than the limit"));
            }
        }
    }
}

fn parameter_at([from, to]: [f64; 2], step: f64, count: usize) -> f64 {
    from + (to - from) * step / count as f64
}

/// Whether a curve from `point(0)` to `point(1)` is within `chord` of that line at each quarter.
fn is_nearly_straight(point: impl Fn(f64) -> Vec3, chord: f64) -> bool {
    let start = point(0.0);
    let along = (point(1.0) - start).try_normalize(0.0).unwrap_or_default();
    let strays = [0.25, 0.5, 0.75].map(|share| point(share) - start);
    strays
        .iter()
        .all(|stray| (stray - along * along.dot(stray)).norm() <= chord)
}

fn cartesian(point: Weighted) -> Vec3 {
    point.xyz() / point.w
}

impl Lowering<'_> {
    /// The piece of a spline between two parameters, in either order, or all of it.
    pub(super) fn spline_piece(&self, curve: Entity, range: Option<[f64; 2]>) -> Parsed<SpacePath> {
        let (knots, weights) = match curve.kind {
            Kind::BezierCurve | Kind::RationalBezierCurve => (None, curve.get(5)),
            _ => (Some([curve.get(5), curve.get(6)]), curve.get(8)),
        };
        let control = [self.control_points(curve.get(1), weights.given())?];
        let basis = Basis::read(curve, curve.get(0), knots, control[0].len())?;

        let [low, high] = basis.domain();
        let [from, to] = range.map_or([low, high], |range| range.map(|end| end.clamp(low, high)));
        let cuts = basis.cuts(
            curve,
            [from.min(to), from.max(to)],
            &control,
            self.tolerance.chord,
        )?;
        let points = cuts
            .into_iter()
            .map(|at| cartesian(basis.evaluate(at, |index| control[0][index])));

        let link = if basis.degree == 1 {
            PathLink::Line
        } else {
            PathLink::Facet
        };
        Ok(SpacePath::through(points, link).directed(from <= to))
    }

    pub(super) fn spline_net(&self, surface: Entity) -> Parsed<Net> {
        let mut weights = surface.get(12).list_or_empty()?;
        let rows = surface
            .get(2)
            .list()?
            .map(|row| self.control_points(row, weights.next()));
        let rows: Vec<_> = rows.collect::<Parsed<_>>()?;

        let width = rows.first().map_or(0, Vec::len);
        if rows.iter().any(|row| row.len() != width) {
            return Err(surface.flaw("has rows of control points that differ in length"));
        }
        let columns: Vec<Vec<_>> = (0..width)
            .map(|index| rows.iter().map(|row| row[index]).collect())
            .collect();

        let u_knots = [surface.get(7), surface.get(9)];
        let u = Basis::read(surface, surface.get(0), Some(u_knots), rows.len())?;
        let v_knots = [surface.get(8), surface.get(10)];
        let v = Basis::read(surface, surface.get(1), Some(v_knots), width)?;

        // The surface is a blend of its control curves, so it strays from its facets no more than they do.
        let us = u.cuts(surface, u.domain(), &columns, self.tolerance.chord)?;
        let vs = v.cuts(surface, v.domain(), &rows, self.tolerance.chord)?;
        let nodes = us.len().saturating_mul(vs.len());
        surface.spend(nodes.saturating_mul((u.degree + 1) * v.degree.pow(2)))?;

        Net::new(surface, [us.len(), vs.len()], |[i, j]| {
            cartesian(u.evaluate(us[i], |row| v.evaluate(vs[j], |column| rows[row][column])))
        })
    }

    fn control_points(&self, points: Value, weights: Option<Value>) -> Parsed<Vec<Weighted>> {
        let mut weights = weights.map(Value::list).transpose()?;
        let weighted = |point| {
            let weight = weights
                .as_mut()
                .map_or(Some(Ok(1.0)), |list| list.next().map(Value::real))
                .transpose()?;
            let weight = weight.filter(|weight| WEIGHTS.contains(weight));
            let weight = weight.ok_or_else(|| {
                points.flaw("has a point whose weight is missing or out of range")
            })?;
            Ok(self.point(point)?.push(1.0) * weight)
        };
        points.list()?.map(weighted).collect()
    }
}
