use std::fmt;

use crate::wall::{Cause, WallError};

/// Why an edit was refused. The model and its history are then as they were.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum EditError {
    /// No wall has this id.
    UnknownWall(String),
    /// No surface has this name.
    UnknownSurface(String),
    /// No wall has a type of this name.
    UnknownType(String),
    /// A wall cannot be as the edit would have it.
    Wall(WallError),
    /// The void of this name has a bad shape, for this reason.
    Void(String, String),
}

impl EditError {
    pub(super) fn refusal(wall: &str, reason: impl Into<String>) -> Self {
        Self::Wall(WallError::new(wall, Cause::Source(reason.into())))
    }
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownWall(id) => write!(f, "no wall has the id {id:?}"),
            Self::UnknownSurface(name) => write!(f, "no surface has the name {name:?}"),
            Self::UnknownType(name) => write!(f, "no wall has the type {name:?}"),
            Self::Void(name, reason) => write!(f, "void {name:?}: {reason}"),
            Self::Wall(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for EditError {}
