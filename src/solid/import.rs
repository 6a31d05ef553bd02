//! Makes a solid of loose polygons, as exporters write them.

use std::collections::HashMap;

use super::brep::{Brep, Edge, Face};
use super::mend::edge_use;
use super::sweep::Triangulator;
use super::weld::weld;
use super::{FaceRole, FaceSet, FaceTag, Label, Mesh, NONE};
use crate::geometry::ring::area_vector;
use crate::geometry::{Bounds, Frame, Plane, Vec3, unit};

/// Faces that are not yet joined: each edge has only a left face.
pub(super) struct Soup(Brep);

impl Soup {
    pub fn new(set: &FaceSet, frame: &Frame, tolerance: f64) -> Self {
        let mut soup = Self(Brep { points: set.points.iter().map(|&p| frame.point(p)).collect(), ..Brep::default() });
        let mut triangulator = Triangulator::default();
        let handedness = frame.determinant().signum();
        for polygon in &set.faces {
            let area_of = |ring: &Vec<u32>| area_vector(ring.iter().map(|&vertex| soup.0.point(vertex)));
            let areas: Vec<Vec3> = polygon.rings.iter().map(area_of).collect();
            let Some(outer) = (0..areas.len()).max_by(|&a, &b| areas[a].norm().total_cmp(&areas[b].norm())) else {
                continue;
            };
            let normal = areas[outer] * handedness;
            let mut sides = Vec::new();
            for (index, ring) in polygon.rings.iter().enumerate() {
                let keeps_its_way = if index == outer { handedness > 0.0 } else { areas[index].dot(&normal) < 0.0 };
                let pairs = ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(a, b)| a != b);
                sides.extend(pairs.map(|(&a, &b)| if keeps_its_way { [a, b] } else { [b, a] }));
            }
            let label = Label { role: None, curved: polygon.curved };
            if !soup.add_flat(&sides, normal, label, tolerance) {
                let mut triangles = Vec::new();
                triangulator.run(&soup.0.points, &normal, &sides, tolerance, &mut triangles);
                for [a, b, c] in triangles {
                    let normal = area_vector([a, b, c].into_iter().map(|vertex| soup.0.point(vertex)));
                    soup.add_flat(&[[a, b], [b, c], [c, a]], normal, label, f64::INFINITY);
                }
            }
        }
        soup
    }

    /// Adds a face unless it is warped.
    fn add_flat(&mut self, sides: &[[u32; 2]], normal: Vec3, label: Label, tolerance: f64) -> bool {
        let corners = sides.iter().map(|side| self.0.point(side[0]));
        let centre = corners.clone().sum::<Vec3>() / sides.len().max(1) as f64;
        let plane = Plane::through(centre, unit(normal).unwrap_or_else(Vec3::z));
        if sides.len() > 3 && corners.clone().any(|corner| plane.distance(&corner).abs() > tolerance / 2.0) {
            return false;
        }
        let left = self.0.faces.len() as u32;
        self.0.faces.push(Face { plane, label });
        self.0.edges.extend(sides.iter().map(|&[from, to]| Edge { from, to, left, right: left }));
        true
    }

    /// The solid, if the faces close when gaps up to `reach` are shut.
    pub fn close(&self, reach: f64) -> Option<Brep> {
        let mut brep = self.0.clone();
        brep.compact();
        for _ in 0..3 {
            if weld(&brep.points, &mut brep.edges, reach) == 0 {
                break;
            }
        }
        let mut outlines = vec![Vec::new(); brep.faces.len()];
        brep.edges.drain(..).for_each(|edge| outlines[edge.left as usize].push([edge.from, edge.to]));
        outlines.iter_mut().for_each(cancel_within);
        drop_doubles(&mut outlines);
        let (mut flips, shells) = agree(&outlines);
        face_outward(&brep, &outlines, &shells, &mut flips);
        let mut uses = Vec::new();
        for (face, outline) in outlines.iter().enumerate() {
            if flips[face] {
                brep.faces[face].plane = brep.faces[face].plane.flipped();
            }
            uses.extend(outline.iter().map(|&[a, b]| edge_use(face as u32, if flips[face] { [b, a] } else { [a, b] })));
        }
        brep.grazed = true;
        (brep.pair_up(uses) && !brep.is_empty()).then_some(brep)
    }

    /// The faces as they are, for a surface that does not close.
    pub fn mesh(&self, tolerance: f64) -> Mesh {
        let (mut mesh, mut triangulator) = (Mesh::default(), Triangulator::default());
        for edges in self.0.edges.chunk_by(|a, b| a.left == b.left) {
            let (face, sides) = (self.0.face(edges[0].left), edges.iter().map(|e| [e.from, e.to]).collect::<Vec<_>>());
            triangulator.run(&self.0.points, &face.plane.normal, &sides, tolerance, &mut mesh.triangles);
            mesh.tags.resize(mesh.triangles.len(), FaceTag { role: FaceRole::Side, curved: face.label.curved });
        }
        mesh.gather_vertices(&self.0.points, &Frame::default());
        mesh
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

/// A face given twice counts once. Two back to back are the wall between two cells and go, unless all faces
/// come so, which is a surface drawn from both sides.
fn drop_doubles(outlines: &mut [Vec<[u32; 2]>]) {
    let mut firsts = HashMap::new();
    let mut backed = Vec::new();
    for face in 0..outlines.len() {
        let key: Vec<u64> = outlines[face].iter().map(|&side| edge_use(0, side).0).collect();
        let first: usize = *firsts.entry(key).or_insert(face);
        if first != face && !outlines[face].is_empty() {
            backed.extend((outlines[first] != outlines[face]).then_some(first));
            outlines[face].clear();
        }
    }
    if backed.len() < outlines.iter().filter(|outline| !outline.is_empty()).count() {
        let mut counts = HashMap::new();
        outlines.iter().flatten().for_each(|&side| *counts.entry(edge_use(0, side).0).or_insert(0) += 1);
        for face in backed {
            if outlines[face].iter().all(|&side| counts[&edge_use(0, side).0] != 2) {
                outlines[face].clear();
            }
        }
    }
}

/// Which faces to flip so that each agrees with its neighbours, and the faces of each shell so connected.
/// In each shell most faces keep their way.
fn agree(outlines: &[Vec<[u32; 2]>]) -> (Vec<bool>, Vec<Vec<usize>>) {
    let sides = outlines.iter().zip(0..).flat_map(|(outline, face)| outline.iter().map(move |&s| edge_use(face, s)));
    let mut uses: Vec<_> = sides.collect();
    uses.sort_unstable();
    let mut neighbours = vec![Vec::new(); outlines.len()];
    for group in uses.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, a, a_way), (_, b, b_way)] = group {
            neighbours[a as usize].push((b as usize, a_way == b_way));
            neighbours[b as usize].push((a as usize, a_way == b_way));
        }
    }
    let (mut flips, mut owners, mut shells) = (vec![false; outlines.len()], vec![NONE; outlines.len()], Vec::new());
    for first in 0..outlines.len() {
        if owners[first] != NONE || outlines[first].is_empty() {
            continue;
        }
        let (mut shell, mut visited) = (vec![first], 0);
        owners[first] = first as u32;
        while let Some(&face) = shell.get(visited) {
            visited += 1;
            for &(other, disagrees) in &neighbours[face] {
                if owners[other] == NONE {
                    (owners[other], flips[other]) = (first as u32, flips[face] != disagrees);
                    shell.push(other);
                }
            }
        }
        if 2 * shell.iter().filter(|&&face| flips[face]).count() > shell.len() {
            shell.iter().for_each(|&face| flips[face] ^= true);
        }
        shells.push(shell);
    }
    (flips, shells)
}

