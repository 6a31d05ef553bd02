//! The encodings that text files are saved in.

use std::borrow::Cow;

/// Strips a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Other bytes are left as they are.
///
/// Without a mark the zeros tell the encoding, since every format that we read starts with ASCII.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => return Cow::Borrowed(rest),
        [0xFF, 0xFE, 0, 0, rest @ ..] => from_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => from_utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        [1..=127, 0, 0, 0, 1..=127, 0, 0, 0, ..] => from_utf32(bytes, u32::from_le_bytes),
        [0, 0, 0, 1..=127, 0, 0, 0, 1..=127, ..] => from_utf32(bytes, u32::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => return Cow::Borrowed(bytes),
    };
    Cow::Owned(text.into_bytes())
}

/// UTF-8 `text` in the encoding, and with the mark, that [`decode`] finds in `original`.
#[cfg(all(feature = "export", feature = "ifc"))]
pub(crate) fn encode_like(original: &[u8], mut text: Vec<u8>) -> Vec<u8> {
    let (width, is_big_endian) = match original {
        [0xFF, 0xFE, 0, 0, ..] | [1..=127, 0, 0, 0, 1..=127, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=127, 0, 0, 0, 1..=127, ..] => (4, true),
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => (2, false),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => (2, true),
        _ => (1, false),
    };

    // A byte order mark is one letter, and is encoded with the rest.
    if matches!(
        original,
        [0xEF, 0xBB, 0xBF, ..] | [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, 0, 0xFE, 0xFF, ..]
    ) {
        text.splice(..0, "\u{FEFF}".bytes());
    }
    if width == 1 {
        return text;
    }

    let letters = String::from_utf8_lossy(&text);
    match (width, is_big_endian) {
        (2, false) => letters.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        (2, true) => letters.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        (_, false) => letters
            .chars()
            .map(u32::from)
            .flat_map(u32::to_le_bytes)
            .collect(),
        (_, true) => letters
            .chars()
            .map(u32::from)
            .flat_map(u32::to_be_bytes)
            .collect(),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units)
        .map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().map(|&quad| unit(quad));
    units
        .map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "{\"Wärme 壁 🧱\"}";

    #[test]
    fn every_unicode_encoding_gives_the_same_text() {
        for marked in [TEXT.to_owned(), format!("\u{FEFF}{TEXT}")] {
            let encodings: [Vec<u8>; 5] = [
                marked.bytes().collect(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                marked
                    .chars()
                    .map(u32::from)
                    .flat_map(u32::to_le_bytes)
                    .collect(),
                marked
                    .chars()
                    .map(u32::from)
                    .flat_map(u32::to_be_bytes)
                    .collect(),
            ];
            for bytes in encodings {
                assert_eq!(decode(&bytes), TEXT.as_bytes());
                #[cfg(all(feature = "export", feature = "ifc"))]
                assert_eq!(encode_like(&bytes, TEXT.into()), bytes);
            }
        }
    }

    #[test]
    fn other_bytes_are_not_copied() {
        for bytes in [&b""[..], b"W\xE4rme", b"PK\x03\x04\x14\0\0\0", &[0; 16]] {
            assert!(matches!(decode(bytes), Cow::Borrowed(same) if same == bytes));
        }
    }
}
