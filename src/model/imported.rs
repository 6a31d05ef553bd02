//! Edits of walls from IFC. Their bodies are stored, joins and all, so a changed parameter would not reshape them:
//! a standard wall trades its body for its parameters when it is first edited.

use std::sync::Arc;

use super::Model;
use super::joinery::{Cut, Joinery};
use super::stretch::Stretch;
use crate::geometry::{Frame, Tolerance};
use crate::layout::Layout;
use crate::wall::{Opening, Void, Wall};

/// A wall from IFC before its first edit. An app may start each frame of a drag from either form.
#[derive(Debug)]
pub(super) struct Original {
    stored: Wall,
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
        let notches = self.joinery.notches.iter();
        notches
            .filter(|it| it.end == Some(end))
            .for_each(|it| it.cut.take_from(wall));
        wall.clips
            .retain(|clip| !(kept.clips.contains(clip) && Wall::is_end_clip(&layout, clip, end)));
        let is_kept = |offset: f64| {
            offset != 0.0
                && kept
                    .usage
                    .layers
                    .iter()
                    .any(|it| it.end_offsets[end] == offset)
        };
        if wall
            .usage
            .layers
            .iter()
            .any(|layer| is_kept(layer.end_offsets[end]))
        {
            let freed = |offset| if is_kept(offset) { 0.0 } else { offset };
            wall.usage = wall
                .usage
                .changed(|_, layer| layer.end_offsets[end] = freed(layer.end_offsets[end]));
        }
    }

    /// Takes away the notches that the file stored for another wall.
    pub fn close_notches(&self, wall: &mut Wall, neighbour: usize) {
        let notches = self.joinery.notches.iter();
        notches
            .filter(|it| it.neighbours.contains(&neighbour))
            .for_each(|it| it.cut.take_from(wall));
    }

    /// `current` as a document would give it: without what its neighbours have made of it.
    pub fn described(&self, current: &Wall, tolerance: &Tolerance) -> Wall {
        let mut wall = self.editable(current).clone();
        if wall.is_layered() {
            self.joinery
                .notches
                .iter()
                .for_each(|it| it.cut.take_from(&mut wall));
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
        let clips = full.clips.iter().cloned().map(Cut::Clip);
        let cuts = clips.chain(full.openings.iter().cloned().map(Cut::Recess));
        cuts.filter(|cut| !cut.is_in(&bare))
            .for_each(|cut| cut.add_to(wall));

        let offset = |wall: &Wall, end: usize| {
            wall.usage
                .layers
                .first()
                .map_or(0.0, |it| it.end_offsets[end])
        };
        for end in (0..2).filter(|&end| offset(full, end) != offset(&bare, end)) {
            if wall
                .usage
                .layers
                .iter()
                .all(|layer| layer.end_offsets[end] == 0.0)
            {
                wall.usage = wall
                    .usage
                    .changed(|_, layer| layer.end_offsets[end] = offset(full, end));
            }
        }
    }

    /// `current` in the form that is edited.
    pub fn editable<'a>(&'a self, current: &'a Wall) -> &'a Wall {
        self.parametric
            .as_ref()
            .ok()
            .filter(|_| *current == self.stored)
            .unwrap_or(current)
    }

    /// Gives parameters to a wall that still has the stored body, but whose own parameters have been changed.
    fn reshaped(&self, wall: &Wall, tolerance: &Tolerance) -> Result<Wall, &'static str> {
        let Wall {
            axis,
            base,
            height,
            slant,
            ref usage,
            ref follows,
            ..
        } = self.stored;
        let as_stored = Wall {
            axis,
            base,
            height,
            slant,
            usage: usage.clone(),
            follows: follows.clone(),
            ..wall.clone()
        };
        let mut made = as_stored.parametric(tolerance)?;
        fn take<T: Clone + PartialEq>(made: &mut T, given: &T, stored: &T) {
            if given != stored {
                made.clone_from(given);
            }
        }
        take(&mut made.base, &wall.base, &base);
        take(&mut made.height, &wall.height, &height);
        take(&mut made.slant, &wall.slant, &slant);
        take(&mut made.usage, &wall.usage, usage);
        Ok(Wall {
            axis: wall.axis,
            follows: wall.follows.clone(),
            ..made
        })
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
        Some(self.original(slot).map_or_else(
            || wall.clone(),
            |original| original.described(wall, &self.options.tolerance),
        ))
    }

    /// `None` unless the wall in a slot is from IFC.
    pub(super) fn original(&self, slot: usize) -> Option<Arc<Original>> {
        let (wall, _) = self
            .as_given(slot)
            .filter(|(wall, _)| wall.step_id.is_some())?;
        let read = || {
            let parametric = wall.parametric(&self.options.tolerance);
            let is_stored = !wall.is_layered();
            let joinery = parametric
                .as_ref()
                .ok()
                .filter(|_| is_stored)
                .map(|it| self.joinery(slot, it));
            Arc::new(Original {
                stored: wall.clone(),
                parametric,
                joinery: joinery.unwrap_or_default(),
            })
        };
        Some(self.originals.get(&slot).cloned().unwrap_or_else(read))
    }

    /// As [`original`](Self::original), for a wall that is about to change.
    pub(super) fn keep_original(&mut self, slot: usize) -> Option<Arc<Original>> {
        self.original(slot)
            .inspect(|original| _ = self.originals.insert(slot, original.clone()))
    }

    /// Makes `wall` such that its parameters take effect in this slot, or says why they cannot.
    pub(super) fn prepare_imported(&mut self, slot: usize, wall: &mut Wall) -> Result<(), String> {
        let (original, tolerance) = (self.keep_original(slot), &self.options.tolerance);
        let current = self.as_given(slot).map(|(current, _)| current);
        let Some((original, current)) = original.zip(current) else {
            return ignored_change(current, wall).map_or(Ok(()), Err);
        };
        if wall == original.editable(current) || *wall == original.described(current, tolerance) {
            wall.clone_from(current);
            return Ok(());
        }
        if wall.is_layered() {
            original.dress(wall, current, tolerance);
        }
        let has_stored_body =
            wall.body == original.stored.body && wall.parts == original.stored.parts;
        if let Some(ignored) = ignored_change(
            Some(if has_stored_body {
                &original.stored
            } else {
                current
            }),
            wall,
        ) {
            if !has_stored_body {
                return Err(ignored);
            }
            let refusal = |reason| format!("{ignored}, and it is no standard wall: {reason}");
            *wall = original.reshaped(wall, tolerance).map_err(refusal)?;
        }
        let Ok(first) = &original.parametric else {
            return Ok(());
        };
        for end in (0..2)
            .filter(|&end| has_moved(first, wall, end))
            .collect::<Vec<_>>()
        {
            original.free_end(wall, end, tolerance);
        }
        carry_openings(wall, [original.editable(current), first], tolerance);
        Ok(())
    }
}

