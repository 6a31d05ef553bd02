//! What only geometry can tell of a wall's description: whether its pieces fit, and whether its cuts cut.

use super::bodies::{UncutBody, stated_bands};
use super::cuts::{Cuts, add_openings};
use super::{Options, Setout};
use crate::footprint::Footprint;
use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Bounds, Frame, Tolerance};
use crate::join::Trim;
use crate::layout::{Layout, span};
use crate::solid::{Brep, Cell, Effect};
use crate::wall::{Opening, Wall};

#[derive(Default)]
pub(crate) struct Inspection {
    /// The wall's own frame in the model.
    pub frame: Frame,
    /// The finished solids in that frame, not sliced into layers.
    pub solids: Vec<Brep>,
    /// Where they disagree: the distances left of the axis between which the body lies, and the layers.
    pub misfit: Option<[[f64; 2]; 2]>,
    /// For each item of the body, the effect of each of its steps.
    pub effects: Vec<Vec<Effect>>,
    /// The first item of each opening that misses the wall, by its index.
    pub missing_openings: Vec<usize>,
    /// The body has the hole of some opening before that is cut.
    pub is_precut: bool,
}

/// Where an opening lies.
#[derive(PartialEq)]
enum Aim {
    Cuts,
    InItsHole,
    Misses,
}

impl Wall {
    /// `None` if the wall cannot be built.
    pub(crate) fn inspect(&self, tolerance: &Tolerance) -> Option<Inspection> {
        let options = Options::default().with_tolerance(*tolerance);
        let layout = Layout::new(self, tolerance).ok()?;
        let footprint = Footprint::new(self, &layout, Trim::NONE);
        let setout = &Setout::new(self, &layout, &footprint, &options);
        let evaluator = &mut setout.evaluator();
        let mut body = UncutBody::new(setout, evaluator).ok()?;
        let mut found = Inspection {
            frame: layout.frame,
            ..Inspection::default()
        };
        found.effects = evaluator.effects(&self.body);
        if !self.body.is_empty() && !layout.bands.is_empty() && body.across[0] <= body.across[1] {
            let ([right, left], [low, high]) = (
                body.across,
                span(&stated_bands(setout, &body.parallels, body.across)),
            );
            let shift = if self.usage.unplaced {
                right - low
            } else {
                0.0
            };
            let slack = AGREEMENT + layout.alignment.bend.map_or(0.0, |_| tolerance.chord);
            let fits = (low + shift - right).abs().max((high + shift - left).abs()) <= slack;
            found.misfit = (!fits).then_some([body.across, [low + shift, high + shift]]);
        }

        body.cut_parts(setout, evaluator);
        let (clips, mut openings, mut first) = (
            Cuts::but_openings(setout, evaluator, &body.bounds),
            Cuts::default(),
            0,
        );
        found.solids = body.solids.into_iter().map(|(_, brep)| brep).collect();
        found
            .solids
            .iter_mut()
            .for_each(|brep| clips.apply(brep, tolerance.length));
        for items in self.openings.chunk_by(Opening::is_one_with) {
            let before = openings.cells.len();
            add_openings(setout, evaluator, items, &body.bounds, &mut openings.cells);
            let cells = &openings.cells[before..];
            if !cells.is_empty() && body.open.is_empty() && !body.bounds.is_empty() {
                match aim(cells, &found.solids, &body.bounds, tolerance.length) {
                    Aim::Cuts => {}
                    Aim::InItsHole => found.is_precut = true,
                    Aim::Misses => found.missing_openings.push(first),
                }
            }
            first += items.len();
        }
        found
            .solids
            .iter_mut()
            .for_each(|brep| openings.apply(brep, tolerance.length));
        found.solids.retain(|brep| !brep.is_empty());
        Some(found)
    }
}

/// Exporters often cut the holes of a faceted body themselves, and list the openings too. Such an opening takes
/// nothing, but it is within the wall's box and touches the wall.
fn aim(cells: &[Cell], solids: &[Brep], bounds: &Bounds, tolerance: f64) -> Aim {
    let reaches = |solids: &[Brep], depth: f64| {
        cells.iter().any(|cell| {
            solids
                .iter()
                .any(|brep| brep.is_reached_by(cell, depth, tolerance))
        })
    };
    match () {
        () if reaches(solids, AGREEMENT) => Aim::Cuts,
        () if reaches(&[Brep::cuboid(bounds)], AGREEMENT) && reaches(solids, -AGREEMENT) => {
            Aim::InItsHole
        }
        () if reaches(solids, 0.0) => Aim::Cuts,
        () => Aim::Misses,
    }
}
