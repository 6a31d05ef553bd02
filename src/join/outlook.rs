//! Shows that no pocket borders on a wall, so that only the plan between its faces need be shared out.
//!
//! ```text
//!            ↑  │   │  ↑
//!      ←  ------│   │------  →      A probe runs just outside each side of the wall.
//!   ────────────┴───┴──────────     From each part of it that no neighbour covers,
//!             own wall              a straight line must lead out of the window in which pockets are sought.
//! ```
//!
//! What lies at a place is told by winding numbers: a line enters each outline as often as it leaves it.

use smallvec::SmallVec;

use super::claim::{Claim, Claims};
use super::line;
use super::member::Member;
use super::scene::{Scene, around, window_about};
use super::sectors::radii;
use super::thresholds::{POCKET_RANGE, SNAP};
use crate::geometry::interval::{meet, range_of, union};
use crate::geometry::tolerance::{NECK, NOISE};
use crate::geometry::{Bounds, Vec2, left_of};
use crate::layout::{Band, EndLine, Station};

/// An arc is outlined whole. One with more facets is quicker to share out.
const MOST_FACETS: usize = 256;
/// Room for the sides about an ordinary junction.
const USUAL_SIDES: usize = 64;
/// Where a line along a side is blocked both ways, these are tried: how far along the side, for each unit out of it.
/// None is square or diagonal, so that none runs along a face or a mitre.
const SLANTS: [f64; 3] = [0.013, 0.83, -0.83];

/// The sides of anticlockwise outlines, in the own wall's frame.
struct Sides {
    all: Vec<[Vec2; 2]>,
    noise: f64,
}

/// Where a line enters an outline (1) or leaves it (-1).
#[derive(Clone, Copy)]
struct Passage {
    along: f64,
    winding: i32,
}

/// What there is to see from a wall in one tier.
struct Outlook {
    /// What the walls that touch it fill: no more and no less, where they touch it.
    filled: Sides,
    /// All else that may be filled.
    doubtful: Sides,
    /// Around the window in which pockets are sought.
    bounds: Bounds,
    tolerance: f64,
}

/// Whether it is sure that no pocket borders on the own wall in any tier. `scene` has the walls that touch it.
pub(super) fn is_open(scene: &Scene, tiers: &[Claims]) -> bool {
    let is_open_in_all = || {
        let mut outlook = Outlook::new(scene)?;
        let distant = outlook.doubtful.all.len();
        let mut probes = Sides::new(scene);

        for claims in tiers {
            outlook.filled.all.clear();
            outlook.doubtful.all.truncate(distant);
            outlook.add_tier(scene, claims)?;

            probes.all.clear();
            probes.add_claims(scene, claims, scene.own, scene.window.along)?;
            let mut sides = probes.all.iter();
            sides
                .all(|&side| outlook.is_open_beside(side))
                .then_some(())?;
        }
        Some(())
    };
    is_open_in_all().is_some()
}

impl Outlook {
    /// With the walls that come near and do not touch. `None` if one of them has no plain outline.
    fn new(scene: &Scene) -> Option<Self> {
        let graph = scene.graph;
        let own_slot = scene.walls[scene.own].slot;
        let own = graph.member(own_slot);
        let window = window_about(own, scene.along, POCKET_RANGE);
        let mut outlook = Self {
            filled: Sides::new(scene),
            doubtful: Sides::new(scene),
            bounds: around(scene.member(scene.own), &window),
            tolerance: scene.tolerance(),
        };

        let touches = |slot: usize| {
            scene
                .find(slot)
                .is_some_and(|it| scene.walls[it].range.is_some())
        };
        let mut near = graph.near(&own.bounds(window.along), POCKET_RANGE + SNAP);
        near.retain(|&mut slot| {
            !touches(slot)
                && graph.are_rivals(own_slot, slot)
                && graph.member(slot).shares_height(own, outlook.tolerance)
        });

        // The index gives them in an order that depends on earlier edits.
        near.sort_unstable();
        for slot in near {
            let wall = graph.member(slot).relative_to(own);
            outlook
                .doubtful
                .add_whole(&wall, graph.links(slot).extent())?;
        }
        Some(outlook)
    }

