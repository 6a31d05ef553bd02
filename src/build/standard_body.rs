//! Puts a stored body on the fast paths, if it is no more than a footprint that is extruded and clipped.

use std::borrow::Cow;

use smallvec::smallvec;

use super::blank::{Blank, UprightBlank};
use super::claims::beside;
use super::cuts::Cuts;
use super::fitting::fit_layers;
use super::{BuildPath, Identity, Options, Setout, Solids, layered};
use crate::footprint::{Footprint, StoredPlan};
use crate::geometry::tolerance::{AGREEMENT, NECK};
use crate::layout::{Band, Bands, Layout};
use crate::solid::{Clip, Evaluator, Relief, Shape, Step, Workpiece};

/// Tells which path served, if any did.
pub(super) fn build(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Option<BuildPath> {
    let shape = only_shape(setout)?;
    let plan = StoredPlan::of(shape, &setout.layout.own, setout.tolerance)?;
    let clips = all_clips(setout, shape)?;

    // The layers are fitted to the shape as its own clips leave it.
    let own_clips = &clips[setout.clips.len()..];
    if own_clips
        .iter()
        .any(|clip| may_take_a_face(&plan, clip, evaluator))
    {
        return None;
    }

    // If no path serves, the layers are fitted again, and it is all said then.
    let mut fitting = setout.evaluator();
    let fitted = fit_layers(setout, &mut fitting, &setout.upright(), plan.across());
    let options = Options {
        whole: setout.options.whole || fitted.is_empty(),
        ..setout.options.clone()
    };

    let sliced = if options.whole { Bands::new() } else { fitted };
    let layout = Layout {
        bands: filling(sliced, plan.across(), setout.tolerance)?,
        ..*setout.layout
    };
    let ends = plan.ends(&layout.bands);
    let footprint = ends
        .as_ref()
        .map(|ends| Footprint::between(&layout, ends, plan.heights));
    let stored = Setout {
        layout: &layout,
        footprint: footprint.as_ref().unwrap_or(setout.footprint),
        clips: &clips,
        options: &options,
        ..*setout
    };

    let as_trapezoids = ends
        .as_ref()
        .and_then(|_| layered::fast(&stored, evaluator, &Default::default(), solids));
    let path = as_trapezoids.or_else(|| {
        let is_built = solids.attempt(|solids| add_reliefs(&stored, &plan, solids));
        is_built.then_some(BuildPath::Relief)
    })?;
    fitting
        .warnings
        .into_iter()
        .for_each(|it| evaluator.warn(it));
    Some(path)
}

/// Cuts each band out of a plan of any shape. It declines if there is anything to say of a cut.
fn add_reliefs(setout: &Setout, plan: &StoredPlan, solids: &mut Solids) -> Option<()> {
    let tolerance = setout.tolerance;
    let blank = Blank::Upright(UprightBlank {
        rings: smallvec![plan.simple_ring(tolerance)?],
        heights: plan.heights,
        has_steps: true,
    });

    let mut evaluator = setout.evaluator();
    let cuts = Cuts::new(setout, &mut evaluator, &blank.bounds());
    evaluator.has_nothing_to_say().then_some(())?;

    for band in &setout.layout.bands {
        let identity = match setout.options.whole {
            true => Identity::Whole,
            false => Identity::Layer(band.layer),
        };
        let cut = |relief: &mut Relief| {
            relief.trim(&beside([band.low, band.high]), tolerance);
            cuts.apply_to(0..0, relief, tolerance);
        };
        blank
            .add_relief(setout, identity, solids, cut)
            .then_some(())?;
    }
    Some(())
}

/// The one item of the body of a straight wall, if nothing else adds to the wall.
fn only_shape<'a>(setout: &Setout<'a>) -> Option<&'a Shape> {
    let wall = setout.wall;
    let [shape] = &wall.body[..] else {
        return None;
    };

    let is_straight = setout.layout.alignment.bend.is_none() && wall.path.is_none();
    let is_plain = wall.projections.is_empty()
        && setout.footprint.notches.is_empty()
        && setout.footprint.infills.is_empty()
        && !wall.usage.layers.iter().any(|layer| layer.wraps);
    (is_straight && is_plain && !setout.options.general_only).then_some(shape)
}

/// Those of the wall and those of its shape. `None` if that has a step of another kind.
fn all_clips<'a>(setout: &Setout<'a>, shape: &Shape) -> Option<Cow<'a, [Clip]>> {
    let mut clips = Cow::Borrowed(setout.clips);
    for step in &shape.steps {
        let Step::Clip(clip) = step else {
            return None;
        };
        clips.to_mut().push(clip.clone());
    }
    Some(clips)
}

/// Whether the body may be thinner after a clip. One that is square to the faces takes as much from each.
fn may_take_a_face(plan: &StoredPlan, clip: &Clip, evaluator: &Evaluator) -> bool {
    let plane = evaluator.plane(clip);
    let keeps_some_of = |face: f64| {
        plan.corners_at(face)
            .any(|corner| plane.distance(&corner) < -AGREEMENT)
    };
    plane.normal.y.abs() > AGREEMENT && !plan.across().into_iter().all(keeps_some_of)
}

/// The bands with their outermost faces on those of the body. A body that is not sliced is one band.
/// `None` if a layer lies beside the body, or nearly so.
fn filling(mut bands: Bands, [right, left]: [f64; 2], tolerance: f64) -> Option<Bands> {
    if bands.is_empty() {
        bands = smallvec![Band {
            layer: 0,
            low: right,
            high: left
        }];
    }
    bands.first_mut()?.low = right;
    bands.last_mut()?.high = left;

    let is_thick = |band: &Band| band.high - band.low > NECK * tolerance;
    bands.iter().all(is_thick).then_some(bands)
}
