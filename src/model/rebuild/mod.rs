//! Joins the standard walls of a file again, and never leaves one worse than it was stored.
//!
//! Every end is tried free first. Where that does [harm](harm), the nearest end is given back as it was stored, or
//! else the whole body. That may harm a neighbour, so it goes on until nothing is harmed. Each round gives something
//! back, so it ends.

mod harm;

use std::collections::HashMap;

use harm::{Harm, Site};

use super::standard::Standard;
use crate::build::{BuiltWall, Options};
use crate::geometry::{Tolerance, Vec2};
use crate::join::Trim;
use crate::join::{Join, JoinAt, JoinGraph};
use crate::parallel;
use crate::wall::{Note, Wall};

/// How near to harm, in metres, an end is taken to be its cause.
const END_RANGE: f64 = 1.0;

/// The walls of a file that are being built from their parameters.
pub(crate) struct Rebuild {
    /// By slot. A wall that has only its stored form has none.
    trials: Vec<Option<Trial>>,
    options: Options,
}

struct Trial {
    stored: Wall,
    standard: Standard,
    /// By end: it is as stored.
    kept: [bool; 2],
}

impl Trial {
    fn wall(&self, kept: [bool; 2]) -> Wall {
        let (mut wall, stated) = (self.standard.with_ends(kept), self.stored.usage.layers());
        // A stored body cannot show that layers have heights of their own, but the parameters can.
        if self.has_offsets() {
            wall.usage = wall
                .usage
                .changed(|index, layer| layer.vertical_offsets = stated[index].vertical_offsets);
            if wall.slant.is_none() {
                (wall.base, wall.height) = (self.stored.base, self.stored.height);
            }
        }
        wall
    }

    fn has_offsets(&self) -> bool {
        let mut layers = self.stored.usage.layers().iter();
        layers.any(|layer| layer.vertical_offsets != [0.0; 2])
    }

    /// Whether an end that is given back is just as it was stored.
    fn can_keep_ends(&self) -> bool {
        self.standard.is_exact && !self.has_offsets()
    }

    /// The free end that is nearest to a point of the model's plan, and how far it is.
    fn free_end_near(&self, point: Vec2) -> Option<(usize, f64)> {
        let axis = self.stored.axis?;
        let [start, end] = [axis.start, axis.end]
            .map(|tip| (self.stored.placement.point(tip.push(0.0)).xy() - point).norm());
        let nearer = usize::from(end < start);
        (!self.kept[nearer]).then_some((nearer, start.min(end)))
    }
}

impl Rebuild {
    /// Trades the bodies of standard walls for their parameters. Any other wall with layers says why it is not one.
    pub fn begin(walls: &mut [Wall], tolerance: Tolerance) -> Self {
        let has_body = |wall: &Wall| !wall.body.is_empty() || !wall.parts.is_empty();
        let standards = parallel::map(walls, |_, wall| {
            has_body(wall).then(|| Standard::of(wall, &tolerance))
        });
        let begin = |(wall, standard): (&mut Wall, Option<Result<Standard, &str>>)| match standard?
        {
            Ok(standard) => {
                let trial = Trial {
                    stored: wall.clone(),
                    standard,
                    kept: [false; 2],
                };
                *wall = trial.wall(trial.kept);
                Some(trial)
            }
            Err(reason) => {
                wall.notes
                    .extend((!wall.usage.layers.is_empty()).then(|| body_is_kept(reason)));
                None
            }
        };
        let trials = walls.iter_mut().zip(standards).map(begin).collect();
        Self {
            trials,
            options: Options::default().with_tolerance(tolerance),
        }
    }

    /// Gives back the ends and bodies that `joins` do not improve on, and drops the joins that are then not made.
    pub fn settle(mut self, walls: &mut [Wall], joins: &mut Vec<Join>) {
        if self.trials.iter().all(Option::is_none) {
            return;
        }
        let slots: HashMap<String, usize> = walls
            .iter()
            .enumerate()
            .map(|(slot, it)| (it.id.clone(), slot))
            .collect();
        let is_bodiless: Vec<bool> = walls
            .iter()
            .zip(&self.trials)
            .map(|(wall, trial)| trial.is_none() && wall.is_layered())
            .collect();
        let as_stored = |slot: usize, wall: &Wall| match &self.trials[slot] {
            Some(trial) => self.build(&trial.wall([true; 2]), Trim::NONE),
            None => self.build(wall, Trim::NONE),
        };
        let mut site = Site::new(parallel::map(walls, as_stored));
        let (mut trims, mut is_stale) =
            (vec![Trim::default(); walls.len()], vec![true; walls.len()]);
        loop {
            let graph = self.make_joins(walls, joins, &slots, &is_bodiless);
            let rebuilt = parallel::map(walls, |slot, wall| {
                let trim = graph.trim(slot);
                let is_new = is_stale[slot] && wall.is_layered() || trim != trims[slot];
                is_new.then(|| (self.build(wall, &trim), trim))
            });
            let mut changed = Vec::new();
            for (slot, (built, trim)) in rebuilt
                .into_iter()
                .enumerate()
                .filter_map(|(slot, it)| Some((slot, it?)))
            {
                site.set(slot, Some(built));
                trims[slot] = trim;
                changed.push(slot);
            }
            changed.extend((0..walls.len()).filter(|&slot| is_stale[slot]));
            let mut suspects = site.around(&changed);
            suspects.retain(|&slot| self.trials[slot].is_some());
            let harms = parallel::map(&suspects, |_, &slot| site.harms(slot));
            is_stale.fill(false);
            for (&slot, harms) in suspects.iter().zip(harms) {
                for harm in harms {
                    self.give_back(slot, &harm, walls, &mut site, &mut is_stale);
                }
            }
            if !is_stale.contains(&true) {
                return;
            }
        }
    }

