//! All that a model asks of the join stage.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::Model;
use super::members::{Numbering, flattened, joins_of_members, legs_by_id};
use crate::geometry::{Bounds, Tolerance, Vec2};
use crate::join::Trim;
use crate::join::{Join, JoinAt, JoinGraph, SNAP};
use crate::parallel;
use crate::wall::Wall;

#[derive(Clone, Debug, Default)]
pub(super) struct Joining {
    /// There is none until something joins.
    graph: Option<JoinGraph>,
    /// By slot. A wall past the end has none.
    trims: Vec<Trim>,
    /// The graph knows members, and not slots.
    pub numbering: Numbering,
    /// An explicit join names a path. Which of its legs that means may change with any edit.
    has_joins_of_legs: bool,
}

/// Two walls that meet, and the place on each.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Meeting {
    pub walls: [usize; 2],
    pub at: [JoinAt; 2],
    /// On each axis, in the model's plan.
    pub points: [Vec2; 2],
}

/// Where these walls would join automatically. They are named by their places in the list.
pub(super) fn meetings(walls: &[Wall], tolerance: Tolerance) -> Vec<Meeting> {
    let graph = JoinGraph::new(walls, true, Vec::new(), tolerance, &|_| None);
    let of = |first| {
        let firsts = graph.junctions(first).filter(|&(.., is_first)| is_first);
        firsts.map(move |(second, at, points, _)| Meeting {
            walls: [first, second],
            at,
            points,
        })
    };
    (0..walls.len()).flat_map(of).collect()
}

impl Model {
    /// What its joins do to the wall in a slot.
    pub(crate) fn trim(&self, slot: usize) -> &Trim {
        self.joining.trims.get(slot).unwrap_or(Trim::NONE)
    }

    /// The joins in which the wall in a slot comes first: the other's slot, the places on both, and any request.
    pub(crate) fn connections(
        &self,
        slot: usize,
    ) -> impl Iterator<Item = (usize, [JoinAt; 2], Option<&Join>)> {
        let graphs = self.joining.graph.iter();
        let members = graphs.flat_map(move |graph| {
            self.joining
                .numbering
                .members(slot)
                .map(move |it| (graph, it))
        });
        let of_members = members.flat_map(move |(graph, member)| {
            graph
                .connections(member)
                .filter_map(move |(other, at, request)| {
                    let (other, at) = self.between_walls([member, other], at)?;
                    Some((other, at, request))
                })
        });

        // A wall that ends on a corner of a path meets two legs.
        let mut last = None;
        of_members.filter(move |&(other, at, _)| {
            last.replace((other, at)) != Some((other, at))
                || self.walls[slot].legs.is_empty() && self.walls[other].legs.is_empty()
        })
    }

    /// All joins of the wall in a slot: the other's slot, the places on both, and the point on its own axis.
    pub(super) fn joined_with(&self, slot: usize) -> Vec<(usize, [JoinAt; 2], Vec2)> {
        let mut found: Vec<(usize, [JoinAt; 2], Vec2)> = Vec::new();
        if let Some(graph) = &self.joining.graph {
            for member in self.joining.numbering.members(slot) {
                for (other, at, [point, _], _) in graph.junctions(member) {
                    let Some((other, at)) = self.between_walls([member, other], at) else {
                        continue;
                    };
                    let is_known = |it: &(usize, _, Vec2)| {
                        (it.0, it.1) == (other, at) && (it.2 - point).norm() <= SNAP
                    };
                    if !found.iter().any(is_known) {
                        found.push((other, at, point));
                    }
                }
            }
        }
        found
    }

    /// The second member's slot, and the places on the two whole walls. `None` for two legs of one path.
    fn between_walls(&self, members: [usize; 2], at: [JoinAt; 2]) -> Option<(usize, [JoinAt; 2])> {
        let owners = members.map(|member| self.joining.numbering.owner(member));
        let place = |side: usize| {
            let (slot, leg) = owners[side];
            self.walls[slot].members()[leg].place_on_whole(at[side])
        };
        (owners[0].0 != owners[1].0).then(|| (owners[1].0, [place(0), place(1)]))
    }

    /// Each member that a member joins, with the places on both.
    pub(super) fn junctions_of_member(&self, member: usize) -> Vec<(usize, [JoinAt; 2])> {
        let junctions = self
            .joining
            .graph
            .iter()
            .flat_map(|it| it.junctions(member));
        junctions.map(|(other, at, ..)| (other, at)).collect()
    }

    pub(super) fn rivals_of_member(&self, member: usize, bounds: &Bounds) -> Vec<usize> {
        let graph = self.joining.graph.as_ref();
        graph.map_or(Vec::new(), |graph| graph.rivals_in(member, bounds))
    }

    /// Joins all walls afresh.
    pub(super) fn join_all(&mut self) {
        let members = flattened(&self.walls);
        let has_legs = matches!(members, Cow::Owned(_));
        if !self.auto_joins && !has_legs && self.joins().next().is_none() {
            self.joining = Joining::default();
            return;
        }

        let tolerance = self.options.tolerance;
        let mut joins = Vec::new();
        let mut has_joins_of_legs = false;
        for join in self.joins() {
            match self.walls_with_legs(join).filter(|_| has_legs) {
                Some(walls) => {
                    joins.extend(joins_of_members(join, walls, tolerance));
                    has_joins_of_legs = true;
                }
                None => joins.push(join.clone()),
            }
        }

        let numbering = Numbering::of(&self.walls);
        let legs = legs_by_id(if has_joins_of_legs { &members } else { &[] });
        let member_of = |id: &str| match legs.get(id) {
            Some(&member) => Some(member),
            None => Some(numbering.members(self.slot_of(id)?).start),
        };
        let graph = JoinGraph::new(&members, self.auto_joins, joins, tolerance, &member_of);

        let trims = parallel::map(&members, |member, _| graph.trim(member));
        let trims = if has_legs {
            by_slot(trims, &self.walls)
        } else {
            trims
        };
        self.joining = Joining {
            graph: Some(graph),
            trims,
            numbering,
            has_joins_of_legs,
        };
    }

