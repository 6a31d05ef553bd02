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

use super::slices::SIDE;
use super::triangulate::{Triangles, Vertex, Vertices, cover, section, triangulate};
use super::{Corner, Elevation, Line, NONE, Placement, Point};
use crate::geometry::ExtendExact;
use crate::solid::{FaceTag, Mesh};

pub(crate) struct Step<'a> {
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
    step: Step,
    placement: Placement,
    tolerance: f64,
    mesh: &mut Mesh,
) -> Option<()> {
    let [base, ledge, tip] = step.fractions;
    let (of_inner, of_rest) = if step.is_inner_deep {
        (tip, ledge)
    } else {
        (ledge, tip)
    };
    cover(step.outer, base, tolerance)?;
    cover(step.inner, of_inner, tolerance)?;
    let mut overlay = Overlay::new(step.outer, step.inner);
    overlay.find_hosts(tolerance);
    overlay.number_corners(tolerance)?;
    let (outer, count) = (step.outer.corners.len() as u32, overlay.points.len());
    mesh.clear();
    let mut faces = Faces {
        triangles: mesh.triangles.to_mut(),
        tags: mesh.tags.to_mut(),
        outer,
    };
    faces.triangles.reserve(4 * count + 2 * outer as usize);
    faces.tags.reserve(4 * count + 2 * outer as usize);

    faces.add_cap(
        step.outer
            .triangles
            .iter()
            .map(|&[a, b, c]| [2 * a, 2 * c, 2 * b]),
        SIDE,
    );
    let (numbers, is_deep) = (&overlay.numbers[..], step.is_inner_deep);
    let vertex = |number: u32, is_deep: bool| 2 * number + u32::from(number < outer || is_deep);
    let inner = |index: u32| vertex(numbers[index as usize], is_deep);
    faces.add_cap(
        step.inner
            .triangles
            .iter()
            .map(|&[a, b, c]| [inner(a), inner(b), inner(c)]),
        if is_deep { SIDE } else { step.ledge },
    );

    let mut rest = Vertices::new();
    rest.extend_exact(overlay.points.iter().map(|at| Vertex {
        at: section(at, of_rest),
        next: NONE,
        previous: NONE,
    }));
    let mut depths = SmallVec::<[f64; 32]>::new();
    depths.extend_exact((0..outer).map(|_| of_rest));
    let (rest, depths) = (&mut rest[..], &mut depths[..]);
    let mut bound_rest =
        |from: u32, to: u32| (rest[from as usize].next, rest[to as usize].previous) = (to, from);
    let mut stretches = Stretches::new();
    for (corner, index) in step.outer.corners.iter().zip(0..) {
        overlay.stretches(index, &mut stretches);
        stretches
            .iter()
            .filter(|stretch| !stretch.is_inner)
            .for_each(|s| bound_rest(s.ends[0], s.ends[1]));
        if stretches[0].is_inner {
            depths[index as usize] = of_inner;
        }
        faces.add_comb(&stretches, is_deep, corner.side.tag);
    }
    for (index, corner) in step
        .inner
        .corners
        .iter()
        .enumerate()
        .filter(|(index, _)| overlay.hosts[*index] == NONE)
    {
        let (from, to) = (numbers[index], numbers[corner.next as usize]);
        bound_rest(to, from);
        faces.add_tooth(
            if is_deep { [from, to] } else { [to, from] },
            corner.side.tag,
        );
    }
    // A film between the two outlines has a triangle lower than the tolerance.
    let mut triangles = Triangles::new();
    triangulate(rest, tolerance, tolerance, &mut triangles)?;
    let rest = |number: u32| vertex(number, !is_deep);
    faces.add_cap(
        triangles
            .iter()
            .map(|&[a, b, c]| [rest(a), rest(b), rest(c)]),
        if is_deep { step.ledge } else { SIDE },
    );
    if base < ledge {
        faces
            .triangles
            .iter_mut()
            .for_each(|triangle| triangle.swap(1, 2));
    }

    let frame = *placement.frame;
    let placement = Placement {
        frame: &frame,
        ..placement
    };
    mesh.set_vertex_groups(overlay.points.iter().enumerate().map(move |(number, at)| {
        placement.edge(at).between(
            depths
                .get(number)
                .map_or([ledge, tip], |&depth| [base, depth]),
        )
    }));
    Some(())
}

