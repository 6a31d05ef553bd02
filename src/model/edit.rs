//! Changes to a built model, which rebuild only what they touch.

use std::collections::BTreeSet;

use super::Model;
use super::query::extent;
use crate::build::BuiltWall;
use crate::footprint::Trim;
use crate::parallel;
use crate::wall::Wall;

impl Model {
    /// Puts `wall` in the place of the wall with its id, or adds it last.
    ///
    /// Gives the ids of the walls that were rebuilt, in the model's order: this one, and those whose joins it
    /// changed. The model is then as a full build would make it.
    pub fn set_wall(&mut self, wall: Wall) -> Vec<String> {
        self.set_walls([wall])
    }

    /// As [`set_wall`](Self::set_wall), for many walls at once and in parallel.
    pub fn set_walls(&mut self, walls: impl IntoIterator<Item = Wall>) -> Vec<String> {
        let mut slots = Vec::new();
        for wall in walls {
            if let Some(slot) = self.slot_of(&wall.id) {
                self.walls[slot] = wall;
                slots.push(slot);
            } else {
                let slot = self.walls.len();
                self.slots.get_mut().into_iter().for_each(|slots| slots.entry(wall.id.clone()).or_default().push(slot));
                self.walls.push(wall);
                self.built.push(Some(BuiltWall::default()));
                slots.push(slot);
            }
        }
        self.refresh(&slots, slots.iter().copied().collect())
    }

    /// Removes the wall with this id, and the explicit joins that name it.
    /// Gives the ids of the other walls that were rebuilt, or `None` if there is no such wall.
    pub fn remove_wall(&mut self, id: &str) -> Option<Vec<String>> {
        let slot = self.slot_of(id)?;
        self.slots.get_mut()?.get_mut(id)?.remove(0);
        (self.walls[slot], self.built[slot]) = (Wall::empty(""), None);
        self.extents.get_mut().into_iter().for_each(|extents| extents.set(slot, None));
        let partners = self.joinery.as_mut().map(|joinery| joinery.forget(id)).unwrap_or_default();
        let touched: Vec<usize> = partners.iter().filter_map(|id| self.slot_of(id)).chain([slot]).collect();
        Some(self.refresh(&touched, BTreeSet::new()))
    }

    /// Joins the walls about `touched` again, and rebuilds those whose trim has changed and those in `stale`.
    fn refresh(&mut self, touched: &[usize], mut stale: BTreeSet<usize>) -> Vec<String> {
        if let Some(mut joinery) = self.joinery.take() {
            self.trims.resize(self.walls.len(), Trim::default());
            for slot in joinery.update(touched, |slot| Some(self.in_slot(slot)?.0), &|id| self.slot_of(id)) {
                let trim = joinery.trim(slot);
                if trim != self.trims[slot] {
                    self.trims[slot] = trim;
                    stale.insert(slot);
                }
            }
            self.joinery = Some(joinery);
        }
        let stale: Vec<usize> = stale.into_iter().filter(|&slot| self.built[slot].is_some()).collect();
        for (&slot, built) in stale.iter().zip(parallel::map(&stale, |_, &slot| self.build_slot(slot))) {
            self.extents.get_mut().into_iter().for_each(|extents| extents.set(slot, extent(&built)));
            self.built[slot] = Some(built);
        }
        stale.into_iter().map(|slot| self.walls[slot].id.clone()).collect()
    }
}
