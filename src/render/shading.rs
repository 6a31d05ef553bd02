//! Gives a mesh the normals that draw flat faces flat and curved ones smooth.

use crate::geometry::{Vec3, unit};
use crate::solid::{FaceTag, Mesh};

/// Triangles of flat faces share a normal up to this cosine, about 0.1°.
const SAME_PLANE: f64 = 1.0 - 1e-6;
/// Facets of curved faces are blended up to this cosine, 50°. A sharper edge is a crease.
const SAME_CURVE: f64 = 0.643;
/// The search for a normal to share stops here, so that the tip of a cone takes linear time.
const LONGEST_SEARCH: usize = 16;
/// Texture coordinates this near, in metres, are the same.
const SAME_UV: f32 = 1e-4;
const NONE: u32 = u32::MAX;

/// A vertex of the mesh as one face sees it.
#[derive(Clone, Copy)]
pub(crate) struct ShadedVertex {
    pub source: u32,
    pub uv: Option<[f32; 2]>,
    /// The normal of the first triangle that used it.
    facing: Vec3,
    /// On a curved face, the sum of the triangles' normals, each weighted by its angle here.
    blend: Vec3,
    tag: FaceTag,
    /// Another copy of the same source.
    next: u32,
}

impl ShadedVertex {
    #[inline]
    pub fn normal(&self) -> Vec3 {
        if self.tag.curved {
            unit(self.blend).unwrap_or(self.facing)
        } else {
            self.facing
        }
    }

    #[inline]
    fn suits(&self, facing: Vec3, tag: FaceTag) -> bool {
        self.tag == tag && is_smooth((self.facing, self.tag), (facing, tag))
    }
}

/// Whether two triangles, each a normal and a tag, are drawn as one surface.
#[inline]
pub(super) fn is_smooth(
    (first, first_tag): (Vec3, FaceTag),
    (second, second_tag): (Vec3, FaceTag),
) -> bool {
    first.dot(&second)
        > if first_tag.curved && first_tag == second_tag {
            SAME_CURVE
        } else {
            SAME_PLANE
        }
}

/// A mesh with its vertices split along creases. The buffers serve one mesh after another.
#[derive(Default)]
pub(crate) struct Shaded {
    pub vertices: Vec<ShadedVertex>,
    pub indices: Vec<u32>,
    /// The normal of each triangle.
    pub(super) facings: Vec<Vec3>,
    /// For each vertex of the source, its latest copy.
    latest: Vec<u32>,
}

impl Shaded {
    pub fn fill(&mut self, mesh: &Mesh) {
        self.vertices.clear();
        self.indices.clear();
        self.facings.clear();
        self.latest.clear();
        self.latest.resize(mesh.vertices.len(), NONE);
        self.indices.resize(3 * mesh.triangles.len(), 0);
        let (
            points,
            Self {
                vertices,
                indices,
                facings,
                latest,
            },
        ) = (&mesh.vertices[..], self);
        facings.extend(mesh.triangles.iter().map(|&[a, b, c]| {
            let [a, b, c] = [points[a as usize], points[b as usize], points[c as usize]];
            let side = |to: [f64; 3]| Vec3::new(to[0] - a[0], to[1] - a[1], to[2] - a[2]);
            unit(side(b).cross(&side(c))).unwrap_or(Vec3::z())
        }));
        let faces = facings.iter().zip(mesh.tags.iter());
        for ((triangle, copies), (facing, &tag)) in mesh
            .triangles
            .iter()
            .zip(indices.as_chunks_mut::<3>().0)
            .zip(faces)
        {
            for (copy, &source) in copies.iter_mut().zip(triangle) {
                *copy = copy_of(source, facing, tag, vertices, &mut latest[source as usize]);
            }
            for corner in (0..3).filter(|_| tag.curved) {
                let [here, ahead, behind] = [0, 1, 2]
                    .map(|step| Vec3::from(points[triangle[(corner + step) % 3] as usize]));
                vertices[copies[corner] as usize].blend +=
                    facing * (ahead - here).angle(&(behind - here));
            }
        }
    }

    /// Gives a corner of a triangle these coordinates, on a vertex of its own if the one that it shares has others.
    pub(super) fn set_uv(&mut self, corner: usize, uv: [f32; 2]) {
        let vertex = &mut self.vertices[self.indices[corner] as usize];
        let known = *vertex.uv.get_or_insert(uv);
        if (0..2).any(|axis| (known[axis] - uv[axis]).abs() > SAME_UV) {
            let copy = ShadedVertex {
                uv: Some(uv),
                ..*vertex
            };
            self.indices[corner] = self.vertices.len() as u32;
            self.vertices.push(copy);
        }
    }
}

/// The copy of a vertex that suits a triangle, which may be a new one. `latest` is the last that was made of it.
#[inline]
fn copy_of(
    source: u32,
    facing: &Vec3,
    tag: FaceTag,
    vertices: &mut Vec<ShadedVertex>,
    latest: &mut u32,
) -> u32 {
    let mut index = *latest;
    for _ in 0..LONGEST_SEARCH {
        match vertices.get(index as usize) {
            Some(copy) if copy.suits(*facing, tag) => return index,
            Some(copy) => index = copy.next,
            None => break,
        }
    }
    vertices.push(ShadedVertex {
        source,
        uv: None,
        facing: *facing,
        blend: Vec3::zeros(),
        tag,
        next: *latest,
    });
    *latest = vertices.len() as u32 - 1;
    *latest
}
