//! One `IfcWall`, lowered to a [`Wall`].

use std::sync::Arc;

use super::feature::ReferenceHoles;
use super::representation::Representations;
use super::{WallReader, global_id};
use crate::geometry::Vec3;
use crate::ifc::attribute::NAME;
use crate::ifc::lower::Lowering;
use crate::ifc::source::Source;
use crate::ifc::step::{Parsed, Value};
use crate::solid::{Base, Shape};
use crate::wall::{Note, Wall};

/// A direction is upright, or level, if it strays by no more than this share of its length.
const TILT: f64 = 1e-9;

/// Heights within this many metres are one.
const SAME_HEIGHT: f64 = 1e-3;

/// What a wall is read for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Build,
    /// The body stays one, as it is stored.
    Check,
}

/// Never fails: what is wrong with the wall is in its notes.
pub(crate) fn read_wall(source: &Source, id: u64, purpose: Purpose) -> Wall {
    let visit = source.file.visit();
    let entity = match visit.entity(id) {
        Ok(entity) => entity,
        Err(flaw) => {
            return Wall {
                notes: vec![Note::Failure(flaw.to_string())],
                ..Wall::empty(format!("#{id}"))
            };
        }
    };

    let mut reader = WallReader {
        source,
        visit: &visit,
        wall: entity,
        lowering: Lowering::new(&source.context, &visit),
    };
    let mut wall = reader.labelled_wall();

    let outcome = reader
        .describe(&mut wall, purpose)
        .and_then(|()| entity.spend(0));
    wall.notes = reader.lowering.into_notes();
    if let Err(flaw) = outcome {
        wall.body = Vec::new();
        wall.parts = Vec::new();
        wall.uncut = None;
        wall.openings = Vec::new();
        wall.projections = Vec::new();
        wall.notes = vec![Note::Failure(flaw.to_string())];
    }
    wall
}

impl<'a> WallReader<'a> {
    /// The wall without geometry: what it is called, and where it belongs.
    fn labelled_wall(&self) -> Wall {
        let entity = self.wall;
        let mut wall = Wall::empty(global_id(entity));
        wall.step_id = Some(entity.id);
        wall.name = entity.get(NAME).text();
        wall.type_name = self.type_name();
        wall.storey = self.storey();

        if !self.source.context.release_2 {
            wall.description = entity.get(3).text();
            wall.tag = entity.get(7).text();
            wall.predefined_type = self.predefined_type();
        }
        wall
    }

    fn describe(&mut self, wall: &mut Wall, purpose: Purpose) -> Parsed<()> {
        let shapes = self.representations(self.wall)?;
        wall.placement = self.lowering.model_frame(self.wall)?;

        // The body comes first: its closed outlines show which unit the axis's angles are in.
        if purpose == Purpose::Build {
            wall.parts = self.constituents(&shapes)?;
        }
        if wall.parts.is_empty() {
            wall.body = self.body(self.wall, &shapes)?;
        }

        let extent = self.add_material(wall, shapes.body);
        match shapes.axis {
            Some(items) => self.add_axis(wall, items),
            None => self.guess_axis(wall),
        }
        if let Some(items) = shapes.body.filter(|_| purpose == Purpose::Build) {
            self.order_layers(wall, items);
        }

        self.add_uncut(wall);

        match upright_extrusion(&wall.body) {
            Some(heights) => heights.give_to(wall),
            None => wall.height = extent,
        }
        let is_stored = !wall.body.is_empty() || !wall.parts.is_empty();
        if is_stored {
            self.describe_stored(wall, extent);
        } else {
            self.describe_without_body(wall, &shapes)?;
        }

        // Only geometry that the file stores has its holes already, and a box never has.
        let is_boxed = !is_stored && shapes.reference.is_none();
        let holes = match wall.parts.is_empty() && (wall.body.is_empty() || is_boxed) {
            true => ReferenceHoles::Missing,
            false => ReferenceHoles::Present,
        };
        self.add_features(wall, holes);
        self.add_cut_openings(wall);
        Ok(())
    }

    /// `extent` is the height that the wall's usage states.
    fn describe_stored(&mut self, wall: &mut Wall, extent: Option<f64>) {
        if let Some(extent) = extent {
            measure_offsets_from(extent, wall);
        }

        let mut parts = self.source.parts_with_geometry(self.visit, self.wall.id);
        if let Some(part) = parts.next() {
            self.lowering.warn(format_args!(
                "it has both a body and parts, such as {part}: only the body is built"
            ));
        }
    }

