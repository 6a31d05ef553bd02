//! Turns finishes into the reveals of openings and around free ends.
//!
//! As at a junction, space is claimed and each cell gets one owner. A finish claims what lies behind it and within its
//! depth of a [`Borders`] void. Of two claims the outer finish's wins, and any claim wins over the layer that was there.
//!
//! ```text
//!   a a a a a a a |         a, b: finishes
//!   b b b b b b a | reveal
//!   core core b a |
//! ```

use smallvec::SmallVec;

use super::borders::Borders;
use super::cuts::Cuts;
use super::extrusion::extrude;
use super::{Identity, Setout, Solids};
use crate::geometry::{Bounds, Fault, Plane};
use crate::layout::Band;
use crate::solid::{Brep, Cell, Evaluator, Face, FaceRole, Label};

/// The bands that wrap.
pub(super) struct Finishes {
    /// Those of the right and of the left side, each from the outside in.
    pub sides: [SmallVec<[usize; 2]>; 2],
    /// Where the linings of the two sides meet. Those of one side alone run to the far face.
    pub meeting: Option<f64>,
}

impl Finishes {
    /// The sides are those of the core: the thickest band that does not wrap.
    pub fn of(setout: &Setout) -> Self {
        let bands = &setout.layout.bands;
        let wraps = |index: &usize| setout.wall.usage.layers[bands[*index].layer].wraps;
        let bulk = |index: &usize| (!wraps(index), bands[*index].high - bands[*index].low);
        let core = (0..bands.len())
            .max_by(|a, b| bulk(a).partial_cmp(&bulk(b)).unwrap_or(a.cmp(b)))
            .unwrap_or(0);
        let sides: [SmallVec<[usize; 2]>; 2] = [
            (0..core).filter(wraps).collect(),
            (core + 1..bands.len()).rev().filter(wraps).collect(),
        ];
        let innermost = sides[0].last().zip(sides[1].last());
        Self {
            meeting: innermost.map(|(&right, &left)| (bands[right].high + bands[left].low) / 2.0),
            sides,
        }
    }
}

/// The cells of one band that one finish claims.
struct Claim {
    finish: usize,
    band: usize,
    /// How far the lining's back is from the void. It puts the finishes of a side in order.
    depth: f64,
    side: usize,
    cells: Vec<Cell>,
}

pub(super) fn build(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<(), Fault> {
    let (bands, tolerance) = (&setout.layout.bands[..], setout.tolerance);
    let layers = (0..bands.len())
        .map(|band| extrude(setout, band..band + 1))
        .collect::<Result<Vec<_>, _>>()?;
    let bounds = layers
        .iter()
        .fold(Bounds::EMPTY, |bounds, brep| bounds.union(&brep.bounds()));
    if bounds.is_empty() {
        return Ok(());
    }
    let claims = claims(setout, &layers, &Borders::new(setout, evaluator, &bounds))?;
    let cuts = Cuts::new(setout, evaluator, &bounds);
    let cells = |is_wanted: &dyn Fn(&Claim) -> bool| -> Vec<Cell> {
        claims
            .iter()
            .filter(|claim| is_wanted(claim))
            .flat_map(|claim| claim.cells.iter().cloned())
            .collect()
    };
    let has_frames = setout.wall.openings.iter().any(|it| it.wrap_to.is_some());
    for (index, mut brep) in layers.into_iter().enumerate() {
        let own = claims.iter().find(|claim| claim.finish == index);
        if own.is_some() {
            brep.mend(tolerance);
            brep.unite(&cells(&|claim| claim.finish == index), tolerance);
            brep.mend(tolerance);
        }
        let is_outer = |claim: &Claim| {
            // The linings of two openings whose frames differ may reach one place from both sides.
            own.is_some_and(|own| match claim.side == own.side {
                true => claim.depth < own.depth,
                false => has_frames && claim.side < own.side,
            })
        };
        brep.subtract(
            &cells(&|claim| claim.band == index || is_outer(claim)),
            tolerance,
        );
        brep.mend(tolerance);
        cuts.apply_to(index..index + 1, &mut brep, tolerance);
        solids.emit(Identity::Layer(bands[index].layer), brep);
    }
    Ok(())
}

fn claims(setout: &Setout, layers: &[Brep], borders: &Borders) -> Result<Vec<Claim>, Fault> {
    let (bands, tolerance, finishes) = (
        &setout.layout.bands[..],
        setout.tolerance,
        Finishes::of(setout),
    );
    let mut claims = Vec::new();
    for (side, of_side) in finishes.sides.iter().enumerate() {
        let mut depth = 0.0;
        for &finish in of_side {
            depth += bands[finish].high - bands[finish].low;
            let groups = borders.groups.iter();
            let reveals: Vec<_> = groups
                .map(|it| (it.frame, borders.reveals(it, depth)))
                .collect();
            let behind: Vec<usize> = if side == 0 {
                (finish + 1..bands.len()).collect()
            } else {
                (0..finish).rev().collect()
            };
            // A lining goes on only at heights where every layer on its way is there to carry it.
            let mut heights = setout.heights(&bands[finish]);
            for band in behind {
                let [bottom, top] = setout.heights(&bands[band]);
                heights = [heights[0].max(bottom), heights[1].min(top)];
                let mut layer = layers[band].clone();
                layer.trim(between(heights), tolerance);
                if layer.is_empty() {
                    break;
                }

                let mut cells = Vec::new();
                let ends = borders.ends(band, depth)?;
                for (frame, voids) in &reveals {
                    // A lining stops at the frame, or without one where it meets that of the other side.
                    let stop = frame.map(|frame| frame[side]).or(finishes.meeting);
                    let reach = within_reach(setout, &layer, &bands[band], side, stop);
                    for void in voids.iter().chain(ends.iter().filter(|_| frame.is_none())) {
                        let mut lining = reach.clone();
                        lining.trim(void.faces.iter().copied(), tolerance);
                        if !lining.is_empty() {
                            cells.append(&mut lining.cells(tolerance)?);
                        }
                    }
                }
                claims.push(Claim {
                    finish,
                    band,
                    depth,
                    side,
                    cells,
                });
            }
        }
    }
    Ok(claims)
}

fn between([bottom, top]: [f64; 2]) -> [Face; 2] {
    [
        (Plane::square_to(2, bottom).flipped(), FaceRole::Bottom),
        (Plane::square_to(2, top), FaceRole::Top),
    ]
    .map(|(plane, role)| Face {
        plane,
        label: Label::flat(role),
    })
}

/// The part of a layer that the finishes of one side line. Those of both sides stop at `meeting`.
fn within_reach(
    setout: &Setout,
    layer: &Brep,
    band: &Band,
    side: usize,
    meeting: Option<f64>,
) -> Brep {
    let mut left = layer.clone();
    let right = match meeting {
        None => return left,
        Some(meeting) if meeting >= band.high - setout.tolerance => std::mem::take(&mut left),
        Some(meeting) if meeting <= band.low + setout.tolerance => Brep::default(),
        Some(meeting) => setout
            .leaning()
            .split_off(&mut left, meeting, setout.tolerance),
    };
    if side == 0 { right } else { left }
}
