//! Openings, voiding features and projections.

use super::representation::Representations;
use super::{MOST_ANCESTORS, WallReader, opening_id};
use crate::ifc::step::{Entity, Parsed, Value};
use crate::solid::{Clip, Shape, Step};
use crate::wall::{Opening, Wall};

/// What the features of an element take away, in the wall's frame.
#[derive(Default)]
pub(super) struct FeatureCuts {
    pub openings: Vec<Opening>,
    pub clips: Vec<Clip>,
}

/// Whether a body has the holes of those openings whose geometry is only for reference.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ReferenceHoles {
    /// As a stored body has.
    Present,
    /// They are still to be cut, as from a box or from layers.
    Missing,
}

impl<'a> WallReader<'a> {
    /// A wall that is a part of another is cut by the openings of that one too.
    pub(super) fn add_features(&mut self, wall: &mut Wall, holes: ReferenceHoles) {
        let mut voids = FeatureCuts {
            openings: std::mem::take(&mut wall.openings),
            clips: std::mem::take(&mut wall.clips),
        };
        for element in self.source.lineage(self.wall.id) {
            self.add_voids(element, holes, &mut voids);
        }

        let mut lineage = self.source.lineage(self.wall.id);
        if lineage.nth(MOST_ANCESTORS).is_some() {
            self.lowering.leave_out(
                "any opening of its outer wholes",
                "they nest too deep, or in a cycle",
            );
        }

        wall.openings = voids.openings;
        wall.clips = voids.clips;
        wall.projections = self.projections(self.wall.id);
        self.note_broken_relationships(self.wall.id);
    }

    pub(super) fn add_voids(
        &mut self,
        element: u64,
        holes: ReferenceHoles,
        voids: &mut FeatureCuts,
    ) {
        let openings = &self.source.relations.openings;
        voids.openings.reserve_exact(openings.from(element).count());

        for id in openings.from(element) {
            let opening = self.visit.entity(id);
            if let Err(flaw) = opening.and_then(|opening| self.add_void(opening, holes, voids)) {
                self.lowering
                    .leave_out(format_args!("the opening #{id}"), flaw);
            }
        }
    }

    fn add_void(
        &mut self,
        opening: Entity<'a>,
        holes: ReferenceHoles,
        voids: &mut FeatureCuts,
    ) -> Parsed<()> {
        if !opening.kind.is_void() {
            return Err(opening.unreadable_as("an opening"));
        }
        let shapes = self.representations(opening)?;
        let Some(items) = self.cutting_items(opening, &shapes, holes)? else {
            return Ok(());
        };

        let frame = self.lowering.relative_frame(opening, self.wall)?;
        let mut steps = self.lowering.cuts(opening, items)?;
        for &items in &shapes.other_bodies {
            steps.extend(self.lowering.cuts(opening, items)?);
        }

        for step in steps {
            match step {
                Step::Clip(clip) => voids.clips.push(clip.placed(&frame)),
                Step::Subtract(shape) | Step::Intersect(shape) | Step::Unite(shape) => {
                    let cut = Opening::shape(shape.placed(&frame));
                    voids.openings.push(cut.with_id(opening_id(opening)));
                }
            }
        }
        Ok(())
    }

    /// The items that an opening cuts with, or `None` if it is to cut nothing.
    fn cutting_items(
        &mut self,
        opening: Entity,
        shapes: &Representations<'a>,
        holes: ReferenceHoles,
    ) -> Parsed<Option<Value<'a>>> {
        if shapes.body.is_some() {
            return Ok(shapes.body);
        }
        if let Some(items) = shapes.reference {
            return Ok((holes == ReferenceHoles::Missing).then_some(items));
        }
        if let Some(items) = shapes.bounding_box {
            self.lowering
                .warn(opening.flaw("has no body: its bounding box is cut out"));
            return Ok(Some(items));
        }

        if self.source.relations.parts.first(opening.id).is_some() {
            return Err(opening.flaw("has no body, and the parts of an opening are not read"));
        }
        if shapes.any {
            return Err(opening.flaw("has no body"));
        }
        self.lowering
            .warn(opening.flaw("has no geometry, and cuts nothing"));
        Ok(None)
    }

    pub(super) fn projections(&mut self, element: u64) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for id in self.source.relations.projections.from(element) {
            let projection = self.visit.entity(id);
            match projection.and_then(|projection| self.placed_body(projection)) {
                Ok(body) if body.is_empty() => self
                    .lowering
                    .warn(format_args!("the projection #{id} has no body")),
                Ok(body) => shapes.extend(body),
                Err(flaw) => self
                    .lowering
                    .leave_out(format_args!("the projection #{id}"), flaw),
            }
        }
        shapes
    }

    /// The body of another element, in the wall's frame.
    fn placed_body(&mut self, element: Entity<'a>) -> Parsed<Vec<Shape>> {
        let shapes = self.representations(element)?;
        let frame = self.lowering.relative_frame(element, self.wall)?;
        let body = self.body(element, &shapes)?;
        Ok(body.into_iter().map(|shape| shape.placed(&frame)).collect())
    }

    pub(super) fn note_broken_relationships(&mut self, element: u64) {
        for flaw in self.source.relations.flaws(element) {
            self.lowering.leave_out("a relationship", flaw);
        }
    }
}
