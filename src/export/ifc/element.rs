//! One wall, with its openings, parts and quantities.

use super::form::Form;
use super::global_ids::GlobalId;
use super::materials::Catalogue;
use super::project::Placed;
use super::step::{Id, Real, Step, Text, entity, list, measure, optional};
use super::{IfcSchema, Writer};
use crate::build::Status;
use crate::export::scene::Entry;
use crate::geometry::{Frame, Vec3};
use crate::measure::{Dimension, Quantities};
use crate::solid::Shape;
use crate::wall::{Joint, Layer, Material, Opening, Part, Uncut, Void, Wall};

impl<'a> Writer<'a> {
    /// A wall without a `form` is written without geometry, so that it does not go missing unseen.
    pub fn wall(&mut self, entry: &Entry<'a>, form: Option<&Form>) -> Placed {
        let wall = entry.wall;
        let placed = self.wall_entity(wall, form);
        self.storey(wall.storey()).walls.push(placed.id);

        // What failed the wall may be a number in its layers.
        let set = if entry.built.status() == Status::Failed {
            None
        } else {
            self.catalogue.layer_set(&mut self.step, wall)
        };
        self.assign_type(placed.id, wall, set);

        if let Some(form) = form {
            self.wall_material(placed, wall, form, set);

            // A body that has its holes already is not to be cut again.
            let identifier = if form.is_cut { "Reference" } else { "Body" };
            self.openings(placed, &form.wall.openings, identifier);
            self.parts(placed, form);
            if let Some(quantities) = &form.quantities {
                self.quantities(placed, quantities);
            }
        }
        placed
    }

    /// The `IfcWall` itself, with its placement and its shape.
    fn wall_entity(&mut self, wall: &'a Wall, form: Option<&Form>) -> Placed {
        let placement = self.wall_placement(wall, form);
        let shape = optional(form.and_then(|form| self.wall_shape(form)));

        // An id that cannot be the GlobalId stands in for a missing name or tag.
        let global_id = self.ids.claim(self.ids.project, "wall", wall.id());
        let own_id = Some(wall.id()).filter(|id| GlobalId::parse(id) != Some(global_id));
        let root = self.project.root(global_id, wall.name().or(own_id));
        let root = root.described(wall.description());
        let tag = optional(wall.tag().or(own_id).map(Text));

        // Later schemas deprecate the subtype: there a wall is standard by having a usage.
        let is_standard_case = self.step.is_2x3() && form.is_some_and(Form::is_standard);
        let case = if is_standard_case { "STANDARDCASE" } else { "" };
        let (word, object_type) = predefined_type(wall, self.step.schema);
        let object_type = optional(object_type.map(Text));
        let appended = self.step.since_4(word);

        let id = entity!(
            self.step,
            "WALL{case}({root},{object_type},{placement},{shape},{tag}{appended})"
        );
        Placed {
            id,
            global_id,
            placement,
        }
    }

    /// The wall's frame, from the floor of its storey.
    fn wall_placement(&mut self, wall: &'a Wall, form: Option<&Form>) -> Id {
        let written = self.storey(wall.storey());
        let floor = written.storey.placement;
        let mut frame = form.map_or(Frame::default(), |form| form.frame);
        frame.origin -= Vec3::z() * written.elevation;
        self.step.placement(floor, &frame)
    }

    fn wall_shape(&mut self, form: &Form) -> Option<Id> {
        let wall = &form.wall;
        let mut representations = Vec::new();

        if let Some(curve) = self.step.run_of(wall, &self.model.options().tolerance) {
            let context = self.project.axis_context;
            representations.push(entity!(
                self.step,
                "SHAPEREPRESENTATION({context},'Axis','Curve2D',({curve}))"
            ));
        }

        if !wall.body.is_empty() {
            let paint = match &wall.usage.layers[..] {
                [only] => Some((&only.material, only.ventilated)),
                _ => wall.material.as_ref().map(|material| (material, false)),
            };
            representations.push(self.body(&wall.body, paint));
        }

        if let Some(context) = self.project.surface_context
            && !form.surface.is_empty()
        {
            let (surface, _) = self.step.representation(context, "Surface", &form.surface);
            representations.push(surface);
        }

        let shape = (!representations.is_empty()).then(|| self.product_shape(&representations))?;
        if let Some(uncut) = &wall.uncut {
            self.aspect(shape, Uncut::DRAWN, &uncut.drawn);
            for layer in uncut.gross.iter().chain(&uncut.unjoined) {
                self.aspect(shape, &layer.id, &layer.body);
            }
        }
        Some(shape)
    }

