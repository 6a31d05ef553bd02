//! The walls about one junction, in the frame of the wall that asks for its share.

use std::collections::{BTreeMap, BTreeSet};

use super::arrangement::Window;
use super::body::Piece;
use super::graph::JoinGraph;
use super::member::Member;
use super::proximity::{Stretch, near_parts};
use super::stage::Junction;
use super::thresholds::{POCKET_RANGE, SNAP, TooComplex};
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::geometry::{Bounds, Vec2};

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
    pub fn gather(graph: &'a JoinGraph, junction: &Junction) -> Result<Self, TooComplex> {
        let (slot, wall) = (junction.slot, graph.member(junction.slot));
        let touching: BTreeSet<usize> = junction
            .touches
            .iter()
            .map(|touch| touch.slot)
            .chain([slot])
            .collect();
        // Two walls enclose nothing between them, unless one has a shape of its own.
        let may_enclose = touching.len() > 2
            || touching
                .iter()
                .any(|&other| graph.member(other).body().is_some());
        let margin = if may_enclose { POCKET_RANGE } else { 0.0 };
        let along = if wall.alignment.is_closed() {
            junction.along
        } else {
            widened(junction.along, SNAP)
        };
        let mut window = Window {
            along: widened(along, margin + SNAP),
            across: widened(wall.faces(), margin),
        };
        if let Some(bend) = wall.alignment.bend {
            window.across = common(
                window.across,
                range_of([bend.turn * bend.radius, -bend.turn * f64::MAX]),
            );
            window.along = common(window.along, widened(along, bend.radius));
        }

        let (seen, mut ranges) = (
            Stretch {
                wall,
                along: window.along,
            },
            BTreeMap::new(),
        );
        for other in graph.near(&wall.bounds(window.along), margin + SNAP) {
            let (member, extent) = (graph.member(other), graph.links(other).extent());
            if graph.are_rivals(slot, other) && member.shares_height(wall, graph.tolerance.length) {
                let stretch = Stretch {
                    wall: member,
                    along: range_of(extent.into_iter().chain(member.drawn)),
                };
                let parts = near_parts(stretch, seen, 1.5 * margin + SNAP);
                ranges.extend(
                    (!parts.is_empty())
                        .then(|| (other, Some(range_of(parts.into_iter().flatten())))),
                );
            }
        }
        ranges.insert(slot, Some(window.along));
        add_partners(graph, wall, &mut ranges);

        let own = ranges.range(..slot).count();
        let neighbour = |(slot, range)| Neighbour {
            slot,
            member: graph.member(slot).relative_to(wall),
            range,
            pieces: Vec::new(),
        };
        let mut walls: Vec<Neighbour> = ranges.into_iter().map(neighbour).collect();
        let bounds = around(&walls[own].member, &window);
        // A body also stops layers on their way to the window.
        let reach = bounds.grown(POCKET_RANGE);
        for Neighbour { member, pieces, .. } in &mut walls {
            *pieces = member.body().map_or(Ok(Vec::new()), |body| {
                body.pieces(member, &reach, &graph.tolerance)
            })?;
        }
        Ok(Self {
            graph,
            walls,
            own,
            along,
            has_end: junction.has_end,
            window,
            bounds,
        })
    }

    /// The same walls, upright, with the footprints that they have at height `z`.
    pub fn at_level(&self, z: f64) -> Self {
        let mut level = self.clone();
        level
            .walls
            .iter_mut()
            .for_each(|wall| wall.member = wall.member.at_level(z));
        level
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

    pub fn may_have_pockets(&self) -> bool {
        self.window.across != self.member(self.own).faces()
    }

    /// Whether an end of a wall may come into the window.
    pub fn shows_end(&self, wall: usize, end: usize) -> bool {
        let Neighbour { slot, range, .. } = &self.walls[wall];
        range.is_some_and(|range| meet(range, self.graph.links(*slot).end_ranges[end]))
    }
}

/// Adds the walls that shape the ends which come into the window. Those of other storeys lead no further.
fn add_partners(graph: &JoinGraph, own: &Member, ranges: &mut BTreeMap<usize, Option<[f64; 2]>>) {
    let ends = ranges
        .iter()
        .flat_map(|(&slot, &range)| [0, 1].map(|end| (slot, end, range)));
    let shown = ends.filter(|&(slot, end, range)| {
        range.is_some_and(|it| meet(it, graph.links(slot).end_ranges[end]))
    });
    let (mut open, mut seen): (Vec<_>, _) = (
        shown.map(|(slot, end, _)| (slot, end)).collect(),
        BTreeSet::new(),
    );
    while let Some(end) = open.pop() {
        let wall = graph.member(end.0);
        if seen.insert(end) && wall.body().is_none() && wall.shares_height(own, 0.0) {
            for contact in graph.contacts_at(end) {
                ranges.entry(contact.other).or_default();
                open.extend(contact.at[1].end().map(|theirs| (contact.other, theirs)));
            }
        }
    }
}

fn around(wall: &Member, window: &Window) -> Bounds {
    let corners = window.across.into_iter().flat_map(|left| {
        let ends = window.along.map(|along| wall.point(along, left));
        wall.alignment
            .corners_between(window.along[0], window.along[1], left)
            .chain(ends)
    });
    let at_both_heights = |corner: Vec2| wall.heights.map(|z| (corner + wall.lean * z).push(z));
    Bounds::around(corners.flat_map(at_both_heights))
}
