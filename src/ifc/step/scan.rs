//! The one pass over the text that finds where each entity starts.

use wide::u8x16;

use super::kind::{Kind, LISTED};
use super::lex::{
    StringFault, among, find, instance_head, keyword, likely_instance, peek, skip_comment,
    skip_string, skip_trivia, splits_token,
};

/// Long enough to be worth a thread's while, short enough to share a small model out evenly.
const CHUNK_BYTES: usize = 256 << 10;

/// A guess at how many bytes an entity takes, for reserving room.
const BYTES_PER_ENTITY: usize = 40;

/// An entity's id and the position of its keyword. Packed, since a large file has tens of millions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, packed(4))]
pub(super) struct EntityRecord {
    pub id: u64,
    pub at: u32,
}

/// What a stretch of the text holds.
#[derive(Default)]
pub(super) struct Chunk {
    pub records: Vec<EntityRecord>,
    pub highest_id: u64,
    pub listed: Vec<(Kind, EntityRecord)>,
    /// The position of the `FILE_SCHEMA` keyword.
    pub schema: Option<usize>,
    /// Where statements start that break the syntax.
    pub malformed: Vec<u32>,
    /// A line break lies within a token, so nothing else here can be trusted.
    pub is_wrapped: bool,
    /// Where the last `ENDSEC` starts, or else the end mark.
    pub section_end: Option<usize>,
    pub ending: ChunkEnding,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum ChunkEnding {
    /// Between two statements.
    #[default]
    Clean,
    /// Inside the statement or the comment that starts here.
    Within(usize),
    /// At `END-ISO-10303-21`.
    Finished,
}

/// Where a statement ends.
pub(super) struct StatementEnd {
    pub after: usize,
    /// It keeps to the syntax.
    pub is_sound: bool,
}

impl StatementEnd {
    #[inline]
    fn broken(after: usize) -> Self {
        Self {
            after,
            is_sound: false,
        }
    }
}

pub(super) fn scan(text: &[u8]) -> Vec<Chunk> {
    scan_in_chunks(text, CHUNK_BYTES)
}

/// Each chunk starts at what looks like an entity. The guess was right if the chunk before it ends cleanly there;
/// if not, it was inside a string or a comment, and the rest is scanned again in one piece.
fn scan_in_chunks(text: &[u8], chunk_bytes: usize) -> Vec<Chunk> {
    let starts = std::iter::successors(Some(0), |start| likely_instance(text, start + chunk_bytes));
    let bounds: Vec<usize> = starts.chain([text.len()]).collect();
    let mut chunks = crate::parallel::map(&bounds[1..], |index, &end| {
        scan_range(&text[..end], bounds[index])
    });

    let is_last = |chunk: &Chunk| chunk.ending != ChunkEnding::Clean;
    if let Some(last) = chunks.iter().position(is_last) {
        chunks.truncate(last + 1);
        if chunks[last].ending != ChunkEnding::Finished && bounds[last + 1] < text.len() {
            chunks[last] = scan_range(text, bounds[last]);
        }
    }
    chunks
}

fn scan_range(text: &[u8], mut at: usize) -> Chunk {
    let mut chunk = Chunk {
        records: Vec::with_capacity((text.len() - at) / BYTES_PER_ENTITY),
        ..Chunk::default()
    };
    loop {
        let start = skip_trivia(text, at);
        if start == text.len() {
            if !text[at..].trim_ascii().is_empty() {
                chunk.ending = ChunkEnding::Within(at);
            }
            return chunk;
        }

        let body = match instance_head(text, start) {
            Some((id, name)) => chunk.add_entity(text, id, name),
            None if starts_with_word(&text[start..], b"END-ISO-10303-21") => {
                return Chunk {
                    ending: ChunkEnding::Finished,
                    section_end: chunk.section_end.or(Some(start)),
                    ..chunk
                };
            }
            None => chunk.add_other(text, start),
        };

        let Some(end) = statement_end(text, body, &mut chunk.is_wrapped) else {
            return Chunk {
                ending: ChunkEnding::Within(start),
                ..chunk
            };
        };
        if !end.is_sound {
            chunk.malformed.push(start as u32);
        }
        at = end.after;
    }
}

impl Chunk {
    #[inline]
    fn add_entity(&mut self, text: &[u8], id: u64, name: usize) -> usize {
        let record = EntityRecord {
            id,
            at: name as u32,
        };
        self.records.push(record);
        self.highest_id = self.highest_id.max(id);
        if Kind::may_be_listed(&text[name..]) {
            let kind = Kind::named(keyword(text, name));
            if (kind as usize) < LISTED {
                self.listed.push((kind, record));
            }
        }
        name
    }

