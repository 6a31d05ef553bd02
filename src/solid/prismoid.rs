//! A solid whose edges all run straight through from one y to another has the same section at every y between.
//! That section is triangulated once, and serves each slice.

use smallvec::SmallVec;
use wide::f64x2;

use super::brep::{Brep, Edge};
use super::convex::SectionCorner;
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

/// A side of the section, between two rulings, and the tag of the face that it makes.
#[derive(Clone, Copy)]
struct SectionSide {
    ends: [u32; 2],
    tag: FaceTag,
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
        sides: impl ExactSizeIterator<Item = SectionSide> + Clone,
    ) {
        let Self {
            triangles, tags, ..
        } = self;
        tags.extend_exact((0..section.len()).map(|_| [SIDE; 2]));
        tags.extend_exact(sides.clone().map(|side| [side.tag; 2]));
        triangles.extend_exact(section.map(cap_triangles));
        triangles.extend_exact(sides.map(|side| side_triangles(side.ends)));
    }

    /// Adds a piece that is clear of the others.
    #[inline]
    pub fn add(&mut self, section: &ConvexSection) {
        // Most are blocks, for which a known length unrolls every loop.
        match <&[_; 4]>::try_from(section.corners()) {
            Ok(block) => self.add_convex(block),
            Err(_) => self.add_convex(section.corners()),
        }
    }

    #[inline(always)]
    fn add_convex(&mut self, corners: &[SectionCorner]) {
        let first = self.rulings.len() as u32;
        let count = corners.len() as u32;

        let fan = (2..count).map(|index| [first, first + index - 1, first + index]);
        let sides = (0..count).map(|index| {
            let next = if index + 1 == count { 0 } else { index + 1 };
            SectionSide {
                ends: [first + index, first + next],
                tag: FaceTag::flat(corners[index as usize].role),
            }
        });
        self.add_faces(fan, sides);
        self.rulings
            .extend_exact(corners.iter().map(|corner| corner.ruling));
    }

    /// The prismoid of a mended solid that spans `across` in y, if it has one that serves at each of `cuts`.
    pub fn of(
        brep: &Brep,
        across: [f64; 2],
        cuts: &[f64],
        role_of: RoleOf,
        tolerance: f64,
    ) -> Option<Self> {
        let mut prismoid = Self::new();
        let sides = prismoid.read_edges(brep, across, role_of, tolerance)?;
        let rulings = &prismoid.rulings[..];

        // The section is triangulated at the least y.
        let points: Vec<Vec3> = rulings.iter().map(|[low, _]| *low).collect();
        let outline: Vec<[u32; 2]> = sides.iter().map(|side| side.ends).collect();
        let mut triangulator = Triangulator::default();
        let mut section = Vec::with_capacity(2 * points.len());
        triangulator.run(&points, &-Vec3::y(), &outline, tolerance, &mut section);
        if triangulator.has_struggled() {
            return None;
        }

        // Where rulings are oblique, a triangle may shrink to a sliver or turn over on the way through.
        let is_square = |[low, high]: &Ruling| (high - low).xz().amax() <= EXACT * tolerance;
        let serves_at = |&y: &f64| {
            let fraction = (y - across[0]) / (across[1] - across[0]);
            section.iter().all(|triangle| {
                let [a, b, c] = triangle.map(|ruling| at(&rulings[ruling as usize], fraction).xz());
                (b - a).perp(&(c - a))
                    > SLIVER * tolerance * ((b - a).abs().sum() + (c - a).abs().sum())
            })
        };
        if !rulings.iter().all(is_square) && !cuts.iter().chain(&across[1..]).all(serves_at) {
            return None;
        }

        prismoid.add_faces(section.into_iter(), sides.iter().copied());
        Some(prismoid)
    }

    /// Takes the rulings of a solid, and gives the sides of its section. Gives `None` unless each edge is a ruling, or
    /// lies at the least or the greatest y, and there are as many of each kind.
    #[inline]
    fn read_edges(
        &mut self,
        brep: &Brep,
        across: [f64; 2],
        role_of: RoleOf,
        tolerance: f64,
    ) -> Option<Vec<SectionSide>> {
        // A vertex must be at just one of the two.
        let is_low = |vertex: u32| {
            let y = brep.point(vertex).y;
            let [is_low, is_high] = across.map(|end| (y - end).abs() <= tolerance);
            (is_low != is_high).then_some(is_low)
        };

        // For each vertex at the least y, the ruling that starts there.
        let mut numbers = vec![NONE; brep.points.len()];
        let mut sides = Vec::with_capacity(brep.edges.len() / 3);
        self.rulings.reserve(brep.edges.len() / 3);
        for edge in &brep.edges {
            let [low, high] = match (is_low(edge.from)?, is_low(edge.to)?) {
                (true, false) => [edge.from, edge.to],
                (false, true) => [edge.to, edge.from],
                (true, true) => {
                    sides.push(brep.section_side(edge, role_of));
                    continue;
                }
                (false, false) => continue,
            };
            numbers[low as usize] = self.rulings.len() as u32;
            self.rulings.push([brep.point(low), brep.point(high)]);
        }

        for side in &mut sides {
            side.ends = side.ends.map(|vertex| numbers[vertex as usize]);
        }
        let count = self.rulings.len();
        let is_prism = brep.edges.len() == 3 * count
            && sides.len() == count
            && !sides.iter().any(|side| side.ends.contains(&NONE))
            && brep.has_only_plain_corners();
        is_prism.then_some(sides)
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

        let runs = &runs[..];
        let faces = CommonFaces::new(self.triangles.as_flattened(), self.tags.as_flattened());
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
        let [near_x, near_y] = at(0, [near; 2]);
        let [near_z, far_x] = at(1, [near, far]);
        let [far_y, far_z] = at(2, [far; 2]);
        [[near_x, near_y, near_z], [far_x, far_y, far_z]]
    }
}

#[inline]
pub(super) fn at([low, high]: &Ruling, fraction: f64) -> Vec3 {
    let between = |axis: usize| low[axis] + (high[axis] - low[axis]) * fraction;
    Vec3::new(between(0), between(1), between(2))
}

impl Brep {
    /// An edge at the least y, as the cap there runs along it. Its ends are still vertices of the solid.
    fn section_side(&self, edge: &Edge, role_of: RoleOf) -> SectionSide {
        // Of its two faces, the cap looks more towards the least y.
        let [mut cap, mut wall] = edge.halves();
        if self.face(cap.face).plane.normal.y > self.face(wall.face).plane.normal.y {
            std::mem::swap(&mut cap, &mut wall);
        }
        SectionSide {
            ends: cap.side,
            tag: self.face(wall.face).tag(&self.point(edge.from), role_of),
        }
    }

    /// Whether three edges meet at every vertex, which leaves no room for a pinch.
    fn has_only_plain_corners(&self) -> bool {
        let mut degrees = vec![0_u8; self.points.len()];
        for vertex in self.edges.iter().flat_map(|edge| [edge.from, edge.to]) {
            degrees[vertex as usize] = degrees[vertex as usize].saturating_add(1);
        }
        degrees.iter().all(|&degree| degree == 0 || degree == 3)
    }
}
