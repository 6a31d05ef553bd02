//! Builds the [`Linings`](super::linings::Linings) of any wall.
//!
//! As at a junction, space is claimed and each cell gets one owner. Of two claims the outer finish's wins, and any
//! claim wins over the layer that was there.

use super::blank::Blank;
use super::borders::Borders;
use super::claims::{self, LiningClaim};
use super::cuts::Cuts;
use super::linings::Lining;
use super::{Identity, Setout, Solids};
use crate::geometry::{Bounds, Fault};
use crate::solid::{Cell, Evaluator, Workpiece};

/// What the linings add to one band, and what they take from it.
struct Exchange {
    /// `None` unless it is a finish.
    gained: Option<Vec<Cell>>,
    lost: Vec<Cell>,
}

/// Builds the `chosen` bands, and tells how many of them were cut in three dimensions.
pub(super) fn build(
    setout: &Setout,
    chosen: &[usize],
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<usize, Fault> {
    let blanks = setout
        .footprint
        .all()
        .map(|band| Blank::new(setout, band..band + 1));
    let blanks = blanks.collect::<Result<Vec<_>, _>>()?;
    let bounds = Bounds::around_all(blanks.iter().map(Blank::bounds));
    if bounds.is_empty() {
        return Ok(chosen.len());
    }

    let claims = claims::all(setout, &blanks, &Borders::new(setout, evaluator, &bounds))?;
    let cuts = Cuts::new(setout, evaluator, &bounds);

    let mut in_general = 0;
    let blanks = blanks.into_iter().enumerate();
    for (band, blank) in blanks.filter(|(band, _)| chosen.contains(band)) {
        let exchange = Exchange::of(setout, &claims, band);
        let identity = Identity::Layer(setout.layout.bands[band].layer);
        let cut = |relief: &mut _| {
            exchange.apply(relief, setout.tolerance);
            cuts.apply_to_band(setout, band, relief);
        };
        if blank.add_relief(setout, identity, solids, cut) {
            continue;
        }

        let mut brep = blank.into_brep();
        exchange.apply(&mut brep, setout.tolerance);
        cuts.apply_to_band(setout, band, &mut brep);
        solids.emit(identity, brep);
        in_general += 1;
    }
    Ok(in_general)
}

impl Exchange {
    fn of(setout: &Setout, claims: &[LiningClaim], band: usize) -> Self {
        let cells_of = |is_wanted: &dyn Fn(&LiningClaim) -> bool| -> Vec<Cell> {
            let wanted = claims.iter().filter(|claim| is_wanted(claim));
            wanted.flat_map(|claim| &claim.cells).cloned().collect()
        };

        let mut linings = claims.iter().map(|claim| claim.lining);
        let own = linings.find(|it| it.finish == band);
        let is_lost = |claim: &LiningClaim| {
            claim.bands.contains(&band)
                || own.is_some_and(|own| outranks(setout, &claim.lining, &own))
        };
        Self {
            gained: own.map(|_| cells_of(&|claim| claim.lining.finish == band)),
            lost: cells_of(&is_lost),
        }
    }

    fn apply(&self, solid: &mut impl Workpiece, tolerance: f64) {
        if let Some(gained) = &self.gained {
            solid.mend(tolerance);
            solid.unite(gained, tolerance);
            solid.mend(tolerance);
        }
        solid.subtract(&self.lost, tolerance);
        solid.mend(tolerance);
    }
}

/// Whether `lining` keeps what `other` claims too.
fn outranks(setout: &Setout, lining: &Lining, other: &Lining) -> bool {
    if lining.side == other.side {
        return lining.depth < other.depth;
    }
    // The linings of two openings whose frames differ may reach one place from both sides.
    let has_frames = setout.wall.openings.iter().any(|it| it.wrap_to.is_some());
    has_frames && lining.side < other.side
}
