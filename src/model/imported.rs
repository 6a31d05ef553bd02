//! Edits of walls from IFC. Their bodies are stored, joins and all, so a changed parameter would not reshape them:
//! a standard wall trades its body for its parameters when it is first edited.

use std::sync::Arc;

use super::Model;
use super::carrying::{UNCHANGED, carry_openings, has_moved};
use super::joinery::{Joinery, StoredCut};
use crate::geometry::Tolerance;
use crate::layout::Layout;
use crate::wall::{Layer, Wall};

/// A wall from IFC before its first edit. An app may start each frame of a drag from either form.
#[derive(Debug)]
pub(super) struct Original {
    stored: Wall,
    /// With its parameters in place of its body, or why it is no standard wall.
    parametric: Result<Wall, &'static str>,
    joinery: Joinery,
}

impl Original {
    /// Takes away what kept an end of `wall` as it was stored, so that it follows its axis and its joins.
    pub fn free_end(&self, wall: &mut Wall, end: usize, tolerance: &Tolerance) {
        let Ok(kept) = &self.parametric else { return };
        let Some(layout) = Layout::of_frame(kept, tolerance).filter(|_| wall.is_layered()) else {
            return;
        };

        // A stored end is kept by notches, by clips and by end offsets. What an app has added to those stays.
        for notch in self.joinery.notches.iter().filter(|it| it.end == Some(end)) {
            notch.cut.take_from(wall);
        }
        wall.clips
            .retain(|clip| !(kept.clips.contains(clip) && Wall::is_end_clip(&layout, clip, end)));

        let has_stored_offset = |layer: &Layer| {
            let offset = layer.end_offsets[end];
            offset != 0.0
                && kept
                    .usage
                    .layers
                    .iter()
                    .any(|it| it.end_offsets[end] == offset)
        };
        if wall.usage.layers.iter().any(has_stored_offset) {
            wall.usage = wall.usage.changed(|_, layer| {
                if has_stored_offset(layer) {
                    layer.end_offsets[end] = 0.0;
                }
            });
        }
    }

    /// Takes away the notches that the file stored for another wall.
    pub fn close_notches(&self, wall: &mut Wall, neighbour: usize) {
        for notch in &self.joinery.notches {
            if notch.neighbours.contains(&neighbour) {
                notch.cut.take_from(wall);
            }
        }
    }

    /// `current` as a document would give it: without what its neighbours have made of it.
    pub fn described(&self, current: &Wall, tolerance: &Tolerance) -> Wall {
        let mut wall = self.editable(current).clone();
        if wall.is_layered() {
            for notch in &self.joinery.notches {
                notch.cut.take_from(&mut wall);
            }
            for end in (0..2).filter(|&end| self.joinery.is_joined[end]) {
                self.free_end(&mut wall, end, tolerance);
            }
        }
        wall
    }

    /// Gives `wall` back what [`described`](Self::described) takes from `current`.
    fn dress(&self, wall: &mut Wall, current: &Wall, tolerance: &Tolerance) {
        let full = self.editable(current);
        let bare = self.described(current, tolerance);
        for cut in StoredCut::all_of(full).filter(|cut| !cut.is_in(&bare)) {
            cut.add_to(wall);
        }

        // An end that the app has given offsets of its own keeps those.
        let offset = |wall: &Wall, end: usize| {
            wall.usage
                .layers
                .first()
                .map_or(0.0, |it| it.end_offsets[end])
        };
        for end in 0..2 {
            let stored = offset(full, end);
            let has_none = wall
                .usage
                .layers
                .iter()
                .all(|it| it.end_offsets[end] == 0.0);
            if stored != offset(&bare, end) && has_none {
                wall.usage = wall
                    .usage
                    .changed(|_, layer| layer.end_offsets[end] = stored);
            }
        }
    }

    /// `current` in the form that is edited.
    pub fn editable<'a>(&'a self, current: &'a Wall) -> &'a Wall {
        match &self.parametric {
            Ok(parametric) if *current == self.stored => parametric,
            _ => current,
        }
    }

    /// Gives parameters to a wall that still has the stored body, but whose own parameters have been changed.
    fn reshaped(&self, wall: &Wall, tolerance: &Tolerance) -> Result<Wall, &'static str> {
        fn take_if_changed<T: Clone + PartialEq>(made: &mut T, given: &T, stored: &T) {
            if given != stored {
                made.clone_from(given);
            }
        }

        // The body can be read only with the parameters that it was stored with.
        let stored = &self.stored;
        let as_stored = Wall {
            axis: stored.axis,
            base: stored.base,
            height: stored.height,
            slant: stored.slant,
            usage: stored.usage.clone(),
            follows: stored.follows.clone(),
            ..wall.clone()
        };
        let mut made = as_stored.parametric(tolerance)?;

