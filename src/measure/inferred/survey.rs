//! Finds a body's run: its axis where that agrees with the body, else the body's own plan.

use super::centre_line;
use crate::geometry::{Tolerance, Vec2, Vec3, left_of, range_of};
use crate::layout::Layout;
use crate::measure::body::{TriangleCorners, UprightBody, area_vector};
use crate::measure::faces::SideFaces;
use crate::measure::limits::AGREEMENT;
use crate::measure::region::StripRegion;
use crate::measure::run::WallRun;
use crate::wall::Wall;

/// The directions of this many of the largest faces are tried as that of a straight body.
const MOST_HEADINGS: usize = 16;

/// A body may be up to this many times as thick as it is long, if its axis says so.
const STUBBIEST: f64 = 4.0;

/// A body this many times as long as it is wide is straight, unless its sides follow a bent line.
const SLENDER: f64 = 6.0;

/// How a body runs.
pub(super) struct BodySurvey {
    pub run: WallRun,
    /// How far the ends move along the run for each unit of height.
    pub rake: f64,
    pub faces: SideFaces,
    /// The run is the wall's axis, and the faces are those of its layers. So its middle is known, and is not sought.
    pub is_stated: bool,
}

impl BodySurvey {
    /// Sets `body` upright. It is in the wall's own frame if there is a `layout`.
    pub fn new(
        wall: &Wall,
        layout: Option<&Layout>,
        body: &mut UprightBody,
        tolerance: &Tolerance,
    ) -> Self {
        body.set_upright(body.common_lean());
        if let Some(survey) = layout.and_then(|it| Self::along_bent_axis(wall, it, body, tolerance))
        {
            return survey;
        }

        let may_run_along_x = layout.is_some_and(|layout| layout.alignment.bend.is_none());
        let has_line_axis = may_run_along_x && wall.axis.is_some();
        let thickness = wall.usage.thickness();
        let stated = (has_line_axis || may_run_along_x && thickness > 0.0).then_some(thickness);
        let along = heading(body, stated, tolerance.length);
        let straight = Self::along(WallRun::straight(along), wall, body);

        // An axis that the whole body lies along is believed.
        let keeps_to_axis =
            has_line_axis && along == Vec2::x() && (straight.is_stated || has_faces_along_x(body));
        if !straight.faces.is_slab
            && !keeps_to_axis
            && let Some(run) = centre_line::find(body, has_line_axis, tolerance.length)
        {
            let bent = Self::along(run, wall, body);
            let is_slender = body.extent(along) > SLENDER * body.extent(left_of(along));
            if bent.faces.are_parallel || !is_slender {
                return bent;
            }
        }

        // Jambs stay upright in a wall whose ends are raked, so it is not sheared along its run.
        let lean_along = along.dot(&body.lean);
        body.set_upright(-along * lean_along);
        Self {
            rake: rake_of_ends(body, along, tolerance.length).unwrap_or(lean_along),
            ..straight
        }
    }

    fn along(run: WallRun, wall: &Wall, body: &UprightBody) -> Self {
        let faces = SideFaces::of(body, &run);
        let fills_layers = (faces.thickness() - wall.usage.thickness()).abs() <= run.slack;
        let has_axis = wall.axis.is_some() || wall.path.is_some();
        Self {
            is_stated: faces.are_parallel && fills_layers && has_axis,
            faces,
            run,
            rake: 0.0,
        }
    }

    /// `None` unless the wall has a path or an arc, and the sides of the body are parallel to it.
    fn along_bent_axis(
        wall: &Wall,
        layout: &Layout,
        body: &UprightBody,
        tolerance: &Tolerance,
    ) -> Option<Self> {
        let run = match layout.alignment.bend {
            Some(_) => WallRun::of_axis(&layout.alignment, &body.points),
            None => run_of_path(wall, layout, body, tolerance)?,
        };
        Some(Self::along(run, wall, body)).filter(|survey| survey.faces.are_parallel)
    }

    /// The length of an elevation. That of a straight wall reaches over its gaps.
    pub fn length_of(&self, region: &StripRegion) -> f64 {
        if !self.run.is_straight() {
            return region.length();
        }
        let [start, end] = range_of(region.corners().map(|it| it.x - self.rake * it.y));
        end - start
    }
}

fn run_of_path(
    wall: &Wall,
    layout: &Layout,
    body: &UprightBody,
    tolerance: &Tolerance,
) -> Option<WallRun> {
    (wall.path.is_some() || wall.axis.is_some()).then_some(())?;
    let (chords, is_closed) = wall.chords(&layout.own, tolerance)?;
    let slack = AGREEMENT + tolerance.chord;
    let reaching = |reach: f64| WallRun::of_chords(&chords, is_closed, reach + slack, slack);

    // The layers say about how far from the path the faces are, and the body then shows it.
    let as_stated = reaching(wall.usage.offset.abs() + wall.usage.thickness());
    let [right, left] = as_stated.span(&body.points);
    Some(reaching(right.abs().max(left.abs())))
}

