//! The smallest pieces of STEP text. Each function takes a position, and gives the one after what it read.

use wide::u8x16;

/// The byte at a position, or zero past the end.
#[inline]
pub(super) fn peek(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(0)
}

/// Skips white space and comments.
#[inline(always)]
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

/// A line break may stand within the closing mark.
#[cold]
pub(super) fn skip_comment(text: &[u8], at: usize) -> usize {
    let rest = &text[at + 2..];
    let closes =
        |&slash: &usize| rest[..slash].iter().rfind(|byte| !is_line_break(**byte)) == Some(&b'*');
    memchr::memchr_iter(b'/', rest)
        .find(closes)
        .map_or(text.len(), |slash| at + slash + 3)
}

#[inline]
pub(crate) fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether the line break at a position lies within a word, a number or an escape.
pub(super) fn splits_token(text: &[u8], at: usize) -> bool {
    let is_within =
        |byte: Option<&u8>| byte.is_some_and(|byte| *byte > b' ' && !b",()=;".contains(byte));
    is_within(text[..at].last()) && is_within(text[at..].iter().find(|byte| !is_line_break(**byte)))
}

/// The position of the first byte, from `at` on, that `in_lane` marks, or the length of the text.
/// Most searches end within a line, where this is faster than a call to `memchr`.
#[inline(always)]
pub(super) fn find<const LANES: usize>(
    text: &[u8],
    mut at: usize,
    in_lane: impl Fn(u8x16) -> u8x16,
) -> usize {
    let search = |lanes: &[[u8; 16]; LANES]| {
        let bits = |index: usize| {
            u64::from(in_lane(u8x16::from(lanes[index])).to_bitmask()) << (16 * index)
        };
        (0..LANES).fold(0, |found, index| found | bits(index))
    };

    while let Some(lanes) = text[at..].as_chunks().0.first_chunk() {
        match search(lanes) {
            0 => at += 16 * LANES,
            found => return at + found.trailing_zeros() as usize,
        }
    }

    // The rest is shorter than the lanes, and is searched in a padded copy.
    let mut padded = [[0; 16]; LANES];
    padded.as_flattened_mut()[..text.len() - at].copy_from_slice(&text[at..]);
    (at + search(&padded).trailing_zeros() as usize).min(text.len())
}

/// Which of sixteen bytes are among `wanted`.
#[inline(always)]
pub(super) fn among<const N: usize>(lane: u8x16, wanted: &[u8; N]) -> u8x16 {
    wanted.iter().fold(u8x16::splat(0), |found, &byte| {
        found | lane.simd_eq(u8x16::splat(byte))
    })
}

#[inline(always)]
pub(super) fn keyword(text: &[u8], at: usize) -> &[u8] {
    let below_digits = |lane: u8x16| lane.min(u8x16::splat(b'0' - 1)).simd_eq(lane);
    &text[at..find::<2>(text, at, |lane| below_digits(lane) | among(lane, b";="))]
}

/// Reads digits. Gives `None` if there are none, or too many for a `u64`.
#[inline(always)]
pub(super) fn natural(text: &[u8], at: usize) -> Option<(u64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let Some(&word) = text.get(at..)?.first_chunk() else {
        return long_natural(text, at);
    };

    // Up to seven digits are read at once, with no branch on how many there are.
    // Each digit becomes its value. Any other byte has a high bit set, at the latest once 6 is added.
    let digits = u64::from_le_bytes(word) ^ (0x30 * EACH);
    let count = ((digits | digits.wrapping_add(6 * EACH)) & (0xF0 * EACH)).trailing_zeros() / 8;
    if !(1..8).contains(&count) {
        return long_natural(text, at);
    }

    // The shift drops what follows the digits. Each product then joins neighbours: to 2, 4 and 8 digits.
    let pairs = (digits << (64 - 8 * count)).wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
    let quads = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
    let value = quads.wrapping_mul(10_000 << 32 | 1) >> 32;
    Some((value, at + count as usize))
}

