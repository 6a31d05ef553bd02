//! Takes one convex cell from a relief, or adds it.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::margins::Margins;
use super::plots::{OUTSIDE, Pile, PlotCorner, twin};
use super::{Graph, Relief, SideClaim};
use crate::geometry::tolerance::EXACT;
use crate::geometry::{Linear, Vec2, range_of};
use crate::solid::{Face, NONE};

/// A face whose normal rises or falls by less than this, and is not upright, is too steep to be a surface.
const LEAST_RISE: f64 = 1e-3;

/// A pile is copied for each change, so one with more surfaces than this is declined.
const MOST_SURFACES: usize = 2_000;

pub(super) type Plots = SmallVec<[u32; 32]>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Boolean {
    Subtract,
    Unite,
}

/// A cell, as the numbers of its faces in a relief, by the way that they look.
pub(super) struct SortedCell {
    operation: Boolean,
    uprights: SmallVec<[u32; 8]>,
    /// Its floors, which it lies over, and its lids, which it lies under. Shorter lists of each follow.
    surfaces: Surfaces,
    /// All its floors, and all its lids.
    all: [Shortlist; 2],
}

type Surfaces = SmallVec<[u32; 16]>;

/// A stretch of a cell's `surfaces`.
type Shortlist = Pile;

/// Why a cell cannot be applied to all of the plot in hand.
enum Halt {
    Misses,
    /// The plot must first be parted along this line.
    Crosses(Linear, Margins),
    InDoubt,
}

impl SortedCell {
    /// Adds the faces to the relief, as they would look out of it.
    #[inline]
    pub fn new(relief: &mut Relief, faces: &[Face], operation: Boolean) -> Option<Self> {
        let mut uprights = SmallVec::new();
        let mut floors = Surfaces::new();
        let mut lids = Surfaces::new();

        let height = relief.bounds.min.z.abs().max(relief.bounds.max.z.abs());
        let upright = EXACT * relief.margins.tolerance;
        for face in faces {
            // A face with the whole relief behind it cuts nothing off.
            if operation == Boolean::Subtract && relief.lies_behind(&face.plane) {
                continue;
            }

            let outward = match operation {
                Boolean::Subtract => face.plane.flipped(),
                Boolean::Unite => face.plane,
            };
            let mut add = |graph: Graph| {
                relief.add_face(
                    Face {
                        plane: outward,
                        ..*face
                    },
                    graph,
                )
            };

            let rise = face.plane.normal.z;
            if rise.abs() * height <= upright {
                uprights.push(add(Graph::of_upright(&face.plane)));
            } else if rise <= -LEAST_RISE {
                floors.push(add(Graph::of_surface(&face.plane)));
            } else if rise >= LEAST_RISE {
                lids.push(add(Graph::of_surface(&face.plane)));
            } else {
                return None;
            }
        }

        let is_bounded = !floors.is_empty() && !lids.is_empty();
        (is_bounded || operation == Boolean::Subtract).then_some(())?;

        let parting = floors.len() as u32;
        let end = parting + lids.len() as u32;
        floors.extend_from_slice(&lids);
        Some(Self {
            operation,
            uprights,
            surfaces: floors,
            all: [
                Shortlist {
                    start: 0,
                    end: parting,
                },
                Shortlist {
                    start: parting,
                    end,
                },
            ],
        })
    }
}

impl Relief {
    /// Applies a cell to some plots, and leaves their list empty.
    pub(super) fn apply(&mut self, cutter: &mut SortedCell, plots: &mut Plots) -> Option<()> {
        // Plots, each with the floors and the lids that may count over it.
        let mut pending = SmallVec::<[(u32, [Shortlist; 2]); 16]>::new();
        let all = cutter.all;

        while let Some((plot, mut shortlists)) = pending.pop().or_else(|| Some((plots.pop()?, all)))
        {
            let pile = self.map.plots[plot as usize].pile;
            if pile.is_empty() && cutter.operation == Boolean::Subtract {
                continue;
            }

            self.map.visit(plot);
            self.spend(self.map.outline.len() + pile.range().len())?;
            match self.apply_to_plot(cutter, plot, &mut shortlists) {
                Ok(()) | Err(Halt::Misses) => {}
                Err(Halt::Crosses(line, margins)) => {
                    let part = self.map.split(&line, margins)?;
                    pending.push((plot, shortlists));
                    pending.push((part, shortlists));
                }
                Err(Halt::InDoubt) => return None,
            }
        }
        Some(())
    }

