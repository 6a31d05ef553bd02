//! Tells from a solid's faces which way it leans.

use super::{Vec2, Vec3};

/// A wall leans across itself by no more than this for each unit of height, about 63°.
const MOST_LEAN: f64 = 2.0;

/// An end that is raked by more than this, 45°, is a top or a bottom.
const MOST_RAKE: f64 = 1.0;

/// A face contains a direction up to this sine, which allows for rounded points.
const IN_FACE: f64 = 1e-4;

/// Lines in this many of the largest faces are tried.
const MOST_FACES: usize = 8;

/// Normals within this sine of each other, about 1°, count as one of those faces.
const SAME_NORMAL: f64 = 0.02;

/// How far a solid moves in plan for each unit of height, given each face's normal, as long as its area.
///
/// The sides of a prism all contain the direction of its sweep, and they balance each other. So the direction is
/// that with the most area in balance. One battered face or one roof slope has nothing opposite, and adds none.
pub(crate) fn lean_of(faces: impl Iterator<Item = Vec3> + Clone) -> Vec2 {
    let upright = Vec2::zeros();
    if faces
        .clone()
        .all(|face| contains(&face, upright) || !is_steep(&face))
    {
        return upright;
    }

    let mut steep: Vec<Vec3> = faces.filter(is_steep).collect();
    steep.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));

    // A lean must do clearly better than standing upright, and than those before it.
    let margin = IN_FACE * steep[0].norm();
    let mut best = upright;
    let mut best_area = balanced_area(&steep, upright);
    for lean in candidates(&distinct_normals(&steep)) {
        let area = balanced_area(&steep, lean);
        if area > best_area + margin {
            best = lean;
            best_area = area;
        }
    }
    best
}

/// Whether a face can be a side, and not a top or a bottom.
fn is_steep(face: &Vec3) -> bool {
    face.z * face.z < MOST_LEAN * MOST_LEAN * face.xy().norm_squared()
}

/// Whether a line with this lean can lie in a face.
fn contains(face: &Vec3, lean: Vec2) -> bool {
    face.dot(&lean.push(1.0)).powi(2) <= IN_FACE * IN_FACE * face.norm_squared()
}

/// The area of the faces that contain a lean, less what of it has nothing opposite.
fn balanced_area(faces: &[Vec3], lean: Vec2) -> f64 {
    let sides = faces.iter().filter(|face| contains(face, lean));
    let area: f64 = sides.clone().map(|face| face.norm()).sum();
    area - sides.sum::<Vec3>().norm()
}

/// The unit normals of the first faces that are not parallel.
fn distinct_normals(faces: &[Vec3]) -> Vec<Vec3> {
    let mut normals = Vec::<Vec3>::new();
    for normal in faces.iter().map(|face| face.normalize()) {
        let differs = |other: &Vec3| other.cross(&normal).norm() > SAME_NORMAL;
        if normals.len() < MOST_FACES && normals.iter().all(differs) {
            normals.push(normal);
        }
    }
    normals
}

/// The leans of the steepest line in the first face, and of the lines where that face meets the others.
fn candidates(normals: &[Vec3]) -> impl Iterator<Item = Vec2> {
    let first = normals[0];
    let level = first.cross(&Vec3::z()).normalize();

    let others = [level].into_iter().chain(normals[1..].iter().copied());
    let lines = others.map(move |other| first.cross(&other));
    let leans = lines.map(|line| line.xy() / line.z);
    leans.filter(move |lean| lean.dot(&level.xy()).abs() < MOST_RAKE)
}