    /// The two walls of a join, if either has legs.
    fn walls_with_legs(&self, join: &Join) -> Option<[&Wall; 2]> {
        let [first, second] = join.walls().map(|id| Some(&self.walls[self.slot_of(id)?]));
        let walls = [first?, second?];
        let has_legs = walls.iter().any(|wall| !wall.legs.is_empty());
        (has_legs && join.walls[0] != join.walls[1]).then_some(walls)
    }

    /// Whether members have to be numbered or named anew after these changes.
    fn upsets_members(&self, touched: &BTreeSet<usize>, named: &BTreeSet<String>) -> bool {
        let outgrows = |&slot: &usize| {
            let numbered = self
                .joining
                .graph
                .as_ref()
                .map_or(0, |_| self.joining.numbering.members(slot).len());
            self.walls[slot].legs.len() > numbered
        };
        let ids = touched
            .iter()
            .map(|&slot| &self.walls[slot].id)
            .chain(named);
        let mut joins = ids.flat_map(|id| self.joins.of(id));

        self.joining.has_joins_of_legs
            || touched.iter().any(outgrows)
            || joins.any(|(_, join)| self.walls_with_legs(join).is_some())
    }

    /// As [`join_all`](Self::join_all), and gives the slots whose trim has changed.
    pub(super) fn join_all_again(&mut self) -> Vec<usize> {
        let earlier = std::mem::take(&mut self.joining.trims);
        self.join_all();
        (0..self.walls.len())
            .filter(|&slot| self.trim(slot) != earlier.get(slot).unwrap_or(Trim::NONE))
            .collect()
    }

    /// Takes in that the walls in `touched` are new, changed or gone, and that the explicit joins of `named` have
    /// changed. Gives the slots whose trim has changed.
    pub(super) fn join_again(
        &mut self,
        mut touched: BTreeSet<usize>,
        named: &BTreeSet<String>,
    ) -> Vec<usize> {
        if self.upsets_members(&touched, named) {
            return self.join_all_again();
        }
        let mut graph = match self.joining.graph.take() {
            Some(graph) => graph,
            None if named.is_empty() => return Vec::new(),
            // It learns of each wall when a join first names it, so the first join costs no more than another.
            None => {
                touched.extend(self.walls.len().checked_sub(1));
                JoinGraph::new(&[], false, Vec::new(), self.options.tolerance, &|_| None)
            }
        };
        for id in named {
            graph.set_requests(
                id,
                self.joins.of(id).map(|(_, join)| join.clone()).collect(),
            );
            touched.extend(self.slot_of(id));
        }

        let numbering = &self.joining.numbering;
        let members = touched.iter().flat_map(|&slot| numbering.members(slot));
        let wall_in = |member: usize| {
            let (slot, leg) = numbering.owner(member);
            self.built[slot]
                .as_ref()
                .and(self.walls[slot].members().get(leg))
        };
        let is_far_sighted = |member: usize| {
            let (slot, leg) = numbering.owner(member);
            self.trim(slot)
                .legs
                .get(leg)
                .unwrap_or(self.trim(slot))
                .is_far_sighted
        };
        let member_of = |id: &str| Some(numbering.members(self.slot_of(id)?).start);
        let affected = graph.update(
            &Vec::from_iter(members),
            wall_in,
            &member_of,
            is_far_sighted,
        );

        let affected = Vec::from_iter(affected);
        let fresh = parallel::map_edited(&affected, |member| graph.trim(member));
        self.joining.graph = Some(graph);
        self.put_trims(&touched, affected.into_iter().zip(fresh))
    }

    /// Gives the slots whose trim has changed. `trims` are by member, and in order.
    fn put_trims(
        &mut self,
        touched: &BTreeSet<usize>,
        trims: impl Iterator<Item = (usize, Trim)>,
    ) -> Vec<usize> {
        let Joining {
            trims: known,
            numbering,
            ..
        } = &mut self.joining;
        known.resize(self.walls.len(), Trim::default());
        for &slot in touched {
            let legs = self.walls[slot].legs.len();
            if legs != known[slot].legs.len() {
                known[slot] = Trim::of_legs(vec![Trim::default(); legs]);
            }
        }

        let mut changed = Vec::new();
        for (member, trim) in trims {
            let (slot, leg) = numbering.owner(member);
            let place = match known[slot].legs.is_empty() {
                true => Some(&mut known[slot]).filter(|_| leg == 0),
                false => known[slot].legs.get_mut(leg),
            };
            if let Some(place) = place {
                place.is_far_sighted = trim.is_far_sighted;
                changed.extend((trim != *place).then_some(slot));
                *place = trim;
            }
        }
        changed.dedup();
        changed
    }
}

fn by_slot(by_member: Vec<Trim>, walls: &[Wall]) -> Vec<Trim> {
    let mut trims = by_member.into_iter();
    let of_wall = |wall: &Wall| match wall.legs.len() {
        0 => trims.next().unwrap_or_default(),
        legs => Trim::of_legs(trims.by_ref().take(legs).collect()),
    };
    walls.iter().map(of_wall).collect()
}