/// Why `wall` would not be as its parameters say: it has the body or the parts of `earlier`, and they have changed.
pub(super) fn ignored_change(earlier: Option<&Wall>, wall: &Wall) -> Option<String> {
    if wall.body.is_empty() && wall.parts.is_empty() {
        return None;
    }
    let earlier = earlier
        .filter(|earlier| earlier.body == wall.body && earlier.parts == wall.parts)
        .unwrap_or(wall);
    let faces = |wall: &Wall| {
        [
            wall.usage.offset,
            wall.usage.offset + wall.usage.sign() * wall.usage.thickness(),
        ]
    };
    let moves_faces = (0..2).any(|face| (faces(earlier)[face] - faces(wall)[face]).abs() > 1e-9);
    let is_sliced = earlier.usage.thickness() > 0.0 && wall.usage.thickness() > 0.0;
    let changes = [
        (
            "axis",
            earlier.axis != wall.axis || earlier.path != wall.path,
        ),
        ("base", earlier.base != wall.base),
        ("height", earlier.height != wall.height),
        ("slant", earlier.slant != wall.slant),
        (
            "layers",
            if wall.body.is_empty() {
                earlier.usage != wall.usage
            } else {
                is_sliced && moves_faces
            },
        ),
        ("bottom", wall.follows[0].is_some()),
        ("top", wall.follows[1].is_some()),
    ];
    let (field, _) = changes.into_iter().find(|(_, is_changed)| *is_changed)?;
    Some(format!(
        "it is given by a body or parts, which its {field} cannot reshape"
    ))
}

