//! Finds a wall's run: its axis where that agrees with the body, else the body's own plan.

use super::body::{Body, area_vector};
use super::centre_line;
use super::faces::Faces;
use super::limits::{AGREEMENT, SIDE_COSINE};
use super::region::{Region, Trapezoid};
use super::run::Run;
use crate::geometry::{Tolerance, Vec2, Vec3, lean_of, left_of, range_of};
use crate::layout::Layout;
use crate::solid::{Base, Step};
use crate::wall::Wall;

/// The directions of this many of the largest faces are tried as that of a straight body.
const MOST_HEADINGS: usize = 16;

/// An axis stands if the rectangle along it is no more than this much larger than the least around the body.
const NEARLY_LEAST: f64 = 1.002;

/// A body may be up to this many times as thick as it is long, if its axis says so.
const STUBBIEST: f64 = 4.0;

/// A body this many times as long as it is wide is straight, unless its sides follow a bent line.
const SLENDER: f64 = 6.0;

/// A smaller rake is rounding.
const LEAST_RAKE: f64 = 1e-7;

/// How a body runs.
pub(super) struct Survey {
    pub run: Run,
    /// How far the wall moves in plan for each unit of height.
    pub lean: Vec2,
    /// How far the ends move along the run for each unit of height, after the body was set upright by `lean`.
    pub rake: f64,
    pub faces: Faces,
    /// The run is the wall's axis, and the faces are those of its layers. So its middle is known, and is not sought.
    pub is_stated: bool,
}

impl Survey {
    /// Sets `body` upright. It is in the wall's own frame if there is a `layout`.
    pub fn new(
        wall: &Wall,
        layout: Option<&Layout>,
        body: &mut Body,
        tolerance: &Tolerance,
    ) -> Self {
        if let Some(layout) = layout.filter(|_| wall.is_layered()) {
            let lean = layout.rise.xy() / layout.rise.z;
            body.set_upright(lean);
            let run = Run::of_axis(&layout.alignment, body);
            let faces = if keeps_its_faces(wall, layout) {
                Faces::between(layout.across())
            } else {
                Faces::of(body, &run)
            };
            return Self {
                run,
                lean,
                rake: 0.0,
                is_stated: faces.are_parallel,
                faces,
            };
        }
        if let Some(layout) = layout.filter(|layout| is_standard(wall, layout)) {
            // What joins have cut from it does not make its sides any less parallel.
            let run = Run::of_axis(&layout.alignment, body);
            let faces = Faces {
                are_parallel: true,
                ..Faces::of(body, &run)
            };
            return Self {
                run,
                lean: Vec2::zeros(),
                rake: 0.0,
                faces,
                is_stated: true,
            };
        }
        let lean = common_lean(body);
        body.set_upright(lean);
        let with = |run: Run| {
            let faces = Faces::of(body, &run);
            let [right, left] = faces.span();
            let fills_layers = (left - right - wall.usage.thickness()).abs() <= run.slack;
            Self {
                is_stated: faces.are_parallel
                    && fills_layers
                    && (wall.axis.is_some() || wall.path.is_some()),
                faces,
                run,
                lean,
                rake: 0.0,
            }
        };
        let along_path = layout.and_then(|layout| run_of_path(wall, layout, body, tolerance));
        if let Some(survey) = along_path.map(with).filter(|it| it.faces.are_parallel) {
            return survey;
        }
        let arc = layout
            .map(|layout| &layout.alignment)
            .filter(|alignment| alignment.bend.is_some());
        if let Some(survey) = arc
            .map(|arc| with(Run::of_axis(arc, body)))
            .filter(|it| it.faces.are_parallel)
        {
            return survey;
        }
        let has_line_axis = layout.is_some() && arc.is_none() && wall.axis.is_some();
        let stated =
            layout.is_some() && arc.is_none() && (has_line_axis || wall.usage.thickness() > 0.0);
        let straight = with(Run::straight(heading(
            body,
            stated.then(|| wall.usage.thickness()),
        )));
        let along = straight.run.legs[0].along;
        let is_slender = body.extent(along) > SLENDER * body.extent(left_of(along));
        // An axis that the whole body lies along is believed.
        let keeps_to_axis =
            has_line_axis && along == Vec2::x() && (straight.is_stated || keeps_to_its_axis(body));
        let bent = (!straight.faces.is_slab && !keeps_to_axis)
            .then(|| centre_line::find(body, has_line_axis, tolerance.length))
            .flatten();
        bent.map(with)
            .filter(|bent| bent.faces.are_parallel || !is_slender)
            .unwrap_or_else(|| {
                // Jambs stay upright in a wall whose ends are raked, so it is not sheared along its run.
                let sheared = along.dot(&lean);
                body.set_upright(-along * sheared);
                Self {
                    lean: lean - along * sheared,
                    rake: rake_of_ends(body, along).unwrap_or(sheared),
                    ..straight
                }
            })
    }

