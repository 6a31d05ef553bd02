//! Builds a wall along a path: each leg as a plain wall, and then one solid of each layer's pieces.

use super::welding::welded;
use super::{BuildPath, BuiltWall, Setout, Solid, Status};
use crate::join::Trim;
use crate::solid::{Evaluator, FaceRole};
use crate::wall::Cause;

pub(super) fn build(
    setout: &Setout,
    trims: &[Trim],
    evaluator: &mut Evaluator,
    built: &mut BuiltWall,
) -> Result<(), Cause> {
    let wall = setout.wall;
    if wall.legs.is_empty() {
        // A model gives legs to every path but a bad one.
        wall.plain_legs(&setout.options.tolerance)?;
    }

    let mut pieces = Vec::new();
    for (index, leg) in wall.legs.iter().enumerate() {
        let mut own = BuiltWall::default();
        let trim = trims.get(index).unwrap_or(Trim::NONE);
        leg.build_trimmed(setout.options, trim, &mut own);
        if let Some(error) = own.error {
            return Err(error.into_cause().on_leg(leg));
        }

        evaluator.is_partial |= own.status != Status::Ok;
        own.warnings.into_iter().for_each(|it| evaluator.warn(it));
        if leg.leg.as_ref().is_some_and(|leg| leg.is_facet) {
            own.solids.iter_mut().for_each(shade_sides_smooth);
        }
        pieces.append(&mut own.solids);
    }

    pieces.sort_by_key(Solid::owner);
    built.path = BuildPath::Legs;
    built.solids.clear();
    for pieces in pieces.chunk_by(|a, b| a.owner() == b.owner()) {
        match setout.options.surface {
            true => built.solids.push(one_sheet(pieces)),
            false => built.solids.extend(welded(setout, evaluator, pieces)),
        }
    }
    Ok(())
}

fn shade_sides_smooth(solid: &mut Solid) {
    for tag in solid.mesh.tags.to_mut() {
        tag.curved |= tag.role == FaceRole::Side;
    }
}

fn one_sheet(pieces: &[Solid]) -> Solid {
    let mut sheet = pieces[0].clone();
    for piece in &pieces[1..] {
        sheet.mesh.append(&piece.mesh, |_| true);
    }
    sheet
}
