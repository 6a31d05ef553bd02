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
    pub fn normal(&self) -> Vec3 {
        if self.tag.curved { unit(self.blend).unwrap_or(self.facing) } else { self.facing }
    }

    fn suits(&self, facing: Vec3, tag: FaceTag) -> bool {
        self.tag == tag && is_smooth((self.facing, self.tag), (facing, tag))
    }
}

/// Whether two triangles, each a normal and a tag, are drawn as one surface.
pub(super) fn is_smooth((first, first_tag): (Vec3, FaceTag), (second, second_tag): (Vec3, FaceTag)) -> bool {
    first.dot(&second) > if first_tag.curved && first_tag == second_tag { SAME_CURVE } else { SAME_PLANE }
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
        for ((triangle, points), &tag) in mesh.triangles.iter().zip(mesh.corners()).zip(mesh.tags.iter()) {
            let facing = unit((points[1] - points[0]).cross(&(points[2] - points[0]))).unwrap_or(Vec3::z());
            self.facings.push(facing);
            for (corner, &source) in triangle.iter().enumerate() {
                let index = self.copy_of(source, facing, tag);
                if tag.curved {
                    let [here, ahead, behind] = [0, 1, 2].map(|step| points[(corner + step) % 3]);
                    self.vertices[index as usize].blend += facing * (ahead - here).angle(&(behind - here));
                }
                self.indices.push(index);
            }
        }
    }

    /// Gives a corner of a triangle these coordinates, on a vertex of its own if the one that it shares has others.
    pub(super) fn set_uv(&mut self, corner: usize, uv: [f32; 2]) {
        let vertex = &mut self.vertices[self.indices[corner] as usize];
        let known = *vertex.uv.get_or_insert(uv);
        if (0..2).any(|axis| (known[axis] - uv[axis]).abs() > SAME_UV) {
            let copy = ShadedVertex { uv: Some(uv), ..*vertex };
            self.indices[corner] = self.vertices.len() as u32;
            self.vertices.push(copy);
        }
    }

    fn copy_of(&mut self, source: u32, facing: Vec3, tag: FaceTag) -> u32 {
        let latest = &mut self.latest[source as usize];
        let mut index = *latest;
        for _ in 0..LONGEST_SEARCH {
            match self.vertices.get(index as usize) {
                Some(copy) if copy.suits(facing, tag) => return index,
                Some(copy) => index = copy.next,
                None => break,
            }
        }
        self.vertices.push(ShadedVertex { source, uv: None, facing, blend: Vec3::zeros(), tag, next: *latest });
        *latest = self.vertices.len() as u32 - 1;
        *latest
    }
}
