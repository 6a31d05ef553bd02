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
    /// That of the first triangle that used it.
    facing: Facing,
    /// On a curved face, the sum of the triangles' normals, each weighted by its angle here.
    blend: Vec3,
    /// Another copy of the same source.
    next: u32,
}

impl ShadedVertex {
    #[inline]
    pub fn normal(&self) -> Vec3 {
        let Facing { normal, tag } = self.facing;
        if tag.curved {
            unit(self.blend).unwrap_or(normal)
        } else {
            normal
        }
    }

    #[inline]
    fn suits(&self, facing: &Facing) -> bool {
        self.facing.tag == facing.tag && self.facing.is_smooth_with(facing)
    }
}

/// All that decides how a triangle is shaded.
#[derive(Clone, Copy)]
pub(super) struct Facing {
    pub normal: Vec3,
    pub tag: FaceTag,
}

impl Facing {
    /// Whether two triangles are drawn as one surface.
    #[inline]
    pub fn is_smooth_with(&self, other: &Self) -> bool {
        let is_one_curve = self.tag.curved && self.tag == other.tag;
        let least_cosine = if is_one_curve { SAME_CURVE } else { SAME_PLANE };
        self.normal.dot(&other.normal) > least_cosine
    }
}

/// A mesh with its vertices split along creases. The buffers serve one mesh after another.
#[derive(Default)]
pub(crate) struct Shaded {
    pub vertices: Vec<ShadedVertex>,
    pub indices: Vec<u32>,
    /// The normal of each triangle.
    pub(super) normals: Vec<Vec3>,
    /// For each vertex of the source, its latest copy.
    latest: Vec<u32>,
}

impl Shaded {
    pub fn fill(&mut self, mesh: &Mesh) {
        let Self {
            vertices,
            indices,
            normals,
            latest,
        } = self;
        vertices.clear();
        indices.clear();
        indices.resize(3 * mesh.triangles.len(), 0);
        latest.clear();
        latest.resize(mesh.vertices.len(), NONE);

        let points = &mesh.vertices[..];
        normals.clear();
        normals.extend(
            mesh.triangles
                .iter()
                .map(|triangle| normal_of(points, triangle)),
        );

        let (all_copies, _) = indices.as_chunks_mut::<3>();
        let facings = normals.iter().zip(mesh.tags.iter());
        for ((triangle, copies), (&normal, &tag)) in
            mesh.triangles.iter().zip(all_copies).zip(facings)
        {
            let facing = Facing { normal, tag };
            for (copy, &source) in copies.iter_mut().zip(triangle) {
                *copy = copy_of(source, &facing, vertices, &mut latest[source as usize]);
            }

            // Weighted by angle, the blend does not depend on how a facet is split into triangles.
            if tag.curved {
                for (corner, &copy) in copies.iter().enumerate() {
                    vertices[copy as usize].blend += normal * angle_at(points, triangle, corner);
                }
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

/// A triangle without area faces up.
#[inline]
fn normal_of(points: &[[f64; 3]], &[a, b, c]: &[u32; 3]) -> Vec3 {
    let [a, b, c] = [points[a as usize], points[b as usize], points[c as usize]];
    let side = |to: [f64; 3]| Vec3::new(to[0] - a[0], to[1] - a[1], to[2] - a[2]);
    unit(side(b).cross(&side(c))).unwrap_or(Vec3::z())
}

#[inline]
fn angle_at(points: &[[f64; 3]], triangle: &[u32; 3], corner: usize) -> f64 {
    let point = |step: usize| Vec3::from(points[triangle[(corner + step) % 3] as usize]);
    let here = point(0);
    (point(1) - here).angle(&(point(2) - here))
}

/// The copy of a vertex that suits a triangle, which may be a new one. `latest` is the last that was made of it.
#[inline]
fn copy_of(
    source: u32,
    facing: &Facing,
    vertices: &mut Vec<ShadedVertex>,
    latest: &mut u32,
) -> u32 {
    let mut index = *latest;
    for _ in 0..LONGEST_SEARCH {
        match vertices.get(index as usize) {
            Some(copy) if copy.suits(facing) => return index,
            Some(copy) => index = copy.next,
            None => break,
        }
    }

    vertices.push(ShadedVertex {
        source,
        uv: None,
        facing: *facing,
        blend: Vec3::zeros(),
        next: *latest,
    });
    *latest = vertices.len() as u32 - 1;
    *latest
}
