//! Puts cells together again.

use super::arrangement::Cells;
use super::line::{self, Line};
use crate::geometry::interval::common;
use crate::geometry::tolerance::{NECK, SLIVER};
use crate::layout::Station;

/// The area between two lines across a wall.
#[derive(Clone, Debug)]
pub(super) struct Region<K> {
    pub key: K,
    pub ends: [Line; 2],
}

/// Neighbouring cells of one key, as few regions as have one piece in each strip. Cells without a key are left out.
pub(super) fn regions<K: Copy + PartialEq>(
    cells: &Cells,
    key_of: impl Fn(usize) -> Option<K>,
) -> Vec<Region<K>> {
    let mut regions = Vec::<Region<K>>::new();
    // The regions that reach the present strip, in order, each with where it does.
    let (mut open, mut keys) = (Vec::<(usize, [f64; 2])>::new(), Vec::new());
    for (across, range) in &cells.strips {
        keys.clear();
        keys.extend(range.clone().map(|cell| (cell, key_of(cell))));
        let mut before = std::mem::take(&mut open).into_iter().peekable();
        for run in keys.chunk_by(|a, b| a.1 == b.1) {
            let Some(key) = run[0].1 else { continue };
            let (first, last) = (&cells.all[run[0].0], &cells.all[run[run.len() - 1].0]);
            let [right, left] = [0, 1].map(|side| {
                [
                    first.along[side][0],
                    last.along[side][1].max(first.along[side][0]),
                ]
            });
            let mut found = None;
            while let Some(&(index, edge)) = before
                .peek()
                .filter(|(_, edge)| found.is_none() && edge[0] <= right[1])
            {
                found = (regions[index].key == key && continues(edge, right, cells.tolerance))
                    .then_some(index);
                if found.is_none() && edge[1] > right[1] {
                    break;
                }
                before.next();
            }
            let index = found.unwrap_or_else(|| {
                regions.push(Region {
                    key,
                    ends: Default::default(),
                });
                regions.len() - 1
            });
            for (end, line) in regions[index].ends.iter_mut().enumerate() {
                let piece = [(right, across[0]), (left, across[1])].map(|(edge, left)| Station {
                    along: edge[end],
                    left,
                });
                line::extend(&cells.alignment, line, piece, cells.tolerance);
            }
            open.push((index, left));
        }
    }
    regions
}

/// Whether a region with the first edge can go on with the second, and not touch itself.
fn continues(first: [f64; 2], second: [f64; 2], tolerance: f64) -> bool {
    let [from, to] = common(first, second);
    let is_smooth = (0..2).all(|end| (first[end] - second[end]).abs() <= tolerance);
    to - from
        > if is_smooth {
            SLIVER * tolerance
        } else {
            NECK * tolerance
        }
}

/// Calls `visit` with each two cells that share a side, and how long that is.
pub(super) fn for_neighbours(cells: &Cells, mut visit: impl FnMut([usize; 2], f64)) {
    for (across, range) in &cells.strips {
        for cell in range.clone().skip(1) {
            let [[right, _], [left, _]] = cells.all[cell].along;
            visit(
                [cell - 1, cell],
                (across[1] - across[0]).hypot(left - right),
            );
        }
    }
    for pair in cells.strips.windows(2) {
        let (mut right, mut left) = (pair[0].1.start, pair[1].1.start);
        while right < pair[0].1.end && left < pair[1].1.end {
            let (first, second) = (cells.all[right].along[1], cells.all[left].along[0]);
            let [from, to] = common(first, second);
            if to - from > cells.tolerance {
                visit([right, left], to - from);
            }
            *(if first[1] < second[1] {
                &mut right
            } else {
                &mut left
            }) += 1;
        }
    }
}
