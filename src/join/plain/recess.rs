//! Shows that the empty space beside a wall is no pocket, without sharing anything out.
//!
//! A box beside the wall is cut back behind each neighbour that may reach into it. What is left is a convex
//! clearing, and is surely empty. It is no pocket if it is too large for one, or if it is a duct.
//!
//! ```text
//!     ╎  │ │        ╎          ┌─────────┐
//!     ╎  │ │  room  ╎          │ ┌─────┐ │
//!     ╎  │ │        ╎          │ │duct │ │
//!   ─────┴─┴───*───────      ──┴─┴──*──┴─┴──      * is the seed
//! ```

use smallvec::{SmallVec, smallvec};

use crate::geometry::interval::{common, meet, range_of, union, widened};
use crate::geometry::tolerance::HALF_SHARE;
use crate::geometry::{Vec2, left_of, ring};
use crate::join::graph::JoinGraph;
use crate::join::member::Member;
use crate::join::stage::LocalJunction;
use crate::join::thresholds::{LEAST_SHAFT, POCKET_RANGE, SNAP};

/// An area must pass a limit by this factor, so that the general method would find the same.
const CLEARLY: f64 = 1.005;

/// Convex, and in the own wall's frame.
type Clearing = SmallVec<[Vec2; 8]>;

/// The walls that the general method would look at, the own one among them.
pub(super) struct Surroundings<'a> {
    graph: &'a JoinGraph,
    own: &'a Member,
    walls: SmallVec<[PlacedWall<'a>; 8]>,
    /// No hole of a larger area is a pocket.
    largest_pocket: f64,
}

/// A straight, upright wall in the own wall's frame.
struct PlacedWall<'a> {
    slot: usize,
    member: &'a Member,
    origin: Vec2,
    heading: Vec2,
    /// From where to where along its axis it may fill anything.
    extent: [f64; 2],
}

/// One side of the rectangle that a wall may fill.
#[derive(Clone, Copy)]
struct RectangleSide {
    /// It faces out.
    normal: Vec2,
    offset: f64,
}

impl<'a> Surroundings<'a> {
    /// `None` if an arc or a wall that leans may be among them.
    pub fn gather(graph: &'a JoinGraph, junction: &LocalJunction) -> Option<Self> {
        let own = graph.member(junction.slot);
        let range = POCKET_RANGE + 2.0 * SNAP;
        let mut found = Self {
            graph,
            own,
            walls: SmallVec::new(),
            largest_pocket: LEAST_SHAFT,
        };

        for slot in graph.near(&own.bounds(widened(junction.along, range)), range) {
            let member = graph.member(slot);
            let is_seen = slot == junction.slot || graph.are_rivals(junction.slot, slot);
            if !is_seen || !member.shares_height(own, graph.tolerance.length) {
                continue;
            }
            (member.is_straight() && !member.leans()).then_some(())?;

            found.largest_pocket = found.largest_pocket.max(member.thickness().powi(2));
            found.walls.push(PlacedWall {
                slot,
                member,
                origin: own.to_local(member.tips[0]),
                heading: own.heading_of(member),
                extent: union(range_of(graph.links(slot).extent()), member.drawn),
            });
        }

        // The index gives them in an order that depends on earlier edits.
        found.walls.sort_unstable_by_key(|wall| wall.slot);
        Some(found)
    }

    /// Whether there is surely none on either side of a range of the own wall that nothing touches.
    pub fn has_no_pocket(&self, [from, to]: [f64; 2]) -> bool {
        let [right, left] = self.own.faces();
        let along = (from + to) / 2.0;
        [(right, -1.0), (left, 1.0)].into_iter().all(|(face, way)| {
            let seed = Vec2::new(along, face + way * SNAP / 2.0);
            let corner =
                |x: f64, y: f64| Vec2::new(along + x * POCKET_RANGE, face + way * y * POCKET_RANGE);
            let start = smallvec![
                corner(-1.0, 0.0),
                corner(1.0, 0.0),
                corner(1.0, 1.0),
                corner(-1.0, 1.0)
            ];
            self.is_no_pocket(seed, &start, self.own.heights) == Some(true)
        })
    }

