//! Gives each cell one owner.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::arrangement::Cells;
use super::claim::{Claims, Standing};
use super::contact::priorities;
use super::scene::{Neighbour, Scene};
use super::thresholds::SNAP;

use crate::geometry::Vec2;
use crate::geometry::interval::{meet, range_of, widened};
use crate::layout::Station;

/// A band, or a piece of a body, of a wall of the scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Owner {
    pub wall: usize,
    pub band: usize,
}

/// By cell: the bands and pieces whose plan holds it. That is the same in all tiers.
pub(super) struct Candidates(Vec<SmallVec<[Candidate; 2]>>);

struct Candidate {
    owner: Owner,
    /// The cell's middle, as that wall sees it.
    station: Station,
}

/// A band or a piece that claims a cell in a tier, and how.
#[derive(Clone, Copy)]
struct Claimant {
    owner: Owner,
    standing: Standing,
}

impl Candidates {
    pub fn new(scene: &Scene, cells: &Cells) -> Self {
        let own = scene.member(scene.own);
        // On a long wall, most neighbours are far from any one cell.
        let reaches: Vec<(usize, [f64; 2])> = (0..scene.walls.len())
            .filter_map(|wall| Some((wall, reach_along_own(scene, wall)?)))
            .collect();

        let candidates_at = |middle: Station| {
            let point = own.point(middle.along, middle.left);
            let mut found = SmallVec::new();
            let in_reach = reaches
                .iter()
                .filter(|(_, reach)| meet(*reach, [middle.along; 2]));
            for &(wall, _) in in_reach {
                let station = match wall == scene.own {
                    true => middle,
                    false => scene.member(wall).station(point),
                };
                let candidate = |band: usize| Candidate {
                    owner: Owner { wall, band },
                    station,
                };
                found.extend(holders(&scene.walls[wall], point, station).map(candidate));
            }
            found
        };

        let middles = cells.all.iter().map(|cell| cell.middle);
        Self(middles.map(candidates_at).collect())
    }

    /// By cell: who has it in a tier. That is one of those who claim it, if any does.
    pub fn owners(&self, scene: &Scene, claims: &Claims) -> Vec<Option<Owner>> {
        let claim = |&Candidate { owner, station }: &Candidate| {
            claims.presence[owner.wall][owner.band].then_some(())?;
            let member = scene.member(owner.wall);
            let standing = match member.body() {
                Some(_) => Standing::ByRule,
                None => {
                    claims.bands[owner.wall][owner.band].standing(&member.alignment, station)?
                }
            };
            Some(Claimant { owner, standing })
        };
        let stronger = |holder, later| match displaces(scene, later, holder) {
            true => later,
            false => holder,
        };

        let owner_among = |candidates: &SmallVec<[Candidate; 2]>| {
            let winner = candidates.iter().filter_map(claim).reduce(stronger)?;
            Some(winner.owner)
        };
        self.0.iter().map(owner_among).collect()
    }
}

/// From where to where along the own wall another may claim anything.
fn reach_along_own(scene: &Scene, wall: usize) -> Option<[f64; 2]> {
    let range = scene.walls[wall].range?;
    let own = scene.member(scene.own);
    let other = scene.member(wall);
    if !own.is_straight() || !other.is_straight() {
        return Some([f64::MIN, f64::MAX]);
    }

    let axis = range.map(|along| own.station(other.axis_point(along)).along);
    Some(widened(range_of(axis), other.reach() + SNAP))
}

/// The band of a wall that a point lies in, or the pieces of a body, which may stand over each other.
fn holders(wall: &Neighbour, point: Vec2, station: Station) -> impl Iterator<Item = usize> {
    (0..wall.count()).filter(move |&index| match wall.pieces.get(index) {
        Some(piece) => piece.covers(point),
        None => {
            let band = &wall.member.bands[index];
            (band.low..band.high).contains(&station.left)
        }
    })
}

/// The one rule for who yields, where two claims overlap. `holder` is listed before `later`, and wins all ties.
///
/// ```text
///         │ 40 │
///   ──────┼────┼──────
///     10  │ a  │          a: both reach it by rule, and the higher priority wins.
///   ──────┼────┼──────
///     90  ╎ b  ╎          b: the stem was drawn this far, but is stopped before. The claim by rule wins.
///   ──────────────────
/// ```
fn displaces(scene: &Scene, later: Claimant, holder: Claimant) -> bool {
    let owners = [later.owner, holder.owner];
    let walls = owners.map(|owner| scene.member(owner.wall));
    let slots = owners.map(|owner| scene.walls[owner.wall].slot);

    // A body keeps its shape, since nothing can be taken from it.
    let [later_is_body, holder_is_body] = walls.map(|wall| wall.body().is_some());
    if later_is_body || holder_is_body {
        return !holder_is_body;
    }

    // A layer that gets there by the rules beats one that was only drawn there.
    if later.standing != holder.standing {
        return later.standing == Standing::ByRule;
    }

    // Of walls that are drawn over each other the first keeps what they share, so that its layers stay whole.
    if scene.graph.lie_along(slots[0], slots[1]) {
        return false;
    }

    // The higher priority wins, then the stronger wall, then the one listed first.
    let priorities = priorities(walls, scene.graph.contact_between(slots[0], slots[1]));
    let rank = |side: usize| {
        let priority = priorities[side][owners[side].band];
        (priority, walls[side].strength, Reverse(slots[side]))
    };
    rank(0) > rank(1)
}