    /// The plot has just been visited.
    #[inline]
    fn apply_to_plot(
        &mut self,
        cutter: &mut SortedCell,
        plot: u32,
        [floors, lids]: &mut [Shortlist; 2],
    ) -> Result<(), Halt> {
        self.check_within(&cutter.uprights)?;

        let floor = self.innermost(&mut cutter.surfaces, floors, 1.0);
        let lid = self.innermost(&mut cutter.surfaces, lids, -1.0);
        let [floor, lid] = [floor?, lid?];
        if floor != NONE && lid != NONE && self.compare(floor, lid)? != Ordering::Less {
            return Err(Halt::Misses);
        }

        let pile = self.map.plots[plot as usize].pile;
        self.map.plots[plot as usize].pile = self.restack(pile, [floor, lid], cutter.operation)?;
        self.claim_sides(cutter, [floor, lid]);
        Ok(())
    }

    /// Halts unless the plot in hand lies behind all these faces.
    ///
    /// It is parted first by the face that cuts off the most. That is one across a wall, and those along it then
    /// run no farther than they must.
    #[inline]
    fn check_within(&self, uprights: &[u32]) -> Result<(), Halt> {
        let mut divider = None;
        let mut farthest = self.margins.flush;
        for &face in uprights {
            let line = &self.graphs[face as usize].value;
            let [least, greatest] = self.range(line);
            if least >= -self.margins.flush {
                return Err(Halt::Misses);
            }
            if greatest > farthest {
                farthest = greatest;
                divider = Some(line);
            }
        }
        divider.map_or(Ok(()), |line| Err(Halt::Crosses(*line, self.margins)))
    }

    /// Over the plot in hand.
    #[inline]
    fn range(&self, of: &Linear) -> [f64; 2] {
        range_of(self.map.outline.iter().map(|corner| of.at(&corner.point)))
    }

    /// The highest of some floors if `up` is 1, or the lowest of some lids if it is -1. `NONE` if there are none.
    #[inline]
    fn innermost(
        &self,
        surfaces: &mut Surfaces,
        shortlist: &mut Shortlist,
        up: f64,
    ) -> Result<u32, Halt> {
        match surfaces[shortlist.range()] {
            [] => Ok(NONE),
            [only] => Ok(only),
            _ => self.innermost_of_several(surfaces, shortlist, up),
        }
    }

    /// It shortens the list to those that pass the one in the middle of the plot, and that one. So an arch of many
    /// facets is parted as by halving.
    fn innermost_of_several(
        &self,
        surfaces: &mut Surfaces,
        shortlist: &mut Shortlist,
        up: f64,
    ) -> Result<u32, Halt> {
        let corners = self.map.outline.iter().map(|corner| corner.point);
        let middle = corners.sum::<Vec2>() / self.map.outline.len() as f64;
        let level = |&surface: &u32| up * self.graphs[surface as usize].value.at(&middle);
        let listed = surfaces[shortlist.range()]
            .iter()
            .map(|it| (level(it), *it));
        let (_, best) = listed
            .reduce(|a, b| if b.0 > a.0 { b } else { a })
            .ok_or(Halt::InDoubt)?;

        // Of those that pass it somewhere, the one that does so by the least is most likely its neighbour.
        let start = surfaces.len() as u32;
        let mut rival = NONE;
        let mut least = f64::MAX;
        for place in shortlist.range() {
            let other = surfaces[place];
            let (excess, _) = self.difference(other, best);
            let [_, most] = self.range(&excess.scaled(up));
            if most > self.margins.flush {
                surfaces.push(other);
                rival = if most < least { other } else { rival };
                least = least.min(most);
            }
        }

        surfaces.push(best);
        let end = surfaces.len() as u32;
        *shortlist = Shortlist { start, end };
        if rival == NONE {
            return Ok(best);
        }
        let (excess, margins) = self.difference(rival, best);
        Err(Halt::Crosses(excess, margins))
    }

    /// The height of one surface over another, and the margins that go with it.
    #[inline]
    pub(super) fn difference(&self, upper: u32, lower: u32) -> (Linear, Margins) {
        let [upper, lower] = [upper, lower].map(|surface| &self.graphs[surface as usize]);
        let margins = self.margins.steepened(upper.steepness.max(lower.steepness));
        (upper.value.minus(&lower.value), margins)
    }

