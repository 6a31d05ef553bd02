//! The walls about one junction, in the frame of the wall that asks for its share.

use std::collections::{BTreeMap, BTreeSet};

use super::arrangement::Window;
use super::body::Piece;
use super::ending::SolvedCorners;
use super::graph::JoinGraph;
use super::member::Member;
use super::node::End;
use super::proximity::{WallPortion, near_parts};
use super::stage::LocalJunction;
use super::thresholds::{POCKET_RANGE, SNAP, TooComplex};
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::geometry::{Bounds, Vec2};

/// The window is wider than the junction by a margin both along and across, so its corners are √2 margins away.
const CORNER_MARGINS: f64 = 1.5;

/// By slot: the [range](Neighbour::range) of each wall of a scene.
type Ranges = BTreeMap<usize, Option<[f64; 2]>>;

#[derive(Clone)]
pub(super) struct Scene<'a> {
    pub graph: &'a JoinGraph,
    /// In the order of their slots.
    pub walls: Vec<Neighbour>,
    /// The place in that list of the wall that asks.
    pub own: usize,
    /// The part of its axis that is being shared out.
    pub along: [f64; 2],
    /// By end: it is joined, and lies in that part.
    pub has_end: [bool; 2],
    /// What is looked at. It is wider than the wall if there may be pockets.
    pub window: Window,
    /// Around the window, over the wall's heights.
    pub bounds: Bounds,
    /// By bottom and top: all its walls follow one surface. That side plays no part, and is taken as level.
    pub is_shared: [bool; 2],
    pub corners: SolvedCorners,
}

#[derive(Clone)]
pub(super) struct Neighbour {
    pub slot: usize,
    pub member: Member,
    /// The part of its axis that comes into the window. A wall that only helps to shape another's end has none.
    pub range: Option<[f64; 2]>,
    /// Of a body. They stand in for its layers.
    pub pieces: Vec<Piece>,
}

impl Neighbour {
    /// How many bands or pieces it has.
    pub fn count(&self) -> usize {
        if self.member.body().is_some() {
            self.pieces.len()
        } else {
            self.member.bands.len()
        }
    }
}

impl<'a> Scene<'a> {
    /// The walls that come within `margin` of a junction.
    pub fn gather(
        graph: &'a JoinGraph,
        junction: &LocalJunction,
        margin: f64,
    ) -> Result<Self, TooComplex> {
        let slot = junction.slot;
        let wall = graph.member(slot);
        let along = match wall.alignment.is_closed() {
            true => junction.along,
            false => widened(junction.along, SNAP),
        };
        let window = window_about(wall, along, margin);

        let mut ranges = ranges_in_sight(graph, slot, window.along, margin);
        add_partners(graph, wall, &mut ranges);
        let own = ranges.range(..slot).count();
        let neighbour = |(slot, range)| Neighbour {
            slot,
            member: graph.member(slot).relative_to(wall),
            range,
            pieces: Vec::new(),
        };
        let mut walls: Vec<Neighbour> = ranges.into_iter().map(neighbour).collect();

        // A body also stops layers on their way to the window.
        let bounds = around(&walls[own].member, &window);
        let reach = bounds.grown(POCKET_RANGE);
        for Neighbour { member, pieces, .. } in &mut walls {
            if let Some(body) = member.body() {
                *pieces = body.pieces(member, &reach, &graph.tolerance)?;
            }
        }

        let is_shared = [0, 1].map(|side| share_a_surface(&walls, own, side));
        for side in (0..2).filter(|&side| is_shared[side]) {
            let height = walls[own].member.heights[side];
            for wall in &mut walls {
                wall.member.heights[side] = height;
            }
        }

        Ok(Self {
            graph,
            walls,
            own,
            along,
            has_end: junction.has_end,
            window,
            bounds,
            is_shared,
            corners: SolvedCorners::default(),
        })
    }

    /// The same walls, upright, with the footprints that they have at height `z`.
    pub fn at_level(&self, z: f64) -> Self {
        let mut level = self.clone();
        level.corners = SolvedCorners::default();
        for wall in &mut level.walls {
            wall.member = wall.member.at_level(z);
        }
        level
    }

    /// Just the walls in `slots`, which are in order, in the frame of the first. It serves only to solve their node.
    pub fn with_only(&self, slots: &[usize]) -> Self {
        let first = self.graph.member(slots[0]);
        let neighbour = |&slot: &usize| Neighbour {
            slot,
            member: self.graph.member(slot).relative_to(first),
            range: None,
            pieces: Vec::new(),
        };
        Self {
            walls: slots.iter().map(neighbour).collect(),
            own: 0,
            corners: SolvedCorners::default(),
            ..*self
        }
    }

    pub fn leans(&self) -> bool {
        self.walls.iter().any(|wall| wall.member.leans())
    }

    pub fn member(&self, wall: usize) -> &Member {
        &self.walls[wall].member
    }

