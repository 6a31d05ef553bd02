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

use super::slices::{SIDE, point_on};
use super::triangulate::{Triangles, Vertex, Vertices, cover, section, triangulate};
use super::{Corner, Elevation, Line, NONE, Placement};
use crate::solid::{FaceTag, Mesh};

pub(crate) struct Step<'a> {
    pub outer: &'a Elevation,
    pub inner: &'a Elevation,
    /// The inner elevation runs on to the tip. Otherwise the rest of the outer one does.
    pub is_inner_deep: bool,
    /// How far through the elevations the base, the ledge and the tip lie. They may run either way.
    pub fractions: [f64; 3],
    pub ledge: FaceTag,
}

/// Overwrites `mesh`. Declines unless the inner elevation lies within the outer one.
pub(crate) fn stepped(step: &Step, placement: Placement, tolerance: f64, mesh: &mut Mesh) -> Option<()> {
    let overlay = Overlay::new(step.outer, step.inner, tolerance)?;
    let [base, ledge, tip] = step.fractions;
    let (of_inner, of_rest) = if step.is_inner_deep { (tip, ledge) } else { (ledge, tip) };
    let (outer, count) = (step.outer.corners.len() as u32, overlay.corners().count());
    mesh.clear();
    let mut faces = Faces { triangles: mesh.triangles.to_mut(), tags: mesh.tags.to_mut(), outer };
    faces.triangles.reserve(4 * count + 2 * outer as usize);
    faces.tags.reserve(4 * count + 2 * outer as usize);

    let mut triangles = Triangles::new();
    cover(step.outer, base, tolerance, &mut triangles)?;
    faces.add_cap(triangles.iter().map(|&[a, b, c]| [2 * a, 2 * c, 2 * b]), SIDE);
    cover(step.inner, of_inner, tolerance, &mut triangles)?;
    let (numbers, is_deep) = (&overlay.numbers[..], step.is_inner_deep);
    let vertex = |number: u32, is_deep: bool| 2 * number + u32::from(number < outer || is_deep);
    let inner = |index: u32| vertex(numbers[index as usize], is_deep);
    faces.add_cap(
        triangles.iter().map(|&[a, b, c]| [inner(a), inner(b), inner(c)]),
        if is_deep { SIDE } else { step.ledge },
    );

    let mut rest = Vertices::new();
    rest.extend(overlay.corners().map(|corner| Vertex {
        at: section(&corner.at, of_rest),
        next: NONE,
        previous: NONE,
    }));
    let mut depths = SmallVec::<[f64; 32]>::from_elem(of_rest, outer as usize);
    let mut bound_rest = |from: u32, to: u32| (rest[from as usize].next, rest[to as usize].previous) = (to, from);
    let mut stretches = Stretches::new();
    for (corner, index) in step.outer.corners.iter().zip(0..) {
        overlay.stretches(index, &mut stretches);
        stretches.iter().filter(|stretch| !stretch.is_inner).for_each(|s| bound_rest(s.ends[0], s.ends[1]));
        if stretches[0].is_inner {
            depths[index as usize] = of_inner;
        }
        faces.add_comb(&stretches, is_deep, corner.side.tag);
    }
    for (index, corner) in step.inner.corners.iter().enumerate().filter(|(index, _)| overlay.hosts[*index] == NONE) {
        let (from, to) = (numbers[index], numbers[corner.next as usize]);
        bound_rest(to, from);
        faces.add_tooth(if is_deep { [from, to] } else { [to, from] }, corner.side.tag);
    }
    // A film between the two outlines has a triangle lower than the tolerance.
    triangulate(&rest, tolerance, tolerance, &mut triangles)?;
    let rest = |number: u32| vertex(number, !is_deep);
    faces.add_cap(
        triangles.iter().map(|&[a, b, c]| [rest(a), rest(b), rest(c)]),
        if is_deep { step.ledge } else { SIDE },
    );
    if base < ledge {
        faces.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }

    mesh.vertices.reserve(2 * count);
    for (number, corner) in overlay.corners().enumerate() {
        let [near, far] = depths.get(number).map_or([ledge, tip], |&depth| [base, depth]);
        let edge = placement.edge(&corner.at);
        mesh.vertices.extend([point_on(&edge, near), point_on(&edge, far)]);
    }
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
}

