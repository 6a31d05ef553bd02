//! Sweeps the footprints of bands into uncut solids.

use std::ops::Range;

use smallvec::SmallVec;

use super::Setout;
use crate::geometry::{Fault, ring};
use crate::layout::{EndLine, Station};
use crate::solid::{Brep, FaceRole, Label};

/// All the layers as one uncut solid.
pub(crate) fn whole(setout: &Setout) -> Result<Brep, Fault> {
    let bands = &setout.layout.bands;
    if setout.is_level()
        && !ends_cross(
            &setout
                .layout
                .end_lines(setout.wall, setout.trim, 0..bands.len()),
            setout.tolerance,
        )
    {
        return extrude(setout, 0..bands.len());
    }
    let layers = (0..bands.len())
        .map(|band| extrude(setout, band..band + 1))
        .collect::<Result<_, _>>()?;
    Brep::union(layers, setout.tolerance)
}

/// The uncut solid of bands that share their heights.
pub(crate) fn extrude(setout: &Setout, bundle: Range<usize>) -> Result<Brep, Fault> {
    let (alignment, tolerance) = (&setout.layout.alignment, setout.tolerance);
    let heights = setout.heights(&setout.layout.bands[bundle.start]);
    let prism = |ends: &[EndLine; 2]| prism(setout, ends, heights);
    let ends = setout.layout.end_lines(setout.wall, setout.trim, bundle);
    if !ends_cross(&ends, tolerance) {
        return Ok(prism(&ends));
    }
    // A wall shorter than its joins: each end is made with room to spare, and the layer is what they share.
    let [start, end] = ends;
    let spare = alignment.facet_length().unwrap_or(1.0).min(1.0);
    let square = |along: f64| {
        [start[0], start[start.len() - 1]].map(|station| Station { along, ..station })[..].into()
    };
    let (first, last) = (
        extent(&start)[0].min(extent(&end)[0]),
        extent(&start)[1].max(extent(&end)[1]),
    );
    let mut brep = prism(&[start.clone(), square(last + spare)]);
    brep.intersect(prism(&[square(first - spare), end]), tolerance)?;
    Ok(brep)
}

/// The area between two end lines, swept between two heights.
pub(super) fn prism(setout: &Setout, ends: &[EndLine; 2], [bottom, top]: [f64; 2]) -> Brep {
    if top - bottom <= setout.tolerance {
        return Brep::default();
    }
    let lift = setout.layout.rise / setout.layout.rise.z;
    let sweep = lift * (top - bottom);
    let mut rings = setout.layout.alignment.rings(ends, setout.tolerance);
    rings
        .iter_mut()
        .flatten()
        .for_each(|corner| corner.point += lift * bottom);
    let mut brep = Brep::prism(
        &rings,
        sweep,
        [FaceRole::Bottom, FaceRole::Top].map(Label::flat),
    );
    let is_plain =
        |line: &EndLine| line.len() == 2 || rings.iter().all(|ring| ring::is_convex(ring, &sweep));
    if !ends.iter().all(is_plain) {
        brep.expect_grazes();
    }
    brep
}

/// The least and the greatest distance along the axis.
pub(super) fn extent(line: &[Station]) -> [f64; 2] {
    line.iter()
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[min, max], station| {
            [min.min(station.along), max.max(station.along)]
        })
}

/// Whether the start reaches the end somewhere.
fn ends_cross([start, end]: &[EndLine; 2], tolerance: f64) -> bool {
    if extent(start)[1] + tolerance < extent(end)[0] {
        return false;
    }
    let at = |line: &EndLine, left: f64| -> SmallVec<[Station; 4]> {
        let spanning = line.windows(2).filter(|pair| {
            pair[0].left <= left && left <= pair[1].left && pair[0].left < pair[1].left
        });
        let along = |pair: &[Station]| {
            pair[0].along
                + (pair[1].along - pair[0].along) * (left - pair[0].left)
                    / (pair[1].left - pair[0].left)
        };
        spanning
            .map(|pair| Station {
                along: along(pair),
                left,
            })
            .collect()
    };
    start.iter().chain(end).any(|station| {
        extent(&at(start, station.left))[1] + tolerance >= extent(&at(end, station.left))[0]
    })
}
