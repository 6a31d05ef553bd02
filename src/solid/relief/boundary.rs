//! Finds the edges of a relief: first those over each side of a plot, and then the upright ones over each corner.
//!
//! ```text
//!    left plot ┊ right plot
//!   ───────────●              Seen along a side. A wall stands wherever just one plot is solid,
//!    ▒▒▒▒▒▒▒▒▒▒│ wall         and an edge lies wherever a surface ends.
//!    ▒▒▒▒▒▒▒▒▒▒●───────────
//!    ▒▒▒▒▒▒▒▒▒▒┊▒▒▒▒▒▒▒▒▒▒▒
//!   ───────────┊───────────   A surface that both have runs on.
//! ```
//!
//! Each edge must get one face that runs forth along it and one that runs back. So the solid is closed, or declined.

use smallvec::SmallVec;

use super::Relief;
use super::plots::twin;
use crate::geometry::Vec2;
use crate::solid::brep::Edge;
use crate::solid::{Brep, NONE};

/// A surface that ends over the side in hand.
#[derive(Clone, Copy)]
struct Ledge {
    face: u32,
    /// It is of the plot on the left (0) or on the right (1).
    hand: usize,
    /// Over the start and the end of the side.
    heights: [f64; 2],
    /// By hand: that plot is solid just above.
    is_solid: [bool; 2],
}

/// The ledges over a side from the lowest up, or the share of its length at which two of them cross.
enum Ledges {
    InOrder,
    CrossAt(f64),
}

/// The faces that run forth along an edge, and back.
#[derive(Clone, Copy)]
struct EdgeFaces([u32; 2]);

impl EdgeFaces {
    const NONE: Self = Self([NONE; 2]);

    /// Declines a second face that runs the same way: the solid touches itself there.
    #[inline]
    fn add(&mut self, face: u32, runs_forth: bool) -> Option<()> {
        let slot = &mut self.0[usize::from(!runs_forth)];
        (std::mem::replace(slot, face) == NONE).then_some(())
    }
}

/// A wall over the side in hand, from its foot up.
#[derive(Clone, Copy)]
struct OpenWall {
    face: u32,
    /// It is solid on the left. The face then runs forth along its foot, and up its end.
    is_left: bool,
    foot: [u32; 2],
}

/// One upright side of a wall. Other vertices may lie on it.
struct Jamb {
    face: u32,
    foot: u32,
    head: u32,
    runs_up: bool,
}

struct EdgeTracer {
    relief: Relief,
    brep: Brep,
    /// By corner: the lowest vertex over it.
    lowest: Vec<u32>,
    /// By vertex: the next one over the same corner.
    above: Vec<u32>,
    jambs: Vec<Jamb>,
}

pub(super) fn trace(relief: Relief) -> Option<Brep> {
    let corners = relief.map.corners.len();
    let expected = 3 * corners;
    let mut tracer = EdgeTracer {
        relief,
        brep: Brep {
            points: Vec::with_capacity(expected),
            edges: Vec::with_capacity(2 * expected),
            may_touch: true,
            ..Brep::default()
        },
        lowest: vec![NONE; corners],
        above: Vec::with_capacity(expected),
        jambs: Vec::with_capacity(2 * expected),
    };

    // A side that is divided on the way adds another to the list.
    let mut ledges = SmallVec::new();
    let mut side = 0;
    while side < tracer.relief.map.sides.len() as u32 {
        match tracer.find_ledges(side, &mut ledges)? {
            Ledges::InOrder => {
                tracer.add_edges_over(side, &ledges)?;
                side += 2;
            }
            Ledges::CrossAt(share) => {
                tracer.relief.map.divide(side, share)?;
                tracer.lowest.push(NONE);
            }
        }
    }

    tracer.add_upright_edges()?;
    tracer.brep.faces = tracer.relief.faces;
    Some(tracer.brep)
}

impl EdgeTracer {
    /// Merges the piles on both hands of a side, and leaves out the surfaces that run on across it.
    #[inline]
    fn find_ledges(&self, side: u32, ledges: &mut SmallVec<[Ledge; 12]>) -> Option<Ledges> {
        let relief = &self.relief;
        let ends = relief.map.ends(side).map(|corner| relief.map.point(corner));
        let mut piles =
            [side, twin(side)].map(|it| &relief.surfaces[relief.map.pile_of(it).range()]);

        ledges.clear();
        loop {
            let hand = match piles {
                [[], []] => return Some(Ledges::InOrder),
                [_, []] => 0,
                [[], _] => 1,
                [[left, ..], [right, ..]] if left == right => {
                    piles = piles.map(|pile| &pile[1..]);
                    continue;
                }
                [[left, ..], [right, ..]] => {
                    let (excess, margins) = relief.difference(*left, *right);
                    let start = margins.snap(excess.at(&ends[0]))?;
                    let end = margins.snap(excess.at(&ends[1]))?;
                    if start * end < 0.0 {
                        return Some(Ledges::CrossAt(start / (start - end)));
                    }
                    usize::from(start + end > 0.0)
                }
            };

            let face = piles[hand][0];
            let height = &relief.graphs[face as usize].value;
            let heights = [height.at(&ends[0]), height.at(&ends[1])];

            // A pile ends with a top, so it is solid under an odd number of surfaces.
            piles[hand] = &piles[hand][1..];
            let is_solid = piles.map(|pile| pile.len() % 2 == 1);
            ledges.push(Ledge {
                face,
                hand,
                heights,
                is_solid,
            });
        }
    }

