//! Takes convex voids out of an elevation, by the method of Weiler and Atherton.
//!
//! A void reaches one tolerance beyond its sides, so a side that is flush with it goes and leaves no film:
//!
//! ```text
//!        ┌───┐              ┌───┐
//!        │   │      ─►      │   │
//!   ─────┴───┴─────    ─────┘   └─────
//! ```

use smallvec::SmallVec;

use super::{Corner, Elevation, NONE, Pair, Point, Side};
use crate::geometry::ExtendExact;

/// Where the outline passes through a void's.
#[derive(Clone, Copy)]
struct Intersection {
    /// The void's side, and how far along it. At a corner, that is exactly zero on the side that leaves it.
    side: u32,
    along: Pair,
    /// The corner that the elevation has there.
    corner: u32,
    is_entry: bool,
}

/// The least and the greatest of each coordinate.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub x: Pair,
    pub z: Pair,
}

impl Extent {
    #[inline]
    pub fn of(corners: &[Corner]) -> Self {
        let (mut least, mut most) = (corners[0].at, corners[0].at);
        for Corner { at, .. } in corners {
            least = Point {
                x: least.x.least(at.x),
                z: least.z.least(at.z),
            };
            most = Point {
                x: most.x.most(at.x),
                z: most.z.most(at.z),
            };
        }
        Self {
            x: Pair(least.x.min(), most.x.max()),
            z: Pair(least.z.min(), most.z.max()),
        }
    }
}

/// So few are not worth putting in order.
const FEW_CORNERS: usize = 32;

type Near = SmallVec<[u32; 16]>;
type Intersections = SmallVec<[Intersection; 8]>;

/// Takes voids out from left to right, and so looks only at the sides that the next can still reach.
pub(crate) struct Subtraction<'a> {
    elevation: &'a mut Elevation,
    tolerance: f64,
    /// The corners whose sides are within reach.
    active: SmallVec<[u32; FEW_CORNERS]>,
    /// Those that no void has come to yet, each after the least x of its side. The nearest is last.
    ahead: Vec<(f64, u32)>,
    /// It has done more than to add holes.
    has_cut: bool,
}

impl<'a> Subtraction<'a> {
    #[inline]
    pub fn new(elevation: &'a mut Elevation, tolerance: f64) -> Self {
        let (corners, mut active, mut ahead) =
            (&elevation.corners[..], SmallVec::new(), Vec::new());
        if corners.len() <= FEW_CORNERS {
            active.extend_exact(0..corners.len() as u32);
        } else {
            let least = |corner: &Corner| {
                corner
                    .at
                    .x
                    .min()
                    .min(corners[corner.next as usize].at.x.min())
            };
            ahead.extend(corners.iter().map(least).zip(0..));
            ahead.sort_by(|a: &(f64, u32), b| b.0.total_cmp(&a.0));
        }
        Self {
            elevation,
            tolerance,
            active,
            ahead,
            has_cut: false,
        }
    }

    /// Takes out a void, given anticlockwise. No later one starts at a lesser x.
    pub fn take(&mut self, void: &[Corner], extent: &Extent) -> Option<()> {
        let (first_new, mut crossings, mut is_met) =
            (self.elevation.corners.len(), Intersections::new(), false);
        let mut near = Near::new();
        let winding = self.survey(void, extent, &mut near);
        for &index in &near {
            is_met |= self.cut(index, void, &mut crossings)?;
        }
        self.has_cut |= is_met;
        if !crossings.is_empty() {
            self.close(void, &mut crossings)?;
        } else if (if is_met {
            self.survey(void, extent, &mut near)
        } else {
            winding
        }) != 0
        {
            // Loops that lay within the void may have been flush with it, so they do not count.
            self.add_hole(void);
            is_met = true;
        }
        self.active
            .extend_exact(first_new as u32..self.elevation.corners.len() as u32);
        self.elevation.is_convex &= !is_met;
        Some(())
    }

    /// Leaves the elevation compact. Declines if rounding has judged a corner inside for one side and not the other.
    #[inline]
    pub fn finish(self) -> Option<()> {
        if !self.has_cut {
            return Some(());
        }
        let corners = &self.elevation.corners[..];
        let is_linked = |(corner, index): (&Corner, u32)| {
            corners
                .get(corner.next as usize)
                .is_none_or(|next| next.next != NONE && next.previous == index)
        };
        corners
            .iter()
            .zip(0..)
            .all(is_linked)
            .then(|| self.elevation.compact())
    }

