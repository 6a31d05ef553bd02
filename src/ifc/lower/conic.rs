//! Circles and ellipses, and the unit that their trims are really in.

use std::f64::consts::{PI, TAU};

use super::Lowering;
use super::curve::{CurveTrim, SMALL_GAP};
use super::path::{PathLink, SpacePath};
use crate::geometry::{Frame, Vec2, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Visit};
use crate::ifc::units::DEGREE;

/// Trims whose angles are nearer than this, or a whole turn apart, give the whole conic.
const SAME_ANGLE: f64 = 1e-9;

/// How far a whole turn in rounded radians may be from the true one.
pub(super) const TURN_ROUNDING: f64 = 1e-4;

/// A number that exceeds a whole turn by less than this may still be in radians, as 6.29 is.
const RADIAN_SLACK: f64 = 0.01;

/// The other angle unit is believed only if it makes ends meet this many times better.
pub(super) const CLEARLY_BETTER: f64 = 100.0;

struct Conic {
    frame: Frame,
    radii: Vec2,
}

impl Conic {
    fn point_at(&self, angle: f64) -> Vec3 {
        let (sin, cos) = angle.sin_cos();
        self.frame
            .point(Vec3::new(self.radii.x * cos, self.radii.y * sin, 0.0))
    }

    fn angle_of(&self, point: Vec3) -> f64 {
        let local = self.frame.local_point(point);
        (local.y * self.radii.x).atan2(local.x * self.radii.y)
    }
}

impl Lowering<'_> {
    /// The piece of a circle or an ellipse between two trims, or all of it.
    pub(super) fn conic_piece(
        &mut self,
        curve: Entity,
        trims: Option<[CurveTrim; 2]>,
        forward: bool,
    ) -> Parsed<SpacePath> {
        let first = self.size(curve.get(1))?;
        let second = if curve.kind == Kind::Ellipse {
            self.size(curve.get(2))?
        } else {
            first
        };
        let conic = Conic {
            frame: self.frame(curve.get(0))?,
            radii: Vec2::new(first, second),
        };

        let [start, end] = trims.map_or([0.0; 2], |trims| self.trim_angles(&conic, trims));
        let sweep = sweep_between(start, end, forward);
        if !sweep.is_finite() {
            return Err(curve.flaw("is trimmed at an angle that is out of range"));
        }
        self.conic_path(curve, &conic, start, sweep)
    }

    /// A whole ellipse about the origin.
    pub(super) fn ellipse(&self, owner: Entity, radii: Vec2) -> Parsed<SpacePath> {
        let conic = Conic {
            frame: Frame::default(),
            radii,
        };
        self.conic_path(owner, &conic, 0.0, TAU)
    }

    fn conic_path(
        &self,
        owner: Entity,
        conic: &Conic,
        start: f64,
        sweep: f64,
    ) -> Parsed<SpacePath> {
        let at = |step: f64, steps: usize| conic.point_at(start + sweep * step / steps as f64);
        if conic.radii.x != conic.radii.y {
            let count = self.facets(owner, conic.radii.max(), sweep)?;
            return Ok(SpacePath::through(
                (0..=count).map(|step| at(step as f64, count)),
                PathLink::Facet,
            ));
        }

        // Three points fix an arc badly when its ends are close.
        let count = if sweep.abs() > 1.5 * PI { 2 } else { 1 };
        let mut path = SpacePath::through([at(0.0, count)], PathLink::Line);
        for step in 0..count {
            path.push(
                PathLink::Arc(at(step as f64 + 0.5, count)),
                at(step as f64 + 1.0, count),
            );
        }
        Ok(path)
    }

    fn trim_angles(&mut self, conic: &Conic, trims: [CurveTrim; 2]) -> [f64; 2] {
        let by_point = |trim: CurveTrim| trim.point.map(|point| conic.angle_of(point));
        if let ([Some(start), Some(end)], false) = (trims.map(by_point), trims[0].prefers_parameter)
        {
            return [start, end];
        }

        let parameters = trims.map(|trim| trim.parameter.unwrap_or(0.0));
        let mut unit = self.trim_unit(parameters);
        let misfit = |unit: f64| {
            let both = trims
                .iter()
                .filter_map(|trim| trim.point.zip(trim.parameter));
            let misses =
                both.map(|(point, parameter)| (conic.point_at(parameter * unit) - point).norm());
            misses.reduce(f64::max)
        };

        // A trim that has both a point and a parameter shows which unit is meant.
        match misfit(unit).zip(misfit(other_angle_unit(unit))) {
            Some((this, other)) if this > SMALL_GAP && other < this / CLEARLY_BETTER => {
                unit = other_angle_unit(unit)
            }
            _ => self.guessed_angle_unit = Some(unit),
        }

        trims.map(|trim| {
            let by_parameter = trim.parameter.map(|parameter| parameter * unit);
            let chosen = if trim.prefers_parameter {
                by_parameter.or(by_point(trim))
            } else {
                by_point(trim)
            };
            chosen.or(by_parameter).unwrap_or(0.0)
        })
    }

    fn trim_unit(&mut self, parameters: [f64; 2]) -> f64 {
        let declared = self.context.units.angle;
        let visit = self.visit;
        if let Some(shown) = self.angle_unit {
            return shown;
        }

        let file_in_degrees = || {
            *self
                .context
                .trims_in_degrees
                .get_or_init(|| trims_in_degrees(&visit.beside()))
        };
        if declared == 1.0 && (look_like_degrees(parameters) || file_in_degrees()) {
            self.warn("arcs are trimmed in degrees, although the file does not declare them");
            return DEGREE;
        }
        declared
    }

    /// An angle of at most a full turn, such as that of a revolution, in radians.
    pub(super) fn angle(&mut self, owner: Entity, value: f64) -> f64 {
        if self.context.units.angle == 1.0 && value.abs() > TAU + RADIAN_SLACK {
            self.warn(
                owner.flaw("has its angle in degrees, although the file does not declare them"),
            );
            return value * DEGREE;
        }
        value * self.context.units.angle
    }
}

