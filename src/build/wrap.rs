//! Builds the [`Linings`] of any wall, by cuts in three dimensions.
//!
//! As at a junction, space is claimed and each cell gets one owner. A finish claims what lies behind it and within its
//! depth of a [`Borders`] void. Of two claims the outer finish's wins, and any claim wins over the layer that was there.

use super::borders::Borders;
use super::cuts::Cuts;
use super::extrusion::extrude;
use super::linings::{Lining, Linings};
use super::{Identity, Setout, Solids};
use crate::geometry::interval::common;
use crate::geometry::{Bounds, Fault, Plane};
use crate::layout::Band;
use crate::solid::{Brep, Cell, Evaluator, Face, FaceRole, Label};

/// The cells of one band that one lining claims.
struct LiningClaim {
    lining: Lining,
    band: usize,
    cells: Vec<Cell>,
}

/// Builds the `chosen` bands.
pub(super) fn build(
    setout: &Setout,
    chosen: &[usize],
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<(), Fault> {
    let tolerance = setout.tolerance;
    let layers = setout
        .footprint
        .all()
        .map(|band| extrude(setout, band..band + 1));
    let layers = layers.collect::<Result<Vec<_>, _>>()?;
    let bounds = Bounds::around_all(layers.iter().map(Brep::bounds));
    if bounds.is_empty() {
        return Ok(());
    }

    let claims = claims(setout, &layers, &Borders::new(setout, evaluator, &bounds))?;
    let cuts = Cuts::new(setout, evaluator, &bounds);
    let cells_of = |is_wanted: &dyn Fn(&LiningClaim) -> bool| -> Vec<Cell> {
        let wanted = claims.iter().filter(|claim| is_wanted(claim));
        wanted
            .flat_map(|claim| claim.cells.iter().cloned())
            .collect()
    };

    let layers = layers.into_iter().enumerate();
    for (index, mut brep) in layers.filter(|(index, _)| chosen.contains(index)) {
        let own = claims
            .iter()
            .map(|claim| claim.lining)
            .find(|it| it.finish == index);
        if own.is_some() {
            brep.mend(tolerance);
            brep.unite(&cells_of(&|claim| claim.lining.finish == index), tolerance);
            brep.mend(tolerance);
        }

        let is_lost = |claim: &LiningClaim| {
            claim.band == index || own.is_some_and(|own| outranks(setout, &claim.lining, &own))
        };
        brep.subtract(&cells_of(&is_lost), tolerance);
        brep.mend(tolerance);

        cuts.apply_to(index..index + 1, &mut brep, tolerance);
        solids.emit(Identity::Layer(setout.layout.bands[index].layer), brep);
    }
    Ok(())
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

fn claims(setout: &Setout, layers: &[Brep], borders: &Borders) -> Result<Vec<LiningClaim>, Fault> {
    let tolerance = setout.tolerance;
    let linings = Linings::of(setout);
    let mut claims = Vec::new();

    for &lining in &linings.all {
        let reveals = borders.reveals(&lining);

        // A lining goes on only at heights where every layer on its way is there to carry it.
        let mut heights = setout.heights(lining.finish);
        for band in lining.bands_behind(layers.len()) {
            heights = common(heights, setout.heights(band));
            let mut layer = layers[band].clone();
            layer.trim(between(heights), tolerance);
            if layer.is_empty() {
                break;
            }

            let ends = borders.ends(band, &lining)?;
            let mut cells = Vec::new();
            for group in &reveals {
                let stop = linings.stop(&lining, group.frame);
                let reach = within_reach(
                    setout,
                    &layer,
                    &setout.layout.bands[band],
                    lining.side,
                    stop,
                );

                // A free end has no frame.
                let ends = ends.iter().filter(|_| group.frame.is_none());
                for room in group.rooms.iter().chain(ends) {
                    cells.append(&mut part_in(&reach, room, tolerance)?);
                }
            }
            claims.push(LiningClaim {
                lining,
                band,
                cells,
            });
        }
    }
    Ok(claims)
}

/// The cells of what a solid has in a convex room.
fn part_in(brep: &Brep, room: &Cell, tolerance: f64) -> Result<Vec<Cell>, Fault> {
    let mut part = brep.clone();
    part.trim(room.faces.iter().copied(), tolerance);
    match part.is_empty() {
        true => Ok(Vec::new()),
        false => part.cells(tolerance),
    }
}

fn between([bottom, top]: [f64; 2]) -> [Face; 2] {
    let face = |plane: Plane, role: FaceRole| Face {
        plane,
        label: Label::flat(role),
    };
    [
        face(Plane::square_to(2, bottom).flipped(), FaceRole::Bottom),
        face(Plane::square_to(2, top), FaceRole::Top),
    ]
}

/// The part of a layer that a lining from this side reaches before it stops.
fn within_reach(
    setout: &Setout,
    layer: &Brep,
    band: &Band,
    side: usize,
    stop: Option<f64>,
) -> Brep {
    let mut left = layer.clone();
    let right = match stop {
        None => return left,
        Some(stop) if stop >= band.high - setout.tolerance => std::mem::take(&mut left),
        Some(stop) if stop <= band.low + setout.tolerance => Brep::default(),
        Some(stop) => setout
            .leaning()
            .split_off(&mut left, stop, setout.tolerance),
    };
    if side == 0 { right } else { left }
}
