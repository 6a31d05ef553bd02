//! Sorts welded faces into shells that close and face outward.

use std::collections::HashMap;

use super::Label;
use super::brep::{Brep, Face};
use super::ears::loops;
use super::holes::{MOST_CORNERS, least_film, passage};
use super::mend::edge_use;
use crate::geometry::ring::area_vector;
use crate::geometry::{Bounds, Plane, Vec3, unit};

/// The share of a surface's area up to which holes that are not flat are spanned. More would be a guess at a solid.
const LARGEST_FILM: f64 = 0.25;

/// How many rings of one area are tried as the two mouths of a passage.
const MOST_MOUTHS: usize = 256;

/// The points and faces of `brep`, with the sides of each face in place of edges.
pub(super) struct Faces {
    pub brep: Brep,
    pub outlines: Vec<Vec<[u32; 2]>>,
}

fn edge_key(side: [u32; 2]) -> u64 {
    edge_use(0, side).0
}

impl Faces {
    /// A face given twice counts once. Two back to back are the wall between two cells and go, unless the
    /// surface needs them, as when it is drawn from both sides.
    pub fn drop_doubles(&mut self) {
        self.outlines.iter_mut().for_each(cancel_within);
        let (mut firsts, mut backed) = (HashMap::new(), Vec::new());
        for face in 0..self.outlines.len() {
            let key: Vec<u64> = self.outlines[face].iter().copied().map(edge_key).collect();
            let first: usize = *firsts.entry(key).or_insert(face);
            if first != face && !self.outlines[face].is_empty() {
                backed.extend((self.outlines[first] != self.outlines[face]).then_some(first));
                self.outlines[face].clear();
            }
        }
        if !backed.is_empty() {
            let counts = self.faces_per_edge();
            backed.retain(|&face| {
                self.outlines[face]
                    .iter()
                    .all(|&side| counts[&edge_key(side)] != 2)
            });
            backed
                .into_iter()
                .for_each(|face| self.outlines[face].clear());
        }
    }

    /// Drops flat patches that hang from a surface which is complete without them.
    pub fn drop_sheets(&mut self, tolerance: f64) {
        let counts = self.faces_per_edge();
        for shell in self.agree() {
            let (plane, border) = (self.brep.faces[shell[0]].plane, self.border(&shell));
            let mut sides = shell.iter().flat_map(|&face| &self.outlines[face]);
            let is_flat =
                sides.all(|side| plane.distance(&self.brep.point(side[0])).abs() <= tolerance);
            if is_flat && border.iter().all(|&side| counts[&edge_key(side)] % 2 == 1) {
                shell
                    .into_iter()
                    .for_each(|face| self.outlines[face].clear());
            }
        }
    }

    /// Puts a face into each hole. Gives `None` if one is not flat, unless it `may_span` that with triangles.
    pub fn fill_holes(&mut self, tolerance: f64, may_span: bool) -> Option<()> {
        let all: Vec<usize> = (0..self.outlines.len()).collect();
        let rims: Vec<[u32; 2]> = self
            .border(&all)
            .into_iter()
            .map(|[from, to]| [to, from])
            .collect();
        let area =
            |ring: &Vec<u32>| area_vector(ring.iter().map(|&vertex| self.brep.point(vertex)));
        let mut rings: Vec<_> = loops(self.brep.points.len(), &rims)
            .into_iter()
            .map(|ring| (area(&ring), ring))
            .collect();
        rings.sort_by(|a, b| b.0.norm().total_cmp(&a.0.norm()));
        self.line_passages(&mut rings, tolerance);
        let is_flat = |(area, ring): &(Vec3, Vec<u32>)| {
            let own = unit(*area).map(|normal| Plane::through(self.brep.point(ring[0]), normal));
            own.is_some_and(|own| {
                self.points(ring)
                    .iter()
                    .all(|point| own.distance(point).abs() <= tolerance)
            })
        };
        let (flat, warped): (Vec<_>, Vec<_>) = rings.into_iter().partition(is_flat);
        if !warped.is_empty() {
            may_span.then(|| self.span(warped.into_iter().map(|(_, ring)| ring), tolerance))??;
        }
        let first = self.outlines.len();
        for (area, ring) in flat {
            let own = Plane::through(self.brep.point(ring[0]), unit(area)?);
            let lies_in = |plane: &Plane| {
                ring.iter()
                    .all(|&vertex| plane.distance(&self.brep.point(vertex)).abs() <= tolerance)
            };
            // A ring in the plane of a larger one is a hole in that face.
            let larger =
                (first..self.outlines.len()).find(|&face| lies_in(&self.brep.faces[face].plane));
            if larger.is_none() {
                self.brep.faces.push(Face {
                    plane: own,
                    label: Label::default(),
                });
                self.outlines.push(Vec::new());
            }
            let face = larger.unwrap_or(self.outlines.len() - 1);
            self.outlines[face].extend(
                ring.iter()
                    .zip(ring.iter().cycle().skip(1))
                    .map(|(&from, &to)| [from, to]),
            );
        }
        Some(())
    }