    /// Adds the walls that touch.
    fn add_tier(&mut self, scene: &Scene, claims: &Claims) -> Option<()> {
        let is_straight = scene.member(scene.own).is_straight();
        for (index, wall) in scene.walls.iter().enumerate() {
            if wall.range.is_none() {
                continue;
            }
            self.filled
                .add_claims(scene, claims, index, [f64::MIN, f64::MAX])?;

            // What a slope takes away here may stand a little farther on, at the same height.
            let presence = &claims.presence[index];
            let mut may_stand = wall.member.is_clipped() && presence.contains(&false);
            for (piece, &stands) in wall.pieces.iter().zip(presence) {
                match stands {
                    true => piece.sides().for_each(|side| self.filled.add(side)),
                    false => may_stand |= piece.slopes(),
                }
            }

            // The pieces of a body fill a box about the scene, which holds the whole window of a straight wall only.
            if may_stand || (wall.member.body().is_some() && !is_straight) {
                let extent = scene.graph.links(wall.slot).extent();
                self.doubtful.add_whole(&wall.member, extent)?;
            }
        }
        Some(())
    }

    /// Whether all that is empty along a side of the own wall leads out of the window.
    fn is_open_beside(&self, [from, to]: [Vec2; 2]) -> bool {
        // A pocket is given to no wall for so short a border.
        let least = NECK * self.tolerance;
        let length = (to - from).norm();
        if length <= least {
            return true;
        }
        let heading = (to - from) / length;
        let start = from - left_of(heading) * self.tolerance;

        let mut passages = SmallVec::<[Passage; 16]>::new();
        let mut winding = 0;
        self.filled.for_passages(start, heading, |passage| {
            if passage.along <= 0.0 {
                winding += passage.winding;
            } else if passage.along < length {
                passages.push(passage);
            }
        });
        passages.sort_unstable_by(|a, b| a.along.total_cmp(&b.along));
        passages.push(Passage {
            along: length,
            winding: 0,
        });

        let mut reached = 0.0;
        passages.iter().all(|next| {
            let is_bare = winding <= 0 && next.along - reached > least;
            let middle = start + heading * (reached + next.along) / 2.0;
            winding += next.winding;
            reached = next.along;
            !is_bare || self.leads_out(middle, heading)
        })
    }

    /// Whether a straight line leads out of the window from a point beside a side with this heading, or from the
    /// middle of the clear line along that side.
    fn leads_out(&self, point: Vec2, heading: Vec2) -> bool {
        let Some(clear) = self.clear_range(point, heading) else {
            return false;
        };
        if self.leaves_window(point, heading, clear) {
            return true;
        }

        let middle = point + heading * (clear[0] + clear[1]) / 2.0;
        SLANTS.iter().any(|slant| {
            let direction = heading * *slant - left_of(heading);
            self.clear_range(middle, direction)
                .is_some_and(|clear| self.leaves_window(middle, direction, clear))
        })
    }

    /// From which multiple of `direction` to which a line through a point is surely empty, if the point is.
    fn clear_range(&self, point: Vec2, direction: Vec2) -> Option<[f64; 2]> {
        let mut clear = [f64::NEG_INFINITY, f64::INFINITY];
        let mut winding = 0;
        let mut note = |passage: Passage| {
            if passage.along <= 0.0 {
                winding += passage.winding;
                clear[0] = clear[0].max(passage.along);
            } else {
                clear[1] = clear[1].min(passage.along);
            }
        };
        self.filled.for_passages(point, direction, &mut note);
        self.doubtful.for_passages(point, direction, &mut note);
        (winding == 0).then(|| clear.map(|along| along / direction.norm_squared()))
    }

    fn leaves_window(&self, point: Vec2, direction: Vec2, clear: [f64; 2]) -> bool {
        let Bounds { min, max } = self.bounds;
        let is_within = |end: Vec2| (0..2).all(|axis| meet([end[axis]; 2], [min[axis], max[axis]]));
        clear
            .iter()
            .any(|&along| along.is_infinite() || !is_within(point + direction * along))
    }
}

