//! The layers, the material and the type of a changed or an added wall.

use std::collections::{BTreeMap, HashSet};

use super::Scribe;
use super::changes::{Changes, WallChange, build_up, number_of};
use crate::export::ifc::form::Form;
use crate::export::ifc::materials::Catalogue;
use crate::export::ifc::step::{Id, Text, entity, list};
use crate::export::ifc::types::free_name;
use crate::ifc::attribute::{NAME, RELATED, RELATING};
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Kind, Parsed, Visit};
use crate::wall::{Layer, Wall};

/// With the materials that the file has, so that none is written twice.
pub(super) fn catalogue(
    visit: &Visit,
    context: impl FnOnce() -> Id,
    changes: &Changes,
) -> Catalogue {
    // Asking for the context may add one.
    let is_needed = changes.walls.iter().any(|change| change.form.is_some());
    let mut catalogue = Catalogue::new(if is_needed { context() } else { Id(0) });

    let of_layers = visit.all(Kind::MaterialLayer).map(|layer| layer.get(0));
    let of_elements = visit
        .all(Kind::RelAssociatesMaterial)
        .map(|relation| relation.get(RELATING));
    let used = of_layers.chain(of_elements);
    for material in used.filter_map(|it| it.entity_of(&[Kind::Material]).ok()) {
        let name = material.get(0).text().unwrap_or_default();
        catalogue.stock.entry(name).or_insert(Id(material.id));
    }
    catalogue
}

/// The layer sets and the types of the file, and the walls that are to change theirs.
pub(super) struct StoredTypes {
    sets: Vec<(Vec<Layer>, Id)>,
    /// By the name that their walls have.
    stored: BTreeMap<String, Vec<StoredType>>,
    /// By the name of a type and a layer set, the walls that are to have those.
    wanted: BTreeMap<(String, Option<Id>), Vec<Id>>,
}

struct StoredType {
    id: Id,
    /// If it has one of its own.
    set: Option<Id>,
    /// What has it, as the file is.
    objects: Vec<u64>,
}

impl StoredType {
    /// Whether walls with this layer set can have it as it is.
    fn fits(&self, set: Option<Id>) -> bool {
        self.set.is_none() || self.set == set
    }

    /// Whether nothing but these walls has it, so that it may change with them.
    fn is_only_of(&self, walls: &[Id]) -> bool {
        self.objects.iter().all(|&id| walls.contains(&Id(id)))
    }
}

/// The `IfcMaterialLayerSet` of an element, given outright or by a usage.
fn layer_set_of<'v>(source: &Source, visit: &'v Visit<'v>, element: Entity) -> Option<Id> {
    let found = source.material_definition(visit, element).ok()??;
    let set = found
        .get(0)
        .entity()
        .ok()
        .filter(|_| found.kind == Kind::MaterialLayerSetUsage);
    let set = set.unwrap_or(found).of(&[Kind::MaterialLayerSet]).ok()?;
    Some(Id(set.id))
}

impl StoredTypes {
    pub fn new<'v>(source: &Source, visit: &'v Visit<'v>, changes: &Changes) -> Self {
        let set_of = |element: Entity| layer_set_of(source, visit, element);

        let mut walls: Vec<&Wall> = changes
            .kept
            .values()
            .chain(&changes.removed)
            .copied()
            .collect();
        walls.sort_by_key(|wall| wall.step_id);

        let mut sets: Vec<(Vec<Layer>, Id)> = Vec::new();
        for wall in walls {
            let set = visit.entity(number_of(wall).0).ok().and_then(set_of);
            let fresh = set.filter(|set| sets.iter().all(|(_, known)| known != set));
            sets.extend(fresh.map(|set| (build_up(&wall.usage).layers.to_vec(), set)));
        }

        let mut stored = BTreeMap::<String, Vec<StoredType>>::new();
        for relation in visit.all(Kind::RelDefinesByType) {
            let Ok(wall_type) = relation.get(RELATING).entity_of(&[Kind::WallType]) else {
                continue;
            };
            let name = wall_type.get(NAME).text().unwrap_or_default();
            stored.entry(name).or_default().push(StoredType {
                id: Id(wall_type.id),
                set: set_of(wall_type),
                objects: relation.get(RELATED).ids().collect(),
            });
        }
        Self {
            sets,
            stored,
            wanted: BTreeMap::new(),
        }
    }
}

impl Scribe<'_, '_> {
    /// `form` is that of a new body. Without one the wall keeps its usage, unless its layers have changed.
    pub(super) fn assign_layers(
        &mut self,
        id: Id,
        patron: Entity,
        change: &WallChange,
        form: Option<&Form>,
    ) -> Parsed<()> {
        let wall = Wall {
            usage: build_up(&change.wall.usage),
            ..Wall::empty("")
        };
        let before = change.stored.map(|it| build_up(&it.usage));
        let has_new_layers = before
            .as_ref()
            .is_none_or(|it| it.layers != wall.usage.layers);
        let has_new_type = change
            .stored
            .is_none_or(|it| it.type_name != change.wall.type_name);
        let has_new_material = change
            .stored
            .is_none_or(|it| it.material != change.wall.material);

        // A new body has its axis on x, which the usage goes by. One that is written as parts has no usage.
        let is_in_parts = form.is_some_and(|form| !form.wall.parts.is_empty());
        let is_same = before.as_ref() == Some(&wall.usage) && !has_new_material && !is_in_parts;
        if is_same && !has_new_type {
            return Ok(());
        }

        let set = self.layer_set(&wall);
        if !is_same {
            self.leave(Kind::RelAssociatesMaterial, id);
            if !is_in_parts && let Some(definition) = self.new_definition(change, &wall, set) {
                self.associate(patron, id, definition);
            }
        }

        let relations = &self.shapes.editor.source.relations;
        let had_type = relations.type_object.first(id.0).is_some();
        if has_new_type || has_new_layers && had_type {
            match change.wall.type_name() {
                Some(name) => {
                    let walls = self.types.wanted.entry((name.to_owned(), set));
                    walls.or_default().push(id);
                }
                None => self.leave(Kind::RelDefinesByType, id),
            }
        }
        Ok(())
    }

