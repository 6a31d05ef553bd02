//! Makes a finished solid anew: with more cut out of it, or as one with others.

use super::wall::TANGLED;
use super::{Setout, Solid};
use crate::geometry::Fault;
use crate::geometry::tolerance::RETRIES;
use crate::solid::{Brep, Evaluator};

/// Gives `solid` the mesh of what `make` gives for a tolerance, in the wall's own frame. As in any build, other
/// tolerances are tried if the surface crosses itself.
pub(super) fn remake(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solid: &mut Solid,
    make: impl Fn(f64) -> Result<Brep, Fault>,
) -> Result<(), Fault> {
    let role_of = |normal: &_, point: &_| setout.role_of(normal, point);
    let mut is_sound_with = |multiple: f64| {
        let tolerance = multiple * setout.tolerance;
        let frame = &setout.layout.frame;
        Ok::<_, Fault>(make(tolerance)?.mesh(frame, &role_of, tolerance, &mut solid.mesh))
    };

    for multiple in [1.0].into_iter().chain(RETRIES) {
        if is_sound_with(multiple)? {
            return Ok(());
        }
    }
    is_sound_with(1.0)?;
    evaluator.omit(TANGLED.to_owned());
    Ok(())
}

/// One solid in the place of closed `pieces` that only touch. It is what the first of them is of its wall.
pub(super) fn welded(setout: &Setout, evaluator: &mut Evaluator, pieces: &[Solid]) -> Vec<Solid> {
    let [first, _, ..] = pieces else {
        return pieces.to_vec();
    };
    let glue = |tolerance: f64| {
        let of_piece = |piece: &Solid| Brep::of_mesh(&piece.mesh, &setout.layout.frame, tolerance);
        Brep::glue(&Vec::from_iter(pieces.iter().map(of_piece)), tolerance)
    };

    let mut whole = first.clone();
    match remake(setout, evaluator, &mut whole, glue) {
        Ok(()) => vec![whole],
        Err(fault) => {
            evaluator.omit(format!("the wall's pieces were not united: {fault}"));
            pieces.to_vec()
        }
    }
}
