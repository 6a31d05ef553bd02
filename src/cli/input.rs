//! Reads the input file.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// The file's bytes. A memory map would be a little faster, but ends the process with a signal if another program
/// shortens the file.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let before = file.metadata()?;

    // A pipe has no length.
    if !before.is_file() || before.len() == 0 {
        let mut bytes = Vec::new();
        return file.read_to_end(&mut bytes).map(|_| bytes);
    }
    if before.len() > u64::from(u32::MAX) {
        return Err(io::Error::other(
            "the file is larger than the limit of 4 GiB",
        ));
    }

    let mut bytes = vec![0; before.len() as usize];
    let filled = fill(&file, &mut bytes);
    let after = file.metadata()?;

    let is_same = after.len() == before.len() && after.modified().ok() == before.modified().ok();
    match filled {
        Ok(()) if is_same => Ok(bytes),
        Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(error),
        _ => Err(io::Error::other(
            "another program changed the file while it was being read",
        )),
    }
}

/// On all threads, since most of the time goes to the first touch of each page.
#[cfg(unix)]
fn fill(file: &File, bytes: &mut [u8]) -> io::Result<()> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    const PIECE: usize = 1 << 20;
    bytes
        .par_chunks_mut(PIECE)
        .enumerate()
        .try_for_each(|(at, piece)| file.read_exact_at(piece, (at * PIECE) as u64))
}

#[cfg(not(unix))]
fn fill(mut file: &File, bytes: &mut [u8]) -> io::Result<()> {
    file.read_exact(bytes)
}