    /// Adds the corners whose sides may touch the void to `near`. Gives how often the outline winds about a point within it.
    #[inline]
    fn survey(&mut self, void: &[Corner], &Extent { x, z }: &Extent, near: &mut Near) -> i32 {
        let (corners, tolerance) = (&self.elevation.corners[..], self.tolerance);
        while let Some((_, index)) = self.ahead.pop_if(|(least, _)| *least <= x.1 + tolerance) {
            self.active.push(index);
        }
        let active = &mut self.active[..];
        // A corner would not do: it may lie on the outline.
        let [first, second, third] =
            [0, void.len() / 3, 2 * void.len() / 3].map(|index| void[index].at);
        let probe = [
            first.x.0 + second.x.0 + third.x.0,
            first.z.0 + second.z.0 + third.z.0,
        ]
        .map(|sum| sum / 3.0);
        let (mut winding, mut kept) = (0, 0);
        for place in 0..active.len() {
            let index = active[place];
            let corner = &corners[index as usize];
            let Some(Corner { at: end, .. }) = corners.get(corner.next as usize) else {
                continue;
            };
            let (start, line) = (&corner.at, &corner.side.line);
            if start.x.most(end.x).max() < x.0 - tolerance {
                continue;
            }
            active[kept] = index;
            kept += 1;
            if (start.x.0 <= probe[0]) != (end.x.0 <= probe[0]) {
                // Rounding may put the ends of an upright side on either hand, so its line cannot tell what is above.
                let run = end.x.0 - start.x.0;
                if start.z.0 + (end.z.0 - start.z.0) * ((probe[0] - start.x.0) / run) > probe[1] {
                    winding += if run < 0.0 { 1 } else { -1 };
                }
            }
            let is_apart = start.x.least(end.x).min() > x.1 + tolerance
                || start.z.most(end.z).max() < z.0 - tolerance
                || start.z.least(end.z).min() > z.1 + tolerance
                || void
                    .iter()
                    .all(|other| line.distance(&other.at).max() < -tolerance)
                || void
                    .iter()
                    .all(|other| line.distance(&other.at).min() > tolerance);
            if !is_apart {
                near.push(index);
            }
        }
        self.active.truncate(kept);
        winding
    }

    /// Takes from the side that leaves a corner what lies in the void, and tells whether there was any.
    fn cut(&mut self, index: u32, void: &[Corner], crossings: &mut Intersections) -> Option<bool> {
        let (corner, tolerance) = (self.elevation.corners[index as usize], self.tolerance);
        let (start, end) = (corner.at, self.elevation.corners[corner.next as usize].at);
        let distances = |other: &Corner| {
            [
                other.side.line.distance(&start),
                other.side.line.distance(&end),
            ]
        };
        if void
            .iter()
            .map(distances)
            .any(|[first, second]| first.min() > tolerance && second.min() > tolerance)
        {
            return Some(false);
        }
        // Each as a side of the void and a fraction of this one.
        let (mut entry, mut exit) = (None::<(usize, Pair)>, None::<(usize, Pair)>);
        for (side, [first, second]) in void.iter().map(distances).enumerate() {
            if first.max() <= tolerance && second.max() <= tolerance {
                continue;
            }
            let signs = [first.sign(tolerance)?, second.sign(tolerance)?];
            let fraction = match signs {
                [0, _] => Pair::both(0.0),
                [_, 0] => Pair::both(1.0),
                _ => first / (first - second),
            };
            if signs[0] > 0 && entry.is_none_or(|(_, other)| fraction.0 > other.0) {
                entry = Some((side, fraction));
            } else if signs[1] > 0 && exit.is_none_or(|(_, other)| fraction.0 < other.0) {
                exit = Some((side, fraction));
            }
        }
        let point = |(side, fraction): (usize, Pair)| (side, start.towards(&end, fraction));
        let (entry, exit, line) = (entry.map(point), exit.map(point), corner.side.line);
        if let Some(((_, first), (_, second))) = entry.zip(exit) {
            match (line.along(&second) - line.along(&first)).sign(tolerance)? {
                -1 => return Some(false),
                0 => return None,
                _ => {}
            }
        }
        self.elevation.corners[index as usize].next = NONE;
        if let Some((side, at)) = entry {
            let corner = self.elevation.insert(NONE, index, at, corner.side);
            crossings.push(Intersection {
                corner,
                is_entry: true,
                ..locate(void, side, &at, tolerance)?
            });
        }
        if let Some((side, at)) = exit {
            let new = self.elevation.corners.len() as u32;
            self.elevation.corners.push(Corner { at, ..corner });
            self.elevation.link(new, corner.next);
            crossings.push(Intersection {
                corner: new,
                ..locate(void, side, &at, tolerance)?
            });
        }
        Some(true)
    }

