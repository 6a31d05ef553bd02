//! The rules of `IfcWall`, `IfcWallStandardCase` and `IfcWallElementedCase`.

use super::thickness::varying_thickness;
use super::{Checker, Rule, Severity};
use crate::geometry::{Frame, Vec3};
use crate::ifc::element::Representations;
use crate::ifc::step::{Entity, Kind, Value};
use crate::layout::Layout;
use crate::solid::{Base, Shape};
use crate::wall::{Note, Wall};

/// The angle in radians within which an axis runs along x, and an extrusion upright. Files round their coordinates.
const ALONG: f64 = 1e-3;

/// How many placements may lie between a part's and its wall's.
const DEEPEST: usize = 64;

impl<'a> Checker<'a> {
    pub fn specification(&mut self) {
        let (wall, relations) = (self.entity, &self.source.relations);
        if wall.get(8).is("USERDEFINED") && wall.get(4).given().is_none() {
            self.error(
                Rule::CorrectPredefinedType,
                wall.id,
                "its PredefinedType is USERDEFINED, with no ObjectType",
            );
        }
        for other in self
            .entities(relations.type_object.from(wall.id))
            .filter(|it| it.kind != Kind::WallType)
        {
            self.error(
                Rule::CorrectTypeAssigned,
                other.id,
                format!("its type, {other}, is no IfcWallType"),
            );
        }
        let materials = self.entities(relations.material.from(wall.id));
        let usages: Vec<_> = materials
            .filter(|it| it.kind == Kind::MaterialLayerSetUsage)
            .collect();
        match wall.kind {
            Kind::WallElementedCase => self.elemented_case(),
            Kind::WallStandardCase => {
                if usages.len() != 1 {
                    let message =
                        format!("it has {} layer set usages, and needs one", usages.len());
                    self.error(Rule::HasMaterialLayerSetUsage, wall.id, message);
                }
                self.standard_geometry(&usages, Severity::Error);
            }
            _ if !usages.is_empty() => self.standard_geometry(&usages, Severity::Warning),
            _ => {}
        }
    }

    fn standard_geometry(&mut self, usages: &[Entity], severity: Severity) {
        let id = self.entity.id;
        for usage in usages.iter().filter(|usage| !usage.get(1).is("AXIS2")) {
            self.report(
                severity,
                Rule::LayersAlongAxis2,
                usage.id,
                format!("{usage} does not stack along AXIS2"),
            );
        }
        if let Some(part) = self.entities(self.source.relations.parts.from(id)).next() {
            self.report(
                severity,
                Rule::HasNoParts,
                part.id,
                format!("it has layers and also parts, such as {part}"),
            );
        }
        // What cannot be read is reported when the wall is built.
        let Ok(shapes) = Representations::of(self.entity, false) else {
            return;
        };
        match shapes.axis {
            Some(items) => self.standard_axis(items.owner(), severity),
            None => self.report(severity, Rule::HasAxis, id, "it has no Axis representation"),
        }
        match shapes.body {
            Some(items) => self.standard_body(items, severity),
            None => self.report(severity, Rule::HasBody, id, "it has no Body representation"),
        }
    }

    fn standard_axis(&mut self, representation: Entity, severity: Severity) {
        let Some(axis) = self.wall.axis else {
            if !self
                .wall
                .notes
                .iter()
                .any(|note| matches!(note, Note::Failure(_)))
            {
                self.report(
                    severity,
                    Rule::AxisAlongX,
                    representation.id,
                    "its axis is not one line or one arc",
                );
            }
            return;
        };
        let Ok(layout) = Layout::new(
            &Wall::empty("").with_axis(axis),
            &self.source.context.tolerance,
        ) else {
            return;
        };
        let heading = layout.own.axis(0);
        // The reader runs every full circle anticlockwise.
        let angle = heading.y.atan2(if layout.alignment.is_closed() {
            heading.x.abs()
        } else {
            heading.x
        });
        if angle.abs() > ALONG {
            let message = format!("its axis starts {:.1}° from +x", angle.to_degrees());
            self.report(severity, Rule::AxisAlongX, representation.id, message);
        }
    }

