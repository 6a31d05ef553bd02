//! Covers the faces of an arc with triangles, facet by facet.

use std::ops::Range;

use smallvec::SmallVec;

use super::arc_face::{Corner, Face, NONE, Point};
use crate::elevation::{Triangles, Vertex, Vertices, is_higher, triangulate};
use crate::geometry::ExtendExact;
use crate::geometry::tolerance::{LEAST_HEIGHT, SLIVER};

/// The vertices of a facet: four places on each of its spokes, and then its corners.
type Numbers = SmallVec<[u32; 24]>;

/// A pattern has eight bits for its spokes and four for each corner.
const MOST_CORNERS: usize = 14;

/// The triangles that were found for the facets of one wall, as places among their vertices.
/// All left jambs have one pattern, on every face, and so have all starts. One set of triangles nearly always serves.
#[derive(Default)]
pub(super) struct Facets {
    patterns: SmallVec<[(u64, Range<usize>); 8]>,
    triangles: Triangles,
}

impl Facets {
    /// Gives a face its triangles, anticlockwise seen from the right.
    pub fn cover(&mut self, face: &mut Face, tolerance: f64) -> Option<()> {
        let Face {
            points,
            spokes,
            corners,
            triangles,
            facet_length,
            ..
        } = face;
        let (mut numbers, mut flat, mut first) =
            (Numbers::new(), SmallVec::<[[f64; 2]; 24]>::new(), 0);
        for corners in corners.chunk_by(|a, b| a.facet == b.facet) {
            let facet = corners[0].facet as usize;
            add_plain(&spokes[first..=facet], triangles);
            first = facet + 1;

            let rim: &[u32; 8] = spokes[facet..].as_flattened().first_chunk()?;
            numbers.clear();
            numbers.extend_exact(rim.iter().copied());
            numbers.extend_exact(corners.iter().map(|corner| corner.vertex));
            let unrolled = |point: &Point| [point.position * *facet_length, point.z];
            flat.clear();
            flat.extend_exact(
                numbers
                    .iter()
                    .map(|&number| points.get(number as usize).map_or([0.0; 2], unrolled)),
            );
            let (numbers, flat, pattern) = (&numbers[..], &flat[..], pattern(rim, corners, points));
            let is_high = |&[a, b, c]: &[u32; 3]| {
                is_higher(
                    [flat[a as usize], flat[b as usize], flat[c as usize]],
                    SLIVER * tolerance,
                )
            };
            let known = self
                .patterns
                .iter()
                .rfind(|(known, _)| Some(*known) == pattern)
                .map(|it| it.1.clone());
            let found =
                match known.filter(|known| self.triangles[known.clone()].iter().all(is_high)) {
                    Some(known) => known,
                    None => self.add(pattern, numbers, flat, points, tolerance)?,
                };
            let numbered = |&[a, b, c]: &[u32; 3]| {
                [
                    numbers[a as usize],
                    numbers[b as usize],
                    numbers[c as usize],
                ]
            };
            triangles.extend_exact(self.triangles[found].iter().map(numbered));
        }
        add_plain(&spokes[first..], triangles);
        Some(())
    }

    /// Triangulates a facet, and tells where its triangles are.
    fn add(
        &mut self,
        pattern: Option<u64>,
        numbers: &[u32],
        flat: &[[f64; 2]],
        points: &[Point],
        tolerance: f64,
    ) -> Option<Range<usize>> {
        let mut vertices = Vertices::new();
        vertices.extend_exact(flat.iter().map(|&at| Vertex {
            at,
            next: NONE,
            previous: NONE,
        }));
        for (place, &number) in numbers
            .iter()
            .enumerate()
            .filter(|(_, number)| **number != NONE)
        {
            // The outline is followed as far as the spokes, and then runs down the first and up the second.
            let next = match place {
                3 => {
                    if numbers[1] == NONE {
                        0
                    } else {
                        2
                    }
                }
                1 => 0,
                4 => {
                    if numbers[5] == NONE {
                        7
                    } else {
                        5
                    }
                }
                6 => 7,
                _ => numbers
                    .iter()
                    .position(|&other| other == points[number as usize].next)?,
            };
            (numbers[next] != NONE && vertices[next].previous == NONE).then_some(())?;
            (vertices[place].next, vertices[next].previous) = (next as u32, place as u32);
        }
        let (mut found, first) = (Triangles::new(), self.triangles.len());
        triangulate(&vertices, tolerance, LEAST_HEIGHT * tolerance, &mut found)?;
        self.triangles.extend_exact(found.iter().copied());
        let range = first..self.triangles.len();
        if let Some(pattern) = pattern {
            self.patterns.retain(|(known, _)| *known != pattern);
            self.patterns.push((pattern, range.clone()));
        }
        Some(range)
    }
}

/// Equal for facets whose vertices are linked alike.
#[inline]
fn pattern(rim: &[u32; 8], corners: &[Corner], points: &[Point]) -> Option<u64> {
    let of_rim = rim
        .iter()
        .fold(0, |bits, &number| bits << 1 | u64::from(number == NONE));
    let of_corners = corners.iter().fold(0, |bits, corner| {
        let next = points[corner.vertex as usize].next;
        let stays = corners.iter().any(|other| other.vertex == next);
        bits << 4 | u64::from(corner.kind.code() << 1 | u8::from(stays))
    });
    (corners.len() <= MOST_CORNERS).then_some(of_corners << 8 | of_rim)
}

/// Covers the facets between some spokes. They have no corners, so all have a window or none has.
#[inline]
fn add_plain(spokes: &[[u32; 4]], triangles: &mut Vec<[u32; 3]>) {
    let [[_, sill, ..], rest @ ..] = spokes else {
        return;
    };
    let (made, facets) = (triangles.len(), spokes.iter().zip(rest));
    triangles.resize(
        made + rest.len() * if *sill == NONE { 2 } else { 4 },
        [0; 3],
    );
    if *sill == NONE {
        for (new, (&[a, .., d], &[b, .., c])) in
            triangles[made..].as_chunks_mut().0.iter_mut().zip(facets)
        {
            *new = [[a, b, c], [a, c, d]];
        }
        return;
    }
    for (new, (first, second)) in triangles[made..].as_chunks_mut().0.iter_mut().zip(facets) {
        let ([a, a_sill, a_head, d], [b, b_sill, b_head, c]) = (*first, *second);
        *new = [
            [a, b, b_sill],
            [a, b_sill, a_sill],
            [a_head, b_head, c],
            [a_head, c, d],
        ];
    }
}
