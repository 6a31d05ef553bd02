//! The openings that a body already has, told from its outline in elevation.
//!
//! ```text
//!  ┌───────┐  ┌─────────────────┐ ┌───┐
//!  │ ┌──┐  └──┘  ┌───┐          │ │   │    1  A hole is a window.
//!  │ │1 │        │ 2 │          │3│   │    2  A gap in the underside, between upright jambs on one level, is a door.
//!  │ └──┘        │   │   ┌──────┘ │   │    3  A narrow slot is what a joining wall took.
//!  └─────────────┘   └───┘        └───┘    Any other step is the wall's own shape, unless an opening is listed there.
//! ```

use super::limits::{AGREEMENT, LOWEST_DOOR, WIDEST_JOIN};
use super::region::{Region, Trapezoid};
use crate::geometry::disjoint_sets::{merge, root};
use crate::geometry::{Vec2, range_of};

/// A listed opening is in its hole if the wall fills less than this share of it,
const MOST_FILLED: f64 = 0.01;

/// and touches this share of its outline.
const LEAST_CONTACT: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub(super) struct Void {
    pub shape: Trapezoid,
    /// It reaches the underside, and so takes from the footprint.
    pub is_on_floor: bool,
    /// Otherwise a joining wall took it.
    pub is_opening: bool,
}

type Strip<'a> = &'a [Trapezoid];

/// The windows and doors, from left to right.
pub(super) fn holes(region: &Region, is_closed: bool) -> Vec<Void> {
    let mut strips: Vec<Strip> = telling_strips(region);
    if is_closed
        && let Some(fullest) =
            (0..strips.len()).max_by(|&a, &b| height(strips[a]).total_cmp(&height(strips[b])))
    {
        // The seam of a ring may pass through an opening, so it is moved to where there is none.
        strips.rotate_left(fullest);
        strips.push(strips[0]);
    }
    let floors = door_floors(&strips);
    let (mut gaps, mut parents, mut earlier) = (Vec::<Void>::new(), vec![OUTSIDE], Vec::new());
    for (number, strip) in strips.iter().enumerate() {
        let first = gaps.len();
        let door = floors[number].map(|floor| Trapezoid {
            low: [floor; 2],
            high: strip[0].low,
            ..strip[0]
        });
        let windows = strip.windows(2).map(|pair| Trapezoid {
            low: pair[0].high,
            high: pair[1].low,
            ..pair[0]
        });
        gaps.extend(door.map(|shape| Void {
            shape,
            is_on_floor: true,
            is_opening: true,
        }));
        gaps.extend(windows.map(|shape| Void {
            shape,
            is_on_floor: false,
            is_opening: true,
        }));
        parents.extend(first + 1..=gaps.len());
        // The empty ranges of height at one side of the strip, each with its gap.
        let side = |side: usize| -> Vec<([f64; 2], usize)> {
            let inner = (first..gaps.len()).map(|gap| {
                (
                    [gaps[gap].shape.low[side], gaps[gap].shape.high[side]],
                    gap + 1,
                )
            });
            let below = [
                f64::NEG_INFINITY,
                floors[number].unwrap_or(strip[0].low[side]),
            ];
            inner
                .chain([
                    (below, OUTSIDE),
                    ([strip[strip.len() - 1].high[side], f64::INFINITY], OUTSIDE),
                ])
                .collect()
        };
        if number > 0 && touch(strips[number - 1], strip) {
            connect(&mut parents, &earlier, &side(0));
        } else {
            connect(&mut parents, &earlier, &OPEN);
            connect(&mut parents, &side(0), &OPEN);
        }
        earlier = side(1);
    }
    connect(&mut parents, &earlier, &OPEN);
    let is_enclosed = |(gap, _): &(usize, Void)| root(&mut parents, gap + 1) != OUTSIDE;
    gaps.into_iter()
        .enumerate()
        .filter(is_enclosed)
        .map(|(_, void)| void)
        .collect()
}

