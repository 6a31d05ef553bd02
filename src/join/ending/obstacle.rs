//! The outlines in plan of what may be in a layer's way.

use super::ray::{Barrier, Barriers};
use super::{BandEnding, NodeSolver};
use crate::geometry::Vec2;
use crate::geometry::interval::{common, range_of, widened};
use crate::join::axes::turning_places;
use crate::join::contact::{Contact, priorities};
use crate::join::line;
use crate::join::member::outward;
use crate::join::scene::Scene;
use crate::join::thresholds::{FLAT, SNAP};
use crate::join::zones::Presence;
use crate::layout::Band;

/// A host that is met end on is a plate this thick on each side of its end: enough to have two faces.
const HALF_PLATE: f64 = SNAP / 4.0;

/// A band or a piece of a body that may be in a layer's way.
pub(super) struct Obstacle {
    wall: usize,
    /// `None` for a piece, which stops everything.
    band: Option<usize>,
    pub outline: Vec<[Vec2; 2]>,
    pub is_present: bool,
}

/// The band, of a wall of the scene, that is being run into its hosts.
#[derive(Clone, Copy)]
pub(super) struct RunningBand {
    pub wall: usize,
    pub band: usize,
}

/// Adds the outlines of those obstacles, all of one wall, that a layer cannot pass.
pub(super) fn add_stops(
    scene: &Scene,
    running: RunningBand,
    obstacles: &[Obstacle],
    barriers: &mut Barriers,
) {
    let Some(first) = obstacles.first() else {
        return;
    };
    let walls = [running.wall, first.wall];
    let slots = walls.map(|wall| scene.walls[wall].slot);
    let contact = scene.graph.contact_between(slots[0], slots[1]);
    let [own, theirs] = priorities(walls.map(|wall| scene.member(wall)), contact);

    for obstacle in obstacles {
        // The rule of a tee: a layer passes those of lower priority, and stops at any other.
        let is_passed = obstacle
            .band
            .is_some_and(|band| theirs[band] < own[running.band]);
        if is_passed {
            continue;
        }
        let kind = match obstacle.is_present {
            true => Barrier::Solid,
            false => Barrier::Absent,
        };
        barriers.add(obstacle.outline.iter().copied(), kind);
    }
}

/// What a host that passes through a node puts in the way of one wall.
pub(super) struct PassingHost {
    pub obstacles: Vec<Obstacle>,
    /// Around all its layers.
    pub outline: Vec<[Vec2; 2]>,
}

impl PassingHost {
    /// `contact` is that of `wall` with `host`.
    pub fn new(
        scene: &Scene,
        presence: &Presence,
        wall: usize,
        host: usize,
        contact: &Contact,
    ) -> Self {
        let member = scene.member(host);
        let range = range_in_the_way(scene, wall, host, contact);
        let outline_of = |band: &Band| {
            let ends = range.map(|along| line::square(band, along));
            line::outline(member, [&ends[0], &ends[1]])
        };

        let obstacle = |(index, &is_present): (usize, &bool)| {
            let (band, outline) = match scene.walls[host].pieces.get(index) {
                Some(piece) => (None, piece.sides().collect()),
                None => (Some(index), outline_of(&member.bands[index])),
            };
            Obstacle {
                wall: host,
                band,
                outline,
                is_present,
            }
        };
        let mut obstacles: Vec<_> = presence[host].iter().enumerate().map(obstacle).collect();

        // The end of a body is as much a corner as any: where it does not stand, the other wall runs on.
        if contact.at[1].end().is_some() {
            obstacles.retain(|obstacle| obstacle.is_present || obstacle.band.is_some());
        }

        let [low, high] = member.faces();
        let outline = outline_of(&Band {
            layer: 0,
            low,
            high,
        });
        Self { obstacles, outline }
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
    /// The bands of an end that have been run, as they stand in the way of the wall `running`.
    pub(super) fn obstacles_of_end(&self, place: usize, running: usize) -> Vec<Obstacle> {
        let solved = &self.ends[place];
        let wall = self.member(place);
        let tip = wall.along(solved.end);
        let way = outward(solved.end);
        let least_depth = self.depth_in_the_way(place, running);

        let obstacle = |(band, ending): (usize, &BandEnding)| {
            let depths = ending.line.iter().map(|at| (tip - at.along) * way);
            let depth = depths.fold(least_depth, f64::max);
            let back = line::square(&wall.bands[band], tip - way * depth);
            Obstacle {
                wall: solved.wall,
                band: Some(band),
                outline: line::outline(wall, [&back, &ending.line]),
                is_present: self.presence[solved.wall][band],
            }
        };
        let bands = solved.bands.iter().enumerate();
        bands
            .filter(|(_, ending)| !ending.line.is_empty())
            .map(obstacle)
            .collect()
    }

    /// How far back from its tip an end may be in the way of the wall `running`.
    fn depth_in_the_way(&self, place: usize, running: usize) -> f64 {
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
