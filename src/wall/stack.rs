//! Facets of a surface that lie exactly over each other, as the slabs of many storeys do.
//!
//! A wall asks only for those next to its own level, so its time does not grow with the number of storeys.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::facet::Facet;
use crate::geometry::interval::range_of;

/// Facets of one plan, from the lowest up. Each is wholly above the one before.
#[derive(Debug, Default)]
pub(crate) struct Stack {
    facets: SmallVec<[Facet; 1]>,
    /// By facet: its least and its greatest z.
    heights: SmallVec<[[f64; 2]; 1]>,
}

/// The bits of the corners in plan, in order of size.
type PlanKey = SmallVec<[[u64; 2]; 4]>;

impl Stack {
    /// The stacks are in the order of their first facets.
    pub(super) fn gather(facets: Vec<Facet>, points: &[[f64; 3]]) -> Vec<Self> {
        let groups = group_by_plan(facets, points);

        let mut stacks = Vec::with_capacity(groups.len());
        for mut group in groups {
            group.sort_by(|a, b| a.heights[0].total_cmp(&b.heights[0]));
            let mut stack = Self::default();
            for RangedFacet { heights, facet } in group {
                // `about` searches by height, so a facet that is not wholly above the last starts a new stack.
                let [bottom, _] = heights;
                if stack.heights.last().is_some_and(|&[_, top]| top >= bottom) {
                    stacks.push(std::mem::take(&mut stack));
                }
                stack.heights.push(heights);
                stack.facets.push(facet);
            }
            stacks.push(stack);
        }
        stacks
    }

    pub fn facets(&self) -> &[Facet] {
        &self.facets
    }

    /// The facets that reach a level, and the nearest on each side of it. Those hide all others from it.
    pub fn about(&self, level: f64) -> &[Facet] {
        let below = self.heights.partition_point(|[_, top]| *top < level);
        let not_above = self.heights.partition_point(|[bottom, _]| *bottom <= level);
        &self.facets[below.saturating_sub(1)..self.facets.len().min(not_above + 1)]
    }
}

struct RangedFacet {
    facet: Facet,
    /// Its least and its greatest z.
    heights: [f64; 2],
}

/// The facets that have the very same corners in plan, in the order of each group's first.
fn group_by_plan(facets: Vec<Facet>, points: &[[f64; 3]]) -> Vec<SmallVec<[RangedFacet; 1]>> {
    let mut numbers = HashMap::<PlanKey, usize>::with_capacity(facets.len());
    let mut groups = Vec::new();
    for facet in facets {
        let corners = facet.corners.iter().map(|&at| points[at as usize]);
        let heights = range_of(corners.clone().map(|[_, _, z]| z));
        let mut plan: PlanKey = corners.map(|[x, y, _]| [x, y].map(f64::to_bits)).collect();
        plan.sort_unstable();

        let number = *numbers.entry(plan).or_insert(groups.len());
        if number == groups.len() {
            groups.push(SmallVec::new());
        }
        groups[number].push(RangedFacet { facet, heights });
    }
    groups
}
