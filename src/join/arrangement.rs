//! Cuts part of the plan into cells along a set of segments, as one wall sees it.
//!
//! This is a trapezoidal decomposition whose rays are the wall's own parallels: lines, or rings of facets on an arc.
//! A strip between two of them holds no end and no crossing of segments, so each segment runs right across it.
//!
//! ```text
//!   left  ---+-----+--------+---
//!    ^       |    / \       |      strip
//!    |    ---+---+---+------+---
//!    |       |  /    |      |      strip
//!    +--> ---+-+-----+------+---
//!   along
//! ```

use std::ops::Range;

use super::front::StraightPiece;
use super::line;
use super::member::Member;
use super::sectors::for_pieces;
use super::thresholds::{MOST_CELLS, SNAP, TooComplex};
use crate::geometry::Vec2;
use crate::geometry::interval::{common, meet, ordered, widened};
use crate::geometry::tolerance::NOISE;
use crate::layout::{Alignment, Station};

/// A part of the plan, in a wall's stations.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub along: [f64; 2],
    pub across: [f64; 2],
}

/// Most junctions have fewer sides, events and rows than this, and so their lists need not grow.
const USUAL_COUNT: usize = 32;

/// A straight piece of a segment, within one sector of an arc.
#[derive(Clone, Copy)]
struct StripSide {
    ends: StraightPiece,
    /// From where to where along the axis it lies.
    range: [f64; 2],
    /// Of its angle to the rays.
    sine: f64,
}

/// Where a side passes the middle of a strip.
#[derive(Clone, Copy)]
struct SideHit<'a> {
    along: f64,
    side: &'a StripSide,
}

/// The part of a strip between two crossings.
#[derive(Clone, Copy, Debug)]
pub(super) struct StripCell {
    pub middle: Station,
    /// Where it starts and ends: on the strip's right, then on its left.
    pub along: [[f64; 2]; 2],
}

/// All cells, strip by strip from right to left, and within each in order along the axis.
pub(super) struct Cells {
    pub alignment: Alignment,
    pub tolerance: f64,
    pub all: Vec<StripCell>,
    pub rows: Vec<CellRow>,
}

/// The cells of one strip.
pub(super) struct CellRow {
    /// How far to the left of the axis its right and its left lie.
    pub across: [f64; 2],
    pub cells: Range<usize>,
}

/// The segments so far.
pub(super) struct Arrangement<'a> {
    wall: &'a Member,
    window: Window,
    tolerance: f64,
    sides: Vec<StripSide>,
    /// Distances from the axis at which strips must part.
    events: Vec<f64>,
}

impl<'a> Arrangement<'a> {
    pub fn new(wall: &'a Member, window: Window, tolerance: f64) -> Self {
        Self {
            wall,
            window,
            tolerance,
            sides: Vec::with_capacity(USUAL_COUNT),
            events: Vec::with_capacity(2 * USUAL_COUNT),
        }
    }

    /// Adds the sides of a placed segment, as far as they may be in the window.
    pub fn add(&mut self, segment: [Vec2; 2]) {
        let window = self.window;
        let noise = self.noise();
        for_pieces(self.wall, segment, &window, noise, |ends, share| {
            for end in ends {
                self.add_event(end);
            }

            // No ray meets a side that lies along them. Strips part at it, even if it ends outside the window.
            let width = ends[1].left - ends[0].left;
            if width <= noise {
                let along = ends[0].along.max(window.along[0]).min(window.along[1]);
                return self.add_event(Station { along, ..ends[0] });
            }

            let length = (segment[1] - segment[0]).norm() * share;
            self.sides.push(StripSide {
                ends,
                range: line::range(&ends),
                sine: (width / length.max(noise)).min(1.0),
            });
        });
    }

    /// A part of a segment that holds all of it that is in the window, unless none is.
    pub fn part_in_sight(&self, [from, to]: [Vec2; 2]) -> Option<[Vec2; 2]> {
        if !self.wall.is_straight() {
            return Some([from, to]);
        }

        let [before, after] = [from, to].map(|end| self.wall.to_local(end).y);
        let across = widened(self.window.across, SNAP);
        meet(ordered(before, after), across).then_some(())?;
        if (after - before).abs() <= SNAP {
            return Some([from, to]);
        }
        let fraction = |left: f64| ((left - before) / (after - before)).clamp(0.0, 1.0);
        Some(across.map(|left| from.lerp(&to, fraction(left))))
    }

    /// Strips also part at each of `faces`, exactly.
    pub fn into_cells(mut self, faces: &[f64]) -> Result<Cells, TooComplex> {
        let edges = self.window.along.map(|along| StripSide {
            ends: self.window.across.map(|left| Station { along, left }),
            range: [along; 2],
            sine: 1.0,
        });
        self.add_crossings(&edges);
        self.order_events(faces);

        // The sweep takes the sides up from right to left.
        self.sides
            .sort_unstable_by(|a, b| a.ends[0].left.total_cmp(&b.ends[0].left));
        self.sweep(&edges)
    }

    fn noise(&self) -> f64 {
        NOISE * self.tolerance
    }

