//! Splits a closed face set into connected shells, since a Brep has one outside and may have hollows.

use std::collections::BTreeMap;

use crate::geometry::disjoint_sets::{merge, root};
use crate::geometry::{Bounds, Vec3, ring};
use crate::solid::FaceSet;

/// One piece of a solid. Each shell is a list of the set's faces.
pub(super) struct Lump {
    pub outer: Vec<usize>,
    pub voids: Vec<Vec<usize>>,
}

struct ConnectedShell {
    faces: Vec<usize>,
    bounds: Bounds,
    /// It is negative for a hollow.
    volume: f64,
}

pub(super) fn lumps(set: &FaceSet) -> Vec<Lump> {
    let (outers, voids): (Vec<_>, Vec<_>) =
        shells(set).into_iter().partition(|it| it.volume >= 0.0);
    if outers.is_empty() {
        let outer = (0..set.faces.len()).collect();
        let voids = Vec::new();
        return vec![Lump { outer, voids }];
    }

    let mut hollows = vec![Vec::new(); outers.len()];
    for void in voids {
        // Of shells within each other, a hollow belongs to the smallest that is around it.
        let inside = set.points[set.faces[void.faces[0]].rings[0][0] as usize];
        let is_around =
            |shell: &ConnectedShell| shell.bounds.meets(&void.bounds) && shell.holds(set, inside);
        let around = (0..outers.len()).filter(|&index| is_around(&outers[index]));
        let smallest = around.min_by(|&a, &b| outers[a].volume.total_cmp(&outers[b].volume));
        hollows[smallest.unwrap_or(0)].push(void.faces);
    }

    let lump = |(shell, voids): (ConnectedShell, _)| Lump {
        outer: shell.faces,
        voids,
    };
    outers.into_iter().zip(hollows).map(lump).collect()
}

/// In the order of their first points.
fn shells(set: &FaceSet) -> Vec<ConnectedShell> {
    let mut parents: Vec<usize> = (0..set.points.len()).collect();
    for pair in set.faces.iter().flat_map(|face| face.rings[0].windows(2)) {
        merge(&mut parents, [pair[0] as usize, pair[1] as usize]);
    }

    let mut groups = BTreeMap::<usize, Vec<usize>>::new();
    for (index, face) in set.faces.iter().enumerate() {
        let first = root(&mut parents, face.rings[0][0] as usize);
        groups.entry(first).or_default().push(index);
    }

    let shell = |(first, faces): (usize, Vec<usize>)| {
        // The cones from one point to all faces add up to the volume, times a constant.
        let cone = |&face: &usize| {
            let apex = corners(set, face).next().unwrap_or_default() - set.points[first];
            ring::area_vector(corners(set, face)).dot(&apex)
        };
        ConnectedShell {
            bounds: Bounds::around(faces.iter().flat_map(|&face| corners(set, face))),
            volume: faces.iter().map(cone).sum(),
            faces,
        }
    };
    groups.into_iter().map(shell).collect()
}

fn corners(set: &FaceSet, face: usize) -> impl Iterator<Item = Vec3> + Clone {
    let ring = set.faces[face].rings[0].iter();
    ring.map(|&index| set.points[index as usize])
}

impl ConnectedShell {
    /// By the solid angle that its faces, which are triangles, span (Van Oosterom and Strackee).
    fn holds(&self, set: &FaceSet, point: Vec3) -> bool {
        let half_angle = |&face: &usize| {
            let mut rays = corners(set, face).map(|corner| (corner - point).normalize());
            let [a, b, c] = std::array::from_fn(|_| rays.next().unwrap_or_default());
            a.dot(&b.cross(&c))
                .atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        };
        self.faces.iter().map(half_angle).sum::<f64>() > std::f64::consts::PI
    }
}
