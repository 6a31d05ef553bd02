//! Finds where the outline of an inner elevation runs along that of an outer one, and numbers the corners of both.
//!
//! ```text
//!   3 ───────────────────── 2      The outer corners keep their numbers, and the inner ones follow.
//!   │      7 ────── 6       │
//!   │      │ inner  │       │      The outer side 0-1 is the host of the inner side 4-5.
//!   0 ──── 4 ══════ 5 ───── 1      It has three parts: 0-4, 4-5 and 5-1.
//! ```

use smallvec::SmallVec;

use super::{Elevation, Line, NONE, OutlineCorner, Point};
use crate::geometry::ExtendExact;

/// A part of an outer side, between two numbered corners.
#[derive(Clone, Copy)]
pub(super) struct SidePart {
    pub ends: [u32; 2],
    /// It is a side of the inner elevation too.
    pub is_inner: bool,
}

pub(super) type SideParts = SmallVec<[SidePart; 8]>;
type PerCorner = SmallVec<[u32; 32]>;

/// Which sides of the inner elevation lie on sides of the outer one. A side goes by the corner that it leaves.
pub(super) struct Overlay<'a> {
    pub outer: &'a [OutlineCorner],
    pub inner: &'a [OutlineCorner],
    /// For each inner side, the outer one that it lies on, or `NONE`.
    pub hosts: PerCorner,
    /// For each outer side, the last inner one on it.
    last: PerCorner,
    /// For each inner side, the one before it on the same host.
    earlier: PerCorner,
    /// For each inner corner, the outer one that it is at, or else a number after theirs.
    pub numbers: PerCorner,
    /// By number.
    pub points: SmallVec<[&'a Point; 48]>,
}

impl<'a> Overlay<'a> {
    /// It is complete after [`find_hosts`](Self::find_hosts) and then [`number_corners`](Self::number_corners).
    #[inline]
    pub fn new(outer: &'a Elevation, inner: &'a Elevation) -> Self {
        Self {
            outer: &outer.corners,
            inner: &inner.corners,
            hosts: PerCorner::new(),
            last: PerCorner::new(),
            earlier: PerCorner::new(),
            numbers: PerCorner::new(),
            points: SmallVec::new(),
        }
    }

    /// Sides from one plane have the very same line, so sorting by line and place puts each after its host.
    pub fn find_hosts(&mut self, tolerance: f64) {
        let Self { outer, inner, .. } = *self;
        self.hosts.extend_exact(inner.iter().map(|_| NONE));
        self.earlier.extend_exact(inner.iter().map(|_| NONE));
        self.last.extend_exact(outer.iter().map(|_| NONE));
        let hosts = &mut self.hosts[..];
        let earlier = &mut self.earlier[..];
        let last = &mut self.last[..];

        // Few sides are hosts, and the filters tell most of the others at a glance.
        let inner_lines = LineFilter::of(inner.iter().map(|corner| digest(&corner.side.line)));
        let mut candidates = SmallVec::<[SideKey; 32]>::new();
        let outer_sides = outer.iter().zip(0..outer.len() as u32);
        candidates.extend_exact(outer_sides.map(|(corner, index)| SideKey::of(corner, index)));
        candidates.retain(|key| inner_lines.may_hold(key.digest));
        candidates
            .sort_unstable_by(|a, b| a.digest.cmp(&b.digest).then(a.start.total_cmp(&b.start)));
        let candidates = &candidates[..];
        let host_lines = LineFilter::of(candidates.iter().map(|key| key.digest));

        for (corner, index) in inner.iter().zip(0..) {
            let key = SideKey::of(corner, index);
            if !host_lines.may_hold(key.digest) {
                continue;
            }
            let Some(host) = key.last_before(candidates, tolerance) else {
                continue;
            };

            // Two lines may share a digest, and a side that starts on a host may run past its end.
            let line = &corner.side.line;
            let end = |corners: &[OutlineCorner], corner: &OutlineCorner| {
                line.along(&corners[corner.next as usize].at)
            };
            let host_corner = &outer[host as usize];
            if host_corner.side.line != *line
                || (end(inner, corner) - end(outer, host_corner)).max() > tolerance
            {
                continue;
            }
            hosts[index as usize] = host;

            // It joins its host's list, which runs from the far end back: cuts go from left to right, and the
            // newest side is nearly always there.
            let is_farther = |other: &OutlineCorner| line.along(&other.at).0 > key.start;
            let mut farther = NONE;
            let mut nearer = last[host as usize];
            while inner.get(nearer as usize).is_some_and(is_farther) {
                farther = nearer;
                nearer = earlier[nearer as usize];
            }
            earlier[index as usize] = nearer;
            match earlier.get_mut(farther as usize) {
                Some(link) => *link = index,
                None => last[host as usize] = index,
            }
        }
    }

