//! Convex cells: the form in which every cutter is applied.

use smallvec::SmallVec;

use super::brep::{Brep, Face};
use super::{FaceRole, Label};
use crate::geometry::ring::{self, Ring};
use crate::geometry::{Bounds, ExtendExact, Fault, Frame, Plane, Problem, Vec3, unit};

/// The most cells that one solid may be split into.
const MOST_CELLS: usize = 20_000;

/// The space behind all its faces. `bounds` holds as much of it as matters.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub faces: SmallVec<[Face; 7]>,
    pub bounds: Bounds,
}

impl Cell {
    /// A convex ring, anticlockwise about `sweep`, swept along it.
    pub fn prism(outline: &Ring<Label>, sweep: Vec3, cap: Label) -> Self {
        let mut faces = SmallVec::new();
        faces.reserve_exact(outline.len() + 3);
        let outline = &outline[..];
        faces.extend_exact(outline.iter().enumerate().map(|(index, corner)| {
            Face::swept(
                corner,
                &outline.get(index + 1).unwrap_or(&outline[0]).point,
                &sweep,
            )
        }));
        let points = outline.iter().map(|corner| corner.point);
        let up = unit(ring::area_vector(points.clone())).unwrap_or_else(Vec3::z);
        faces.push(Face {
            plane: Plane::through(outline[0].point, -up),
            label: cap,
        });
        faces.push(Face {
            plane: Plane::through(outline[0].point + sweep, up),
            label: cap,
        });
        let start = Bounds::around(points);
        Self {
            faces,
            bounds: start.union(&Bounds {
                min: start.min + sweep,
                max: start.max + sweep,
            }),
        }
    }

    pub fn cuboid(bounds: &Bounds, label: Label) -> Self {
        let slab = |axis| {
            [
                Plane::square_to(axis, bounds.min[axis]).flipped(),
                Plane::square_to(axis, bounds.max[axis]),
            ]
        };
        Self {
            faces: (0..3)
                .flat_map(slab)
                .map(|plane| Face { plane, label })
                .collect(),
            bounds: *bounds,
        }
    }

    /// The cell, which is given in a rigid `frame`, in that frame's parent.
    pub fn placed(&self, frame: &Frame) -> Self {
        let place = |face: &Face| Face {
            plane: face.plane.placed(frame),
            ..*face
        };
        Self {
            faces: self.faces.iter().map(place).collect(),
            bounds: Bounds::around(self.bounds.corners().map(|corner| frame.point(corner))),
        }
    }

    /// Gives every face this role.
    pub fn set_role(&mut self, role: Option<FaceRole>) {
        self.faces
            .iter_mut()
            .for_each(|face| face.label.role = role);
    }
}

impl Brep {
    /// Cells that fill the solid: it is split along its own faces until every part is convex.
    pub fn cells(mut self, tolerance: f64) -> Result<Vec<Cell>, Fault> {
        self.mend(tolerance);
        let (mut cells, mut parts) = (Vec::new(), vec![self]);
        while let Some(mut part) = parts.pop() {
            let count = cells.len() + parts.len();
            Fault::unless(
                count < MOST_CELLS,
                "convex pieces",
                count,
                Problem::TooComplex,
            )?;
            part.compact();
            let has_point = |plane: Plane| {
                part.points
                    .iter()
                    .any(|point| plane.distance(point) > tolerance)
            };
            // Starting in the middle halves a concave arc, where starting at its end would only shave it.
            let (early, late) = part.faces.split_at(part.faces.len() / 2);
            let bounding = late
                .iter()
                .chain(early)
                .filter(|face| has_point(face.plane.flipped()));
            if let Some(face) = bounding.clone().find(|face| has_point(face.plane)) {
                parts.extend(
                    [face.plane, face.plane.flipped()]
                        .map(|plane| part.behind(plane, face.label, tolerance)),
                );
                continue;
            }
            let faces: SmallVec<_> = bounding.copied().collect();
            // A part thinner than the tolerance has lost its broad faces to the filter, and bounds nothing.
            let is_thin = part
                .faces
                .iter()
                .any(|face| !has_point(face.plane) && !has_point(face.plane.flipped()));
            if faces.len() >= 4 && !is_thin {
                cells.push(Cell {
                    faces,
                    bounds: Bounds::around(part.points.iter().copied()),
                });
            }
        }
        Ok(cells)
    }
}
