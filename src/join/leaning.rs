//! A junction with a wall that leans, level by level.
//!
//! Each face moves evenly with height, so between the heights at which the plan changes its pattern, each corner of
//! what a wall loses runs straight. Those heights are found by bisection, and the plans between them are lofted.
//!
//! ```text
//!   head ──────+────+──  ┐
//!             ╱    ╱     │ a lift: heights over which the plan keeps its pattern
//!   foot ────+────+────  ┘
//!                          the pattern changes somewhere in this thin range
//!   head ───+──+───────  ┐
//!          ╱   │         │ the lift below
//!   foot ─+────+───────  ┘
//! ```

use std::collections::BTreeSet;

use super::claim::claims;
use super::ending::Touching;
use super::line::{self, Line};
use super::member::Member;
use super::node::End;
use super::owners::Scrutiny;
use super::partition::{CellChange, Partition};
use super::regions::regions;
use super::scene::Scene;
use super::share::{ChangedSpace, Share};
use super::thresholds::{MOST_LEVELS, SNAP, TooComplex};
use super::zones::{Presence, Tier, Zone};
use crate::geometry::interval::range_of;
use crate::geometry::tolerance::{IN_LINE, NECK};
use crate::geometry::{Bounds, Plane, Vec2, ring, unit};
use crate::layout::Station;

/// Where between two levels their plans are compared with what lies between. No two of these are in a simple ratio.
const PROBES: [f64; 3] = [0.481, 0.173, 0.829];

/// Bisection sees a side vanish once it is as short as the tolerance. A slow one does so within this many steps.
const PARTING_STEPS: f64 = 8.0 * NECK;

/// How far, in metres, the prism that a loft is cut from reaches past it, so that only the loft's planes shape it.
const CLEARANCE: f64 = 0.1;

/// A convex piece of what changes in a band at one level, anticlockwise in the wall's own frame.
struct ChangedQuad {
    band: usize,
    change: CellChange,
    corners: [Vec2; 4],
}

/// What changes in the own wall at one height.
struct LevelPlan {
    z: f64,
    quads: Vec<ChangedQuad>,
    /// The pairs of walls that touch. A pocket may come and go between two levels with the same quads, but then the
    /// walls that closed it have parted.
    touching: BTreeSet<[usize; 2]>,
}

