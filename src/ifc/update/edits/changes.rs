//! How a model differs from the file that it was read from.

use std::collections::{HashMap, HashSet};

use crate::build::{BuiltWall, Status};
use crate::export::ifc::form::in_place::are_alike;
use crate::export::ifc::form::{Form, Target};
use crate::export::ifc::step::Id;
use crate::geometry::tolerance::FAITHFUL;
use crate::ifc::step::{Entity, Visit};
use crate::model::Model;
use crate::parallel;
use crate::wall::{Layer, LayerSetUsage, Wall};

/// A wall of the model that is not as the file has it.
pub(super) struct WallChange<'a> {
    pub slot: usize,
    /// As it is built.
    pub wall: &'a Wall,
    pub built: &'a BuiltWall,
    /// `None` for one that is added.
    pub stored: Option<&'a Wall>,
    /// How it is to be written. `None` if its shape, its axis and its layers are as they were, or if it has no solid.
    pub form: Option<Form>,
}

pub(super) struct Changes<'a> {
    pub walls: Vec<WallChange<'a>>,
    pub removed: Vec<&'a Wall>,
    /// By slot, every wall that the file has too.
    pub kept: HashMap<usize, &'a Wall>,
    pub is_renamed: bool,
}

/// A wall, and what it is built to.
#[derive(Clone, Copy)]
struct WallState<'a> {
    wall: &'a Wall,
    built: &'a BuiltWall,
}

/// A wall of the model, beside the same wall in the file if it is there.
struct Counterparts<'a> {
    slot: usize,
    edited: WallState<'a>,
    stored: Option<WallState<'a>>,
}

impl<'a> Counterparts<'a> {
    /// `None` if the wall is as it is stored, and no join trims it.
    fn change(&self, model: &'a Model) -> Option<WallChange<'a>> {
        let WallState { wall, built } = self.edited;
        let trim = model.trim(self.slot);
        let stored = self.stored.map(|stored| stored.wall);
        if stored == Some(wall) && *trim == Default::default() {
            return None;
        }

        let is_as_stored = self
            .stored
            .is_some_and(|stored| has_one_shape(self.edited, stored, model));
        let is_due = !is_as_stored && built.status() == Status::Ok;
        let target = Target {
            wall,
            trim,
            built,
            options: model.options(),
        };
        let form = is_due.then(|| Form::new(target, &|_| true, false, &[]));
        Some(WallChange {
            slot: self.slot,
            wall,
            built,
            stored,
            form: form.flatten().filter(Form::has_solids),
        })
    }
}

impl<'a> Changes<'a> {
    pub fn between(stored: &'a Model, model: &'a Model) -> Self {
        let by_number = |(wall, built): (&'a Wall, _)| (wall.step_id, WallState { wall, built });
        let mut unclaimed: HashMap<_, _> = stored.walls().map(by_number).collect();

        let mut pairs = Vec::new();
        for (slot, wall, built) in model.entries() {
            let candidate = unclaimed.get(&wall.step_id).copied();
            let stored = candidate.filter(|it| is_same_wall(wall, it.wall));
            if stored.is_some() {
                unclaimed.remove(&wall.step_id);
            }
            pairs.push(Counterparts {
                slot,
                edited: WallState { wall, built },
                stored,
            });
        }

        let mut removed: Vec<&Wall> = unclaimed.into_values().map(|it| it.wall).collect();
        removed.sort_by_key(|wall| wall.step_id);

        let changes = parallel::map(&pairs, |_, pair| pair.change(model));
        let kept = pairs
            .iter()
            .filter_map(|it| Some((it.slot, it.stored?.wall)));
        Self {
            walls: changes.into_iter().flatten().collect(),
            removed,
            kept: kept.collect(),
            is_renamed: stored.name() != model.name(),
        }
    }

    pub fn entities(&self) -> HashMap<usize, Id> {
        self.kept
            .iter()
            .map(|(&slot, wall)| (slot, number_of(wall)))
            .collect()
    }

    /// The `#` numbers of all walls of the file.
    pub fn stored_walls(&self) -> impl Iterator<Item = u64> {
        self.kept
            .values()
            .chain(&self.removed)
            .map(|wall| number_of(wall).0)
    }

    pub fn any_stored<'v>(&self, visit: &'v Visit<'v>) -> Option<Entity<'v>> {
        visit.entity(self.stored_walls().min()?).ok()
    }

    /// The slots of the walls that get a new shape.
    pub fn reshaped(&self) -> HashSet<usize> {
        self.walls
            .iter()
            .filter(|it| it.form.is_some())
            .map(|it| it.slot)
            .collect()
    }
}

/// A copy may have kept the number of its original. An id that is used twice may have gained it.
fn is_same_wall(wall: &Wall, stored: &Wall) -> bool {
    wall.id == stored.id || wall.id == format!("{}#{}", stored.id, wall.step_id.unwrap_or(0))
}

pub(super) fn number_of(stored: &Wall) -> Id {
    Id(stored.step_id.unwrap_or_default())
}

/// The layers without what only says where one wall ends.
pub(super) fn build_up(usage: &LayerSetUsage) -> LayerSetUsage {
    let shared = |offsets: fn(&Layer) -> [f64; 2]| {
        let first = usage.layers.first().map_or([0.0; 2], offsets);
        [0, 1].map(|side| {
            usage
                .layers
                .iter()
                .all(|it| offsets(it)[side] == first[side])
        })
    };
    let ends = shared(|it| it.end_offsets);
    let heights = shared(|it| it.vertical_offsets);

    // An offset that all layers share becomes zero.
    usage.changed(|_, layer| {
        for side in 0..2 {
            layer.end_offsets[side] *= f64::from(!ends[side]);
            layer.vertical_offsets[side] *= f64::from(!heights[side]);
        }
    })
}

fn has_one_shape(own: WallState, stored: WallState, model: &Model) -> bool {
    let wall = own.wall;
    let before = stored.wall;
    let ids = |wall: &Wall| {
        HashSet::<Option<String>>::from_iter(wall.openings.iter().map(|it| it.id.clone()))
    };
    let has_its_ids = ids(wall).difference(&ids(before)).all(Option::is_none)
        && ids(before).is_subset(&ids(wall));

    let lies_as_before =
        wall.placement == before.placement && wall.axis == before.axis && wall.path == before.path;
    let reach = FAITHFUL * model.options().tolerance.length;
    lies_as_before
        && wall.material == before.material
        && build_up(&wall.usage) == build_up(&before.usage)
        && has_its_ids
        && own.built.status() == stored.built.status()
        && are_alike(own.built, stored.built, reach)
}