    /// Puts reveals between the rings that are mouths of one passage, and takes those from the list, which is by area.
    fn line_passages(&mut self, rings: &mut Vec<(Vec3, Vec<u32>)>, tolerance: f64) {
        for index in 0..rings.len() {
            let (size, near) = (rings[index].0.norm(), self.points(&rings[index].1));
            let alike =
                (index + 1..rings.len()).take_while(|&other| rings[other].0.norm() > 0.99 * size);
            let mut others = alike
                .take(MOST_MOUTHS)
                .filter(|&other| !rings[other].1.is_empty());
            let twin = others.find_map(|other| {
                Some((
                    other,
                    passage(&near, &self.points(&rings[other].1), tolerance)?,
                ))
            });
            let Some((other, start)) = twin else { continue };
            let [near, mut far] = [index, other].map(|at| std::mem::take(&mut rings[at].1));
            far.rotate_left(start);
            far[1..].reverse();
            for (here, next) in (0..near.len()).zip((0..near.len()).cycle().skip(1)) {
                self.add_triangle([near[here], near[next], far[next]]);
                self.add_triangle([near[here], far[next], far[here]]);
            }
        }
        rings.retain(|(_, ring)| !ring.is_empty());
    }

    fn span(&mut self, rings: impl Iterator<Item = Vec<u32>>, tolerance: f64) -> Option<()> {
        let (first, mut allowance) = (self.outlines.len(), 2 * MOST_CORNERS.pow(3));
        for ring in rings {
            allowance = allowance.checked_sub(ring.len().saturating_pow(3))?;
            let film = least_film(&self.points(&ring), tolerance)?;
            film.into_iter()
                .for_each(|corners| self.add_triangle(corners.map(|place| ring[place])));
        }
        let area = |faces: &[Vec<[u32; 2]>]| {
            faces
                .iter()
                .map(|sides| self.brep.outline_area(sides))
                .sum::<f64>()
        };
        (area(&self.outlines[first..]) <= LARGEST_FILM * area(&self.outlines[..first]))
            .then_some(())
    }

    fn add_triangle(&mut self, corners @ [a, b, c]: [u32; 3]) {
        let normal = unit(area_vector(self.points(&corners).into_iter())).unwrap_or_else(Vec3::z);
        self.brep.faces.push(Face {
            plane: Plane::through(self.brep.point(a), normal),
            label: Label::default(),
        });
        self.outlines.push(vec![[a, b], [b, c], [c, a]]);
    }

    fn points(&self, ring: &[u32]) -> Vec<Vec3> {
        ring.iter().map(|&vertex| self.brep.point(vertex)).collect()
    }

    /// Flips faces until each agrees with its neighbours, and gives the faces of each shell so connected.
    /// In each shell most faces keep their way.
    pub fn agree(&mut self) -> Vec<Vec<usize>> {
        let count = self.outlines.len();
        let sides = self
            .outlines
            .iter()
            .zip(0..)
            .flat_map(|(sides, face)| sides.iter().map(move |&s| edge_use(face, s)));
        let mut uses: Vec<_> = sides.collect();
        uses.sort_unstable();
        let mut neighbours = vec![Vec::new(); count];
        for group in uses.chunk_by(|a, b| a.0 == b.0) {
            if let &[(_, a, a_way), (_, b, b_way)] = group {
                neighbours[a as usize].push((b as usize, a_way == b_way));
                neighbours[b as usize].push((a as usize, a_way == b_way));
            }
        }
        let (mut flips, mut seen, mut shells) =
            (vec![false; count], vec![false; count], Vec::new());
        for first in 0..count {
            if std::mem::replace(&mut seen[first], true) || self.outlines[first].is_empty() {
                continue;
            }
            let (mut shell, mut visited) = (vec![first], 0);
            while let Some(&face) = shell.get(visited) {
                visited += 1;
                for &(other, disagrees) in &neighbours[face] {
                    if !std::mem::replace(&mut seen[other], true) {
                        flips[other] = flips[face] != disagrees;
                        shell.push(other);
                    }
                }
            }
            let most_flip = 2 * shell.iter().filter(|&&face| flips[face]).count() > shell.len();
            shell
                .iter()
                .filter(|&&face| flips[face] != most_flip)
                .for_each(|&face| self.flip(face));
            shells.push(shell);
        }
        shells
    }