    fn build(&self, wall: &Wall, trim: &Trim) -> BuiltWall {
        let mut built = BuiltWall::default();
        wall.build_trimmed(&self.options, trim, &mut built);
        built
    }

    /// Keeps the joins that can be made. One of a wall that was stored without a body stays, and is its to report.
    fn make_joins(
        &self,
        walls: &mut [Wall],
        joins: &mut Vec<Join>,
        slots: &HashMap<String, usize>,
        is_bodiless: &[bool],
    ) -> JoinGraph {
        let pair = |join: &Join| join.walls.each_ref().map(|id| slots[id]);
        let is_needed = |join: &Join| pair(join).iter().any(|&slot| is_bodiless[slot]);
        joins.retain(|join| {
            let is_at_kept_end = |side: usize| {
                let end = [JoinAt::Start, JoinAt::End]
                    .iter()
                    .position(|&end| join.at.is_some_and(|at| at[side] == end));
                self.trials[pair(join)[side]]
                    .as_ref()
                    .zip(end)
                    .is_some_and(|(trial, end)| trial.kept[end])
            };
            let is_on_trial = pair(join).iter().any(|&slot| self.trials[slot].is_some());
            is_needed(join) || is_on_trial && !(0..2).any(is_at_kept_end)
        });
        loop {
            let graph =
                JoinGraph::new(walls, false, joins.clone(), self.options.tolerance, &|id| {
                    slots.get(id).copied()
                });
            let count = joins.len();
            joins.retain(|join| {
                let refusals = pair(join).map(|slot| {
                    Some((
                        slot,
                        graph.refusal(slot, join).filter(|_| !is_needed(join))?,
                    ))
                });
                for &(slot, why) in refusals.iter().flatten() {
                    walls[slot].notes.push(Note::Warning(why.to_owned()));
                }
                refusals == [None; 2]
            });
            if joins.len() == count {
                return graph;
            }
        }
    }

    /// Undoes the likeliest cause of harm to the wall in `slot`, unless something near it was undone in this round.
    fn give_back(
        &mut self,
        slot: usize,
        harm: &Harm,
        walls: &mut [Wall],
        site: &mut Site,
        is_stale: &mut [bool],
    ) {
        let free_end = |slot: usize| {
            Some((
                slot,
                self.trials[slot].as_ref()?.free_end_near(harm.place?)?,
            ))
        };
        let is_close = |(_, (_, distance)): &(usize, (usize, f64))| *distance <= END_RANGE;
        let neighbours = site.neighbours(slot);
        let of_neighbour = || {
            let ends = neighbours
                .iter()
                .filter_map(|&other| free_end(other))
                .filter(is_close);
            ends.min_by(|a, b| a.1.1.total_cmp(&b.1.1))
        };
        let own = free_end(slot).filter(is_close);
        if own.is_none()
            && neighbours
                .iter()
                .chain([&slot])
                .any(|&other| is_stale[other])
        {
            return;
        }
        let (slot, end) = own
            .or_else(of_neighbour)
            .or(free_end(slot))
            .map_or((slot, None), |(at, it)| (at, Some(it.0)));
        let (Some(trial), mut notes) = (&mut self.trials[slot], walls[slot].notes.clone()) else {
            return;
        };
        is_stale[slot] = true;
        if let Some(end) = end.filter(|_| trial.can_keep_ends()) {
            trial.kept[end] = true;
            walls[slot] = trial.wall(trial.kept);
            let name = ["start", "end"][end];
            notes.push(Note::Warning(format!(
                "its {name} is kept as stored, since joining again {}",
                harm.effect
            )));
        } else {
            walls[slot] = trial.stored.clone();
            notes.retain(|note| trial.stored.notes.contains(note));
            notes.push(body_is_kept(&format!("joining again {}", harm.effect)));
            self.trials[slot] = None;
            site.set(slot, None);
        }
        walls[slot].notes = notes;
    }
}

fn body_is_kept(reason: &str) -> Note {
    Note::Warning(format!("the stored body is kept, since {reason}"))
}
