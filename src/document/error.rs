//! Errors, and the search for where they are. It reads the text again, so that a good document pays nothing.

use std::any::TypeId;
use std::collections::HashMap;
use std::fmt;

use serde::de::DeserializeOwned;
use serde_json::error::Category;
use serde_json::value::RawValue;
use serde_path_to_error::Segment;

use super::{FORMAT, form};

/// Why a wall document was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    line: usize,
    key: Option<String>,
    wall: Option<String>,
    reason: String,
}

impl Error {
    /// The line of the fault, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The way to the value at fault, such as `walls[2].openings[0].width`.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// The id of the wall that the fault is in.
    pub fn wall(&self) -> Option<&str> {
        self.wall.as_deref()
    }

    /// `before` is the text up to the first bad byte.
    pub(super) fn not_unicode(before: &[u8]) -> Self {
        Self::on_line(
            line_after(before),
            "the text is not UTF-8: save the document in that encoding".into(),
        )
    }

    /// `T` is what the text should have been.
    pub(super) fn malformed<T: DeserializeOwned + 'static>(
        text: &str,
        error: serde_json::Error,
    ) -> Self {
        let line = error.line();
        let reason = plain_words(&error);
        if text.trim().is_empty() {
            return Self::on_line(1, "the document is empty".into());
        }
        if error.classify() == Category::Eof {
            return Self::on_line(
                line,
                "the document ends too soon: it is truncated, or a bracket is missing".into(),
            );
        }

        // Another format's keys are unknown here, but they are not the cause.
        let is_document = TypeId::of::<T>() == TypeId::of::<form::Document>();
        if is_document && let Some(mistake) = wrong_format(text) {
            return mistake.located_in(text);
        }

        let steps = way_to_fault::<T>(text);
        let reason = match error.classify() {
            Category::Syntax => format!(
                "invalid JSON at column {}: {reason}{}",
                error.column(),
                hint(text, &error)
            ),
            _ => reason,
        };
        Self {
            line,
            ..Mistake { steps, reason }.located_in(text)
        }
    }

    fn on_line(line: usize, reason: String) -> Self {
        Self {
            line,
            key: None,
            wall: None,
            reason,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}", self.line)?;
        if let Some(wall) = &self.wall {
            write!(f, ", wall {wall:?}")?;
        }
        if let Some(key) = &self.key {
            write!(f, ", at {key}")?;
        }
        write!(f, ": {}", self.reason)
    }
}

impl std::error::Error for Error {}

/// One step from a value to a value inside it.
pub(super) enum JsonStep {
    Key(String),
    Index(usize),
}

impl JsonStep {
    fn new(segment: &Segment) -> Option<Self> {
        match segment {
            Segment::Seq { index } => Some(Self::Index(*index)),
            Segment::Map { key } => Some(Self::Key(key.clone())),
            _ => None,
        }
    }

    fn follow<'a>(&self, json: &'a str) -> Option<&'a str> {
        match self {
            Self::Key(key) => member(json, key),
            Self::Index(index) => {
                let items: Vec<&RawValue> = serde_json::from_str(json).ok()?;
                Some(items.get(*index)?.get())
            }
        }
    }
}

/// A fault whose line is not yet known. It gathers its way from the root as it is passed up.
pub(super) struct Mistake {
    steps: Vec<JsonStep>,
    reason: String,
}

impl Mistake {
    pub fn new(reason: impl Into<String>) -> Self {
        Self {
            steps: Vec::new(),
            reason: reason.into(),
        }
    }

    pub fn missing(key: &str) -> Self {
        Self::new(format!("missing key `{key}`"))
    }

    pub fn unknown_format(format: &str) -> Self {
        Self::new(format!(
            "the format is {format:?}, and this version of wythe reads only {FORMAT:?}"
        ))
        .under("format")
    }

    pub fn under(mut self, key: &str) -> Self {
        self.steps.insert(0, JsonStep::Key(key.to_owned()));
        self
    }

    pub fn at(mut self, index: usize) -> Self {
        self.steps.insert(0, JsonStep::Index(index));
        self
    }

