//! What only geometry can tell of a wall's description: whether its pieces fit, and whether its cuts cut.

use super::cuts::{Cuts, add_openings};
use super::fitting::stated_bands;
use super::uncut_body::UncutBody;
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
            effects: evaluator.effects(&self.body),
            misfit: misfit(setout, &body),
            ..Inspection::default()
        };

        // The openings are judged against the solids as all else leaves them.
        body.cut_parts(setout, evaluator);
        let clips = Cuts::but_openings(setout, evaluator, &body.bounds);
        found.solids = body.solids.into_iter().map(|solid| solid.brep).collect();
        for brep in &mut found.solids {
            clips.apply(brep, tolerance.length);
        }

        let can_judge = body.open.is_empty() && !body.bounds.is_empty();
        let mut openings = Cuts::default();
        let mut first = 0;
        for items in self.openings.chunk_by(Opening::is_one_with) {
            let before = openings.cells.len();
            add_openings(setout, evaluator, items, &body.bounds, &mut openings.cells);
            let cells = &openings.cells[before..];
            if can_judge && !cells.is_empty() {
                match aim(cells, &found.solids, &body.bounds, tolerance.length) {
                    Aim::Cuts => {}
                    Aim::InItsHole => found.is_precut = true,
                    Aim::Misses => found.missing_openings.push(first),
                }
            }
            first += items.len();
        }

        for brep in &mut found.solids {
            openings.apply(brep, tolerance.length);
        }
        found.solids.retain(|brep| !brep.is_empty());
        Some(found)
    }
}

/// Where a stored body lies and where its layers do, if they disagree.
fn misfit(setout: &Setout, body: &UncutBody) -> Option<[[f64; 2]; 2]> {
    let Setout { wall, layout, .. } = setout;
    let [right, left] = body.across;
    (!wall.body.is_empty() && !layout.bands.is_empty() && right <= left).then_some(())?;

    // Layers that have no place can only have the wrong thickness.
    let stated = span(&stated_bands(setout, &body.parallels, body.across));
    let shift = if wall.usage.unplaced {
        right - stated[0]
    } else {
        0.0
    };
    let [low, high] = stated.map(|at| at + shift);

    let sag = layout
        .alignment
        .bend
        .map_or(0.0, |_| setout.options.tolerance.chord);
    let fits = (low - right).abs().max((high - left).abs()) <= AGREEMENT + sag;
    (!fits).then_some([body.across, [low, high]])
}

/// Exporters often cut the holes of a faceted body themselves, and list the openings too. Such an opening takes
/// nothing, but it is within the wall's box and touches the wall.
fn aim(cells: &[Cell], solids: &[Brep], bounds: &Bounds, tolerance: f64) -> Aim {
    let reaches = |solids: &[Brep], depth: f64| {
        let reaches_any = |cell| {
            solids
                .iter()
                .any(|it| it.is_reached_by(cell, depth, tolerance))
        };
        cells.iter().any(reaches_any)
    };

    if reaches(solids, AGREEMENT) {
        Aim::Cuts
    } else if reaches(&[Brep::cuboid(bounds)], AGREEMENT) && reaches(solids, -AGREEMENT) {
        Aim::InItsHole
    } else if reaches(solids, 0.0) {
        Aim::Cuts
    } else {
        Aim::Misses
    }
}
