//! The rules of `IfcWall`, `IfcWallStandardCase` and `IfcWallElementedCase`.

use super::thickness::varying_thickness;
use super::{Checker, Rule, Severity};
use crate::geometry::{Frame, Vec3};
use crate::ifc::attribute::PLACEMENT;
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
        let wall = self.entity;
        let relations = &self.source.relations;
        self.types();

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

    fn types(&mut self) {
        let wall = self.entity;
        if wall.get(8).is("USERDEFINED") && wall.get(4).given().is_none() {
            let message = "its PredefinedType is USERDEFINED, with no ObjectType";
            self.error(Rule::CorrectPredefinedType, wall.id, message);
        }

        let types = self.entities(self.source.relations.type_object.from(wall.id));
        for other in types.filter(|it| it.kind != Kind::WallType) {
            let message = format!("its type, {other}, is no IfcWallType");
            self.error(Rule::CorrectTypeAssigned, other.id, message);
        }
    }

    fn standard_geometry(&mut self, usages: &[Entity], severity: Severity) {
        let id = self.entity.id;
        for usage in usages.iter().filter(|usage| !usage.get(1).is("AXIS2")) {
            let message = format!("{usage} does not stack along AXIS2");
            self.report(severity, Rule::LayersAlongAxis2, usage.id, message);
        }
        if let Some(part) = self.entities(self.source.relations.parts.from(id)).next() {
            let message = format!("it has layers and also parts, such as {part}");
            self.report(severity, Rule::HasNoParts, part.id, message);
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
            let is_failure = |note: &Note| matches!(note, Note::Failure(_));
            if !self.wall.notes.iter().any(is_failure) {
                let message = "its axis is not one line or one arc";
                self.report(severity, Rule::AxisAlongX, representation.id, message);
            }
            return;
        };

        let bare = Wall::empty("").with_axis(axis);
        let Ok(layout) = Layout::new(&bare, &self.source.context.tolerance) else {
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
        let is_stated = |kind: &str| stated.eq_ignore_ascii_case(kind);
        if !is_stated("SweptSolid") && !is_stated("Clipping") {
            let message =
                format!("its body is of the type {stated:?}, and not SweptSolid or Clipping");
            return self.report(
                severity,
                Rule::BodyIsSweptOrClipped,
                representation.id,
                message,
            );
        }

        let mut bases = items
            .entities()
            .filter_map(|item| clipping_chain(item).last());
        if let Some(base) = bases.find(|base| base.kind != Kind::ExtrudedAreaSolid) {
            let message = format!("its body holds {base}, which is no extrusion or clipping");
            return self.report(severity, Rule::BodyIsSweptOrClipped, base.id, message);
        }

        self.standard_extrusion(representation.id, severity);
    }

    fn standard_extrusion(&mut self, representation: u64, severity: Severity) {
        // It must be upright both in the wall's frame and in the model.
        let leans = |shape: &Shape| {
            lean(shape, &shape.frame).or(lean(shape, &self.wall.placement.compose(&shape.frame)))
        };
        if let Some(message) = self.wall.body.iter().find_map(leans) {
            return self.report(severity, Rule::ExtrudedUpright, representation, message);
        }

        if let Some([least, most]) = varying_thickness(self.wall, &self.source.context.tolerance) {
            let message = format!("its plan is from {least:.4} to {most:.4} m thick");
            self.report(severity, Rule::ConstantThickness, representation, message);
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

        let shapes = Representations::of(wall, false).ok();
        if let Some(items) = shapes.and_then(|shapes| shapes.body) {
            let body = items.owner();
            self.error(Rule::HasNoBody, body.id, "it has a Body of its own");
        }

        let home = wall.get(PLACEMENT).id().ok();
        for part in parts {
            if let Ok(placement) = part.get(PLACEMENT).entity()
                && !is_relative_to(placement, home)
            {
                let message = format!("its part {part} is not placed relative to it");
                self.error(Rule::PartsPlacedOnWall, part.id, message);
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

/// Whether a placement is `home`, or local placements lead from it to that.
fn is_relative_to<'a>(placement: Entity<'a>, home: Option<u64>) -> bool {
    let parent = |child: &Entity<'a>| child.of(&[Kind::LocalPlacement]).ok()?.get(0).entity().ok();
    let mut chain = std::iter::successors(Some(placement), parent).take(DEEPEST);
    chain.any(|above| Some(above.id) == home)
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
