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

use std::f64::consts::TAU;
use std::ops::Range;

use super::line::{self, Line};
use super::member::Member;
use super::thresholds::{MOST_CELLS, TooComplex};
use crate::geometry::Vec2;
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::geometry::tolerance::NOISE;
use crate::layout::{Alignment, Station};

/// A part of the plan, in a wall's stations.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub along: [f64; 2],
    pub across: [f64; 2],
}

/// A straight piece of a segment, within one sector of an arc.
struct Side<T> {
    /// From right to left.
    ends: [Station; 2],
    /// Of its angle to the rays.
    sine: f64,
    /// The window's own ends have none.
    tag: Option<T>,
}

/// Where a side passes the middle of a strip.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit<T> {
    pub along: f64,
    pub tag: Option<T>,
    side: u32,
}

pub(super) struct Strip<T> {
    pub across: [f64; 2],
    /// In order along the axis. The first and the last are the window's ends.
    pub crossings: Vec<Hit<T>>,
}

/// The part of a strip between two crossings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trapezoid {
    pub middle: Station,
    /// Where it starts and ends: on the strip's right, then on its left.
    pub along: [[f64; 2]; 2],
}

/// All cells, strip by strip from right to left, and within each in order along the axis.
pub(super) struct Cells {
    pub alignment: Alignment,
    pub tolerance: f64,
    pub all: Vec<Trapezoid>,
    /// Each with its distances from the axis and its cells.
    pub strips: Vec<([f64; 2], Range<usize>)>,
}

