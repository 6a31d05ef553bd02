//! Wavefront OBJ and its material library.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::names::unique_words;
use super::scene::{Scene, ScenePiece};
use super::stream::{Append, write_each};
use crate::solid::Mesh;

pub(super) fn library_beside(path: &Path) -> PathBuf {
    path.with_extension("mtl")
}

pub(super) fn write(scene: &Scene, library: Option<&Path>, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"# wythe: metres, z up\n")?;
    if let Some(name) = library.and_then(Path::file_name) {
        writeln!(
            out,
            "mtllib {}",
            name.to_string_lossy().replace(char::is_control, "_")
        )?;
    }

    let paints = &scene.palette().of_piece;
    let materials = material_names(scene);
    write_each(&tasks(scene), out, |_, task, bytes| {
        let mut first_vertex = task.first_vertex;
        let mut place = task.pieces.start;
        scene.for_each_mesh(task.pieces.clone(), |piece, mesh| {
            let material = &materials[paints[place]];
            for text in ["o ", &scene.name(piece), "\nusemtl ", material, "\n"] {
                bytes.text(text);
            }
            append_mesh(piece, mesh, first_vertex, bytes);

            first_vertex += piece.solid.vertex_count();
            place += 1;
        });
    })
}

/// A run of solids that one thread formats.
struct Task {
    pieces: Range<usize>,
    /// OBJ counts vertices through the whole file, from 1.
    first_vertex: usize,
}

fn tasks(scene: &Scene) -> Vec<Task> {
    let mut tasks = Vec::new();
    let mut first_vertex = 1;
    for pieces in scene.chunks() {
        let counts = scene.pieces[pieces.clone()]
            .iter()
            .map(|piece| piece.solid.vertex_count());
        tasks.push(Task {
            pieces,
            first_vertex,
        });
        first_vertex += counts.sum::<usize>();
    }
    tasks
}

fn append_mesh(piece: &ScenePiece, mesh: &Mesh, first_vertex: usize, bytes: &mut Vec<u8>) {
    for vertex in mesh.vertices() {
        bytes.push(b'v');
        for (coordinate, shift) in vertex.iter().zip(&piece.shift) {
            bytes.push(b' ');
            // JSON's numbers are the shortest that give the same `f64` back.
            bytes.json(&(coordinate + shift));
        }
        bytes.push(b'\n');
    }

    for triangle in mesh.triangles() {
        bytes.push(b'f');
        for &vertex in triangle {
            bytes.push(b' ');
            bytes.json(&(first_vertex + vertex as usize));
        }
        bytes.push(b'\n');
    }
}

pub(super) fn write_library(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let mut text = b"# wythe\n".to_vec();
    for (paint, name) in scene.palette().paints.iter().zip(material_names(scene)) {
        let [red, green, blue, opacity] = paint.color;
        writeln!(
            text,
            "\nnewmtl {name}\nKd {red:.4} {green:.4} {blue:.4}\nKs 0 0 0\nd {opacity:.4}\nillum 1"
        )?;
    }
    out.write_all(&text)
}

fn material_names<'a>(scene: &Scene<'a>) -> Vec<Cow<'a, str>> {
    unique_words(scene.palette().paints.iter().map(|paint| paint.name))
}
