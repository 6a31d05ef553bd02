//! A solid whose edges all run straight through from one y to another has the same section at every y between.
//! That section is triangulated once, and serves each slice.

use smallvec::SmallVec;
use wide::f64x2;

use super::brep::Brep;
use super::meshing::RoleOf;
use super::sweep::Triangulator;
use super::{CommonFaces, ConvexSection, FaceRole, FaceTag, Mesh, NONE};
use crate::geometry::tolerance::{EXACT, SLIVER};
use crate::geometry::{ExtendExact, Frame, Vec3};

const SIDE: FaceTag = FaceTag::flat(FaceRole::Side);

/// An edge through the solid: its ends at the least and the greatest y.
pub(crate) type Ruling = [Vec3; 2];

/// The mesh of any slice. Ruling `i` gives vertices `2i` and `2i + 1`.
pub(crate) struct Prismoid {
    rulings: SmallVec<[Ruling; 20]>,
    /// In pairs: those at both ends of the section, or the two of a side.
    triangles: SmallVec<[[[u32; 3]; 2]; 30]>,
    tags: SmallVec<[[FaceTag; 2]; 30]>,
}

impl Prismoid {
    #[inline]
    pub fn new() -> Self {
        Self {
            rulings: SmallVec::new(),
            triangles: SmallVec::new(),
            tags: SmallVec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// Adds the faces of a section whose triangles and sides run anticlockwise seen from the least y.
    #[inline(always)]
    fn add_faces(
        &mut self,
        section: impl ExactSizeIterator<Item = [u32; 3]>,
        sides: impl ExactSizeIterator<Item = ([u32; 2], FaceTag)> + Clone,
    ) {
        self.tags
            .extend_exact((0..section.len()).map(|_| [SIDE; 2]));
        self.tags
            .extend_exact(sides.clone().map(|(_, tag)| [tag; 2]));
        self.triangles.extend_exact(section.map(cap_triangles));
        self.triangles
            .extend_exact(sides.map(|(ends, _)| side_triangles(ends)));
    }

    /// Adds a piece that is clear of the others.
    #[inline]
    pub fn add(&mut self, section: &ConvexSection) {
        // Most are blocks, for which a known length unrolls every loop.
        match <&[_; 4]>::try_from(section.rulings()) {
            Ok(block) => self.add_convex(block),
            Err(_) => self.add_convex(section.rulings()),
        }
    }

    #[inline(always)]
    fn add_convex(&mut self, rulings: &[(Ruling, FaceRole)]) {
        let (first, count) = (self.rulings.len() as u32, rulings.len() as u32);
        let fan = (2..count).map(|ruling| [first, first + ruling - 1, first + ruling]);
        let next = |ruling: u32| {
            if ruling + 1 == count {
                first
            } else {
                first + ruling + 1
            }
        };
        let sides = (0..count).map(|ruling| {
            (
                [first + ruling, next(ruling)],
                FaceTag::flat(rulings[ruling as usize].1),
            )
        });
        self.add_faces(fan, sides);
        self.rulings
            .extend_exact(rulings.iter().map(|(ruling, _)| *ruling));
    }

    /// The prismoid of a mended solid that spans `across` in y, if it has one that serves at each of `cuts`.
    pub fn of(
        brep: &Brep,
        across: [f64; 2],
        cuts: &[f64],
        role_of: RoleOf,
        tolerance: f64,
    ) -> Option<Self> {
        let is_on =
            |vertex: u32, side: usize| (brep.point(vertex).y - across[side]).abs() <= tolerance;
        let (mut rulings, mut numbers) = (
            SmallVec::<[Ruling; 20]>::new(),
            vec![NONE; brep.points.len()],
        );
        let mut sides = Vec::with_capacity(brep.edges.len() / 3);
        rulings.reserve(brep.edges.len() / 3);
        for edge in &brep.edges {
            match [
                (is_on(edge.from, 0), is_on(edge.from, 1)),
                (is_on(edge.to, 0), is_on(edge.to, 1)),
            ] {
                [(true, false), (true, false)] => {
                    let [mut cap, mut wall] = edge.halves();
                    if brep.face(cap.0).plane.normal.y > brep.face(wall.0).plane.normal.y {
                        (cap, wall) = (wall, cap);
                    }
                    sides.push((
                        cap.1,
                        brep.face(wall.0).tag(&brep.point(edge.from), role_of),
                    ));
                }
                [(false, true), (false, true)] => {}
                [(starts_low, starts_high), (ends_low, ends_high)]
                    if starts_low != starts_high && ends_low != ends_high =>
                {
                    let (low, high) = if starts_low {
                        (edge.from, edge.to)
                    } else {
                        (edge.to, edge.from)
                    };
                    numbers[low as usize] = rulings.len() as u32;
                    rulings.push([brep.point(low), brep.point(high)]);
                }
                _ => return None,
            }
        }
        sides
            .iter_mut()
            .for_each(|(side, _)| *side = [numbers[side[0] as usize], numbers[side[1] as usize]]);
        let is_prism = 3 * rulings.len() == brep.edges.len() && rulings.len() == sides.len();
        if !is_prism
            || sides.iter().any(|(side, _)| side.contains(&NONE))
            || !brep.has_only_plain_corners()
        {
            return None;
        }
        let points: Vec<Vec3> = rulings.iter().map(|ruling| ruling[0]).collect();
        let outline: Vec<[u32; 2]> = sides.iter().map(|(side, _)| *side).collect();
        let (mut triangulator, mut section) = (
            Triangulator::default(),
            Vec::with_capacity(2 * points.len()),
        );
        triangulator.run(&points, &-Vec3::y(), &outline, tolerance, &mut section);
        let is_square = rulings
            .iter()
            .all(|[low, high]| (high - low).xz().amax() <= EXACT * tolerance);
        let holds_at = |y: f64| {
            let fraction = (y - across[0]) / (across[1] - across[0]);
            section.iter().all(|triangle| {
                let [a, b, c] = triangle.map(|ruling| at(&rulings[ruling as usize], fraction).xz());
                (b - a).perp(&(c - a))
                    > SLIVER * tolerance * ((b - a).abs().sum() + (c - a).abs().sum())
            })
        };
        let serves = !triangulator.has_struggled()
            && (is_square || cuts.iter().chain(&across[1..]).all(|&y| holds_at(y)));
        let mut prismoid = serves.then(|| Self {
            rulings,
            ..Self::new()
        })?;
        prismoid.add_faces(section.into_iter(), sides.iter().copied());
        Some(prismoid)
    }

    /// Gives a function that overwrites a mesh with the slice between two fractions of the way through, in the parent
    /// of `frame`. `runs` is room for it to work in.
    #[inline]
    pub fn slicer(&self, frame: &Frame, runs: &mut Runs) -> impl Fn([f64; 2], &mut Mesh) {
        let frame = *frame;
        runs.extend_exact(
            self.rulings
                .iter()
                .map(|[low, high]| Run::new(frame.point(*low), frame.vector(high - low))),
        );
        let (runs, faces) = (
            &runs[..],
            CommonFaces::new(self.triangles.as_flattened(), self.tags.as_flattened()),
        );
        move |fractions, mesh| {
            faces.give_to(mesh);
            mesh.set_vertex_groups(runs.iter().map(move |run| run.between(fractions)));
        }
    }
}

/// A triangle of the section on the near face of a slice, and on its far face.
#[inline]
pub(crate) fn cap_triangles([a, b, c]: [u32; 3]) -> [[u32; 3]; 2] {
    [[2 * a, 2 * b, 2 * c], [2 * a + 1, 2 * c + 1, 2 * b + 1]]
}

/// The face that a side of the section makes through a slice.
#[inline]
pub(crate) fn side_triangles([a, b]: [u32; 2]) -> [[u32; 3]; 2] {
    [[2 * b, 2 * a, 2 * a + 1], [2 * b, 2 * a + 1, 2 * b + 1]]
}

/// A placed edge through a solid. Each vector is there twice, so that two points of it take three vector operations.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    start: [f64x2; 3],
    step: [f64x2; 3],
}

pub(crate) type Runs = SmallVec<[Run; 32]>;

impl Run {
    #[inline]
    pub fn new(start: Vec3, step: Vec3) -> Self {
        let twice = |it: Vec3| {
            [
                f64x2::from([it.x, it.y]),
                f64x2::from([it.z, it.x]),
                f64x2::from([it.y, it.z]),
            ]
        };
        Self {
            start: twice(start),
            step: twice(step),
        }
    }

    /// The points at two fractions of the way along.
    #[inline]
    pub fn between(&self, [near, far]: [f64; 2]) -> [[f64; 3]; 2] {
        let at = |index: usize, fractions: [f64; 2]| {
            (self.start[index] + self.step[index] * f64x2::from(fractions)).to_array()
        };
        let ([a, b], [c, d], [e, f]) = (at(0, [near; 2]), at(1, [near, far]), at(2, [far; 2]));
        [[a, b, c], [d, e, f]]
    }
}

#[inline]
pub(super) fn at([low, high]: &Ruling, fraction: f64) -> Vec3 {
    let between = |axis: usize| low[axis] + (high[axis] - low[axis]) * fraction;
    Vec3::new(between(0), between(1), between(2))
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
