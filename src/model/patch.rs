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

/// This many faces of a surface count as one wall, in the size of a patch.
const FACES_PER_WALL: usize = 10;

/// New values for some of a model's descriptions. It holds no solids: they are built again, to the same bytes.
#[derive(Clone, Debug, Default)]
pub(super) struct ModelPatch {
    /// By slot. `None` removes, here and below.
    pub walls: BTreeMap<usize, Option<Box<Wall>>>,
    /// By number.
    pub joins: BTreeMap<usize, Option<Join>>,
    pub surfaces: BTreeMap<String, Option<Surface>>,
    pub voids: BTreeMap<String, Option<Shape>>,
    pub auto_joins: Option<bool>,
    pub name: Option<Option<String>>,
}

impl ModelPatch {
    /// How many descriptions it holds. A surface counts as one wall for each ten faces.
    pub fn size(&self) -> usize {
        let faces = |surface: &Option<Surface>| surface.as_ref().map_or(0, |it| it.faces().len());
        let surfaces = self
            .surfaces
            .values()
            .map(|it| 1 + faces(it) / FACES_PER_WALL);
        let settings = usize::from(self.auto_joins.is_some()) + usize::from(self.name.is_some());
        self.walls.len() + self.joins.len() + self.voids.len() + surfaces.sum::<usize>() + settings
    }

