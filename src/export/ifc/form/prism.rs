//! Finds the extrusions that a mesh is made of, which are shorter than its triangles and can be edited.

use std::collections::{BTreeMap, BTreeSet};

use crate::geometry::ring::signed_area;
use crate::geometry::tolerance::FLUSH;
use crate::geometry::{Frame, Profile, Vec2, Vec3, range_of};
use crate::solid::{Mesh, Shape};

/// The underside of `mesh` in the rigid `frame`, extruded along `direction` as far as the mesh reaches.
/// `None` unless every vertex is in one of the two caps. The caller still has to compare the volumes.
///
/// The mesh is in the model, and `frame` and `direction` are in `own`, as the result is.
pub(super) fn prisms(
    mesh: &Mesh,
    own: &Frame,
    frame: &Frame,
    direction: Vec3,
    tolerance: f64,
) -> Option<Vec<Shape>> {
    let local = |&vertex: &[f64; 3]| frame.local_point(own.local_point(vertex.into()));
    let points: Vec<Vec3> = mesh.vertices.iter().map(local).collect();
    let [low, high] = range_of(points.iter().map(|point| point.z));
    let is_low = |point: &Vec3| point.z - low <= FLUSH * tolerance;
    let is_in_a_cap = |point: &Vec3| is_low(point) || high - point.z <= FLUSH * tolerance;

    let direction = frame.local_vector(direction);
    let sweep = direction * (high - low) / direction.z;
    if !sweep.norm().is_normal() || !points.iter().all(is_in_a_cap) {
        return None;
    }

    let is_underside = |corners: &&[u32; 3]| corners.iter().all(|&it| is_low(&points[it as usize]));
    let rings = rims(mesh.triangles.iter().filter(is_underside), &points)?;
    let start = frame.compose(&Frame::at([0.0, 0.0, low]));
    let extrude = |profile| Shape::slanted_extrusion(profile, start, sweep, sweep.norm());
    Some(profiles(rings)?.into_iter().map(extrude).collect())
}

/// The rings around some triangles that face down: their sides that no other has, reversed to run anticlockwise.
fn rims<'a>(
    triangles: impl Iterator<Item = &'a [u32; 3]>,
    points: &[Vec3],
) -> Option<Vec<Vec<Vec2>>> {
    let sides: BTreeSet<[u32; 2]> = triangles
        .flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]])
        .collect();
    let unshared = sides
        .iter()
        .filter(|&&[from, to]| !sides.contains(&[to, from]));
    let mut next: BTreeMap<u32, u32> = unshared.map(|&side| side.into()).collect();

    let mut rings = Vec::new();
    while let Some((first, mut here)) = next.pop_first() {
        let mut ring = vec![points[first as usize].xy()];
        while here != first {
            ring.push(points[here as usize].xy());
            here = next.remove(&here)?;
        }
        rings.push(ring);
    }
    Some(rings)
}

/// `None` if there are holes, and more than one outline that they might belong to.
fn profiles(rings: Vec<Vec<Vec2>>) -> Option<Vec<Profile>> {
    let (outlines, holes): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| signed_area(ring) > 0.0);
    let outlines: Vec<Profile> = outlines.into_iter().map(Profile::polygon).collect();
    if holes.is_empty() {
        return Some(outlines);
    }

    let [outline] = <[Profile; 1]>::try_from(outlines).ok()?;
    let holes = holes.into_iter().map(Profile::polygon);
    Some(vec![holes.fold(outline, Profile::with_hole)])
}
