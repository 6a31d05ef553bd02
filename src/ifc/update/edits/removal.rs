//! Deletes walls and what belongs to them, and leaves no reference to any of it.

use std::collections::{BTreeSet, HashSet};

use super::Scribe;
use super::changes::{Changes, number_of};
use crate::ifc::step::{Entity, Kind, Parsed};

/// A relationship has its ends among so many first attributes. A space boundary may name its
/// counterpart after them.
const END_ATTRIBUTES: usize = 9;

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

                let openings = relations.openings.from(id);
                open.extend(openings.filter(|&it| !self.is_taken_over(wall, it)));

                let is_part = |it: Entity| it.kind == Kind::BuildingElementPart;
                let parts = relations.parts.from(id);
                open.extend(parts.filter(|&it| self.entity(it).is_ok_and(is_part)));
                open.extend(wall.parts.iter().filter_map(|part| part.step_id));
                open.extend(relations.projections.from(id));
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
            let mut users =
                file.select(|statement| statement.references().any(|(_, id)| fresh.contains(&id)));
            users.retain(|id| !self.doomed.contains(id));

            fresh = HashSet::new();
            for id in users {
                match self.loses_its_meaning(self.entity(id)?)? {
                    true => _ = fresh.insert(id),
                    false => _ = survivors.insert(id),
                }
            }
            self.doomed.extend(&fresh);
        }

        survivors.retain(|id| !self.doomed.contains(id));
        for id in survivors {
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
            let is_end = is_relationship && index < END_ATTRIBUTES && !editor.patch.replaces(value);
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
            let gone: Vec<u64> = value.ids().filter(|id| self.doomed.contains(id)).collect();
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
