//! Slices a stored body into layers along a path.
//!
//! ```text
//!    +-----------------.
//!    |  ·  ·  ·  ·  · .'|      Each boundary between two layers is a parallel of the path.
//!    +--------------.'  |      What lies to one side of it is cut out with a convex cell for each chord,
//!                   | · |      which ends on the mitres.
//! ```

use super::Setout;
use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Bounds, Plane, Vec2, left_of};
use crate::path::Chord;
use crate::solid::{Brep, Cell, Face, FaceRole, Label};

/// How far past the stated faces, in metres, the outermost layers take the body.
const EXCESS: f64 = 0.05;

/// A slice for each band. `None` unless the path and the layers fit the body.
pub(super) fn slices(setout: &Setout, body: &Brep) -> Option<Vec<Brep>> {
    let (chords, _) = setout
        .wall
        .chords(&setout.layout.own, &setout.options.tolerance)?;
    let bands = &setout.layout.bands;
    let [right, left] = setout.layout.across();
    let heights = [body.bounds().min.z - 1.0, body.bounds().max.z + 1.0];
    let less = |brep: &Brep, across: [f64; 2]| {
        let cells: Vec<Cell> = chords.iter().map(|it| cell(it, across, heights)).collect();
        let mut rest = brep.clone();
        rest.subtract(&cells, setout.tolerance);
        rest.mend(setout.tolerance);
        rest
    };

    let mut slices = Vec::new();
    let mut rest = body.clone();
    for band in &bands[..bands.len() - 1] {
        slices.push(less(&rest, [band.high, left + EXCESS]));
        rest = less(&rest, [right - EXCESS, band.high]);
    }
    slices.push(rest);

    // What no cell reaches is in every slice, and what two stretches of the path both reach is in none.
    let volume = |brep: &Brep| brep.volume().abs();
    let misfit = slices.iter().map(volume).sum::<f64>() - volume(body);
    let fits = misfit.abs() <= setout.tolerance * volume(body) / (left - right).max(AGREEMENT);
    (fits && slices.iter().all(|slice| !slice.is_empty())).then_some(slices)
}

/// What lies beside a chord between two depths, as far as its mitres.
fn cell(chord: &Chord, across: [f64; 2], heights: [f64; 2]) -> Cell {
    let heading = chord.heading();
    let left = left_of(heading);
    let face = |point: Vec2, normal: Vec2| Face {
        plane: Plane::through(point.push(0.0), normal.normalize().push(0.0)),
        label: Label {
            role: Some(FaceRole::Side),
            curved: chord.is_curved,
        },
    };

    let mut faces = vec![
        face(chord.tips[0] + left * across[0], -left),
        face(chord.tips[0] + left * across[1], left),
    ];
    let mut corners = Vec::new();
    for (end, outward) in [-1.0, 1.0].into_iter().enumerate() {
        let mitre = left + heading * chord.mitres[end];
        faces.push(face(chord.tips[end], -left_of(mitre) * outward));
        let on_mitre = |(depth, z): (f64, f64)| (chord.tips[end] + mitre * depth).push(z);
        corners.extend(across.into_iter().zip(heights).map(on_mitre));
    }
    Cell {
        faces: faces.into(),
        bounds: Bounds::around(corners),
    }
}