/// A part of an outer side, between two numbered corners.
#[derive(Clone, Copy)]
struct Stretch {
    ends: [u32; 2],
    is_inner: bool,
}

type Stretches = SmallVec<[Stretch; 8]>;
type Indices = SmallVec<[u32; 32]>;

/// Which sides of the inner elevation lie on sides of the outer one.
struct Overlay<'a> {
    outer: &'a [Corner],
    inner: &'a [Corner],
    /// For each inner side, the outer one that it lies on.
    hosts: Indices,
    /// For each outer side, the last inner one on it, and for each inner side the one before on the same.
    last: Indices,
    earlier: Indices,
    /// For each inner corner, the outer one that it is at, or else a number after theirs.
    numbers: Indices,
    /// By number.
    points: SmallVec<[&'a Point; 48]>,
}

impl<'a> Overlay<'a> {
    #[inline]
    fn new(outer: &'a Elevation, inner: &'a Elevation) -> Self {
        Self {
            outer: &outer.corners,
            inner: &inner.corners,
            hosts: Indices::new(),
            last: Indices::new(),
            earlier: Indices::new(),
            numbers: Indices::new(),
            points: SmallVec::new(),
        }
    }

    #[inline]
    fn number_corners(&mut self, tolerance: f64) -> Option<()> {
        let (outer, hosts) = (self.outer, &self.hosts[..]);
        self.points
            .extend_exact(outer.iter().map(|corner| &corner.at));
        for (corner, &host) in self.inner.iter().zip(hosts) {
            let before = hosts[corner.previous as usize];
            let ends = [
                host,
                outer.get(before as usize).map_or(NONE, |side| side.next),
            ];
            let is_at = |end: u32| {
                outer
                    .get(end as usize)
                    .is_some_and(|end| end.at.is_at(&corner.at, tolerance))
            };
            // At an outer corner, both sides must be the outer ones.
            self.numbers.push(match (is_at(ends[0]), is_at(ends[1])) {
                (true, true) if ends[0] == ends[1] => host,
                (false, false) if host == NONE || before == NONE => {
                    self.points.push(&corner.at);
                    self.points.len() as u32 - 1
                }
                _ => return None,
            });
        }
        Some(())
    }

    /// Sides from one plane have the very same line, so sorting by line and place puts each after its host.
    fn find_hosts(&mut self, tolerance: f64) {
        let (outer, inner) = (self.outer, self.inner);
        for (indices, count) in [
            (&mut self.hosts, inner),
            (&mut self.earlier, inner),
            (&mut self.last, outer),
        ] {
            indices.extend_exact(count.iter().map(|_| NONE));
        }
        let (hosts, earlier, last) = (
            &mut self.hosts[..],
            &mut self.earlier[..],
            &mut self.last[..],
        );
        let key = |corner: &Corner| {
            (
                digest(&corner.side.line),
                corner.side.line.along(&corner.at).0,
            )
        };
        let mut sides = SmallVec::<[((u64, f64), u32); 32]>::new();
        sides.extend_exact(outer.iter().map(key).zip(0..outer.len() as u32));
        // Few sides are hosts, and the filter tells most of the others at a glance.
        let bit = |digest: u64| 1_u128 << (digest.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 57);
        let filter = inner
            .iter()
            .fold(0, |filter, corner| filter | bit(digest(&corner.side.line)));
        sides.retain(|((digest, _), _)| filter & bit(*digest) != 0);
        sides.sort_unstable_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (sides, filter) = (
            &sides[..],
            sides
                .iter()
                .fold(0, |filter, ((digest, _), _)| filter | bit(*digest)),
        );
        for (corner, index) in inner.iter().zip(0..) {
            let (line, (digest, start)) = (&corner.side.line, key(corner));
            if filter & bit(digest) == 0 {
                continue;
            }
            let place = sides.partition_point(|&(other, _)| other <= (digest, start + tolerance));
            let Some(&(_, host)) = place.checked_sub(1).map(|place| &sides[place]) else {
                continue;
            };
            let end =
                |corners: &[Corner], corner: &Corner| line.along(&corners[corner.next as usize].at);
            let side = &outer[host as usize];
            if side.side.line != *line || (end(inner, corner) - end(outer, side)).max() > tolerance
            {
                continue;
            }
            hosts[index as usize] = host;
            let (mut before, mut after) = (NONE, last[host as usize]);
            // From the far end back, since cuts go from left to right and the newest side is nearly always there.
            while inner
                .get(after as usize)
                .is_some_and(|other| line.along(&other.at).0 > start)
            {
                (before, after) = (after, earlier[after as usize]);
            }
            earlier[index as usize] = after;
            *earlier
                .get_mut(before as usize)
                .unwrap_or(&mut last[host as usize]) = index;
        }
    }

