//! The windows and doors in an elevation: the empty pieces of its strips that no air reaches from outside.
//!
//! Each door is first closed by its threshold. The pieces are then gathered, strip by strip, in disjoint sets.

use super::gaps::{ElevationGap, GapKind};
use crate::geometry::disjoint_sets::{merge, root};
use crate::geometry::interval::common;
use crate::geometry::range_of;
use crate::measure::limits::AGREEMENT;
use crate::measure::region::{StripRegion, UprightTrapezoid};

/// A gap in the underside is a door if it is this many metres high, or higher than it is wide.
const LOWEST_DOOR: f64 = 1.5;

type RegionStrip<'a> = &'a [UprightTrapezoid];

/// An empty range of height, at one side of a strip.
#[derive(Clone, Copy)]
struct EmptyRange {
    heights: [f64; 2],
    /// The number of the piece that it belongs to, or `None` for the air around the wall.
    piece: Option<usize>,
}

impl EmptyRange {
    fn outside(low: f64, high: f64) -> Self {
        Self {
            heights: [low, high],
            piece: None,
        }
    }
}

/// A jamb at which the underside has stepped up, and has not yet come down again.
#[derive(Clone, Copy)]
struct OpenJamb {
    first_strip: usize,
    floor: f64,
}

/// From left to right. `is_closed` says that the elevation is that of a ring.
pub(super) fn find(region: &StripRegion, is_closed: bool) -> Vec<ElevationGap> {
    let mut strips = telling_strips(region);
    if is_closed {
        move_seam(&mut strips);
    }
    let floors = door_floors(&strips);

    let open_air = [EmptyRange::outside(f64::NEG_INFINITY, f64::INFINITY)];
    let mut pieces = EmptyPieces::new();
    let mut earlier = Vec::new();
    for (number, &strip) in strips.iter().enumerate() {
        let [start, end] = pieces.add_strip(strip, floors[number]);
        if number > 0 && touch(strips[number - 1], strip) {
            pieces.connect(&earlier, &start);
        } else {
            pieces.connect(&earlier, &open_air);
            pieces.connect(&start, &open_air);
        }
        earlier = end;
    }

    pieces.connect(&earlier, &open_air);
    pieces.enclosed()
}

/// The empty pieces of the strips so far, and which of them are one space.
struct EmptyPieces {
    pieces: Vec<ElevationGap>,
    /// The disjoint sets, by [`member`].
    parents: Vec<usize>,
}

/// The air around the wall comes first in the sets.
fn member(piece: Option<usize>) -> usize {
    piece.map_or(0, |piece| piece + 1)
}

impl EmptyPieces {
    fn new() -> Self {
        Self {
            pieces: Vec::new(),
            parents: vec![member(None)],
        }
    }

    /// Gives the empty ranges at the strip's two sides. `door_floor` is the threshold of a door under it.
    fn add_strip(&mut self, strip: RegionStrip, door_floor: Option<f64>) -> [Vec<EmptyRange>; 2] {
        let first = self.pieces.len();
        let piece = |low, high, kind| ElevationGap {
            shape: UprightTrapezoid {
                low,
                high,
                ..strip[0]
            },
            kind,
        };
        let door = |floor: f64| piece([floor; 2], strip[0].low, GapKind::Door);
        let window = |pair: RegionStrip| piece(pair[0].high, pair[1].low, GapKind::Window);
        self.pieces.extend(door_floor.map(door));
        self.pieces.extend(strip.windows(2).map(window));

        let added = first..self.pieces.len();
        self.parents.extend(added.clone().map(Some).map(member));

        [0, 1].map(|side| {
            let within = |piece: usize| {
                let UprightTrapezoid { low, high, .. } = self.pieces[piece].shape;
                EmptyRange {
                    heights: [low[side], high[side]],
                    piece: Some(piece),
                }
            };
            let bottom = door_floor.unwrap_or(strip[0].low[side]);
            let below = EmptyRange::outside(f64::NEG_INFINITY, bottom);
            let above = EmptyRange::outside(strip[strip.len() - 1].high[side], f64::INFINITY);
            added.clone().map(within).chain([below, above]).collect()
        })
    }