    /// Which of two surfaces is the higher over the plot in hand. They may meet on its outline.
    #[inline]
    fn compare(&self, first: u32, second: u32) -> Result<Ordering, Halt> {
        let (excess, margins) = self.difference(first, second);
        let [least, greatest] = self.range(&excess);
        if least >= margins.clear {
            return Ok(Ordering::Greater);
        }
        if greatest <= -margins.clear {
            return Ok(Ordering::Less);
        }

        let is_sure = |corner: &PlotCorner| margins.snap(excess.at(&corner.point)).is_some();
        match (least < -margins.flush, greatest > margins.flush) {
            (true, true) => Err(Halt::Crosses(excess, margins)),
            _ if !self.map.outline.iter().all(is_sure) => Err(Halt::InDoubt),
            (true, false) => Ok(Ordering::Less),
            (false, true) => Ok(Ordering::Greater),
            (false, false) => Ok(Ordering::Equal),
        }
    }

    /// A pile without its surfaces between a floor and a lid, and with those two where they then bound the solid.
    #[inline]
    fn restack(
        &mut self,
        pile: Pile,
        [floor, lid]: [u32; 2],
        operation: Boolean,
    ) -> Result<Pile, Halt> {
        let old = &self.surfaces[pile.range()];

        // Whether the cell changes what lies just over so many surfaces. Over an odd number that is solid.
        let changes = |count: usize| (count % 2 == 1) == (operation == Boolean::Subtract);

        // A surface that is flush with the cell stays if the cell changes what lies beyond it, and else goes.
        let under = self.count_of(old, floor, 0, |order, index| {
            order == Ordering::Less || order == Ordering::Equal && changes(index)
        })?;
        let over = self.count_of(old, lid, old.len(), |order, index| {
            order == Ordering::Less || order == Ordering::Equal && !changes(index + 1)
        })?;
        if under > over || old.len() > MOST_SURFACES {
            return Err(Halt::InDoubt);
        }
        if under == over && !changes(under) {
            return Err(Halt::Misses);
        }

        let start = self.surfaces.len() as u32;
        let first = pile.start as usize;
        self.surfaces.extend_from_within(first..first + under);
        self.surfaces.extend(changes(under).then_some(floor));
        self.surfaces.extend(changes(over).then_some(lid));
        self.surfaces
            .extend_from_within(first + over..pile.end as usize);
        let end = self.surfaces.len() as u32;
        Ok(Pile { start, end })
    }

    /// How many of some surfaces, from the lowest up, pass a test of their order against another and of their place.
    /// It is found by halving. Where there is no other, it is `otherwise`.
    #[inline]
    fn count_of(
        &self,
        surfaces: &[u32],
        other: u32,
        otherwise: usize,
        passes: impl Fn(Ordering, usize) -> bool,
    ) -> Result<usize, Halt> {
        if other == NONE {
            return Ok(otherwise);
        }

        let mut range = 0..surfaces.len();
        while !range.is_empty() {
            let middle = (range.start + range.end) / 2;
            match passes(self.compare(surfaces[middle], other)?, middle) {
                true => range.start = middle + 1,
                false => range.end = middle,
            }
        }
        Ok(range.start)
    }

    /// Notes which faces of a cell lie on the sides of the plot in hand. What is taken from a plot bares its
    /// neighbours, and what is added shows on its own sides.
    #[inline]
    fn claim_sides(&mut self, cutter: &SortedCell, between: [u32; 2]) {
        let Some(&last) = self.map.outline.last() else {
            return;
        };

        let mut from = last;
        for index in 0..self.map.outline.len() {
            let to = self.map.outline[index];
            let side = match cutter.operation {
                Boolean::Subtract => twin(from.side),
                Boolean::Unite => from.side,
            };
            let holds_side = |&&face: &&u32| {
                let line = &self.graphs[face as usize].value;
                line.at(&from.point).min(line.at(&to.point)) >= -self.margins.flush
            };

            if self.map.side(side).plot != OUTSIDE
                && let Some(&face) = cutter.uprights.iter().find(holds_side)
            {
                let latest = &mut self.map.sides[side as usize].claim;
                let earlier = std::mem::replace(latest, self.claims.len() as u32);
                let label = |face: u32| self.faces[face as usize].label;
                let before = self.claims.get(earlier as usize);
                let is_disputed =
                    before.is_some_and(|it| it.is_disputed || label(it.face) != label(face));
                self.claims.push(SideClaim {
                    face,
                    between,
                    earlier,
                    is_disputed,
                });
            }
            from = to;
        }
    }
}
