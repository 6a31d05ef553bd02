//! One sweep as a solid, from end to end.

use std::f64::consts::TAU;

use super::ends::{Profiled, SweepStop, Twin};
use crate::build::Options;
use crate::geometry::ring::{self, Ring};
use crate::geometry::tolerance::NECK;
use crate::geometry::{Bounds, Fault, Frame, Plane, Problem, Vec3};
use crate::layout::{Bend, Station};
use crate::solid::{
    Brep, Cell, Clip, Evaluator, Face, FaceRole, Item, Label, LoftSide, Polygon, Shape,
};

/// A spoke within this share of a facet of an end would only add a sliver.
const NEAR_AN_END: f64 = 1e-3;

/// A side of a profile that rises by less than this, in metres, sweeps a flat face along an arc.
const LEVEL: f64 = 1e-12;

/// The widest sector, in radians. It must stay under half a turn to be convex.
const WIDEST_SECTOR: f64 = 3.0;

/// A sweep before it has given way to anything.
pub(super) struct Length {
    pub sweep: usize,
    pub brep: Brep,
    pub bounds: Bounds,
    pub stops: [SweepStop; 2],
    pub is_groove: bool,
    /// A surface that its wall follows takes something from it.
    pub is_cut_by_surface: bool,
}

impl Length {
    pub fn twins(&self) -> impl Iterator<Item = Twin> {
        self.stops.iter().filter_map(|stop| stop.twin)
    }

    pub fn is_mitred_with(&self, carrier: usize) -> bool {
        self.twins()
            .any(|it| it.carrier == carrier && it.is_at_corner)
    }
}

/// The sweep between its stops, in its wall's own frame.
pub(super) fn between(
    section: &Profiled,
    sweep: usize,
    stops: &[SweepStop; 2],
    options: &Options,
) -> Result<Brep, Fault> {
    let tolerance = &options.tolerance;
    let alignment = &section.layout.alignment;
    let profile = &section.profiles[sweep];
    let range = match alignment.is_closed() {
        true => [0.0, alignment.length],
        false => [stops[0].along, stops[1].along],
    };

    // The profile stands across x, and leans with the wall.
    let axes = [Vec3::y(), section.lean().push(1.0), Vec3::x()];
    let frame = Frame::from_axes(Vec3::x() * range[0], axes);
    let depth = (range[1] - range[0]).max(1.0);
    let mut evaluator = Evaluator::new(Frame::default(), *tolerance);
    let mut brep = solid(
        &mut evaluator,
        &Shape::extrusion(profile.clone(), frame, depth),
    )?;

    let corners = profile.outline().iter().map(|corner| corner.point());
    Fault::unless(
        !brep.is_empty(),
        "profile",
        Vec::from_iter(corners),
        Problem::NoArea,
    )?;
    if range[1] - range[0] <= tolerance.length {
        return Ok(Brep::default());
    }

    let Some(bend) = alignment.bend else {
        let square = Plane::through(Vec3::x() * range[1], frame.normal(Vec3::z()).normalize());
        let short = (depth > range[1] - range[0]).then_some(square);
        let planes = stops.iter().flat_map(|stop| &stop.planes).copied();
        brep.trim(planes.chain(short).map(end_face), tolerance.length);
        return Ok(brep);
    };

    let nearest = profile.ranges()[0][usize::from(bend.turn > 0.0)];
    let is_clear = bend.radius_at(nearest) >= -tolerance.length;
    Fault::unless(is_clear, "profile", nearest, Problem::PastCentre)?;

    let upright = Frame::from_axes(Vec3::zeros(), [Vec3::y(), Vec3::z(), Vec3::x()]);
    let rings = evaluator.rings(profile, &upright, &Vec3::x(), None)?;
    let places = places(section, range);
    let lofted = match &rings[..] {
        [outline] if !options.general_only => {
            lofted(section, &bend, outline, &places, tolerance.length)
        }
        _ => None,
    };
    let mut brep = match lofted {
        Some(brep) => brep,
        None => solid(&mut evaluator, &revolved(section, &rings, &places))?,
    };

    if !alignment.is_closed() {
        cut_on_arc(&mut brep, &bend, stops, tolerance.length);
    }
    Ok(brep)
}

/// Takes from a length on an arc what lies beyond the planes of its stops.
fn cut_on_arc(brep: &mut Brep, bend: &Bend, stops: &[SweepStop; 2], tolerance: f64) {
    for (end, stop) in stops.iter().enumerate() {
        let cell = |plane: &Plane| Cell {
            faces: beyond(Some(bend), stop, end, plane).collect(),
            bounds: brep.bounds(),
        };
        let cells: Vec<Cell> = stop.planes.iter().map(cell).collect();
        brep.subtract(&cells, tolerance);
    }
}

/// The faces of the space that one of a stop's planes takes from a length.
pub(super) fn beyond(
    bend: Option<&Bend>,
    stop: &SweepStop,
    end: usize,
    plane: &Plane,
) -> impl Iterator<Item = Face> + use<> {
    let spokes = bend.map(|bend| sector(bend, stop, end));
    let planes = [plane.flipped()]
        .into_iter()
        .chain(spokes.into_iter().flatten());
    planes.map(end_face)
}

pub(super) fn end_face(plane: Plane) -> Face {
    Face {
        plane,
        label: Label::flat(FaceRole::End),
    }
}

