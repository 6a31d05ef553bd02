//! The ends of a node that run into its hosts as tees.
//!
//! ```text
//!          |10| 90 |10|
//!   -------+--+    +--+-------
//!     10      |    |             Each layer passes those of lower priority,
//!   ----------+----+----------   and stops at the first that is equal or higher.
//!     90
//! ```
//!
//! So a core goes through the host's finish to the host's core, and a finish stops on the finish. On a tie the host's
//! layer stays whole. The host is not cut here: it loses the cells that a stem has passed into, by their priorities.

use std::cmp::Reverse;

use super::NodeSolver;
use super::obstacle::{PassingHost, RunningBand, add_stops};
use super::ray::{Barrier, Barriers, CORNER};
use crate::join::thresholds::TooComplex;

impl NodeSolver<'_> {
    /// The highest priority goes first, so that no layer is cut in two by one that comes later.
    pub(super) fn run_stems(&mut self) -> Result<(), TooComplex> {
        struct StemBand {
            place: usize,
            band: usize,
        }

        let mut queue = Vec::new();
        for place in (0..self.ends.len()).filter(|&place| !self.is_arm(place)) {
            let bands = 0..self.ends[place].bands.len();
            queue.extend(bands.map(|band| StemBand { place, band }));
        }
        queue.sort_by_key(|next| {
            let wall = self.member(next.place);
            Reverse((wall.priorities[next.band], wall.strength))
        });

        for StemBand { place, band } in queue {
            let mut barriers = Barriers::default();
            self.add_passing_hosts(place, band, &mut barriers);
            self.add_other_ends(place, band, &mut barriers);

            let ending = self.run(place, &self.member(place).bands[band], barriers)?;
            self.ends[place].bands[band] = ending;
        }
        Ok(())
    }

    fn add_passing_hosts(&self, place: usize, band: usize, barriers: &mut Barriers) {
        let scene = self.scene;
        let wall = self.ends[place].wall;
        for (number, &shared) in self.node.passing.iter().enumerate() {
            let host = scene.find(shared.other);
            let Some(host) = host.filter(|&host| self.may_stop(host, wall)) else {
                continue;
            };

            // Each stem crosses another part of the host, so its own contact counts where it has one.
            let contact = scene
                .graph
                .contacts_at(self.node.ends[place])
                .find(|own| (own.other, own.at[1]) == (shared.other, shared.at[1]))
                .unwrap_or(shared);

            let passing = PassingHost::new(scene, self.presence, wall, host, contact);
            barriers.add(passing.outline, Barrier::Host(number));
            add_stops(
                scene,
                RunningBand { wall, band },
                &passing.obstacles,
                barriers,
            );
        }
    }

    /// The arms of the corner, and those layers of other stems that have been run.
    fn add_other_ends(&self, place: usize, band: usize, barriers: &mut Barriers) {
        let wall = self.ends[place].wall;
        let others = (0..self.ends.len()).filter(|&it| self.may_stop(self.ends[it].wall, wall));
        for other in others {
            let mut obstacles = self.obstacles_of_end(other, wall);
            if self.is_arm(other) {
                for obstacle in &obstacles {
                    barriers.add(obstacle.outline.iter().copied(), CORNER);
                }
            } else {
                // Only a host shapes an end where it does not stand.
                obstacles.retain(|obstacle| obstacle.is_present);
            }
            add_stops(self.scene, RunningBand { wall, band }, &obstacles, barriers);
        }
    }

    /// Walls that are drawn over each other share out their space afterwards, and a join may be switched off.
    fn may_stop(&self, other: usize, wall: usize) -> bool {
        let graph = self.scene.graph;
        let slot = self.scene.walls[wall].slot;
        let other = self.scene.walls[other].slot;
        slot != other && !graph.lie_along(slot, other) && !graph.links(slot).off.contains(&other)
    }
}
