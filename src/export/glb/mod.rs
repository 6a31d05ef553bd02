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

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> Result<(), Error> {
    write_holding(scene, scene.triangle_count() <= HELD_TRIANGLES, out)
}

fn write_holding(scene: &Scene, hold: bool, out: &mut dyn Write) -> Result<(), Error> {
    let (tree, chunks) = (Tree::new(scene), scene.chunks());
    let blocks = crate::parallel::map(&chunks, |_, chunk| {
        let mut bytes = Vec::new();
        let block = Block::encode(scene, &tree, chunk.clone(), &mut bytes);
        (block, if hold { bytes } else { Vec::new() })
    });
    let (blocks, binary): (Vec<Block>, Vec<Vec<u8>>) = blocks.into_iter().unzip();
    let binary_length: usize = blocks.iter().map(Block::length).sum();

    let mut json = Measured {
        length: 0,
        held: hold.then(Vec::new),
    };
    json::write(scene, &tree, &blocks, &mut json)?;
    let json_length = json.length.next_multiple_of(4);

    let length = 20
        + json_length
        + if blocks.is_empty() {
            0
        } else {
            8 + binary_length
        };
    let too_large = |_| {
        Error::refusal("a GLB file holds at most 4 GiB: pick fewer walls or storeys, or write OBJ")
    };
    let length = u32::try_from(length).map_err(too_large)?;
    let header = [
        *b"glTF",
        2_u32.to_le_bytes(),
        length.to_le_bytes(),
        (json_length as u32).to_le_bytes(),
        *b"JSON",
    ];
    out.write_all(header.as_flattened())?;
    match json.held {
        Some(json) => out.write_all(&json)?,
        None => json::write(scene, &tree, &blocks, out)?,
    }
    out.write_all(&b"   "[..json_length - json.length])?;
    if blocks.is_empty() {
        return Ok(());
    }
    out.write_all([(binary_length as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
    if hold {
        binary.iter().try_for_each(|bytes| out.write_all(bytes))?;
    } else {
        write_each(&chunks, out, |_, chunk, bytes| {
            drop(Block::encode(scene, &tree, chunk.clone(), bytes))
        })?;
    }
    Ok(())
}

/// From z up to glTF's y up.
fn y_up(vector: Vec3) -> Vec3 {
    Vec3::new(vector.x, vector.z, 0.0 - vector.y)
}

/// Counts the bytes written to it, and may keep them.
struct Measured {
    length: usize,
    held: Option<Vec<u8>>,
}

impl Write for Measured {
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
        let [held, streamed] = [true, false].map(|hold| {
            let mut bytes = Vec::new();
            write_holding(&scene, hold, &mut bytes).unwrap();
            bytes
        });
        assert!(scene.chunks().len() > 2 && held == streamed);
    }
}