impl LevelPlan {
    fn has_pattern_of(&self, other: &Self) -> bool {
        let kind = |quad: &ChangedQuad| (quad.band, quad.change);
        self.quads.iter().map(kind).eq(other.quads.iter().map(kind))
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

/// The lowest and the highest level of a range of heights over which the plan keeps its pattern.
struct Lift {
    foot: LevelPlan,
    head: LevelPlan,
}

impl Lift {
    /// For each side of a quad that grows or shrinks, the height at which it would have no length.
    fn vanishing_heights(&self, tolerance: f64) -> impl Iterator<Item = f64> {
        let Self { foot, head } = self;
        let pairs = foot.quads.iter().zip(&head.quads);
        let sides =
            pairs.flat_map(|(low, high)| ring::edges(&low.corners).zip(ring::edges(&high.corners)));
        sides.filter_map(move |(low, high)| {
            let [low, high] = [low, high].map(|[from, to]| (to - from).norm());
            ((low - high).abs() > tolerance)
                .then(|| foot.z + (head.z - foot.z) * low / (low - high))
        })
    }
}

/// How far up from a level its pattern was found to hold.
struct PatternEnd {
    /// The highest level that can be lofted from it, if any can.
    highest: Option<LevelPlan>,
    /// The lowest height that cannot, or else the top.
    limit: f64,
}

/// The levels of one tier.
struct Sampler<'a> {
    scene: &'a Scene<'a>,
    presence: &'a Presence,
    /// By band: lines beyond all that it can own.
    ends: &'a [[Line; 2]],
    /// How many levels have been worked out.
    count: usize,
    touch: [Touching; 2],
}

pub(super) fn share(scene: &Scene, tiers: &[Tier]) -> Result<Share, TooComplex> {
    let ends = overlong_ends(scene);

    // How fast, at most, a face moves with height: in the own wall's frame, or against that wall's faces.
    let own = scene.member(scene.own);
    let speeds = scene
        .walls
        .iter()
        .map(|wall| (wall.member.lean - own.lean).norm());
    let speed = speeds.fold(own.lean.norm(), f64::max);
    let step = scene.tolerance() / speed.max(SNAP);

    let mut share = Share::default();
    for tier in tiers {
        let mut sampler = Sampler {
            scene,
            presence: &tier.presence,
            ends: &ends,
            count: 0,
            touch: Default::default(),
        };
        let heights = tier
            .zones
            .iter()
            .flat_map(|zone| [zone.bounds.min.z, zone.bounds.max.z]);
        let lifts = sampler.lifts(range_of(heights), step)?;
        add_lifts(&mut share, &lifts, &tier.zones, step, scene.tolerance());
        share.add_touch(sampler.touch);
    }

    share.set_ends(scene, &ends);
    Ok(share)
}

/// By band: square ends beyond all that it can own. A joined end moves with height, so notches give it its shape.
fn overlong_ends(scene: &Scene) -> Vec<[Line; 2]> {
    let own = scene.member(scene.own);
    let slot = scene.walls[scene.own].slot;
    let beyond = |band: usize, end: usize| match scene.graph.is_joined(End::new(slot, end)) {
        true if scene.has_end[end] => scene.along[end],
        true => scene.graph.links(slot).extent()[end],
        false => own.free_end(band, end),
    };

    let ends_of = |band: usize| [0, 1].map(|end| line::square(&own.bands[band], beyond(band, end)));
    (0..own.bands.len()).map(ends_of).collect()
}

/// Adds the loft of each quad from the foot of its lift to the head.
fn add_lifts(share: &mut Share, lifts: &[Lift], zones: &[Zone], step: f64, tolerance: f64) {
    let mut bottom = f64::MIN;
    for (index, lift) in lifts.iter().enumerate() {
        let top = lifts
            .get(index + 1)
            .map_or(f64::MAX, |above| parting([lift, above], step, tolerance));

        for (foot, head) in lift.foot.quads.iter().zip(&lift.head.quads) {
            let space = ChangedSpace {
                band: foot.band,
                change: foot.change,
                outline: &rectangle_around([foot, head]),
                heights: [bottom, top],
                planes: &loft([foot, head], [lift.foot.z, lift.head.z], tolerance),
            };
            share.add_in_zones(space, zones, tolerance);
        }
        bottom = top;
    }
}

/// The height at which one lift gives way to the next.
///
/// Most patterns change where a side shrinks to nothing, and the lofts tell that height exactly. At any other, a
/// corner would stop just off the face that it runs into, and welding it there would tilt that whole face.
fn parting([below, above]: [&Lift; 2], step: f64, tolerance: f64) -> f64 {
    let halfway = below.head.z.midpoint(above.foot.z);
    let [least, most] = [below, above].map(|lift| lift.foot.z.midpoint(lift.head.z));
    let off = |z: &f64| (z - halfway).abs();

    [below, above]
        .into_iter()
        .flat_map(|lift| lift.vanishing_heights(tolerance))
        .filter(|z| off(z) <= PARTING_STEPS * step && least < *z && *z < most)
        .min_by(|a, b| off(a).total_cmp(&off(b)))
        .unwrap_or(halfway)
}

/// Anticlockwise, and clear of both quads.
fn rectangle_around([foot, head]: [&ChangedQuad; 2]) -> [Vec2; 4] {
    let points = foot.corners.iter().chain(&head.corners);
    let bounds = Bounds::around(points.map(|point| point.push(0.0)));
    let corners = bounds.grown(CLEARANCE).corners();
    [0, 1, 3, 2].map(|index| corners[index].xy())
}

impl Sampler<'_> {
    /// The lifts between two heights, from the bottom up. Nothing moves by more than the tolerance over a height
    /// of `step`.
    fn lifts(&mut self, [bottom, top]: [f64; 2], step: f64) -> Result<Vec<Lift>, TooComplex> {
        // Walls often meet exactly at the base, in a pattern that holds nowhere else.
        let inset = (NECK * step).min((top - bottom) / 4.0);
        let top = top - inset;
        let mut from = bottom + inset;

        let mut lifts = Vec::new();
        loop {
            let foot = self.level(from)?;
            let PatternEnd { highest, limit } = self.end_of_pattern(&foot, top, step)?;
            let is_last = top - limit <= inset;

            // A pattern that holds over next to no height is left to its neighbours, unless it has none.
            let is_only = is_last && lifts.is_empty();
            match highest {
                Some(head) if head.z - from > inset || is_only => lifts.push(Lift { foot, head }),
                None if is_only => return Err(TooComplex),
                _ => {}
            }
            merge_last_two(&mut lifts, self.scene.tolerance());

            if is_last {
                return Ok(lifts);
            }
            from = limit + inset / 2.0;
        }
    }

    /// Finds to within `step`, by bisection, how far up a loft from `foot` can go. Most reach the top at once.
    fn end_of_pattern(
        &mut self,
        foot: &LevelPlan,
        top: f64,
        step: f64,
    ) -> Result<PatternEnd, TooComplex> {
        let mut found = PatternEnd {
            highest: None,
            limit: top,
        };
        let mut z = top;
        loop {
            let level = self.level(z)?;
            if self.is_lofted(foot, &level)? {
                found.highest = Some(level);
            } else {
                found.limit = z;
            }

            let reached = found.highest.as_ref().unwrap_or(foot).z;
            if found.limit - reached <= step {
                return Ok(found);
            }
            z = (reached + found.limit) / 2.0;
        }
    }

