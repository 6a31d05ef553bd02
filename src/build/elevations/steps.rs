//! A band whose solid has two elevations. The outer is the band less what runs right through it, and the inner is
//! less what makes the step too.
//!
//! ```text
//!   A niche, in plan                  A finish, in plan
//!
//!   tip    ┌────┐     ┌────┐          base   ┌────────┐
//!   ledge  │    └─────┘    │          ledge  └─────┐  │ reveal
//!   base   └───────────────┘          tip          └──┘
//!
//!   The inner runs on to the tip.     The outer less the inner does: that is the lining.
//! ```

use super::cutouts::{Cutout, Penetration};
use super::drawings::Drawings;
use super::finishes::Finish;
use super::sheet::Sheet;
use crate::build::{Identity, Solids};
use crate::elevation::{Stepping, stepped};
use crate::layout::Band;
use crate::solid::{FaceRole, FaceTag};

/// How far left of the axis the three faces of a step are.
struct StepDepths {
    base: f64,
    ledge: f64,
    tip: f64,
    ledge_tag: FaceTag,
}

/// Adds the band with this `index`, whose `outer` elevation has been drawn.
///
/// Gives false, and adds nothing, if the cutouts that would make the step all miss it. It is then a plain slice.
pub(super) fn add(
    sheet: &Sheet,
    index: usize,
    outer: usize,
    drawings: &mut Drawings,
    solids: &mut Solids,
) -> Option<bool> {
    let band = &sheet.setout.layout.bands[index];
    let finish = sheet.finishes.at(index);
    let depths = match finish {
        // A niche in a finish would be a second step.
        Some(_) if sheet.stopping_in(index).next().is_some() => return None,
        Some(finish) => StepDepths::of_finish(band, finish),
        None => StepDepths::of_recesses(sheet, index)?,
    };

    // The rooms of a finish's own linings start behind it, so they miss its band.
    let is_own_room = |cutout: &Cutout| finish.is_some_and(|it| cutout.lining() == Some(it.side));
    let is_cut =
        |it: &Cutout| is_own_room(it) || sheet.penetration(it, index) != Penetration::Misses;
    let inner = sheet.drawing(index, is_cut, drawings)?;
    let Some([outer, inner]) = drawings.get_pair([outer, inner]) else {
        return Some(false);
    };
    if inner.is_empty() {
        return None;
    }

    let fraction = |left: f64| sheet.placement.depths.fraction_of(left);
    let step = Stepping {
        outer,
        inner,
        is_inner_deep: finish.is_none(),
        fractions: [depths.base, depths.ledge, depths.tip].map(fraction),
        ledge: depths.ledge_tag,
    };
    let mesh = &mut solids.next_solid(Identity::Layer(band.layer)).mesh;
    stepped(step, sheet.placement, sheet.setout.tolerance, mesh)?;
    Some(true)
}

impl StepDepths {
    #[inline]
    fn of_finish(band: &Band, finish: &Finish) -> Self {
        let faces = [band.low, band.high];
        Self {
            base: faces[finish.side],
            ledge: faces[1 - finish.side],
            tip: finish.tip,
            ledge_tag: FaceTag::flat(FaceRole::Side),
        }
    }

    /// Of a band in which niches or the rooms of linings stop. A step has one ledge, so all must come from one side
    /// and stop at one depth, and the niches must have one kind of back.
    #[inline]
    fn of_recesses(sheet: &Sheet, index: usize) -> Option<Self> {
        let mut recesses = sheet.stopping_in(index);
        let first = recesses.next()?;
        let penetration = sheet.penetration(first, index);
        let Penetration::Partly { side, depth } = penetration else {
            return None;
        };

        let shares_the_ledge = |other: &Cutout| {
            sheet.penetration(other, index) == penetration
                && (other.lining().is_some() || other.back == first.back)
        };
        recesses.all(shares_the_ledge).then_some(())?;

        let band = &sheet.setout.layout.bands[index];
        let faces = [band.low, band.high];
        Some(Self {
            base: faces[1 - side],
            ledge: depth,
            tip: faces[side],
            ledge_tag: match first.lining() {
                Some(_) => FaceTag::flat(FaceRole::Side),
                None => first.back,
            },
        })
    }
}