/// All strips but the narrow ones that rounding makes at a jamb. A narrow one that goes on as its neighbour is no such.
fn telling_strips(region: &Region) -> Vec<Strip<'_>> {
    let all: Vec<Strip> = region.strips().collect();
    let is_wide = |strip: Strip| strip[0].width() > AGREEMENT;
    let goes_on = |narrow: Strip, wide: Strip, side: usize| {
        let is_level = |heights: [f64; 2], with: f64| {
            heights.iter().all(|z| (z - with).abs() <= 2.0 * AGREEMENT)
        };
        let is_alike = |(a, b): (&Trapezoid, &Trapezoid)| {
            is_level(a.low, b.low[side]) && is_level(a.high, b.high[side])
        };
        is_wide(wide) && narrow.len() == wide.len() && narrow.iter().zip(wide).all(is_alike)
    };
    let tells = |&index: &usize| {
        is_wide(all[index])
            || index > 0 && goes_on(all[index], all[index - 1], 1)
            || all
                .get(index + 1)
                .is_some_and(|next| goes_on(all[index], next, 0))
    };
    (0..all.len())
        .filter(tells)
        .map(|index| all[index])
        .collect()
}

/// The air around the wall, in the disjoint sets of gaps. Gap `n` is number `n + 1`.
const OUTSIDE: usize = 0;

const OPEN: [([f64; 2], usize); 1] = [([f64::NEG_INFINITY, f64::INFINITY], OUTSIDE)];

fn connect(parents: &mut [usize], before: &[([f64; 2], usize)], after: &[([f64; 2], usize)]) {
    for (first, second) in before
        .iter()
        .flat_map(|first| after.iter().map(move |second| (first, second)))
    {
        if first.0[1].min(second.0[1]) - first.0[0].max(second.0[0]) > AGREEMENT {
            merge(parents, [first.1, second.1]);
        }
    }
}

fn height(strip: Strip) -> f64 {
    strip.iter().map(|it| it.area() / it.width()).sum()
}

/// Strips too narrow to count may lie between them. Across the seam of a ring, the second lies before the first.
fn touch(before: Strip, after: Strip) -> bool {
    after[0].x[0] - before[0].x[1] <= 2.0 * AGREEMENT
}

/// For each strip that is over a door, the level of the door's threshold.
fn door_floors(strips: &[Strip]) -> Vec<Option<f64>> {
    // The jambs at which the underside has stepped up, and not yet come down again: the first strip, and the level.
    let (mut floors, mut jambs) = (vec![None; strips.len()], Vec::<(usize, f64)>::new());
    for next in 1..strips.len() {
        let (before, after) = (strips[next - 1][0].low[1], strips[next][0].low[0]);
        if !touch(strips[next - 1], strips[next]) {
            jambs.clear();
        } else if after > before + AGREEMENT {
            jambs.push((next, before));
        }
        while let Some((first, floor)) = jambs.pop_if(|&mut (_, floor)| floor >= after - AGREEMENT)
        {
            if floor <= after + AGREEMENT && before > after + AGREEMENT {
                let heads = strips[first..next].iter().map(|strip| strip[0]);
                let (width, [_, head]) = (
                    heads.clone().map(|it| it.width()).sum(),
                    range_of(heads.flat_map(|it| it.low)),
                );
                if head - floor >= LOWEST_DOOR.min(width) {
                    floors[first..next].fill(Some(floor));
                }
            }
        }
    }
    floors
}

/// The gaps from top to bottom that are no wider than a joining wall.
pub(super) fn slots(region: &Region) -> Vec<Void> {
    let slot = |(before, after): (Strip, Strip)| {
        let shape = Trapezoid {
            x: [before[0].x[1], after[0].x[0]],
            low: [before[0].low[1], after[0].low[0]],
            high: [
                before[before.len() - 1].high[1],
                after[after.len() - 1].high[0],
            ],
        };
        (shape.width() > AGREEMENT && shape.width() <= WIDEST_JOIN).then_some(Void {
            shape,
            is_on_floor: true,
            is_opening: false,
        })
    };
    region
        .strips()
        .zip(region.strips().skip(1))
        .filter_map(slot)
        .collect()
}

/// What a listed opening took from the edge of the wall, if the body has that gap already.
pub(super) fn notch(
    region: &Region,
    [wall_min, wall_max]: [Vec2; 2],
    [min, max]: [Vec2; 2],
) -> Option<Void> {
    let (min, max) = (min.sup(&wall_min), max.inf(&wall_max));
    let (size, margin) = (max - min, Vec2::repeat(2.0 * AGREEMENT));
    (size.min() > 2.0 * AGREEMENT).then_some(())?;
    let filled = region.area_within([min, max]);
    let contact = (region.area_within([min - margin, max + margin]) - filled) / margin.x;
    (filled <= MOST_FILLED * size.x * size.y && contact >= LEAST_CONTACT * 2.0 * size.sum()).then(
        || Void {
            shape: Trapezoid::rectangle(min, max),
            is_on_floor: min.y <= wall_min.y + AGREEMENT,
            is_opening: true,
        },
    )
}
