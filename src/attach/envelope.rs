//! The lower envelope of faces over a wall: which of them is the lowest, where.
//!
//! The plan is split along the faces' own sides until one face is the lowest over all of the wall that is in a cell.
//! Two halves that come back on one plane are made one again, so a finely meshed flat roof gives one piece.

use super::convex::{self, Convex, Parts, behind, sides};
use crate::geometry::interval::{range_of, union};
use crate::geometry::tolerance::{SAME_HEIGHT, WELD_REACH};
use crate::geometry::{Linear, Vec2};

/// How far, in metres, the cells reach past the wall, so that no clip's boundary lies on its faces without need.
const CLEARANCE: f64 = 0.05;

/// This many sides are compared as the line to divide a piece along.
const SIDES_TRIED: usize = 4;

/// A convex face, seen from above.
pub(super) struct PlanFace {
    outline: Convex,
    sides: smallvec::SmallVec<[Linear; 4]>,
    height: Linear,
}

impl PlanFace {
    pub fn new(outline: Convex, height: Linear) -> Self {
        Self {
            sides: sides(&outline).collect(),
            outline,
            height,
        }
    }
}

/// A cell of the plan in which one plane holds. The cells do not overlap within the wall.
#[derive(Debug)]
pub(super) struct PlanPiece {
    pub cell: Convex,
    /// What lies in the cell of the wall's plan.
    pub parts: Parts,
    /// `None` where no face covers the wall.
    pub height: Option<Linear>,
}

/// A derived one would copy the corners one by one.
impl Clone for PlanPiece {
    #[inline]
    fn clone(&self) -> Self {
        let copy = |polygon: &Convex| Convex::from_slice(polygon);
        Self {
            cell: copy(&self.cell),
            parts: match &self.parts[..] {
                [only] => Parts::from_buf([copy(only)]),
                parts => parts.iter().map(copy).collect(),
            },
            height: self.height,
        }
    }
}

impl PlanPiece {
    /// All of a wall's plan.
    #[inline]
    pub fn whole(parts: Parts) -> Self {
        Self {
            cell: convex::rectangle_around(parts.iter().flatten(), CLEARANCE),
            parts,
            height: None,
        }
    }

    /// Ends the plan at a line that runs through this piece. The cell keeps its clearance.
    pub fn end_at(&mut self, line: &Linear) {
        self.cell = behind(&self.cell, &line.minus(&Linear::level(CLEARANCE)));
        for part in &mut self.parts {
            *part = behind(part, line);
        }
    }

    pub fn corners(&self) -> impl Iterator<Item = &Vec2> {
        self.parts.iter().flatten()
    }

    /// The least and the greatest value over its parts.
    #[inline]
    pub fn range(&self, of: &Linear) -> [f64; 2] {
        let ranges = self.parts.iter().map(|part| of.range(part));
        ranges.fold(range_of([]), union)
    }
}

/// Divides a wall's plan, which is given in convex `parts`.
pub(super) fn lowest(parts: Parts, faces: &[PlanFace], tolerance: f64) -> Vec<PlanPiece> {
    let mut division = Division {
        tolerance,
        pieces: Vec::new(),
    };
    division.divide(PlanPiece::whole(parts), faces.iter().collect());
    division.pieces
}

struct Division {
    tolerance: f64,
    pieces: Vec<PlanPiece>,
}

impl Division {
    /// Adds the pieces into which `faces` divide `piece`.
    fn divide(&mut self, mut piece: PlanPiece, mut faces: Vec<&PlanFace>) {
        let nearby = faces.first().map(|face| face.height);
        self.keep_overlapping(&piece, &mut faces);
        let covering = self.take_lowest_covering(&piece, &mut faces);

        // Another face may take over at its own side, or where it dips under the one that covers all.
        let line = self.dividing_side(&piece, &mut faces).or_else(|| {
            let lowest = covering?;
            faces
                .iter()
                .find_map(|face| self.crossing(&piece, face, lowest))
        });
        let Some(line) = line else {
            // Where faces meet in a point, each may leave a speck to the next. It is no hole in the surface.
            let is_narrow = |part: &Convex| convex::width(part) < WELD_REACH * self.tolerance;
            let is_speck = piece.parts.iter().all(is_narrow);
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

        // Two halves that came back whole and on one plane are made one again.
        if let [a, b] = &self.pieces[first..]
            && let Some(height) = self
                .common_height(a, b)
                .or_else(|| self.common_height(b, a))
        {
            self.pieces.truncate(first);
            self.pieces.push(PlanPiece { height, ..piece });
        }
    }

    /// Two convex polygons are apart if a side of either parts them.
    fn keep_overlapping(&self, piece: &PlanPiece, faces: &mut Vec<&PlanFace>) {
        let tolerance = self.tolerance;
        let are_apart = |face: &PlanFace, part: &Convex, part_sides: &[Linear]| {
            let leaves_face_out = |side: &Linear| {
                face.outline
                    .iter()
                    .all(|corner| side.at(corner) > tolerance)
            };
            let leaves_part_out = |side: &Linear| {
                let [nearest, farthest] = side.range(part);
                nearest >= -tolerance && farthest > tolerance
            };
            part_sides.iter().any(leaves_face_out) || face.sides.iter().any(leaves_part_out)
        };

        let parts = &piece.parts;
        let all_sides: Vec<Vec<Linear>> = parts.iter().map(|part| sides(part).collect()).collect();
        faces.retain(|face| {
            let mut with_sides = parts.iter().zip(&all_sides);
            with_sides.any(|(part, sides)| !are_apart(face, part, sides))
        });
    }

    /// Takes out the lowest face that covers the whole piece, and those that it hides.
    fn take_lowest_covering<'a>(
        &self,
        piece: &PlanPiece,
        faces: &mut Vec<&'a PlanFace>,
    ) -> Option<&'a PlanFace> {
        let covers = |face: &&PlanFace| {
            face.sides
                .iter()
                .all(|side| piece.corners().all(|at| side.at(at) <= self.tolerance))
        };
        let middle = piece.corners().sum::<Vec2>() / piece.corners().count() as f64;
        let by_height =
            |a: &&PlanFace, b: &&PlanFace| a.height.at(&middle).total_cmp(&b.height.at(&middle));
        let lowest = faces.iter().copied().filter(covers).min_by(by_height)?;

