//! The only place that prints.

use std::borrow::Cow;
use std::io::{BufWriter, Write, stderr, stdout};

/// Prints results.
pub fn say(lines: impl IntoIterator<Item = String>) {
    print(stdout().lock(), lines);
}

/// Prints JSON. The control characters that JSON lets stand are escaped too, in its own way.
pub fn say_json(value: &serde_json::Value) {
    let spell = |letter: char| if letter.is_control() { format!("\\u{:04x}", letter as u32) } else { letter.into() };
    say(format!("{value:#}").lines().map(|line| line.chars().map(spell).collect()));
}

/// Prints errors and warnings.
pub fn complain(lines: impl IntoIterator<Item = String>) {
    print(stderr().lock(), lines);
}

/// `text` with its control characters spelt out, so that a name from a file cannot steer the terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let spell = |letter: char| if letter.is_control() { letter.escape_debug().to_string() } else { letter.into() };
    text.chars().map(spell).collect()
}

/// A reader that has gone, as `head` does, is no fault of the work: the exit code still tells how that went.
fn print(stream: impl Write, lines: impl IntoIterator<Item = String>) {
    let mut stream = BufWriter::new(stream);
    let printed = lines.into_iter().try_for_each(|line| writeln!(stream, "{}", printable(&line)));
    printed.and_then(|()| stream.flush()).ok();
}
