//! Where finishes turn into reveals and around free ends. Both ways of building them read this.
//!
//! ```text
//!   a a a a a a a │            a, b: the finishes of one side
//!   b b b b b b a │ reveal     Each takes the room within its depth of the reveal,
//!   core core b a │            from its own layer to where it stops.
//!   ─ ─ ─ ─ ─ ─ ─ ┤ meeting
//!   core core c c │
//!   c c c c c c c │            c: the finish of the other side
//! ```

use smallvec::SmallVec;

use super::Setout;
use crate::geometry::interval::{ordered, widened};
use crate::layout::Band;
use crate::wall::OpeningBox;

/// The part of a finish that turns.
#[derive(Clone, Copy)]
pub(super) struct Lining {
    /// The band that it belongs to.
    pub finish: usize,
    /// The right (0) or the left (1) of the wall.
    pub side: usize,
    /// How far its back is from the reveal: its own thickness, and that of the linings over it.
    pub depth: f64,
}

impl Lining {
    /// The room of an opening, and of the linings of this side as far as this one.
    #[inline]
    pub fn around(&self, opening: &OpeningBox) -> OpeningBox {
        OpeningBox {
            along: widened(opening.along, self.depth),
            heights: widened(opening.heights, self.depth),
            ..*opening
        }
    }

    /// The same room along the axis, at a start (0) or an end (1) that is free, and lies at `along`.
    #[inline]
    pub fn inside_end(&self, end: usize, along: f64) -> [f64; 2] {
        let inward = [1.0, -1.0][end];
        ordered(along, along + inward * self.depth)
    }

    /// The bands that it passes, in that order.
    pub fn bands_behind(&self, count: usize) -> Vec<usize> {
        match self.side {
            0 => (self.finish + 1..count).collect(),
            _ => (0..self.finish).rev().collect(),
        }
    }
}

pub(super) struct Linings {
    /// Those of the right and then those of the left, each from the outside in.
    pub all: SmallVec<[Lining; 4]>,
    /// How far left of the axis those of the two sides meet, if both have any.
    meeting: Option<f64>,
}

impl Linings {
    /// The sides are those of the core: the thickest band that does not wrap.
    pub fn of(setout: &Setout) -> Self {
        let bands = &setout.layout.bands[..];
        let wraps = |index: &usize| setout.wall.usage.layers[bands[*index].layer].wraps;
        let thickness = |band: &Band| band.high - band.low;

        let bulk = |index: &usize| (!wraps(index), thickness(&bands[*index]));
        let core =
            (0..bands.len()).max_by(|a, b| bulk(a).partial_cmp(&bulk(b)).unwrap_or(a.cmp(b)));
        let core = core.unwrap_or(0);

        let right = (0..core).filter(wraps).map(|finish| (0, finish));
        let left = (core + 1..bands.len())
            .rev()
            .filter(wraps)
            .map(|finish| (1, finish));
        let mut all = SmallVec::new();
        let mut depths = [0.0; 2];
        let mut innermost = [None; 2];
        for (side, finish) in right.chain(left) {
            depths[side] += thickness(&bands[finish]);
            innermost[side] = Some(&bands[finish]);
            all.push(Lining {
                finish,
                side,
                depth: depths[side],
            });
        }

        let [right, left] = innermost;
        let midway = right
            .zip(left)
            .map(|(right, left)| (right.high + left.low) / 2.0);

        // Within the tolerance of a face between two layers, they meet on that face.
        let on_face = |at: f64| {
            let mut faces = bands.iter().map(|band| band.high);
            faces
                .find(|face| (face - at).abs() <= setout.tolerance)
                .unwrap_or(at)
        };
        let meeting = midway.map(on_face);
        Self { all, meeting }
    }

    /// How far left of the axis a lining stops: at the opening's frame, or without one where it meets the other
    /// side's. `None` if it runs to the far face.
    #[inline]
    pub fn stop(&self, lining: &Lining, frame: Option<[f64; 2]>) -> Option<f64> {
        frame.map(|frame| frame[lining.side]).or(self.meeting)
    }
}
