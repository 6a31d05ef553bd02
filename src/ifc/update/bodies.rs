//! Puts a new body, or a part for each layer, in the place of a wall's body.

use std::collections::{BTreeMap, HashSet};

use super::editor::Editor;
use crate::export::ifc::form::in_place::Replacement;
use crate::export::ifc::step::{Id, entity, list, optional};
use crate::geometry::Frame;
use crate::ifc::attribute::{PLACEMENT, RELATED, SHAPE, VIEWS};
use crate::ifc::element::Representations;
use crate::ifc::relations::IdLinks;
use crate::ifc::step::{Entity, Kind, Parsed};
use crate::solid::{Base, Shape};
use crate::wall::{Uncut, Wall};

/// Writes the replacements of one round.
pub(super) struct Reshaper<'e, 'a> {
    pub editor: &'e mut Editor<'a>,
    /// From a product's shape to its aspects.
    aspects: IdLinks,
    /// The walls that have been divided into parts.
    divided: HashSet<u64>,
    parts_by_material: BTreeMap<u64, MaterialParts<'a>>,
    origin: Option<Id>,
    context: Option<Id>,
}

/// Whether a new body gets the style of the old one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum BodyStyle {
    Inherited,
    /// It is left to show the colour of its material.
    OfMaterial,
}

/// The new parts of one material.
struct MaterialParts<'a> {
    /// The first wall that has one.
    wall: Entity<'a>,
    parts: Vec<Id>,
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
        Self {
            editor,
            aspects,
            divided: HashSet::new(),
            parts_by_material: BTreeMap::new(),
            origin: None,
            context: None,
        }
    }

    pub fn replace(&mut self, entity: Entity<'a>, wall: &Wall, new: &Replacement) -> Parsed<()> {
        let heritage = self.heritage(entity)?;
        let body = (!new.body.is_empty())
            .then(|| self.body(&heritage, &new.body, BodyStyle::Inherited))
            .transpose()?;
        self.exchange_body(entity, body)?;
        if body.is_none() {
            self.parts(&heritage, wall, &new.layers)?;
        }

        for (joint, recess) in &new.recesses {
            self.add_recess(&heritage, joint.name(), recess);
        }

        // A standard case may only have one extrusion for its body.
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

    fn add_recess(&mut self, heritage: &Heritage, name: &str, recess: &Shape) {
        let wall = heritage.wall;
        let step = &mut self.editor.step;
        let (body, _) = step.representation(heritage.context, "Body", std::slice::from_ref(recess));
        let opening = self.dependent(wall, "OPENINGELEMENT", "recess", Some(name), body);

        let root = self.editor.nameless(wall, "voids");
        let host = Id(wall.id);
        entity!(self.editor.step, "RELVOIDSELEMENT({root},{host},{opening})");
    }

    /// Writes what the walls share.
    pub fn finish(self) -> Parsed<()> {
        let Self {
            editor,
            divided,
            parts_by_material,
            ..
        } = self;
        for (material, MaterialParts { wall, parts }) in parts_by_material {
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
            for wall in relation
                .get(RELATED)
                .ids()
                .filter(|id| divided.contains(id))
            {
                editor.patch.list(relation.id, RELATED).removed.insert(wall);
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

        let body = items.owner();
        let Editor { source, visit, .. } = &*self.editor;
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
            if let Some(context) = found.or_else(|| source.model_context(visit)) {
                return Id(context.id);
            }

            let world = step.frame(&Frame::default());
            entity!(
                step,
                "GEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,{world},$)"
            )
        })
    }

    pub fn body(&mut self, heritage: &Heritage, shapes: &[Shape], style: BodyStyle) -> Parsed<Id> {
        let (body, items) = self
            .editor
            .step
            .representation(heritage.context, "Body", shapes);
        self.editor
            .inherit_layer(heritage.layered.iter().copied(), body);

        if let Some(styled_item) = heritage.styled_item
            && style == BodyStyle::Inherited
        {
            for item in items {
                self.editor.copy(styled_item, &[(0, &item.to_string())])?;
            }
        }
        Ok(body)
    }

    /// Takes every form of the body out of the wall's shape, and puts `new` in.
    fn exchange_body(&mut self, wall: Entity<'a>, new: Option<Id>) -> Parsed<()> {
        let editor = &mut *self.editor;
        let Ok(shape) = wall.get(SHAPE).entity() else {
            return Ok(());
        };
        let (bodies, others): (Vec<_>, Vec<_>) = shape
            .get(VIEWS)
            .entities()
            .partition(|&it| Representations::is_body(it));

        if others.is_empty() && new.is_none() {
            editor.patch.set(wall.get(SHAPE), "$");
        } else if editor.is_shared(shape.id) {
            // A representation may belong to only one shape, so the wall's own shape gets copies.
            let mut members = Vec::new();
            for other in others {
                let copy = editor.copy(other, &[])?;
                editor.inherit_layer([other.id], copy);
                members.push(copy);
            }
            let own = editor.copy(
                shape,
                &[(VIEWS, &list(members.iter().chain(&new)).to_string())],
            )?;
            editor.patch.set(wall.get(SHAPE), own.to_string());
        } else {
            let change = editor.patch.list(shape.id, VIEWS);
            change.removed.extend(bodies.iter().map(|body| body.id));
            change.added.extend(new);
            let released = &mut editor.patch.released;
            released.extend(bodies.iter().map(|body| body.id));

            for aspect in self.aspects.from(shape.id) {
                let entity = editor.visit.entity(aspect)?;
                let name = entity.get(1).text().unwrap_or_default();
                let mut described = entity.get(0).entities();
                if Uncut::has_aspect_named(&name) || described.any(Representations::is_body) {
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
        let entity = heritage.wall;
        let mut parts = Vec::new();
        let materials = self.layer_materials(entity)?;
        for (index, shapes) in layers {
            let material = &wall.usage.layers[*index].material;
            let style = match wall.usage.layers.len() == 1 || material.color().is_none() {
                true => BodyStyle::Inherited,
                false => BodyStyle::OfMaterial,
            };
            let body = self.body(heritage, shapes, style)?;

            let name = Some(material.name()).filter(|name| !name.is_empty());
            let role = format!("layer {index}");
            let part = self.dependent(entity, "BUILDINGELEMENTPART", &role, name, body);
            if let Some(&Some(material)) = materials.get(*index) {
                let none_yet = MaterialParts {
                    wall: entity,
                    parts: Vec::new(),
                };
                let known = self.parts_by_material.entry(material).or_insert(none_yet);
                known.parts.push(part);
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
        let Editor { source, visit, .. } = &*self.editor;
        let Some(found) = source.material_definition(visit, wall)? else {
            return Ok(Vec::new());
        };
        let set = if found.kind == Kind::MaterialLayerSetUsage {
            found.get(0).entity()?
        } else {
            found
        };
        let layers = set.get(0).entities();
        Ok(layers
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

        let root = self.editor.root(wall, global_id, name);
        let step = &mut self.editor.step;

        let origin = *self
            .origin
            .get_or_insert_with(|| step.frame(&Frame::default()));
        let parent = optional(
            wall.get(PLACEMENT)
                .given()
                .and_then(|it| it.id().ok())
                .map(Id),
        );
        let placement = entity!(step, "LOCALPLACEMENT({parent},{origin})");

        let shape = entity!(step, "PRODUCTDEFINITIONSHAPE($,$,({body}))");
        let appended = step.since_4("$");
        entity!(step, "{kind}({root},$,{placement},{shape},${appended})")
    }
}
