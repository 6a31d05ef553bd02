//! Finds the extrusions that a mesh is made of, which are shorter than its triangles and can be edited.

use std::collections::{BTreeMap, BTreeSet};

use crate::geometry::tolerance::FLUSH;
use crate::geometry::{Frame, Profile, Vec2, Vec3};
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
    let points: Vec<Vec3> = mesh
        .vertices
        .iter()
        .map(|&it| frame.local_point(own.local_point(it.into())))
        .collect();
    let [low, high] = points.iter().fold([f64::MAX, f64::MIN], |[low, high], it| {
        [low.min(it.z), high.max(it.z)]
    });
    let is_low = |point: &Vec3| point.z - low <= FLUSH * tolerance;
    let direction = frame.local_vector(direction);
    let sweep = direction * (high - low) / direction.z;
    if !sweep.norm().is_normal()
        || !points
            .iter()
            .all(|it| is_low(it) || high - it.z <= FLUSH * tolerance)
    {
        return None;
    }
    // The underside faces down, so its sides are reversed to run anticlockwise.
    let underside = mesh
        .triangles
        .iter()
        .filter(|corners| corners.iter().all(|&it| is_low(&points[it as usize])));
    let sides: BTreeSet<[u32; 2]> = underside
        .flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]])
        .collect();
    let mut next: BTreeMap<u32, u32> = sides
        .iter()
        .filter(|&&[from, to]| !sides.contains(&[to, from]))
        .map(|&side| side.into())
        .collect();
    let (mut outlines, mut holes) = (Vec::new(), Vec::new());
    while let Some((first, mut here)) = next.pop_first() {
        let mut ring: Vec<Vec2> = vec![points[first as usize].xy()];
        while here != first {
            ring.push(points[here as usize].xy());
            here = next.remove(&here)?;
        }
        let area: f64 = ring
            .windows(2)
            .map(|pair| (pair[0] - ring[0]).perp(&(pair[1] - ring[0])))
            .sum();
        if area > 0.0 {
            &mut outlines
        } else {
            &mut holes
        }
        .push(Profile::polygon(ring));
    }
    if !holes.is_empty() {
        let [outline] = <[Profile; 1]>::try_from(outlines).ok()?;
        outlines = vec![holes.into_iter().fold(outline, Profile::with_hole)];
    }
    let start = frame.compose(&Frame::at([0.0, 0.0, low]));
    Some(
        outlines
            .into_iter()
            .map(|profile| Shape::slanted_extrusion(profile, start, sweep, sweep.norm()))
            .collect(),
    )
}
