//! Where a body's side faces lie beside its run.

use smallvec::SmallVec;

use super::body::{Body, Triangle, area_vector, centroid};
use super::limits::{AGREEMENT, SIDE_COSINE};
use super::run::Run;
use crate::geometry::{Plane, Vec2, left_of, range_of};

/// A body is sliced at no more than this many of its faces' depths.
const MOST_DEPTHS: usize = 12;

/// Faces at one depth that make less than this share of all sides are passed over.
const LEAST_SHARE: f64 = 1e-3;

/// The tangent of 7°. An upright side that is more askew than this is the mitre of a sharp corner.
const SHARPEST_MITRE: f64 = 0.125;

/// Other sides that are askew are the ends of joins too, up to this many thicknesses of length.
const LONGEST_JOINS: f64 = 3.0;

/// Both together are no more than this share of all sides.
const MOST_ASKEW: f64 = 0.2;

pub(super) struct Faces {
    /// From the body's least depth to its greatest, with those of the parallel faces between. There are at least two.
    pub depths: SmallVec<[f64; 4]>,
    /// The sides are parallel to the run. They are not on a tapered or battered wall.
    pub are_parallel: bool,
    /// The body is two parallel faces and what lies between them.
    pub is_slab: bool,
}

impl Faces {
    pub fn between([right, left]: [f64; 2]) -> Self {
        Self {
            depths: SmallVec::from_slice(&[right, left]),
            are_parallel: true,
            is_slab: true,
        }
    }

    pub fn of(body: &Body, run: &Run) -> Self {
        let mut parallel = Vec::with_capacity(16);
        let mut askew = 0.0;
        let mut mitred = 0.0;
        for (triangle, area) in sides(body, run) {
            let [right, left] = range_of(triangle.map(|corner| corner.y));
            match left - right <= run.slack {
                true => parallel.push((centroid(&triangle).y, area)),
                false => askew += area.abs(),
            }
            let normal = area_vector(&triangle).abs();
            let is_mitre =
                normal.z <= AGREEMENT * normal.y && normal.x >= SHARPEST_MITRE * normal.y;
            if is_mitre && left - right > run.slack {
                mitred += area.abs();
            }
        }
        let mut levels = levels(parallel, run.slack);
        let total = askew + levels.iter().map(|(_, area)| area.abs()).sum::<f64>();
        levels.retain(|(_, area)| area.abs() > LEAST_SHARE * total);
        levels.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let mut depths: SmallVec<[f64; 4]> = levels
            .iter()
            .take(MOST_DEPTHS)
            .map(|&(depth, _)| depth)
            .collect();
        depths.sort_by(f64::total_cmp);

        let ([right, left], [bottom, top], found) =
            (run.span(&body.points), body.heights(), depths.len());
        if depths.first().is_none_or(|first| first - right > run.slack) {
            depths.insert(0, right);
        }
        if depths.len() < 2 || left - depths[depths.len() - 1] > run.slack {
            depths.push(left);
        }
        let joins = mitred + LONGEST_JOINS * (left - right) * (top - bottom);
        let are_parallel = found > 0 && askew <= joins.min(MOST_ASKEW * total);
        Self {
            is_slab: are_parallel && found == 2 && depths.len() == 2,
            depths,
            are_parallel,
        }
    }

    pub fn span(&self) -> [f64; 2] {
        [self.depths[0], self.depths[self.depths.len() - 1]]
    }
}

/// The triangles that face across the run, each in the coordinates of its leg, with its area to the left.
fn sides<'a>(body: &'a Body, run: &'a Run) -> impl Iterator<Item = (Triangle, f64)> + Clone {
    body.triangles().filter_map(|triangle| {
        let area = area_vector(&triangle);
        let is_across =
            |across: f64| across * across > SIDE_COSINE * SIDE_COSINE * area.norm_squared();
        is_across(area.xy().norm()).then_some(())?;
        let leg = &run.legs[run.leg_at(&centroid(&triangle))];
        let across = left_of(leg.along).dot(&area.xy());
        is_across(across).then(|| (triangle.map(|corner| leg.local(&corner)), across))
    })
}

/// Gathers faces by depth. Those between two layers or items face both ways, and cancel.
fn levels(mut faces: Vec<(f64, f64)>, slack: f64) -> Vec<(f64, f64)> {
    faces.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let level = |group: &[(f64, f64)]| {
        let sum = |term: &dyn Fn(f64, f64) -> f64| {
            group
                .iter()
                .map(|&(depth, area)| term(depth, area))
                .sum::<f64>()
        };
        let first = group[0].0;
        (
            first + sum(&|depth, area| (depth - first) * area.abs()) / sum(&|_, area| area.abs()),
            sum(&|_, area| area),
        )
    };
    faces
        .chunk_by(|a, b| b.0 - a.0 <= slack)
        .map(level)
        .collect()
}

/// The two flat faces of a straight wall that is tapered or battered.
pub(super) struct Wedge([Plane; 2]);

impl Wedge {
    pub fn of(body: &Body, run: &Run) -> Option<Self> {
        let depth = |triangle: &Triangle| {
            let [right, left] = range_of(triangle.map(|corner| corner.y));
            (left - right <= run.slack).then_some(right)
        };
        let total: f64 = sides(body, run).map(|(_, area)| area.abs()).sum();
        // Where a battered face cuts into the next layer, a strip of it may be at that depth too.
        let is_parallel = |(triangle, area): &(Triangle, f64)| {
            area_vector(triangle).xz().norm() <= run.slack * area.abs()
        };
        let parallel = sides(body, run)
            .filter(is_parallel)
            .filter_map(|(it, area)| Some((depth(&it)?, area)));
        let mut inner = levels(parallel.collect(), run.slack);
        inner.retain(|(_, area)| area.abs() <= LEAST_SHARE * total);
        let is_inner = |triangle: &Triangle| {
            depth(triangle).is_some_and(|depth| {
                inner
                    .iter()
                    .any(|level| (level.0 - depth).abs() <= run.slack)
            })
        };
        let face = |way: f64| {
            let facing =
                sides(body, run).filter(|(triangle, area)| area * way > 0.0 && !is_inner(triangle));
            let (largest, _) = facing
                .clone()
                .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
            let plane = Plane::through(largest[0], area_vector(&largest).normalize());
            let is_on = |(triangle, _): (Triangle, f64)| {
                triangle
                    .iter()
                    .all(|it| plane.distance(it).abs() <= AGREEMENT)
            };
            facing.clone().all(is_on).then_some(plane)
        };
        run.is_straight().then_some(())?;
        Some(Self([face(-1.0)?, face(1.0)?]))
    }

    /// The thickness at a point of the elevation.
    pub fn thickness_at(&self, point: Vec2) -> f64 {
        let [right, left] = self
            .0
            .map(|plane| (plane.offset - plane.normal.xz().dot(&point)) / plane.normal.y);
        left - right
    }
}
