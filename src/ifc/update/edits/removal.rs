//! Deletes walls and what belongs to them, and leaves no reference to any of it.

use std::collections::{BTreeSet, HashSet};

use super::Scribe;
use super::changes::{Changes, number_of};
use crate::ifc::step::{Entity, Parsed};

impl<'a> Scribe<'_, 'a> {
    /// Each goes with its openings, its projections and its parts, unless those are walls.
    pub(super) fn remove_walls(&mut self, changes: &Changes) -> Parsed<()> {
        let relations = &self.shapes.editor.source.relations;
        for wall in &changes.removed {
            let mut open = vec![number_of(wall).0];
            while let Some(id) = open.pop() {
                if !self.doomed.insert(id) {
                    continue;
                }
                let openings = relations
                    .openings
                    .from(id)
                    .filter(|&it| !self.is_taken_over(wall, it));
                let parts = relations.parts.from(id).filter(|&it| {
                    self.entity(it)
                        .is_ok_and(|it| it.kind == crate::ifc::step::Kind::BuildingElementPart)
                });
                let of_model = wall.parts.iter().filter_map(|part| part.step_id);
                open.extend(
                    openings
                        .chain(parts)
                        .chain(of_model)
                        .chain(relations.projections.from(id)),
                );
            }
        }
        self.doomed
            .retain(|&id| self.shapes.editor.source.file.contains(id));
        Ok(())
    }

    /// A relationship goes if one of its ends does, or all members of a list. Any other reference is only unset.
    pub(super) fn delete_doomed(&mut self) -> Parsed<()> {
        let file = self.shapes.editor.source.file;
        let mut fresh = self.doomed.clone();
        let mut survivors = BTreeSet::new();

        while !fresh.is_empty() {
            let found = file.survey(|found: &mut Vec<u64>, statement| {
                found.extend(
                    statement
                        .references()
                        .any(|(_, id)| fresh.contains(&id))
                        .then_some(statement.id),
                );
            });
            let users: Vec<u64> = found
                .into_iter()
                .flatten()
                .filter(|id| !self.doomed.contains(id))
                .collect();

            fresh = HashSet::new();
            for id in users {
                match self.loses_its_meaning(self.entity(id)?)? {
                    true => _ = fresh.insert(id),
                    false => _ = survivors.insert(id),
                }
            }
            self.doomed.extend(&fresh);
        }

        for id in survivors
            .into_iter()
            .filter(|id| !self.doomed.contains(id))
            .collect::<Vec<_>>()
        {
            self.forget_doomed(self.entity(id)?)?;
        }
        for &id in &self.doomed.clone() {
            let statement = self.entity(id)?.statement();
            let patch = &mut self.editor().patch;
            patch
                .released
                .extend(statement.references().map(|(_, id)| id));
            patch.delete(file, statement);
        }
        Ok(())
    }

    fn loses_its_meaning(&self, entity: Entity<'a>) -> Parsed<bool> {
        let editor = &self.shapes.editor;
        let keyword = &editor.source.file.text[entity.statement().keyword_range()];
        let is_relationship = keyword
            .get(..6)
            .is_some_and(|start| start.eq_ignore_ascii_case(b"IFCREL"));

        for (index, value) in entity.attributes()?.enumerate() {
            let is_doomed = |id: Parsed<u64>| id.is_ok_and(|id| self.doomed.contains(&id));
            // A space boundary may name its counterpart, after its ends and its kind.
            let is_end = is_relationship && index < 9 && !editor.patch.replaces(value);
            let is_emptied = value.is_list()
                && value.list()?.next().is_some()
                && value.list()?.all(|member| is_doomed(member.id()))
                && !editor.patch.adds_to(entity.id, index);
            if is_emptied && is_relationship || is_end && is_doomed(value.id()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn forget_doomed(&mut self, entity: Entity<'a>) -> Parsed<()> {
        for (index, value) in entity.attributes()?.enumerate() {
            let members = value
                .list()
                .into_iter()
                .flatten()
                .filter_map(|it| it.id().ok());
            let gone: Vec<u64> = members.filter(|id| self.doomed.contains(id)).collect();
            let is_gone = value.id().is_ok_and(|id| self.doomed.contains(&id));

            let patch = &mut self.editor().patch;
            if !gone.is_empty() {
                patch.list(entity.id, index).removed.extend(gone);
            } else if is_gone && !patch.replaces(value) {
                patch.set(value, "$");
            }
        }
        Ok(())
    }
}
