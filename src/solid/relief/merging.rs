//! Makes one face of neighbours that came from two cells and lie in one plane.

use std::cell::LazyCell;

use crate::geometry::disjoint_sets::root;
use crate::solid::{Brep, Face};

/// Two faces whose normals have a cosine beyond this, either way, are within a thousandth of a radian of parallel.
const NEARLY_PARALLEL: f64 = 1.0 - 5e-7;

/// Planes no more than `least_angle` apart are one. It declines other neighbours unless each stands `clear` of the
/// other's plane somewhere, since a weld would make one face of those, or none of a knife edge.
pub(super) fn merge_coplanar(brep: &mut Brep, least_angle: f64, clear: f64) -> Option<()> {
    let outlines = LazyCell::new(|| brep.outlines());
    let stands_clear = |face: u32, of: &Face| {
        let mut corners = outlines
            .of(face as usize)
            .iter()
            .map(|side| brep.point(side[0]));
        corners.any(|corner| of.plane.distance(&corner).abs() >= clear)
    };

    let mut seams = Vec::new();
    let mut has_two_labels = false;
    for edge in &brep.edges {
        let [left, right] = [brep.face(edge.left), brep.face(edge.right)];
        if left.plane.normal.dot(&right.plane.normal).abs() <= NEARLY_PARALLEL {
            continue;
        }

        if (left.plane.normal - right.plane.normal).amax() <= least_angle {
            seams.push([edge.left as usize, edge.right as usize]);
            has_two_labels |= left.label != right.label;
        } else if !stands_clear(edge.left, right) || !stands_clear(edge.right, left) {
            return None;
        }
    }
    drop(outlines);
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
