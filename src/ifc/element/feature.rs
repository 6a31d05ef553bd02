//! Openings, voiding features and projections.

use super::{MOST_ANCESTORS, WallReader, opening_id};
use crate::ifc::step::{Entity, Parsed};
use crate::solid::{Clip, Shape, Step};
use crate::wall::{Opening, Wall};

/// What the features of an element take away, in the wall's frame.
#[derive(Default)]
pub(super) struct Voids {
    pub openings: Vec<Opening>,
    pub clips: Vec<Clip>,
}

impl<'a> WallReader<'a> {
    /// A wall that is a part of another is cut by the openings of that one too.
    pub(super) fn add_features(&mut self, wall: &mut Wall, uncut: bool) {
        let mut voids = Voids {
            openings: std::mem::take(&mut wall.openings),
            clips: std::mem::take(&mut wall.clips),
        };
        for element in self.source.lineage(self.wall.id) {
            self.add_voids(element, uncut, &mut voids);
        }
        if self
            .source
            .lineage(self.wall.id)
            .nth(MOST_ANCESTORS)
            .is_some()
        {
            self.lowering.leave_out(
                "any opening of its outer wholes",
                "they nest too deep, or in a cycle",
            );
        }
        (wall.openings, wall.clips) = (voids.openings, voids.clips);
        wall.projections = self.projections(self.wall.id);
        self.note_broken_relationships(self.wall.id);
    }

    /// `uncut` says that the element's body is not the stored one, and so lacks the holes that are for reference.
    pub(super) fn add_voids(&mut self, element: u64, uncut: bool, voids: &mut Voids) {
        voids
            .openings
            .reserve_exact(self.source.relations.openings.from(element).count());
        for id in self.source.relations.openings.from(element) {
            if let Err(flaw) = self
                .visit
                .entity(id)
                .and_then(|opening| self.add_void(opening, uncut, voids))
            {
                self.lowering
                    .leave_out(format_args!("the opening #{id}"), flaw);
            }
        }
    }

    fn add_void(&mut self, opening: Entity<'a>, uncut: bool, voids: &mut Voids) -> Parsed<()> {
        if !opening.kind.is_void() {
            return Err(opening.unreadable_as("an opening"));
        }
        let shapes = self.representations(opening)?;
        let items = match (shapes.body, shapes.reference, shapes.bounding_box) {
            (Some(items), ..) => items,
            (None, Some(items), _) if uncut => items,
            (None, Some(_), _) => return Ok(()),
            (None, None, Some(items)) => {
                self.lowering
                    .warn(opening.flaw("has no body: its bounding box is cut out"));
                items
            }
            _ if self.source.relations.parts.first(opening.id).is_some() => {
                return Err(opening.flaw("has no body, and the parts of an opening are not read"));
            }
            _ if shapes.any => return Err(opening.flaw("has no body")),
            _ => {
                self.lowering
                    .warn(opening.flaw("has no geometry, and cuts nothing"));
                return Ok(());
            }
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
                    voids
                        .openings
                        .push(Opening::shape(shape.placed(&frame)).with_id(opening_id(opening)));
                }
            }
        }
        Ok(())
    }

    pub(super) fn projections(&mut self, element: u64) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for id in self.source.relations.projections.from(element) {
            match self
                .visit
                .entity(id)
                .and_then(|projection| self.placed_body(projection))
            {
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
        let (shapes, frame) = (
            self.representations(element)?,
            self.lowering.relative_frame(element, self.wall)?,
        );
        Ok(self
            .body(element, &shapes)?
            .into_iter()
            .map(|shape| shape.placed(&frame))
            .collect())
    }

    pub(super) fn note_broken_relationships(&mut self, element: u64) {
        for flaw in self.source.relations.flaws(element) {
            self.lowering.leave_out("a relationship", flaw);
        }
    }
}
