//! Entities as stretches of text, for editing a file in place.

use std::ops::Range;

use super::lex::{
    among, find, instance_head, keyword, natural, peek, skip_comment, skip_string, skip_value,
};
use super::scan::{scan, statement_end};
use super::{Entity, Kind, StepFile, Value};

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
        memchr::memrchr_iter(b'#', &self.text[..self.keyword_at])
            .find(is_head)
            .unwrap_or(self.keyword_at)..self.end()
    }

    /// The first attribute, if it is a string as long as a GlobalId.
    pub fn global_id(&self) -> Option<&'a str> {
        let rest = self.text[self.keyword_range().end..]
            .trim_ascii_start()
            .strip_prefix(b"(")?;
        str::from_utf8(
            rest.trim_ascii_start()
                .strip_prefix(b"'")?
                .get(..23)?
                .strip_suffix(b"'")?,
        )
        .ok()
    }

    /// Every id that it refers to, with the position of the reference.
    pub fn references(&self) -> impl Iterator<Item = (usize, u64)> + use<'a> {
        let (text, end, mut at) = (self.text, self.end(), self.keyword_at);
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
            .map_or(self.text.len(), |(end, _)| end)
    }
}

impl<'a> StepFile<'a> {
    /// Shows `each` every entity, also one whose id is defined again. It gives one `T` for each stretch of the file.
    pub fn survey<T: Default + Send>(&self, each: impl Fn(&mut T, Statement<'a>) + Sync) -> Vec<T> {
        crate::parallel::map(&scan(self.text), |_, chunk| {
            let mut found = T::default();
            for record in &chunk.records {
                each(
                    &mut found,
                    Statement {
                        id: record.id,
                        text: self.text,
                        keyword_at: record.at as usize,
                    },
                );
            }
            found
        })
    }

    /// Where a new entity goes: before the `ENDSEC` of the data, or else after the last entity.
    pub fn end_of_data(&self) -> usize {
        let chunks = scan(self.text);
        let last = chunks.iter().rev().find_map(|chunk| chunk.records.last());
        let after_last = last.map_or(0, |it| {
            Statement {
                id: it.id,
                text: self.text,
                keyword_at: it.at as usize,
            }
            .end()
        });
        chunks
            .iter()
            .rev()
            .find_map(|chunk| chunk.section_end)
            .unwrap_or(0)
            .max(after_last)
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
