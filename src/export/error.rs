use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Why an export was refused, or could not be written.
#[derive(Debug)]
pub struct Error {
    path: Option<PathBuf>,
    cause: ExportCause,
}

#[derive(Debug)]
enum ExportCause {
    Io(io::Error),
    Refusal(String),
}

impl Error {
    /// The file that could not be written.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What the system or the writer reported. `None` if the export itself was refused.
    pub fn io_error(&self) -> Option<&io::Error> {
        match &self.cause {
            ExportCause::Io(error) => Some(error),
            ExportCause::Refusal(_) => None,
        }
    }

    pub(super) fn refusal(reason: impl Into<String>) -> Self {
        Self {
            path: None,
            cause: ExportCause::Refusal(reason.into()),
        }
    }

    pub(super) fn writing(self, path: &Path) -> Self {
        Self {
            path: Some(path.to_owned()),
            ..self
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self {
            path: None,
            cause: ExportCause::Io(error),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "cannot write {}: ", path.display())?;
        }
        match &self.cause {
            ExportCause::Io(error) => error.fmt(f),
            ExportCause::Refusal(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Error {}
