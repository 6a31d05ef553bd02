//! The smallest pieces of STEP text. Each function takes a position, and gives the one after what it read.

use memchr::{memchr, memmem};

/// The byte at a position, or zero past the end.
#[inline]
pub(super) fn peek(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(0)
}

/// Skips white space and comments.
#[inline]
pub(crate) fn skip_trivia(text: &[u8], mut at: usize) -> usize {
    while let Some(&byte) = text.get(at) {
        match byte {
            ..=b' ' => at += 1,
            b'/' if peek(text, at + 1) == b'*' => at = skip_comment(text, at),
            _ => break,
        }
    }
    at
}

#[cold]
pub(super) fn skip_comment(text: &[u8], at: usize) -> usize {
    memmem::find(&text[at + 2..], b"*/").map_or(text.len(), |length| at + length + 4)
}

#[inline]
pub(super) fn keyword(text: &[u8], at: usize) -> &[u8] {
    let rest = &text[at..];
    let length = rest.iter().position(|&byte| byte < b'0' || byte == b';' || byte == b'=');
    &rest[..length.unwrap_or(rest.len())]
}

/// Reads digits. Gives `None` if there are none, or too many for a `u64`.
#[inline]
pub(super) fn natural(text: &[u8], start: usize) -> Option<(u64, usize)> {
    let (mut value, mut at) = (0_u64, start);
    while let digit @ ..10 = peek(text, at).wrapping_sub(b'0') {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit));
        at += 1;
    }
    match at - start {
        0 => None,
        1..20 => Some((value, at)),
        _ => Some((std::str::from_utf8(&text[start..at]).ok()?.parse().ok()?, at)),
    }
}

/// Reads `#12 =`, and gives the id and the position of the keyword.
#[inline]
pub(super) fn instance_head(text: &[u8], at: usize) -> Option<(u64, usize)> {
    if peek(text, at) != b'#' {
        return None;
    }
    let (id, after) = natural(text, at + 1)?;
    let equals = skip_trivia(text, after);
    (peek(text, equals) == b'=').then(|| (id, skip_trivia(text, equals + 1)))
}

/// The position of the first `#12 =` that follows a semicolon. It may lie in a string or a comment.
pub(super) fn likely_instance(text: &[u8], from: usize) -> Option<usize> {
    memchr::memchr_iter(b';', text.get(from..)?).find_map(|offset| {
        let rest = text[from + offset + 1..].trim_ascii_start();
        let (_, after) = natural(rest, 1).filter(|_| rest[0] == b'#')?;
        rest[after..].trim_ascii_start().starts_with(b"=").then_some(text.len() - rest.len())
    })
}

/// How a string ends.
pub(super) struct StringEnd {
    /// The position after the closing apostrophe, or the length of the text if there is none.
    pub after: usize,
    /// It holds an apostrophe that is not doubled.
    pub stray_quote: bool,
}

/// Skips the string that opens at `at`.
///
/// Some exporters forget to double apostrophes, so only one that stands where a value can end closes the string.
#[inline]
pub(super) fn skip_string(text: &[u8], mut at: usize) -> StringEnd {
    let mut stray_quote = false;
    while let Some(offset) = memchr(b'\'', &text[at + 1..]) {
        at += offset + 1;
        match (peek(text, at + 1), text[at + 1..].trim_ascii_start()) {
            (b'\'', _) => at += 1,
            (_, [b',' | b')', ..] | [b'/', b'*', ..]) => return StringEnd { after: at + 1, stray_quote },
            _ => stray_quote = true,
        }
    }
    StringEnd { after: text.len(), stray_quote }
}

/// Gives the position of the comma or bracket that ends a value. In malformed text something else is there.
#[inline]
pub(super) fn skip_value(text: &[u8], mut at: usize) -> usize {
    let mut depth = 0_usize;
    while let Some(&byte) = text.get(at) {
        match byte {
            b',' | b')' if depth == 0 => break,
            b';' | b'=' => break,
            b'(' => depth += 1,
            b')' => depth -= 1,
            b'\'' => at = skip_string(text, at).after - 1,
            b'/' if peek(text, at + 1) == b'*' => at = skip_comment(text, at) - 1,
            _ => {}
        }
        at += 1;
    }
    at
}
