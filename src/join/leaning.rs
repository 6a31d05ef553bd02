//! A junction with a wall that leans, level by level.
//!
//! Each face moves evenly with height, so between the heights at which the plan changes its pattern, each corner of
//! what a wall loses runs straight. Those heights are found by bisection, and the plans between them are lofted.

use std::collections::BTreeSet;

use super::ending::Touching;
use super::line::{self, Line};
use super::regions::regions;
use super::scene::Scene;
use super::share::{Change, Plan, Share};
use super::thresholds::{MOST_LEVELS, SNAP, TooComplex};
use super::zones::{Presence, Tier};
use crate::geometry::interval::range_of;
use crate::geometry::tolerance::{IN_LINE, NECK};
use crate::geometry::{Bounds, Plane, Vec2, unit};
use crate::layout::Station;

/// Where between two levels their plans are compared with what lies between. No two of these are in a simple ratio.
const PROBES: [f64; 3] = [0.481, 0.173, 0.829];

/// A convex piece of what changes in a band at one level, anticlockwise in the wall's own frame.
struct Quad {
    band: usize,
    change: Change,
    corners: [Vec2; 4],
}

struct Level {
    z: f64,
    quads: Vec<Quad>,
    /// The pairs of walls that touch. A pocket may come and go between two levels with the same quads, but then the
    /// walls that closed it have parted.
    touching: BTreeSet<[usize; 2]>,
}

impl Level {
    fn has_pattern_of(&self, other: &Self) -> bool {
        self.quads
            .iter()
            .map(|it| (it.band, it.change))
            .eq(other.quads.iter().map(|it| (it.band, it.change)))
    }

    /// Whether it is what lofting two others gives.
    fn is_between(&self, [low, high]: [&Self; 2], tolerance: f64) -> bool {
        let fraction = (self.z - low.z) / (high.z - low.z);
        let is_on_the_way = |index: usize| {
            let [a, b, c] = [low, high, self].map(|level| level.quads[index].corners);
            (0..4).all(|corner| {
                (a[corner].lerp(&b[corner], fraction) - c[corner]).norm() <= IN_LINE * tolerance
            })
        };
        self.has_pattern_of(low)
            && self.has_pattern_of(high)
            && (0..self.quads.len()).all(is_on_the_way)
    }
}

/// The levels of one tier.
struct Sampler<'a> {
    scene: &'a Scene<'a>,
    presence: &'a Presence,
    /// By band: lines beyond all that it can own.
    ends: &'a [[Line; 2]],
    count: usize,
    touch: [Touching; 2],
}

pub(super) fn share(scene: &Scene, tiers: &[Tier]) -> Result<Share, TooComplex> {
    let (own, mut share) = (scene.member(scene.own), Share::default());
    let beyond = |band: usize, end: usize| match scene
        .graph
        .contacts_at((scene.walls[scene.own].slot, end))
        .next()
    {
        Some(_) if scene.has_end[end] => scene.along[end],
        Some(_) => scene.graph.links(scene.walls[scene.own].slot).extent()[end],
        None => own.free_end(band, end),
    };
    let ends: Vec<[Line; 2]> = own
        .bands
        .iter()
        .enumerate()
        .map(|(index, band)| [0, 1].map(|end| line::square(band, beyond(index, end))))
        .collect();
    let speed = scene
        .walls
        .iter()
        .map(|wall| (wall.member.lean - own.lean).norm())
        .fold(own.lean.norm(), f64::max);
    for tier in tiers {
        let heights = range_of(
            tier.zones
                .iter()
                .flat_map(|zone| [zone.bounds.min.z, zone.bounds.max.z]),
        );
        let mut sampler = Sampler {
            scene,
            presence: &tier.presence,
            ends: &ends,
            count: 0,
            touch: Default::default(),
        };
        let lifts = sampler.lifts(heights, scene.tolerance() / speed.max(SNAP))?;
        for (index, [low, high]) in lifts.iter().enumerate() {
            // Each reaches to the middle of the uncertain height between it and the next.
            let bottom = index
                .checked_sub(1)
                .map_or(f64::MIN, |below| (lifts[below][1].z + low.z) / 2.0);
            let top = lifts
                .get(index + 1)
                .map_or(f64::MAX, |above| (high.z + above[0].z) / 2.0);
            for (foot, head) in low.quads.iter().zip(&high.quads) {
                let around = Bounds::around(
                    foot.corners
                        .iter()
                        .chain(&head.corners)
                        .map(|corner| corner.push(0.0)),
                );
                let corners = around.grown(0.1).corners();
                let (outline, planes) = (
                    [0, 1, 3, 2].map(|index| corners[index].xy()),
                    loft([foot, head], [low.z, high.z], scene),
                );
                share.add_in_zones(
                    foot.band,
                    foot.change,
                    &outline,
                    [bottom, top],
                    &planes,
                    &tier.zones,
                );
            }
        }
        share.add_touch(sampler.touch);
    }
    share.set_ends(scene, &ends);
    Ok(share)
}

