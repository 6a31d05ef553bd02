//! Where rays that run along a wall first meet something: the lower envelope of straight pieces, by insertion.
//!
//! ```text
//!   --->        ╲   │            ╲
//!   --->         ╲  │             ╲
//!   --->          ╲ │      is      ╲
//!   --->            │╲              │
//!   --->
//!   --->     │                 │          A ray may meet nothing, so a front may have gaps.
//! ```

use smallvec::SmallVec;

use super::arrangement::length_scale;
use super::line::{self, Line};
use crate::geometry::interval::common;
use crate::geometry::tolerance::NOISE;
use crate::layout::{Alignment, Station};

/// Widths and leads under this share of the noise come from rounding alone. Even many such slivers side by side stay
/// under the noise, so no ray gets through where they are left out.
const ROUNDING: f64 = 0.01;

/// From right to left, and within one sector of an arc.
pub(super) type StraightPiece = [Station; 2];

/// Pieces from right to left, of which no two lie on one ray.
#[derive(Clone, Default)]
pub(super) struct Front(SmallVec<[StraightPiece; 3]>);

/// The parallels of one wall, as rays.
#[derive(Clone, Copy)]
pub(super) struct Rays<'a> {
    pub alignment: &'a Alignment,
    /// 1 if they run the way of the axis, else -1.
    pub way: f64,
    pub tolerance: f64,
}

impl Rays<'_> {
    pub fn reversed(self) -> Self {
        Self {
            way: -self.way,
            ..self
        }
    }

    #[inline]
    fn rounding(self) -> f64 {
        ROUNDING * NOISE * self.tolerance
    }

    /// The part of a piece between two distances from the axis, if it has one.
    #[inline]
    pub fn within(self, piece: StraightPiece, across: [f64; 2]) -> Option<StraightPiece> {
        let [right, left] = common(lefts(piece), across);
        (left - right > self.rounding()).then(|| [self.at(piece, right), self.at(piece, left)])
    }

    /// The part of a piece between two distances along the axis, if it has one.
    #[inline]
    pub fn between(self, piece: StraightPiece, [from, to]: [f64; 2]) -> Option<StraightPiece> {
        let scaled = |at: Station, length: f64| length * length_scale(self.alignment, at.left);
        let [first, last] = line::range(&piece);
        if from < first && last < to {
            return Some(piece);
        }
        (from < last && first < to).then_some(())?;

        let past_start = piece.map(|at| scaled(at, at.along - from));
        let before_end = piece.map(|at| scaled(at, to - at.along));
        let [past_start, before_end] =
            [past_start, before_end].map(|values| self.where_positive(lefts(piece), values));
        self.within(piece, common(past_start?, before_end?))
    }

    #[inline]
    fn at(self, piece: StraightPiece, left: f64) -> Station {
        let along = match piece {
            [end, _] | [_, end] if end.left == left => end.along,
            _ => line::along_piece(self.alignment, piece, left),
        };
        Station { along, left }
    }

    /// The range over which the rays meet `piece` before `known`.
    #[inline]
    fn where_nearer(self, piece: StraightPiece, known: StraightPiece) -> Option<[f64; 2]> {
        let across = common(lefts(piece), lefts(known));
        (across[1] - across[0] > self.rounding()).then_some(())?;

        // Their true distance changes evenly from right to left.
        let lead = |left: f64| {
            let apart = self.at(known, left).along - self.at(piece, left).along;
            apart * self.way * length_scale(self.alignment, left)
        };
        self.where_positive(across, [lead(across[0]), lead(across[1])])
    }

    /// The part of a range over which a linear function with these values at its ends is positive.
    #[inline]
    fn where_positive(self, [right, left]: [f64; 2], [a, b]: [f64; 2]) -> Option<[f64; 2]> {
        let rounding = self.rounding();
        if a <= rounding && b <= rounding {
            return None;
        }
        if a >= -rounding && b >= -rounding {
            return Some([right, left]);
        }
        let zero = right + (left - right) * a / (a - b);
        Some(if a > b { [right, zero] } else { [zero, left] })
    }
}

impl Front {
    pub fn pieces(&self) -> impl Iterator<Item = StraightPiece> {
        self.0.iter().copied()
    }

    /// Takes in a piece wherever the rays meet it first.
    #[inline]
    pub fn add(&mut self, rays: Rays, piece: StraightPiece) {
        let mut place = 0;
        while let Some(&known) = self.0.get(place)
            && known[0].left < piece[1].left
        {
            let Some([right, left]) = rays.where_nearer(piece, known) else {
                place += 1;
                continue;
            };

            // What is hidden becomes a gap.
            self.0.remove(place);
            for beside in [[f64::MIN, right], [left, f64::MAX]] {
                if let Some(rest) = rays.within(known, beside) {
                    self.0.insert(place, rest);
                    place += 1;
                }
            }
        }
        self.fill_gaps(rays, piece);
    }

    pub fn add_all(&mut self, rays: Rays, other: &Self) {
        other.pieces().for_each(|piece| self.add(rays, piece));
    }

    /// Takes in the pieces of a line. Its steps lie along the rays, and so none meets them.
    pub fn add_line(&mut self, rays: Rays, line: &[Station]) {
        for pair in line.windows(2) {
            self.add(rays, [pair[0], pair[1]]);
        }
    }

    /// Takes in a piece wherever the rays meet nothing.
    pub fn fill_gaps(&mut self, rays: Rays, piece: StraightPiece) {
        let mut gap_start = f64::MIN;
        let mut place = 0;
        loop {
            let [gap_end, next_start] = self.0.get(place).map_or([f64::MAX; 2], |it| lefts(*it));
            if let Some(part) = rays.within(piece, [gap_start, gap_end]) {
                self.0.insert(place, part);
                place += 1;
            }
            if next_start >= piece[1].left {
                return;
            }
            gap_start = next_start;
            place += 1;
        }
    }

    /// The line of a front that has no gaps between two faces. Pieces no wider than the noise give way to the next.
    pub fn line(&self, rays: Rays, [right, left]: [f64; 2]) -> Line {
        let is_wide = |[from, to]: &StraightPiece| to.left - from.left > NOISE * rays.tolerance;
        let mut pieces = self.pieces().filter(is_wide).peekable();

        let mut line = Line::new();
        let mut reached = right;
        while let Some([mut from, mut to]) = pieces.next() {
            from.left = reached;
            if pieces.peek().is_none() {
                to.left = left;
            }
            reached = to.left;
            line::extend(rays.alignment, &mut line, [from, to], rays.tolerance);
        }
        line
    }
}

#[inline]
fn lefts([from, to]: StraightPiece) -> [f64; 2] {
    [from.left, to.left]
}
