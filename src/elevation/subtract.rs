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

use super::{Elevation, NONE, OutlineCorner, OutlineSide, Pair, Point};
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
    pub fn of(corners: &[OutlineCorner]) -> Self {
        let mut least = corners[0].at;
        let mut most = corners[0].at;
        for OutlineCorner { at, .. } in corners {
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

type NearSides = SmallVec<[u32; 16]>;
type Intersections = SmallVec<[Intersection; 8]>;

/// A side of the elevation that no void has come to yet.
#[derive(Clone, Copy)]
struct Waiting {
    least_x: f64,
    corner: u32,
}

/// Where a side of the elevation passes the line of one of the void's.
#[derive(Clone, Copy)]
struct Passing {
    void_side: usize,
    /// Of the elevation's side.
    fraction: Pair,
}

/// What of a side lies in a void. Without an entry it starts there, and without an exit it ends there.
struct Transit {
    entry: Option<Passing>,
    exit: Option<Passing>,
}

/// Takes voids out from left to right, and so looks only at the sides that the next can still reach.
pub(crate) struct Subtraction<'a> {
    elevation: &'a mut Elevation,
    tolerance: f64,
    /// The corners whose sides are within reach.
    active: SmallVec<[u32; FEW_CORNERS]>,
    /// The nearest is last.
    ahead: Vec<Waiting>,
    /// It has done more than to add holes.
    has_cut: bool,
}

impl<'a> Subtraction<'a> {
    #[inline]
    pub fn new(elevation: &'a mut Elevation, tolerance: f64) -> Self {
        let corners = &elevation.corners[..];
        let mut active = SmallVec::new();
        let mut ahead = Vec::<Waiting>::new();

        if corners.len() <= FEW_CORNERS {
            active.extend_exact(0..corners.len() as u32);
        } else {
            let waiting = |(corner, index): (&OutlineCorner, u32)| {
                let end = &corners[corner.next as usize].at;
                Waiting {
                    least_x: corner.at.x.min().min(end.x.min()),
                    corner: index,
                }
            };
            ahead.extend(corners.iter().zip(0..).map(waiting));
            ahead.sort_by(|a, b| b.least_x.total_cmp(&a.least_x));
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
    pub fn take(&mut self, void: &[OutlineCorner], extent: &Extent) -> Option<()> {
        let first_new = self.elevation.corners.len() as u32;
        let mut near = NearSides::new();
        let mut winding = self.survey(void, extent, &mut near);

        let mut crossings = Intersections::new();
        let mut is_met = false;
        for &index in &near {
            is_met |= self.cut(index, void, &mut crossings)?;
        }
        self.has_cut |= is_met;

        if crossings.is_empty() {
            // Loops that lay within the void may have been flush with it, so they do not count.
            if is_met {
                winding = self.survey(void, extent, &mut near);
            }
            // No outline crosses the void, so it lies wholly in the solid or wholly outside.
            if winding != 0 {
                self.add_hole(void);
                is_met = true;
            }
        } else {
            self.close(void, &mut crossings)?;
        }

        self.active
            .extend_exact(first_new..self.elevation.corners.len() as u32);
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
        let is_linked = |(corner, index): (&OutlineCorner, u32)| {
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

    /// Adds the corners whose sides may touch the void to `near`.
    /// Gives how often the outline winds about a point within it.
    #[inline]
    fn survey(
        &mut self,
        void: &[OutlineCorner],
        &Extent { x, z }: &Extent,
        near: &mut NearSides,
    ) -> i32 {
        let corners = &self.elevation.corners[..];
        let tolerance = self.tolerance;
        while let Some(side) = self.ahead.pop_if(|side| side.least_x <= x.1 + tolerance) {
            self.active.push(side.corner);
        }

        let active = &mut self.active[..];
        let probe = point_within(void);
        let mut winding = 0;
        let mut kept = 0;
        for place in 0..active.len() {
            // A side drops out once it is cut away, or lies to the left of this void and so of all later ones.
            let index = active[place];
            let corner = &corners[index as usize];
            let start = &corner.at;
            let Some(OutlineCorner { at: end, .. }) = corners.get(corner.next as usize) else {
                continue;
            };
            if start.x.most(end.x).max() < x.0 - tolerance {
                continue;
            }
            active[kept] = index;
            kept += 1;

            winding += winding_over(probe, start, end);

            // They are apart if their boxes are, or if the void lies on one hand of the side's line.
            let distance = |other: &OutlineCorner| corner.side.line.distance(&other.at);
            let is_apart = start.x.least(end.x).min() > x.1 + tolerance
                || start.z.most(end.z).max() < z.0 - tolerance
                || start.z.least(end.z).min() > z.1 + tolerance
                || void.iter().all(|it| distance(it).max() < -tolerance)
                || void.iter().all(|it| distance(it).min() > tolerance);
            if !is_apart {
                near.push(index);
            }
        }

        self.active.truncate(kept);
        winding
    }

    /// Takes from the side that leaves a corner what lies in the void, and tells whether there was any.
    fn cut(
        &mut self,
        index: u32,
        void: &[OutlineCorner],
        crossings: &mut Intersections,
    ) -> Option<bool> {
        let tolerance = self.tolerance;
        let corner = self.elevation.corners[index as usize];
        let start = corner.at;
        let end = self.elevation.corners[corner.next as usize].at;

        // For each side of the void: how far outside it the start and the end lie.
        let distances = void.iter().map(|other| {
            let line = &other.side.line;
            [line.distance(&start), line.distance(&end)]
        });
        let is_outside =
            |[first, second]: [Pair; 2]| first.min() > tolerance && second.min() > tolerance;
        if distances.clone().any(is_outside) {
            return Some(false);
        }

        let Transit { entry, exit } = Transit::of(distances, tolerance)?;
        let place = |it: Passing| (it.void_side, start.towards(&end, it.fraction));
        let entry = entry.map(place);
        let exit = exit.map(place);
        if let Some(((_, first), (_, second))) = entry.zip(exit) {
            let line = corner.side.line;
            match (line.along(&second) - line.along(&first)).sign(tolerance)? {
                // It leaves before it has entered, so it passes by a corner of the void.
                -1 => return Some(false),
                // It touches that corner, and the outline would touch itself there.
                0 => return None,
                _ => {}
            }
        }

        // The side goes. What lies before the entry and after the exit is put back, with loose ends at the void.
        self.elevation.corners[index as usize].next = NONE;
        if let Some((side, at)) = entry {
            let new = self.elevation.insert(NONE, index, at, corner.side);
            let (side, along) = locate(void, side, &at, tolerance)?;
            crossings.push(Intersection {
                side,
                along,
                corner: new,
                is_entry: true,
            });
        }
        if let Some((side, at)) = exit {
            let new = self.elevation.corners.len() as u32;
            self.elevation.corners.push(OutlineCorner { at, ..corner });
            self.elevation.link(new, corner.next);
            let (side, along) = locate(void, side, &at, tolerance)?;
            crossings.push(Intersection {
                side,
                along,
                corner: new,
                is_entry: false,
            });
        }
        Some(true)
    }

    /// Runs clockwise round the void, from each place where the outline enters it to the next where it leaves.
    fn close(&mut self, void: &[OutlineCorner], crossings: &mut [Intersection]) -> Option<()> {
        crossings
            .sort_unstable_by(|a, b| b.side.cmp(&a.side).then(b.along.0.total_cmp(&a.along.0)));

        for (place, from) in crossings.iter().enumerate() {
            let is_last = place + 1 == crossings.len();
            let to = &crossings[if is_last { 0 } else { place + 1 }];
            let is_direct = from.side == to.side && !is_last;

            // Entries and exits must take turns, and lie apart in the same order on both planes.
            if from.is_entry == to.is_entry
                || is_direct && (from.along - to.along).min() <= self.tolerance
            {
                return None;
            }
            if from.is_entry {
                self.follow_void(void, from, to, is_direct);
            }
        }

        crossings
            .iter()
            .try_for_each(|crossing| self.straighten(crossing.corner))
    }

    /// Links an entry to an exit, clockwise along the void. If it `is_direct`, no corner of the void lies between.
    #[inline]
    fn follow_void(
        &mut self,
        void: &[OutlineCorner],
        entry: &Intersection,
        exit: &Intersection,
        is_direct: bool,
    ) {
        let before = |side: usize| side.checked_sub(1).unwrap_or(void.len() - 1);

        // From a corner of the void, the way back lies along the side that ends there.
        let is_at_corner = entry.along.0 == 0.0;
        let mut side = entry.side as usize;
        if is_at_corner {
            side = before(side);
        }
        let mut last = entry.corner;
        self.elevation.corners[last as usize].side = reversed(&void[side]);

        let mut has_arrived = is_direct || is_at_corner && side == exit.side as usize;
        while !has_arrived {
            let at = void[side].at;
            side = before(side);
            last = self.elevation.insert(NONE, last, at, reversed(&void[side]));
            has_arrived = side == exit.side as usize;
        }
        self.elevation.link(last, exit.corner);
    }

    /// Drops a corner between two sides that are one.
    fn straighten(&mut self, index: u32) -> Option<()> {
        let corners = &mut self.elevation.corners[..];
        let corner = corners[index as usize];
        let before = &corners[corner.previous as usize];
        let after = corners.get(corner.next as usize)?;
        let is_linked = before.next == index && after.next != NONE;
        if !is_linked {
            return None;
        }

        // They are one if the line of either holds both. That line then stays.
        let first = before.side.line;
        let second = corner.side.line;
        let first_runs_on = first.distance(&after.at).is_within(self.tolerance);
        if !first_runs_on && !second.distance(&before.at).is_within(self.tolerance) {
            return Some(());
        }

        // Sides that run back along each other are a fin.
        let run_one_way = first.x * second.x + first.z * second.z > 0.0;
        if !run_one_way {
            return None;
        }

        if !first_runs_on {
            corners[corner.previous as usize].side = corner.side;
        }
        corners[index as usize].next = NONE;
        self.elevation.link(corner.previous, corner.next);
        Some(())
    }

    /// Adds the void's own loop, run backwards.
    fn add_hole(&mut self, void: &[OutlineCorner]) {
        let first = self.elevation.corners.len() as u32;
        let last = void.len() - 1;
        let corner = |index: usize| {
            let before = index.checked_sub(1).unwrap_or(last);
            let after = if index == last { 0 } else { index + 1 };
            OutlineCorner {
                at: void[index].at,
                side: reversed(&void[before]),
                next: first + before as u32,
                previous: first + after as u32,
            }
        };
        self.elevation
            .corners
            .extend_exact((0..void.len()).map(corner));
    }
}

#[inline]
fn reversed(corner: &OutlineCorner) -> OutlineSide {
    OutlineSide {
        line: corner.side.line.flipped(),
        ..corner.side
    }
}

/// Where a point on the line of one of the void's sides lies: the `side` and `along` of an [`Intersection`].
fn locate(
    void: &[OutlineCorner],
    side: usize,
    point: &Point,
    tolerance: f64,
) -> Option<(u32, Pair)> {
    let line = &void[side].side.line;
    let next = if side + 1 == void.len() { 0 } else { side + 1 };
    let along = line.along(point) - line.along(&void[side].at);
    let rest = line.along(&void[next].at) - line.along(point);

    match (along.sign(tolerance)?, rest.sign(tolerance)?) {
        (1, 1) => Some((side as u32, along)),
        // At either end it is at the start of the side that leaves that corner.
        (0, 1) => Some((side as u32, Pair::default())),
        (1, 0) => Some((next as u32, Pair::default())),
        _ => None,
    }
}

/// The x and z of a point in a void, on the first plane. A corner would not do: it may lie on the outline.
#[inline]
fn point_within(void: &[OutlineCorner]) -> [f64; 2] {
    let [a, b, c] = [0, void.len() / 3, 2 * void.len() / 3].map(|index| void[index].at);
    [(a.x.0 + b.x.0 + c.x.0) / 3.0, (a.z.0 + b.z.0 + c.z.0) / 3.0]
}

/// What a side adds to the winding number of a point: 1 if it passes over it leftward, and -1 if rightward.
#[inline]
fn winding_over([x, z]: [f64; 2], start: &Point, end: &Point) -> i32 {
    if (start.x.0 <= x) == (end.x.0 <= x) {
        return 0;
    }

    // Rounding may put the ends of an upright side on either hand, so its line cannot tell what is above.
    let run = end.x.0 - start.x.0;
    let height = start.z.0 + (end.z.0 - start.z.0) * ((x - start.x.0) / run);
    if height > z {
        if run < 0.0 { 1 } else { -1 }
    } else {
        0
    }
}

impl Transit {
    /// The clipping of Cyrus and Beck: the last entry and the first exit. `distances` tells for each side of the void
    /// how far outside it the start and the end lie. Declines if the two planes disagree.
    #[inline]
    fn of(distances: impl Iterator<Item = [Pair; 2]>, tolerance: f64) -> Option<Self> {
        let mut entry = None::<Passing>;
        let mut exit = None::<Passing>;
        for (void_side, [start, end]) in distances.enumerate() {
            if start.max() <= tolerance && end.max() <= tolerance {
                continue;
            }

            // An end that lies on the line is itself the place.
            let start_sign = start.sign(tolerance)?;
            let end_sign = end.sign(tolerance)?;
            let fraction = match (start_sign, end_sign) {
                (0, _) => Pair::both(0.0),
                (_, 0) => Pair::both(1.0),
                _ => start / (start - end),
            };

            let passing = Passing {
                void_side,
                fraction,
            };
            if start_sign > 0 && entry.is_none_or(|other| fraction.0 > other.fraction.0) {
                entry = Some(passing);
            } else if end_sign > 0 && exit.is_none_or(|other| fraction.0 < other.fraction.0) {
                exit = Some(passing);
            }
        }
        Some(Self { entry, exit })
    }
}
