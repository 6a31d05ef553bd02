//! Entities as stretches of text, for editing a file in place.

use std::ops::Range;

use super::lex::{
    among, find, instance_head, keyword, natural, peek, skip_comment, skip_string, skip_value,
};
use super::scan::{EntityRecord, scan, statement_end};
use super::{Entity, Kind, StepFile, Value};
use crate::ifc::GLOBAL_ID_LENGTH;

/// The text of one entity, of whatever type.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub id: u64,
    text: &'a [u8],
    keyword_at: usize,
}

impl<'a> Statement<'a> {
    pub fn kind(&self) -> Kind {
        Kind::named(keyword(self.text, self.keyword_at))
    }

    pub fn keyword_range(&self) -> Range<usize> {
        self.keyword_at..self.keyword_at + keyword(self.text, self.keyword_at).len()
    }

    /// From its `#` to after its semicolon.
    pub fn range(&self) -> Range<usize> {
        let is_head =
            |&at: &usize| instance_head(self.text, at) == Some((self.id, self.keyword_at));
        let mut hashes = memchr::memrchr_iter(b'#', &self.text[..self.keyword_at]);
        let start = hashes.find(is_head).unwrap_or(self.keyword_at);
        start..self.end()
    }

    /// The first attribute, if it is a string as long as a GlobalId.
    pub fn global_id(&self) -> Option<&'a str> {
        let rest = self.text[self.keyword_range().end..]
            .trim_ascii_start()
            .strip_prefix(b"(")?;
        let string = rest.trim_ascii_start().strip_prefix(b"'")?;
        let id = string.get(..=GLOBAL_ID_LENGTH)?.strip_suffix(b"'")?;
        str::from_utf8(id).ok()
    }

    /// Every id that it refers to, with the position of the reference.
    pub fn references(&self) -> impl Iterator<Item = (usize, u64)> + use<'a> {
        let text = self.text;
        let end = self.end();
        let mut at = self.keyword_at;
        std::iter::from_fn(move || {
            while at < end {
                let mark = find::<2>(&text[..end], at, |lane| among(lane, b"#'/"));
                at = match peek(&text[..end], mark) {
                    b'\'' => skip_string(text, mark).after,
                    b'/' if peek(text, mark + 1) == b'*' => skip_comment(text, mark),
                    _ => mark + 1,
                };

                if let Some((id, _)) =
                    natural(text, mark + 1).filter(|_| peek(&text[..end], mark) == b'#')
                {
                    return Some((mark, id));
                }
            }
            None
        })
    }

    fn end(&self) -> usize {
        statement_end(self.text, self.keyword_at, &mut false)
            .map_or(self.text.len(), |end| end.after)
    }
}

impl<'a> StepFile<'a> {
    /// Shows `each` every entity, also one whose id is defined again. It gives one `T` for each stretch of the file.
    pub fn survey<T: Default + Send>(&self, each: impl Fn(&mut T, Statement<'a>) + Sync) -> Vec<T> {
        crate::parallel::map(&scan(self.text), |_, chunk| {
            let mut found = T::default();
            for record in &chunk.records {
                each(&mut found, self.statement(record));
            }
            found
        })
    }

    /// The ids of the entities that are `wanted`, of whatever kind, in the order of the file.
    pub fn select(&self, wanted: impl Fn(Statement<'a>) -> bool + Sync) -> Vec<u64> {
        let found = self.survey(|found: &mut Vec<u64>, statement| {
            found.extend(wanted(statement).then_some(statement.id));
        });
        found.concat()
    }

    #[inline]
    fn statement(&self, record: &EntityRecord) -> Statement<'a> {
        Statement {
            id: record.id,
            text: self.text,
            keyword_at: record.at as usize,
        }
    }

    /// Where a new entity goes: before the `ENDSEC` of the data, or else after the last entity.
    pub fn end_of_data(&self) -> usize {
        let chunks = scan(self.text);
        let last = chunks.iter().rev().find_map(|chunk| chunk.records.last());
        let after_last = last.map_or(0, |record| self.statement(record).end());

        let section_end = chunks.iter().rev().find_map(|chunk| chunk.section_end);
        section_end.unwrap_or(0).max(after_last)
    }
}

impl<'a> Entity<'a> {
    pub fn statement(&self) -> Statement<'a> {
        Statement {
            id: self.id,
            text: self.visit.file.text,
            keyword_at: self.keyword_at as usize,
        }
    }
}

impl<'a> Value<'a> {
    pub fn range(self) -> Range<usize> {
        self.at as usize..skip_value(self.owner().visit.file.text, self.at as usize)
    }

    /// The value as it is written. One that is missing is `$`.
    pub fn spelling(self) -> &'a [u8] {
        Some(&self.owner().visit.file.text[self.range()])
            .filter(|text| !text.is_empty())
            .unwrap_or(b"$")
    }
}