    /// The length of an elevation. That of a straight wall reaches over its gaps.
    pub fn length_of(&self, region: &Region) -> f64 {
        if !self.run.is_straight() {
            return region.length();
        }
        let corners = region
            .trapezoids()
            .iter()
            .flat_map(Trapezoid::segments)
            .flatten();
        let [start, end] = range_of(corners.map(|corner| corner.x - self.rake * corner.y));
        end - start
    }
}

/// Whether a stored body is the upright extrusion of the wall's layers, with no clip that could make it thinner.
pub(super) fn is_standard(wall: &Wall, layout: &Layout) -> bool {
    let [shape] = &wall.body[..] else {
        return false;
    };
    let Base::Extrusion { direction, .. } = shape.base else {
        return false;
    };
    let is_roof = |step: &Step| matches!(step, Step::Clip(clip) if clip.normal.xy().norm() <= SIDE_COSINE * clip.normal.norm());
    wall.axis.is_some()
        && !wall.usage.unplaced
        && wall.clips.is_empty()
        && direction.xy() == Vec2::zeros()
        && shape.steps.iter().all(is_roof)
        && layout.is_filled_by(shape)
}

/// The lean that most of a body's sides share. A curved wall that leans outward all round has none.
fn common_lean(body: &Body) -> Vec2 {
    let faces = body.triangles().map(|triangle| area_vector(&triangle));
    let lean = lean_of(faces.clone());

    let sides = faces.filter(|face| face.xy().norm() > SIDE_COSINE * face.norm());
    let vote = |face: Vec3| {
        let holds_it = face.dot(&lean.push(1.0)).abs() <= AGREEMENT * face.norm();
        face.norm() * if holds_it { 2.0 } else { -1.0 }
    };
    if lean != Vec2::zeros() && sides.map(vote).sum::<f64>() < 0.0 {
        return Vec2::zeros();
    }
    lean
}

fn run_of_path(wall: &Wall, layout: &Layout, body: &Body, tolerance: &Tolerance) -> Option<Run> {
    let (chords, is_closed) = wall.chords(&layout.own, tolerance)?;
    let slack = AGREEMENT + tolerance.chord;
    let stated = wall.usage.offset.abs() + wall.usage.thickness();

    let [right, left] =
        Run::of_chords(&chords, is_closed, stated + slack, slack).span(&body.points);
    Some(Run::of_chords(
        &chords,
        is_closed,
        right.abs().max(left.abs()) + slack,
        slack,
    ))
}

/// Whether the two outermost planes along x both hold a good part of a body's faces. A bend or a return would not.
fn keeps_to_its_axis(body: &Body) -> bool {
    let [bottom, top] = body.heights();
    let elevation = body.extent(Vec2::x()) * (top - bottom);
    let holds_faces = |depth: f64| {
        let in_plane = body.triangles().filter(|it| {
            it.iter()
                .all(|corner| (corner.y - depth).abs() <= AGREEMENT)
        });
        in_plane.map(|it| area_vector(&it).norm()).sum::<f64>() >= elevation / 2.0
    };
    range_of(body.points.iter().map(|point| point.y))
        .into_iter()
        .all(holds_faces)
}

