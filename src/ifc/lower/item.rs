//! Representation items, lowered to shapes.

use std::fmt::Display;

use super::Lowering;
use super::shell::join_items;
use crate::geometry::Frame;
use crate::ifc::attribute::ITEMS;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::{Base, Shape};

/// How many times finer a surface that bends both ways is cut: the errors of the two add up.
const BENDS_BOTH_WAYS: f64 = 2.0;

/// The work that a shape counts as, and each of its steps.
pub(super) const SHAPE_WORK: usize = 512;

/// Whether an item is a curve, a point or an annotation, and so no part of any solid.
pub(crate) fn is_drawing(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        Line | Polyline | IndexedPolyCurve | Circle | Ellipse | TrimmedCurve | OffsetCurve2D
    ) || matches!(
        kind,
        CompositeCurve | CompositeCurve2D | CartesianPoint | GeometricCurveSet | StyledItem
    ) || matches!(
        kind,
        TextLiteral | TextLiteralWithExtent | AnnotationFillArea
    ) || super::spline::is_spline(kind)
}

impl Lowering<'_> {
    /// The solids of a list of items. An item that cannot be read is left out with a note, unless it is all there is.
    pub fn solids<'v>(&mut self, items: impl Iterator<Item = Value<'v>>) -> Parsed<Vec<Shape>> {
        let mut shapes = Vec::with_capacity(1);
        let mut flaws = Vec::new();
        for item in items {
            let before = shapes.len();
            let outcome = item
                .entity()
                .and_then(|item| self.add_solids(item, &mut shapes));
            match outcome {
                Ok(()) => {}
                Err(flaw) if self.visit.is_exhausted() => return Err(flaw),
                Err(flaw) => {
                    shapes.truncate(before);
                    flaws.push(flaw);
                }
            }
        }

        if shapes.is_empty() && !flaws.is_empty() {
            return Err(flaws.swap_remove(0));
        }
        for flaw in flaws {
            self.leave_out("an item", flaw);
        }

        join_items(&mut shapes);
        Ok(shapes)
    }

    pub(super) fn add_solids(&mut self, item: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        use Kind::*;
        item.spend(SHAPE_WORK)?;
        self.nested(item, |this| match item.kind {
            ExtrudedAreaSolid | ExtrudedAreaSolidTapered => this.add_extruded(item, shapes),
            BooleanClippingResult | BooleanResult => this.add_boolean(item, shapes),
            MappedItem => this.add_mapped(item, shapes),
            CsgSolid => this.add_solids(item.get(0).entity()?, shapes),

            RevolvedAreaSolid | RevolvedAreaSolidTapered => {
                this.finer(BENDS_BOTH_WAYS, |this| this.add_revolved(item, shapes))
            }
            SurfaceCurveSweptAreaSolid | FixedReferenceSweptAreaSolid => this
                .finer(BENDS_BOTH_WAYS, |this| {
                    this.add_directrix_swept(item, shapes)
                }),
            SweptDiskSolid | SweptDiskSolidPolygonal => {
                this.finer(BENDS_BOTH_WAYS, |this| this.add_swept_disk(item, shapes))
            }

            AttDrivenExtrudedSolid
            | AttDrivenClippedExtrudedSolid
            | AttDrivenRevolvedSolid
            | AttDrivenClippedRevolvedSolid => this.add_segments(item, shapes),

            Block
            | BoundingBox
            | RectangularPyramid
            | RightCircularCone
            | RightCircularCylinder => this.add_primitive(item, shapes),
            Sphere => this.finer(BENDS_BOTH_WAYS, |this| this.add_primitive(item, shapes)),

            FacetedBrep | FacetedBrepWithVoids | AdvancedBrep | AdvancedBrepWithVoids => {
                this.add_brep(item, shapes)
            }
            ShellBasedSurfaceModel | FaceBasedSurfaceModel => {
                this.add_shells(item, item.get(0).list()?, shapes)
            }
            ClosedShell | OpenShell | ConnectedFaceSet => this.add_shell(item, shapes),
            TriangulatedFaceSet | TriangulatedIrregularNetwork | PolygonalFaceSet => {
                this.add_tessellated(item, shapes)
            }

            GeometricSet => this
                .solids(item.get(0).list()?)
                .map(|members| shapes.extend(members)),
            kind if is_drawing(kind) => Ok(()),
            _ => Err(item.unreadable_as("a solid")),
        })
    }

    fn add_mapped(&mut self, item: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let (frame, items) = self.mapping(item)?;

        // Facets are cut before they are scaled.
        let outer = self.tolerance;
        let scale = (0..3)
            .map(|index| frame.axis(index).norm())
            .fold(0.0, f64::max);
        self.tolerance = outer
            .with_chord(outer.chord / scale)
            .with_length(outer.length / scale);
        let mapped = items.list().and_then(|items| self.solids(items));
        self.tolerance = outer;

        for shape in mapped? {
            item.spend(weight(&shape) / 4)?;
            shapes.push(shape.placed(&frame));
        }
        Ok(())
    }

    /// The frame of an `IfcMappedItem`, and the list of items that it places.
    pub fn mapping<'v>(&mut self, item: Entity<'v>) -> Parsed<(Frame, Value<'v>)> {
        let map = item.get(0).entity_of(&[Kind::RepresentationMap])?;
        let representation = map
            .get(1)
            .entity_of(&[Kind::ShapeRepresentation, Kind::TopologyRepresentation])?;
        let target = self.operator(item.get(1))?;
        let origin = self.frame(map.get(0))?;
        Ok((target.compose(&origin), representation.get(ITEMS)))
    }

    /// An item without volume is broken, but as a cutter it is merely one that takes nothing away.
    pub(super) fn no_volume(&mut self, item: Entity, cause: impl Display) -> Parsed<()> {
        let flaw = item.flaw(format_args!("has no volume: {cause}"));
        if !self.cutting {
            return Err(flaw);
        }
        self.warn(format_args!("a cut takes nothing away, since {flaw}"));
        Ok(())
    }
}

/// The work of copying a shape.
pub(crate) fn weight(shape: &Shape) -> usize {
    let own = match &shape.base {
        Base::Extrusion { profile, .. } => profile.rings().map(size_of_val).sum(),
        Base::Faces(faces) => size_of_val(&faces.points[..]),
    };
    let steps: usize = shape.steps.iter().map(super::boolean::weight).sum();
    SHAPE_WORK + own + steps
}
