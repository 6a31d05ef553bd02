//! The fewest and plainest clips that cut a wall back to an envelope.

use smallvec::SmallVec;

use super::convex::{self, Convex, behind_all, sides};
use super::envelope::PlanPiece;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Linear, Vec2};

/// How far, in metres, a wall is extruded past a sloped face, so that the clip grazes none of its corners.
const HEADROOM: f64 = 0.1;

/// Slopes are sorted into this many classes to the unit. It is no round number, so that no usual pitch lies on the
/// border of two. A plane that does only takes more clips.
const SLOPE_CLASSES: f64 = 97.3719;

/// The heights that a wall must end at, all over its plan.
pub(super) struct Ceiling<'a> {
    /// In the order in which they start along x.
    panels: Vec<Panel<'a>>,
    peak: f64,
    slack: f64,
}

/// A piece of the plan, with the plane that the wall ends at there.
struct Panel<'a> {
    piece: &'a PlanPiece,
    plane: Linear,
    /// The least height over it.
    low: f64,
    /// Its range of x.
    span: [f64; 2],
    /// The class of its slope along x, and along y.
    slope: [i32; 2],
    /// Its place in the ceiling.
    number: usize,
}

type Panels<'a> = SmallVec<[&'a Panel<'a>; 16]>;

/// Removes what is above a plane, everywhere or within a boundary.
pub(super) struct CeilingCut {
    pub plane: Linear,
    pub boundary: Option<Convex>,
    /// A point in plan at which the cut is needed.
    pub anchor: Vec2,
}

impl<'a> Ceiling<'a> {
    /// `nominal` holds where no face covers the wall.
    pub fn new(pieces: &'a [PlanPiece], nominal: f64, tolerance: f64) -> Self {
        let class = |slope: f64| (slope * SLOPE_CLASSES) as i32;
        let mut peak = f64::NEG_INFINITY;
        let panel = |piece: &'a PlanPiece| {
            let plane = piece.height.unwrap_or(Linear::level(nominal));
            let [low, high] = piece.range(&plane);
            peak = peak.max(high);
            Panel {
                piece,
                plane,
                low,
                span: piece.range(&Linear::X),
                slope: [class(plane.gradient.x), class(plane.gradient.y)],
                number: 0,
            }
        };

