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

use super::line::{self, Line};
use super::member::Member;
use super::sectors::split_by_sector;
use super::thresholds::{MOST_CELLS, TooComplex};
use crate::geometry::Vec2;
use crate::geometry::interval::{common, meet, widened};
use crate::geometry::tolerance::NOISE;
use crate::layout::{Alignment, Station};

/// A part of the plan, in a wall's stations.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub along: [f64; 2],
    pub across: [f64; 2],
}

/// The first sides are the window's start and its end.
const WINDOW_SIDES: usize = 2;

/// A straight piece of a segment, within one sector of an arc.
struct StripSide<T> {
    /// From right to left.
    ends: [Station; 2],
    /// Of its angle to the rays.
    sine: f64,
    /// The window's own ends have none.
    tag: Option<T>,
}

/// Where a side passes the middle of a strip.
#[derive(Clone, Copy, Debug)]
pub(super) struct SideHit<T> {
    pub along: f64,
    pub tag: Option<T>,
    side: u32,
}

pub(super) struct SweptStrip<T> {
    pub across: [f64; 2],
    /// In order along the axis. The first and the last are the window's ends.
    pub crossings: Vec<SideHit<T>>,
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

pub(super) struct Arrangement<T> {
    alignment: Alignment,
    tolerance: f64,
    sides: Vec<StripSide<T>>,
    pub strips: Vec<SweptStrip<T>>,
}

impl<T: Copy> Arrangement<T> {
    /// Strips also part at each of `faces`, exactly.
    pub fn new(
        wall: &Member,
        window: Window,
        faces: &[f64],
        segments: impl IntoIterator<Item = ([Vec2; 2], T)>,
        tolerance: f64,
    ) -> Result<Self, TooComplex> {
        let mut arrangement = Self {
            alignment: wall.alignment,
            tolerance,
            sides: Vec::new(),
            strips: Vec::new(),
        };

        for along in window.along {
            let ends = window.across.map(|left| Station { along, left });
            arrangement.sides.push(StripSide {
                ends,
                sine: 1.0,
                tag: None,
            });
        }
        for (segment, tag) in segments {
            arrangement.add(segment.map(|point| wall.to_local(point)), tag, &window);
        }

        // The sweep takes the sides up from right to left.
        arrangement.sides[WINDOW_SIDES..].sort_by(|a, b| a.ends[0].left.total_cmp(&b.ends[0].left));
        let events = arrangement.events(&window, faces);
        arrangement.sweep(&events, &window)?;
        Ok(arrangement)
    }

    fn noise(&self) -> f64 {
        NOISE * self.tolerance
    }

    /// Adds the sides of a segment, which is in the wall's own frame, as far as they may be in the window.
    fn add(&mut self, [from, to]: [Vec2; 2], tag: T, window: &Window) {
        let alignment = self.alignment;
        let noise = self.noise();
        let length = (to - from).norm();

        let mut push = |mut ends: [Station; 2], share: f64| {
            ends.sort_by(|a, b| a.left.total_cmp(&b.left));
            let across = ends.map(|end| end.left);
            if meet(across, window.across) && meet(line::range(&ends), window.along) {
                let sine = ((across[1] - across[0]) / (length * share).max(noise)).min(1.0);
                self.sides.push(StripSide {
                    ends,
                    sine,
                    tag: Some(tag),
                });
            }
        };

        let station = |point: Vec2| Station {
            along: point.x,
            left: point.y,
        };
        match alignment.bend {
            None => push([from, to].map(station), 1.0),
            Some(bend) => split_by_sector(&bend, [from, to], window.along, noise, push),
        }
    }

    /// The distances from the axis, in order, at which strips part.
    fn events(&self, window: &Window, faces: &[f64]) -> Vec<f64> {
        let noise = self.noise();
        let mut events = self.ends_and_crossings(window);

        // An event that only rounding sets off from a face gives way to it, so that the faces stay exact.
        let fixed = || faces.iter().chain(&window.across).copied();
        events.retain(|&left| {
            meet([left; 2], window.across) && fixed().all(|face| (face - left).abs() > noise)
        });
        events.extend(fixed());

        events.sort_by(f64::total_cmp);
        events.dedup_by(|later, earlier| *later - *earlier <= noise);
        events
    }

    /// The distances from the axis at which sides end or cross, within the window's range along it.
    fn ends_and_crossings(&self, window: &Window) -> Vec<f64> {
        let is_within = |along: f64| meet([along; 2], widened(window.along, self.tolerance));

        // Long walls have thousands of sides, of which only neighbours along the axis can cross: sweep and prune.
        let ranges: Vec<[f64; 2]> = self
            .sides
            .iter()
            .map(|side| line::range(&side.ends))
            .collect();
        let mut order: Vec<usize> = (0..self.sides.len()).collect();
        order.sort_by(|&a, &b| ranges[a][0].total_cmp(&ranges[b][0]));

        let mut events = Vec::new();
        for (place, &index) in order.iter().enumerate() {
            let side = &self.sides[index];
            let ends = side.ends.iter().filter(|end| is_within(end.along));
            events.extend(ends.map(|end| end.left));

            let overlaps = |&&other: &&usize| ranges[other][0] <= ranges[index][1];
            for &other in order[place + 1..].iter().take_while(overlaps) {
                let crossing = self.crossing(side, &self.sides[other]);
                events.extend(crossing.filter(|&left| is_within(self.along_side(side, left))));
            }
        }
        events
    }