    #[inline]
    fn add_event(&mut self, at: Station) {
        let is_seen = meet([at.along; 2], widened(self.window.along, self.tolerance))
            && meet([at.left; 2], self.window.across);
        // Segments most often come end to end.
        if is_seen && self.events.last() != Some(&at.left) {
            self.events.push(at.left);
        }
    }

    /// Adds the places at which sides cross each other, or the window's start and its end.
    fn add_crossings(&mut self, edges: &[StripSide; 2]) {
        // Long walls have thousands of sides, of which only neighbours along the axis can cross: sweep and prune.
        let mut sides = std::mem::take(&mut self.sides);
        sides.sort_unstable_by(|a, b| a.range[0].total_cmp(&b.range[0]));

        for (place, side) in sides.iter().enumerate() {
            let overlaps = |other: &&StripSide| other.range[0] < side.range[1];
            for other in sides[place + 1..].iter().take_while(overlaps) {
                self.add_crossing(side, other);
            }
            for edge in edges.iter().filter(|edge| meet(edge.range, side.range)) {
                self.add_crossing(edge, side);
            }
        }
        self.sides = sides;
    }

    #[inline]
    fn add_crossing(&mut self, a: &StripSide, b: &StripSide) {
        let across = |side: &StripSide| [side.ends[0].left, side.ends[1].left];
        let [right, left] = common(across(a), across(b));
        if left - right <= self.noise() {
            return;
        }

        // Their true distance changes evenly from right to left, and its sign changes where they cross.
        let distance = |at: f64| {
            let apart = self.along_side(a, at) - self.along_side(b, at);
            apart * length_scale(&self.wall.alignment, at)
        };
        let before = distance(right);
        let after = distance(left);
        if before * after < 0.0 && (before - after).abs() > self.noise() {
            let left = right + (left - right) * before / (before - after);
            let along = self.along_side(a, left);
            self.add_event(Station { along, left });
        }
    }

    fn order_events(&mut self, faces: &[f64]) {
        let noise = self.noise();

        // An event that only rounding sets off from a face gives way to it, so that the faces stay exact.
        let fixed = || faces.iter().chain(&self.window.across).copied();
        self.events
            .retain(|&left| fixed().all(|face| (face - left).abs() > noise));
        self.events.extend(fixed());

        self.events.sort_unstable_by(f64::total_cmp);
        self.events
            .dedup_by(|later, earlier| *later - *earlier <= noise);
    }

    #[inline]
    fn along_side(&self, side: &StripSide, left: f64) -> f64 {
        line::along_piece(&self.wall.alignment, side.ends, left)
    }

    /// Makes a row between each two events, from the sides that pass its middle.
    fn sweep(&self, [start, end]: &[StripSide; 2]) -> Result<Cells, TooComplex> {
        let mut cells = Cells {
            alignment: self.wall.alignment,
            tolerance: self.tolerance,
            all: Vec::with_capacity(4 * self.events.len()),
            rows: Vec::with_capacity(self.events.len()),
        };
        let [from, to] = self.window.along;
        let mut waiting = self.sides.iter().peekable();
        let mut hits = Vec::<SideHit>::with_capacity(USUAL_COUNT);

        for pair in self.events.windows(2) {
            let across = [pair[0], pair[1]];
            let middle = (pair[0] + pair[1]) / 2.0;
            while let Some(side) = waiting.next_if(|side| side.ends[0].left < middle) {
                hits.push(SideHit { along: 0.0, side });
            }
            hits.retain_mut(|hit| {
                hit.along = self.along_side(hit.side, middle);
                hit.side.ends[1].left >= middle
            });
            // They are nearly in order from the row before, which a stable sort makes use of.
            hits.sort_by(|a, b| a.along.total_cmp(&b.along));

            let first = cells.all.len();
            let edge = |along: f64, side| SideHit { along, side };
            let within = hits.iter().filter(|hit| from < hit.along && hit.along < to);
            let mut before = edge(from, start);
            for &hit in within.chain([&edge(to, end)]) {
                cells.all.extend(self.cell(across, before, hit));
                before = hit;
            }

            TooComplex::check(cells.all.len(), MOST_CELLS)?;
            cells.rows.push(CellRow {
                across,
                cells: first..cells.all.len(),
            });
        }
        Ok(cells)
    }

    /// Two sides that lie within the tolerance of each other have no cell between them.
    #[inline]
    fn cell(&self, [right, left]: [f64; 2], from: SideHit, to: SideHit) -> Option<StripCell> {
        // Oblique sides are nearer to each other than they are along a ray.
        let width = (to.along - from.along) * from.side.sine.max(to.side.sine);
        let edge = |at: f64| [self.along_side(from.side, at), self.along_side(to.side, at)];

        (width > self.tolerance).then(|| StripCell {
            middle: Station {
                along: (from.along + to.along) / 2.0,
                left: (right + left) / 2.0,
            },
            along: [edge(right), edge(left)],
        })
    }
}

/// How long a unit along the axis is at `left` of it. On an arc that grows with the radius.
#[inline]
pub(super) fn length_scale(alignment: &Alignment, left: f64) -> f64 {
    alignment
        .bend
        .map_or(1.0, |bend| bend.radius_at(left) / bend.radius)
}