/// Cuts a length with clips that are given in its wall's coordinates.
pub(super) fn clip(brep: &mut Brep, clips: &[Clip], evaluator: &mut Evaluator) {
    let tolerance = evaluator.tolerance.length;
    if clips.is_empty() {
        return brep.mend(tolerance);
    }

    let bounds = brep.bounds();
    let mut planes = Vec::new();
    let mut cells = Vec::new();
    for clip in clips {
        if let Err(fault) = evaluator.clip(clip, &bounds, &mut planes, &mut cells) {
            evaluator.omit(format!("a clip was not applied to a sweep: {fault}"));
        }
    }

    brep.trim(planes, tolerance);
    brep.subtract(&cells, tolerance);
    brep.mend(tolerance);
}

fn solid(evaluator: &mut Evaluator, shape: &Shape) -> Result<Brep, Fault> {
    match evaluator.item(shape)? {
        Item::Solid(brep) => Ok(brep),
        Item::Open(_) => Err(Fault::new("profile", "its faces", Problem::NotClosed)),
    }
}

/// The two spokes between which a stop's plane may cut. Beyond them it would meet other stretches of the arc.
fn sector(bend: &Bend, stop: &SweepStop, end: usize) -> [Plane; 2] {
    let outward = [-1.0, 1.0][end];
    let past = stop.along / bend.radius + outward * bend.step() / 4.0;
    let width = ((stop.along - stop.clear).abs() / bend.radius + bend.step()).min(WIDEST_SECTOR);

    [(past, outward), (past - outward * width, -outward)].map(|(angle, way)| {
        let heading = crate::geometry::left_of(bend.spoke(angle)) * bend.turn;
        Plane::through(bend.centre().push(0.0), heading.push(0.0) * way)
    })
}

/// The distances along an arc at which a length starts, breaks on the wall's own spokes, and ends.
fn places(section: &Profiled, [from, to]: [f64; 2]) -> Vec<f64> {
    let facet = section.layout.alignment.facet_length().unwrap_or(to - from);
    let spokes =
        (from / facet + NEAR_AN_END).ceil() as i64..=(to / facet - NEAR_AN_END).floor() as i64;
    let inner = spokes.map(|spoke| spoke as f64 * facet);
    [from].into_iter().chain(inner).chain([to]).collect()
}

/// The corners of the rings at each of the places.
fn sections(section: &Profiled, rings: &[Ring<Label>], places: &[f64]) -> Vec<Vec3> {
    let alignment = &section.layout.alignment;
    let lean = section.lean();
    let mut points = Vec::new();
    for &along in places {
        let [on_axis, beside] = [0.0, 1.0].map(|left| alignment.point(Station { along, left }));
        points.extend(rings.iter().flatten().map(|corner| {
            let foot = on_axis + (beside - on_axis) * corner.point.y;
            (foot + lean * corner.point.z).push(corner.point.z)
        }));
    }
    points
}

/// As [`revolved`], but straight to the solid. It declines if the length may touch itself, or if two of its facets
/// are so nearly in one plane that they might be made one.
fn lofted(
    section: &Profiled,
    bend: &Bend,
    outline: &Ring<Label>,
    places: &[f64],
    tolerance: f64,
) -> Option<Brep> {
    let turn = (places.last()? - places[0]) / bend.radius;
    (turn < TAU - bend.step() && section.carrier.fitted.slant.is_none()).then_some(())?;

    // How far the end of the shortest facet lies from the line of its neighbour, for each metre of radius.
    let shortest = places
        .windows(2)
        .map(|it| it[1] - it[0])
        .fold(f64::MAX, f64::min);
    let kink = shortest / bend.radius * bend.step().sin();

    let side = |index: usize| {
        let from = outline[index].point;
        let to = outline[(index + 1) % outline.len()].point;
        let is_flat = (to.z - from.z).abs() < LEVEL;
        let steepness = if is_flat {
            1.0
        } else {
            (to.z - from.z).abs() / (to - from).norm()
        };
        let radius = bend.radius_at(from.y).min(bend.radius_at(to.y));

        let label = Label {
            role: None,
            curved: outline[index].side.curved || !is_flat,
        };
        (kink * radius * steepness > NECK * tolerance).then_some(LoftSide { label, is_flat })
    };
    let sides: Vec<LoftSide> = (0..outline.len()).map(side).collect::<Option<_>>()?;

    let mut brep = Brep::loft(
        sections(section, std::slice::from_ref(outline), places),
        &sides,
    );
    // An outline that is not convex may touch itself.
    if !ring::is_convex(outline, &Vec3::x()) {
        brep.expect_grazes();
        brep.mend(tolerance);
    }
    Some(brep)
}

/// The profile's rings, which run anticlockwise about x, carried along an arc through some places.
fn revolved(section: &Profiled, rings: &[Ring<Label>], places: &[f64]) -> Shape {
    let alignment = &section.layout.alignment;
    let points = sections(section, rings, places);

    let corners = (points.len() / places.len()) as u32;
    let last = places.len() as u32 - 1;
    let mut faces = Vec::new();
    let mut caps = [Vec::new(), Vec::new()];
    let mut first = 0;
    for ring in rings {
        let count = ring.len() as u32;
        for (index, corner) in (0..count).zip(ring) {
            let [here, next] = [index, (index + 1) % count].map(|it| first + it);
            let is_level = (corner.point.z - ring[(next - first) as usize].point.z).abs() < LEVEL;
            faces.extend((0..last).map(|place| place * corners).map(|start| Polygon {
                rings: vec![vec![
                    start + here,
                    start + next,
                    start + corners + next,
                    start + corners + here,
                ]],
                curved: corner.side.curved || !is_level,
            }));
        }

        caps[0].push((first..first + count).rev().collect());
        caps[1].push(
            (first..first + count)
                .map(|it| it + last * corners)
                .collect(),
        );
        first += count;
    }

    faces.extend(
        caps.into_iter()
            .filter(|_| !alignment.is_closed())
            .map(Polygon::new),
    );
    Shape::from_polygons(points, faces, Frame::default())
}
