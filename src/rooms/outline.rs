//! One wall as rooms see it: its cut without openings, and its faces.

use std::borrow::Cow;

use crate::build::{BuiltWall, Options};
use crate::geometry::{Bounds, BoxIndex, Tolerance, Vec2, Vec3, convex_hull, ring};
use crate::join::Trim;
use crate::layout::Track;
use crate::measure::{Section, may_have_holes};
use crate::wall::Side;
use crate::wall::Wall;

/// A face is a side if the cosine between its normal and the direction across the wall is over this.
const SIDE_COSINE: f64 = 0.8;

/// A face looks down if its normal points below the level by more than this sine.
const LOOKS_DOWN: f64 = 1e-3;

pub(crate) struct Outline<'a> {
    pub(super) wall: &'a Wall,
    /// The material lies to their left.
    pub(super) rings: Vec<Vec<Vec2>>,
    /// Without the openings.
    pub(super) gross: SteepFaces,
    /// `None` if it has no openings.
    pub(super) net: Option<SteepFaces>,
    /// Its body may have been stored with its openings cut.
    pub(super) may_have_holes: bool,
    /// What it runs along, in the model's plan.
    tracks: Vec<Track>,
    origin: Vec2,
}

/// How an edge of a cut lies to one of the wall's tracks.
struct Bearing {
    distance: f64,
    /// Between the edge and the track's heading there.
    cosine: f64,
}

/// The steep triangles of a wall, with heights from the level of the cut.
pub(super) struct SteepFaces {
    pub triangles: Vec<[Vec3; 3]>,
    /// By where they are in plan.
    pub index: BoxIndex,
}

impl SteepFaces {
    fn new(built: &BuiltWall, origin: Vec3) -> Self {
        let is_steep = |[a, b, c]: &[Vec3; 3]| {
            let normal = (b - a).cross(&(c - a));
            normal.xy().norm() > normal.z.abs()
        };
        let triangles: Vec<_> = triangles(built, origin).filter(is_steep).collect();
        let in_plan = |corners: &[Vec3; 3]| Bounds::around(corners.map(|it| it.xy().push(0.0)));
        Self {
            index: BoxIndex::new(triangles.iter().map(in_plan).enumerate()),
            triangles,
        }
    }
}

fn triangles(built: &BuiltWall, origin: Vec3) -> impl Iterator<Item = [Vec3; 3]> {
    let corners = built
        .solids()
        .iter()
        .flat_map(|solid| solid.mesh().corners());
    corners.map(move |corners| corners.map(|corner| corner - origin))
}

impl<'a> Outline<'a> {
    /// `origin` is a point of the level that it is cut at. `built` is its build with `options`.
    pub fn new(
        wall: &'a Wall,
        trim: &Trim,
        built: &BuiltWall,
        options: &Options,
        origin: Vec3,
    ) -> Self {
        // The build at hand serves only if it is the wall's solid layers and no more.
        let is_reusable = !options.surface && wall.sweeps.is_empty();
        let rebuild = |with_openings| {
            Cow::Owned(finished_faces(
                wall,
                trim,
                &options.tolerance,
                with_openings,
            ))
        };
        let net = if is_reusable {
            Cow::Borrowed(built)
        } else {
            rebuild(true)
        };

        let has_openings =
            !wall.openings.is_empty() || wall.parts.iter().any(|it| !it.openings.is_empty());
        let uncut = has_openings.then(|| rebuild(false));
        let gross = uncut.as_ref().unwrap_or(&net);

        let section = Section::plan(origin.z).with_tolerance(options.tolerance);
        let cuts = gross
            .solids()
            .iter()
            .flat_map(|solid| section.trace(solid.mesh()).rings);
        let local = |ring: Vec<Vec2>| ring.into_iter().map(|point| point - origin.xy()).collect();
        let mut rings: Vec<Vec<Vec2>> = cuts.map(local).collect();
        let may_have_holes = may_have_holes(wall);
        if may_have_holes {
            rings.extend(heads(gross, origin, &rings));
        }

        Self {
            wall,
            rings,
            gross: SteepFaces::new(gross, origin),
            net: uncut.as_ref().map(|_| SteepFaces::new(&net, origin)),
            may_have_holes,
            tracks: tracks(wall, built, &options.tolerance),
            origin: origin.xy(),
        }
    }

