//! Sweeps the footprints of bands into uncut solids.

use std::ops::Range;

use super::Setout;
use crate::geometry::{Fault, range_of, ring};
use crate::layout::{EndLine, Station};
use crate::solid::{Brep, FaceRole, Label};

/// How far, in metres, a solid that is only there to be cut runs on past the last corner of an end.
const SPARE: f64 = 1.0;

/// All the layers as one uncut solid.
pub(crate) fn whole(setout: &Setout) -> Result<Brep, Fault> {
    let footprint = setout.footprint;
    if footprint.is_level() && !ends_cross(&footprint.end_lines(footprint.all()), setout.tolerance)
    {
        return extrude(setout, footprint.all());
    }

    let layers = footprint.all().map(|band| extrude(setout, band..band + 1));
    Brep::union(layers.collect::<Result<_, _>>()?, setout.tolerance)
}

/// The uncut solid of bands that share their heights.
pub(crate) fn extrude(setout: &Setout, bands: Range<usize>) -> Result<Brep, Fault> {
    let heights = setout.heights(bands.start);
    let ends = setout.footprint.end_lines(bands);
    match ends_cross(&ends, setout.tolerance) {
        true => between_crossed_ends(setout, ends, heights),
        false => Ok(prism(setout, &ends, heights)),
    }
}

/// A wall that is shorter than its joins has no simple outline. So each end is made with room to spare, and the layer
/// is what the two share.
///
/// ```text
///      end ╲  ╱ start
///           ╲╱
///           ╱╲
///          ╱▒▒╲      ▒ after the start and before the end
/// ```
fn between_crossed_ends(
    setout: &Setout,
    [start, end]: [EndLine; 2],
    heights: [f64; 2],
) -> Result<Brep, Fault> {
    // On an arc more than a facet might come round to the other end.
    let spare = setout
        .layout
        .alignment
        .facet_length()
        .map_or(SPARE, |facet| facet.min(SPARE));
    let [first, last] = extent(start.iter().chain(&end));
    let faces = [start[0].left, start[start.len() - 1].left];
    let square = |along: f64| faces.iter().map(|&left| Station { along, left }).collect();

    let mut after_start = prism(setout, &[start, square(last + spare)], heights);
    let before_end = prism(setout, &[square(first - spare), end], heights);
    after_start.intersect(before_end, setout.tolerance)?;
    Ok(after_start)
}

/// The area between two end lines, swept between two heights.
pub(super) fn prism(setout: &Setout, ends: &[EndLine; 2], [bottom, top]: [f64; 2]) -> Brep {
    if top - bottom <= setout.tolerance {
        return Brep::default();
    }
    let lift = setout.layout.rise / setout.layout.rise.z;
    let sweep = lift * (top - bottom);

    let mut rings = setout.layout.alignment.rings(ends, setout.tolerance);
    for corner in rings.iter_mut().flatten() {
        corner.point += lift * bottom;
    }
    let caps = [FaceRole::Bottom, FaceRole::Top].map(Label::flat);
    let mut brep = Brep::prism(&rings, sweep, caps);

    // A stepped end may come within the tolerance of itself, which only mending sorts out.
    let is_plain =
        |line: &EndLine| line.len() == 2 || rings.iter().all(|ring| ring::is_convex(ring, &sweep));
    if !ends.iter().all(is_plain) {
        brep.expect_grazes();
    }
    brep
}

/// The least and the greatest distance along the axis.
pub(super) fn extent<'a>(stations: impl IntoIterator<Item = &'a Station>) -> [f64; 2] {
    range_of(stations.into_iter().map(|station| station.along))
}

/// Whether the start reaches the end somewhere. Both are polylines, so it does so beside a corner if at all.
pub(super) fn ends_cross([start, end]: &[EndLine; 2], tolerance: f64) -> bool {
    if extent(start)[1] + tolerance < extent(end)[0] {
        return false;
    }

    start.iter().chain(end).any(|corner| {
        let [_, last_of_start] = extent_at(start, corner.left);
        let [first_of_end, _] = extent_at(end, corner.left);
        last_of_start + tolerance >= first_of_end
    })
}

/// From where to where along the axis a line passes one distance from it. At a step those are two places.
fn extent_at(line: &EndLine, left: f64) -> [f64; 2] {
    let crossing = |pair: &[Station]| {
        let [from, to] = [pair[0], pair[1]];
        let passes = from.left <= left && left <= to.left && from.left < to.left;
        passes.then(|| {
            from.along + (to.along - from.along) * (left - from.left) / (to.left - from.left)
        })
    };
    range_of(line.windows(2).filter_map(crossing))
}
