//! The only place that prints.

use std::borrow::Cow;
use std::io::{self, BufWriter, ErrorKind, Write, stderr, stdout};

/// Prints results. A reader that has gone, as `head` does, is no fault: the exit code still tells how the work went.
pub fn say(lines: impl IntoIterator<Item = String>) -> Result<(), String> {
    match print(stdout().lock(), lines) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}"))
        }
        _ => Ok(()),
    }
}

/// Prints the results of work whose files are written. It is too late to refuse, so a failure is only a warning.
pub fn say_or_warn(lines: impl IntoIterator<Item = String>) {
    if let Err(reason) = say(lines) {
        complain([format!("warning: {reason}")]);
    }
}

/// Prints JSON. The control characters that JSON lets stand are escaped too, in its own way.
pub fn say_json(text: &str) -> Result<(), String> {
    let spell = |letter: char| {
        if letter.is_control() {
            format!("\\u{:04x}", letter as u32)
        } else {
            letter.into()
        }
    };
    say(text.lines().map(|line| line.chars().map(spell).collect()))
}

/// Prints errors and warnings.
pub fn complain(lines: impl IntoIterator<Item = String>) {
    print(stderr().lock(), lines).ok();
}

/// `text` with its control characters spelt out, so that a name from a file cannot steer the terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let spell = |letter: char| {
        if letter.is_control() {
            letter.escape_debug().to_string()
        } else {
            letter.into()
        }
    };
    text.chars().map(spell).collect()
}

fn print(stream: impl Write, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
    let mut stream = BufWriter::new(stream);
    lines
        .into_iter()
        .try_for_each(|line| writeln!(stream, "{}", printable(&line)))?;
    stream.flush()
}
