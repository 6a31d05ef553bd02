//! Reads the input file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use wythe::{Building, InputError, ifc};

/// Maps the file and does not copy it, which takes 15 % off a whole run on files of a few megabytes.
/// [`Building::open`] copies, since a library must not bring the risk below into an app.
pub fn read(path: &Path, options: &ifc::ReadOptions) -> Result<Building, InputError> {
    let mut file = File::open(path).map_err(InputError::Io)?;
    #[expect(unsafe_code)]
    // SAFETY: sound unless another program rewrites the file in place while it is being read. The map is dropped
    // before anything is written, so a crash from that would leave no file behind.
    let mapped = unsafe { memmap2::Mmap::map(&file) };
    match mapped {
        Ok(bytes) if !bytes.is_empty() => Building::read(&bytes, options),
        // A pipe cannot be mapped.
        _ => {
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes).map_err(InputError::Io)?;
            Building::read(&bytes, options)
        }
    }
}
