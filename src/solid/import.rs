//! Makes a solid of loose polygons, as exporters write them.

use super::brep::{Brep, Edge, Face};
use super::edge_use::{EdgeUse, sides_of, sides_round};
use super::shells::LooseFaces;
use super::sweep::Triangulator;
use super::weld::weld;
use super::{FaceRole, FaceSet, FaceTag, Label, Mesh, Polygon};
use crate::geometry::disjoint_sets::{merge, root};
use crate::geometry::ring::area_vector;
use crate::geometry::tolerance::HALF_SHARE;
use crate::geometry::{Bounds, Frame, Plane, Vec3, unit};

/// A split bends its edge, which may bring it to another vertex. So welding is repeated, up to this many times.
const MOST_WELDS: usize = 3;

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
            let Some((normal, sides)) = soup.oriented(polygon, handedness) else {
                continue;
            };
            let label = Label {
                role: None,
                curved: polygon.curved,
            };
            if soup.add_flat(&sides, normal, label, tolerance) {
                continue;
            }

            // A warped polygon gives a face for each of its triangles.
            let mut triangles = Vec::new();
            triangulator.run(&soup.0.points, &normal, &sides, tolerance, &mut triangles);
            for triangle in triangles {
                let normal = soup.area_of(&triangle);
                soup.add_flat(&sides_of(triangle), normal, label, f64::INFINITY);
            }
        }
        soup
    }

    /// A polygon's outward normal, and its sides with the face on their left. `None` if it has no ring.
    /// A `handedness` of -1 says that the points were mirrored, which has turned each ring over.
    fn oriented(&self, polygon: &Polygon, handedness: f64) -> Option<(Vec3, Vec<[u32; 2]>)> {
        let areas: Vec<Vec3> = polygon
            .rings
            .iter()
            .map(|ring| self.area_of(ring))
            .collect();
        let outline =
            (0..areas.len()).max_by(|&a, &b| areas[a].norm().total_cmp(&areas[b].norm()))?;
        let normal = areas[outline] * handedness;

        let mut sides = Vec::new();
        for (index, ring) in polygon.rings.iter().enumerate() {
            // Holes must run against the outline.
            let keeps_its_way = if index == outline {
                handedness > 0.0
            } else {
                areas[index].dot(&normal) < 0.0
            };
            let own = sides_round(ring).filter(|[from, to]| from != to);
            sides.extend(own.map(|[a, b]| if keeps_its_way { [a, b] } else { [b, a] }));
        }
        Some((normal, sides))
    }

    /// Twice the vector area.
    fn area_of(&self, ring: &[u32]) -> Vec3 {
        area_vector(ring.iter().map(|&vertex| self.0.point(vertex)))
    }

    /// Adds a face unless it is warped.
    fn add_flat(&mut self, sides: &[[u32; 2]], normal: Vec3, label: Label, tolerance: f64) -> bool {
        let corners = sides.iter().map(|side| self.0.point(side[0]));
        let centre = corners.clone().sum::<Vec3>() / sides.len().max(1) as f64;
        let plane = Plane::through(centre, unit(normal).unwrap_or_else(Vec3::z));
        let is_off_plane = |corner: Vec3| plane.distance(&corner).abs() > HALF_SHARE * tolerance;
        if sides.len() > 3 && corners.clone().any(is_off_plane) {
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
        let welded = self.welded(reach);
        if let Some(brep) = as_plain_shell(&welded, reach) {
            return Some(brep);
        }

        let mut faces = LooseFaces::of(welded);
        faces.drop_doubles();
        if may_patch {
            faces.drop_sheets(reach);
            faces.agree();
            faces.fill_holes(reach, patching)?;
        }
        let volume = faces.face_outward();
        let brep = faces.joined()?;

        // A lone sheet, patched, is two faces back to back.
        let is_flat =
            may_patch && volume <= reach * (brep.bounds().max - brep.bounds().min).norm_squared();
        (!brep.is_empty() && !is_flat).then_some(brep)
    }

    /// The faces, with shared vertices wherever they come within `reach` of each other.
    fn welded(&self, reach: f64) -> Brep {
        let mut brep = self.0.clone();
        brep.compact();
        for _ in 0..MOST_WELDS {
            if weld(&brep.points, &mut brep.edges, reach) == 0 {
                break;
            }
        }
        brep
    }

    /// The faces as they are, for a surface that does not close.
    pub fn mesh(&self, tolerance: f64) -> Mesh {
        let points = &self.0.points;
        let mut mesh = Mesh::default();
        let mut triangulator = Triangulator::default();

        for edges in self.0.edges.chunk_by(|a, b| a.left == b.left) {
            let face = self.0.face(edges[0].left);
            let sides: Vec<_> = edges.iter().map(|edge| [edge.from, edge.to]).collect();
            let triangles = mesh.triangles.to_mut();
            triangulator.run(points, &face.plane.normal, &sides, tolerance, triangles);

            let tag = FaceTag {
                role: FaceRole::Side,
                curved: face.label.curved,
            };
            mesh.tags.to_mut().resize(triangles.len(), tag);
        }

        mesh.gather_vertices(points, &Frame::default());
        mesh
    }
}

/// The solid of welded faces, if they are one shell that needs no repair, as most are: each side has just one that
/// runs back along it, and the faces look outward.
fn as_plain_shell(welded: &Brep, reach: f64) -> Option<Brep> {
    let halves = welded
        .edges
        .iter()
        .map(|edge| EdgeUse::new(edge.left, [edge.from, edge.to]));
    let mut brep = Brep {
        points: welded.points.clone(),
        faces: welded.faces.clone(),
        edges: Vec::with_capacity(welded.edges.len()),
        grazed: true,
        ..Brep::default()
    };
    let is_balanced = brep.pair_up(halves.collect());

    // The edges come sorted, so those that lie on each other are neighbours.
    let is_single = |pair: &[Edge]| (pair[0].from, pair[0].to) != (pair[1].from, pair[1].to);
    let is_plain = is_balanced
        && 2 * brep.edges.len() == welded.edges.len()
        && brep.edges.windows(2).all(is_single);
    is_plain.then_some(())?;

    let mut shells: Vec<usize> = (0..brep.faces.len()).collect();
    for edge in &brep.edges {
        merge(&mut shells, [edge.left as usize, edge.right as usize]);
    }
    let is_one_shell = (0..shells.len()).all(|face| root(&mut shells, face) == 0);

    // A sheet that is drawn from both sides has no volume.
    let Bounds { min, max } = Bounds::around(brep.points.iter().copied());
    (is_one_shell && brep.volume() > reach * (max - min).norm_squared()).then_some(brep)
}
