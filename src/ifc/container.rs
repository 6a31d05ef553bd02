//! Gets the STEP text out of a file, or says what the file is instead.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use memchr::memmem;
use zip::ZipArchive;

use super::ReadError;
use super::step::{LONGEST_FILE, is_line_break, skip_trivia};
use crate::text::decode;

/// An archive may unpack to this many bytes, or to this many times its own size if that is more.
const UNZIPPED_FLOOR: u64 = 256 << 20;
const UNZIPPED_RATIO: u64 = 100;

/// What STEP text starts with.
const STEP_MARK: &[u8] = b"ISO-10303-21";

/// How many bytes are searched for the words that tell one kind of markup from another.
const HEAD_BYTES: usize = 4096;

/// Formats that people mistake for IFC, by how they start.
const SIGNATURES: [(&[u8], &str); 12] = [
    (
        b"version https://git-lfs",
        "a Git LFS pointer: fetch the model itself with `git lfs pull`",
    ),
    (
        b"\xD0\xCF\x11\xE0",
        "a Revit file or another OLE document: export it as IFC",
    ),
    (b"AC10", "a DWG drawing: export it as IFC"),
    (b"%PDF", "a PDF document"),
    (b"glTF", "a glTF mesh"),
    (b"\x1F\x8B", "a gzip archive: unpack it first"),
    (b"7z\xBC\xAF", "a 7-Zip archive: unpack it first"),
    (b"Rar!", "a RAR archive: unpack it first"),
    (b"SQLite format", "an SQLite database"),
    (b"\x89HDF", "an HDF5 file"),
    (
        b"{",
        "JSON, such as ifcJSON or IFCX: export it as an .ifc file",
    ),
    (b"PK", "a ZIP archive inside another"),
];

/// The STEP text in a file of any encoding, zipped or not.
pub(super) fn step_text<'a>(
    bytes: &'a [u8],
    warnings: &mut Vec<String>,
) -> Result<Cow<'a, [u8]>, ReadError> {
    if !is_zipped(bytes) {
        return plain_text(bytes);
    }
    let unzipped = unzip(bytes, warnings)?;
    Ok(Cow::Owned(match plain_text(&unzipped)? {
        Cow::Borrowed(same) if same.len() == unzipped.len() => unzipped,
        decoded => decoded.into_owned(),
    }))
}

/// The STEP text in a file that is not zipped.
pub(super) fn plain_text(bytes: &[u8]) -> Result<Cow<'_, [u8]>, ReadError> {
    let text = decode(bytes);
    let start = &text[skip_trivia(&text, 0)..];

    // Even the first word may be wrapped.
    let unwrapped = start.iter().copied().filter(|&byte| !is_line_break(byte));
    let word: Vec<u8> = unwrapped.take(STEP_MARK.len()).collect();
    if word.eq_ignore_ascii_case(STEP_MARK) {
        return Ok(text);
    }

    Err(ReadError::new(match start {
        [] => "the file is empty".to_owned(),
        _ if STEP_MARK.starts_with(start) => {
            "the file is truncated: it ends in its first line".to_owned()
        }
        _ => format!("the file is not IFC in STEP form: {}", identify(start)),
    }))
}

pub(super) fn is_zipped(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK")
}

fn identify(start: &[u8]) -> String {
    let head = start[..start.len().min(HEAD_BYTES)].to_ascii_lowercase();
    let holds = |word: &str| memmem::find(&head, word.as_bytes()).is_some();

    let mut signatures = SIGNATURES.iter();
    let format = match signatures.find(|(signature, _)| start.starts_with(signature)) {
        Some((_, format)) => format,
        None if head[0] != b'<' => return "it does not start with ISO-10303-21".to_owned(),
        None if holds("<html") || holds("<!doctype html") => {
            "an HTML page, perhaps saved in place of a download"
        }
        None if holds("ifc") || holds("iso_10303_28") => {
            "ifcXML, which is not read: export it as an .ifc file"
        }
        None => "XML",
    };
    format!("it is {format}")
}

pub(super) fn damaged(cause: &dyn std::fmt::Display) -> ReadError {
    ReadError::new(format!(
        "the ZIP archive is truncated, damaged or cannot be read: {cause}"
    ))
}

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// An archive, and which of its entries is the model.
pub(super) fn open_archive<'a>(
    bytes: &'a [u8],
    warnings: &mut Vec<String>,
) -> Result<(Archive<'a>, usize), ReadError> {
    let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let names: Vec<String> = archive
        .file_names()
        .map(|name| name.unwrap_or_default().into_owned())
        .collect();

    // macOS adds a hidden twin of each file.
    let with_extension = |extension: &str| -> Vec<usize> {
        let fits = |name: &str| {
            name.to_ascii_lowercase().ends_with(extension) && !name.starts_with("__MACOSX/")
        };
        (0..names.len())
            .filter(|&index| fits(&names[index]))
            .collect()
    };

    let index = match with_extension(".ifc")[..] {
        [only] => only,
        [first, ..] => {
            warnings.push(format!(
                "the archive holds several models: only {:?} is read",
                names[first]
            ));
            first
        }
        [] if !with_extension(".ifcxml").is_empty() => {
            return Err(ReadError::new(
                "the archive holds ifcXML, which is not read: export it as an .ifc file",
            ));
        }
        [] if names.len() == 1 => 0,
        [] => return Err(ReadError::new("the ZIP archive holds no .ifc file")),
    };
    Ok((archive, index))
}

pub(super) fn unzip(bytes: &[u8], warnings: &mut Vec<String>) -> Result<Vec<u8>, ReadError> {
    let (mut archive, index) = open_archive(bytes, warnings)?;
    let limit = (UNZIPPED_RATIO * bytes.len() as u64).clamp(UNZIPPED_FLOOR, LONGEST_FILE);
    let entry = archive.by_index(index).map_err(|error| damaged(&error))?;

    let size = entry.size();
    let mut text = Vec::new();
    if size > limit {
        return Err(ReadError::new(format!(
            "the unzipped size, {size} bytes, is past the limit of {limit}"
        )));
    }

    // One byte more is read, to notice an entry that is larger than it declares.
    text.try_reserve_exact(size as usize + 1)
        .map_err(|error| damaged(&error))?;
    entry
        .take(size + 1)
        .read_to_end(&mut text)
        .map_err(|error| damaged(&error))?;
    if text.len() as u64 > size {
        return Err(damaged(&"its unzipped size is larger than it declares"));
    }
    Ok(text)
}
