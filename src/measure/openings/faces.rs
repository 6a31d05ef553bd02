//! The surface of an opening of any shape: the faces of its convex cells, as far as no other of them covers those.

use crate::geometry::tolerance::EXACT;
use crate::geometry::{Bounds, BoxIndex, Frame, Plane, Vec3, range_of};
use crate::measure::body::{ClippedFace, MovedMesh, UprightBody, add_parts_outside, clip_face};
use crate::measure::region::OutlineEdge;
use crate::measure::unrolled::UnrolledSurface;
use crate::solid::Cell;

/// A convex polygon, anticlockwise about the normal of its plane, which points out of the opening.
pub(super) struct OpeningFace {
    pub plane: Plane,
    pub corners: ClippedFace,
}

pub(super) struct OpeningFaces {
    pub all: Vec<OpeningFace>,
}

impl OpeningFaces {
    /// In the frame into which `to_body` takes the cells.
    pub fn of(cells: &[Cell], to_body: &Frame, tolerance: f64) -> Self {
        let boxes = cells.iter().map(|cell| cell.bounds.grown(tolerance));
        let index = (cells.len() > 1).then(|| BoxIndex::new(boxes.enumerate()));

        let mut all = Vec::with_capacity(6);
        for (number, cell) in cells.iter().enumerate() {
            for face in (0..cell.faces.len()).filter_map(|face| face_of(cell, face, tolerance)) {
                let Some(index) = &index else {
                    all.push(face);
                    continue;
                };

                let near = index.meeting(&Bounds::around(face.corners.iter().copied()));
                let mut pieces = vec![face];
                for other in near.filter(|&other| other != number) {
                    let less = |it: OpeningFace| it.less(&cells[other], other < number, tolerance);
                    pieces = pieces.into_iter().flat_map(less).collect();
                }
                all.append(&mut pieces);
            }
        }

        for OpeningFace { plane, corners } in &mut all {
            *plane = plane.placed(to_body);
            corners.iter_mut().for_each(|it| *it = to_body.point(*it));
        }
        Self { all }
    }

    /// The outline of the opening on a surface of the upright `body`.
    pub fn section(&self, surface: &UnrolledSurface, body: &UprightBody) -> Vec<OutlineEdge> {
        let mut points = Vec::new();
        let mut fans = Vec::new();
        for face in &self.all {
            let first = points.len() as u32;
            points.extend(face.corners.iter().map(|&corner| body.upright(corner)));
            fans.extend((first + 2..points.len() as u32).map(|last| [first, last - 1, last]));
        }

        let mesh = MovedMesh {
            points: &points,
            corners: &fans,
        };
        let mut edges = Vec::new();
        surface.cut(std::iter::once(mesh), |edge| edges.push(edge.ends));
        edges
    }
}

impl OpeningFace {
    /// What a cell does not cover. Two faces that lie back to back cover each other. Of two that look the same way,
    /// that of the earlier cell stays.
    fn less(self, cell: &Cell, is_earlier: bool, tolerance: f64) -> Vec<Self> {
        let mut cutting = Vec::new();
        for plane in cell.faces.iter().map(|face| face.plane) {
            let [least, most] = range_of(self.corners.iter().map(|it| plane.distance(it)));
            let is_clear = match [least >= -tolerance, most <= tolerance] {
                [true, true] => !is_earlier && plane.normal.dot(&self.plane.normal) > 0.0,
                [is_ahead, _] => is_ahead,
            };
            if is_clear {
                return vec![self];
            }
            cutting.extend((most > tolerance).then_some(plane));
        }

        let mut pieces = Vec::new();
        add_parts_outside(self.corners, &cutting, &mut pieces);
        let plane = self.plane;
        Vec::from_iter(pieces.into_iter().map(|corners| Self { plane, corners }))
    }
}

/// A square in the plane with this number, clipped by the others. `None` if that plane does not bound the cell.
fn face_of(cell: &Cell, number: usize, tolerance: f64) -> Option<OpeningFace> {
    let plane = cell.faces[number].plane;
    let mut corners = square_around(&cell.bounds, &plane);

    for (other, face) in cell.faces.iter().enumerate() {
        // A cell may have one plane twice, and the first then stands for both.
        let holds = |corner: &Vec3| face.plane.distance(corner).abs() <= EXACT * tolerance;
        if corners.iter().all(holds) {
            let is_turned = face.plane.normal.dot(&plane.normal) < 0.0;
            (other >= number && !is_turned).then_some(())?;
            continue;
        }

        clip_face(&mut corners, |corner| face.plane.distance(corner));
        (corners.len() >= 3).then_some(())?;
    }
    Some(OpeningFace { plane, corners })
}

/// It holds all that a plane has of a box.
fn square_around(bounds: &Bounds, plane: &Plane) -> ClippedFace {
    let middle = bounds.min.lerp(&bounds.max, 0.5);
    let centre = middle - plane.normal * plane.distance(&middle);

    let least_along = Vec3::ith(plane.normal.iamin(), 1.0);
    let x = plane.normal.cross(&least_along).normalize() * (bounds.max - bounds.min).norm();
    let y = plane.normal.cross(&x);
    ClippedFace::from_slice(&[x, y, -x, -y].map(|corner| centre + corner))
}
