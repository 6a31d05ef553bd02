//! Formats on all threads and writes in order, with little in memory at a time.

use std::io::{self, Write};

use serde::Serialize;

/// How many tasks are formatted before their bytes are written.
const BATCH: usize = 64;

/// How many walls make one task, in formats that do not go by triangles.
const CHUNK_WALLS: usize = 64;

/// Writes what `format` makes of each task, in the tasks' order.
pub(super) fn write_each<T: Sync>(
    tasks: &[T],
    out: &mut dyn Write,
    format: impl Fn(usize, &T, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    for (number, batch) in tasks.chunks(BATCH).enumerate() {
        let formatted = crate::parallel::map(batch, |index, task| {
            let mut bytes = Vec::new();
            format(number * BATCH + index, task, &mut bytes);
            bytes
        });
        formatted
            .iter()
            .try_for_each(|bytes| out.write_all(bytes))?;
    }
    Ok(())
}

/// As [`write_each`], for walls, of which one alone is too little work for a task.
pub(super) fn write_walls<T: Sync>(
    walls: &[T],
    out: &mut dyn Write,
    format: impl Fn(usize, &T, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let chunks: Vec<&[T]> = walls.chunks(CHUNK_WALLS).collect();
    write_each(&chunks, out, |number, chunk, bytes| {
        for (index, wall) in chunk.iter().enumerate() {
            format(number * CHUNK_WALLS + index, wall, bytes);
        }
    })
}

/// Appends to bytes in memory, which cannot fail.
pub(super) trait Append {
    fn text(&mut self, text: &str);
    fn json(&mut self, value: &impl Serialize);
    /// Little-endian, as GLB and STL want them.
    fn floats<const N: usize>(&mut self, values: [f32; N]);
}

impl Append for Vec<u8> {
    #[inline]
    fn text(&mut self, text: &str) {
        self.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn json(&mut self, value: &impl Serialize) {
        serde_json::to_writer(self, value).expect("our types have only strings as keys");
    }

    #[inline]
    fn floats<const N: usize>(&mut self, values: [f32; N]) {
        self.extend_from_slice(values.map(f32::to_le_bytes).as_flattened());
    }
}