    /// The place in the scene of the wall in a slot.
    pub fn find(&self, slot: usize) -> Option<usize> {
        self.walls
            .binary_search_by_key(&slot, |wall| wall.slot)
            .ok()
    }

    pub fn tolerance(&self) -> f64 {
        self.graph.tolerance.length
    }

    /// The window has a margin beside the wall only where pockets are sought.
    pub fn may_have_pockets(&self) -> bool {
        self.window.across != self.member(self.own).faces()
    }

    /// Whether an end of a wall may come into the window.
    pub fn shows_end(&self, wall: usize, end: usize) -> bool {
        let Neighbour { slot, range, .. } = &self.walls[wall];
        range.is_some_and(|range| meet(range, self.graph.links(*slot).end_ranges[end]))
    }
}

/// Two walls enclose nothing between them, unless one has a shape of its own.
pub(super) fn may_enclose(graph: &JoinGraph, junction: &LocalJunction) -> bool {
    let slots = || junction.touches.iter().map(|touch| touch.slot);
    let mut others = slots().filter(|&slot| slot != junction.slot);
    let first = others.next();
    others.any(|slot| Some(slot) != first)
        || slots().any(|slot| graph.member(slot).body().is_some())
}

/// Whether one surface makes the bottoms (0) or the tops (1) of all layers of these walls alike, everywhere.
fn share_a_surface(walls: &[Neighbour], own: usize, side: usize) -> bool {
    const EVERYWHERE: [f64; 2] = [f64::MIN, f64::MAX];
    let own = &walls[own].member;
    walls.iter().all(|Neighbour { member, .. }| {
        own.shares_surface(member, side, EVERYWHERE)
            && member.shares_surface(own, side, EVERYWHERE)
            && !member.has_offsets()
            && !member.leans()
    })
}

/// A part of a wall, with `margin` all round it.
pub(super) fn window_about(wall: &Member, along: [f64; 2], margin: f64) -> Window {
    let mut window = Window {
        along: widened(along, margin + SNAP),
        across: widened(wall.faces(), margin),
    };

    // Stations end at an arc's centre, and on a tight arc the margin would run all the way round.
    if let Some(bend) = wall.alignment.bend {
        let up_to_centre = range_of([bend.turn * bend.radius, -bend.turn * f64::MAX]);
        window.across = common(window.across, up_to_centre);
        window.along = common(window.along, widened(along, bend.radius));
    }
    window
}

/// The wall in `slot` over the part `along`, and its rivals as far as they come within `margin` of that.
fn ranges_in_sight(graph: &JoinGraph, slot: usize, along: [f64; 2], margin: f64) -> Ranges {
    let wall = graph.member(slot);
    let seen = WallPortion { wall, along };
    let mut ranges = Ranges::from([(slot, Some(along))]);

    for other in graph.near(&wall.bounds(along), margin + SNAP) {
        let member = graph.member(other);
        if !graph.are_rivals(slot, other) || !member.shares_height(wall, graph.tolerance.length) {
            continue;
        }

        let extent = graph.links(other).extent();
        let whole = WallPortion {
            wall: member,
            along: range_of(extent.into_iter().chain(member.drawn)),
        };
        let parts = near_parts(whole, seen, CORNER_MARGINS * margin + SNAP);
        if !parts.is_empty() {
            ranges.insert(other, Some(range_of(parts.into_iter().flatten())));
        }
    }
    ranges
}

/// Adds the walls that shape the ends which come into the window. Those of other storeys lead no further.
fn add_partners(graph: &JoinGraph, own: &Member, ranges: &mut Ranges) {
    let mut open = Vec::new();
    for (&slot, range) in ranges.iter() {
        let end_ranges = graph.links(slot).end_ranges;
        let is_shown = |&end: &usize| range.is_some_and(|range| meet(range, end_ranges[end]));
        open.extend((0..2).filter(is_shown).map(|end| End::new(slot, end)));
    }

    let mut seen = BTreeSet::new();
    while let Some(end) = open.pop() {
        let wall = graph.member(end.slot);
        if seen.insert(end) && wall.body().is_none() && wall.shares_height(own, 0.0) {
            for contact in graph.contacts_at(end) {
                ranges.entry(contact.other).or_default();
                open.extend(contact.other_end());
            }
        }
    }
}

/// The box around a window, over the wall's heights.
pub(super) fn around(wall: &Member, window: &Window) -> Bounds {
    let corners = window.across.into_iter().flat_map(|left| {
        let ends = window.along.map(|along| wall.point(along, left));
        wall.alignment
            .corners_between(window.along[0], window.along[1], left)
            .chain(ends)
    });
    let at_both_heights = |corner: Vec2| wall.heights.map(|z| (corner + wall.lean * z).push(z));
    Bounds::around(corners.flat_map(at_both_heights))
}