    /// Turns shells that are inside out, but for voids: those wound against a shell that holds them.
    /// Gives the volume of the largest.
    pub fn face_outward(&mut self) -> f64 {
        // Where shells touch along edges, the pieces between those edges are open, and only together have a sign.
        let (mut shells, open): (Vec<_>, Vec<_>) = self
            .agree()
            .into_iter()
            .partition(|shell| self.border(shell).is_empty());
        shells.extend((!open.is_empty()).then(|| open.concat()));
        let fan = |&face: &usize| {
            let (sides, brep) = (&self.outlines[face], &self.brep);
            sides
                .iter()
                .map(move |&[a, b]| [sides[0][0], a, b].map(|vertex| brep.point(vertex)))
        };
        let measured: Vec<_> = shells
            .iter()
            .map(|shell| Shell::new(shell.iter().flat_map(fan).collect()))
            .collect();
        for (shell, own) in shells.iter().zip(&measured) {
            let holders = measured.iter().filter(|other| other.holds(own));
            if holders
                .max_by(|a, b| a.volume.abs().total_cmp(&b.volume.abs()))
                .unwrap_or(own)
                .volume
                < 0.0
            {
                shell.iter().for_each(|&face| self.flip(face));
            }
        }
        measured
            .iter()
            .fold(0.0, |largest, shell| shell.volume.abs().max(largest))
    }

    fn flip(&mut self, face: usize) {
        self.brep.faces[face].plane = self.brep.faces[face].plane.flipped();
        self.outlines[face]
            .iter_mut()
            .for_each(|side| side.reverse());
    }

    /// The sides of these faces that none of them runs back along.
    fn border(&self, faces: &[usize]) -> Vec<[u32; 2]> {
        let mut sides = faces
            .iter()
            .flat_map(|&face| self.outlines[face].iter().copied())
            .collect();
        cancel_within(&mut sides);
        sides
    }

    fn faces_per_edge(&self) -> HashMap<u64, usize> {
        let mut counts = HashMap::new();
        self.outlines
            .iter()
            .flatten()
            .for_each(|&side| *counts.entry(edge_key(side)).or_default() += 1);
        counts
    }
}

/// Sorts a face's sides, and drops those that it runs both ways.
fn cancel_within(sides: &mut Vec<[u32; 2]>) {
    sides.sort_unstable_by_key(|&side| edge_use(0, side));
    let mut kept: Vec<[u32; 2]> = Vec::with_capacity(sides.len());
    for &[from, to] in sides.iter() {
        if kept.pop_if(|last| *last == [to, from]).is_none() {
            kept.push([from, to]);
        }
    }
    *sides = kept;
}

struct Shell {
    triangles: Vec<[Vec3; 3]>,
    bounds: Bounds,
    volume: f64,
}

impl Shell {
    fn new(triangles: Vec<[Vec3; 3]>) -> Self {
        let bounds = Bounds::around(triangles.iter().flatten().copied());
        let volume = triangles
            .iter()
            .map(|[a, b, c]| (a - bounds.min).dot(&(b - a).cross(&(c - a))) / 6.0)
            .sum();
        Self {
            triangles,
            bounds,
            volume,
        }
    }

    fn holds(&self, other: &Self) -> bool {
        if self.volume.abs() <= other.volume.abs()
            || self.bounds.union(&other.bounds) != self.bounds
        {
            return false;
        }
        // A little way in from a corner, which may touch this shell.
        let point =
            other.triangles[0][0].lerp(&((other.bounds.min + other.bounds.max) / 2.0), 1e-3);
        // The solid angle of a triangle, after Van Oosterom and Strackee.
        let half_angles = self.triangles.iter().map(|corners| {
            let [a, b, c] = corners.map(|corner| (corner - point).normalize());
            a.dot(&b.cross(&c))
                .atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        });
        half_angles.sum::<f64>().abs() > std::f64::consts::PI
    }
}
