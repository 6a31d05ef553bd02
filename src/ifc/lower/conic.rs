//! Circles and ellipses, and the unit that their trims are really in.

use std::f64::consts::{PI, TAU};

use super::Lowering;
use super::curve::{SMALL_GAP, Trim};
use super::path::{Link, Path};
use crate::geometry::{Frame, Vec2, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Visit};
use crate::ifc::units::DEGREE;

/// Trims whose angles are nearer than this, or a whole turn apart, give the whole conic.
const SAME_ANGLE: f64 = 1e-9;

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
        trims: Option<[Trim; 2]>,
        forward: bool,
    ) -> Parsed<Path> {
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
        let sign = if forward { 1.0 } else { -1.0 };
        let turn = ((end - start) * sign).rem_euclid(TAU);
        // A whole turn in rounded radians may be a little more than one.
        let overshoots = (end - start) * sign > PI && turn < 1e-4;
        let sweep = sign
            * if turn < SAME_ANGLE || overshoots {
                TAU
            } else {
                turn
            };
        if !sweep.is_finite() {
            return Err(curve.flaw("is trimmed at an angle that is out of range"));
        }
        self.conic_path(curve, &conic, start, sweep)
    }

    /// A whole ellipse about the origin.
    pub(super) fn ellipse(&self, owner: Entity, radii: Vec2) -> Parsed<Path> {
        self.conic_path(
            owner,
            &Conic {
                frame: Frame::default(),
                radii,
            },
            0.0,
            TAU,
        )
    }

    fn conic_path(&self, owner: Entity, conic: &Conic, start: f64, sweep: f64) -> Parsed<Path> {
        let at = |step: f64, steps: usize| conic.point_at(start + sweep * step / steps as f64);
        if conic.radii.x != conic.radii.y {
            let count = self.facets(owner, conic.radii.max(), sweep)?;
            return Ok(Path::through(
                (0..=count).map(|step| at(step as f64, count)),
                Link::Facet,
            ));
        }
        // Three points fix an arc badly when its ends are close.
        let count = if sweep.abs() > 1.5 * PI { 2 } else { 1 };
        let mut path = Path::through([at(0.0, count)], Link::Line);
        for step in 0..count {
            path.push(
                Link::Arc(at(step as f64 + 0.5, count)),
                at(step as f64 + 1.0, count),
            );
        }
        Ok(path)
    }

    fn trim_angles(&mut self, conic: &Conic, trims: [Trim; 2]) -> [f64; 2] {
        let by_point = |trim: Trim| trim.point.map(|point| conic.angle_of(point));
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
            both.map(|(point, parameter)| (conic.point_at(parameter * unit) - point).norm())
                .reduce(f64::max)
        };
        match misfit(unit).zip(misfit(other_angle_unit(unit))) {
            Some((this, other)) if this > SMALL_GAP && other < this / 100.0 => {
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
        let (declared, visit) = (self.context.units.angle, self.visit);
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
        if self.context.units.angle == 1.0 && value.abs() > TAU + 0.01 {
            self.warn(
                owner.flaw("has its angle in degrees, although the file does not declare them"),
            );
            return value * DEGREE;
        }
        value * self.context.units.angle
    }
}

/// Degrees for radians, and radians for anything else.
pub(super) fn other_angle_unit(unit: f64) -> f64 {
    if unit == 1.0 { DEGREE } else { 1.0 }
}

/// The parameters of an `IfcTrimmedCurve`, if it has both.
pub(super) fn trim_parameters(curve: Entity) -> Option<[f64; 2]> {
    let parameter = |index| {
        curve
            .get(index)
            .list()
            .ok()?
            .find(|trim| !trim.is_reference())?
            .real()
            .ok()
    };
    Some([parameter(1)?, parameter(2)?])
}

/// In radians each end lies within a turn of zero, either way, or the arc spans at most a turn and ends within two.
/// Whole numbers that span more are degrees too.
fn look_like_degrees([start, end]: [f64; 2]) -> bool {
    let (farthest, spans_more) = (start.abs().max(end.abs()), (end - start).abs() > TAU + 0.01);
    let are_whole = start.fract() == 0.0 && end.fract() == 0.0;
    farthest > 2.0 * TAU + 0.01 || spans_more && (farthest > TAU + 0.01 || are_whole)
}

/// Whether most of a file's arcs cannot be in radians. Small angles alone do not tell.
fn trims_in_degrees(visit: &Visit) -> bool {
    let vote = |curve: Entity| {
        curve
            .get(0)
            .entity_of(&[Kind::Circle, Kind::Ellipse])
            .ok()?;
        Some(if look_like_degrees(trim_parameters(curve)?) {
            1
        } else {
            -1
        })
    };
    let votes: Vec<i32> = visit.all(Kind::TrimmedCurve).filter_map(vote).collect();
    !votes.is_empty() && votes.iter().sum::<i32>() >= 0
}
