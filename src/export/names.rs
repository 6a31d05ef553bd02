//! Unique names that are one word to any reader of OBJ.

use std::borrow::Cow;
use std::collections::HashMap;

use super::scene::{Entry, ScenePiece};

/// SolidNames each solid `wall:number:material`.
pub(super) struct SolidNames<'a>(Vec<Cow<'a, str>>);

impl<'a> SolidNames<'a> {
    pub fn new(walls: &[Entry<'a>]) -> Self {
        Self(unique_words(walls.iter().map(|entry| entry.wall.id())))
    }

    pub fn of(&self, piece: &ScenePiece) -> String {
        let wall = &*self.0[piece.entry];
        let mut digits = itoa::Buffer::new();
        let number = digits.format(piece.number);
        match piece.material() {
            Some(material) => [wall, ":", number, ":", &word(material)].concat(),
            None => [wall, ":", number].concat(),
        }
    }
}

/// Each name as a word. A repeat gets `~2`, `~3` and so on, which no word can end in.
pub(super) fn unique_words<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> Vec<Cow<'a, str>> {
    let mut uses: HashMap<Cow<str>, usize> = HashMap::with_capacity(names.len());
    let unique = |word: Cow<'a, str>| {
        let count = uses.entry(word.clone()).or_insert(0);
        *count += 1;
        match *count {
            1 => word,
            count => format!("{word}~{count}").into(),
        }
    };
    names.map(word).map(unique).collect()
}

/// `name` without what would end a word or a line, start a comment, continue a line, or pass for our separators.
pub(super) fn word(name: &str) -> Cow<'_, str> {
    let breaks = |letter: char| {
        letter.is_whitespace() || letter.is_control() || matches!(letter, '#' | '\\' | ':' | '~')
    };
    match name {
        "" => "_".into(),
        _ if name.contains(breaks) => name.replace(breaks, "_").into(),
        _ => name.into(),
    }
}
