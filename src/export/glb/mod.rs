//! Binary glTF.
//!
//! Solid `i` is node `i` and mesh `i`, with three or four accessors. The walls' nodes follow, then the storeys',
//! then the root. Since every index is known beforehand, each part of the file is formatted in parallel.

mod buffer;
mod json;
mod tree;

use std::io::{self, Write};

use super::Error;
use super::scene::Scene;
use super::stream::write_each;
use crate::geometry::Vec3;
use buffer::Block;
use tree::Tree;

/// The file starts with its lengths. A model up to this size is held in memory until they are known,
/// and a larger one is formatted twice.
const HELD_TRIANGLES: usize = 500_000;

/// In bytes: the file's own header, and the one before its JSON and before its binary data.
const FILE_HEADER: usize = 12;
const SECTION_HEADER: usize = 8;

/// What becomes of the bytes that are formatted to find their length.
#[derive(Clone, Copy, PartialEq)]
enum FirstPass {
    Held,
    Dropped,
}

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> Result<(), Error> {
    let is_small = scene.triangle_count() <= HELD_TRIANGLES;
    let first_pass = if is_small {
        FirstPass::Held
    } else {
        FirstPass::Dropped
    };
    write_with(scene, first_pass, out)
}

fn write_with(scene: &Scene, first_pass: FirstPass, out: &mut dyn Write) -> Result<(), Error> {
    let is_held = first_pass == FirstPass::Held;
    let tree = Tree::new(scene);
    let chunks = scene.chunks();

    let blocks = crate::parallel::map(&chunks, |_, chunk| {
        let mut bytes = Vec::new();
        let block = Block::encode(scene, &tree, chunk.clone(), &mut bytes);
        (block, if is_held { bytes } else { Vec::new() })
    });
    let (blocks, binary): (Vec<Block>, Vec<Vec<u8>>) = blocks.into_iter().unzip();
    let binary_length = blocks.iter().map(Block::length).reduce(|a, b| a + b);

    let mut json = CountingWriter {
        length: 0,
        held: is_held.then(Vec::new),
    };
    json::write(scene, &tree, &blocks, &mut json)?;
    let padded_length = json.length.next_multiple_of(4);

    write_header(padded_length, binary_length, out)?;
    match json.held {
        Some(json) => out.write_all(&json)?,
        None => json::write(scene, &tree, &blocks, out)?,
    }
    out.write_all(&b"   "[..padded_length - json.length])?;

    // A file without solids has no binary section.
    let Some(binary_length) = binary_length else {
        return Ok(());
    };
    out.write_all([(binary_length as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
    match first_pass {
        FirstPass::Held => binary.iter().try_for_each(|bytes| out.write_all(bytes))?,
        FirstPass::Dropped => write_each(&chunks, out, |_, chunk, bytes| {
            Block::encode(scene, &tree, chunk.clone(), bytes);
        })?,
    }
    Ok(())
}

/// All that comes before the JSON.
fn write_header(
    json_length: usize,
    binary_length: Option<usize>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let json_section = SECTION_HEADER + json_length;
    let binary_section = binary_length.map_or(0, |length| SECTION_HEADER + length);
    let too_large = |_| {
        Error::refusal("a GLB file holds at most 4 GiB: pick fewer walls or storeys, or write OBJ")
    };
    let length = u32::try_from(FILE_HEADER + json_section + binary_section).map_err(too_large)?;

    let version = 2_u32;
    let header = [
        *b"glTF",
        version.to_le_bytes(),
        length.to_le_bytes(),
        (json_length as u32).to_le_bytes(),
        *b"JSON",
    ];
    Ok(out.write_all(header.as_flattened())?)
}

/// From z up to glTF's y up.
fn y_up(vector: Vec3) -> Vec3 {
    Vec3::new(vector.x, vector.z, 0.0 - vector.y)
}

/// Counts the bytes written to it, and may keep them.
struct CountingWriter {
    length: usize,
    held: Option<Vec<u8>>,
}

impl Write for CountingWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.length += bytes.len();
        self.held
            .as_mut()
            .map_or(Ok(bytes.len()), |held| held.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axis, Building, Layer, Wall};

    #[test]
    fn a_model_that_is_formatted_twice_gets_the_same_bytes() {
        let layers = [Layer::new("Brick", 0.1), Layer::new("Block", 0.2)];
        let wall = |y: f64| {
            Wall::new(
                "w",
                Axis::arc([0.0, y], [2.0, y + 1.0], [4.0, y]),
                layers.clone(),
                3.0,
            )
        };
        let model = Building::new((0..40).map(f64::from).map(wall)).build(&Default::default());
        let scene = Scene::new(&model, &Default::default()).unwrap();
        let [held, streamed] = [FirstPass::Held, FirstPass::Dropped].map(|first_pass| {
            let mut bytes = Vec::new();
            write_with(&scene, first_pass, &mut bytes).unwrap();
            bytes
        });
        assert!(scene.chunks().len() > 2 && held == streamed);
    }
}
