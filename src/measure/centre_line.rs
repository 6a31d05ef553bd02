//! The run of a body that is not straight, from its plan alone.
//!
//! Two sides of the plan that face away from each other have a leg half way between them. Legs are then joined
//! end to end. This follows corners, facets and branches. It is weak where a wall is as thick as it is long.
//!
//! ```text
//!  ┌──────────────┬───┐
//!  │ ─ ─ leg ─ ─ ─│─ ┐│    Each leg reaches as far as both its sides do,
//!  └──────────────┼───┤    and is then drawn on to the corner.
//!                 │  ¦│
//! ```

use nalgebra::Rotation2;

use super::body::{Body, area_vector};
use super::limits::{AGREEMENT, SIDE_COSINE};
use super::region::{Region, Segment};
use super::run::{Leg, Run};
use crate::geometry::{Bounds, BoxIndex, Vec2};

/// The plan is turned by this odd angle, so that no side is upright in the sweep, which would lose it.
const ODD_ANGLE: f64 = 0.618;

/// A leg is at most this many times as thick as the wall's mean, and a gap between two legs at most as long.
const WIDEST: f64 = 4.0;

/// A turn of less than this many radians is between the facets of a curve.
const FACET_TURN: f64 = 0.35;

/// Legs whose directions have a lesser sine between them are in line.
const LEAST_BEND: f64 = 0.01;

/// Under this sine the crossing of two legs is only rounding.
const PARALLEL: f64 = 1e-6;

/// A free end goes on for this many thicknesses, to take in a mitre.
const OVERRUN: f64 = 2.0;

/// A leg, and the wall's thickness along it.
#[derive(Clone, Copy)]
struct Stretch {
    leg: Leg,
    thickness: f64,
}

struct Chain {
    stretches: Vec<Stretch>,
    is_closed: bool,
}

impl Chain {
    fn length(&self) -> f64 {
        self.stretches.iter().map(|it| it.leg.length).sum()
    }
}

/// `None` if the body is straight. Where it `has_line_axis`, branches and short returns do not count as bends.
pub(super) fn find(body: &Body, has_line_axis: bool, tolerance: f64) -> Option<Run> {
    let turn = Rotation2::new(ODD_ANGLE);
    let tops = body
        .triangles()
        .filter(|triangle| area_vector(triangle).z > 0.0);
    let sides = tops
        .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
        .map(|side| side.map(|point| turn * point.xy()));
    let plan = Region::new(sides, tolerance);
    let outline = outline(&plan, tolerance);
    let thickness = 2.0 * plan.area()
        / outline
            .iter()
            .map(|[from, to]| (to - from).norm())
            .sum::<f64>();
    (thickness > 0.0).then_some(())?;
    let mut chains = chains(
        &stretches(&plan, &outline, WIDEST * thickness),
        WIDEST * thickness,
    );
    chains.retain(|chain| chain.length() > chain.stretches[0].thickness);
    chains.sort_by(|a, b| b.length().total_cmp(&a.length()));

    let considered = chains
        .iter()
        .take(if has_line_axis { 1 } else { usize::MAX })
        .flat_map(|it| &it.stretches);
    let longest = considered
        .clone()
        .max_by(|a, b| a.leg.length.total_cmp(&b.leg.length))?
        .leg;
    let bent: f64 = considered
        .filter(|it| it.leg.along.perp(&longest.along).abs() > LEAST_BEND)
        .map(|it| it.leg.length)
        .sum();
    (bent > thickness * if has_line_axis { WIDEST } else { 0.5 }).then_some(())?;

    let reach = chains
        .iter()
        .flat_map(|it| &it.stretches)
        .map(|it| it.thickness)
        .fold(0.0, f64::max);
    let slack = chains.iter_mut().map(draw_corners).fold(0.0, f64::max) + AGREEMENT;
    overrun_ends(&mut chains);
    let turn_back = |it: &Stretch| Leg {
        from: turn.inverse() * it.leg.from,
        along: turn.inverse() * it.leg.along,
        ..it.leg
    };
    let legs = chains
        .iter()
        .flat_map(|it| &it.stretches)
        .map(turn_back)
        .collect();
    Some(Run::bent(
        legs,
        reach,
        matches!(&chains[..], [only] if only.is_closed),
        slack,
    ))
}

