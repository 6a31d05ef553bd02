//! A solid whose edges all run straight through from one y to another has the same section at every y between.
//! That section is triangulated once, and stamped out for each slice.

use smallvec::SmallVec;

use super::brep::Brep;
use super::meshing::RoleOf;
use super::sweep::Triangulator;
use super::{FaceRole, FaceTag, Mesh, NONE};
use crate::geometry::{Frame, Plane, Vec3};

const SIDE: FaceTag = FaceTag::flat(FaceRole::Side);

/// An edge through the solid: its ends at the least and the greatest y.
pub(crate) type Rail = [Vec3; 2];

/// The mesh of any slice. Rail `i` gives vertices `2i` and `2i + 1`.
pub(crate) struct Stamp {
    rails: SmallVec<[Rail; 8]>,
    triangles: SmallVec<[[u32; 3]; 28]>,
    tags: SmallVec<[FaceTag; 28]>,
}

impl Stamp {
    /// `section` and `sides` run anticlockwise seen from the least y.
    #[inline]
    fn new(
        rails: SmallVec<[Rail; 8]>,
        section: impl ExactSizeIterator<Item = [u32; 3]>,
        sides: impl ExactSizeIterator<Item = ([u32; 2], FaceTag)>,
    ) -> Self {
        let (caps, count) = (2 * section.len(), 2 * (section.len() + sides.len()));
        let (mut triangles, mut tags) = (SmallVec::from_elem([0; 3], count), SmallVec::from_elem(SIDE, count));
        let (cap_triangles, side_triangles) = triangles.split_at_mut(caps);
        for (pair, [a, b, c]) in cap_triangles.as_chunks_mut().0.iter_mut().zip(section) {
            *pair = [[2 * a, 2 * b, 2 * c], [2 * a + 1, 2 * c + 1, 2 * b + 1]];
        }
        let slots = side_triangles.as_chunks_mut().0.iter_mut().zip(tags[caps..].as_chunks_mut().0);
        for ((pair, pair_tags), ([a, b], tag)) in slots.zip(sides) {
            *pair = [[2 * b, 2 * a, 2 * a + 1], [2 * b, 2 * a + 1, 2 * b + 1]];
            *pair_tags = [tag; 2];
        }
        Self { rails, triangles, tags }
    }

    /// The stamp of a mended solid that spans `across` in y, if it has one that serves at each of `cuts`.
    pub fn of(brep: &Brep, across: [f64; 2], cuts: &[f64], role_of: RoleOf, tolerance: f64) -> Option<Self> {
        let is_on = |vertex: u32, side: usize| (brep.point(vertex).y - across[side]).abs() <= tolerance;
        let (mut rails, mut numbers) = (SmallVec::<[Rail; 8]>::new(), vec![NONE; brep.points.len()]);
        let mut sides = Vec::with_capacity(brep.edges.len() / 3);
        rails.reserve(brep.edges.len() / 3);
        for edge in &brep.edges {
            match [edge.from, edge.to].map(|end| (is_on(end, 0), is_on(end, 1))) {
                [(true, false), (true, false)] => {
                    let [mut cap, mut wall] = edge.halves();
                    if brep.face(cap.0).plane.normal.y > brep.face(wall.0).plane.normal.y {
                        (cap, wall) = (wall, cap);
                    }
                    sides.push((cap.1, brep.face(wall.0).tag(&brep.point(edge.from), role_of)));
                }
                [(false, true), (false, true)] => {}
                [(starts_low, starts_high), (ends_low, ends_high)]
                    if starts_low != starts_high && ends_low != ends_high =>
                {
                    let (low, high) = if starts_low { (edge.from, edge.to) } else { (edge.to, edge.from) };
                    numbers[low as usize] = rails.len() as u32;
                    rails.push([brep.point(low), brep.point(high)]);
                }
                _ => return None,
            }
        }
        sides.iter_mut().for_each(|(side, _)| *side = side.map(|end| numbers[end as usize]));
        let is_prism = 3 * rails.len() == brep.edges.len() && rails.len() == sides.len();
        if !is_prism || sides.iter().any(|(side, _)| side.contains(&NONE)) || !brep.has_only_plain_corners() {
            return None;
        }
        let points: Vec<Vec3> = rails.iter().map(|rail| rail[0]).collect();
        let outline: Vec<[u32; 2]> = sides.iter().map(|(side, _)| *side).collect();
        let (mut triangulator, mut section) = (Triangulator::default(), Vec::with_capacity(2 * points.len()));
        triangulator.run(&points, &-Vec3::y(), &outline, tolerance, &mut section);
        let is_square = rails.iter().all(|[low, high]| (high - low).xz().amax() <= tolerance / 1024.0);
        let holds_at = |y: f64| {
            let fraction = (y - across[0]) / (across[1] - across[0]);
            section.iter().all(|triangle| {
                let [a, b, c] = triangle.map(|rail| at(&rails[rail as usize], fraction).xz());
                (b - a).perp(&(c - a)) > tolerance / 2.0 * ((b - a).abs().sum() + (c - a).abs().sum())
            })
        };
        let serves =
            !triangulator.has_struggled() && (is_square || cuts.iter().chain(&across[1..]).all(|&y| holds_at(y)));
        serves.then(|| Self::new(rails, section.into_iter(), sides.into_iter()))
    }

