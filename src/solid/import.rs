//! Makes a solid of loose polygons, as exporters write them.

use super::brep::{Brep, Edge, Face};
use super::mend::edge_use;
use super::shells::Faces;
use super::sweep::Triangulator;
use super::weld::weld;
use super::{FaceRole, FaceSet, FaceTag, Label, Mesh};
use crate::geometry::ring::area_vector;
use crate::geometry::tolerance::HALF_SHARE;
use crate::geometry::{Frame, Plane, Vec3, unit};

/// Which holes in a surface may be closed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Patching {
    None,
    Flat,
    Any,
}

/// Faces that are not yet joined: each edge has only a left face.
pub(super) struct Soup(Brep);

impl Soup {
    pub fn new(set: &FaceSet, frame: &Frame, tolerance: f64) -> Self {
        let mut soup = Self(Brep {
            points: set.points.iter().map(|&p| frame.point(p)).collect(),
            ..Brep::default()
        });
        let mut triangulator = Triangulator::default();
        let handedness = frame.determinant().signum();
        for polygon in &set.faces {
            let area_of =
                |ring: &Vec<u32>| area_vector(ring.iter().map(|&vertex| soup.0.point(vertex)));
            let areas: Vec<Vec3> = polygon.rings.iter().map(area_of).collect();
            let Some(outer) =
                (0..areas.len()).max_by(|&a, &b| areas[a].norm().total_cmp(&areas[b].norm()))
            else {
                continue;
            };
            let normal = areas[outer] * handedness;
            let mut sides = Vec::new();
            for (index, ring) in polygon.rings.iter().enumerate() {
                let keeps_its_way = if index == outer {
                    handedness > 0.0
                } else {
                    areas[index].dot(&normal) < 0.0
                };
                let pairs = ring
                    .iter()
                    .zip(ring.iter().cycle().skip(1))
                    .filter(|(a, b)| a != b);
                sides.extend(pairs.map(|(&a, &b)| if keeps_its_way { [a, b] } else { [b, a] }));
            }
            let label = Label {
                role: None,
                curved: polygon.curved,
            };
            if !soup.add_flat(&sides, normal, label, tolerance) {
                let mut triangles = Vec::new();
                triangulator.run(&soup.0.points, &normal, &sides, tolerance, &mut triangles);
                for [a, b, c] in triangles {
                    let normal =
                        area_vector([a, b, c].into_iter().map(|vertex| soup.0.point(vertex)));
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
        if sides.len() > 3
            && corners
                .clone()
                .any(|corner| plane.distance(&corner).abs() > HALF_SHARE * tolerance)
        {
            return false;
        }
        let left = self.0.faces.len() as u32;
        self.0.faces.push(Face { plane, label });
        self.0.edges.extend(sides.iter().map(|&[from, to]| Edge {
            from,
            to,
            left,
            right: left,
        }));
        true
    }

    /// The solid, if the faces close when gaps up to `reach` are shut and, if allowed, holes are patched.
    pub fn close(&self, reach: f64, patching: Patching) -> Option<Brep> {
        let may_patch = patching != Patching::None;
        let mut brep = self.0.clone();
        brep.compact();
        for _ in 0..3 {
            if weld(&brep.points, &mut brep.edges, reach) == 0 {
                break;
            }
        }
        let mut outlines = vec![Vec::new(); brep.faces.len()];
        brep.edges
            .drain(..)
            .for_each(|edge| outlines[edge.left as usize].push([edge.from, edge.to]));
        let mut faces = Faces { brep, outlines };
        faces.drop_doubles();
        if may_patch {
            faces.drop_sheets(reach);
            faces.agree();
            faces.fill_holes(reach, patching == Patching::Any)?;
        }
        let volume = faces.face_outward();
        let Faces { mut brep, outlines } = faces;
        let uses = outlines
            .iter()
            .zip(0..)
            .flat_map(|(sides, face)| sides.iter().map(move |&side| edge_use(face, side)));
        let is_closed = brep.pair_up(uses.collect());
        brep.grazed = true;
        // A lone sheet, patched, is two faces back to back.
        let is_flat =
            may_patch && volume <= reach * (brep.bounds().max - brep.bounds().min).norm_squared();
        (is_closed && !brep.is_empty() && !is_flat).then_some(brep)
    }

    /// The faces as they are, for a surface that does not close.
    pub fn mesh(&self, tolerance: f64) -> Mesh {
        let (mut mesh, mut triangulator) = (Mesh::default(), Triangulator::default());
        for edges in self.0.edges.chunk_by(|a, b| a.left == b.left) {
            let (face, sides) = (
                self.0.face(edges[0].left),
                edges.iter().map(|e| [e.from, e.to]).collect::<Vec<_>>(),
            );
            triangulator.run(
                &self.0.points,
                &face.plane.normal,
                &sides,
                tolerance,
                mesh.triangles.to_mut(),
            );
            mesh.tags.to_mut().resize(
                mesh.triangles.len(),
                FaceTag {
                    role: FaceRole::Side,
                    curved: face.label.curved,
                },
            );
        }
        mesh.gather_vertices(&self.0.points, &Frame::default());
        mesh
    }
}
