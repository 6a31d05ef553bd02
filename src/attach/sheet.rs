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
//! A face that lies wholly over another, as the upper side of a thick roof does, is passed over.
//! It declines where faces overlap in any other way, leave a hole, pass the wall's other end, or give a piece next to no width.

use smallvec::SmallVec;

use super::convex::{self, Convex, behind, sides};
use super::cover::{Slope, Warp, local_corners};
use super::envelope::PlanPiece;
use super::limit::WallLimit;
use super::region::WallRegion;
use crate::geometry::Linear;
use crate::geometry::interval::range_of;
use crate::geometry::tolerance::{FLUSH, NECK};
use crate::wall::Surface;

/// Each face is tried on each part of the plan. Past this many pairs, an arc is quicker by the general method.
const MOST_PAIRS: usize = 8192;

/// Faces are compared with those that overlap them along the axis. It declines past this many for each, on average.
const MOST_NEIGHBOURS: usize = 32;

/// A wall's plan, divided by the faces over it.
#[derive(Clone, Debug)]
pub(super) struct Tiling {
    pub pieces: Vec<PlanPiece>,
    /// One of those faces that is not flat.
    pub warp: Option<Warp>,
    /// The range in which the floor could lie and have the same faces above it, unless one passes it.
    pub free_floors: Option<[f64; 2]>,
}

/// What is known of a face beside its piece.
struct Tile {
    /// The number of that piece.
    piece: usize,
    /// Those of its sides that run through the plan.
    sides: SmallVec<[Linear; 3]>,
    /// The range of x over the piece.
    span: [f64; 2],
    warp: Option<Warp>,
    is_hidden: bool,
}

/// The faces over a plan, as they are gathered.
struct SurfaceSheet {
    whole: PlanPiece,
    pieces: Vec<PlanPiece>,
    tiles: SmallVec<[Tile; 8]>,
    tolerance: f64,
}

impl Tiling {
    /// As for a [`SurfaceCover`](super::cover::SurfaceCover), a bottom is turned upside down, and `floor` is the wall's other end.
    pub fn of_sheet(
        region: &WallRegion,
        surface: &Surface,
        limit: WallLimit,
        floor: f64,
        tolerance: f64,
    ) -> Option<Self> {
        let whole = PlanPiece::whole(region.parts.clone());
        let frame = &region.layout.frame;
        let stacks = surface.stacks_over(frame, [convex::extents(whole.cell.iter())]);
        if whole.parts.len() > 1 && whole.parts.len() * stacks.len() > MOST_PAIRS {
            return None;
        }

        // With room for a bare piece at each end.
        let mut sheet = SurfaceSheet {
            whole,
            pieces: Vec::with_capacity(stacks.len() + 2),
            tiles: SmallVec::with_capacity(stacks.len()),
            tolerance,
        };
        let clear = floor + tolerance;
        let mut highest_under = None::<f64>;
        let mut lowest_over = f64::MAX;
        let mut is_floor_passed = false;

        let level = frame.origin.z + limit.up() * clear;
        for facet in stacks.iter().flat_map(|stack| stack.about(level)) {
            let corners = local_corners(facet, surface, frame, limit);
            let [low, high] = range_of(corners.iter().map(|corner| corner.z));
            is_floor_passed |= low <= clear && clear < high;

            let Some(slope) = Slope::new(facet, &corners, tolerance) else {
                continue;
            };
            if low > clear {
                if sheet.add(&slope) {
                    lowest_over = lowest_over.min(low - tolerance);
                }
            } else if sheet.within(&slope, drop).is_some() {
                highest_under = Some(highest_under.map_or(high, |known| known.max(high)));
            }
        }

        // A face that reaches under the floor counts there if it passes the floor, or carries on from one that does.
        if highest_under.is_some() && is_floor_passed {
            return None;
        }
        let lowest_floor = highest_under.map_or(f64::MIN, |high| high.min(floor));

        sheet.drop_hidden()?;
        sheet.add_bare_pieces()?;
        Some(Self {
            warp: sheet.tiles.iter().find_map(|tile| tile.warp),
            pieces: sheet.pieces,
            free_floors: Some([lowest_floor, lowest_over]),
        })
    }

