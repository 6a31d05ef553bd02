//! Writes ifcZIP. No time is taken from the clock, so the same model gives the same bytes.

use std::io::{Cursor, Write};

use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::ifc::container::Archive;

/// The archive with another `model` at `place`. Its other entries are copied as they are packed.
pub(super) fn replacing(mut archive: Archive, place: usize, model: &[u8]) -> ZipResult<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer.set_raw_comment(archive.comment().into())?;
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index)?;
        if index == place {
            let time = entry
                .last_modified()
                .filter(|time| time.is_valid())
                .unwrap_or_default();
            writer.start_file(entry.name()?, deflated(model).last_modified_time(time))?;
            writer.write_all(model)?;
        } else {
            writer.raw_copy_file(entry)?;
        }
    }
    Ok(writer.finish()?.into_inner())
}

pub(super) fn of_one(name: &str, model: &[u8]) -> ZipResult<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer.start_file(name, deflated(model))?;
    writer.write_all(model)?;
    Ok(writer.finish()?.into_inner())
}

fn deflated(model: &[u8]) -> SimpleFileOptions {
    let is_large = model.len() as u64 >= u64::from(u32::MAX);
    SimpleFileOptions::DEFAULT
        .compression_method(CompressionMethod::Deflated)
        .large_file(is_large)
}
