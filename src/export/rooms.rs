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

#[derive(Default)]
pub(super) struct Storeys<'a> {
    /// From the lowest storey up.
    pub rooms: Vec<(Option<&'a Storey>, Room)>,
    /// By slot: whether a wall's left and its right face the outside, on its own storey.
    exteriors: HashMap<usize, [bool; 2]>,
}

impl<'a> Storeys<'a> {
    pub fn of(scene: &Scene<'a>) -> Self {
        let built = scene
            .walls
            .iter()
            .filter(|entry| !entry.built.solids().is_empty());
        let storeys: BTreeMap<_, _> = built
            .map(|it| (it.wall.storey().map(storey_key), it.wall.storey()))
            .collect();
        let mut levels: Vec<_> = storeys
            .into_values()
            .flat_map(|it| plan_levels(scene, it).into_iter().map(move |z| (z, it)))
            .collect();
        // Walls that have no storey beside some that have are most often on one of those.
        levels.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.is_some().cmp(&a.1.is_some())));
        levels.dedup_by(|later, first| later.0 - first.0 <= AGREEMENT);

        let mut found = Self::default();
        for (z, storey) in levels {
            let (slots, floor) = scene.model.floor(z);
            found
                .rooms
                .extend(floor.rooms.into_iter().map(|room| (storey, room)));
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

    let merit = |point: &Vec2| {
        let gap = |[from, to]: [Vec2; 2]| {
            let share = (point - from).dot(&(to - from)) / (to - from).norm_squared();
            (from.lerp(&to, share.clamp(0.0, 1.0)) - point).norm()
        };
        let clearance = rings
            .iter()
            .flat_map(|it| ring::edges(it))
            .map(gap)
            .fold(f64::MAX, f64::min);
        let is_inside = rings.iter().filter(|it| ring::encloses(it, *point)).count() == 1;
        let way = if is_inside { 1.0 } else { -1.0 };
        way * clearance - (point - middle).norm() / 100.0
    };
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