    /// Which side an edge of its cut is on. An end is on neither.
    pub(super) fn side_of(&self, [from, to]: [Vec2; 2]) -> Option<Side> {
        let middle = self.origin + (from + to) / 2.0;
        let direction = (to - from).normalize();
        let bearing = |track: &Track| Bearing {
            distance: track.distance_to(middle),
            cosine: track.heading_at(track.foot_of(middle)).dot(&direction),
        };
        let bearings: Vec<Bearing> = self.tracks.iter().map(bearing).collect();

        // At the corner of a path two legs are as near, and the edge runs along one of them.
        let reach = self.wall.usage.offset.abs() + self.wall.usage.thickness();
        let nearest = bearings
            .iter()
            .map(|it| it.distance)
            .fold(f64::MAX, f64::min);
        let runs_along =
            |it: &&Bearing| it.distance <= nearest + reach && it.cosine.abs() > SIDE_COSINE;
        let along = bearings.iter().filter(runs_along);
        let own = along.min_by(|a, b| a.distance.total_cmp(&b.distance))?;

        // With the material to its left, an edge that runs with the wall is on its right.
        Some(if own.cosine > 0.0 {
            Side::Right
        } else {
            Side::Left
        })
    }
}

/// The wall without its sweeps, unless it is nothing else.
fn finished_faces(
    wall: &Wall,
    trim: &Trim,
    tolerance: &Tolerance,
    with_openings: bool,
) -> BuiltWall {
    let strip = |wall: &mut Wall| {
        let has_more = !wall.is_swept_alone();
        wall.mouldings.take_if(|_| has_more);
        if !with_openings {
            wall.openings.retain(|it| it.joint().is_some());
            wall.parts.iter_mut().for_each(|part| part.openings.clear());
        }
    };
    let mut bare = wall.clone();
    strip(&mut bare);
    bare.legs.iter_mut().for_each(strip);

    let mut built = BuiltWall::default();
    bare.build_trimmed(
        &Options::default().with_tolerance(*tolerance),
        trim,
        &mut built,
    );
    built
}

/// The plan of the heads of the doors and windows that the cut passes through: the faces that look down on it,
/// between its pieces.
fn heads(built: &BuiltWall, origin: Vec3, rings: &[Vec<Vec2>]) -> Vec<Vec<Vec2>> {
    let hull = convex_hull(rings.concat());
    let is_head = |[a, b, c]: &[Vec3; 3]| {
        let normal = (b - a).cross(&(c - a));
        let middle = (a + b + c) / 3.0;
        normal.z < -LOOKS_DOWN * normal.norm()
            && a.z.max(b.z).max(c.z) > 0.0
            && ring::encloses(&hull, middle.xy())
    };
    let heads = triangles(built, origin).filter(is_head);
    heads
        .map(|[a, b, c]| vec![c.xy(), b.xy(), a.xy()])
        .collect()
}

/// Without an axis, a wall runs the way that it is longest in its own frame.
fn tracks(wall: &Wall, built: &BuiltWall, tolerance: &Tolerance) -> Vec<Track> {
    let placed = |point: Vec2| wall.placement.point(point.push(0.0)).xy();
    if let Ok((segments, _)) = wall.segments(tolerance) {
        return segments
            .iter()
            .filter_map(|it| Track::of(&it.axis.mapped(placed)))
            .collect();
    }

    let size = built
        .local_bounds()
        .map_or([0.0; 3], |bounds| bounds.size());
    let start = built.frame().origin.xy();
    let along = built.frame().axis(usize::from(size[1] > size[0])).xy();
    Vec::from_iter(Track::in_model(wall).or(Track::new(start, start + along, 0.0)))
}