    /// Runs clockwise round the void, from each place where the outline enters it to the next where it leaves.
    fn close(&mut self, void: &[Corner], crossings: &mut [Intersection]) -> Option<()> {
        crossings
            .sort_unstable_by(|a, b| b.side.cmp(&a.side).then(b.along.0.total_cmp(&a.along.0)));
        let (count, tolerance) = (crossings.len(), self.tolerance);
        let before = |side: usize| side.checked_sub(1).unwrap_or(void.len() - 1);
        for (place, from) in crossings.iter().enumerate() {
            let is_last = place + 1 == count;
            let to = &crossings[if is_last { 0 } else { place + 1 }];
            let is_direct = from.side == to.side && !is_last;
            if from.is_entry == to.is_entry
                || is_direct && (from.along - to.along).min() <= tolerance
            {
                return None;
            }
            if !from.is_entry {
                continue;
            }
            let mut side = if from.along.0 == 0.0 {
                before(from.side as usize)
            } else {
                from.side as usize
            };
            let (mut last, mut has_arrived) = (
                from.corner,
                is_direct || from.along.0 == 0.0 && side == to.side as usize,
            );
            self.elevation.corners[last as usize].side = reversed(&void[side]);
            while !has_arrived {
                last =
                    self.elevation
                        .insert(NONE, last, void[side].at, reversed(&void[before(side)]));
                side = before(side);
                has_arrived = side == to.side as usize;
            }
            self.elevation.link(last, to.corner);
        }
        crossings
            .iter()
            .try_for_each(|crossing| self.straighten(crossing.corner))
    }

    /// Drops a corner between two sides that are one.
    fn straighten(&mut self, index: u32) -> Option<()> {
        let corners = &mut self.elevation.corners[..];
        let corner = corners[index as usize];
        let (before, after) = (
            &corners[corner.previous as usize],
            corners.get(corner.next as usize)?,
        );
        (before.next == index && after.next != NONE).then_some(())?;
        let (first, second) = (before.side.line, corner.side.line);
        let runs_on = first.distance(&after.at).is_within(self.tolerance);
        if runs_on || second.distance(&before.at).is_within(self.tolerance) {
            // Sides that run back along each other are a fin.
            (first.x * second.x + first.z * second.z > 0.0).then_some(())?;
            if !runs_on {
                corners[corner.previous as usize].side = corner.side;
            }
            corners[index as usize].next = NONE;
            self.elevation.link(corner.previous, corner.next);
        }
        Some(())
    }

    fn add_hole(&mut self, void: &[Corner]) {
        let (first, last) = (self.elevation.corners.len() as u32, void.len() - 1);
        self.elevation
            .corners
            .extend_exact((0..void.len()).map(|index| {
                let (before, after) = (
                    index.checked_sub(1).unwrap_or(last),
                    if index == last { 0 } else { index + 1 },
                );
                let side = reversed(&void[before]);
                Corner {
                    at: void[index].at,
                    side,
                    next: first + before as u32,
                    previous: first + after as u32,
                }
            }));
    }
}

#[inline]
fn reversed(corner: &Corner) -> Side {
    Side {
        line: corner.side.line.flipped(),
        ..corner.side
    }
}

/// Where a point on the line of one of the void's sides lies on that side.
fn locate(void: &[Corner], side: usize, point: &Point, tolerance: f64) -> Option<Intersection> {
    let (line, next) = (
        &void[side].side.line,
        if side + 1 == void.len() { 0 } else { side + 1 },
    );
    let along = line.along(point) - line.along(&void[side].at);
    let rest = line.along(&void[next].at) - line.along(point);
    let (side, along) = match (along.sign(tolerance)?, rest.sign(tolerance)?) {
        (1, 1) => (side, along),
        (0, 1) => (side, Pair::default()),
        (1, 0) => (next, Pair::default()),
        _ => return None,
    };
    Some(Intersection {
        side: side as u32,
        along,
        corner: NONE,
        is_entry: false,
    })
}
