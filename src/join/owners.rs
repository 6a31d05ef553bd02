//! Gives each cell one owner.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::arrangement::{Cells, StripCell};
use super::claim::{Claims, Standing};
use super::contact::priorities;
use super::scene::{Neighbour, Scene};
use super::sectors::radii;
use super::thresholds::SNAP;

use crate::geometry::Vec2;
use crate::geometry::interval::{meet, range_of, widened};
use crate::layout::{Band, Station};

/// A band, or a piece of a body, of a wall of the scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Owner {
    pub wall: usize,
    pub band: usize,
}

/// By cell: the bands and pieces whose plan holds it. That is the same in all tiers.
pub(super) struct Candidates {
    /// In the order of their cells, and then of their walls.
    all: Vec<Candidate>,
    cell_count: usize,
}

struct Candidate {
    cell: usize,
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
        let reaches: SmallVec<[(usize, [f64; 2]); 8]> = (0..scene.walls.len())
            .filter_map(|wall| Some((wall, reach_along_own(scene, wall)?)))
            .collect();

        let mut all = Vec::with_capacity(cells.all.len());
        for (cell, &StripCell { middle, .. }) in cells.all.iter().enumerate() {
            let point = own.point(middle.along, middle.left);
            for &(wall, reach) in &reaches {
                let neighbour = &scene.walls[wall];
                if !meet(reach, [middle.along; 2]) || !may_hold(neighbour, point) {
                    continue;
                }

                let station = match wall == scene.own {
                    true => middle,
                    false => neighbour.member.station(point),
                };
                for_holders(neighbour, point, station, |band| {
                    all.push(Candidate {
                        cell,
                        owner: Owner { wall, band },
                        station,
                    });
                });
            }
        }

        Self {
            all,
            cell_count: cells.all.len(),
        }
    }

    /// By cell: who has it in a tier. That is one of those who claim it, if any does.
    pub fn owners(&self, scene: &Scene, claims: &Claims) -> Vec<Option<Owner>> {
        let claim = |&Candidate { owner, station, .. }: &Candidate| {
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

        let mut owners = vec![None; self.cell_count];
        for candidates in self.all.chunk_by(|a, b| a.cell == b.cell) {
            let winner = candidates.iter().filter_map(claim).reduce(stronger);
            owners[candidates[0].cell] = winner.map(|winner| winner.owner);
        }
        owners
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

/// Rules out most points beside an arc, on which a station takes long to find.
#[inline]
fn may_hold(Neighbour { member, pieces, .. }: &Neighbour, point: Vec2) -> bool {
    let bend = member.alignment.bend.filter(|_| pieces.is_empty());
    bend.is_none_or(|bend| {
        let distance = (member.to_local(point) - bend.centre()).norm();
        meet([distance; 2], widened(radii(&bend, member.faces()), SNAP))
    })
}

/// Visits the band of a wall that a point lies in, or the pieces of a body, which may stand over each other.
#[inline]
fn for_holders(wall: &Neighbour, point: Vec2, station: Station, mut visit: impl FnMut(usize)) {
    if wall.member.body().is_some() {
        let pieces = 0..wall.pieces.len();
        return pieces
            .filter(|&it| wall.pieces[it].covers(point))
            .for_each(visit);
    }

    let holds = |band: &Band| (band.low..band.high).contains(&station.left);
    if meet([station.left; 2], wall.member.faces())
        && let Some(band) = wall.member.bands.iter().position(holds)
    {
        visit(band);
    }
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
