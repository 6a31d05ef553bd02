//! Meshes an elevation between depths.

use smallvec::SmallVec;

use super::triangulate::{cover, covers};
use super::{Elevation, Pair, Point};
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
    let (mut edges, frame) = (Runs::new(), *placement.frame);
    let placement = Placement {
        frame: &frame,
        ..placement
    };
    let (corners, is_square) = (&elevation.corners[..], elevation.is_square());
    match corners
        .first()
        .filter(|_| is_square)
        .map(|corner| placement.step(&corner.at))
    {
        Some(step) => edges.extend_exact(
            corners
                .iter()
                .map(|corner| Run::new(placement.start(&corner.at), step)),
        ),
        None => edges.extend_exact(corners.iter().map(|corner| placement.edge(&corner.at))),
    }
    cover(elevation, fractions[0], tolerance)?;
    let is_square = is_square || elevation.is_convex;
    let (mut faces, mut first) = (
        Faces {
            triangles: SmallVec::new(),
            tags: SmallVec::new(),
        },
        0,
    );
    while first + 1 < fractions.len() {
        // Slices share their triangles for as long as those serve. Where corners pass each other, a slice has
        // other triangles on its far face.
        let serves = |&&fraction: &&f64| covers(elevation, fraction, tolerance);
        let rest = &fractions[first + 1..];
        let serves_all =
            is_square || elevation.is_linear() && rest.last().is_some_and(|last| serves(&last));
        let count = if serves_all {
            rest.len()
        } else {
            rest.iter().take_while(serves).count()
        };
        faces.overwrite(elevation);
        if count == 0 {
            elevation.triangles.clear();
            cover(elevation, fractions[first + 1], tolerance)?;
            let far = faces.triangles.iter_mut().zip(&elevation.triangles);
            far.for_each(|(pair, triangle)| pair[1] = cap_triangles(*triangle)[1]);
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

/// The triangles of a slice. Corner `n` has the vertex `2n` on its near face, and `2n + 1` on its far face.
struct Faces {
    /// In pairs: one on each face, or the two of a side.
    triangles: SmallVec<[[[u32; 3]; 2]; 96]>,
    tags: SmallVec<[[FaceTag; 2]; 96]>,
}

impl Faces {
    #[inline]
    fn overwrite(
        &mut self,
        Elevation {
            corners,
            triangles: caps,
            ..
        }: &Elevation,
    ) {
        let (corners, caps, Self { triangles, tags }) = (&corners[..], &caps[..], self);
        triangles.clear();
        triangles.reserve(caps.len() + corners.len());
        triangles.extend_exact(caps.iter().map(|&triangle| cap_triangles(triangle)));
        let sides = corners
            .iter()
            .map(|corner| corner.next)
            .zip(0..corners.len() as u32);
        triangles.extend_exact(sides.map(|(b, a)| side_triangles([a, b])));
        tags.clear();
        tags.extend_exact(caps.iter().map(|_| [SIDE; 2]));
        tags.extend_exact(corners.iter().map(|corner| [corner.side.tag; 2]));
    }
}
