//! Joins the standard walls of a file again, and never leaves one worse than it was stored.
//!
//! Every end is tried free first. Where that does [harm](harm), the nearest end is given back as it was stored, or
//! else the whole body. That may harm a neighbour, so it goes on until nothing is harmed. Each round gives something
//! back, so it ends.

mod harm;
mod network;
mod plans;
mod slabs;

use std::collections::{BTreeSet, HashMap};

use harm::{Comparison, Harm};
use network::JoinNetwork;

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
    /// The wall by its parameters, with those ends as stored that are `kept`.
    fn wall(&self, kept: [bool; 2]) -> Wall {
        let mut wall = self.standard.with_ends(kept);

        // A stored body cannot show that layers have heights of their own, but the parameters can.
        if self.has_offsets() {
            let stated = self.stored.usage.layers();
            wall.usage = wall
                .usage
                .changed(|index, layer| layer.vertical_offsets = stated[index].vertical_offsets);
            if wall.slant.is_none() {
                wall.base = self.stored.base;
                wall.height = self.stored.height;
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

    /// The end that is nearest to a point of the model's plan, if it is still free.
    fn free_end_near(&self, slot: usize, point: Vec2) -> Option<Suspect> {
        let axis = self.stored.axis?;
        let placed = |tip: Vec2| self.stored.placement.point(tip.push(0.0)).xy();
        let distances = [axis.start, axis.end].map(|tip| (placed(tip) - point).norm());

        let end = usize::from(distances[1] < distances[0]);
        let distance = distances[end];
        (!self.kept[end]).then_some(Suspect {
            slot,
            end,
            distance,
        })
    }
}

/// An end that may be the cause of some harm.
#[derive(Clone, Copy)]
struct Suspect {
    slot: usize,
    end: usize,
    /// From the harm.
    distance: f64,
}

/// What the rounds hand on to each other.
struct Rounds {
    comparison: Comparison,
    /// By slot: that with which the wall was last built.
    trims: Vec<Trim>,
    /// By slot: something of the wall has been given back since.
    is_stale: Vec<bool>,
}

impl Rebuild {
    /// Trades the bodies of standard walls for their parameters. Any other wall with layers says why it is not one.
    pub fn begin(walls: &mut [Wall], tolerance: Tolerance) -> Self {
        let has_body = |wall: &Wall| !wall.body.is_empty() || !wall.parts.is_empty();
        let standards = parallel::map(walls, |_, wall| {
            has_body(wall).then(|| Standard::of(wall, &tolerance))
        });

        let mut trials = Vec::new();
        for (wall, standard) in walls.iter_mut().zip(standards) {
            trials.push(standard.and_then(|standard| put_on_trial(wall, standard)));
        }
        Self {
            trials,
            options: Options::default().with_tolerance(tolerance),
        }
    }

    /// Gives back the ends and bodies that `joins` do not improve on, and drops the joins that are then not made.
    pub fn settle(mut self, walls: &mut [Wall], joins: &mut Vec<Join>) {
        // Walls that nothing joins, and whose ends were stored square, are as they were.
        let is_as_stored = |trial: &Trial| joins.is_empty() && trial.standard.has_square_ends();
        if self.trials.iter().flatten().all(is_as_stored) {
            return;
        }
        let slots: HashMap<String, usize> =
            walls.iter().map(|wall| wall.id.clone()).zip(0..).collect();
        let has_no_body =
            |(wall, trial): (&Wall, &Option<Trial>)| trial.is_none() && wall.is_layered();
        let is_bodiless: Vec<bool> = walls.iter().zip(&self.trials).map(has_no_body).collect();

        let as_stored = |slot: usize, wall: &Wall| match &self.trials[slot] {
            Some(trial) => self.build(slot, &trial.wall([true; 2]), Trim::NONE),
            None => self.build(slot, wall, Trim::NONE),
        };
        let mut rounds = Rounds {
            comparison: Comparison::new(parallel::map(walls, as_stored)),
            trims: vec![Trim::default(); walls.len()],
            is_stale: vec![true; walls.len()],
        };

        let pair = |join: &Join| join.walls.each_ref().map(|id| slots[id]);
        // A join of a wall that was stored without a body stays, and is its to report.
        let is_needed = |join: &Join| pair(join).iter().any(|&slot| is_bodiless[slot]);
        joins.retain(|join| is_needed(join) || self.is_still_tried(join, pair(join)));
        let mut network = JoinNetwork::new(walls, joins, &slots, self.options.tolerance);

        loop {
            drop_refused(walls, joins, &mut network, &rounds.trims, is_needed);
            let changed = self.build_changed(walls, &mut network, &mut rounds);

            let mut at_risk = rounds.comparison.around(&changed);
            at_risk.retain(|&slot| self.trials[slot].is_some());
            let harms = parallel::map(&at_risk, |_, &slot| rounds.comparison.harms(slot));

            rounds.is_stale.fill(false);
            for (&slot, harms) in at_risk.iter().zip(harms) {
                for harm in harms {
                    self.give_back(slot, &harm, walls, &mut rounds);
                }
            }

            let mut changed: BTreeSet<usize> =
                (0..walls.len()).filter(|&it| rounds.is_stale[it]).collect();
            if changed.is_empty() {
                return;
            }
            let is_given_up =
                |join: &mut Join| !is_needed(join) && !self.is_still_tried(join, pair(join));
            changed.extend(
                joins
                    .extract_if(.., is_given_up)
                    .flat_map(|join| pair(&join)),
            );
            network.update(
                walls,
                joins,
                &changed,
                |it| rounds.is_stale[it],
                &rounds.trims,
            );
        }
    }

    /// Builds the walls that have another form or another trim than in the last round, and gives their slots.
    fn build_changed(
        &self,
        walls: &[Wall],
        network: &mut JoinNetwork,
        rounds: &mut Rounds,
    ) -> Vec<usize> {
        let disturbed = network.take_disturbed();
        let graph = network.graph();
        let rebuilt = parallel::map(&disturbed, |_, &slot| {
            let wall = &walls[slot];
            let trim = graph.trim(slot);
            let is_new = rounds.is_stale[slot] && wall.is_layered() || trim != rounds.trims[slot];
            is_new.then(|| {
                let is_other = !self.is_as_stored(slot, &trim);
                (is_other.then(|| self.build(slot, wall, &trim)), trim)
            })
        });

        let mut changed = Vec::new();
        for (slot, rebuilt) in disturbed.into_iter().zip(rebuilt) {
            if rebuilt.is_some() || rounds.is_stale[slot] {
                changed.push(slot);
            }
            if let Some((built, trim)) = rebuilt {
                rounds.comparison.set(slot, built);
                rounds.trims[slot] = trim;
            }
        }
        changed
    }

    /// Whether a wall on trial has its stored form with this trim, and so need not be built to be compared.
    fn is_as_stored(&self, slot: usize, trim: &Trim) -> bool {
        let has_stored_ends =
            |trial: &Trial| trial.kept == [true; 2] || trial.standard.has_square_ends();
        trim == Trim::NONE && self.trials[slot].as_ref().is_some_and(has_stored_ends)
    }

    /// Harm is sought in what all layers fill together. So a wall on trial that no join shapes is built as one solid.
    fn build(&self, slot: usize, wall: &Wall, trim: &Trim) -> BuiltWall {
        let is_level = |trial: &Trial| !trial.has_offsets();
        let mut built = BuiltWall::default();
        match trim == Trim::NONE && self.trials[slot].as_ref().is_some_and(is_level) {
            true => wall.build_trimmed(&self.options.clone().whole(), trim, &mut built),
            false => wall.build_trimmed(&self.options, trim, &mut built),
        }
        built
    }

    /// Whether a wall of the join is on trial, and neither has been given that end back.
    fn is_still_tried(&self, join: &Join, slots: [usize; 2]) -> bool {
        let trials = slots.map(|slot| self.trials[slot].as_ref());
        let is_at_kept_end = |side: usize| match (trials[side], join.at.map(|at| at[side])) {
            (Some(trial), Some(JoinAt::Start)) => trial.kept[0],
            (Some(trial), Some(JoinAt::End)) => trial.kept[1],
            _ => false,
        };
        trials.iter().any(Option::is_some) && !(0..2).any(is_at_kept_end)
    }

    /// Undoes the likeliest cause of harm to the wall in `slot`, unless something near it was undone in this round.
    fn give_back(&mut self, slot: usize, harm: &Harm, walls: &mut [Wall], rounds: &mut Rounds) {
        let free_end = |slot: usize| self.trials[slot].as_ref()?.free_end_near(slot, harm.place?);
        let is_close = |suspect: &Suspect| suspect.distance <= END_RANGE;
        let neighbours = rounds.comparison.neighbours(slot);

        let own = free_end(slot).filter(is_close);
        let may_be_mended = neighbours
            .iter()
            .chain([&slot])
            .any(|&other| rounds.is_stale[other]);
        if own.is_none() && may_be_mended {
            return;
        }

        let of_neighbours = neighbours
            .iter()
            .filter_map(|&other| free_end(other))
            .filter(is_close);
        let nearest = of_neighbours.min_by(|a, b| a.distance.total_cmp(&b.distance));
        let suspect = own.or(nearest).or(free_end(slot));

        let slot = suspect.map_or(slot, |suspect| suspect.slot);
        self.restore(
            slot,
            suspect.map(|suspect| suspect.end),
            harm,
            &mut walls[slot],
            rounds,
        );
    }

    /// Gives a wall one stored end back if it can take that, and else its stored body.
    fn restore(
        &mut self,
        slot: usize,
        end: Option<usize>,
        harm: &Harm,
        wall: &mut Wall,
        rounds: &mut Rounds,
    ) {
        let Some(trial) = &mut self.trials[slot] else {
            return;
        };
        rounds.is_stale[slot] = true;
        let mut notes = std::mem::take(&mut wall.notes);
        let reason = format!("joining again {}", harm.effect);

        if let Some(end) = end.filter(|_| trial.can_keep_ends()) {
            trial.kept[end] = true;
            *wall = trial.wall(trial.kept);
            let name = ["start", "end"][end];
            notes.push(Note::Warning(format!(
                "its {name} is kept as stored, since {reason}"
            )));
        } else {
            *wall = trial.stored.clone();
            notes.retain(|note| trial.stored.notes.contains(note));
            notes.push(body_is_kept(&reason));
            self.trials[slot] = None;
            rounds.comparison.set(slot, None);
        }
        wall.notes = notes;
    }
}

/// Trades a standard wall's body for its parameters, with both ends free. Any other is told why it is not standard.
fn put_on_trial(wall: &mut Wall, standard: Result<Standard, &str>) -> Option<Trial> {
    match standard {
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
            let has_layers = !wall.usage.layers.is_empty();
            wall.notes.extend(has_layers.then(|| body_is_kept(reason)));
            None
        }
    }
}

/// Drops the joins that cannot be made, unless they are needed. Without one, another may be refused too.
fn drop_refused(
    walls: &mut [Wall],
    joins: &mut Vec<Join>,
    network: &mut JoinNetwork,
    trims: &[Trim],
    is_needed: impl Fn(&Join) -> bool,
) {
    let slots = network.slots;
    let pair = |join: &Join| join.walls.each_ref().map(|id| slots[id]);
    loop {
        let is_refused = |join: &mut Join| {
            !is_needed(join) && note_refusals(network.graph(), join, pair(join), walls)
        };
        let changed: BTreeSet<usize> = joins
            .extract_if(.., is_refused)
            .flat_map(|join| pair(&join))
            .collect();
        if changed.is_empty() {
            return;
        }
        network.update(walls, joins, &changed, |_| false, trims);
    }
}

/// Warns each of its two walls that refuses a join, and tells whether any does.
fn note_refusals(graph: &JoinGraph, join: &Join, slots: [usize; 2], walls: &mut [Wall]) -> bool {
    let mut is_refused = false;
    for slot in slots {
        if let Some(why) = graph.refusal(slot, join) {
            walls[slot].notes.push(Note::Warning(why.to_owned()));
            is_refused = true;
        }
    }
    is_refused
}

fn body_is_kept(reason: &str) -> Note {
    Note::Warning(format!("the stored body is kept, since {reason}"))
}
