//! The lower envelope of faces over a wall: which of them is the lowest, where.
//!
//! The plan is split along the faces' own sides until one face is the lowest over all of the wall that is in a cell.
//! Two halves that come back on one plane are made one again, so a finely meshed flat roof gives one piece.

use super::convex::{self, Convex, Linear, behind, sides};
use crate::geometry::Vec2;
use crate::geometry::tolerance::{SAME_HEIGHT, WELD_REACH};

/// How far, in metres, the cells reach past the wall, so that no clip's boundary lies on its faces without need.
const CLEARANCE: f64 = 0.05;

/// A convex face, seen from above.
pub(super) struct Face {
    outline: Convex,
    sides: smallvec::SmallVec<[Linear; 4]>,
    height: Linear,
}

impl Face {
    pub fn new(outline: Convex, height: Linear) -> Self {
        Self {
            sides: sides(&outline).collect(),
            outline,
            height,
        }
    }
}

/// A cell of the plan in which one plane holds. The cells do not overlap.
pub(super) struct Piece {
    pub cell: Convex,
    /// What lies in the cell of the wall's plan.
    pub parts: Vec<Convex>,
    /// `None` where no face covers the wall.
    pub height: Option<Linear>,
}

impl Piece {
    pub fn corners(&self) -> impl Iterator<Item = &Vec2> + Clone {
        self.parts.iter().flatten()
    }
}

/// Divides a wall's plan, which is given in convex `parts`.
pub(super) fn lowest(parts: Vec<Convex>, faces: &[Face], tolerance: f64) -> Vec<Piece> {
    let cell = convex::rectangle_around(parts.iter().flatten(), CLEARANCE);
    let mut division = Division {
        tolerance,
        pieces: Vec::new(),
    };
    division.divide(
        Piece {
            cell,
            parts,
            height: None,
        },
        faces.iter().collect(),
    );
    division.pieces
}

struct Division {
    tolerance: f64,
    pieces: Vec<Piece>,
}

impl Division {
    fn divide(&mut self, mut piece: Piece, mut faces: Vec<&Face>) {
        let nearby = faces.first().map(|face| face.height);
        self.keep_overlapping(&piece, &mut faces);
        let covering = self.take_lowest_covering(&piece, &mut faces);
        let line = self.dividing_side(&piece, &mut faces).or_else(|| {
            let lowest = covering?;
            faces
                .iter()
                .find_map(|face| self.crossing(&piece, face, lowest))
        });
        let Some(line) = line else {
            // Where faces meet in a point, each may leave a speck to the next. It is no hole in the surface.
            let is_speck = piece
                .parts
                .iter()
                .all(|part| convex::width(part) < WELD_REACH * self.tolerance);
            piece.height = covering
                .map(|face| face.height)
                .or(nearby.filter(|_| is_speck));
            return self.pieces.push(piece);
        };
        faces.extend(covering);
        let first = self.pieces.len();
        for half in self.halves(&piece, &line) {
            self.divide(half, faces.clone());
        }
        if let [a, b] = &self.pieces[first..]
            && let Some(height) = self
                .common_height(a, b)
                .or_else(|| self.common_height(b, a))
        {
            self.pieces.truncate(first);
            self.pieces.push(Piece { height, ..piece });
        }
    }

    /// Two convex polygons are apart if a side of either parts them.
    fn keep_overlapping(&self, piece: &Piece, faces: &mut Vec<&Face>) {
        let tolerance = self.tolerance;
        let parts: Vec<(&Convex, Vec<Linear>)> = piece
            .parts
            .iter()
            .map(|part| (part, sides(part).collect()))
            .collect();
        faces.retain(|face| {
            parts.iter().any(|(part, own_sides)| {
                let leaves_out =
                    |[nearest, farthest]: [f64; 2]| nearest >= -tolerance && farthest > tolerance;
                !own_sides.iter().any(|side| {
                    face.outline
                        .iter()
                        .all(|corner| side.at(corner) > tolerance)
                }) && !face.sides.iter().any(|side| leaves_out(side.range(*part)))
            })
        });
    }