    /// What a wall is to be associated with. `layered` has the layers that make up `set`.
    fn new_definition(
        &mut self,
        change: &WallChange,
        layered: &Wall,
        set: Option<Id>,
    ) -> Option<Id> {
        let step = &mut self.shapes.editor.step;
        match set {
            Some(set) if layered.usage.unplaced => Some(set),
            Some(set) => {
                let height = change.wall.height.unwrap_or(0.0);
                Some(Catalogue::usage(step, layered, set, height))
            }
            None => {
                let material = change.wall.material.as_ref();
                let named = material.filter(|it| !it.name().is_empty())?;
                Some(self.catalogue.material(step, named, false))
            }
        }
    }

    fn layer_set(&mut self, wall: &Wall) -> Option<Id> {
        let known = self
            .types
            .sets
            .iter()
            .find(|(layers, _)| layers[..] == wall.usage.layers[..]);
        let known = known.map(|(_, set)| *set);
        known.or_else(|| self.catalogue.layer_set(&mut self.shapes.editor.step, wall))
    }

    pub(super) fn associate(&mut self, patron: Entity, object: Id, definition: Id) {
        let editor = self.editor();
        let root = editor.nameless(patron, "material");
        entity!(
            editor.step,
            "RELASSOCIATESMATERIAL({root},({object}),{definition})"
        );
    }

    /// A type whose walls have all got the same new layers gets those too. Otherwise the walls get a copy of it, under
    /// another name, so that no two types have one name and other layers.
    pub(super) fn write_types(&mut self) -> Parsed<()> {
        let stored = std::mem::take(&mut self.types.stored);
        let mut names: HashSet<String> = stored.keys().cloned().collect();

        for ((name, set), walls) in std::mem::take(&mut self.types.wanted) {
            let namesakes = stored.get(&name).map_or(&[][..], Vec::as_slice);
            let homeless = self.retain_types(namesakes, set, &walls);
            if homeless.is_empty() {
                continue;
            }

            for &wall in &homeless {
                self.leave(Kind::RelDefinesByType, wall);
            }
            let takes_them = |it: &&StoredType| it.fits(set) || it.is_only_of(&walls);
            if let Some(known) = namesakes.iter().find(takes_them) {
                for &wall in &homeless {
                    self.enter(Kind::RelDefinesByType, wall, known.id);
                }
            } else {
                let name = free_name(&name, &mut names);
                self.add_type(&name, namesakes.first(), set, &homeless)?;
            }
        }
        Ok(())
    }

    /// Lets walls keep the types that have their layer set or can be given it. Gives the other walls.
    fn retain_types(&mut self, namesakes: &[StoredType], set: Option<Id>, walls: &[Id]) -> Vec<Id> {
        let mut homeless = walls.to_vec();
        for known in namesakes {
            let fits = known.fits(set);
            let has_all = known.is_only_of(walls);
            if has_all && !fits {
                self.leave(Kind::RelAssociatesMaterial, known.id);
                if let Some(set) = set {
                    self.associate(self.patron, known.id, set);
                }
            }

            if fits || has_all {
                homeless.retain(|wall| !known.objects.contains(&wall.0));
            }
        }
        homeless
    }

    fn add_type(
        &mut self,
        name: &str,
        like: Option<&StoredType>,
        set: Option<Id>,
        walls: &[Id],
    ) -> Parsed<()> {
        let patron = self.patron;
        let original = like.map(|like| self.entity(like.id.0)).transpose()?;
        let editor = self.editor();
        let own = editor.claim(patron, &format!("type {name}"));

        let wall_type = match original {
            Some(original) => {
                // A property set may belong to only one type in IFC2X3.
                let mut sets = Vec::new();
                for set in original.get(5).entities() {
                    let own = editor.claim(patron, &format!("set #{} of type {name}", set.id));
                    sets.push(editor.copy(set, &[(0, &own.to_string())])?);
                }

                let sets = if sets.is_empty() {
                    "$".to_owned()
                } else {
                    list(&sets).to_string()
                };
                let own = own.to_string();
                let name = Text(name).to_string();
                editor.copy(original, &[(0, &own), (2, &name), (5, &sets), (6, "$")])?
            }
            None => {
                let root = editor.root(patron, own, Some(name));
                entity!(editor.step, "WALLTYPE({root},$,$,$,$,$,.NOTDEFINED.)")
            }
        };

        let root = editor.nameless(patron, &format!("walls of {name}"));
        entity!(
            editor.step,
            "RELDEFINESBYTYPE({root},{},{wall_type})",
            list(walls)
        );
        if let Some(set) = set {
            self.associate(patron, wall_type, set);
        }
        Ok(())
    }
}
