//! The parts of a wall that has no body of its own.

use std::collections::HashSet;

use super::feature::{FeatureCuts, ReferenceHoles};
use super::representation::Representations;
use super::slice::PartSlice;
use super::{WallReader, global_id};
use crate::geometry::Frame;
use crate::ifc::attribute::{NAME, SHAPE};
use crate::ifc::lower::{add_steps, weight};
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Flaw, Parsed, Visit};
use crate::solid::{Clip, Shape, Step};
use crate::wall::{Part, Wall};

/// What a search of a wall's parts has found, beside those that it has added to the wall.
#[derive(Default)]
struct PartSearch {
    seen: HashSet<u64>,
    /// How many of the parts are walls.
    walls: usize,
    unread: Vec<(u64, Flaw)>,
}

impl<'a> WallReader<'a> {
    /// Says whether any part has a body. A part that is itself a wall is read as one, and is not added here.
    pub(super) fn add_parts(&mut self, wall: &mut Wall) -> Parsed<bool> {
        let PartSearch {
            walls, mut unread, ..
        } = self.search_parts(wall)?;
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

    fn search_parts(&mut self, wall: &mut Wall) -> Parsed<PartSearch> {
        let mut search = PartSearch::default();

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
                if !search.seen.insert(id) || element.kind.is_void() {
                    return Ok(());
                }

                let assemblies = path[1..].iter().map(|&(whole, _)| whole);
                if element.kind.is_wall() {
                    search.walls += 1;
                } else if !self.add_part(wall, element, assemblies)? {
                    path.push(parts_of(id));
                }
                Ok(())
            });

            // A broken part is only noted, but too much work ends the search.
            self.wall.spend(0)?;
            search.unread.extend(outcome.err().map(|flaw| (id, flaw)));
        }
        Ok(search)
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
        let is_stored = !body.is_empty();
        if !is_stored {
            body = self.stand_in_for_part(element, &shapes)?;
        }
        if body.is_empty() {
            return Ok(false);
        }

        let frame = self.lowering.relative_frame(element, self.wall)?;
        let slices = self.slices(element, &body, shapes.body);
        body = body.into_iter().map(|shape| shape.placed(&frame)).collect();
        let projections = self.projections(element.id);
        body[0]
            .steps
            .extend(projections.into_iter().map(Step::Unite));

        let holes = match is_stored || shapes.reference.is_some() {
            true => ReferenceHoles::Present,
            false => ReferenceHoles::Missing,
        };
        let mut voids = FeatureCuts::default();
        for owner in assemblies.chain([element.id]) {
            self.add_voids(owner, holes, &mut voids);
        }

        let whole = Part {
            id: global_id(element),
            name: element.get(NAME).text(),
            step_id: Some(element.id),
            material: None,
            body,
            openings: voids.openings,
        };
        add_slices(wall, element, whole, slices, &frame, &voids.clips)?;
        Ok(true)
    }

    /// An assembly gets none, since its own parts are its geometry.
    fn stand_in_for_part(
        &mut self,
        element: Entity,
        shapes: &Representations,
    ) -> Parsed<Vec<Shape>> {
        if self.source.relations.parts.first(element.id).is_some() {
            return Ok(Vec::new());
        }

        let body = self.stand_in(element, shapes)?;
        if body.is_empty() {
            self.lowering
                .warn(format_args!("its part {element} has no body"));
        }
        Ok(body)
    }
}

/// Adds a copy of a part for each slice. The slices are given in `frame`, and `clips` cut them all.
fn add_slices(
    wall: &mut Wall,
    element: Entity,
    whole: Part,
    slices: Vec<PartSlice>,
    frame: &Frame,
    clips: &[Clip],
) -> Parsed<()> {
    let body_work: usize = whole.body.iter().map(weight).sum();
    let copy_work = body_work + whole.openings.len() * size_of::<Shape>();
    element.spend(copy_work.saturating_mul(slices.len() - 1))?;

    for (mut part, slice) in std::iter::repeat_n(whole, slices.len()).zip(slices) {
        let own = slice.clips.into_iter().map(|clip| clip.placed(frame));
        let steps = own.chain(clips.iter().cloned()).map(Step::Clip);
        add_steps(element, &mut part.body, steps.collect())?;
        wall.parts.push(Part {
            material: slice.material,
            ..part
        });
    }
    Ok(())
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
            |part: &Entity| part.get(SHAPE).given().is_some() || parts.first(part.id).is_some();
        parts
            .from(wall)
            .filter_map(|id| visit.entity(id).ok())
            .filter(move |it| !it.kind.is_void() && counts(it))
    }
}
