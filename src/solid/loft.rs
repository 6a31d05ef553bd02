//! A solid that runs through a row of sections, made without a search for shared edges.

use super::Label;
use super::brep::{Brep, Edge, Face};
use crate::geometry::ring::{self, RingPoint};
use crate::geometry::{Plane, Vec3, unit};

/// What is known of one side of the section.
#[derive(Clone, Copy)]
pub(crate) struct LoftSide {
    pub label: Label,
    /// It stays in one plane from the first section to the last, and so makes one face.
    pub is_flat: bool,
}

impl Brep {
    /// `points` are two or more flat sections, each with a corner for each of `sides`, anticlockwise about the way to
    /// the next. Between two sections each side must make a flat face.
    pub fn loft(points: Vec<Vec3>, sides: &[LoftSide]) -> Self {
        const START_CAP: u32 = 0;
        const END_CAP: u32 = 1;
        let count = sides.len();
        let last = points.len() - count;
        let cap = |section: &[Vec3], way: f64| {
            let normal = unit(ring::area_vector(section.iter().copied())).unwrap_or_else(Vec3::x);
            Face {
                plane: Plane::through(section[0], normal * way),
                label: Label::default(),
            }
        };

        let mut faces = Vec::with_capacity(points.len() + 2);
        faces.extend([cap(&points[..count], -1.0), cap(&points[last..], 1.0)]);
        let mut edges = Vec::with_capacity(2 * points.len());
        let mut add_edge = |[from, to]: [usize; 2], left: u32, right: u32| {
            edges.push(Edge {
                from: from as u32,
                to: to as u32,
                left,
                right,
            });
        };

        // By side: the face that reaches the section in hand.
        let mut reaching = vec![START_CAP; count];
        let ends = |first: usize, index: usize| [first + index, first + (index + 1) % count];
        for first in (0..last).step_by(count) {
            for (index, side) in sides.iter().enumerate() {
                if first > 0 && side.is_flat {
                    continue;
                }
                let [here, next] = ends(first, index);
                let corner = RingPoint {
                    point: points[here],
                    side: side.label,
                };
                let face = faces.len() as u32;
                faces.push(Face::swept(
                    &corner,
                    &points[next],
                    &(points[here + count] - corner.point),
                ));
                add_edge(
                    [here, next],
                    face,
                    std::mem::replace(&mut reaching[index], face),
                );
            }

            for index in 0..count {
                let before = reaching[(index + count - 1) % count];
                add_edge(
                    [first + index, first + index + count],
                    before,
                    reaching[index],
                );
            }
        }
        for (index, &face) in reaching.iter().enumerate() {
            add_edge(ends(last, index), END_CAP, face);
        }

        Self {
            points,
            faces,
            edges,
            ..Self::default()
        }
    }
}