impl<'a> Overlay<'a> {
    #[inline]
    fn new(outer: &'a Elevation, inner: &'a Elevation, tolerance: f64) -> Option<Self> {
        let (outer, inner, unset) = (&outer.corners[..], &inner.corners[..], |count| Indices::from_elem(NONE, count));
        let (hosts, earlier) = (unset(inner.len()), unset(inner.len()));
        let mut overlay = Self { outer, inner, hosts, last: unset(outer.len()), earlier, numbers: Indices::new() };
        overlay.find_hosts(tolerance);
        let mut fresh = outer.len() as u32..;
        for (corner, &host) in inner.iter().zip(&overlay.hosts) {
            let before = overlay.hosts[corner.previous as usize];
            let ends = [Some(host).filter(|&host| host != NONE), outer.get(before as usize).map(|side| side.next)];
            let is_at = |end: Option<u32>| end.is_some_and(|end| outer[end as usize].at.is_at(&corner.at, tolerance));
            // At an outer corner, both sides must be the outer ones.
            overlay.numbers.push(match ends.map(is_at) {
                [true, true] if ends[0] == ends[1] => host,
                [false, false] if host == NONE || before == NONE => fresh.next()?,
                _ => return None,
            });
        }
        Some(overlay)
    }

    /// Sides from one plane have the very same line, so sorting by line and place puts each after its host.
    fn find_hosts(&mut self, tolerance: f64) {
        let (outer, inner) = (self.outer, self.inner);
        let key = |corner: &Corner| (digest(&corner.side.line), corner.side.line.along(&corner.at).0);
        let mut sides = SmallVec::<[((u64, f64), u32); 32]>::new();
        sides.extend(outer.iter().map(key).zip(0..));
        sides.sort_unstable_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for (corner, index) in inner.iter().zip(0..) {
            let (line, (digest, start)) = (&corner.side.line, key(corner));
            let place = sides.partition_point(|&(other, _)| other <= (digest, start + tolerance));
            let Some(&(_, host)) = place.checked_sub(1).map(|place| &sides[place]) else { continue };
            let end = |corners: &[Corner], corner: &Corner| line.along(&corners[corner.next as usize].at);
            let side = &outer[host as usize];
            if side.side.line != *line || (end(inner, corner) - end(outer, side)).max() > tolerance {
                continue;
            }
            self.hosts[index as usize] = host;
            let (mut before, mut after) = (NONE, self.last[host as usize]);
            // From the far end back, since cuts go from left to right and the newest side is nearly always there.
            while inner.get(after as usize).is_some_and(|other| line.along(&other.at).0 > start) {
                (before, after) = (after, self.earlier[after as usize]);
            }
            self.earlier[index as usize] = after;
            *self.earlier.get_mut(before as usize).unwrap_or(&mut self.last[host as usize]) = index;
        }
    }

    /// In the order of their numbers.
    #[inline]
    fn corners(&self) -> impl Iterator<Item = &Corner> {
        let own = self.inner.iter().zip(&self.numbers).filter(|(_, number)| **number as usize >= self.outer.len());
        self.outer.iter().chain(own.map(|(corner, _)| corner))
    }

    /// Overwrites `stretches` with those of an outer side, in order.
    #[inline]
    fn stretches(&self, side: u32, stretches: &mut Stretches) {
        stretches.clear();
        let (mut reached, mut index) = (self.outer[side as usize].next, self.last[side as usize]);
        while let Some(corner) = self.inner.get(index as usize) {
            let ends = [self.numbers[index as usize], self.numbers[corner.next as usize]];
            if ends[1] != reached {
                stretches.push(Stretch { ends: [ends[1], reached], is_inner: false });
            }
            stretches.push(Stretch { ends, is_inner: true });
            (reached, index) = (ends[0], self.earlier[index as usize]);
        }
        if reached != side {
            stretches.push(Stretch { ends: [side, reached], is_inner: false });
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
    fn add_cap(&mut self, triangles: impl Iterator<Item = [u32; 3]>, tag: FaceTag) {
        self.triangles.extend(triangles);
        self.tags.resize(self.triangles.len(), tag);
    }

    /// The face between two corners over all their depth.
    #[inline]
    fn add_tooth(&mut self, [from, to]: [u32; 2], tag: FaceTag) {
        self.triangles.extend([[2 * from, 2 * to, 2 * from + 1], [2 * to, 2 * to + 1, 2 * from + 1]]);
        self.tags.extend([tag; 2]);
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
                self.triangles.extend(last.replace(vertex).map(|last| [2 * start, vertex, last]));
            }
        }
        self.triangles.extend(last.map(|last| [2 * start, 2 * end, last]));
        self.tags.resize(self.triangles.len(), tag);
    }
}