        // Another face matters only if it dips under that one, both over the piece and within its own outline.
        faces.retain(|face| {
            let above = face.height.minus(&lowest.height);
            let [over_piece, _] = piece.range(&above);
            let [within_face, _] = above.range(&face.outline);
            over_piece.max(within_face) < -SAME_HEIGHT * self.tolerance
        });
        Some(lowest)
    }

    /// A side of a face that runs through the piece, and leaves about as many faces on each hand.
    fn dividing_side(&self, piece: &PlanPiece, faces: &mut [&PlanFace]) -> Option<Linear> {
        // The median face, by first corners, along the axis on which those are spread the most.
        let middle = faces.len().checked_sub(1)? / 2;
        let [[x0, x1], [y0, y1]] = convex::extents(faces.iter().map(|face| &face.outline[0]));
        let axis = usize::from(y1 - y0 > x1 - x0);
        faces.select_nth_unstable_by(middle, |a, b| {
            a.outline[0][axis].total_cmp(&b.outline[0][axis])
        });

        let from_middle = faces[middle..].iter().chain(&faces[..middle]);
        let sides = from_middle.flat_map(|face| &face.sides);
        let candidates = sides
            .filter(|side| self.divides(piece, side))
            .take(SIDES_TRIED);
        candidates
            .min_by_key(|side| self.load(side, faces))
            .copied()
    }

    /// The number of faces on the fuller hand of a line. One that it runs through counts on both.
    fn load(&self, line: &Linear, faces: &[&PlanFace]) -> usize {
        let mut behind = 0;
        let mut ahead = 0;
        for face in faces {
            let [low, high] = line.range(&face.outline);
            behind += usize::from(low < -self.tolerance);
            ahead += usize::from(high > self.tolerance);
        }
        behind.max(ahead)
    }

    /// The line on which two faces are equally high, if it runs through the piece.
    fn crossing(&self, piece: &PlanPiece, a: &PlanFace, b: &PlanFace) -> Option<Linear> {
        let difference = a.height.minus(&b.height);
        let steepness = difference.gradient.norm();
        if !steepness.is_normal() {
            return None;
        }

        // So scaled, the difference is the distance from that line.
        let line = difference.scaled(1.0 / steepness);
        self.divides(piece, &line).then_some(line)
    }

    fn divides(&self, piece: &PlanPiece, line: &Linear) -> bool {
        let [low, high] = piece.range(line);
        low < -self.tolerance && high > self.tolerance
    }

    /// A part that crosses the line by less than the tolerance stays whole.
    fn halves(&self, piece: &PlanPiece, line: &Linear) -> [PlanPiece; 2] {
        let lines = [*line, line.scaled(-1.0)];
        let mut halves = lines.map(|line| PlanPiece {
            cell: behind(&piece.cell, &line),
            parts: Parts::new(),
            height: None,
        });

        for part in &piece.parts {
            match line.range(part) {
                [_, high] if high <= self.tolerance => halves[0].parts.push(part.clone()),
                [low, _] if low >= -self.tolerance => halves[1].parts.push(part.clone()),
                _ => {
                    for (half, line) in halves.iter_mut().zip(&lines) {
                        half.parts.push(behind(part, line));
                    }
                }
            }
        }
        halves
    }

    /// The height of `a`, if it serves for `b` too.
    fn common_height(&self, a: &PlanPiece, b: &PlanPiece) -> Option<Option<Linear>> {
        let serves = match (&a.height, &b.height) {
            (Some(own), Some(other)) => {
                own.agrees(other, b.corners(), SAME_HEIGHT * self.tolerance)
            }
            (own, other) => own.is_none() && other.is_none(),
        };
        serves.then_some(a.height)
    }
}
