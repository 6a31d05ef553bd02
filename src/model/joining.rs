//! All that a model asks of the join stage.

use std::collections::BTreeSet;

use super::Model;
use crate::geometry::{Tolerance, Vec2};
use crate::join::Trim;
use crate::join::{Join, JoinAt, JoinGraph};
use crate::parallel;
use crate::wall::Wall;

#[derive(Clone, Debug, Default)]
pub(super) struct Joining {
    /// There is none until something joins.
    graph: Option<JoinGraph>,
    /// By slot. A wall past the end has none.
    trims: Vec<Trim>,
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
        self.joining
            .graph
            .iter()
            .flat_map(move |graph| graph.connections(slot))
    }

    /// All joins of the wall in a slot: the other's slot, the places on both, and the point on its own axis.
    pub(super) fn joined_with(
        &self,
        slot: usize,
    ) -> impl Iterator<Item = (usize, [JoinAt; 2], Vec2)> {
        let junctions = self
            .joining
            .graph
            .iter()
            .flat_map(move |it| it.junctions(slot));
        junctions.map(|(other, at, points, _)| (other, at, points[0]))
    }

    /// Joins all walls afresh.
    pub(super) fn join_all(&mut self) {
        let joins: Vec<Join> = self.joins().cloned().collect();
        self.joining = if self.auto_joins || !joins.is_empty() {
            let slot_of = |id: &str| self.slot_of(id);
            let graph = JoinGraph::new(
                &self.walls,
                self.auto_joins,
                joins,
                self.options.tolerance,
                &slot_of,
            );
            Joining {
                trims: parallel::map(&self.walls, |slot, _| graph.trim(slot)),
                graph: Some(graph),
            }
        } else {
            Joining::default()
        };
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
        let wall_in = |slot: usize| self.built[slot].as_ref().map(|_| &self.walls[slot]);
        let is_far_sighted = |slot: usize| self.trim(slot).is_far_sighted;
        let affected = graph.update(
            &Vec::from_iter(touched),
            wall_in,
            &|id| self.slot_of(id),
            is_far_sighted,
        );
        let affected = Vec::from_iter(affected);
        let trims = &mut self.joining.trims;
        trims.resize(self.walls.len(), Trim::default());
        let mut changed = Vec::new();
        for (&slot, trim) in affected
            .iter()
            .zip(parallel::map_edited(&affected, |slot| graph.trim(slot)))
        {
            trims[slot].is_far_sighted = trim.is_far_sighted;
            if trim != trims[slot] {
                trims[slot] = trim;
                changed.push(slot);
            }
        }
        self.joining.graph = Some(graph);
        changed
    }
}
