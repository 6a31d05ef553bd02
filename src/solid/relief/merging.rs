//! Makes one face of neighbours that came from two cells and lie in one plane.

use crate::geometry::disjoint_sets::root;
use crate::solid::Brep;

/// Two faces whose normals have a cosine beyond this, either way, are within a thousandth of a radian of parallel.
const NEARLY_PARALLEL: f64 = 1.0 - 5e-7;

/// Declines neighbours that are nearly in one plane and yet more than `least_angle` apart, and knife edges: only
/// their size could tell whether they are one within the tolerance.
pub(super) fn merge_coplanar(brep: &mut Brep, least_angle: f64) -> Option<()> {
    let mut seams = Vec::new();
    let mut has_two_labels = false;
    for edge in &brep.edges {
        let [left, right] = [brep.face(edge.left), brep.face(edge.right)];
        let cosine = left.plane.normal.dot(&right.plane.normal);
        if cosine.abs() > NEARLY_PARALLEL {
            ((left.plane.normal - right.plane.normal).amax() <= least_angle).then_some(())?;
            seams.push([edge.left as usize, edge.right as usize]);
            has_two_labels |= left.label != right.label;
        }
    }
    if seams.is_empty() {
        return Some(());
    }

    // The larger face gives its label, if that matters.
    let areas = has_two_labels.then(|| brep.face_areas());
    let size = |face: usize| areas.as_ref().map_or(0.0, |it| it[face].norm_squared());
    let mut owners: Vec<usize> = (0..brep.faces.len()).collect();
    for seam in seams {
        let [first, second] = seam.map(|face| root(&mut owners, face));
        match size(second) > size(first) {
            true => owners[first] = second,
            false => owners[second] = first,
        }
    }

    brep.edges.retain_mut(|edge| {
        edge.left = root(&mut owners, edge.left as usize) as u32;
        edge.right = root(&mut owners, edge.right as usize) as u32;
        edge.left != edge.right
    });
    Some(())
}
