//! Keeps the walls that follow a surface, or run along a path, in each of their forms.
//!
//! Such a wall is a follower. The model keeps it as it was described, as the joins see it, and as it is fitted to
//! the ends that they give it.

use super::Model;
use crate::attach::{Attachment, Follower};
use crate::parallel;
use crate::wall::Wall;

impl Model {
    /// Makes followers of those walls in `slots` that name a surface or have a path, and leaves in their place what
    /// the joins see.
    pub(super) fn attach(&mut self, slots: impl Iterator<Item = usize>) {
        let is_follower = |wall: &Wall| wall.follows != [None, None] || wall.has_legs();
        let slots: Vec<usize> = slots
            .filter(|&slot| is_follower(&self.walls[slot]))
            .collect();
        let attached = parallel::map(&slots, |_, &slot| {
            Attachment::new(&self.walls[slot], &self.surfaces, &self.options.tolerance)
        });

        self.followers.reserve(slots.len());
        for (&slot, (attachment, joined)) in slots.iter().zip(attached) {
            let described = std::mem::replace(&mut self.walls[slot], joined);
            for name in described.follows.iter().flatten() {
                self.following.entry(name.clone()).or_default().insert(slot);
            }
            self.followers
                .insert(slot, Follower::new(described, attachment));
        }
    }

    /// Puts the wall in a slot back as it was described.
    pub(super) fn detach(&mut self, slot: usize) {
        let Some(follower) = self.followers.remove(&slot) else {
            return;
        };
        for name in follower.described.follows.iter().flatten() {
            if let Some(slots) = self.following.get_mut(name) {
                slots.remove(&slot);
            }
        }
        self.walls[slot] = follower.described;
    }

    /// Fits the followers among `slots` to the ends that their joins have given them.
    pub(super) fn fit(&mut self, slots: &[usize]) {
        let is_follower = |slot: &usize| self.followers.contains_key(slot);
        let slots: Vec<usize> = slots.iter().copied().filter(is_follower).collect();
        let fitted = parallel::map(&slots, |_, slot| {
            self.followers[slot].fit(&self.surfaces, self.trim(*slot), &self.options.tolerance)
        });

        for (slot, wall) in slots.iter().zip(fitted) {
            if let Some(follower) = self.followers.get_mut(slot) {
                follower.fitted = wall;
            }
        }
    }
}
