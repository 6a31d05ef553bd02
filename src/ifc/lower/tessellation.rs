//! Triangulated and polygonal face sets.

use std::sync::Arc;

use super::{Lowering, indexed, position};
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::{FaceSet, Polygon, Shape};

impl Lowering<'_> {
    pub(super) fn add_tessellated(&mut self, item: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let polygonal = item.kind == Kind::PolygonalFaceSet;
        let mut points = self.point_list(item.get(0))?;

        // Early IFC4 has lists of normals' indices in the place of the points' indices.
        let mut renumbering = item
            .get(if polygonal { 3 } else { 4 })
            .list_or_empty()?
            .peekable();
        if renumbering.peek().is_some_and(|first| !first.is_list()) {
            points = renumbering
                .map(|index| indexed(&points, index))
                .collect::<Parsed<_>>()?;
        }

        let ring = |indices: Value| -> Parsed<Vec<u32>> {
            indices
                .list()?
                .map(|index| Ok(position(points.len(), index)? as u32))
                .collect()
        };

        let polygon = |face: Value| {
            if !polygonal {
                return Ok(Polygon {
                    rings: vec![ring(face)?],
                    curved: false,
                });
            }
            let face = face.entity_of(&[
                Kind::IndexedPolygonalFace,
                Kind::IndexedPolygonalFaceWithVoids,
            ])?;
            let rings = [face.get(0)]
                .into_iter()
                .chain(face.get(1).list_or_empty()?)
                .map(ring);
            Ok(Polygon {
                rings: rings.collect::<Parsed<_>>()?,
                curved: false,
            })
        };

        let faces: Vec<_> = item
            .get(if polygonal { 2 } else { 3 })
            .list()?
            .map(polygon)
            .collect::<Parsed<_>>()?;
        if faces.is_empty() {
            return self.no_volume(item, "it has no faces");
        }

        shapes.push(Shape::from_faces(Arc::new(FaceSet { points, faces })));
        item.spend(0)
    }
}
