//! Changes to a built model, which rebuild only what they touch.

use std::collections::{BTreeMap, HashMap};

use super::imported::ignored_change;
use super::patch::{Applied, Patch};
use super::{EditError, Model};
use crate::join::{Join, JoinKind};
use crate::solid::Shape;
use crate::wall::{Note, Surface, Wall};

/// Starts the note on a wall whose edit was taken but could not reshape it.
const NOT_APPLIED: &str = "an edit was not applied: ";

impl Model {
    /// Puts `wall` in the place of the wall with its id, or adds it last.
    ///
    /// It refuses nothing: as in a build, the wall's status tells of a bad value or of a change that was not applied.
    /// [`try_set_wall`](Self::try_set_wall) refuses those.
    pub fn set_wall(&mut self, wall: Wall) -> Vec<String> {
        self.set_walls([wall])
    }

    /// As [`set_wall`](Self::set_wall), for many walls in one step and in parallel.
    pub fn set_walls(&mut self, walls: impl IntoIterator<Item = Wall>) -> Vec<String> {
        let mut walls = self.in_slots(walls);
        for (&slot, wall) in walls.iter_mut().filter(|(_, wall)| wall.step_id.is_some()) {
            wall.notes.retain(
                |note| !matches!(note, Note::Unapplied(text) if text.starts_with(NOT_APPLIED)),
            );
            if let Err(reason) = self.prepare_imported(slot, wall) {
                wall.notes
                    .push(Note::Unapplied(format!("{NOT_APPLIED}{reason}")));
            }
        }
        let applied = self.put_walls(walls);
        self.commit(applied)
    }

    /// As [`set_wall`](Self::set_wall), but the edit takes effect or is refused.
    ///
    /// # Errors
    /// If the wall cannot be built, or keeps a body or parts that the changed parameters would not reshape.
    pub fn try_set_wall(&mut self, wall: Wall) -> Result<Vec<String>, EditError> {
        self.try_set_walls([wall])
    }

    /// As [`try_set_wall`](Self::try_set_wall), for many walls in one step and in parallel.
    ///
    /// # Errors
    /// If any of them is refused. None is set then.
    pub fn try_set_walls(
        &mut self,
        walls: impl IntoIterator<Item = Wall>,
    ) -> Result<Vec<String>, EditError> {
        let mut walls = self.in_slots(walls);
        for (&slot, wall) in &mut walls {
            let earlier = self.as_given(slot).map(|(earlier, _)| earlier);
            let outcome = match wall.step_id {
                Some(_) => self.prepare_imported(slot, wall),
                None => ignored_change(earlier, wall).map_or(Ok(()), Err),
            };
            outcome.map_err(|reason| EditError::refusal(&wall.id, reason))?;
        }
        let error = |model: &Self, slot: usize| {
            model
                .as_given(slot)
                .and_then(|(_, built)| built.error.clone())
        };
        let earlier_errors: Vec<_> = walls
            .keys()
            .map(|&slot| (slot, error(self, slot)))
            .collect();
        let applied = self.put_walls(walls);
        // A wall that was broken may still be renamed.
        let new_error = |(slot, earlier): &(usize, _)| {
            error(self, *slot).filter(|now| Some(now) != Option::as_ref(earlier))
        };
        let refusal = earlier_errors
            .iter()
            .find_map(new_error)
            .map(EditError::Wall);
        self.commit_unless(applied, refusal)
    }

    /// Removes the wall with this id, and the explicit joins that name it.
    /// Gives the ids of the other walls that were rebuilt, or `None` if there is no such wall.
    pub fn remove_wall(&mut self, id: &str) -> Option<Vec<String>> {
        let slot = self.slot_of(id)?;
        // The neighbours of a wall from IFC have its shape in theirs, and would keep it.
        let mut applied = self.loosen(&[slot]);
        let joins = self
            .joins
            .of(id)
            .map(|(number, _)| (number, None))
            .collect();
        applied.then(self.apply(Patch {
            walls: [(slot, None)].into(),
            joins,
            ..Patch::default()
        }));
        Some(self.commit(applied))
    }

    /// Adds the explicit join of two walls, in the place of any that they have.
    ///
    /// # Errors
    /// If a wall is unknown, a list of priorities does not fit its layers, or the walls cannot be joined so.
    pub fn set_join(&mut self, join: Join) -> Result<Vec<String>, EditError> {
        let slots = self.check_join(&join)?;
        let mut joins: BTreeMap<_, _> = self
            .joins
            .between(join.walls())
            .map(|(number, _)| (number, None))
            .collect();
        let number = joins
            .keys()
            .next()
            .copied()
            .unwrap_or(self.joins.next_number());
        joins.insert(number, Some(join.clone()));
        let omitted = slots.map(|slot| self.trim(slot).omissions.clone());
        let walls = self.freed_for_join(slots);
        let applied = self.apply(Patch {
            walls,
            joins,
            ..Patch::default()
        });
        let refusal = self
            .why_not_joined(&join, slots, &omitted)
            .map(|why| EditError::refusal(&join.walls[0], why));
        self.commit_unless(applied, refusal)
    }

    /// Removes the explicit join of two walls, named in either order. Automatic joining may still join them.
    /// Gives `None` if they have none.
    pub fn remove_join(&mut self, first: &str, second: &str) -> Option<Vec<String>> {
        let joins: BTreeMap<_, _> = self
            .joins
            .between([first, second])
            .map(|(number, _)| (number, None))
            .collect();
        (!joins.is_empty()).then(|| {
            self.edit(Patch {
                joins,
                ..Patch::default()
            })
        })
    }