/// The sides of a region, with the pieces that its strips cut them into put together again.
fn outline(plan: &Region, tolerance: f64) -> Vec<Segment> {
    let (mut sides, mut open) = (Vec::<Segment>::new(), Vec::<usize>::new());
    for strip in plan.strips() {
        let earlier = std::mem::take(&mut open);
        for piece in strip.iter().flat_map(|it| it.segments()) {
            let tip = usize::from(piece[0].x < piece[1].x);
            let goes_on = |&&side: &&usize| {
                let (root, joint) = (sides[side][1 - tip], sides[side][tip]);
                let whole = piece[tip] - root;
                root.x < joint.x
                    && (joint - piece[1 - tip]).norm() <= AGREEMENT
                    && whole.perp(&(joint - root)).abs() <= tolerance * whole.norm()
            };
            let side = earlier.iter().find(goes_on).copied().unwrap_or(sides.len());
            match sides.get_mut(side) {
                Some(side) => side[tip] = piece[tip],
                None => sides.push(piece),
            }
            open.push(side);
        }
    }
    sides
}

fn around(points: [Vec2; 2], margin: f64) -> Bounds {
    Bounds::around(points.map(|point| point.push(0.0))).grown(margin)
}

fn stretches(plan: &Region, outline: &[Segment], widest: f64) -> Vec<Stretch> {
    let index = BoxIndex::new(outline.iter().map(|&side| around(side, 0.0)).enumerate());
    let mut found = Vec::new();
    for (number, &side) in outline.iter().enumerate() {
        let mut others: Vec<usize> = index
            .meeting(&around(side, widest))
            .filter(|&other| other > number)
            .collect();
        others.sort_unstable();
        found.extend(
            others
                .into_iter()
                .filter_map(|other| between(side, outline[other])),
        );
    }
    let middle = |it: &Stretch| (it.leg.from + it.leg.to()) / 2.0;
    found.retain(|it| it.thickness <= widest && plan.contains(middle(it)));
    // The two ends of a short leg face away from each other too, across the thinner and true one.
    let index = BoxIndex::new(
        found
            .iter()
            .map(|it| around([it.leg.from, it.leg.to()], it.thickness))
            .enumerate(),
    );
    let is_across_another = |it: &Stretch| {
        index
            .meeting(&around([middle(it); 2], 0.0))
            .map(|other| &found[other])
            .any(|other| {
                let local = other.leg.local(&middle(it).push(0.0));
                let is_within = local.x > 0.0
                    && local.x < other.leg.length
                    && local.y.abs() < other.thickness / 2.0;
                is_within && other.thickness < it.thickness - AGREEMENT
            })
    };
    found
        .iter()
        .filter(|it| !is_across_another(it))
        .copied()
        .collect()
}

/// The line half way between two sides, as far as they lie opposite each other.
fn between(right: Segment, left: Segment) -> Option<Stretch> {
    let [forward, back] = [right, left].map(|[from, to]| (to - from).normalize());
    (forward.dot(&back) < -SIDE_COSINE).then_some(())?;
    let along = (forward - back).normalize();
    let ends = [
        along.dot(&right[0]).max(along.dot(&left[1])),
        along.dot(&right[1]).min(along.dot(&left[0])),
    ];
    let at = |[from, to]: Segment, x: f64| {
        from.lerp(&to, (x - along.dot(&from)) / along.dot(&(to - from)))
    };
    let middle = (ends[0] + ends[1]) / 2.0;
    let thickness = along.perp(&(at(left, middle) - at(right, middle)));
    let leg = Leg::new(
        (at(right, ends[0]) + at(left, ends[0])) / 2.0,
        along,
        ends[1] - ends[0],
    );
    (leg.length > AGREEMENT && thickness > 0.0).then_some(Stretch { leg, thickness })
}

/// For each end, numbered twice its stretch plus 0 or 1, the end that it is joined to.
fn joints(stretches: &[Stretch], widest: f64) -> Vec<Option<usize>> {
    // Each with the way out of its stretch.
    let ends: Vec<_> = stretches
        .iter()
        .flat_map(|it| [(it.leg.from, -it.leg.along), (it.leg.to(), it.leg.along)])
        .collect();
    let index = BoxIndex::new(
        ends.iter()
            .map(|&(point, _)| around([point; 2], 0.0))
            .enumerate(),
    );
    let mut offers = Vec::new();
    for (end, &(point, out)) in ends.iter().enumerate() {
        for other in index
            .meeting(&around([point; 2], widest))
            .filter(|other| other / 2 > end / 2)
        {
            let (gap, onward) = (ends[other].0 - point, -ends[other].1);
            let is_ahead = gap.dot(&out).min(gap.dot(&onward)) >= -AGREEMENT;
            if is_ahead && out.dot(&onward) > -SIDE_COSINE && gap.norm() <= widest {
                // At a tee, the way straight on is longer than the way round the corner, and must still win.
                offers.push((gap.norm() * (1.0 + out.angle(&onward)), end, other));
            }
        }
    }
    offers.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    let mut joints = vec![None; ends.len()];
    for (_, end, other) in offers {
        if joints[end].is_none() && joints[other].is_none() {
            (joints[end], joints[other]) = (Some(other), Some(end));
        }
    }
    joints
}

