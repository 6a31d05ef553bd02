//! The outlines in plan of what may be in a layer's way.

use super::NodeSolver;
use super::ray::{Barrier, Course, Stop};
use crate::geometry::Vec2;
use crate::geometry::interval::{common, range_of, widened};
use crate::join::axes::turning_places;
use crate::join::contact::{Contact, priorities};
use crate::join::line;
use crate::join::member::{Priorities, outward};
use crate::join::scene::Scene;
use crate::join::thresholds::{FLAT, SNAP};
use crate::join::zones::Presence;
use crate::layout::Band;

/// A host that is met end on is a plate this thick on each side of its end: enough to have two faces.
const HALF_PLATE: f64 = SNAP / 4.0;

/// The priorities of a wall that is being run, and of one in its way.
pub(super) struct Ranking {
    running: Priorities,
    obstacle: Priorities,
}

impl Ranking {
    /// Both are walls of the scene.
    pub fn new(scene: &Scene, running: usize, obstacle: usize) -> Self {
        let walls = [running, obstacle];
        let slots = walls.map(|wall| scene.walls[wall].slot);
        let contact = scene.graph.contact_between(slots[0], slots[1]);
        let [running, obstacle] = priorities(walls.map(|wall| scene.member(wall)), contact);
        Self { running, obstacle }
    }

    /// The rule of a tee: a layer passes those of lower priority, and stops at any other.
    #[inline]
    pub fn stop(&self, running: usize, obstacle: usize, is_present: bool) -> Option<Stop> {
        (self.obstacle[obstacle] >= self.running[running]).then_some(Stop::of(is_present))
    }

    /// Whether every running layer passes one of the other wall.
    pub fn is_passed_by_all(&self, obstacle: usize) -> bool {
        self.running.iter().all(|&it| it > self.obstacle[obstacle])
    }
}

/// A host that passes through a node, as it is in the way of one wall.
pub(super) struct PassingHost<'a> {
    scene: &'a Scene<'a>,
    wall: usize,
    host: usize,
    range: [f64; 2],
    is_met_at_its_end: bool,
}

impl<'a> PassingHost<'a> {
    /// `contact` is that of `wall` with `host`.
    pub fn new(scene: &'a Scene<'a>, wall: usize, host: usize, contact: &Contact) -> Self {
        Self {
            scene,
            wall,
            host,
            range: range_in_the_way(scene, wall, host, contact),
            is_met_at_its_end: contact.at[1].end().is_some(),
        }
    }

    /// Adds the outline around all its layers.
    pub fn add_outline(&self, course: &mut Course) {
        let [low, high] = self.scene.member(self.host).faces();
        let whole = Band {
            layer: 0,
            low,
            high,
        };
        self.for_outline(&whole, |side| course.add(side, |_| Barrier::HOST));
        course.end_host();
    }

    /// Adds its bands, or the pieces of its body.
    pub fn add_layers(&self, presence: &Presence, course: &mut Course) {
        let host = &self.scene.walls[self.host];
        let ranking = Ranking::new(self.scene, self.wall, self.host);
        let barrier = |stop: Option<Stop>| Barrier {
            stop,
            is_of_host: false,
        };

        for (index, &is_present) in presence[self.host].iter().enumerate() {
            match host.pieces.get(index) {
                // The end of a body is as much a corner as any: where it does not stand, the other wall runs on.
                Some(_) if !is_present && self.is_met_at_its_end => {}
                // A piece stops everything.
                Some(piece) => piece.sides().for_each(|side| {
                    course.add(side, |_| barrier(Some(Stop::of(is_present))));
                }),
                None if ranking.is_passed_by_all(index) => {}
                None => self.for_outline(&host.member.bands[index], |side| {
                    course.add(side, |band| barrier(ranking.stop(band, index, is_present)));
                }),
            }
        }
    }

    fn for_outline(&self, band: &Band, visit: impl FnMut([Vec2; 2])) {
        let [start, end] = self.range.map(|along| line::across(band, along));
        line::for_outline(self.scene.member(self.host), [&start, &end], visit);
    }
}

/// From where to where along its axis a host is in the way of a wall.
fn range_in_the_way(scene: &Scene, wall: usize, host: usize, contact: &Contact) -> [f64; 2] {
    let running = scene.member(wall);
    let host = scene.member(host);

    if let (Some(own), Some(theirs)) = (contact.at[0].end(), contact.at[1].end()) {
        let is_in_line = running.inward(own).dot(&host.inward(theirs)) < FLAT;
        if is_in_line {
            return widened([host.drawn[theirs]; 2], HALF_PLATE);
        }
    }

    // A wall that overhangs its host's end still stops on one line, so the host counts for a wall's width more.
    let mut range = widened(contact.spans[1], SNAP);
    if !host.alignment.is_closed() {
        let extent = scene.graph.links(contact.other).extent();
        let extent = range_of(extent.into_iter().chain([contact.along[1]]));
        range = common(range, widened(extent, 2.0 * running.reach()));
    }

    // Where an arc turns to run beside the other wall, a layer that is still within its host meets it.
    let [before, after] = turning_places(running, host, contact.along[1]);
    common(
        range,
        [before.unwrap_or(f64::MIN), after.unwrap_or(f64::MAX)],
    )
}

impl NodeSolver<'_> {
    /// Visits the outline of a band that has been run, at least as far back as `least_depth` from its tip.
    #[inline]
    pub(super) fn for_outline_of_end(
        &self,
        place: usize,
        band: usize,
        least_depth: f64,
        visit: impl FnMut([Vec2; 2]),
    ) {
        let solved = &self.ends[place];
        let wall = self.member(place);
        let tip = self.tip(place);
        let way = outward(solved.end);

        let line = &solved.bands[band].line;
        let depths = line.iter().map(|at| (tip - at.along) * way);
        let depth = depths.fold(least_depth, f64::max);
        let back = line::across(&wall.bands[band], tip - way * depth);
        line::for_outline(wall, [&back, line], visit);
    }

    /// How far back from its tip an end may be in the way of the wall `running`.
    pub(super) fn depth_in_the_way(&self, place: usize, running: usize) -> f64 {
        let wall = self.member(place);
        let end = self.ends[place].end;
        let tip = wall.along(end);
        let depth_of = |along: f64| (tip - along) * outward(end);
        let mut depth = depth_of(self.approach(place)[0]);

        // A stem at a shallow angle to a straight corner runs on beside the far arm, well past that arm's approach.
        //
        //          stem `-.__
        //   ---------------`-o__-----------
        //        near arm    |  `-.  far arm
        if self.is_arm(place) && wall.circle().is_none() {
            let is_running_stem = |&it: &usize| self.ends[it].wall == running && !self.is_arm(it);
            for stem in (0..self.ends.len()).filter(is_running_stem) {
                let member = self.member(stem);
                let farthest = member.axis_point(self.approach(stem)[1]);
                depth = depth.max(depth_of(wall.project(farthest).along) + member.reach());
            }
        }
        depth = (depth + SNAP).min(wall.alignment.length);

        // Past the place where an arc turns to run beside the other wall, the two would meet a second time.
        let turn = turning_places(self.scene.member(running), wall, tip)[1 - end];
        turn.map_or(depth, |turn| depth.min((turn - tip).abs()))
    }
}
