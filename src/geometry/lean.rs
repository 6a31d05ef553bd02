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

/// How far a solid moves in plan for each unit of height, given each face's normal, as long as its area.
///
/// The sides of a prism all contain the direction of its sweep, and they balance each other. So the direction is
/// that with the most area in balance. One battered face or one roof slope has nothing opposite, and adds none.
pub(crate) fn lean_of(faces: impl Iterator<Item = Vec3> + Clone) -> Vec2 {
    let is_steep = |face: &Vec3| face.z * face.z < MOST_LEAN * MOST_LEAN * face.xy().norm_squared();
    let contains = |face: &Vec3, lean: Vec2| {
        face.dot(&lean.push(1.0)).powi(2) <= IN_FACE * IN_FACE * face.norm_squared()
    };
    if faces
        .clone()
        .all(|face| contains(&face, Vec2::zeros()) || !is_steep(&face))
    {
        return Vec2::zeros();
    }
    let mut steep: Vec<Vec3> = faces.filter(is_steep).collect();
    steep.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));
    let balanced = |lean: Vec2| {
        let sides = steep.iter().filter(|face| contains(face, lean));
        sides.clone().map(|face| face.norm()).sum::<f64>() - sides.sum::<Vec3>().norm()
    };
    let mut normals = Vec::<Vec3>::new();
    for normal in steep.iter().map(|face| face.normalize()) {
        if normals.len() < MOST_FACES
            && normals
                .iter()
                .all(|other| other.cross(&normal).norm() > 0.02)
        {
            normals.push(normal);
        }
    }
    let (first, level) = (normals[0], normals[0].cross(&Vec3::z()).normalize());
    // The steepest line in the largest face, and the lines where that face meets the others.
    let lines = [level]
        .into_iter()
        .chain(normals[1..].iter().copied())
        .map(|other| first.cross(&other));
    let leans = lines
        .map(|line| line.xy() / line.z)
        .filter(|lean| lean.dot(&level.xy()).abs() < MOST_RAKE);
    let margin = IN_FACE * steep[0].norm();
    let better = |best: (f64, Vec2), lean: Vec2| {
        Some((balanced(lean), lean))
            .filter(|it| it.0 > best.0 + margin)
            .unwrap_or(best)
    };
    leans
        .fold((balanced(Vec2::zeros()), Vec2::zeros()), better)
        .1
}
