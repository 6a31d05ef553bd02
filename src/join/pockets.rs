//! Gives empty cells that a junction encloses to the strongest wall beside them.
//!
//! ```text
//!        \   \
//!   ------\   \
//!   thick |*\   \        a wall that runs obliquely over a step
//!         +--\___\---
//!         |   thin
//! ```
//!
//! Each layer claims only what lies between its own faces, so three walls can leave a hole that none of them reaches.
//! Each wall at the junction finds the same hole and the same taker, and only that one fills it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::arrangement::{Cells, StripCell, length_scale};
use super::owners::Owner;
use super::regions::for_neighbours;
use super::scene::Scene;
use super::thresholds::{LEAST_BORDER, LEAST_SHAFT, SNAP};
use crate::geometry::Vec2;
use crate::geometry::disjoint_sets::{merge, root};
use crate::geometry::interval::{meet, range_of, widened};
use crate::geometry::tolerance::{NECK, WELD_REACH};

/// A hole: empty cells that hang together, and do not reach the window's edge.
#[derive(Default)]
struct EmptyArea {
    cells: Vec<usize>,
    area: f64,
    /// How long its border with each band or piece is.
    borders: BTreeMap<Owner, f64>,
}

/// Fills the pockets that fall to the scene's own wall. Those of others are theirs to find.
/// Tells whether there were any. Of the cells of other walls, `owners` need tell only that they have one.
pub(super) fn fill(
    scene: &Scene,
    cells: &Cells,
    owners: &mut [Option<Owner>],
    true_owner: impl Fn(usize) -> Option<Owner>,
) -> bool {
    if !scene.may_have_pockets() {
        return false;
    }

    let mut has_filled = false;
    for mut hole in holes(cells, owners, true_owner).into_values() {
        // The tip of an open wedge is cut off from the rest where it gets as thin as the tolerance. It is no hole.
        let perimeter: f64 = hole.borders.values().sum();
        if hole.area <= WELD_REACH * cells.tolerance * perimeter {
            continue;
        }

        // A border that might be welded shut can hold no infill.
        hole.borders
            .retain(|_, length| *length > NECK * cells.tolerance);

        // Whose it would be is quicker to tell than whether it is a pocket.
        let Some(taker) = taker(scene, &hole).filter(|it| it.wall == scene.own) else {
            continue;
        };

        if is_pocket(scene, cells, &hole) && !is_hollow_of_a_body(scene, cells, &hole) {
            for &cell in &hole.cells {
                owners[cell] = Some(taker);
            }
            has_filled = true;
        }
    }
    has_filled
}

/// The band that would fill a hole: of the strongest wall along its sides, the one with the longest border.
///
/// A wall's strength is its highest priority, and then its thickness. Priorities of single layers play no part: a
/// layer that does not border on the hole could only fill it as a loose piece, so it is often a finish that does.
fn taker(scene: &Scene, hole: &EmptyArea) -> Option<Owner> {
    // A body cannot grow.
    let borders = hole.borders.iter().map(|(&owner, &length)| (owner, length));
    let borders = borders.filter(|(owner, _)| scene.member(owner.wall).body().is_none());
    let longest = borders
        .clone()
        .map(|(_, length)| length)
        .fold(0.0, f64::max);

    let rank = |&(owner, length): &(Owner, f64)| {
        let wall = scene.member(owner.wall);
        let band = &wall.bands[owner.band];

        // Rounded, so that two bands may border on it alike. What they are then decides, and not which is the
        // right one, which depends on the way that the wall is drawn.
        let [border, thickness] =
            [length, band.high - band.low].map(|it| (it / SNAP).round() as u64);
        let of_band = (
            border,
            wall.priorities[owner.band],
            thickness,
            Reverse(owner.band),
        );
        (wall.strength, Reverse(owner.wall), of_band)
    };
    let sides = borders.filter(|&(_, length)| length >= LEAST_BORDER * longest);
    sides.max_by_key(rank).map(|(owner, _)| owner)
}

/// The empty cells, gathered by union-find. Each hole is listed by the first of its cells.
fn holes(
    cells: &Cells,
    owners: &[Option<Owner>],
    true_owner: impl Fn(usize) -> Option<Owner>,
) -> BTreeMap<usize, EmptyArea> {
    let mut parents: Vec<usize> = (0..owners.len()).collect();
    for_neighbours(cells, |pair, length| {
        // Two walls that touch in a point still close a hole.
        if length > cells.tolerance && pair.iter().all(|&cell| owners[cell].is_none()) {
            merge(&mut parents, pair);
        }
    });

    let mut is_open = vec![false; owners.len()];
    for (index, row) in cells.rows.iter().enumerate() {
        let is_outer_row = index == 0 || index + 1 == cells.rows.len();
        for cell in row.cells.clone().filter(|&cell| owners[cell].is_none()) {
            if is_outer_row || cell == row.cells.start || cell + 1 == row.cells.end {
                is_open[root(&mut parents, cell)] = true;
            }
        }
    }

    let mut holes = BTreeMap::<usize, EmptyArea>::new();
    for row in &cells.rows {
        for cell in row.cells.clone().filter(|&cell| owners[cell].is_none()) {
            let first = root(&mut parents, cell);
            if !is_open[first] {
                let hole = holes.entry(first).or_default();
                hole.area += area(cells, &cells.all[cell], row.across);
                hole.cells.push(cell);
            }
        }
    }
    if holes.is_empty() {
        return holes;
    }

    for_neighbours(cells, |[a, b], length| {
        for (empty, beside) in [(a, b), (b, a)] {
            if let (None, Some(_)) = (owners[empty], owners[beside])
                && let Some(hole) = holes.get_mut(&root(&mut parents, empty))
                && let Some(owner) = true_owner(beside)
            {
                *hole.borders.entry(owner).or_default() += length;
            }
        }
    });
    holes
}

fn area(cells: &Cells, cell: &StripCell, [right, left]: [f64; 2]) -> f64 {
    let mean_length = cell.along.iter().map(|[from, to]| to - from).sum::<f64>() / 2.0;
    mean_length * (left - right) * length_scale(&cells.alignment, cell.middle.left)
}

/// Whether the junction left a hole, as opposed to a room, a shaft or a cavity that the walls were drawn around.
///
/// A hole that is too small for a duct is always a pocket. One up to the square of the thickest wall is a pocket if
/// a wall would have filled it, or if it lies beside the point that all its walls run to.
fn is_pocket(scene: &Scene, cells: &Cells, hole: &EmptyArea) -> bool {
    let own = scene.member(scene.own);
    let walls = || hole.borders.keys().map(|owner| &scene.walls[owner.wall]);

    // A wall would have filled the cell, had it not been stopped before.
    let is_in_reach = |cell: &usize| {
        let middle = cells.all[*cell].middle;
        let point = own.point(middle.along, middle.left);
        walls().any(|wall| {
            let station = wall.member.station(point);
            let extent = range_of(scene.graph.links(wall.slot).extent());
            meet([station.left; 2], widened(wall.member.faces(), -SNAP))
                && meet([station.along; 2], extent)
        })
    };
    let is_stopped_short = || hole.cells.iter().any(is_in_reach);

    // All the walls pass it by on their way to one point.
    let is_node = |tip: &Vec2| walls().all(|wall| wall.member.project(*tip).distance <= SNAP);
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
fn is_hollow_of_a_body(scene: &Scene, cells: &Cells, hole: &EmptyArea) -> bool {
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
