//! Meshes an elevation between depths.

use smallvec::SmallVec;

use super::triangulate::{cover, covers};
use super::{Elevation, Pair, Point};
use crate::geometry::{ExtendExact, Frame, Vec3};
use crate::solid::{CommonFaces, FaceRole, FaceTag, Mesh, Run, Runs};

pub(super) const SIDE: FaceTag = FaceTag::flat(FaceRole::Side);

/// Where an elevation stands: the y of its two planes, in a frame.
#[derive(Clone, Copy)]
pub(crate) struct Placement<'a> {
    pub frame: &'a Frame,
    pub depths: Pair,
}

impl Placement<'_> {
    #[inline]
    pub(super) fn edge(&self, Point { x, z }: &Point) -> Run {
        let (start, y) = (Vec3::new(x.0, self.depths.0, z.0), self.depths);
        Run::new(self.frame.point(start), self.frame.vector(Vec3::new(x.1 - x.0, y.1 - y.0, z.1 - z.0)))
    }
}

/// Writes the slice between each two neighbouring `fractions` of the way through. For the slice with each index,
/// `write` is given a function that overwrites a mesh with it.
#[inline]
pub(crate) fn slices(
    elevation: &mut Elevation,
    placement: Placement,
    fractions: &[f64],
    tolerance: f64,
    mut write: impl FnMut(usize, &dyn Fn(&mut Mesh)),
) -> Option<()> {
    let (mut edges, frame) = (Runs::new(), *placement.frame);
    let placement = Placement { frame: &frame, ..placement };
    edges.extend_exact(elevation.corners.iter().map(|corner| placement.edge(&corner.at)));
    cover(elevation, fractions[0], tolerance)?;
    let is_square = elevation.is_convex || elevation.is_square();
    let (mut faces, mut first) = (Faces { triangles: SmallVec::new(), tags: SmallVec::new() }, 0);
    while first + 1 < fractions.len() {
        // Slices share their triangles for as long as those serve. Where corners pass each other, a slice has
        // other triangles on its far face.
        let serves = |&&fraction: &&f64| is_square || covers(elevation, fraction, tolerance);
        let count = fractions[first + 1..].iter().take_while(serves).count();
        faces.start(&elevation.triangles);
        if count == 0 {
            elevation.triangles.clear();
            cover(elevation, fractions[first + 1], tolerance)?;
        }
        faces.finish(elevation);
        let common = CommonFaces::new(&faces.triangles, &faces.tags);
        for index in first..first + count.max(1) {
            write(index, &|mesh| {
                let fractions = [fractions[index], fractions[index + 1]];
                common.give_to(mesh);
                mesh.set_vertex_groups(edges.iter().map(|edge| edge.between(fractions)));
            });
        }
        first += count.max(1);
    }
    Some(())
}

/// The triangles of a slice. Corner `n` has the vertex `2n` on its near face, and `2n + 1` on its far face.
struct Faces {
    triangles: SmallVec<[[u32; 3]; 144]>,
    tags: SmallVec<[FaceTag; 144]>,
}

impl Faces {
    /// Overwrites them with the near face.
    #[inline]
    fn start(&mut self, near: &[[u32; 3]]) {
        self.triangles.clear();
        self.triangles.reserve(4 * near.len() + 4);
        self.triangles.extend_exact(near.iter().map(|&[a, b, c]| [2 * a, 2 * b, 2 * c]));
    }

    /// Adds the far face and the sides.
    #[inline]
    fn finish(&mut self, elevation: &Elevation) {
        let (corners, count) = (&elevation.corners[..], elevation.corners.len() as u32);
        let Self { triangles, tags } = self;
        triangles.extend_exact(elevation.triangles.iter().map(|&[a, b, c]| [2 * a + 1, 2 * c + 1, 2 * b + 1]));
        let (caps, sides) = (triangles.len(), || corners.iter().map(|corner| corner.next).zip(0..count));
        triangles.extend_exact(sides().map(|(b, a)| [2 * b, 2 * a, 2 * a + 1]));
        triangles.extend_exact(sides().map(|(b, a)| [2 * b, 2 * a + 1, 2 * b + 1]));
        tags.clear();
        tags.extend_exact((0..triangles.len()).map(|_| SIDE));
        let (first, second) = tags[caps..].split_at_mut(corners.len());
        for ((corner, first), second) in corners.iter().zip(first).zip(second) {
            (*first, *second) = (corner.side.tag, corner.side.tag);
        }
    }
}