#[inline(never)]
fn long_natural(text: &[u8], at: usize) -> Option<(u64, usize)> {
    let count = text[at..]
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    if count == 0 {
        return None;
    }

    let append =
        |value: u64, digit: &u8| value.checked_mul(10)?.checked_add(u64::from(digit - b'0'));
    let value = text[at..at + count].iter().try_fold(0, append)?;
    Some((value, at + count))
}

/// Reads `#12 =`, and gives the id and the position of the keyword.
#[inline(always)]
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
        rest[after..]
            .trim_ascii_start()
            .starts_with(b"=")
            .then_some(text.len() - rest.len())
    })
}

/// How a string ends.
pub(super) struct StringEnd {
    /// The position after the closing apostrophe, or the length of the text if there is none.
    pub after: usize,
    pub fault: Option<StringFault>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum StringFault {
    /// It holds an apostrophe that is not doubled.
    StrayQuote,
    /// It holds such an apostrophe and the start of an entity, so it was never closed. It ends before that entity.
    Unclosed,
}

/// Skips the string that opens at `open`.
///
/// Some exporters forget to double apostrophes, so only one that stands where a value can end closes the string.
pub(super) fn skip_string(text: &[u8], open: usize) -> StringEnd {
    let unclosed = |after| StringEnd {
        after,
        fault: Some(StringFault::Unclosed),
    };

    let mut at = open;
    let mut stray_quote = false;
    loop {
        let from = at + 1;
        at = find::<2>(text, from, |lane| among(lane, b"'"));
        if stray_quote && let Some(next) = likely_instance(&text[..at], from) {
            return unclosed(next);
        }

        let fault = stray_quote.then_some(StringFault::StrayQuote);
        if at == text.len() {
            return StringEnd { after: at, fault };
        }

        let is_doubled = peek(text, at + 1) == b'\'';
        if text[..at].ends_with(br"\S\") {
            // The standard does not double an apostrophe in this escape, but some exporters do.
            at += usize::from(is_doubled && !can_end_value(&text[at + 2..]));
        } else if is_doubled {
            at += 1;
        } else if can_end_value(&text[at + 1..]) {
            return StringEnd {
                after: at + 1,
                fault,
            };
        } else if !stray_quote && let Some(next) = likely_instance(&text[..at], open) {
            return unclosed(next);
        } else {
            stray_quote = true;
        }
    }
}

#[inline]
fn can_end_value(rest: &[u8]) -> bool {
    matches!(
        rest.trim_ascii_start(),
        [b',' | b')', ..] | [b'/', b'*', ..]
    )
}

/// Gives the position of the comma or bracket that ends a value. In malformed text something else is there.
#[inline]
pub(super) fn skip_value(text: &[u8], mut at: usize) -> usize {
    let mut depth = 0_usize;
    loop {
        at = find::<1>(text, at, |lane| among(lane, b",()';=/"));
        match peek(text, at) {
            b',' | b')' if depth == 0 => return at,
            b';' | b'=' | 0 => return at,
            b'(' => depth += 1,
            b')' => depth -= 1,
            b'\'' => at = skip_string(text, at).after - 1,
            b'/' if peek(text, at + 1) == b'*' => at = skip_comment(text, at) - 1,
            _ => {}
        }
        at += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_are_read() {
        for digits in (1..=20).map(|length| &"18046739250918273645"[..length]) {
            for after in ["", ",", ":", "/", "\u{FF}", ");\n#123456789"] {
                let text = format!("#{digits}{after}");
                assert_eq!(
                    natural(text.as_bytes(), 1),
                    Some((digits.parse().unwrap(), 1 + digits.len()))
                );
            }
        }
        assert_eq!(natural(b"99999999999999999999,", 0), None);
        assert_eq!(natural(b"$,1234567", 0), None);
    }
}
