//! Puts cells together again.

use std::iter::Peekable;

use smallvec::SmallVec;

use super::arrangement::{CellRow, Cells, length_scale};
use super::line::{self, Line};
use crate::geometry::interval::common;
use crate::geometry::tolerance::{NECK, SLIVER};
use crate::layout::Station;

/// Cells of one key that make up the area between two lines across a wall.
#[derive(Clone, Debug)]
pub(super) struct MergedCells<K> {
    pub key: K,
    pub ends: [Line; 2],
}

/// Where a region reaches the boundary between two rows.
#[derive(Clone, Copy)]
struct OpenEdge<K> {
    region: usize,
    key: K,
    along: [f64; 2],
}

/// Neighbouring cells of one key, as few regions as have one piece in each row. Cells without a key are left out.
///
/// It sweeps the rows from right to left. Each run of cells goes on with a region of the row before, or starts one.
///
/// ```text
///   ┌───┐   ┌───┐
///   │ 0 │   │ 1 │    A region goes on with one run at most, so the second arm of a U is a region of its own.
///   │   └───┴───┤
///   └───────────┘
/// ```
pub(super) fn regions<K: Copy + PartialEq>(
    cells: &Cells,
    rows: &[CellRow],
    key_of: impl Fn(usize) -> Option<K>,
) -> Vec<MergedCells<K>> {
    let mut regions = Vec::new();
    let mut open = SmallVec::<[OpenEdge<K>; 2]>::new();
    let mut keyed = SmallVec::<[(usize, Option<K>); 16]>::new();
    for row in rows {
        keyed.clear();
        keyed.extend(row.cells.clone().map(|cell| (cell, key_of(cell))));
        let mut before = std::mem::take(&mut open).into_iter().peekable();

        for run in keyed.chunk_by(|(_, a), (_, b)| a == b) {
            let (first, Some(key)) = run[0] else { continue };
            let [right, left] = edges_of_run(cells, first, first + run.len() - 1);
            let region =
                take_continued(&mut before, key, right, cells.tolerance).unwrap_or_else(|| {
                    regions.push(MergedCells {
                        key,
                        ends: Default::default(),
                    });
                    regions.len() - 1
                });

            for (end, line) in regions[region].ends.iter_mut().enumerate() {
                let from = Station {
                    along: right[end],
                    left: row.across[0],
                };
                let to = Station {
                    along: left[end],
                    left: row.across[1],
                };
                line::extend(&cells.alignment, line, [from, to], cells.tolerance);
            }
            open.push(OpenEdge {
                region,
                key,
                along: left,
            });
        }
    }
    regions
}

/// From where to where a run of cells lies on its row's right, and on its left. Neither runs backwards.
fn edges_of_run(cells: &Cells, first: usize, last: usize) -> [[f64; 2]; 2] {
    [0, 1].map(|side| {
        let [from, _] = cells.all[first].along[side];
        let [_, to] = cells.all[last].along[side];
        [from, to.max(from)]
    })
}

/// The region that a run with this edge goes on with. `open` is in order along the axis, and is used up to there.
fn take_continued<K: Copy + PartialEq>(
    open: &mut Peekable<impl Iterator<Item = OpenEdge<K>>>,
    key: K,
    edge: [f64; 2],
    tolerance: f64,
) -> Option<usize> {
    while let Some(&next) = open.peek()
        && next.along[0] <= edge[1]
    {
        if next.key == key && continues(next.along, edge, tolerance) {
            open.next();
            return Some(next.region);
        }
        // One that reaches past this run may still go on with a later one.
        if next.along[1] > edge[1] {
            break;
        }
        open.next();
    }
    None
}

/// Whether a region with the first edge can go on with the second, and not touch itself.
fn continues(first: [f64; 2], second: [f64; 2], tolerance: f64) -> bool {
    // Where its sides step, what the edges share is a neck, and must be wide enough not to be welded shut.
    let is_smooth = (0..2).all(|end| (first[end] - second[end]).abs() <= tolerance);
    let least = if is_smooth { SLIVER } else { NECK };

    let [from, to] = common(first, second);
    to - from > least * tolerance
}

/// Calls `visit` with each two cells that share a side, and how long that is in plan.
#[inline]
pub(super) fn for_neighbours(cells: &Cells, mut visit: impl FnMut([usize; 2], f64)) {
    // Within a row, each cell borders on the one before.
    for row in &cells.rows {
        let width = row.across[1] - row.across[0];
        let scale = length_scale(&cells.alignment, row.across[0] + width / 2.0);
        for cell in row.cells.clone().skip(1) {
            let [[start_on_right, _], [start_on_left, _]] = cells.all[cell].along;
            let slant = (start_on_left - start_on_right) * scale;
            visit([cell - 1, cell], (width * width + slant * slant).sqrt());
        }
    }

    // Two rows are walked together, as in a merge: the cell that ends first is left behind.
    for pair in cells.rows.windows(2) {
        let scale = length_scale(&cells.alignment, pair[0].across[1]);
        let mut right = pair[0].cells.start;
        let mut left = pair[1].cells.start;
        while right < pair[0].cells.end && left < pair[1].cells.end {
            let right_edge = cells.all[right].along[1];
            let left_edge = cells.all[left].along[0];
            let [from, to] = common(right_edge, left_edge);
            if to - from > cells.tolerance {
                visit([right, left], (to - from) * scale);
            }

            if right_edge[1] < left_edge[1] {
                right += 1;
            } else {
                left += 1;
            }
        }
    }
}
