use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

/// Stops saves from another thread, for a Cancel button or a program that is told to end. Clones share their state.
///
/// ```
/// use wythe::export::{Cancel, Export, Options};
///
/// let model = wythe::Building::default().build(&Default::default());
/// let cancel = Cancel::default();
/// let export = Export::new(&model, &Options::default().with_cancel(cancel.clone()))?;
///
/// cancel.cancel();
/// let folder = tempfile::tempdir()?;
/// assert!(export.save(folder.path().join("walls.glb")).is_err());
/// assert_eq!(folder.path().read_dir()?.count(), 0);
/// # Ok::<(), wythe::export::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Mutex<State>>);

#[derive(Debug, Default)]
pub(super) struct State {
    is_cancelled: bool,
    /// Those of the saves that are under way.
    pub temporary_files: Vec<PathBuf>,
}

impl Cancel {
    /// Makes every save that has this handle fail, now or later, with no file changed.
    /// One that is already putting its files in place is let finish.
    ///
    /// The temporary files are gone when this returns, so the process may end at once.
    pub fn cancel(&self) {
        let mut state = self.state();
        state.is_cancelled = true;
        for path in &state.temporary_files {
            fs::remove_file(path).ok();
        }
    }

    /// Fails once cancelled. Otherwise a cancel waits until the guard is dropped.
    pub(super) fn hold_off(&self) -> io::Result<MutexGuard<'_, State>> {
        Some(self.state())
            .filter(|state| !state.is_cancelled)
            .ok_or_else(|| io::Error::other("it was cancelled"))
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