impl Sides {
    fn new(scene: &Scene) -> Self {
        Self {
            all: Vec::with_capacity(USUAL_SIDES),
            noise: NOISE * scene.tolerance(),
        }
    }

    /// A side that goes on in line with the last only moves the end of that.
    #[inline]
    fn add(&mut self, [from, to]: [Vec2; 2]) {
        if let Some([start, end]) = self.all.last_mut()
            && *end == from
        {
            let whole = to - *start;
            let bend = (from - *start).perp(&whole);
            if bend * bend <= self.noise * self.noise * whole.norm_squared() {
                *end = to;
                return;
            }
        }
        self.all.push([from, to]);
    }

    /// Adds all that a wall may fill, given how far its ends may lie.
    fn add_whole(&mut self, wall: &Member, extent: [f64; 2]) -> Option<()> {
        has_plain_outline(wall).then_some(())?;
        let [low, high] = wall.faces();
        let whole = Band {
            layer: 0,
            low,
            high,
        };

        let along = union(range_of(extent), wall.drawn);
        let [start, end] = along.map(|along| line::across(&whole, along));
        line::for_outline(wall, [&start, &end], |side| self.add(side));
        Some(())
    }

    /// Adds what the bands of a wall claim, by rule and as drawn, with its ends brought within a range of its axis.
    fn add_claims(
        &mut self,
        scene: &Scene,
        claims: &Claims,
        wall: usize,
        along: [f64; 2],
    ) -> Option<()> {
        let member = scene.member(wall);
        has_plain_outline(member).then_some(())?;

        // Neighbouring bands have one outline.
        let mut rest = &claims.bands[wall][..];
        for run in claims.presence[wall][..rest.len()].chunk_by(|a, b| a == b) {
            let bands = rest.split_off(..run.len())?;
            if !run[0] {
                continue;
            }

            self.add_run(member, bands, along, false)?;
            if bands
                .iter()
                .flat_map(|it| &it.ends)
                .any(|it| it.drawn.is_some())
            {
                self.add_run(member, bands, along, true)?;
            }
        }
        Some(())
    }

    /// `None` if the two ends of a band pass each other, which would turn part of the outline inside out.
    fn add_run(
        &mut self,
        wall: &Member,
        bands: &[Claim],
        along: [f64; 2],
        is_drawn: bool,
    ) -> Option<()> {
        let mut ends = [EndLine::new(), EndLine::new()];
        for claim in bands {
            let lines = claim.ends.each_ref().map(|ending| {
                let drawn = ending.drawn.as_deref().filter(|_| is_drawn);
                drawn.unwrap_or(&ending.line)
            });
            (line::range(lines[0])[1] < line::range(lines[1])[0]).then_some(())?;

            for (stations, line) in ends.iter_mut().zip(lines) {
                stations.extend(line.iter().map(|at| Station {
                    along: at.along.clamp(along[0], along[1]),
                    left: at.left,
                }));
            }
        }
        line::for_outline(wall, [&ends[0], &ends[1]], |side| self.add(side));
        Some(())
    }

    /// Visits each place at which the whole line through a point passes a side, in no order.
    #[inline]
    fn for_passages(&self, point: Vec2, direction: Vec2, mut visit: impl FnMut(Passage)) {
        let offset = direction.perp(&point);
        for [from, to] in &self.all {
            let before = direction.perp(from) - offset;
            let after = direction.perp(to) - offset;
            if (before > 0.0) != (after > 0.0) {
                let crossing = from.lerp(to, before / (before - after));
                visit(Passage {
                    along: direction.dot(&(crossing - point)),
                    winding: if before > 0.0 { 1 } else { -1 },
                });
            }
        }
    }
}

/// Whether one ring, of not too many sides, outlines a wall at all heights.
fn has_plain_outline(wall: &Member) -> bool {
    let is_open_arc = wall
        .alignment
        .bend
        .is_none_or(|bend| bend.facets <= MOST_FACETS && radii(&bend, wall.faces())[0] > 0.0);
    is_open_arc && !wall.leans() && !wall.alignment.is_closed()
}