    /// Overwrites `stretches` with those of an outer side, in order.
    #[inline]
    fn stretches(&self, side: u32, stretches: &mut Stretches) {
        stretches.clear();
        let (mut reached, mut index) = (self.outer[side as usize].next, self.last[side as usize]);
        while let Some(corner) = self.inner.get(index as usize) {
            let ends = [
                self.numbers[index as usize],
                self.numbers[corner.next as usize],
            ];
            if ends[1] != reached {
                stretches.push(Stretch {
                    ends: [ends[1], reached],
                    is_inner: false,
                });
            }
            stretches.push(Stretch {
                ends,
                is_inner: true,
            });
            (reached, index) = (ends[0], self.earlier[index as usize]);
        }
        if reached != side {
            stretches.push(Stretch {
                ends: [side, reached],
                is_inner: false,
            });
        }
        stretches.reverse();
    }
}

/// Equal for equal lines.
#[inline]
fn digest(line: &Line) -> u64 {
    let bits = |value: f64| (value + 0.0).to_bits();
    bits(line.x) ^ bits(line.z).rotate_left(21) ^ bits(line.offset.0).rotate_left(42)
}

/// Triangles, wound as if the base had the greatest y. Corner `n` has the vertices `2n` and `2n + 1`: an outer one at
/// the base and wherever it ends, an inner one at the ledge and the tip.
struct Faces<'a> {
    triangles: &'a mut Vec<[u32; 3]>,
    tags: &'a mut Vec<FaceTag>,
    outer: u32,
}

impl Faces<'_> {
    #[inline]
    fn add_cap(&mut self, triangles: impl ExactSizeIterator<Item = [u32; 3]>, tag: FaceTag) {
        self.triangles.extend_exact(triangles);
        self.tags.resize(self.triangles.len(), tag);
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

    /// The face on an outer side: a tooth for each deep stretch, and a fan from the base to all points on the ledge.
    #[inline]
    fn add_comb(&mut self, stretches: &[Stretch], is_inner_deep: bool, tag: FaceTag) {
        let (start, end) = (stretches[0].ends[0], stretches[stretches.len() - 1].ends[1]);
        let mut last = (stretches[0].is_inner != is_inner_deep).then_some(2 * start + 1);
        for &Stretch { ends, is_inner } in stretches {
            if is_inner == is_inner_deep {
                self.add_tooth(ends, tag);
            }
            let is_outer = ends[1] < self.outer;
            if !(is_outer && is_inner == is_inner_deep) {
                let vertex = 2 * ends[1] + u32::from(is_outer);
                if let Some(last) = last.replace(vertex) {
                    self.add([2 * start, vertex, last], tag);
                }
            }
        }
        if let Some(last) = last {
            self.add([2 * start, 2 * end, last], tag);
        }
    }

    #[inline]
    fn add(&mut self, triangle: [u32; 3], tag: FaceTag) {
        self.triangles.push(triangle);
        self.tags.push(tag);
    }
}
