//! STEP text (ISO 10303-21): an index made in one pass, and entities that are parsed only when asked for.

mod entity;
mod file;
mod flaw;
mod kind;
mod lex;
mod scan;
#[cfg(feature = "export")]
mod statement;
mod string;

pub(super) use entity::{Entity, Value};
pub(super) use file::{LONGEST_FILE, StepFile, Visit};
pub(super) use flaw::{Flaw, Parsed};
pub(super) use kind::Kind;
pub(super) use lex::{is_line_break, skip_trivia};
#[cfg(feature = "export")]
pub(super) use statement::Statement;
