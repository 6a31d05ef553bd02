//! Wall types, each written once.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Writer;
use super::global_ids::GlobalId;
use super::materials::build_up;
use super::step::{Id, entity, list};
use crate::wall::Wall;

#[derive(Default)]
pub(super) struct WallTypes<'a> {
    /// By the name that its walls give, and their layer set.
    known: HashMap<(Option<&'a str>, Option<Id>), Id>,
    names: HashSet<String>,
    uses: BTreeMap<Id, TypeUse>,
}

/// A type that is written, and the walls that have it.
struct TypeUse {
    global_id: GlobalId,
    walls: Vec<Id>,
}

/// `name`, with a number if it is taken.
pub(crate) fn free_name(name: &str, taken: &mut HashSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{name} ({number})"));
    let mut names = [name.to_owned()].into_iter().chain(numbered);
    names
        .find(|name| taken.insert(name.clone()))
        .unwrap_or_default()
}

impl<'a> Writer<'a> {
    pub fn associate(&mut self, object: Id, global_id: GlobalId, definition: Id) {
        let root = self.project.relation(global_id, "material");
        entity!(
            self.step,
            "RELASSOCIATESMATERIAL({root},({object}),{definition})"
        );
    }

    /// Walls share a type if they have the same type name and the same layers. No two types have one name.
    pub fn assign_type(&mut self, id: Id, wall: &'a Wall, set: Option<Id>) {
        let key = (wall.type_name(), set);
        if key == (None, None) {
            return;
        }

        let known = self.types.known.get(&key).copied();
        let wall_type = known.unwrap_or_else(|| self.wall_type(wall, set));
        if let Some(used) = self.types.uses.get_mut(&wall_type) {
            used.walls.push(id);
        }
    }

    fn wall_type(&mut self, wall: &'a Wall, set: Option<Id>) -> Id {
        let name = wall
            .type_name()
            .map_or_else(|| build_up(wall), str::to_owned);
        let global_id = self
            .ids
            .claim(self.ids.project, "type", &format!("type {name}"));
        let name = free_name(&name, &mut self.types.names);

        let root = self.project.root(global_id, Some(&name));
        let wall_type = entity!(self.step, "WALLTYPE({root},$,$,$,$,$,.NOTDEFINED.)");
        if let Some(set) = set {
            self.associate(wall_type, global_id, set);
        }

        self.types.known.insert((wall.type_name(), set), wall_type);
        self.types.uses.insert(
            wall_type,
            TypeUse {
                global_id,
                walls: Vec::new(),
            },
        );
        wall_type
    }

    pub fn finish_types(&mut self) {
        for (wall_type, TypeUse { global_id, walls }) in &self.types.uses {
            let root = self.project.relation(*global_id, "walls");
            entity!(
                self.step,
                "RELDEFINESBYTYPE({root},{},{wall_type})",
                list(walls)
            );
        }
    }
}
