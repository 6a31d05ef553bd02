//! Gives each cell one owner.

use std::cmp::Reverse;

use super::arrangement::Cells;
use super::claim::{Claims, Standing};
use super::contact::priorities;
use super::scene::Scene;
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

/// By cell: who has it in a tier. That is one of those who claim it, if any does.
pub(super) fn owners(
    scene: &Scene,
    cells: &Cells,
    presence: &Presence,
    claims: &Claims,
) -> Vec<Option<Owner>> {
    let own = scene.member(scene.own);
    // On a long wall, most neighbours are far from any one cell.
    let reaches: Vec<(usize, [f64; 2])> = (0..scene.walls.len())
        .filter(|&wall| presence[wall].contains(&true))
        .filter_map(|wall| Some((wall, reach_along_own(scene, wall)?)))
        .collect();
    let owner = |middle: Station| {
        let point = own.point(middle.along, middle.left);
        let near = reaches
            .iter()
            .filter(|(_, reach)| meet(*reach, [middle.along; 2]));
        let claimants = near.filter_map(|&(wall, _)| {
            let station = if wall == scene.own {
                middle
            } else {
                scene.member(wall).station(point)
            };
            claimant(scene, presence, claims, wall, point, station)
        });
        claimants
            .reduce(|holder, later| {
                if displaces(scene, later, holder) {
                    later
                } else {
                    holder
                }
            })
            .map(|(owner, _)| owner)
    };
    cells.all.iter().map(|cell| owner(cell.middle)).collect()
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

fn claimant(
    scene: &Scene,
    presence: &Presence,
    claims: &Claims,
    wall: usize,
    point: Vec2,
    station: Station,
) -> Option<(Owner, Standing)> {
    let (member, stands) = (scene.member(wall), &presence[wall]);
    if member.body().is_some() {
        let band = scene.walls[wall]
            .pieces
            .iter()
            .zip(stands)
            .position(|(piece, &stands)| stands && piece.covers(point))?;
        return Some((Owner { wall, band }, Standing::ByRule));
    }
    let band = member
        .bands
        .iter()
        .position(|band| band.low <= station.left && station.left < band.high)?;
    stands[band].then_some(())?;
    Some((
        Owner { wall, band },
        claims.bands[wall][band].standing(&member.alignment, station)?,
    ))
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