    /// Takes out the lowest face that covers the whole piece, and those that it hides.
    fn take_lowest_covering<'a>(
        &self,
        piece: &Piece,
        faces: &mut Vec<&'a Face>,
    ) -> Option<&'a Face> {
        let covers = |face: &&Face| {
            face.sides
                .iter()
                .all(|side| piece.corners().all(|at| side.at(at) <= self.tolerance))
        };
        let middle = piece.corners().sum::<Vec2>() / piece.corners().count() as f64;
        let by_height =
            |a: &&Face, b: &&Face| a.height.at(&middle).total_cmp(&b.height.at(&middle));
        let lowest = faces.iter().copied().filter(covers).min_by(by_height)?;
        faces.retain(|face| {
            let above = face.height.minus(&lowest.height);
            above.range(piece.corners())[0].max(above.range(&face.outline)[0])
                < -SAME_HEIGHT * self.tolerance
        });
        Some(lowest)
    }

    /// A side of a face that runs through the piece, and leaves about as many faces on each hand.
    fn dividing_side(&self, piece: &Piece, faces: &mut [&Face]) -> Option<Linear> {
        let [[x0, x1], [y0, y1]] = convex::extents(faces.iter().map(|face| &face.outline[0]));
        let (axis, middle) = (
            usize::from(y1 - y0 > x1 - x0),
            faces.len().checked_sub(1)? / 2,
        );
        faces.select_nth_unstable_by(middle, |a, b| {
            a.outline[0][axis].total_cmp(&b.outline[0][axis])
        });
        let load = |line: &Linear| {
            let ranges = faces.iter().map(|face| line.range(&face.outline));
            let count = |[behind, before]: [usize; 2], [low, high]: [f64; 2]| {
                [
                    behind + usize::from(low < -self.tolerance),
                    before + usize::from(high > self.tolerance),
                ]
            };
            let [behind, before] = ranges.fold([0, 0], count);
            behind.max(before)
        };
        let from_middle = faces[middle..]
            .iter()
            .chain(&faces[..middle])
            .flat_map(|face| &face.sides);
        from_middle
            .filter(|side| self.divides(piece, side))
            .take(4)
            .min_by_key(|side| load(side))
            .copied()
    }

    /// The line on which two faces are equally high, if it runs through the piece.
    fn crossing(&self, piece: &Piece, a: &Face, b: &Face) -> Option<Linear> {
        let difference = a.height.minus(&b.height);
        let steepness =
            Some(difference.gradient.norm()).filter(|steepness| steepness.is_normal())?;
        Some(difference.scaled(1.0 / steepness)).filter(|line| self.divides(piece, line))
    }

    fn divides(&self, piece: &Piece, line: &Linear) -> bool {
        let [low, high] = line.range(piece.corners());
        low < -self.tolerance && high > self.tolerance
    }

    /// A part that crosses the line by less than the tolerance stays whole.
    fn halves(&self, piece: &Piece, line: &Linear) -> [Piece; 2] {
        let lines = [*line, line.scaled(-1.0)];
        let mut halves = lines.map(|line| Piece {
            cell: behind(&piece.cell, &line),
            parts: Vec::new(),
            height: None,
        });
        for part in &piece.parts {
            match line.range(part) {
                [_, high] if high <= self.tolerance => halves[0].parts.push(part.clone()),
                [low, _] if low >= -self.tolerance => halves[1].parts.push(part.clone()),
                _ => halves
                    .iter_mut()
                    .zip(&lines)
                    .for_each(|(half, line)| half.parts.push(behind(part, line))),
            }
        }
        halves
    }

    /// The height of `a`, if it serves for `b` too.
    fn common_height(&self, a: &Piece, b: &Piece) -> Option<Option<Linear>> {
        let serves = match (&a.height, &b.height) {
            (Some(own), Some(other)) => {
                own.agrees(other, b.corners(), SAME_HEIGHT * self.tolerance)
            }
            (own, other) => own.is_none() && other.is_none(),
        };
        serves.then_some(a.height)
    }
}
