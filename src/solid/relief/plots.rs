//! The plan of a relief: simple polygons that share their sides, as a list of half-edges.

use std::ops::Range;

use smallvec::SmallVec;

use super::margins::Margins;
use crate::geometry::interval::union;
use crate::geometry::ring::Ring;
use crate::geometry::{Bounds, Linear, Vec2, left_of, range_of};
use crate::solid::{Label, NONE};

/// The number of the plot that stands for all that lies about the others. It is never visited.
pub(super) const OUTSIDE: u32 = 0;

/// A stretch of a relief's `surfaces`, from the lowest up.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pile {
    pub start: u32,
    pub end: u32,
}

impl Pile {
    pub const EMPTY: Self = Self { start: 0, end: 0 };

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Clone, Copy)]
pub(super) struct Plot {
    /// Any of its sides.
    side: u32,
    pub pile: Pile,
    /// Its ranges of x and of y, or more.
    pub extents: [[f64; 2]; 2],
}

/// It has its plot on its left. The side that runs back along it is its [`twin`].
#[derive(Clone, Copy)]
pub(super) struct PlotSide {
    pub from: u32,
    next: u32,
    before: u32,
    pub plot: u32,
    /// The latest claim to the face that its plot shows here.
    pub claim: u32,
}

#[inline]
pub(super) fn twin(side: u32) -> u32 {
    side ^ 1
}

/// A corner of the plot in hand, with the side that leaves it.
#[derive(Clone, Copy)]
pub(super) struct PlotCorner {
    pub point: Vec2,
    pub side: u32,
}

/// Where a line meets the outline of the plot in hand.
#[derive(Clone, Copy)]
struct LineStop {
    /// The side that leaves it.
    side: u32,
    /// How far along the line it is.
    place: f64,
    /// From here the line runs on inside the plot.
    enters: bool,
}

pub(super) struct PlotMap {
    pub corners: Vec<Vec2>,
    pub sides: Vec<PlotSide>,
    pub plots: Vec<Plot>,
    /// Of the plot that was visited last, anticlockwise.
    pub outline: Vec<PlotCorner>,
    margins: Margins,
}

impl PlotMap {
    /// The plan within an outline, and about its hole if it has one. The sides have their claims in order.
    pub fn new(rings: &[Ring<Label>], pile: Pile, margins: Margins) -> Self {
        // With room for a few cells.
        let count: usize = rings.iter().map(|ring| ring.len()).sum();
        let mut map = Self {
            corners: Vec::with_capacity(count + 40),
            sides: Vec::with_capacity(2 * count + 42),
            plots: Vec::with_capacity(20),
            outline: Vec::with_capacity(count + 12),
            margins,
        };
        for ring in rings {
            map.add_loop(ring.iter().map(|corner| corner.point.xy()), true);
        }
        map.add_plot(twin(0), Pile::EMPTY);

        // A ring is parted on two spokes. Its hole runs the other way round.
        if let [outline, _] = rings {
            let spokes = outline.len() as u32;
            let across = map.connect(0, 2 * spokes);
            map.connect(2 * (spokes / 2), 2 * (2 * spokes - spokes / 2));
            map.add_plot(across, pile);
        }
        map.add_plot(0, pile);
        map
    }

    /// Adds sides round some corners, with the outside on both hands. Gives the first, which leaves the first corner.
    #[inline]
    fn add_loop(&mut self, corners: impl Iterator<Item = Vec2>, is_claimed: bool) -> u32 {
        let first_corner = self.corners.len() as u32;
        let first_side = self.sides.len() as u32;
        self.corners.extend(corners);

        let count = self.corners.len() as u32 - first_corner;
        for index in 0..count {
            let after = if index + 1 == count { 0 } else { index + 1 };
            let before = if index == 0 { count - 1 } else { index - 1 };
            let forth = PlotSide {
                from: first_corner + index,
                next: first_side + 2 * after,
                before: first_side + 2 * before,
                plot: OUTSIDE,
                claim: if is_claimed {
                    first_corner + index
                } else {
                    NONE
                },
            };
            let back = PlotSide {
                from: first_corner + after,
                next: twin(forth.before),
                before: twin(forth.next),
                plot: OUTSIDE,
                claim: NONE,
            };
            self.sides.extend([forth, back]);
        }
        first_side
    }