    /// Makes this undo also what `later` undoes. The older value stays, so a long drag takes no more memory.
    pub fn absorb(&mut self, later: Self) {
        fn fill<K: Ord, V>(own: &mut BTreeMap<K, V>, later: BTreeMap<K, V>) {
            for (key, value) in later {
                own.entry(key).or_insert(value);
            }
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
    pub undo: ModelPatch,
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
    /// Changes the descriptions, and takes the walls that this touches through each stage again.
    pub(super) fn apply(&mut self, patch: ModelPatch) -> Applied {
        let mut applied = Applied::default();
        let mut touched: BTreeSet<usize> = patch.walls.keys().copied().collect();
        // Sweeps may have stopped at these walls as they were, as they are joined anew, or as they are built.
        let mut places = self.places_for_sweeps(touched.iter());

        self.replace_walls(patch.walls, &mut applied);
        let undo = &mut applied.undo;
        undo.surfaces = self.replace_surfaces(patch.surfaces, &mut touched);
        let named = self.replace_joins(patch.joins, undo);
        undo.name = patch.name.map(|name| mem::replace(&mut self.name, name));
        undo.auto_joins = patch
            .auto_joins
            .map(|it| mem::replace(&mut self.auto_joins, it));

        self.attach_again(&touched);
        let retrimmed = match undo.auto_joins {
            Some(earlier) if earlier != self.auto_joins => self.join_all_again(),
            _ => self.join_again(touched.clone(), &named),
        };
        touched.extend(retrimmed);
        places.extend(self.places_for_sweeps(touched.iter()));

        // Voids play no part in joins.
        undo.voids = self.replace_voids(patch.voids, &mut touched);

        touched.retain(|&slot| self.built[slot].is_some());
        let slots = Vec::from_iter(touched.iter().copied());
        self.fit(&slots);
        self.rebuild(&slots);

        // A sweep stops at walls that its own does not touch.
        places.extend(self.places_for_sweeps(touched.iter()));
        let others = Vec::from_iter(&self.swept_walls_near(&places) - &touched);
        touched.extend(self.rebuild_and_compare(others));

        let with_id = |slot: usize| (slot, self.walls[slot].id.clone());
        applied.changed.extend(touched.into_iter().map(with_id));
        applied
    }

    fn replace_walls(&mut self, walls: BTreeMap<usize, Option<Box<Wall>>>, applied: &mut Applied) {
        for (slot, wall) in walls {
            let earlier = self.replace_wall(slot, wall);
            if let Some(earlier) = &earlier {
                applied.changed.insert(slot, earlier.id.clone());
            }
            applied.undo.walls.insert(slot, earlier);
        }
    }

    /// Gives the surfaces that had these names, and adds the walls that follow them to `touched`.
    fn replace_surfaces(
        &mut self,
        surfaces: BTreeMap<String, Option<Surface>>,
        touched: &mut BTreeSet<usize>,
    ) -> BTreeMap<String, Option<Surface>> {
        let mut earlier = BTreeMap::new();
        for (name, surface) in surfaces {
            touched.extend(self.following.get(name.as_str()).into_iter().flatten());
            earlier.insert(name.clone(), self.surfaces.remove(&name));
            self.surfaces.extend(surface.map(|surface| (name, surface)));
        }
        earlier
    }

    /// Gives the ids of the walls that the joins name, or that those which they replace did.
    fn replace_joins(
        &mut self,
        joins: BTreeMap<usize, Option<Join>>,
        undo: &mut ModelPatch,
    ) -> BTreeSet<String> {
        let mut named = BTreeSet::new();
        for (number, join) in joins {
            named.extend(join.iter().flat_map(|join| join.walls.clone()));
            let earlier = self.joins.replace(number, join);
            named.extend(earlier.iter().flat_map(|join| join.walls.clone()));
            undo.joins.insert(number, earlier);
        }
        named
    }

    /// Gives the voids that had these names, and adds the walls that either cut to `touched`.
    fn replace_voids(
        &mut self,
        voids: BTreeMap<String, Option<Shape>>,
        touched: &mut BTreeSet<usize>,
    ) -> BTreeMap<String, Option<Shape>> {
        let mut earlier = BTreeMap::new();
        for (name, shape) in voids {
            let (replaced, cut) = self.voids.replace(&name, shape, &self.options.tolerance);
            touched.extend(cut.into_iter().chain(self.walls_cut_by(&name)));
            earlier.insert(name, replaced);
        }
        earlier
    }

    /// Makes what the joins see of these walls anew, from their descriptions.
    fn attach_again(&mut self, slots: &BTreeSet<usize>) {
        for &slot in slots {
            self.detach(slot);
        }
        self.note_sweeps(slots.iter().copied());
        self.attach(slots.iter().copied());
    }

    /// Gives the wall that was in the slot.
    fn replace_wall(&mut self, slot: usize, wall: Option<Box<Wall>>) -> Option<Box<Wall>> {
        // An index made later would take empty slots for walls.
        self.slots();
        let count = self.walls.len().max(slot + 1);
        self.walls.resize_with(count, || Wall::empty(""));
        self.built.resize(count, None);

        self.detach(slot);
        if let Some(extents) = self.extents.get_mut() {
            extents.set(slot, None);
        }

        // Until the wall is built, an empty build marks its slot as taken.
        let was_there = self.built[slot].is_some();
        let is_there = wall.is_some();
        self.built[slot] = is_there.then(BuiltWall::default);
        let wall = wall.map_or_else(|| Wall::empty(""), |wall| *wall);
        let earlier = mem::replace(&mut self.walls[slot], wall);

        // A wall that replaces another has its id, and so its entry in the index.
        let slots = self.slots.get_mut()?;
        match (was_there, is_there) {
            (true, false) => slots.get_mut(&earlier.id)?.retain(|other| *other != slot),
            (false, true) => {
                let namesakes = slots.entry(self.walls[slot].id.clone()).or_default();
                namesakes.insert(namesakes.partition_point(|&other| other < slot), slot);
            }
            _ => {}
        }
        was_there.then(|| Box::new(earlier))
    }

    /// Rebuilds walls, and gives the slots of those that have come out otherwise.
    fn rebuild_and_compare(&mut self, slots: Vec<usize>) -> impl Iterator<Item = usize> {
        let earlier: Vec<_> = slots.iter().map(|&slot| self.built[slot].clone()).collect();
        self.rebuild(&slots);

        let pairs = slots.into_iter().zip(earlier);
        pairs.filter_map(|(slot, earlier)| (self.built[slot] != earlier).then_some(slot))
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
