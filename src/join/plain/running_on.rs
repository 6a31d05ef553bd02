//! An end that goes farther above or below its neighbour than beside it.
//!
//! ```text
//!   ─────────────┬─────┐     An arm runs on to the other's outer face, and a stem as far as it was drawn.
//!      own       │     │     Each band is extruded that far,
//!                ├─────┤     and loses what lies past its stop over the heights of the neighbour.
//!                │ low │
//!   ─────────────┴─────┘
//! ```

use smallvec::SmallVec;

use super::PlainJunction;
use super::stem::{Stem, on_face};
use crate::geometry::tolerance::NOISE;
use crate::join::line;
use crate::join::member::outward;
use crate::join::node::{self, End};
use crate::join::seam::{inner_sides, seam_end};
use crate::join::thresholds::{FLAT, SHARP};
use crate::join::trim::{JoinedEnd, Notch, Taker, Trim};
use crate::layout::{EndLine, Station};

/// The two lines on which a band ends, each from its right to its left.
struct BandStops {
    beside: [Station; 2],
    beyond: [Station; 2],
}

impl PlainJunction<'_> {
    /// The own wall is one of two arms, and the other stands only over `heights`.
    pub(super) fn arm_runs_on(
        &self,
        pair: [End; 2],
        heights: [f64; 2],
        trim: &mut Trim,
    ) -> Option<()> {
        let graph = self.graph;
        let side = pair.iter().position(|end| end.slot == self.junction.slot)?;
        let arms = node::arms(graph, pair, pair.map(|end| graph.member(end.slot)));

        // A corner that is nearly flat or very sharp has no outer face to run on to.
        let is_angled = (FLAT..=SHARP).contains(&arms[0].inward().dot(&arms[1].inward()));
        (is_angled && self.room.passes(heights, &self.bounds)).then_some(())?;

        // Heights that differ by less than the snap still make a hip, in which neither runs on.
        let is_clipped = arms.iter().any(|arm| arm.wall.is_clipped());
        (!is_clipped || node::agreed_seams(graph, pair).is_none()).then_some(())?;

        let seam = seam_end(&arms, side, self.tolerance())?;
        let partner = arms[1 - side].wall;
        let outer_face = partner.faces()[usize::from(!inner_sides(&arms)[1 - side])];
        let stops = |band: usize| {
            let line = seam.line(band..band + 1);
            Some(BandStops {
                beside: [*line.first()?, *line.last()?],
                beyond: on_face(self.own, band, partner, outer_face),
            })
        };
        self.run_on(pair[side].end, heights, stops, trim)
    }

    /// The own wall is the only stem of a host that stands only over `heights`.
    pub(super) fn stem_runs_on(
        &self,
        stem: &Stem,
        End { end, .. }: End,
        host: usize,
        heights: [f64; 2],
        trim: &mut Trim,
    ) -> Option<()> {
        self.room.passes(heights, &self.bounds).then_some(())?;
        let host = self.graph.member(host);
        let noise = NOISE * self.tolerance();
        let is_short_of = |line: [Station; 2], other: [Station; 2]| {
            (0..2).all(|side| (line[side].along - other[side].along) * outward(end) <= noise)
        };

        // A band that is oblique may have its drawn end on both sides of a face, and then ends in two pieces.
        let stops = |band: usize| {
            let beside = stem.stop(band, host);
            let drawn = line::across(&self.own.bands[band], self.own.along(end));
            let far = on_face(self.own, band, host, stem.far_face(host));
            let beyond = if is_short_of(drawn, beside) || beside == far {
                beside
            } else if is_short_of(far, drawn) {
                far
            } else {
                (is_short_of(beside, drawn) && is_short_of(drawn, far)).then_some(drawn)?
            };
            Some(BandStops { beside, beyond })
        };
        self.run_on(end, heights, stops, trim)
    }

    fn run_on(
        &self,
        end: usize,
        heights: [f64; 2],
        stops_of: impl Fn(usize) -> Option<BandStops>,
        trim: &mut Trim,
    ) -> Option<()> {
        let bands = 0..self.own.bands.len();
        let stops: SmallVec<[BandStops; 8]> = bands.map(stops_of).collect::<Option<_>>()?;
        let draw = |band: usize, out: &mut EndLine| out.extend(stops[band].beyond);
        trim.ends[end] = Some(JoinedEnd::new(stops.len(), draw));

        for BandStops { beside, beyond } in &stops {
            let mut lines = [&beyond[..], &beside[..]];
            lines.swap(0, end);
            let outline = self.own.alignment.polygon(lines, self.tolerance());
            if !outline.is_empty() {
                trim.notches.push(Notch {
                    taker: Taker::OwnEnd,
                    ..Notch::taken(outline, self.notch_heights(heights))
                });
            }
        }
        Some(())
    }
}
