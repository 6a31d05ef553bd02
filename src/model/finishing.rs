//! The last steps before a wall is built, which need its neighbours or the model's voids.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::Model;
use super::query::extent;
use crate::build::{BuiltWall, Options};
use crate::geometry::Bounds;
use crate::join::{JoinAt, Trim};
use crate::sweep::{Carrier, Moulder, Site};
use crate::wall::{Surfaces, Wall};

/// How far past its profile, in metres, a mitre is expected to take a sweep.
const MITRE_REACH: f64 = 1.0;

/// A wall's solids, and what they were built from if that is not the fitted wall.
pub(super) struct Made {
    pub built: BuiltWall,
    finished: Option<Box<Wall>>,
    voids: Vec<String>,
}

impl Site for Model {
    fn carrier(&self, number: usize) -> Option<Carrier<'_>> {
        let (slot, leg) = self.joining.numbering.owner(number);
        let trim = self.trim(slot);
        let Some(follower) = self.followers.get(&slot) else {
            let wall = self.walls.get(slot).filter(|_| leg == 0)?;
            return Some(Carrier {
                described: wall,
                fitted: wall,
                trim,
            });
        };
        Some(Carrier {
            described: &follower
                .attachment
                .legs
                .get(leg)
                .unwrap_or(follower)
                .described,
            fitted: follower.fitted.members().get(leg)?,
            trim: trim.legs.get(leg).unwrap_or(trim),
        })
    }

    fn junctions(&self, number: usize) -> Vec<(usize, [JoinAt; 2])> {
        self.junctions_of_member(number)
    }

    fn rivals(&self, number: usize, bounds: &Bounds) -> Vec<usize> {
        self.rivals_of_member(number, &bounds.grown(self.sweep_reach))
    }

    fn surfaces(&self) -> &Surfaces {
        &self.surfaces
    }
}

impl Model {
    pub(super) fn moulder(&self) -> Moulder<'_> {
        Moulder::new(self, &self.options)
    }

    /// Builds a fitted wall with its sweeps, and cuts the voids out of it.
    #[inline]
    pub(super) fn make(&self, slot: usize, moulder: &Moulder) -> Made {
        let trim = self.trim(slot);
        let mut wall = Cow::Borrowed(self.fitted(slot));
        if !wall.sweeps.is_empty() {
            let members = self.joining.numbering.members(slot);
            for (member, number) in members_mut(wall.to_mut()).iter_mut().zip(members) {
                member.mouldings = moulder.mouldings(number).map(Arc::new);
            }
        }

        let mut built = BuiltWall::default();
        wall.build_trimmed(&self.options, trim, &mut built);
        let mut voids = Vec::new();
        if self.voids.may_meet(&built) {
            voids = self.add_voids(wall.to_mut(), trim, &built);
        }
        if !voids.is_empty() {
            wall.build_trimmed(&self.options, trim, &mut built);
        }

        let finished = match wall {
            Cow::Owned(wall) => Some(Box::new(wall)),
            Cow::Borrowed(_) => None,
        };
        Made {
            built,
            finished,
            voids,
        }
    }

    /// Gives a wall an opening for each void that it meets, and gives their names.
    fn add_voids(&self, wall: &mut Wall, trim: &Trim, built: &BuiltWall) -> Vec<String> {
        let tolerance = self.options.tolerance;
        let is_leg = !wall.legs.is_empty();
        let mut names = BTreeSet::new();

        for (index, member) in members_mut(wall).iter_mut().enumerate() {
            let mut solids = Cow::Borrowed(built);
            if is_leg || self.options.surface {
                let options = Options::default().with_tolerance(tolerance);
                let trim = trim.legs.get(index).unwrap_or(trim);
                solids = Cow::Owned(BuiltWall::default());
                member.build_trimmed(&options, trim, solids.to_mut());
            }
            for name in self.voids.meeting(&solids, tolerance.length) {
                let opening = self.voids.opening(name, member);
                member.openings.extend(opening);
                names.insert(name);
            }
        }

        for name in names.iter().filter(|_| is_leg) {
            let opening = self.voids.opening(name, wall);
            wall.openings.extend(opening);
        }
        names.into_iter().map(str::to_owned).collect()
    }

    /// Keeps what a wall was built from, and gives its solids.
    #[inline]
    pub(super) fn keep(&mut self, slot: usize, made: Made) -> BuiltWall {
        for name in &made.voids {
            self.voids.note_cut(name, slot);
        }
        match made.finished {
            Some(wall) => _ = self.finished.insert(slot, wall),
            None if self.finished.is_empty() => {}
            None => _ = self.finished.remove(&slot),
        }
        made.built
    }

    /// Takes in how far the sweeps of these walls may reach from their layers.
    pub(super) fn note_sweeps(&mut self, slots: impl Iterator<Item = usize>) {
        for wall in slots.map(|slot| &self.walls[slot]) {
            let height = wall.height.unwrap_or(0.0);
            for sweep in &wall.sweeps {
                let [[right, left], [low, high]] = sweep.profile.ranges();
                let datum = if sweep.is_from_top { height } else { 0.0 };
                let reaches = [-right, left, -low - datum, high + datum - height];
                let reach = reaches
                    .into_iter()
                    .filter(|it| it.is_finite())
                    .fold(0.0, f64::max);
                self.sweep_reach = self.sweep_reach.max(reach + MITRE_REACH);
            }
        }
    }

    /// The boxes around these walls, if any wall has sweeps that they might stop.
    pub(super) fn places_for_sweeps<'a>(
        &self,
        slots: impl Iterator<Item = &'a usize>,
    ) -> Vec<Bounds> {
        let built = slots
            .filter(|_| self.sweep_reach > 0.0)
            .filter_map(|&slot| self.built.get(slot)?.as_ref());
        built.filter_map(extent).collect()
    }

    /// The walls with sweeps that may reach any of these places.
    pub(super) fn swept_walls_near(&self, places: &[Bounds]) -> BTreeSet<usize> {
        let near = places
            .iter()
            .flat_map(|it| self.extents().meeting(&it.grown(2.0 * self.sweep_reach)));
        near.filter(|&slot| !self.walls[slot].sweeps.is_empty())
            .collect()
    }

    /// The walls that a void, which has just been set, takes anything from.
    pub(super) fn walls_cut_by(&self, name: &str) -> Vec<usize> {
        let bounds = self.voids.bounds(name).into_iter();
        let near = bounds.flat_map(|bounds| self.extents().meeting(&bounds));
        let is_cut = |built: &BuiltWall| {
            self.options.surface
                || self
                    .voids
                    .meeting(built, self.options.tolerance.length)
                    .contains(&name)
        };
        near.filter(|&slot| self.built[slot].as_ref().is_some_and(is_cut))
            .collect()
    }
}

fn members_mut(wall: &mut Wall) -> &mut [Wall] {
    match wall.legs.is_empty() {
        true => std::slice::from_mut(wall),
        false => &mut wall.legs,
    }
}
