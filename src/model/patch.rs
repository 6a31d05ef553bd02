//! The one way in which a model changes. Applying a patch gives the patch that undoes it.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use super::Model;
use super::query::extent;
use crate::build::BuiltWall;
use crate::join::Join;
use crate::parallel;
use crate::solid::Shape;
use crate::wall::{Surface, Wall};

/// New values for some of a model's descriptions. It holds no solids: they are built again, to the same bytes.
#[derive(Clone, Debug, Default)]
pub(super) struct Patch {
    /// By slot. `None` removes, here and below.
    pub walls: BTreeMap<usize, Option<Box<Wall>>>,
    /// By number.
    pub joins: BTreeMap<usize, Option<Join>>,
    pub surfaces: BTreeMap<String, Option<Surface>>,
    pub voids: BTreeMap<String, Option<Shape>>,
    pub auto_joins: Option<bool>,
    pub name: Option<Option<String>>,
}

impl Patch {
    /// How many descriptions it holds. A surface counts as one wall for each ten faces.
    pub fn size(&self) -> usize {
        let surfaces = self
            .surfaces
            .values()
            .map(|surface| 1 + surface.as_ref().map_or(0, |it| it.faces().len() / 10));
        let settings = usize::from(self.auto_joins.is_some()) + usize::from(self.name.is_some());
        self.walls.len() + self.joins.len() + self.voids.len() + surfaces.sum::<usize>() + settings
    }

    /// Makes this undo also what `later` undoes. The older value stays, so a long drag takes no more memory.
    pub fn absorb(&mut self, later: Self) {
        fn fill<K: Ord, V>(own: &mut BTreeMap<K, V>, later: BTreeMap<K, V>) {
            later
                .into_iter()
                .for_each(|(key, value)| _ = own.entry(key).or_insert(value));
        }
        fill(&mut self.walls, later.walls);
        fill(&mut self.joins, later.joins);
        fill(&mut self.surfaces, later.surfaces);
        fill(&mut self.voids, later.voids);
        self.auto_joins = self.auto_joins.or(later.auto_joins);
        self.name = self.name.take().or(later.name);
    }
}

/// What one or more patches did.
#[derive(Default)]
pub(super) struct Applied {
    pub undo: Patch,
    /// The ids of the walls that were rebuilt or removed, by slot.
    pub changed: BTreeMap<usize, String>,
}

impl Applied {
    pub fn then(&mut self, later: Self) {
        self.undo.absorb(later.undo);
        self.changed.extend(later.changed);
    }
}

impl Model {
    pub(super) fn apply(&mut self, patch: Patch) -> Applied {
        let Applied {
            mut undo,
            mut changed,
        } = Applied::default();
        let mut touched: BTreeSet<usize> = patch.walls.keys().copied().collect();
        let mut places = self.places_for_sweeps(touched.iter());
        for (slot, wall) in patch.walls {
            let earlier = self.replace_wall(slot, wall);
            changed.extend(earlier.as_ref().map(|wall| (slot, wall.id.clone())));
            undo.walls.insert(slot, earlier);
        }
        for (name, surface) in patch.surfaces {
            touched.extend(self.following.get(name.as_str()).into_iter().flatten());
            undo.surfaces
                .insert(name.clone(), self.surfaces.remove(&name));
            self.surfaces.extend(surface.map(|surface| (name, surface)));
        }
        let mut named = BTreeSet::new();
        for (number, join) in patch.joins {
            named.extend(join.iter().flat_map(|join| join.walls.clone()));
            let earlier = self.joins.replace(number, join);
            named.extend(earlier.iter().flat_map(|join| join.walls.clone()));
            undo.joins.insert(number, earlier);
        }
        undo.name = patch.name.map(|name| mem::replace(&mut self.name, name));
        undo.auto_joins = patch
            .auto_joins
            .map(|auto_joins| mem::replace(&mut self.auto_joins, auto_joins));

        touched.iter().for_each(|&slot| self.detach(slot));
        self.note_sweeps(touched.iter().copied());
        self.attach(touched.iter().copied());
        let retrimmed = match undo
            .auto_joins
            .is_some_and(|earlier| earlier != self.auto_joins)
        {
            true => self.join_all_again(),
            false => self.join_again(touched.clone(), &named),
        };
        touched.extend(retrimmed);
        places.extend(self.places_for_sweeps(touched.iter()));

        for (name, shape) in patch.voids {
            let (earlier, cut) = self.voids.replace(&name, shape, &self.options.tolerance);
            touched.extend(cut.into_iter().chain(self.walls_cut_by(&name)));
            undo.voids.insert(name, earlier);
        }

        touched.retain(|&slot| self.built[slot].is_some());
        let slots = Vec::from_iter(touched.iter().copied());
        self.fit(&slots);
        self.rebuild(&slots);

        // A sweep stops at walls that its own does not touch.
        places.extend(self.places_for_sweeps(touched.iter()));
        let others = Vec::from_iter(&self.swept_walls_near(&places) - &touched);
        let earlier: Vec<_> = others
            .iter()
            .map(|&slot| self.built[slot].clone())
            .collect();
        self.rebuild(&others);
        let others = others.into_iter().zip(earlier);
        touched.extend(
            others
                .filter(|(slot, earlier)| self.built[*slot] != *earlier)
                .map(|it| it.0),
        );

        changed.extend(
            touched
                .into_iter()
                .map(|slot| (slot, self.walls[slot].id.clone())),
        );
        Applied { undo, changed }
    }

    /// Gives the wall that was in the slot.
    fn replace_wall(&mut self, slot: usize, wall: Option<Box<Wall>>) -> Option<Box<Wall>> {
        // An index made later would take empty slots for walls.
        self.slots();
        let count = self.walls.len().max(slot + 1);
        self.walls.resize_with(count, || Wall::empty(""));
        self.built.resize(count, None);
        self.detach(slot);
        self.extents
            .get_mut()
            .into_iter()
            .for_each(|extents| extents.set(slot, None));
        let was_there = mem::replace(
            &mut self.built[slot],
            wall.as_ref().map(|_| BuiltWall::default()),
        )
        .is_some();
        let earlier = mem::replace(
            &mut self.walls[slot],
            wall.map_or_else(|| Wall::empty(""), |wall| *wall),
        );
        let slots = self.slots.get_mut()?;
        match (was_there, self.built[slot].is_some()) {
            (true, false) => slots.get_mut(&earlier.id)?.retain(|other| *other != slot),
            (false, true) => {
                let namesakes = slots.entry(self.walls[slot].id.clone()).or_default();
                namesakes.insert(namesakes.partition_point(|&other| other < slot), slot);
            }
            _ => {}
        }
        was_there.then(|| Box::new(earlier))
    }

    fn rebuild(&mut self, slots: &[usize]) {
        let moulder = self.moulder();
        let made = parallel::map_edited(slots, |slot| self.make(slot, &moulder));
        drop(moulder);

        for (&slot, made) in slots.iter().zip(made) {
            let built = self.keep(slot, made);
            if let Some(extents) = self.extents.get_mut() {
                extents.set(slot, extent(&built));
            }
            self.built[slot] = Some(built);
        }
    }
}