        let mut panels: Vec<Panel> = pieces.iter().map(panel).collect();
        panels.sort_unstable_by(|a, b| a.span[0].total_cmp(&b.span[0]));
        for (number, panel) in panels.iter_mut().enumerate() {
            panel.number = number;
        }
        Self {
            panels,
            peak,
            slack: SAME_HEIGHT * tolerance,
        }
    }

    pub fn covers_nothing(&self) -> bool {
        self.panels.iter().all(|it| it.piece.height.is_none())
    }

    /// The range of x over each piece that no face covers.
    pub fn uncovered(&self) -> impl Iterator<Item = [f64; 2]> {
        let bare = self.panels.iter().filter(|it| it.piece.height.is_none());
        bare.map(|panel| panel.span)
    }

    pub fn peak(&self) -> f64 {
        self.peak
    }

    pub fn is_level(&self) -> bool {
        self.panels.iter().all(|it| self.reaches(it, self.peak))
    }

    /// How high to extrude the wall. A level piece at the peak then needs no clip.
    pub fn top(&self) -> f64 {
        if self.panels.iter().any(|it| self.reaches(it, self.peak)) {
            self.peak
        } else {
            self.peak + HEADROOM
        }
    }

    /// Whether all of a panel is as high as `level`.
    fn reaches(&self, panel: &Panel, level: f64) -> bool {
        panel.low >= level - self.slack
    }

    /// The cuts of a wall that is extruded to `top`. Those without a boundary come first.
    pub fn cuts(&self, top: f64) -> Vec<CeilingCut> {
        // The ground has thousands of planes, so only those of about one slope are compared.
        let mut panels: Panels = self
            .panels
            .iter()
            .filter(|it| !self.reaches(it, top))
            .collect();
        panels.sort_unstable_by_key(|panel| (panel.slope, panel.number));

        let mut cuts = Vec::with_capacity(panels.len());
        for mut alike in panels.chunk_by_mut(|a, b| a.slope == b.slope) {
            while !alike.is_empty() {
                let count = self.gather_coplanar(alike);
                let (coplanar, others) = alike.split_at_mut(count);
                self.add_cuts(coplanar, &mut cuts);
                alike = others;
            }
        }

        // A whole plane is cheapest on a solid that no bounded cut has yet given many faces.
        let mut planes = 0;
        for index in 0..cuts.len() {
            if cuts[index].boundary.is_none() {
                cuts.swap(planes, index);
                planes += 1;
            }
        }
        cuts
    }

    /// Moves the panels that lie in the first one's plane to the front, in their order, and counts them.
    fn gather_coplanar(&self, panels: &mut [&Panel]) -> usize {
        let plane = panels[0].plane;
        let mut count = 1;
        for index in 1..panels.len() {
            let Panel {
                piece, plane: own, ..
            } = panels[index];
            if plane.agrees(own, piece.corners(), self.slack) {
                panels[count..=index].rotate_right(1);
                count += 1;
            }
        }
        count
    }

    /// Adds the plainest cuts that will do for panels in one plane: one without a boundary, one about each run of
    /// panels that touch in x, or one for each panel.
    fn add_cuts(&self, mut panels: &[&Panel], cuts: &mut Vec<CeilingCut>) {
        let plane = panels[0].plane;
        let anchor = panels[0].piece.parts[0][0];
        let cut = |boundary| CeilingCut {
            plane,
            boundary,
            anchor,
        };
        if self.is_harmless(&plane, &[], panels[0]) {
            return cuts.push(cut(None));
        }

        while !panels.is_empty() {
            let (run, rest) = panels.split_at(self.run_length(panels));
            if let Some(hull) = self.harmless_hull(&plane, run) {
                cuts.push(cut(Some(hull)));
            } else {
                let cells = run
                    .iter()
                    .map(|it| convex::straightened(it.piece.cell.clone()));
                cuts.extend(cells.map(|cell| cut(Some(cell))));
            }
            panels = rest;
        }
    }

    /// How many panels, from the first on, leave no gap in x. They are in the order of their starts.
    fn run_length(&self, panels: &[&Panel]) -> usize {
        let mut end = panels[0].span[1];
        let touches = |panel: &&&Panel| {
            let reach = end + self.slack;
            end = end.max(panel.span[1]);
            panel.span[0] <= reach
        };
        panels.iter().take_while(touches).count().max(1)
    }

    /// The hull of several panels, if a cut at `plane` within it takes nothing that should stay.
    fn harmless_hull(&self, plane: &Linear, panels: &[&Panel]) -> Option<Convex> {
        if panels.len() < 2 {
            return None;
        }
        let hull = convex::hull(panels.iter().flat_map(|it| it.piece.cell.iter().copied()));
        let bounds: Vec<Linear> = sides(&hull).collect();
        self.is_harmless(plane, &bounds, panels[0]).then_some(hull)
    }

    /// Whether cutting at `plane`, behind all of `bounds`, takes nothing that should stay.
    /// Harm is likeliest beside `own`, which lies in that plane, so the search starts there.
    fn is_harmless(&self, plane: &Linear, bounds: &[Linear], own: &Panel) -> bool {
        let (earlier, later) = self.panels.split_at(own.number);
        let (farther, beside) = earlier.split_at(earlier.len().saturating_sub(1));
        beside
            .iter()
            .chain(&later[1..])
            .chain(farther)
            .all(|panel| {
                // How much the cut would take that should stay.
                let excess = panel.plane.minus(plane);
                let is_at_risk = |part: &Convex| excess.range(part)[1] > self.slack;
                let is_harmed =
                    |part: &Convex| is_at_risk(part) && convex::is_wider_than(part, self.slack);

                panel.piece.parts.iter().all(|part| match bounds {
                    [] => !is_harmed(part),
                    _ => {
                        !is_at_risk(part)
                            || !is_harmed(&behind_all(part.clone(), bounds.iter().copied()))
                    }
                })
            })
    }
}