    /// How far left of the axis two sides cross.
    fn crossing(&self, a: &StripSide<T>, b: &StripSide<T>) -> Option<f64> {
        let [right, left] = common(a.ends.map(|end| end.left), b.ends.map(|end| end.left));
        (left - right > self.noise()).then_some(())?;

        // Their true distance changes evenly from right to left, and its sign changes where they cross.
        let distance = |at: f64| {
            (self.along_side(a, at) - self.along_side(b, at)) * length_scale(&self.alignment, at)
        };
        let before = distance(right);
        let after = distance(left);
        let do_cross = before * after < 0.0 && (before - after).abs() > self.noise();
        do_cross.then(|| right + (left - right) * before / (before - after))
    }

    #[inline]
    fn along_side(&self, side: &StripSide<T>, left: f64) -> f64 {
        line::along_piece(&self.alignment, side.ends, left)
    }

    /// Makes a strip between each two events, with the sides that pass its middle.
    fn sweep(&mut self, events: &[f64], window: &Window) -> Result<(), TooComplex> {
        let mut active = Vec::<u32>::new();
        let mut next = WINDOW_SIDES;
        let mut count = 0;
        for pair in events.windows(2) {
            let middle = (pair[0] + pair[1]) / 2.0;
            while let Some(side) = self.sides.get(next)
                && side.ends[0].left < middle
            {
                active.push(next as u32);
                next += 1;
            }
            active.retain(|&side| self.sides[side as usize].ends[1].left >= middle);

            let crossings = self.hits(&active, middle, window);
            count += crossings.len();
            TooComplex::check(count, MOST_CELLS)?;
            self.strips.push(SweptStrip {
                across: [pair[0], pair[1]],
                crossings,
            });
        }
        Ok(())
    }

    /// Where a ray at `left` of the axis meets the window's start, these sides within it, and its end.
    fn hits(&self, sides: &[u32], left: f64, window: &Window) -> Vec<SideHit<T>> {
        let hit = |side: u32| {
            let found = &self.sides[side as usize];
            SideHit {
                along: self.along_side(found, left),
                tag: found.tag,
                side,
            }
        };
        let is_within =
            |hit: &SideHit<T>| window.along[0] < hit.along && hit.along < window.along[1];

        let mut hits = vec![hit(0)];
        hits.extend(sides.iter().map(|&side| hit(side)).filter(is_within));
        hits[1..].sort_by(|a, b| a.along.total_cmp(&b.along));
        hits.push(hit(1));
        hits
    }

    /// The line that follows one crossing in each strip. `choose` is given them in the order in which a ray that
    /// runs `way` along the axis meets them, and tells the place of one in that order.
    pub fn trace(&self, way: f64, choose: impl Fn(&[Option<T>]) -> usize) -> Line {
        let mut line = Line::new();
        let mut tags = Vec::new();
        for strip in &self.strips {
            let last = strip.crossings.len() - 1;
            let met = |place: usize| &strip.crossings[if way > 0.0 { place } else { last - place }];
            tags.clear();
            tags.extend((0..strip.crossings.len()).map(|place| met(place).tag));

            let side = &self.sides[met(choose(&tags)).side as usize];
            let piece = strip.across.map(|left| Station {
                along: self.along_side(side, left),
                left,
            });
            line::extend(&self.alignment, &mut line, piece, self.tolerance);
        }
        line
    }

    pub fn cells(&self) -> Cells {
        let mut all = Vec::new();
        let mut rows = Vec::new();
        for strip in &self.strips {
            let first = all.len();
            let pairs = strip.crossings.windows(2);
            all.extend(pairs.filter_map(|pair| self.cell(strip.across, [&pair[0], &pair[1]])));
            rows.push(CellRow {
                across: strip.across,
                cells: first..all.len(),
            });
        }
        Cells {
            alignment: self.alignment,
            tolerance: self.tolerance,
            all,
            rows,
        }
    }

    /// Two sides that lie within the tolerance of each other have no cell between them.
    fn cell(&self, across: [f64; 2], [from, to]: [&SideHit<T>; 2]) -> Option<StripCell> {
        // Oblique sides are nearer to each other than they are along a ray.
        let sides = [from, to].map(|hit| &self.sides[hit.side as usize]);
        let width = (to.along - from.along) * sides[0].sine.max(sides[1].sine);

        (width > self.tolerance).then(|| StripCell {
            middle: Station {
                along: (from.along + to.along) / 2.0,
                left: (across[0] + across[1]) / 2.0,
            },
            along: across.map(|left| sides.map(|side| self.along_side(side, left))),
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