    /// In order of preference: the parts, the parameters, geometry meant for reference, the bounding box.
    fn describe_without_body(
        &mut self,
        wall: &mut Wall,
        shapes: &Representations<'a>,
    ) -> Parsed<()> {
        let has_parts = self.add_parts(wall)?;
        let is_parametric = (wall.axis.is_some() || wall.path.is_some())
            && wall.usage.thickness() > 0.0
            && !wall.usage.unplaced;

        // A height would have the layers built: not beside parts that are walls, nor without parameters.
        if has_parts && wall.parts.is_empty() || !has_parts && !is_parametric {
            wall.height = None;
        }

        if has_parts || wall.height.is_some() {
            return Ok(());
        }

        if let Some(items) = shapes
            .bounding_box
            .filter(|_| is_parametric && shapes.reference.is_none())
            && let Some(heights) = upright_extrusion(&self.lowering.solids(items.list()?)?)
        {
            heights.give_to(wall);
            self.lowering.warn(
                self.wall
                    .flaw("has no body: it is built from its layers, as high as its box"),
            );
            return Ok(());
        }

        wall.body = self.stand_in(self.wall, shapes)?;
        if wall.body.is_empty() && wall.uncut.is_none() {
            let lacks = if is_parametric {
                "its layer set usage gives no height"
            } else {
                "no parts or parameters"
            };
            self.lowering
                .warn(self.wall.flaw(format_args!("has no body, and {lacks}")));
        }
        Ok(())
    }

    /// The wall's own, else its type's. A user-defined one is the name that it is given.
    fn predefined_type(&self) -> Option<Arc<str>> {
        let read = |kind: Value, name: Value| match kind.enumerator()? {
            word if word == "NOTDEFINED" => None,
            word if word == "USERDEFINED" => name.text().map(Arc::from),
            word => Some(word.into()),
        };

        read(self.wall.get(8), self.wall.get(4)).or_else(|| {
            let id = self.source.relations.type_object.first(self.wall.id)?;
            let of_type = || self.visit.entity(id).map(|it| read(it.get(9), it.get(8)));
            self.source
                .cache
                .predefined_types
                .get_or_read(id, of_type)
                .ok()?
        })
    }

    fn type_name(&self) -> Option<Arc<str>> {
        let id = self.source.relations.type_object.first(self.wall.id);
        let of_type = |id| {
            let read = || Ok(self.visit.entity(id)?.get(NAME).text().map(Arc::from));
            self.source.cache.type_names.get_or_read(id, read).ok()?
        };

        let object_type = || {
            Some(self.wall.get(4))
                .filter(|_| !self.source.context.release_2)
                .and_then(Value::text)
        };
        id.and_then(of_type)
            .or_else(|| object_type().map(Arc::from))
    }
}

/// Layers' vertical offsets count from the usage's extent, and the body is extruded as far as any of them reaches.
fn measure_offsets_from(extent: f64, wall: &mut Wall) {
    let layers = || {
        wall.usage
            .layers
            .iter()
            .filter(|layer| layer.thickness > 0.0)
    };

    let has_offsets = layers().any(|layer| layer.vertical_offsets != [0.0; 2]);
    let is_other = |height: f64| (height - extent).abs() > SAME_HEIGHT;
    if has_offsets && wall.height.is_some_and(is_other) {
        wall.base -= layers()
            .map(|layer| layer.vertical_offsets[0])
            .fold(f64::MAX, f64::min);
        wall.height = Some(extent);
    }
}

/// Where an upright extrusion starts, and how far it rises.
struct ExtrudedHeights {
    base: f64,
    height: f64,
}

impl ExtrudedHeights {
    fn give_to(self, wall: &mut Wall) {
        wall.base = self.base;
        wall.height = Some(self.height);
    }
}

/// The heights of a body that is one profile in plan, extruded straight up or down.
fn upright_extrusion(body: &[Shape]) -> Option<ExtrudedHeights> {
    let [shape] = body else {
        return None;
    };
    let Base::Extrusion {
        direction, depth, ..
    } = &shape.base
    else {
        return None;
    };

    let sweep: Vec3 = shape.frame.vector(direction.normalize() * *depth);
    let is_level = (0..2).all(|index| shape.frame.axis(index).z.abs() <= TILT);
    let is_upright = sweep.xy().norm() <= TILT * sweep.z.abs();
    (is_level && is_upright).then_some(ExtrudedHeights {
        base: shape.frame.origin.z + sweep.z.min(0.0),
        height: sweep.z.abs(),
    })
}
