//! The finishes that wrap, and the rooms that their linings take from the bands behind them.
//!
//! ```text
//!   a a a a a a a │            a: the finish, and its lining
//!   core core ┊ a │ reveal     The room is the opening, widened by the lining's thickness.
//!   core core ┊ a │            It is cut from the back of the finish to the tip,
//!   ─ ─ ─ ─ ─ ┴ ─ ┤ tip        and the finish then fills it as a step.
//! ```

use std::ops::Range;

use super::cutouts::{Cutout, CutoutKind, Cutouts};
use super::pieces::Pieces;
use crate::build::Setout;
use crate::build::linings::{Lining, Linings};
use crate::footprint::LayerPlan;
use crate::geometry::interval::widened;
use crate::geometry::tolerance::{NOISE, WELD_REACH};
use crate::layout::Band;
use crate::solid::FaceRole;
use crate::wall::Void;

/// How far, in metres, the room of a lining stands out into the air around a free end.
const OVERSHOOT: f64 = 1.0;

/// A band that wraps.
#[derive(Clone, Copy)]
pub(super) struct Finish {
    pub lining: Lining,
    /// How far left of the axis its linings stop.
    pub tip: f64,
}

#[derive(Default)]
pub(super) struct Finishes {
    by_side: [Option<Finish>; 2],
}

impl Finishes {
    /// It declines two finishes on one side, and a finish among `bands` unless those are all the wall's.
    pub fn find(setout: &Setout, bands: Range<usize>) -> Option<Self> {
        let linings = Linings::of(setout);
        let is_whole_wall = bands == setout.footprint.all();

        let mut finishes = Self::default();
        for &lining in &linings.all {
            let far_face = setout.layout.across()[1 - lining.side];
            let finish = Finish {
                lining,
                tip: linings.stop(&lining, None).unwrap_or(far_face),
            };
            let is_second = finishes.by_side[lining.side].replace(finish).is_some();
            if is_second || bands.contains(&lining.finish) && !is_whole_wall {
                return None;
            }
        }
        Some(finishes)
    }

    /// Adds the rooms of their linings to the cutouts. `pieces` are those of all bands, if the finishes themselves
    /// are being built. It declines layers that differ in their heights or at a free end.
    pub fn add_rooms(
        &self,
        setout: &Setout,
        pieces: Option<&Pieces>,
        cutouts: &mut Cutouts,
    ) -> Option<()> {
        let free_ends = flush_ends(setout)?;
        for finish in self.by_side.iter().flatten() {
            let across = self.room_across(setout, finish);
            add_rooms_of(setout, pieces, &finish.lining, across, free_ends, cutouts)?;
        }
        (pieces.is_none() || are_rooms_clear(setout, cutouts)).then_some(())
    }

    /// The finish that a band is, if it is one.
    #[inline]
    pub fn at(&self, band: usize) -> Option<&Finish> {
        self.by_side
            .iter()
            .flatten()
            .find(|it| it.lining.finish == band)
    }

    /// How thick the linings of a side are.
    #[inline]
    pub fn thickness(&self, side: usize) -> f64 {
        self.by_side[side].map_or(0.0, |finish| finish.lining.depth)
    }

    /// The depths over which the room of a lining is cut: from the back of its finish to its tip.
    ///
    /// Where the linings of both sides meet within a band, the thinner is within the thicker one's room. So the
    /// thinner one's room may run right through that band, which is then left with one step and not two.
    ///
    /// ```text
    ///              ┊ a │
    ///   ───────────┊ a │
    ///    band  ┌───┴───┤ tip
    ///   ───────┊ c c c │
    /// ```
    fn room_across(&self, setout: &Setout, finish: &Finish) -> [f64; 2] {
        let side = finish.lining.side;
        let tip = finish.tip;
        let bands = &setout.layout.bands;
        let far_side = |band: &Band| [band.high, band.low][side];

        let mut across = [tip; 2];
        across[side] = far_side(&bands[finish.lining.finish]);

        let is_thinner = finish.lining.depth <= self.thickness(1 - side) + NOISE * setout.tolerance;
        let holds_tip = |band: &&Band| band.low < tip && tip < band.high;
        if is_thinner && let Some(shared) = bands.iter().find(holds_tip) {
            across[1 - side] = far_side(shared);
        }
        across
    }
}

/// How far along the axis the start and the end are, each if it is free. `None` unless all layers agree on that, and
/// on their heights.
fn flush_ends(setout: &Setout) -> Option<[Option<f64>; 2]> {
    let footprint = setout.footprint;
    let free_ends = |layer: LayerPlan| layer.ends.map(|end| end.free());

    let ends = free_ends(footprint.layer(0));
    let is_flush = footprint.is_level() && footprint.layers().all(|it| free_ends(it) == ends);
    is_flush.then_some(ends)
}

/// Adds the room of a lining around each opening, and at each end that is free.
fn add_rooms_of(
    setout: &Setout,
    pieces: Option<&Pieces>,
    lining: &Lining,
    across: [f64; 2],
    free_ends: [Option<f64>; 2],
    cutouts: &mut Cutouts,
) -> Option<()> {
    let kind = CutoutKind::LiningRoom(lining.side);

    // A lining has the plan of its finish at every depth, so each band must be there where it turns.
    let uneven = pieces.filter(|pieces| !pieces.all_agree(setout.tolerance));
    let is_backed = |along: [f64; 2]| uneven.is_none_or(|pieces| pieces.all_hold(along));

    for opening in &setout.wall.openings {
        let is_plain = matches!(opening.void, Void::Positioned { across: None, .. })
            && opening.wrap_to.is_none();
        let room = lining.around(&opening.extent().filter(|_| is_plain)?);
        is_backed(room.range()).then_some(())?;
        cutouts.add_block(room.range(), room.heights, across, FaceRole::Reveal, kind)?;
    }

    for (end, stop) in free_ends.into_iter().enumerate() {
        let Some(stop) = stop else { continue };
        let mut along = lining.inside_end(end, stop);
        is_backed(along).then_some(())?;

        along[end] += [-OVERSHOOT, OVERSHOOT][end];
        let heights = widened(setout.heights(0), OVERSHOOT);
        cutouts.add_block(along, heights, across, FaceRole::End, kind)?;
    }
    Some(())
}

/// A lining would run on across a cutout that is not in every band, such as the notch of a low partition.
fn are_rooms_clear(setout: &Setout, cutouts: &Cutouts) -> bool {
    let [right, left] = setout.layout.across();
    let is_partial = |cutout: &&Cutout| {
        cutout.lining().is_none() && (cutout.across[0] > right || cutout.across[1] < left)
    };

    cutouts.all.iter().filter(is_partial).all(|partial| {
        let mut rooms = cutouts.all.iter().filter(|it| it.lining().is_some());
        rooms.all(|room| room.is_clear_of(partial, WELD_REACH * setout.tolerance))
    })
}
