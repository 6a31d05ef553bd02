//! What many walls share is read once, by whichever thread needs it first.

use std::collections::HashMap;
use std::sync::{PoisonError, RwLock};

use super::step::Parsed;

/// Values by the id of the entity that they were read from.
pub(super) struct Memo<T>(RwLock<HashMap<u64, T>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<T: Clone> Memo<T> {
    pub fn get(&self, id: u64) -> Option<T> {
        self.0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&id)
            .cloned()
    }

    /// Gives the value that is kept, which is another thread's if that came first.
    pub fn keep(&self, id: u64, value: T) -> T {
        self.0
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(id)
            .or_insert(value)
            .clone()
    }

    pub fn get_or_read(&self, id: u64, read: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
        self.get(id).map_or_else(|| Ok(self.keep(id, read()?)), Ok)
    }
}
