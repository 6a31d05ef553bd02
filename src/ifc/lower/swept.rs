//! Areas that are extruded or revolved.

use std::f64::consts::{PI, TAU};

use nalgebra::{Rotation3, Unit};

use super::boolean::add_steps;
use super::conic::TURN_ROUNDING;
use super::item::SHAPE_WORK;
use super::loft::{LoftEnds, LoftStation};
use super::path::PathLink;
use super::profile::{Areas, as_rectangle, band};
use super::{Lowering, SpacePath, direction};
use crate::geometry::{Corner, Frame, Profile, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::Shape;

/// Two triangles stray from the twisted quadrilateral that they stand for by a quarter of its twist.
const TWIST_PER_SAG: f64 = 4.0;

/// The most slices that a twisted taper is cut into.
const MOST_SLICES: f64 = 256.0;

/// A unit vector lies in the plane of a profile if its z is no more than this.
const IN_PLANE: f64 = 1e-9;

/// A unit vector is square to a profile if it is shorter than this in the profile's plane.
const SQUARE_TO_PLANE: f64 = 1e-6;

/// A turn about a line in the plane of a profile.
#[derive(Clone, Copy)]
pub(super) struct Revolution {
    pub point: Vec3,
    pub axis: Vec3,
    pub angle: f64,
}

impl Revolution {
    /// The motion that turns by `angle` about the line.
    fn turn(&self, angle: f64) -> Frame {
        let axes = Rotation3::from_axis_angle(&Unit::new_unchecked(self.axis), angle).into_inner();
        Frame {
            origin: self.point - axes * self.point,
            axes,
        }
    }
}

impl Lowering<'_> {
    pub(super) fn add_extruded(&mut self, solid: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let areas = self.swept_areas(solid, solid.get(0))?;
        let position = self.frame(solid.get(1))?;
        let along = direction(solid.get(2))?;
        let depth = self.size(solid.get(3))?;
        if depth == 0.0 {
            return self.no_volume(solid, "its depth is zero");
        }
        if along.z.abs() <= IN_PLANE {
            return self.no_volume(solid, "its direction is parallel to its profile");
        }

        let mut ends = self.end_areas(solid, &areas)?.into_iter();
        for area in areas {
            shapes.push(match ends.next() {
                Some(end) => self
                    .tapered(solid, [&area, &end], along * depth)?
                    .placed(&position),
                None => Shape::slanted_extrusion(area, position, along, depth),
            });
        }
        Ok(())
    }

    pub(super) fn add_revolved(&mut self, solid: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let areas = self.swept_areas(solid, solid.get(0))?;
        let position = self.frame(solid.get(1))?;
        let revolution = self.revolution(solid, solid.get(2), solid.get(3))?;
        if revolution.angle == 0.0 {
            return self.no_volume(solid, "its angle is zero");
        }

        let ends = self.end_areas(solid, &areas)?;
        for (index, area) in areas.iter().enumerate() {
            let shape = self.revolved(solid, area, ends.get(index), revolution)?;
            shapes.push(shape.placed(&position));
        }
        Ok(())
    }

    /// The extruded or revolved segments of an R2.0 solid, and its clips.
    pub(super) fn add_segments(&mut self, solid: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let first = shapes.len();
        for segment in solid.get(0).list()? {
            let segment = segment.entity_of(&[
                Kind::AttDrivenExtrudedSegment,
                Kind::AttDrivenRevolvedSegment,
            ])?;
            self.add_segment(segment, shapes)?;
        }

        if matches!(
            solid.kind,
            Kind::AttDrivenClippedExtrudedSolid | Kind::AttDrivenClippedRevolvedSolid
        ) {
            let clips = solid
                .attributes()?
                .skip(1)
                .filter(|value| value.is_list())
                .last();
            let steps = self.cuts(solid, clips.unwrap_or(solid.get(1)))?;
            add_steps(solid, &mut shapes[first..], steps)?;
        }
        Ok(())
    }

    fn add_segment(&mut self, segment: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let position = self.frame(segment.get(3))?;
        if segment.kind == Kind::AttDrivenExtrudedSegment {
            let areas = self.swept_areas(segment, segment.get(4))?;
            let depth = self.size(segment.get(2))?;
            let extrude = |area| Shape::extrusion(area, position, depth);
            shapes.extend(areas.into_iter().map(extrude));
            return Ok(());
        }

        let revolution = self.revolution(segment, segment.get(1), segment.get(2))?;
        let start = segment.get(4).optional(Value::real)?.unwrap_or(0.0);
        let start = self.angle(segment, start);
        let position = position.compose(&revolution.turn(start));

        for area in self.swept_areas(segment, segment.get(5))? {
            let shape = self.revolved(segment, &area, None, revolution)?;
            shapes.push(shape.placed(&position));
        }
        Ok(())
    }

    pub(super) fn swept_areas(&mut self, solid: Entity, profile: Value) -> Parsed<Areas> {
        let areas = self.areas(profile)?;
        if areas.is_empty() {
            self.no_volume(
                solid,
                format_args!("its profile #{} has no area", profile.id()?),
            )?;
        }
        solid.spend(areas.len() * SHAPE_WORK).map(|()| areas)
    }

    /// The areas at the far end of a tapered solid. There are none if it does not taper.
    fn end_areas(&mut self, solid: Entity, starts: &Areas) -> Parsed<Areas> {
        if !matches!(
            solid.kind,
            Kind::ExtrudedAreaSolidTapered | Kind::RevolvedAreaSolidTapered
        ) {
            return Ok(Areas::new());
        }
        match self.areas(solid.get(4))? {
            ends if ends == *starts => Ok(Areas::new()),
            ends if ends.len() == starts.len() => Ok(ends),
            _ => Err(solid.flaw("has end profiles that do not match")),
        }
    }

    fn revolution(&mut self, solid: Entity, axis: Value, angle: Value) -> Parsed<Revolution> {
        let (point, axis) = self.axis_line(axis)?;
        let angle = self.angle(solid, angle.real()?);
        if axis.xy().norm() < SQUARE_TO_PLANE {
            return Err(solid.flaw("has an axis that is square to its profile"));
        }

        let is_whole = angle.abs() > TAU - TURN_ROUNDING;
        let angle = if is_whole { TAU } else { angle };
        Ok(Revolution {
            point,
            axis: axis * angle.signum(),
            angle: angle.abs(),
        })
    }

    fn tapered(&self, solid: Entity, ends: [&Profile; 2], sweep: Vec3) -> Parsed<Shape> {
        let outline = self.outline(solid, ends[0], Some(ends[1]))?;
        let slices = (outline.twist(sweep) / (TWIST_PER_SAG * self.tolerance.chord))
            .ceil()
            .clamp(1.0, MOST_SLICES);

        let station = |step: usize| {
            let share = step as f64 / slices;
            LoftStation {
                frame: Frame::at(sweep * share),
                share,
                curved: slices > 1.0,
            }
        };
        let stations: Vec<_> = (0..=slices as usize).map(station).collect();
        outline.loft(solid, &stations, LoftEnds::Capped)
    }

    pub(super) fn revolved(
        &self,
        solid: Entity,
        area: &Profile,
        end: Option<&Profile>,
        by: Revolution,
    ) -> Parsed<Shape> {
        if let Some(ring) = self.revolved_rectangle(area, by).filter(|_| end.is_none()) {
            return Ok(ring);
        }

        let outline = self.outline(solid, area, end)?;
        let radius = outline
            .points()
            .map(|point| (point - by.point).cross(&by.axis).norm())
            .fold(0.0, f64::max);
        let count = self.facets(solid, radius, by.angle)?;
        let closed = by.angle == TAU && end.is_none();

        let station = |step: usize| {
            let share = step as f64 / count as f64;
            LoftStation {
                frame: by.turn(by.angle * share),
                share,
                curved: true,
            }
        };
        let stations: Vec<_> = (0..count + usize::from(!closed)).map(station).collect();
        let ends = if closed {
            LoftEnds::Joined
        } else {
            LoftEnds::Capped
        };
        outline.loft(solid, &stations, ends)
    }

    /// A rectangle that is square to the axis sweeps the extrusion of part of a ring, whose arcs can stay exact.
    fn revolved_rectangle(&self, area: &Profile, by: Revolution) -> Option<Shape> {
        let tolerance = self.tolerance.length;
        if by.axis.z.abs() > IN_PLANE || by.point.z.abs() > tolerance {
            return None;
        }

        // The frame has z along the axis, and x toward the profile.
        let across = by.axis.cross(&Vec3::z());
        let to_profile = area.outline().first()?.point.push(0.0) - by.point;
        let spoke = across * across.dot(&to_profile).signum();
        let frame = Frame::new(by.point, spoke, by.axis);

        let radius_and_height =
            |corner: &Corner| frame.local_point(corner.point.push(0.0)).xz().into();
        let [[inner, bottom], [outer, top]] = as_rectangle(area, radius_and_height, tolerance)?;
        if inner <= tolerance {
            return None;
        }

        let plan = band(&rim(outer, by.angle), [0.0, outer - inner], tolerance)?;
        let base = frame.compose(&Frame::at([0.0, 0.0, bottom]));
        Some(Shape::extrusion(plan, base, top - bottom))
    }
}

/// An arc about the origin that starts on the x axis, in pieces of at most half a turn.
fn rim(radius: f64, sweep: f64) -> SpacePath {
    let at = |angle: f64| Vec3::new(angle.cos(), angle.sin(), 0.0) * radius;
    let pieces = (sweep / PI).ceil();

    let mut rim = SpacePath::through([at(0.0)], PathLink::Line);
    for piece in (1..=pieces as usize).map(|piece| piece as f64) {
        let via = at(sweep * (piece - 0.5) / pieces);
        rim.push(PathLink::Arc(via), at(sweep * piece / pieces));
    }
    rim
}