    /// Geometry that belongs to a product's shape, and is no part of its boundary.
    fn aspect(&mut self, shape: Id, name: &str, items: &[Shape]) {
        let context = self.project.body_context;
        let (own, _) = self.step.representation(context, "Reference", items);
        entity!(
            self.step,
            "SHAPEASPECT(({own}),{},$,.F.,{shape})",
            Text(name)
        );
    }

    fn body(&mut self, shapes: &[Shape], paint: Option<(&Material, bool)>) -> Id {
        let (body, items) = self
            .step
            .representation(self.project.body_context, "Body", shapes);
        if let Some((material, is_air)) = paint {
            self.catalogue
                .paint(&mut self.step, &items, material, is_air);
        }
        body
    }

    fn product_shape(&mut self, representations: &[Id]) -> Id {
        entity!(
            self.step,
            "PRODUCTDEFINITIONSHAPE($,$,{})",
            list(representations)
        )
    }

    fn wall_material(&mut self, placed: Placed, wall: &Wall, form: &Form, set: Option<Id>) {
        match set {
            Some(set) if form.has_usage() => {
                let usage = Catalogue::usage(&mut self.step, wall, set, form.extent);
                self.associate(placed.id, placed.global_id, usage);
            }
            // The type has the layers.
            Some(_) => {}
            None => self.one_material(placed, wall.material.as_ref(), false),
        }
    }

    /// A material without a name is only a colour.
    fn one_material(&mut self, placed: Placed, material: Option<&Material>, is_air: bool) {
        if let Some(material) = material.filter(|material| !material.name().is_empty()) {
            let material = self.catalogue.material(&mut self.step, material, is_air);
            self.associate(placed.id, placed.global_id, material);
        }
    }

    /// Neighbours with one id are the items of one opening.
    fn openings(&mut self, host: Placed, openings: &[Opening], identifier: &str) {
        for items in openings.chunk_by(Opening::is_one_with) {
            let shapes: Vec<Shape> = items.iter().filter_map(shape_of).cloned().collect();
            let context = self.project.body_context;
            let (body, _) = self.step.representation(context, identifier, &shapes);
            let id = items[0].id().unwrap_or_default();
            let name = items[0].joint().map(Joint::name);

            // The id of a joint from IFC is its name and its GlobalId.
            let rest = name.and_then(|name| id.strip_prefix(name)).map(str::trim);
            let id = rest
                .filter(|it| GlobalId::parse(it).is_some())
                .unwrap_or(id);
            let opening = self.dependent(host, "OPENINGELEMENT", id, name, body);

            let root = self.project.relation(opening.global_id, "host");
            entity!(
                self.step,
                "RELVOIDSELEMENT({root},{},{})",
                host.id,
                opening.id
            );
        }
    }

    fn parts(&mut self, wall: Placed, form: &Form) {
        let mut ids = Vec::new();
        for part in &form.wall.parts {
            ids.push(self.part(wall, part, &form.wall.usage.layers));
        }

        if !ids.is_empty() {
            let root = self.project.relation(wall.global_id, "parts");
            entity!(
                self.step,
                "RELAGGREGATES({root},{},{})",
                wall.id,
                list(&ids)
            );
        }
    }

