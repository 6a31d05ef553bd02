//! Joins the legs of a plan end to end, and draws them on to their corners.

use super::legs::CentreLeg;
use super::{LEAST_BEND, WIDEST, around};
use crate::geometry::{BoxIndex, Vec2};
use crate::measure::limits::{AGREEMENT, SIDE_COSINE};
use crate::measure::run::RunLeg;

/// A turn of less than this many radians is between the facets of a curve.
const FACET_TURN: f64 = 0.35;

/// A free end goes on for this many thicknesses, to take in a mitre.
const OVERRUN: f64 = 2.0;

pub(super) struct LegChain {
    /// There is at least one.
    pub legs: Vec<CentreLeg>,
    pub is_closed: bool,
}

/// Where a leg starts or ends. The tips of leg `n` have the numbers `2n` and `2n + 1`.
#[derive(Clone, Copy)]
struct LegTip {
    point: Vec2,
    /// The way out of the leg.
    outward: Vec2,
}

/// Two tips that could be joined. The best comes first in order.
#[derive(PartialEq, PartialOrd)]
struct TipPairing {
    cost: f64,
    tips: [usize; 2],
}

/// No gap between two legs of a chain is longer than `widest`.
pub(super) fn find(legs: &[CentreLeg], widest: f64) -> Vec<LegChain> {
    let partners = partners(legs, widest);
    let mut is_taken = vec![false; legs.len()];
    let mut chains = Vec::new();

    // Open chains are followed from a free tip. What is left after those is rings.
    let free_tips = (0..partners.len()).filter(|&tip| partners[tip].is_none());
    for first in free_tips.chain(0..partners.len()) {
        let mut chain = Vec::new();
        let mut entry = Some(first);
        while let Some(tip) = entry.filter(|tip| !is_taken[tip / 2]) {
            let leg = legs[tip / 2];
            chain.push(if tip % 2 == 0 { leg } else { reversed(leg) });
            is_taken[tip / 2] = true;
            entry = partners[tip ^ 1];
        }

        if !chain.is_empty() {
            chains.push(LegChain {
                legs: chain,
                is_closed: entry.is_some(),
            });
        }
    }
    chains
}

fn reversed(leg: CentreLeg) -> CentreLeg {
    let line = RunLeg::new(leg.line.to(), -leg.line.along, leg.line.length);
    CentreLeg { line, ..leg }
}

fn tips_of(line: &RunLeg) -> [LegTip; 2] {
    let tip = |point, outward| LegTip { point, outward };
    [tip(line.from, -line.along), tip(line.to(), line.along)]
}

/// For each tip, the tip that it is joined to. Pairs are taken greedily, the cheapest first.
fn partners(legs: &[CentreLeg], widest: f64) -> Vec<Option<usize>> {
    let tips: Vec<LegTip> = legs.iter().flat_map(|leg| tips_of(&leg.line)).collect();
    let index = BoxIndex::new(tips.iter().map(|it| around([it.point; 2], 0.0)).enumerate());

    let mut pairings = Vec::new();
    for (own, tip) in tips.iter().enumerate() {
        let near = index.meeting(&around([tip.point; 2], widest));
        for other in near.filter(|other| other / 2 > own / 2) {
            let cost = cost_of_joining(tip, &tips[other], widest);
            let tips = [own, other];
            pairings.extend(cost.map(|cost| TipPairing { cost, tips }));
        }
    }
    pairings.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));

    let mut partners = vec![None; tips.len()];
    for [own, other] in pairings.iter().map(|pairing| pairing.tips) {
        if partners[own].is_none() && partners[other].is_none() {
            partners[own] = Some(other);
            partners[other] = Some(own);
        }
    }
    partners
}

/// `None` unless each tip lies ahead of the other, and the run does not double back.
fn cost_of_joining(tip: &LegTip, other: &LegTip, widest: f64) -> Option<f64> {
    let gap = other.point - tip.point;
    let onward = -other.outward;
    let is_ahead = gap.dot(&tip.outward).min(gap.dot(&onward)) >= -AGREEMENT;
    let can_join = is_ahead && tip.outward.dot(&onward) > -SIDE_COSINE && gap.norm() <= widest;

    // At a tee, the way straight on is longer than the way round the corner, and must still win.
    can_join.then(|| gap.norm() * (1.0 + tip.outward.angle(&onward)))
}

