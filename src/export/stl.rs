//! Binary STL.

use std::io::Write;

use super::Error;
use super::scene::Scene;
use super::stream::{Append, write_each};
use crate::geometry::{Bounds, Vec3, unit};

/// Up to this many metres from the origin, rounding to `f32` moves a vertex by less than the default tolerance.
const NEAR: f64 = 256.0;
/// Past this many metres it moves a vertex by over 0.1 mm, which a thin layer does not survive.
const FAR: f64 = 2048.0;

/// The bytes of free text before the count of triangles.
const HEADER_LENGTH: usize = 80;

/// Warns if the file is written about a local origin, and if the model is too wide for any origin to help.
pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> Result<Vec<String>, Error> {
    let count = u32::try_from(scene.triangle_count())
        .map_err(|_| Error::refusal("too many triangles for STL"))?;
    let boxes = scene.pieces.iter().filter_map(|piece| piece.solid.bounds());
    let bounds = boxes.reduce(|a, b| a.union(&b));
    let bounds = bounds.unwrap_or(Bounds::new([0.0; 3], [0.0; 3]));
    let origin = local_origin(&bounds);

    // It must not start with "solid", which marks the text form.
    let [x, y, z] = origin.into();
    let mut header = format!("wythe: metres, z up, origin {x} {y} {z}").into_bytes();
    header.resize(HEADER_LENGTH, b' ');
    header.extend(count.to_le_bytes());
    out.write_all(&header)?;

    write_each(&scene.chunks(), out, |_, chunk, bytes| {
        scene.for_each_mesh(chunk.clone(), |piece, mesh| {
            for [a, b, c] in mesh.corners() {
                let normal = unit((b - a).cross(&(c - a))).unwrap_or_default();
                let [a, b, c] = [a, b, c].map(|corner| corner - origin + piece.shift);
                for vector in [normal, a, b, c] {
                    bytes.floats::<3>(vector.cast().into());
                }
                // The count of attribute bytes.
                bytes.extend([0, 0]);
            }
        });
    })?;
    Ok(warnings(&bounds, origin))
}

/// The middle of the model in whole metres, on each axis on which that is far out.
fn local_origin(bounds: &Bounds) -> Vec3 {
    let middle = (bounds.min + bounds.max) / 2.0;
    middle.map(|it| if it.abs() > NEAR { it.round() } else { 0.0 })
}

fn warnings(Bounds { min, max }: &Bounds, origin: Vec3) -> Vec<String> {
    let mut warnings = Vec::new();
    if origin != Vec3::zeros() {
        let [x, y, z] = origin.into();
        warnings.push(format!(
            "STL has too few digits for these coordinates, so its origin is at {x} {y} {z}"
        ));
    }

    let reach = (min - origin).amax().max((max - origin).amax());
    if reach > FAR {
        let step = f64::from((reach as f32).next_up() - reach as f32) * 1000.0;
        warnings.push(format!(
            "STL rounds a model this wide to steps of {step:.1} mm: GLB and OBJ keep its shape"
        ));
    }
    warnings
}
