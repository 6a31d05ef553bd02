//! The loops of an elevation.

use smallvec::SmallVec;

use super::{Line, NONE, Pair, Point};
use crate::geometry::ExtendExact;
use crate::solid::loops::Triangles;
use crate::solid::{FaceRole, FaceTag};

/// A face that runs through the solid. Its line faces out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutlineSide {
    pub line: Line,
    pub tag: FaceTag,
}

/// A corner and the side that leaves it. Loops have the solid on their left, seen from the least y.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutlineCorner {
    pub at: Point,
    pub side: OutlineSide,
    /// `NONE` once the corner has been cut away.
    pub(super) next: u32,
    pub(super) previous: u32,
}

impl OutlineCorner {
    /// Of a void, whose corners are in order and need no links.
    #[inline]
    pub fn new(at: Point, side: OutlineSide) -> Self {
        Self {
            at,
            side,
            next: NONE,
            previous: NONE,
        }
    }

    /// An upright block, anticlockwise from the foot of its start. Its two planes lie `thickness` apart.
    ///
    /// ```text
    ///   3 ◄──── over ───── 2
    ///   │ beside    beside ▲
    ///   ▼                  │
    ///   0 ───── under ───► 1
    /// ```
    #[inline]
    pub fn block(
        along: [Pair; 2],
        [bottom, top]: [f64; 2],
        thickness: f64,
        roles: [FaceRole; 3],
    ) -> [Self; 4] {
        let corner = |index: u32, x: Pair, z: f64, line: Line, role: FaceRole| Self {
            at: Point {
                x,
                z: Pair::both(z),
            },
            side: OutlineSide {
                line,
                tag: FaceTag::flat(role),
            },
            next: (index + 1) % 4,
            previous: (index + 3) % 4,
        };
        let upright = |at: Pair| Line::upright(at, thickness);

        let [start, end] = along;
        let [under, beside, over] = roles;
        [
            corner(0, start, bottom, Line::level(bottom).flipped(), under),
            corner(1, end, bottom, upright(end), beside),
            corner(2, end, top, Line::level(top), over),
            corner(3, start, top, upright(start).flipped(), beside),
        ]
    }
}

/// Closed loops that neither cross nor touch.
pub(crate) struct Elevation {
    pub(super) corners: SmallVec<[OutlineCorner; 32]>,
    /// Every loop is a convex piece, and none is a hole.
    pub(super) is_convex: bool,
    /// Those that last covered it. It has none until it is complete.
    pub(super) triangles: Triangles,
}

