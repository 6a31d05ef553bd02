//! Gives empty cells that a junction encloses to the strongest wall beside them.
//!
//! ```text
//!        \   \
//!   ------\   \
//!   thick |*\   \        a wall that runs obliquely over a step
//!         +--\___\---
//!         |   thin
//! ```

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::arrangement::Cells;
use super::owners::Owner;
use super::regions::for_neighbours;
use super::scene::Scene;
use super::thresholds::{LEAST_BORDER, LEAST_SHAFT, SNAP};
use crate::geometry::Vec2;
use crate::geometry::disjoint_sets::{merge, root};
use crate::geometry::interval::{meet, range_of, widened};
use crate::geometry::tolerance::NECK;

/// Empty cells that hang together.
#[derive(Default)]
struct Hole {
    cells: Vec<usize>,
    area: f64,
    /// It reaches the window's edge.
    is_open: bool,
    borders: BTreeMap<Owner, f64>,
}

/// Fills the pockets that fall to the scene's own wall. Those of others are theirs to find.
pub(super) fn fill(scene: &Scene, cells: &Cells, owners: &mut [Option<Owner>]) {
    if !scene.may_have_pockets() {
        return;
    }
    for mut hole in holes(cells, owners)
        .into_values()
        .filter(|hole| !hole.is_open)
    {
        let perimeter: f64 = hole.borders.values().sum();
        hole.borders
            .retain(|_, length| *length > NECK * cells.tolerance);
        let can_grow = hole
            .borders
            .iter()
            .filter(|(owner, _)| scene.member(owner.wall).body().is_none());
        let longest = can_grow
            .clone()
            .map(|(_, length)| *length)
            .fold(0.0, f64::max);
        let can_grow = can_grow.filter(|(_, length)| **length >= LEAST_BORDER * longest);
        // Rounded, so that the lower band has it where two border on it alike.
        let rank = |&(owner, length): &(&Owner, &f64)| {
            (
                scene.member(owner.wall).strength,
                Reverse(owner.wall),
                (length / SNAP) as u64,
                Reverse(owner.band),
            )
        };
        let taker = can_grow
            .max_by_key(rank)
            .map(|(&owner, _)| owner)
            .filter(|owner| owner.wall == scene.own);
        // The tip of an open wedge is cut off from the rest where it gets as thin as the tolerance.
        if taker.is_some()
            && hole.area > 2.0 * cells.tolerance * perimeter
            && is_pocket(scene, cells, &hole)
            && !is_hollow_of_a_body(scene, cells, &hole)
        {
            hole.cells.iter().for_each(|&cell| owners[cell] = taker);
        }
    }
}

/// By the first of their cells.
fn holes(cells: &Cells, owners: &[Option<Owner>]) -> BTreeMap<usize, Hole> {
    let mut parents: Vec<usize> = (0..owners.len()).collect();
    for_neighbours(cells, |pair, length| {
        // Two walls that touch in a point still close a hole.
        if length > cells.tolerance && pair.iter().all(|&cell| owners[cell].is_none()) {
            merge(&mut parents, pair);
        }
    });
    let mut holes = BTreeMap::<usize, Hole>::new();
    for (index, (across, range)) in cells.strips.iter().enumerate() {
        for cell in range.clone().filter(|&cell| owners[cell].is_none()) {
            let (hole, found) = (
                holes.entry(root(&mut parents, cell)).or_default(),
                &cells.all[cell],
            );
            let scale = cells
                .alignment
                .bend
                .map_or(1.0, |bend| bend.radius_at(found.middle.left) / bend.radius);
            hole.area += found.along.iter().map(|[from, to]| to - from).sum::<f64>() / 2.0
                * (across[1] - across[0])
                * scale;
            hole.is_open |= index == 0
                || index + 1 == cells.strips.len()
                || cell == range.start
                || cell + 1 == range.end;
            hole.cells.push(cell);
        }
    }
    for_neighbours(cells, |[a, b], length| {
        for (empty, beside) in [(a, b), (b, a)] {
            if let (None, Some(owner)) = (owners[empty], owners[beside]) {
                *holes
                    .entry(root(&mut parents, empty))
                    .or_default()
                    .borders
                    .entry(owner)
                    .or_default() += length;
            }
        }
    });
    holes
}

/// Whether the junction left a hole, as opposed to a room, a shaft or a cavity that the walls were drawn around.
fn is_pocket(scene: &Scene, cells: &Cells, hole: &Hole) -> bool {
    let own = scene.member(scene.own);
    let walls = || hole.borders.keys().map(|owner| &scene.walls[owner.wall]);

    // A wall would have filled the cell, had it not been stopped before.
    let is_in_reach = |cell: &usize| {
        let point = own.point(cells.all[*cell].middle.along, cells.all[*cell].middle.left);
        walls().any(|wall| {
            let station = wall.member.station(point);
            let extent = range_of(scene.graph.links(wall.slot).extent());
            meet([station.left; 2], widened(wall.member.faces(), -SNAP))
                && meet([station.along; 2], extent)
        })
    };
    let is_stopped_short = || hole.cells.iter().any(is_in_reach);

    // All the walls pass it by on their way to one point.
    let is_node = |tip: &Vec2| walls().all(|wall| wall.member.project(*tip).1 <= SNAP);
    let is_beside_a_node = || walls().flat_map(|wall| &wall.member.tips).any(is_node);

    let thickness = walls()
        .map(|wall| wall.member.thickness())
        .fold(0.0, f64::max);
    let is_tiny = hole.area < LEAST_SHAFT;
    let is_wall_sized = hole.area <= thickness * thickness;
    is_tiny || (is_wall_sized && (is_stopped_short() || is_beside_a_node()))
}

/// Whether one wall's body lies to both sides of a hole, across that wall. The hollow is then its own.
///
/// ```text
///        |#|     |#|
///        |#|#####|#|    a stud
///        |#|  *  |#|    the last bay, which the host only closes
///   -----+-+-----+-+-----
/// ```
fn is_hollow_of_a_body(scene: &Scene, cells: &Cells, hole: &Hole) -> bool {
    let own = scene.member(scene.own);
    let is_flanked = |wall: usize, cell: usize| {
        let neighbour = &scene.walls[wall];
        let middle = cells.all[cell].middle;
        let here = neighbour
            .member
            .station(own.point(middle.along, middle.left));

        // Where the sides of the bordering pieces cross the line through the cell, to the left of it.
        let bordering = hole.borders.keys().filter(|owner| owner.wall == wall);
        let sides = bordering.flat_map(|owner| neighbour.pieces[owner.band].sides());
        let crossings = sides.filter_map(|side| {
            let [from, to] = side.map(|corner| neighbour.member.station(corner));
            let share = (here.along - from.along) / (to.along - from.along);
            let left = from.left + (to.left - from.left) * share;
            (0.0..=1.0).contains(&share).then_some(left - here.left)
        });
        let [rightmost, leftmost] = range_of(crossings);
        rightmost < 0.0 && 0.0 < leftmost
    };

    let bodies = hole.borders.keys().map(|owner| owner.wall);
    bodies
        .filter(|&wall| scene.member(wall).body().is_some())
        .any(|wall| hole.cells.iter().any(|&cell| is_flanked(wall, cell)))
}
