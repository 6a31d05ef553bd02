//! Changes to STEP text that leave every other byte as it is.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use crate::export::ifc::step::Id;
use crate::ifc::step::{Entity, Parsed, Statement, StepFile, Value, is_line_break};

/// Positions are those of the file's index.
#[derive(Default)]
pub(super) struct TextPatch {
    splices: Vec<(Range<usize>, Vec<u8>)>,
    /// Where each splice starts.
    replaced: HashSet<usize>,
    /// By entity and attribute. Many walls change one list, so it is written once, at the end.
    lists: BTreeMap<(u64, usize), ListChange>,
    deleted: HashSet<u64>,
    /// Entities that have lost a user. They go if that was the last.
    pub released: Vec<u64>,
}

#[derive(Default)]
pub(super) struct ListChange {
    pub removed: HashSet<u64>,
    pub added: Vec<Id>,
}

impl TextPatch {
    pub fn is_empty(&self) -> bool {
        self.splices.is_empty() && self.lists.is_empty()
    }

    pub fn replace(&mut self, range: Range<usize>, text: impl Into<Vec<u8>>) {
        self.replaced.insert(range.start);
        self.splices.push((range, text.into()));
    }

    /// Gives an attribute another value, and releases what it referred to.
    pub fn set(&mut self, value: Value, text: impl Into<Vec<u8>>) {
        self.released.extend(value.id());
        self.replace(value.range(), text);
    }

    /// A list of references. If it is left empty, its entity is deleted.
    pub fn list(&mut self, entity: u64, attribute: usize) -> &mut ListChange {
        self.lists.entry((entity, attribute)).or_default()
    }

    /// Whether an attribute has been given another value.
    pub fn replaces(&self, value: Value) -> bool {
        value.is_reference() && self.replaced.contains(&value.range().start)
    }

    pub fn adds_to(&self, entity: u64, attribute: usize) -> bool {
        self.lists
            .get(&(entity, attribute))
            .is_some_and(|change| !change.added.is_empty())
    }

    /// Takes the line too, if the statement has it to itself.
    pub fn delete(&mut self, file: &StepFile, statement: Statement) {
        self.deleted.insert(statement.id);
        let Range { start, end } = statement.range();
        let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
        let line_start = start - file.text[..start].iter().rev().take_while(is_blank).count();
        let line_end = end + file.text[end..].iter().take_while(is_blank).count();

        let before = file.text[..line_start].last();
        let starts_line = before.copied().is_some_and(is_line_break);
        let range = match (starts_line, &file.text[line_end..]) {
            (true, [b'\r', b'\n', ..]) => line_start..line_end + 2,
            (true, [b'\r' | b'\n', ..]) => line_start..line_end + 1,
            _ => start..end,
        };
        self.replace(range, "");
    }

    /// Adds statements, one to a line, with the line breaks that `original` has.
    pub fn append(&mut self, file: &StepFile, original: &[u8], statements: &[u8]) {
        let line_break: &[u8] =
            match memchr::memchr2(b'\r', b'\n', original).map(|at| &original[at..]) {
                Some([b'\r', b'\n', ..]) => b"\r\n",
                Some([b'\r', ..]) => b"\r",
                _ => b"\n",
            };

        let mut text = Vec::with_capacity(statements.len());
        let lines = statements.split(|&byte| is_line_break(byte));
        for line in lines.filter(|line| !line.is_empty()) {
            text.extend_from_slice(line);
            text.extend_from_slice(line_break);
        }

        let end = file.end_of_data();
        self.replace(end..end, text);
    }

    /// The new text. `original` is what `file` was indexed from.
    pub fn apply(&mut self, file: &StepFile, original: &[u8]) -> Parsed<Vec<u8>> {
        let visit = file.visit();
        for ((id, attribute), change) in std::mem::take(&mut self.lists) {
            self.change_list(file, visit.entity(id)?, attribute, &change)?;
        }
        if file.has_repeats {
            self.delete_earlier_definitions(file);
        }

        let mut splices = std::mem::take(&mut self.splices);
        // A deletion comes before any change within it, which is then dropped.
        splices.sort_by_key(|(range, _)| {
            (range.start, !range.is_empty(), std::cmp::Reverse(range.end))
        });

        let added: usize = splices.iter().map(|(_, new)| new.len()).sum();
        let mut text = Vec::with_capacity(original.len() + added);
        let mut cursor = Cursor {
            original,
            skips_breaks: original.len() != file.text.len(),
            indexed: 0,
            at: 0,
        };
        for (range, new) in splices {
            if range.start >= cursor.indexed {
                text.extend_from_slice(cursor.advance_to(range.start));
                text.extend_from_slice(&new);
                cursor.advance_to(range.end);
            }
        }
        text.extend_from_slice(&original[cursor.at..]);
        Ok(text)
    }

    /// They would otherwise take the place of those that are deleted.
    fn delete_earlier_definitions(&mut self, file: &StepFile) {
        let found = file.survey(|found: &mut Vec<Statement>, statement| {
            found.extend(self.deleted.contains(&statement.id).then_some(statement));
        });
        for statement in found.into_iter().flatten() {
            self.delete(file, statement);
        }
    }

    fn change_list(
        &mut self,
        file: &StepFile,
        entity: Entity,
        attribute: usize,
        change: &ListChange,
    ) -> Parsed<()> {
        let list = entity.get(attribute);
        let kept = list
            .list()?
            .filter(|member| !member.id().is_ok_and(|id| change.removed.contains(&id)));
        let added = change.added.iter().map(|id| id.to_string().into_bytes());
        let members: Vec<Vec<u8>> = kept
            .map(|member| member.spelling().to_vec())
            .chain(added)
            .collect();

        if members.is_empty() {
            let others = entity
                .statement()
                .references()
                .filter(|(_, id)| !change.removed.contains(id));
            self.released.extend(others.map(|(_, id)| id));
            self.delete(file, entity.statement());
        } else {
            self.replace(
                list.range(),
                [b"(", &members.join(&b',')[..], b")"].concat(),
            );
        }
        Ok(())
    }
}

/// Walks the original text by positions in the indexed one, which may lack its line breaks.
struct Cursor<'a> {
    original: &'a [u8],
    skips_breaks: bool,
    indexed: usize,
    at: usize,
}

impl<'a> Cursor<'a> {
    /// Gives the text that is passed.
    fn advance_to(&mut self, position: usize) -> &'a [u8] {
        let rest = &self.original[self.at..];
        let count = position - self.indexed;
        let length = match self.skips_breaks {
            true => (0..rest.len())
                .filter(|&at| !is_line_break(rest[at]))
                .nth(count)
                .unwrap_or(rest.len()),
            false => count,
        };
        self.indexed = position;
        self.at += length;
        &rest[..length]
    }
}
