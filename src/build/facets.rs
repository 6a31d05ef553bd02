//! Covers the faces of an arc with triangles, facet by facet.
//!
//! The vertices of a facet have **places**: four on each of its spokes, and then its corners.
//!
//! ```text
//!   3 ●───────● 7    top
//!   2 ●──● 9  │      head     Here a window ends within the facet, at the corners 9 and 8.
//!   1 ●──● 8  │      sill     So the places 5 and 6 have no vertices.
//!   0 ●───────● 4    lowest
//! ```

use std::ops::Range;

use smallvec::SmallVec;

use super::arc_face::{
    ArcFace, FacePoint, FacetCorner, HEAD, LOWEST, NONE, SILL, SpokeVertices, TOP,
};
use crate::geometry::ExtendExact;
use crate::geometry::tolerance::{LEAST_HEIGHT, SLIVER};
use crate::solid::loops::{Triangles, Vertex, Vertices, is_higher, triangulate};

/// A pattern has eight bits for its spokes and four for each corner.
const MOST_CORNERS: usize = 14;

/// The places on a facet's second spoke. Those on its first are the spoke's own.
const FAR_LOWEST: usize = 4 + LOWEST;
const FAR_SILL: usize = 4 + SILL;
const FAR_HEAD: usize = 4 + HEAD;
const FAR_TOP: usize = 4 + TOP;

/// The triangles that were found for the facets of one wall, as places among their vertices.
/// All left jambs have one pattern, on every face, and so have all starts. One set of triangles nearly always serves.
#[derive(Default)]
pub(super) struct Facets {
    known: SmallVec<[KnownPattern; 8]>,
    triangles: Triangles,
}

struct KnownPattern {
    pattern: u64,
    /// Those that were last found for it.
    triangles: Range<usize>,
}

/// A facet that has corners.
struct CorneredFacet<'a> {
    /// By place, the number of the vertex in its face, or [`NONE`].
    numbers: &'a [u32],
    /// By place, where the vertex is once the face is unrolled.
    flat: &'a [[f64; 2]],
    pattern: Option<u64>,
}

impl Facets {
    /// Gives a face its triangles, anticlockwise seen from the right.
    pub fn cover(&mut self, face: &mut ArcFace, tolerance: f64) -> Option<()> {
        let points = &face.points[..];
        let unrolled = |point: &FacePoint| [point.position * face.facet_length, point.z];
        let flatten = |&number: &u32| points.get(number as usize).map_or([0.0; 2], unrolled);

        let mut numbers = SmallVec::<[u32; 24]>::new();
        let mut flat = SmallVec::<[[f64; 2]; 24]>::new();
        let mut first_uncovered = 0;
        for corners in face.corners.chunk_by(|a, b| a.facet == b.facet) {
            let index = corners[0].facet as usize;
            add_plain(&face.spokes[first_uncovered..=index], &mut face.triangles);
            first_uncovered = index + 1;

            let rim: &[u32; 8] = face.spokes[index..].as_flattened().first_chunk()?;
            numbers.clear();
            numbers.extend_exact(rim.iter().copied());
            numbers.extend_exact(corners.iter().map(|corner| corner.vertex));
            flat.clear();
            flat.extend_exact(numbers.iter().map(flatten));
            let facet = CorneredFacet {
                numbers: &numbers,
                flat: &flat,
                pattern: pattern(rim, corners, points),
            };

            let found = match self.find(&facet, tolerance) {
                Some(known) => known,
                None => self.add(&facet, points, tolerance)?,
            };
            let number = |place: u32| facet.numbers[place as usize];
            let numbered = |&[a, b, c]: &[u32; 3]| [number(a), number(b), number(c)];
            face.triangles
                .extend_exact(self.triangles[found].iter().map(numbered));
        }

        add_plain(&face.spokes[first_uncovered..], &mut face.triangles);
        Some(())
    }

    /// Where the triangles of a facet's pattern are, unless one of them would be a sliver or inside out in this facet.
    #[inline]
    fn find(&self, facet: &CorneredFacet, tolerance: f64) -> Option<Range<usize>> {
        let pattern = facet.pattern?;
        let known = self.known.iter().rfind(|it| it.pattern == pattern)?;

        let at = |place: u32| facet.flat[place as usize];
        let is_high = |&[a, b, c]: &[u32; 3]| is_higher([at(a), at(b), at(c)], SLIVER * tolerance);
        let serves = self.triangles[known.triangles.clone()].iter().all(is_high);
        serves.then(|| known.triangles.clone())
    }

