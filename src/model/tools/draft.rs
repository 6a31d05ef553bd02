//! A wall while a tool works on it, and how its openings, clips and projections go with its axis.

use std::collections::BTreeMap;

use super::{Outcome, SNAP};
use crate::geometry::{Frame, Vec2, Vec3, left_of};
use crate::join::Join;
use crate::layout::Track;
use crate::model::carrying::has_moved;
use crate::model::patch::ModelPatch;
use crate::model::{EditError, Model};
use crate::wall::{Axis, Void, Wall};

#[derive(Clone)]
pub(super) struct Draft {
    pub slot: usize,
    pub wall: Wall,
    /// In the model's plan. The wall's own axis follows it when the draft is put back.
    pub track: Track,
    /// By end: the very point that it was given or told to go to, so that no rounding creeps in.
    tips: [Option<Vec2>; 2],
    /// Where its clips have still to go, in the model. Those of a stored end are dropped before they do.
    clips_to: Frame,
}

impl Model {
    pub(super) fn draft(&self, slot: usize) -> Result<Draft, EditError> {
        let (given, _) = self
            .as_given(slot)
            .expect("tools find only walls that are there");

        // What its neighbours made of a wall from IFC must not move with it.
        let original = self.original(slot);
        let described = original.map(|it| it.described(given, &self.options.tolerance));
        let wall = described.as_ref().unwrap_or(given);
        let refuse = |reason: &str| EditError::refusal(&wall.id, reason);

        let axis = wall.axis.filter(|_| wall.is_parametric());
        let axis = axis.ok_or_else(|| match wall.has_legs() {
            true => refuse("it runs along a path: set the wall with other points"),
            false => refuse("it is given by a body or parts, and not by its axis"),
        })?;
        let track = Track::in_model(wall).ok_or_else(|| refuse("it has no level axis in plan"))?;
        Ok(Draft {
            slot,
            wall: wall.clone(),
            track,
            tips: [Some(axis.start), Some(axis.end)],
            clips_to: Frame::default(),
        })
    }

    /// Makes one step of moved walls, of other new `walls` and of changes to the explicit joins.
    pub(super) fn put_moved(
        &mut self,
        drafts: impl IntoIterator<Item = Draft>,
        mut walls: BTreeMap<usize, Box<Wall>>,
        joins: BTreeMap<usize, Option<Join>>,
    ) -> Outcome {
        for mut draft in drafts {
            self.free_moved_ends(&mut draft);
            walls.insert(draft.slot, Box::new(draft.finish()));
        }
        let slots: Vec<usize> = walls.keys().copied().collect();

        let mut applied = self.apply(ModelPatch {
            joins,
            ..ModelPatch::default()
        });
        applied.then(self.put_walls(walls));
        let refusal = self.first_error(&slots);
        self.commit_unless(applied, refusal)
    }

    pub(super) fn first_error(&self, slots: &[usize]) -> Option<EditError> {
        let error = slots.iter().find_map(|&slot| self.error_in(slot))?;
        Some(EditError::Wall(error.clone()))
    }

    /// An end from IFC that has moved follows its axis and its joins, and no longer its stored shape.
    fn free_moved_ends(&mut self, draft: &mut Draft) {
        let Some(original) = self.keep_original(draft.slot) else {
            return;
        };
        let moved = Wall {
            axis: Some(draft.axis()),
            ..Wall::empty("")
        };
        for end in 0..2 {
            if has_moved(&draft.wall, &moved, end) {
                original.free_end(&mut draft.wall, end, &self.options.tolerance);
            }
        }
    }
}

impl Draft {
    pub fn refusal(&self, reason: impl Into<String>) -> EditError {
        EditError::refusal(&self.wall.id, reason)
    }

    pub fn need_ends(&self) -> Result<(), EditError> {
        match self.track.is_closed() {
            true => Err(self.refusal("it is a full circle, and has no ends")),
            false => Ok(()),
        }
    }

    /// Makes the wall longer or shorter on its own line or circle. All that it holds stays where it is.
    pub fn slide(&mut self, end: usize, along: f64) -> Result<(), EditError> {
        let mut range = [0.0, self.track.length];
        range[end] = along;
        let track = self.track.between(range[0], range[1]);
        if track.length <= SNAP || track.is_closed() {
            return Err(self.refusal("the move would take one of its ends past the other"));
        }

        self.change_centers(|center| center - range[0]);
        self.track = track;
        self.tips[end] = None;
        Ok(())
    }