    /// Makes one space of the ranges that are open to each other.
    fn connect(&mut self, before: &[EmptyRange], after: &[EmptyRange]) {
        for first in before {
            for second in after {
                let [low, high] = common(first.heights, second.heights);
                if high - low > AGREEMENT {
                    merge(&mut self.parents, [first.piece, second.piece].map(member));
                }
            }
        }
    }

    fn enclosed(mut self) -> Vec<ElevationGap> {
        let outside = root(&mut self.parents, member(None));
        let is_enclosed = |&piece: &usize| root(&mut self.parents, member(Some(piece))) != outside;
        let enclosed = (0..self.pieces.len()).filter(is_enclosed);
        enclosed.map(|piece| self.pieces[piece]).collect()
    }
}

/// All strips but the narrow ones that rounding makes at a jamb. A narrow one that goes on as its neighbour is no such.
fn telling_strips(region: &StripRegion) -> Vec<RegionStrip<'_>> {
    let all: Vec<RegionStrip> = region.strips().collect();
    let tells = |&index: &usize| {
        let strip = all[index];
        let before = index.checked_sub(1).map(|before| all[before]);
        is_wide(strip)
            || before.is_some_and(|before| goes_on_as(strip, before, 1))
            || all
                .get(index + 1)
                .is_some_and(|after| goes_on_as(strip, after, 0))
    };
    (0..all.len()).filter(tells).map(|it| all[it]).collect()
}

fn is_wide(strip: RegionStrip) -> bool {
    strip[0].width() > AGREEMENT
}

/// Whether a narrow strip has the heights that a wide neighbour has at this side.
fn goes_on_as(narrow: RegionStrip, neighbour: RegionStrip, side: usize) -> bool {
    let is_level =
        |heights: [f64; 2], with: f64| heights.iter().all(|z| (z - with).abs() <= 2.0 * AGREEMENT);
    let is_alike = |(own, other): (&UprightTrapezoid, &UprightTrapezoid)| {
        is_level(own.low, other.low[side]) && is_level(own.high, other.high[side])
    };
    is_wide(neighbour)
        && narrow.len() == neighbour.len()
        && narrow.iter().zip(neighbour).all(is_alike)
}

/// The seam of a ring may pass through an opening, so the ring is cut open at its fullest strip instead.
fn move_seam(strips: &mut Vec<RegionStrip>) {
    let height = |index: &usize| -> f64 {
        let trapezoids = strips[*index].iter();
        trapezoids.map(|it| it.area() / it.width()).sum()
    };
    if let Some(fullest) = (0..strips.len()).max_by(|a, b| height(a).total_cmp(&height(b))) {
        strips.rotate_left(fullest);
        strips.push(strips[0]);
    }
}

/// Strips too narrow to count may lie between them. Across the seam of a ring, the second lies before the first.
fn touch(before: RegionStrip, after: RegionStrip) -> bool {
    after[0].x[0] - before[0].x[1] <= 2.0 * AGREEMENT
}

/// For each strip that is over a door, the level of the door's threshold.
fn door_floors(strips: &[RegionStrip]) -> Vec<Option<f64>> {
    let mut floors = vec![None; strips.len()];
    let mut jambs = Vec::<OpenJamb>::new();

    for next in 1..strips.len() {
        let before = strips[next - 1][0].low[1];
        let after = strips[next][0].low[0];
        if !touch(strips[next - 1], strips[next]) {
            jambs.clear();
        } else if after > before + AGREEMENT {
            jambs.push(OpenJamb {
                first_strip: next,
                floor: before,
            });
        }

        // A jamb is done with once the underside is back at its level. Only an upright step to that level ends a door.
        while let Some(jamb) = jambs.pop_if(|jamb| jamb.floor >= after - AGREEMENT) {
            let is_opposite_jamb = jamb.floor <= after + AGREEMENT && before > after + AGREEMENT;
            let over = jamb.first_strip..next;
            if is_opposite_jamb && is_door(&strips[over.clone()], jamb.floor) {
                floors[over].fill(Some(jamb.floor));
            }
        }
    }
    floors
}

/// Whether the gap between a floor and the strips over it is high enough.
fn is_door(strips: &[RegionStrip], floor: f64) -> bool {
    let width: f64 = strips.iter().map(|strip| strip[0].width()).sum();
    let [_, head] = range_of(strips.iter().flat_map(|strip| strip[0].low));
    head - floor >= LOWEST_DOOR.min(width)
}
