//! The way from a wall's parameters to its solids.

use super::{
    BuiltWall, Options, Path, Setout, Solid, Solids, Status, bodies, layered, legs, misses,
    mouldings, surface,
};
use crate::geometry::tolerance::{RETRIES, WELD_REACH};
use crate::geometry::{Fault, Frame};
use crate::join::Trim;
use crate::layout::Layout;
use crate::solid::Evaluator;
use crate::wall::{Cause, Note, Wall, WallError};

impl Wall {
    pub(crate) fn build_trimmed(&self, options: &Options, trim: &Trim, built: &mut BuiltWall) {
        built.error = None;
        built.warnings.clear();
        built.status = Status::Ok;
        built.path = Path::None;
        if let Err(cause) = self.try_build(options, trim, built) {
            let error = WallError::new(&self.id, cause);
            built.warnings.insert(0, error.reason());
            built.solids.clear();
            (built.status, built.error) = (Status::Failed, Some(error));
            (built.frame, built.arc) = (Frame::default(), None);
        }
    }

    fn try_build(
        &self,
        options: &Options,
        trim: &Trim,
        built: &mut BuiltWall,
    ) -> Result<(), Cause> {
        let mut is_partial = !trim.omissions.is_empty();
        built.warnings.extend_from_slice(&trim.omissions);
        for note in &self.notes {
            match note {
                Note::Failure(message) => return Err(Cause::Source(message.clone())),
                Note::Warning(message) | Note::Unapplied(message) => {
                    built.warnings.push(message.clone())
                }
            }
            is_partial |= matches!(note, Note::Unapplied(_));
        }
        let layout = Layout::new(self, &options.tolerance)?;
        (built.frame, built.arc) = (
            layout.frame,
            layout.alignment.bend.map(|_| layout.alignment),
        );
        if !self.is_parametric() && self.body.is_empty() && self.parts.is_empty() {
            built.solids.clear();
            built.status = if is_partial {
                Status::Failed
            } else {
                Status::NoBody
            };
            if built.warnings.is_empty() {
                built.warnings.push(
                    "the wall has no body and no parts, nor an axis with layers and a height"
                        .to_owned(),
                );
            }
            return Ok(());
        }
        let setout = Setout::new(self, &layout, trim, options);
        let mut evaluator = setout.evaluator();
        if self.has_legs() {
            legs::build(&setout, &mut evaluator, built)?;
        } else if !build(&setout, &mut evaluator, built)? {
            evaluator = untangle(&setout, built)?;
        }
        if let Some(mouldings) = self.mouldings.as_ref().filter(|_| !options.surface) {
            mouldings.fault.clone().map_or(Ok(()), Err)?;
            mouldings::add(&setout, mouldings, &mut evaluator, &mut built.solids);
        }

        // What there is to say of a leg is said of its whole path.
        let is_whole = self.leg.is_none();
        if is_whole && built.solids.is_empty() && !is_partial && !evaluator.is_partial {
            evaluator.warn("nothing is left of the wall".to_owned());
        }
        built.warnings.append(&mut evaluator.warnings);
        if is_whole && !self.openings.is_empty() {
            misses::warn(&setout, &mut built.warnings);
        }
        built.status = if is_partial || evaluator.is_partial {
            Status::Partial
        } else {
            Status::Ok
        };
        debug_assert!(
            keeps_invariant(built),
            "wall {:?} is ok, but a solid of it is not closed",
            self.id
        );
        Ok(())
    }
}

/// Overwrites the solids of `built`. Gives false if the surface of one crosses itself.
#[inline]
fn build(setout: &Setout, evaluator: &mut Evaluator, built: &mut BuiltWall) -> Result<bool, Fault> {
    let mut solids = Solids::new(setout, &mut built.solids);
    built.path = if setout.wall.is_swept_alone() && setout.wall.projections.is_empty() {
        Path::None
    } else if setout.options.surface {
        surface::build(setout, evaluator, &mut solids)?;
        Path::Surface
    } else if setout.wall.is_layered() && setout.wall.projections.is_empty() {
        layered::build(setout, evaluator, &mut solids)?
    } else {
        bodies::build(setout, evaluator, &mut solids)?;
        Path::Bodies
    };
    Ok(solids.finish())
}

/// Builds with other tolerances until no surface crosses itself, and gives what there is to say of that build.
#[cold]
fn untangle(setout: &Setout, built: &mut BuiltWall) -> Result<Evaluator, Fault> {
    for multiple in RETRIES {
        let setout = Setout {
            tolerance: setout.tolerance * multiple,
            ..*setout
        };
        let mut evaluator = setout.evaluator();
        if build(&setout, &mut evaluator, built)? {
            if multiple > WELD_REACH {
                evaluator.warn(format!(
                    "faces up to {:.3} mm apart were made one",
                    setout.tolerance * 1e3
                ));
            }
            return Ok(evaluator);
        }
    }
    let mut evaluator = setout.evaluator();
    build(setout, &mut evaluator, built)?;
    evaluator.omit("the surface of a solid crosses itself, so its area may be wrong".to_owned());
    Ok(evaluator)
}

/// The invariant of the stage.
fn keeps_invariant(built: &BuiltWall) -> bool {
    let is_closed = |solid: &Solid| {
        let sides = solid
            .mesh
            .triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let (mut forth, mut back): (Vec<_>, Vec<_>) =
            sides.map(|[from, to]| ([from, to], [to, from])).unzip();
        forth.sort_unstable();
        back.sort_unstable();
        !forth.is_empty() && forth == back && forth.windows(2).all(|pair| pair[0] != pair[1])
    };
    built.status != Status::Ok
        || built
            .solids
            .iter()
            .filter(|solid| solid.closed)
            .all(is_closed)
}
