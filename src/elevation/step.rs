//! Meshes a solid with a step in its depth: a layer with a niche, or a finish with its linings.
//!
//! An inner elevation parts an outer one in two. One part runs from the base to the ledge, and the other on to the tip:
//!
//! ```text
//!   ┌───┐         ┌───┐   tip
//!   │   └─────────┘   │   ledge
//!   └─────────────────┘   base
//! ```

use smallvec::SmallVec;

use super::overlay::{Overlay, SidePart, SideParts};
use super::slices::SIDE;
use super::triangulate::{cover, section};
use super::{Elevation, NONE, Placement};
use crate::geometry::ExtendExact;
use crate::solid::loops::{Triangles, Vertex, Vertices, triangulate};
use crate::solid::{FaceTag, Mesh};

pub(crate) struct Stepping<'a> {
    pub outer: &'a mut Elevation,
    pub inner: &'a mut Elevation,
    /// The inner elevation runs on to the tip. Otherwise the rest of the outer one does.
    pub is_inner_deep: bool,
    /// How far through the elevations the base, the ledge and the tip lie. They may run either way.
    pub fractions: [f64; 3],
    pub ledge: FaceTag,
}

/// Overwrites `mesh`. Declines unless the inner elevation lies within the outer one.
pub(crate) fn stepped(
    step: Stepping,
    placement: Placement,
    tolerance: f64,
    mesh: &mut Mesh,
) -> Option<()> {
    let [base, ledge, tip] = step.fractions;
    let is_inner_deep = step.is_inner_deep;
    let inner_depth = if is_inner_deep { tip } else { ledge };
    let rest_depth = if is_inner_deep { ledge } else { tip };
    cover(step.outer, base, tolerance)?;
    cover(step.inner, inner_depth, tolerance)?;

    let mut overlay = Overlay::new(step.outer, step.inner);
    overlay.find_hosts(tolerance);
    overlay.number_corners(tolerance)?;

    // The base, and the cap on the inner elevation.
    let mut faces = StepFaces::new(mesh, &overlay, is_inner_deep);
    let outer_count = faces.outer_count;
    let vertex =
        |number: u32, is_deep: bool| 2 * number + u32::from(number < outer_count || is_deep);
    let cap_tag = |is_deep: bool| if is_deep { SIDE } else { step.ledge };
    let numbers = &overlay.numbers[..];
    let inner_vertex = |index: u32| vertex(numbers[index as usize], is_inner_deep);
    let base_cap = step
        .outer
        .triangles
        .iter()
        .map(|&[a, b, c]| [2 * a, 2 * c, 2 * b]);
    let inner_cap = step
        .inner
        .triangles
        .iter()
        .map(|&[a, b, c]| [inner_vertex(a), inner_vertex(b), inner_vertex(c)]);
    faces.add_cap(base_cap, SIDE);
    faces.add_cap(inner_cap, cap_tag(is_inner_deep));

    // The sides. On the way they link the loops of the rest, and tell how deep each outer corner runs.
    let mut rest = Vertices::new();
    rest.extend_exact(overlay.points.iter().map(|at| Vertex {
        at: section(at, rest_depth),
        next: NONE,
        previous: NONE,
    }));
    let mut depths = SmallVec::<[f64; 32]>::new();
    depths.extend_exact((0..outer_count).map(|_| rest_depth));
    let depths = &mut depths[..];
    faces.add_outer_sides(&overlay, &mut rest, |corner| {
        depths[corner as usize] = inner_depth
    });
    faces.add_inner_sides(&overlay, &mut rest);

    // The cap on the rest. A film between the two outlines has a triangle lower than the tolerance.
    let mut triangles = Triangles::new();
    triangulate(&rest, tolerance, tolerance, &mut triangles)?;
    let rest_vertex = |number: u32| vertex(number, !is_inner_deep);
    let rest_cap = triangles
        .iter()
        .map(|&[a, b, c]| [rest_vertex(a), rest_vertex(b), rest_vertex(c)]);
    faces.add_cap(rest_cap, cap_tag(!is_inner_deep));

    if base < ledge {
        faces.turn_over();
    }

    // Two vertices for each numbered corner. Only the outer ones have a depth.
    let frame = *placement.frame;
    let placement = Placement {
        frame: &frame,
        ..placement
    };
    let numbered = overlay.points.iter().enumerate();
    mesh.set_vertex_groups(numbered.map(move |(number, at)| {
        let fractions = depths
            .get(number)
            .map_or([ledge, tip], |&depth| [base, depth]);
        placement.edge(at).between(fractions)
    }));
    Some(())
}

#[inline]
fn link(vertices: &mut [Vertex], [from, to]: [u32; 2]) {
    vertices[from as usize].next = to;
    vertices[to as usize].previous = from;
}