impl Elevation {
    #[inline]
    pub fn new() -> Self {
        Self {
            corners: SmallVec::new(),
            is_convex: true,
            triangles: Triangles::new(),
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.corners.clear();
        self.triangles.clear();
        self.is_convex = true;
    }

    /// Whether both have the same corners, in the same order.
    #[inline]
    pub fn is_as(&self, other: &Self) -> bool {
        self.corners.len() == other.corners.len()
            && self
                .corners
                .iter()
                .zip(&other.corners)
                .all(|(a, b)| a.at.is_at(&b.at, 0.0))
    }

    /// Whether it is the same at every depth.
    #[inline]
    pub(super) fn is_square(&self) -> bool {
        self.corners.iter().all(|OutlineCorner { at, .. }| {
            at.x.0.to_bits() == at.x.1.to_bits() && at.z.0.to_bits() == at.z.1.to_bits()
        })
    }

    /// Whether its corners all move along one axis. A triangle that serves at two depths then does so between them.
    #[inline]
    pub(super) fn is_linear(&self) -> bool {
        let corners = || self.corners.iter().map(|corner| &corner.at);
        corners().all(|at| at.x.0 == at.x.1) || corners().all(|at| at.z.0 == at.z.1)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// Adds a block that is clear of the rest, and gives a corner of it.
    #[inline]
    pub fn add(&mut self, mut block: [OutlineCorner; 4]) -> u32 {
        let first = self.corners.len() as u32;
        for corner in &mut block {
            corner.next += first;
            corner.previous += first;
        }
        self.corners.append_array(block);
        first
    }

    /// The corners of the loop through `start`, in order.
    #[inline]
    pub fn ring(&self, start: u32) -> impl Iterator<Item = &OutlineCorner> {
        let corners = &self.corners[..];
        let mut index = start;
        std::iter::from_fn(move || {
            let corner = corners.get(index as usize)?;
            index = if corner.next == start {
                NONE
            } else {
                corner.next
            };
            Some(corner)
        })
    }

    /// Keeps what lies behind `cut` of the convex loop through `cursor`, and leaves the cursor near the cut.
    /// So a chain of cuts in the order of their angles takes linear time. If nothing is left, the cursor is `NONE`.
    ///
    /// ```text
    ///             peak
    ///       last ◄─────── first            ahead: it goes
    ///   - - ╱ - - - - - - - ╲ - - cut
    ///   after               before         behind, or on the cut: it stays
    /// ```
    #[inline]
    pub fn trim(&mut self, cursor: &mut u32, cut: &OutlineSide, tolerance: f64) -> Option<()> {
        if *cursor == NONE {
            return Some(());
        }

        let (peak, height) = self.farthest(*cursor, &cut.line);
        *cursor = peak;
        if height.max() <= tolerance {
            return Some(());
        }
        let is_ahead_on_both_planes = height.min() > tolerance;
        if !is_ahead_on_both_planes {
            return None;
        }

        // The loop is convex, so the corners ahead of the cut are one run about the peak.
        let corners = &self.corners[..];
        let distance = |index: u32| cut.line.distance(&corners[index as usize].at);
        let mut first = peak;
        let mut before = corners[peak as usize].previous;
        while before != peak && distance(before).sign(tolerance)? > 0 {
            first = before;
            before = corners[before as usize].previous;
        }
        let mut last = peak;
        let mut after = corners[peak as usize].next;
        while after != first && distance(after).sign(tolerance)? > 0 {
            last = after;
            after = corners[after as usize].next;
        }

        // If the others all lie on the cut, no area is left.
        let mut behind = after;
        while behind != first && distance(behind).sign(tolerance)? == 0 {
            behind = corners[behind as usize].next;
        }
        if behind == first {
            *cursor = NONE;
            self.remove(first, first);
            return Some(());
        }

        // A kept corner that lies on the cut is itself the crossing, and needs no new one.
        let crossing = |inside: u32, outside: u32| {
            let depth = distance(inside);
            let from = &corners[inside as usize].at;
            let to = &corners[outside as usize].at;
            (depth.0 < -tolerance).then(|| from.towards(to, depth / (depth - distance(outside))))
        };
        let leaving = crossing(before, first);
        let returning = crossing(after, last);
        let resumed = corners[last as usize].side;

        // The new corners take the places of those that went, as far as there are any.
        self.remove(first, after);
        let start = match leaving {
            Some(at) => self.insert(first, before, at, *cut),
            None => before,
        };
        self.corners[start as usize].side = *cut;
        let end = returning.map_or(start, |at| self.insert(last, start, at, resumed));
        self.link(end, after);
        *cursor = end;
        Some(())
    }

    /// The corner of a convex loop that lies farthest ahead of a line, and how far.
    #[inline]
    fn farthest(&self, start: u32, line: &Line) -> (u32, Pair) {
        let corners = &self.corners[..];
        let mut peak = start;
        let mut height = line.distance(&corners[start as usize].at);

        // Hill climbing: forward, and backward only if that gained nothing. Both planes count alike.
        for is_forward in [true, false] {
            loop {
                let corner = &corners[peak as usize];
                let other = if is_forward {
                    corner.next
                } else {
                    corner.previous
                };
                let there = line.distance(&corners[other as usize].at);
                let climbs = there.0 + there.1 > height.0 + height.1;
                if !climbs {
                    break;
                }
                peak = other;
                height = there;
            }
            if peak != start {
                break;
            }
        }
        (peak, height)
    }

    /// Cuts away the corners from `first` up to `end`, or the whole loop if those are the same.
    #[inline]
    fn remove(&mut self, first: u32, end: u32) {
        let mut index = std::mem::replace(&mut self.corners[first as usize].next, NONE);
        while index != end {
            index = std::mem::replace(&mut self.corners[index as usize].next, NONE);
        }
    }

    /// Adds a corner after `previous`, in `slot` if that is free. It is yet to be linked to the next.
    #[inline]
    pub(super) fn insert(&mut self, slot: u32, previous: u32, at: Point, side: OutlineSide) -> u32 {
        let corner = OutlineCorner {
            at,
            side,
            next: previous,
            previous,
        };
        let index = match self.corners.get_mut(slot as usize) {
            Some(free) if free.next == NONE => {
                *free = corner;
                slot
            }
            _ => {
                self.corners.push(corner);
                self.corners.len() as u32 - 1
            }
        };
        self.corners[previous as usize].next = index;
        index
    }

    #[inline]
    pub(super) fn link(&mut self, from: u32, to: u32) {
        let corners = &mut self.corners[..];
        corners[from as usize].next = to;
        corners[to as usize].previous = from;
    }

    /// Forgets the corners that were cut away.
    #[inline]
    pub fn compact(&mut self) {
        let corners = &mut self.corners[..];
        let mut count = corners.len();
        let mut index = 0;
        while index < count {
            if corners[index].next != NONE {
                index += 1;
                continue;
            }

            // The last corner fills the gap. If it was cut away too, the next turn tries the one before it.
            count -= 1;
            let moved = corners[count];
            if moved.next != NONE {
                corners[index] = moved;
                corners[moved.next as usize].previous = index as u32;
                corners[moved.previous as usize].next = index as u32;
            }
        }
        self.corners.truncate(count);
    }
}