    /// Whether the levels between two are what lofting them gives.
    fn is_lofted(&mut self, low: &LevelPlan, high: &LevelPlan) -> Result<bool, TooComplex> {
        if !high.has_pattern_of(low) || high.touching != low.touching {
            return Ok(false);
        }

        for fraction in PROBES {
            let probe = self.level(low.z + (high.z - low.z) * fraction)?;
            if !probe.is_between([low, high], self.scene.tolerance()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Solves the junction of the upright walls that have the footprints at height `z`.
    fn level(&mut self, z: f64) -> Result<LevelPlan, TooComplex> {
        self.count += 1;
        TooComplex::check(self.count, MOST_LEVELS)?;
        let scene = self.scene.at_level(z);
        let own = scene.member(scene.own);

        // On an arc, only what lies within one sector is convex.
        let facet = own.alignment.facet_length();
        let sector = |along: f64| facet.map_or(0, |facet| (along / facet).floor() as i64);
        let [first, last] = scene.window.along.map(sector);
        let spokes: Vec<f64> = (first + 1..=last)
            .filter_map(|index| Some(index as f64 * facet?))
            .collect();

        // The only tier is number 0.
        let claims = vec![claims(&scene, self.presence)?];
        let partition = Partition::new(&scene, claims, &spokes, Scrutiny::All)?;
        self.touch = [0, 1].map(|end| self.touch[end].max(partition.claims[0].touch[end]));

        let mut quads = Vec::new();
        for band in (0..own.bands.len()).filter(|&band| self.presence[scene.own][band]) {
            let key = |cell: usize| {
                let change = partition.change(0, band, &self.ends[band], cell)?;
                Some((change, sector(partition.cells.all[cell].middle.along)))
            };
            for region in regions(&partition.cells, partition.rows_of(band), key) {
                let (change, _) = region.key;
                for_quads(own, &region.ends, scene.tolerance(), |corners| {
                    quads.push(ChangedQuad {
                        band,
                        change,
                        corners,
                    });
                });
            }
        }

        Ok(LevelPlan {
            z,
            quads,
            touching: partition.touching(0),
        })
    }
}

/// Makes one lift of the last two, if one loft gives both. Only other walls have changed their pattern between them.
fn merge_last_two(lifts: &mut Vec<Lift>, tolerance: f64) {
    let [.., below, above] = &mut lifts[..] else {
        return;
    };
    let whole = [&below.foot, &above.head];
    if below.head.is_between(whole, tolerance) && above.foot.is_between(whole, tolerance) {
        std::mem::swap(&mut below.head, &mut above.head);
        lifts.pop();
    }
}

/// Cuts the area between two lines lengthwise at each of their stations, and visits the corners of each piece.
fn for_quads(wall: &Member, ends: &[Line; 2], tolerance: f64, mut visit: impl FnMut([Vec2; 4])) {
    let mut lefts: Vec<f64> = ends.iter().flatten().map(|station| station.left).collect();
    lefts.sort_by(f64::total_cmp);
    lefts.dedup();

    for pair in lefts
        .windows(2)
        .filter(|pair| pair[1] - pair[0] > tolerance)
    {
        // A line may step at the sides of the piece, so its straight part is looked up at the middle.
        let [right, left] = [pair[0], pair[1]];
        let middle = (right + left) / 2.0;
        let corner = |line: &[Station], at: f64| {
            let next = line.partition_point(|station| station.left < middle);
            let along = line::along_piece(&wall.alignment, [line[next - 1], line[next]], at);
            wall.point(along, at)
        };

        let [start, end] = ends;
        visit([
            corner(start, right),
            corner(end, right),
            corner(end, left),
            corner(start, left),
        ]);
    }
}

/// The planes through the sides of a quad at two heights, facing out.
fn loft(quads: [&ChangedQuad; 2], heights: [f64; 2], tolerance: f64) -> Vec<Plane> {
    let side = |index: usize| {
        // A side may shrink to a point, so the longer gives the direction. One that is a point at both has no plane.
        let [low, high] = quads.map(|quad| quad.corners[(index + 1) % 4] - quad.corners[index]);
        let direction = if low.norm() > high.norm() { low } else { high };
        (direction.norm() > tolerance).then_some(())?;

        let [foot, head] = [0, 1].map(|level| quads[level].corners[index].push(heights[level]));
        let normal = unit(direction.push(0.0).cross(&(head - foot)))?;
        Some(Plane::through(foot, normal))
    };
    (0..4).filter_map(side).collect()
}
