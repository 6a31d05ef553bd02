//! The boundary representation: a list of edges, each between two flat faces.

use super::{FaceRole, NONE};
use crate::geometry::ring::{self, Ring, RingPoint};
use crate::geometry::{Bounds, Plane, Vec3, unit};

/// What is known of a face apart from its shape.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Label {
    /// `None` leaves the role to be told from the way the face points.
    pub role: Option<FaceRole>,
    pub curved: bool,
}

impl Label {
    pub const fn flat(role: FaceRole) -> Self {
        Self {
            role: Some(role),
            curved: false,
        }
    }
}

/// A flat face, whose plane's normal points out of the solid. Its outline is the edges that name it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Face {
    pub plane: Plane,
    pub label: Label,
}

/// The numbers of the two caps of a prism. Its sides follow them.
const START_CAP: u32 = 0;
const END_CAP: u32 = 1;
const FIRST_SIDE: u32 = 2;

impl Face {
    /// The faces at the start and at the end of a polygon's sweep. The polygon runs anticlockwise about `sweep`.
    #[inline]
    pub(super) fn caps(
        outline: &[RingPoint<Label>],
        sweep: Vec3,
        [start, end]: [Label; 2],
    ) -> [Self; 2] {
        let area = ring::area_vector(outline.iter().map(|corner| corner.point));
        let up = unit(area).unwrap_or_else(Vec3::z);
        let corner = outline[0].point;
        [
            Self {
                plane: Plane::through(corner, -up),
                label: start,
            },
            Self {
                plane: Plane::through(corner + sweep, up),
                label: end,
            },
        ]
    }

    /// The face that the side of a polygon makes when it is swept. The polygon runs anticlockwise about `sweep`.
    #[inline]
    pub fn swept(from: &RingPoint<Label>, to: &Vec3, sweep: &Vec3) -> Self {
        let normal = unit((to - from.point).cross(sweep)).unwrap_or_else(Vec3::x);
        Self {
            plane: Plane::through(from.point, normal),
            label: from.side,
        }
    }
}

/// The `left` face runs along the edge from `from` to `to`, and the `right` face runs back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub left: u32,
    pub right: u32,
}

/// An edge as one of its faces runs along it.
#[derive(Clone, Copy)]
pub(super) struct HalfEdge {
    pub face: u32,
    pub side: [u32; 2],
}

impl Edge {
    /// That of the left face, then that of the right.
    #[inline]
    pub(super) fn halves(&self) -> [HalfEdge; 2] {
        [
            HalfEdge {
                face: self.left,
                side: [self.from, self.to],
            },
            HalfEdge {
                face: self.right,
                side: [self.to, self.from],
            },
        ]
    }
}

/// A closed solid with flat faces. Points and faces that no edge names are left over from cuts, and mean nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Brep {
    pub(super) points: Vec<Vec3>,
    pub(super) faces: Vec<Face>,
    pub(super) edges: Vec<Edge>,
    /// A cut passed within the tolerance of a vertex, so there may be faces of no area to mend.
    pub(super) grazed: bool,
    /// It has been mended, and an edge may be left lying on another edge or face: any further cut may graze.
    pub(super) may_touch: bool,
}

impl Brep {
    /// The rings swept along `sweep`. The outline runs anticlockwise about it, and holes the other way.
    pub fn prism(rings: &[Ring<Label>], sweep: Vec3, caps: [Label; 2]) -> Self {
        let Some(outline) = rings.first().filter(|outline| !outline.is_empty()) else {
            return Self::default();
        };

        // With room for the first few cuts.
        let corners: usize = rings.iter().map(|ring| ring.len()).sum();
        let mut brep = Self {
            points: Vec::with_capacity(2 * corners + 120),
            faces: Vec::with_capacity(corners + 36),
            edges: Vec::with_capacity(3 * corners + 100),
            ..Self::default()
        };

        brep.faces.extend(Face::caps(outline, sweep, caps));
        for ring in rings {
            brep.add_swept_ring(ring, sweep);
        }
        brep
    }

    /// Corner `n` of a prism gives two points, the face on the side that leaves it, and three of that face's edges.
    ///
    /// ```text
    ///   2n + 1 ───────► 2n + 3     end cap
    ///     ▲     face
    ///     │     n + 2
    ///    2n ──────────► 2n + 2     start cap
    /// ```
    #[inline]
    fn add_swept_ring(&mut self, ring: &[RingPoint<Label>], sweep: Vec3) {
        let first = self.points.len() as u32 / 2;
        let count = ring.len() as u32;
        for (index, corner) in (0..count).zip(ring) {
            let after = if index + 1 == count { 0 } else { index + 1 };
            let before = if index == 0 { count - 1 } else { index - 1 };
            self.points.extend([corner.point, corner.point + sweep]);
            self.faces
                .push(Face::swept(corner, &ring[after as usize].point, &sweep));

            let here = 2 * (first + index);
            let next = 2 * (first + after);
            let face = FIRST_SIDE + first + index;
            let face_before = FIRST_SIDE + first + before;
            let edge = |from, to, left, right| Edge {
                from,
                to,
                left,
                right,
            };
            self.edges.extend([
                edge(here, next, face, START_CAP),
                edge(here + 1, next + 1, END_CAP, face),
                edge(here, here + 1, face_before, face),
            ]);
        }
    }