    /// Adds a surface, or moves the one of this name. The walls that follow it are rebuilt.
    pub fn set_surface(&mut self, name: impl Into<String>, surface: Surface) -> Vec<String> {
        self.edit(Patch {
            surfaces: [(name.into(), Some(surface))].into(),
            ..Patch::default()
        })
    }

    /// Removes a surface.
    ///
    /// # Errors
    /// If there is none of this name, or a wall still follows it.
    pub fn remove_surface(&mut self, name: &str) -> Result<(), EditError> {
        self.surface(name)
            .ok_or_else(|| EditError::UnknownSurface(name.to_owned()))?;
        if let Some(&slot) = self.following.get(name).and_then(|slots| slots.first()) {
            return Err(EditError::refusal(
                &self.walls[slot].id,
                format!("it still follows the surface {name:?}"),
            ));
        }
        self.edit(Patch {
            surfaces: [(name.to_owned(), None)].into(),
            ..Patch::default()
        });
        Ok(())
    }

    /// Adds a void, or moves the one of this name. Only the walls that it meets, or met, are rebuilt.
    ///
    /// # Errors
    /// If the shape is bad.
    pub fn set_void(
        &mut self,
        name: impl Into<String>,
        shape: Shape,
    ) -> Result<Vec<String>, EditError> {
        let name = name.into();
        let applied = self.apply(Patch {
            voids: [(name.clone(), Some(shape))].into(),
            ..Patch::default()
        });
        let refusal = self
            .voids
            .fault(&name)
            .map(|fault| EditError::Void(name, fault.to_string()));
        self.commit_unless(applied, refusal)
    }

    /// Removes a void. Gives `None` if there is none of this name.
    pub fn remove_void(&mut self, name: &str) -> Option<Vec<String>> {
        self.voids.get(name)?;
        Some(self.edit(Patch {
            voids: [(name.to_owned(), None)].into(),
            ..Patch::default()
        }))
    }

    /// Turns automatic joining on or off, which joins the whole model again.
    pub fn set_auto_joins(&mut self, auto_joins: bool) -> Vec<String> {
        self.edit(Patch {
            auto_joins: Some(auto_joins),
            ..Patch::default()
        })
    }

    /// Sets the building's name, or takes it away.
    pub fn set_name(&mut self, name: Option<&str>) {
        self.edit(Patch {
            name: Some(name.map(str::to_owned)),
            ..Patch::default()
        });
    }

    fn edit(&mut self, patch: Patch) -> Vec<String> {
        let applied = self.apply(patch);
        self.commit(applied)
    }

    pub(super) fn commit_unless(
        &mut self,
        applied: Applied,
        refusal: Option<EditError>,
    ) -> Result<Vec<String>, EditError> {
        let Some(refusal) = refusal else {
            return Ok(self.commit(applied));
        };
        self.apply(applied.undo);
        Err(refusal)
    }

    /// Each wall by the slot that it is to have. Of two with one id, the later counts.
    fn in_slots(&self, walls: impl IntoIterator<Item = Wall>) -> BTreeMap<usize, Box<Wall>> {
        let mut added = HashMap::new();
        let place = |wall: Wall| {
            let next = self.walls.len() + added.len();
            (
                self.slot_of(&wall.id)
                    .unwrap_or_else(|| *added.entry(wall.id.clone()).or_insert(next)),
                Box::new(wall),
            )
        };
        walls.into_iter().map(place).collect()
    }

    pub(super) fn put_walls(&mut self, walls: BTreeMap<usize, Box<Wall>>) -> Applied {
        let rejoining = self.before_reshaping(&walls);
        let walls = walls
            .into_iter()
            .map(|(slot, wall)| (slot, Some(wall)))
            .collect();
        let mut applied = self.apply(Patch {
            walls,
            ..Patch::default()
        });
        if let Some(rejoining) = rejoining {
            let patch = self.rejoin(&rejoining);
            applied.then(self.apply(patch));
        }
        applied
    }

    /// Gives the slots of its walls.
    fn check_join(&self, join: &Join) -> Result<[usize; 2], EditError> {
        let [first, second] = [0, 1].map(|side| {
            let (id, given) = (&join.walls[side], join.priorities[side].len());
            let slot = self
                .slot_of(id)
                .ok_or_else(|| EditError::UnknownWall(id.clone()))?;
            match self.walls[slot].usage.layers.len() {
                layers if given == 0 || given == layers => Ok(slot),
                layers => Err(EditError::refusal(
                    id,
                    format!("there are {given} priorities for its {layers} layers"),
                )),
            }
        });
        match [first?, second?] {
            [first, second] if first == second => {
                Err(EditError::refusal(&join.walls[0], "it cannot join itself"))
            }
            slots => Ok(slots),
        }
    }

    /// Why a join that has just been set had no effect. `omitted` is what its walls lacked before.
    fn why_not_joined(
        &self,
        join: &Join,
        slots: [usize; 2],
        omitted: &[Vec<String>; 2],
    ) -> Option<String> {
        let is_new = |side: usize| move |omission: &&String| !omitted[side].contains(omission);
        if let Some(omission) =
            (0..2).find_map(|side| self.trim(slots[side]).omissions.iter().find(is_new(side)))
        {
            return Some(omission.clone());
        }
        let leads_to = |side: usize| {
            self.connections(slots[side])
                .any(|(other, ..)| other == slots[1 - side])
        };
        let reason = match join.kind {
            JoinKind::Off => None,
            _ if !slots.iter().any(|&slot| self.walls[slot].is_parametric()) => {
                Some("both keep their bodies or parts")
            }
            _ => (!leads_to(0) && !leads_to(1))
                .then_some("the walls do not meet, or share no height"),
        };
        reason.map(|reason| format!("the join with {:?} was not made: {reason}", join.walls[1]))
    }
}