impl LegChain {
    pub fn length(&self) -> f64 {
        self.legs.iter().map(|leg| leg.line.length).sum()
    }

    /// Draws each leg on to meet the next. Gives how far the facets of a curve may stray from their legs.
    pub fn draw_corners(&mut self) -> f64 {
        let count = self.legs.len();
        let mut stray = 0.0_f64;

        for here in 0..count - usize::from(!self.is_closed) {
            let next = (here + 1) % count;
            let before = self.legs[here].line;
            let after = self.legs[next].line;
            let turn = before
                .along
                .perp(&after.along)
                .atan2(before.along.dot(&after.along));
            if turn.abs() <= FACET_TURN {
                stray = stray.max(before.length.min(after.length) * turn.abs());
            }

            let [ahead, behind] = distances_to_corner(&before, &after, turn);
            lengthen(&mut self.legs[here].line, [0.0, ahead]);
            lengthen(&mut self.legs[next].line, [behind, 0.0]);
            self.legs[here].line.mitres[1] = -(turn / 2.0).tan();
            self.legs[next].line.mitres[0] = (turn / 2.0).tan();
        }
        stray.min(self.legs[0].thickness / WIDEST)
    }
}

/// How far ahead of one leg, and how far behind the next, the two meet.
fn distances_to_corner(before: &RunLeg, after: &RunLeg, turn: f64) -> [f64; 2] {
    let gap = after.from - before.to();
    let sine = before.along.perp(&after.along);
    let to_crossing = [
        gap.perp(&after.along) / sine,
        before.along.perp(&gap) / sine,
    ];

    // Lines that are nearly parallel may cross anywhere. Where that is not in the gap, they meet half way.
    let is_in_gap = |distance: &f64| (0.0..=gap.norm()).contains(distance);
    let cross_in_gap = sine.abs() > LEAST_BEND && to_crossing.iter().all(is_in_gap);
    if turn.abs() > FACET_TURN || cross_in_gap {
        return to_crossing;
    }
    [before, after].map(|leg| gap.dot(&leg.along) / 2.0)
}

fn lengthen(leg: &mut RunLeg, [behind, ahead]: [f64; 2]) {
    leg.from -= leg.along * behind;
    leg.length = (leg.length + behind + ahead).max(0.0);
}

/// Draws each open chain on past its ends. A branch stops at the face of the wall that it leaves, or they would share
/// some length.
pub(super) fn overrun_free_ends(chains: &mut [LegChain]) {
    let all = Vec::from_iter(chains.iter().flat_map(|chain| &chain.legs).copied());
    let overrun = |leg: &CentreLeg, end: usize| {
        let tip = tips_of(&leg.line)[end];
        match all.iter().any(|other| enters(&tip, leg.thickness, other)) {
            true => 0.0,
            false => OVERRUN * leg.thickness,
        }
    };

    for chain in chains.iter_mut().filter(|chain| !chain.is_closed) {
        let last = chain.legs.len() - 1;
        let behind = overrun(&chain.legs[0], 0);
        let ahead = overrun(&chain.legs[last], 1);
        lengthen(&mut chain.legs[0].line, [behind, 0.0]);
        lengthen(&mut chain.legs[last].line, [0.0, ahead]);
    }
}

/// Whether the wall of another leg lies just beyond the tip of one that is this thick.
fn enters(tip: &LegTip, thickness: f64, other: &CentreLeg) -> bool {
    let beyond = tip.point + tip.outward * 2.0 * AGREEMENT;
    let local = other.line.local(&beyond.push(0.0));
    let is_beside = (-AGREEMENT..=other.line.length + AGREEMENT).contains(&local.x);
    is_beside && local.y.abs() <= (other.thickness + thickness) / 2.0
}
