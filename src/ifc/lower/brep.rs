//! Boundary representations and surface models.

use std::collections::HashMap;
use std::sync::Arc;

use super::Lowering;
use super::curve::CurveTrim;
use super::face::add_flat_face;
use super::item::SHAPE_WORK;
use super::path::{PathLink, SpacePath};
use super::shell::{Winding, append, into_solids, wind};
use crate::geometry::Vec3;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::{FaceSet, Shape};

/// A shell as it is being read.
#[derive(Default)]
struct ShellReading {
    set: FaceSet,
    /// The positions in `set` of the points and edges read so far, by entity.
    points: HashMap<u64, u32>,
    edges: HashMap<u64, Vec<u32>>,
}

impl Lowering<'_> {
    pub(super) fn add_brep(&mut self, brep: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let mut set = self.shell(brep.get(0).entity()?)?;
        for (index, void) in brep.get(1).list_or_empty()?.enumerate() {
            // Within one face set, only its winding tells a void from the solid around it.
            if index == 0 {
                wind(&mut set, Winding::Outward);
            }
            let mut void = self.shell(void.entity()?)?;
            wind(&mut void, Winding::Inward);
            append(&mut set, void);
        }
        self.add_sets(brep, vec![set], shapes)
    }

    pub(super) fn add_shell(&mut self, shell: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let set = self.shell(shell)?;
        self.add_sets(shell, vec![set], shapes)
    }

    pub(super) fn add_shells<'v>(
        &mut self,
        model: Entity,
        shells: impl Iterator<Item = Value<'v>>,
        shapes: &mut Vec<Shape>,
    ) -> Parsed<()> {
        let sets = shells
            .map(|shell| self.shell(shell.entity()?))
            .collect::<Parsed<_>>()?;
        self.add_sets(model, sets, shapes)
    }

    fn add_sets(
        &mut self,
        item: Entity,
        mut sets: Vec<FaceSet>,
        shapes: &mut Vec<Shape>,
    ) -> Parsed<()> {
        sets.retain(|set| !set.faces.is_empty());
        if sets.is_empty() {
            return self.no_volume(item, "it has no faces");
        }

        // Each shell may be compared with every other.
        item.spend(sets.len().saturating_mul(sets.len() + SHAPE_WORK))?;
        let solids = into_solids(sets).into_iter();
        shapes.extend(solids.map(|set| Shape::from_faces(Arc::new(set))));
        Ok(())
    }

    fn shell(&mut self, entity: Entity) -> Parsed<FaceSet> {
        let entity = entity.of(&[Kind::ClosedShell, Kind::OpenShell, Kind::ConnectedFaceSet])?;
        let mut shell = ShellReading::default();
        for face in entity.get(0).list()? {
            let face = face.entity_of(&[Kind::Face, Kind::FaceSurface, Kind::AdvancedFace])?;
            let rings = self.face_rings(face, &mut shell)?;

            let surface = face.get(1).optional(|it| self.basis_surface(it))?;
            match surface {
                Some(surface) if surface.kind != Kind::Plane => {
                    self.add_patch(face, surface, &rings, &mut shell.set)?
                }
                _ => add_flat_face(face, rings, &mut shell.set)?,
            }
        }
        Ok(shell.set)
    }

    /// The bounds of a face that have corners enough for an area.
    fn face_rings(&mut self, face: Entity, shell: &mut ShellReading) -> Parsed<Vec<Vec<u32>>> {
        let mut rings = Vec::with_capacity(1);
        for bound in face.get(0).list()? {
            let bound = bound.entity_of(&[Kind::FaceBound, Kind::FaceOuterBound])?;
            let mut ring = self.face_loop(bound.get(0).entity()?, shell)?;
            if bound.get(1).boolean() == Ok(false) {
                ring.reverse();
            }
            rings.extend((ring.len() > 2).then_some(ring));
        }
        Ok(rings)
    }

    fn face_loop(&mut self, ring: Entity, shell: &mut ShellReading) -> Parsed<Vec<u32>> {
        match ring.kind {
            Kind::PolyLoop => ring
                .get(0)
                .list()?
                .map(|point| self.shared_point(point, shell))
                .collect(),
            Kind::EdgeLoop => self.edge_loop(ring, shell),
            Kind::VertexLoop => Ok(Vec::new()),
            _ => Err(ring.unreadable_as("the loop of a face")),
        }
    }

    fn edge_loop(&mut self, ring: Entity, shell: &mut ShellReading) -> Parsed<Vec<u32>> {
        let mut indices = Vec::new();
        for edge in ring.get(0).list()? {
            let oriented = edge.entity_of(&[Kind::OrientedEdge])?;
            let edge = oriented.get(2).entity_of(&[Kind::EdgeCurve, Kind::Edge])?;

            // An edge is cut into facets once, so that both its faces get the same points.
            if !shell.edges.contains_key(&edge.id) {
                let points = self.edge(edge, shell)?;
                shell.edges.insert(edge.id, points);
            }
            let points = &shell.edges[&edge.id];
            edge.spend(size_of_val(&points[..]))?;

            // Each edge leaves its last point to the next.
            match oriented.get(3).boolean()? {
                true => indices.extend(&points[..points.len() - 1]),
                false => indices.extend(points[1..].iter().rev()),
            }
        }
        Ok(indices)
    }

    /// The points along an edge, with both its ends.
    fn edge(&mut self, edge: Entity, shell: &mut ShellReading) -> Parsed<Vec<u32>> {
        let mut vertex = |index| {
            let vertex = edge.get(index).entity_of(&[Kind::VertexPoint])?;
            self.shared_point(vertex.get(0), shell)
        };
        let start = vertex(0)?;
        let end = vertex(1)?;

        let points: [Vec3; 2] = [start, end].map(|index| shell.set.points[index as usize]);
        let path = match edge.get(2).given() {
            Some(curve) => self.piece(
                curve.entity()?,
                points.map(CurveTrim::at),
                edge.get(3).boolean()?,
            )?,
            None => SpacePath::through(points, PathLink::Line),
        };
        let path = self
            .faceted(edge, &path)?
            .without_repeats(self.tolerance.length);

        let first_new = shell.set.points.len();
        let inner_points = path.links().skip(1).map(|(node, _)| node.point);
        shell.set.points.extend(inner_points);
        let inner = (first_new..shell.set.points.len()).map(|index| index as u32);
        Ok([start].into_iter().chain(inner).chain([end]).collect())
    }

    fn shared_point(&self, point: Value, shell: &mut ShellReading) -> Parsed<u32> {
        let id = point.id()?;
        let next = shell.set.points.len() as u32;
        let index = *shell.points.entry(id).or_insert(next);
        if index == next {
            shell.set.points.push(self.point(point)?);
        }
        Ok(index)
    }
}