    /// Makes room for so many more plots.
    pub fn reserve(&mut self, plots: usize) {
        self.corners.reserve(2 * plots);
        self.sides.reserve(6 * plots);
        self.plots.reserve(plots);
    }

    pub fn all_plots(&self) -> Range<u32> {
        OUTSIDE + 1..self.plots.len() as u32
    }

    #[inline]
    pub fn side(&self, side: u32) -> &PlotSide {
        &self.sides[side as usize]
    }

    /// That of the plot on the left of a side.
    #[inline]
    pub fn pile_of(&self, side: u32) -> Pile {
        self.plots[self.side(side).plot as usize].pile
    }

    /// The corners at the start and at the end of a side.
    #[inline]
    pub fn ends(&self, side: u32) -> [u32; 2] {
        [self.side(side).from, self.side(twin(side)).from]
    }

    #[inline]
    pub fn point(&self, corner: u32) -> Vec2 {
        self.corners[corner as usize]
    }

    /// Fills `outline`, and brings the plot's extents up to date.
    #[inline]
    pub fn visit(&mut self, plot: u32) {
        let first = self.plots[plot as usize].side;
        let mut extents = [range_of([]); 2];
        let mut side = first;

        self.outline.clear();
        loop {
            let PlotSide { from, next, .. } = *self.side(side);
            let point = self.point(from);
            self.outline.push(PlotCorner { point, side });
            extents = [
                union([point.x; 2], extents[0]),
                union([point.y; 2], extents[1]),
            ];
            side = next;
            if side == first {
                break;
            }
        }
        self.plots[plot as usize].extents = extents;
    }

    /// Parts the plot in hand along one stretch of a line that runs through it, and gives the number of the new plot.
    /// The line may still cross either part of a plot that is not convex.
    pub fn split(&mut self, line: &Linear, margins: Margins) -> Option<u32> {
        let stops = self.stops(line, margins)?;
        let entry = stops.iter().find(|stop| stop.enters)?;
        let later = stops.iter().filter(|stop| stop.place > entry.place);
        let exit = later.min_by(|a, b| a.place.total_cmp(&b.place))?;

        let [from, to] = [entry.side, exit.side].map(|side| self.point(self.side(side).from));
        ((to - from).norm_squared() >= self.margins.clear.powi(2)).then_some(())?;

        let plot = self.side(entry.side).plot;
        let chord = self.connect(entry.side, exit.side);
        self.plots[plot as usize].side = chord;
        Some(self.add_plot(twin(chord), self.plots[plot as usize].pile))
    }

    /// Gives the plot in hand a corner wherever a line meets its outline. The line has its positive side on its left.
    #[inline]
    fn stops(&mut self, line: &Linear, margins: Margins) -> Option<SmallVec<[LineStop; 4]>> {
        let heading = -left_of(line.gradient);
        let count = self.outline.len();
        let value = |corner: &PlotCorner| margins.snap(line.at(&corner.point));

        let mut stops = SmallVec::new();
        let mut before = value(&self.outline[count - 1])?;
        let mut here = value(&self.outline[0])?;
        for index in 0..count {
            let corner = self.outline[index];
            let next = self.outline[if index + 1 == count { 0 } else { index + 1 }];
            let after = value(&next)?;

            if here == 0.0 {
                let previous = self.outline[index.checked_sub(1).unwrap_or(count - 1)];
                let arms = [previous.point - corner.point, next.point - corner.point];
                stops.push(LineStop {
                    side: corner.side,
                    place: heading.dot(&corner.point),
                    enters: enters_at_corner(heading, arms, [before, after]),
                });
            } else if here * after < 0.0 {
                let side = self.divide(corner.side, here / (here - after))?;
                stops.push(LineStop {
                    side,
                    place: heading.dot(&self.point(self.side(side).from)),
                    enters: here > 0.0,
                });
            }
            before = here;
            here = after;
        }
        Some(stops)
    }

