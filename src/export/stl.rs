//! Binary STL.

use std::io::Write;

use super::Error;
use super::scene::Scene;
use super::stream::{Append, write_each};
use crate::geometry::{Bounds, Vec3, unit};

/// Up to this many metres from the origin, rounding to `f32` moves a vertex by less than the default tolerance.
const NEAR: f64 = 256.0;

/// Gives a warning if the file is written about a local origin.
pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> Result<Option<String>, Error> {
    let count = u32::try_from(scene.triangle_count()).map_err(|_| Error::refusal("too many triangles for STL"))?;
    let origin = local_origin(scene);
    let [x, y, z] = origin.into();
    // It must not start with "solid", which marks the text form.
    let mut header = format!("wythe: metres, z up, origin {x} {y} {z}").into_bytes();
    header.resize(80, b' ');
    header.extend(count.to_le_bytes());
    out.write_all(&header)?;
    write_each(&scene.chunks(), out, |_, chunk, bytes| {
        for piece in &scene.pieces[chunk.clone()] {
            for [a, b, c] in piece.solid.mesh().corners() {
                let normal = unit((b - a).cross(&(c - a))).unwrap_or_default();
                let [a, b, c] = [a, b, c].map(|corner| corner - origin + piece.shift);
                for vector in [normal, a, b, c] {
                    bytes.floats::<3>(vector.cast().into());
                }
                bytes.extend([0, 0]);
            }
        }
    })?;
    let warning = || format!("STL has too few digits for these coordinates, so its origin is at {x} {y} {z}");
    Ok((origin != Vec3::zeros()).then(warning))
}

/// The middle of the model in whole metres, along each axis on which that is far out.
fn local_origin(scene: &Scene) -> Vec3 {
    let bounds = scene.pieces.iter().filter_map(|piece| piece.solid.mesh().bounds()).reduce(|a, b| a.union(&b));
    let Bounds { min, max } = bounds.unwrap_or(Bounds::new([0.0; 3], [0.0; 3]));
    ((min + max) / 2.0).map(|middle| if middle.abs() > NEAR { middle.round() } else { 0.0 })
}