fn chains(stretches: &[Stretch], widest: f64) -> Vec<Chain> {
    let (joints, mut is_taken, mut chains) = (
        joints(stretches, widest),
        vec![false; stretches.len()],
        Vec::new(),
    );
    for first in (0..joints.len())
        .filter(|&end| joints[end].is_none())
        .chain(0..joints.len())
    {
        let (mut chain, mut entry) = (Vec::new(), Some(first));
        while let Some(end) = entry.filter(|end| !is_taken[end / 2]) {
            let Stretch { leg, thickness } = stretches[end / 2];
            let leg = if end % 2 == 0 {
                leg
            } else {
                Leg::new(leg.to(), -leg.along, leg.length)
            };
            chain.push(Stretch { leg, thickness });
            (is_taken[end / 2], entry) = (true, joints[end ^ 1]);
        }
        if !chain.is_empty() {
            chains.push(Chain {
                stretches: chain,
                is_closed: entry.is_some(),
            });
        }
    }
    chains
}

/// Draws each leg on to meet the next. Gives how far the facets of a curve may stray from their legs.
fn draw_corners(chain: &mut Chain) -> f64 {
    let (count, mut slack) = (chain.stretches.len(), 0.0_f64);
    for here in 0..count - usize::from(!chain.is_closed) {
        let next = (here + 1) % count;
        let (before, after) = (chain.stretches[here].leg, chain.stretches[next].leg);
        let (gap, sine) = (after.from - before.to(), before.along.perp(&after.along));
        let turn = sine.atan2(before.along.dot(&after.along));
        let (crossing, is_corner) = (
            [gap.perp(&after.along), before.along.perp(&gap)].map(|it| it / sine),
            turn.abs() > FACET_TURN,
        );
        // Lines that are nearly parallel may cross anywhere. Where that is not in the gap, they meet half way.
        let is_in_gap = sine.abs() > PARALLEL
            && crossing
                .iter()
                .all(|distance| (0.0..=gap.norm()).contains(distance));
        let [ahead, behind] = if is_corner || is_in_gap {
            crossing
        } else {
            [before, after].map(|leg| gap.dot(&leg.along) / 2.0)
        };
        slack = if is_corner {
            slack
        } else {
            slack.max(before.length.min(after.length) * turn.abs())
        };
        extend(&mut chain.stretches[here].leg, [0.0, ahead]);
        extend(&mut chain.stretches[next].leg, [behind, 0.0]);
        chain.stretches[here].leg.mitres[1] = -(turn / 2.0).tan();
        chain.stretches[next].leg.mitres[0] = (turn / 2.0).tan();
    }
    slack.min(chain.stretches[0].thickness / WIDEST)
}

fn extend(leg: &mut Leg, [behind, ahead]: [f64; 2]) {
    leg.from -= leg.along * behind;
    leg.length = (leg.length + behind + ahead).max(0.0);
}

/// A branch stops at the face of the wall that it leaves, or they would share some length.
fn overrun_ends(chains: &mut [Chain]) {
    let all: Vec<Stretch> = chains
        .iter()
        .flat_map(|it| it.stretches.iter().copied())
        .collect();
    let overrun = |tip: Vec2, out: Vec2, thickness: f64| {
        let is_entered = |other: &Stretch| {
            let local = other.leg.local(&(tip + out * 2.0 * AGREEMENT).push(0.0));
            (-AGREEMENT..=other.leg.length + AGREEMENT).contains(&local.x)
                && local.y.abs() <= (other.thickness + thickness) / 2.0
        };
        if all.iter().any(is_entered) {
            0.0
        } else {
            OVERRUN * thickness
        }
    };
    for chain in chains.iter_mut().filter(|chain| !chain.is_closed) {
        let (first, last) = (
            chain.stretches[0],
            chain.stretches[chain.stretches.len() - 1],
        );
        let ahead = overrun(last.leg.to(), last.leg.along, last.thickness);
        extend(
            &mut chain.stretches[0].leg,
            [
                overrun(first.leg.from, -first.leg.along, first.thickness),
                0.0,
            ],
        );
        chain
            .stretches
            .last_mut()
            .into_iter()
            .for_each(|last| extend(&mut last.leg, [0.0, ahead]));
    }
}
