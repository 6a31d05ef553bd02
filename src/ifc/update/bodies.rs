//! Puts a new body, or a part for each layer, in the place of a wall's body.

use std::collections::{BTreeMap, HashSet};

use super::editor::Editor;
use crate::export::ifc::form::in_place::Replacement;
use crate::export::ifc::step::{Id, entity, list, optional};
use crate::geometry::Frame;
use crate::ifc::element::Representations;
use crate::ifc::relations::Links;
use crate::ifc::step::{Entity, Kind, Parsed};
use crate::solid::{Base, Shape};
use crate::wall::Wall;

/// Writes the replacements of one round.
pub(super) struct Reshaper<'e, 'a> {
    pub editor: &'e mut Editor<'a>,
    /// From a product's shape to its aspects.
    aspects: Links,
    /// The walls that are now parts.
    divided: HashSet<u64>,
    /// By material: the first wall that has a part of it, and all those parts.
    parts_by_material: BTreeMap<u64, (Entity<'a>, Vec<Id>)>,
    origin: Option<Id>,
    context: Option<Id>,
}

/// What new geometry takes over from a wall's old body.
pub(super) struct Heritage<'a> {
    wall: Entity<'a>,
    pub context: Id,
    /// The representation and its items, any of which may be on a presentation layer.
    layered: Vec<u64>,
    styled_item: Option<Entity<'a>>,
}

impl<'e, 'a> Reshaper<'e, 'a> {
    pub fn new(editor: &'e mut Editor<'a>) -> Self {
        let aspects = editor
            .visit
            .all(Kind::ShapeAspect)
            .filter_map(|it| Some((it.get(4).id().ok()?, it.id)))
            .collect();
        let (divided, parts_by_material) = Default::default();
        Self {
            editor,
            aspects,
            divided,
            parts_by_material,
            origin: None,
            context: None,
        }
    }

    pub fn replace(&mut self, entity: Entity<'a>, wall: &Wall, new: &Replacement) -> Parsed<()> {
        let heritage = self.heritage(entity)?;
        let body = (!new.body.is_empty())
            .then(|| self.body(&heritage, &new.body, true))
            .transpose()?;
        self.exchange_body(entity, body)?;
        if body.is_none() {
            self.parts(&heritage, wall, &new.layers)?;
        }
        for (joint, recess) in &new.recesses {
            let shape = self
                .editor
                .step
                .representation(heritage.context, "Body", std::slice::from_ref(recess))
                .0;
            let opening = self.dependent(
                entity,
                "OPENINGELEMENT",
                "recess",
                Some(joint.name()),
                shape,
            );
            let root = self.editor.nameless(entity, "voids");
            entity!(
                self.editor.step,
                "RELVOIDSELEMENT({root},{},{opening})",
                Id(entity.id)
            );
        }
        let is_swept = matches!(
            &new.body[..],
            [Shape {
                base: Base::Extrusion { .. },
                ..
            }]
        );
        if entity.kind == Kind::WallStandardCase && !is_swept {
            self.editor
                .patch
                .replace(entity.statement().keyword_range(), "IFCWALL");
        }
        Ok(())
    }

    /// Writes what the walls share.
    pub fn finish(self) -> Parsed<()> {
        let Self {
            editor,
            divided,
            parts_by_material,
            ..
        } = self;
        for (material, (wall, parts)) in parts_by_material {
            let root = editor.nameless(wall, &format!("parts of #{material}"));
            entity!(
                editor.step,
                "RELASSOCIATESMATERIAL({root},{},{})",
                list(&parts),
                Id(material)
            );
        }

        // The specification gives a material to the parts or to the whole, and never to both.
        for relation in editor.visit.all(Kind::RelAssociatesMaterial) {
            let objects = relation.get(4).list().into_iter().flatten();
            let ids = objects.filter_map(|object| object.id().ok());
            for wall in ids.filter(|id| divided.contains(id)) {
                editor.patch.list(relation.id, 4).removed.insert(wall);
            }
        }
        Ok(())
    }