/// The rake that both ends have. The lean may not show it, where upright jambs have more area than the ends.
fn rake_of_ends(body: &Body, along: Vec2) -> Option<f64> {
    let [start, end] = [-along, along].map(|outward| {
        let reach = |triangle: &[Vec3; 3]| {
            range_of(triangle.iter().map(|corner| corner.xy().dot(&outward)))[1]
        };
        let farthest = body
            .triangles()
            .map(|triangle| reach(&triangle))
            .fold(f64::MIN, f64::max);
        let outermost = body
            .triangles()
            .filter(|triangle| reach(triangle) > farthest - AGREEMENT);
        let ends = outermost
            .map(|triangle| area_vector(&triangle))
            .filter(|face| face.xy().dot(&outward) > face.z.abs().max(face.norm() / 2.0));
        ends.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
            .map(|face| -face.z / face.xy().dot(&along))
    });
    let is_shared =
        |start: f64| end.is_some_and(|end| (end - start).abs() < AGREEMENT.min(start.abs() / 2.0));
    start.filter(|start| start.abs() > LEAST_RAKE && is_shared(*start))
}

/// Whether every layer has one height, and no clip can have made the wall thinner.
fn keeps_its_faces(wall: &Wall, layout: &Layout) -> bool {
    let is_harmless = |clip: &crate::solid::Clip| {
        let normal = layout.own.local_vector(clip.normal);
        let across = if layout.alignment.bend.is_some() {
            normal.xy().norm()
        } else {
            normal.y.abs()
        };
        clip.boundary.is_none() && across <= SIDE_COSINE * normal.norm()
    };
    has_one_height(wall) && wall.clips.iter().all(is_harmless)
}

/// Whether no layer starts or ends at another height than the rest. One stored extrusion has no such layers.
pub(super) fn has_one_height(wall: &Wall) -> bool {
    let solid = wall.usage.layers.iter().filter(|it| it.thickness > 0.0);
    let mut offsets = solid.map(|layer| layer.vertical_offsets);
    let first = offsets.next();
    wall.body.len() == 1 || offsets.all(|it| Some(it) == first)
}

/// The direction of a straight body. `stated` says that it should run along x, with layers this thick.
fn heading(body: &Body, stated: Option<f64>) -> Vec2 {
    let size = |along: Vec2| [body.extent(along), body.extent(left_of(along))];
    let [length, width] = size(Vec2::x());
    let is_stated = stated.is_some() && width < STUBBIEST * length;
    if is_stated && stated.is_some_and(|thickness| (thickness - width).abs() <= AGREEMENT) {
        return Vec2::x();
    }
    let mut faces: Vec<Vec2> = body
        .triangles()
        .map(|triangle| area_vector(&triangle).xy())
        .collect();
    faces.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));
    let (mut tried, mut best) = (Vec::<Vec2>::new(), (length * width, Vec2::x()));
    for along in faces
        .iter()
        .filter_map(|face| face.try_normalize(AGREEMENT * AGREEMENT))
    {
        // A direction and the one square to it have the same rectangle.
        if tried.len() < MOST_HEADINGS
            && tried
                .iter()
                .all(|other| (other.perp(&along) * other.dot(&along)).abs() > 1e-7)
        {
            let area = size(along).iter().product();
            best = if tried.is_empty() || area < best.0 {
                (area, along)
            } else {
                best
            };
            tried.push(along);
        }
    }
    if is_stated && length * width <= NEARLY_LEAST * best.0 {
        return Vec2::x();
    }
    let [length, width] = size(best.1);
    let along = if length >= width {
        best.1
    } else {
        left_of(best.1)
    };
    if along.x < 0.0 { -along } else { along }
}
