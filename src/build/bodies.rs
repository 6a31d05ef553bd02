//! Builds a wall whose shape is given: by a body, by parts, or with projections.

use super::cuts::{Cuts, add_notch_or_warn, add_openings};
use super::slicing::{Parallels, slice};
use super::{Identity, Setout, Solids, along_path, extrusion};
use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Bounds, Fault, Vec2, Vec3, lean_of};
use crate::join::Taker;
use crate::layout::{Band, Bands, span};
use crate::solid::{Base, Brep, Evaluator, Item, Mesh, Shape, sweep};
use crate::wall::Direction;

/// A wall's uncut solids in its own frame.
pub(crate) struct UncutBody {
    /// Each with the part that it belongs to.
    pub solids: Vec<(Option<usize>, Brep)>,
    pub open: Vec<(Option<usize>, Mesh)>,
    pub parallels: Parallels,
    /// The distances from the axis of the outermost points, without the projections.
    pub across: [f64; 2],
    /// The layers as they fit the body. None do if it is to stay whole.
    pub bands: Bands,
    pub bounds: Bounds,
}

impl UncutBody {
    pub fn new(setout: &Setout, evaluator: &mut Evaluator) -> Result<Self, Fault> {
        let wall = setout.wall;
        let (mut solids, mut open, mut first_fault) = (Vec::new(), Vec::new(), None);
        let parts = wall
            .parts
            .iter()
            .enumerate()
            .filter(|_| wall.body.is_empty());
        let items =
            parts.flat_map(|(index, part)| part.body.iter().map(move |shape| (Some(index), shape)));
        for (number, (part, shape)) in wall
            .body
            .iter()
            .map(|shape| (None, shape))
            .chain(items)
            .enumerate()
        {
            match evaluator.item(shape) {
                Ok(Item::Solid(brep)) => solids.push((part, brep)),
                Ok(Item::Open(mesh)) => open.push((part, mesh)),
                Err(fault) => {
                    let fault = fault.within(
                        part.map_or(format!("body[{number}]"), |part| format!("parts[{part}]")),
                    );
                    evaluator.omit(format!("an item was left out: {fault}"));
                    first_fault.get_or_insert(fault);
                }
            }
        }
        if wall.is_layered() {
            solids.push((None, extrusion::whole(setout)?));
        }
        if let Some(fault) = first_fault.filter(|_| solids.is_empty() && open.is_empty()) {
            return Err(fault);
        }
        solids.retain(|(_, brep)| !brep.is_empty());
        let mut parallels = Parallels {
            lean: lean(setout, &solids),
            ..setout.upright()
        };
        let across = parallels.span(solids.iter().flat_map(|(_, brep)| brep.vertices()));
        if !wall.is_layered() {
            let vertices = solids.iter().flat_map(|(_, brep)| brep.vertices());
            parallels.follow_facets(vertices, across);
        }
        let has_layers = solids.iter().any(|(part, _)| part.is_none());
        let bands = if has_layers && wall.path.is_none() {
            fit_layers(setout, evaluator, &parallels, across)
        } else {
            Bands::new()
        };
        if !wall.projections.is_empty() {
            cut_layer_notches(setout, evaluator, &mut solids);
        }
        for (index, projection) in wall.projections.iter().enumerate() {
            if let Err(fault) = add_projection(setout, evaluator, projection, &mut solids) {
                evaluator.omit(format!("projections[{index}] was not added: {fault}"));
            }
        }
        let bounds = solids.iter().fold(Bounds::EMPTY, |bounds, (_, brep)| {
            bounds.union(&brep.bounds())
        });
        Ok(Self {
            solids,
            open,
            parallels,
            across,
            bands,
            bounds,
        })
    }

    /// How far left of the axis the middle is.
    pub fn middle(&self) -> f64 {
        (self.across[0] + self.across[1]) / 2.0
    }

    /// Cuts each part's own openings.
    pub fn cut_parts(&mut self, setout: &Setout, evaluator: &mut Evaluator) {
        for (part, brep) in &mut self.solids {
            let mut cells = Vec::new();
            add_openings(
                setout,
                evaluator,
                part.map_or(&[], |part| &setout.wall.parts[part].openings),
                &self.bounds,
                &mut cells,
            );
            brep.subtract(&cells, setout.tolerance);
        }
    }
}