        take_if_changed(&mut made.base, &wall.base, &stored.base);
        take_if_changed(&mut made.height, &wall.height, &stored.height);
        take_if_changed(&mut made.slant, &wall.slant, &stored.slant);
        take_if_changed(&mut made.usage, &wall.usage, &stored.usage);
        made.axis = wall.axis;
        made.follows = wall.follows.clone();
        Ok(made)
    }

    /// Makes the parameters of `wall` take effect, or says why they cannot. Only the stored body can be traded.
    fn apply_parameters(
        &self,
        wall: &mut Wall,
        current: &Wall,
        tolerance: &Tolerance,
    ) -> Result<(), String> {
        if !has_same_shapes(wall, &self.stored) {
            return check_reshapes(Some(current), wall);
        }
        if let Err(ignored) = check_reshapes(Some(&self.stored), wall) {
            let refusal = |reason| format!("{ignored}, and it is no standard wall: {reason}");
            *wall = self.reshaped(wall, tolerance).map_err(refusal)?;
        }
        Ok(())
    }
}

impl Model {
    /// The wall with this id, as [`set_wall`](Self::set_wall) takes it.
    ///
    /// A standard wall from IFC is given by its axis, layers, height and openings, and has no body. What its
    /// neighbours have made of it is no part of that: it stays as stored until an edit joins them again.
    pub fn describe(&self, id: &str) -> Option<Wall> {
        let slot = self.slot_of(id)?;
        let (wall, _) = self.as_given(slot)?;
        Some(match self.original(slot) {
            Some(original) => original.described(wall, &self.options.tolerance),
            None => wall.clone(),
        })
    }

    /// `None` unless the wall in a slot is from IFC.
    pub(super) fn original(&self, slot: usize) -> Option<Arc<Original>> {
        let (wall, _) = self.as_given(slot)?;
        wall.step_id?;
        if let Some(kept) = self.originals.get(&slot) {
            return Some(kept.clone());
        }

        // Only a stored body has its neighbours' shapes in it.
        let parametric = wall.parametric(&self.options.tolerance);
        let joinery = match &parametric {
            Ok(parametric) if !wall.is_layered() => self.joinery(slot, parametric),
            _ => Joinery::default(),
        };
        Some(Arc::new(Original {
            stored: wall.clone(),
            parametric,
            joinery,
        }))
    }

    /// As [`original`](Self::original), for a wall that is about to change.
    pub(super) fn keep_original(&mut self, slot: usize) -> Option<Arc<Original>> {
        let original = self.original(slot)?;
        self.originals.insert(slot, original.clone());
        Some(original)
    }

    /// Makes `wall` such that its parameters take effect in this slot, or says why they cannot.
    pub(super) fn prepare_imported(&mut self, slot: usize, wall: &mut Wall) -> Result<(), String> {
        let original = self.keep_original(slot);
        let current = self.as_given(slot).map(|(current, _)| current);
        let Some((original, current)) = original.zip(current) else {
            return check_reshapes(current, wall);
        };

        // A wall that comes back as it was handed out keeps its stored body.
        let tolerance = &self.options.tolerance;
        if wall == original.editable(current) || *wall == original.described(current, tolerance) {
            wall.clone_from(current);
            return Ok(());
        }

        if wall.is_layered() {
            original.dress(wall, current, tolerance);
        }
        original.apply_parameters(wall, current, tolerance)?;

        // An end that has moved no longer has its stored shape.
        if let Ok(first) = &original.parametric {
            let is_moved = [0, 1].map(|end| has_moved(first, wall, end));
            for end in (0..2).filter(|&end| is_moved[end]) {
                original.free_end(wall, end, tolerance);
            }
            carry_openings(wall, [original.editable(current), first], tolerance);
        }
        Ok(())
    }
}

/// Fails if `wall` would not be as its parameters say: it has the body or the parts of `earlier`, and those
/// parameters have changed.
pub(super) fn check_reshapes(earlier: Option<&Wall>, wall: &Wall) -> Result<(), String> {
    if wall.body.is_empty() && wall.parts.is_empty() {
        return Ok(());
    }

    // With another body or other parts, there is nothing to compare its parameters with.
    let earlier = earlier
        .filter(|it| has_same_shapes(it, wall))
        .unwrap_or(wall);
    let changes = [
        (
            "axis",
            earlier.axis != wall.axis || earlier.path != wall.path,
        ),
        ("base", earlier.base != wall.base),
        ("height", earlier.height != wall.height),
        ("slant", earlier.slant != wall.slant),
        ("layers", ignores_layers(earlier, wall)),
        ("bottom", wall.follows[0].is_some()),
        ("top", wall.follows[1].is_some()),
    ];

    match changes.into_iter().find(|(_, is_changed)| *is_changed) {
        Some((field, _)) => Err(format!(
            "it is given by a body or parts, which its {field} cannot reshape"
        )),
        None => Ok(()),
    }
}

fn has_same_shapes(a: &Wall, b: &Wall) -> bool {
    a.body == b.body && a.parts == b.parts
}

/// Parts follow no change of layers. A body is sliced into any layers that lie between the same two faces.
fn ignores_layers(earlier: &Wall, wall: &Wall) -> bool {
    if wall.body.is_empty() {
        return earlier.usage != wall.usage;
    }

    let usages = [&earlier.usage, &wall.usage];
    let [before, after] = usages.map(|it| [it.offset, it.offset + it.sign() * it.thickness()]);
    let moves_faces = (0..2).any(|face| (before[face] - after[face]).abs() > UNCHANGED);
    let is_sliced = usages.iter().all(|it| it.thickness() > 0.0);
    is_sliced && moves_faces
}