    fn part(&mut self, wall: Placed, part: &Part, layers: &[Layer]) -> Id {
        let material = part.material.as_ref();
        let is_air = layers
            .iter()
            .any(|layer| layer.ventilated && Some(&layer.material) == material);

        let body = self.body(&part.body, material.map(|material| (material, is_air)));
        let placed = self.dependent(wall, "BUILDINGELEMENTPART", &part.id, part.name(), body);
        self.one_material(placed, material, is_air);
        self.openings(placed, &part.openings, "Body");
        placed.id
    }

    /// An element that stands in the frame of its `host`.
    fn dependent(
        &mut self,
        host: Placed,
        kind: &str,
        id: &str,
        name: Option<&str>,
        body: Id,
    ) -> Placed {
        let placement = self.step.placement(host.placement, &Frame::default());
        let shape = self.product_shape(&[body]);

        let global_id = self.ids.claim(host.global_id, kind, id);
        let own_id = Some(id).filter(|id| !id.is_empty() && GlobalId::parse(id).is_none());
        let root = self.project.root(global_id, name.or(own_id));
        let appended = self.step.since_4("$");
        Placed {
            id: entity!(
                self.step,
                "{kind}({root},$,{placement},{shape},${appended})"
            ),
            global_id,
            placement,
        }
    }

    fn quantities(&mut self, wall: Placed, quantities: &Quantities) {
        let mut ids = Vec::new();
        for (name, dimension, value) in quantities.named() {
            let Some(value) = value.filter(|value| value.is_finite()) else {
                continue;
            };
            ids.push(
                self.step
                    .quantity(name, dimension, None, measure(value.max(0.0))),
            );
        }

        if !ids.is_empty() {
            let global_id = wall.global_id.child("quantities");
            let root = self
                .project
                .root(global_id, Some(self.step.quantity_set_name()));
            let set = entity!(
                self.step,
                "ELEMENTQUANTITY({root},'BaseQuantities',{})",
                list(&ids)
            );

            let root = self.project.relation(global_id, "wall");
            entity!(
                self.step,
                "RELDEFINESBYPROPERTIES({root},({}),{set})",
                wall.id
            );
        }
    }
}

impl Step {
    pub fn quantity_set_name(&self) -> &'static str {
        if self.is_2x3() {
            "BaseQuantities"
        } else {
            "Qto_WallBaseQuantities"
        }
    }

    pub fn quantity(
        &mut self,
        name: &str,
        dimension: Dimension,
        unit: Option<Id>,
        value: Real,
    ) -> Id {
        let name = if self.schema == IfcSchema::Ifc4x3 {
            &name.replace("Footprint", "FootPrint")
        } else {
            name
        };
        let kind = format!("{dimension:?}").to_uppercase();
        let appended = self.since_4("$");
        entity!(
            self,
            "QUANTITY{kind}('{name}',$,{},{value}{appended})",
            optional(unit)
        )
    }
}

/// The values of `PredefinedType` and `ObjectType`. A type that the schema has no word for is user-defined.
pub(crate) fn predefined_type(wall: &Wall, schema: IfcSchema) -> (String, Option<&str>) {
    const IFC4: [&str; 9] = [
        "MOVABLE",
        "PARAPET",
        "PARTITIONING",
        "PLUMBINGWALL",
        "SHEAR",
        "SOLIDWALL",
        "STANDARD",
        "POLYGONAL",
        "ELEMENTEDWALL",
    ];
    let is_known = |word: &str| match schema {
        IfcSchema::Ifc2x3 => false,
        IfcSchema::Ifc4 => IFC4.contains(&word),
        IfcSchema::Ifc4x3 => IFC4.contains(&word) || ["RETAININGWALL", "WAVEWALL"].contains(&word),
    };
    match wall.predefined_type() {
        None => ("$".to_owned(), None),
        Some(word) if is_known(word) => (format!(".{word}."), None),
        own => (".USERDEFINED.".to_owned(), own),
    }
}

pub(crate) fn shape_of(opening: &Opening) -> Option<&Shape> {
    match &opening.void {
        Void::Shaped(shape) => Some(shape),
        _ => None,
    }
}