    pub fn heritage(&mut self, wall: Entity<'a>) -> Parsed<Heritage<'a>> {
        let Some(items) = Representations::of(wall, false)?.body else {
            return Ok(Heritage {
                wall,
                context: self.any_context(),
                layered: Vec::new(),
                styled_item: None,
            });
        };
        let (body, Editor { source, visit, .. }) = (items.owner(), &*self.editor);
        let styled_item = items
            .entities()
            .next()
            .and_then(|first| source.styled_items(visit, first).next());
        let layered = [body]
            .into_iter()
            .chain(items.entities())
            .map(|entity| entity.id)
            .collect();
        let context = body
            .get(0)
            .entity()
            .map_or_else(|_| self.any_context(), |context| Id(context.id));
        Ok(Heritage {
            wall,
            context,
            layered,
            styled_item,
        })
    }

    /// For a wall whose body has no context to pass on.
    pub fn any_context(&mut self) -> Id {
        let Editor {
            source,
            visit,
            step,
            ..
        } = &mut *self.editor;
        *self.context.get_or_insert_with(|| {
            let is_for_bodies =
                |it: &Entity| it.get(0).raw_text() == Some(b"Body") && it.get(8).is("MODEL_VIEW");
            let found = visit
                .all(Kind::GeometricRepresentationSubContext)
                .find(is_for_bodies);
            found
                .or_else(|| source.model_context(visit))
                .map(|context| Id(context.id))
                .unwrap_or_else(|| {
                    let world = step.frame(&Frame::default());
                    entity!(
                        step,
                        "GEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,{world},$)"
                    )
                })
        })
    }

    pub fn body(
        &mut self,
        heritage: &Heritage,
        shapes: &[Shape],
        inherits_style: bool,
    ) -> Parsed<Id> {
        let (body, items) = self
            .editor
            .step
            .representation(heritage.context, "Body", shapes);
        self.editor
            .inherit_layer(heritage.layered.iter().copied(), body);
        if let Some(styled_item) = heritage.styled_item.filter(|_| inherits_style) {
            for item in items {
                self.editor.copy(styled_item, &[(0, &item.to_string())])?;
            }
        }
        Ok(body)
    }

    /// Takes every form of the body out of the wall's shape, and puts `new` in.
    fn exchange_body(&mut self, wall: Entity<'a>, new: Option<Id>) -> Parsed<()> {
        let editor = &mut *self.editor;
        let Ok(shape) = wall.get(6).entity() else {
            return Ok(());
        };
        let (bodies, others): (Vec<_>, Vec<_>) = shape
            .get(2)
            .entities()
            .partition(|&it| Representations::is_body(it));
        if others.is_empty() && new.is_none() {
            editor.patch.set(wall.get(6), "$");
        } else if editor.is_shared(shape.id) {
            // A representation may belong to only one shape, so the wall's own shape gets copies.
            let mut members = Vec::new();
            for other in others {
                let copy = editor.copy(other, &[])?;
                editor.inherit_layer([other.id], copy);
                members.push(copy);
            }
            let own = editor.copy(shape, &[(2, &list(members.iter().chain(&new)).to_string())])?;
            editor.patch.set(wall.get(6), own.to_string());
        } else {
            let change = editor.patch.list(shape.id, 2);
            change.removed.extend(bodies.iter().map(|body| body.id));
            change.added.extend(new);
            editor
                .patch
                .released
                .extend(bodies.iter().map(|body| body.id));
            for aspect in self.aspects.from(shape.id) {
                if editor
                    .visit
                    .entity(aspect)?
                    .get(0)
                    .entities()
                    .any(Representations::is_body)
                {
                    editor.condemned.insert(aspect);
                }
            }
        }
        Ok(())
    }

    fn parts(
        &mut self,
        heritage: &Heritage<'a>,
        wall: &Wall,
        layers: &[(usize, Vec<Shape>)],
    ) -> Parsed<()> {
        let (entity, mut parts) = (heritage.wall, Vec::new());
        let materials = self.layer_materials(entity)?;
        for (index, shapes) in layers {
            let material = &wall.usage.layers[*index].material;
            let inherits_style = wall.usage.layers.len() == 1 || material.color().is_none();
            let body = self.body(heritage, shapes, inherits_style)?;
            let name = Some(material.name()).filter(|name| !name.is_empty());
            let part = self.dependent(
                entity,
                "BUILDINGELEMENTPART",
                &format!("layer {index}"),
                name,
                body,
            );
            if let Some(&Some(material)) = materials.get(*index) {
                self.parts_by_material
                    .entry(material)
                    .or_insert((entity, Vec::new()))
                    .1
                    .push(part);
            }
            parts.push(part);
        }
        let root = self.editor.nameless(entity, "parts");
        entity!(
            self.editor.step,
            "RELAGGREGATES({root},{},{})",
            Id(entity.id),
            list(&parts)
        );
        self.divided.insert(entity.id);
        Ok(())
    }

    /// The `IfcMaterial` of each layer.
    fn layer_materials(&self, wall: Entity) -> Parsed<Vec<Option<u64>>> {
        let Some(found) = self
            .editor
            .source
            .material_definition(self.editor.visit, wall)?
        else {
            return Ok(Vec::new());
        };
        let set = if found.kind == Kind::MaterialLayerSetUsage {
            found.get(0).entity()?
        } else {
            found
        };
        Ok(set
            .get(0)
            .entities()
            .map(|layer| layer.get(0).given()?.id().ok())
            .collect())
    }

    /// An element that stands in the frame of `wall`.
    fn dependent(
        &mut self,
        wall: Entity,
        kind: &str,
        role: &str,
        name: Option<&str>,
        body: Id,
    ) -> Id {
        let global_id = self.editor.claim(wall, role);
        let (root, step) = (
            self.editor.root(wall, global_id, name),
            &mut self.editor.step,
        );
        let origin = *self
            .origin
            .get_or_insert_with(|| step.frame(&Frame::default()));
        let parent = optional(wall.get(5).given().and_then(|it| it.id().ok()).map(Id));
        let placement = entity!(step, "LOCALPLACEMENT({parent},{origin})");
        let (shape, appended) = (
            entity!(step, "PRODUCTDEFINITIONSHAPE($,$,({body}))"),
            step.since_4("$"),
        );
        entity!(step, "{kind}({root},$,{placement},{shape},${appended})")
    }
}
