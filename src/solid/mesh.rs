use super::sharing::Shareable;
use crate::geometry::{Bounds, ExtendExact, Vec3};

/// What a face is to its wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FaceRole {
    /// It runs along the wall: an outer face, or one between two layers.
    Side,
    /// It faces up, level or under a roof.
    Top,
    /// It faces down.
    Bottom,
    /// It closes the wall at an end, a step or a join.
    End,
    /// It lines an opening or a niche.
    Reveal,
}

impl FaceRole {
    /// The role as one lower-case word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Side => "side",
            Self::Top => "top",
            Self::Bottom => "bottom",
            Self::End => "end",
            Self::Reveal => "reveal",
        }
    }
}

/// What a triangle inherits from the face that it is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FaceTag {
    pub role: FaceRole,
    /// The face is a facet of a curved surface.
    pub curved: bool,
}

impl FaceTag {
    pub const fn flat(role: FaceRole) -> Self {
        Self {
            role,
            curved: false,
        }
    }
}

/// Triangles that share their vertices, wound anticlockwise seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) vertices: Vec<[f64; 3]>,
    pub(crate) triangles: Shareable<[u32; 3]>,
    pub(crate) tags: Shareable<FaceTag>,
}

impl Mesh {
    /// A mesh from elsewhere, to measure or to [`check`](Self::check). Every face is a [`FaceRole::Side`].
    /// Gives `None` if a triangle names a vertex that is not there.
    pub fn new(vertices: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Option<Self> {
        let in_range = triangles
            .as_flattened()
            .iter()
            .all(|&index| (index as usize) < vertices.len());
        let tags = Shareable::Own(vec![FaceTag::flat(FaceRole::Side); triangles.len()]);
        in_range.then_some(Self {
            vertices,
            triangles: Shareable::Own(triangles),
            tags,
        })
    }

    /// The vertices, in the model's coordinates.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// Three indices into [`vertices`](Self::vertices) for each triangle.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The role of each triangle.
    pub fn roles(&self) -> impl ExactSizeIterator<Item = FaceRole> + '_ {
        self.tags.iter().map(|tag| tag.role)
    }

    /// For each triangle, whether it is a facet of a curved surface, to be shaded smooth.
    pub fn curved(&self) -> impl ExactSizeIterator<Item = bool> + '_ {
        self.tags.iter().map(|tag| tag.curved)
    }

    /// The enclosed volume. It is negative for a mesh that is inside out, and means nothing for an open one.
    pub fn volume(&self) -> f64 {
        let Some(&origin) = self.vertices.first() else {
            return 0.0;
        };

        // Tetrahedra from a vertex, since the model's origin may be so far that digits would cancel.
        let origin = Vec3::from(origin);
        let sixfold = |[a, b, c]: [Vec3; 3]| (a - origin).dot(&(b - a).cross(&(c - a)));
        self.corners().map(sixfold).sum::<f64>() / 6.0
    }

    /// The area of all triangles.
    pub fn area(&self) -> f64 {
        self.corners()
            .map(|[a, b, c]| (b - a).cross(&(c - a)).norm())
            .sum::<f64>()
            / 2.0
    }

    /// The box around the vertices, or `None` if there are none.
    pub fn bounds(&self) -> Option<Bounds> {
        (!self.vertices.is_empty())
            .then(|| Bounds::around(self.vertices.iter().map(|&vertex| vertex.into())))
    }

    /// Overwrites the vertices, a few at a time.
    #[inline]
    pub(crate) fn set_vertex_groups<const N: usize>(
        &mut self,
        groups: impl ExactSizeIterator<Item = [[f64; 3]; N]>,
    ) {
        if self.vertices.capacity() == 0 {
            // A new mesh need not be filled with zeros first.
            let mut fresh = Vec::with_capacity(groups.len());
            fresh.extend_exact(groups);
            self.vertices = fresh.into_flattened();
        } else {
            self.vertices.resize(N * groups.len(), [0.0; 3]);
            let (slots, _) = self.vertices.as_chunks_mut();
            slots
                .iter_mut()
                .zip(groups)
                .for_each(|(slot, group)| *slot = group);
        }
    }

    /// The corners of each triangle.
    #[inline]
    pub(crate) fn corners(&self) -> impl ExactSizeIterator<Item = [Vec3; 3]> + '_ {
        let corner = |index: u32| Vec3::from(self.vertices[index as usize]);
        let triangles = self.triangles.iter();
        triangles.map(move |&[a, b, c]| [corner(a), corner(b), corner(c)])
    }
}
