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
pub(super) struct Change<'a> {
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
    pub walls: Vec<Change<'a>>,
    pub removed: Vec<&'a Wall>,
    /// By slot, every wall that the file has too.
    pub kept: HashMap<usize, &'a Wall>,
    pub is_renamed: bool,
}

impl<'a> Changes<'a> {
    pub fn between(stored: &'a Model, model: &'a Model) -> Self {
        let mut unclaimed: HashMap<Option<u64>, (&Wall, &BuiltWall)> =
            stored.walls().map(|it| (it.0.step_id, it)).collect();
        let mut pairs = Vec::new();
        for (slot, wall, built) in model.entries() {
            // A copy may have kept the number of its original. An id that is used twice may have gained it.
            let is_its_own = |it: &&(&Wall, _)| {
                [
                    it.0.id.clone(),
                    format!("{}#{}", it.0.id, wall.step_id.unwrap_or(0)),
                ]
                .contains(&wall.id)
            };
            let own = unclaimed.get(&wall.step_id).filter(is_its_own).copied();
            own.map(|_| unclaimed.remove(&wall.step_id));
            pairs.push((slot, wall, built, own));
        }

        let change = |_,
                      &(slot, wall, built, own): &(
            usize,
            &'a Wall,
            &'a BuiltWall,
            Option<(&'a Wall, &'a BuiltWall)>,
        )| {
            if own.is_some_and(|(stored, _)| stored == wall)
                && *model.trim(slot) == Default::default()
            {
                return None;
            }
            let is_as_stored = own.is_some_and(|own| has_one_shape((wall, built), own, model));
            let target = Target {
                wall,
                trim: model.trim(slot),
                built,
                options: model.options(),
            };
            let is_due = !is_as_stored && built.status() == Status::Ok;
            Some(Change {
                slot,
                wall,
                built,
                stored: own.map(|(stored, _)| stored),
                form: is_due
                    .then(|| Form::new(target, &|_| true, false, &[]))
                    .flatten(),
            })
        };

        let mut removed: Vec<&Wall> = unclaimed.into_values().map(|(wall, _)| wall).collect();
        removed.sort_by_key(|wall| wall.step_id);
        Self {
            walls: parallel::map(&pairs, change)
                .into_iter()
                .flatten()
                .collect(),
            removed,
            kept: pairs
                .iter()
                .filter_map(|&(slot, .., own)| Some((slot, own?.0)))
                .collect(),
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
    let [ends, heights] = [
        shared(|it| it.end_offsets),
        shared(|it| it.vertical_offsets),
    ];
    usage.changed(|_, layer| {
        for side in 0..2 {
            layer.end_offsets[side] *= f64::from(!ends[side]);
            layer.vertical_offsets[side] *= f64::from(!heights[side]);
        }
    })
}

fn has_one_shape(own: (&Wall, &BuiltWall), stored: (&Wall, &BuiltWall), model: &Model) -> bool {
    let (wall, before) = (own.0, stored.0);
    let ids = |wall: &Wall| {
        HashSet::<Option<String>>::from_iter(wall.openings.iter().map(|it| it.id.clone()))
    };
    let has_its_ids = ids(wall).difference(&ids(before)).all(Option::is_none)
        && ids(before).is_subset(&ids(wall));

    (wall.placement, wall.axis, &wall.path, &wall.material)
        == (
            before.placement,
            before.axis,
            &before.path,
            &before.material,
        )
        && build_up(&wall.usage) == build_up(&before.usage)
        && has_its_ids
        && own.1.status() == stored.1.status()
        && are_alike(own.1, stored.1, FAITHFUL * model.options().tolerance.length)
}
