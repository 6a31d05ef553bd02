//! Curved surfaces, lowered to nets of points.

use std::f64::consts::{PI, TAU};

use nalgebra::{Rotation3, Unit};

use super::net::Net;
use super::path::PathLink;
use super::{Lowering, SpacePath, direction, extremes};
use crate::geometry::{Frame, Vec2, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Value};

/// A ruling lies in the plane of its curve if the sine of its angle to that is no more than this.
const IN_PLANE: f64 = 1e-3;

impl Lowering<'_> {
    /// A surface without the bounds that it may be wrapped in.
    pub(super) fn basis_surface<'v>(&mut self, value: Value<'v>) -> Parsed<Entity<'v>> {
        let surface = value.entity()?;
        match surface.kind {
            Kind::CurveBoundedPlane | Kind::RectangularTrimmedSurface => {
                self.nested(surface, |this| this.basis_surface(surface.get(0)))
            }
            _ => Ok(surface),
        }
    }

    /// A net over enough of the surface to hold all of `boundary`.
    pub(super) fn net(&mut self, surface: Entity, boundary: &[Vec3]) -> Parsed<Net> {
        match surface.kind {
            Kind::CylindricalSurface => self.cylinder_net(surface, boundary),
            Kind::SurfaceOfLinearExtrusion => self.extrusion_net(surface, boundary),
            Kind::SurfaceOfRevolution => self.revolution_net(surface),
            Kind::SphericalSurface => self.sphere_net(surface),
            Kind::ToroidalSurface => self.torus_net(surface),
            Kind::BSplineSurfaceWithKnots | Kind::RationalBSplineSurfaceWithKnots => {
                self.spline_net(surface)
            }
            _ => Err(surface.unreadable_as("the surface of a face")),
        }
    }

    fn cylinder_net(&mut self, surface: Entity, boundary: &[Vec3]) -> Parsed<Net> {
        let frame = self.frame(surface.get(0))?;
        let circle = self.circle(surface, surface.get(1))?;
        let circle = circle.mapped(|point| frame.point(point));
        ruled(surface, &circle, frame.axis(2), frame.axis(2), boundary)
    }

    fn extrusion_net(&mut self, surface: Entity, boundary: &[Vec3]) -> Parsed<Net> {
        let frame = self.frame(surface.get(1))?;
        let curve = self
            .swept_curve(surface)?
            .mapped(|point| frame.point(point));
        let ruling = frame.vector(direction(surface.get(2))?);
        ruled(surface, &curve, ruling, frame.axis(2), boundary)
    }

    fn revolution_net(&mut self, surface: Entity) -> Parsed<Net> {
        let frame = self.frame(surface.get(1))?;
        let (point, axis) = self.axis_line(surface.get(2))?;
        let curve = self.swept_curve(surface)?;
        self.spun(surface, &curve, &frame, point, axis)
    }

    fn sphere_net(&mut self, surface: Entity) -> Parsed<Net> {
        let frame = self.frame(surface.get(0))?;
        let radius = self.size(surface.get(1))?;

        let count = self.facets(surface, radius, PI)?;
        let angles = (0..=count).map(|step| PI * step as f64 / count as f64);
        let meridian = angles.map(|angle| Vec3::new(angle.sin(), 0.0, -angle.cos()) * radius);
        let meridian = SpacePath::through(meridian, PathLink::Facet);
        self.spun(surface, &meridian, &frame, Vec3::zeros(), Vec3::z())
    }

    fn torus_net(&mut self, surface: Entity) -> Parsed<Net> {
        let frame = self.frame(surface.get(0))?;
        let major = self.size(surface.get(1))?;
        let tube = self
            .circle(surface, surface.get(2))?
            .mapped(|point| Vec3::new(major + point.x, 0.0, point.y));
        self.spun(surface, &tube, &frame, Vec3::zeros(), Vec3::z())
    }

    fn circle(&self, owner: Entity, radius: Value) -> Parsed<SpacePath> {
        let radii = Vec2::repeat(self.size(radius)?);
        self.faceted(owner, &self.ellipse(owner, radii)?)
    }

    /// The facets of the curve that a swept surface is made from.
    pub(super) fn swept_curve(&mut self, surface: Entity) -> Parsed<SpacePath> {
        let profile = surface.get(0).entity()?;
        let path = match profile.kind {
            Kind::ArbitraryOpenProfileDef | Kind::ArbitraryClosedProfileDef => {
                self.open_path(profile.get(2).entity()?)?
            }
            _ => self
                .areas(surface.get(0))?
                .first()
                .map(|area| SpacePath::around(area.outline()))
                .unwrap_or_default(),
        };
        self.faceted(surface, &path)
    }

    /// The net that a curve sweeps in a full turn about a line, all given in `frame`.
    fn spun(
        &self,
        surface: Entity,
        curve: &SpacePath,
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
    curve: &SpacePath,
    ruling: Vec3,
    normal: Vec3,
    boundary: &[Vec3],
) -> Parsed<Net> {
    // A dot product with this counts how far along the ruling a point lies.
    let gauge = if normal.dot(&ruling).abs() > IN_PLANE {
        normal / normal.dot(&ruling)
    } else {
        ruling
    };

    let [face_low, face_high] = extremes(boundary.iter().map(|point| gauge.dot(point)));
    let [curve_low, curve_high] = extremes(curve.control_points().map(|point| gauge.dot(&point)));
    let reach = [face_low - curve_high, face_high - curve_low];
    Net::new(surface, [curve.nodes.len(), 2], |[node, end]| {
        curve.nodes[node].point + ruling * reach[end]
    })
}
