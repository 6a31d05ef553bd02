//! The index of a file, and the meter that bounds the work done on it.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

use super::entity::{LONGEST_NAME, LONGEST_QUOTE};
use super::kind::LISTED;
use super::lex::{instance_head, is_line_break, peek, skip_string};
use super::scan::{Chunk, ChunkEnding, EntityRecord, scan};
use super::{Entity, Flaw, Kind, Parsed};

/// Positions in the text are `u32`.
pub(crate) const LONGEST_FILE: u64 = u32::MAX as u64;

/// An amount of work: a floor, and a multiple of the file's size.
struct Allowance {
    floor: u64,
    per_byte: u64,
}

/// The work allowed for one visit and for all together.
/// Only geometry that is used many times over can come near either.
const VISIT_ALLOWANCE: Allowance = Allowance {
    floor: 128 << 20,
    per_byte: 16,
};
const FILE_ALLOWANCE: Allowance = Allowance {
    floor: 1 << 30,
    per_byte: 64,
};

/// A table by id is used while it has no more than this many slots for each entity.
const SLOTS_PER_ENTITY: u64 = 5;

/// STEP text, and where each entity is in it.
pub(crate) struct StepFile<'a> {
    /// The text that was given, or a copy of it without line breaks.
    pub text: &'a [u8],
    positions: Positions,
    listed: [Vec<EntityRecord>; LISTED],
    spent: AtomicU64,
    /// The first name in `FILE_SCHEMA`, in upper case.
    pub schema: Option<String>,
    /// Some number is defined more than once.
    #[cfg_attr(not(feature = "export"), expect(dead_code))]
    pub has_repeats: bool,
    pub warnings: Vec<String>,
}

enum Positions {
    /// By id. Zero stands for no entity.
    Dense(Vec<u32>),
    /// Sorted by id.
    Sparse(Vec<EntityRecord>),
}

impl<'a> StepFile<'a> {
    /// The standard ignores line breaks wherever they are. If one splits a token, the text is copied to `spare`
    /// without any, so that all other files are read in place.
    pub fn index(mut text: &'a [u8], spare: &'a mut Vec<u8>) -> Parsed<Self> {
        if text.len() as u64 > LONGEST_FILE {
            return Err(Flaw::new("the file is larger than the limit of 4 GiB"));
        }

        let mut chunks = scan(text);
        if chunks.iter().any(|chunk| chunk.is_wrapped) {
            spare.reserve_exact(text.len());
            text.split(|&byte| is_line_break(byte))
                .for_each(|line| spare.extend_from_slice(line));
            text = spare;
            chunks = scan(text);
        }
        check_complete(text, &chunks)?;

        let mut listed = [const { Vec::new() }; LISTED];
        for &(kind, record) in chunks.iter().flat_map(|chunk| &chunk.listed) {
            listed[kind as usize].push(record);
        }
        let schema = chunks
            .iter()
            .find_map(|chunk| chunk.schema)
            .and_then(|at| schema_name(text, at));
        let mut warnings = Vec::from_iter(syntax_warning(text, &chunks));

        let (positions, repeated) = Positions::new(chunks);
        if let Some(first) = repeated.first() {
            let more = and_more(repeated.len() - 1);
            warnings.push(format!(
                "#{first} is defined more than once{more}: the last definition is used"
            ));
            for list in &mut listed {
                list.retain(|record| positions.get(record.id) == Some(record.at));
            }
        }

        Ok(Self {
            text,
            positions,
            listed,
            spent: AtomicU64::new(0),
            schema,
            has_repeats: !repeated.is_empty(),
            warnings,
        })
    }

    /// Starts a piece of work, such as the reading of one wall.
    pub fn visit(&self) -> Visit<'_> {
        let allowance = if self.is_exhausted() {
            0
        } else {
            self.allowance(VISIT_ALLOWANCE)
        };
        Visit {
            file: self,
            spent: Cell::new(0),
            allowance,
        }
    }

    /// Whether all visits together have done more work than a file of this size may ask for.
    pub fn is_exhausted(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.allowance(FILE_ALLOWANCE)
    }

    /// The ids of all entities of these listed kinds, in the order of the file.
    pub fn ids(&self, kinds: &[Kind]) -> Vec<u64> {
        let mut records: Vec<_> = kinds
            .iter()
            .flat_map(|&kind| &self.listed[kind as usize])
            .collect();
        records.sort_by_key(|record| record.at);
        records.into_iter().map(|record| record.id).collect()
    }

    /// Whether the text holds this word anywhere. It is much faster than a look at every entity of some kind.
    pub fn mentions(&self, word: &str) -> bool {
        const PIECE: usize = 256 << 10;
        let finder = memchr::memmem::Finder::new(word);
        let starts = Vec::from_iter((0..self.text.len()).step_by(PIECE));

        // The pieces overlap, so that a word across a border is found.
        let piece = |start: usize| {
            let end = start.saturating_add(PIECE + word.len());
            &self.text[start..self.text.len().min(end)]
        };
        crate::parallel::map(&starts, |_, &start| finder.find(piece(start)).is_some())
            .contains(&true)
    }

    pub fn contains(&self, id: u64) -> bool {
        self.positions.get(id).is_some()
    }

    fn allowance(&self, allowance: Allowance) -> u64 {
        allowance.floor + allowance.per_byte * self.text.len() as u64
    }
}