    /// Triangulates a facet, and tells where its triangles are.
    fn add(
        &mut self,
        facet: &CorneredFacet,
        points: &[FacePoint],
        tolerance: f64,
    ) -> Option<Range<usize>> {
        let mut vertices = Vertices::new();
        facet.link(points, &mut vertices)?;
        let mut found = Triangles::new();
        triangulate(&vertices, tolerance, LEAST_HEIGHT * tolerance, &mut found)?;

        let first = self.triangles.len();
        self.triangles.extend_exact(found.iter().copied());
        let range = first..self.triangles.len();

        if let Some(pattern) = facet.pattern {
            self.known.retain(|known| known.pattern != pattern);
            self.known.push(KnownPattern {
                pattern,
                triangles: range.clone(),
            });
        }
        Some(range)
    }
}

impl CorneredFacet<'_> {
    /// Adds a vertex for each place, linked into loops. It declines if they do not close.
    #[inline]
    fn link(&self, points: &[FacePoint], vertices: &mut Vertices) -> Option<()> {
        vertices.extend_exact(self.flat.iter().map(|&at| Vertex {
            at,
            next: NONE,
            previous: NONE,
        }));

        for place in (0..self.numbers.len()).filter(|&place| self.numbers[place] != NONE) {
            let next = self.place_after(place, points)?;
            (self.numbers[next] != NONE && vertices[next].previous == NONE).then_some(())?;
            vertices[place].next = next as u32;
            vertices[next].previous = place as u32;
        }
        Some(())
    }

    /// The outline is followed as far as the spokes, and then runs down the first and up the second.
    #[inline]
    fn place_after(&self, place: usize, points: &[FacePoint]) -> Option<usize> {
        let numbers = self.numbers;
        Some(match place {
            TOP if numbers[SILL] != NONE => HEAD,
            TOP | SILL => LOWEST,
            FAR_LOWEST if numbers[FAR_SILL] != NONE => FAR_SILL,
            FAR_LOWEST | FAR_HEAD => FAR_TOP,
            _ => {
                let next = points[numbers[place] as usize].next;
                numbers.iter().position(|&number| number == next)?
            }
        })
    }
}

/// Equal for facets whose vertices are linked alike. `None` if there are too many corners to tell.
#[inline]
fn pattern(rim: &[u32; 8], corners: &[FacetCorner], points: &[FacePoint]) -> Option<u64> {
    let add_place = |bits: u64, &number: &u32| bits << 1 | u64::from(number == NONE);
    let of_rim = rim.iter().fold(0, add_place);

    let of_corners = corners.iter().fold(0, |bits, corner| {
        let next = points[corner.vertex as usize].next;
        let stays_in_facet = corners.iter().any(|other| other.vertex == next);
        bits << 4 | u64::from(corner.kind.code() << 1 | u8::from(stays_in_facet))
    });
    (corners.len() <= MOST_CORNERS).then_some(of_corners << 8 | of_rim)
}

/// Covers the facets between some spokes. They have no corners, so all have a window or none has.
#[inline]
fn add_plain(spokes: &[SpokeVertices], triangles: &mut Vec<[u32; 3]>) {
    let [first, rest @ ..] = spokes else {
        return;
    };
    let has_window = first[SILL] != NONE;
    let made = triangles.len();
    triangles.resize(made + rest.len() * if has_window { 4 } else { 2 }, [0; 3]);

    let room = &mut triangles[made..];
    let facets = spokes.iter().zip(rest);
    if !has_window {
        for (new, (&[a, .., d], &[b, .., c])) in room.as_chunks_mut().0.iter_mut().zip(facets) {
            *new = [[a, b, c], [a, c, d]];
        }
        return;
    }

    for (new, (near, far)) in room.as_chunks_mut().0.iter_mut().zip(facets) {
        let [a, a_sill, a_head, d] = *near;
        let [b, b_sill, b_head, c] = *far;
        *new = [
            [a, b, b_sill],
            [a, b_sill, a_sill],
            [a_head, b_head, c],
            [a_head, c, d],
        ];
    }
}
