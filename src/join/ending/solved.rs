//! Solves a node of three or more ends once, for all the walls that ask.
//!
//! It is solved in the frame of its first wall, from nothing but what names it. So it comes out the same to the bit,
//! whichever wall asks first.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use smallvec::SmallVec;

use super::corner::CornerArm;
use super::{BandEnding, NodeSolver};
use crate::join::node::{End, WallNode};
use crate::join::scene::Scene;
use crate::join::zones::{Presence, Stands};

/// Two ends are solved as quickly as they are looked up.
const FEWEST_ENDS: usize = 3;

/// The nodes that have been solved since the walls last changed. A copy starts empty.
#[derive(Debug, Default)]
pub(in crate::join) struct SolvedNodes(Mutex<BTreeMap<NodeInTier, Arc<SolvedNode>>>);

/// All that a solution depends on, beside the graph.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct NodeInTier {
    first: End,
    is_hip: bool,
    /// Those that end there or pass through, in order.
    slots: SmallVec<[usize; 4]>,
    /// By wall of that list.
    presence: SmallVec<[Stands; 4]>,
}

#[derive(Debug)]
struct SolvedNode {
    /// By place among the node's ends, and by band.
    endings: Vec<Vec<BandEnding>>,
    arms: SmallVec<[CornerArm; 2]>,
}

impl Clone for SolvedNodes {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl SolvedNodes {
    fn known(&self) -> MutexGuard<'_, BTreeMap<NodeInTier, Arc<SolvedNode>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// No lock is held while a node is solved. Two threads may both solve it, and get the same.
    fn get(&self, scene: &Scene, node: NodeInTier) -> Arc<SolvedNode> {
        if let Some(found) = self.known().get(&node) {
            return found.clone();
        }
        let solved = Arc::new(node.solve(scene));
        self.known().insert(node, solved.clone());
        solved
    }
}

impl NodeInTier {
    /// `None` if each scene sees the node otherwise: it has its own pieces of a body, and its own level of a wall
    /// that leans.
    fn of(solver: &NodeSolver, is_hip: bool) -> Option<Self> {
        let NodeSolver { scene, node, .. } = solver;
        let ends = node.ends.iter().map(|end| end.slot);
        let mut slots: SmallVec<[usize; 4]> =
            ends.chain(node.passing.iter().map(|it| it.other)).collect();
        slots.sort_unstable();
        slots.dedup();

        let stands = |&slot: &usize| {
            let wall = scene.graph.member(slot);
            (wall.body().is_none() && !wall.leans()).then_some(())?;
            Some(Stands::from_slice(&solver.presence[scene.find(slot)?]))
        };
        Some(Self {
            first: node.ends[0],
            is_hip,
            presence: slots.iter().map(stands).collect::<Option<_>>()?,
            slots,
        })
    }

    fn solve(&self, asking: &Scene) -> SolvedNode {
        let scene = asking.with_only(&self.slots);
        let presence: Presence = self.presence.to_vec();
        let node = WallNode::at(scene.graph, self.first, |slot| scene.find(slot).is_some());

        let mut solver = NodeSolver::new(&scene, &presence, node);
        solver.solve(self.is_hip);
        SolvedNode {
            endings: solver.ends.into_iter().map(|end| end.bands).collect(),
            arms: solver.arms,
        }
    }
}

impl NodeSolver<'_> {
    /// As [`solve`](Self::solve), unless another wall of the node has done that.
    pub(super) fn solve_once(&mut self, is_hip: bool) {
        let is_worth_it = self.ends.len() >= FEWEST_ENDS;
        let Some(node) = is_worth_it.then(|| NodeInTier::of(self, is_hip)).flatten() else {
            return self.solve(is_hip);
        };

        let solved = self.scene.graph.solved_nodes.get(self.scene, node);
        for (end, endings) in self.ends.iter_mut().zip(&solved.endings) {
            end.bands.clone_from(endings);
        }
        self.arms.clone_from(&solved.arms);
    }
}
