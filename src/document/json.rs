//! JSON text for people to read: a value stays on one line if it fits.

/// The most bytes of a list or an object on one line, without its key and its indent.
const WIDTH: usize = 100;

/// Whole numbers below this are exact in an `f64` and in an `i64`, and are written without a point.
const LEAST_LARGE_NUMBER: f64 = 1e15;

pub(super) fn text(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// With the fewest digits that give the number back.
pub(super) fn number(number: f64) -> String {
    if number.fract() == 0.0 && number.abs() < LEAST_LARGE_NUMBER {
        (number as i64).to_string()
    } else {
        format!("{number:?}")
    }
}

pub(super) fn numbers(numbers: impl IntoIterator<Item = f64>) -> String {
    list(numbers.into_iter().map(number))
}

pub(super) fn indices(indices: &[u32]) -> String {
    list(indices.iter().map(u32::to_string))
}

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    enclose('[', &Vec::from_iter(items), ']')
}

/// An object's members, in the order that they are added.
#[derive(Default)]
pub(super) struct Object(Vec<String>);

impl Object {
    /// Adds nothing for `None`.
    pub fn with(mut self, key: &str, value: impl Into<Option<String>>) -> Self {
        self.0
            .extend(value.into().map(|value| format!("{}: {value}", text(key))));
        self
    }

    pub fn with_text(self, key: &str, value: Option<&str>) -> Self {
        self.with(key, value.map(text))
    }

    pub fn with_nonzero(self, key: &str, value: f64) -> Self {
        self.with(key, (value != 0.0).then(|| number(value)))
    }

    pub fn with_flag(self, key: &str, is_set: bool) -> Self {
        self.with(key, is_set.then(|| "true".to_owned()))
    }

    /// Adds nothing for an empty list.
    pub fn with_list<T>(self, key: &str, items: &[T], write: impl Fn(&T) -> String) -> Self {
        self.with(
            key,
            (!items.is_empty()).then(|| list(items.iter().map(write))),
        )
    }

    /// Adds an object of named entries, unless there are none.
    pub fn with_table<'a>(
        self,
        key: &str,
        entries: impl Iterator<Item = (&'a str, String)>,
    ) -> Self {
        let table = entries.fold(Self::default(), |table, (name, entry)| {
            table.with(name, entry)
        });
        self.with(key, (!table.0.is_empty()).then(|| table.finish()))
    }

    pub fn finish(self) -> String {
        enclose('{', &self.0, '}')
    }
}

fn enclose(open: char, items: &[String], close: char) -> String {
    if items.iter().map(|item| item.len() + 2).sum::<usize>() <= WIDTH {
        return format!("{open}{}{close}", items.join(", "));
    }
    // A string's own line breaks are escaped, so each that is here starts a line to indent.
    format!(
        "{open}\n  {}\n{close}",
        items.join(",\n").replace('\n', "\n  ")
    )
}