pub(super) struct Arrangement<T> {
    alignment: Alignment,
    tolerance: f64,
    sides: Vec<Side<T>>,
    pub strips: Vec<Strip<T>>,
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
            arrangement.sides.push(Side {
                ends,
                sine: 1.0,
                tag: None,
            });
        }
        for (segment, tag) in segments {
            arrangement.add(segment.map(|point| wall.to_local(point)), tag, &window);
        }
        arrangement.sides[2..].sort_by(|a, b| a.ends[0].left.total_cmp(&b.ends[0].left));
        let events = arrangement.events(&window, faces);
        arrangement.sweep(&events, &window)?;
        Ok(arrangement)
    }

    fn noise(&self) -> f64 {
        NOISE * self.tolerance
    }

    fn add(&mut self, [from, to]: [Vec2; 2], tag: T, window: &Window) {
        let (alignment, noise, length) = (self.alignment, self.noise(), (to - from).norm());
        let mut push = |mut ends: [Station; 2], share: f64| {
            ends.sort_by(|a, b| a.left.total_cmp(&b.left));
            let width = ends[1].left - ends[0].left;
            if meet(ends.map(|end| end.left), window.across)
                && meet(line::range(&ends), window.along)
            {
                self.sides.push(Side {
                    ends,
                    sine: (width / (length * share).max(noise)).min(1.0),
                    tag: Some(tag),
                });
            }
        };
        match alignment.bend {
            None => push(
                [from, to].map(|point| Station {
                    along: point.x,
                    left: point.y,
                }),
                1.0,
            ),
            Some(_) => by_sector(&alignment, [from, to], window.along, noise, push),
        }
    }

    /// The distances from the axis, in order, at which sides end or cross.
    fn events(&self, window: &Window, faces: &[f64]) -> Vec<f64> {
        let (noise, mut events) = (self.noise(), Vec::new());
        let is_within = |along: f64| meet([along; 2], widened(window.along, self.tolerance));
        let ranges: Vec<[f64; 2]> = self
            .sides
            .iter()
            .map(|side| line::range(&side.ends))
            .collect();
        // Long walls have thousands of sides, of which only neighbours along the axis can cross.
        let mut order: Vec<usize> = (0..self.sides.len()).collect();
        order.sort_by(|&a, &b| ranges[a][0].total_cmp(&ranges[b][0]));
        for (place, &index) in order.iter().enumerate() {
            let side = &self.sides[index];
            events.extend(
                side.ends
                    .iter()
                    .filter(|end| is_within(end.along))
                    .map(|end| end.left),
            );
            for &other in order[place + 1..]
                .iter()
                .take_while(|&&other| ranges[other][0] <= ranges[index][1])
            {
                let crossing = self.crossing(side, &self.sides[other]);
                events.extend(crossing.filter(|&left| is_within(self.along_side(side, left))));
            }
        }
        let fixed = || faces.iter().chain(&window.across).copied();
        events.retain(|&left| {
            meet([left; 2], window.across) && fixed().all(|face| (face - left).abs() > noise)
        });
        events.extend(fixed());
        events.sort_by(f64::total_cmp);
        events.dedup_by(|later, earlier| *later - *earlier <= noise);
        events
    }

    /// How far left of the axis two sides cross.
    fn crossing(&self, a: &Side<T>, b: &Side<T>) -> Option<f64> {
        let [right, left] = common(a.ends.map(|end| end.left), b.ends.map(|end| end.left));
        (left - right > self.noise()).then_some(())?;
        let scale = |left: f64| {
            self.alignment
                .bend
                .map_or(1.0, |bend| bend.radius_at(left) / bend.radius)
        };
        let [before, after] =
            [right, left].map(|at| (self.along_side(a, at) - self.along_side(b, at)) * scale(at));
        (before * after < 0.0 && (before - after).abs() > self.noise())
            .then(|| right + (left - right) * before / (before - after))
    }

    #[inline]
    fn along_side(&self, side: &Side<T>, left: f64) -> f64 {
        line::along_piece(&self.alignment, side.ends, left)
    }

    fn sweep(&mut self, events: &[f64], window: &Window) -> Result<(), TooComplex> {
        let (mut active, mut next, mut count) = (Vec::<u32>::new(), 2, 0);
        for pair in events.windows(2) {
            let middle = (pair[0] + pair[1]) / 2.0;
            while self
                .sides
                .get(next)
                .is_some_and(|side| side.ends[0].left < middle)
            {
                active.push(next as u32);
                next += 1;
            }
            active.retain(|&side| self.sides[side as usize].ends[1].left >= middle);
            let cross = |side: u32| {
                let found = &self.sides[side as usize];
                Hit {
                    along: self.along_side(found, middle),
                    tag: found.tag,
                    side,
                }
            };
            let is_within = |crossing: &Hit<T>| {
                window.along[0] < crossing.along && crossing.along < window.along[1]
            };
            let mut crossings = vec![cross(0)];
            crossings.extend(active.iter().map(|&side| cross(side)).filter(is_within));
            crossings[1..].sort_by(|a, b| a.along.total_cmp(&b.along));
            crossings.push(cross(1));
            count += crossings.len();
            (count <= MOST_CELLS).then_some(()).ok_or(TooComplex)?;
            self.strips.push(Strip {
                across: [pair[0], pair[1]],
                crossings,
            });
        }
        Ok(())
    }

    /// The line that follows one crossing in each strip. `choose` is given them in the order in which a ray that
    /// runs `way` along the axis meets them, and tells the place of one in that order.
    pub fn trace(&self, way: f64, choose: impl Fn(&[Option<T>]) -> usize) -> Line {
        let (mut line, mut tags) = (Line::new(), Vec::new());
        for strip in &self.strips {
            let met = |place: usize| {
                &strip.crossings[if way > 0.0 {
                    place
                } else {
                    strip.crossings.len() - 1 - place
                }]
            };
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

    /// Two sides that lie within the tolerance of each other have no cell between them.
    pub fn cells(&self) -> Cells {
        let (mut all, mut strips) = (Vec::new(), Vec::new());
        for strip in &self.strips {
            let (first, left) = (all.len(), (strip.across[0] + strip.across[1]) / 2.0);
            for pair in strip.crossings.windows(2) {
                let sides = [0, 1].map(|index| &self.sides[pair[index].side as usize]);
                if (pair[1].along - pair[0].along) * sides[0].sine.max(sides[1].sine)
                    > self.tolerance
                {
                    let along = strip
                        .across
                        .map(|left| sides.map(|side| self.along_side(side, left)));
                    all.push(Trapezoid {
                        middle: Station {
                            along: (pair[0].along + pair[1].along) / 2.0,
                            left,
                        },
                        along,
                    });
                }
            }
            strips.push((strip.across, first..all.len()));
        }
        Cells {
            alignment: self.alignment,
            tolerance: self.tolerance,
            all,
            strips,
        }
    }
}

/// Gives `add` the piece of a segment in each sector of an arc within `along`, and its share of the whole.
fn by_sector(
    alignment: &Alignment,
    mut ends: [Vec2; 2],
    along: [f64; 2],
    noise: f64,
    mut add: impl FnMut([Station; 2], f64),
) {
    let Some(bend) = alignment.bend else { return };
    let (centre, step) = (bend.centre(), bend.step());
    // The end that is farther from the centre has the truer angle.
    ends.sort_by(|a, b| {
        (b - centre)
            .norm_squared()
            .total_cmp(&(a - centre).norm_squared())
    });
    let [far, near] = ends.map(|end| end - centre);
    let start = bend.angle_of(ends[0]);
    let turned = if near.norm() > noise {
        bend.turn * far.perp(&near).atan2(far.dot(&near))
    } else {
        0.0
    };
    let (sin, cos) = (step / 2.0).sin_cos();
    for lap in [-TAU, 0.0, TAU] {
        let angles = range_of([start + lap, start + turned + lap]);
        let [first, last] = widened(common(angles, along.map(|along| along / bend.radius)), 1e-7);
        for sector in
            ((first / step).floor() as i64..=(last / step).floor() as i64).filter(|_| first <= last)
        {
            // A point is in the sector where its sideways coordinate is within its radius.
            let middle = bend.spoke((sector as f64 + 0.5) * step);
            let [a, b] = [far, near].map(|point| {
                Vec2::new(
                    point.dot(&middle) / cos,
                    bend.turn * middle.perp(&point) / sin,
                )
            });
            let mut kept = [0.0, 1.0];
            for side in [-1.0, 1.0] {
                // A segment along a spoke is kept in both sectors, so that rounding drops it from neither.
                let [before, after] =
                    [a, b].map(|point| (point.x - side * point.y) * sin + noise / 4.0);
                let cut = before / (before - after);
                kept = match (before < 0.0, after < 0.0) {
                    (true, true) => [1.0, 0.0],
                    (true, false) => common(kept, [cut, 1.0]),
                    (false, true) => common(kept, [0.0, cut]),
                    (false, false) => kept,
                };
            }
            if kept[0] < kept[1] {
                let points = kept.map(|fraction| a.lerp(&b, fraction));
                let station = |index: usize| {
                    // The centre itself is at every angle.
                    let seen = if points[index].x > noise {
                        points[index]
                    } else {
                        points[1 - index]
                    };
                    let sideways = if seen.x > 0.0 {
                        (seen.y / seen.x).clamp(-1.0, 1.0)
                    } else {
                        0.0
                    };
                    let along = (sector as f64 + 0.5 + sideways / 2.0) * step * bend.radius;
                    Station {
                        along,
                        left: bend.turn * (bend.radius - points[index].x.max(0.0)),
                    }
                };
                add([station(0), station(1)], kept[1] - kept[0]);
            }
        }
    }
}
