//! The fast path for the usual surface: one sheet, whose faces lie side by side over the wall.
//!
//! No face then hides another, so each one's piece is what lies of the plan behind its sides. Where the plan runs out
//! past the sheet's rim, that is cut off along the rim.
//!
//! ```text
//!            ┌──────────┬──────────┐
//!      ┌╌╌╌╌╌┼──────────┼──────────┼╌╌╌╌╌┐
//!      ╎bare │   face   │   face   │ bare╎   the wall's plan
//!      └╌╌╌╌╌┼──────────┼──────────┼╌╌╌╌╌┘
//!            └──────────┴──────────┘
//! ```
//!
//! It declines where faces overlap, leave a hole, pass the wall's other end, or give a piece next to no width.

use smallvec::SmallVec;

use super::convex::{self, Convex, Linear, Parts, behind, sides};
use super::cover::{Cover, Slope, Warp, local_corners};
use super::envelope::PlanPiece;
use super::limit::WallLimit;
use super::region::WallRegion;
use crate::geometry::interval::common;
use crate::geometry::tolerance::{FLUSH, NECK};
use crate::wall::Surface;

/// Each face is tried on each part of the plan. Past this many pairs, an arc is quicker by the general method.
const MOST_PAIRS: usize = 8192;

/// Faces are compared with those that overlap them along the axis. It declines past this many for each, on average.
const MOST_NEIGHBOURS: usize = 32;

/// The faces over a wall's plan, of which no two overlap there.
#[derive(Clone, Debug)]
pub(super) struct Sheet {
    tiles: Vec<Tile>,
    /// The ranges along the axis and to its left over which that is known.
    stations: [[f64; 2]; 2],
    /// The range in which the wall's other end could lie and have the same faces above it.
    pub free_floors: [f64; 2],
}

/// A face of a sheet.
#[derive(Clone, Debug)]
struct Tile {
    /// Those of its sides that run through the plan.
    sides: SmallVec<[Linear; 4]>,
    height: Linear,
    warp: Option<Warp>,
}

/// A plan, divided by a sheet.
pub(super) struct Tiling {
    pub pieces: Vec<PlanPiece>,
    /// One of the faces over it that is not flat.
    pub warp: Option<Warp>,
}

impl Sheet {
    /// The sheet over a region, and how it divides that. As for a [`Cover`], a bottom is turned upside down.
    pub fn find(
        region: &WallRegion,
        surface: &Surface,
        limit: WallLimit,
        floor: f64,
        tolerance: f64,
    ) -> Option<(Self, Tiling)> {
        let whole = PlanPiece::whole(region.parts.clone());
        let frame = &region.layout.frame;
        let stacks = surface.stacks_over(frame, convex::extents(whole.cell.iter()));
        if whole.parts.len() > 1 && whole.parts.len() * stacks.len() > MOST_PAIRS {
            return None;
        }

        let mut sheet = Self {
            tiles: Vec::with_capacity(stacks.len()),
            stations: region.stations(),
            free_floors: [f64::MIN, f64::MAX],
        };
        let mut tiling = Tiling::for_faces(stacks.len());
        let level = frame.origin.z + limit.up() * (floor + tolerance);
        for facet in stacks.iter().flat_map(|stack| stack.about(level)) {
            let corners = local_corners(facet, surface, frame, limit);
            let Some(slope) = Slope::new(facet, &corners, tolerance) else {
                continue;
            };

            let mut tile = Tile {
                sides: SmallVec::new(),
                height: slope.height,
                warp: slope.warp,
            };
            let note_side = |side: Linear| tile.sides.push(side);
            let Some(piece) = within(&whole, sides(&slope.outline), tolerance, note_side) else {
                continue;
            };

            let [highest_under, lowest_over] = &mut sheet.free_floors;
            if slope.bounds.max.z <= floor + tolerance {
                *highest_under = highest_under.max(slope.bounds.max.z.min(floor));
            } else if slope.bounds.min.z > floor + tolerance {
                *lowest_over = lowest_over.min(slope.bounds.min.z - tolerance);
                tiling.add(piece, &tile);
                sheet.tiles.push(tile);
            } else {
                return None;
            }
        }

        // A face under the floor counts if it carries on from one above, by way of one that passes the floor.
        let has_face_under = sheet.free_floors[0] > f64::MIN;
        if has_face_under && Cover::new(region, surface, limit, floor, tolerance).passes_floor() {
            return None;
        }

        are_apart(&sheet.tiles, &tiling.pieces, tolerance).then_some(())?;
        tiling.complete(whole, &sheet.tiles, tolerance)?;
        Some((sheet, tiling))
    }