    /// The tiling of a straight wall's plan between two values of x, out of that of a longer plan.
    pub fn shortened(&self, [from, to]: [f64; 2], tolerance: f64) -> Option<Self> {
        let flush = FLUSH * tolerance;
        let mut pieces = Vec::with_capacity(self.pieces.len());
        for piece in &self.pieces {
            let [start, end] = piece.range(&Linear::X);
            if end <= from + flush || start >= to - flush {
                continue;
            }

            let mut piece = piece.clone();
            if start < from - flush {
                piece.end_at(&Linear::X.minus(&Linear::level(from)).scaled(-1.0));
            }
            if end > to + flush {
                piece.end_at(&Linear::X.minus(&Linear::level(to)));
            }
            let is_cut = start < from - flush || end > to + flush;
            (!is_cut || is_wide(&piece, tolerance)).then_some(())?;
            pieces.push(piece);
        }
        Some(Self { pieces, ..*self })
    }
}

impl SurfaceSheet {
    /// Adds the piece of a face, and tells whether it has one.
    #[inline]
    fn add(&mut self, slope: &Slope) -> bool {
        let mut sides = SmallVec::new();
        let Some(mut piece) = self.within(slope, |side| sides.push(side)) else {
            return false;
        };

        piece.height = Some(slope.height);
        self.tiles.push(Tile {
            piece: self.pieces.len(),
            sides,
            span: piece.range(&Linear::X),
            warp: slope.warp,
            is_hidden: false,
        });
        self.pieces.push(piece);
        true
    }

    /// What lies of the plan under a face, if anything does. `on_cut` is told the sides that run through it.
    #[inline]
    fn within(&self, slope: &Slope, mut on_cut: impl FnMut(Linear)) -> Option<PlanPiece> {
        let flush = FLUSH * self.tolerance;

        // Most faces that miss the plan do so by one side alone, and those are not worth cutting by the others.
        let mut cutting = SmallVec::<[Linear; 4]>::new();
        for side in sides(&slope.outline) {
            match self.whole.range(&side) {
                [_, high] if high <= flush => {}
                [low, _] if low >= -flush => return None,
                _ => cutting.push(side),
            }
        }
        let [_, across] = convex::extents(slope.outline.iter());
        let [right, left] = self.whole.range(&Linear::Y);
        (across[0] < left - flush && across[1] > right + flush).then_some(())?;

        let mut piece = self.whole.clone();
        for side in cutting {
            if keep_behind(&mut piece, &side, flush) {
                on_cut(side);
            }
        }
        (!piece.parts.is_empty()).then_some(piece)
    }

    /// Drops each piece that another hides, and sorts the tiles by x. Declines if two overlap in any other way.
    fn drop_hidden(&mut self) -> Option<()> {
        let flush = FLUSH * self.tolerance;
        self.tiles
            .sort_unstable_by(|a, b| a.span[0].total_cmp(&b.span[0]));

        // Sweep and prune: only pieces that overlap in x need be compared.
        let tiles = &mut self.tiles[..];
        let mut allowance = MOST_NEIGHBOURS * tiles.len();
        for first in 0..tiles.len() {
            for second in first + 1..tiles.len() {
                let own = &tiles[first];
                let other = &tiles[second];
                if own.is_hidden || other.span[0] >= own.span[1] - flush {
                    break;
                }
                allowance = allowance.checked_sub(1)?;

                let pieces = &self.pieces[..];
                if other.is_hidden
                    || own.leaves_out(&pieces[other.piece], flush)
                    || other.leaves_out(&pieces[own.piece], flush)
                {
                    continue;
                }
                if own.hides(other, pieces, flush) {
                    tiles[second].is_hidden = true;
                } else if other.hides(own, pieces, flush) {
                    tiles[first].is_hidden = true;
                } else {
                    return None;
                }
            }
        }

        for tile in tiles.iter().filter(|tile| tile.is_hidden) {
            self.pieces[tile.piece].parts.clear();
        }
        self.tiles.retain(|tile| !tile.is_hidden);
        Some(())
    }