    /// Tells it of the hole that holds `seed`, at all of some heights. `None` if a wall may stand on the seed.
    fn is_no_pocket(&self, seed: Vec2, start: &Clearing, heights: [f64; 2]) -> Option<bool> {
        let clearing = self.clearing(seed, start, heights)?;
        let area = ring::signed_area(&clearing).abs();
        if area > CLEARLY * self.largest_pocket {
            return Some(true);
        }
        (area > CLEARLY * LEAST_SHAFT).then_some(())?;

        // No wall can reach a clearing, so one that is walled in is a pocket only if it lies beside a node.
        let is_long = |[from, to]: &[Vec2; 2]| (to - from).norm() > self.slack();
        let walls = ring::edges(&clearing)
            .filter(is_long)
            .map(|side| self.wall_along(side, heights));
        let walls: SmallVec<[&Member; 4]> = walls.collect::<Option<_>>()?;
        let is_node = |tip: &Vec2| {
            walls
                .iter()
                .all(|it| it.project(*tip).distance <= 2.0 * SNAP)
        };
        if walls.iter().flat_map(|wall| &wall.tips).any(is_node) {
            return Some(false);
        }

        // Above or below one of its walls, the hole is another.
        let within = widened(heights, -self.graph.tolerance.length);
        let mut levels = walls.iter().flat_map(|wall| wall.heights);
        match levels.find(|&level| within[0] < level && level < within[1]) {
            None => Some(true),
            Some(level) => Some(
                self.is_no_pocket(seed, start, [heights[0], level])?
                    && self.is_no_pocket(seed, start, [level, heights[1]])?,
            ),
        }
    }

    fn slack(&self) -> f64 {
        HALF_SHARE * self.graph.tolerance.length
    }

    fn standing(&self, heights: [f64; 2]) -> impl Iterator<Item = &PlacedWall<'a>> {
        self.walls.iter().filter(move |wall| {
            let [bottom, top] = common(wall.member.heights, heights);
            top - bottom > self.graph.tolerance.length
        })
    }

    /// What the walls that stand at any of some heights leave of `start`, about the seed.
    fn clearing(&self, seed: Vec2, start: &Clearing, heights: [f64; 2]) -> Option<Clearing> {
        let mut rectangles = SmallVec::<[(f64, RectangleSide, &PlacedWall); 8]>::new();
        for wall in self.standing(heights) {
            let by_distance = |a: &RectangleSide, b: &RectangleSide| {
                a.distance(seed).total_cmp(&b.distance(seed))
            };
            let facing = wall.sides().into_iter().max_by(by_distance)?;
            (facing.distance(seed) > 0.0).then_some(())?;
            rectangles.push((facing.distance(seed), facing, wall));
        }

        // The nearest come first, since they hide others, which then cut nothing.
        rectangles.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut clearing = start.clone();
        for (_, facing, wall) in rectangles {
            let is_beyond = |side: &RectangleSide| {
                clearing
                    .iter()
                    .all(|&corner| side.distance(corner) >= -self.slack())
            };
            if !is_beyond(&facing) && !wall.sides().iter().any(is_beyond) {
                clearing = facing.outside(&clearing);
            }
        }
        Some(clearing)
    }

    /// A wall that surely fills what lies behind a side of a clearing, wherever it stands.
    fn wall_along(&self, side: [Vec2; 2], heights: [f64; 2]) -> Option<&'a Member> {
        let slack = self.slack();
        let fills = |wall: &&PlacedWall| {
            let member = wall.member;
            let filled = widened(self.graph.links(wall.slot).between_ends(), slack);
            let is_on = |face: f64| {
                side.iter().all(|corner| {
                    let offset = corner - wall.origin;
                    (wall.heading.perp(&offset) - face).abs() <= slack
                        && meet([wall.heading.dot(&offset); 2], filled)
                })
            };
            member.faces().into_iter().any(is_on) && member.is_plain() && !member.is_clipped()
        };
        Some(self.standing(heights).find(fills)?.member)
    }
}

impl PlacedWall<'_> {
    #[inline]
    fn sides(&self) -> [RectangleSide; 4] {
        let side = |normal: Vec2, distance: f64| RectangleSide {
            normal,
            offset: normal.dot(&self.origin) + distance,
        };
        let [right, left] = self.member.faces();
        [
            side(-self.heading, -self.extent[0]),
            side(self.heading, self.extent[1]),
            side(-left_of(self.heading), -right),
            side(left_of(self.heading), left),
        ]
    }
}

impl RectangleSide {
    #[inline]
    fn distance(&self, point: Vec2) -> f64 {
        self.normal.dot(&point) - self.offset
    }

    /// The part of a clearing that lies outside it: one step of Sutherland–Hodgman clipping.
    fn outside(&self, clearing: &Clearing) -> Clearing {
        let mut kept = Clearing::new();
        for [from, to] in ring::edges(clearing) {
            let before = self.distance(from);
            let after = self.distance(to);
            if before >= 0.0 {
                kept.push(from);
            }
            if (before < 0.0) != (after < 0.0) {
                kept.push(from.lerp(&to, before / (before - after)));
            }
        }
        kept
    }
}
