//! Areas and discs that are swept along a curve.

use super::loft::{LoftEnds, LoftStation};
use super::path::{PathLink, SpacePath};
use super::profile::{as_rectangle, band};
use super::{Lowering, direction};
use crate::geometry::{Corner, Frame, Profile, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::Shape;

/// Sections whose axes differ by less than this are parallel, so the sweep is an extrusion.
const SAME_AXES: f64 = 1e-9;

/// A directrix starts level if the sine of its slope is no more than this.
const LEVEL: f64 = 1e-6;

/// Unit directions whose sum is shorter than this turn back, and their mitre has no end.
const TURNS_BACK: f64 = 1e-3;

/// A tangent whose cross product with the reference is shorter than this runs along it.
const ALONG_REFERENCE: f64 = 1e-9;

/// What the profile's x axis follows. Its z axis is the tangent.
#[derive(Clone, Copy)]
enum Reference {
    Fixed(Vec3),
    /// The normal of a surface that is ruled along this direction.
    Across(Vec3),
    /// The normal of the cylinder about this line.
    Radial {
        point: Vec3,
        axis: Vec3,
    },
    /// Anything, with as little twist as can be.
    Free,
}

impl Reference {
    /// Where the profile's x axis should point at `place`. `previous` is the x axis so far.
    fn wanted_x(self, place: Vec3, tangent: Vec3, previous: Vec3) -> Vec3 {
        match self {
            Self::Fixed(direction) => direction,
            Self::Across(ruling) => tangent.cross(&ruling),
            Self::Radial { point, axis } => axis.cross(&(place - point).cross(&axis)),
            Self::Free => previous,
        }
    }
}

impl Lowering<'_> {
    pub(super) fn add_directrix_swept(
        &mut self,
        solid: Entity,
        shapes: &mut Vec<Shape>,
    ) -> Parsed<()> {
        let areas = self.swept_areas(solid, solid.get(0))?;
        let position = self.frame(solid.get(1))?;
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
        let radius = self.size(solid.get(1))?;
        let inner = self.size_or_zero(solid.get(2))?;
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

    fn reference_surface(&mut self, value: Value, directrix: &SpacePath) -> Parsed<Reference> {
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
                Reference::Radial {
                    point: frame.origin,
                    axis: frame.axis(2),
                }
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
        directrix: &SpacePath,
    ) -> Parsed<f64> {
        let flatten = |point: Vec3| point - ruling * ruling.dot(&point);
        let curve = self
            .swept_curve(surface)?
            .mapped(|point| flatten(frame.point(point)));
        let path = self.faceted(surface, directrix)?.mapped(flatten);

        // The longest side of the directrix is compared with the nearest side of the curve.
        let sides = path.links().map(|(from, to)| [from.point, to.point]);
        let longest = sides.max_by(|[a, b], [c, d]| (b - a).norm().total_cmp(&(d - c).norm()));
        let Some([from, to]) = longest else {
            return Ok(1.0);
        };
        let position = curve.locate((from + to) / 2.0).position;
        let beside = curve.links().nth(position.min(curve.span() - 1.0) as usize);

        let runs_against = beside.is_some_and(|(a, b)| (b.point - a.point).dot(&(to - from)) < 0.0);
        Ok(if runs_against { -1.0 } else { 1.0 })
    }

    fn swept(
        &self,
        solid: Entity,
        area: Profile,
        path: &SpacePath,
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
        let closed = path.is_closed(self.tolerance.length);
        let path = self.faceted(solid, path)?;
        let stations = stations(&path, tangents, closed, reference).ok_or_else(|| {
            solid.flaw("has a directrix that turns back on itself or runs along its reference")
        })?;

        match &stations[..] {
            [start, end] if (start.frame.axes - end.frame.axes).amax() < SAME_AXES => {
                let depth = (end.frame.origin - start.frame.origin).norm();
                Ok(Shape::extrusion(area, start.frame, depth))
            }
            _ => {
                let ends = if closed {
                    LoftEnds::Joined
                } else {
                    LoftEnds::Capped
                };
                self.outline(solid, &area, None)?
                    .loft(solid, &stations, ends)
            }
        }
    }

    /// An upright rectangle on a level path sweeps the extrusion of a band, whose arcs can stay exact.
    fn swept_rectangle(&self, area: &Profile, path: &SpacePath, up: Vec3) -> Option<Shape> {
        let tolerance = self.tolerance.length;
        let [[bottom, near], [top, far]] = as_rectangle(area, Corner::point, tolerance)?;
        let start = path.ends()[0];
        let along = path.end_tangents()?[0];
        let leaves_level = |point: Vec3| (point - start).dot(&up).abs() > tolerance;
        if along.dot(&up).abs() > LEVEL || path.control_points().any(leaves_level) {
            return None;
        }

        let level = Frame::new(start, along, up);
        let in_plan = path.clone().mapped(|point| level.local_point(point));
        // The profile's y axis points to the right.
        let plan = band(&in_plan, [-near, -far], tolerance)?;
        let base = level.compose(&Frame::at([0.0, 0.0, bottom]));
        Some(Shape::extrusion(plan, base, top - bottom))
    }
}

/// One station at each node of a path without arcs, mitred between the stretches on either side.
///
/// ```text
///   ──────────────╱
///    before →    ╱ │    The section lies in the plane that halves the bend,
///   ───────────╱   │    and is stretched to fill it.
///              │ ↓ │
///              after
/// ```
fn stations(
    path: &SpacePath,
    end_tangents: [Vec3; 2],
    closed: bool,
    reference: Reference,
) -> Option<Vec<LoftStation>> {
    let stretches = path
        .links()
        .map(|(from, to)| (to.point - from.point).try_normalize(0.0));
    let stretches: Vec<_> = stretches.collect::<Option<_>>()?;
    let last = stretches.len();
    // A free reference starts from the axis that is most nearly square to the path.
    let mut x = Vec3::ith(stretches.first()?.iamin(), 1.0);

    // The last node of a closed path is its first again.
    let count = last + usize::from(!closed);
    let mut stations = Vec::new();
    for (index, node) in path.nodes.iter().enumerate().take(count) {
        let previous = (index + last - 1) % last;
        let [before, after] = match index {
            0 if !closed => [end_tangents[0]; 2],
            _ if index == last => [end_tangents[1]; 2],
            _ => [stretches[previous], stretches[index]],
        };
        let mitre = (before + after).try_normalize(TURNS_BACK)?;

        // Between two facets the true curve has no corner, and runs square to the mitre.
        let curved = node.link == PathLink::Facet;
        let on_curve = curved && path.nodes[previous].link == PathLink::Facet;
        let tangent = if on_curve { mitre } else { before };
        let wanted = reference.wanted_x(node.point, tangent, x);
        let y = tangent.cross(&wanted).try_normalize(ALONG_REFERENCE)?;

        // The section is carried along the stretch before it, onto the plane of the mitre.
        let [mitred_x, mitred_y] = [y.cross(&tangent), y]
            .map(|axis| axis - tangent * (axis.dot(&mitre) / tangent.dot(&mitre)));
        x = mitred_x;
        stations.push(LoftStation {
            frame: Frame::from_axes(node.point, [mitred_x, mitred_y, mitre]),
            share: 0.0,
            curved,
        });
    }
    Some(stations)
}