    /// Adds the pieces past the rim, and declines unless all pieces then fill the plan.
    fn add_bare_pieces(&mut self) -> Option<()> {
        if self.tiles.is_empty() {
            self.pieces.push(self.whole.clone());
            return Some(());
        }

        // The pieces do not overlap, so a hole of less area than this is narrower than the tolerance.
        let speck = self.tolerance * self.tolerance;
        let flush = FLUSH * self.tolerance;
        let mut missing = area(&self.whole) - self.pieces.iter().map(area).sum::<f64>();

        // The rim is most likely at the ends, and so is a piece that shows a side to be no rim.
        let count = self.tiles.len();
        let from_ends = || {
            (0..count).map(|it| {
                &self.tiles[if it % 2 == 0 {
                    it / 2
                } else {
                    count - 1 - it / 2
                }]
            })
        };
        let rest = &mut self.whole;
        for side in from_ends().flat_map(|tile| &tile.sides) {
            if missing <= speck {
                break;
            }
            let is_behind = |piece: &PlanPiece| piece.range(side)[1] <= flush;
            if from_ends().all(|tile| is_behind(&self.pieces[tile.piece])) && !is_behind(rest) {
                let mut bare = rest.clone();
                keep_behind(&mut bare, &side.scaled(-1.0), flush);
                keep_behind(rest, side, flush);
                missing -= area(&bare);
                self.pieces.push(bare);
            }
        }

        self.pieces.retain(|piece| !piece.parts.is_empty());
        let are_wide = self
            .pieces
            .iter()
            .all(|piece| is_wide(piece, self.tolerance));
        (missing.abs() <= speck && are_wide).then_some(())
    }
}

impl Tile {
    /// Whether one of its sides parts it from a piece.
    #[inline]
    fn leaves_out(&self, piece: &PlanPiece, flush: f64) -> bool {
        self.sides.iter().any(|side| piece.range(side)[0] >= -flush)
    }

    /// Whether it lies under all of another.
    fn hides(&self, other: &Self, pieces: &[PlanPiece], flush: f64) -> bool {
        let theirs = &pieces[other.piece];
        let excess = pieces[self.piece]
            .height
            .zip(theirs.height)
            .map(|(own, theirs)| own.minus(&theirs));
        let mut bounds = self.sides.iter().chain(&excess);
        bounds.all(|bound| theirs.range(bound)[1] <= flush)
    }
}

/// Keeps what lies of a piece behind a line, and tells whether it has lost anything.
/// A part that is `flush` with the line stays whole, or goes.
#[inline]
fn keep_behind(piece: &mut PlanPiece, line: &Linear, flush: f64) -> bool {
    let mut is_cut = false;
    let keep = |part: &mut Convex| {
        let [low, high] = line.range(part);
        is_cut |= high > flush;
        if low < -flush && high > flush {
            *part = behind(part, line);
        }
        low < -flush || high <= flush
    };
    piece.parts.retain(keep);

    if is_cut && !piece.parts.is_empty() {
        piece.cell = behind(&piece.cell, line);
    }
    is_cut
}

fn area(piece: &PlanPiece) -> f64 {
    piece.parts.iter().map(|part| convex::area(part)).sum()
}

fn is_wide(piece: &PlanPiece, tolerance: f64) -> bool {
    let mut parts = piece.parts.iter();
    parts.all(|part| convex::is_wider_than(part, NECK * tolerance))
}
