use super::FaceRole;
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

impl Face {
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

impl Edge {
    /// Each face with the way that it runs along the edge.
    #[inline]
    pub fn halves(&self) -> [(u32, [u32; 2]); 2] {
        [
            (self.left, [self.from, self.to]),
            (self.right, [self.to, self.from]),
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
        let corners: usize = rings.iter().map(|ring| ring.len()).sum();
        // With room for the first few cuts.
        let mut brep = Self {
            points: Vec::with_capacity(2 * corners + 120),
            faces: Vec::with_capacity(corners + 36),
            edges: Vec::with_capacity(3 * corners + 100),
            ..Self::default()
        };
        let up = unit(ring::area_vector(outline.iter().map(|corner| corner.point)))
            .unwrap_or_else(Vec3::z);
        brep.faces.push(Face {
            plane: Plane::through(outline[0].point, -up),
            label: caps[0],
        });
        brep.faces.push(Face {
            plane: Plane::through(outline[0].point + sweep, up),
            label: caps[1],
        });
        for ring in rings {
            let (first, count) = (brep.points.len() as u32 / 2, ring.len() as u32);
            for (index, corner) in (0..count).zip(ring) {
                let after = if index + 1 == count { 0 } else { index + 1 };
                let before = if index == 0 { count - 1 } else { index - 1 };
                let (here, next, side) =
                    (2 * (first + index), 2 * (first + after), 2 + first + index);
                brep.points.extend([corner.point, corner.point + sweep]);
                brep.faces
                    .push(Face::swept(corner, &ring[after as usize].point, &sweep));
                brep.edges.extend([
                    Edge {
                        from: here,
                        to: next,
                        left: side,
                        right: 0,
                    },
                    Edge {
                        from: here + 1,
                        to: next + 1,
                        left: 1,
                        right: side,
                    },
                    Edge {
                        from: here,
                        to: here + 1,
                        left: 2 + first + before,
                        right: side,
                    },
                ]);
            }
        }
        brep
    }

    pub fn cuboid(bounds: &Bounds) -> Self {
        let corners = bounds.corners();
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
            let (from, to) = (self.point(edge.from), self.point(edge.to));
            bounds = bounds
                .union(&Bounds {
                    min: from,
                    max: from,
                })
                .union(&Bounds { min: to, max: to });
        }
        bounds
    }

    /// The sum of the cones from one vertex to each face.
    pub fn volume(&self) -> f64 {
        let Some(origin) = self.vertices().next() else {
            return 0.0;
        };
        let cone = |(face, [from, to]): (u32, [u32; 2])| {
            let plane = self.face(face).plane;
            let swept = (self.point(from) - origin).cross(&(self.point(to) - origin));
            -plane.distance(&origin) * plane.normal.dot(&swept)
        };
        self.edges
            .iter()
            .flat_map(Edge::halves)
            .map(cone)
            .sum::<f64>()
            / 6.0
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
        self.faces
            .iter_mut()
            .for_each(|face| face.plane = face.plane.flipped());
        self.edges
            .iter_mut()
            .for_each(|edge| (edge.from, edge.to) = (edge.to, edge.from));
    }

    /// Adds a shell that is clear of this one.
    pub fn append(&mut self, other: &Self) {
        let (points, faces) = (self.points.len() as u32, self.faces.len() as u32);
        self.points.extend(&other.points);
        self.faces.extend(&other.faces);
        self.edges.extend(other.edges.iter().map(|edge| Edge {
            from: edge.from + points,
            to: edge.to + points,
            left: edge.left + faces,
            right: edge.right + faces,
        }));
        self.grazed |= other.grazed;
        self.may_touch |= other.may_touch;
    }

    /// Forgets the points and faces that no edge names. The rest keep their order.
    pub(super) fn compact(&mut self) {
        fn renumber<T>(
            items: &mut Vec<T>,
            edges: &mut [Edge],
            names: impl Fn(&mut Edge) -> [&mut u32; 2],
        ) {
            let mut numbers = vec![super::NONE; items.len()];
            edges
                .iter_mut()
                .flat_map(&names)
                .for_each(|name| numbers[*name as usize] = 0);
            let mut kept = 0;
            for (index, number) in numbers
                .iter_mut()
                .enumerate()
                .filter(|(_, number)| **number == 0)
            {
                items.swap(kept, index);
                *number = kept as u32;
                kept += 1;
            }
            items.truncate(kept);
            edges
                .iter_mut()
                .flat_map(&names)
                .for_each(|name| *name = numbers[*name as usize]);
        }
        renumber(&mut self.points, &mut self.edges, |edge| {
            [&mut edge.from, &mut edge.to]
        });
        renumber(&mut self.faces, &mut self.edges, |edge| {
            [&mut edge.left, &mut edge.right]
        });
    }

    pub(super) fn outlines(&self) -> Outlines {
        let mut ends = vec![0_u32; self.faces.len() + 1];
        for edge in &self.edges {
            ends[edge.left as usize + 1] += 1;
            ends[edge.right as usize + 1] += 1;
        }
        let mut total = 0;
        ends.iter_mut()
            .for_each(|end| (*end, total) = (total, total + *end));
        let mut sides = vec![[0; 2]; total as usize];
        for (face, side) in self.edges.iter().flat_map(Edge::halves) {
            sides[ends[face as usize + 1] as usize] = side;
            ends[face as usize + 1] += 1;
        }
        Outlines { ends, sides }
    }
}

/// The sides of each face, in no order.
pub(super) struct Outlines {
    ends: Vec<u32>,
    sides: Vec<[u32; 2]>,
}

impl Outlines {
    #[inline]
    pub fn of(&self, face: usize) -> &[[u32; 2]] {
        &self.sides[self.ends[face] as usize..self.ends[face + 1] as usize]
    }
}
