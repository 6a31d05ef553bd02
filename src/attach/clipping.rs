//! The fewest and plainest clips that cut a wall back to an envelope.

use std::collections::HashMap;

use super::convex::{self, Convex, Linear, behind_all, sides};
use super::envelope::PlanPiece;
use crate::geometry::Vec2;
use crate::geometry::tolerance::SAME_HEIGHT;

/// How far, in metres, a wall is extruded past a sloped face, so that the clip grazes none of its corners.
const HEADROOM: f64 = 0.1;

/// Slopes are sorted into this many classes to the unit. It is no round number, so that no usual pitch lies on the
/// border of two. A plane that does only takes more clips.
const SLOPE_CLASSES: f64 = 97.3719;

/// The heights that a wall must end at, all over its plan.
pub(super) struct Ceiling {
    /// Each with the plane that the wall ends at there.
    pieces: Vec<(PlanPiece, Linear)>,
    slack: f64,
}

/// Removes what is above a plane, everywhere or within a boundary.
pub(super) struct CeilingCut {
    pub plane: Linear,
    pub boundary: Option<Convex>,
    /// A point in plan at which the cut is needed.
    pub anchor: Vec2,
}

impl Ceiling {
    /// `nominal` holds where no face covers the wall.
    pub fn new(pieces: Vec<PlanPiece>, nominal: f64, tolerance: f64) -> Self {
        let with_plane = |piece: PlanPiece| {
            let plane = piece.height.unwrap_or(Linear::level(nominal));
            (piece, plane)
        };
        Self {
            pieces: pieces.into_iter().map(with_plane).collect(),
            slack: SAME_HEIGHT * tolerance,
        }
    }

    pub fn covers_nothing(&self) -> bool {
        self.pieces.iter().all(|(piece, _)| piece.height.is_none())
    }

    /// The range of x over each piece that no face covers.
    pub fn uncovered(&self) -> impl Iterator<Item = [f64; 2]> {
        let bare = self.pieces.iter().filter(|(it, _)| it.height.is_none());
        bare.map(|(piece, _)| convex::extents(piece.corners())[0])
    }

    pub fn peak(&self) -> f64 {
        self.ranges()
            .fold(f64::NEG_INFINITY, |peak, [_, high]| peak.max(high))
    }

    pub fn is_level(&self) -> bool {
        let peak = self.peak();
        self.ranges().all(|[low, _]| low >= peak - self.slack)
    }

    /// How high to extrude the wall. A level piece at the peak then needs no clip.
    pub fn top(&self) -> f64 {
        let peak = self.peak();
        if self.ranges().any(|[low, _]| low >= peak - self.slack) {
            peak
        } else {
            peak + HEADROOM
        }
    }

    /// The cuts of a wall that is extruded to `top`.
    pub fn cuts(&self, top: f64) -> Vec<CeilingCut> {
        let mut cuts = Vec::new();
        for (plane, pieces) in self.by_plane(top) {
            let cut = |boundary| CeilingCut {
                plane,
                boundary,
                anchor: pieces[0].parts[0][0],
            };

            // The plainest that will do: no boundary, one about all the pieces, or one for each.
            if self.is_harmless(&plane, &[]) {
                cuts.push(cut(None));
            } else if let Some(hull) = self.harmless_hull(&plane, &pieces) {
                cuts.push(cut(Some(hull)));
            } else {
                let cells = pieces
                    .iter()
                    .map(|it| convex::straightened(it.cell.clone()));
                cuts.extend(cells.map(|cell| cut(Some(cell))));
            }
        }
        cuts
    }

    /// The hull of several pieces, if a cut at `plane` within it takes nothing that should stay.
    fn harmless_hull(&self, plane: &Linear, pieces: &[&PlanPiece]) -> Option<Convex> {
        if pieces.len() < 2 {
            return None;
        }
        let hull = convex::hull(pieces.iter().flat_map(|piece| piece.cell.clone()));
        let bounds: Vec<Linear> = sides(&hull).collect();
        self.is_harmless(plane, &bounds).then_some(hull)
    }

    /// The least and the greatest height over each piece.
    fn ranges(&self) -> impl Iterator<Item = [f64; 2]> {
        self.pieces
            .iter()
            .map(|(piece, plane)| plane.range(piece.corners()))
    }

    /// The pieces that reach below `top`, gathered by the plane that they lie in.
    fn by_plane(&self, top: f64) -> Vec<(Linear, Vec<&PlanPiece>)> {
        let mut groups: Vec<(Linear, Vec<&PlanPiece>)> = Vec::new();
        let mut by_slope = HashMap::<[i64; 2], Vec<usize>>::new();
        let is_cut = |(piece, plane): &&(PlanPiece, Linear)| {
            plane.range(piece.corners())[0] < top - self.slack
        };

        for (piece, plane) in self.pieces.iter().filter(is_cut) {
            // The ground has thousands of planes, so only those of about one slope are compared.
            let slope = plane.gradient.map(|it| (it * SLOPE_CLASSES).round() as i64);
            let alike = by_slope.entry(slope.into()).or_default();
            let holds_piece =
                |&&group: &&usize| groups[group].0.agrees(plane, piece.corners(), self.slack);

            match alike.iter().find(holds_piece) {
                Some(&group) => groups[group].1.push(piece),
                None => {
                    alike.push(groups.len());
                    groups.push((*plane, vec![piece]));
                }
            }
        }
        groups
    }

    /// Whether cutting at `plane`, behind all of `bounds`, takes nothing that should stay.
    fn is_harmless(&self, plane: &Linear, bounds: &[Linear]) -> bool {
        self.pieces.iter().all(|(piece, wanted)| {
            // How much the cut would take that should stay.
            let excess = wanted.minus(plane);
            let is_spared = |part: &Convex| {
                let within = behind_all(part.clone(), bounds.iter().copied());
                within.len() < 3
                    || convex::width(&within) <= self.slack
                    || excess.range(&within)[1] <= self.slack
            };

            let is_at_risk = |part: &&Convex| excess.range(*part)[1] > self.slack;
            piece.parts.iter().filter(is_at_risk).all(is_spared)
        })
    }
}