    /// Moves the stamp into the parent of `frame`.
    #[inline]
    pub fn place(&mut self, frame: &Frame) {
        self.rails.iter_mut().for_each(|rail| *rail = [frame.point(rail[0]), frame.point(rail[1])]);
    }

    /// Overwrites `mesh` with the slice between two fractions of the way through.
    #[inline]
    pub fn slice(&self, fractions: [f64; 2], mesh: &mut Mesh) {
        fn overwrite<T: Copy>(target: &mut Vec<T>, source: &[T]) {
            if target.capacity() == 0 {
                *target = source.to_vec();
            } else {
                target.clear();
                target.extend_from_slice(source);
            }
        }
        let mut vertices = std::mem::take(&mut mesh.vertices);
        vertices.clear();
        if vertices.capacity() == 0 {
            vertices = Vec::with_capacity(2 * self.rails.len());
        }
        vertices
            .extend(self.rails.iter().flat_map(|rail| fractions.map(|fraction| <[f64; 3]>::from(at(rail, fraction)))));
        mesh.vertices = vertices;
        overwrite(&mut mesh.triangles, &self.triangles);
        overwrite(&mut mesh.tags, &self.tags);
    }
}

#[inline]
fn at([low, high]: &Rail, fraction: f64) -> Vec3 {
    low + (high - low) * fraction
}

/// A convex solid that has a stamp, cut by planes without ever becoming a [`Brep`].
pub(crate) struct ConvexSection {
    /// Anticlockwise seen from the least y, each with the face that leads to the next.
    rails: SmallVec<[(Rail, FaceRole); 8]>,
}

impl ConvexSection {
    /// An upright block on the rails of its start and its end.
    #[inline]
    pub fn block(start: Rail, end: Rail, height: f64) -> Self {
        let raised = |rail: Rail| rail.map(|point| point + Vec3::new(0.0, 0.0, height));
        let rails = [
            (start, FaceRole::Bottom),
            (end, FaceRole::End),
            (raised(end), FaceRole::Top),
            (raised(start), FaceRole::End),
        ];
        Self { rails: SmallVec::from_slice(&rails) }
    }

    pub fn is_empty(&self) -> bool {
        self.rails.is_empty()
    }

    /// Keeps what lies behind `plane`. Gives `None` if the plane parts the two ends of some rail.
    #[inline]
    pub fn trim(&mut self, plane: &Plane, role: FaceRole, tolerance: f64) -> Option<()> {
        let side = |distance: f64| i8::from(distance > tolerance) - i8::from(distance < -tolerance);
        let (mut behind, mut ahead, mut run) = (false, 0, 0);
        let mut before = self.rails.last().map_or(0, |(rail, _)| side(plane.distance(&rail[0])));
        for (index, (rail, _)) in self.rails.iter().enumerate() {
            let here = side(plane.distance(&rail[0]));
            if here != side(plane.distance(&rail[1])) {
                return None;
            }
            behind |= here < 0;
            ahead += usize::from(here > 0);
            if here > 0 && before <= 0 {
                run = index;
            }
            before = here;
        }
        if !behind {
            self.rails.clear();
        }
        if !behind || ahead == 0 {
            return Some(());
        }
        // The section is convex, so the rails ahead are one run. Put it last.
        let count = self.rails.len();
        self.rails.rotate_left((run + ahead) % count);
        let kept = count - ahead;
        let crossing = |inside: &Rail, outside: &Rail| {
            let distances = inside.map(|point| plane.distance(&point));
            (distances[0] < -tolerance).then(|| {
                let fraction = |end: usize| distances[end] / (distances[end] - plane.distance(&outside[end]));
                [0, 1].map(|end| at(&[inside[end], outside[end]], fraction(end)))
            })
        };
        let leaving = crossing(&self.rails[kept - 1].0, &self.rails[kept].0);
        let returning =
            crossing(&self.rails[0].0, &self.rails[count - 1].0).map(|rail| (rail, self.rails[count - 1].1));
        self.rails.truncate(kept);
        match leaving {
            Some(rail) => self.rails.push((rail, role)),
            None => self.rails[kept - 1].1 = role,
        }
        self.rails.extend(returning);
        Some(())
    }

    #[inline]
    pub fn stamp(&self) -> Stamp {
        let count = self.rails.len() as u32;
        let fan = (2..count).map(|rail| [0, rail - 1, rail]);
        let side = |rail: u32| {
            ([rail, if rail + 1 == count { 0 } else { rail + 1 }], FaceTag::flat(self.rails[rail as usize].1))
        };
        Stamp::new(self.rails.iter().map(|(rail, _)| *rail).collect(), fan, (0..count).map(side))
    }
}

impl Brep {
    /// Whether three edges meet at every vertex, which leaves no room for a pinch.
    fn has_only_plain_corners(&self) -> bool {
        let mut degrees = vec![0_u8; self.points.len()];
        for vertex in self.edges.iter().flat_map(|edge| [edge.from, edge.to]) {
            degrees[vertex as usize] = degrees[vertex as usize].saturating_add(1);
        }
        degrees.iter().all(|&degree| degree == 0 || degree == 3)
    }
}