/// Whether an end of the axis is elsewhere, or heads another way.
pub(super) fn has_moved(before: &Wall, after: &Wall, end: usize) -> bool {
    let Some((before, after)) = before.axis.zip(after.axis) else {
        return false;
    };
    let heading = |axis: crate::wall::Axis| (axis.end - axis.start).normalize();
    let is_turned = match (before.through, after.through) {
        (None, None) => (heading(before) - heading(after)).norm() > 1e-9,
        _ => before != after,
    };
    is_turned || [before.start != after.start, before.end != after.end][end]
}

/// Openings that the edit left as they were in one of the `earlier` forms go with the wall as one would expect.
fn carry_openings(wall: &mut Wall, earlier: [&Wall; 2], tolerance: &Tolerance) {
    let moves = earlier.map(|earlier| Move::between(earlier, wall, tolerance));
    let stretches = earlier.map(|earlier| Stretch::between(earlier, wall, tolerance));
    for opening in &mut wall.openings {
        let Some(form) = (0..2).find(|&form| earlier[form].openings.contains(opening)) else {
            continue;
        };
        if let Some(stretch) = &stretches[form] {
            stretch.apply(earlier[form], opening, tolerance);
        }
        if let Some(made) = &moves[form] {
            made.carry(opening);
        }
    }
}

/// How openings go from one axis to another: they stay put while ends slide, and else keep to an end that stays.
struct Move {
    /// What is added to distances along the axis.
    shift: f64,
    /// Where the openings' coordinates go. `None` if they stay.
    frame: Option<Frame>,
}

impl Move {
    fn between(before: &Wall, after: &Wall, tolerance: &Tolerance) -> Option<Self> {
        let (from, to) = (
            Layout::of_frame(before, tolerance)?,
            Layout::of_frame(after, tolerance)?,
        );
        let (old, new) = before.axis.zip(after.axis)?;
        let growth = to.alignment.length - from.alignment.length;
        let [start, end] = [new.start, new.end].map(|tip| from.own.local_point(tip.push(0.0)).xy());
        let is_in_line = old.through.or(new.through).is_none()
            && start.y.abs().max(end.y.abs()) <= tolerance.length;
        let (shift, distances) = if is_in_line && end.x > start.x && growth.abs() > tolerance.length
        {
            (-start.x, [start.x, 0.0])
        } else if old.end == new.end && old.start != new.start {
            (growth, [from.alignment.length, to.alignment.length])
        } else {
            (0.0, [0.0; 2])
        };
        let [from, to] = [(&from, distances[0]), (&to, distances[1])].map(|(layout, along)| {
            let (point, heading) = layout.alignment.at(along);
            layout.own.compose(&Frame::new(
                point.push(0.0),
                heading.push(0.0),
                [0.0, 0.0, 1.0],
            ))
        });
        let is_moved = (from.origin - to.origin).norm() + (from.axis(0) - to.axis(0)).norm() > 1e-9;
        Some(Self {
            shift,
            frame: is_moved.then(|| to.compose(&from.localise(&Frame::default()))),
        })
    }

    fn carry(&self, opening: &mut Opening) {
        if let Some(place) = opening.place_mut() {
            *place.center += self.shift;
        }
        if let (Void::Shaped(shape), Some(frame)) = (&mut opening.void, &self.frame) {
            **shape = shape.clone().placed(frame);
        }
    }
}
