//! Boundary representations and surface models.

use std::collections::HashMap;
use std::sync::Arc;

use super::Lowering;
use super::curve::Trim;
use super::face::add_flat_face;
use super::path::{Link, Path};
use super::shell::{append, into_solids, wind};
use crate::geometry::Vec3;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::{FaceSet, Shape};

/// A shell as it is being read.
#[derive(Default)]
struct Shell {
    set: FaceSet,
    /// The positions in `set` of the points and edges read so far, by entity.
    points: HashMap<u64, u32>,
    edges: HashMap<u64, Vec<u32>>,
}

impl Lowering<'_> {
    pub(super) fn add_brep(&mut self, brep: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let mut set = self.shell(brep.get(0).entity()?)?;
        for (index, void) in brep.get(1).list_or_empty()?.enumerate() {
            if index == 0 {
                wind(&mut set, true);
            }
            let mut void = self.shell(void.entity()?)?;
            wind(&mut void, false);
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
        item.spend(
            sets.len()
                .saturating_mul(sets.len() + super::item::SHAPE_WORK),
        )?;
        shapes.extend(
            into_solids(sets)
                .into_iter()
                .map(|set| Shape::from_faces(Arc::new(set))),
        );
        Ok(())
    }

    fn shell(&mut self, entity: Entity) -> Parsed<FaceSet> {
        let mut shell = Shell::default();
        for face in entity
            .of(&[Kind::ClosedShell, Kind::OpenShell, Kind::ConnectedFaceSet])?
            .get(0)
            .list()?
        {
            let face = face.entity_of(&[Kind::Face, Kind::FaceSurface, Kind::AdvancedFace])?;
            let mut rings = Vec::with_capacity(1);
            for bound in face.get(0).list()? {
                let bound = bound.entity_of(&[Kind::FaceBound, Kind::FaceOuterBound])?;
                let mut ring = self.face_loop(bound.get(0).entity()?, &mut shell)?;
                if bound.get(1).boolean() == Ok(false) {
                    ring.reverse();
                }
                rings.extend((ring.len() > 2).then_some(ring));
            }
            match face
                .get(1)
                .optional(|surface| self.basis_surface(surface))?
            {
                Some(surface) if surface.kind != Kind::Plane => {
                    self.add_patch(face, surface, &rings, &mut shell.set)?
                }
                _ => add_flat_face(face, rings, &mut shell.set)?,
            }
        }
        Ok(shell.set)
    }

    fn face_loop(&mut self, ring: Entity, shell: &mut Shell) -> Parsed<Vec<u32>> {
        match ring.kind {
            Kind::PolyLoop => ring
                .get(0)
                .list()?
                .map(|point| self.shared_point(point, shell))
                .collect(),
            Kind::EdgeLoop => {
                let mut indices = Vec::new();
                for edge in ring.get(0).list()? {
                    let oriented = edge.entity_of(&[Kind::OrientedEdge])?;
                    let edge = oriented.get(2).entity_of(&[Kind::EdgeCurve, Kind::Edge])?;
                    if !shell.edges.contains_key(&edge.id) {
                        let points = self.edge(edge, shell)?;
                        shell.edges.insert(edge.id, points);
                    }
                    let points = &shell.edges[&edge.id];
                    edge.spend(size_of_val(&points[..]))?;
                    match oriented.get(3).boolean()? {
                        true => indices.extend(&points[..points.len() - 1]),
                        false => indices.extend(points[1..].iter().rev()),
                    }
                }
                Ok(indices)
            }
            Kind::VertexLoop => Ok(Vec::new()),
            _ => Err(ring.unreadable_as("the loop of a face")),
        }
    }

    /// The points along an edge, with both its ends.
    fn edge(&mut self, edge: Entity, shell: &mut Shell) -> Parsed<Vec<u32>> {
        let mut vertex = |index| {
            self.shared_point(
                edge.get(index).entity_of(&[Kind::VertexPoint])?.get(0),
                shell,
            )
        };
        let ends = [vertex(0)?, vertex(1)?];
        let points: [Vec3; 2] = ends.map(|index| shell.set.points[index as usize]);
        let path = match edge.get(2).given() {
            Some(curve) => self.piece(
                curve.entity()?,
                points.map(Trim::at),
                edge.get(3).boolean()?,
            )?,
            None => Path::through(points, Link::Line),
        };
        let (path, first) = (
            self.faceted(edge, &path)?
                .without_repeats(self.tolerance.length),
            shell.set.points.len(),
        );
        shell
            .set
            .points
            .extend(path.links().skip(1).map(|(node, _)| node.point));
        let inner = (first..shell.set.points.len()).map(|index| index as u32);
        Ok([ends[0]]
            .into_iter()
            .chain(inner)
            .chain([ends[1]])
            .collect())
    }

    fn shared_point(&self, point: Value, shell: &mut Shell) -> Parsed<u32> {
        let (id, next) = (point.id()?, shell.set.points.len() as u32);
        let index = *shell.points.entry(id).or_insert(next);
        if index == next {
            shell.set.points.push(self.point(point)?);
        }
        Ok(index)
    }
}