/// Whether the two outermost planes along x each hold half of the body's elevation. A bend or a return would not.
fn has_faces_along_x(body: &UprightBody) -> bool {
    let [bottom, top] = body.heights();
    let elevation = body.extent(Vec2::x()) * (top - bottom);

    let holds_faces = |depth: f64| {
        let is_in_plane = |corner: &Vec3| (corner.y - depth).abs() <= AGREEMENT;
        let in_plane = body.triangles().filter(|it| it.iter().all(is_in_plane));
        in_plane.map(|it| area_vector(&it).norm()).sum::<f64>() >= elevation / 2.0
    };
    let outermost = range_of(body.points.iter().map(|point| point.y));
    outermost.into_iter().all(holds_faces)
}

/// The rake that both ends have. The lean may not show it, where upright jambs have more area than the ends.
///
/// ```text
///        ╱‾‾‾‾‾‾‾‾‾‾‾‾╱
///       ╱   ┌─┐ ┌─┐  ╱
///      ╱____│ │_│ │_╱
/// ```
fn rake_of_ends(body: &UprightBody, along: Vec2, tolerance: f64) -> Option<f64> {
    let rake = |outward: Vec2| end_face(body, outward).map(|face| -face.z / face.xy().dot(&along));
    let start = rake(-along)?;
    let end = rake(along)?;

    let [bottom, top] = body.heights();
    let is_raked = start.abs() * (top - bottom) > tolerance;
    let is_shared = (end - start).abs() < AGREEMENT.min(start.abs() / 2.0);
    (is_raked && is_shared).then_some(start)
}

/// The area vector of the largest face that looks this way, among those that reach farthest.
fn end_face(body: &UprightBody, outward: Vec2) -> Option<Vec3> {
    let reach = |corner: &Vec3| corner.xy().dot(&outward);
    let [_, farthest] = range_of(body.points.iter().map(reach));
    let is_outermost = |it: &TriangleCorners| it.iter().any(|it| reach(it) > farthest - AGREEMENT);

    let looks_outward = |face: &Vec3| face.xy().dot(&outward) > face.z.abs().max(face.norm() / 2.0);
    let faces = body
        .triangles()
        .filter(is_outermost)
        .map(|it| area_vector(&it));
    faces
        .filter(looks_outward)
        .max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
}

/// The direction of a straight body: the long side of the least rectangle around its plan.
/// `stated` says that it should run along x, with layers this thick.
fn heading(body: &UprightBody, stated: Option<f64>, tolerance: f64) -> Vec2 {
    let as_drawn = PlanRectangle::around(body, Vec2::x());
    let stated = stated.filter(|_| as_drawn.width < STUBBIEST * as_drawn.length);
    if stated.is_some_and(|thickness| (thickness - as_drawn.width).abs() <= AGREEMENT) {
        return Vec2::x();
    }

    let directions = face_directions(body, tolerance / as_drawn.length.hypot(as_drawn.width));
    let rectangles = directions
        .into_iter()
        .map(|it| PlanRectangle::around(body, it));
    let least = rectangles.min_by(|a, b| a.area().total_cmp(&b.area()));
    let least = least.unwrap_or(as_drawn);
    if stated.is_some() && as_drawn.area() - least.area() <= AGREEMENT * as_drawn.length {
        return Vec2::x();
    }

    let along = match least.length >= least.width {
        true => least.along,
        false => left_of(least.along),
    };
    if along.x < 0.0 { -along } else { along }
}

/// The normals in plan of the largest faces. No two are parallel or square to within the sine `least_turn`, since
/// those would give one rectangle.
fn face_directions(body: &UprightBody, least_turn: f64) -> Vec<Vec2> {
    let mut faces: Vec<Vec2> = body.triangles().map(|it| area_vector(&it).xy()).collect();
    faces.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));

    let mut directions = Vec::<Vec2>::new();
    for normal in faces
        .iter()
        .filter_map(|it| it.try_normalize(AGREEMENT * AGREEMENT))
    {
        let is_turned =
            |other: &Vec2| (other.perp(&normal) * other.dot(&normal)).abs() > least_turn;
        if directions.len() < MOST_HEADINGS && directions.iter().all(is_turned) {
            directions.push(normal);
        }
    }
    directions
}

/// The rectangle around a body's plan that lies along one direction.
#[derive(Clone, Copy)]
struct PlanRectangle {
    along: Vec2,
    length: f64,
    width: f64,
}

impl PlanRectangle {
    fn around(body: &UprightBody, along: Vec2) -> Self {
        Self {
            along,
            length: body.extent(along),
            width: body.extent(left_of(along)),
        }
    }

    fn area(&self) -> f64 {
        self.length * self.width
    }
}