/// Triangles, wound as if the base had the greatest y. Corner `n` has the vertices `2n` and `2n + 1`: an outer one at
/// the base and wherever it ends, an inner one at the ledge and the tip.
struct StepFaces<'a> {
    triangles: &'a mut Vec<[u32; 3]>,
    tags: &'a mut Vec<FaceTag>,
    /// The corners with lesser numbers than this are the outer ones.
    outer_count: u32,
    is_inner_deep: bool,
}

impl<'a> StepFaces<'a> {
    /// Clears `mesh`, and writes to it.
    #[inline]
    fn new(mesh: &'a mut Mesh, overlay: &Overlay, is_inner_deep: bool) -> Self {
        mesh.clear();
        let triangles = mesh.triangles.to_mut();
        let tags = mesh.tags.to_mut();

        let room = 4 * overlay.points.len() + 2 * overlay.outer.len();
        triangles.reserve(room);
        tags.reserve(room);
        Self {
            triangles,
            tags,
            outer_count: overlay.outer.len() as u32,
            is_inner_deep,
        }
    }

    #[inline]
    fn add_cap(&mut self, triangles: impl ExactSizeIterator<Item = [u32; 3]>, tag: FaceTag) {
        self.triangles.extend_exact(triangles);
        self.tags.resize(self.triangles.len(), tag);
    }

    /// Adds a face on each outer side, and links those of its parts that bound the `rest`.
    /// `on_shared_corner` is told each outer corner that is an inner one too.
    #[inline]
    fn add_outer_sides(
        &mut self,
        overlay: &Overlay,
        rest: &mut [Vertex],
        mut on_shared_corner: impl FnMut(u32),
    ) {
        let mut parts = SideParts::new();
        for (corner, index) in overlay.outer.iter().zip(0..) {
            overlay.parts_of(index, &mut parts);
            for part in parts.iter().filter(|part| !part.is_inner) {
                link(rest, part.ends);
            }
            if parts[0].is_inner {
                on_shared_corner(index);
            }
            self.add_comb(&parts, corner.side.tag);
        }
    }

    /// Adds a face from the ledge to the tip on each inner side that has no host. The `rest` runs back along it.
    #[inline]
    fn add_inner_sides(&mut self, overlay: &Overlay, rest: &mut [Vertex]) {
        let numbers = &overlay.numbers[..];
        for (index, corner) in overlay.inner.iter().enumerate() {
            if overlay.hosts[index] != NONE {
                continue;
            }
            let from = numbers[index];
            let to = numbers[corner.next as usize];
            link(rest, [to, from]);

            // The face belongs to the deep part, and runs as that part's outline does.
            let ends = if self.is_inner_deep {
                [from, to]
            } else {
                [to, from]
            };
            self.add_tooth(ends, corner.side.tag);
        }
    }

    #[inline]
    fn turn_over(&mut self) {
        for triangle in self.triangles.iter_mut() {
            triangle.swap(1, 2);
        }
    }

    /// The face between two corners over all their depth.
    #[inline]
    fn add_tooth(&mut self, [from, to]: [u32; 2], tag: FaceTag) {
        self.triangles.extend_from_slice(&[
            [2 * from, 2 * to, 2 * from + 1],
            [2 * to, 2 * to + 1, 2 * from + 1],
        ]);
        self.tags.extend_from_slice(&[tag; 2]);
    }

    /// The face on an outer side: a tooth for each deep part, and a fan from the base to all points on the ledge.
    ///
    /// ```text
    ///           ┌───────┐            tip
    ///           │ tooth │
    ///   ●───────●───────●───────●    ledge
    ///   │          fan          │
    ///   start ──────────────── end   base
    /// ```
    #[inline]
    fn add_comb(&mut self, parts: &[SidePart], tag: FaceTag) {
        let start = parts[0].ends[0];
        let end = parts[parts.len() - 1].ends[1];

        // An outer corner has no vertex on the ledge if a tooth runs along it.
        let starts_on_ledge = parts[0].is_inner != self.is_inner_deep;
        let mut last_on_ledge = starts_on_ledge.then_some(2 * start + 1);
        for &SidePart { ends, is_inner } in parts {
            let is_deep = is_inner == self.is_inner_deep;
            if is_deep {
                self.add_tooth(ends, tag);
            }

            let ends_at_outer_corner = ends[1] < self.outer_count;
            if ends_at_outer_corner && is_deep {
                continue;
            }
            let on_ledge = 2 * ends[1] + u32::from(ends_at_outer_corner);
            if let Some(last) = last_on_ledge.replace(on_ledge) {
                self.add([2 * start, on_ledge, last], tag);
            }
        }

        if let Some(last) = last_on_ledge {
            self.add([2 * start, 2 * end, last], tag);
        }
    }

    #[inline]
    fn add(&mut self, triangle: [u32; 3], tag: FaceTag) {
        self.triangles.push(triangle);
        self.tags.push(tag);
    }
}
