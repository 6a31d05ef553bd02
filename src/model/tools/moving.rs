//! Moves an end or a wall, and takes its neighbours along.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::Draft;

use super::{Outcome, SNAP, check_numbers};
use crate::geometry::Vec2;
use crate::join::{Join, JoinAt, LEAST_SINE};
use crate::layout::Track;
use crate::model::explicit_joins::removals;
use crate::model::joining::SlotJunction;
use crate::model::{EditError, Model};

/// The walls that one move has taken hold of.
struct Drag<'a> {
    model: &'a Model,
    drafts: BTreeMap<usize, Draft>,
}

impl Model {
    /// Moves an end to a point in the model's plan, and with it each end that meets it there. An arc keeps its angle.
    ///
    /// A wall that ends on a moved wall stays on it. Openings, clips and projections go with their wall, and keep
    /// their distance from the end that did not move.
    ///
    /// # Errors
    /// If a wall would be left with no length, would leave the wall that it ends on, or is not built from its axis.
    pub fn move_end(&mut self, id: &str, at: JoinAt, point: impl Into<[f64; 2]>) -> Outcome {
        let slot = self.known_slot(id)?;
        let point = Vec2::from(point.into());
        check_numbers(id, "point", point.as_slice())?;
        let end = at.end();
        let end =
            end.ok_or_else(|| EditError::refusal(id, "only its start or its end can move"))?;

        let mut moving = Drag::new(self);
        if self.walls[slot].legs.is_empty() {
            moving.take(slot)?.need_ends()?;
        }

        // An end that stood off the others, as at the face of a corner, keeps that distance.
        let from = self.tip_of(slot, end)?;
        let target_of = |tip: Vec2| {
            let apart = Some(tip - from).filter(|it| it.norm() > SNAP);
            point + apart.unwrap_or_default()
        };

        let mut paths = BTreeMap::new();
        for (slot, end) in self.ends_that_meet(slot, end) {
            if self.walls[slot].legs.is_empty() {
                let draft = moving.take(slot)?;
                draft.swing(end, target_of(draft.track.tip(end)))?;
            } else {
                let target = target_of(self.tip_of(slot, end)?);
                paths.insert(slot, self.with_tip_at(slot, end, target)?);
            }
        }
        moving.keep_stems_on_their_hosts()?;

        let drafts = moving.drafts.into_values();
        self.put_moved(drafts, paths, BTreeMap::new())
    }

    /// Moves a wall to its left, or with a negative `distance` to its right. An arc keeps its centre.
    ///
    /// Its neighbours keep their direction, and grow or shrink to meet it. One that is in line with it stays.
    ///
    /// # Errors
    /// As for [`move_end`](Self::move_end), and if it would no longer meet a neighbour.
    pub fn move_wall(&mut self, id: &str, distance: f64) -> Outcome {
        let slot = self.known_slot(id)?;
        check_numbers(id, "distance", &[distance])?;
        if distance == 0.0 {
            return Ok(Vec::new());
        }

        let mut moving = Drag::new(self);
        let before = moving.take(slot)?.track;
        moving.take(slot)?.shift(distance)?;

        let joins = moving.meet_neighbours_again(slot, &before)?;
        moving.keep_stems_on_their_hosts()?;
        moving.check_own_hosts(slot)?;

        let drafts = moving.drafts.into_values();
        self.put_moved(drafts, BTreeMap::new(), joins)
    }

    /// This end, and all that meet it end to end, however indirectly.
    fn ends_that_meet(&self, slot: usize, end: usize) -> BTreeSet<(usize, usize)> {
        let mut found = BTreeSet::new();
        let mut open = vec![(slot, end)];
        while let Some((slot, end)) = open.pop() {
            if found.insert((slot, end)) {
                let links = self.links(slot).into_iter();
                let here = links.filter(|link| link.at[0].end() == Some(end));
                open.extend(here.filter_map(|link| Some((link.other, link.at[1].end()?))));
            }
        }
        found
    }

    /// The track of a wall without legs. For a path, any leg's.
    fn track_in(&self, slot: usize) -> Result<Track, EditError> {
        self.track_near(slot, Vec2::zeros())
    }

    fn tip_of(&self, slot: usize, end: usize) -> Result<Vec2, EditError> {
        let members = self.walls[slot].members();
        let track = Track::in_model(&members[(members.len() - 1) * end]);
        match track {
            Some(track) => Ok(track.tip(end)),
            None => Ok(self.track_in(slot)?.tip(end)),
        }
    }

    /// That of a wall, or of the leg of its path that is nearest to a point.
    fn track_near(&self, slot: usize, point: Vec2) -> Result<Track, EditError> {
        let wall = &self.walls[slot];
        let wall = &wall.members()[wall.leg_near(point)];
        Track::in_model(wall)
            .ok_or_else(|| EditError::refusal(&wall.id, "it has no level axis in plan"))
    }
}

impl<'a> Drag<'a> {
    fn new(model: &'a Model) -> Self {
        Self {
            model,
            drafts: BTreeMap::new(),
        }
    }

    /// The draft of a wall, which is made when it is first asked for.
    fn take(&mut self, slot: usize) -> Result<&mut Draft, EditError> {
        if !self.drafts.contains_key(&slot) {
            self.drafts.insert(slot, self.model.draft(slot)?);
        }
        Ok(self.drafts.get_mut(&slot).expect("it has just been added"))
    }

