use std::fmt;

use super::step::Flaw;

/// Why a file was refused as a whole. A fault in one wall fails that wall alone, and is no `ReadError`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(String);

impl ReadError {
    #[cold]
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ReadError {}

impl From<Flaw> for ReadError {
    fn from(flaw: Flaw) -> Self {
        Self(flaw.to_string())
    }
}
