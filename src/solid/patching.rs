//! Closes the holes in a surface: with reveals, with flat faces, or with a film of triangles.

use super::Label;
use super::brep::Face;
use super::ears::loops;
use super::edge_use::{sides_of, sides_round};
use super::holes::{MOST_CORNERS, least_film, passage};
use super::import::Patching;
use super::shells::LooseFaces;
use crate::geometry::ring::area_vector;
use crate::geometry::{Plane, Vec3, unit};

/// The share of a surface's area up to which holes that are not flat are spanned. More would be a guess at a solid.
const LARGEST_FILM: f64 = 0.25;

/// How many rings of one area are tried as the two mouths of a passage.
const MOST_MOUTHS: usize = 256;

/// The two mouths of a passage are alike, so a ring with less than this share of the other's area is not tried.
const SAME_AREA: f64 = 0.99;

/// The ring of vertices about a hole, run as a face that closes it would.
struct HoleRim {
    vertices: Vec<u32>,
    /// Twice its vector area.
    area: Vec3,
}

impl LooseFaces {
    /// Puts a face into each hole. Gives `None` if one is not flat, unless `patching` allows triangles to span that.
    pub fn fill_holes(&mut self, tolerance: f64, patching: Patching) -> Option<()> {
        let mut rims = self.rims();
        self.line_passages(&mut rims, tolerance);

        let is_flat = |rim: &HoleRim| {
            self.plane_of(rim)
                .is_some_and(|own| self.lies_in(rim, &own, tolerance))
        };
        let (flat, warped): (Vec<_>, Vec<_>) = rims.into_iter().partition(is_flat);
        if !warped.is_empty() {
            if patching != Patching::Any {
                return None;
            }
            self.span(&warped, tolerance)?;
        }
        self.cap(&flat, tolerance)
    }

    /// The largest first.
    fn rims(&self) -> Vec<HoleRim> {
        let all: Vec<usize> = (0..self.outlines.len()).collect();
        let border = self.border(&all).into_iter();
        let sides: Vec<[u32; 2]> = border.map(|[from, to]| [to, from]).collect();

        let rim = |vertices: Vec<u32>| HoleRim {
            area: area_vector(vertices.iter().map(|&vertex| self.brep.point(vertex))),
            vertices,
        };
        let rings = loops(self.brep.points.len(), &sides);
        let mut rims: Vec<HoleRim> = rings.into_iter().map(rim).collect();
        rims.sort_by(|a, b| b.area.norm().total_cmp(&a.area.norm()));
        rims
    }

    /// Puts reveals between the rims that are mouths of one passage, and takes those from the list, which is by area.
    fn line_passages(&mut self, rims: &mut Vec<HoleRim>, tolerance: f64) {
        for index in 0..rims.len() {
            let Some((other, start)) = self.far_mouth(rims, index, tolerance) else {
                continue;
            };

            // The far ring is turned to start opposite the near one, and to run the same way.
            let near = std::mem::take(&mut rims[index].vertices);
            let mut far = std::mem::take(&mut rims[other].vertices);
            far.rotate_left(start);
            far[1..].reverse();

            for here in 0..near.len() {
                let next = (here + 1) % near.len();
                self.add_triangle([near[here], near[next], far[next]]);
                self.add_triangle([near[here], far[next], far[here]]);
            }
        }
        rims.retain(|rim| !rim.vertices.is_empty());
    }

    /// The later rim that makes a passage with the one at `index`, and its place that is opposite that one's start.
    /// Rims that are taken have no vertices.
    fn far_mouth(&self, rims: &[HoleRim], index: usize, tolerance: f64) -> Option<(usize, usize)> {
        let size = rims[index].area.norm();
        let near = self.points(&rims[index].vertices);

        let later = rims.iter().enumerate().skip(index + 1);
        let alike = later.take_while(|(_, rim)| rim.area.norm() > SAME_AREA * size);
        let mut free = alike
            .take(MOST_MOUTHS)
            .filter(|(_, rim)| !rim.vertices.is_empty());
        free.find_map(|(other, rim)| {
            let start = passage(&near, &self.points(&rim.vertices), tolerance)?;
            Some((other, start))
        })
    }

    /// Closes warped rims with the least films. Gives `None` if that takes too much work or too much area.
    fn span(&mut self, rims: &[HoleRim], tolerance: f64) -> Option<()> {
        let first_film = self.outlines.len();

        // The work grows with the cube of a ring's length, and all together may take that of two long ones.
        let mut allowance = 2 * MOST_CORNERS.pow(3);
        for HoleRim { vertices, .. } in rims {
            allowance = allowance.checked_sub(vertices.len().saturating_pow(3))?;
            for corners in least_film(&self.points(vertices), tolerance)? {
                self.add_triangle(corners.map(|place| vertices[place]));
            }
        }

        let area = |faces: &[Vec<[u32; 2]>]| {
            faces
                .iter()
                .map(|sides| self.brep.outline_area(sides))
                .sum::<f64>()
        };
        let (given, films) = self.outlines.split_at(first_film);
        (area(films) <= LARGEST_FILM * area(given)).then_some(())
    }

    /// Closes flat rims, which come the largest first.
    fn cap(&mut self, rims: &[HoleRim], tolerance: f64) -> Option<()> {
        let first_cap = self.outlines.len();
        for rim in rims {
            let own = self.plane_of(rim)?;

            // A ring in the plane of a larger one is a hole in that face.
            let mut caps = first_cap..self.outlines.len();
            let larger =
                caps.find(|&face| self.lies_in(rim, &self.brep.faces[face].plane, tolerance));
            let face = larger.unwrap_or_else(|| self.add_face(own, Vec::new()));
            self.outlines[face].extend(sides_round(&rim.vertices));
        }
        Some(())
    }

    /// `None` if it has no area.
    fn plane_of(&self, rim: &HoleRim) -> Option<Plane> {
        let normal = unit(rim.area)?;
        Some(Plane::through(self.brep.point(rim.vertices[0]), normal))
    }

    fn lies_in(&self, rim: &HoleRim, plane: &Plane, tolerance: f64) -> bool {
        let mut points = rim.vertices.iter().map(|&vertex| self.brep.point(vertex));
        points.all(|point| plane.distance(&point).abs() <= tolerance)
    }

    fn add_triangle(&mut self, corners: [u32; 3]) {
        let points = corners.map(|vertex| self.brep.point(vertex));
        let normal = unit(area_vector(points.into_iter())).unwrap_or_else(Vec3::z);
        self.add_face(
            Plane::through(points[0], normal),
            sides_of(corners).to_vec(),
        );
    }

    /// Gives its number.
    fn add_face(&mut self, plane: Plane, sides: Vec<[u32; 2]>) -> usize {
        self.brep.faces.push(Face {
            plane,
            label: Label::default(),
        });
        self.outlines.push(sides);
        self.outlines.len() - 1
    }

    fn points(&self, ring: &[u32]) -> Vec<Vec3> {
        ring.iter().map(|&vertex| self.brep.point(vertex)).collect()
    }
}
