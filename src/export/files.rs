//! Saves a set of files so that either all are replaced or none is.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{self, Path, PathBuf};

use tempfile::{Builder, NamedTempFile, TempPath};

use super::{Cancel, Error, Options};

/// Complete files under temporary names. Dropping it deletes them.
pub(super) struct Files<'a> {
    protected: Vec<PathBuf>,
    cancel: &'a Cancel,
    staged: Vec<Staged>,
}

struct Staged {
    temporary: PathBuf,
    target: PathBuf,
}

impl Staged {
    /// Gives the file that is to be replaced, if there is one, a second name. That goes when it is dropped.
    fn keep_earlier(&self) -> io::Result<Option<TempPath>> {
        if !self.target.is_file() {
            return Ok(None);
        }
        let keep = |name: &Path| match fs::hard_link(&self.target, name) {
            // Some drives have no links.
            Err(error) if error.kind() != ErrorKind::AlreadyExists => {
                fs::copy(&self.target, name).map(drop)
            }
            linked => linked,
        };
        Ok(Some(make_beside(&self.target, keep)?.into_temp_path()))
    }

    /// Replaces the target, and gives what [`put_back`] needs to undo that.
    fn take_place(&self) -> io::Result<Option<TempPath>> {
        let earlier = self.keep_earlier()?;
        fs::rename(&self.temporary, &self.target)?;
        Ok(earlier)
    }
}

/// Undoes a replacement. If even that fails, the earlier file stays under its temporary name, and is not lost.
fn put_back(target: &Path, earlier: Option<TempPath>) {
    match earlier.map(|earlier| earlier.persist(target)) {
        None => drop(fs::remove_file(target)),
        Some(Err(failure)) => drop(failure.path.keep()),
        Some(Ok(())) => {}
    }
}

/// Lets `make` create a file under an unused name in the folder of `target`.
fn make_beside<T>(
    target: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    let folder = target.parent().unwrap_or(target);
    Builder::new()
        .prefix(".wythe-")
        .suffix(".tmp")
        .make_in(folder, make)
}

impl<'a> Files<'a> {
    pub fn new(options: &'a Options) -> Self {
        let protected = options
            .protected
            .iter()
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        Self {
            protected,
            cancel: &options.cancel,
            staged: Vec::new(),
        }
    }

    /// Writes what will become `path`.
    pub fn stage(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let filled = self.open(path).and_then(|file| {
            fill(&mut Cancellable {
                file,
                cancel: self.cancel,
            })
        });
        filled.map_err(|error| error.writing(path))
    }

    /// Renames all files into place. If one fails, those before it are undone.
    pub fn commit(self) -> Result<(), Error> {
        let _all_or_none = self.cancel.hold_off()?;
        let mut replaced = Vec::new();
        for (index, staged) in self.staged.iter().enumerate() {
            // Nothing can fail after the last, so it is never undone.
            let outcome = if index + 1 == self.staged.len() {
                fs::rename(&staged.temporary, &staged.target).map(|()| None)
            } else {
                staged.take_place()
            };

            match outcome {
                Ok(earlier) => replaced.push((&staged.target, earlier)),
                Err(error) => {
                    for (target, earlier) in replaced {
                        put_back(target, earlier);
                    }
                    return Err(Error::from(error).writing(&staged.target));
                }
            }
        }
        Ok(())
    }

    fn open(&mut self, path: &Path) -> Result<File, Error> {
        let earlier = match fs::metadata(path) {
            Ok(earlier) if earlier.is_dir() => {
                return Err(failure(ErrorKind::IsADirectory, "it is a folder"));
            }
            // A rename would replace a device or a pipe, and not write to it.
            Ok(earlier) if !earlier.is_file() => {
                return match own_stream(&earlier) {
                    Some(stream) => Ok(stream),
                    None => Ok(File::options().write(true).open(path)?),
                };
            }
            Ok(earlier) if earlier.permissions().readonly() => {
                return Err(failure(ErrorKind::PermissionDenied, "it is read-only"));
            }
            Ok(earlier) => Some(earlier),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error.into()),
        };

        let target = resolve(path)?;
        if self.protected.contains(&target) {
            return Err(Error::refusal("it is the input"));
        }
        if self.staged.iter().any(|staged| staged.target == target) {
            return Err(Error::refusal("two outputs would go to this one file"));
        }

