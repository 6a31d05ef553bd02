//! Gives an elevation its triangles, and tells at which depths they serve.

use smallvec::SmallVec;

use super::{Elevation, OutlineCorner, Point};
use crate::geometry::ExtendExact;
use crate::geometry::tolerance::{LEAST_HEIGHT, SLIVER};
use crate::solid::loops::{Triangles, Vertex, Vertices, is_higher, triangulate};

#[inline]
pub(super) fn section(point: &Point, fraction: f64) -> [f64; 2] {
    [point.x.at(fraction), point.z.at(fraction)]
}

/// Gives an elevation triangles that serve a fraction of the way through. It keeps its last ones if they do.
#[inline]
pub(super) fn cover(elevation: &mut Elevation, fraction: f64, tolerance: f64) -> Option<()> {
    if !elevation.triangles.is_empty()
        && (elevation.is_convex || elevation.is_square() || covers(elevation, fraction, tolerance))
    {
        return Some(());
    }

    let Elevation {
        corners,
        triangles,
        is_convex,
    } = elevation;
    if *is_convex {
        fan(corners, triangles);
        return Some(());
    }

    let mut vertices = Vertices::new();
    vertices.extend_exact(corners.iter().map(|c| Vertex {
        at: section(&c.at, fraction),
        next: c.next,
        previous: c.previous,
    }));
    triangulate(&vertices, tolerance, LEAST_HEIGHT * tolerance, triangles)
}

/// Fans each convex loop from its first corner.
#[inline]
fn fan(corners: &[OutlineCorner], triangles: &mut Triangles) {
    let mut remaining = corners.len();
    let mut is_done = SmallVec::<[bool; 32]>::from_elem(false, remaining);
    triangles.clear();

    for hub in 0..corners.len() as u32 {
        if remaining == 0 {
            break;
        }
        if is_done[hub as usize] {
            continue;
        }

        // The hub and the last corner start no triangle. Each corner between them starts one.
        let last = corners[hub as usize].previous;
        is_done[last as usize] = true;
        remaining -= 2;
        let mut index = corners[hub as usize].next;
        while index != last {
            let next = corners[index as usize].next;
            triangles.push([hub, index, next]);
            is_done[index as usize] = true;
            remaining -= 1;
            index = next;
        }
    }
}

/// Whether an elevation's triangles serve at another depth.
#[inline]
pub(super) fn covers(elevation: &Elevation, fraction: f64, tolerance: f64) -> bool {
    let mut points = SmallVec::<[[f64; 2]; 48]>::new();
    points.extend_exact(
        elevation
            .corners
            .iter()
            .map(|corner| section(&corner.at, fraction)),
    );

    let points = &points[..];
    let point = |index: u32| points[index as usize];
    elevation
        .triangles
        .iter()
        .all(|&[a, b, c]| is_higher([point(a), point(b), point(c)], SLIVER * tolerance))
}
