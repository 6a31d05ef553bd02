//! Meshes an elevation between depths.

use smallvec::SmallVec;

use super::triangulate::{cover, covers};
use super::{Elevation, OutlineCorner, Pair, Point};
use crate::geometry::{ExtendExact, Frame, Vec3};
use crate::solid::{
    CommonFaces, FaceRole, FaceTag, Mesh, Run, Runs, cap_triangles, side_triangles,
};

pub(super) const SIDE: FaceTag = FaceTag::flat(FaceRole::Side);

/// Where an elevation stands: the y of its two planes, in a frame.
#[derive(Clone, Copy)]
pub(crate) struct Placement<'a> {
    pub frame: &'a Frame,
    pub depths: Pair,
}

impl Placement<'_> {
    #[inline]
    pub(super) fn edge(&self, point: &Point) -> Run {
        Run::new(self.start(point), self.step(point))
    }

    #[inline(always)]
    fn add_edges(&self, corners: &[OutlineCorner], is_square: bool, edges: &mut Runs) {
        match corners.first() {
            // The edges of a square elevation are parallel, so one step serves them all.
            Some(first) if is_square => {
                let step = self.step(&first.at);
                let edge = |corner: &OutlineCorner| Run::new(self.start(&corner.at), step);
                edges.extend_exact(corners.iter().map(edge));
            }
            _ => edges.extend_exact(corners.iter().map(|corner| self.edge(&corner.at))),
        }
    }

    #[inline]
    fn start(&self, Point { x, z }: &Point) -> Vec3 {
        self.frame.point(Vec3::new(x.0, self.depths.0, z.0))
    }

    #[inline]
    fn step(&self, Point { x, z }: &Point) -> Vec3 {
        self.frame.vector(Vec3::new(
            x.1 - x.0,
            self.depths.1 - self.depths.0,
            z.1 - z.0,
        ))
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
    let frame = *placement.frame;
    let placement = Placement {
        frame: &frame,
        ..placement
    };
    let is_square = elevation.is_square();
    let mut edges = Runs::new();
    placement.add_edges(&elevation.corners, is_square, &mut edges);

    cover(elevation, fractions[0], tolerance)?;
    let serves_everywhere = is_square || elevation.is_convex;

    // Slices share their triangles for as long as those serve.
    let mut faces = SliceFaces {
        triangles: SmallVec::new(),
        tags: SmallVec::new(),
    };
    let mut first = 0;
    while first + 1 < fractions.len() {
        let rest = &fractions[first + 1..];
        let count = if serves_everywhere {
            rest.len()
        } else {
            count_served(elevation, rest, tolerance)
        };
        faces.overwrite(elevation);

        // Where corners pass each other, a slice has other triangles on its far face.
        if count == 0 {
            elevation.triangles.clear();
            cover(elevation, fractions[first + 1], tolerance)?;
            faces.set_far_face(&elevation.triangles);
        }

        let common = CommonFaces::new(faces.triangles.as_flattened(), faces.tags.as_flattened());
        for index in first..first + count.max(1) {
            write(index, &|mesh| {
                let fractions = [fractions[index], fractions[index + 1]];
                common.give_to(mesh);
                mesh.set_vertex_groups(edges.iter().map(move |edge| edge.between(fractions)));
            });
        }
        first += count.max(1);
    }
    Some(())
}

/// At how many of `fractions`, from the first on, the elevation's triangles serve.
#[inline]
fn count_served(elevation: &Elevation, fractions: &[f64], tolerance: f64) -> usize {
    let serves = |&fraction: &f64| covers(elevation, fraction, tolerance);
    if elevation.is_linear() && fractions.last().is_some_and(serves) {
        return fractions.len();
    }
    fractions.iter().take_while(|it| serves(it)).count()
}

/// The triangles of a slice. Corner `n` has the vertex `2n` on its near face, and `2n + 1` on its far face.
struct SliceFaces {
    /// In pairs: one on each face, or the two of a side.
    triangles: SmallVec<[[[u32; 3]; 2]; 96]>,
    tags: SmallVec<[[FaceTag; 2]; 96]>,
}

impl SliceFaces {
    #[inline]
    fn overwrite(&mut self, elevation: &Elevation) {
        let Self { triangles, tags } = self;
        let corners = &elevation.corners[..];
        let caps = &elevation.triangles[..];

        triangles.clear();
        triangles.reserve(caps.len() + corners.len());
        triangles.extend_exact(caps.iter().map(|&triangle| cap_triangles(triangle)));
        let sides = corners.iter().zip(0..corners.len() as u32);
        triangles.extend_exact(sides.map(|(corner, index)| side_triangles([index, corner.next])));

        tags.clear();
        tags.extend_exact(caps.iter().map(|_| [SIDE; 2]));
        tags.extend_exact(corners.iter().map(|corner| [corner.side.tag; 2]));
    }

    /// Covers the far face with other triangles. The same loops always have as many.
    #[inline]
    fn set_far_face(&mut self, caps: &[[u32; 3]]) {
        for ([_, far], &triangle) in self.triangles.iter_mut().zip(caps) {
            *far = cap_triangles(triangle)[1];
        }
    }
}
