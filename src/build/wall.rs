//! The way from a wall's parameters to its solids.

use super::{
    BuildPath, BuiltWall, Options, Setout, Solid, Solids, Status, bodies, layered, legs, misses,
    mouldings, standard_body, surface,
};
use crate::footprint::Footprint;
use crate::geometry::tolerance::{RETRIES, WELD_REACH};
use crate::geometry::{Fault, Frame};
use crate::join::Trim;
use crate::layout::Layout;
use crate::solid::Evaluator;
use crate::wall::{Cause, Note, Wall, WallError};

/// What a wall is warned of if no tolerance untangles it.
pub(super) const TANGLED: &str = "the surface of a solid crosses itself, so its area may be wrong";

const NOTHING_LEFT: &str = "nothing is left of the wall";

impl Wall {
    /// Overwrites `built`. A wall that cannot be built is left there as failed, with the reason.
    pub(crate) fn build_trimmed(&self, options: &Options, trim: &Trim, built: &mut BuiltWall) {
        built.error = None;
        built.warnings.clear();
        built.status = Status::Ok;
        built.path = BuildPath::None;

        if let Err(cause) = self.try_build(options, trim, built) {
            let error = WallError::new(&self.id, cause);
            built.warnings.insert(0, error.reason());
            built.solids.clear();
            built.status = Status::Failed;
            built.error = Some(error);
            built.frame = Frame::default();
            built.arc = None;
        }
    }

    fn try_build(
        &self,
        options: &Options,
        trim: &Trim,
        built: &mut BuiltWall,
    ) -> Result<(), Cause> {
        let was_partial = self.pass_on_notes(trim, &mut built.warnings)?;

        let layout = Layout::new(self, &options.tolerance)?;
        built.frame = layout.frame;
        built.arc = layout.alignment.bend.map(|_| layout.alignment);
        if !self.is_parametric() && self.body.is_empty() && self.parts.is_empty() {
            leave_bodiless(self, built, was_partial);
            return Ok(());
        }

        let mut footprint = Footprint::new(self, &layout, trim);
        let mouldings = self.mouldings.as_ref().filter(|_| !options.surface);
        if let Some(mouldings) = mouldings {
            mouldings::shorten_layers(mouldings, &mut footprint);
        }
        let mut setout = Setout::new(self, &layout, &footprint, options);
        setout.carving = mouldings.and_then(|it| mouldings::early_carving(&setout, it));
        let mut evaluator = setout.evaluator();
        if self.has_legs() {
            legs::build(&setout, &trim.legs, &mut evaluator, built)?;
        } else if !build_layers(&setout, &mut evaluator, built)? {
            evaluator = untangle(&setout, built)?;
        }
        if let Some(mouldings) = mouldings {
            mouldings.fault.clone().map_or(Ok(()), Err)?;
            mouldings::add(&setout, mouldings, &mut evaluator, &mut built.solids);
        }

        // What there is to say of a leg is said of its whole path.
        let is_whole = self.leg.is_none();
        let is_partial = was_partial || evaluator.is_partial;
        if is_whole && built.solids.is_empty() && !is_partial {
            evaluator.warn(NOTHING_LEFT.to_owned());
        }
        built.warnings.append(&mut evaluator.warnings);
        if is_whole && !self.openings.is_empty() {
            misses::warn(&setout, trim, !built.solids.is_empty(), &mut built.warnings);
        }

        built.status = if is_partial {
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

    /// Adds what the reader and the joins had to say, and tells whether they left anything out.
    #[inline]
    fn pass_on_notes(&self, trim: &Trim, warnings: &mut Vec<String>) -> Result<bool, Cause> {
        let mut is_partial = !trim.omissions.is_empty();
        warnings.extend_from_slice(&trim.omissions);

        for note in &self.notes {
            match note {
                Note::Failure(message) => return Err(Cause::Source(message.clone())),
                Note::Warning(message) | Note::Unapplied(message) => warnings.push(message.clone()),
            }
            is_partial |= matches!(note, Note::Unapplied(_));
        }
        Ok(is_partial)
    }
}

/// If the reader left something out, that may have been the body. Then the wall has failed.
#[cold]
fn leave_bodiless(wall: &Wall, built: &mut BuiltWall, was_partial: bool) {
    built.solids.clear();

    // A file that has only the layers as they were drawn says that cuts have removed them.
    if wall.uncut.is_some() && !was_partial {
        return built.warnings.push(NOTHING_LEFT.to_owned());
    }

    built.status = if was_partial {
        Status::Failed
    } else {
        Status::NoBody
    };
    if built.warnings.is_empty() {
        let why = "the wall has no body and no parts, nor an axis with layers and a height";
        built.warnings.push(why.to_owned());
    }
}

/// Overwrites the solids of `built`. Gives false if the surface of one crosses itself.
#[inline]
fn build_layers(
    setout: &Setout,
    evaluator: &mut Evaluator,
    built: &mut BuiltWall,
) -> Result<bool, Fault> {
    let wall = setout.wall;
    let mut solids = Solids::new(setout, &mut built.solids);

    built.path = if wall.is_swept_alone() && wall.projections.is_empty() {
        BuildPath::None
    } else if setout.options.surface {
        surface::build(setout, evaluator, &mut solids)?;
        BuildPath::Surface
    } else if wall.is_layered() && wall.projections.is_empty() {
        layered::build(setout, evaluator, &mut solids)?
    } else if let Some(path) = standard_body::build(setout, evaluator, &mut solids) {
        path
    } else {
        bodies::build(setout, evaluator, &mut solids)?;
        BuildPath::Bodies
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
        if !build_layers(&setout, &mut evaluator, built)? {
            continue;
        }

        if multiple > WELD_REACH {
            let millimetres = setout.tolerance * 1e3;
            evaluator.warn(format!(
                "faces up to {millimetres:.3} mm apart were made one"
            ));
        }
        return Ok(evaluator);
    }

    let mut evaluator = setout.evaluator();
    build_layers(setout, &mut evaluator, built)?;
    evaluator.omit(TANGLED.to_owned());
    Ok(evaluator)
}

/// The invariant of the stage: each edge is run through once in each direction.
fn keeps_invariant(built: &BuiltWall) -> bool {
    let is_closed = |solid: &Solid| {
        let triangles = solid.mesh.triangles.iter();
        let mut forth: Vec<_> = triangles
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
            .collect();
        let mut back: Vec<_> = forth.iter().map(|&[from, to]| [to, from]).collect();
        forth.sort_unstable();
        back.sort_unstable();
        !forth.is_empty() && forth == back && forth.windows(2).all(|pair| pair[0] != pair[1])
    };

    let mut closed = built.solids.iter().filter(|solid| solid.closed);
    built.status != Status::Ok || closed.all(is_closed)
}