        if let Some(stream) = earlier.as_ref().and_then(own_stream) {
            return Ok(stream);
        }
        let file = self.create_beside(target)?;
        if let Some(earlier) = earlier {
            // Some network drives have no permissions to set, and the file is as good without.
            file.set_permissions(earlier.permissions()).ok();
        }
        Ok(file)
    }

    /// A temporary file with the permissions of any new file, where `tempfile` alone would make it private.
    fn create_beside(&mut self, target: PathBuf) -> io::Result<File> {
        let mut state = self.cancel.hold_off()?;
        let made = make_beside(&target, |path| File::create_new(path))?;
        let (file, temporary) = made.keep()?;
        state.temporary_files.push(temporary.clone());
        self.staged.push(Staged { temporary, target });
        Ok(file)
    }
}

impl Drop for Files<'_> {
    fn drop(&mut self) {
        let mut state = self.cancel.state();
        for Staged { temporary, .. } in &self.staged {
            fs::remove_file(temporary).ok();
            state.temporary_files.retain(|path| path != temporary);
        }
    }
}

/// Saves one file that may replace the only copy of a model, so its bytes are on the disk before it takes the name.
#[cfg(feature = "ifc")]
pub(crate) fn save_durably(path: &Path, bytes: &[u8], cancel: &Cancel) -> Result<(), Error> {
    let mut files = Files {
        protected: Vec::new(),
        cancel,
        staged: Vec::new(),
    };

    let mut write = || {
        let mut out = Cancellable {
            file: files.open(path)?,
            cancel,
        };
        out.write_all(bytes)?;
        // A pipe or a device is not staged, and cannot be synchronised.
        if !files.staged.is_empty() {
            out.file.sync_all()?;
        }
        Ok(())
    };
    write().map_err(|error: Error| error.writing(path))?;
    files.commit()
}

/// A file whose writes fail once the save is cancelled.
struct Cancellable<'a> {
    file: File,
    cancel: &'a Cancel,
}

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        drop(self.cancel.hold_off()?);
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn failure(kind: ErrorKind, reason: &str) -> Error {
    io::Error::new(kind, reason).into()
}

/// The one name of a file that need not exist. Links are followed, so that a link stays a link.
fn resolve(path: &Path) -> Result<PathBuf, Error> {
    match path.canonicalize() {
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        existing => return Ok(existing?),
    }

    let name = path
        .file_name()
        .filter(|_| !path.to_string_lossy().ends_with(path::is_separator));
    let name = name.ok_or_else(|| Error::refusal("it names no file"))?;

    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    match (folder.canonicalize(), path.read_link()) {
        (Ok(folder), Ok(linked)) => resolve(&folder.join(linked)),
        (Ok(folder), Err(_)) => Ok(folder.join(name)),
        (Err(error), _) if error.kind() == ErrorKind::NotFound => {
            Err(failure(ErrorKind::NotFound, "its folder does not exist"))
        }
        (Err(error), _) => Err(error.into()),
    }
}

/// Standard output or error, if it goes to this file. A rename would lose what `>> log` was to keep, and a socket,
/// which is what Node.js gives its children, cannot be opened by its name.
#[cfg(unix)]
fn own_stream(file: &Metadata) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let streams = [
        io::stdout().as_fd().try_clone_to_owned(),
        io::stderr().as_fd().try_clone_to_owned(),
    ];
    let is_same = |stream: Metadata| (stream.dev(), stream.ino()) == (file.dev(), file.ino());
    streams
        .into_iter()
        .flatten()
        .map(File::from)
        .find(|stream| stream.metadata().is_ok_and(is_same))
}

#[cfg(not(unix))]
fn own_stream(_: &Metadata) -> Option<File> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rename_that_fails_undoes_those_before_it() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new, blocked] = ["old", "new", "blocked"].map(|name| folder.path().join(name));
        fs::write(&old, "before").unwrap();

        let options = Options::default();
        let mut files = Files::new(&options);
        for path in [&old, &new, &blocked] {
            files
                .stage(path, |out| Ok(out.write_all(b"after")?))
                .unwrap();
        }
        fs::create_dir(&blocked).unwrap();

        assert!(files.commit().unwrap_err().to_string().contains("blocked"));
        assert_eq!(fs::read_to_string(&old).unwrap(), "before");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