    /// Divides another plan of the same wall, if that lies within the one that the sheet was found for.
    pub fn divide(&self, region: &WallRegion, tolerance: f64) -> Option<Tiling> {
        let mut ranges = region.stations().into_iter().zip(self.stations);
        let is_within = ranges.all(|(own, known)| {
            let [low, high] = common(own, known);
            (low - own[0]).max(own[1] - high) <= FLUSH * tolerance
        });
        is_within.then_some(())?;

        let whole = PlanPiece::whole(region.parts.clone());
        let mut tiling = Tiling::for_faces(self.tiles.len());
        for tile in &self.tiles {
            if let Some(piece) = within(&whole, tile.sides.iter().copied(), tolerance, drop) {
                tiling.add(piece, tile);
            }
        }
        tiling.complete(whole, &self.tiles, tolerance)?;
        Some(tiling)
    }
}

impl Tiling {
    /// With room for a bare piece at each end.
    fn for_faces(count: usize) -> Self {
        Self {
            pieces: Vec::with_capacity(count + 2),
            warp: None,
        }
    }

    fn add(&mut self, mut piece: PlanPiece, tile: &Tile) {
        piece.height = Some(tile.height);
        self.pieces.push(piece);
        self.warp = self.warp.or(tile.warp);
    }

    /// Adds the bare pieces past the rim, and declines unless all pieces then fill the `whole` plan.
    fn complete(&mut self, whole: PlanPiece, tiles: &[Tile], tolerance: f64) -> Option<()> {
        let covered = self.pieces.len();
        let mut missing = area(&whole) - self.pieces.iter().map(area).sum::<f64>();
        if covered == 0 {
            self.pieces.push(whole);
            return Some(());
        }

        // The pieces do not overlap, so a hole of less area than this is narrower than the tolerance.
        let speck = tolerance * tolerance;
        let flush = FLUSH * tolerance;
        let mut rest = whole;
        for side in tiles.iter().flat_map(|tile| &tile.sides) {
            if missing <= speck {
                break;
            }
            let is_behind = |piece: &PlanPiece| piece.range(side)[1] <= flush;
            let is_rim = !is_behind(&rest) && self.pieces[..covered].iter().all(is_behind);
            if is_rim {
                let bare = cut(&rest, &side.scaled(-1.0), flush);
                rest = cut(&rest, side, flush);
                missing -= area(&bare);
                self.pieces.push(bare);
            }
        }

        let is_wide = |part: &Convex| convex::is_wider_than(part, NECK * tolerance);
        let mut parts = self.pieces.iter().flat_map(|piece| &piece.parts);
        (missing.abs() <= speck && parts.all(is_wide)).then_some(())
    }
}

/// What lies of a piece behind all of `sides`, if anything does. `on_cut` is told those that run through it.
#[inline]
fn within(
    whole: &PlanPiece,
    sides: impl Iterator<Item = Linear>,
    tolerance: f64,
    mut on_cut: impl FnMut(Linear),
) -> Option<PlanPiece> {
    let flush = FLUSH * tolerance;
    let mut kept = None;
    for side in sides {
        let piece = kept.as_ref().unwrap_or(whole);
        match piece.range(&side) {
            [_, high] if high <= flush => continue,
            [low, _] if low >= -flush => return None,
            _ => kept = Some(cut(piece, &side, flush)),
        }
        on_cut(side);
    }
    kept.or_else(|| Some(whole.clone()))
}

/// What lies of a piece behind a line. A part that is `flush` with the line stays whole, or goes.
#[inline]
fn cut(piece: &PlanPiece, line: &Linear, flush: f64) -> PlanPiece {
    let mut parts = Parts::new();
    for part in &piece.parts {
        match line.range(part) {
            [_, high] if high <= flush => parts.push(part.clone()),
            [low, _] if low >= -flush => {}
            _ => parts.push(behind(part, line)),
        }
    }
    PlanPiece {
        cell: behind(&piece.cell, line),
        parts,
        height: None,
    }
}

fn area(piece: &PlanPiece) -> f64 {
    piece.parts.iter().map(|part| convex::area(part)).sum()
}

/// Whether a side of one parts each two of the pieces. Each has the tile of its own number.
fn are_apart(tiles: &[Tile], pieces: &[PlanPiece], tolerance: f64) -> bool {
    let flush = FLUSH * tolerance;
    let leaves_out = |own: usize, other: usize| {
        let is_ahead = |side: &Linear| pieces[other].range(side)[0] >= -flush;
        tiles[own].sides.iter().any(is_ahead)
    };

    // Sweep and prune: only pieces that overlap in x need be compared.
    let spans = pieces.iter().map(|piece| piece.range(&Linear::X));
    let mut spans: SmallVec<[(usize, [f64; 2]); 16]> = spans.enumerate().collect();
    spans.sort_unstable_by(|(_, a), (_, b)| a[0].total_cmp(&b[0]));

    let mut comparisons = 0;
    spans.iter().enumerate().all(|(place, &(own, [_, end]))| {
        let later = spans[place + 1..].iter();
        let mut beside = later.take_while(|(_, [start, _])| *start < end - flush);
        beside.all(|&(other, _)| {
            comparisons += 1;
            comparisons <= MOST_NEIGHBOURS * pieces.len()
                && (leaves_out(own, other) || leaves_out(other, own))
        })
    })
}
