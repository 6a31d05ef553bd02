//! Curved surfaces, lowered to nets of points.

use std::f64::consts::{PI, TAU};

use nalgebra::{Rotation3, Unit};

use super::net::Net;
use super::path::Link;
use super::{Lowering, Path, direction};
use crate::geometry::{Frame, Vec2, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Value};

impl Lowering<'_> {
    /// A surface without the bounds that it may be wrapped in.
    pub(super) fn basis_surface<'v>(&mut self, value: Value<'v>) -> Parsed<Entity<'v>> {
        match value.entity()? {
            bounded
                if matches!(
                    bounded.kind,
                    Kind::CurveBoundedPlane | Kind::RectangularTrimmedSurface
                ) =>
            {
                self.nested(bounded, |this| this.basis_surface(bounded.get(0)))
            }
            surface => Ok(surface),
        }
    }

    /// A net over enough of the surface to hold all of `boundary`.
    pub(super) fn net(&mut self, surface: Entity, boundary: &[Vec3]) -> Parsed<Net> {
        match surface.kind {
            Kind::CylindricalSurface => {
                let (frame, circle) = (
                    self.frame(surface.get(0))?,
                    self.circle(surface, surface.get(1))?,
                );
                ruled(
                    surface,
                    &circle.mapped(|point| frame.point(point)),
                    frame.axis(2),
                    frame.axis(2),
                    boundary,
                )
            }
            Kind::SurfaceOfLinearExtrusion => {
                let frame = self.frame(surface.get(1))?;
                let curve = self
                    .swept_curve(surface)?
                    .mapped(|point| frame.point(point));
                ruled(
                    surface,
                    &curve,
                    frame.vector(direction(surface.get(2))?),
                    frame.axis(2),
                    boundary,
                )
            }
            Kind::SurfaceOfRevolution => {
                let (frame, (point, axis)) =
                    (self.frame(surface.get(1))?, self.axis_line(surface.get(2))?);
                let curve = self.swept_curve(surface)?;
                self.spun(surface, &curve, &frame, point, axis)
            }
            Kind::SphericalSurface => {
                let (frame, radius) = (self.frame(surface.get(0))?, self.size(surface.get(1))?);
                let count = self.facets(surface, radius, PI)?;
                let angles = (0..=count).map(|step| PI * step as f64 / count as f64);
                let meridian =
                    angles.map(|angle| Vec3::new(angle.sin(), 0.0, -angle.cos()) * radius);
                self.spun(
                    surface,
                    &Path::through(meridian, Link::Facet),
                    &frame,
                    Vec3::zeros(),
                    Vec3::z(),
                )
            }
            Kind::ToroidalSurface => {
                let (frame, major) = (self.frame(surface.get(0))?, self.size(surface.get(1))?);
                let tube = self
                    .circle(surface, surface.get(2))?
                    .mapped(|point| Vec3::new(major + point.x, 0.0, point.y));
                self.spun(surface, &tube, &frame, Vec3::zeros(), Vec3::z())
            }
            Kind::BSplineSurfaceWithKnots | Kind::RationalBSplineSurfaceWithKnots => {
                self.spline_net(surface)
            }
            _ => Err(surface.unreadable_as("the surface of a face")),
        }
    }

    fn circle(&self, owner: Entity, radius: Value) -> Parsed<Path> {
        self.faceted(
            owner,
            &self.ellipse(owner, Vec2::repeat(self.size(radius)?))?,
        )
    }

    /// The facets of the curve that a swept surface is made from.
    pub(super) fn swept_curve(&mut self, surface: Entity) -> Parsed<Path> {
        let profile = surface.get(0).entity()?;
        let path = match profile.kind {
            Kind::ArbitraryOpenProfileDef | Kind::ArbitraryClosedProfileDef => {
                self.open_path(profile.get(2).entity()?)?
            }
            _ => self
                .areas(surface.get(0))?
                .first()
                .map(|area| Path::around(area.outline()))
                .unwrap_or_default(),
        };
        self.faceted(surface, &path)
    }

    /// The net that a curve sweeps in a full turn about a line, all given in `frame`.
    fn spun(
        &self,
        surface: Entity,
        curve: &Path,
        frame: &Frame,
        point: Vec3,
        axis: Vec3,
    ) -> Parsed<Net> {
        let radius = curve
            .control_points()
            .map(|on| (on - point).cross(&axis).norm())
            .fold(0.0, f64::max);
        let count = self.facets(surface, radius, TAU)?;
        Net::new(surface, [count + 1, curve.nodes.len()], |[step, node]| {
            let turn = Rotation3::from_axis_angle(
                &Unit::new_unchecked(axis),
                TAU * step as f64 / count as f64,
            );
            frame.point(point + turn * (curve.nodes[node].point - point))
        })
    }
}

/// The net of straight lines along `ruling` through a curve, which lies in or near a plane with this normal.
fn ruled(
    surface: Entity,
    curve: &Path,
    ruling: Vec3,
    normal: Vec3,
    boundary: &[Vec3],
) -> Parsed<Net> {
    let normal = if normal.dot(&ruling).abs() > 1e-3 {
        normal / normal.dot(&ruling)
    } else {
        ruling
    };
    let widen = |[low, high]: [f64; 2], point: Vec3| {
        [low.min(normal.dot(&point)), high.max(normal.dot(&point))]
    };
    let face = boundary.iter().copied().fold([f64::MAX, f64::MIN], widen);
    let base = curve.control_points().fold([f64::MAX, f64::MIN], widen);
    let reach = [face[0] - base[1], face[1] - base[0]];
    Net::new(surface, [curve.nodes.len(), 2], |[node, end]| {
        curve.nodes[node].point + ruling * reach[end]
    })
}
