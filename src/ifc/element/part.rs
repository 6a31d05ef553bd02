//! The parts of a wall that has no body of its own.

use std::collections::HashSet;

use super::feature::Voids;
use super::{WallReader, global_id};
use crate::ifc::lower::add_steps;
use crate::ifc::step::{Entity, Parsed, Value};
use crate::solid::{Shape, Step};
use crate::wall::{Part, Wall};

impl<'a> WallReader<'a> {
    /// Says whether any part has a body. A part that is itself a wall is read as one, and is not added here.
    pub(super) fn add_parts(&mut self, wall: &mut Wall) -> Parsed<bool> {
        let (mut seen, mut walls, mut unread) = (HashSet::from([self.wall.id]), 0, Vec::new());
        let mut pending: Vec<u64> = self.source.relations.parts.from(self.wall.id).collect();
        pending.reverse();
        while let Some(id) = pending.pop() {
            let outcome = self.visit.entity(id).and_then(|element| {
                if !seen.insert(id) {
                    let is_cycle = id == self.wall.id || self.source.lineage(id).nth(super::MOST_ANCESTORS).is_some();
                    return if is_cycle { Err(element.flaw("is a part of itself, in a cycle")) } else { Ok(()) };
                }
                if element.kind.is_wall() {
                    walls += 1;
                } else if let Some(part) = self.part(element)? {
                    wall.parts.push(part);
                } else {
                    let first = pending.len();
                    pending.extend(self.source.relations.parts.from(id));
                    pending[first..].reverse();
                }
                Ok(())
            });
            self.wall.spend(0)?;
            unread.extend(outcome.err().map(|flaw| (id, flaw)));
        }
        if wall.parts.is_empty() && !unread.is_empty() {
            return Err(unread.swap_remove(0).1);
        }
        for (id, flaw) in unread {
            self.lowering.leave_out(format_args!("the part #{id}"), flaw);
        }
        if walls > 0 {
            self.lowering.warn(format_args!("its parts that are walls ({walls}) are listed as walls of their own"));
        }
        Ok(walls > 0 || !wall.parts.is_empty())
    }

    /// `None` for an element without a body, such as an assembly.
    fn part(&mut self, element: Entity<'a>) -> Parsed<Option<Part>> {
        self.note_broken_relationships(element.id);
        if element.kind.is_void() {
            return Ok(None);
        }
        let (mut body, items) = self.placed_body(element)?;
        if body.is_empty() {
            return Ok(None);
        }
        body[0].steps.extend(self.projections(element.id).into_iter().map(Step::Unite));
        let (mut voids, wall) = (Voids::default(), self.wall.id);
        for whole in self.source.lineage(element.id).take_while(|&whole| whole != wall) {
            self.add_voids(whole, false, &mut voids);
        }
        add_steps(element, &mut body, voids.clips.into_iter().map(Step::Clip).collect())?;
        Ok(Some(Part {
            id: global_id(element),
            name: element.get(2).text(),
            step_id: Some(element.id),
            material: self.part_material(element, items),
            body,
            openings: voids.openings,
        }))
    }

    /// The body of another element in the wall's frame, and the list of items that it comes from.
    pub(super) fn placed_body(&mut self, element: Entity<'a>) -> Parsed<(Vec<Shape>, Option<Value<'a>>)> {
        let Some(items) = self.representations(element)?.body else { return Ok((Vec::new(), None)) };
        let frame = self.lowering.relative_frame(element, self.wall)?;
        let body = self.lowering.solids(items.list()?)?;
        Ok((body.into_iter().map(|shape| shape.placed(&frame)).collect(), Some(items)))
    }
}
