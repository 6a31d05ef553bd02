//! Warns of openings by position that lie beside their wall, as one may after its wall is made shorter or lower.

use super::Setout;
use crate::geometry::interval::{common, range_of, widened};
use crate::wall::Void;

#[inline]
pub(super) fn warn(setout: &Setout, warnings: &mut Vec<String>) {
    let wall = setout.wall;
    if wall.openings.is_empty() || !wall.is_layered() || !wall.projections.is_empty() {
        return;
    }
    let length = setout.layout.alignment.length;
    let height = setout.layout.rise.z;

    for (index, opening) in wall.openings.iter().enumerate() {
        let Void::Positioned {
            center,
            width,
            sill,
            height: size,
            ..
        } = opening.void
        else {
            continue;
        };
        let is_plainly_within = 0.0 < center && center < length && 0.0 <= sill && sill < height;
        if !is_plainly_within
            && misses(
                setout,
                widened([center; 2], width / 2.0),
                [sill, sill + size],
            )
        {
            warnings.push(format!(
                "{} lies beside the wall, and cuts nothing",
                opening.name(index)
            ));
        }
    }
}

#[cold]
fn misses(setout: &Setout, along: [f64; 2], heights: [f64; 2]) -> bool {
    let layout = setout.layout;
    let is_apart = |first: [f64; 2], second: [f64; 2]| {
        let [from, to] = common(first, second);
        to <= from
    };

    let own_heights = range_of(layout.bands.iter().flat_map(|band| setout.heights(band)));
    if is_apart(heights, own_heights) {
        return true;
    }

    // A slanted wall passes other places at other heights, and an arc comes round to places beyond its ends.
    let ends = layout.end_lines(setout.wall, setout.trim, 0..layout.bands.len());
    let own_along = range_of(ends.iter().flatten().map(|station| station.along));
    let is_upright_line = setout.wall.slant.is_none() && layout.alignment.bend.is_none();
    is_upright_line && is_apart(along, own_along)
}