    /// Slides the ends of a wall that has been shifted from `before`, and the ends that met them, until they meet
    /// again. Gives the removals of its joins with walls in line, which are left behind.
    ///
    /// ```text
    ///   o─────────o
    ///   :    ↑    :      The neighbours keep their direction, and grow.
    ///   o ─ ─ ─ ─ o
    ///   │         │
    /// ```
    fn meet_neighbours_again(
        &mut self,
        slot: usize,
        before: &Track,
    ) -> Result<BTreeMap<usize, Option<Join>>, EditError> {
        let model = self.model;
        let mut dropped = BTreeMap::new();
        let mut is_placed = [false; 2];
        for link in model.links(slot) {
            let Some(end) = link.at[0].end() else {
                continue;
            };

            let neighbour = model.track_near(link.other, link.point)?;
            let theirs = neighbour.heading_at(neighbour.foot_of(link.point));
            if before.heading_at(before.along(end)).perp(&theirs).abs() < LEAST_SINE {
                // An explicit join would drag the two together again.
                let ids = [slot, link.other].map(|it| model.walls[it].id.as_str());
                dropped.extend(removals(model.joins.between(ids)));
                continue;
            }

            // The first neighbour at an end places it. Each end stays as far off the other's axis as it was.
            if !is_placed[end] {
                is_placed[end] = true;
                let off_axis = neighbour.left_of(before.tip(end));
                self.run_to(slot, end, &neighbour, off_axis, link.other)?;
            }
            if let Some(their_end) = link.at[1].end() {
                let after = self.take(slot)?.track;
                let off_axis = before.left_of(neighbour.tip(their_end));
                self.run_to(link.other, their_end, &after, off_axis, slot)?;
            }
        }
        Ok(dropped)
    }

    /// Slides an end until it is `off_axis` to the left of `target`, which is the track of the wall `other`.
    fn run_to(
        &mut self,
        slot: usize,
        end: usize,
        target: &Track,
        off_axis: f64,
        other: usize,
    ) -> Result<(), EditError> {
        let other = &self.model.walls[other].id;
        let draft = self.take(slot)?;
        let track = draft.track;

        let line = target.offset(if off_axis.abs() > SNAP { off_axis } else { 0.0 });
        let point = line.and_then(|line| track.crossing(&line, track.tip(end)));
        let point =
            point.ok_or_else(|| draft.refusal(format!("it would no longer meet {other:?}")))?;
        draft.slide(end, track.foot_of(point))
    }

    /// Each wall that ends on a moved one keeps its direction, and grows or shrinks to stay on it.
    ///
    /// ```text
    ///        |                |
    ///   -----+-----o     --.__|
    ///                         +--.__
    ///                               `o
    /// ```
    fn keep_stems_on_their_hosts(&mut self) -> Result<(), EditError> {
        let hosts: Vec<(usize, Track)> =
            self.drafts.values().map(|it| (it.slot, it.track)).collect();
        for (host, after) in hosts {
            let before = self.model.track_in(host)?;
            let is_tee = |link: &SlotJunction| link.at[0] == JoinAt::Path;
            for link in self.model.links(host).into_iter().filter(is_tee) {
                let Some(end) = link.at[1].end() else {
                    continue;
                };
                let was = self.model.tip_of(link.other, end)?;
                let off_axis = before.left_of(was);

                let stem = self.drafts.get(&link.other);
                let tip = stem.map_or(was, |stem| stem.track.tip(end));
                if (after.left_of(tip) - off_axis).abs() > self.model.options.tolerance.length {
                    self.run_to(link.other, end, &after, off_axis, host)?;
                }
            }
        }

        // A stem that has just been shortened may be a host too.
        for &host in self.drafts.keys() {
            for link in self.model.links(host) {
                if let (JoinAt::Path, Some(end)) = (link.at[0], link.at[1].end()) {
                    self.check_on_host(link.other, end, host)?;
                }
            }
        }
        Ok(())
    }

    /// A wall that is moved along the walls that it ends on must not run off them.
    fn check_own_hosts(&self, slot: usize) -> Result<(), EditError> {
        for link in self.model.links(slot) {
            if let (Some(end), JoinAt::Path) = (link.at[0].end(), link.at[1]) {
                self.check_on_host(slot, end, link.other)?;
            }
        }
        Ok(())
    }

    fn check_on_host(&self, stem: usize, end: usize, host: usize) -> Result<(), EditError> {
        let track_now = |slot: usize, near: Vec2| match self.drafts.get(&slot) {
            Some(draft) => Ok(draft.track),
            None => self.model.track_near(slot, near),
        };
        let [stem_wall, host_wall] = [stem, host].map(|slot| &self.model.walls[slot]);
        let tip = match stem_wall.legs.is_empty() {
            true => track_now(stem, Vec2::zeros())?.tip(end),
            false => self.model.tip_of(stem, end)?,
        };
        let track = track_now(host, tip)?;
        let foot = track.foot_of(tip);

        // It may overhang the host's end, and still run into it.
        let overhang = stem_wall.usage.thickness() + SNAP;
        if track.is_closed() || (-overhang..=track.length + overhang).contains(&foot) {
            return Ok(());
        }
        let reason = format!(
            "the move would take it off {:?}, on which it ends",
            host_wall.id
        );
        Err(EditError::refusal(&stem_wall.id, reason))
    }
}
