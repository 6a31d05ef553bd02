//! Meshes an elevation between depths.

use smallvec::SmallVec;

use super::triangulate::{Triangles, cover, covers};
use super::{Elevation, Pair, Point};
use crate::geometry::{Frame, Vec3};
use crate::solid::{CommonFaces, FaceRole, FaceTag, Mesh};

pub(super) const SIDE: FaceTag = FaceTag::flat(FaceRole::Side);

/// Where an elevation stands: the y of its two planes, in a frame.
#[derive(Clone, Copy)]
pub(crate) struct Placement<'a> {
    pub frame: &'a Frame,
    pub depths: Pair,
}

impl Placement<'_> {
    /// Where the edge through `point` starts, and how far it runs.
    #[inline]
    pub(super) fn edge(&self, Point { x, z }: &Point) -> [Vec3; 2] {
        let (start, y) = (Vec3::new(x.0, self.depths.0, z.0), self.depths);
        [self.frame.point(start), self.frame.vector(Vec3::new(x.1 - x.0, y.1 - y.0, z.1 - z.0))]
    }
}

/// Writes the slice between each two neighbouring `fractions` of the way through. For the slice with each index,
/// `write` is given a function that overwrites a mesh with it.
#[inline]
pub(crate) fn slices(
    elevation: &Elevation,
    placement: Placement,
    fractions: &[f64],
    tolerance: f64,
    mut write: impl FnMut(usize, &dyn Fn(&mut Mesh)),
) -> Option<()> {
    let (mut edges, mut near) = (SmallVec::<[[Vec3; 2]; 32]>::new(), Triangles::new());
    edges.extend(elevation.corners.iter().map(|corner| placement.edge(&corner.at)));
    cover(elevation, fractions[0], tolerance, &mut near)?;
    let is_square =
        elevation.is_convex || elevation.corners.iter().all(|c| c.at.x.0 == c.at.x.1 && c.at.z.0 == c.at.z.1);
    let (mut faces, mut first) = (Faces { triangles: SmallVec::new(), tags: SmallVec::new() }, 0);
    while first + 1 < fractions.len() {
        // Slices share their triangles for as long as those serve. Where corners pass each other, a slice has
        // other triangles on its far face.
        let serves = |&&fraction: &&f64| is_square || covers(elevation, &near, fraction, tolerance);
        let (count, mut far) = (fractions[first + 1..].iter().take_while(serves).count(), Triangles::new());
        if count == 0 {
            cover(elevation, fractions[first + 1], tolerance, &mut far)?;
        }
        faces.overwrite(elevation, &near, if count == 0 { &far } else { &near });
        let common = CommonFaces::new(&faces.triangles, &faces.tags);
        for index in first..first + count.max(1) {
            write(index, &|mesh| {
                common.give_to(mesh, 2 * edges.len());
                for fraction in [fractions[index], fractions[index + 1]] {
                    mesh.vertices.extend(edges.iter().map(|edge| point_on(edge, fraction)));
                }
            });
        }
        first += count.max(1);
        if count == 0 {
            near = far;
        }
    }
    Some(())
}

#[inline]
pub(super) fn point_on([start, run]: &[Vec3; 2], fraction: f64) -> [f64; 3] {
    [start.x + run.x * fraction, start.y + run.y * fraction, start.z + run.z * fraction]
}

/// The triangles of a slice. Its vertices are the corners on its near face, and then those on its far face.
struct Faces {
    triangles: SmallVec<[[u32; 3]; 144]>,
    tags: SmallVec<[FaceTag; 144]>,
}

impl Faces {
    #[inline]
    fn overwrite(&mut self, elevation: &Elevation, near: &[[u32; 3]], far: &[[u32; 3]]) {
        let (corners, count) = (&elevation.corners[..], elevation.corners.len() as u32);
        self.triangles.clear();
        self.tags.clear();
        self.triangles.reserve(2 * (near.len() + corners.len()));
        self.triangles.extend_from_slice(near);
        self.triangles.extend(far.iter().map(|&[a, b, c]| [a + count, c + count, b + count]));
        self.triangles.extend(corners.iter().zip(0..count).map(|(corner, a)| [corner.next, a, a + count]));
        self.triangles
            .extend(corners.iter().zip(0..count).map(|(corner, a)| [corner.next, a + count, corner.next + count]));
        self.tags.reserve(self.triangles.len());
        self.tags.extend(std::iter::repeat_n(SIDE, near.len() + far.len()));
        for _ in 0..2 {
            self.tags.extend(corners.iter().map(|corner| corner.side.tag));
        }
    }
}
