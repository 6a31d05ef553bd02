//! Gives each cell one owner.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::arrangement::Cells;
use super::claim::{Claims, Standing};
use super::contact::priorities;
use super::scene::{Neighbour, Scene};
use super::thresholds::SNAP;
use super::zones::Presence;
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
            for &(wall, _) in reaches.iter().filter(|it| meet(it.1, [middle.along; 2])) {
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
        Self(
            cells
                .all
                .iter()
                .map(|it| candidates_at(it.middle))
                .collect(),
        )
    }

    /// By cell: who has it in a tier. That is one of those who claim it, if any does.
    pub fn owners(
        &self,
        scene: &Scene,
        presence: &Presence,
        claims: &Claims,
    ) -> Vec<Option<Owner>> {
        let claim = |&Candidate { owner, station }: &Candidate| {
            presence[owner.wall][owner.band].then_some(())?;
            let member = scene.member(owner.wall);
            let standing = match member.body() {
                Some(_) => Standing::ByRule,
                None => {
                    claims.bands[owner.wall][owner.band].standing(&member.alignment, station)?
                }
            };
            Some((owner, standing))
        };
        let stronger = |holder, later| match displaces(scene, later, holder) {
            true => later,
            false => holder,
        };

        let owner_among = |candidates: &SmallVec<[Candidate; 2]>| {
            let (owner, _) = candidates.iter().filter_map(claim).reduce(stronger)?;
            Some(owner)
        };
        self.0.iter().map(owner_among).collect()
    }
}

/// From where to where along the own wall another may claim anything.
fn reach_along_own(scene: &Scene, wall: usize) -> Option<[f64; 2]> {
    let (own, other, range) = (
        scene.member(scene.own),
        scene.member(wall),
        scene.walls[wall].range?,
    );
    if own.alignment.bend.is_some() || other.alignment.bend.is_some() {
        return Some([f64::MIN, f64::MAX]);
    }
    Some(widened(
        range_of(range.map(|along| own.station(other.at(along).0).along)),
        other.reach() + SNAP,
    ))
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

/// The one rule for who yields. A body keeps its shape. Else a claim by rule beats one that is only drawn. Of walls
/// drawn over each other the first keeps what they share. Else the higher priority wins, then the stronger wall,
/// then the one listed first, which is the holder.
fn displaces(scene: &Scene, later: (Owner, Standing), holder: (Owner, Standing)) -> bool {
    let claims = [later, holder];
    let (walls, slots) = (
        claims.map(|it| scene.member(it.0.wall)),
        claims.map(|it| scene.walls[it.0.wall].slot),
    );
    let [first, second] = [0, 1].map(|side| (walls[side].body().is_some(), claims[side].1));
    if first != second || first.0 || scene.graph.lie_along(slots[0], slots[1]) {
        return first > second;
    }
    let priorities = priorities(
        walls,
        scene.graph.contacts_between(slots[0], slots[1]).next(),
    );
    let rank = |side: usize| {
        (
            priorities[side][claims[side].0.band],
            walls[side].strength,
            Reverse(slots[side]),
        )
    };
    rank(0) > rank(1)
}