    /// Adds a corner on a side, and gives the part after it. `None` if either part is short enough to be welded.
    ///
    /// ```text
    ///   from ──── side ────► ● ──── rest ────► to
    /// ```
    #[inline]
    pub fn divide(&mut self, side: u32, share: f64) -> Option<u32> {
        let [from, to] = self.ends(side).map(|corner| self.point(corner));
        let shorter = share.min(1.0 - share);
        (shorter * shorter * (to - from).norm_squared() >= self.margins.clear.powi(2))
            .then_some(())?;

        let corner = self.corners.len() as u32;
        self.corners.push(from + (to - from) * share);

        let rest = self.sides.len() as u32;
        let [forth, back] = [*self.side(side), *self.side(twin(side))];
        self.sides.extend([
            PlotSide {
                from: corner,
                ..forth
            },
            back,
        ]);
        self.sides[twin(side) as usize].from = corner;

        self.link(rest, forth.next);
        self.link(side, rest);
        self.link(back.before, twin(rest));
        self.link(twin(rest), twin(side));
        Some(rest)
    }

    /// Adds a side from the start of one to the start of another. Both it and its twin get the plot of the first.
    #[inline]
    fn connect(&mut self, first: u32, second: u32) -> u32 {
        let chord = self.sides.len() as u32;
        let [start, end] = [*self.side(first), *self.side(second)];
        self.sides.extend([start, end].map(|side| PlotSide {
            claim: NONE,
            ..side
        }));

        self.link(start.before, chord);
        self.link(chord, second);
        self.link(end.before, twin(chord));
        self.link(twin(chord), first);
        chord
    }

    #[inline]
    fn link(&mut self, side: u32, next: u32) {
        self.sides[side as usize].next = next;
        self.sides[next as usize].before = side;
    }

    /// Makes a plot of the loop that a side is in.
    #[inline]
    fn add_plot(&mut self, first: u32, pile: Pile) -> u32 {
        let plot = self.plots.len() as u32;
        self.plots.push(Plot {
            side: first,
            pile,
            extents: [[f64::MIN, f64::MAX]; 2],
        });

        let mut side = first;
        loop {
            self.sides[side as usize].plot = plot;
            side = self.side(side).next;
            if side == first {
                return plot;
            }
        }
    }

    /// Adds two empty plots that fill the rest of a box.
    ///
    /// ```text
    ///   3 ┌───────────────────┐ 2
    ///     │      upper      ╱ │
    ///     │   ┌───────────┐   │     Each is joined to a corner of the least or the greatest x,
    ///     │   └───────────┘   │     so that the joint crosses no plot.
    ///     │ ╱    lower        │
    ///   0 └───────────────────┘ 1
    /// ```
    pub fn surround(&mut self, room: &Bounds) {
        let outer = (0..self.sides.len() as u32).filter(|&side| self.side(side).plot == OUTSIDE);
        let x = |side: &u32| self.point(self.side(*side).from).x;
        let by_x = |a: &u32, b: &u32| x(a).total_cmp(&x(b));
        let (Some(first), Some(last)) = (outer.clone().min_by(by_x), outer.max_by(by_x)) else {
            return;
        };

        let corners = room.corners();
        let lower = self.add_loop([0, 1, 3, 2].into_iter().map(|it| corners[it].xy()), false);
        let upper = lower + 4;
        self.connect(first, lower);
        self.connect(last, upper);

        self.add_plot(lower, Pile::EMPTY);
        self.add_plot(upper, Pile::EMPTY);
    }
}

/// Whether a line runs on inside a plot from a corner. The `arms` lead to the corner before and to that after, and
/// the `values` tell how far those lie to the left of the line.
///
/// The plot fills the angle from the arm after, anticlockwise, to the arm before. The line must lie within that.
#[inline]
fn enters_at_corner(heading: Vec2, arms: [Vec2; 2], values: [f64; 2]) -> bool {
    let [back, on] = arms;
    let [before, after] = values;
    if before * after > 0.0 {
        let is_reflex = on.perp(&back) < 0.0;
        return is_reflex;
    }

    // An arm that lies on the line counts as on the right hand only if it leads away behind.
    let starts_right = after < 0.0 || after == 0.0 && heading.dot(&on) < 0.0;
    let ends_left = before > 0.0 || before == 0.0 && heading.dot(&back) < 0.0;
    starts_right && ends_left
}
