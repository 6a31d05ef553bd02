//! Areas that are extruded or revolved.

use std::f64::consts::{PI, TAU};

use nalgebra::{Rotation3, Unit};

use super::boolean::add_steps;
use super::item::SHAPE_WORK;
use super::loft::Station;
use super::path::Link;
use super::profile::{Areas, as_rectangle, band};
use super::{Lowering, Path, direction};
use crate::geometry::{Corner, Frame, Profile, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::Shape;

/// Two triangles stray from the twisted quadrilateral that they stand for by a quarter of its twist.
const TWIST_PER_SAG: f64 = 4.0;

/// The most slices that a twisted taper is cut into.
const MOST_SLICES: f64 = 256.0;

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
        let (areas, position) = (
            self.swept_areas(solid, solid.get(0))?,
            self.frame(solid.get(1))?,
        );
        let (along, depth) = (direction(solid.get(2))?, self.size(solid.get(3))?);
        if depth == 0.0 {
            return self.no_volume(solid, "its depth is zero");
        }
        if along.z.abs() <= 1e-9 {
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
        let (areas, position) = (
            self.swept_areas(solid, solid.get(0))?,
            self.frame(solid.get(1))?,
        );
        let revolution = self.revolution(solid, solid.get(2), solid.get(3))?;
        if revolution.angle == 0.0 {
            return self.no_volume(solid, "its angle is zero");
        }
        let ends = self.end_areas(solid, &areas)?;
        for (index, area) in areas.iter().enumerate() {
            shapes.push(
                self.revolved(solid, area, ends.get(index), revolution)?
                    .placed(&position),
            );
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
            let position = self.frame(segment.get(3))?;
            if segment.kind == Kind::AttDrivenExtrudedSegment {
                let (areas, depth) = (
                    self.swept_areas(segment, segment.get(4))?,
                    self.size(segment.get(2))?,
                );
                shapes.extend(
                    areas
                        .into_iter()
                        .map(|area| Shape::extrusion(area, position, depth)),
                );
                continue;
            }
            let revolution = self.revolution(segment, segment.get(1), segment.get(2))?;
            let start = self.angle(
                segment,
                segment.get(4).optional(Value::real)?.unwrap_or(0.0),
            );
            let position = position.compose(&revolution.turn(start));
            for area in self.swept_areas(segment, segment.get(5))? {
                shapes.push(
                    self.revolved(segment, &area, None, revolution)?
                        .placed(&position),
                );
            }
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
        let ((point, axis), angle) = (self.axis_line(axis)?, self.angle(solid, angle.real()?));
        if axis.xy().norm() < 1e-6 {
            return Err(solid.flaw("has an axis that is square to its profile"));
        }
        let angle = if angle.abs() > TAU - 1e-4 { TAU } else { angle };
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
            Station {
                frame: Frame::at(sweep * share),
                share,
                curved: slices > 1.0,
            }
        };
        outline.loft(
            solid,
            &(0..=slices as usize).map(station).collect::<Vec<_>>(),
            false,
        )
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
            Station {
                frame: by.turn(by.angle * share),
                share,
                curved: true,
            }
        };
        outline.loft(
            solid,
            &(0..count + usize::from(!closed))
                .map(station)
                .collect::<Vec<_>>(),
            closed,
        )
    }

    /// A rectangle that is square to the axis sweeps the extrusion of part of a ring, whose arcs can stay exact.
    fn revolved_rectangle(&self, area: &Profile, by: Revolution) -> Option<Shape> {
        let tolerance = self.tolerance.length;
        if by.axis.z.abs() > 1e-9 || by.point.z.abs() > tolerance {
            return None;
        }
        let spoke = by.axis.cross(&Vec3::z());
        let spoke = spoke
            * spoke
                .dot(&(area.outline().first()?.point.push(0.0) - by.point))
                .signum();
        let frame = Frame::new(by.point, spoke, by.axis);
        let radius_and_height =
            |corner: &Corner| frame.local_point(corner.point.push(0.0)).xz().into();
        let [[inner, bottom], [outer, top]] = as_rectangle(area, radius_and_height, tolerance)?;
        if inner <= tolerance {
            return None;
        }
        let at = |angle: f64| Vec3::new(angle.cos(), angle.sin(), 0.0) * outer;
        let (mut rim, pieces) = (Path::through([at(0.0)], Link::Line), (by.angle / PI).ceil());
        for piece in (1..=pieces as usize).map(|piece| piece as f64) {
            rim.push(
                Link::Arc(at(by.angle * (piece - 0.5) / pieces)),
                at(by.angle * piece / pieces),
            );
        }
        let plan = band(&rim, [0.0, outer - inner], tolerance)?;
        Some(Shape::extrusion(
            plan,
            frame.compose(&Frame::at([0.0, 0.0, bottom])),
            top - bottom,
        ))
    }
}