    /// Goes up the ledges over a side.
    #[inline]
    fn add_edges_over(&mut self, side: u32, ledges: &[Ledge]) -> Option<()> {
        let corners = self.relief.map.ends(side);
        let mut wall = None::<OpenWall>;
        let mut faces = EdgeFaces::NONE;

        let Some(first) = ledges.first() else {
            return Some(());
        };
        let mut ends = self.vertices(corners, first, [NONE; 2])?;
        for (index, ledge) in ledges.iter().enumerate() {
            // A top on the left runs forth, and so does a bottom on the right.
            let is_solid = ledge.is_solid;
            let is_top = !is_solid[ledge.hand];
            faces.add(ledge.face, is_top == (ledge.hand == 0))?;

            // Ledges with the same ends are one edge.
            let next = ledges.get(index + 1);
            let next_ends =
                next.map_or(Some([NONE; 2]), |next| self.vertices(corners, next, ends))?;
            if next_ends == ends {
                continue;
            }

            if let Some(ended) = wall.take() {
                faces.add(ended.face, !ended.is_left)?;
                self.add_jambs(&ended, ends);
            }
            if is_solid[0] != is_solid[1] {
                let is_left = is_solid[0];
                let shown = if is_left { side } else { twin(side) };
                let face = self.wall_face(shown, [ledge, next?])?;
                faces.add(face, is_left)?;
                wall = Some(OpenWall {
                    face,
                    is_left,
                    foot: ends,
                });
            }

            self.add_edge(ends, std::mem::replace(&mut faces, EdgeFaces::NONE))?;
            ends = next_ends;
        }
        Some(())
    }

    /// Where a face runs both ways there is no edge.
    #[inline]
    fn add_edge(&mut self, [from, to]: [u32; 2], faces: EdgeFaces) -> Option<()> {
        let EdgeFaces([left, right]) = faces;
        if left != right {
            self.brep.edges.push(Edge {
                from,
                to,
                left,
                right,
            });
        }
        ((left == NONE) == (right == NONE)).then_some(())
    }

    #[inline]
    fn add_jambs(&mut self, wall: &OpenWall, head: [u32; 2]) {
        for (end, head) in head.into_iter().enumerate() {
            self.jambs.push(Jamb {
                face: wall.face,
                foot: wall.foot[end],
                head,
                runs_up: wall.is_left == (end == 1),
            });
        }
    }

    /// The face that a plot shows on its side between two ledges: that of the earliest claim which reaches there.
    #[inline]
    fn wall_face(&self, side: u32, [foot, head]: [&Ledge; 2]) -> Option<u32> {
        let relief = &self.relief;
        let mut claim = relief.claims.get(relief.map.side(side).claim as usize)?;
        let mut face = claim.face;
        if !claim.is_disputed {
            return Some(face);
        }

        let ends = relief.map.ends(side).map(|corner| relief.map.point(corner));
        let middle: Vec2 = (ends[0] + ends[1]) / 2.0;
        let z = foot.heights.iter().chain(&head.heights).sum::<f64>() / 4.0;
        let height = |surface: u32| {
            relief
                .graphs
                .get(surface as usize)
                .map(|it| it.value.at(&middle))
        };

        while let Some(earlier) = relief.claims.get(claim.earlier as usize) {
            let [floor, lid] = earlier.between.map(height);
            if floor.is_none_or(|floor| floor < z) && lid.is_none_or(|lid| z < lid) {
                face = earlier.face;
            }
            claim = earlier;
        }
        Some(face)
    }

    /// `earlier` are those of the ledge before, if there is one.
    #[inline]
    fn vertices(
        &mut self,
        corners: [u32; 2],
        ledge: &Ledge,
        earlier: [u32; 2],
    ) -> Option<[u32; 2]> {
        Some([
            self.vertex(corners[0], ledge.heights[0], earlier[0])?,
            self.vertex(corners[1], ledge.heights[1], earlier[1])?,
        ])
    }

    /// The vertex at a height over a corner, which is no lower than `earlier`. It is made if there is none.
    #[inline]
    fn vertex(&mut self, corner: u32, z: f64, earlier: u32) -> Option<u32> {
        let mut below = NONE;
        let mut above = match earlier {
            NONE => self.lowest[corner as usize],
            _ => earlier,
        };
        while let Some(point) = self.brep.points.get(above as usize) {
            let rise = self.relief.margins.snap(point.z - z)?;
            if rise == 0.0 {
                return Some(above);
            }
            if rise > 0.0 {
                break;
            }
            below = above;
            above = self.above[above as usize];
        }
        (below != NONE || earlier == NONE).then_some(())?;

        let vertex = self.brep.points.len() as u32;
        self.brep.points.push(self.relief.map.point(corner).push(z));
        self.above.push(above);
        match below {
            NONE => self.lowest[corner as usize] = vertex,
            _ => self.above[below as usize] = vertex,
        }
        Some(vertex)
    }

    /// Parts the jambs at each vertex that they pass, and pairs the pieces.
    fn add_upright_edges(&mut self) -> Option<()> {
        // By vertex: the faces on the edge from it up to the next.
        let mut upward = vec![EdgeFaces::NONE; self.above.len()];
        for jamb in &self.jambs {
            let mut vertex = jamb.foot;
            while vertex != jamb.head {
                upward
                    .get_mut(vertex as usize)?
                    .add(jamb.face, jamb.runs_up)?;
                vertex = self.above[vertex as usize];
            }
        }

        for (vertex, faces) in (0..).zip(upward) {
            self.add_edge([vertex, self.above[vertex as usize]], faces)?;
        }
        Some(())
    }
}
