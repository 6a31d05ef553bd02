//! Where the pieces of each band start and end.
//!
//! All elevations of a wall stand on the same two planes, so a slanted end is carried on until it meets both.
//!
//! ```text
//!   left plane   · · · · · · · · ● end.1
//!                ──────────────╱
//!                  band       ╱
//!                ────────────╱
//!   right plane  · · · · · ● end.0
//! ```

use std::ops::Range;

use smallvec::SmallVec;

use crate::build::Setout;
use crate::elevation::Pair;
use crate::footprint::Trapezoid;
use crate::geometry::tolerance::{NOISE, WELD_REACH};
use crate::solid::Ruling;

/// How far along the axis a piece starts, and how far it ends.
type PieceEnds = [Pair; 2];

/// In order along the axis.
type BandPieces = SmallVec<[PieceEnds; 2]>;

/// What has become of the wall's notches once its pieces are found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notches {
    /// Each misses a band or runs right across it, so they are the gaps between the pieces.
    AreGaps,
    StillToCut,
}

pub(super) struct Pieces {
    /// By band of the wall. Those before the first that is being built have none.
    by_band: SmallVec<[BandPieces; 6]>,
}

impl Pieces {
    #[inline]
    pub fn new() -> Self {
        Self {
            by_band: SmallVec::new(),
        }
    }

    /// Finds those of some bands, on the planes at `depths`. It declines an end that is not straight, and ends that
    /// touch or cross on either plane.
    #[inline]
    pub fn find(&mut self, setout: &Setout, bands: Range<usize>, depths: Pair) -> Option<Notches> {
        self.by_band.resize(bands.start, BandPieces::new());
        if !setout.footprint.notches.is_empty() {
            self.add_parted(setout, bands.clone(), depths);
        }

        let notches = if self.by_band.len() == bands.end {
            Notches::AreGaps
        } else {
            self.by_band.truncate(bands.start);
            self.add_unparted(setout, bands, depths)?;
            Notches::StillToCut
        };
        self.are_in_order(setout.tolerance).then_some(notches)
    }

    /// Adds bands as their notches part them, and stops at the first for which that does not do.
    #[inline]
    fn add_parted(&mut self, setout: &Setout, bands: Range<usize>, depths: Pair) {
        let parted = |band: usize| {
            let pieces = setout.footprint.pieces(band, setout.tolerance)?;
            Some(pieces.into_iter().map(|it| ends_at(it, depths)).collect())
        };
        self.by_band.extend(bands.map_while(parted));
    }

    /// Adds each band as one piece from end to end.
    #[inline]
    fn add_unparted(&mut self, setout: &Setout, bands: Range<usize>, depths: Pair) -> Option<()> {
        let piece_of = |bands: Range<usize>| {
            let trapezoid = setout.footprint.trapezoid(bands, setout.tolerance)?;
            Some(ends_at(trapezoid, depths))
        };

        let common = piece_of(bands.clone());
        for band in bands {
            let piece = common.or_else(|| piece_of(band..band + 1))?;
            let only = BandPieces::from_buf_and_len([piece; 2], 1);
            self.by_band.push(only);
        }
        Some(())
    }

    /// Whether each piece and each gap is too long to be welded shut, on both planes.
    #[inline]
    fn are_in_order(&self, tolerance: f64) -> bool {
        let is_clear = |ends: &[Pair]| (ends[1] - ends[0]).min() > WELD_REACH * tolerance;
        let is_in_order = |pieces: &BandPieces| pieces.as_flattened().windows(2).all(is_clear);
        self.by_band.iter().all(is_in_order)
    }

    #[inline]
    pub fn of(&self, band: usize) -> &[PieceEnds] {
        &self.by_band[band]
    }

    /// Whether two bands have the same pieces, but for rounding.
    #[inline]
    pub fn agree(&self, bands: [usize; 2], tolerance: f64) -> bool {
        let [first, second] = bands.map(|band| self.of(band).as_flattened());
        let is_same = |(&a, &b): (&Pair, &Pair)| (a - b).is_within(NOISE * tolerance);
        first.len() == second.len() && first.iter().zip(second).all(is_same)
    }

    pub fn all_agree(&self, tolerance: f64) -> bool {
        (1..self.by_band.len()).all(|band| self.agree([0, band], tolerance))
    }

    /// Whether each band has a piece that holds all of a range along the axis.
    pub fn all_hold(&self, [from, to]: [f64; 2]) -> bool {
        let holds = |[start, end]: &PieceEnds| start.max() <= from && to <= end.min();
        self.by_band.iter().all(|pieces| pieces.iter().any(holds))
    }
}

#[inline]
fn ends_at([start, end]: Trapezoid, depths: Pair) -> PieceEnds {
    [along_at(start, depths), along_at(end, depths)]
}

/// How far along the axis a line across the wall is at two depths.
#[inline]
fn along_at([right, left]: Ruling, depths: Pair) -> Pair {
    if right.x == left.x {
        return Pair::both(right.x);
    }
    let slope = (left.x - right.x) / (left.y - right.y);
    Pair::both(right.x) + (depths - Pair::both(right.y)) * Pair::both(slope)
}