impl Sampler<'_> {
    /// The lowest and the highest level of each range of heights over which the plan keeps its pattern.
    /// Nothing moves by more than the tolerance over a height of `step`.
    fn lifts(&mut self, [bottom, top]: [f64; 2], step: f64) -> Result<Vec<[Level; 2]>, TooComplex> {
        // Walls often meet exactly at the base, in a pattern that holds nowhere else.
        let inset = (NECK * step).min((top - bottom) / 4.0);
        let (mut lifts, mut from, top) = (Vec::new(), bottom + inset, top - inset);
        loop {
            let (low, mut good, mut bad, mut z) = (self.level(from)?, None, top, top);
            loop {
                let high = self.level(z)?;
                if self.is_lofted(&low, &high)? {
                    good = Some(high)
                } else {
                    bad = z
                }
                let reached = good.as_ref().map_or(from, |level: &Level| level.z);
                if bad - reached <= step {
                    break;
                }
                z = (reached + bad) / 2.0;
            }
            let is_last = top - bad <= inset;
            match good {
                Some(high) if high.z - from > inset || is_last && lifts.is_empty() => {
                    lifts.push([low, high])
                }
                None if is_last && lifts.is_empty() => return Err(TooComplex),
                _ => {}
            }
            if let [.., [foot, below], [above, head]] = &mut lifts[..]
                && [&*below, &*above]
                    .iter()
                    .all(|level| level.is_between([foot, head], self.scene.tolerance()))
            {
                // Only other walls have changed their pattern here.
                std::mem::swap(below, head);
                lifts.pop();
            }
            if is_last {
                return Ok(lifts);
            }
            from = bad + inset / 2.0;
        }
    }

    /// Whether the levels between two are what lofting them gives.
    fn is_lofted(&mut self, low: &Level, high: &Level) -> Result<bool, TooComplex> {
        if !high.has_pattern_of(low) || high.touching != low.touching {
            return Ok(false);
        }
        for fraction in PROBES {
            if !self
                .level(low.z + (high.z - low.z) * fraction)?
                .is_between([low, high], self.scene.tolerance())
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn level(&mut self, z: f64) -> Result<Level, TooComplex> {
        self.count += 1;
        (self.count <= MOST_LEVELS)
            .then_some(())
            .ok_or(TooComplex)?;
        let scene = self.scene.at_level(z);
        let own = scene.member(scene.own);
        // On an arc, only what lies within one sector is convex.
        let facet = own.alignment.facet_length();
        let sector = |along: f64| facet.map_or(0, |facet| (along / facet).floor() as i64);
        let spokes = sector(scene.window.along[0]) + 1..=sector(scene.window.along[1]);
        let spokes: Vec<f64> = spokes
            .filter_map(|index| Some(index as f64 * facet?))
            .collect();
        let (plan, mut quads) = (Plan::new(&scene, &[self.presence], &spokes)?, Vec::new());
        self.touch = [0, 1].map(|end| self.touch[end].max(plan.claims[0].1.touch[end]));
        for band in (0..own.bands.len()).filter(|&band| self.presence[scene.own][band]) {
            let key = |cell: usize| {
                Some((
                    plan.change(&scene, 0, band, &self.ends[band], cell)?,
                    sector(plan.cells.all[cell].middle.along),
                ))
            };
            for region in regions(&plan.cells, key) {
                let mut lefts: Vec<f64> = region
                    .ends
                    .iter()
                    .flatten()
                    .map(|station| station.left)
                    .collect();
                lefts.sort_by(f64::total_cmp);
                lefts.dedup();
                for across in lefts
                    .windows(2)
                    .filter(|pair| pair[1] - pair[0] > scene.tolerance())
                {
                    let corner = |end: usize, side: usize| {
                        let (line, middle) = (&region.ends[end], (across[0] + across[1]) / 2.0);
                        let next = line.partition_point(|station: &Station| station.left < middle);
                        own.point(
                            line::along_piece(
                                &own.alignment,
                                [line[next - 1], line[next]],
                                across[side],
                            ),
                            across[side],
                        )
                    };
                    let corners = [corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)];
                    quads.push(Quad {
                        band,
                        change: region.key.0,
                        corners,
                    });
                }
            }
        }
        Ok(Level {
            z,
            quads,
            touching: plan.touching(&scene, 0),
        })
    }
}

/// The planes through the sides of a quad at two heights, facing out.
fn loft(quads: [&Quad; 2], heights: [f64; 2], scene: &Scene) -> Vec<Plane> {
    let side = |index: usize| {
        let [foot, head] = [0, 1].map(|level| quads[level].corners[index].push(heights[level]));
        let [low, high] = quads.map(|quad| quad.corners[(index + 1) % 4] - quad.corners[index]);
        let direction = if low.norm() > high.norm() { low } else { high };
        (direction.norm() > scene.tolerance()).then_some(())?;
        Some(Plane::through(
            foot,
            unit(direction.push(0.0).cross(&(head - foot)))?,
        ))
    };
    (0..4).filter_map(side).collect()
}
