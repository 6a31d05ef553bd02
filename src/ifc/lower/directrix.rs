//! Areas and discs that are swept along a curve.

use super::loft::Station;
use super::path::{Link, Path};
use super::profile::{as_rectangle, band};
use super::{Lowering, direction};
use crate::geometry::{Corner, Frame, Profile, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::Shape;

/// What the profile's x axis follows. Its z axis is the tangent.
#[derive(Clone, Copy)]
enum Reference {
    Fixed(Vec3),
    /// The normal of a surface that is ruled along this direction.
    Across(Vec3),
    /// The normal of the cylinder about this line: a point and a direction.
    Radial(Vec3, Vec3),
    /// Anything, with as little twist as can be.
    Free,
}

impl Lowering<'_> {
    pub(super) fn add_directrix_swept(
        &mut self,
        solid: Entity,
        shapes: &mut Vec<Shape>,
    ) -> Parsed<()> {
        let (areas, position) = (
            self.swept_areas(solid, solid.get(0))?,
            self.frame(solid.get(1))?,
        );
        let path = self.directrix(solid, solid.get(2), [solid.get(3), solid.get(4)])?;
        let reference = match solid.kind {
            Kind::FixedReferenceSweptAreaSolid => Reference::Fixed(direction(solid.get(5))?),
            _ => self.reference_surface(solid.get(5), &path)?,
        };
        for area in areas {
            shapes.push(self.swept(solid, area, &path, reference)?.placed(&position));
        }
        Ok(())
    }

    pub(super) fn add_swept_disk(&mut self, solid: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let (radius, inner) = (self.size(solid.get(1))?, self.size_or_zero(solid.get(2))?);
        if radius <= inner {
            return self.no_volume(solid, "its radius is too small");
        }
        if self.size_or_zero(solid.get(5))? > 0.0 {
            self.warn(solid.flaw("has rounded bends, which are built mitred"));
        }
        let hole = (inner > 0.0).then(|| Profile::circle([0.0; 2], inner));
        let disk = hole
            .into_iter()
            .fold(Profile::circle([0.0; 2], radius), Profile::with_hole);
        let path = self.directrix(solid, solid.get(0), [solid.get(3), solid.get(4)])?;
        shapes.push(self.swept(solid, disk, &path, Reference::Free)?);
        Ok(())
    }

    fn reference_surface(&mut self, value: Value, directrix: &Path) -> Parsed<Reference> {
        let surface = self.basis_surface(value)?;
        Ok(match surface.kind {
            Kind::Plane => Reference::Fixed(self.frame(surface.get(0))?.axis(2)),
            Kind::SurfaceOfLinearExtrusion => {
                let frame = self.frame(surface.get(1))?;
                let ruling = frame.vector(direction(surface.get(2))?);
                Reference::Across(ruling * self.sense_on(surface, &frame, ruling, directrix)?)
            }
            Kind::CylindricalSurface => {
                let frame = self.frame(surface.get(0))?;
                Reference::Radial(frame.origin, frame.axis(2))
            }
            _ => return Err(surface.unreadable_as("the reference surface of a sweep")),
        })
    }

    /// The normal of an extruded surface is its curve's tangent across its direction. Gives -1 if the directrix runs
    /// against that curve, and else 1.
    fn sense_on(
        &mut self,
        surface: Entity,
        frame: &Frame,
        ruling: Vec3,
        directrix: &Path,
    ) -> Parsed<f64> {
        let flatten = |point: Vec3| point - ruling * ruling.dot(&point);
        let curve = self
            .swept_curve(surface)?
            .mapped(|point| flatten(frame.point(point)));
        let path = self.faceted(surface, directrix)?.mapped(flatten);
        let longest = path.links().map(|(from, to)| [from.point, to.point]);
        let longest = longest.max_by(|[a, b], [c, d]| (b - a).norm().total_cmp(&(d - c).norm()));
        let Some([from, to]) = longest else {
            return Ok(1.0);
        };
        let beside = curve
            .links()
            .nth(curve.locate((from + to) / 2.0).0.min(curve.span() - 1.0) as usize);
        Ok(
            if beside.is_some_and(|(a, b)| (b.point - a.point).dot(&(to - from)) < 0.0) {
                -1.0
            } else {
                1.0
            },
        )
    }

    fn swept(
        &self,
        solid: Entity,
        area: Profile,
        path: &Path,
        reference: Reference,
    ) -> Parsed<Shape> {
        if let Reference::Fixed(up) = reference
            && let Some(prism) = self.swept_rectangle(&area, path, up)
        {
            return Ok(prism);
        }
        let tangents = path
            .end_tangents()
            .ok_or_else(|| solid.flaw("has a directrix of no length"))?;
        let (closed, path) = (
            path.is_closed(self.tolerance.length),
            self.faceted(solid, path)?,
        );
        let stations = stations(&path, tangents, closed, reference).ok_or_else(|| {
            solid.flaw("has a directrix that turns back on itself or runs along its reference")
        })?;
        match &stations[..] {
            [start, end] if (start.frame.axes - end.frame.axes).amax() < 1e-9 => {
                Ok(Shape::extrusion(
                    area,
                    start.frame,
                    (end.frame.origin - start.frame.origin).norm(),
                ))
            }
            _ => self
                .outline(solid, &area, None)?
                .loft(solid, &stations, closed),
        }
    }

    /// An upright rectangle on a level path sweeps the extrusion of a band, whose arcs can stay exact.
    fn swept_rectangle(&self, area: &Profile, path: &Path, up: Vec3) -> Option<Shape> {
        let tolerance = self.tolerance.length;
        let [[bottom, near], [top, far]] = as_rectangle(area, Corner::point, tolerance)?;
        let (start, along) = (path.ends()[0], path.end_tangents()?[0]);
        if along.dot(&up).abs() > 1e-6
            || path
                .control_points()
                .any(|point| (point - start).dot(&up).abs() > tolerance)
        {
            return None;
        }
        let level = Frame::new(start, along, up);
        // The profile's y axis points to the right.
        let plan = band(
            &path.clone().mapped(|point| level.local_point(point)),
            [-near, -far],
            tolerance,
        )?;
        Some(Shape::extrusion(
            plan,
            level.compose(&Frame::at([0.0, 0.0, bottom])),
            top - bottom,
        ))
    }
}

