//! One `IfcWall`, lowered to a [`Wall`].

use std::sync::Arc;

use super::representation::Representations;
use super::{WallReader, global_id};
use crate::geometry::Vec3;
use crate::ifc::lower::Lowering;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Parsed, Value};
use crate::solid::{Base, Shape};
use crate::wall::{Note, Wall};

/// Never fails: what is wrong with the wall is in its notes.
pub(crate) fn read_wall(source: &Source, id: u64) -> Wall {
    let visit = source.file.visit();
    let entity = match visit.entity(id) {
        Ok(entity) => entity,
        Err(flaw) => return Wall { notes: vec![Note::Failure(flaw.to_string())], ..Wall::empty(format!("#{id}")) },
    };
    let mut reader =
        WallReader { source, visit: &visit, wall: entity, lowering: Lowering::new(&source.context, &visit) };
    let mut wall = Wall::empty(global_id(entity));
    (wall.step_id, wall.name) = (Some(id), entity.get(2).text());
    (wall.type_name, wall.storey) = (reader.type_name(), reader.storey());
    let outcome = reader.describe(&mut wall).and_then(|()| entity.spend(0));
    wall.notes = reader.lowering.into_notes();
    if let Err(flaw) = outcome {
        (wall.body, wall.parts, wall.openings, wall.projections) = Default::default();
        wall.notes = vec![Note::Failure(flaw.to_string())];
    }
    wall
}

impl<'a> WallReader<'a> {
    fn describe(&mut self, wall: &mut Wall) -> Parsed<()> {
        self.wall.check_syntax()?;
        wall.placement = self.lowering.model_frame(self.wall)?;
        let shapes = self.representations(self.wall)?;
        // The body comes first: its closed outlines show which unit the axis's angles are in.
        if let Some(items) = shapes.body {
            wall.body = self.lowering.solids(items.list()?)?;
        }
        let extent = self.add_material(wall, shapes.body);
        if let Some(items) = shapes.axis {
            self.add_axis(wall, items);
        }
        match (extent, upright_extrusion(&wall.body)) {
            (Some(extent), _) => wall.height = Some(extent),
            (None, Some([base, height])) => (wall.base, wall.height) = (base, Some(height)),
            (None, None) => {}
        }
        if wall.body.is_empty() {
            self.describe_without_body(wall, &shapes)?;
        } else if self.source.rebuild {
            self.rebuild(wall);
        }
        self.add_features(wall);
        Ok(())
    }

    /// In order of preference: the parts, the parameters, geometry meant for reference, the bounding box.
    fn describe_without_body(&mut self, wall: &mut Wall, shapes: &Representations<'a>) -> Parsed<()> {
        let has_parts = self.add_parts(wall)?;
        let is_parametric = wall.axis.is_some() && wall.usage.thickness() > 0.0 && !wall.usage.unplaced;
        if has_parts && wall.parts.is_empty() || !has_parts && !is_parametric {
            wall.height = None;
        }
        if has_parts || wall.height.is_some() {
            return Ok(());
        }
        let stand_ins = [(shapes.reference, "'Reference' representation"), (shapes.bounding_box, "bounding box")];
        let Some((items, name)) = stand_ins.into_iter().find_map(|(items, name)| Some((items?, name))) else {
            let lacks = if is_parametric { "its layer set usage gives no height" } else { "no parts or parameters" };
            self.lowering.warn(self.wall.flaw(format_args!("has no body, and {lacks}")));
            return Ok(());
        };
        wall.body = self.lowering.solids(items.list()?)?;
        match upright_extrusion(&wall.body).filter(|_| is_parametric && shapes.reference.is_none()) {
            Some([base, height]) => {
                (wall.body, wall.base, wall.height) = (Vec::new(), base, Some(height));
                self.lowering.warn(self.wall.flaw("has no body: it is built from its layers, as high as its box"));
            }
            None => self.lowering.warn(self.wall.flaw(format_args!("has no body: it is built from its {name}"))),
        }
        Ok(())
    }

    pub(super) fn representations(&mut self, product: Entity<'a>) -> Parsed<Representations<'a>> {
        let shapes = Representations::of(product, self.source.context.release_2)?;
        if let Some(flaw) = &shapes.unread {
            self.lowering.leave_out(format_args!("a representation of {product}"), flaw);
        }
        if let Some(second) = shapes.second_body {
            self.lowering.warn(product.flaw(format_args!("has a second body, {second}: only the first is used")));
        }
        Ok(shapes)
    }

    fn type_name(&self) -> Option<Arc<str>> {
        let id = self.source.relations.type_object.first(self.wall.id);
        let of_type = |id| {
            let read = || Ok(self.visit.entity(id)?.get(2).text().map(Arc::from));
            self.source.catalogue.type_names.get_or_read(id, read).ok()?
        };
        let object_type = || Some(self.wall.get(4)).filter(|_| !self.source.context.release_2).and_then(Value::text);
        id.and_then(of_type).or_else(|| object_type().map(Arc::from))
    }
}

/// The base and the height of a body that is one profile in plan, extruded straight up or down.
fn upright_extrusion(body: &[Shape]) -> Option<[f64; 2]> {
    let (base, sweep) = plan_extrusion(body.first().filter(|_| body.len() == 1)?)?;
    (sweep.xy().norm() <= 1e-9 * sweep.z.abs()).then_some([base + sweep.z.min(0.0), sweep.z.abs()])
}

/// The z of a shape's profile and the vector that it is extruded by, if the profile is level.
pub(super) fn plan_extrusion(shape: &Shape) -> Option<(f64, Vec3)> {
    let Base::Extrusion { direction, depth, .. } = &shape.base else { return None };
    let is_level = (0..2).all(|index| shape.frame.axis(index).z.abs() <= 1e-9);
    is_level.then(|| (shape.frame.origin.z, shape.frame.vector(direction.normalize() * *depth)))
}