impl Positions {
    /// Also gives the ids that are defined again.
    fn new(chunks: Vec<Chunk>) -> (Self, Vec<u64>) {
        let count: usize = chunks.iter().map(|chunk| chunk.records.len()).sum();
        let highest = chunks
            .iter()
            .map(|chunk| chunk.highest_id)
            .max()
            .unwrap_or(0);
        let records = chunks.into_iter().flat_map(|chunk| chunk.records);

        if highest <= SLOTS_PER_ENTITY * count as u64 {
            Self::dense(records, highest)
        } else {
            Self::sparse(records, count)
        }
    }

    fn dense(records: impl Iterator<Item = EntityRecord>, highest: u64) -> (Self, Vec<u64>) {
        let mut repeated = Vec::new();
        let mut table = vec![0; highest as usize + 1];
        records.for_each(|EntityRecord { id, at }| {
            if std::mem::replace(&mut table[id as usize], at) != 0 {
                repeated.push(id);
            }
        });
        (Self::Dense(table), repeated)
    }

    fn sparse(records: impl Iterator<Item = EntityRecord>, count: usize) -> (Self, Vec<u64>) {
        let mut sorted = Vec::with_capacity(count);
        sorted.extend(records);
        // The last definition of an id comes first, and so is the one that is kept.
        sorted.sort_unstable_by_key(|record| (record.id, std::cmp::Reverse(record.at)));

        let twins = sorted.windows(2).filter(|pair| pair[0].id == pair[1].id);
        let repeated = twins.map(|pair| pair[0].id).collect();
        sorted.dedup_by_key(|record| record.id);
        (Self::Sparse(sorted), repeated)
    }

    #[inline]
    fn get(&self, id: u64) -> Option<u32> {
        match self {
            Self::Dense(table) => table
                .get(usize::try_from(id).ok()?)
                .copied()
                .filter(|&at| at != 0),
            Self::Sparse(sorted) => {
                Some(sorted[sorted.binary_search_by_key(&id, |record| record.id).ok()?].at)
            }
        }
    }
}

/// One thread's access to a file. It counts its work, in about one unit for each byte read or allocated,
/// so that a small file cannot ask for endless time or memory by using its entities many times over.
pub(crate) struct Visit<'a> {
    pub(super) file: &'a StepFile<'a>,
    spent: Cell<u64>,
    allowance: u64,
}

impl<'a> Visit<'a> {
    pub fn entity(&'a self, id: u64) -> Parsed<Entity<'a>> {
        self.find(id)
            .ok_or_else(|| Flaw::new(format_args!("#{id} is not in the file")))?
            .metered()
    }

    /// Another visit to the same file, for work that is not one wall's.
    pub fn beside(&self) -> Visit<'a> {
        self.file.visit()
    }

    /// All entities of a listed kind, in the order of the file.
    pub fn all(&'a self, kind: Kind) -> impl Iterator<Item = Entity<'a>> {
        let records = self.file.listed[kind as usize].iter();
        records.map(move |record| Entity::at(self, record.id, record.at))
    }

    #[inline]
    pub(super) fn find(&'a self, id: u64) -> Option<Entity<'a>> {
        Some(Entity::at(self, id, self.file.positions.get(id)?))
    }

    #[inline]
    pub(super) fn count(&self, work: usize) {
        self.spent.set(self.spent.get().saturating_add(work as u64));
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.spent.get() > self.allowance
    }
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        self.file
            .spent
            .fetch_add(self.spent.get().min(self.allowance), Ordering::Relaxed);
    }
}

fn check_complete(text: &[u8], chunks: &[Chunk]) -> Parsed<()> {
    let place = match chunks.last().map(|chunk| chunk.ending) {
        Some(ChunkEnding::Finished) => return Ok(()),
        Some(ChunkEnding::Within(start)) => format!("inside {}", describe_statement(text, start)),
        _ => "before END-ISO-10303-21".to_owned(),
    };
    Err(Flaw::new(format_args!(
        "the file is truncated: it ends {place}"
    )))
}

fn syntax_warning(text: &[u8], chunks: &[Chunk]) -> Option<String> {
    let mut malformed = chunks.iter().flat_map(|chunk| &chunk.malformed);
    let first = describe_statement(text, *malformed.next()? as usize);
    let more = and_more(malformed.count());
    Some(format!("the STEP syntax is broken in {first}{more}"))
}

fn schema_name(text: &[u8], at: usize) -> Option<String> {
    let open = (at..text.len())
        .find(|&at| matches!(text[at], b'\'' | b';'))
        .filter(|&at| peek(text, at) == b'\'')?;
    let name = text
        .get(open + 1..skip_string(text, open).after - 1)?
        .trim_ascii();

    let shown = name[..name.len().min(LONGEST_NAME)].to_ascii_uppercase();
    (!name.is_empty()).then(|| shown.escape_ascii().to_string())
}

fn describe_statement(text: &[u8], start: usize) -> String {
    // Text that has lost its line breaks has no lines to count.
    let line = match memchr::memchr_iter(b'\n', &text[..start]).count() {
        0 => String::new(),
        before => format!(" on line {}", before + 1),
    };
    match instance_head(text, start) {
        Some((id, _)) => format!("#{id}{line}"),
        None if line.is_empty() => {
            let head = &text[start..text.len().min(start + LONGEST_QUOTE)];
            format!("the statement {:?}", head.escape_ascii().to_string())
        }
        None => format!("the statement{line}"),
    }
}

fn and_more(count: usize) -> String {
    if count == 0 {
        String::new()
    } else {
        format!(" (and {count} more)")
    }
}
