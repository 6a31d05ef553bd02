//! The joins of the walls on trial, kept from round to round. A later round changes few of them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::geometry::Tolerance;
use crate::join::{Join, JoinGraph, Trim};
use crate::model::member_source;
use crate::wall::Wall;

pub(super) struct JoinNetwork<'a> {
    /// By id.
    pub slots: &'a HashMap<String, usize>,
    graph: JoinGraph,
    /// The walls whose trims may have changed since they were last taken.
    disturbed: BTreeSet<usize>,
}

impl<'a> JoinNetwork<'a> {
    pub fn new(
        walls: &[Wall],
        joins: &[Join],
        slots: &'a HashMap<String, usize>,
        tolerance: Tolerance,
    ) -> Self {
        let slot_of = |id: &str| slots.get(id).copied();
        Self {
            slots,
            graph: JoinGraph::new(
                walls,
                false,
                joins.to_vec(),
                member_source(tolerance),
                &slot_of,
            ),
            disturbed: (0..walls.len()).collect(),
        }
    }

    pub fn graph(&self) -> &JoinGraph {
        &self.graph
    }

    /// Takes in that some walls have another form, or fewer joins. `trims` are those that were last taken.
    pub fn update(
        &mut self,
        walls: &[Wall],
        joins: &[Join],
        changed: &BTreeSet<usize>,
        is_reshaped: impl Fn(usize) -> bool,
        trims: &[Trim],
    ) {
        let slots = self.slots;
        let mut requests = BTreeMap::from_iter(changed.iter().map(|&slot| (slot, Vec::new())));
        for join in joins {
            for id in &join.walls {
                requests
                    .entry(slots[id])
                    .and_modify(|own| own.push(join.clone()));
            }
        }
        for (slot, joins) in requests {
            self.graph.set_requests(&walls[slot].id, joins);
        }

        self.disturbed.extend(self.graph.update(
            &Vec::from_iter(changed.iter().copied()),
            is_reshaped,
            |slot| walls.get(slot),
            &|id| slots.get(id).copied(),
            |slot| trims[slot].is_far_sighted,
        ));
    }

    /// In order.
    pub fn take_disturbed(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.disturbed).into_iter().collect()
    }
}
