//! Where shapes lie before their cuts, told without building them.

use super::SpacePath;
use crate::geometry::{Bounds, Vec3};
use crate::solid::{Base, Shape};

/// The edges of a shape, with each arc as two chords.
pub(crate) fn edges(shape: &Shape) -> Vec<[Vec3; 2]> {
    let mut edges = Vec::new();
    match &shape.base {
        Base::Faces(set) => {
            for ring in set.faces.iter().flat_map(|face| &face.rings) {
                let ends = ring.iter().zip(ring.iter().cycle().skip(1));
                edges.extend(
                    ends.map(|(&from, &to)| [from, to].map(|index| set.points[index as usize])),
                );
            }
        }
        Base::Extrusion {
            profile,
            direction,
            depth,
        } => {
            let outline = SpacePath::around(profile.outline());
            let sweep = direction.normalize() * *depth;
            let sides = outline
                .control_points()
                .zip(outline.control_points().skip(1));
            edges.extend(sides.flat_map(|(from, to)| [[from, to], [from, from + sweep]]));
        }
    }

    edges
        .into_iter()
        .map(|ends| ends.map(|point| shape.frame.point(point)))
        .collect()
}

/// The least and the greatest value. Without any, they are `f64::MAX` and `f64::MIN`.
pub(crate) fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    values.fold([f64::MAX, f64::MIN], widen)
}

/// The box around shapes. It is exact only across flat faces.
pub(crate) fn bounds(shapes: &[Shape]) -> Bounds {
    Bounds::around(shapes.iter().flat_map(edges).flatten())
}