    pub fn cuboid(bounds: &Bounds) -> Self {
        let corners = bounds.corners();
        // The bottom, anticlockwise. The bits of a corner's index are its x, y and z.
        let ring = [0, 1, 3, 2].map(|index| RingPoint {
            point: corners[index],
            side: Label::default(),
        });
        Self::prism(
            &[Ring::from_slice(&ring)],
            corners[4] - corners[0],
            [Label::default(); 2],
        )
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// The vertices, each at least once.
    pub fn vertices(&self) -> impl Iterator<Item = Vec3> + Clone + '_ {
        self.edges
            .iter()
            .flat_map(|edge| [self.point(edge.from), self.point(edge.to)])
    }

    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        for edge in &self.edges {
            for point in [self.point(edge.from), self.point(edge.to)] {
                bounds = bounds.union(&Bounds {
                    min: point,
                    max: point,
                });
            }
        }
        bounds
    }

    /// The sum of the cones from one vertex to each face.
    pub fn volume(&self) -> f64 {
        let Some(origin) = self.vertices().next() else {
            return 0.0;
        };

        let cone = |HalfEdge {
                        face,
                        side: [from, to],
                    }| {
            let plane = self.face(face).plane;
            let swept = (self.point(from) - origin).cross(&(self.point(to) - origin));
            -plane.distance(&origin) * plane.normal.dot(&swept)
        };
        let halves = self.edges.iter().flat_map(Edge::halves);
        halves.map(cone).sum::<f64>() / 6.0
    }

    /// Each face's normal, as long as its area.
    pub fn face_areas(&self) -> Vec<Vec3> {
        let mut areas = vec![Vec3::zeros(); self.faces.len()];
        for edge in &self.edges {
            let swept = self.point(edge.from).cross(&self.point(edge.to)) / 2.0;
            areas[edge.left as usize] += swept;
            areas[edge.right as usize] -= swept;
        }
        areas
    }

    /// Says that features may lie within the tolerance of each other.
    pub fn expect_grazes(&mut self) {
        self.grazed = true;
    }

    #[inline]
    pub(super) fn point(&self, index: u32) -> Vec3 {
        self.points[index as usize]
    }

    #[inline]
    pub(super) fn face(&self, index: u32) -> &Face {
        &self.faces[index as usize]
    }

    pub(super) fn turn_inside_out(&mut self) {
        for face in &mut self.faces {
            face.plane = face.plane.flipped();
        }
        for edge in &mut self.edges {
            std::mem::swap(&mut edge.from, &mut edge.to);
        }
    }

    /// Adds a shell that is clear of this one.
    pub fn append(&mut self, other: &Self) {
        let first_point = self.points.len() as u32;
        let first_face = self.faces.len() as u32;
        self.points.extend(&other.points);
        self.faces.extend(&other.faces);
        self.edges.extend(other.edges.iter().map(|edge| Edge {
            from: edge.from + first_point,
            to: edge.to + first_point,
            left: edge.left + first_face,
            right: edge.right + first_face,
        }));

        self.grazed |= other.grazed;
        self.may_touch |= other.may_touch;
    }

    /// Forgets the points and faces that no edge names. The rest keep their order.
    pub(super) fn compact(&mut self) {
        renumber(&mut self.points, &mut self.edges, |edge| {
            [&mut edge.from, &mut edge.to]
        });
        renumber(&mut self.faces, &mut self.edges, |edge| {
            [&mut edge.left, &mut edge.right]
        });
    }

    /// Gathers the sides of each face, by a counting sort.
    pub(super) fn outlines(&self) -> FaceOutlines {
        // Entry `face + 1` is first the face's count, then its start, and once it is filled its end.
        let mut ends = vec![0_u32; self.faces.len() + 1];
        for edge in &self.edges {
            ends[edge.left as usize + 1] += 1;
            ends[edge.right as usize + 1] += 1;
        }

        let mut total = 0;
        for end in &mut ends {
            let count = std::mem::replace(end, total);
            total += count;
        }

        let mut sides = vec![[0; 2]; total as usize];
        for HalfEdge { face, side } in self.edges.iter().flat_map(Edge::halves) {
            let end = &mut ends[face as usize + 1];
            sides[*end as usize] = side;
            *end += 1;
        }
        FaceOutlines { ends, sides }
    }
}

/// Drops the items that no edge names, and renumbers the rest. `names` gives the two numbers that an edge holds.
fn renumber<T>(items: &mut Vec<T>, edges: &mut [Edge], names: impl Fn(&mut Edge) -> [&mut u32; 2]) {
    let mut numbers = vec![NONE; items.len()];
    edges
        .iter_mut()
        .flat_map(&names)
        .for_each(|name| numbers[*name as usize] = 0);

    let mut kept = 0;
    for (index, number) in numbers.iter_mut().enumerate() {
        if *number != NONE {
            items.swap(kept, index);
            *number = kept as u32;
            kept += 1;
        }
    }
    items.truncate(kept);

    edges
        .iter_mut()
        .flat_map(&names)
        .for_each(|name| *name = numbers[*name as usize]);
}

/// The sides of each face, in no order.
pub(super) struct FaceOutlines {
    ends: Vec<u32>,
    sides: Vec<[u32; 2]>,
}

impl FaceOutlines {
    #[inline]
    pub fn of(&self, face: usize) -> &[[u32; 2]] {
        &self.sides[self.ends[face] as usize..self.ends[face + 1] as usize]
    }
}