/// The signed angle from one trim to the other. Equal trims give a whole turn.
fn sweep_between(start: f64, end: f64, forward: bool) -> f64 {
    let sign = if forward { 1.0 } else { -1.0 };
    let stated = (end - start) * sign;
    let turn = stated.rem_euclid(TAU);

    // A whole turn in rounded radians may be a little more than one.
    let overshoots = stated > PI && turn < TURN_ROUNDING;
    let is_whole = turn < SAME_ANGLE || overshoots;
    sign * if is_whole { TAU } else { turn }
}

/// Degrees for radians, and radians for anything else.
pub(super) fn other_angle_unit(unit: f64) -> f64 {
    if unit == 1.0 { DEGREE } else { 1.0 }
}

/// The parameters of an `IfcTrimmedCurve`, if it has both.
pub(super) fn trim_parameters(curve: Entity) -> Option<[f64; 2]> {
    let parameter = |index| {
        let mut trims = curve.get(index).list().ok()?;
        trims.find(|trim| !trim.is_reference())?.real().ok()
    };
    Some([parameter(1)?, parameter(2)?])
}

/// In radians each end lies within a turn of zero, either way, or the arc spans at most a turn and ends within two.
/// Whole numbers that span more are degrees too.
fn look_like_degrees([start, end]: [f64; 2]) -> bool {
    let farthest = start.abs().max(end.abs());
    let spans_more = (end - start).abs() > TAU + RADIAN_SLACK;
    let are_whole = start.fract() == 0.0 && end.fract() == 0.0;
    farthest > 2.0 * TAU + RADIAN_SLACK
        || spans_more && (farthest > TAU + RADIAN_SLACK || are_whole)
}

/// Whether most of a file's arcs cannot be in radians. Small angles alone do not tell.
fn trims_in_degrees(visit: &Visit) -> bool {
    let vote = |curve: Entity| {
        let basis = curve.get(0);
        basis.entity_of(&[Kind::Circle, Kind::Ellipse]).ok()?;
        let is_in_degrees = look_like_degrees(trim_parameters(curve)?);
        Some(if is_in_degrees { 1 } else { -1 })
    };
    let votes: Vec<i32> = visit.all(Kind::TrimmedCurve).filter_map(vote).collect();
    !votes.is_empty() && votes.iter().sum::<i32>() >= 0
}