/// One station at each node of a path without arcs, mitred between the stretches on either side.
fn stations(
    path: &Path,
    end_tangents: [Vec3; 2],
    closed: bool,
    reference: Reference,
) -> Option<Vec<Station>> {
    let stretches = path
        .links()
        .map(|(from, to)| (to.point - from.point).try_normalize(0.0));
    let stretches: Vec<_> = stretches.collect::<Option<_>>()?;
    let (mut x, last) = (Vec3::ith(stretches.first()?.iamin(), 1.0), stretches.len());
    let mut stations = Vec::new();
    for (index, node) in path
        .nodes
        .iter()
        .enumerate()
        .take(last + usize::from(!closed))
    {
        let (before, after) = match index {
            0 if !closed => (end_tangents[0], end_tangents[0]),
            _ if index == last => (end_tangents[1], end_tangents[1]),
            _ => (stretches[(index + last - 1) % last], stretches[index]),
        };
        let (curved, mitre) = (
            node.link == Link::Facet,
            (before + after).try_normalize(1e-3)?,
        );
        let on_curve = curved && path.nodes[(index + last - 1) % last].link == Link::Facet;
        let tangent = if on_curve { mitre } else { before };
        let wanted = match reference {
            Reference::Fixed(direction) => direction,
            Reference::Across(ruling) => tangent.cross(&ruling),
            Reference::Radial(point, axis) => axis.cross(&(node.point - point).cross(&axis)),
            Reference::Free => x,
        };
        let y = tangent.cross(&wanted).try_normalize(1e-9)?;
        // The section is carried along the stretch before it, onto the plane of the mitre.
        let [mitred_x, mitred_y] = [y.cross(&tangent), y]
            .map(|axis| axis - tangent * (axis.dot(&mitre) / tangent.dot(&mitre)));
        x = mitred_x;
        stations.push(Station {
            frame: Frame::from_axes(node.point, [mitred_x, mitred_y, mitre]),
            share: 0.0,
            curved,
        });
    }
    Some(stations)
}
