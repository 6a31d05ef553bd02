//! Hides the outlines that part nothing, where many walls meet.
//!
//! ```text
//!        ╲ ╲   ╱ ╱
//!   ──────╲─╲─╱─╱──────     Each wall was drawn up to the node, so there all their faces cross each other.
//!          ╎ ╳ ╳ ╎          But where some layer has a claim by rule, none that is only drawn can win.
//!   ───────────────────
//! ```

use super::claim::{Claim, Claims};
use super::line;
use super::member::{Member, outward};
use super::scene::Scene;
use crate::geometry::Vec2;
use crate::geometry::interval::{common, meet, ordered, union};
use crate::geometry::tolerance::NOISE;
use crate::layout::Station;

/// What straight walls claim by rule.
pub(super) struct Cover<'a> {
    /// By tier.
    tiers: Vec<Vec<CoveringWall<'a>>>,
    noise: f64,
}

struct CoveringWall<'a> {
    wall: &'a Member,
    trapezoids: Vec<ClaimedTrapezoid>,
}

/// What lies behind one straight piece of an end, up to a line square across the wall.
struct ClaimedTrapezoid {
    piece: [Station; 2],
    back: f64,
    /// From where to where along the axis it lies.
    along: [f64; 2],
    /// Out of the wall, along its axis.
    way: f64,
}

impl<'a> Cover<'a> {
    pub fn new(scene: &'a Scene, tiers: &[Claims]) -> Self {
        let covering = |claims: &Claims, index: usize| {
            let wall = &scene.walls[index];
            (wall.range.is_some() && wall.member.is_straight()).then_some(())?;

            let bands = claims.bands[index].iter().zip(&claims.presence[index]);
            let is_shown = [0, 1].map(|end| scene.shows_end(index, end));
            let whole = bands.filter(|&(claim, &stands)| stands && claim.gaps.is_empty());
            Some(CoveringWall {
                wall: &wall.member,
                trapezoids: whole
                    .flat_map(|(claim, _)| trapezoids(claim, is_shown))
                    .collect(),
            })
        };
        let of_tier = |claims| {
            (0..scene.walls.len())
                .filter_map(|it| covering(claims, it))
                .collect()
        };
        Self {
            tiers: tiers.iter().map(of_tier).collect(),
            noise: NOISE * scene.tolerance(),
        }
    }

    /// Visits the parts of a segment that are bare in some tier.
    pub fn for_bare_parts(&self, [from, to]: [Vec2; 2], mut visit: impl FnMut([Vec2; 2])) {
        // All ranges here are fractions of the segment.
        let slack = self.noise / (to - from).norm().max(self.noise);
        let mut bare = Vec::new();
        let mut covered = Vec::new();
        for walls in &self.tiers {
            covered.clear();
            for wall in walls {
                wall.add_covered([from, to], &mut covered);
            }
            merge(&mut covered, slack);

            let mut reached = 0.0;
            for &[start, end] in covered.iter().chain([&[1.0; 2]]) {
                bare.extend((start - reached > slack).then_some([reached, start]));
                reached = end;
            }
        }

        merge(&mut bare, slack);
        for range in bare {
            visit(range.map(|fraction| from.lerp(&to, fraction)));
        }
    }
}

/// Those of an end that is out of sight add nothing to those of one that is shown.
fn trapezoids(claim: &Claim, is_shown: [bool; 2]) -> impl Iterator<Item = ClaimedTrapezoid> {
    let ends = (0..2).filter(move |&end| is_shown[end] || !is_shown[1 - end]);
    ends.flat_map(move |end| {
        let back = line::range(&claim.ends[1 - end].line)[end];
        let pieces = claim.ends[end].line.windows(2);
        pieces
            .filter(|pair| pair[0].left < pair[1].left)
            .map(move |pair| ClaimedTrapezoid {
                piece: [pair[0], pair[1]],
                back,
                along: union(line::range(pair), [back; 2]),
                way: outward(end),
            })
    })
}

impl CoveringWall<'_> {
    /// Adds the fractions of a segment that lie in each trapezoid. This is Liang–Barsky clipping.
    fn add_covered(&self, [from, to]: [Vec2; 2], covered: &mut Vec<[f64; 2]>) {
        let from = self.wall.to_local(from);
        let to = self.wall.to_local(to);
        let across = ordered(from.y, to.y);
        let along = ordered(from.x, to.x);
        if !meet(across, self.wall.faces()) {
            return;
        }

        for trapezoid in &self.trapezoids {
            let ClaimedTrapezoid {
                piece: [right, left],
                back,
                way,
                ..
            } = *trapezoid;
            if !meet(along, trapezoid.along) || !meet(across, [right.left, left.left]) {
                continue;
            }

            // How far within each side a point is, or a multiple of that.
            let depths = |at: Vec2| {
                let ahead = (right.along - at.x) * (left.left - right.left)
                    + (left.along - right.along) * (at.y - right.left);
                [
                    at.y - right.left,
                    left.left - at.y,
                    (at.x - back) * way,
                    ahead * way,
                ]
            };
            let sides = depths(from).into_iter().zip(depths(to));
            let mut within = [0.0, 1.0];
            for (before, after) in sides {
                let cut = || before / (before - after);
                within = match (before < 0.0, after < 0.0) {
                    (true, true) => [1.0, 0.0],
                    (true, false) => common(within, [cut(), 1.0]),
                    (false, true) => common(within, [0.0, cut()]),
                    (false, false) => within,
                };
            }
            covered.extend((within[0] < within[1]).then_some(within));
        }
    }
}

/// Puts ranges in order, and makes one of any that come within `slack` of each other.
fn merge(ranges: &mut Vec<[f64; 2]>, slack: f64) {
    ranges.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    ranges.dedup_by(|later, earlier| {
        let is_joined = later[0] <= earlier[1] + slack;
        if is_joined {
            earlier[1] = earlier[1].max(later[1]);
        }
        is_joined
    });
}
