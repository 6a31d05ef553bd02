//! Saves a set of files so that either all are replaced or none is.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile, TempPath};

use super::Error;

/// Complete files under temporary names. Dropping it deletes them.
pub(super) struct Files {
    protected: Vec<PathBuf>,
    staged: Vec<(TempPath, PathBuf)>,
}

impl Files {
    pub fn new(protected: &[PathBuf]) -> Self {
        Self { protected: protected.iter().filter_map(|path| path.canonicalize().ok()).collect(), staged: Vec::new() }
    }

    /// Writes what will become `path`.
    pub fn stage(&mut self, path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<(), Error> {
        self.try_stage(path, fill).map_err(|error| error.writing(path))
    }

    pub fn commit(self) -> Result<(), Error> {
        let mut staged = self.staged.into_iter();
        staged.try_for_each(|(file, path)| file.persist(&path).map_err(|e| Error::from(e.error).writing(&path)))
    }

    fn try_stage(&mut self, path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<(), Error> {
        let earlier = match fs::metadata(path) {
            Ok(earlier) if earlier.is_dir() => return Err(Error::refusal("it is a folder")),
            // A rename would replace a device or a pipe, and not write to it.
            Ok(earlier) if !earlier.is_file() => return fill(&mut File::options().write(true).open(path)?),
            Ok(earlier) if earlier.permissions().readonly() => return Err(Error::refusal("it is read-only")),
            Ok(earlier) => Some(earlier),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error.into()),
        };
        let target = resolve(path)?;
        if self.protected.contains(&target) {
            return Err(Error::refusal("it is the input"));
        }
        if self.staged.iter().any(|(_, staged)| *staged == target) {
            return Err(Error::refusal("two outputs would go to this one file"));
        }
        let mut file = create_beside(&target, earlier)?;
        fill(file.as_file_mut())?;
        self.staged.push((file.into_temp_path(), target));
        Ok(())
    }
}

/// The one name of a file that need not exist. Links are followed, so that a link stays a link.
fn resolve(path: &Path) -> Result<PathBuf, Error> {
    if let Ok(existing) = path.canonicalize() {
        return Ok(existing);
    }
    let name = path.file_name().ok_or_else(|| Error::refusal("it names no file"))?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    match folder.canonicalize() {
        Ok(folder) => Ok(folder.join(name)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::refusal("its folder does not exist")),
        Err(error) => Err(error.into()),
    }
}

/// A temporary file with the permissions of the file that it will replace, or those of any new file.
fn create_beside(target: &Path, earlier: Option<Metadata>) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    let file = Builder::new().prefix(".wythe-").suffix(".tmp").make_in(folder, |path| File::create_new(path))?;
    if let Some(earlier) = earlier {
        // Some network drives have no permissions to set, and the file is as good without.
        file.as_file().set_permissions(earlier.permissions()).ok();
    }
    Ok(file)
}
