//! A quick test that a surface nowhere touches itself, as most that have been mended do not.

use super::Brep;

/// With no more edges than this, a vertex has no room for two fans of faces.
const PLAIN_DEGREE: u8 = 3;

/// Two faces whose normals have a cosine under this meet in a knife edge, which may be the rim of a film.
const KNIFE: f64 = -0.9;

impl Brep {
    /// Whether the solid's `triangles` make one fan about each vertex, and no film. It errs towards no.
    pub(super) fn has_plain_fans(&self, triangles: &[[u32; 3]]) -> bool {
        let mut degrees = vec![0_u8; self.points.len()];
        let mut has_knife = false;
        for edge in &self.edges {
            for vertex in [edge.from, edge.to] {
                degrees[vertex as usize] = degrees[vertex as usize].saturating_add(1);
            }
            let [left, right] = [edge.left, edge.right].map(|face| &self.face(face).plane.normal);
            has_knife |= left.dot(right) < KNIFE;
        }

        if has_knife || degrees.iter().any(|it| (1..PLAIN_DEGREE).contains(it)) {
            return false;
        }
        if degrees.iter().all(|&it| it <= PLAIN_DEGREE) {
            return true;
        }

        // Each triangle at each of its busy vertices, from that vertex on.
        let mut corners = Vec::with_capacity(triangles.len());
        for &[a, b, c] in triangles {
            for corner in [[a, b, c], [b, c, a], [c, a, b]] {
                if degrees[corner[0] as usize] > PLAIN_DEGREE {
                    corners.push(corner);
                }
            }
        }
        corners.sort_unstable_by_key(|&[hub, from, _]| u64::from(hub) << 32 | u64::from(from));
        corners.chunk_by(|a, b| a[0] == b[0]).all(is_one_fan)
    }
}

/// Whether a walk from each triangle to the next passes all before it comes round. They are sorted by their second vertex.
fn is_one_fan(corners: &[[u32; 3]]) -> bool {
    let mut place = 0;
    for passed in 1..=corners.len() {
        let [_, _, to] = corners[place];
        let Ok(next) = corners.binary_search_by_key(&to, |&[_, from, _]| from) else {
            return false;
        };
        if next == 0 {
            return passed == corners.len();
        }
        place = next;
    }
    false
}
