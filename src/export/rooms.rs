//! The rooms of each storey, for the report and the drawings.

use std::collections::{BTreeMap, HashMap};

use super::scene::{Scene, storey_key};
use super::view::plan_levels;
use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Bounds, Vec2, ring};
use crate::rooms::Room;
use crate::wall::Storey;

/// A label's place is sought among this many by this many points of the box around its room. It is odd, so that the
/// middle is one.
const GRID: usize = 15;

/// What a metre from the middle of its room costs a label, against a metre of clearance: one part in this many.
const CLEARANCE_WEIGHT: f64 = 100.0;

/// A height at which a storey's rooms are sought.
struct PlanLevel<'a> {
    z: f64,
    storey: Option<&'a Storey>,
}

#[derive(Default)]
pub(super) struct StoreyRooms<'a> {
    /// From the lowest storey up.
    pub rooms: Vec<(Option<&'a Storey>, Room)>,
    /// By slot: whether a wall's left and its right face the outside, on its own storey.
    exteriors: HashMap<usize, [bool; 2]>,
}

impl<'a> StoreyRooms<'a> {
    pub fn of(scene: &Scene<'a>) -> Self {
        let mut found = Self::default();
        for PlanLevel { z, storey } in distinct_levels(scene) {
            let (slots, floor) = scene.model.floor(z);
            found
                .rooms
                .extend(floor.rooms.into_iter().map(|room| (storey, room)));

            // A tall wall is cut on several storeys. Its own counts, or else the lowest.
            for (slot, sides) in slots.into_iter().zip(floor.exteriors) {
                let own = scene
                    .model
                    .in_slot(slot)
                    .and_then(|(wall, _)| wall.storey());
                if own == storey || !found.exteriors.contains_key(&slot) {
                    found.exteriors.insert(slot, sides);
                }
            }
        }
        found
    }

    pub fn exterior(&self, slot: usize) -> Option<&'static str> {
        match self.exteriors.get(&slot)? {
            [true, true] => Some("both"),
            [true, false] => Some("left"),
            [false, true] => Some("right"),
            [false, false] => None,
        }
    }
}

/// The levels of all storeys that have a picked wall with solids, from the lowest up, and each height once.
fn distinct_levels<'a>(scene: &Scene<'a>) -> Vec<PlanLevel<'a>> {
    let built = scene
        .walls
        .iter()
        .filter(|entry| !entry.built.solids().is_empty());
    let storeys: BTreeMap<_, _> = built
        .map(|it| (it.wall.storey().map(storey_key), it.wall.storey()))
        .collect();

    let mut levels = Vec::new();
    for storey in storeys.into_values() {
        let heights = plan_levels(scene, storey);
        levels.extend(heights.into_iter().map(|z| PlanLevel { z, storey }));
    }

    // Walls that have no storey beside some that have are most often on one of those.
    levels.sort_by(|a, b| {
        let named_first = b.storey.is_some().cmp(&a.storey.is_some());
        a.z.total_cmp(&b.z).then(named_first)
    });
    levels.dedup_by(|later, first| later.z - first.z <= AGREEMENT);
    levels
}

/// A point of a room that is far from its walls, and of several such the nearest to its middle.
pub(super) fn heart_of(room: &Room) -> Vec2 {
    let corners = |ring: &Vec<[f64; 2]>| Vec::from_iter(ring.iter().map(|&it| Vec2::from(it)));
    let rings: Vec<Vec<Vec2>> = [&room.outline]
        .into_iter()
        .chain(&room.holes)
        .map(corners)
        .collect();
    let bounds = Bounds::around(rings[0].iter().map(|it| it.push(0.0)));
    let middle = ((bounds.min + bounds.max) / 2.0).xy();

    let merit =
        |point: &Vec2| clearance(&rings, *point) - (point - middle).norm() / CLEARANCE_WEIGHT;
    let at = |index: usize| {
        let shares =
            Vec2::from([index % GRID, index / GRID].map(|it| (it as f64 + 0.5) / GRID as f64));
        bounds.min.xy() + (bounds.max - bounds.min).xy().component_mul(&shares)
    };
    let merits = (0..GRID * GRID).map(at).map(|point| (merit(&point), point));
    merits
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(middle, |best| best.1)
}

/// How far a point is from the nearest ring. It is negative outside the outline, and in a hole.
fn clearance(rings: &[Vec<Vec2>], point: Vec2) -> f64 {
    let distance_to = |[from, to]: [Vec2; 2]| {
        let share = (point - from).dot(&(to - from)) / (to - from).norm_squared();
        (from.lerp(&to, share.clamp(0.0, 1.0)) - point).norm()
    };
    let edges = rings.iter().flat_map(|it| ring::edges(it));
    let distance = edges.map(distance_to).fold(f64::MAX, f64::min);

    let is_inside = rings.iter().filter(|it| ring::encloses(it, point)).count() == 1;
    if is_inside { distance } else { -distance }
}