    /// Follows the steps as far as the text has them, and gives the line of the last value that is found.
    pub fn located_in(self, text: &str) -> Error {
        let mut value = text.trim_start();
        let mut key = String::new();
        let mut wall = None;
        let mut found = true;

        for (depth, step) in self.steps.iter().enumerate() {
            match step {
                JsonStep::Key(name) => key.extend([if depth == 0 { "" } else { "." }, name]),
                JsonStep::Index(index) => key += &format!("[{index}]"),
            }

            match step.follow(value) {
                Some(inner) if found => value = inner,
                _ => found = false,
            }
            if found && depth == 1 && key.starts_with("walls[") {
                wall = member(value, "id").and_then(|id| serde_json::from_str(id).ok());
            }
        }

        // Each value is a slice of the text, so its address tells its place.
        let offset = value.as_ptr().addr() - text.as_ptr().addr();
        let key = (!key.is_empty()).then_some(key);
        Error {
            line: line_after(&text.as_bytes()[..offset]),
            key,
            wall,
            reason: self.reason,
        }
    }
}

/// Lowers each item of a list, and notes which of them is at fault.
pub(super) fn each<T, R>(
    items: Vec<T>,
    mut lower: impl FnMut(T) -> Result<R, Mistake>,
) -> Result<Vec<R>, Mistake> {
    let mut lowered = Vec::with_capacity(items.len());
    for (index, item) in items.into_iter().enumerate() {
        lowered.push(lower(item).map_err(|mistake| mistake.at(index))?);
    }
    Ok(lowered)
}

/// As [`each`], for the list under `key`, which may be absent.
pub(super) fn each_under<T, R>(
    key: &str,
    items: Option<Vec<T>>,
    lower: impl FnMut(T) -> Result<R, Mistake>,
) -> Result<Vec<R>, Mistake> {
    each(items.unwrap_or_default(), lower).map_err(|mistake| mistake.under(key))
}

/// Refuses the first of `keys` that is present, since it has no meaning in this `context`.
pub(super) fn refuse(keys: &[(&str, bool)], context: &str) -> Result<(), Mistake> {
    match keys.iter().find(|(_, present)| *present) {
        Some((key, _)) => Err(Mistake::new(format!("`{key}` has no meaning {context}")).under(key)),
        None => Ok(()),
    }
}

/// Reads the text again, this time keeping track of the keys.
fn way_to_fault<T: DeserializeOwned>(text: &str) -> Vec<JsonStep> {
    let mut reader = serde_json::Deserializer::from_str(text);
    match serde_path_to_error::deserialize::<_, T>(&mut reader) {
        Ok(_) => Vec::new(),
        Err(error) => error.path().iter().filter_map(JsonStep::new).collect(),
    }
}

fn members(json: &str) -> Option<HashMap<String, &RawValue>> {
    serde_json::from_str(json).ok()
}

fn member<'a>(json: &'a str, key: &str) -> Option<&'a str> {
    Some(members(json)?.get(key)?.get())
}

fn wrong_format(text: &str) -> Option<Mistake> {
    let Some(format) = members(text)?.remove("format") else {
        return Some(Mistake::new(format!(
            "this is not a wall document: it lacks \"format\": {FORMAT:?}"
        )));
    };
    let format: String = serde_json::from_str(format.get()).ok()?;
    (!format.eq_ignore_ascii_case(FORMAT)).then(|| Mistake::unknown_format(&format))
}

/// Names what people and programs often put into JSON, where serde says only what it expected.
fn hint(text: &str, error: &serde_json::Error) -> &'static str {
    let line = text
        .split('\n')
        .nth(error.line().saturating_sub(1))
        .unwrap_or_default();
    match line
        .as_bytes()
        .get(error.column().saturating_sub(1)..)
        .unwrap_or_default()
    {
        [b'/' | b'#', ..] => " (JSON has no comments)",
        [b'`', ..] => " (remove the Markdown fence around the document)",
        [b'\'', ..] => " (JSON takes only double quotes)",
        [b'N', b'a', b'N', ..] | [b'I', b'n', b'f', ..] => " (a number must be finite)",
        _ => "",
    }
}

fn line_after(before: &[u8]) -> usize {
    before.iter().filter(|&&byte| byte == b'\n').count() + 1
}

/// Serde's message in JSON's terms and not Rust's, without the position.
fn plain_words(error: &serde_json::Error) -> String {
    const TERMS: [(&str, &str); 9] = [
        ("unknown field", "unknown key"),
        ("missing field", "missing key"),
        ("duplicate field", "duplicate key"),
        ("expected f64", "expected a number"),
        ("expected u32", "expected an index, counted from 0"),
        ("expected a sequence", "expected a list"),
        ("type: sequence", "type: list"),
        ("type: map", "type: object"),
        (
            "recursion limit exceeded",
            "it is nested more than 128 deep",
        ),
    ];
    let message = error.to_string();
    let message = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(message, _)| message);
    TERMS
        .iter()
        .fold(message.to_owned(), |message, (rust, json)| {
            message.replacen(rust, json, 1)
        })
}
