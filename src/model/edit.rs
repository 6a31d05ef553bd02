//! Changes to a built model, which rebuild only what they touch.

use std::collections::{BTreeMap, HashMap};

use super::explicit_joins::removals;
use super::imported::check_reshapes;
use super::patch::{Applied, ModelPatch};
use super::{EditError, Model};
use crate::join::{Join, JoinKind};
use crate::solid::Shape;
use crate::wall::{Note, Surface, Wall, WallError};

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
            // The note on an earlier edit says nothing about this one.
            wall.notes.retain(|note| !is_on_an_edit(note));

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
                None => check_reshapes(earlier, wall),
            };
            outcome.map_err(|reason| EditError::refusal(&wall.id, reason))?;
        }

        let with_error = |&slot: &usize| (slot, self.error_in(slot).cloned());
        let earlier_errors: Vec<_> = walls.keys().map(with_error).collect();
        let applied = self.put_walls(walls);

        // A wall that was broken may still be renamed, so only a new error counts.
        let new_error = earlier_errors.iter().find_map(|(slot, earlier)| {
            self.error_in(*slot)
                .filter(|&error| Some(error) != earlier.as_ref())
        });
        let refusal = new_error.cloned().map(EditError::Wall);
        self.commit_unless(applied, refusal)
    }

    /// Why the wall in a slot could not be built.
    pub(super) fn error_in(&self, slot: usize) -> Option<&WallError> {
        let (_, built) = self.as_given(slot)?;
        built.error.as_ref()
    }

    /// Removes the wall with this id, and the explicit joins that name it.
    /// Gives the ids of the other walls that were rebuilt, or `None` if there is no such wall.
    pub fn remove_wall(&mut self, id: &str) -> Option<Vec<String>> {
        let slot = self.slot_of(id)?;
        // The neighbours of a wall from IFC have its shape in theirs, and would keep it.
        let mut applied = self.loosen(&[slot]);

        let joins = removals(self.joins.of(id));
        applied.then(self.apply(ModelPatch {
            walls: [(slot, None)].into(),
            joins,
            ..ModelPatch::default()
        }));
        Some(self.commit(applied))
    }

    /// Adds the explicit join of two walls, in the place of any that they have.
    ///
    /// # Errors
    /// If a wall is unknown, a list of priorities does not fit its layers, or the walls cannot be joined so.
    pub fn set_join(&mut self, join: Join) -> Result<Vec<String>, EditError> {
        let slots = self.check_join(&join)?;

        // It takes the number of the first that it replaces, and so keeps its place among the joins.
        let mut joins = removals(self.joins.between(join.walls()));
        let first = joins.keys().next().copied();
        joins.insert(
            first.unwrap_or(self.joins.next_number()),
            Some(join.clone()),
        );

        // Whether the walls can be joined shows only once it has been tried.
        let omitted = slots.map(|slot| self.trim(slot).omissions.clone());
        let walls = self.freed_for_join(slots);
        let applied = self.apply(ModelPatch {
            walls,
            joins,
            ..ModelPatch::default()
        });

        let refusal = self
            .why_not_joined(&join, slots, &omitted)
            .map(|why| EditError::refusal(&join.walls[0], why));
        self.commit_unless(applied, refusal)
    }

    /// Removes the explicit join of two walls, named in either order. Automatic joining may still join them.
    /// Gives `None` if they have none.
    pub fn remove_join(&mut self, first: &str, second: &str) -> Option<Vec<String>> {
        let joins = removals(self.joins.between([first, second]));
        (!joins.is_empty()).then(|| {
            self.edit(ModelPatch {
                joins,
                ..ModelPatch::default()
            })
        })
    }

    /// Adds a surface, or moves the one of this name. The walls that follow it are rebuilt.
    pub fn set_surface(&mut self, name: impl Into<String>, surface: Surface) -> Vec<String> {
        self.edit(ModelPatch {
            surfaces: [(name.into(), Some(surface))].into(),
            ..ModelPatch::default()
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

        self.edit(ModelPatch {
            surfaces: [(name.to_owned(), None)].into(),
            ..ModelPatch::default()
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
        let applied = self.apply(ModelPatch {
            voids: [(name.clone(), Some(shape))].into(),
            ..ModelPatch::default()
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
        Some(self.edit(ModelPatch {
            voids: [(name.to_owned(), None)].into(),
            ..ModelPatch::default()
        }))
    }

    /// Turns automatic joining on or off, which joins the whole model again.
    pub fn set_auto_joins(&mut self, auto_joins: bool) -> Vec<String> {
        self.edit(ModelPatch {
            auto_joins: Some(auto_joins),
            ..ModelPatch::default()
        })
    }

    /// Sets the building's name, or takes it away.
    pub fn set_name(&mut self, name: Option<&str>) {
        self.edit(ModelPatch {
            name: Some(name.map(str::to_owned)),
            ..ModelPatch::default()
        });
    }

    fn edit(&mut self, patch: ModelPatch) -> Vec<String> {
        let applied = self.apply(patch);
        self.commit(applied)
    }

    /// Keeps an edit, or takes it back if there is a refusal.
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
        let mut placed = BTreeMap::new();
        for wall in walls {
            let next = self.walls.len() + added.len();
            let slot = self
                .slot_of(&wall.id)
                .unwrap_or_else(|| *added.entry(wall.id.clone()).or_insert(next));
            placed.insert(slot, Box::new(wall));
        }
        placed
    }

    /// Puts walls in their slots. Those from IFC that this reshapes are then joined again.
    pub(super) fn put_walls(&mut self, walls: BTreeMap<usize, Box<Wall>>) -> Applied {
        let rejoining = self.before_reshaping(&walls);
        let walls = walls
            .into_iter()
            .map(|(slot, wall)| (slot, Some(wall)))
            .collect();
        let mut applied = self.apply(ModelPatch {
            walls,
            ..ModelPatch::default()
        });

        if let Some(rejoining) = rejoining {
            let patch = self.rejoin(&rejoining);
            applied.then(self.apply(patch));
        }
        applied
    }

    /// Gives the slots of its walls.
    fn check_join(&self, join: &Join) -> Result<[usize; 2], EditError> {
        let first = self.check_side(join, 0)?;
        let second = self.check_side(join, 1)?;
        if first == second {
            return Err(EditError::refusal(&join.walls[0], "it cannot join itself"));
        }
        Ok([first, second])
    }

    /// Gives the slot of one wall of a join, if the join's priorities fit its layers.
    fn check_side(&self, join: &Join, side: usize) -> Result<usize, EditError> {
        let id = &join.walls[side];
        let slot = self.known_slot(id)?;

        let given = join.priorities[side].len();
        let layers = self.walls[slot].usage.layers.len();
        if given != 0 && given != layers {
            let reason = format!("there are {given} priorities for its {layers} layers");
            return Err(EditError::refusal(id, reason));
        }
        Ok(slot)
    }

    pub(super) fn known_slot(&self, id: &str) -> Result<usize, EditError> {
        self.slot_of(id)
            .ok_or_else(|| EditError::UnknownWall(id.to_owned()))
    }

    /// Why a join that has just been set had no effect. `omitted` is what its walls lacked before.
    fn why_not_joined(
        &self,
        join: &Join,
        slots: [usize; 2],
        omitted: &[Vec<String>; 2],
    ) -> Option<String> {
        for (slot, earlier) in slots.into_iter().zip(omitted) {
            let mut omissions = self.trim(slot).omissions.iter();
            if let Some(new) = omissions.find(|it| !earlier.contains(it)) {
                return Some(new.clone());
            }
        }

        // Only the wall that comes first in a connection lists it.
        let leads_to = |side: usize| {
            self.connections(slots[side])
                .any(|(other, ..)| other == slots[1 - side])
        };
        let can_be_reshaped = slots.iter().any(|&slot| self.walls[slot].is_parametric());
        let reason = match join.kind {
            JoinKind::Off => return None,
            _ if !can_be_reshaped => "both keep their bodies or parts",
            _ if leads_to(0) || leads_to(1) => return None,
            _ => "the walls do not meet, or share no height",
        };
        Some(format!(
            "the join with {:?} was not made: {reason}",
            join.walls[1]
        ))
    }
}

fn is_on_an_edit(note: &Note) -> bool {
    matches!(note, Note::Unapplied(text) if text.starts_with(NOT_APPLIED))
}