pub(super) fn build(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<(), Fault> {
    let mut body = UncutBody::new(setout, evaluator)?;
    if !setout.options.whole && setout.wall.usage.layers.iter().any(|layer| layer.wraps) {
        evaluator.omit(
            "finishes were not wrapped: the wall has a body, parts or projections".to_owned(),
        );
    }
    if setout.options.whole && body.solids.len() > 1 {
        body.cut_parts(setout, evaluator);
        match Brep::union(
            body.solids.iter().map(|(_, brep)| brep.clone()).collect(),
            setout.tolerance,
        ) {
            Ok(whole) => body.solids = vec![(None, whole)],
            Err(fault) => evaluator.omit(format!("the wall's pieces were not united: {fault}")),
        }
    }
    body.cut_parts(setout, evaluator);
    let cuts = Cuts::new(setout, evaluator, &body.bounds);
    for (part, mut brep) in body.solids {
        if cuts.has_infills() && part.is_none() && !setout.options.whole && !body.bands.is_empty() {
            // An infill may lie beyond its band's sides, so it is added once the bands are apart.
            for (index, band) in body.bands.iter().enumerate() {
                let mut layer = match index + 1 < body.bands.len() {
                    true => body
                        .parallels
                        .split_off(&mut brep, band.high, setout.tolerance),
                    false => std::mem::take(&mut brep),
                };
                cuts.apply_to(index..index + 1, &mut layer, setout.tolerance);
                solids.emit(Identity::Layer(band.layer), layer);
            }
            continue;
        }
        if part.is_none() && setout.wall.path.is_some() && !setout.options.whole {
            build_along_path(setout, evaluator, &cuts, brep, solids);
            continue;
        }
        cuts.apply(&mut brep, setout.tolerance);
        match part {
            Some(part) if !setout.options.whole => solids.emit(Identity::Part(part), brep),
            _ => {
                let across = body.parallels.span(brep.vertices());
                slice(setout, solids, brep, &body.bands, across, &body.parallels);
            }
        }
    }
    for (part, mesh) in body.open {
        let uncut = if setout.wall.openings.is_empty() && setout.wall.clips.is_empty() {
            ""
        } else {
            ", and is not cut"
        };
        evaluator.omit(format!(
            "a surface is open beyond repair: it has no volume and no layers{uncut}"
        ));
        solids.emit_open(part.map_or(Identity::Whole, Identity::Part), mesh);
    }
    Ok(())
}

fn build_along_path(
    setout: &Setout,
    evaluator: &mut Evaluator,
    cuts: &Cuts,
    mut body: Brep,
    solids: &mut Solids,
) {
    let bands = &setout.layout.bands;
    body.mend(setout.tolerance);
    let slices = (!bands.is_empty()).then(|| along_path::slices(setout, &body));
    let Some(Some(slices)) = slices else {
        if slices.is_some() {
            let why = "the layers do not lie in the body all along its axis: it was kept whole";
            evaluator.warn(why.to_owned());
        }
        cuts.apply(&mut body, setout.tolerance);
        return solids.emit(Identity::Whole, body);
    };

    for (band, mut slice) in bands.iter().zip(slices) {
        cuts.apply(&mut slice, setout.tolerance);
        solids.emit(Identity::Layer(band.layer), slice);
    }
}

/// Projections keep their shape against a neighbour's layers, so what those take goes before they are added.
fn cut_layer_notches(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut [(Option<usize>, Brep)],
) {
    let mut cells = Vec::new();
    let notches = setout.footprint.notches.iter();
    for notch in notches.filter(|notch| notch.taker != Taker::Solid) {
        add_notch_or_warn(evaluator, notch, &mut cells);
    }

    for (_, brep) in solids.iter_mut().filter(|_| !cells.is_empty()) {
        brep.subtract(&cells, setout.tolerance);
        brep.mend(setout.tolerance);
    }
}

/// Unites a projection with the first item of the body, and takes it from the others so that none overlaps it.
fn add_projection(
    setout: &Setout,
    evaluator: &mut Evaluator,
    projection: &Shape,
    solids: &mut Vec<(Option<usize>, Brep)>,
) -> Result<(), Fault> {
    let mut cells = Vec::new();
    evaluator.cells(projection, None, &mut cells)?;
    if solids.first().is_none_or(|(part, _)| part.is_some()) {
        solids.insert(0, (None, Brep::default()));
    }
    solids[0].1.unite(&cells, setout.tolerance);
    solids[1..]
        .iter_mut()
        .for_each(|(_, other)| other.subtract(&cells, setout.tolerance));
    Ok(())
}

/// How far the wall moves in plan for each unit of height. Along a straight wall that moves none of its layers.
fn lean(setout: &Setout, solids: &[(Option<usize>, Brep)]) -> Vec2 {
    let plan_sweep = |shape: &Shape| {
        let (
            Base::Extrusion {
                direction, depth, ..
            },
            frame,
        ) = (&shape.base, setout.layout.own.localise(&shape.frame))
        else {
            return None;
        };
        (frame.axis(0).z.abs().max(frame.axis(1).z.abs()) < 1e-9)
            .then(|| sweep(&frame, direction, *depth))
    };
    let direction = match setout.wall.body.first().and_then(plan_sweep) {
        Some(direction) => direction,
        None if setout.wall.is_layered() => setout.layout.rise,
        None if setout.layout.bands.is_empty() && !setout.options.surface => Vec3::z(),
        None => {
            let faces: Vec<Vec3> = solids
                .iter()
                .flat_map(|(_, brep)| brep.face_areas())
                .collect();
            lean_of(faces.iter().copied()).push(1.0)
        }
    };
    let shift = if setout.layout.alignment.bend.is_some() {
        direction.xy()
    } else {
        Vec2::y() * direction.y
    };
    if shift.norm() > setout.tolerance && direction.z != 0.0 {
        shift / direction.z
    } else {
        Vec2::zeros()
    }
}

/// The bands in plan of a stored body that spans `across`. If it leans, its layers are as thick as stated either
/// in plan or square to its face, whichever comes nearer to filling it.
pub(super) fn stated_bands(
    setout: &Setout,
    parallels: &Parallels,
    [right, left]: [f64; 2],
) -> Bands {
    let ([low, high], secant) = (setout.layout.across(), parallels.lean.y.hypot(1.0));
    let misfit = |scale: f64| ((high - low) * scale - (left - right)).abs();
    if parallels.alignment.bend.is_some()
        || setout.wall.is_layered()
        || misfit(1.0) <= misfit(secant)
    {
        return setout.layout.bands.clone();
    }
    // The offset may have been measured either way too.
    let offset = setout.wall.usage.offset;
    let beside = |pivot: f64| (pivot + (low - pivot) * secant - right).abs();
    let pivot = if beside(offset) < beside(0.0) {
        offset
    } else {
        0.0
    };
    let stretched = |at: f64| pivot + (at - pivot) * secant;
    setout
        .layout
        .bands
        .iter()
        .map(|band| Band {
            low: stretched(band.low),
            high: stretched(band.high),
            ..*band
        })
        .collect()
}

/// Where the layers lie in a body that spans `across`.
fn fit_layers(
    setout: &Setout,
    evaluator: &mut Evaluator,
    parallels: &Parallels,
    [right, left]: [f64; 2],
) -> Bands {
    let (usage, stated) = (
        &setout.wall.usage,
        &stated_bands(setout, parallels, [right, left]),
    );
    let [low, high] = span(stated);
    let agree = |a: f64, b: f64| (a - b).abs() <= AGREEMENT;
    if stated.is_empty()
        || setout.options.whole && !setout.options.surface
        || setout.wall.is_layered()
    {
        return stated.clone();
    }
    let mut warn = |text: String| evaluator.warn(text);
    if stated
        .iter()
        .map(|band| &usage.layers[band.layer])
        .any(|l| l.vertical_offsets != [0.0; 2] || l.end_offsets != [0.0; 2])
    {
        warn(
            "the stored body, and not the layers' own offsets, gives each layer its extent"
                .to_owned(),
        );
    }
    if !usage.unplaced && agree(right, low) && agree(left, high) {
        return stated.clone();
    }
    let (thickness, total) = (left - right, high - low);
    if agree(thickness, total) {
        warn(match usage.unplaced {
            true => {
                "the layer set has no usage, so it was fitted to the body and its order is assumed"
                    .to_owned()
            }
            false => format!(
                "the layers lie {:.4} m beside the body, and were fitted to it",
                (low - right).abs()
            ),
        });
        let shift = if usage.direction == Direction::Positive {
            right - low
        } else {
            left - high
        };
        return stated
            .iter()
            .map(|band| Band {
                low: band.low + shift,
                high: band.high + shift,
                ..*band
            })
            .collect();
    }
    let sizes = format!("the body is {thickness:.4} m thick and its layers {total:.4} m");
    if usage.unplaced
        || total > 10.0 * thickness
        || high.min(left) - low.max(right) <= AGREEMENT.min(total / 2.0)
    {
        warn(format!(
            "{sizes}, and they do not lie in it: it was kept whole"
        ));
        return Bands::new();
    }
    warn(match right < low - AGREEMENT || left > high + AGREEMENT {
        true => format!("{sizes}: the outermost layers take what lies beyond them"),
        false => format!("{sizes}: the layers were cut back to it"),
    });
    stated.clone()
}
