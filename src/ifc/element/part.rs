//! The parts of a wall that has no body of its own.

use std::collections::HashSet;

use super::feature::Voids;
use super::{WallReader, global_id};
use crate::ifc::lower::{add_steps, weight};
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Parsed, Visit};
use crate::solid::{Shape, Step};
use crate::wall::{Part, Wall};

impl<'a> WallReader<'a> {
    /// Says whether any part has a body. A part that is itself a wall is read as one, and is not added here.
    pub(super) fn add_parts(&mut self, wall: &mut Wall) -> Parsed<bool> {
        let (mut seen, mut walls, mut unread) = (HashSet::new(), 0, Vec::new());
        // A search in depth: the wall and the assemblies that lead to the part in hand, each with its parts to come.
        let parts_of = |id| (id, self.source.relations.parts.from(id));
        let mut path = vec![parts_of(self.wall.id)];
        while let Some((_, parts)) = path.last_mut() {
            let Some(id) = parts.next() else {
                path.pop();
                continue;
            };
            let outcome = self.visit.entity(id).and_then(|element| {
                element.spend(path.len())?;
                if path.iter().any(|&(whole, _)| whole == id) {
                    return Err(element.flaw("is a part of itself, in a cycle"));
                }
                if !seen.insert(id) || element.kind.is_void() {
                    return Ok(());
                }
                if element.kind.is_wall() {
                    walls += 1;
                } else if !self.add_part(
                    wall,
                    element,
                    path[1..].iter().map(|&(whole, _)| whole),
                )? {
                    path.push(parts_of(id));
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
            self.lowering
                .leave_out(format_args!("the part #{id}"), flaw);
        }
        if walls > 0 {
            self.lowering.warn(format_args!(
                "its parts that are walls ({walls}) are listed as walls of their own"
            ));
        }
        Ok(walls > 0 || !wall.parts.is_empty())
    }

    /// False for an element without a body, such as an assembly. A part in layers becomes one part for each.
    fn add_part(
        &mut self,
        wall: &mut Wall,
        element: Entity<'a>,
        assemblies: impl Iterator<Item = u64>,
    ) -> Parsed<bool> {
        self.note_broken_relationships(element.id);
        let shapes = self.representations(element)?;
        let mut body = self.body(element, &shapes)?;
        let (is_stored, is_whole) = (
            !body.is_empty(),
            self.source.relations.parts.first(element.id).is_some(),
        );
        if !is_stored && !is_whole {
            body = self.stand_in(element, &shapes)?;
        }
        if body.is_empty() {
            if !is_whole {
                self.lowering
                    .warn(format_args!("its part {element} has no body"));
            }
            return Ok(false);
        }
        let (frame, slices) = (
            self.lowering.relative_frame(element, self.wall)?,
            self.slices(element, &body, shapes.body),
        );
        body = body.into_iter().map(|shape| shape.placed(&frame)).collect();
        body[0]
            .steps
            .extend(self.projections(element.id).into_iter().map(Step::Unite));
        let mut voids = Voids::default();
        for owner in assemblies.chain([element.id]) {
            self.add_voids(owner, !is_stored && shapes.reference.is_none(), &mut voids);
        }
        let (id, name, step_id) = (global_id(element), element.get(2).text(), Some(element.id));
        let work =
            body.iter().map(weight).sum::<usize>() + voids.openings.len() * size_of::<Shape>();
        element.spend(work.saturating_mul(slices.len() - 1))?;
        let whole = Part {
            id,
            name,
            step_id,
            material: None,
            body,
            openings: voids.openings,
        };
        for (mut part, slice) in std::iter::repeat_n(whole, slices.len()).zip(slices) {
            let clips = slice
                .clips
                .into_iter()
                .map(|clip| clip.placed(&frame))
                .chain(voids.clips.iter().cloned());
            add_steps(element, &mut part.body, clips.map(Step::Clip).collect())?;
            wall.parts.push(Part {
                material: slice.material,
                ..part
            });
        }
        Ok(true)
    }
}

impl Source<'_> {
    /// A wall's own parts that have a shape, or parts in turn.
    pub fn parts_with_geometry<'v>(
        &self,
        visit: &'v Visit<'v>,
        wall: u64,
    ) -> impl Iterator<Item = Entity<'v>> {
        let parts = &self.relations.parts;
        let counts =
            |part: &Entity| part.get(6).given().is_some() || parts.first(part.id).is_some();
        parts
            .from(wall)
            .filter_map(|id| visit.entity(id).ok())
            .filter(move |it| !it.kind.is_void() && counts(it))
    }
}