    fn standard_body(&mut self, items: Value<'a>, severity: Severity) {
        let representation = items.owner();
        let stated = representation.get(2).text().unwrap_or_default();
        if !["SweptSolid", "Clipping"]
            .iter()
            .any(|kind| stated.eq_ignore_ascii_case(kind))
        {
            let message =
                format!("its body is of the type {stated:?}, and not SweptSolid or Clipping");
            return self.report(
                severity,
                Rule::BodyIsSweptOrClipped,
                representation.id,
                message,
            );
        }
        let items = items
            .list()
            .into_iter()
            .flatten()
            .filter_map(|item| item.entity().ok());
        let mut bases = items.filter_map(|item| clipping_chain(item).last());
        if let Some(base) = bases.find(|base| base.kind != Kind::ExtrudedAreaSolid) {
            let message = format!("its body holds {base}, which is no extrusion or clipping");
            return self.report(severity, Rule::BodyIsSweptOrClipped, base.id, message);
        }
        let leans = |shape: &Shape| {
            lean(shape, &shape.frame).or(lean(shape, &self.wall.placement.compose(&shape.frame)))
        };
        if let Some(message) = self.wall.body.iter().find_map(leans) {
            self.report(severity, Rule::ExtrudedUpright, representation.id, message);
        } else if let Some([least, most]) =
            varying_thickness(self.wall, &self.source.context.tolerance)
        {
            let message = format!("its plan is from {least:.4} to {most:.4} m thick");
            self.report(
                severity,
                Rule::ConstantThickness,
                representation.id,
                message,
            );
        }
    }

    fn elemented_case(&mut self) {
        let wall = self.entity;
        let parts: Vec<_> = self
            .entities(self.source.relations.parts.from(wall.id))
            .collect();
        if parts.is_empty() {
            self.error(Rule::HasDecomposition, wall.id, "it has no parts");
        }
        if let Some(items) = Representations::of(wall, false)
            .ok()
            .and_then(|shapes| shapes.body)
        {
            self.error(
                Rule::HasNoBody,
                items.owner().id,
                "it has a Body of its own",
            );
        }
        let home = wall.get(5).id().ok();
        for (part, placement) in parts
            .into_iter()
            .filter_map(|part| Some((part, part.get(5).entity().ok()?)))
        {
            let parent =
                |child: &Entity<'a>| child.of(&[Kind::LocalPlacement]).ok()?.get(0).entity().ok();
            if !std::iter::successors(Some(placement), parent)
                .take(DEEPEST)
                .any(|above| Some(above.id) == home)
            {
                self.error(
                    Rule::PartsPlacedOnWall,
                    part.id,
                    format!("its part {part} is not placed relative to it"),
                );
            }
        }
    }

    fn error(&mut self, rule: Rule, subject: u64, message: impl Into<String>) {
        self.report(Severity::Error, rule, subject, message);
    }

    /// Those of these entities that are in the file.
    pub fn entities<I: Iterator<Item = u64>>(
        &self,
        ids: I,
    ) -> impl Iterator<Item = Entity<'a>> + use<'a, I> {
        let visit = self.visit;
        ids.filter_map(move |id| visit.entity(id).ok())
    }
}

/// How an extrusion strays from a plan that rises upright.
fn lean(shape: &Shape, frame: &Frame) -> Option<String> {
    let Base::Extrusion { direction, .. } = shape.base else {
        return None;
    };
    let tilt = |vector: Vec3| Some(vector.xy().norm().atan2(vector.z)).filter(|&it| it > ALONG);
    let swept = tilt(frame.vector(direction)).map(|angle| ("body is extruded", angle, "upright"));

    // A profile is level whichever side is up.
    let normal = frame.normal(Vec3::z()).abs();
    let found = swept.or(tilt(normal).map(|angle| ("profile lies", angle, "level")));
    found
        .map(|(what, angle, wanted)| format!("its {what} {:.1}° from {wanted}", angle.to_degrees()))
}

/// An item, what that is clipped from, and so on. A chain that runs in a circle is cut short.
pub(super) fn clipping_chain(item: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    let mut seen = std::collections::HashSet::new();
    std::iter::successors(Some(item), move |link| {
        (link.kind == Kind::BooleanClippingResult && seen.insert(link.id))
            .then(|| link.get(1).entity().ok())?
    })
}
