//! Moves a wall's solids apart, each as a rigid body.

use super::scene::ScenePiece;
use crate::build::{BuiltWall, Solid};
use crate::geometry::{Vec3, left_of};
use crate::wall::Wall;

/// Parts whose middles are nearer than this across the wall, such as the studs of one frame, stay together.
const ONE_SHEET: f64 = 1e-3;

/// An arc turns at its `through` point by half its own angle. This allows half a circle, with room for rounding.
const WIDEST_TURN_DEGREES: f64 = 91.0;

/// Sets the shifts that put `gap` between neighbouring layers, about the middle of the wall.
pub(super) fn spread(wall: &Wall, built: &BuiltWall, gap: f64, pieces: &mut [ScenePiece]) {
    let across = across(wall, built);
    let by_layer = pieces.iter().all(|piece| piece.solid.layer().is_some());
    let depths: Vec<f64> = (pieces.iter())
        .map(|piece| match piece.solid.layer() {
            Some(layer) if by_layer => layer as f64 * wall.layers().sign(),
            _ => middle(piece.solid, built.frame().axis(1)),
        })
        .collect();

    // Pieces at one depth make a sheet, and move as one.
    let mut sheets = depths.clone();
    sheets.sort_by(f64::total_cmp);
    sheets.dedup_by(|next, kept| *next - *kept < ONE_SHEET);

    for (piece, depth) in pieces.iter_mut().zip(depths) {
        let sheets_so_far = sheets.partition_point(|&sheet| sheet <= depth);
        let rank = sheets_so_far.saturating_sub(1) as f64;
        let middle_rank = (sheets.len() - 1) as f64 / 2.0;
        piece.shift = match across {
            Some(across) => across * gap * (rank - middle_rank),
            // Rings within each other can only be lifted apart.
            None => wall.placement().axis(2) * gap * rank,
        };
    }
}

/// To the left at the middle of the wall. The layers of more than a half circle cannot part that way.
fn across(wall: &Wall, built: &BuiltWall) -> Option<Vec3> {
    let Some((axis, through)) = wall.axis().and_then(|axis| Some((axis, axis.through?))) else {
        return Some(built.frame().axis(1));
    };

    let before = through - axis.start;
    let after = axis.end - through;
    let at_most_half = before.angle(&after) < WIDEST_TURN_DEGREES.to_radians();
    let left = left_of(axis.end - axis.start)
        .try_normalize(0.0)
        .filter(|_| at_most_half)?;
    Some(wall.placement().vector(left.push(0.0)))
}

/// Halfway between the solid's extremes in a direction.
fn middle(solid: &Solid, direction: Vec3) -> f64 {
    let depths = solid
        .mesh()
        .vertices()
        .iter()
        .map(|&vertex| direction.dot(&Vec3::from(vertex)));
    let (low, high) = depths.fold((f64::MAX, f64::MIN), |(low, high), depth| {
        (low.min(depth), high.max(depth))
    });
    (low + high) / 2.0
}