    #[cold]
    fn add_other(&mut self, text: &[u8], start: usize) -> usize {
        let is = |word: &str| starts_with_word(&text[start..], word.as_bytes());
        if is("FILE_SCHEMA") {
            self.schema.get_or_insert(start);
        } else if is("ENDSEC") {
            self.section_end = Some(start);
        } else if !["ISO-10303-21", "HEADER", "FILE_", "DATA", "SECTION_", ";"]
            .into_iter()
            .any(is)
        {
            self.malformed.push(start as u32);
        }
        start
    }
}

fn starts_with_word(text: &[u8], word: &[u8]) -> bool {
    text.get(..word.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(word))
}

/// `None` if the text ends first. A broken statement ends where the next entity starts.
#[inline]
pub(super) fn statement_end(
    text: &[u8],
    mut at: usize,
    is_wrapped: &mut bool,
) -> Option<StatementEnd> {
    let mut is_sound = true;
    loop {
        // Line breaks are among the bytes up to a carriage return.
        let mark = find::<4>(text, at, |lane| {
            among(lane, b";'/=") | lane.min(u8x16::splat(b'\r')).simd_eq(lane)
        });

        at = match text.get(mark)? {
            b';' => {
                return Some(StatementEnd {
                    after: mark + 1,
                    is_sound,
                });
            }
            b'\'' => {
                let end = skip_string(text, mark);
                let mut breaks = memchr::memchr2_iter(b'\n', b'\r', &text[mark..end.after]);
                *is_wrapped |= breaks.any(|offset| splits_token(text, mark + offset));
                if end.fault == Some(StringFault::Unclosed) {
                    return Some(StatementEnd::broken(end.after));
                }
                is_sound &= end.fault.is_none();
                end.after
            }
            b'/' if peek(text, mark + 1) == b'*' => skip_comment(text, mark),

            // The semicolon is missing if this is the equals sign of the next entity.
            b'=' => match text[at..mark].iter().rposition(|&byte| byte == b'#') {
                Some(hash) if instance_head(text, at + hash).is_some() => {
                    return Some(StatementEnd::broken(at + hash));
                }
                _ => mark + 1,
            },
            b'\n' | b'\r' => {
                *is_wrapped |= splits_token(text, mark);
                mark + 1
            }
            _ => mark + 1,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ids(text: &str, chunk_bytes: usize) -> Vec<u64> {
        let chunks = scan_in_chunks(text.as_bytes(), chunk_bytes);
        assert_eq!(chunks.last().unwrap().ending, ChunkEnding::Finished);
        chunks
            .iter()
            .flat_map(|chunk| &chunk.records)
            .map(|record| record.id)
            .collect()
    }

    #[test]
    fn strings_and_comments_may_span_chunks() {
        let text = "DATA;#1=A('x'');\n#90=B(''');\n#2=B(1);/* ';\n#91=C();\n#92=C(); */#3 /*;*/ = C('/*');\n\
                    #4=D(/*;#93=E(*/);#5=E('*/');ENDSEC;END-ISO-10303-21;#94=F();";
        for chunk_bytes in 1..=text.len() {
            assert_eq!(
                ids(text, chunk_bytes),
                [1, 2, 3, 4, 5],
                "chunks of {chunk_bytes}"
            );
        }
    }

    #[test]
    fn each_unclosed_string_ends_at_the_next_entity() {
        let text: String = (1..=50_000).map(|id| format!("#{id}=A('a'b;")).collect();
        assert_eq!(
            ids(&(text + "#0=A();END-ISO-10303-21;"), usize::MAX / 2).len(),
            50_001
        );
    }

    #[test]
    fn a_broken_statement_hides_no_other() {
        let text =
            "DATA;#1=A('it's');\n#2=B(1)\n#3=C('10'',2);\n#4=D();\n#5=E('e');END-ISO-10303-21;";
        for chunk_bytes in 1..=text.len() {
            assert_eq!(
                ids(text, chunk_bytes),
                [1, 2, 3, 4, 5],
                "chunks of {chunk_bytes}"
            );
        }
    }
}
