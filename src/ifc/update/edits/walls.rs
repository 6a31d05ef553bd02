//! A changed or an added wall: its attributes, its place and its shape.

use super::Scribe;
use super::changes::{Changes, WallChange, number_of};
use super::placements::Dependents;
use crate::build::Status;
use crate::export::ifc::element::{predefined_type, shape_of};
use crate::export::ifc::form::Form;
use crate::export::ifc::global_ids::GlobalId;
use crate::export::ifc::step::{Id, Text, entity, list, optional};
use crate::geometry::Frame;
use crate::ifc::attribute::{NAME, RELATED, RELATING, SHAPE, VIEWS};
use crate::ifc::element::global_id;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::ifc::update::bodies::{BodyStyle, Heritage};
use crate::ifc::update::expectation::ExpectedVolume;
use crate::wall::{Opening, Part, Storey, Wall};

/// A wall that is getting a new shape.
#[derive(Clone, Copy)]
pub(super) struct Host<'a> {
    pub id: Id,
    /// Whose owner history and GlobalId its new entities go by.
    pub patron: Entity<'a>,
    pub placement: Id,
    /// Of that placement, in the model.
    pub frame: Frame,
    pub context: Id,
}

impl<'a> Scribe<'_, 'a> {
    pub(super) fn write_walls(&mut self, changes: &Changes) -> Parsed<()> {
        for change in &changes.walls {
            let is_built = change.built.status() == Status::Ok;
            match (change.stored, &change.form) {
                (Some(stored), _) if is_built && change.built.solids().is_empty() => {
                    let why = "its edits leave nothing of it, so it is left as it was".to_owned();
                    self.note(number_of(stored), Status::Partial, why);
                }
                (Some(stored), form) => self.change_wall(change, stored, form.as_ref())?,
                (None, Some(form)) => self.add_wall(change, form)?,
                (None, None) => {
                    let why = change.built.warnings().join("; ");
                    let id = &change.wall.id;
                    self.edited
                        .warnings
                        .push(format!("the wall {id:?} was not added: {why}"));
                }
            }
        }
        Ok(())
    }

    pub(super) fn set_text(&mut self, place: Value, text: Option<&str>) {
        if place.text().as_deref() != text {
            let text = optional(text.map(Text)).to_string();
            self.editor().patch.set(place, text);
        }
    }

    fn change_wall(
        &mut self,
        change: &WallChange,
        stored: &Wall,
        form: Option<&Form>,
    ) -> Parsed<()> {
        let wall = change.wall;
        let id = number_of(stored);
        let entity = self.entity(id.0)?;
        self.change_attributes(entity, wall, stored);
        if wall.storey != stored.storey {
            self.leave(Kind::RelContainedInSpatialStructure, id);
            self.enter_storey(id, wall, change.built.frame().origin.z)?;
        }

        let is_described_as_before =
            (&wall.usage, wall.axis, &wall.body) == (&stored.usage, stored.axis, &stored.body);
        if change.built.status() != Status::Ok
            && !(is_described_as_before && wall.openings == stored.openings)
        {
            let why = format!(
                "its shape is left as it was: {}",
                change.built.warnings().join("; ")
            );
            self.note(id, Status::Partial, why);
            return Ok(());
        }
        let Some(form) = form else {
            self.assign_layers(id, entity, change, None)?;
            return Ok(());
        };
        self.reshape_wall(entity, change, stored, form)
    }

    fn reshape_wall(
        &mut self,
        entity: Entity<'a>,
        change: &WallChange,
        stored: &Wall,
        form: &Form,
    ) -> Parsed<()> {
        let wall = change.wall;
        let id = number_of(stored);

        // A body that is still the stored one stays in the file, and so does the frame that it is given in.
        let keeps_body = !wall.is_parametric()
            && (&wall.body, &wall.parts, wall.axis) == (&stored.body, &stored.parts, stored.axis)
            && (&wall.clips, &wall.projections) == (&stored.clips, &stored.projections)
            && wall.sweeps.is_empty();
        let (frame, dependents) = match keeps_body {
            true => (wall.placement, Dependents::Carried),
            false => (form.frame, Dependents::LeftInPlace),
        };

        let heritage = self.shapes.heritage(entity)?;
        let host = Host {
            id,
            patron: entity,
            placement: self.place(entity, &frame, dependents)?,
            frame,
            context: heritage.context,
        };

        if !keeps_body {
            self.replace_shape(host, &heritage, form)?;
            self.drop_features(id, stored);
            self.add_parts(host, form);
        }
        self.assign_layers(id, entity, change, (!keeps_body).then_some(form))?;
        self.write_openings(host, change, form, keeps_body)?;
        self.expect(id, change);
        Ok(())
    }

    fn replace_shape(&mut self, host: Host, heritage: &Heritage, form: &Form) -> Parsed<()> {
        let has_body = !form.wall.body.is_empty();
        let body = has_body
            .then(|| {
                self.shapes
                    .body(heritage, &form.wall.body, BodyStyle::Inherited)
            })
            .transpose()?;
        let shape = self.product_shape(host, form, body)?;

        let entity = host.patron;
        let patch = &mut self.editor().patch;
        patch.set(entity.get(SHAPE), optional(shape).to_string());
        if entity.kind == Kind::WallStandardCase && !form.is_standard() {
            patch.replace(entity.statement().keyword_range(), "IFCWALL");
        }
        Ok(())
    }

    fn change_attributes(&mut self, entity: Entity, wall: &Wall, stored: &Wall) {
        let texts = [
            (2, &wall.name, &stored.name),
            (3, &wall.description, &stored.description),
            (7, &wall.tag, &stored.tag),
        ];
        for (index, text, before) in texts {
            if text != before {
                self.set_text(entity.get(index), text.as_deref());
            }
        }

        if wall.predefined_type != stored.predefined_type {
            let (word, object_type) = predefined_type(wall, self.editor().step.schema);
            if !self.editor().step.is_2x3() {
                self.editor().patch.set(entity.get(8), word);
            }
            if object_type.is_some() {
                self.set_text(entity.get(4), object_type);
            }
        }
    }

    fn add_wall(&mut self, change: &WallChange, form: &Form) -> Parsed<()> {
        let wall = change.wall;
        let patron = self.patron;
        let storey = self.storey_for(wall.storey(), form.frame.origin.z);
        let placement = self.new_placement(storey, &form.frame)?;
        let mut host = Host {
            id: Id(0),
            patron,
            placement,
            frame: form.frame,
            context: self.shapes.any_context(),
        };

        let has_body = !form.wall.body.is_empty();
        let body = has_body.then(|| {
            let step = &mut self.editor().step;
            step.representation(host.context, "Body", &form.wall.body).0
        });
        let shape = self.product_shape(host, form, body)?;
        host.id = self.wall_entity(wall, form, placement, shape);

        self.entities.insert(change.slot, host.id);
        self.enter_storey(host.id, wall, form.frame.origin.z)?;
        self.add_parts(host, form);
        self.assign_layers(host.id, patron, change, Some(form))?;
        self.write_openings(host, change, form, false)?;
        self.expect(host.id, change);
        Ok(())
    }

    fn wall_entity(&mut self, wall: &Wall, form: &Form, placement: Id, shape: Option<Id>) -> Id {
        let patron = self.patron;
        let editor = self.editor();
        let own = editor.ids.claim(
            editor.ids.project.child(&global_id(patron)),
            "wall",
            &wall.id,
        );

        // An id that could not be the GlobalId stands in for a missing name or tag.
        let own_id = Some(wall.id()).filter(|id| GlobalId::parse(id) != Some(own));
        let mut root = editor.root(patron, own, wall.name().or(own_id));
        // The root ends with an unset description, which gives way to the wall's.
        root.pop();
        let description = optional(wall.description().map(Text));
        let tag = optional(wall.tag().or(own_id).map(Text));

        let (word, object_type) = predefined_type(wall, editor.step.schema);
        let object_type = optional(object_type.map(Text));
        let appended = editor.step.since_4(word);
        let case = if editor.step.is_2x3() && form.is_standard() {
            "STANDARDCASE"
        } else {
            ""
        };
        let shape = optional(shape);
        entity!(
            editor.step,
            "WALL{case}({root}{description},{object_type},{placement},{shape},{tag}{appended})"
        )
    }

    fn expect(&mut self, id: Id, change: &WallChange) {
        let expected = ExpectedVolume::of(change.built, self.model.options().tolerance.length);
        self.edited.reshaped.insert(id.0, expected);
    }

    /// The axis and the body. Any other view of the old shape, such as its box, would no longer be true.
    fn product_shape(&mut self, host: Host, form: &Form, body: Option<Id>) -> Parsed<Option<Id>> {
        let old = host
            .patron
            .get(SHAPE)
            .entity()
            .ok()
            .filter(|_| host.patron.kind.is_wall());
        let mut views = old
            .into_iter()
            .flat_map(|shape| shape.get(VIEWS).entities());
        let old_axis = views.find(|view| view.get(1).raw_text() == Some(b"Axis"));
        let context = old_axis
            .and_then(|axis| axis.get(0).id().ok())
            .map_or(host.context, Id);

        let tolerance = self.model.options().tolerance;
        let editor = self.editor();
        let curve = editor.step.run_of(&form.wall, &tolerance);
        let axis = curve.map(|curve| {
            entity!(
                editor.step,
                "SHAPEREPRESENTATION({context},'Axis','Curve2D',({curve}))"
            )
        });
        if let Some(axis) = axis {
            editor.inherit_layer(old_axis.map(|it| it.id), axis);
        }

        let views: Vec<Id> = axis.into_iter().chain(body).collect();
        Ok((!views.is_empty())
            .then(|| entity!(editor.step, "PRODUCTDEFINITIONSHAPE($,$,{})", list(&views))))
    }

    /// The parts and the projections that the old shape had are in the new one.
    fn drop_features(&mut self, id: Id, stored: &Wall) {
        let relations = &self.shapes.editor.source.relations;
        let parts = stored.parts.iter().filter_map(|part| part.step_id);
        let features = relations.projections.from(id.0).chain(parts);
        self.doomed
            .extend(features.filter(|&feature| feature != id.0));
    }

    fn add_parts(&mut self, host: Host<'a>, form: &Form) {
        let mut parts = Vec::new();
        for part in &form.wall.parts {
            let step = &mut self.shapes.editor.step;
            let (body, items) = step.representation(host.context, "Body", &part.body);
            let role = format!("{} of {}", part.id, host.id);
            let name = part.name.as_deref();
            let id = self.dependent(host, "BUILDINGELEMENTPART", &role, name, body);
            parts.push(id);
            self.add_openings_of_part(host, id, part);

            if let Some(material) = part.material.as_ref().filter(|it| !it.name().is_empty()) {
                let step = &mut self.shapes.editor.step;
                self.catalogue.paint(step, &items, material, false);
                let material = self.catalogue.material(step, material, false);
                self.associate(host.patron, id, material);
            }
        }

        if !parts.is_empty() {
            let editor = self.editor();
            let root = editor.nameless(host.patron, "parts");
            entity!(
                editor.step,
                "RELAGGREGATES({root},{},{})",
                host.id,
                list(&parts)
            );
        }
    }

    /// Those that cut this part alone, such as the room that a sweep takes from a layer.
    fn add_openings_of_part(&mut self, host: Host<'a>, id: Id, part: &Part) {
        for (number, items) in part.openings.chunk_by(Opening::is_one_with).enumerate() {
            let shapes = Vec::from_iter(items.iter().filter_map(shape_of).cloned());
            let step = &mut self.editor().step;
            let (body, _) = step.representation(host.context, "Body", &shapes);
            let role = format!("opening {number} of {} of {}", part.id, host.id);
            let opening = self.dependent(host, "OPENINGELEMENT", &role, None, body);

            let editor = self.editor();
            let root = editor.nameless(host.patron, "voids");
            entity!(editor.step, "RELVOIDSELEMENT({root},{id},{opening})");
        }
    }

    /// A new element that stands in the frame of its wall. `role` may be the GlobalId that it is to have.
    pub(super) fn dependent(
        &mut self,
        host: Host,
        kind: &str,
        role: &str,
        name: Option<&str>,
        body: Id,
    ) -> Id {
        let editor = self.editor();
        let own = editor.ids.claim(
            editor.ids.project.child(&global_id(host.patron)),
            kind,
            role,
        );
        let root = editor.root(host.patron, own, name);

        let step = &mut editor.step;
        let placement = step.placement(host.placement, &Frame::default());
        let shape = entity!(step, "PRODUCTDEFINITIONSHAPE($,$,({body}))");
        let appended = step.since_4("$");
        entity!(step, "{kind}({root},$,{placement},{shape},${appended})")
    }

    /// The storey that is named, else the highest that is not above `base`.
    fn storey_for(&mut self, wanted: Option<&Storey>, base: f64) -> Option<Entity<'a>> {
        let visit = self.shapes.editor.visit;
        let by = |index: usize, text: Option<&str>| {
            let mut storeys = visit.all(Kind::BuildingStorey);
            storeys.find(|it| text.is_some() && it.get(index).text().as_deref() == text)
        };
        let named = wanted.and_then(|it| by(0, it.id()).or_else(|| by(2, Some(it.name()))));

        named.or_else(|| {
            let known = self.model.walls().filter_map(|(wall, _)| wall.storey());
            let known =
                known.filter(|it| it.elevation() <= base + crate::geometry::tolerance::AGREEMENT);
            let highest = known
                .filter(|it| it.id().is_some())
                .max_by(|a, b| a.elevation().total_cmp(&b.elevation()));
            highest
                .and_then(|it| by(0, it.id()))
                .or_else(|| visit.all(Kind::BuildingStorey).next())
        })
    }

    fn enter_storey(&mut self, id: Id, wall: &Wall, base: f64) -> Parsed<()> {
        let Some(storey) = self.storey_for(wall.storey(), base) else {
            let why = "the file has no storey to put it on".to_owned();
            self.note(id, Status::Ok, why);
            return Ok(());
        };

        let name = storey.get(NAME).text().unwrap_or_default();
        let is_another = |it: &&Storey| it.name() != name && it.id() != Some(&global_id(storey));
        if let Some(wanted) = wall.storey().filter(is_another) {
            let wanted = wanted.name();
            let why = format!("the file has no storey {wanted:?}, so it is on {name:?}");
            self.note(id, Status::Ok, why);
        }
        self.enter(Kind::RelContainedInSpatialStructure, id, Id(storey.id));
        Ok(())
    }

    /// Adds an object to the relationship of this kind that leads to `target`, or to a new one.
    pub(super) fn enter(&mut self, kind: Kind, object: Id, target: Id) {
        let patron = self.patron;
        let editor = self.editor();
        let leads_there = |relation: &Entity| relation.get(RELATING).id() == Ok(target.0);
        match editor.visit.all(kind).find(leads_there) {
            Some(relation) => editor.patch.list(relation.id, RELATED).added.push(object),
            None => {
                let root = editor.nameless(patron, &format!("{kind:?} {object}"));
                let keyword = format!("{kind:?}").to_uppercase();
                entity!(editor.step, "{keyword}({root},({object}),{target})");
            }
        }
    }

    /// Takes an object out of every relationship of this kind.
    pub(super) fn leave(&mut self, kind: Kind, object: Id) {
        let editor = self.editor();
        let lists = |relation: &Entity| relation.get(RELATED).ids().any(|id| id == object.0);
        for relation in editor.visit.all(kind).filter(lists) {
            editor
                .patch
                .list(relation.id, RELATED)
                .removed
                .insert(object.0);
        }
    }
}