    /// Declines where both sides of an inner corner have hosts and it is no outer corner, or where it is at the end
    /// of one host alone.
    #[inline]
    pub fn number_corners(&mut self, tolerance: f64) -> Option<()> {
        let outer = self.outer;
        let hosts = &self.hosts[..];
        self.points
            .extend_exact(outer.iter().map(|corner| &corner.at));

        for (corner, &host) in self.inner.iter().zip(hosts) {
            // It may be at the start of its own side's host, or at the end of the host of the side before.
            let host_before = hosts[corner.previous as usize];
            let end_before = outer
                .get(host_before as usize)
                .map_or(NONE, |side| side.next);
            let is_at = |index: u32| {
                let other = outer.get(index as usize);
                other.is_some_and(|other| other.at.is_at(&corner.at, tolerance))
            };

            let number = match (is_at(host), is_at(end_before)) {
                // At an outer corner, both sides must be the outer ones.
                (true, true) if host == end_before => host,
                (false, false) if host == NONE || host_before == NONE => {
                    self.points.push(&corner.at);
                    self.points.len() as u32 - 1
                }
                _ => return None,
            };
            self.numbers.push(number);
        }
        Some(())
    }

    /// Overwrites `parts` with those of an outer side, in order.
    #[inline]
    pub fn parts_of(&self, side: u32, parts: &mut SideParts) {
        let bare = |ends| SidePart {
            ends,
            is_inner: false,
        };
        parts.clear();

        // From the far end back, as the host's list runs.
        let mut reached = self.outer[side as usize].next;
        let mut index = self.last[side as usize];
        while let Some(corner) = self.inner.get(index as usize) {
            let start = self.numbers[index as usize];
            let end = self.numbers[corner.next as usize];
            if end != reached {
                parts.push(bare([end, reached]));
            }
            parts.push(SidePart {
                ends: [start, end],
                is_inner: true,
            });
            reached = start;
            index = self.earlier[index as usize];
        }

        if reached != side {
            parts.push(bare([side, reached]));
        }
        parts.reverse();
    }
}

/// What sides are sorted by: their line, and then where they start on it.
#[derive(Clone, Copy)]
struct SideKey {
    digest: u64,
    start: f64,
    side: u32,
}

impl SideKey {
    #[inline]
    fn of(corner: &OutlineCorner, side: u32) -> Self {
        let line = &corner.side.line;
        Self {
            digest: digest(line),
            start: line.along(&corner.at).0,
            side,
        }
    }

    /// The last of the `sorted` sides that does not come after this one.
    #[inline]
    fn last_before(&self, sorted: &[Self], tolerance: f64) -> Option<u32> {
        let limit = (self.digest, self.start + tolerance);
        let count = sorted.partition_point(|other| (other.digest, other.start) <= limit);
        Some(sorted[count.checked_sub(1)?].side)
    }
}

/// Equal for equal lines.
#[inline]
fn digest(line: &Line) -> u64 {
    // Adding zero gives -0 the bits of 0.
    let bits = |value: f64| (value + 0.0).to_bits();
    bits(line.x) ^ bits(line.z).rotate_left(21) ^ bits(line.offset.0).rotate_left(42)
}

/// A Bloom filter over the digests of lines, with one bit for each.
#[derive(Clone, Copy)]
struct LineFilter(u128);

impl LineFilter {
    #[inline]
    fn of(digests: impl Iterator<Item = u64>) -> Self {
        Self(digests.fold(0, |bits, digest| bits | Self::bit(digest)))
    }

    #[inline]
    fn may_hold(self, digest: u64) -> bool {
        self.0 & Self::bit(digest) != 0
    }

    /// Fibonacci hashing: the top seven bits of the product pick one of 128.
    #[inline]
    fn bit(digest: u64) -> u128 {
        1 << (digest.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 57)
    }
}