    /// Moves one end anywhere. An arc keeps its angle. All that the wall holds turns about the other end, and keeps
    /// its distance from that.
    pub fn swing(&mut self, end: usize, point: Vec2) -> Result<(), EditError> {
        let old = self.track;
        let mut tips = [old.tip(0), old.tip(1)];
        tips[end] = point;
        let new = Track::new(tips[0], tips[1], old.sweep()).filter(|it| it.length > SNAP);
        let new = new.ok_or_else(|| self.refusal("the move would leave it no length"))?;
        self.need_no_shapes_on_an_arc()?;

        let [from, to] = [old, new].map(|track| frame_at(&track, track.along(1 - end)));
        self.carry(&to.compose(&from.localise(&Frame::default())));
        // Openings are measured from the start, and so keep their distance from the end only if they shift.
        if end == 0 {
            self.change_centers(|center| center + new.length - old.length);
        }
        self.track = new;
        self.tips[end] = Some(self.to_own(point));
        Ok(())
    }

    /// Moves the whole wall to its left. An arc keeps its centre.
    pub fn shift(&mut self, distance: f64) -> Result<(), EditError> {
        let old = self.track;
        let new = old.offset(distance);
        let new = new.ok_or_else(|| self.refusal("the move would take it past its own centre"))?;
        self.need_no_shapes_on_an_arc()?;

        if old.curvature == 0.0 {
            self.carry(&Frame::at((left_of(old.heading) * distance).push(0.0)));
        } else {
            self.change_centers(|center| center * new.length / old.length);
        }
        self.track = new;
        self.tips = [None; 2];
        Ok(())
    }

    /// Swaps the start and the end, and moves nothing.
    pub fn reverse(&mut self) {
        let length = self.track.length;
        turn_about(&mut self.wall, length);
        self.track = self.track.reversed();
        self.tips.reverse();
    }

    /// The wall with its axis and its clips where the draft has them.
    pub fn finish(mut self) -> Wall {
        self.wall.axis = Some(self.axis());
        if self.clips_to != Frame::default() {
            let motion = self.in_own_frame(&self.clips_to);
            let clips = self.wall.clips.drain(..);
            self.wall.clips = clips.map(|clip| clip.placed(&motion)).collect();
        }
        self.wall
    }

    fn axis(&self) -> Axis {
        let track = &self.track;
        let tip = |end: usize| self.tips[end].unwrap_or_else(|| self.to_own(track.tip(end)));
        let middle = self.to_own(track.point_at(track.length / 2.0));
        match track.curvature {
            0.0 => Axis::line(tip(0), tip(1)),
            _ if track.is_closed() => Axis::arc(tip(0), middle, tip(0)),
            _ => Axis::arc(tip(0), middle, tip(1)),
        }
    }

    fn to_own(&self, point: Vec2) -> Vec2 {
        self.wall.placement.local_point(point.push(0.0)).xy()
    }

    /// A motion of the model, as it acts on the coordinates that the wall is given in.
    fn in_own_frame(&self, motion: &Frame) -> Frame {
        let placement = &self.wall.placement;
        placement.localise(&motion.compose(placement))
    }

    fn change_centers(&mut self, change: impl Fn(f64) -> f64) {
        for opening in &mut self.wall.openings {
            if let Some(place) = opening.place_mut() {
                *place.center = change(*place.center);
            }
        }
    }

    /// Moves all that is given by coordinates, and not by its place along the axis.
    fn carry(&mut self, motion: &Frame) {
        self.clips_to = motion.compose(&self.clips_to);
        let own = self.in_own_frame(motion);
        let wall = &mut self.wall;

        wall.slant = wall.slant.map(|slant| own.vector(slant));
        for projection in &mut wall.projections {
            *projection = projection.clone().placed(&own);
        }
        for opening in &mut wall.openings {
            if let Void::Shaped(shape) = &mut opening.void {
                **shape = shape.clone().placed(&own);
            }
        }
    }

    /// A move gives an arc another radius, and no rigid motion would keep a shape on it.
    fn need_no_shapes_on_an_arc(&self) -> Result<(), EditError> {
        let mut voids = self.wall.openings.iter().map(|opening| &opening.void);
        let has_shapes =
            !self.wall.projections.is_empty() || voids.any(|it| matches!(it, Void::Shaped(_)));
        match has_shapes && self.track.curvature != 0.0 {
            true => Err(self.refusal(
                "it is an arc with a projection or a shaped opening, which could not follow another radius",
            )),
            false => Ok(()),
        }
    }
}

fn frame_at(track: &Track, along: f64) -> Frame {
    let origin = track.point_at(along).push(0.0);
    Frame::new(origin, track.heading_at(along).push(0.0), Vec3::z())
}

/// Restates all that is measured from a wall's axis, for one of this length that runs the other way.
pub(super) fn turn_about(wall: &mut Wall, length: f64) {
    for opening in &mut wall.openings {
        opening.reverse(length);
    }
    wall.sweeps = wall
        .sweeps
        .iter()
        .map(|sweep| sweep.mirrored(0.0))
        .collect();

    // Taken from zero, a zero gets no minus sign.
    let usage = wall.usage.changed(|_, layer| {
        let [start, end] = layer.end_offsets;
        layer.end_offsets = [0.0 - end, 0.0 - start];
    });
    wall.usage = usage.turned(0.0 - usage.offset);
}
