//! The cell that an opening by position takes from its wall.

use super::Setout;
use crate::geometry::interval::ordered;
use crate::geometry::{Bounds, Plane, Vec3, left_of};
use crate::layout::Bend;
use crate::solid::{Cell, Face, FaceRole, Label};
use crate::wall::OpeningBox;

/// How far, in metres, a void that goes through a wall stands out from it.
pub(crate) const CLEARANCE: f64 = 0.05;

/// The cell of a block in a wall that lies within `bounds`.
#[inline]
pub(super) fn block_cell(
    setout: &Setout,
    block: &OpeningBox,
    bounds: &Bounds,
    role: FaceRole,
) -> Cell {
    let (origin, heading) = setout.layout.alignment.at(block.center);
    let ranges = [
        (heading.push(0.0), block.along),
        (Vec3::z(), block.heights),
        (
            left_of(heading).push(0.0),
            block_across(setout, block, bounds),
        ),
    ];

    let label = Label::flat(role);
    let mut cell = Cell {
        faces: Default::default(),
        bounds: Bounds::EMPTY,
    };
    let mut centre = origin.push(0.0);
    let mut half_size = Vec3::zeros();
    for (normal, [from, to]) in ranges {
        let at = |distance: f64| Plane {
            normal,
            offset: normal.xy().dot(&origin) + distance,
        };
        for plane in [at(from).flipped(), at(to)] {
            cell.faces.push(Face { plane, label });
        }

        centre += normal * ((from + to) / 2.0);
        half_size += normal.abs() * ((to - from) / 2.0).abs();
    }

    cell.bounds = Bounds {
        min: centre - half_size,
        max: centre + half_size,
    };
    cell
}

/// The distances to the left of the axis between which a block cuts a wall that lies within `bounds`.
#[inline]
pub(super) fn block_across(setout: &Setout, block: &OpeningBox, bounds: &Bounds) -> [f64; 2] {
    let through = || match setout.layout.alignment.bend {
        Some(bend) if setout.keeps_between_its_faces() && setout.wall.sweeps.is_empty() => {
            through_arc(setout, &bend, block)
        }
        _ => through_box(setout, block, bounds),
    };
    depth_range(setout, block, through)
}

/// The same, where `through` gives the distances between which the block is clear of the wall.
#[inline]
pub(crate) fn depth_range(
    setout: &Setout,
    block: &OpeningBox,
    through: impl Fn() -> [f64; 2],
) -> [f64; 2] {
    let niche = block.across.map(|[a, b]| ordered(a, b));
    let Some(bend) = setout.layout.alignment.bend else {
        return niche.unwrap_or_else(through);
    };
    let [right, left] = match niche {
        Some(range) => opened(setout, range, through),
        None => through(),
    };

    // Past the centre of an arc it would reach another stretch of the wall.
    match bend.turn > 0.0 {
        true => [right, left.min(bend.radius)],
        false => [right.max(-bend.radius), left],
    }
}

/// Only as deep as the wall curves away, so that the cells along an arc stay clear of each other.
///
/// ```text
///     ┌─────────────┐  outer
///     │ _.-------._ │
///    .│'  _.---._  '│.
///     │.-'       '-.│
///     └─────────────┘  nearest: where the inner face meets the jambs
/// ```
fn through_arc(setout: &Setout, bend: &Bend, block: &OpeningBox) -> [f64; 2] {
    let [right, left] = setout.layout.across().map(|left| bend.radius_at(left));
    let [inner, outer] = ordered(right, left);

    let half_width = block.along[0].abs().max(block.along[1].abs());
    let inradius = inner * (bend.step() / 2.0).cos();
    let nearest = (inradius.powi(2) - half_width * half_width).max(0.0).sqrt();

    let depth = |radius: f64| bend.turn * (bend.radius - radius);
    ordered(depth(outer + CLEARANCE), depth(nearest - CLEARANCE))
}

/// Past the farthest corner of `bounds`, on both sides.
fn through_box(setout: &Setout, block: &OpeningBox, bounds: &Bounds) -> [f64; 2] {
    let (origin, heading) = setout.layout.alignment.at(block.center);
    let farthest = (origin - bounds.min.xy())
        .abs()
        .sup(&(origin - bounds.max.xy()).abs());
    let reach = farthest.dot(&left_of(heading).abs()) + CLEARANCE;
    [-reach, reach]
}

/// The range of a niche in an arc, with each side that reaches a face moved out as far as `through` is.
/// Beside the niche's middle the arc curves past a flat range, which would leave a skin over it.
fn opened(setout: &Setout, mut range: [f64; 2], through: impl Fn() -> [f64; 2]) -> [f64; 2] {
    let [right, left] = setout.layout.across();
    let crosses = |face: f64, [from, to]: [f64; 2]| right < left && from <= face && face < to;

    if crosses(right + setout.tolerance, range) {
        range[0] = range[0].min(through()[0]);
    }
    if crosses(left - setout.tolerance, range) {
        range[1] = range[1].max(through()[1]);
    }
    range
}
