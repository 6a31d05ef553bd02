//! Where a body's side faces lie beside its run.

use smallvec::SmallVec;

use super::body::{TriangleCorners, UprightBody, area_vector, centroid};
use super::limits::{SIDE_COSINE, WIDEST_JOIN};
use super::run::WallRun;
use crate::geometry::{left_of, range_of};

/// A body is sliced at no more than this many of its faces' depths.
const MOST_DEPTHS: usize = 12;

/// Faces at one depth that make less than this share of all sides are passed over.
pub(super) const LEAST_SHARE: f64 = 1e-3;

/// However short a wall is, the mitres of its ends are no more than this share of all sides.
const MOST_ASKEW: f64 = 0.2;

pub(super) struct SideFaces {
    /// From the body's least depth to its greatest, with those of the parallel faces between. There are at least two.
    pub depths: SmallVec<[f64; 4]>,
    /// The sides are parallel to the run. They are not on a tapered or battered wall.
    pub are_parallel: bool,
    /// The body is two parallel faces and what lies between them.
    pub is_slab: bool,
}

/// A triangle that faces across the run.
pub(super) struct SideTriangle {
    /// In the coordinates of its leg.
    pub corners: TriangleCorners,
    /// Negative if it faces right.
    pub area: f64,
}

/// Some faces that lie at one depth.
#[derive(Clone, Copy)]
pub(super) struct FaceDepth {
    pub depth: f64,
    /// Of those that face left, less that of those that face right.
    pub area: f64,
}

impl SideFaces {
    pub fn of(body: &UprightBody, run: &WallRun) -> Self {
        let mut parallel = Vec::with_capacity(16);
        let mut askew = 0.0;
        for side in side_triangles(body, run) {
            match side.at_one_depth(run.slack) {
                Some(face) => parallel.push(face),
                None => askew += side.area.abs(),
            }
        }

        let faces = gathered(parallel, run.slack);
        let total = askew + faces.iter().map(|face| face.area.abs()).sum::<f64>();
        let mut depths = largest_depths(faces, total);
        let found = depths.len();

        let [right, left] = run.span(&body.points);
        if depths.first().is_none_or(|first| first - right > run.slack) {
            depths.insert(0, right);
        }
        if depths.len() < 2 || left - depths[depths.len() - 1] > run.slack {
            depths.push(left);
        }

        // The mitre of a sharp corner faces across the run too, and a wall may have one at each end.
        let [bottom, top] = body.heights();
        let mitres = 2.0 * (WIDEST_JOIN + left - right) * (top - bottom);
        let are_parallel = found > 0 && askew <= mitres.min(MOST_ASKEW * total);
        Self {
            is_slab: are_parallel && found == 2 && depths.len() == 2,
            depths,
            are_parallel,
        }
    }

    pub fn span(&self) -> [f64; 2] {
        [self.depths[0], self.depths[self.depths.len() - 1]]
    }

    pub fn thickness(&self) -> f64 {
        let [right, left] = self.span();
        left - right
    }
}

impl SideTriangle {
    /// `None` if it is askew to the run.
    pub fn at_one_depth(&self, slack: f64) -> Option<FaceDepth> {
        let [right, left] = range_of(self.corners.map(|corner| corner.y));
        (left - right <= slack).then(|| FaceDepth {
            depth: centroid(&self.corners).y,
            area: self.area,
        })
    }
}

pub(super) fn side_triangles<'a>(
    body: &'a UprightBody,
    run: &'a WallRun,
) -> impl Iterator<Item = SideTriangle> + Clone {
    body.triangles().filter_map(|triangle| {
        let normal = area_vector(&triangle);
        let is_most = |part: f64| part * part > SIDE_COSINE * SIDE_COSINE * normal.norm_squared();
        if !is_most(normal.xy().norm()) {
            return None;
        }

        let leg = &run.legs[run.leg_at(&centroid(&triangle))];
        let area = left_of(leg.along).dot(&normal.xy());
        is_most(area).then(|| SideTriangle {
            corners: triangle.map(|corner| leg.local(&corner)),
            area,
        })
    })
}

/// Makes one of the faces at each depth. Those between two layers or items face both ways, and cancel.
pub(super) fn gathered(mut faces: Vec<FaceDepth>, slack: f64) -> Vec<FaceDepth> {
    let as_one = |group: &[FaceDepth]| {
        // The mean is taken from the first depth, so that it is exact where all are the same.
        let first = group[0].depth;
        let moments = group.iter().map(|it| (it.depth - first) * it.area.abs());
        let sizes = group.iter().map(|it| it.area.abs());
        FaceDepth {
            depth: first + moments.sum::<f64>() / sizes.sum::<f64>(),
            area: group.iter().map(|it| it.area).sum(),
        }
    };

    faces.sort_unstable_by(|a, b| a.depth.total_cmp(&b.depth));
    let groups = faces.chunk_by(|a, b| b.depth - a.depth <= slack);
    groups.map(as_one).collect()
}

/// From right to left. `total` is the area of all sides.
fn largest_depths(mut faces: Vec<FaceDepth>, total: f64) -> SmallVec<[f64; 4]> {
    faces.retain(|face| face.area.abs() > LEAST_SHARE * total);
    faces.sort_by(|a, b| b.area.abs().total_cmp(&a.area.abs()));
    faces.truncate(MOST_DEPTHS);

    let mut depths: SmallVec<[f64; 4]> = faces.iter().map(|face| face.depth).collect();
    depths.sort_by(f64::total_cmp);
    depths
}
