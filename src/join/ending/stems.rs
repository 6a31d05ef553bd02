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
use std::ops::Range;

use smallvec::SmallVec;

use super::NodeSolver;
use super::corner::CornerArm;
use super::obstacle::{PassingHost, Ranking};
use super::ray::{Barrier, Course};

/// An end that is no arm.
struct RunningStem<'a> {
    place: usize,
    course: Course<'a>,
    /// How many of its bands have not been run.
    waiting: usize,
}

impl<'a> NodeSolver<'a> {
    /// The highest priority goes first, so that no layer is cut in two by one that comes later.
    pub(super) fn run_stems(&mut self) {
        struct StemBand {
            stem: usize,
            band: usize,
        }

        let places = (0..self.ends.len()).filter(|&place| !self.is_arm(place));
        let mut stems: Vec<RunningStem> = places.map(|place| self.stem(place)).collect();

        let mut queue = SmallVec::<[StemBand; 16]>::new();
        for (index, stem) in stems.iter().enumerate() {
            queue.extend((0..stem.waiting).map(|band| StemBand { stem: index, band }));
        }
        queue.sort_by_key(|next| {
            let wall = self.member(stems[next.stem].place);
            Reverse((wall.priorities[next.band], wall.strength))
        });

        for StemBand { stem, band } in queue {
            let stem = &mut stems[stem];
            let place = stem.place;
            self.ends[place].bands[band] = stem.course.stop_of_stem(band, self.tip(place));
            stem.waiting -= 1;

            // Only a host shapes an end where it does not stand.
            if self.presence[self.ends[place].wall][band] {
                for later in stems.iter_mut().filter(|stem| stem.waiting > 0) {
                    self.add_bands(place, band..band + 1, later);
                }
            }
        }

        if stems.len() > 1 {
            for stem in stems.iter().filter(|stem| stem.course.misses_hosts()) {
                self.close_cracks(stem.place);
            }
        }
    }

    /// A stem with its hosts in its way.
    fn stem(&self, place: usize) -> RunningStem<'a> {
        let mut stem = RunningStem {
            place,
            course: self.course(place),
            waiting: self.ends[place].bands.len(),
        };
        self.add_passing_hosts(place, &mut stem.course);

        for arm in &self.arms {
            self.add_bands(arm.place, 0..self.ends[arm.place].bands.len(), &mut stem);
        }
        stem.course.end_host();

        // Where neither arm stands, nothing would fill what the stem lost to them.
        let stands = |arm: &CornerArm| self.presence[self.ends[arm.place].wall].contains(&true);
        if !self.arms.is_empty() && !self.arms.iter().any(stands) {
            stem.course.put_far_face_past(self.tip(place));
        }
        stem
    }

    fn add_passing_hosts(&self, place: usize, course: &mut Course) {
        let scene = self.scene;
        let wall = self.ends[place].wall;
        for &shared in &self.node.passing {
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

            let passing = PassingHost::new(scene, wall, host, contact);
            passing.add_outline(course);
            passing.add_layers(self.presence, course);
        }
    }

    /// Puts bands of another end, which have been run, in the way of a stem.
    fn add_bands(&self, other: usize, bands: Range<usize>, stem: &mut RunningStem) {
        let obstacle = self.ends[other].wall;
        let running = self.ends[stem.place].wall;
        if !self.may_stop(obstacle, running) {
            return;
        }

        let ranking = Ranking::new(self.scene, running, obstacle);
        let depth = self.depth_in_the_way(other, running);
        let is_of_host = self.is_arm(other);
        let endings = &self.ends[stem.place].bands;
        for band in bands {
            let is_present = self.presence[obstacle][band];
            let barrier = |own: usize| match endings[own].line.is_empty() {
                true => Barrier {
                    stop: ranking.stop(own, band, is_present),
                    is_of_host,
                },
                // It has been run already.
                false => Barrier::default(),
            };
            self.for_outline_of_end(other, band, depth, |side| stem.course.add(side, barrier));
        }
    }

    /// Walls that are drawn over each other share out their space afterwards, and a join may be switched off.
    pub(super) fn may_stop(&self, other: usize, wall: usize) -> bool {
        let graph = self.scene.graph;
        let slot = self.scene.walls[wall].slot;
        let other = self.scene.walls[other].slot;
        slot != other && !graph.lie_along(slot, other) && !graph.links(slot).off.contains(&other)
    }
}