/// Turns shells that are inside out, but for voids: those wound against a shell that holds them.
fn face_outward(brep: &Brep, outlines: &[Vec<[u32; 2]>], shells: &[Vec<usize>], flips: &mut [bool]) {
    let triangles = |shell: &Vec<usize>| -> Vec<[Vec3; 3]> {
        let fan = |&face: &usize| {
            let (apex, flip) = (outlines[face][0][0], flips[face]);
            outlines[face]
                .iter()
                .map(move |&[a, b]| if flip { [apex, b, a] } else { [apex, a, b] }.map(|v| brep.point(v)))
        };
        shell.iter().flat_map(fan).collect()
    };
    // Where shells touch along edges, the pieces between those edges are open, and only together have a sign.
    let is_closed = |shell: &&Vec<usize>| {
        let sides = shell.iter().flat_map(|&face| outlines[face].iter().map(move |&side| (side, face)));
        let mut sides: Vec<_> = sides.map(|([a, b], face)| if flips[face] { [b, a] } else { [a, b] }).collect();
        cancel_within(&mut sides);
        sides.is_empty()
    };
    let (closed, open): (Vec<_>, Vec<_>) = shells.iter().partition(is_closed);
    let rest: Vec<usize> = open.into_iter().flatten().copied().collect();
    let shells: Vec<&Vec<usize>> = closed.into_iter().chain((!rest.is_empty()).then_some(&rest)).collect();
    let measured: Vec<_> = shells.iter().map(|shell| Shell::new(triangles(shell))).collect();
    for (shell, own) in shells.iter().zip(&measured) {
        let outermost =
            measured.iter().filter(|other| other.holds(own)).max_by(|a, b| a.volume.abs().total_cmp(&b.volume.abs()));
        if outermost.unwrap_or(own).volume < 0.0 {
            shell.iter().for_each(|&face| flips[face] ^= true);
        }
    }
}

struct Shell {
    triangles: Vec<[Vec3; 3]>,
    bounds: Bounds,
    volume: f64,
}

impl Shell {
    fn new(triangles: Vec<[Vec3; 3]>) -> Self {
        let bounds = Bounds::around(triangles.iter().flatten().copied());
        let volume = triangles.iter().map(|[a, b, c]| (a - bounds.min).dot(&(b - a).cross(&(c - a)))).sum();
        Self { triangles, bounds, volume }
    }

    fn holds(&self, other: &Self) -> bool {
        if self.volume.abs() <= other.volume.abs() || self.bounds.union(&other.bounds) != self.bounds {
            return false;
        }
        // A little way in from a corner, which may touch this shell.
        let point = other.triangles[0][0].lerp(&((other.bounds.min + other.bounds.max) / 2.0), 1e-3);
        // The solid angle of a triangle, after Van Oosterom and Strackee.
        let half_angles = self.triangles.iter().map(|corners| {
            let [a, b, c] = corners.map(|corner| (corner - point).normalize());
            a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        });
        half_angles.sum::<f64>().abs() > std::f64::consts::PI
    }
}
